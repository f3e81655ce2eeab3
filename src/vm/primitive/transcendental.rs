//! Powers, logarithms and trigonometry. A result is complex only where it has to be.

use num_complex::Complex64;

use super::prelude::*;
use crate::vm::number::{Number, Real, stable};

macro_rules! function {
    ($name:literal, $method:ident, $complex:path, $largest_real:expr) => {
        primitive!($name, Partial, |rt, z: Number| rt.number(apply(
            z,
            $largest_real,
            f64::$method,
            $complex
        ))?)
    };
}

pub(super) const ALL: &[Primitive] = &[
    function!("exp", exp, Complex64::exp, f64::INFINITY),
    function!("sin", sin, Complex64::sin, f64::INFINITY),
    function!("cos", cos, Complex64::cos, f64::INFINITY),
    function!("tan", tan, stable::tan, f64::INFINITY),
    function!("asin", asin, stable::asin, 1.0),
    function!("acos", acos, stable::acos, 1.0),
    primitive!("atan", Partial, |rt, y: Value, x: Option<Real>| match x {
        Some(x) => rt.float(cast::<Real>(y)?.to_float().atan2(x.to_float()))?,
        None => rt.number(apply(cast(y)?, f64::INFINITY, f64::atan, Complex64::atan))?,
    }),
    primitive!("log", Partial, |rt, z: Number, base: Option<Number>| match base {
        Some(base) => rt.number(z.log().divide(base.log())?)?,
        None => rt.number(z.log())?,
    }),
    primitive!("sqrt", Partial, |rt, z: Value| match z.as_float() {
        Some(float) if float >= 0.0 => rt.float(float.sqrt())?,
        _ => rt.number(cast::<Number>(z)?.sqrt())?,
    }),
    primitive!("expt", Partial, |rt, base: Value, exponent: Value| {
        match small_power(base, exponent) {
            Some(small) => rt.integer(small)?,
            None => rt.number(cast::<Number>(base)?.power(cast(exponent)?)?)?,
        }
    }),
];

fn small_power(base: Value, exponent: Value) -> Option<i64> {
    base.as_fixnum()?.checked_pow(exponent.as_fixnum()?.try_into().ok()?)
}

#[inline]
fn apply(
    z: Number,
    largest_real: f64,
    real: fn(f64) -> f64,
    complex: fn(Complex64) -> Complex64,
) -> Number {
    let floats = z.to_floats();
    match matches!(z, Number::Complex(..)) || floats.re.abs() > largest_real {
        true => complex(floats).into(),
        false => real(floats.re).into(),
    }
}
