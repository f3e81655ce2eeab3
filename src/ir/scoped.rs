//! The fields of one node in the order of scope, with the variables of its patterns among its binders.

use std::ops::Range;
use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::layout::Fields;
use super::{
    Binding, Field, Group, Kinds, Layout, Reach, Repetition, Role, Sort, Step, in_scope_order,
};
use crate::syntax::{Node, Tree};

static PATTERN_VARIABLE: LazyLock<Field> = LazyLock::new(|| Field {
    role: Role::Binder,
    index: usize::MAX,
    ..Field::new("variable", "Local", Sort::Terminal(Kinds::LOCAL))
});

pub(crate) struct Scoped<'a> {
    /// As they are written, and then one binder for each variable of each pattern.
    pub fields: Fields<'a>,
    bindings: &'a [Binding],
    repetitions: Vec<Repetition>,
    patterns: Vec<Pattern>,
}

/// Positions in [`Scoped::fields`].
struct Pattern {
    position: usize,
    variables: Range<usize>,
}

impl Layout {
    #[inline]
    pub fn scoped(&self, tree: &Tree, node: Node) -> Scoped<'_> {
        Scoped::new(&self.bindings, &self.body, tree, node, self.body.fields_of(tree, node))
    }
}

impl<'a> Scoped<'a> {
    #[inline]
    pub fn new(
        bindings: &'a [Binding],
        body: &Group,
        tree: &Tree,
        node: Node,
        fields: Fields<'a>,
    ) -> Scoped<'a> {
        let repetitions = body.repetitions(bindings, tree, node);
        let mut scoped = Scoped { fields, bindings, repetitions, patterns: vec![] };
        if bindings.iter().any(|it| it.is_pattern) {
            scoped.add_patterns(tree);
        }
        scoped
    }

    /// A variable that a pattern has twice, as in two alternatives, is one variable.
    #[cold]
    fn add_patterns(&mut self, tree: &Tree) {
        for position in 0..self.fields.len() {
            let (field, pattern) = self.fields[position];
            if !field.is_pattern(self.bindings) {
                continue;
            }
            let (start, mut seen) = (self.fields.len(), FxHashSet::default());
            tree.each_use(pattern, |variable, leaf| {
                self.fields.extend(seen.insert(variable).then_some((&*PATTERN_VARIABLE, leaf)));
            });
            self.patterns.push(Pattern { position, variables: start..self.fields.len() });
        }
    }

    #[inline]
    pub fn binders(&self) -> impl Iterator<Item = Node> {
        self.fields.iter().filter(|(field, _)| field.role == Role::Binder).map(|&(_, leaf)| leaf)
    }

    /// As [`in_scope_order`]. A pattern is visited in the scope of its own variables.
    #[inline]
    pub fn walk(&self, mut step: impl FnMut(Step)) {
        let Some(first) = self.patterns.first() else {
            return in_scope_order(self.bindings, &self.fields, &self.repetitions, step);
        };
        let written = &self.fields[..first.variables.start];
        in_scope_order(self.bindings, written, &self.repetitions, |event| {
            let (Step::Bind(at) | Step::Visit(at) | Step::Unbind(at)) = event;
            let Some(variables) = self.variables_of(at) else { return step(event) };
            if !matches!(event, Step::Unbind(_)) {
                variables.clone().map(Step::Bind).for_each(&mut step);
            }
            if let Step::Visit(_) = event {
                step(event);
            }
            if !matches!(event, Step::Bind(_)) {
                variables.rev().map(Step::Unbind).for_each(&mut step);
            }
        });
    }

    /// The binders, in sets within which no name may be bound twice.
    pub fn rivals(&self) -> Vec<Vec<Rival>> {
        let is_later = self.bindings.iter().any(|binding| binding.reach == Reach::Later);
        let repetition = |&position: &usize| {
            let own = self.bindings.iter().filter(|it| it.binder == self.fields[position].0.index);
            let depths = own.map(|it| if let Reach::Same { depth } = it.reach { depth } else { 0 });
            self.repetitions.get(position).map_or(&[][..], |it| &it[..depths.min().unwrap_or(0)])
        };
        let rivals_at = |&position: &usize| {
            let field = self.fields[position].0.index;
            let leaves = self.variables_of(position).unwrap_or(position..position + 1);
            leaves.map(move |at| Rival { field, leaf: self.fields[at].1 })
        };
        if is_later {
            return self.patterns.iter().map(|it| rivals_at(&it.position).collect()).collect();
        }
        let written = self.patterns.first().map_or(self.fields.len(), |it| it.variables.start);
        let binds =
            |&at: &usize| self.fields[at].0.role == Role::Binder || self.variables_of(at).is_some();
        let mut binders: Vec<_> = (0..written).filter(binds).collect();
        binders.sort_by_key(repetition);
        let sets = binders.chunk_by(|a, b| repetition(a) == repetition(b));
        sets.map(|set| set.iter().flat_map(rivals_at).collect()).collect()
    }

    fn variables_of(&self, position: usize) -> Option<Range<usize>> {
        let found = self.patterns.binary_search_by_key(&position, |it| it.position);
        found.ok().map(|at| self.patterns[at].variables.clone())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Rival {
    /// The index of the field that it is written in.
    pub field: usize,
    pub leaf: Node,
}
