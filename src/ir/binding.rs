//! What `binds` says: which binders each field of a form can see.

use smallvec::SmallVec;

use super::{Field, Group, Role, Shape};
use crate::syntax::{Node, Tree};

/// The variables of field `binder` are visible in field `scope`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Binding {
    pub binder: usize,
    pub scope: usize,
    pub reach: Reach,
    /// The binder is a subtree, and stands for all the variables in it.
    pub is_pattern: bool,
}

/// Which repetitions of a field see a binder.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reach {
    All,
    /// Those after the binder's own, as in `let*`.
    Later,
    /// Only the binder's own, as in a clause of `case`. The two fields share `depth` levels of `...`.
    Same {
        depth: usize,
    },
}

/// Which repetition a field is in, for each `...` around it from the outside in.
pub(crate) type Repetition = SmallVec<[usize; 2]>;

/// One event in the walk over a form's fields. Each number is a position in those fields.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    Bind(usize),
    Visit(usize),
    Unbind(usize),
}

impl Field {
    pub fn is_pattern(&self, bindings: &[Binding]) -> bool {
        self.role == Role::Subtree && bindings.iter().any(|it| it.binder == self.index)
    }
}

/// Visits each field that is not a binder, with the binders that it can see bound around it.
/// `repetitions` has one for each field, or none if no binding has the reach `Same`.
pub(crate) fn in_scope_order<T>(
    bindings: &[Binding],
    fields: &[(&Field, T)],
    repetitions: &[Repetition],
    mut step: impl FnMut(Step),
) {
    let positions = |field: usize| (0..fields.len()).filter(move |&at| fields[at].0.index == field);
    let mut scopes = SmallVec::<[usize; 8]>::new();
    for (field, _) in fields {
        if field.role != Role::Binder && !scopes.contains(&field.index) {
            scopes.push(field.index);
        }
    }
    let mut bound = SmallVec::<[usize; 8]>::new();
    for scope in scopes {
        let (mut later, mut same) = (Vec::new(), Vec::new());
        for binding in bindings.iter().filter(|binding| binding.scope == scope) {
            let binders = positions(binding.binder);
            match binding.reach {
                Reach::All => binders.for_each(|binder| bound.push(binder)),
                Reach::Later => later.push(binders),
                Reach::Same { depth } => same.push((depth, binders.collect::<Vec<_>>())),
            }
        }
        bound.iter().for_each(|&binder| step(Step::Bind(binder)));
        for position in positions(scope) {
            let beside =
                || same.iter().flat_map(|(depth, all)| beside(repetitions, position, *depth, all));
            beside().for_each(|&binder| step(Step::Bind(binder)));
            step(Step::Visit(position));
            beside().rev().for_each(|&binder| step(Step::Unbind(binder)));
            for binder in later.iter_mut().filter_map(Iterator::next) {
                bound.push(binder);
                step(Step::Bind(binder));
            }
        }
        while let Some(binder) = bound.pop() {
            step(Step::Unbind(binder));
        }
    }
}

/// The binders that are in the same repetition as a field.
fn beside<'a>(
    repetitions: &[Repetition],
    field: usize,
    depth: usize,
    binders: &'a [usize],
) -> &'a [usize] {
    let repetition = |position: usize| repetitions[position].iter().take(depth);
    let start = binders.partition_point(|&it| repetition(it).lt(repetition(field)));
    let end = binders.partition_point(|&it| repetition(it).le(repetition(field)));
    &binders[start..end]
}

impl Group {
    /// The repetition of each field of a node, if some binding depends on that.
    #[inline]
    pub fn repetitions(&self, bindings: &[Binding], tree: &Tree, node: Node) -> Vec<Repetition> {
        let mut all = Vec::new();
        if bindings.iter().any(|binding| matches!(binding.reach, Reach::Same { .. })) {
            self.add_repetitions(tree, node, &Repetition::new(), &mut all);
        }
        all
    }

    fn add_repetitions(
        &self,
        tree: &Tree,
        node: Node,
        outer: &Repetition,
        all: &mut Vec<Repetition>,
    ) {
        let elements = tree.elements(node);
        if !self.admits(elements.len()) {
            return;
        }
        for (position, &child) in elements.iter().enumerate() {
            let (index, mut repetition) = (self.index_at(position, elements.len()), outer.clone());
            repetition.extend((self.repeated == Some(index)).then_some(position));
            match &self.items[index] {
                Shape::Field(_) => all.push(repetition),
                Shape::Group(group) => group.add_repetitions(tree, child, &repetition, all),
                Shape::Keyword(_) => {}
            }
        }
        all.extend(self.tail.as_ref().and(tree.tail(node)).map(|_| outer.clone()));
    }
}

impl Shape {
    /// How many levels of `...` two fields are under together.
    pub(super) fn shared_depth(&self, first: usize, second: usize) -> usize {
        let Shape::Group(group) = self else { return 0 };
        let has = |item: &Shape, index| item.fields().iter().any(|field| field.index == index);
        let common = group.items.iter().position(|item| has(item, first) && has(item, second));
        common.map_or(0, |at| {
            usize::from(group.repeated == Some(at)) + group.items[at].shared_depth(first, second)
        })
    }
}
