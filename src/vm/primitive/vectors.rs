//! Vectors and bytevectors.

use std::cell::Cell;
use std::iter::repeat;

use super::prelude::*;
use crate::vm::object::{copy, to_vec};

pub(super) const ALL: &[Primitive] = &[
    primitive!("vector?", Pure, |_, x: Value| x.is(Kind::Vector)),
    primitive!("vector", Allocates, |rt, all: Rest| rt.object(Kind::Vector, all)?),
    primitive!("make-vector", Reads, |rt, length: usize, fill: Option<Value>| {
        rt.object_from(Kind::Vector, length, repeat(fill.unwrap_or(Value::ZERO)))?
    }),
    primitive!("vector-length", Partial, |_, vector: Vector| vector.0.len()),
    primitive!("vector-ref", Reads, |_, vector: Vector, index: usize| element(vector.0, index)?
        .get()),
    primitive!("vector-set!", Writes, |rt, vector: Vector, index: usize, x: Value| rt
        .store(element(vector.0, index)?, x)),
    primitive!("vector->list", Reads, |rt, vector: Vector, bounds: Bounds| {
        let slots = bounds.of(vector.0)?;
        rt.list_onto(slots.len(), slots.iter().map(Cell::get), Value::NIL)?
    }),
    primitive!("list->vector", Reads, |rt, list: List| rt.object_from(
        Kind::Vector,
        list.length,
        list.elements()
    )?),
    primitive!("vector-copy", Reads, |rt, vector: Vector, bounds: Bounds| {
        let slots = bounds.of(vector.0)?;
        rt.object_from(Kind::Vector, slots.len(), slots.iter().map(Cell::get))?
    }),
    primitive!("vector-append", Reads, |rt, all: Rest| {
        let all: Vec<Vector> = cast_all(all.iter().copied())?;
        let slots = all.iter().flat_map(|vector| vector.0).map(Cell::get);
        rt.object_from(Kind::Vector, all.iter().map(|vector| vector.0.len()).sum(), slots)?
    }),
    primitive!("vector-copy!", Writes, |rt,
                                        to: Vector,
                                        at: usize,
                                        from: Vector,
                                        bounds: Bounds| {
        let from = bounds.of(from.0)?;
        let to = part(to.0, at..at + from.len())?;
        let store = |(slot, source): (_, &Cell<Value>)| rt.store(slot, source.get());
        match to.as_ptr() < from.as_ptr() {
            true => to.iter().zip(from).for_each(store),
            false => to.iter().zip(from).rev().for_each(store),
        }
    }),
    primitive!("vector-fill!", Writes, |rt, vector: Vector, fill: Value, bounds: Bounds| {
        bounds.of(vector.0)?.iter().for_each(|slot| rt.store(slot, fill))
    }),
    primitive!("bytevector?", Pure, |_, x: Value| x.is(Kind::Bytes)),
    primitive!("bytevector", Reads, |rt, all: Rest| rt
        .bytes(all.len(), cast_all(all.iter().copied())?.into_iter())?),
    primitive!("make-bytevector", Reads, |rt, length: usize, fill: Option<i64>| match fill
        .unwrap_or(0)
    {
        // R6RS allows a signed byte here, and programs from there rely on it.
        fill @ -128..=255 => rt.bytes(length, repeat(fill as u8))?,
        other => return Err(Fault::expected("a byte", rt.integer(other)?)),
    }),
    primitive!("bytevector-length", Partial, |_, bytes: Bytes| bytes.len()),
    primitive!("bytevector-u8-ref", Reads, |_, bytes: Bytes, index: usize| usize::from(
        element(bytes, index)?.get()
    )),
    primitive!("bytevector-u8-set!", Writes, |_, bytes: Bytes, index: usize, byte: u8| element(
        bytes, index
    )?
    .set(byte)),
    primitive!("bytevector-copy", Reads, |rt, bytes: Bytes, bounds: Bounds| {
        let bytes = bounds.of(bytes)?;
        rt.bytes(bytes.len(), bytes.iter().map(Cell::get))?
    }),
    primitive!("bytevector-append", Reads, |rt, all: Rest| {
        let all: Vec<Bytes> = cast_all(all.iter().copied())?;
        rt.bytes(all.iter().map(|bytes| bytes.len()).sum(), all.iter().flat_map(|it| to_vec(it)))?
    }),
    primitive!(
        "bytevector-copy!",
        Writes,
        |_, to: Bytes, at: usize, from: Bytes, bounds: Bounds| {
            let from = bounds.of(from)?;
            copy(from, part(to, at..at + from.len())?)
        }
    ),
];
