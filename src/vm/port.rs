//! Ports. The heap holds only their numbers; a port is closed when its number's owner dies.

use std::io::{self, IsTerminal, Read, Write};

use super::world::Destination;
use super::{Fault, Kind, Outcome, Runtime, Trouble, Value, World};

const CHUNK_BYTES: usize = 1 << 16;

pub(super) struct Port {
    pub is_binary: bool,
    pub is_open: bool,
    pub stream: Stream,
}

pub(super) enum Stream {
    In(Inlet),
    Out(Destination),
}

/// A textual port fills `text` a whole line at a time; a binary one uses `bytes` alone.
#[derive(Default)]
pub(super) struct Inlet {
    pub text: String,
    pub bytes: Vec<u8>,
    /// How much of the buffer has been read.
    pub position: usize,
    pub fold_case: bool,
    pub supply: Supply,
    pub is_interactive: bool,
}

#[derive(Default)]
pub(super) enum Supply {
    #[default]
    Spent,
    StandardInput,
    Reader(Box<dyn Read>),
}

pub(super) struct Ports {
    all: Vec<Port>,
    vacant: Vec<usize>,
}

impl Default for Ports {
    fn default() -> Self {
        let input = Stream::In(Inlet {
            supply: Supply::StandardInput,
            is_interactive: io::stdin().is_terminal(),
            ..Inlet::default()
        });
        let streams = [input, Stream::Out(Destination::Output), Stream::Out(Destination::Errors)];
        Ports {
            all: streams.map(|stream| Port { is_binary: false, is_open: true, stream }).into(),
            vacant: vec![],
        }
    }
}

impl Ports {
    pub fn get(&mut self, port: Value) -> Option<&mut Port> {
        self.all.get_mut(port.slots(Kind::Port)?.first()?.get().as_fixnum()? as usize)
    }
}

impl Port {
    pub fn flush(&mut self, world: &mut World) -> io::Result<()> {
        match &mut self.stream {
            Stream::Out(Destination::File(file)) => file.flush(),
            Stream::Out(Destination::Output) => world.flush(),
            _ => Ok(()),
        }
    }

    pub fn close(&mut self, world: &mut World) -> io::Result<()> {
        let flushed = self.flush(world);
        self.is_open = false;
        match &mut self.stream {
            Stream::In(inlet) => *inlet = Inlet::default(),
            Stream::Out(file @ Destination::File(_)) => *file = Destination::Memory(vec![]),
            Stream::Out(_) => {}
        }
        flushed
    }
}

impl Inlet {
    pub fn unread_text(&self) -> &str {
        &self.text[self.position..]
    }

    /// Adds to the buffer. Returns false if there is nothing more.
    pub fn fill(&mut self, is_binary: bool, world: &mut World) -> Outcome<bool> {
        if matches!(self.supply, Supply::Spent) {
            return Ok(false);
        }
        // A prompt has to be seen before the program waits for its answer.
        world.flush().map_err(io_fault)?;
        if matches!(self.supply, Supply::StandardInput) {
            self.supply = Supply::Reader(world.standard_input());
        }
        let position = std::mem::take(&mut self.position);
        if is_binary {
            drop(self.bytes.drain(..position))
        } else {
            drop(self.text.drain(..position))
        }
        let before = self.text.len() + if is_binary { self.bytes.len() } else { 0 };
        while let Supply::Reader(reader) = &mut self.supply {
            let start = self.bytes.len();
            let room = CHUNK_BYTES.max(self.text.len());
            if start + before > 1 << 30 || !super::memory::makes_room(&mut self.bytes, room) {
                return Err(io_fault(io::ErrorKind::OutOfMemory.into()));
            }
            self.bytes.resize(start + room, 0);
            let read = reader.read(&mut self.bytes[start..]);
            self.bytes.truncate(start + read.as_ref().map_or(0, |length| *length));
            match read {
                Ok(0) => self.supply = Supply::Spent,
                Ok(_) if is_binary || self.bytes[start..].contains(&b'\n') => break,
                Err(error) if error.kind() != io::ErrorKind::Interrupted => {
                    return Err(io_fault(error));
                }
                _ => {}
            }
        }
        if is_binary {
            return Ok(self.bytes.len() > before);
        }
        let end = match self.supply {
            Supply::Spent => self.bytes.len(),
            _ => self.bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1),
        };
        self.text += &String::from_utf8_lossy(&self.bytes[..end]);
        self.bytes.drain(..end);
        Ok(self.text.len() > before)
    }
}

impl Runtime {
    pub(super) fn open_port(&mut self, is_binary: bool, stream: Stream) -> Outcome {
        for number in std::mem::take(&mut self.heap.orphans) {
            self.ports.all[number].stream = Stream::In(Inlet::default());
            self.ports.vacant.push(number);
        }
        let port = Port { is_binary, is_open: true, stream };
        let number = self.ports.vacant.pop().unwrap_or(self.ports.all.len());
        match self.ports.all.get_mut(number) {
            Some(vacant) => *vacant = port,
            None => self.ports.all.push(port),
        }
        // Ports cost more than the heap sees, so many new ones are a reason to collect.
        if self.ports.vacant.is_empty() && number % 256 == 255 {
            self.heap.limit = 0;
        }
        let owner = self.object(Kind::Port, &[number.into()])?;
        self.watch(owner, number);
        Ok(owner)
    }

    /// Takes a line that standard input has read ahead from a pipe or a file, for a REPL that
    /// shares the stream with the program.
    pub fn line_read_ahead(&mut self) -> Option<String> {
        let Stream::In(inlet) = &mut self.ports.get(self.standard_ports[0])?.stream else {
            return None;
        };
        if inlet.is_interactive {
            return None;
        }
        if inlet.unread_text().is_empty() && !inlet.bytes.is_empty() {
            inlet.fill(false, &mut self.world).ok()?;
        }
        let line = inlet.unread_text().split_inclusive('\n').next()?.to_owned();
        inlet.position += line.len();
        Some(line.trim_end_matches(['\r', '\n']).into())
    }

    /// Writes out all that the program has left in buffers.
    pub fn flush_ports(&mut self) -> Outcome<()> {
        self.ports.all.iter_mut().try_for_each(|port| port.flush(&mut self.world)).map_err(io_fault)
    }
}

pub(super) fn io_fault(error: io::Error) -> Fault {
    match error.kind() {
        // Whoever was reading has had enough, as `head` does.
        io::ErrorKind::BrokenPipe => Trouble::Exit(0).into(),
        io::ErrorKind::OutOfMemory => {
            Trouble::Exhausted("out of memory: a port holds too much".into()).into()
        }
        _ => Fault::of_kind("file", error.to_string(), &[]),
    }
}
