//! `snapshot`: keeps each form of some programs, and says where one first differs from what was kept.

mod file;
mod take;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::{Path, PathBuf};

use self::file::Stored;
use self::take::{Snapshot, Subject};
use super::programs::{self, Specimen};
use super::{Bench, diff, parallel};
use crate::driver::Failure;
use crate::syntax::{Diagnostic, canonical, count, listing, path_from};

const SHOWN_LINES: usize = 60;

/// How a folder of snapshots differs from what the programs give now.
#[derive(Default)]
pub(crate) struct Review {
    /// Diffs, and the names of stale files.
    pub details: String,
    pub programs: usize,
    pub matching: usize,
    /// The files that are missing or differ, with their new texts.
    pub outdated: Vec<(PathBuf, String)>,
    pub stale: Vec<PathBuf>,
    pub warnings: Vec<Diagnostic>,
}

pub(crate) fn review(
    bench: &mut Bench,
    paths: &[PathBuf],
    folder: &Path,
    arguments: &[String],
) -> Result<Review, Failure> {
    let (mut specimens, mut stored) =
        (programs::gather(bench, paths, arguments)?, file::read_all(folder)?);
    let owners: Vec<_> = stored
        .iter()
        .filter_map(|(name, it)| Some((name, canonical(&folder.join(it.program.as_ref()?)))))
        .collect();
    specimens.iter_mut().try_for_each(|it| settle_name(it, &owners))?;
    let mut by_stem = BTreeMap::new();
    for specimen in &specimens {
        if let Some(other) = by_stem.insert(file::stem(&specimen.name).to_lowercase(), specimen) {
            let both = listing([other, specimen].map(|it| it.path.display().to_string()), "and");
            let error =
                Diagnostic::error(format!("the snapshots of {both} would have the same names"));
            return Err(error.help("name a folder that holds them both").into());
        }
    }
    let taken = parallel::map(&specimens, parallel::jobs(None), take::all)?;
    let mut review = Review { programs: specimens.len(), ..Review::default() };
    for (specimen, snapshots) in specimens.iter().zip(taken) {
        review.compare(specimen, &snapshots?, folder, &mut stored)?;
    }
    let given: BTreeSet<_> = specimens.iter().map(|it| canonical(&it.path)).collect();
    for (name, Stored { program, .. }) in stored {
        match program.map(|it| canonical(&folder.join(it))) {
            // Another command may keep other programs in the same folder.
            Some(program) if program.exists() && !given.contains(&program) => {}
            Some(_) => {
                _ = writeln!(review.details, "stale: {}", folder.join(&name).display());
                review.stale.push(folder.join(name));
            }
            None => {
                let message = format!(
                    "{} is not one of nanodrive's snapshots, and is left alone",
                    folder.join(name).display()
                );
                review.warnings.push(Diagnostic::warning(message));
            }
        }
    }
    Ok(review)
}

/// A program keeps the name that its snapshots have, by whatever path it is given, and takes no other's.
/// `owners` has the name of each file with its program.
fn settle_name(specimen: &mut Specimen, owners: &[(&String, PathBuf)]) -> Result<(), Diagnostic> {
    let path = canonical(&specimen.path);
    let mut names =
        [&specimen.path, &path].map(|it| Vec::from_iter(it.iter())).into_iter().flat_map(|parts| {
            (0..parts.len())
                .map(move |start| PathBuf::from_iter(&parts[start..]).display().to_string())
        });
    let kept = names
        .find(|name| owners.iter().any(|(file, owner)| *owner == path && file::is_of(file, name)));
    drop(names);
    if let Some(name) = kept {
        specimen.meanings.world.program_name = Some(name.clone());
        specimen.name = name;
    }
    match owners
        .iter()
        .find(|(file, owner)| file::is_of(file, &specimen.name) && *owner != path && owner.exists())
    {
        Some((file, owner)) => {
            let message = format!(
                "{file} is a snapshot of {}, and not of {}",
                owner.display(),
                specimen.path.display()
            );
            Err(Diagnostic::error(message)
                .help("name a folder that holds them both, or use another `--dir`"))
        }
        None => Ok(()),
    }
}

impl Review {
    /// Takes the program's files out of `stored`, but for those of passes that no longer run.
    fn compare(
        &mut self,
        specimen: &Specimen,
        snapshots: &[Snapshot],
        folder: &Path,
        stored: &mut BTreeMap<String, Stored>,
    ) -> Result<(), Diagnostic> {
        let program = path_from(&folder.join("any"), &specimen.path)?;
        let name_of = |it: &Snapshot| file::name(&specimen.name, &it.subject);
        let is_new = snapshots.iter().all(|it| !stored.contains_key(&name_of(it)));
        let (mut old_form, mut new_form, mut differences) = (String::new(), "", 0);
        let texts: Vec<_> =
            snapshots.iter().map(|it| it.text.as_deref().map(file::normal)).collect();
        for (snapshot, new) in snapshots.iter().zip(texts.iter().map(Option::as_deref)) {
            let (path, old) = (
                folder.join(name_of(snapshot)),
                stored.remove(&name_of(snapshot)).map(|it| it.text),
            );
            if !matches!(snapshot.subject, Subject::Form { .. }) {
                (old_form, new_form) = (String::new(), "");
            }
            // A pass that stored nothing left the form as it was.
            (old_form, new_form) = (old.clone().unwrap_or(old_form), new.unwrap_or(new_form));
            if old.as_deref() == new {
                self.matching += usize::from(new.is_some());
                continue;
            }
            match new {
                Some(new) => {
                    self.outdated.push((path, file::contents(&program, &snapshot.subject, new)))
                }
                None => self.stale.push(path),
            }
            differences += 1;
            if differences == 1 && !is_new {
                _ = write!(
                    self.details,
                    "=== {}, {}\n{}",
                    specimen.name,
                    snapshot.subject,
                    shortened(&old_form, new_form)
                );
            }
        }
        match differences {
            0 | 1 if !is_new => {}
            _ if is_new => _ = writeln!(self.details, "=== {}: no snapshots yet", specimen.name),
            _ => {
                _ = writeln!(
                    self.details,
                    "and {} after that",
                    count(differences - 1, "more snapshot")
                )
            }
        }
        Ok(())
    }
}

fn shortened(old: &str, new: &str) -> String {
    let ended = |text: &str| if text.is_empty() { String::new() } else { format!("{text}\n") };
    let whole = diff::unified(&ended(old), &ended(new));
    let mut lines: Vec<_> = whole.lines().take(SHOWN_LINES).map(|it| format!("{it}\n")).collect();
    lines.extend(
        whole
            .lines()
            .count()
            .checked_sub(SHOWN_LINES + 1)
            .map(|it| format!("... and {}\n", count(it + 1, "more line"))),
    );
    lines.concat()
}
