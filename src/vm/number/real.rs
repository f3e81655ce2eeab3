//! Arithmetic on real numbers. A result is inexact if an operand is.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use dashu_base::{BitTest, SquareRootRem, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::vm::{Fault, Outcome};

/// A ratio is never a whole number.
#[derive(Clone, Debug)]
pub(in crate::vm) enum Real {
    Integer(IBig),
    Ratio(RBig),
    Float(f64),
}

#[derive(Clone, Copy)]
pub(in crate::vm) enum Rounding {
    Floor,
    Ceiling,
    Truncate,
    /// Ties go to the even neighbour.
    Nearest,
}

impl Rounding {
    #[inline]
    pub fn of_float(self, float: f64) -> f64 {
        match self {
            Rounding::Floor => float.floor(),
            Rounding::Ceiling => float.ceil(),
            Rounding::Truncate => float.trunc(),
            Rounding::Nearest => float.round_ties_even(),
        }
    }
}

impl From<RBig> for Real {
    fn from(ratio: RBig) -> Real {
        if ratio.denominator().is_one() {
            Real::Integer(ratio.into_parts().0)
        } else {
            Real::Ratio(ratio)
        }
    }
}

impl Real {
    pub const ZERO: Real = Real::Integer(IBig::ZERO);
    pub const ONE: Real = Real::Integer(IBig::ONE);

    pub fn is_exact(&self) -> bool {
        !matches!(self, Real::Float(_))
    }

    pub fn is_exact_zero(&self) -> bool {
        matches!(self, Real::Integer(integer) if integer.is_zero())
    }

    pub fn is_negative(&self) -> bool {
        self.compare(&Real::ZERO) == Some(Ordering::Less)
    }

    #[inline]
    pub fn to_float(&self) -> f64 {
        match self {
            Real::Integer(integer) => integer.to_f64().value(),
            Real::Ratio(ratio) => ratio.to_f64().value(),
            Real::Float(float) => *float,
        }
    }

    /// The exact value. The infinities and NaN have none.
    pub fn to_ratio(&self) -> Option<RBig> {
        match self {
            Real::Integer(integer) => Some(integer.clone().into()),
            Real::Ratio(ratio) => Some(ratio.clone()),
            Real::Float(float) => RBig::try_from(*float).ok(),
        }
    }

    /// The number made inexact, unless `is_exact`.
    pub fn with_exactness(self, is_exact: bool) -> Real {
        if is_exact { self } else { Real::Float(self.to_float()) }
    }

    /// The size of an exact number.
    pub fn bits(&self) -> usize {
        match self {
            Real::Integer(integer) => integer.bit_len(),
            Real::Ratio(ratio) => ratio.numerator().bit_len().max(ratio.denominator().bit_len()),
            Real::Float(_) => 0,
        }
    }

    /// Compares exactly, so that the order is transitive across exact and inexact numbers.
    pub fn compare(&self, other: &Real) -> Option<Ordering> {
        match (self, other) {
            (Real::Integer(a), Real::Integer(b)) => Some(a.cmp(b)),
            (Real::Float(a), Real::Float(b)) => a.partial_cmp(b),
            (Real::Float(a), _) if !a.is_finite() => a.partial_cmp(&0.0),
            (_, Real::Float(b)) if !b.is_finite() => 0.0.partial_cmp(b),
            _ => Some(self.to_ratio()?.cmp(&other.to_ratio()?)),
        }
    }

    pub fn divide(self, divisor: Real) -> Outcome<Real> {
        if divisor.is_exact_zero() {
            return Err(Fault::error("division by zero", &[]));
        }
        Ok(match (&self, &divisor) {
            (Real::Float(_), _) | (_, Real::Float(_)) => {
                Real::Float(self.to_float() / divisor.to_float())
            }
            _ => (self.into_ratio() / divisor.into_ratio()).into(),
        })
    }

    pub fn abs(self) -> Real {
        match self {
            Real::Float(float) => Real::Float(float.abs()),
            _ if self.is_negative() => -self,
            _ => self,
        }
    }

    pub fn round(self, rounding: Rounding) -> Real {
        let ratio = match self {
            Real::Ratio(ratio) => ratio,
            Real::Float(float) => return Real::Float(rounding.of_float(float)),
            whole => return whole,
        };
        Real::Integer(match rounding {
            Rounding::Floor => ratio.floor(),
            Rounding::Ceiling => ratio.ceil(),
            Rounding::Truncate => ratio.trunc(),
            Rounding::Nearest if *ratio.denominator() != UBig::from(2u8) => ratio.round(),
            Rounding::Nearest if ratio.floor().bit(0) => ratio.ceil(),
            Rounding::Nearest => ratio.floor(),
        })
    }

    /// The root of the magnitude: exact if it can be.
    pub fn sqrt(&self) -> Real {
        let Some(ratio) = self.is_exact().then(|| self.to_ratio()).flatten() else {
            let float = self.to_float();
            return Real::Float(if float < 0.0 { -float } else { float }.sqrt());
        };
        let (numerator, denominator) = ratio.into_parts();
        let [(above, left_above), (below, left_below)] =
            [numerator.unsigned_abs(), denominator].map(|it| it.sqrt_rem());
        if left_above.is_zero() && left_below.is_zero() {
            return RBig::from_parts(above.into(), below).into();
        }
        let (fraction, exponent) = self.scaled();
        Real::Float(fraction.abs().sqrt() * (exponent / 2.0).exp2())
    }

    /// A float and an even power of two with this product. The power is 0 unless the number is
    /// beyond floats, where its root or logarithm may not be.
    pub fn scaled(&self) -> (f64, f64) {
        let float = self.to_float();
        let is_beyond = self.is_exact() && !float.is_normal() && !self.is_exact_zero();
        let Some(ratio) = is_beyond.then(|| self.to_ratio()).flatten() else { return (float, 0.0) };
        let (numerator, denominator) = ratio.into_parts();
        let exponent = (numerator.bit_len() as isize - denominator.bit_len() as isize) & !1;
        let fraction = RBig::from_parts(
            numerator << (-exponent).max(0) as usize,
            denominator << exponent.max(0) as usize,
        );
        (fraction.to_f64().value(), exponent as f64)
    }

    fn into_ratio(self) -> RBig {
        match self {
            Real::Integer(integer) => integer.into(),
            Real::Ratio(ratio) => ratio,
            Real::Float(_) => self.to_ratio().unwrap_or_default(),
        }
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident),*) => {$(
        impl $trait for Real {
            type Output = Real;

            #[inline]
            fn $method(self, other: Real) -> Real {
                match (self, other) {
                    (Real::Float(a), b) => Real::Float(a.$method(b.to_float())),
                    (a, Real::Float(b)) => Real::Float(a.to_float().$method(b)),
                    (Real::Integer(a), Real::Integer(b)) => Real::Integer(a.$method(b)),
                    (a, b) => a.into_ratio().$method(b.into_ratio()).into(),
                }
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul);

impl Neg for Real {
    type Output = Real;

    fn neg(self) -> Real {
        match self {
            Real::Integer(integer) => Real::Integer(-integer),
            Real::Ratio(ratio) => Real::Ratio(-ratio),
            Real::Float(float) => Real::Float(-float),
        }
    }
}
