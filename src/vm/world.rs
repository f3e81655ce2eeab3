//! Everything outside the program: its streams, files, clock and arguments.
//!
//! A sealed world can be replayed. It has a fixed input and a clock that only counts its readings,
//! it keeps what is printed, and its changes to files stay in memory.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Cursor, IsTerminal, Read, Write};
use std::ops::Range;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, SystemTime};

const BUFFER_BYTES: usize = 1 << 16;

#[derive(Clone, Default)]
pub(crate) struct World {
    /// The program's name, then its arguments.
    pub arguments: Vec<String>,
    /// What has been printed and not passed on.
    pub output: Vec<u8>,
    /// The last thing passed on was not the end of a line.
    pub is_mid_line: bool,
    seal: Option<Seal>,
    is_terminal: bool,
}

#[derive(Clone, Default)]
struct Seal {
    input: Input,
    readings: u32,
    /// The parts of the output that went to standard error.
    errors: Vec<Range<usize>>,
    /// `None` for a deleted file.
    files: BTreeMap<String, Option<Vec<u8>>>,
}

/// Standard input for sealed worlds, read when the first of them asks for it.
pub(crate) type Input = Arc<OnceLock<Arc<[u8]>>>;

pub(super) enum Destination {
    Memory(Vec<u8>),
    Output,
    Errors,
    File(BufWriter<File>),
    SealedFile(String),
}

impl World {
    pub fn real(arguments: Vec<String>) -> World {
        World { arguments, is_terminal: io::stdout().is_terminal(), ..World::default() }
    }

    /// Clones see the same input: `input`, or else this process's.
    pub fn sealed(arguments: Vec<String>, input: Option<&[u8]>) -> World {
        let input =
            Arc::new(input.map_or_else(OnceLock::new, |bytes| OnceLock::from(Arc::from(bytes))));
        World::replaying(arguments, input)
    }

    pub fn replaying(arguments: Vec<String>, input: Input) -> World {
        World { arguments, seal: Some(Seal { input, ..Seal::default() }), ..World::default() }
    }

    /// The files that a sealed world has written or deleted.
    pub fn changed_files(&self) -> BTreeMap<String, Option<Vec<u8>>> {
        self.seal.as_ref().map(|seal| seal.files.clone()).unwrap_or_default()
    }

    /// What a sealed world has been given for standard output, and for standard error.
    pub fn streams(&self) -> [Vec<u8>; 2] {
        let (mut streams, mut position) = ([vec![], vec![]], 0);
        for range in self.seal.iter().flat_map(|seal| &seal.errors) {
            streams[0].extend_from_slice(&self.output[position..range.start]);
            streams[1].extend_from_slice(&self.output[range.clone()]);
            position = range.end;
        }
        streams[0].extend_from_slice(&self.output[position..]);
        streams
    }

    pub fn flush(&mut self) -> io::Result<()> {
        if self.seal.is_some() || self.output.is_empty() {
            return Ok(());
        }
        let mut stdout = io::stdout().lock();
        let written = stdout.write_all(&self.output).and_then(|()| stdout.flush());
        self.is_mid_line = !self.output.ends_with(b"\n");
        self.output.clear();
        written
    }

    #[inline]
    pub(super) fn write(&mut self, destination: &mut Destination, bytes: &[u8]) -> io::Result<()> {
        match (destination, &mut self.seal) {
            (Destination::Memory(buffer), _) => extend(buffer, bytes),
            (Destination::File(file), _) => file.write_all(bytes),
            (Destination::SealedFile(name), Some(seal)) => {
                extend(seal.files.entry(name.clone()).or_default().get_or_insert_default(), bytes)
            }
            (Destination::Errors, Some(seal)) => {
                let start = self.output.len();
                extend(&mut self.output, bytes)?;
                let start =
                    seal.errors.pop_if(|last| last.end == start).map_or(start, |last| last.start);
                seal.errors.push(start..self.output.len());
                Ok(())
            }
            (Destination::Errors, None) => {
                self.flush().and_then(|()| io::stderr().write_all(bytes))
            }
            _ => {
                extend(&mut self.output, bytes)?;
                let is_due =
                    self.output.len() > BUFFER_BYTES || self.is_terminal && bytes.contains(&b'\n');
                if is_due { self.flush() } else { Ok(()) }
            }
        }
    }

    pub(super) fn standard_input(&self) -> Box<dyn Read> {
        let Some(seal) = &self.seal else { return Box::new(io::stdin()) };
        let read_all = || {
            let mut bytes = Vec::new();
            if !io::stdin().is_terminal() {
                _ = io::stdin().read_to_end(&mut bytes);
            }
            bytes.into()
        };
        Box::new(Cursor::new(seal.input.get_or_init(read_all).clone()))
    }

    pub(super) fn open(&self, name: &str) -> io::Result<Box<dyn Read>> {
        match self.seal.as_ref().and_then(|seal| seal.files.get(name)) {
            Some(Some(bytes)) => Ok(Box::new(Cursor::new(bytes.clone()))),
            Some(None) => Err(io::ErrorKind::NotFound.into()),
            None if fs::metadata(name)?.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            None => Ok(Box::new(File::open(name)?)),
        }
    }

    pub(super) fn create(&mut self, name: &str) -> io::Result<Destination> {
        let Some(seal) = &mut self.seal else {
            return Ok(Destination::File(BufWriter::with_capacity(
                BUFFER_BYTES,
                File::create(name)?,
            )));
        };
        seal.files.insert(name.into(), Some(vec![]));
        Ok(Destination::SealedFile(name.into()))
    }

    pub(super) fn exists(&self, name: &str) -> bool {
        let changed = self.seal.as_ref().and_then(|seal| seal.files.get(name));
        changed.map_or_else(|| fs::metadata(name).is_ok(), Option::is_some)
    }

    pub(super) fn delete(&mut self, name: &str) -> io::Result<()> {
        let exists = self.exists(name);
        match &mut self.seal {
            None => return fs::remove_file(name),
            Some(seal) if exists => seal.files.insert(name.into(), None),
            Some(_) => return Err(io::ErrorKind::NotFound.into()),
        };
        Ok(())
    }

    pub(super) fn now(&mut self) -> Duration {
        match &mut self.seal {
            None => SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default(),
            Some(seal) => {
                seal.readings += 1;
                Duration::from_millis(seal.readings.into())
            }
        }
    }
}

/// Past this, a buffer in memory counts as a full disk.
const MAX_BUFFER_BYTES: usize = 1 << 30;

#[inline]
fn extend(buffer: &mut Vec<u8>, bytes: &[u8]) -> io::Result<()> {
    if buffer.len() > MAX_BUFFER_BYTES || !super::memory::makes_room(buffer, bytes.len()) {
        return Err(io::ErrorKind::OutOfMemory.into());
    }
    buffer.extend_from_slice(bytes);
    Ok(())
}
