//! The commands that write declarations. A file is written whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::{Done, output};
use crate::driver::{Failure, Kind};
use crate::syntax::{Desk, Diagnostic, canonical, encode_like};
use crate::workbench::starter::{File, Starter};
use crate::workbench::{Bench, check};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// `plan --save`
pub(super) fn pipeline(bench: &mut Bench, program: &Path, path: &Path) -> Done {
    let mut desk = Desk::default();
    let plan = desk.serve(|| bench.plan(program))?;
    spare_inputs(&desk, path).and_then(|()| spare_all_but_pipelines(bench, path))?;
    save(path, bench.catalog.as_pipeline(&plan, &bench.request, path)?.as_bytes())?;
    output::print(&format!("wrote {}\n", path.display()))
}

/// Refuses to replace a file that the command has read.
pub(super) fn spare_inputs(desk: &Desk, target: &Path) -> Result<(), Diagnostic> {
    let target = canonical(target);
    match desk.read.iter().find(|it| canonical(it) == target) {
        Some(input) => Err(Diagnostic::error(format!(
            "the output would replace {}, which is an input",
            input.display()
        ))),
        None => Ok(()),
    }
}

pub(super) fn spare_all_but_pipelines(bench: &Bench, target: &Path) -> Result<(), Diagnostic> {
    let has_contents = target.metadata().is_ok_and(|it| it.is_file() && it.len() > 0);
    match has_contents
        && !matches!(bench.catalog.afresh().open(target).as_deref(), Ok([(Kind::Pipeline, _)]))
    {
        true => Err(Diagnostic::error(format!(
            "the output would replace {}, which is no pipeline",
            target.display()
        ))),
        false => Ok(()),
    }
}

/// `test --update`
pub(super) fn examples(bench: &mut Bench, passes: &[String]) -> Done {
    for (path, text) in check::updated_files(bench, passes)? {
        save(&path, &encode_like(&fs::read(&path).unwrap_or_default(), &text))?;
        output::print(&format!("updated {}\n", path.display()))?;
    }
    Ok(0)
}

pub(super) fn new(starter: Starter, name: &str, original: Option<&str>) -> Done {
    if original.is_some() && starter != Starter::Pass {
        return Err(Diagnostic::error("only a pass can be `--like` another").into());
    }
    let name = name.trim_end_matches(".yaml");
    if !name.starts_with(char::is_alphabetic)
        || name.contains(|c: char| !c.is_alphanumeric() && !"-_".contains(c))
    {
        return Err(Diagnostic::error(format!("`{name}` is not a name"))
            .help("use letters, digits and hyphens")
            .into());
    }
    let target = if starter == Starter::Compiler { name.into() } else { format!("{name}.yaml") };
    if Path::new(&target).exists() {
        return Err(Diagnostic::error(format!("{target} exists already")).into());
    }
    // A folder appears whole or not at all, as a file does.
    let refused = |error| cannot_write(target.as_ref(), error);
    let draft = tempfile::tempdir_in(".").map_err(refused)?;
    for File { path, text } in
        original.map_or_else(|| starter.files(name), |it| vec![File::copy(it, name)])
    {
        let path = draft.path().join(path);
        path.parent()
            .map_or(Ok(()), fs::create_dir_all)
            .and_then(|()| replace(&path, text.as_bytes()))
            .map_err(refused)?;
    }
    fs::rename(draft.path().join(&target), &target).map_err(refused)?;
    output::print(&format!("wrote {target}\n"))
}

pub(super) fn save(path: &Path, contents: &[u8]) -> Done {
    replace(path, contents).map(|()| 0).map_err(|error| cannot_write(path, error))
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // A device or a pipe has no contents to lose, and must not be replaced.
    if old.as_ref().is_some_and(|it| !it.is_file()) {
        return fs::write(path, contents);
    }
    // A link is followed even if what it leads to is not there yet.
    let follow = |it: &PathBuf| Some(it.with_file_name(".").join(it.read_link().ok()?));
    let links = std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS);
    let path = links.last().unwrap_or(path.into());
    let mut draft = tempfile::Builder::new()
        .make_in(path.with_file_name("."), |it| fs::File::create_new(it))?;
    draft.write_all(contents)?;
    old.map_or(Ok(()), |old| draft.as_file().set_permissions(old.permissions()))?;
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(Into::into)
}

fn cannot_write(path: &Path, error: io::Error) -> Failure {
    Failure::program(Diagnostic::error(format!("cannot write {}: {error}", path.display())))
}
