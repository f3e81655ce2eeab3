//! Strings and symbols.

use std::cell::Cell;

use super::characters::fold_fully;
use super::prelude::*;
use crate::vm::object::{copy, to_string, to_vec};

macro_rules! comparison {
    ($name:literal, $key:expr, $operator:tt) => {
        primitive!($name, Reads, |_, a: Text, b: Text, rest: Rest| {
            chain(a, b, rest, |&a, &b| $key(a) $operator $key(b))?
        })
    };
}

pub(super) const ALL: &[Primitive] = &[
    primitive!("string?", Pure, |_, x: Value| x.is(Kind::String)),
    primitive!("make-string", Reads, |rt, length: usize, fill: Option<char>| rt
        .text(length, std::iter::repeat(fill.unwrap_or(' ')))?),
    primitive!("string", Reads, |rt, all: Rest| from_characters(rt, all.iter().copied())?),
    primitive!("string-length", Partial, |_, text: Text| text.len()),
    primitive!("string-ref", Reads, |_, text: Text, index: usize| element(text, index)?.get()),
    primitive!("string-set!", Writes, |_, text: Text, index: usize, c: char| element(text, index)?
        .set(c)),
    primitive!("substring", Reads, |rt, text: Text, start: usize, end: Option<usize>| {
        rt.joined(&[part(text, start..end.unwrap_or(text.len()))?])?
    }),
    primitive!("string-copy", Reads, |rt, text: Text, bounds: Bounds| rt
        .joined(&[bounds.of(text)?])?),
    primitive!("string-append", Reads, |rt, all: Rest| rt
        .joined(&cast_all(all.iter().copied())?)?),
    primitive!("string-copy!", Writes, |_, to: Text, at: usize, from: Text, bounds: Bounds| {
        let from = bounds.of(from)?;
        copy(from, part(to, at..at + from.len())?)
    }),
    primitive!("string-fill!", Writes, |_, text: Text, fill: char, bounds: Bounds| bounds
        .of(text)?
        .iter()
        .for_each(|it| it.set(fill))),
    primitive!("string->list", Reads, |rt, text: Text, bounds: Bounds| {
        let text = bounds.of(text)?;
        rt.list_onto(text.len(), text.iter().map(|it| it.get().into()), Value::NIL)?
    }),
    primitive!("list->string", Reads, |rt, list: List| from_characters(rt, list.elements())?),
    primitive!("string->vector", Reads, |rt, text: Text, bounds: Bounds| {
        let text = bounds.of(text)?;
        rt.object_from(Kind::Vector, text.len(), text.iter().map(|it| it.get().into()))?
    }),
    primitive!("vector->string", Reads, |rt, vector: Vector, bounds: Bounds| from_characters(
        rt,
        bounds.of(vector.0)?.iter().map(Cell::get)
    )?),
    primitive!("string->utf8", Reads, |rt, text: Text, bounds: Bounds| {
        let text = to_string(bounds.of(text)?);
        rt.bytes(text.len(), text.bytes())?
    }),
    primitive!("utf8->string", Reads, |rt, bytes: Bytes, bounds: Bounds| {
        let text = String::from_utf8(to_vec(bounds.of(bytes)?));
        rt.string(&text.map_err(|error| Fault::error(error.to_string(), &[]))?)?
    }),
    primitive!("string-upcase", Reads, |rt, text: String| rt.string(&text.to_uppercase())?),
    primitive!("string-downcase", Reads, |rt, text: String| rt.string(&text.to_lowercase())?),
    primitive!("string-foldcase", Reads, |rt, text: Text| rt.string(&folded(text))?),
    comparison!("string=?", Some, ==),
    comparison!("string<?", Some, <),
    comparison!("string>?", Some, >),
    comparison!("string<=?", Some, <=),
    comparison!("string>=?", Some, >=),
    comparison!("string-ci=?", folded, ==),
    comparison!("string-ci<?", folded, <),
    comparison!("string-ci>?", folded, >),
    comparison!("string-ci<=?", folded, <=),
    comparison!("string-ci>=?", folded, >=),
    primitive!("symbol?", Pure, |_, x: Value| x.symbol_number().is_some()),
    primitive!("symbol=?", Partial, |rt, a: Value, b: Value, rest: Rest| {
        [a, b].iter().chain(rest).try_for_each(|&symbol| name(rt, symbol).map(drop))?;
        a == b && rest.iter().all(|&other| other == a)
    }),
    primitive!("symbol->string", Reads, |rt, symbol: Value| {
        let name = name(rt, symbol)?.to_owned();
        rt.string(&name)?
    }),
    primitive!("string->symbol", Reads, |rt, name: String| rt.intern_within_limit(&name)?),
];

fn name(rt: &Runtime, symbol: Value) -> Outcome<&str> {
    rt.symbol_name(symbol).ok_or_else(|| Fault::expected("a symbol", symbol))
}

fn folded(text: Text) -> String {
    text.iter().map(Cell::get).flat_map(fold_fully).collect()
}

fn from_characters(rt: &mut Runtime, values: impl Iterator<Item = Value>) -> Outcome {
    let characters: Vec<char> = cast_all(values)?;
    rt.text(characters.len(), characters.into_iter())
}
