//! Reading from ports.

use super::prelude::*;
use crate::syntax::reader::Reader;
use crate::syntax::{Span, Tree};
use crate::vm::port::{Inlet, Port, Stream, Supply};
use crate::vm::{Register, World};

pub(super) const ALL: &[Primitive] = &[
    primitive!("eof-object", Pure, |_| Value::EOF),
    primitive!("eof-object?", Pure, |_, x: Value| x == Value::EOF),
    primitive!("read-char", Writes, |rt, port: Option<Value>| or_eof(
        Input::of(rt, port, false)?.character(true)?
    )),
    primitive!("peek-char", Writes, |rt, port: Option<Value>| or_eof(
        Input::of(rt, port, false)?.character(false)?
    )),
    primitive!("read-line", Writes, |rt, port: Option<Value>| {
        let line = Input::of(rt, port, false)?.line()?;
        or_eof(line.map(|line| rt.string(&line)).transpose()?)
    }),
    primitive!("read-string", Writes, |rt, count: usize, port: Option<Value>| {
        let mut input = Input::of(rt, port, false)?;
        let text: String =
            (0..count).map_while(|_| input.character(true).transpose()).collect::<Outcome<_>>()?;
        if text.is_empty() && count > 0 { Value::EOF } else { rt.string(&text)? }
    }),
    primitive!("char-ready?", Reads, |rt, port: Option<Value>| Input::of(rt, port, false)?
        .is_ready()),
    primitive!("u8-ready?", Reads, |rt, port: Option<Value>| Input::of(rt, port, true)?.is_ready()),
    primitive!("read-u8", Writes, |rt, port: Option<Value>| or_eof(
        Input::of(rt, port, true)?.byte(true)?.map(usize::from)
    )),
    primitive!("peek-u8", Writes, |rt, port: Option<Value>| or_eof(
        Input::of(rt, port, true)?.byte(false)?.map(usize::from)
    )),
    primitive!("read-bytevector", Writes, |rt, count: usize, port: Option<Value>| {
        match Input::of(rt, port, true)?.bytes(count)? {
            Some(bytes) => rt.bytes(bytes.len(), bytes.into_iter())?,
            None => Value::EOF,
        }
    }),
    primitive!(
        "read-bytevector!",
        Writes,
        |rt, target: Bytes, port: Option<Value>, bounds: Bounds| {
            let target = bounds.of(target)?;
            let bytes = Input::of(rt, port, true)?.bytes(target.len())?;
            target.iter().zip(bytes.iter().flatten()).for_each(|(slot, &byte)| slot.set(byte));
            or_eof(bytes.map(|bytes| bytes.len()))
        }
    ),
    primitive!("read", Writes, |rt, port: Option<Value>| read(rt, port)?),
];

fn or_eof(found: Option<impl Into<Value>>) -> Value {
    found.map_or(Value::EOF, Into::into)
}

struct Input<'a> {
    inlet: &'a mut Inlet,
    world: &'a mut World,
}

impl<'a> Input<'a> {
    #[inline]
    fn of(rt: &'a mut Runtime, port: Option<Value>, wants_binary: bool) -> Outcome<Self> {
        let port = port.unwrap_or(rt[Register::Input]);
        match rt.ports.get(port) {
            Some(Port { is_open: false, .. }) => Err(Fault::error("the port is closed", &[])),
            Some(Port { is_binary, stream: Stream::In(inlet), .. })
                if *is_binary == wants_binary =>
            {
                Ok(Input { inlet, world: &mut rt.world })
            }
            _ => Err(Fault::expected(
                if wants_binary { "a binary input port" } else { "a textual input port" },
                port,
            )),
        }
    }

    /// Only standard input can keep a reader waiting.
    fn is_ready(&self) -> bool {
        let Inlet { text, bytes, position, supply, is_interactive, .. } = &*self.inlet;
        !is_interactive
            || matches!(supply, Supply::Spent)
            || *position < text.len().max(bytes.len())
    }

    #[inline]
    fn character(&mut self, consumes: bool) -> Outcome<Option<char>> {
        if self.inlet.position == self.inlet.text.len() {
            self.inlet.fill(false, self.world)?;
        }
        let next = self.inlet.unread_text().chars().next();
        self.inlet.position += next.filter(|_| consumes).map_or(0, char::len_utf8);
        Ok(next)
    }

    fn line(&mut self) -> Outcome<Option<String>> {
        if self.character(false)?.is_none() {
            return Ok(None);
        }
        let text = self.inlet.unread_text();
        let (line, rest) = text.split_at(text.find(['\n', '\r']).unwrap_or(text.len()));
        let (line, ending) =
            (line.to_owned(), if rest.starts_with("\r\n") { 2 } else { rest.len().min(1) });
        self.inlet.position += line.len() + ending;
        Ok(Some(line))
    }

    fn byte(&mut self, consumes: bool) -> Outcome<Option<u8>> {
        if self.inlet.position == self.inlet.bytes.len() {
            self.inlet.fill(true, self.world)?;
        }
        let next = self.inlet.bytes.get(self.inlet.position).copied();
        self.inlet.position += usize::from(consumes && next.is_some());
        Ok(next)
    }

    fn bytes(&mut self, count: usize) -> Outcome<Option<Vec<u8>>> {
        let bytes: Vec<_> =
            (0..count).map_while(|_| self.byte(true).transpose()).collect::<Outcome<_>>()?;
        Ok(Some(bytes).filter(|bytes| !bytes.is_empty() || count == 0))
    }
}

fn read(rt: &mut Runtime, port: Option<Value>) -> Outcome {
    let Input { inlet, world } = Input::of(rt, port, false)?;
    loop {
        let mut tree = Tree::default();
        let mut reader = Reader::new(&mut tree, Span::default(), inlet.fold_case);
        let outcome = reader.read_one(inlet.unread_text());
        let fold_case = reader.fold_case;
        let wants_more =
            outcome.as_ref().map_or_else(|error| error.is_incomplete, |it| it.0.is_none());
        if wants_more && inlet.fill(false, world)? {
            continue;
        }
        inlet.fold_case = fold_case;
        return match outcome {
            Ok((datum, length)) => {
                inlet.position += length;
                datum.map_or(Ok(Value::EOF), |datum| rt.datum(&tree, datum))
            }
            Err(error) => {
                inlet.position +=
                    if error.is_incomplete { inlet.unread_text().len() } else { error.range.end };
                Err(Fault::of_kind("read", error.message, &[]))
            }
        };
    }
}
