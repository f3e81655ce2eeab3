//! Lets the collectors pass over raw contents, and long runs of numbers, without a look at each word.

use crate::vm::Value;
use crate::vm::object::Header;

const CHUNK: usize = 64;

/// For an object that is raw or long: how many words, from its header on, are sure to be no pointers.
///
/// # Safety
///
/// `address` is that of a whole object with this header.
#[inline(always)]
pub(super) unsafe fn plain_words(header: Header, address: *const Value) -> Option<usize> {
    if !header.is_traced() {
        return Some(header.words());
    }
    // SAFETY: the header gives the number of slots.
    let slots = || unsafe { std::slice::from_raw_parts(address.add(1), header.length()) };
    (header.length() >= CHUNK).then(|| 1 + leading_numbers(slots()))
}

/// Counts whole chunks only. The word of an unboxed number is even, and no other is.
#[inline(never)]
fn leading_numbers(slots: &[Value]) -> usize {
    let are_numbers = |chunk: &&[Value; CHUNK]| chunk.iter().fold(0, |all, it| all | it.0) & 1 == 0;
    slots.as_chunks().0.iter().take_while(are_numbers).count() * CHUNK
}
