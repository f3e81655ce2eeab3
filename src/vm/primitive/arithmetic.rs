//! The four operations, comparison and rounding.

use std::cmp::Ordering;

use dashu_base::BitTest;
use dashu_int::IBig;

use super::prelude::*;
use crate::vm::number::{Number, Real, Rounding, admit_bits, exact_integer, inexact_complex};

const ONE: Value = Value(4);

macro_rules! comparison {
    ($name:literal, $test:path) => {
        primitive!($name, Partial, |_, first: Value, rest: Rest| ordered(first, rest, $test)?)
    };
}

macro_rules! rounding {
    ($name:literal, $rounding:path) => {
        primitive!($name, Partial, |rt, x: Value| match x.as_float() {
            Some(float) => rt.float($rounding.of_float(float))?,
            None => rt.real(cast::<Real>(x)?.round($rounding))?,
        })
    };
}

pub(super) const ALL: &[Primitive] = &[
    primitive!("+", Partial, |rt, all: Rest| fold(rt, Value::ZERO, all, add)?),
    primitive!("*", Partial, |rt, all: Rest| fold(rt, ONE, all, multiply)?),
    primitive!("-", Partial, |rt, first: Value, rest: Rest| match (rest, first.as_float()) {
        ([], Some(float)) => rt.float(-float)?,
        ([], None) if first.is(Kind::Complex) => {
            let (re, im) = cast::<Number>(first)?.parts();
            rt.number(Number::rectangular(-re, -im))?
        }
        ([], None) => subtract(rt, Value::ZERO, first)?,
        _ => rest.iter().try_fold(first, |so_far, &next| subtract(rt, so_far, next))?,
    }),
    primitive!("/", Partial, |rt, first: Value, rest: Rest| match rest {
        [] => divide(rt, ONE, first)?,
        _ => rest.iter().try_fold(first, |so_far, &next| divide(rt, so_far, next))?,
    }),
    primitive!("square", Partial, |rt, x: Value| multiply(rt, x, x)?),
    primitive!("=", Partial, |_, first: Value, rest: Rest| {
        cast::<Number>(first)?;
        rest.iter().try_fold(true, |so_far, &next| are_equal(first, next).map(|it| it && so_far))?
    }),
    comparison!("<", Ordering::is_lt),
    comparison!(">", Ordering::is_gt),
    comparison!("<=", Ordering::is_le),
    comparison!(">=", Ordering::is_ge),
    primitive!("zero?", Partial, |_, x: Value| are_equal(x, Value::ZERO)?),
    primitive!("positive?", Partial, |_, x: Value| compare(x, Value::ZERO)?
        == Some(Ordering::Greater)),
    primitive!("negative?", Partial, |_, x: Value| compare(x, Value::ZERO)?
        == Some(Ordering::Less)),
    primitive!("max", Partial, |rt, first: Value, rest: Rest| extreme(
        rt,
        first,
        rest,
        Ordering::Greater
    )?),
    primitive!("min", Partial, |rt, first: Value, rest: Rest| extreme(
        rt,
        first,
        rest,
        Ordering::Less
    )?),
    primitive!("abs", Partial, |rt, x: Value| match (x.as_fixnum(), x.as_float()) {
        (Some(integer), _) => rt.integer(integer.abs())?,
        (_, Some(float)) => rt.float(float.abs())?,
        _ => rt.real(cast::<Real>(x)?.abs())?,
    }),
    rounding!("floor", Rounding::Floor),
    rounding!("ceiling", Rounding::Ceiling),
    rounding!("truncate", Rounding::Truncate),
    rounding!("round", Rounding::Nearest),
];

#[inline(always)]
fn fold(
    rt: &mut Runtime,
    identity: Value,
    all: Rest,
    step: fn(&mut Runtime, Value, Value) -> Outcome,
) -> Outcome {
    let Some((&first, rest)) = all.split_first() else { return Ok(identity) };
    if rest.is_empty() {
        cast::<Number>(first)?;
    }
    rest.iter().try_fold(first, |so_far, &next| step(rt, so_far, next))
}

/// Tries the cases that need no conversion, and then the whole tower.
macro_rules! operation {
    ($name:ident, $operator:tt, $checked:ident, $admit:expr) => {
        fn $name(rt: &mut Runtime, a: Value, b: Value) -> Outcome {
            if let Some(small) = a.as_fixnum().zip(b.as_fixnum()).and_then(|(a, b)| a.$checked(b)) {
                rt.integer(small)
            } else if let Some((a, b)) = a.as_float().zip(b.as_float()) {
                rt.float(a $operator b)
            } else if let Some(a) = exact_integer(a) && let Some(b) = exact_integer(b) {
                $admit(&a, &b)?;
                rt.exact_integer(&(a $operator b))
            } else if let Some(a) = inexact_complex(a) && let Some(b) = inexact_complex(b) {
                let result = a $operator b;
                let parts = [rt.float(result.re)?, rt.float(result.im)?];
                rt.object(Kind::Complex, &parts)
            } else {
                rt.number(Number::$name(cast(a)?, cast(b)?)?)
            }
        }
    };
}

operation!(add, +, checked_add, admit_sum);
operation!(subtract, -, checked_sub, admit_sum);
operation!(multiply, *, checked_mul, admit_product);

/// A sum is quick to make, and its size is checked when it is stored.
fn admit_sum(_: &IBig, _: &IBig) -> Outcome<()> {
    Ok(())
}

fn admit_product(a: &IBig, b: &IBig) -> Outcome<()> {
    admit_bits(a.bit_len() + b.bit_len())
}

fn divide(rt: &mut Runtime, a: Value, b: Value) -> Outcome {
    let whole =
        a.as_fixnum().zip(b.as_fixnum()).and_then(|(a, b)| a.checked_div(b).filter(|_| a % b == 0));
    match whole {
        Some(quotient) => rt.integer(quotient),
        None => rt.number(cast::<Number>(a)?.divide(cast(b)?)?),
    }
}

#[inline]
fn compare(a: Value, b: Value) -> Outcome<Option<Ordering>> {
    if let Some((a, b)) = a.as_fixnum().zip(b.as_fixnum()) {
        return Ok(Some(a.cmp(&b)));
    }
    let exactly = |x: Value| {
        x.as_float().or(x.as_fixnum().filter(|it| it.abs() <= 1 << 53).map(|it| it as f64))
    };
    match exactly(a).zip(exactly(b)) {
        Some((a, b)) => Ok(a.partial_cmp(&b)),
        None => Ok(cast::<Real>(a)?.compare(&cast(b)?)),
    }
}

fn are_equal(a: Value, b: Value) -> Outcome<bool> {
    match a.is_real() && b.is_real() {
        true => Ok(compare(a, b)? == Some(Ordering::Equal)),
        false => Ok(cast::<Number>(a)?.equals(cast(b)?)),
    }
}

#[inline(always)]
fn ordered(first: Value, rest: Rest, test: fn(Ordering) -> bool) -> Outcome<bool> {
    let (mut all_hold, mut last) = (true, first);
    if rest.is_empty() {
        cast::<Real>(first)?;
    }
    for &next in rest {
        all_hold &= compare(last, next)?.is_some_and(test);
        last = next;
    }
    Ok(all_hold)
}

fn extreme(rt: &mut Runtime, first: Value, rest: Rest, wanted: Ordering) -> Outcome {
    let (mut best, mut is_exact) = (first, true);
    for &next in [first].iter().chain(rest) {
        is_exact &= next.as_float().is_none();
        if compare(next, best)? == Some(wanted) || next.as_float().is_some_and(f64::is_nan) {
            best = next;
        }
    }
    if is_exact { Ok(best) } else { rt.float(cast::<Real>(best)?.to_float()) }
}
