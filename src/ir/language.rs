//! A declared language, and the questions that the rest of the framework asks of one.

use std::sync::Arc;

use super::{Binding, Field, Group, Kinds, Shape, Sort};
use crate::syntax::yaml::{Named, Place};
use crate::syntax::{Source, Symbol, Tag};

/// An IR language: its productions, and what each of them binds.
#[derive(Clone)]
pub(crate) struct Language {
    pub(crate) name: String,
    pub(crate) about: String,
    /// Its programs are text or some artifact, and not trees.
    pub(crate) is_opaque: bool,
    /// Facts that hold of every program in it.
    pub(crate) facts: Vec<Named>,
    pub(crate) parent: Option<Arc<Language>>,
    /// The passes that lower it to a language whose programs can be run.
    pub(crate) meaning: Vec<Named>,
    pub(crate) terminals: Vec<(String, Kinds)>,
    pub(crate) narrowings: Vec<Narrowing>,
    pub(crate) nonterminals: Vec<Nonterminal>,
    /// The nonterminal of a program's items.
    pub(crate) start: usize,
}

/// A terminal with a test, or a union with such a member.
#[derive(Clone)]
pub(crate) struct Narrowing {
    pub name: String,
    /// Its own words have no name.
    pub members: Vec<(String, Kinds)>,
    /// In the notation of rules, on `?x`.
    pub test: Option<Arc<Source>>,
}

#[derive(Clone)]
pub(crate) struct Nonterminal {
    pub name: Symbol,
    pub declared: Vec<Arc<Production>>,
    /// Those declared and those of the nonterminals it includes, without the inclusions.
    pub productions: Vec<Arc<Production>>,
    /// The leaves that stand for themselves.
    pub leaves: Kinds,
    /// For each tag, one more than its index in `productions`, or 0.
    by_tag: Vec<u16>,
}

#[derive(Clone)]
pub(crate) struct Production {
    pub name: Symbol,
    pub about: String,
    /// The whole form, with its head.
    pub form: Shape,
    pub head: Vec<Symbol>,
    /// What follows the head. It is empty if the form is a bare field.
    pub body: Group,
    pub bindings: Vec<Binding>,
    pub suffix: Option<String>,
    /// A bare field has none.
    pub tag: Option<Tag>,
    pub place: Place,
}

impl Production {
    /// The field of a form that is nothing else.
    pub fn bare(&self) -> Option<&Field> {
        match &self.form {
            Shape::Field(field) => Some(field),
            _ => None,
        }
    }

    /// Everything that two productions must have in common to share a tag.
    pub fn signature(&self) -> String {
        let form = self.form.text(&|field| format!("{}:{:?}", field.name, field.role));
        format!("{} {form} {}", self.name, self.details(str::to_owned))
    }
}

impl Nonterminal {
    pub(super) fn new(name: Symbol) -> Self {
        Self { name, declared: vec![], productions: vec![], leaves: Kinds::NONE, by_tag: vec![] }
    }

    #[inline]
    pub fn production(&self, tag: Tag) -> Option<&Production> {
        let index = self.by_tag.get(usize::from(tag.0))?.checked_sub(1)?;
        Some(&self.productions[usize::from(index)])
    }
}

impl Language {
    pub(crate) fn productions(&self) -> impl Iterator<Item = &Arc<Production>> {
        self.nonterminals.iter().flat_map(|nonterminal| &nonterminal.declared)
    }

    pub(crate) fn production(&self, name: &str) -> Option<&Arc<Production>> {
        self.productions().find(|production| production.name.as_str() == name)
    }

    pub(crate) fn narrowing(&self, terminal: &str) -> Option<&Narrowing> {
        self.narrowings.iter().find(|it| it.name == terminal)
    }

    pub(crate) fn has(&self, tag: Tag) -> bool {
        self.nonterminals.iter().any(|nonterminal| nonterminal.production(tag).is_some())
    }

    pub(crate) fn sort_named(&self, name: Symbol) -> Option<usize> {
        self.nonterminals.iter().position(|nonterminal| nonterminal.name == name)
    }

    /// Whether a nonterminal is that of the items, and no form holds one.
    pub(crate) fn is_only_item(&self, sort: usize) -> bool {
        let mut fields = self.productions().flat_map(|it| it.form.fields());
        sort == self.start && fields.all(|it| it.sort != Sort::Nonterminal(sort))
    }

    /// The language without some of its productions.
    pub(crate) fn without(&self, is_removed: impl Fn(&str) -> bool) -> Language {
        let mut narrowed = self.clone();
        for nonterminal in &mut narrowed.nonterminals {
            nonterminal.declared.retain(|production| !is_removed(production.name.as_str()));
        }
        narrowed.index();
        narrowed
    }

    /// The nonterminal at `index` and all that it includes.
    pub(crate) fn included(&self, index: usize) -> Vec<usize> {
        let mut reached = vec![index];
        let mut next = 0;
        while let Some(&current) = reached.get(next) {
            for production in &self.nonterminals[current].declared {
                if let Some(Field { sort: Sort::Nonterminal(other), .. }) = production.bare()
                    && !reached.contains(other)
                {
                    reached.push(*other);
                }
            }
            next += 1;
        }
        reached
    }

    /// Derives each nonterminal's tables from what it declares.
    pub(super) fn index(&mut self) {
        for index in 0..self.nonterminals.len() {
            let included = self.included(index).into_iter();
            let all: Vec<_> =
                included.flat_map(|i| self.nonterminals[i].declared.clone()).collect();
            let this = &mut self.nonterminals[index];
            (this.productions, this.by_tag, this.leaves) = (vec![], vec![], Kinds::NONE);
            for production in all {
                match (production.tag, production.bare().map(|field| field.sort)) {
                    (Some(Tag(tag)), _) => {
                        this.by_tag.resize(this.by_tag.len().max(usize::from(tag) + 1), 0);
                        this.by_tag[usize::from(tag)] = this.productions.len() as u16 + 1;
                    }
                    (_, Some(Sort::Terminal(kinds))) => this.leaves = this.leaves | kinds,
                    _ => continue,
                }
                this.productions.push(production);
            }
        }
    }
}
