//! Matches a rule against a node.
//!
//! Each step takes what remains to be done, so that a failed guard can try another split of a
//! list with several sequences.

use super::term::{Bound, Clause, Item, Rule, Term, repeat};
use crate::syntax::{Atom, Node, Tree};

type Rest<'a> = &'a mut dyn FnMut(&mut Tree, &mut [Bound]) -> bool;

impl Rule {
    /// Whether the rule applies. If so, `values` has all that its template needs.
    pub(super) fn matches(&self, tree: &mut Tree, node: Node, values: &mut [Bound]) -> bool {
        self.term(tree, &self.pattern, node, values, &mut |tree, values| {
            self.equalities.iter().all(|&(a, b)| are_equal(tree, &values[a], &values[b]))
                && self.clauses.iter().all(|clause| self.clause(tree, clause, values))
        })
    }

    fn term(
        &self,
        tree: &mut Tree,
        term: &Term,
        node: Node,
        values: &mut [Bound],
        rest: Rest,
    ) -> bool {
        match term {
            Term::Variable { index, .. } => {
                values[*index] = Bound::One(node);
                self.variables[*index].kind.is_none_or(|kind| kind.admits(tree, node))
                    && rest(tree, values)
            }
            Term::Leaf(atom) => tree.atom(node) == Some(atom) && rest(tree, values),
            Term::Branch { tag, items } => {
                tree.tag(node) == Some(*tag) && self.items(tree, items, (node, 0), values, rest)
            }
            Term::Name(_) => false,
        }
    }

    /// Matches the children of `parent` from `start` on.
    fn items(
        &self,
        tree: &mut Tree,
        items: &[Item],
        (parent, start): (Node, usize),
        values: &mut [Bound],
        rest: Rest,
    ) -> bool {
        let remaining = tree.children(parent).len() - start;
        if start == 0 && remaining < items.iter().filter(|item| !item.is_repeated).count() {
            return false;
        }
        let Some((item, later)) = items.split_first() else {
            return remaining == 0 && rest(tree, values);
        };
        if !item.is_repeated {
            return remaining > 0
                && self.term(
                    tree,
                    &item.term,
                    tree.child(parent, start),
                    values,
                    &mut |tree, values| self.items(tree, later, (parent, start + 1), values, rest),
                );
        }
        let singles = later.iter().filter(|item| !item.is_repeated).count();
        let Some(most) = remaining.checked_sub(singles) else { return false };
        let least = if singles == later.len() { most } else { 0 };
        for end in start + least..=start + most {
            if !self.sequence(tree, &item.term, parent, start..end, values) {
                return false;
            }
            if self.items(tree, later, (parent, end), values, rest) {
                return true;
            }
        }
        false
    }

    fn sequence(
        &self,
        tree: &mut Tree,
        term: &Term,
        parent: Node,
        range: std::ops::Range<usize>,
        values: &mut [Bound],
    ) -> bool {
        if let Term::Variable { index, .. } = *term
            && self.variables[index].kind.is_none()
        {
            values[index] = Bound::Run(parent, range);
            return true;
        }
        let mut columns: Vec<_> =
            term.variables().into_iter().map(|index| (index, vec![])).collect();
        for position in range {
            if !self.term(tree, term, tree.child(parent, position), values, &mut |_, _| true) {
                return false;
            }
            columns
                .iter_mut()
                .for_each(|(index, all)| all.push(std::mem::take(&mut values[*index])));
        }
        columns.into_iter().for_each(|(index, all)| values[index] = Bound::Many(all));
        true
    }

    fn clause(&self, tree: &mut Tree, clause: &Clause, values: &mut [Bound]) -> bool {
        let (index, value) = match *clause {
            Clause::Guard(ref call) => return call.holds(tree, values),
            Clause::Computed(index, ref call) => {
                (index, call.values(tree, values, self.variables[index].depth))
            }
            Clause::Fresh { index, like } => {
                (index, self.fresh(tree, values, index, like, self.variables[index].depth))
            }
        };
        value.map(|value| values[index] = value).is_some()
    }

    fn fresh(
        &self,
        tree: &mut Tree,
        values: &mut [Bound],
        index: usize,
        like: Option<usize>,
        depth: usize,
    ) -> Option<Bound> {
        if depth == 0 {
            let local = tree.fresh(self.variables[index].name);
            return Some(Bound::One(tree.leaf(Atom::Local(local))));
        }
        let mut all = Vec::new();
        repeat(tree, values, like.as_slice(), |tree, values| {
            self.fresh(tree, values, index, like, depth - 1).map(|value| all.push(value))
        })?;
        Some(Bound::Many(all))
    }
}

fn are_equal(tree: &Tree, a: &Bound, b: &Bound) -> bool {
    match (a, b, a.length().or(b.length())) {
        (Bound::One(a), Bound::One(b), _) => tree.equivalent(*a, *b),
        (_, _, Some(length)) => {
            b.length().is_none_or(|other| other == length)
                && (0..length).all(|at| are_equal(tree, &a.nth(tree, at), &b.nth(tree, at)))
        }
        _ => false,
    }
}
