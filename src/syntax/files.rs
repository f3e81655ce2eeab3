//! Finds and reads files. Every file that nanodrive reads comes through here.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::{Diagnostic, Source, decode};

const MAX_SOURCE_BYTES: u64 = 256 << 20;

/// A pipe gives its text only once, and a declaration may be asked for several times.
static PIPES: Mutex<BTreeMap<PathBuf, Result<Arc<Source>, Diagnostic>>> =
    Mutex::new(BTreeMap::new());

thread_local! {
    static DESK: RefCell<Option<Desk>> = const { RefCell::new(None) };
}

/// For a tool that follows files as they change.
#[derive(Default)]
pub(crate) struct Desk {
    /// The texts that an editor has in place of some files, by canonical path.
    pub unsaved: BTreeMap<PathBuf, String>,
    /// Each file that has been asked for, whether or not it could be read.
    pub read: Vec<PathBuf>,
}

impl Desk {
    /// While `work` runs, this thread reads through the desk.
    pub fn serve<T>(&mut self, work: impl FnOnce() -> T) -> T {
        DESK.set(Some(std::mem::take(self)));
        let result = work();
        *self = DESK.take().unwrap_or_default();
        result
    }
}

/// Reads a file, or standard input for `-`.
pub(crate) fn read_file(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { "<stdin>".into() } else { path.display().to_string() };
    let unsaved = DESK.with_borrow_mut(|desk| {
        let desk = desk.as_mut()?;
        desk.read.push(path.into());
        desk.unsaved.get(&canonical(path)).cloned()
    });
    if let Some(text) = unsaved {
        return decode(&name, text.as_bytes());
    }
    if is_stdin || path.metadata().map_or(true, |it| it.is_file() || it.is_dir()) {
        return read_anew(path, name);
    }
    let mut pipes = PIPES.lock().unwrap_or_else(PoisonError::into_inner);
    pipes.entry(path.into()).or_insert_with(|| read_anew(path, name)).clone()
}

fn read_anew(path: &Path, name: String) -> Result<Arc<Source>, Diagnostic> {
    let mut bytes = Vec::new();
    let mut read = |input: &mut dyn Read| input.take(MAX_SOURCE_BYTES + 1).read_to_end(&mut bytes);
    let size = match path == Path::new("-") {
        true => read(&mut std::io::stdin()),
        false => File::open(path).and_then(|mut file| read(&mut file)),
    };
    match size {
        Err(error) => Err(Diagnostic::error(format!("cannot read {name}: {error}"))),
        Ok(size) if size as u64 > MAX_SOURCE_BYTES => Err(Diagnostic::error(format!(
            "{name} is larger than the limit of {} MiB",
            MAX_SOURCE_BYTES >> 20
        ))),
        Ok(_) => decode(&name, &bytes),
    }
}

/// The one name of a file, which need not exist yet.
pub(crate) fn canonical(path: &Path) -> PathBuf {
    let in_folder = || {
        let path = std::path::absolute(path).ok()?;
        Some(canonical(path.parent()?).join(path.file_name()?))
    };
    path.canonicalize().ok().or_else(in_folder).unwrap_or(path.into())
}

/// How one file names another.
pub(crate) fn path_from(file: &Path, other: &Path) -> Result<String, Diagnostic> {
    let (file, other) = (canonical(file), canonical(other));
    let shared = file
        .parent()
        .into_iter()
        .flat_map(Path::components)
        .zip(other.components())
        .take_while(|(a, b)| a == b)
        .count();
    let ups = file.components().skip(shared + 1).map(|_| std::path::Component::ParentDir);
    let path: PathBuf = ups.chain(other.components().skip(shared)).collect();
    path.into_os_string()
        .into_string()
        .map_err(|it| Diagnostic::error(format!("the path {} is not Unicode", it.display())))
}

/// The files in a folder and those under it that pass a test, in order; or a file itself.
pub(crate) fn files_at(
    path: &Path,
    is_wanted: &dyn Fn(&Path) -> bool,
) -> Result<Vec<PathBuf>, Diagnostic> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let unreadable = |error| Diagnostic::error(format!("cannot read {}: {error}", path.display()));
    let entries = path.read_dir().map_err(unreadable)?.map(|entry| entry.map(|it| it.path()));
    let mut paths: Vec<PathBuf> = entries.collect::<Result<_, _>>().map_err(unreadable)?;
    let is_hidden =
        |path: &Path| path.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."));
    paths.retain(|path| {
        !is_hidden(path) && if path.is_dir() { !path.is_symlink() } else { is_wanted(path) }
    });
    paths.sort();
    Ok(paths.iter().map(|path| files_at(path, is_wanted)).collect::<Result<Vec<_>, _>>()?.concat())
}
