//! Executes an instruction whose quick path did not apply, and deals with what comes of it.
//!
//! # Safety
//!
//! The unsafe methods need the machine to be at an instruction, of the op that they are given.

#![allow(unsafe_op_in_unsafe_fn, reason = "each op reads only the operands that it has")]

use smallvec::SmallVec;

use super::{Machine, Pause, fusion};
use crate::vm::code::{FIRST_ARGUMENT, Meaning, Op, Role};
use crate::vm::primitive::{self, Primitive};
use crate::vm::{Fault, Kind, Outcome, Register, Value};

pub(super) fn meanings() -> Vec<Option<&'static Primitive>> {
    let primitive = |op: &Op| match op.meaning() {
        Meaning::Computes(name) | Meaning::Branches(name, _) => primitive::find(name.into()),
        Meaning::Own => None,
    };
    Op::ALL.iter().map(primitive).collect()
}

impl Machine {
    /// Gives `UNDEFINED` if there is more to do than to store the value.
    #[inline(never)]
    pub(super) fn try_primitive(&mut self, number: usize, count: usize) -> Value {
        match self.primitives[number].call(&mut self.runtime, &self.few[..count]) {
            Ok(value) if value != Value::UNDEFINED && !self.runtime.is_collection_due() => {
                return value;
            }
            outcome => self.outcome = Some(outcome),
        }
        Value::UNDEFINED
    }

    /// Returns whether the machine can go on.
    #[inline(never)]
    pub(super) unsafe fn step_slowly(&mut self) -> bool {
        let outcome = self.perform();
        if outcome.is_err() || self.runtime.is_collection_due() {
            self.settle(outcome);
        }
        self.pause.is_none()
    }

    /// Hands an error to the program's handler, and collects garbage if it is time.
    pub(super) fn settle(&mut self, outcome: Outcome<()>) {
        let handled = outcome.or_else(|fault| self.raise(fault));
        let is_due = self.runtime.is_collection_due() && self.pause.is_none();
        if let Err(fault) =
            handled.and_then(|()| if is_due { self.collect_garbage() } else { Ok(()) })
        {
            self.pause = Some(Pause::Failed(fault));
        }
    }

    /// `raise` never returns, so it can take the place of the procedure that failed.
    fn raise(&mut self, fault: Fault) -> Outcome<()> {
        let places = if self.runtime.has_handler() { self.places_for_handler() } else { vec![] };
        let error = self.runtime.catch(fault, &places)?;
        self.runtime.close_upvalues(self.fp as usize..usize::MAX);
        // SAFETY: the frame has its return address, and the stack's slack takes the argument.
        unsafe {
            self.cursor().set(FIRST_ARGUMENT, error);
            self.apply(self.fp, self.runtime[Register::Raise], 1)
        }
    }

    unsafe fn perform(&mut self) -> Outcome<()> {
        let mut at = self.cursor();
        let op = fusion::first_op(at.word().op);
        match op {
            Op::Global | Op::SetGlobal => return self.global(at.x()).map(drop),
            Op::Call | Op::TailCall => return self.call(op, at.a()),
            Op::TailFar => return self.call(op, at.get(at.x())),
            Op::CallDirect | Op::TailDirect => {
                let callee = self.closure_of(at.target())?;
                return self.call(op, callee);
            }
            Op::Underflow => return self.underflow(at.get(FIRST_ARGUMENT)),
            Op::Closure => {
                let slots = [Value(at.target() as u64)].into_iter().chain(at.many());
                let closure =
                    self.runtime.object_from(Kind::Closure, 1 + at.word().count(), slots)?;
                at.give_after_many(closure)
            }
            Op::Patch => {
                let slot = at.a().slots(Kind::Closure).and_then(|slots| slots.get(at.x() + 1));
                self.runtime.store(
                    slot.ok_or_else(|| Fault::expected("a closure with that slot", at.a()))?,
                    at.b(),
                );
                at.next()
            }
            Op::Open => at.give(self.runtime.open_upvalue(at.fp.wrapping_add(at.x()))?),
            Op::Close | Op::CloseAll => {
                let cell = at.fp.wrapping_add(at.x()) as usize;
                self.runtime
                    .close_upvalues(cell..if op == Op::Close { cell + 1 } else { usize::MAX });
                at.next()
            }
            Op::Prim1 | Op::Prim2 => {
                at.give(self.outcome.take().unwrap_or(Ok(Value::UNSPECIFIED))?)
            }
            Op::Prim if let Some(outcome) = self.outcome.take() => at.give_after_many(outcome?),
            _ => return self.fall_back(op),
        };
        self.pc = at.pc;
        Ok(())
    }

    /// Calls the primitive that an op names or stands for.
    unsafe fn fall_back(&mut self, op: Op) -> Outcome<()> {
        let mut at = self.cursor();
        let word = at.word();
        let mut registers = [word.a, word.bc[0], word.bc[1]].into_iter();
        let (mut arguments, mut out, mut length, mut offset) =
            (SmallVec::<[Value; 8]>::new(), None, 1, 1);
        for role in op.roles() {
            match role {
                Role::Out => out = registers.next(),
                Role::In => arguments.extend(registers.next().map(|register| at.get(register))),
                Role::Small | Role::Int => arguments.push(word.small()),
                Role::Many => {
                    arguments.extend(at.many());
                    length += word.count().div_ceil(2) as isize;
                }
                Role::Target => offset = word.x as isize,
                Role::Near => offset = word.near(),
                _ => {}
            }
        }
        let primitive = self.meanings[op as usize].unwrap_or_else(|| self.primitives[at.x()]);
        let value = primitive.call(&mut self.runtime, &arguments)?;
        out.into_iter().for_each(|register| at.set(register, value));
        let is_taken =
            matches!(op.meaning(), Meaning::Branches(_, truth) if truth == value.is_true());
        self.pc = at.pc.wrapping_offset(if is_taken { offset } else { length });
        Ok(())
    }
}
