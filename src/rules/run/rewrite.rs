//! Takes the plain rules over a tree, in the order that the pass's strategy says.

use super::call::Rest;
use super::rebuild::Replacement;
use super::{Machine, Outcome, Stop};
use crate::ir::{Field, Shape, Sort};
use crate::rules::code::{Cases, Clause, Rewriting};
use crate::rules::setting::Strategy;
use crate::rules::value::Value;
use crate::syntax::Node;

impl<'a> Machine<'a> {
    pub(super) fn rewrite_item(&mut self, sort: usize, item: Node) -> Outcome<Replacement> {
        self.start_item(item);
        let for_items = &self.module.plain.for_items;
        if for_items.clauses.is_empty() {
            return self.rewrite(sort, item);
        }
        let is_top_down = self.rules.strategy == Strategy::TopDown;
        let items = if is_top_down { Replacement::One(item) } else { self.rewrite(sort, item)? };
        let items = self.value_of(items);
        self.replace_each(items, |machine, item| match machine.fire(for_items, sort, item)? {
            Some((_, result)) => machine.replacement(result),
            None if is_top_down => machine.rewrite(sort, item),
            None => Ok(Replacement::One(item)),
        })
    }

    /// What one rule makes of a node, whatever the rules before it would.
    pub fn apply_rule(&mut self, rule: &'a Clause, node: Node) -> Option<Vec<Node>> {
        let plain = &self.module.plain;
        let mut both = [&plain.cases, &plain.for_items].into_iter();
        let cases = both.find(|it| it.clauses.iter().any(|it| it.id == rule.id))?;
        self.start_item(node);
        self.stack.push(Value::of(self.heap.tree, node));
        let (_, Rest::Value(result)) =
            self.first_that_applies(cases, 0, |it| it.id == rule.id).ok()??
        else {
            return None;
        };
        self.push_nodes(result).ok().map(|()| std::mem::take(&mut self.nodes))
    }

    /// The value of [`crate::rules::code::Code::Rewritten`]: a tree, or a list if there are several.
    pub(super) fn rewritten(&mut self, how: &'a Rewriting, value: Value) -> Outcome {
        let replacement = self.replace_each(value, |machine, node| match how {
            Rewriting::Whole(Shape::Field(Field { sort: Sort::Nonterminal(sort), .. })) => {
                machine.rewrite(*sort, node)
            }
            Rewriting::Whole(Shape::Group(group)) => {
                machine.rebuild_list(group, node, &mut Self::rewrite).map(Replacement::One)
            }
            Rewriting::Whole(_) => Ok(Replacement::One(node)),
            Rewriting::Children(sort) => {
                machine.rewrite_children(*sort, node).map(Replacement::One)
            }
            Rewriting::Root(sort) => machine.deeper(|machine| machine.settle(*sort, node)),
        });
        replacement.map(|it| self.value_of(it))
    }

    /// Replaces a tree, or each of a list of them.
    fn replace_each(
        &mut self,
        trees: Value,
        mut replace: impl FnMut(&mut Self, Node) -> Outcome<Replacement>,
    ) -> Outcome<Replacement> {
        if let Some(only) = trees.origin() {
            return replace(self, only);
        }
        let mark = self.nodes.len();
        self.push_nodes(trees)?;
        let all = self.nodes.split_off(mark);
        let done =
            self.each(all, |machine, node| replace(machine, node).map(|it| machine.gather(it)));
        let replacement = self.gathered(mark);
        done.map(|()| replacement)
    }

    #[inline(always)]
    fn rewrite(&mut self, sort: usize, node: Node) -> Outcome<Replacement> {
        match self.can_skip(self.module.plain.mask, node) {
            true => Ok(Replacement::One(node)),
            false => self.rewrite_within(sort, node),
        }
    }

    fn rewrite_within(&mut self, sort: usize, node: Node) -> Outcome<Replacement> {
        if self.is_short_of_stack() {
            return self.on_new_stack(|machine| machine.rewrite_within(sort, node));
        } else if self.rules.strategy != Strategy::TopDown {
            let node = self.rewrite_children(sort, node)?;
            return self.settle(sort, node);
        }
        match self.fire(&self.module.plain.cases, sort, node)? {
            Some((_, result)) => self.replacement(result),
            None => self.rewrite_children(sort, node).map(Replacement::One),
        }
    }

    fn rewrite_children(&mut self, sort: usize, node: Node) -> Outcome<Node> {
        let nonterminal = &self.rules.from.nonterminals[sort];
        match self.heap.tree.tag(node).and_then(|tag| nonterminal.production(tag)) {
            Some(production) => self.rebuild(&production.body, node, &mut Self::rewrite),
            None => Ok(node),
        }
    }

    /// Rewrites a node whose children are done.
    #[inline(always)]
    fn settle(&mut self, sort: usize, mut node: Node) -> Outcome<Replacement> {
        while let Some((clause, result)) = self.fire(&self.module.plain.cases, sort, node)? {
            if self.rules.strategy != Strategy::Fixpoint {
                return self.replacement(result);
            }
            let Some(next) = self.heap.node(result) else {
                return self.rewrite_all(sort, result);
            };
            let is_computed = clause.plain.as_ref().is_some_and(|it| it.is_computed);
            node = if is_computed { self.rewrite_children(sort, next)? } else { next };
        }
        Ok(Replacement::One(node))
    }

    #[cold]
    fn rewrite_all(&mut self, sort: usize, trees: Value) -> Outcome<Replacement> {
        self.deeper(|machine| {
            machine.replace_each(trees, |machine, node| machine.rewrite(sort, node))
        })
    }

    /// Applies the first rule that matches.
    #[inline(always)]
    fn fire(
        &mut self,
        cases: &'a Cases,
        sort: usize,
        node: Node,
    ) -> Outcome<Option<(&'a Clause, Value)>> {
        match cases.decision.may_match(self.heap.tree, node) || self.is_observed {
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
        let (base, span) = (self.stack.len(), self.heap.tree.span(node));
        let mark = self.heap.mark();
        let here = std::mem::replace(&mut self.heap.tree.here, span);
        self.stack.push(Value::of(self.heap.tree, node));
        let fires_here =
            |clause: &Clause| clause.plain.as_ref().is_some_and(|it| it.fires_in[sort]);
        let fired =
            self.first_that_applies(cases, base, fires_here).and_then(|fired| match fired {
                None => Ok(None),
                Some((clause, Rest::Value(result))) => {
                    if self.is_observed {
                        self.watch_rewrite(clause, node, result);
                    }
                    Ok(Some((clause, result)))
                }
                Some((_, Rest::Call { .. })) => Err(Stop::Refused),
            });
        let fired = fired.map_err(|stop| self.leave_rule(stop, node));
        self.heap.tree.here = here;
        self.stack.truncate(base);
        if let Ok(fired) = fired {
            self.heap.release(mark, fired.map_or(Value::POISON, |(_, result)| result));
        }
        fired
    }
}
