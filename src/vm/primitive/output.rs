//! Writing to ports.

use super::prelude::*;
use crate::vm::object::{to_string, to_vec};
use crate::vm::port::{Port, Stream, io_fault};
use crate::vm::{Register, Style, Trouble};

/// Shared structure can print far larger than it is.
const MAX_TEXT_BYTES: usize = 1 << 28;

pub(super) const ALL: &[Primitive] = &[
    primitive!("display", Writes, |rt, x: Value, port: Option<Value>| print(
        rt,
        x,
        port,
        Style::Display
    )?),
    primitive!("write", Writes, |rt, x: Value, port: Option<Value>| print(
        rt,
        x,
        port,
        Style::Write
    )?),
    primitive!("write-simple", Writes, |rt, x: Value, port: Option<Value>| print(
        rt,
        x,
        port,
        Style::Write
    )?),
    primitive!("write-shared", Writes, |rt, x: Value, port: Option<Value>| print(
        rt,
        x,
        port,
        Style::Shared
    )?),
    primitive!("newline", Writes, |rt, port: Option<Value>| emit(rt, port, false, b"\n")?),
    primitive!("write-char", Writes, |rt, c: char, port: Option<Value>| emit(
        rt,
        port,
        false,
        c.encode_utf8(&mut [0; 4]).as_bytes()
    )?),
    primitive!("write-string", Writes, |rt, text: Text, port: Option<Value>, bounds: Bounds| {
        emit(rt, port, false, to_string(bounds.of(text)?).as_bytes())?
    }),
    primitive!("write-u8", Writes, |rt, byte: u8, port: Option<Value>| emit(
        rt,
        port,
        true,
        &[byte]
    )?),
    primitive!(
        "write-bytevector",
        Writes,
        |rt, bytes: Bytes, port: Option<Value>, bounds: Bounds| {
            emit(rt, port, true, &to_vec(bounds.of(bytes)?))?
        }
    ),
    primitive!("flush-output-port", Writes, |rt, port: Option<Value>| {
        let port = port.unwrap_or(rt[Register::Output]);
        let found = rt.ports.get(port).filter(|it| matches!(it.stream, Stream::Out(_)));
        found
            .ok_or_else(|| Fault::expected("an output port", port))?
            .flush(&mut rt.world)
            .map_err(io_fault)?
    }),
];

fn print(rt: &mut Runtime, x: Value, port: Option<Value>, style: Style) -> Outcome<()> {
    let mut text = String::new();
    rt.print(&mut text, x, style, MAX_TEXT_BYTES);
    if text.len() > MAX_TEXT_BYTES {
        return Err(Trouble::Exhausted(format!(
            "one value prints as more than {} MiB",
            MAX_TEXT_BYTES >> 20
        ))
        .into());
    }
    emit(rt, port, false, text.as_bytes())
}

#[inline]
fn emit(rt: &mut Runtime, port: Option<Value>, wants_binary: bool, bytes: &[u8]) -> Outcome<()> {
    let port = port.unwrap_or(rt[Register::Output]);
    match rt.ports.get(port) {
        Some(Port { is_open: false, .. }) => Err(Fault::error("the port is closed", &[])),
        Some(Port { is_binary, stream: Stream::Out(destination), .. })
            if *is_binary == wants_binary =>
        {
            rt.world.write(destination, bytes).map_err(io_fault)
        }
        _ => Err(Fault::expected(
            if wants_binary { "a binary output port" } else { "a textual output port" },
            port,
        )),
    }
}
