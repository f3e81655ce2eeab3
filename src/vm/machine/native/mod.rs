//! Turns the procedures that run most into x86-64 code.
//!
//! Native code has only the quick paths. At anything else it stops, having changed nothing, and the
//! interpreter executes that one instruction. Frames, closures and return addresses are the same for
//! both, so the collector, `call/cc` and stack traces need not know.

mod control;
mod emitter;
mod floats;
mod numbers;
mod objects;
mod space;

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use rustc_hash::FxHashMap;

use self::emitter::Surroundings;
use self::space::Space;
use super::dispatch::Table;
use super::word::Word;
use super::{Machine, Pause, stack};
use crate::vm::Value;

/// The interpreter notes where it is once in so many steps.
const STEPS_PER_SAMPLE: usize = 31;
/// Compiling a procedure takes about as long as this many steps, and some more for each word.
const STEPS_PER_PROCEDURE: usize = 1_000;
const STEPS_PER_WORD: usize = 8;
/// Every register of such a frame is within the reach of an instruction.
const LARGEST_FRAME: usize = 1 << 20;

pub(super) struct Native {
    space: Space,
    /// The steps taken in each procedure so far, by its address.
    heat: FxHashMap<usize, usize>,
    steps_per_sample: usize,
    /// Each procedure is compiled when it first runs, to test this module.
    is_eager: bool,
    /// There is code outside the space, or the system refuses to run what is compiled.
    is_given_up: bool,
    /// That of a primitive, which cannot unwind through native code.
    panic: Option<Box<dyn Any + Send>>,
}

impl Native {
    pub fn new(is_eager: bool) -> Option<Native> {
        let steps_per_sample = if is_eager { 1 } else { STEPS_PER_SAMPLE };
        let (space, heat) = (Space::new()?, FxHashMap::default());
        Some(Native { space, heat, steps_per_sample, is_eager, is_given_up: false, panic: None })
    }

    /// Room for the words of a module, which stays for as long as this does.
    pub fn reserve(&mut self, words: usize) -> Option<*mut Word> {
        let room = self.space.reserve(words);
        self.is_given_up |= room.is_none();
        room
    }
}

impl Machine {
    pub(super) fn execute_natively(&mut self) -> Pause {
        let (table, stopping, mut steps) = (self.table.clone(), Table::stopping(), 0);
        loop {
            if let Some(pause) = self.pause.take().or_else(|| self.interruption()) {
                return pause;
            }
            let Some(native) = self.native.as_mut().filter(|it| !it.is_given_up) else {
                return self.interpret();
            };
            if let Some(entry) = native.space.entry(self.pc) {
                // SAFETY: the machine is at the instruction that this entry was made for.
                unsafe { self.enter_native(entry) };
            } else if steps == 0 {
                steps = native.steps_per_sample;
                self.sample();
                continue;
            } else {
                steps -= 1;
            }
            // SAFETY: a machine that has not paused is at an instruction. If that has called a
            // primitive already, only its slow path is left.
            unsafe {
                match self.outcome {
                    None => table.execute(self.cursor(), &stopping),
                    Some(_) => _ = self.step_slowly(),
                }
            }
        }
    }

    /// Returns at an instruction that native code does not execute.
    #[inline(always)]
    unsafe fn enter_native(&mut self, entry: *const u8) {
        let (pc, fp): (*const Word, *mut Value);
        let (cells, old_space) = (self.cells.as_mut_ptr(), self.runtime.heap.nursery().end);
        // SAFETY: the code was made from verified instructions, does what their quick paths do, and
        // keeps the registers that the calling convention says, apart from the frame's.
        unsafe {
            std::arch::asm!(
                "call rax",
                inout("rax") entry => pc,
                inout("r12") self.fp => fp,
                in("r13") &raw mut *self,
                in("r14") cells,
                in("r15") old_space,
                clobber_abi("sysv64"),
            );
        }
        self.move_to(pc, fp);
        if let Some(panic) = self.native.as_mut().and_then(|it| it.panic.take()) {
            resume_unwind(panic);
        }
    }

    #[cold]
    fn sample(&mut self) {
        let (Some(native), Some((procedure, range))) = (&mut self.native, self.linked.at(self.pc))
        else {
            return;
        };
        let heat = native.heat.entry(range.start).or_default();
        let worth = STEPS_PER_PROCEDURE + STEPS_PER_WORD * range.len() / size_of::<Word>();
        let (before, worth) = (*heat, if native.is_eager { 1 } else { worth });
        *heat += native.steps_per_sample;
        // One that could not be compiled is not tried again.
        if before >= worth || *heat < worth || procedure.frame > LARGEST_FRAME {
            return;
        }
        let surroundings = Surroundings {
            entries: Space::ENTRIES,
            floor: stack::floor(),
            interruption: self.table.interruption(),
            nursery_bytes: self.runtime.heap.nursery().len(),
            primitive,
        };
        let offsets = procedure.offsets();
        let start = range.start as *const Word;
        // SAFETY: the linker wrote these words, and they are never unloaded.
        let words = unsafe { std::slice::from_raw_parts(start, offsets[offsets.len() - 1]) };
        if let Some(compiled) = emitter::compile(procedure, words, &offsets, &surroundings) {
            native.is_given_up = native.space.install(start, &compiled).is_none();
        }
    }
}

/// [`Machine::try_primitive`], for native code.
unsafe extern "sysv64" fn primitive(vm: *mut Machine, number: usize, count: usize) -> Value {
    // SAFETY: native code passes the running machine, and holds no reference to it.
    let machine = unsafe { &mut *vm };
    catch_unwind(AssertUnwindSafe(|| machine.try_primitive(number, count))).unwrap_or_else(
        |panic| {
            machine.native.iter_mut().zip([panic]).for_each(|(it, panic)| it.panic = Some(panic));
            Value::UNDEFINED
        },
    )
}
