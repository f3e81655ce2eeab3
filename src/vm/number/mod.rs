//! The numeric tower, for when the VM's own paths for small integers and floats do not apply.

mod complex;
mod real;
pub(super) mod stable;
mod text;

use dashu_base::{Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use num_complex::Complex64;
pub(super) use real::{Real, Rounding};

use super::memory::Heap;
use super::{Kind, Outcome, Trouble, Value};

/// No exact integer has more bits than this.
const MAX_BITS: usize = 1 << 26;

/// A number whose imaginary part is an exact zero is always `Real`.
#[derive(Clone, Debug)]
pub(super) enum Number {
    Real(Real),
    Complex(Real, Real),
}

/// One spelling for all the numerals of a number. `1/0` stands for none.
pub(crate) fn respelled(numeral: &str) -> Option<String> {
    let mut text = String::new();
    // In this radix, writing takes no division.
    Number::parse(numeral, 10)?.write(&mut text, 16);
    Some(text)
}

/// Refuses a result before the time is spent on it.
pub(super) fn admit_bits(bits: usize) -> Outcome<()> {
    match bits > MAX_BITS {
        true => {
            Err(Trouble::Exhausted(format!("number too large: the limit is {MAX_BITS} bits"))
                .into())
        }
        false => Ok(()),
    }
}

#[inline(always)]
pub(super) fn exact_integer(value: Value) -> Option<IBig> {
    if let Some(small) = value.as_fixnum() {
        return Some(small.into());
    }
    let (sign, words) = match value.raw_words(Kind::Positive) {
        Some(words) => (Sign::Positive, words),
        None => (Sign::Negative, value.raw_words(Kind::Negative)?),
    };
    Some(IBig::from_parts(sign, UBig::from_words(words)))
}

#[inline]
pub(super) fn inexact_complex(value: Value) -> Option<Complex64> {
    let [re, im] = value.slots(Kind::Complex)? else { return None };
    Some(Complex64::new(re.get().as_float()?, im.get().as_float()?))
}

impl Real {
    #[inline]
    pub fn of(value: Value) -> Option<Real> {
        if let Some(float) = value.as_float() {
            return Some(Real::Float(float));
        }
        exact_integer(value).map(Real::Integer).or_else(|| {
            let [numerator, denominator] = value.slots(Kind::Ratio)? else { return None };
            let denominator = exact_integer(denominator.get())?.unsigned_abs();
            Some(Real::Ratio(RBig::from_parts(exact_integer(numerator.get())?, denominator)))
        })
    }
}

impl Number {
    #[inline]
    pub fn of(value: Value) -> Option<Number> {
        match value.slots(Kind::Complex) {
            Some([re, im]) => Some(Number::Complex(Real::of(re.get())?, Real::of(im.get())?)),
            _ => Real::of(value).map(Number::Real),
        }
    }
}

impl Value {
    #[inline]
    pub(super) fn is_exact_integer(self) -> bool {
        self.as_fixnum().is_some() || self.is(Kind::Positive) || self.is(Kind::Negative)
    }

    #[inline]
    pub(super) fn is_real(self) -> bool {
        self.is_exact_integer() || self.as_float().is_some() || self.is(Kind::Ratio)
    }
}

impl Heap {
    #[inline]
    pub fn integer(&mut self, integer: i64) -> Outcome {
        Value::fixnum(integer).map_or_else(|| self.exact_integer(&integer.into()), Ok)
    }

    pub(super) fn exact_integer(&mut self, integer: &IBig) -> Outcome {
        if let Some(small) = i64::try_from(integer).ok().and_then(Value::fixnum) {
            return Ok(small);
        }
        let (sign, words) = integer.as_sign_words();
        admit_bits(words.len() * 64)?;
        self.big_integer(sign == Sign::Negative, words)
    }

    #[inline]
    pub(super) fn real(&mut self, real: Real) -> Outcome {
        match real {
            Real::Float(float) => self.float(float),
            Real::Integer(integer) => self.exact_integer(&integer),
            Real::Ratio(ratio) => {
                let (numerator, denominator) = ratio.into_parts();
                let parts =
                    [self.exact_integer(&numerator)?, self.exact_integer(&denominator.into())?];
                self.object(Kind::Ratio, &parts)
            }
        }
    }

    pub(super) fn number(&mut self, number: Number) -> Outcome {
        match number {
            Number::Real(real) => self.real(real),
            Number::Complex(re, im) => {
                let parts = [self.real(re)?, self.real(im)?];
                self.object(Kind::Complex, &parts)
            }
        }
    }
}
