//! Makes objects. Each constructor fills all that it allocates, which keeps values valid.

use super::Heap;
use crate::vm::object::{Element, Header, Kind, Text};
use crate::vm::value::{CLOSURE_TAG, OBJECT_TAG, PAIR_TAG};
use crate::vm::{Outcome, Value};

impl Heap {
    #[inline(always)]
    pub fn cons(&mut self, car: Value, cdr: Value) -> Outcome {
        let address = self.allocate(2)?;
        // SAFETY: these two words were just allocated.
        unsafe { (address as *mut [Value; 2]).write([car, cdr]) };
        Ok(Value(address as u64 + PAIR_TAG))
    }

    /// A list of `length` elements that ends in `tail`.
    #[inline]
    pub fn list_onto(
        &mut self,
        length: usize,
        mut elements: impl Iterator<Item = Value>,
        tail: Value,
    ) -> Outcome {
        let first = self.allocate(length.saturating_mul(2))? as *mut [Value; 2];
        let link = |index| {
            if index < length { Value(first.wrapping_add(index) as u64 + PAIR_TAG) } else { tail }
        };
        for index in 0..length {
            let pair = [elements.next().unwrap_or(Value::UNSPECIFIED), link(index + 1)];
            // SAFETY: `length` pairs were just allocated.
            unsafe { first.add(index).write(pair) };
        }
        Ok(link(0))
    }

    #[inline]
    pub fn list(&mut self, elements: &[Value]) -> Outcome {
        self.list_onto(elements.len(), elements.iter().copied(), Value::NIL)
    }

    /// An object of a kind that holds values.
    #[inline]
    pub fn object(&mut self, kind: Kind, slots: &[Value]) -> Outcome {
        self.object_from(kind, slots.len(), slots.iter().copied())
    }

    #[inline]
    pub fn object_from(
        &mut self,
        kind: Kind,
        length: usize,
        slots: impl Iterator<Item = Value>,
    ) -> Outcome {
        self.filled(kind, length, slots, Value::UNSPECIFIED)
    }

    #[inline]
    pub fn text(&mut self, length: usize, characters: impl Iterator<Item = char>) -> Outcome {
        self.filled(Kind::String, length, characters, ' ')
    }

    /// A string with the characters of several.
    pub(in crate::vm) fn joined(&mut self, parts: &[Text]) -> Outcome {
        let header = Header::new(Kind::String, parts.iter().map(|part| part.len()).sum());
        let address = self.allocate(header.words())? as *mut u64;
        // SAFETY: the header and room for all the parts were just allocated.
        unsafe {
            address.write(header.0);
            parts.iter().fold(address.add(1).cast::<char>(), |next, part| {
                next.copy_from_nonoverlapping(part.as_ptr().cast(), part.len());
                next.add(part.len())
            });
        }
        Ok(Value(address as u64 + OBJECT_TAG))
    }

    pub fn string(&mut self, text: &str) -> Outcome {
        self.text(text.chars().count(), text.chars())
    }

    #[inline]
    pub fn bytes(&mut self, length: usize, bytes: impl Iterator<Item = u8>) -> Outcome {
        self.filled(Kind::Bytes, length, bytes, 0)
    }

    #[inline]
    pub fn float(&mut self, float: f64) -> Outcome {
        match Value::small_float(float) {
            Some(small) => Ok(small),
            None => self.filled(Kind::Float, 1, std::iter::empty(), float.to_bits()),
        }
    }

    pub(in crate::vm) fn big_integer(&mut self, is_negative: bool, words: &[u64]) -> Outcome {
        let kind = if is_negative { Kind::Negative } else { Kind::Positive };
        self.filled(kind, words.len(), words.iter().copied(), 0)
    }

    #[inline(always)]
    fn filled<T: Element>(
        &mut self,
        kind: Kind,
        length: usize,
        elements: impl Iterator<Item = T>,
        padding: T,
    ) -> Outcome {
        assert!(T::is_held_by(kind));
        self.admit(length)?;
        let header = Header::new(kind, length);
        let address = self.allocate(header.words())? as *mut u64;
        // SAFETY: the header and `length` elements were just allocated, and nothing else refers
        // to them.
        let contents = unsafe {
            address.write(header.0);
            std::slice::from_raw_parts_mut(
                address.add(1).cast::<std::mem::MaybeUninit<T>>(),
                length,
            )
        };
        let written = contents
            .iter_mut()
            .zip(elements)
            .map(|(slot, element)| slot.write(element))
            .fold(0, |count, _| count + 1);
        contents[written..].fill(std::mem::MaybeUninit::new(padding));
        Ok(Value(address as u64 + if kind == Kind::Closure { CLOSURE_TAG } else { OBJECT_TAG }))
    }
}
