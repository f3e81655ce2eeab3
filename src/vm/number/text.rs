//! Numbers to text and back.

use std::fmt::Write;

use dashu_int::IBig;

use super::{Number, Real};
use crate::syntax::numeral::{self, Numeral, Parts};
use crate::syntax::write_float;

/// An exact decimal with a larger exponent than this is not a number.
const MAX_EXACT_EXPONENT: usize = 100_000;

impl Number {
    pub fn parse(text: &str, radix: u32) -> Option<Number> {
        let Numeral { radix, exact, parts } = numeral::parse(text, radix)?;
        let real = |written| {
            Some(
                parse_real(written, radix, exact == Some(true))?
                    .with_exactness(exact != Some(false)),
            )
        };
        Some(match parts {
            Parts::Real(only) => Number::Real(real(only)?),
            Parts::Rectangular(re, im) => Number::rectangular(real(re)?, real(im)?),
            Parts::Polar(magnitude, angle) => {
                let (re, im) = Number::polar(real(magnitude)?, real(angle)?).parts();
                let part = |it: Real| {
                    if exact == Some(true) { it.to_ratio().map(Real::from) } else { Some(it) }
                };
                Number::rectangular(part(re)?, part(im)?)
            }
        })
    }

    pub fn write(&self, out: &mut String, radix: u32) {
        let (re, im) = match self {
            Number::Real(real) => return write_real(out, real, radix),
            Number::Complex(re, im) => (re, im),
        };
        if !re.is_exact_zero() {
            write_real(out, re, radix);
        }
        let mut imaginary = String::new();
        write_real(&mut imaginary, im, radix);
        let sign = if imaginary.starts_with(['+', '-']) { "" } else { "+" };
        let digits = if matches!(&*imaginary, "1" | "-1") {
            &imaginary[..imaginary.len() - 1]
        } else {
            &imaginary
        };
        _ = write!(out, "{sign}{digits}i");
    }
}

fn parse_real(written: numeral::Real, radix: u32, is_exact: bool) -> Option<Real> {
    let integer = |digits: &str| IBig::from_str_radix(digits, radix).ok().map(Real::Integer);
    match written {
        numeral::Real::Integer(digits) => integer(digits),
        numeral::Real::Ratio(numerator, denominator) => {
            integer(numerator)?.divide(integer(denominator)?).ok()
        }
        numeral::Real::NotFinite(float) => (!is_exact).then_some(Real::Float(float)),
        numeral::Real::Decimal { mantissa, exponent } if is_exact => {
            let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
            let exponent: i32 = if exponent.is_empty() { 0 } else { exponent.parse().ok()? };
            let shift = exponent as isize - fraction.len() as isize;
            let size = Some(shift.unsigned_abs()).filter(|&size| size <= MAX_EXACT_EXPONENT)?;
            let (digits, scale) =
                (integer(&format!("{whole}{fraction}"))?, Real::Integer(IBig::from(10).pow(size)));
            if shift < 0 { digits.divide(scale).ok() } else { Some(digits * scale) }
        }
        numeral::Real::Decimal { mantissa, exponent } => {
            numeral::decimal_value(mantissa, exponent).map(Real::Float)
        }
    }
}

/// A float is always written in decimal.
fn write_real(out: &mut String, real: &Real, radix: u32) {
    match real {
        Real::Float(float) => write_float(out, *float),
        Real::Integer(integer) => _ = write!(out, "{}", integer.in_radix(radix as _)),
        Real::Ratio(ratio) => {
            _ = write!(
                out,
                "{}/{}",
                ratio.numerator().in_radix(radix as _),
                ratio.denominator().in_radix(radix as _)
            );
        }
    }
}
