//! The state that stays in processor registers, and unchecked access to an instruction's operands.
//!
//! # Safety
//!
//! The callers of the unsafe methods here promise that:
//! - `vm` is the running machine, and nothing else uses it meanwhile;
//! - `fp` is a frame within the stack's limit, and a register given by number lies in that frame;
//! - for a method that reads an operand, `pc` is a linked instruction of the frame's procedure,
//!   whose op has that operand;
//! - code that is passed in is the start of a linked procedure, and a closure passed with it is one
//!   of that procedure.

#![allow(unsafe_op_in_unsafe_fn, reason = "the methods pass one promise on to each other")]

use super::Machine;
use super::word::Word;
use crate::vm::Value;
use crate::vm::object::{Header, Kind};
use crate::vm::value::{CLOSURE_TAG, OBJECT_TAG, PAIR_TAG};

#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub pc: *const Word,
    pub fp: *mut Value,
    pub vm: *mut Machine,
}

/// How an instruction ended. One that needs the slow path gives `None`, having changed nothing.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Flow {
    Next,
    Jumped,
}

impl Cursor {
    #[inline(always)]
    pub unsafe fn vm(&mut self) -> &mut Machine {
        // SAFETY: the machine made this cursor, and is not used while the cursor is.
        unsafe { &mut *self.vm }
    }

    #[inline(always)]
    pub unsafe fn word(&self) -> &'static Word {
        // SAFETY: verified code cannot jump or run out of its procedure, and is never unloaded.
        unsafe { &*self.pc }
    }

    #[inline(always)]
    pub unsafe fn get(&self, register: impl Into<usize>) -> Value {
        // SAFETY: verified registers lie in the frame, and the stack has room for any frame.
        unsafe { *self.fp.add(register.into()) }
    }

    #[inline(always)]
    pub unsafe fn set(&mut self, register: impl Into<usize>, value: Value) {
        // SAFETY: as for `get`.
        unsafe { *self.fp.add(register.into()) = value }
    }

    #[inline(always)]
    pub unsafe fn a(&self) -> Value {
        self.get(self.word().a)
    }

    #[inline(always)]
    pub unsafe fn b(&self) -> Value {
        self.get(self.word().bc[0])
    }

    #[inline(always)]
    pub unsafe fn c(&self) -> Value {
        self.get(self.word().bc[1])
    }

    #[inline(always)]
    pub unsafe fn small(&self) -> Value {
        self.word().small()
    }

    #[inline(always)]
    pub unsafe fn x(&self) -> usize {
        self.word().x as u32 as usize
    }

    /// The global or constant that `x` names.
    #[inline(always)]
    pub unsafe fn cell(&mut self) -> &mut Value {
        let index = self.x();
        // SAFETY: the linker made a cell for each verified global and constant.
        unsafe { self.vm().cells.get_unchecked_mut(index) }
    }

    #[inline(always)]
    pub unsafe fn env(&self) -> Value {
        // SAFETY: a procedure that captures is entered only through a closure of its verified
        // size, and no instruction can write register 1.
        unsafe { *((self.get(1u8).0 - CLOSURE_TAG) as *const Value).add(2 + self.x()) }
    }

    /// The values of a `Many` operand.
    #[inline(always)]
    pub unsafe fn many(self) -> impl ExactSizeIterator<Item = Value> + DoubleEndedIterator {
        // SAFETY: the linker put `count` registers after the instruction.
        let registers = unsafe {
            std::slice::from_raw_parts(self.pc.add(1).cast::<u32>(), self.word().count())
        };
        registers.iter().map(move |&register| self.get(register as usize))
    }

    #[inline(always)]
    pub unsafe fn copy(&mut self) -> Option<Flow> {
        self.next();
        // SAFETY: the linker put the two `Trailing` registers after the instruction.
        let [to, from] = unsafe { *self.pc.cast::<[u32; 2]>() };
        self.set(to as usize, self.get(from as usize));
        self.next()
    }

    /// The code that `x` points to.
    #[inline(always)]
    pub unsafe fn target(&self) -> *const Word {
        self.pc.wrapping_offset(self.word().x as isize)
    }

    #[inline(always)]
    pub fn next(&mut self) -> Option<Flow> {
        self.pc = self.pc.wrapping_add(1);
        Some(Flow::Next)
    }

    /// Writes the `Out` operand and moves on.
    #[inline(always)]
    pub unsafe fn give(&mut self, value: impl Into<Value>) -> Option<Flow> {
        self.set(self.word().a, value.into());
        self.next()
    }

    /// The same for an instruction with a `Many` operand.
    #[inline(always)]
    pub unsafe fn give_after_many(&mut self, value: Value) -> Option<Flow> {
        let words = self.word().count().div_ceil(2);
        self.set(self.word().a, value);
        self.pc = self.pc.wrapping_add(words);
        self.next()
    }

    #[inline(always)]
    pub unsafe fn branch(
        &mut self,
        is_taken: bool,
        offset: impl FnOnce(&Word) -> isize,
    ) -> Option<Flow> {
        if !is_taken {
            return self.next();
        }
        // This keeps the branch a branch: a conditional move would make dispatch wait for the test.
        #[cfg(chained_dispatch)]
        // SAFETY: it is no instruction at all.
        unsafe {
            std::arch::asm!("", options(nomem, nostack, preserves_flags))
        };
        self.pc = self.pc.wrapping_offset(offset(self.word()));
        Some(Flow::Jumped)
    }

    /// The code of a closure that takes exactly the instruction's `Count` of arguments.
    #[inline(always)]
    pub unsafe fn code_of(&self, callee: Value) -> Option<*const Word> {
        // SAFETY: the first slot of a closure is the address of linked code, and nothing writes it.
        let code = callee
            .is_procedure()
            .then(|| unsafe { *((callee.0 - CLOSURE_TAG) as *const *const Word).add(1) })?;
        self.accepted(code)
    }

    #[inline(always)]
    pub unsafe fn accepted(&self, code: *const Word) -> Option<*const Word> {
        // SAFETY: the linker put an entry word before each procedure.
        (unsafe { (*code.sub(1)).x } == self.word().count() as i32).then_some(code)
    }

    #[inline(always)]
    pub unsafe fn callee_frame(&self) -> *mut Value {
        // SAFETY: a resume word follows each call.
        self.fp.wrapping_byte_add(unsafe { (*self.pc.add(1)).x } as u32 as usize)
    }

    /// Gives the callee's frame its return address, which may overwrite the operator's register.
    #[inline(always)]
    pub unsafe fn push_frame(&mut self) {
        self.fp = self.callee_frame();
        self.set(0u8, Value(self.pc.wrapping_add(1) as u64));
    }

    #[inline(always)]
    pub unsafe fn call(&mut self, callee: Value, code: *const Word) -> Option<Flow> {
        if self.callee_frame() > self.vm().stack.limit {
            return None;
        }
        self.push_frame();
        self.enter(callee, code)
    }

    #[inline(always)]
    pub unsafe fn enter(&mut self, callee: Value, code: *const Word) -> Option<Flow> {
        self.set(1u8, callee);
        self.pc = code;
        Some(Flow::Jumped)
    }

    #[inline(always)]
    pub unsafe fn return_(&mut self, value: Value) -> Option<Flow> {
        // No instruction can write register 0, so it still points at the caller's resume word.
        self.pc = self.get(0u8).0 as *const Word;
        self.fp = self.fp.wrapping_byte_sub(self.x());
        self.give(value);
        Some(Flow::Jumped)
    }

    #[inline(always)]
    pub unsafe fn cons(&mut self, car: Value, cdr: Value) -> Option<Value> {
        let pair = self.vm().runtime.heap.bump(2)?;
        // SAFETY: these two words were just allocated.
        unsafe { pair.cast::<[Value; 2]>().write([car, cdr]) };
        Some(Value(pair as u64 + PAIR_TAG))
    }

    /// An object with `first`, then the values of `rest`.
    #[inline(always)]
    pub unsafe fn object<const N: usize>(
        &mut self,
        kind: Kind,
        first: [Value; N],
        rest: impl ExactSizeIterator<Item = Value>,
    ) -> Option<Value> {
        let length = N + rest.len();
        let object = self.vm().runtime.heap.bump(1 + length)?;
        // SAFETY: the header and `length` slots were just allocated.
        unsafe {
            *object = Value(Header::new(kind, length).0);
            object.add(1).cast::<[Value; N]>().write(first);
            // Volatile, or the compiler unrolls this for lengths that hardly occur.
            rest.enumerate()
                .for_each(|(index, value)| object.add(1 + N + index).write_volatile(value));
        }
        Some(Value(object as u64 + if kind == Kind::Closure { CLOSURE_TAG } else { OBJECT_TAG }))
    }

    /// Writes to a slot, unless the collector would have to be told.
    #[inline(always)]
    pub unsafe fn store(&mut self, slot: &std::cell::Cell<Value>, value: Value) -> Option<Flow> {
        self.vm().runtime.heap.try_store(slot, value)?;
        self.next()
    }
}
