//! Gets from one instruction to the next.
//!
//! Each op has a handler. In an optimised build a handler ends by calling the next one, which the
//! compiler turns into a jump, so the cursor never leaves the processor's registers. Elsewhere,
//! and with a table that holds only [`stop`], a handler returns after its one instruction.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::Relaxed};

use super::cursor::Cursor;
use super::word::Word;
use super::{Machine, fusion, quick};
use crate::vm::Value;
use crate::vm::code::Op;

/// Its arguments have to make a cursor at an instruction with the handler's opcode.
pub(super) type Handler = unsafe fn(*const Word, *mut Value, *mut Machine, &Table);

/// The handler of a run of ops, as long as none of them jumps.
macro_rules! handler {
    ($($op:ident)+) => {{
        #[allow(non_snake_case)]
        unsafe fn handle(pc: *const super::word::Word, fp: *mut crate::vm::Value, vm: *mut super::Machine, table: &super::dispatch::Table) {
            use super::cursor::{Cursor, Flow};
            let mut at = Cursor { pc, fp, vm };
            // SAFETY: the linker gives this opcode only where these ops follow one another, and
            // each leaves the cursor at an instruction.
            unsafe {
                $(match super::quick::$op(&mut at) {
                    Some(Flow::Next) => {}
                    Some(Flow::Jumped) => return table.proceed(at),
                    None => return super::dispatch::slow(at.pc, at.fp, vm, table),
                })+
                table.proceed(at)
            }
        }
        handle
    }};
}
pub(super) use handler;

/// Atomic, so that another thread can stop the machine at no cost while it does not.
#[repr(C)]
pub(super) struct Table {
    handlers: [AtomicPtr<()>; 256],
    is_interrupted: AtomicBool,
}

/// Stops a machine from another thread.
#[derive(Clone)]
pub(crate) struct Interrupter(pub(super) Arc<Table>);

impl Interrupter {
    pub fn interrupt(&self) {
        self.0.is_interrupted.store(true, std::sync::atomic::Ordering::SeqCst);
        self.0
            .handlers
            .iter()
            .for_each(|slot| slot.store(stop as *mut (), std::sync::atomic::Ordering::SeqCst));
    }
}

impl Table {
    pub fn stopping() -> Table {
        Table {
            handlers: [const { AtomicPtr::new(stop as *mut ()) }; 256],
            is_interrupted: false.into(),
        }
    }

    pub fn arm(&self) {
        self.is_interrupted.store(false, Relaxed);
        let handlers = Op::ALL
            .iter()
            .map(|&op| quick::handler(op))
            .chain(fusion::ALL.iter().map(|it| it.handler));
        self.handlers
            .iter()
            .zip(handlers)
            .for_each(|(slot, handler)| slot.store(handler as *mut (), Relaxed));
    }

    pub fn is_interrupted(&self) -> bool {
        self.is_interrupted.load(Relaxed)
    }

    /// Where native code finds the same.
    #[cfg(native_code)]
    pub fn interruption(&self) -> *const bool {
        self.is_interrupted.as_ptr()
    }

    /// Executes an instruction, and goes on with the handlers of `onward`.
    ///
    /// # Safety
    ///
    /// The cursor is at an instruction, as [`super::cursor`] describes.
    #[inline(always)]
    pub unsafe fn execute(&self, at: Cursor, onward: &Table) {
        // SAFETY: only handlers are stored in the table, each at its opcode.
        unsafe {
            let handler = self.handlers[usize::from(at.word().op)].load(Relaxed);
            std::mem::transmute::<*mut (), Handler>(handler)(at.pc, at.fp, at.vm, onward);
        }
    }

    /// # Safety
    ///
    /// As for `execute`.
    #[inline(always)]
    pub unsafe fn proceed(&self, at: Cursor) {
        // SAFETY: the caller's promise is the same.
        unsafe {
            if cfg!(chained_dispatch) {
                self.execute(at, self)
            } else {
                stop(at.pc, at.fp, at.vm, self)
            }
        }
    }
}

/// A [`Handler`] for any opcode.
unsafe fn stop(pc: *const Word, fp: *mut Value, vm: *mut Machine, _: &Table) {
    // SAFETY: a handler is given the running machine.
    unsafe { (*vm).move_to(pc, fp) };
}

/// A [`Handler`] for any opcode.
#[cold]
#[inline(never)]
pub(super) unsafe fn slow(pc: *const Word, fp: *mut Value, vm: *mut Machine, table: &Table) {
    // SAFETY: the machine is at an instruction before the step, and after it unless it pauses.
    unsafe {
        let machine = &mut *vm;
        machine.move_to(pc, fp);
        if machine.step_slowly() {
            table.proceed(Cursor { pc: machine.pc, fp: machine.fp, vm });
        }
    }
}
