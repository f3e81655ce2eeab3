//! What `otherwise` does: takes a function to the nearest parts that it has a signature for.

use std::ops::Range;

use super::rebuild::Replacement;
use super::{Machine, Outcome, Target};
use crate::ir::{Group, Kinds};
use crate::rules::code::{Descent, FunctionId, Manner, Monoid, Operation, Traversal, Way};
use crate::rules::value::{Class, Entry, Map, Value};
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
    /// Applies a function to a value that it has no signature for.
    pub(super) fn traverse(
        &mut self,
        function: FunctionId,
        descent: &'a Descent,
        is_several: bool,
        base: usize,
    ) -> Outcome {
        self.walk(function, is_several, base, |machine, walk, subject| {
            machine.descend(walk, descent, subject)
        })
    }

    /// What a function gives when none of its clauses applies.
    #[inline(never)]
    pub(super) fn otherwise(&mut self, function: FunctionId, base: usize) -> Outcome {
        let is_several = self.module.functions[function.index()].is_several;
        self.walk(function, is_several, base, |machine, walk, subject| {
            let Some(sort) = walk.traversal.sort else {
                return machine.descend(walk, &Descent::Fields, subject);
            };
            let node = machine.node_of(subject)?;
            let replacement = match machine.narrower(walk.traversal, sort, node) {
                Some(function) => machine.hand_over(walk, function, node),
                None => machine.visit_children(walk, sort, node),
            };
            replacement.map(|it| machine.value_of(it))
        })
    }

    #[inline(always)]
    fn walk(
        &mut self,
        function: FunctionId,
        is_several: bool,
        base: usize,
        start: impl FnOnce(&mut Self, &mut Walk<'a>, Value) -> Outcome,
    ) -> Outcome {
        let (function, subject) = (&self.module.functions[function.index()], self.stack[base]);
        let Some(traversal) = &function.traversal else {
            return Err(self.misfit("a clause", subject));
        };
        let mut passed = base + 1..base + function.arity;
        let (so_far, rebuilds) = match &traversal.manner {
            Manner::Map => (Value::UNIT, true),
            Manner::Each => (Value::UNIT, false),
            Manner::Combine(monoid) => (self.initial(monoid)?, false),
            Manner::Thread { rebuilds } => {
                passed.end -= 1;
                (self.stack[passed.end], *rebuilds)
            }
        };
        let mut walk = Walk { traversal, passed, so_far, rebuilds };
        let rebuilt = start(self, &mut walk, subject)?;
        Ok(match &traversal.manner {
            _ if !rebuilds => walk.so_far,
            Manner::Map if is_several && rebuilt.length().is_none() => self.heap.list(&[rebuilt]),
            Manner::Map => rebuilt,
            _ => self.heap.value((rebuilt, walk.so_far)),
        })
    }

    /// Goes through a value that need not be a tree, and gives what takes its place.
    fn descend(&mut self, walk: &mut Walk<'a>, descent: &'a Descent, value: Value) -> Outcome {
        match descent {
            Descent::Call(function) => self.call_on(walk, *function, value),
            Descent::Tree(sort) => {
                let node = self.node_of(value)?;
                self.visit(walk, *sort, node).map(|it| self.value_of(it))
            }
            Descent::Fields
                if let (Some(id), Some(count @ 1..)) =
                    (self.heap.constructor(value), value.length()) =>
            {
                let inner = &walk.traversal.variants[id.index()];
                let fields =
                    self.deeper(|machine| machine.descend(walk, inner, value.slice(0, count)))?;
                let fields: Vec<_> = self.heap.elements(fields).collect();
                Ok(self.heap.data(id, &fields))
            }
            Descent::Row { places, repeated } if let Some(length) = value.length() => {
                let mut elements = Vec::new();
                self.spend(length)?;
                self.each(0..length, |machine, position| {
                    let index = crate::ir::index_at(places.len(), *repeated, position, length);
                    let place = places.get(index).unwrap_or(&Descent::Skip);
                    let new =
                        machine.descend(walk, place, machine.heap.element(value, position))?;
                    match (place, new.length()) {
                        _ if !walk.rebuilds => {}
                        (Descent::Tree(_), Some(_)) => elements.extend(machine.heap.elements(new)),
                        _ => elements.push(new),
                    }
                    Ok(())
                })?;
                Ok(self.heap.list(&elements))
            }
            Descent::Entries(inner) if let Some(old) = value.entries() => {
                let (is_set, mut new) = (value.class() == Class::Set, Map::EMPTY);
                self.spend(old.len())?;
                self.each(old.listed(&self.heap), |machine, Entry { key, value }| {
                    let part = machine.descend(walk, inner, if is_set { key } else { value })?;
                    new = match (walk.rebuilds, is_set) {
                        (false, _) => new,
                        (true, true) => new.add(&mut machine.heap, part),
                        (true, false) => new.put(&mut machine.heap, key, part),
                    };
                    Ok(())
                })?;
                Ok(if is_set { new.as_set() } else { new.as_map() })
            }
            _ => Ok(value),
        }
    }

    #[inline(always)]
    fn visit(&mut self, walk: &mut Walk<'a>, sort: usize, node: Node) -> Outcome<Replacement> {
        let route = &walk.traversal.routes[sort];
        let way = match self.heap.tree.tag(node) {
            _ if self.can_skip(walk.traversal.mask, node) => Way::Keep,
            Some(tag) if tag.is_production() => {
                route.ways.get(usize::from(tag.0)).copied().unwrap_or(Way::Keep)
            }
            _ => Way::Ask,
        };
        match way {
            Way::Keep if !self.is_observed => Ok(Replacement::One(node)),
            Way::Descend if !self.is_observed => self.visit_children(walk, sort, node),
            _ => self.ask(walk, sort, node),
        }
    }

    /// Calls the function, unless that would only go on with the walk, which is quicker without a frame.
    fn ask(&mut self, walk: &mut Walk<'a>, sort: usize, node: Node) -> Outcome<Replacement> {
        let traversal = walk.traversal;
        if self.is_observed && self.can_skip(traversal.mask, node) {
            return Ok(Replacement::One(node));
        }
        let has_say = |id: &FunctionId| {
            let function = &self.module.functions[id.index()];
            function.cases.decision.may_match(self.heap.tree, node)
                || function.is_always_called()
                || self.is_asked_why()
        };
        match traversal.routes[sort]
            .own
            .or_else(|| self.narrower(traversal, sort, node))
            .filter(has_say)
        {
            Some(function) => self.hand_over(walk, function, node),
            None => self.visit_children(walk, sort, node),
        }
    }

    #[inline]
    fn narrower(&self, traversal: &Traversal, sort: usize, node: Node) -> Option<FunctionId> {
        let is_member = |sort: usize| {
            let nonterminal = &traversal.language.nonterminals[sort];
            self.heap.tree.tag(node).is_some_and(|tag| nonterminal.production(tag).is_some())
                || nonterminal.leaves.meets(Kinds::of(self.heap.tree, node))
        };
        let mut within = traversal.routes[sort].within.iter();
        within.find(|(sort, _)| is_member(*sort)).map(|&(_, function)| function)
    }

    #[inline(always)]
    fn hand_over(
        &mut self,
        walk: &mut Walk<'a>,
        function: FunctionId,
        node: Node,
    ) -> Outcome<Replacement> {
        let result = self.call_on(walk, function, Value::of(self.heap.tree, node))?;
        // A clause that has built the form again as it was leaves what is around it shared.
        let is_copy = |new| new != node && self.heap.tree.has_same_parts(node, new);
        match !walk.rebuilds || result.branch().is_some_and(is_copy) {
            true => Ok(Replacement::One(node)),
            false => {
                // A computed leaf gets the source location of what it replaces.
                let span = self.heap.tree.span(node);
                let outer = std::mem::replace(&mut self.heap.tree.here, span);
                let replacement = self.replacement(result);
                self.heap.tree.here = outer;
                replacement
            }
        }
    }

    /// Gives what takes the place of the part, if the walk rebuilds.
    #[inline(always)]
    fn call_on(&mut self, walk: &mut Walk<'a>, function: FunctionId, part: Value) -> Outcome {
        let (base, manner) = (self.stack.len(), &walk.traversal.manner);
        if let Manner::Combine(Monoid { operation: Operation::Logic { decisive }, .. }) = manner
            && walk.so_far.is_false() != *decisive
        {
            return Ok(part);
        }
        self.stack.push(part);
        for passed in walk.passed.clone() {
            self.stack.push(self.stack[passed]);
        }
        if let Manner::Thread { .. } = manner {
            self.stack.push(walk.so_far);
        }
        let result = self.call(Target::Function(function), base)?;
        if let Manner::Map = manner { Ok(result) } else { self.absorb(walk, result) }
    }

    fn absorb(&mut self, walk: &mut Walk<'a>, result: Value) -> Outcome {
        match &walk.traversal.manner {
            Manner::Map | Manner::Each => {}
            Manner::Combine(monoid) => walk.so_far = self.combine(monoid, walk.so_far, result)?,
            Manner::Thread { rebuilds: false } => walk.so_far = result,
            Manner::Thread { rebuilds: true } if result.length() == Some(2) => {
                walk.so_far = self.heap.element(result, 1);
                return Ok(self.heap.element(result, 0));
            }
            Manner::Thread { .. } => return Err(self.misfit("a pair", result)),
        }
        Ok(Value::UNIT)
    }

    #[inline(always)]
    fn visit_children(
        &mut self,
        walk: &mut Walk<'a>,
        sort: usize,
        node: Node,
    ) -> Outcome<Replacement> {
        let nonterminal = &walk.traversal.language.nonterminals[sort];
        match self.heap.tree.tag(node).and_then(|tag| nonterminal.production(tag)) {
            Some(production) => self.visit_form(walk, &production.body, node).map(Replacement::One),
            None => Ok(Replacement::One(node)),
        }
    }

    fn visit_form(&mut self, walk: &mut Walk<'a>, body: &'a Group, node: Node) -> Outcome<Node> {
        if self.is_short_of_stack() {
            return self.on_new_stack(|machine| machine.visit_form(walk, body, node));
        }
        // Only an argument can have the attribute, which saves a call for each node.
        let mut visit = std::convert::identity(
            #[inline(always)]
            |machine: &mut Self, sort: usize, child: Node| machine.visit(walk, sort, child),
        );
        let node = self.rebuild(body, node, &mut visit)?;
        Ok(if walk.traversal.crosses {
            self.rules.carry.relabel(self.heap.tree, node)
        } else {
            node
        })
    }

    pub(super) fn initial(&mut self, monoid: &Monoid) -> Outcome {
        let base = self.stack.len();
        let lambda = &self.module.lambdas[monoid.initial.index()];
        self.stack.resize(base + lambda.frame_size, Value::POISON);
        let initial = self.eval(&lambda.clause.body, base);
        self.stack.truncate(base);
        initial
    }

    pub(super) fn combine(&mut self, monoid: &Monoid, first: Value, second: Value) -> Outcome {
        match monoid.operation {
            Operation::Builtin(builtin) => {
                (self.builtins[builtin.position].run)(self, &[first, second])
            }
            Operation::Logic { decisive } => {
                Ok(if first.is_false() != decisive { first } else { second })
            }
            Operation::Lambda(lambda) => {
                let function = self.close(lambda, 0);
                self.apply(function, [first, second])
            }
        }
    }
}
