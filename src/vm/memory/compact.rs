//! Collects the old space: marks what is reachable, then slides it down.
//!
//! Every word of a live object has a mark, so an object's new place is the number of marks before
//! it. That needs no second space and no forwarding word.

use super::bulk::plain_words;
use super::{Heap, Roots, WORD};
use crate::vm::Value;
use crate::vm::object::Header;
use crate::vm::value::PAIR_TAG;

struct Marks {
    base: *mut Value,
    bits: Vec<u64>,
    /// For each word of `bits`, the number of marks before it.
    before: Vec<usize>,
    /// Objects up to this address are all live, and stay where they are.
    settled: usize,
}

impl Heap {
    /// The nursery has to be empty.
    pub(super) fn compact(&mut self, roots: Roots) {
        let words = (self.old_top - self.old_start) / WORD;
        let mut marks = Marks {
            base: self.old_start as *mut Value,
            bits: vec![0; words / 64 + 1],
            before: vec![],
            settled: 0,
        };
        let mut pending = Vec::new();
        roots(&mut |values| values.iter().for_each(|&value| marks.trace(value, &mut pending)));
        // Sliding costs as much as marking, and a heap that is growing has little to gain by it.
        if marks.count() > words - words / 16 && !self.is_stressed && !self.is_full {
            return;
        }
        roots(&mut |values| values.iter_mut().for_each(|value| *value = marks.forward(*value)));

        let survivor = |object| marks.is_marked(marks.index(object)).then(|| marks.forward(object));
        let identities = self.identities[1].drain();
        self.identities[1] =
            identities.filter_map(|(object, number)| Some((survivor(object)?, number))).collect();
        self.owners[1].retain_mut(|(owner, number)| {
            let moved = survivor(*owner).map(|moved| *owner = moved);
            self.orphans.extend(moved.is_none().then_some(*number));
            moved.is_some()
        });
        self.old_top = marks.slide(words) as usize;
    }
}

impl Marks {
    #[inline(always)]
    fn index(&self, object: Value) -> usize {
        (object.address() - self.base as usize) / WORD
    }

    #[inline(always)]
    fn is_marked(&self, index: usize) -> bool {
        self.bits[index / 64] >> (index % 64) & 1 == 1
    }

    #[inline(always)]
    fn mark(&mut self, mut index: usize, mut words: usize) {
        while words > 0 {
            let here = words.min(64 - index % 64);
            self.bits[index / 64] |= u64::MAX >> (64 - here) << (index % 64);
            (index, words) = (index + here, words - here);
        }
    }

    /// `pending` holds the slots that are still to be looked at.
    fn trace(&mut self, mut value: Value, pending: &mut Vec<&'static [Value]>) {
        loop {
            // A pair is two words with no header, and most objects are pairs.
            while value.has_tag(PAIR_TAG) && !self.is_marked(self.index(value)) {
                // SAFETY: values are valid, and nothing writes to the heap during marking.
                let pair = unsafe { &*(value.address() as *const [Value; 2]) };
                let index = self.index(value);
                self.bits[index / 64] |= 3 << (index % 64);
                self.bits[(index + 1) / 64] |= 1 << ((index + 1) % 64);
                if pair[0].is_pointer() && pair[1].is_pointer() && pair[0] != pair[1] {
                    pending.push(&pair[1..]);
                }
                value = if pair[0].is_pointer() { pair[0] } else { pair[1] };
            }
            if value.is_pointer() && !self.is_marked(self.index(value)) {
                let address = value.address() as *const Value;
                // SAFETY: as above; this is no pair, so it has a header.
                let header = Header(unsafe { (*address).0 });
                self.mark(self.index(value), header.words());
                if header.is_traced() {
                    // SAFETY: the header gives the number of slots.
                    pending.push(unsafe {
                        let plain = plain_words(header, address).unwrap_or(1);
                        std::slice::from_raw_parts(address.add(plain), header.words() - plain)
                    });
                }
            }
            value = loop {
                let Some(slots) = pending.pop() else { return };
                if let Some(position) = slots.iter().position(|slot| slot.is_pointer()) {
                    pending.extend(slots.get(position + 1..).filter(|rest| !rest.is_empty()));
                    break slots[position];
                }
            };
        }
    }

    /// Returns the number of live words.
    fn count(&mut self) -> usize {
        let running = |total: &mut usize, bits: &u64| {
            Some(std::mem::replace(total, *total + bits.count_ones() as usize))
        };
        self.before = self.bits.iter().scan(0, running).collect();
        let full = self.bits.iter().take_while(|&&bits| bits == u64::MAX).count();
        self.settled = self.base as usize + full * 64 * WORD;
        self.before.last().copied().unwrap_or(0)
    }

    #[inline(always)]
    fn forward(&self, value: Value) -> Value {
        if (value.0 as usize) < self.settled || !value.is_pointer() {
            return value;
        }
        let index = self.index(value);
        let below = self.bits[index / 64] & !(u64::MAX << (index % 64));
        let place = self.before[index / 64] + below.count_ones() as usize;
        Value((self.base as usize + place * WORD) as u64 | value.0 & 7)
    }

    /// Moves each marked word to its place, and returns the end of them.
    fn slide(&self, words: usize) -> *mut Value {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("popcnt") {
            #[target_feature(enable = "popcnt")]
            fn counting_in_hardware(marks: &Marks, words: usize) -> *mut Value {
                marks.slide_words(words)
            }
            // SAFETY: the processor has the instruction.
            return unsafe { counting_in_hardware(self, words) };
        }
        self.slide_words(words)
    }

    #[inline(always)]
    fn slide_words(&self, words: usize) -> *mut Value {
        let (mut index, mut to) = (0, self.base);
        while index < words {
            let ahead = self.bits[index / 64] >> (index % 64);
            let (run, gap) = (ahead.trailing_ones() as usize, ahead.trailing_zeros() as usize);
            let end = index + run;
            index += gap.min(64 - index % 64);
            while index < end {
                // SAFETY: a marked word is a value or a header, apart from the raw contents that
                // are moved whole here, and `to` never passes the word being read.
                unsafe {
                    let from = self.base.add(index);
                    let length = match Header::of_word(*from).and_then(|it| plain_words(it, from)) {
                        Some(words) => {
                            std::ptr::copy(from, to, words);
                            words
                        }
                        None => {
                            *to = self.forward(*from);
                            1
                        }
                    };
                    (index, to) = (index + length, to.add(length));
                }
            }
        }
        to
    }
}
