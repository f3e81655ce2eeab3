//! The commands that write declarations.

use std::fs;
use std::path::Path;

use super::files::{cannot_write, replace, save, spare_all_but_pipelines, spare_inputs};
use super::{Done, output};
use crate::syntax::{Desk, Diagnostic, encode_like};
use crate::workbench::starter::{File, Starter};
use crate::workbench::{Bench, check};

/// `plan --save`
pub(super) fn pipeline(bench: &mut Bench, program: &Path, path: &Path) -> Done {
    let mut desk = Desk::default();
    let plan = desk.serve(|| bench.plan(program))?;
    spare_inputs(&desk, path).and_then(|()| spare_all_but_pipelines(bench, path))?;
    save(path, bench.catalog.as_pipeline(&plan, &bench.request, path)?.as_bytes())?;
    output::print(&format!("wrote {}\n", path.display()))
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
