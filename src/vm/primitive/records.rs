//! What `define-record-type`, assigned variables and `letrec*` are compiled to.

use std::cell::Cell;

use super::prelude::*;

pub(super) const ALL: &[Primitive] = &[
    primitive!("%record-type", Allocates, |rt, name: Value| rt
        .object(Kind::RecordType, &[name])?),
    primitive!("%record", Allocates, |rt, type_then_fields: Rest| rt
        .object(Kind::Record, type_then_fields)?),
    primitive!("%record?", Pure, |_, x: Value, record_type: Value| x.fields(record_type).is_some()),
    primitive!("%record-ref", Reads, |rt, x: Value, record_type: Value, index: usize| field(
        rt,
        x,
        record_type,
        index
    )?
    .get()),
    primitive!("%record-set!", Writes, |rt,
                                        x: Value,
                                        record_type: Value,
                                        new: Value,
                                        index: usize| {
        let field = field(rt, x, record_type, index)?;
        rt.store(field, new)
    }),
    primitive!("%box", Allocates, |rt, x: Value| rt.object(Kind::Box, &[x])?),
    primitive!("%unbox", Reads, |_, x: Value| content(x)?.get()),
    primitive!("%set-box!", Writes, |rt, x: Value, new: Value| rt.store(content(x)?, new)),
    primitive!("%upvalue", Reads, |rt, upvalue: Value| rt.read_upvalue(upvalue)?),
    primitive!("%set-upvalue!", Writes, |rt, upvalue: Value, new: Value| rt
        .write_upvalue(upvalue, new)?),
    primitive!("%undefined", Pure, |_| Value::UNDEFINED),
    primitive!("%defined", Partial, |rt, x: Value, name: Value| match x {
        Value::UNDEFINED => {
            let name = rt.symbol_name(name).unwrap_or_default();
            return Err(Fault::error(
                format!("`{name}` is used before its definition has run"),
                &[],
            ));
        }
        _ => x,
    }),
];

fn field(
    rt: &Runtime,
    record: Value,
    record_type: Value,
    index: usize,
) -> Outcome<&'static Cell<Value>> {
    let wrong =
        || Fault::expected(&format!("a record of type `{}`", rt.type_name(record_type)), record);
    element(record.fields(record_type).ok_or_else(wrong)?, index)
}

fn content(x: Value) -> Outcome<&'static Cell<Value>> {
    x.slots(Kind::Box).and_then(<[_]>::first).ok_or_else(|| Fault::expected("a box", x))
}
