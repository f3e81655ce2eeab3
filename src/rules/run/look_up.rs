//! A call on a leaf whose clause only looks something up, such as a variable in an environment.
//!
//! Half of a tree is leaves, and a frame would cost several times what such a clause does.

use std::ops::Range;

use super::{Firing, Machine};
use crate::rules::code::{Code, FunctionId, Test};
use crate::rules::value::Value;
use crate::syntax::Node;

impl Machine<'_> {
    /// The other arguments are on the stack at `others`. `None` means that it takes a real call.
    #[inline(never)]
    pub(super) fn look_up(
        &mut self,
        function: FunctionId,
        before: Node,
        others: Range<usize>,
    ) -> Option<Node> {
        let atom = self.tree.atom(before)?;
        let function = &self.module.functions[function.index()];
        let clause = &function.cases.clauses[function.cases.decision.first_for_leaf(atom)?];
        let Code::Query(inquiry) = &clause.body else { return None };
        let first = &Value::Leaf(atom.clone(), Some(before));
        let (subject, rest) = clause.parameters.split_first()?;
        let is_match = match &subject.test {
            Test::Member(members) => members.has(self.tree, first),
            other => matches!(other, Test::Any),
        };
        let is_plain_look_up = is_match
            && function.fixpoint.is_none()
            && clause.steps.is_empty()
            && rest.len() == others.len()
            && rest.iter().all(|it| matches!(it.test, Test::Any));
        if !is_plain_look_up {
            return None;
        }
        let (others, mut values) = (&self.stack[others], [first; 3]);
        for (value, operand) in values.iter_mut().zip(&inquiry.operands) {
            let Code::Slot(slot) = operand else { return None };
            if let Some(position) = slot.index().checked_sub(1) {
                *value = others.get(position).filter(|it| !matches!(it, Value::Poison))?;
            }
        }
        let after = (inquiry.query)(self.tree, values).as_ref()?.origin()?;
        let clause = clause.id?;
        self.record.uses[clause.index()] += 1;
        if after != before {
            self.record.firings.push(Firing { clause, before, after });
        }
        Some(after)
    }
}
