//! Which nodes of a program a meaning has run: those that a clause has taken apart as an argument,
//! or as the first of a list.

use super::{Machine, Stop};
use crate::ir::Kinds;
use crate::rules::code::{Branch, Clause, Constant, Head, Members, Pattern, Test};
use crate::syntax::{Node, Tree};

#[derive(Default)]
pub(crate) struct Reach {
    /// By the number of the node.
    has_run: Vec<bool>,
    /// What some clause would take apart.
    runnable: Members,
    /// The innermost that was being run when the run was stopped.
    last: Option<Node>,
}

impl Reach {
    /// `None` for a node such as a label, which is never run by itself.
    pub fn has_run(&self, tree: &Tree, node: Node) -> Option<bool> {
        let is_runnable = tree.tag(node).is_some_and(|it| self.runnable.tags.contains(&it))
            || self.runnable.leaves.meets(Kinds::of(tree, node));
        is_runnable.then(|| self.has_run.get(node.index()) == Some(&true))
    }

    /// Whether the run ended in a form that has no subtree, which can thus hide nothing.
    pub fn ends_in(&self, tree: &Tree, node: Node) -> bool {
        self.last == Some(node) && tree.tag(node).is_some() && tree.size(node) == 1
    }
}

impl Machine<'_> {
    pub(super) fn start_reach(&mut self) {
        let mut reach =
            Reach { has_run: vec![false; self.heap.tree.node_count()], ..Reach::default() };
        let clauses = self.module.functions.iter().flat_map(|it| &it.cases.clauses);
        for pattern in clauses.flat_map(|it| it.parameters.first()) {
            add_asked(first_of_list(pattern).unwrap_or(pattern), &mut reach.runnable);
        }
        self.reach = Some(Box::new(reach));
    }

    /// A call with its arguments at `base` has been stopped.
    #[cold]
    pub(super) fn note_stop(&mut self, stop: Stop, base: usize) {
        if let (Some(reach), Stop::Fatal, Some(&first)) =
            (&mut self.reach, stop, self.stack.get(base))
        {
            let subject =
                if first.is_list() { self.heap.elements(first).next() } else { Some(first) };
            reach.last = reach.last.or(subject.and_then(|it| it.origin()));
        }
    }

    #[inline(never)]
    pub(super) fn note_reach(&mut self, clause: &Clause, base: usize) {
        let (Some(reach), Some(pattern)) = (&mut self.reach, clause.parameters.first()) else {
            return;
        };
        let subject = match first_of_list(pattern) {
            Some(_) => self.heap.element(self.stack[base], 0),
            None if matches!(pattern.test, Test::Any | Test::Bind { .. }) => return,
            None => self.stack[base],
        };
        if let Some(has_run) = subject.origin().and_then(|it| reach.has_run.get_mut(it.index())) {
            *has_run = true;
        }
    }
}

fn first_of_list(pattern: &Pattern) -> Option<&Pattern> {
    let Test::Branch(Branch { head: Head::List, items, .. }) = &pattern.test else { return None };
    items.first().filter(|it| it.columns.is_none()).map(|it| &it.pattern)
}

fn add_asked(pattern: &Pattern, asked: &mut Members) {
    match &pattern.test {
        Test::All(all) | Test::Either(all) => all.iter().for_each(|it| add_asked(it, asked)),
        Test::Branch(Branch { head: Head::Node(tag), .. }) => asked.tags.push(*tag),
        Test::Constant(Constant::Atom(atom)) => asked.leaves = asked.leaves | Kinds::of_atom(atom),
        Test::Member(members) => {
            asked.leaves = asked.leaves | members.leaves;
            asked.tags.extend(&members.tags);
        }
        _ => {}
    }
}
