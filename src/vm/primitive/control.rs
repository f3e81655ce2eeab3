//! Equivalence, multiple values, error objects, and the registers that the Scheme library uses.

use super::prelude::*;
use crate::vm::equal::{equal, eqv};
use crate::vm::{Register, Trouble};

macro_rules! register {
    (get $name:literal, $register:ident) => {
        primitive!($name, Reads, |rt| rt[Register::$register])
    };
    (set $name:literal, $register:ident) => {
        primitive!($name, Writes, |rt, x: Value| {
            rt[Register::$register] = x;
        })
    };
}

pub(super) const ALL: &[Primitive] = &[
    primitive!("eq?", Pure, |_, a: Value, b: Value| a == b),
    primitive!("eqv?", Pure, |_, a: Value, b: Value| eqv(a, b)),
    primitive!("equal?", Reads, |_, a: Value, b: Value| equal(a, b)),
    primitive!("%hash", Writes, |rt, x: Value, is_deep: bool| rt.hash(x, is_deep)),
    primitive!("not", Pure, |_, x: Value| !x.is_true()),
    primitive!("boolean?", Pure, |_, x: Value| x == Value::TRUE || x == Value::FALSE),
    primitive!("boolean=?", Partial, |_, a: bool, b: bool, rest: Rest| chain(
        a,
        b,
        rest,
        bool::eq
    )?),
    primitive!("procedure?", Pure, |_, x: Value| x.is_procedure()),
    primitive!("void", Pure, |_, _ignored: Rest| ()),
    primitive!("values", Allocates, |rt, all: Rest| match all {
        [only] => *only,
        _ => rt.object(Kind::Values, all)?,
    }),
    primitive!("%exactly-values", Reads, |_, all: Value, count: usize| match value_count(all) {
        given if given == count => all,
        given => return Err(wrong_value_count("", count, given)),
    }),
    primitive!("%value", Reads, |_, all: Value, index: usize| match all.slots(Kind::Values) {
        Some(several) => element(several, index)?.get(),
        None => *element(&[all], index)?,
    }),
    primitive!("%values-from", Reads, |rt, all: Value, start: usize| {
        let given = value_count(all);
        let length =
            given.checked_sub(start).ok_or_else(|| wrong_value_count("at least ", start, given))?;
        match all.slots(Kind::Values) {
            Some(several) => {
                rt.list_onto(length, several[start..].iter().map(|it| it.get()), Value::NIL)?
            }
            None => rt.list(&[all][start..])?,
        }
    }),
    primitive!("%error-object", Reads, |rt, message: Value, irritants: Value| {
        let kind = rt.intern("error");
        rt.object(Kind::Error, &[kind, message, irritants, Value::NIL])?
    }),
    primitive!("error-object?", Pure, |_, x: Value| x.is(Kind::Error)),
    primitive!("error-object-message", Partial, |_, error: Value| error_part(error, 1)?),
    primitive!("error-object-irritants", Partial, |_, error: Value| error_part(error, 2)?),
    primitive!("file-error?", Pure, |rt, x: Value| is_error_of_kind(rt, x, "file")),
    primitive!("read-error?", Pure, |rt, x: Value| is_error_of_kind(rt, x, "read")),
    primitive!("%abort", Writes, |_, raised: Value| Err::<(), Fault>(
        Trouble::Uncaught(raised).into()
    )?),
    register!(get "%handlers", Handlers),
    register!(set "%set-handlers!", Handlers),
    register!(get "%winders", Winders),
    register!(set "%set-winders!", Winders),
    register!(set "%set-raise!", Raise),
    register!(get "%input", Input),
    register!(set "%set-input!", Input),
    register!(get "%output", Output),
    register!(set "%set-output!", Output),
    register!(get "%errors", Errors),
    register!(set "%set-errors!", Errors),
];

fn value_count(all: Value) -> usize {
    all.slots(Kind::Values).map_or(1, <[_]>::len)
}

fn wrong_value_count(bound: &str, wanted: usize, given: usize) -> Fault {
    let wanted = crate::syntax::count(wanted, "value");
    Fault::error(format!("expected {bound}{wanted}, got {given}"), &[])
}

fn error_part(error: Value, index: usize) -> Outcome {
    let part = error.slots(Kind::Error).and_then(|slots| slots.get(index));
    part.map(|slot| slot.get()).ok_or_else(|| Fault::expected("an error object", error))
}

fn is_error_of_kind(rt: &Runtime, x: Value, kind: &str) -> bool {
    x.slots(Kind::Error).and_then(|slots| rt.symbol_name(slots.first()?.get())) == Some(kind)
}
