//! Arithmetic on any numbers, complex ones included.

use std::cmp::Ordering;
use std::f64::consts::{LN_2, PI};

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;
use num_complex::Complex64;

use super::{Number, Real, admit_bits, stable};
use crate::vm::Outcome;

impl From<Complex64> for Number {
    fn from(complex: Complex64) -> Number {
        Number::Complex(Real::Float(complex.re), Real::Float(complex.im))
    }
}

impl From<f64> for Number {
    fn from(float: f64) -> Number {
        Number::Real(Real::Float(float))
    }
}

impl Number {
    #[inline]
    pub fn rectangular(re: Real, im: Real) -> Number {
        if im.is_exact_zero() { Number::Real(re) } else { Number::Complex(re, im) }
    }

    pub fn polar(magnitude: Real, angle: Real) -> Number {
        match angle.is_exact_zero() {
            true => Number::Real(magnitude),
            false => Complex64::from_polar(magnitude.to_float(), angle.to_float()).into(),
        }
    }

    #[inline]
    pub fn parts(self) -> (Real, Real) {
        match self {
            Number::Real(real) => (real, Real::ZERO),
            Number::Complex(re, im) => (re, im),
        }
    }

    pub fn is_exact(&self) -> bool {
        match self {
            Number::Real(real) => real.is_exact(),
            Number::Complex(re, im) => re.is_exact() && im.is_exact(),
        }
    }

    pub fn to_floats(&self) -> Complex64 {
        match self {
            Number::Real(real) => real.to_float().into(),
            Number::Complex(re, im) => Complex64::new(re.to_float(), im.to_float()),
        }
    }

    pub fn equals(self, other: Number) -> bool {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        a.compare(&c) == Some(Ordering::Equal) && b.compare(&d) == Some(Ordering::Equal)
    }

    pub fn add(self, other: Number) -> Outcome<Number> {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Ok(Number::rectangular(a + c, b + d))
    }

    pub fn subtract(self, other: Number) -> Outcome<Number> {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Ok(Number::rectangular(a - c, b - d))
    }

    pub fn multiply(self, other: Number) -> Outcome<Number> {
        admit_bits(self.bits() + other.bits())?;
        Ok(match (self, other) {
            (Number::Real(a), Number::Real(b)) => Number::Real(a * b),
            (Number::Real(scale), Number::Complex(re, im))
            | (Number::Complex(re, im), Number::Real(scale)) => {
                Number::rectangular(re * scale.clone(), im * scale)
            }
            (Number::Complex(a, b), Number::Complex(c, d)) => {
                Number::rectangular(a.clone() * c.clone() - b.clone() * d.clone(), a * d + b * c)
            }
        })
    }

    pub fn divide(self, divisor: Number) -> Outcome<Number> {
        match (self, divisor) {
            (Number::Real(a), Number::Real(b)) => a.divide(b).map(Number::Real),
            (Number::Complex(re, im), Number::Real(scale)) => {
                Ok(Number::rectangular(re.divide(scale.clone())?, im.divide(scale)?))
            }
            (dividend, divisor) if !divisor.is_exact() => {
                Ok(stable::divide(dividend.to_floats(), divisor.to_floats()).into())
            }
            (dividend, Number::Complex(c, d)) => {
                let norm = c.clone() * c.clone() + d.clone() * d.clone();
                dividend.multiply(Number::Complex(c, -d))?.divide(Number::Real(norm))
            }
        }
    }

    pub fn magnitude(self) -> Real {
        match self {
            Number::Real(real) => real.abs(),
            Number::Complex(re, im) if self.is_exact() => {
                (re.clone() * re + im.clone() * im).sqrt()
            }
            complex => Real::Float(complex.to_floats().norm()),
        }
    }

    pub fn sqrt(self) -> Number {
        match &self {
            Number::Real(real) if real.is_negative() => {
                let root = real.sqrt();
                Number::Complex(Real::ZERO.with_exactness(root.is_exact()), root)
            }
            Number::Real(real) => Number::Real(real.sqrt()),
            Number::Complex(..) => {
                // R7RS wants no negative imaginary part where the real part is zero.
                let root = stable::sqrt(self.to_floats());
                let root = if root.re == 0.0 { Complex64::new(0.0, root.im.abs()) } else { root };
                let whole = |part: f64| Real::Float(part.round()).to_ratio().map(Real::from);
                let guess =
                    whole(root.re).zip(whole(root.im)).map(|(re, im)| Number::rectangular(re, im));
                let is_root = |it: &Number| {
                    it.clone().multiply(it.clone()).is_ok_and(|square| square.equals(self.clone()))
                };
                guess.filter(|it| self.is_exact() && is_root(it)).unwrap_or(root.into())
            }
        }
    }

    pub fn log(self) -> Number {
        match &self {
            Number::Real(real) => {
                let (fraction, exponent) = real.scaled();
                let logarithm = fraction.abs().ln() + exponent * LN_2;
                if real.is_negative() {
                    Complex64::new(logarithm, PI).into()
                } else {
                    logarithm.into()
                }
            }
            _ => self.to_floats().ln().into(),
        }
    }

    pub fn power(self, exponent: Number) -> Outcome<Number> {
        let (base, power) = (self.to_floats(), exponent.to_floats());
        match (&self, exponent) {
            // As a float, a large exponent is always even.
            (Number::Real(Real::Float(_)), Number::Real(Real::Integer(exponent))) => {
                let sign = if exponent.unsigned_abs().bit(0) { base.re } else { 1.0 };
                Ok(base.re.abs().powf(power.re).copysign(sign).into())
            }
            (Number::Real(Real::Float(_)), Number::Real(_)) if power.re.fract() == 0.0 => {
                Ok(base.re.powf(power.re).into())
            }
            (_, Number::Real(Real::Integer(exponent))) => self.whole_power(exponent),
            (Number::Real(real), Number::Real(_))
                if !real.is_negative() || power.re.fract() == 0.0 =>
            {
                Ok(match real.scaled() {
                    (fraction, exponent) if exponent != 0.0 && power.re.abs() < 2.0 => {
                        fraction.powf(power.re) * (exponent * power.re).exp2()
                    }
                    _ => base.re.powf(power.re),
                }
                .into())
            }
            _ if base == Complex64::ZERO && power.re > 0.0 => Ok(0.0.into()),
            _ => Ok(base.powc(power).into()),
        }
    }

    fn whole_power(self, exponent: IBig) -> Outcome<Number> {
        let one = Number::Real(Real::ONE);
        let (is_negative, count) = (exponent < IBig::ZERO, exponent.unsigned_abs());
        admit_bits(
            self.bits()
                .saturating_sub(1)
                .saturating_mul(usize::try_from(&count).unwrap_or(usize::MAX)),
        )?;
        if let (Number::Real(Real::Integer(base)), Ok(count), false) =
            (&self, usize::try_from(&count), is_negative)
        {
            return Ok(Number::Real(Real::Integer(base.pow(count))));
        }
        let mut result = one.clone();
        for bit in (0..count.bit_len()).rev() {
            result = result.clone().multiply(result)?;
            if count.bit(bit) {
                result = result.multiply(self.clone())?;
            }
        }
        if is_negative { one.divide(result) } else { Ok(result) }
    }

    fn bits(&self) -> usize {
        match self {
            Number::Real(real) => real.bits(),
            Number::Complex(re, im) => re.bits().max(im.bits()),
        }
    }
}
