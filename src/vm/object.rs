//! The layout of objects, and checked access to them.
//!
//! A pair is two words. Any other object starts with a header that holds its kind and length.
//! Access checks the tag, the kind and the type of the elements, and takes on trust only that
//! values are valid. Like a value, a slice of an object may not be kept across a collection.

use std::cell::Cell;

use super::Value;
use super::value::{CLOSURE_TAG, HEADER_TAG, OBJECT_TAG, PAIR_TAG};

/// Before `String`, every word of an object is a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Kind {
    Vector,
    /// The address of its code, then what it captured.
    Closure,
    Box,
    /// While it is open, the address of a register, and otherwise zero; then its value once closed.
    Upvalue,
    /// Its type, then its fields.
    Record,
    /// Its name.
    RecordType,
    Values,
    /// Its kind, message, irritants and stack trace.
    Error,
    Ratio,
    Complex,
    /// Its number in the table of ports.
    Port,
    /// A segment, the end of its frames in use, and where they resume.
    Continuation,
    /// The three fields of the continuation below, then frames.
    Segment,
    /// One 32-bit word for each character.
    String,
    Bytes,
    Float,
    /// The words of a positive big integer.
    Positive,
    Negative,
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Header(pub u64);

impl Header {
    #[inline(always)]
    pub const fn new(kind: Kind, length: usize) -> Header {
        Header((length as u64) << 16 | (kind as u64) << 8 | HEADER_TAG as u64)
    }

    #[inline(always)]
    pub fn of_word(word: Value) -> Option<Header> {
        (word.0 as u8 == HEADER_TAG).then_some(Header(word.0))
    }

    #[inline(always)]
    pub fn is(self, kind: Kind) -> bool {
        self.0 as u16 == Header::new(kind, 0).0 as u16
    }

    #[inline(always)]
    pub fn is_traced(self) -> bool {
        ((self.0 >> 8) as u8) < Kind::String as u8
    }

    #[inline(always)]
    pub fn length(self) -> usize {
        (self.0 >> 16) as usize
    }

    /// The size of the object, header and all.
    #[inline(always)]
    pub fn words(self) -> usize {
        1 + match self {
            _ if self.is(Kind::String) => self.length().div_ceil(2),
            _ if self.is(Kind::Bytes) => self.length().div_ceil(8),
            _ => self.length(),
        }
    }
}

/// The slots of an object. Write to them through the heap, which has to know.
pub(crate) type Slots = &'static [Cell<Value>];
pub(crate) type Text = &'static [Cell<char>];
pub(crate) type Bytes = &'static [Cell<u8>];

/// A type that objects hold after their header.
///
/// # Safety
///
/// `is_held_by` is true only of kinds whose elements have this type.
pub(super) unsafe trait Element: Copy {
    fn is_held_by(kind: Kind) -> bool;
}

macro_rules! elements {
    ($($type:ty: |$kind:ident| $test:expr;)*) => {$(
        // SAFETY: no kind has two of these types, and `Header::words` makes room for its own.
        unsafe impl Element for $type {
            #[inline(always)]
            fn is_held_by($kind: Kind) -> bool {
                $test
            }
        }
    )*};
}

elements! {
    Value: |kind| Header::new(kind, 0).is_traced();
    char: |kind| kind == Kind::String;
    u8: |kind| kind == Kind::Bytes;
    u64: |kind| matches!(kind, Kind::Float | Kind::Positive | Kind::Negative);
}

#[derive(Clone, Copy)]
pub(crate) struct Pair(&'static [Cell<Value>; 2]);

impl Pair {
    #[inline(always)]
    pub fn slots(self) -> &'static [Cell<Value>; 2] {
        self.0
    }

    #[inline(always)]
    pub fn car(self) -> Value {
        self.0[0].get()
    }

    #[inline(always)]
    pub fn cdr(self) -> Value {
        self.0[1].get()
    }
}

impl From<Pair> for Value {
    fn from(pair: Pair) -> Value {
        Value(pair.0.as_ptr() as u64 + PAIR_TAG)
    }
}

impl Value {
    #[inline(always)]
    pub fn as_pair(self) -> Option<Pair> {
        // SAFETY: values are valid, so this tag means two words at the address.
        self.has_tag(PAIR_TAG).then(|| Pair(unsafe { &*((self.0 - PAIR_TAG) as *const _) }))
    }

    #[inline(always)]
    pub fn is(self, kind: Kind) -> bool {
        self.header(kind).is_some()
    }

    /// The slots of an object of a kind that holds values.
    #[inline(always)]
    pub fn slots(self, kind: Kind) -> Option<Slots> {
        self.contents(kind)
    }

    /// The fields of a record of this type.
    #[inline(always)]
    pub fn fields(self, record_type: Value) -> Option<Slots> {
        let (own_type, fields) = self.slots(Kind::Record)?.split_first()?;
        (own_type.get() == record_type).then_some(fields)
    }

    #[inline(always)]
    pub fn as_text(self) -> Option<Text> {
        self.contents(Kind::String)
    }

    #[inline(always)]
    pub fn as_bytes(self) -> Option<Bytes> {
        self.contents(Kind::Bytes)
    }

    #[inline(always)]
    pub(super) fn raw_words(self, kind: Kind) -> Option<&'static [u64]> {
        let words = self.contents::<u64>(kind)?;
        // SAFETY: nothing ever writes to a number.
        Some(unsafe { std::slice::from_raw_parts(words.as_ptr().cast(), words.len()) })
    }

    #[inline]
    pub fn as_float(self) -> Option<f64> {
        self.as_small_float()
            .or_else(|| Some(f64::from_bits(*self.raw_words(Kind::Float)?.first()?)))
    }

    pub fn as_string(self) -> Option<String> {
        self.as_text().map(to_string)
    }

    /// The address of the header, if this is an object of that kind.
    #[inline(always)]
    fn header(self, kind: Kind) -> Option<*const Header> {
        let tag = if kind == Kind::Closure { CLOSURE_TAG } else { OBJECT_TAG };
        let address = self.0.wrapping_sub(tag) as *const Header;
        // SAFETY: values are valid, so this tag means a header at the address.
        (self.has_tag(tag) && (tag == CLOSURE_TAG || unsafe { *address }.is(kind)))
            .then_some(address)
    }

    #[inline(always)]
    fn contents<T: Element>(self, kind: Kind) -> Option<&'static [Cell<T>]> {
        let header = self.header(kind).filter(|_| T::is_held_by(kind))?;
        // SAFETY: a header is followed by as many elements as it says, and they have this type.
        Some(unsafe { std::slice::from_raw_parts(header.add(1).cast(), (*header).length()) })
    }

    /// The pairs of a list, for as long as there are any.
    pub fn pairs(self) -> impl Iterator<Item = Pair> + Clone {
        std::iter::successors(self.as_pair(), |pair| pair.cdr().as_pair())
    }

    /// The length of a proper list; `None` for an improper or circular one.
    pub fn list_length(self) -> Option<usize> {
        self.spine().filter(|&(_, end)| end == Value::NIL).map(|(length, _)| length)
    }

    /// The number of pairs in a chain and what ends it; `None` if nothing does.
    #[inline]
    pub fn spine(self) -> Option<(usize, Value)> {
        let (mut length, mut rest, mut landmark) = (0usize, self, self);
        while let Some(pair) = rest.as_pair() {
            (length, rest) = (length + 1, pair.cdr());
            if rest == landmark {
                return None;
            }
            if length % 1024 == 0 && length.is_power_of_two() {
                landmark = rest;
            }
        }
        Some((length, rest))
    }
}

pub(super) fn to_string(text: Text) -> String {
    text.iter().map(Cell::get).collect()
}

pub(super) fn to_vec<T: Copy>(cells: &[Cell<T>]) -> Vec<T> {
    cells.iter().map(Cell::get).collect()
}

/// Copies the start of one slice to another, which may overlap it.
pub(super) fn copy<T: Copy>(from: &[Cell<T>], to: &[Cell<T>]) {
    let length = from.len().min(to.len());
    // SAFETY: both slices have `length` elements, and cells may be written through `&`.
    unsafe { std::ptr::copy(from.as_ptr().cast::<T>(), to.as_ptr().cast::<T>().cast_mut(), length) }
}
