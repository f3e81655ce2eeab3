//! Reads the text of any language. This is the inverse of printing.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::scope::Event;
use super::{Fault, Field, Group, Kinds, Language, Production, Shape, Sort, Validator};
use crate::syntax::{Atom, Diagnostic, Node, Source, Symbol, Tag, Tree, reader, split_index};

impl Language {
    /// Parses a program, and checks its shape and scope.
    pub fn parse(&self, tree: &mut Tree, source: Arc<Source>) -> Result<Vec<Node>, Diagnostic> {
        let data = reader::read_source(tree, source)?;
        data.into_iter().map(|datum| self.parse_as(tree, self.start, datum)).collect()
    }

    /// Turns an S-expression into a member of a nonterminal.
    pub(crate) fn parse_as(
        &self,
        tree: &mut Tree,
        sort: usize,
        datum: Node,
    ) -> Result<Node, Diagnostic> {
        let named = self.nonterminal(tree, sort, datum)?;
        self.bind_names(tree, sort, named)
    }

    /// Turns an S-expression into an item whose variables are still names.
    pub(crate) fn parse_shape(&self, tree: &mut Tree, datum: Node) -> Result<Node, Diagnostic> {
        self.nonterminal(tree, self.start, datum)
    }

    pub(crate) fn bind_names(
        &self,
        tree: &mut Tree,
        sort: usize,
        named: Node,
    ) -> Result<Node, Diagnostic> {
        if let Some(twice) = bound_twice(tree, named) {
            return Err(Fault::bound_twice(tree, twice).in_text(tree));
        }
        let item = tree.freshen(named);
        match Validator::new(self).check(tree, sort, item) {
            Ok(()) => Ok(item),
            Err(fault) => Err(fault.in_text(tree)),
        }
    }

    fn no_such_form(&self, tree: &Tree, sort: usize, datum: Node) -> Diagnostic {
        let word = tree.children(datum).first().and_then(|&first| tree.symbol(first));
        self.no_form_like(sort, word, &tree.excerpt(datum)).at(tree.locate(datum), "")
    }

    /// Says that a text is no form of a nonterminal, and shows those that come nearest to its first word.
    pub(crate) fn no_form_like(&self, sort: usize, word: Option<Symbol>, text: &str) -> Diagnostic {
        let nonterminal = &self.nonterminals[sort];
        let has_head = |production: &&Arc<Production>| production.head.first() == word.as_ref();
        let is_only = nonterminal.productions.len() == 1;
        let near: Vec<_> =
            nonterminal.productions.iter().filter(|it| is_only || has_head(it)).collect();
        let name = &self.name;
        let mut error =
            Diagnostic::error(format!("`{text}` is no {} of `{name}`", nonterminal.name));
        for production in near.iter().filter(|production| production.tag.is_some()) {
            error = error.help(format!("`{name}` has {}", production.form.declared()));
        }
        match word {
            Some(word) if near.is_empty() => error
                .suggest(
                    word.as_str(),
                    nonterminal.productions.iter().filter_map(|p| p.head.first()),
                )
                .help(format!("see its forms with `nanodrive lang {name}`")),
            _ => error,
        }
    }

    fn nonterminal(&self, tree: &mut Tree, sort: usize, datum: Node) -> Result<Node, Diagnostic> {
        let candidates = self.nonterminals[sort].productions.iter();
        if let Some(Atom::Numeral(text)) = tree.atom(datum)
            && let Some((index, suffix)) = split_index(text)
            && let Some(tag) = candidates
                .clone()
                .find(|it| it.suffix.as_deref() == Some(suffix))
                .and_then(|it| it.tag)
        {
            return Ok(tree.at(datum, |tree| {
                let index = tree.leaf(Atom::Integer(index));
                tree.branch(tag, &[index])
            }));
        }
        let fitting =
            |may_skip| candidates.clone().find(|it| self.fits(tree, &it.form, datum, may_skip));
        let Some(production) = fitting(false).or_else(|| fitting(true)) else {
            return Err(self.no_such_form(tree, sort, datum));
        };
        match production.tag {
            Some(tag) => self.group(tree, &production.body, tag, datum, production.head.len()),
            None => Ok(datum),
        }
    }

    /// `may_skip` if a list may [skip](Group::skips) its repeated item.
    fn fits(&self, tree: &Tree, shape: &Shape, datum: Node, may_skip: bool) -> bool {
        match (shape, tree.tag(datum)) {
            (Shape::Keyword(word), _) => tree.symbol(datum) == Some(*word),
            (Shape::Group(group), Some(Tag::LIST | Tag::DOTTED)) => {
                let elements = tree.elements(datum);
                let fits =
                    |(at, &child)| self.fits(tree, group.item(at, elements.len()), child, may_skip);
                let tail_fits = |tail| match group.tail {
                    Some(Field { sort: Sort::Terminal(kinds), .. }) => {
                        kinds.written().meets(Kinds::of(tree, tail))
                    }
                    _ => false,
                };
                group.admits(elements.len())
                    && (may_skip || !group.skips(elements.len()))
                    && elements.iter().enumerate().all(fits)
                    && tree.tail(datum).is_none_or(tail_fits)
            }
            (Shape::Group(_), Some(_)) => false,
            _ => self.written_kinds(shape).meets(Kinds::of(tree, datum)),
        }
    }

    fn group(
        &self,
        tree: &mut Tree,
        group: &Group,
        tag: Tag,
        datum: Node,
        skip: usize,
    ) -> Result<Node, Diagnostic> {
        tree.at(datum, |tree| {
            let Some(written) = tree.tag(datum) else {
                return Ok(tree.branch(Tag::DOTTED, &[datum]));
            };
            let length = tree.elements(datum).len() - skip;
            let mut children = tree.children(datum)[skip..].to_vec();
            for (position, child) in children[..length].iter_mut().enumerate() {
                *child = match group.item(position, length) {
                    Shape::Group(inner) => self.group(tree, inner, Tag::LIST, *child, 0)?,
                    Shape::Field(Field { sort: Sort::Nonterminal(sort), .. }) => {
                        self.nonterminal(tree, *sort, *child)?
                    }
                    _ => *child,
                };
            }
            Ok(tree.branch(if tag.is_production() { tag } else { written }, &children))
        })
    }
}

/// A name that one field binds for the second time. Renaming would hide that from the validator.
fn bound_twice(tree: &Tree, named: Node) -> Option<Node> {
    let mut found = None;
    tree.walk_scopes(named, &mut |event| {
        let Event::Form(form) = event else { return };
        for rivals in form.rivals() {
            let mut seen = FxHashSet::default();
            let twice = rivals.iter().find(|it| !seen.insert((it.field, tree.as_var(it.leaf))));
            found = found.or(twice.map(|it| it.leaf));
        }
    });
    found
}
