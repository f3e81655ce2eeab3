//! The types of primitives' parameters. `Option<T>` is optional, and `Rest` takes all that remain.

use std::ops::Range;

use dashu_int::IBig;

use crate::vm::number::{Number, Real, exact_integer};
use crate::vm::object::{Bytes, Slots, Text, to_string};
use crate::vm::{Fault, Kind, Outcome, Pair, Value};

pub(super) type Rest<'a> = &'a [Value];

#[derive(Clone, Copy)]
pub(super) struct Vector(pub Slots);

/// A proper list.
#[derive(Clone, Copy)]
pub(super) struct List {
    pub first: Value,
    pub length: usize,
}

/// An optional start and an optional end.
pub(super) struct Bounds(Option<usize>, Option<usize>);

pub(super) trait Argument<'a>: Sized {
    const LEAST: usize = 1;
    const MOST: usize = 1;

    fn take(values: &mut &'a [Value]) -> Outcome<Self>;
}

/// Checks the type of one value.
#[inline(always)]
pub(super) fn cast<T: for<'a> Argument<'a>>(value: Value) -> Outcome<T> {
    T::take(&mut &[value][..])
}

macro_rules! single {
    ($type:ty, $what:literal, $convert:expr) => {
        impl Argument<'_> for $type {
            #[inline(always)]
            fn take(values: &mut &[Value]) -> Outcome<Self> {
                let convert: fn(Value) -> Option<Self> = $convert;
                let value = values.split_off_first().map_or(Value::UNSPECIFIED, |value| *value);
                convert(value).ok_or_else(|| Fault::expected($what, value))
            }
        }
    };
}

single!(Value, "a value", Some);
single!(Pair, "a pair", Value::as_pair);
single!(List, "a list", |first| Some(List { first, length: first.list_length()? }));
single!(Vector, "a vector", |value| value.slots(Kind::Vector).map(Vector));
single!(Text, "a string", Value::as_text);
single!(String, "a string", |value| value.as_text().map(to_string));
single!(Bytes, "a bytevector", Value::as_bytes);
single!(char, "a character", Value::as_character);
single!(u8, "a byte", |value| value.as_fixnum()?.try_into().ok());
single!(usize, "an index", |value| value.as_fixnum()?.try_into().ok());
single!(i64, "a small exact integer", Value::as_fixnum);
single!(bool, "a boolean", |it| [Value::TRUE, Value::FALSE].contains(&it).then(|| it.is_true()));
single!(IBig, "an exact integer", exact_integer);
single!(Real, "a real number", Real::of);
single!(Number, "a number", Number::of);

impl<'a, T: Argument<'a>> Argument<'a> for Option<T> {
    const LEAST: usize = 0;

    #[inline(always)]
    fn take(values: &mut &'a [Value]) -> Outcome<Self> {
        if values.is_empty() { Ok(None) } else { T::take(values).map(Some) }
    }
}

impl<'a> Argument<'a> for Rest<'a> {
    const LEAST: usize = 0;
    const MOST: usize = usize::MAX;

    #[inline(always)]
    fn take(values: &mut &'a [Value]) -> Outcome<Self> {
        Ok(std::mem::take(values))
    }
}

impl Argument<'_> for Bounds {
    const LEAST: usize = 0;
    const MOST: usize = 2;

    fn take(values: &mut &[Value]) -> Outcome<Self> {
        Ok(Bounds(Argument::take(values)?, Argument::take(values)?))
    }
}

impl Bounds {
    pub fn of<'a, T>(&self, all: &'a [T]) -> Outcome<&'a [T]> {
        part(all, self.0.unwrap_or(0)..self.1.unwrap_or(all.len()))
    }
}

impl List {
    pub fn elements(self) -> impl Iterator<Item = Value> + Clone {
        self.first.pairs().map(Pair::car)
    }
}

pub(super) fn part<T>(all: &[T], Range { start, end }: Range<usize>) -> Outcome<&[T]> {
    let outside =
        || Fault::error(format!("{start} to {end} is out of range for length {}", all.len()), &[]);
    all.get(start..end).ok_or_else(outside)
}

#[inline(always)]
pub(super) fn element<T>(all: &[T], index: usize) -> Outcome<&T> {
    all.get(index).ok_or_else(|| {
        Fault::error(format!("index {index} is out of range for length {}", all.len()), &[])
    })
}

/// Whether `holds` is true of each argument and the next. All of them are checked for type.
#[inline(always)]
pub(super) fn chain<T: for<'a> Argument<'a>>(
    first: T,
    second: T,
    rest: Rest,
    holds: impl Fn(&T, &T) -> bool,
) -> Outcome<bool> {
    let (mut all_hold, mut last) = (holds(&first, &second), second);
    for &value in rest {
        let next = cast(value)?;
        all_hold &= holds(&last, &next);
        last = next;
    }
    Ok(all_hold)
}

pub(super) fn cast_all<T: for<'a> Argument<'a>>(
    values: impl IntoIterator<Item = Value>,
) -> Outcome<Vec<T>> {
    values.into_iter().map(cast).collect()
}
