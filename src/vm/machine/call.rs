//! Calls in full: rest arguments, primitives as values, `apply`, and errors.
//!
//! # Safety
//!
//! A `frame` has to lie within the stack's limit, and to have its return address.

#![allow(unsafe_op_in_unsafe_fn, reason = "the methods pass one promise on to each other")]

use super::cursor::Cursor;
use super::word::{Entry, Word};
use super::{Machine, Pause};
use crate::vm::code::{FIRST_ARGUMENT, Op};
use crate::vm::{Fault, Kind, Outcome, Pair, Value};

impl Machine {
    /// The machine has to be at a call with this op.
    pub(super) unsafe fn call(&mut self, op: Op, callee: Value) -> Outcome<()> {
        let mut at = self.cursor();
        if op.falls_through() {
            at.push_frame();
        }
        self.stack.reach(at.fp, 0)?;
        self.apply(at.fp, callee, at.word().count())
    }

    /// Enters `callee` in `frame`, which has its return address and `count` arguments.
    pub(super) unsafe fn apply(
        &mut self,
        mut frame: *mut Value,
        mut callee: Value,
        mut count: usize,
    ) -> Outcome<()> {
        loop {
            let Some([code, captured @ ..]) = callee.slots(Kind::Closure) else {
                return Err(Fault::error("cannot call what is not a procedure:", &[callee]));
            };
            let code = code.get().0 as *const Word;
            let mut at = Cursor { pc: code.wrapping_sub(1), fp: frame, vm: self };
            let (entry, required) = (Entry::ALL[usize::from(at.word().op)], at.word().count());
            let has_rest = matches!(entry, Entry::Variadic | Entry::Primitive | Entry::Apply);
            if count < required || count > required && !has_rest {
                let fault =
                    Fault::arity(required, if has_rest { usize::MAX } else { required }, count);
                return Err(fault.within(self.linked.name_at(code)));
            }
            // SAFETY: the caller wrote these slots, within the stack.
            let arguments = unsafe { std::slice::from_raw_parts(frame.add(FIRST_ARGUMENT), count) };
            (callee, count) = match (entry, arguments) {
                (Entry::Primitive, _) => {
                    let number = captured.first().and_then(|it| it.get().as_fixnum());
                    let primitive = number.and_then(|number| self.primitives.get(number as usize));
                    let primitive =
                        primitive.ok_or_else(|| Fault::expected("a primitive", callee))?;
                    let value = primitive.call(&mut self.runtime, arguments)?;
                    self.return_from(frame, value);
                    return Ok(());
                }
                (Entry::Apply, &[procedure, ref leading @ .., list]) => {
                    let length = list
                        .list_length()
                        .ok_or_else(|| Fault::expected("a list", list).within("apply"))?;
                    let leading = smallvec::SmallVec::<[Value; 4]>::from_slice(leading);
                    let all = leading.iter().copied().chain(list.pairs().map(Pair::car));
                    (procedure, self.spread(frame, leading.len() + length, all)?)
                }
                (Entry::ApplyValues, &[procedure, values]) => match values.slots(Kind::Values) {
                    Some(all) => {
                        (procedure, self.spread(frame, all.len(), all.iter().map(|it| it.get()))?)
                    }
                    None => (procedure, self.spread(frame, 1, [values].into_iter())?),
                },
                (Entry::Capture, &[receiver]) => {
                    let continuation = self.capture(frame)?;
                    frame = self.fp;
                    (receiver, self.spread(frame, 1, [continuation].into_iter())?)
                }
                (Entry::Required, &[procedure]) => {
                    self.return_from(frame, required_by(procedure).unwrap_or(0).into());
                    return Ok(());
                }
                (Entry::Throw, &[continuation, value]) => return self.throw(continuation, value),
                (Entry::Compile, &[expression, environment]) => {
                    self.move_to(std::ptr::null(), frame);
                    self.pause = Some(Pause::Compile(expression, environment));
                    return Ok(());
                }
                _ => {
                    if has_rest {
                        let rest = self.runtime.list(&arguments[required..])?;
                        at.set(FIRST_ARGUMENT + required, rest);
                    }
                    at.enter(callee, code);
                    self.move_to(code, frame);
                    return Ok(());
                }
            };
        }
    }

    pub(super) unsafe fn return_from(&mut self, frame: *mut Value, value: Value) {
        let mut at = Cursor { fp: frame, ..self.cursor() };
        at.return_(value);
        self.move_to(at.pc, at.fp);
    }

    /// Makes `count` values the arguments in a frame.
    unsafe fn spread(
        &mut self,
        frame: *mut Value,
        count: usize,
        values: impl Iterator<Item = Value>,
    ) -> Outcome<usize> {
        self.stack.reach(frame, FIRST_ARGUMENT + count)?;
        let mut at = Cursor { fp: frame, ..self.cursor() };
        values
            .take(count)
            .enumerate()
            .for_each(|(index, value)| at.set(FIRST_ARGUMENT + index, value));
        Ok(count)
    }
}

fn required_by(procedure: Value) -> Option<usize> {
    let code = procedure.slots(Kind::Closure)?.first()?.get().0 as *const Word;
    // SAFETY: a closure points at linked code, and an entry word precedes that.
    Some(unsafe { (*code.sub(1)).count() })
}
