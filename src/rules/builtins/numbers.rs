//! Integers of any size, and floats.

use std::cmp::Ordering;

use dashu_base::{BitTest, RemEuclid, UnsignedAbs};
use dashu_int::IBig;

use super::{Builtin, Machine, Outcome, Stop, Value, given};
use crate::rules::value::{Heap, compare, is_same};
use crate::syntax::{Atom, numeral};

pub(super) static ALL: &[Builtin] = &[
    builtin!("+", "(Integer ... -> Integer)", "the sum", |m; all| fold(m, 0, all, i64::checked_add, |a, b| a + b)?),
    builtin!("+", "(Float ... -> Float)", "", |m; all| floats(m, all)?.iter().fold(0.0, |a, b| a + b)),
    builtin!("-", "(Integer Integer ... -> Integer)", "the first less the rest; of one, its negation", |m, first; rest| {
        let (first, rest) = if rest.is_empty() { (m.heap.value(0i64), &[first][..]) } else { (first, rest) };
        rest.iter().try_fold(first, |a, &b| step(m, a, b, i64::checked_sub, |a, b| a - b))?
    }),
    builtin!("-", "(Float Float ... -> Float)", "", |m, first; rest| {
        let first = m.float(first)?;
        if rest.is_empty() { -first } else { floats(m, rest)?.iter().fold(first, |a, b| a - b) }
    }),
    builtin!("*", "(Integer ... -> Integer)", "the product", |m; all| fold(m, 1, all, i64::checked_mul, |a, b| a * b)?),
    builtin!("*", "(Float ... -> Float)", "", |m; all| floats(m, all)?.iter().product::<f64>()),
    builtin!("/", "(Float Float -> Float)", "the ratio", |m, a, b| m.float(a)? / m.float(b)?),
    builtin!(
        "quotient",
        "(Integer Integer -> Integer)",
        "rounds towards zero; no result for a divisor of 0",
        |m, a, b| step(m, a, divisor(m, b)?, i64::checked_div, |a, b| a / b)?
    ),
    builtin!(
        "remainder",
        "(Integer Integer -> Integer)",
        "has the sign of the first",
        |m, a, b| step(m, a, divisor(m, b)?, i64::checked_rem, |a, b| a % b)?
    ),
    builtin!("modulo", "(Integer Integer -> Integer)", "has the sign of the second", |m, a, b| {
        step(
            m,
            a,
            divisor(m, b)?,
            |a, b| a.checked_rem(b)?.checked_add(b)?.checked_rem(b),
            |a, b| (a % &b + &b) % b,
        )?
    }),
    builtin!("=", "(Float Float -> Boolean)", "", |m, a, b| m.float(a)? == m.float(b)?),
    builtin!(
        "=",
        "(?a (Like ?a) -> Boolean)",
        "whether two values are equal, trees up to renaming",
        |m, a, b| is_same(&m.heap, a, b)
    ),
    builtin!(
        "<",
        "(?a (Like ?a) -> Boolean)",
        "compares numbers, or any values as `sort` does",
        |m, a, b| is(&m.heap, a, b, Ordering::is_lt)?
    ),
    builtin!("<=", "(?a (Like ?a) -> Boolean)", "", |m, a, b| is(&m.heap, a, b, Ordering::is_le)?),
    builtin!(">=", "(?a (Like ?a) -> Boolean)", "", |m, a, b| is(&m.heap, a, b, Ordering::is_ge)?),
    builtin!(">", "(?a (Like ?a) -> Boolean)", "", |m, a, b| is(&m.heap, a, b, Ordering::is_gt)?),
    builtin!("min", "(?a ?a ... -> ?a)", "the least", |m; all| *given(all.iter().min_by(|&&a, &&b| compare(&m.heap, a, b)))?),
    builtin!("max", "(?a ?a ... -> ?a)", "the greatest", |m; all| *given(all.iter().max_by(|&&a, &&b| compare(&m.heap, a, b)))?),
    builtin!("not", "(Boolean -> Boolean)", "the opposite", |m, truth| truth.is_false()),
    builtin!("bit-and", "(Integer ... -> Integer)", "in two's complement of any width", |m; all| fold(m, -1, all, |a, b| Some(a & b), |a, b| a & b)?),
    builtin!("bit-or", "(Integer ... -> Integer)", "", |m; all| fold(m, 0, all, |a, b| Some(a | b), |a, b| a | b)?),
    builtin!("bit-xor", "(Integer ... -> Integer)", "", |m; all| fold(m, 0, all, |a, b| Some(a ^ b), |a, b| a ^ b)?),
    builtin!("bit-not", "(Integer -> Integer)", "", |m, a| !m.integer(a)?),
    builtin!(
        "shift-left",
        "(Integer Integer -> Integer)",
        "by a count that is not negative",
        |m, a, count| {
            let count = m.natural(count)?;
            if let (Some(small), ..64) = (m.heap.small(a), count)
                && let Ok(shifted) = i64::try_from(i128::from(small) << count)
            {
                return Ok(m.heap.value(shifted));
            }
            let a = m.integer(a)?;
            m.check_bits(bits(&a).saturating_add(count))?;
            a << count
        }
    ),
    builtin!("shift-right", "(Integer Integer -> Integer)", "keeps the sign", |m, a, count| m
        .integer(a)?
        >> m.natural(count)?),
    builtin!(
        "signed",
        "(Integer Integer -> Integer)",
        "`{signed 32 ?n}` wraps to a signed integer of that width",
        |m, width, a| wrap(m, m.natural(width)?, a, true)?
    ),
    builtin!(
        "unsigned",
        "(Integer Integer -> Integer)",
        "the same, without a sign",
        |m, width, a| wrap(m, m.natural(width)?, a, false)?
    ),
    builtin!(
        "integer",
        "(Datum -> Integer)",
        "of a float, rounded towards zero; of a character, its code; of digits in a string or a tree, their value",
        |m, value| {
            match m.heap.other_atom(value).cloned() {
                Some(Atom::Float(float)) => given(IBig::try_from(float.trunc()).ok())?,
                Some(Atom::Character(character)) => u32::from(character).into(),
                Some(Atom::String(digits) | Atom::Numeral(digits)) => {
                    m.check_bits(digits.len() * 4)?;
                    given(parse_integer(&digits))?
                }
                _ => m.integer(value)?,
            }
        }
    ),
    builtin!("float", "(Integer -> Float)", "the nearest float", |m, a| m
        .integer(a)?
        .to_f64()
        .value()),
];

/// The value of an integer as the reader writes it, however large.
pub(in crate::rules) fn parse_integer(text: &str) -> Option<IBig> {
    match numeral::parse(text, 10)? {
        numeral::Numeral {
            radix,
            exact: None,
            parts: numeral::Parts::Real(numeral::Real::Integer(digits)),
        } => IBig::from_str_radix(digits, radix).ok(),
        _ => None,
    }
}

type Small = fn(i64, i64) -> Option<i64>;
type Large = fn(IBig, IBig) -> IBig;

#[inline(always)]
fn fold(machine: &mut Machine, neutral: i64, all: &[Value], small: Small, large: Large) -> Outcome {
    if let &[a, b] = all {
        return step(machine, a, b, small, large);
    }
    all.iter().try_fold(machine.heap.value(neutral), |a, &b| step(machine, a, b, small, large))
}

#[inline(always)]
fn step(machine: &mut Machine, a: Value, b: Value, small: Small, large: Large) -> Outcome {
    match machine.heap.small(a).zip(machine.heap.small(b)).and_then(|(a, b)| small(a, b)) {
        Some(result) => Ok(machine.heap.value(result)),
        None => large_step(machine, a, b, large),
    }
}

#[inline(never)]
fn large_step(machine: &mut Machine, a: Value, b: Value, large: Large) -> Outcome {
    let (a, b) = (machine.integer(a)?, machine.integer(b)?);
    machine.check_bits(bits(&a) + bits(&b))?;
    Ok(machine.heap.value(large(a, b)))
}

fn bits(integer: &IBig) -> usize {
    integer.unsigned_abs().bit_len()
}

fn divisor(machine: &Machine, value: Value) -> Outcome {
    given((machine.heap.small(value) != Some(0)).then_some(value))
}

fn floats(machine: &Machine, all: &[Value]) -> Outcome<Vec<f64>> {
    all.iter().map(|&it| machine.float(it)).collect()
}

/// A number of one kind has no order with one of another.
#[inline]
fn is(heap: &Heap, a: Value, b: Value, test: fn(Ordering) -> bool) -> Outcome<bool> {
    if let Some((a, b)) = heap.small(a).zip(heap.small(b)) {
        return Ok(test(a.cmp(&b)));
    } else if let Some((a, b)) = heap.float(a).zip(heap.float(b)) {
        return Ok(a.partial_cmp(&b).is_some_and(test));
    }
    let is_integer = |it| heap.small(it).is_some() || heap.big(it).is_some();
    let is_other_number =
        |it| matches!(heap.other_atom(it), Some(Atom::Float(_) | Atom::Numeral(_)));
    let are_comparable =
        is_integer(a) == is_integer(b) && !is_other_number(a) && !is_other_number(b);
    given(are_comparable.then(|| test(compare(heap, a, b))))
}

#[inline]
fn wrap(machine: &mut Machine, width: usize, value: Value, is_signed: bool) -> Outcome {
    match (machine.heap.small(value), is_signed, width) {
        (Some(small), true, 1..=64) => {
            Ok(machine.heap.value(small << (64 - width) >> (64 - width)))
        }
        (Some(small), false, 1..64) => Ok(machine.heap.value(small & (i64::MAX >> (63 - width)))),
        _ => wrap_large(machine, width, value, is_signed),
    }
}

fn wrap_large(machine: &mut Machine, width: usize, value: Value, is_signed: bool) -> Outcome {
    machine.check_bits(width)?;
    let modulus = IBig::ONE << width;
    let low = IBig::from(machine.integer(value)?.rem_euclid(&modulus));
    let is_negative = is_signed && width > 0 && low.bit(width - 1);
    Ok(machine.heap.value(if is_negative { low - modulus } else { low }))
}
