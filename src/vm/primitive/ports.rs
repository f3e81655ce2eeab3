//! Opening, closing and asking about ports.

use std::io;

use super::prelude::*;
use crate::vm::object::to_vec;
use crate::vm::port::{Inlet, Port, Stream, Supply, io_fault};
use crate::vm::world::Destination;

pub(super) const ALL: &[Primitive] = &[
    primitive!("port?", Pure, |_, x: Value| x.is(Kind::Port)),
    primitive!("input-port?", Pure, |rt, x: Value| rt.ports.get(x).is_some_and(|it| is_input(it))),
    primitive!("output-port?", Pure, |rt, x: Value| rt
        .ports
        .get(x)
        .is_some_and(|it| !is_input(it))),
    primitive!("textual-port?", Pure, |rt, x: Value| rt
        .ports
        .get(x)
        .is_some_and(|it| !it.is_binary)),
    primitive!("binary-port?", Pure, |rt, x: Value| rt.ports.get(x).is_some_and(|it| it.is_binary)),
    primitive!("input-port-open?", Reads, |rt, x: Value| port(rt, x, None)
        .map(|it| it.is_open && is_input(it))?),
    primitive!("output-port-open?", Reads, |rt, x: Value| port(rt, x, None)
        .map(|it| it.is_open && !is_input(it))?),
    primitive!("close-port", Writes, |rt, x: Value| close(rt, x, None)?),
    primitive!("close-input-port", Writes, |rt, x: Value| close(rt, x, Some(true))?),
    primitive!("close-output-port", Writes, |rt, x: Value| close(rt, x, Some(false))?),
    primitive!("open-input-string", Reads, |rt, text: String| rt
        .open_port(false, Stream::In(Inlet { text, ..Inlet::default() }))?),
    primitive!("open-input-bytevector", Reads, |rt, bytes: Bytes| {
        rt.open_port(true, Stream::In(Inlet { bytes: to_vec(bytes), ..Inlet::default() }))?
    }),
    primitive!("open-output-string", Allocates, |rt| rt
        .open_port(false, Stream::Out(Destination::Memory(vec![])))?),
    primitive!("open-output-bytevector", Allocates, |rt| rt
        .open_port(true, Stream::Out(Destination::Memory(vec![])))?),
    primitive!("get-output-string", Reads, |rt, x: Value| {
        let text = String::from_utf8_lossy(collected(rt, x, false)?).into_owned();
        rt.string(&text)?
    }),
    primitive!("get-output-bytevector", Reads, |rt, x: Value| {
        let bytes = collected(rt, x, true)?.to_vec();
        rt.bytes(bytes.len(), bytes.into_iter())?
    }),
    primitive!("open-input-file", Writes, |rt, name: Value| open(rt, name, false)?),
    primitive!("open-binary-input-file", Writes, |rt, name: Value| open(rt, name, true)?),
    primitive!("open-output-file", Writes, |rt, name: Value| create(rt, name, false)?),
    primitive!("open-binary-output-file", Writes, |rt, name: Value| create(rt, name, true)?),
    primitive!("file-exists?", Reads, |rt, name: String| rt.world.exists(&name)),
    primitive!("delete-file", Writes, |rt, name: Value| rt
        .world
        .delete(&cast::<String>(name)?)
        .map_err(about(name))?),
];

fn is_input(port: &Port) -> bool {
    matches!(port.stream, Stream::In(_))
}

fn port(rt: &mut Runtime, x: Value, wants_input: Option<bool>) -> Outcome<&mut Port> {
    let what =
        wants_input.map_or("a port", |it| if it { "an input port" } else { "an output port" });
    let found = rt.ports.get(x).filter(|port| wants_input.is_none_or(|it| it == is_input(port)));
    found.ok_or_else(|| Fault::expected(what, x))
}

fn close(rt: &mut Runtime, x: Value, wants_input: Option<bool>) -> Outcome<()> {
    port(rt, x, wants_input)?;
    rt.ports.get(x).map_or(Ok(()), |port| port.close(&mut rt.world)).map_err(io_fault)
}

fn collected(rt: &mut Runtime, x: Value, wants_binary: bool) -> Outcome<&[u8]> {
    match rt.ports.get(x) {
        Some(Port { is_binary, stream: Stream::Out(Destination::Memory(bytes)), .. })
            if *is_binary == wants_binary =>
        {
            Ok(bytes)
        }
        _ => Err(Fault::expected(
            if wants_binary { "a bytevector output port" } else { "a string output port" },
            x,
        )),
    }
}

fn about(name: Value) -> impl Fn(io::Error) -> Fault {
    move |error| {
        let reason = error.to_string();
        Fault::of_kind(
            "file",
            format!("{}:", reason.split(" (os error").next().unwrap_or_default()),
            &[name],
        )
    }
}

fn open(rt: &mut Runtime, name: Value, is_binary: bool) -> Outcome {
    let supply = Supply::Reader(rt.world.open(&cast::<String>(name)?).map_err(about(name))?);
    rt.open_port(is_binary, Stream::In(Inlet { supply, ..Inlet::default() }))
}

fn create(rt: &mut Runtime, name: Value, is_binary: bool) -> Outcome {
    let destination = rt.world.create(&cast::<String>(name)?).map_err(about(name))?;
    rt.open_port(is_binary, Stream::Out(destination))
}
