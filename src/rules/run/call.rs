//! Calls: finds the clause that applies, and runs a call in tail position in the caller's frame.

use super::memory::Region;
use super::{Firing, Machine, Outcome, Stop};
use crate::rules::code::{Call, Callee, Cases, Clause, Code, FunctionId, LambdaId};
use crate::rules::value::{FunctionValue, Value};

#[derive(Clone, Copy)]
pub(in crate::rules) enum Target {
    Function(FunctionId),
    /// The clauses of a function, whether or not it is a fixed point.
    Clauses(FunctionId),
    Value(Value),
}

/// What is left to do when a template has been evaluated up to its last call.
#[derive(Clone, Copy)]
pub(super) enum Rest {
    Value(Value),
    /// Its arguments are on the stack from `start`.
    Call {
        target: Target,
        start: usize,
    },
}

impl<'a> Machine<'a> {
    /// The arguments are on the stack from `base`, and are gone afterwards.
    #[inline(never)]
    pub fn call(&mut self, target: Target, base: usize) -> Outcome {
        if self.is_too_deep() {
            return self.make_room(|machine| machine.call(target, base));
        }
        let (here, mut region) = (self.heap.tree.here, self.start_region());
        self.meter.depth += 1;
        let result = self.run(target, base, &mut region);
        self.meter.depth -= 1;
        self.heap.tree.here = here;
        self.stack.truncate(base);
        match result {
            Ok(value) if self.heap.cells_above(region.mark) > 0 => {
                Ok(self.end_region(region, value))
            }
            result => result,
        }
    }

    /// Calls a function value.
    pub fn apply(
        &mut self,
        function: Value,
        arguments: impl IntoIterator<Item = Value>,
    ) -> Outcome {
        self.call_with(Target::Value(function), arguments)
    }

    #[inline]
    pub fn call_with(
        &mut self,
        target: Target,
        arguments: impl IntoIterator<Item = Value>,
    ) -> Outcome {
        let base = self.stack.len();
        self.stack.extend(arguments);
        self.call(target, base)
    }

    #[inline(never)]
    pub(super) fn close(&mut self, lambda: LambdaId, base: usize) -> Value {
        let captures = self.module.lambdas[lambda.index()].captures.iter();
        self.function_values_made += 1;
        let function =
            FunctionValue { lambda, here: self.heap.tree.here, serial: self.function_values_made };
        self.heap.close(function, captures.map(|slot| self.stack[base + slot.index()]))
    }

    #[inline(always)]
    fn run(&mut self, mut target: Target, base: usize, region: &mut Region) -> Outcome {
        // The last clause whose template needs a result, and has left its frame to this call.
        let mut caller: Option<&'a Clause> = None;
        loop {
            let rest = match target {
                Target::Function(id) if self.module.functions[id.index()].fixpoint.is_some() => {
                    self.solve(id, base).map(Rest::Value)
                }
                Target::Function(id) | Target::Clauses(id) => {
                    self.run_function(id, base, &mut caller)
                }
                Target::Value(callee) => self.run_function_value(callee, base),
            };
            match rest {
                Ok(Rest::Value(value)) => return Ok(value),
                Ok(Rest::Call { target: next, start }) => {
                    target = self.reuse_frame(next, base, start, region)
                }
                Err(stop) => return Err(self.leave_tail_caller(stop, caller)),
            }
        }
    }

    /// Moves the arguments of a tail call down from `start`.
    #[inline(always)]
    fn reuse_frame(
        &mut self,
        target: Target,
        base: usize,
        start: usize,
        region: &mut Region,
    ) -> Target {
        let count = self.stack.len() - start;
        (0..count).for_each(|argument| self.stack[base + argument] = self.stack[start + argument]);
        self.stack.truncate(base + count);
        let Target::Value(callee) = target else {
            self.tidy(region, base);
            return target;
        };
        self.stack.push(callee);
        self.tidy(region, base);
        Target::Value(self.stack.pop().unwrap_or(callee))
    }

    #[inline(always)]
    fn run_function(
        &mut self,
        id: FunctionId,
        base: usize,
        caller: &mut Option<&'a Clause>,
    ) -> Outcome<Rest> {
        let function = &self.module.functions[id.index()];
        if let Some(node) = self.stack.get(base).and_then(|it| it.origin()) {
            self.heap.tree.here = self.heap.tree.span(node);
        }
        if self.is_observed {
            self.watch_call(id, base);
        }
        let declines = self.trouble.declines;
        let rest = match self.first_that_applies(&function.cases, base, |_| true) {
            Ok(Some((clause, rest))) => {
                if self.reach.is_some() {
                    self.note_reach(clause, base);
                }
                if !function.is_partial && matches!(rest, Rest::Call { .. }) {
                    *caller = Some(clause);
                }
                Ok(rest)
            }
            Ok(None) if function.traversal.is_some() => self.otherwise(id, base).map(Rest::Value),
            Ok(None) => Err(self.no_clause(function, base, declines)),
            Err(stop) => {
                self.note_stop(stop, base);
                Err(stop)
            }
        };
        if self.is_observed {
            self.watch_return(rest);
        }
        rest.map_err(|stop| self.leave_function(stop, function, base))
    }

    /// Runs the template of the first clause that applies to the arguments at `base`.
    #[inline(always)]
    pub(super) fn first_that_applies(
        &mut self,
        cases: &'a Cases,
        base: usize,
        is_eligible: impl Fn(&Clause) -> bool,
    ) -> Outcome<Option<(&'a Clause, Rest)>> {
        let positions = match self.is_observed {
            false => cases.decision.select(&self.heap, &self.stack[base..]),
            true => &cases.positions,
        };
        if positions.is_empty() {
            return Ok(None);
        }
        self.open_frame(base + cases.frame_size);
        for &position in positions {
            let clause = &cases.clauses[position];
            if is_eligible(clause)
                && let Some(rest) = self
                    .attempt(clause, base, base)
                    .map_err(|stop| self.leave_clause(stop, clause))?
            {
                if self.is_observed {
                    self.watch_choice(cases, position, base);
                }
                return Ok(Some((clause, rest)));
            }
        }
        Ok(None)
    }

    #[inline(always)]
    fn open_frame(&mut self, end: usize) {
        // A block of a fixed size is written without a call.
        let length = self.stack.len();
        while self.stack.len() < end {
            self.stack.extend_from_slice(&[Value::POISON; 8]);
        }
        self.stack.truncate(end.max(length));
    }

    #[inline(never)]
    fn run_function_value(&mut self, value: Value, base: usize) -> Outcome<Rest> {
        let Some((callee, captured)) = self.heap.function(value) else {
            return Err(self.misfit("a function", value));
        };
        let lambda = &self.module.lambdas[callee.lambda.index()];
        let (first, count) = (base + lambda.first.index(), self.stack.len() - base);
        if count != lambda.clause.parameters.len() {
            return Err(
                self.fatal(lambda.clause.span, "calls a function with a wrong number of arguments")
            );
        }
        self.stack.resize(base + lambda.frame_size, Value::POISON);
        (0..count).rev().for_each(|argument| self.stack.swap(base + argument, first + argument));
        for (slot, value) in lambda.captures.iter().zip(captured) {
            self.stack[base + slot.index()] = *value;
        }
        self.heap.tree.here = callee.here;
        match self.attempt(&lambda.clause, base, first)? {
            Some(rest) => Ok(rest),
            None => {
                let arguments = self.stack[first..first + count].to_vec();
                Err(self.decline("fn", lambda.clause.span, &arguments))
            }
        }
    }

    /// `None` if the clause does not apply. Its arguments are on the stack from `first`.
    #[inline(always)]
    fn attempt(&mut self, clause: &'a Clause, base: usize, first: usize) -> Outcome<Option<Rest>> {
        let is_restricted = self.is_observed
            && self.occasion.restriction.is_some_and(|it| match it.clause {
                None => clause.plain.is_some(),
                restricted => restricted == clause.id,
            });
        if is_restricted && self.occasion.restriction.is_some_and(|it| it.allowance == 0) {
            return Ok(None);
        }
        let (top, changes) = (self.stack.len(), self.store.changes);
        if self.applies(clause, base, first)? {
            self.spend(1)?;
            let rest = match is_restricted || clause.plain.is_some() {
                true => self.rewriting(clause, base, is_restricted).map(Rest::Value),
                false => self.up_to_last_call(&clause.body, base),
            };
            match rest {
                Err(Stop::Uneven) if clause.may_be_uneven => self.note_uneven(clause),
                rest => {
                    let rest = rest?;
                    self.count(clause, base, &rest);
                    return Ok(Some(rest));
                }
            }
        }
        self.stack.truncate(top);
        if self.is_observed {
            self.watch_refusal(clause, base);
        }
        match self.store.changes == changes {
            true => Ok(None),
            false => Err(self.changed_in_vain(clause)),
        }
    }

    /// Runs a template to its end, and keeps track of which started last.
    #[inline(never)]
    fn rewriting(&mut self, clause: &'a Clause, base: usize, is_restricted: bool) -> Outcome {
        let before = self.stack.get(base).and_then(|it| it.origin());
        let firing =
            clause.id.zip(before).map(|(clause, before)| Firing { clause, before, after: before });
        if is_restricted || self.occasion.restriction.is_none() {
            self.record.latest = firing;
        }
        let allowance = self.occasion.restriction.as_mut().filter(|_| is_restricted).map(|it| {
            it.allowance -= 1;
            it.allowance
        });
        if clause.plain.is_some() {
            self.count_rewrite()?;
        }
        let mut result = self.eval(&clause.body, base)?;
        // A computed leaf gets the source location of what it replaces.
        if let Some(node) = clause.plain.as_ref().and_then(|_| self.heap.node(result)) {
            result = Value::of(self.heap.tree, node);
        }
        if allowance.is_some() && allowance == self.occasion.restriction.map(|it| it.allowance) {
            let after = self.heap.node(result);
            self.record.latest =
                firing.map(|it| Firing { after: after.unwrap_or(it.before), ..it });
        }
        Ok(result)
    }

    #[inline(always)]
    fn count(&mut self, clause: &Clause, base: usize, rest: &Rest) {
        let Some(id) = clause.id else { return };
        self.record.uses[id.index()] += 1;
        if let Rest::Value(result) = rest
            && self.keeps_firings
            && let Some(after) = result.origin()
        {
            let before = self.stack.get(base).and_then(|it| it.origin());
            if before != Some(after) || clause.plain.is_some() {
                self.record.firings.push(Firing {
                    clause: id,
                    before: before.unwrap_or(after),
                    after,
                });
            }
        }
    }

    #[inline(always)]
    fn up_to_last_call(&mut self, mut code: &'a Code, base: usize) -> Outcome<Rest> {
        loop {
            code = match code {
                Code::If(parts) => &parts[1 + usize::from(self.eval(&parts[0], base)?.is_false())],
                Code::Call(call) => return self.prepare(call, base),
                Code::Logic { decisive, is_patient: false, operands } => {
                    match self.all_but_last(*decisive, operands, base)? {
                        Some(last) => last,
                        None => return Ok(Rest::Value((*decisive).into())),
                    }
                }
                _ => return self.eval(code, base).map(Rest::Value),
            };
        }
    }

    /// Evaluates the arguments of a call.
    #[inline(always)]
    pub(super) fn prepare(&mut self, call: &'a Call, base: usize) -> Outcome<Rest> {
        let start = self.stack.len();
        self.push_values(&call.arguments, base)?;
        match &call.callee {
            Callee::Function(id) => Ok(Rest::Call { target: Target::Function(*id), start }),
            Callee::Value(code) => {
                Ok(Rest::Call { target: Target::Value(self.eval(code, base)?), start })
            }
            other => self.call_without_frame(other, start).map(Rest::Value),
        }
    }

    #[inline(never)]
    fn call_without_frame(&mut self, callee: &'a Callee, start: usize) -> Outcome {
        let result = match callee {
            Callee::Join(function) => self.contribute(*function, start),
            Callee::Traversal { function, descent, is_several } => {
                self.traverse(*function, descent, *is_several, start)
            }
            Callee::Otherwise(function) => self.otherwise(*function, start),
            Callee::Function(_) | Callee::Value(_) => Err(Stop::Refused),
        };
        self.stack.truncate(start);
        result
    }
}
