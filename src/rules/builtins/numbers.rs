//! Integers of any size, and floats.

use std::cmp::Ordering;

use dashu_base::{BitTest, RemEuclid, UnsignedAbs};
use dashu_int::IBig;

use super::{Builtin, Machine, Outcome, Stop, Value, given};
use crate::rules::value::{compare, is_same};
use crate::syntax::{Atom, Tree, numeral};

pub(super) static ALL: &[Builtin] = &[
    builtin!("+", "(Integer ... -> Integer)", "the sum", |m; all| fold(m, 0, all, i64::checked_add, |a, b| a + b)?),
    builtin!("+", "(Float ... -> Float)", "", |_; all| floats(all)?.iter().fold(0.0, |a, b| a + b)),
    builtin!("-", "(Integer Integer ... -> Integer)", "the first less the rest; of one, its negation", |m, first; rest| {
        let (first, rest) = if rest.is_empty() { (&Value::from(0i64), std::slice::from_ref(first)) } else { (first, rest) };
        rest.iter().try_fold(first.clone(), |a, b| step(m, &a, b, i64::checked_sub, |a, b| a - b))?
    }),
    builtin!("-", "(Float Float ... -> Float)", "", |_, first; rest| {
        let first = given(first.float())?;
        if rest.is_empty() { -first } else { floats(rest)?.iter().fold(first, |a, b| a - b) }
    }),
    builtin!("*", "(Integer ... -> Integer)", "the product", |m; all| fold(m, 1, all, i64::checked_mul, |a, b| a * b)?),
    builtin!("*", "(Float ... -> Float)", "", |_; all| floats(all)?.iter().product::<f64>()),
    builtin!("/", "(Float Float -> Float)", "the ratio", |_, a, b| given(a.float())?
        / given(b.float())?),
    builtin!(
        "quotient",
        "(Integer Integer -> Integer)",
        "rounds towards zero; no result for a divisor of 0",
        |m, a, b| step(m, a, divisor(b)?, i64::checked_div, |a, b| a / b)?
    ),
    builtin!(
        "remainder",
        "(Integer Integer -> Integer)",
        "has the sign of the first",
        |m, a, b| step(m, a, divisor(b)?, i64::checked_rem, |a, b| a % b)?
    ),
    builtin!("modulo", "(Integer Integer -> Integer)", "has the sign of the second", |m, a, b| {
        step(
            m,
            a,
            divisor(b)?,
            |a, b| a.checked_rem(b)?.checked_add(b)?.checked_rem(b),
            |a, b| (a % &b + &b) % b,
        )?
    }),
    builtin!("=", "(Float Float -> Boolean)", "", |_, a, b| given(a.float())? == given(b.float())?),
    query!(
        "=",
        "(?a (Like ?a) -> Boolean)",
        "whether two values are equal, trees up to renaming",
        |tree, a, b| is_same(tree, a, b)
    ),
    query!(
        "<",
        "(?a (Like ?a) -> Boolean)",
        "compares numbers, or any values as `sort` does",
        |tree, a, b| is(tree, a, b, Ordering::is_lt)?
    ),
    query!("<=", "(?a (Like ?a) -> Boolean)", "", |tree, a, b| is(tree, a, b, Ordering::is_le)?),
    query!(">=", "(?a (Like ?a) -> Boolean)", "", |tree, a, b| is(tree, a, b, Ordering::is_ge)?),
    query!(">", "(?a (Like ?a) -> Boolean)", "", |tree, a, b| is(tree, a, b, Ordering::is_gt)?),
    builtin!("min", "(?a ?a ... -> ?a)", "the least", |m; all| given(all.iter().min_by(|a, b| compare(m.tree, a, b)))?.clone()),
    builtin!("max", "(?a ?a ... -> ?a)", "the greatest", |m; all| given(all.iter().max_by(|a, b| compare(m.tree, a, b)))?.clone()),
    query!("not", "(Boolean -> Boolean)", "the opposite", |_, truth| truth.is_false()),
    builtin!("bit-and", "(Integer ... -> Integer)", "in two's complement of any width", |m; all| fold(m, -1, all, |a, b| Some(a & b), |a, b| a & b)?),
    builtin!("bit-or", "(Integer ... -> Integer)", "", |m; all| fold(m, 0, all, |a, b| Some(a | b), |a, b| a | b)?),
    builtin!("bit-xor", "(Integer ... -> Integer)", "", |m; all| fold(m, 0, all, |a, b| Some(a ^ b), |a, b| a ^ b)?),
    builtin!("bit-not", "(Integer -> Integer)", "", |_, a| !given(a.integer())?),
    builtin!(
        "shift-left",
        "(Integer Integer -> Integer)",
        "by a count that is not negative",
        |m, a, count| {
            let (a, count) = (given(a.integer())?, size(count)?);
            m.check_bits(bits(&a).saturating_add(count))?;
            a << count
        }
    ),
    builtin!("shift-right", "(Integer Integer -> Integer)", "keeps the sign", |_, a, count| given(
        a.integer()
    )?
        >> size(count)?),
    builtin!(
        "signed",
        "(Integer Integer -> Integer)",
        "`{signed 32 ?n}` wraps to a signed integer of that width",
        |m, width, a| wrap(m, size(width)?, a, true)?
    ),
    builtin!(
        "unsigned",
        "(Integer Integer -> Integer)",
        "the same, without a sign",
        |m, width, a| wrap(m, size(width)?, a, false)?
    ),
    builtin!(
        "integer",
        "(Datum -> Integer)",
        "of a float, rounded towards zero; of a character, its code; of digits in a string or a tree, their value",
        |m, value| {
            match value {
                Value::Leaf(Atom::Float(float), _) => given(IBig::try_from(float.trunc()).ok())?,
                Value::Leaf(Atom::Character(character), _) => u32::from(*character).into(),
                Value::Leaf(Atom::String(digits) | Atom::Numeral(digits), _) => {
                    m.check_bits(digits.len() * 4)?;
                    given(parse_integer(digits))?
                }
                _ => given(value.integer())?,
            }
        }
    ),
    builtin!("float", "(Integer -> Float)", "the nearest float", |_, a| given(a.integer())?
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
    all.iter().try_fold(Value::from(neutral), |a, b| step(machine, &a, b, small, large))
}

#[inline(always)]
fn step(machine: &mut Machine, a: &Value, b: &Value, small: Small, large: Large) -> Outcome {
    if let Some(result) = a.small().zip(b.small()).and_then(|(a, b)| small(a, b)) {
        return Ok(result.into());
    }
    let (a, b) = (given(a.integer())?, given(b.integer())?);
    machine.check_bits(bits(&a) + bits(&b))?;
    Ok(large(a, b).into())
}

fn bits(integer: &IBig) -> usize {
    integer.unsigned_abs().bit_len()
}

fn divisor(value: &Value) -> Outcome<&Value> {
    given((value.small() != Some(0)).then_some(value))
}

fn size(value: &Value) -> Outcome<usize> {
    given(value.small().and_then(|it| usize::try_from(it).ok()))
}

fn floats(all: &[Value]) -> Outcome<Vec<f64>> {
    given(all.iter().map(Value::float).collect())
}

/// A number of one kind has no order with one of another.
#[inline]
fn is(tree: &Tree, a: &Value, b: &Value, test: fn(Ordering) -> bool) -> Option<bool> {
    let is_integer = |it: &Value| matches!(it, Value::Big(_) | Value::Leaf(Atom::Integer(_), _));
    let is_other_number =
        |it: &Value| matches!(it, Value::Leaf(Atom::Float(_) | Atom::Numeral(_), _));
    if let Some((a, b)) = a.float().zip(b.float()) {
        return Some(a.partial_cmp(&b).is_some_and(test));
    }
    let are_comparable =
        is_integer(a) == is_integer(b) && !is_other_number(a) && !is_other_number(b);
    are_comparable.then(|| test(compare(tree, a, b)))
}

fn wrap(machine: &mut Machine, width: usize, value: &Value, is_signed: bool) -> Outcome {
    if let (Some(small), 1..64) = (value.small(), width) {
        let spare = 64 - width;
        let wrapped =
            if is_signed { small << spare >> spare } else { small & (i64::MAX >> (spare - 1)) };
        return Ok(wrapped.into());
    }
    machine.check_bits(width)?;
    let modulus = IBig::ONE << width;
    let low = IBig::from(given(value.integer())?.rem_euclid(&modulus));
    Ok(if is_signed && width > 0 && low.bit(width - 1) { low - modulus } else { low }.into())
}
