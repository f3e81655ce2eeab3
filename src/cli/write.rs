//! `report` and `new`: the commands that write a file. It is written whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use super::{Done, output};
use crate::driver::{Failure, read_program};
use crate::syntax::Diagnostic;
use crate::workbench::starter::{File, Starter};
use crate::workbench::{Bench, report};

/// A compilation that fails still gets its page, as far as it went.
pub(super) fn report(bench: &mut Bench, file: &Path, page: Option<&Path>) -> Done {
    let (mut compiler, source) = (bench.plans(file)?.compiler(), read_program(file)?);
    if page.is_some_and(|page| {
        fs::canonicalize(page).is_ok_and(|it| fs::canonicalize(file).is_ok_and(|own| own == it))
    }) {
        return Err(Diagnostic::error(format!("the page would replace {}", source.name())).into());
    }
    let failure = compiler.compile(source.clone()).err();
    output::warn(&mut compiler.workspace.warnings);
    let text = report::page(&compiler, &source, failure.as_ref());
    page.map_or_else(|| output::print(&text), |page| save(page, &text, true))?;
    failure.map_or(Ok(0), Err)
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
    for File { path, text } in
        original.map_or_else(|| starter.files(name), |it| vec![File::copy(it, name)])
    {
        // If a folder cannot be made, writing into it says why.
        path.parent().map(fs::create_dir_all);
        save(&path, &text, false)?;
    }
    output::print(&format!("wrote {target}\n"))
}

fn save(path: &Path, text: &str, may_replace: bool) -> Done {
    let attempt = || -> io::Result<()> {
        let (path, old) = (fs::canonicalize(path).unwrap_or(path.into()), fs::metadata(path).ok());
        // A device or a pipe has no contents to lose, and must not be replaced.
        if old.as_ref().is_some_and(|it| !it.is_file()) {
            return fs::write(path, text);
        }
        let mut draft = tempfile::Builder::new()
            .make_in(path.with_file_name("."), |it| fs::File::create_new(it))?;
        draft.write_all(text.as_bytes())?;
        old.map_or(Ok(()), |old| draft.as_file().set_permissions(old.permissions()))?;
        draft.as_file().sync_all()?;
        if may_replace { draft.persist(path) } else { draft.persist_noclobber(path) }?;
        Ok(())
    };
    attempt().map(|()| 0).map_err(|error| {
        Failure::program(Diagnostic::error(format!("cannot write {}: {error}", path.display())))
    })
}
