//! The stack of frames, and the continuations that are cut from it.
//!
//! Capturing moves the whole stack into a segment on the heap, so the next capture copies only
//! what has been pushed since. Returning past the bottom brings a few frames back.

use super::word::Word;
use super::{Machine, Pause};
use crate::vm::code::{FIRST_ARGUMENT, NEAR_REGISTERS, Op};
use crate::vm::memory::Region;
use crate::vm::{Fault, Kind, Outcome, Trouble, Value};

/// How far the limit runs ahead of the frames, in words.
const STRIDE: usize = 1024;
/// An underflow stops bringing frames back once it has this many words.
const REFILL_WORDS: usize = 16;
/// Below the bottom frame lies one that takes its result, and then runs `Underflow`.
const FLOOR_WORDS: usize = 3;
static FLOOR: [Word; 2] = [
    Word {
        op: 0,
        a: FIRST_ARGUMENT as u8,
        bc: [0; 2],
        x: (FLOOR_WORDS * size_of::<Value>()) as i32,
    },
    Word { op: Op::Underflow as u8, a: 0, bc: [0; 2], x: 0 },
];

/// The return address of the bottom frame.
#[cfg(native_code)]
pub(super) fn floor() -> *const Word {
    FLOOR.as_ptr()
}

/// Up to `limit` and `slack` more, every slot holds a valid value; beyond that, zero.
pub(super) struct Stack {
    /// No frame starts above this.
    pub limit: *mut Value,
    /// The size of the largest frame.
    slack: usize,
    /// The continuation below the bottom: a segment, the end of its frames, and a return address.
    rest: [Value; 3],
    region: Region,
}

impl Stack {
    pub fn new(bytes: usize) -> Outcome<Stack> {
        let region = Region::reserve(bytes.max(1 << 16), |bytes| bytes)?.0;
        let limit = (region.start() as *mut Value).wrapping_add(STRIDE);
        Ok(Stack { limit, slack: NEAR_REGISTERS, rest: [Value::NIL; 3], region })
    }

    pub fn bottom(&self) -> *mut Value {
        self.floor().wrapping_add(FLOOR_WORDS)
    }

    /// Makes room for `words` words from `frame` on.
    #[inline]
    pub fn reach(&mut self, frame: *mut Value, words: usize) -> Outcome<()> {
        let wanted = frame.wrapping_add(words);
        if wanted > self.limit {
            self.resize(wanted.wrapping_add(STRIDE), self.slack)?;
        }
        Ok(())
    }

    pub fn admit_frame(&mut self, words: usize) -> Outcome<()> {
        self.resize(self.limit, self.slack.max(words))
    }

    fn resize(&mut self, limit: *mut Value, slack: usize) -> Outcome<()> {
        if limit.wrapping_add(slack) as usize > self.region.end() {
            let size = (self.region.end() - self.region.start()) >> 20;
            return Err(Trouble::Exhausted(format!(
                "stack overflow: the stack is limited to {size} MiB"
            ))
            .into());
        }
        (self.limit, self.slack) = (limit, slack);
        Ok(())
    }

    fn floor(&self) -> *mut Value {
        self.region.start() as *mut Value
    }

    /// The slots from the floor up to `end`.
    ///
    /// # Safety
    ///
    /// `end` is within the limit and its slack, and the stack is not otherwise used meanwhile.
    unsafe fn below(&self, end: *mut Value) -> &'static mut [Value] {
        // SAFETY: that much of the region is mapped.
        unsafe {
            std::slice::from_raw_parts_mut(self.floor(), end.offset_from_unsigned(self.floor()))
        }
    }

    /// Clears the registers that the callers of `frame` have no more use for.
    ///
    /// # Safety
    ///
    /// `frame` is a frame of this stack, and has its return address.
    unsafe fn drop_dead(&mut self, frame: *mut Value) {
        // SAFETY: a frame starts within the limit.
        let slots = unsafe { self.below(frame.wrapping_add(1)) };
        let mut start = slots.len() - 1;
        while start > FLOOR_WORDS {
            // SAFETY: each resume word leads to the start of the frame below.
            let (resume, end) = (unsafe { resume_word(slots[start]) }, start);
            start -= resume.base();
            let (registers, mut dead) = (&mut slots[start + FIRST_ARGUMENT..end], resume.dead());
            while let Some(register) =
                registers.get_mut(dead.trailing_zeros() as usize).filter(|_| dead != 0)
            {
                (*register, dead) = (Value::ZERO, dead & (dead - 1));
            }
        }
    }
}

/// # Safety
///
/// The value is register 0 of a frame, or the return address of a continuation.
unsafe fn resume_word(return_address: Value) -> &'static Word {
    // SAFETY: register 0 of a frame points at a resume word, since no instruction can write it,
    // and no primitive can reach into a segment.
    unsafe { &*(return_address.0 as *const Word) }
}

/// The fields of the continuation below a segment, and the frames of it that end at `end`.
fn open_segment([segment, end, _]: [Value; 3]) -> Option<([Value; 3], crate::vm::object::Slots)> {
    let (below, frames) = segment.slots(Kind::Segment)?.split_first_chunk::<3>()?;
    Some((below.each_ref().map(|it| it.get()), &frames[..end.as_fixnum()? as usize]))
}

impl Machine {
    /// Empties the stack and puts a continuation below it.
    pub(super) fn abandon_stack(&mut self, rest: [Value; 3]) {
        if !self.runtime.open_upvalues.is_empty() {
            self.runtime.close_upvalues(0..usize::MAX);
        }
        self.stack.rest = rest;
        self.move_to(std::ptr::null(), self.stack.bottom());
        // SAFETY: the bottom frame is always within the limit.
        unsafe { self.cursor().set(0u8, Value(FLOOR.as_ptr() as u64)) };
    }

    /// The continuation of `frame`. Afterwards the stack is empty.
    ///
    /// # Safety
    ///
    /// `frame` is the newest frame, and has its return address.
    pub(super) unsafe fn capture(&mut self, frame: *mut Value) -> Outcome {
        let mut rest = self.stack.rest;
        // SAFETY: the caller's promise is the same, and the slots are copied before any changes.
        let slots = unsafe {
            self.stack.drop_dead(frame);
            self.stack.below(frame.wrapping_add(1))
        };
        if let [frames @ .., return_address] = &slots[FLOOR_WORDS..]
            && !frames.is_empty()
        {
            let slots = rest.iter().chain(frames).copied();
            let segment =
                self.runtime.object_from(Kind::Segment, rest.len() + frames.len(), slots)?;
            rest = [segment, frames.len().into(), *return_address];
        }
        self.abandon_stack(rest);
        self.runtime.object(Kind::Continuation, &rest)
    }

    pub(super) fn throw(&mut self, continuation: Value, value: Value) -> Outcome<()> {
        let Some([segment, end, return_address]) = continuation.slots(Kind::Continuation) else {
            return Err(Fault::expected("a continuation", continuation));
        };
        self.stack.rest = [segment.get(), end.get(), return_address.get()];
        self.underflow(value)
    }

    /// Returns a value to the continuation below the stack.
    pub(super) fn underflow(&mut self, value: Value) -> Outcome<()> {
        let [segment, _, return_address] = self.stack.rest;
        let Some((below, frames)) = open_segment(self.stack.rest) else {
            self.pause = Some(Pause::Finished(value));
            return Ok(());
        };
        let (mut start, mut onward) = (frames.len(), return_address);
        while start > 0 && frames.len() - start < REFILL_WORDS {
            // SAFETY: each resume word leads to the start of the frame below.
            start -= unsafe { resume_word(onward) }.base();
            onward = frames[start].get();
        }
        let length = frames.len() - start;
        self.abandon_stack(if start == 0 { below } else { [segment, start.into(), onward] });
        self.stack.reach(self.fp, length)?;
        let mut at = self.cursor();
        // SAFETY: `reach` has made room for these frames, and the next one gets its return address.
        unsafe {
            (1..length).for_each(|index| at.set(index, frames[start + index].get()));
            at.set(length, return_address);
            self.return_from(self.fp.wrapping_add(length), value);
        }
        Ok(())
    }

    /// The return addresses of the current frame and all below it, on the heap too.
    pub(super) fn return_addresses(&self) -> impl Iterator<Item = *const Word> {
        // SAFETY: the frame is within the limit, and the iterator borrows the machine.
        let slots: &[Value] = unsafe { self.stack.below(self.fp.wrapping_add(1)) };
        let caller = |&start: &usize| {
            // SAFETY: each resume word leads to the start of the frame below.
            (start > FLOOR_WORDS).then(|| start - unsafe { resume_word(slots[start]) }.base())
        };
        let starts = std::iter::successors(Some(slots.len() - 1), caller);
        let on_stack = starts.filter(|&start| start > FLOOR_WORDS).map(|start| slots[start]);
        let on_heap = std::iter::successors(Some(self.stack.rest), |&rest| {
            let (below, frames) = open_segment(rest)?;
            // SAFETY: a continuation that has a segment has a return address.
            let start = frames.len() - unsafe { resume_word(rest[2]) }.base();
            Some(if start == 0 { below } else { [rest[0], start.into(), frames[start].get()] })
        });
        let on_heap = on_heap.filter(|rest| rest[0] != Value::NIL).map(|rest| rest[2]);
        on_stack.chain(on_heap).map(|address| address.0 as *const Word)
    }

    /// Frees all that earlier runs have left behind.
    pub(super) fn make_room(&mut self) {
        self.abandon_stack([Value::NIL; 3]);
        // SAFETY: the bottom frame is always within the limit, and nothing returns from this one.
        unsafe { self.stack.below(self.fp.wrapping_add(FLOOR_WORDS)) }.fill(Value::ZERO);
        self.runtime.request_compaction();
        // A heap that is still full is no error yet: the next run may be what empties it.
        _ = self.collect_garbage();
    }

    pub(super) fn collect_garbage(&mut self) -> Outcome<()> {
        let frame = self.linked.at(self.pc).map_or(FLOOR_WORDS, |(procedure, _)| procedure.frame);
        let Machine { stack, cells, runtime, fp, .. } = self;
        let top = fp.wrapping_add(frame);
        // SAFETY: `fp` is a frame, and no instruction runs during a collection.
        let touched = unsafe {
            stack.drop_dead(*fp);
            stack.below(stack.limit.wrapping_add(stack.slack))
        };
        let (in_use, stale) =
            touched.split_at_mut((top as usize - stack.floor() as usize) / size_of::<Value>());
        stale.fill(Value::ZERO);
        stack.limit = stack.limit.min(top.wrapping_add(STRIDE));
        runtime.heap.collect(size_of_val(in_use), &mut |visit| {
            [
                &mut *in_use,
                cells,
                &mut stack.rest,
                &mut runtime.registers,
                &mut runtime.standard_ports,
                &mut runtime.open_upvalues,
            ]
            .into_iter()
            .for_each(visit);
        })
    }
}
