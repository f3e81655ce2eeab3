//! The kinds of number: tests, parts, and conversion between them and to text.

use dashu_ratio::RBig;

use super::prelude::*;
use crate::vm::number::{Number, Real};

pub(super) const ALL: &[Primitive] = &[
    primitive!("number?", Pure, |_, x: Value| x.is_real() || x.is(Kind::Complex)),
    primitive!("complex?", Pure, |_, x: Value| x.is_real() || x.is(Kind::Complex)),
    primitive!("real?", Pure, |_, x: Value| x.is_real()),
    primitive!("rational?", Pure, |_, x: Value| x.as_float().map_or(x.is_real(), f64::is_finite)),
    primitive!("integer?", Pure, |_, x: Value| x.is_exact_integer()
        || x.as_float().is_some_and(|it| it.fract() == 0.0)),
    primitive!("exact-integer?", Pure, |_, x: Value| x.is_exact_integer()),
    primitive!("exact?", Partial, |_, x: Number| x.is_exact()),
    primitive!("inexact?", Partial, |_, x: Number| !x.is_exact()),
    primitive!("nan?", Partial, |_, x: Number| has_float(x, f64::is_nan)),
    primitive!("infinite?", Partial, |_, x: Number| has_float(x, f64::is_infinite)),
    primitive!("finite?", Partial, |_, x: Number| !has_float(x, |it| !it.is_finite())),
    primitive!("exact", Partial, |rt, x: Value| exact(rt, x)?),
    primitive!("inexact->exact", Partial, |rt, x: Value| exact(rt, x)?),
    primitive!("inexact", Partial, |rt, x: Value| inexact(rt, x)?),
    primitive!("exact->inexact", Partial, |rt, x: Value| inexact(rt, x)?),
    primitive!("numerator", Partial, |rt, x: Value| {
        let numerator = Real::Integer(ratio(x)?.into_parts().0);
        rt.real(numerator.with_exactness(x.as_float().is_none()))?
    }),
    primitive!("denominator", Partial, |rt, x: Value| {
        let denominator = Real::Integer(ratio(x)?.into_parts().1.into());
        rt.real(denominator.with_exactness(x.as_float().is_none()))?
    }),
    primitive!("make-rectangular", Partial, |rt, re: Real, im: Real| rt
        .number(Number::rectangular(re, im))?),
    primitive!("make-polar", Partial, |rt, size: Real, angle: Real| rt
        .number(Number::polar(size, angle))?),
    primitive!("real-part", Partial, |_, z: Value| part_of(z, 0)?),
    primitive!("imag-part", Partial, |_, z: Value| part_of(z, 1)?),
    primitive!("magnitude", Partial, |rt, z: Number| rt.real(z.magnitude())?),
    primitive!("angle", Partial, |rt, z: Number| match &z {
        Number::Real(real) if real.is_exact() && !real.is_negative() => Value::ZERO,
        _ => rt.float(z.to_floats().arg())?,
    }),
    primitive!("number->string", Reads, |rt, x: Number, base: Option<usize>| {
        let (mut text, base) = (String::new(), radix(base)?);
        if base != 10 && !x.is_exact() {
            return Err(Fault::error(
                "an inexact number is written only in radix 10, not",
                &[(base as usize).into()],
            ));
        }
        x.write(&mut text, base);
        rt.string(&text)?
    }),
    primitive!("string->number", Reads, |rt, text: String, base: Option<usize>| {
        Number::parse(&text, radix(base)?).map(|number| rt.number(number)).transpose()?
    }),
];

fn has_float(number: Number, test: fn(f64) -> bool) -> bool {
    <[Real; 2]>::from(number.parts())
        .iter()
        .any(|part| matches!(part, Real::Float(float) if test(*float)))
}

fn part_of(z: Value, index: usize) -> Outcome {
    match z.slots(Kind::Complex) {
        Some(parts) => Ok(parts[index].get()),
        None if z.is_real() => Ok([z, Value::ZERO][index]),
        None => Err(Fault::expected("a number", z)),
    }
}

fn ratio(x: Value) -> Outcome<RBig> {
    Real::of(x)
        .and_then(|real| real.to_ratio())
        .ok_or_else(|| Fault::expected("a rational number", x))
}

fn exact(rt: &mut Runtime, x: Value) -> Outcome {
    if let Some(float) = x.as_float().filter(|&it| it.abs() < 1e18 && it as i64 as f64 == it) {
        return rt.integer(float as i64);
    }
    let (re, im) = cast::<Number>(x)?.parts();
    let (re, im) =
        re.to_ratio().zip(im.to_ratio()).ok_or_else(|| Fault::expected("a finite number", x))?;
    rt.number(Number::rectangular(re.into(), im.into()))
}

fn inexact(rt: &mut Runtime, x: Value) -> Outcome {
    if let Some(small) = x.as_fixnum() {
        return rt.float(small as f64);
    }
    match cast(x)? {
        Number::Real(real) => rt.float(real.to_float()),
        complex => rt.number(complex.to_floats().into()),
    }
}

fn radix(given: Option<usize>) -> Outcome<u32> {
    match given.unwrap_or(10) {
        radix @ 2..=36 => Ok(radix as u32),
        other => Err(Fault::expected("a radix from 2 to 36", other.into())),
    }
}
