//! `report`: writes the page, and with `--watch` writes it again whenever a file changes.
//!
//! There is no server. A live page loads a small script beside it a few times a second, which says
//! which edition is the latest.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::arguments::Report;
use super::files::{save, spare_inputs};
use super::{Done, output};
use crate::driver::{Failure, read_program};
use crate::syntax::{Desk, Diagnostic};
use crate::workbench::Bench;
use crate::workbench::report::Page;

const PAUSE: Duration = Duration::from_millis(40);

/// A compilation that fails still gets its page, as far as it went.
pub(super) fn report(bench: &mut Bench, options: &Report) -> Done {
    let Report { file, output: target, watch } = options;
    if let Some(target) = target.as_ref().filter(|_| *watch) {
        return follow(bench, file, target);
    }
    let mut desk = Desk::default();
    let (page, failure) = desk.serve(|| compile(bench, file))?;
    target.iter().try_for_each(|it| spare_inputs(&desk, it))?;
    target
        .as_ref()
        .map_or_else(|| output::print(&page.html()), |it| save(it, page.html().as_bytes()))?;
    failure.map_or(Ok(0), Err)
}

fn compile(bench: &mut Bench, file: &Path) -> Result<(Page, Option<Failure>), Failure> {
    let (mut compiler, source) = (bench.plans(file)?.compiler(), read_program(file)?);
    let failure = compiler.compile(source.clone()).err();
    output::warn(&mut compiler.workspace.warnings);
    Ok((Page::new(&mut bench.catalog, &mut compiler, &source, failure.as_ref())?, failure))
}

fn follow(bench: &Bench, file: &Path, target: &Path) -> Done {
    if file == Path::new("-") {
        return Err(Diagnostic::error("standard input cannot be watched").into());
    }
    let (beacon, mut page) = (target.with_added_extension("js"), Page::empty(file));
    let mut watched = Vec::<PathBuf>::new();
    loop {
        let (mut desk, mut bench, start) = (Desk::default(), bench.afresh(), SystemTime::now());
        let failure = match desk.serve(|| compile(&mut bench, file)) {
            Ok((new, failure)) => {
                page = new;
                failure
            }
            // The last page that could be made stays, under the error.
            Err(failure) => {
                page.set_failure(&failure);
                Some(failure)
            }
        };
        output::warn(&mut bench.catalog.warnings);
        desk.read.push(file.into());
        match failure {
            Some(failure) if page.is_empty() && !file.exists() => return Err(failure),
            // Not all the inputs are known yet, so the page could replace one.
            Some(failure) if page.is_empty() => {
                output::show(&failure.diagnostic);
                output::remark("waiting for a change\n");
            }
            _ => {
                spare_inputs(&desk, target).and_then(|()| spare_inputs(&desk, &beacon))?;
                let script = page.make_live(&beacon, start);
                save(target, page.html().as_bytes())
                    .and_then(|_| save(&beacon, script.as_bytes()))?;
                failure.iter().for_each(|it| output::show(&it.diagnostic));
                output::remark(&format!("wrote {}; waiting for a change\n", target.display()));
            }
        }
        // After an error, the files that come later were not read, and still matter.
        watched.extend(desk.read);
        watched.sort();
        watched.dedup();
        wait_for_change(&watched, start);
    }
}

fn wait_for_change(files: &[PathBuf], start: SystemTime) {
    let state = || -> Vec<_> {
        files.iter().map(|it| it.metadata().ok().map(|it| (it.modified().ok(), it.len()))).collect()
    };
    let (first, now) = (state(), SystemTime::now());
    let is_newer = |it: &(Option<SystemTime>, u64)| it.0.is_some_and(|it| start < it && it <= now);
    while state() == first && !first.iter().flatten().any(is_newer) {
        std::thread::sleep(PAUSE);
    }
    // An editor may save in several steps.
    std::thread::sleep(PAUSE / 2);
}
