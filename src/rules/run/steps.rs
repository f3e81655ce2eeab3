//! Decides whether a clause applies: its patterns, and then each `when`, `where` and `do`.

use super::search::Refuted;
use super::{Machine, Outcome, Stop};
use crate::rules::code::{Clause, Condition, Each, Occurrence, Step, Test};
use crate::rules::value::{Value, is_same};

impl<'a> Machine<'a> {
    /// The arguments are on the stack from `first`.
    #[inline(always)]
    pub(super) fn applies(
        &mut self,
        clause: &'a Clause,
        base: usize,
        first: usize,
    ) -> Outcome<bool> {
        if self.is_observed {
            self.watch_attempt();
        }
        for (position, pattern) in clause.parameters.iter().enumerate() {
            if matches!(pattern.test, Test::Any) {
                continue;
            } else if pattern.is_ambiguous {
                return self.applies_somehow(clause, position, base, first);
            } else if !self.matches(pattern, self.stack[first + position], base) {
                return Ok(false);
            }
        }
        if clause.steps.is_empty() { Ok(true) } else { self.steps(&clause.steps, base) }
    }

    #[inline(never)]
    fn applies_somehow(
        &mut self,
        clause: &'a Clause,
        next: usize,
        base: usize,
        first: usize,
    ) -> Outcome<bool> {
        let arguments = self.stack[first..first + clause.parameters.len()].to_vec();
        self.search_all(&clause.parameters, &|at| arguments[at], next, base, &mut |machine| {
            machine.steps(&clause.steps, base)
        })
    }

    #[inline(never)]
    fn steps(&mut self, steps: &'a [Step], base: usize) -> Outcome<bool> {
        for (position, step) in steps.iter().enumerate() {
            let is_met = match &step.condition {
                Condition::Matches { pattern, value, .. } if pattern.is_ambiguous => {
                    match self.tentatively(value, base) {
                        Ok(Some(value)) => {
                            let later = &steps[position + 1..];
                            return self
                                .search(pattern, value, base, &mut |it| it.steps(later, base));
                        }
                        Err(Stop::Poisoned) => self.poison(step, base)?,
                        other => other?.is_some(),
                    }
                }
                _ => self.step(step, base)?,
            };
            if !is_met {
                self.trouble.failed_step = step.span;
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline(always)]
    fn step(&mut self, step: &'a Step, base: usize) -> Outcome<bool> {
        let top = self.stack.len();
        let is_met = match &step.condition {
            Condition::Holds(test) => self.tentatively(test, base).map(|truth| {
                truth.is_some_and(|it| !it.is_false()) || self.watch_step(step, truth)
            }),
            Condition::Matches { pattern, value, .. } => {
                self.tentatively(value, base).map(|value| {
                    value.is_some_and(|it| self.matches_somehow(pattern, it, base))
                        || self.watch_step(step, value)
                })
            }
            Condition::Do(code) => self.eval(code, base).map(|_| true),
            Condition::Equal(occurrences) => self.are_occurrences_equal(step, occurrences, base),
            Condition::Each(each) => self.step_for_each(step, each, base),
        };
        is_met.or_else(|stop| {
            self.stack.truncate(top);
            if stop == Stop::Poisoned { self.poison(step, base) } else { Err(stop) }
        })
    }

    #[inline(never)]
    fn are_occurrences_equal(
        &mut self,
        step: &Step,
        [a, b]: &'a [Occurrence; 2],
        base: usize,
    ) -> Outcome<bool> {
        let (first, second) = (self.eval(&a.value, base)?, self.eval(&b.value, base)?);
        Ok(self.are_equal(first, a.depth, second, b.depth) || self.watch_step(step, Some(second)))
    }

    /// Goes on past a step that met an error in the program, unless it was to decide something.
    #[cold]
    fn poison(&mut self, step: &Step, base: usize) -> Outcome<bool> {
        match &step.condition {
            Condition::Holds(_) => return Err(Stop::Poisoned),
            Condition::Matches { binds, .. } => {
                self.stack[base + binds.start..base + binds.end].fill(Value::POISON)
            }
            Condition::Do(_) | Condition::Equal(_) => {}
            Condition::Each(each) => {
                self.poison(&each.step, base)?;
                each.columns
                    .iter()
                    .for_each(|it| self.stack[base + it.sequence.index()] = Value::POISON);
            }
        }
        Ok(true)
    }

    #[inline(never)]
    fn step_for_each(&mut self, step: &'a Step, each: &'a Each, base: usize) -> Outcome<bool> {
        let Each { drivers, columns, .. } = each;
        let length = match self.common_length(drivers, step.span, base) {
            Err(Stop::Uneven) if !matches!(each.step.condition, Condition::Do(_)) => {
                self.watch_uneven();
                return Ok(false);
            }
            length => length?,
        };
        self.start_columns(columns, length, base);
        let mut region = self.start_region();
        for position in 0..length {
            if columns.is_empty() {
                self.tidy(&mut region, base);
            }
            self.select_elements(drivers, position, base);
            if !self.step(&each.step, base)? {
                self.refuted = each.is_elementwise.then_some(Refuted { drivers, position });
                return Ok(false);
            }
            self.fill_columns(columns, position, base);
        }
        self.refuted = None;
        for column in columns {
            let sequence = &mut self.stack[base + column.sequence.index()];
            if self.heap.elements(*sequence).any(Value::is_poison) {
                *sequence = Value::POISON;
            }
        }
        Ok(true)
    }

    /// What is no sequence is compared with each element of one that is.
    fn are_equal(&self, a: Value, a_depth: usize, b: Value, b_depth: usize) -> bool {
        let heap = &self.heap;
        match (a_depth, b_depth) {
            (0, 0) => is_same(heap, a, b),
            (0, _) => heap.elements(b).all(|b| self.are_equal(a, 0, b, b_depth - 1)),
            (_, 0) => self.are_equal(b, 0, a, a_depth),
            _ => {
                let mut pairs = heap.elements(a).zip(heap.elements(b));
                a.length() == b.length()
                    && pairs.all(|(a, b)| self.are_equal(a, a_depth - 1, b, b_depth - 1))
            }
        }
    }
}
