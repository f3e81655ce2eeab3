//! Division with a remainder, divisors, and bits.

use dashu_base::{BitTest, DivRem, Gcd, SquareRootRem, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::prelude::*;
use crate::vm::number::{Real, admit_bits, exact_integer};

macro_rules! division {
    ($name:literal, $floors:literal, both) => {
        primitive!($name, Partial, |rt, a: Value, b: Value| {
            let both = [divide(rt, a, b, $floors, 0)?, divide(rt, a, b, $floors, 1)?];
            rt.object(Kind::Values, &both)?
        })
    };
    ($name:literal, $floors:literal, $part:literal) => {
        primitive!($name, Partial, |rt, a: Value, b: Value| divide(rt, a, b, $floors, $part)?)
    };
}

macro_rules! bitwise {
    ($name:literal, $identity:literal, $operator:tt) => {
        primitive!($name, Partial, |rt, all: Rest| {
            match all.iter().try_fold($identity, |so_far, it| Some(so_far $operator it.as_fixnum()?)) {
                Some(small) => rt.integer(small)?,
                None => {
                    let all = cast_all::<IBig>(all.iter().copied())?.into_iter();
                    rt.exact_integer(&all.fold(IBig::from($identity), |a, b| a $operator b))?
                }
            }
        })
    };
}

pub(super) const ALL: &[Primitive] = &[
    division!("quotient", false, 0),
    division!("remainder", false, 1),
    division!("modulo", true, 1),
    division!("truncate-quotient", false, 0),
    division!("truncate-remainder", false, 1),
    division!("truncate/", false, both),
    division!("floor-quotient", true, 0),
    division!("floor-remainder", true, 1),
    division!("floor/", true, both),
    primitive!("odd?", Partial, |_, n: Value| is_odd(n)?),
    primitive!("even?", Partial, |_, n: Value| !is_odd(n)?),
    primitive!("gcd", Partial, |rt, all: Rest| fold(rt, UBig::ZERO, all, |a, b| gcd(&a, &b))?),
    primitive!("lcm", Partial, |rt, all: Rest| fold(rt, UBig::ONE, all, |a, b| {
        match gcd(&a, &b) {
            divisor if divisor.is_zero() => divisor,
            divisor => a / divisor * b,
        }
    })?),
    primitive!("exact-integer-sqrt", Partial, |rt, n: Value| {
        let natural =
            UBig::try_from(cast::<IBig>(n)?).map_err(|_| Fault::expected("a natural number", n))?;
        let (root, left) = natural.sqrt_rem();
        let both = [rt.exact_integer(&root.into())?, rt.exact_integer(&left.into())?];
        rt.object(Kind::Values, &both)?
    }),
    bitwise!("bitwise-and", -1i64, &),
    bitwise!("bitwise-ior", 0i64, |),
    bitwise!("bitwise-or", 0i64, |),
    bitwise!("bitwise-xor", 0i64, ^),
    primitive!("bitwise-not", Partial, |rt, n: IBig| rt.exact_integer(&!n)?),
    primitive!("arithmetic-shift", Partial, |rt, n: Value, count: i64| shift(rt, n, count)?),
    primitive!("bit-count", Partial, |_, n: IBig| significant_bits(n).count_ones()),
    primitive!("integer-length", Partial, |_, n: IBig| significant_bits(n).bit_len()),
];

/// An integer, which may be written as a float, and whether it is exact.
fn whole(value: Value) -> Outcome<(IBig, bool)> {
    let inexact =
        || Some(Real::Float(value.as_float().filter(|it| it.fract() == 0.0)?).to_ratio()?.trunc());
    let found = exact_integer(value).map(|it| (it, true)).or_else(|| Some((inexact()?, false)));
    found.ok_or_else(|| Fault::expected("an integer", value))
}

fn is_odd(value: Value) -> Outcome<bool> {
    value.as_fixnum().map_or_else(|| Ok(whole(value)?.0.bit(0)), |small| Ok(small & 1 == 1))
}

/// Part 0 is the quotient, and part 1 the remainder.
#[inline]
fn divide(rt: &mut Runtime, a: Value, b: Value, floors: bool, part: usize) -> Outcome {
    if let Some((a, b)) = a.as_fixnum().zip(b.as_fixnum().filter(|&b| b != 0)) {
        let steps_down = i64::from(floors && a % b != 0 && (a < 0) != (b < 0));
        return rt.integer([a / b - steps_down, a % b + steps_down * b][part]);
    }
    let ((a, is_a_exact), (b, is_b_exact)) = (whole(a)?, whole(b)?);
    if b.is_zero() {
        return Err(Fault::error("division by zero", &[]));
    }
    let (mut quotient, mut remainder) = a.div_rem(&b);
    if floors && !remainder.is_zero() && remainder.sign() != b.sign() {
        (quotient, remainder) = (quotient - IBig::ONE, remainder + b);
    }
    let result = if part == 0 { quotient } else { remainder };
    rt.real(Real::Integer(result).with_exactness(is_a_exact && is_b_exact))
}

fn gcd(a: &UBig, b: &UBig) -> UBig {
    if a.is_zero() { b.clone() } else { a.gcd(b) }
}

fn fold(rt: &mut Runtime, identity: UBig, all: Rest, step: fn(UBig, UBig) -> UBig) -> Outcome {
    let (result, is_exact) =
        all.iter().try_fold((identity, true), |(so_far, all_exact), &next| {
            whole(next)
                .map(|(next, is_exact)| (step(so_far, next.unsigned_abs()), all_exact && is_exact))
        })?;
    rt.real(Real::Integer(result.into()).with_exactness(is_exact))
}

fn shift(rt: &mut Runtime, n: Value, count: i64) -> Outcome {
    let distance = count.unsigned_abs() as usize;
    match (n.as_fixnum(), count) {
        (Some(small), ..=0) | (Some(small @ 0), _) => rt.integer(small >> distance.min(63)),
        (Some(small), ..64) => rt.exact_integer(&(i128::from(small) << distance).into()),
        (_, ..=0) => rt.exact_integer(&(cast::<IBig>(n)? >> distance)),
        _ => admit_bits(distance).and_then(|()| rt.exact_integer(&(cast::<IBig>(n)? << distance))),
    }
}

/// The bits that differ from the sign.
fn significant_bits(n: IBig) -> UBig {
    if n < IBig::ZERO { !n } else { n }.unsigned_abs()
}
