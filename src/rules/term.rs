//! Checked rules. Patterns and templates are the same kind of term, with variables numbered.

use std::ops::Range;

use super::call::Call;
use crate::ir::{Field, Kinds, Layout, Shape};
use crate::syntax::{Atom, Node, Span, Symbol, Tag, Tree};

pub(crate) struct Rule {
    pub span: Span,
    /// The nonterminal that both sides belong to.
    pub sort: usize,
    pub pattern: Term,
    pub template: Term,
    pub variables: Vec<Variable>,
    /// A variable written twice in the pattern is two that have to be equal.
    pub equalities: Vec<(usize, usize)>,
    pub(super) clauses: Vec<Clause>,
    /// The template binds one matched variable twice, so the whole result needs new ones.
    pub(super) repeats_binder: bool,
}

#[derive(Clone)]
pub(crate) enum Term {
    Variable {
        index: usize,
        /// This use is not the only one, so its binders are renamed.
        is_copy: bool,
    },
    Leaf(Atom),
    /// A name in a template, until scope says whether it is a new variable or a global.
    Name(Symbol),
    Branch {
        tag: Tag,
        items: Vec<Item>,
    },
}

#[derive(Clone)]
pub(crate) struct Item {
    pub term: Term,
    pub is_repeated: bool,
    pub field: Option<Field>,
}

#[derive(Clone)]
pub(crate) struct Variable {
    pub name: Symbol,
    /// How many `...` follow it.
    pub depth: usize,
    /// What stands at its place in the pattern. Nothing is known of a computed value.
    pub shape: Option<Shape>,
    pub kind: Option<Kind>,
}

/// What `?x:kind` asks of a node.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Leaf(Kinds),
    Form(Tag),
}

impl Kind {
    pub fn admits(self, tree: &Tree, node: Node) -> bool {
        match self {
            Kind::Leaf(kinds) => kinds.meets(Kinds::of(tree, node)),
            Kind::Form(tag) => tree.tag(node) == Some(tag),
        }
    }
}

pub(super) enum Clause {
    Guard(Call),
    Computed(usize, Call),
    /// A binder of the template: one for each repetition of the variable `like`.
    Fresh {
        index: usize,
        like: Option<usize>,
    },
}

/// The value of a variable.
#[derive(Clone, Default)]
pub(super) enum Bound {
    #[default]
    Unset,
    One(Node),
    Many(Vec<Bound>),
    /// Some of a node's children, which are not copied until they have to be.
    Run(Node, Range<usize>),
}

impl Bound {
    /// The length of a sequence.
    pub fn length(&self) -> Option<usize> {
        match self {
            Bound::Many(all) => Some(all.len()),
            Bound::Run(_, range) => Some(range.len()),
            _ => None,
        }
    }

    /// One repetition. What is no sequence is the same in all of them.
    pub fn nth(&self, tree: &Tree, index: usize) -> Bound {
        match self {
            Bound::Many(all) => all[index].clone(),
            Bound::Run(parent, range) => Bound::One(tree.child(*parent, range.start + index)),
            single => single.clone(),
        }
    }
}

/// Runs `step` once for each repetition of the sequences among `variables`, which stand for their
/// elements meanwhile. It fails if their lengths differ.
pub(super) fn repeat(
    tree: &mut Tree,
    values: &mut [Bound],
    variables: &[usize],
    mut step: impl FnMut(&mut Tree, &mut [Bound]) -> Option<()>,
) -> Option<()> {
    let mut sequences = Vec::new();
    for &index in variables {
        if values[index].length().is_some() {
            sequences.push((index, std::mem::take(&mut values[index])));
        }
    }
    let length = sequences.first()?.1.length()?;
    let is_even = sequences.iter().all(|(_, sequence)| sequence.length() == Some(length));
    let outcome = is_even.then_some(0..length).and_then(|mut positions| {
        positions.try_for_each(|position| {
            sequences.iter().for_each(|(index, all)| values[*index] = all.nth(tree, position));
            step(tree, values)
        })
    });
    sequences.into_iter().for_each(|(index, all)| values[index] = all);
    outcome
}

impl Term {
    pub(super) fn variable(index: usize) -> Term {
        Term::Variable { index, is_copy: false }
    }

    pub(super) fn variables(&self) -> Vec<usize> {
        match self {
            Term::Variable { index, .. } => vec![*index],
            Term::Branch { items, .. } => items.iter().flat_map(|it| it.term.variables()).collect(),
            _ => vec![],
        }
    }

    pub fn productions(&self, names: &mut Vec<Symbol>) {
        if let Term::Branch { tag, items } = self {
            let name = Layout::of_tag(*tag).map(|layout| layout.name);
            names.extend(name.filter(|name| !names.contains(name)));
            items.iter().for_each(|item| item.term.productions(names));
        }
    }
}
