//! Takes the plain rules over a tree, in the order that the pass's strategy says.
//!
//! Each function here adds what takes a node's place to `self.nodes`.

use super::call::Rest;
use super::{Machine, Outcome, Stop};
use crate::ir::{Field, Shape, Sort};
use crate::rules::Strategy;
use crate::rules::code::{Cases, Clause, Rewriting};
use crate::rules::value::Value;
use crate::syntax::Node;

impl<'a> Machine<'a> {
    pub(super) fn rewrite_item(&mut self, sort: usize, item: Node) -> Outcome<()> {
        self.start_item(item);
        let for_items = &self.module.plain.for_items;
        if for_items.clauses.is_empty() {
            return self.rewrite(sort, item);
        }
        let mark = self.nodes.len();
        match self.rules.strategy {
            Strategy::TopDown => self.nodes.push(item),
            _ => self.rewrite(sort, item)?,
        }
        let items = self.nodes.split_off(mark);
        self.each(items, |machine, item| match machine.fire(for_items, sort, item)? {
            Some((_, result)) => machine.push_nodes(&result),
            None if machine.rules.strategy == Strategy::TopDown => machine.rewrite(sort, item),
            None => machine.push_nodes(&Value::Node(item)),
        })
    }

    /// The value of [`crate::rules::code::Code::Rewritten`]: a tree, or a list if there are several.
    pub(super) fn rewritten(&mut self, how: &'a Rewriting, value: Value) -> Outcome {
        let mark = self.nodes.len();
        self.push_nodes(&value)?;
        let subjects: smallvec::SmallVec<[Node; 2]> = self.nodes.drain(mark..).collect();
        let done = self.each(subjects, |machine, node| match how {
            Rewriting::Whole(Shape::Field(Field { sort: Sort::Nonterminal(sort), .. })) => {
                machine.rewrite(*sort, node)
            }
            Rewriting::Whole(Shape::Group(group)) => {
                machine.rebuild(group, node, &mut Self::rewrite).map(|it| machine.nodes.push(it))
            }
            Rewriting::Whole(_) => machine.push_nodes(&Value::Node(node)),
            Rewriting::Children(sort) => {
                machine.rewrite_children(*sort, node).map(|it| machine.nodes.push(it))
            }
            Rewriting::Root(sort) => machine.deeper(|machine| machine.settle(*sort, node)),
        });
        let result = match &self.nodes[mark..] {
            &[only] => Value::of(self.tree, only),
            all => all.iter().map(|&node| Value::of(self.tree, node)).collect(),
        };
        self.nodes.truncate(mark);
        done.map(|()| result)
    }

    #[inline(always)]
    fn rewrite(&mut self, sort: usize, node: Node) -> Outcome<()> {
        if self.can_skip(self.module.plain.mask, node) {
            self.nodes.push(node);
            return Ok(());
        }
        self.rewrite_within(sort, node)
    }

    fn rewrite_within(&mut self, sort: usize, node: Node) -> Outcome<()> {
        self.on_more_stack(|machine| {
            if machine.rules.strategy != Strategy::TopDown {
                let node = machine.rewrite_children(sort, node)?;
                return machine.settle(sort, node);
            }
            match machine.fire(&machine.module.plain.cases, sort, node)? {
                Some((_, result)) => machine.push_nodes(&result),
                None => machine.rewrite_children(sort, node).map(|it| machine.nodes.push(it)),
            }
        })
    }

    #[inline]
    fn rewrite_children(&mut self, sort: usize, node: Node) -> Outcome<Node> {
        let nonterminal = &self.rules.from.nonterminals[sort];
        match self.tree.tag(node).and_then(|tag| nonterminal.production(tag)) {
            Some(production) => self.rebuild(&production.body, node, &mut Self::rewrite),
            None => Ok(node),
        }
    }

    /// Rewrites a node whose children are done.
    #[inline]
    fn settle(&mut self, sort: usize, mut node: Node) -> Outcome<()> {
        while let Some((clause, result)) = self.fire(&self.module.plain.cases, sort, node)? {
            if self.rules.strategy != Strategy::Fixpoint {
                return self.push_nodes(&result);
            }
            let Some(next) = result.origin() else { return self.rewrite_all(sort, &result) };
            let is_computed = clause.plain.as_ref().is_some_and(|it| it.is_computed);
            node = if is_computed { self.rewrite_children(sort, next)? } else { next };
        }
        self.nodes.push(node);
        Ok(())
    }

    fn rewrite_all(&mut self, sort: usize, trees: &Value) -> Outcome<()> {
        let mark = self.nodes.len();
        self.push_nodes(trees)?;
        let trees = self.nodes.split_off(mark);
        self.deeper(|machine| machine.each(trees, |machine, node| machine.rewrite(sort, node)))
    }

    /// Applies the first rule that matches.
    #[inline(always)]
    fn fire(
        &mut self,
        cases: &'a Cases,
        sort: usize,
        node: Node,
    ) -> Outcome<Option<(&'a Clause, Value)>> {
        match cases.decision.may_match(self.tree, node) || self.watcher.is_some() {
            true => self.try_rules(cases, sort, node),
            false => Ok(None),
        }
    }

    #[inline(never)]
    fn try_rules(
        &mut self,
        cases: &'a Cases,
        sort: usize,
        node: Node,
    ) -> Outcome<Option<(&'a Clause, Value)>> {
        let (base, span) = (self.stack.len(), self.tree.span(node));
        let here = std::mem::replace(&mut self.tree.here, span);
        self.stack.push(Value::of(self.tree, node));
        let fires_here =
            |clause: &Clause| clause.plain.as_ref().is_some_and(|it| it.fires_in[sort]);
        let fired =
            self.first_that_applies(cases, base, fires_here).and_then(|fired| match fired {
                None => Ok(None),
                Some((clause, Rest::Value(result))) => {
                    if self.watcher.is_some() {
                        self.watch_rewrite(clause, node, &result);
                    }
                    Ok(Some((clause, result)))
                }
                Some((_, Rest::Call { .. })) => Err(Stop::Refused),
            });
        let fired = fired.map_err(|stop| self.leave_rule(stop, node));
        self.tree.here = here;
        self.stack.truncate(base);
        fired
    }
}
