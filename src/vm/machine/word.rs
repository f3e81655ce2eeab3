//! Instructions as they lie in memory, eight bytes each.
//!
//! Near registers take the bytes `a`, `b` and `c` in turn. A count or a near target takes `b` and
//! `c` together, and any other operand takes `x`. The registers of a `Many` operand follow, two to
//! a word. A call is followed by a resume word, which its return address points at, and a
//! procedure is preceded by an entry word.

use crate::vm::Value;

#[derive(Clone, Copy, Default)]
#[repr(C, align(8))]
pub(super) struct Word {
    pub op: u8,
    pub a: u8,
    pub bc: [u8; 2],
    pub x: i32,
}

/// What calling a closure does.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Entry {
    Fixed,
    Variadic,
    /// The closure's one slot has the number of the primitive.
    Primitive,
    Apply,
    ApplyValues,
    Capture,
    Throw,
    Compile,
    /// The number of arguments that a procedure requires.
    Required,
}

impl Entry {
    pub const ALL: [Entry; 9] = [
        Entry::Fixed,
        Entry::Variadic,
        Entry::Primitive,
        Entry::Apply,
        Entry::ApplyValues,
        Entry::Capture,
        Entry::Throw,
        Entry::Compile,
        Entry::Required,
    ];
}

impl Word {
    /// A call whose count equals `x` may jump straight in.
    pub const fn entry(entry: Entry, required: usize) -> Word {
        let x = if matches!(entry, Entry::Fixed) { required as i32 } else { -1 };
        Word { op: entry as u8, a: 0, bc: (required as u16).to_ne_bytes(), x }
    }

    /// `x` has the size of the caller's frame in bytes.
    pub fn resume(result: usize, base: usize, dead: usize) -> Word {
        let [op, b, c, ..] = dead.to_le_bytes();
        Word { op, a: result as u8, bc: [b, c], x: (base * size_of::<Value>()) as i32 }
    }

    pub fn registers(first: u32, second: u32) -> Word {
        let [op, a, b, c] = first.to_ne_bytes();
        Word { op, a, bc: [b, c], x: second as i32 }
    }

    #[cfg(native_code)]
    pub fn as_registers(&self) -> [u32; 2] {
        [u32::from_ne_bytes([self.op, self.a, self.bc[0], self.bc[1]]), self.x as u32]
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        u16::from_ne_bytes(self.bc).into()
    }

    #[inline(always)]
    pub fn near(&self) -> isize {
        i16::from_ne_bytes(self.bc).into()
    }

    #[inline(always)]
    pub fn small(&self) -> Value {
        Value(i64::from(self.x) as u64)
    }

    pub fn base(&self) -> usize {
        self.x as usize / size_of::<Value>()
    }

    pub fn dead(&self) -> u32 {
        u32::from_le_bytes([self.op, self.bc[0], self.bc[1], 0])
    }
}
