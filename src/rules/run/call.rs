//! Calls: finds the clause that applies, and runs a call in tail position in the caller's frame.

use std::rc::Rc;

use super::{Firing, Machine, Outcome, Stop};
use crate::rules::code::{Call, Callee, Cases, Clause, Code, FunctionId, LambdaId};
use crate::rules::setting::Role;
use crate::rules::value::{FunctionValue, Value};

pub(in crate::rules) enum Target {
    Function(FunctionId),
    /// The clauses of a function, whether or not it is a fixed point.
    Clauses(FunctionId),
    Value(Rc<FunctionValue>),
}

/// What is left to do when a template has been evaluated up to its last call.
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
    #[inline]
    pub fn call(&mut self, target: Target, base: usize) -> Outcome {
        let here = self.tree.here;
        let result = self.deeper(|machine| machine.run(target, base));
        self.tree.here = here;
        self.stack.truncate(base);
        result
    }

    /// Calls a function value.
    pub fn apply(
        &mut self,
        function: &Value,
        arguments: impl IntoIterator<Item = Value>,
    ) -> Outcome {
        let Value::Function(callee) = function else {
            return Err(self.misfit("a function", function));
        };
        self.call_with(Target::Value(callee.clone()), arguments)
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

    pub(super) fn close(&mut self, lambda: LambdaId, base: usize) -> Rc<FunctionValue> {
        let captures = self.module.lambdas[lambda.index()].captures.iter();
        let captured = captures.map(|slot| self.stack[base + slot.index()].clone()).collect();
        self.function_values_made += 1;
        Rc::new(FunctionValue {
            lambda,
            captured,
            here: self.tree.here,
            serial: self.function_values_made,
        })
    }

    fn run(&mut self, mut target: Target, base: usize) -> Outcome {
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
                Target::Value(callee) => self.run_function_value(&callee, base),
            };
            match rest {
                Ok(Rest::Value(value)) => return Ok(value),
                Ok(Rest::Call { target: next, start }) => {
                    self.stack.drain(base..start);
                    target = next;
                }
                Err(stop) => return Err(self.leave_tail_caller(stop, caller)),
            }
        }
    }

    #[inline(always)]
    fn run_function(
        &mut self,
        id: FunctionId,
        base: usize,
        caller: &mut Option<&'a Clause>,
    ) -> Outcome<Rest> {
        let function = &self.module.functions[id.index()];
        if let Some(node) = self.stack.get(base).and_then(Value::origin) {
            self.tree.here = self.tree.span(node);
        }
        if self.is_observed {
            self.watch_call(id, base);
        }
        let declines = self.trouble.declines;
        let rest = match self.first_that_applies(&function.cases, base, |_| true) {
            Ok(Some((clause, rest))) => {
                if !function.is_partial && matches!(rest, Rest::Call { .. }) {
                    *caller = Some(clause);
                }
                Ok(rest)
            }
            Ok(None) if function.traversal.is_some() => self.otherwise(id, base).map(Rest::Value),
            Ok(None) => Err(self.no_clause(function, base, declines)),
            Err(stop) => Err(stop),
        };
        if self.is_observed {
            self.watch_return(&rest);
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
            false => cases.decision.select(self.tree, &self.stack[base..]),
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
        while self.stack.len() < end {
            self.stack.push(Value::Poison);
        }
    }

    #[inline(never)]
    fn run_function_value(&mut self, callee: &FunctionValue, base: usize) -> Outcome<Rest> {
        let lambda = &self.module.lambdas[callee.lambda.index()];
        let (first, count) = (base + lambda.first.index(), self.stack.len() - base);
        if count != lambda.clause.parameters.len() {
            return Err(
                self.fatal(lambda.clause.span, "calls a function with a wrong number of arguments")
            );
        }
        self.stack.resize_with(base + lambda.frame_size, Value::default);
        (0..count).rev().for_each(|argument| self.stack.swap(base + argument, first + argument));
        for (slot, value) in lambda.captures.iter().zip(&callee.captured) {
            self.stack[base + slot.index()] = value.clone();
        }
        self.tree.here = callee.here;
        match self.attempt(&lambda.clause, base, first)? {
            Some(rest) => Ok(rest),
            None => {
                let arguments = self.stack[first..first + count].to_vec();
                Err(self.decline("fn", lambda.clause.span, arguments))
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
                Err(Stop::Uneven) if clause.may_be_uneven => self.watch_uneven(),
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
        let before = self.stack.get(base).and_then(Value::origin);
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
        let result = self.eval(&clause.body, base)?;
        if allowance.is_some() && allowance == self.occasion.restriction.map(|it| it.allowance) {
            let after = result.to_node(self.tree);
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
            && let Some(after) = result.origin()
            && self.rules.role != Role::Meaning
        {
            let before = self.stack.get(base).and_then(Value::origin);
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
                Code::Query(inquiry) => return self.query(inquiry, base).map(Rest::Value),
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
        let target = match &call.callee {
            Callee::Function(id) => Target::Function(*id),
            Callee::Value(code) => match self.eval(code, base)? {
                Value::Function(callee) => Target::Value(callee),
                other => return Err(self.misfit("a function", &other)),
            },
            Callee::Join(function) => {
                let result = self.contribute(*function, start);
                self.stack.truncate(start);
                return result.map(Rest::Value);
            }
            Callee::Traversal { function, descent, is_several } => {
                let result = self.traverse(*function, descent, *is_several, start);
                self.stack.truncate(start);
                return result.map(Rest::Value);
            }
            Callee::Otherwise(function) => {
                let result = self.otherwise(*function, start);
                self.stack.truncate(start);
                return result.map(Rest::Value);
            }
        };
        Ok(Rest::Call { target, start })
    }
}
