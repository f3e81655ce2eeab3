//! Empties the nursery by copying what is reachable to the end of the old space, after Cheney.

use super::bulk::plain_words;
use super::{Heap, Roots, WORD};
use crate::vm::Value;
use crate::vm::object::Header;
use crate::vm::value::PAIR_TAG;

/// The fields of the heap that the inner loop needs, where they can stay in registers.
struct Copier {
    start: usize,
    size: usize,
    free: *mut Value,
}

impl Heap {
    pub(super) fn scavenge(&mut self, roots: Roots) {
        assert!(self.top - self.start <= self.room(), "the old space can take the whole nursery");
        let size = self.old_start - self.start;
        let mut copier = Copier { start: self.start, size, free: self.old_top as *mut Value };
        roots(&mut |values| values.iter_mut().for_each(|value| *value = copier.forward(*value)));
        for slot in self.remembered.drain(..).map(|address| address as *mut Value) {
            // SAFETY: a remembered slot is in an old object, and those move only in a compaction,
            // when nothing is remembered.
            unsafe { *slot = copier.forward(*slot) };
        }
        self.old_top = copier.scan(self.old_scanned as *mut Value) as usize;

        // SAFETY: the two tables below have only young objects, and the copying is over.
        let survivor = |object| unsafe { survivor(object) };
        let [young, old] = &mut self.identities;
        old.extend(young.drain().filter_map(|(object, number)| Some((survivor(object)?, number))));
        let [young, old] = &mut self.owners;
        for (owner, number) in young.drain(..) {
            match survivor(owner) {
                Some(moved) => old.push((moved, number)),
                None => self.orphans.push(number),
            }
        }
    }
}

/// Where a young object has gone. Its first word says so, or it has died.
///
/// # Safety
///
/// `object` is in the nursery, which has been scavenged and not yet used again.
unsafe fn survivor(object: Value) -> Option<Value> {
    // SAFETY: the old space follows the nursery, so a word more can be read after any object.
    let [first, second] = unsafe { *(object.address() as *const [Value; 2]) };
    match object.has_tag(PAIR_TAG) {
        true => (first == Value::MOVED).then_some(second),
        false => first.is_pointer().then_some(first),
    }
}

impl Copier {
    /// Forwards each slot from `next` on, those of the copies included. Returns where they end.
    fn scan(mut self, mut next: *mut Value) -> *mut Value {
        while next < self.free {
            // SAFETY: the old space is a run of whole objects, so a word there is a value or a
            // header, apart from the raw contents that are skipped here.
            unsafe {
                match Header::of_word(*next).and_then(|header| plain_words(header, next)) {
                    Some(words) => next = next.add(words),
                    None => {
                        *next = self.forward(*next);
                        next = next.add(1);
                    }
                }
            }
        }
        next
    }

    #[inline(always)]
    fn forward(&mut self, value: Value) -> Value {
        if (value.0 as usize).wrapping_sub(self.start) >= self.size || !value.is_pointer() {
            return value;
        }
        let (from, to) = (value.address() as *mut Value, self.free);
        let moved = Value(to as u64 | value.0 & 7);
        // SAFETY: values are valid, so `from` is a whole young object or what is left of a moved
        // one. `scavenge` saw that the old space has room for all of them.
        unsafe {
            let first = *from;
            if value.has_tag(PAIR_TAG) {
                if first == Value::MOVED {
                    return *from.add(1);
                }
                to.cast::<[Value; 2]>().write([first, *from.add(1)]);
                from.cast::<[Value; 2]>().write([Value::MOVED, moved]);
                self.free = to.add(2);
            } else {
                let Some(header) = Header::of_word(first) else { return first };
                std::ptr::copy_nonoverlapping(from, to, header.words());
                *from = moved;
                self.free = to.byte_add(header.words() * WORD);
            }
        }
        moved
    }
}
