//! One machine word for every Scheme value.
//!
//! | low bits | meaning |
//! | --- | --- |
//! | `00` | a 62-bit integer; also a code address, which the collector thus leaves alone |
//! | `10` | a float, rotated so that two bits of its exponent are the tag |
//! | `001`, `011`, `101` | a pointer to a pair, a closure, or another object |
//! | `111` | a constant, a character, a symbol, or the header of an object |

/// A Scheme value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Value(pub(super) u64);

pub(super) const PAIR_TAG: u64 = 1;
pub(super) const CLOSURE_TAG: u64 = 3;
pub(super) const OBJECT_TAG: u64 = 5;
pub(super) const HEADER_TAG: u8 = 0x1f;
pub(super) const CHARACTER_TAG: u8 = 0x0f;
pub(super) const SYMBOL_TAG: u8 = 0x17;
/// A bit for the tag of each kind of pointer.
pub(super) const POINTER_TAGS: u64 = 1 << PAIR_TAG | 1 << CLOSURE_TAG | 1 << OBJECT_TAG;

/// Adding this gives the tag to zero, the infinities, NaN, and magnitudes from 1e-38 to 1e38.
/// Other floats are boxed. The idea is Melançon, Feeley and Serrano's "float self-tagging".
pub(super) const FLOAT_BIAS: u64 = (1 << 59) + (2 << 60);

impl Value {
    pub const FALSE: Value = Value(0x007);
    pub const TRUE: Value = Value(0x107);
    pub const NIL: Value = Value(0x207);
    pub const UNSPECIFIED: Value = Value(0x307);
    pub const EOF: Value = Value(0x407);
    /// In a global or a `letrec*` variable whose definition has not run.
    pub const UNDEFINED: Value = Value(0x507);
    /// In the first word of an object that the collector has moved.
    pub(super) const MOVED: Value = Value(0x607);
    /// For the reference evaluator, in a variable that may not be read yet.
    pub const UNSET: Value = Value(0x707);
    pub const ZERO: Value = Value(0);

    #[inline(always)]
    pub fn fixnum(integer: i64) -> Option<Value> {
        integer.checked_mul(4).map(|bits| Value(bits as u64))
    }

    #[inline(always)]
    pub fn as_fixnum(self) -> Option<i64> {
        (self.0 & 3 == 0).then_some(self.0 as i64 >> 2)
    }

    /// The float, if it needs no box.
    #[inline(always)]
    pub(super) fn small_float(float: f64) -> Option<Value> {
        let bits = float.to_bits().wrapping_add(FLOAT_BIAS).rotate_left(4);
        (bits & 3 == 2).then_some(Value(bits))
    }

    #[inline(always)]
    pub(super) fn as_small_float(self) -> Option<f64> {
        (self.0 & 3 == 2).then(|| self.untag_float())
    }

    #[inline(always)]
    pub(super) fn untag_float(self) -> f64 {
        f64::from_bits(self.0.rotate_right(4).wrapping_sub(FLOAT_BIAS))
    }

    #[inline(always)]
    pub(super) fn is_character(self) -> bool {
        self.0 as u8 == CHARACTER_TAG
    }

    #[inline(always)]
    pub fn as_character(self) -> Option<char> {
        self.is_character().then(|| char::from_u32((self.0 >> 8) as u32))?
    }

    pub(super) fn symbol(number: usize) -> Value {
        Value((number as u64) << 8 | u64::from(SYMBOL_TAG))
    }

    #[inline(always)]
    pub(super) fn symbol_number(self) -> Option<usize> {
        (self.0 as u8 == SYMBOL_TAG).then_some((self.0 >> 8) as usize)
    }

    #[inline(always)]
    pub fn is_true(self) -> bool {
        self != Value::FALSE
    }

    #[inline(always)]
    pub(super) fn has_tag(self, tag: u64) -> bool {
        self.0.wrapping_sub(tag) & 7 == 0
    }

    #[inline(always)]
    pub fn is_procedure(self) -> bool {
        self.has_tag(CLOSURE_TAG)
    }

    #[inline(always)]
    pub(super) fn is_pointer(self) -> bool {
        POINTER_TAGS >> (self.0 & 7) & 1 == 1
    }

    #[inline(always)]
    pub(super) fn address(self) -> usize {
        (self.0 & !7) as usize
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Value {
        Value(Value::FALSE.0 | u64::from(truth) << 8)
    }
}

impl From<char> for Value {
    #[inline(always)]
    fn from(character: char) -> Value {
        Value(u64::from(character) << 8 | u64::from(CHARACTER_TAG))
    }
}

/// For lengths and indices, which always fit.
impl From<usize> for Value {
    #[inline(always)]
    fn from(count: usize) -> Value {
        Value((count as u64) << 2)
    }
}

impl From<()> for Value {
    #[inline(always)]
    fn from((): ()) -> Value {
        Value::UNSPECIFIED
    }
}

/// Scheme's usual way to say "none" is `#f`.
impl<T: Into<Value>> From<Option<T>> for Value {
    #[inline(always)]
    fn from(option: Option<T>) -> Value {
        option.map_or(Value::FALSE, Into::into)
    }
}
