//! The programs that some paths stand for, each ready to compile and run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Bench;
use super::meaning::{Meanings, World};
use crate::driver::{Failure, read_program};
use crate::syntax::{Diagnostic, Source, files_at};

/// In a folder, these are declarations, notes, results and libraries, and not programs.
const OTHER_EXTENSIONS: [&str; 9] =
    ["yaml", "yml", "pest", "md", "out", "snap", "new", "sld", "html"];

pub(super) struct Specimen {
    /// Its path within the folder that was given, or else the name of its file.
    pub name: String,
    pub path: PathBuf,
    /// An error is the program's own, such as a wrong encoding.
    pub source: Result<Arc<Source>, Failure>,
    /// It has the arguments, and no input.
    pub meanings: Meanings,
}

pub(super) fn gather(
    bench: &mut Bench,
    paths: &[PathBuf],
    arguments: &[String],
) -> Result<Vec<Specimen>, Diagnostic> {
    let is_program = |path: &Path| {
        path.extension()
            .is_some_and(|own| OTHER_EXTENSIONS.iter().all(|it| !own.eq_ignore_ascii_case(it)))
    };
    let (mut by_extension, mut all) = (BTreeMap::<_, Meanings>::new(), Vec::<Specimen>::new());
    for given in paths {
        for path in files_at(given, &is_program)? {
            let within = path
                .strip_prefix(given)
                .ok()
                .filter(|_| given.is_dir())
                .or(path.file_name().map(Path::new));
            let name = within.unwrap_or(&path).display().to_string();
            let source = match read_program(&path) {
                Err(failure) if failure.diagnostic.place().is_none() => {
                    return Err(failure.diagnostic);
                }
                source => source,
            };
            let extension = path.extension().map(ToOwned::to_owned);
            if !by_extension.contains_key(&extension) {
                by_extension.insert(
                    extension.clone(),
                    Meanings::new(bench.plans(&path)?, bench, World::empty())?,
                );
            }
            let world = World {
                program_name: Some(name.clone()),
                arguments: arguments.to_vec(),
                ..World::empty()
            };
            let mut meanings = by_extension[&extension].clone();
            meanings.world = world;
            if all.iter().all(|it| it.path != path) {
                all.push(Specimen { name, path, source, meanings });
            }
        }
    }
    match all.is_empty() {
        true => Err(Diagnostic::error(format!("there is no program in {}", paths[0].display()))),
        false => Ok(all),
    }
}
