//! What `otherwise` does: takes a function to the nearest subtrees that it has a signature for.

use std::ops::Range;

use super::{Machine, Outcome, Target};
use crate::ir::{Field, Group, Kinds, Shape, Sort};
use crate::rules::code::{FunctionId, Manner, Monoid, Operation, Traversal};
use crate::rules::value::Value;
use crate::syntax::Node;

struct Walk<'a> {
    traversal: &'a Traversal,
    /// Where the arguments that are passed along stand on the stack.
    passed: Range<usize>,
    /// What has been combined or threaded so far.
    so_far: Value,
    rebuilds: bool,
}

impl<'a> Machine<'a> {
    /// Applies a function to a member of a nonterminal that it has no signature for.
    pub(super) fn traverse(
        &mut self,
        function: FunctionId,
        sort: usize,
        is_several: bool,
        base: usize,
    ) -> Outcome {
        self.walk(function, is_several, base, |machine, walk, node| machine.visit(walk, sort, node))
    }

    /// What a function gives when none of its clauses applies.
    pub(super) fn otherwise(&mut self, function: FunctionId, base: usize) -> Outcome {
        let is_several = self.module.functions[function.index()].is_several;
        self.walk(function, is_several, base, |machine, walk, node| {
            let sort = walk.traversal.sort;
            match machine.narrower(walk.traversal, sort, node) {
                Some(function) => machine.hand_over(walk, function, node),
                None => machine.visit_children(walk, sort, node),
            }
        })
    }

    #[inline(always)]
    fn walk(
        &mut self,
        function: FunctionId,
        is_several: bool,
        base: usize,
        start: impl FnOnce(&mut Self, &mut Walk<'a>, Node) -> Outcome<()>,
    ) -> Outcome {
        let function = &self.module.functions[function.index()];
        let subject = self.stack[base].clone();
        let (Some(traversal), Some(node)) = (&function.traversal, subject.to_node(self.tree))
        else {
            return Err(self.misfit("a tree", &subject));
        };
        let mut passed = base + 1..base + function.arity;
        let (so_far, rebuilds) = match &traversal.manner {
            Manner::Map => (Value::UNIT, true),
            Manner::Each => (Value::UNIT, false),
            Manner::Combine(monoid) => (self.initial(monoid)?, false),
            Manner::Thread { rebuilds } => {
                passed.end -= 1;
                (self.stack[passed.end].clone(), *rebuilds)
            }
        };
        let (mark, mut walk) = (self.nodes.len(), Walk { traversal, passed, so_far, rebuilds });
        let walked = start(self, &mut walk, node);
        let trees = match &self.nodes[mark..] {
            _ if !rebuilds => None,
            &[only] if !is_several => Some(Value::of(self.tree, only)),
            all => Some(all.iter().map(|&node| Value::of(self.tree, node)).collect()),
        };
        self.nodes.truncate(mark);
        walked?;
        Ok(match (trees, &traversal.manner) {
            (None, _) => walk.so_far,
            (Some(trees), Manner::Map) => trees,
            (Some(trees), _) => Value::pair(trees, walk.so_far),
        })
    }

    /// If the walk rebuilds, what takes the node's place is added to `self.nodes`.
    #[inline(always)]
    fn visit(&mut self, walk: &mut Walk<'a>, sort: usize, node: Node) -> Outcome<()> {
        let traversal = walk.traversal;
        if self.can_skip(traversal.mask, node) {
            self.nodes.extend(walk.rebuilds.then_some(node));
            return Ok(());
        }
        let taker = traversal.routes[sort].own.or_else(|| self.narrower(traversal, sort, node));
        match taker.filter(|&function| self.has_say(function, node)) {
            Some(function) => self.hand_over(walk, function, node),
            None => self.visit_children(walk, sort, node),
        }
    }

    /// Whether a subtree has none of the forms in a mask.
    #[inline(always)]
    pub(super) fn can_skip(&self, mask: u64, node: Node) -> bool {
        mask != u64::MAX && mask & self.tree.mask(node) == 0
    }

    /// False if a call would only go on with the walk, which is quicker without a frame.
    #[inline(always)]
    fn has_say(&self, function: FunctionId, node: Node) -> bool {
        let function = &self.module.functions[function.index()];
        function.cases.decision.may_match(self.tree, node)
            || function.fixpoint.is_some()
            || function.traversal.as_ref().is_none_or(|it| !it.routes[it.sort].within.is_empty())
            || self.watcher.is_some() && self.is_asked_why()
    }

    #[inline]
    fn narrower(&self, traversal: &Traversal, sort: usize, node: Node) -> Option<FunctionId> {
        let is_member = |sort: usize| {
            let nonterminal = &traversal.language.nonterminals[sort];
            self.tree.tag(node).is_some_and(|tag| nonterminal.production(tag).is_some())
                || nonterminal.leaves.meets(Kinds::of(self.tree, node))
        };
        traversal.routes[sort]
            .within
            .iter()
            .find(|(sort, _)| is_member(*sort))
            .map(|&(_, function)| function)
    }

    fn hand_over(&mut self, walk: &mut Walk<'a>, function: FunctionId, node: Node) -> Outcome<()> {
        let (base, manner) = (self.stack.len(), &walk.traversal.manner);
        if let Manner::Combine(Monoid { operation: Operation::Logic { decisive }, .. }) = manner
            && walk.so_far.is_false() != *decisive
        {
            return Ok(());
        }
        self.stack.push(Value::of(self.tree, node));
        self.stack.extend_from_within(walk.passed.clone());
        if let Manner::Thread { .. } = manner {
            self.stack.push(walk.so_far.clone());
        }
        let result = self.call(Target::Function(function), base)?;
        match manner {
            Manner::Map => self.push_nodes(&result)?,
            Manner::Each => {}
            Manner::Combine(monoid) => {
                walk.so_far = self.combine(monoid, walk.so_far.clone(), result)?
            }
            Manner::Thread { rebuilds: false } => walk.so_far = result,
            Manner::Thread { rebuilds: true } if result.length() == Some(2) => {
                walk.so_far = result.element(self.tree, 1);
                self.push_nodes(&result.element(self.tree, 0))?;
            }
            Manner::Thread { .. } => return Err(self.misfit("a pair", &result)),
        }
        Ok(())
    }

    #[inline(always)]
    fn visit_children(&mut self, walk: &mut Walk<'a>, sort: usize, node: Node) -> Outcome<()> {
        let nonterminal = &walk.traversal.language.nonterminals[sort];
        match self.tree.tag(node).and_then(|tag| nonterminal.production(tag)) {
            Some(production) => self.visit_form(walk, &production.body, node),
            None => {
                self.nodes.extend(walk.rebuilds.then_some(node));
                Ok(())
            }
        }
    }

    fn visit_form(&mut self, walk: &mut Walk<'a>, body: &'a Group, node: Node) -> Outcome<()> {
        self.on_more_stack(|machine| {
            if !walk.rebuilds {
                return machine
                    .each_subtree(body, node, &mut |it, sort, child| it.visit(walk, sort, child));
            }
            let mut node =
                machine.rebuild(body, node, &mut |it, sort, child| it.visit(walk, sort, child))?;
            if walk.traversal.crosses {
                node = machine.rules.carry.relabel(machine.tree, node);
            }
            machine.nodes.push(node);
            Ok(())
        })
    }

    fn each_subtree(
        &mut self,
        group: &Group,
        node: Node,
        visit: &mut impl FnMut(&mut Self, usize, Node) -> Outcome<()>,
    ) -> Outcome<()> {
        let length = self.tree.elements(node).len();
        let positions = if group.admits(length) { 0..length } else { 0..0 };
        self.each(positions, |machine, position| match group.item(position, length) {
            Shape::Field(Field { sort: Sort::Nonterminal(sort), .. }) => {
                visit(machine, *sort, machine.tree.child(node, position))
            }
            Shape::Group(inner) => {
                machine.each_subtree(inner, machine.tree.child(node, position), visit)
            }
            _ => Ok(()),
        })
    }

    /// The node with each subtree replaced by what `replace` adds to `self.nodes`. It is the same
    /// node if nothing changed.
    pub(super) fn rebuild(
        &mut self,
        group: &Group,
        node: Node,
        replace: &mut impl FnMut(&mut Self, usize, Node) -> Outcome<()>,
    ) -> Outcome<Node> {
        let (mark, length) = (self.nodes.len(), self.tree.elements(node).len());
        if !group.admits(length) {
            return Ok(node);
        }
        let gathered = self.each(0..length, |machine, position| {
            let (child, before) = (machine.tree.child(node, position), machine.nodes.len());
            let shape = group.item(position, length);
            match shape {
                Shape::Field(Field { sort: Sort::Nonterminal(sort), .. }) => {
                    replace(machine, *sort, child)?
                }
                Shape::Group(inner) => {
                    let child = machine.rebuild(inner, child, replace)?;
                    machine.nodes.push(child);
                }
                _ => machine.nodes.push(child),
            }
            let repeats = || group.repeated.is_some_and(|at| group.items[at].is_like(shape));
            match machine.nodes.len() == before + 1 || repeats() {
                true => Ok(()),
                false => Err(machine.no_room_for_several(child)),
            }
        });
        let rebuilt = gathered.and_then(|()| {
            if self.nodes[mark..] == *self.tree.elements(node) {
                return Ok(node);
            } else if !group.admits(self.nodes.len() - mark) {
                return Err(self.no_room_for_several(node));
            }
            self.nodes.extend(self.tree.tail(node));
            Ok(self.tree.rebuilt(node, &self.nodes[mark..]))
        });
        self.nodes.truncate(mark);
        rebuilt
    }

    pub(super) fn initial(&mut self, monoid: &Monoid) -> Outcome {
        let base = self.stack.len();
        let lambda = &self.module.lambdas[monoid.initial.index()];
        self.stack.resize_with(base + lambda.frame_size, Value::default);
        let initial = self.eval(&lambda.clause.body, base);
        self.stack.truncate(base);
        initial
    }

    pub(super) fn combine(&mut self, monoid: &Monoid, first: Value, second: Value) -> Outcome {
        match monoid.operation {
            Operation::Builtin(builtin) => (builtin.run)(self, &[first, second]),
            Operation::Logic { decisive } => {
                Ok(if first.is_false() != decisive { first } else { second })
            }
            Operation::Lambda(lambda) => {
                let function = Value::Function(self.close(lambda, 0));
                self.apply(&function, [first, second])
            }
        }
    }
}
