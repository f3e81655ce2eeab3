//! Pairs and lists. Those that take a procedure are in the Scheme library.

use super::prelude::*;
use crate::vm::equal::{equal, eqv};

macro_rules! accessor {
    ($name:literal) => {
        primitive!($name, Reads, |_, pair: Value| follow($name, pair)?)
    };
}

pub(super) const ALL: &[Primitive] = &[
    primitive!("pair?", Pure, |_, x: Value| x.as_pair().is_some()),
    primitive!("null?", Pure, |_, x: Value| x == Value::NIL),
    primitive!("list?", Reads, |_, x: Value| x.list_length().is_some()),
    primitive!("cons", Allocates, |rt, car: Value, cdr: Value| rt.cons(car, cdr)?),
    primitive!("car", Reads, |_, pair: Pair| pair.car()),
    primitive!("cdr", Reads, |_, pair: Pair| pair.cdr()),
    primitive!("set-car!", Writes, |rt, pair: Pair, x: Value| rt.store(&pair.slots()[0], x)),
    primitive!("set-cdr!", Writes, |rt, pair: Pair, x: Value| rt.store(&pair.slots()[1], x)),
    primitive!("list", Allocates, |rt, all: Rest| rt.list(all)?),
    primitive!("make-list", Reads, |rt, length: usize, fill: Option<Value>| {
        rt.list_onto(length, fill.into_iter().cycle(), Value::NIL)?
    }),
    primitive!("%improper", Reads, |rt, caller: Value, end: Value| {
        let fault = Fault::error("expected a list, got one that ends in", &[end]);
        Err::<(), _>(fault.within(rt.symbol_name(caller).unwrap_or("%")))?
    }),
    primitive!("length", Reads, |_, list: List| list.length),
    primitive!("append", Reads, |rt, lists: Rest| {
        let Some((&last, others)) = lists.split_last() else { return Ok(Value::NIL) };
        others.iter().try_rfold(last, |tail, &list| {
            let list: List = cast(list)?;
            rt.list_onto(list.length, list.elements(), tail)
        })?
    }),
    primitive!("reverse", Reads, |rt, list: List| list
        .elements()
        .try_fold(Value::NIL, |tail, it| rt.cons(it, tail))?),
    primitive!("list-copy", Reads, |rt, list: Value| {
        let (length, tail) = list.spine().ok_or_else(|| Fault::expected("a list", list))?;
        rt.list_onto(length, list.pairs().map(Pair::car), tail)?
    }),
    primitive!("list-tail", Reads, |_, list: Value, count: usize| match count {
        0 => list,
        _ => pair_at(list, count - 1, count)?.cdr(),
    }),
    primitive!("list-ref", Reads, |_, list: Value, index: usize| pair_at(list, index, index)?
        .car()),
    primitive!("list-set!", Writes, |rt, list: Value, index: usize, x: Value| rt
        .store(&pair_at(list, index, index)?.slots()[0], x)),
    primitive!("memq", Reads, |_, x: Value, list: Value| search(list, |it| Ok(it == x))?),
    primitive!("memv", Reads, |_, x: Value, list: Value| search(list, |it| Ok(eqv(it, x)))?),
    primitive!("%member", Reads, |_, x: Value, list: Value| search(list, |it| Ok(equal(it, x)))
        .map_err(|it| it.within("member"))?),
    primitive!("assq", Reads, |_, key: Value, list: Value| look_up(list, |it| it == key)?),
    primitive!("assv", Reads, |_, key: Value, list: Value| look_up(list, |it| eqv(it, key))?),
    primitive!("%assoc", Reads, |_, key: Value, list: Value| look_up(list, |it| equal(it, key))
        .map_err(|it| it.within("assoc"))?),
    accessor!("caar"),
    accessor!("cadr"),
    accessor!("cdar"),
    accessor!("cddr"),
    accessor!("caaar"),
    accessor!("caadr"),
    accessor!("cadar"),
    accessor!("caddr"),
    accessor!("cdaar"),
    accessor!("cdadr"),
    accessor!("cddar"),
    accessor!("cdddr"),
    accessor!("caaaar"),
    accessor!("caaadr"),
    accessor!("caadar"),
    accessor!("caaddr"),
    accessor!("cadaar"),
    accessor!("cadadr"),
    accessor!("caddar"),
    accessor!("cadddr"),
    accessor!("cdaaar"),
    accessor!("cdaadr"),
    accessor!("cdadar"),
    accessor!("cdaddr"),
    accessor!("cddaar"),
    accessor!("cddadr"),
    accessor!("cdddar"),
    accessor!("cddddr"),
];

/// Takes the steps that a name such as `cadr` spells.
#[inline(always)]
fn follow(name: &str, start: Value) -> Outcome {
    name.as_bytes()[1..name.len() - 1].iter().try_rfold(start, |value, &step| {
        cast::<Pair>(value).map(|pair| if step == b'a' { pair.car() } else { pair.cdr() })
    })
}

fn pair_at(list: Value, position: usize, asked: usize) -> Outcome<Pair> {
    list.pairs()
        .nth(position)
        .ok_or_else(|| Fault::error(format!("index {asked} is out of range for"), &[list]))
}

/// The first pair whose element passes the test.
#[inline(always)]
fn search(list: Value, test: impl Fn(Value) -> Outcome<bool>) -> Outcome<Option<Pair>> {
    let (mut rest, mut steps) = (list, 0usize);
    while let Some(pair) = rest.as_pair() {
        if test(pair.car())? {
            return Ok(Some(pair));
        }
        (rest, steps) = (pair.cdr(), steps + 1);
        // The check for a circle costs a walk of its own, so only a long search makes it.
        if steps % (1 << 24) == 0 && list.spine().is_none() {
            break;
        }
    }
    if rest == Value::NIL { Ok(None) } else { Err(Fault::expected("a list", list)) }
}

#[inline(always)]
fn look_up(list: Value, test: impl Fn(Value) -> bool) -> Outcome<Option<Value>> {
    Ok(search(list, |entry| Ok(test(cast::<Pair>(entry)?.car())))?.map(Pair::car))
}
