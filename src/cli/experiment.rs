//! `snapshot`, `explore` and `compare`: the commands that follow a change to the passes.

use std::path::Path;

use super::arguments::{Compare, Explore, Snapshot};
use super::files::{save, spare_all_but_pipelines, spare_inputs};
use super::{Done, output};
use crate::driver::{Culprit, Failure, is_path};
use crate::syntax::{Desk, Diagnostic, count};
use crate::workbench::compare::{self, Variant};
use crate::workbench::explore::{self, Expedition};
use crate::workbench::{Bench, parallel, snapshot};

/// Off a terminal, progress is a line for so many tries.
const TRIES_FOR_A_LINE: usize = 50;

pub(super) fn snapshot(bench: &mut Bench, options: &Snapshot) -> Done {
    let mut review = snapshot::review(bench, &options.paths, &options.dir, &options.args)?;
    output::warn(&mut review.warnings);
    output::print_diff(&review.details)?;
    let (outdated, stale) = (review.outdated.len(), review.stale.len());
    let figures = match options.update {
        true => [(outdated, "written"), (stale, "removed")],
        false => [(outdated, "missing or different"), (stale, "stale")],
    };
    let figures: String = figures
        .iter()
        .filter(|(number, _)| *number > 0)
        .map(|(number, what)| format!(", {number} {what}"))
        .collect();
    if options.update {
        let refused = |path: &Path, error| {
            Failure::program(Diagnostic::error(format!(
                "cannot change {}: {error}",
                path.display()
            )))
        };
        std::fs::create_dir_all(&options.dir).map_err(|it| refused(&options.dir, it))?;
        review
            .outdated
            .iter()
            .try_for_each(|(path, text)| save(path, text.as_bytes()).map(drop))?;
        review
            .stale
            .iter()
            .try_for_each(|path| std::fs::remove_file(path).map_err(|it| refused(path, it)))?;
    }
    output::print(&format!(
        "{}: {} as stored{figures}\n",
        count(review.programs, "program"),
        count(review.matching, "snapshot")
    ))?;
    if options.update || outdated + stale == 0 {
        return Ok(0);
    }
    output::remark("to keep the new ones, add `--update`\n");
    Ok(Culprit::Pass as u8)
}

pub(super) fn explore(bench: &mut Bench, options: &Explore) -> Done {
    // A long search should not end in a file that cannot be written.
    for path in options.output.iter().chain(&options.page) {
        if !path.with_file_name(".").is_dir() {
            return Err(Diagnostic::error(format!(
                "cannot write {}: there is no such folder",
                path.display()
            ))
            .into());
        }
    }
    options.output.iter().try_for_each(|it| spare_all_but_pipelines(bench, it))?;
    let spare = |desk: &Desk| {
        options.output.iter().chain(&options.page).try_for_each(|it| spare_inputs(desk, it))
    };
    let mut desk = Desk { read: options.files.clone(), ..Desk::default() };
    desk.serve(|| bench.catalog.open_request(&bench.request))?;
    spare(&desk)?;
    let (shown, lines) = (output::Progress::new(), std::cell::Cell::new(0));
    let progress = |done: usize, best: f64| {
        let line = format!("{done} of {} tries, best {best:.3}x", options.tries);
        match shown.is_shown {
            true => shown.report(&line),
            false if lines.replace(done / TRIES_FOR_A_LINE) < done / TRIES_FOR_A_LINE => {
                output::remark(&format!("{line}\n"))
            }
            false => {}
        }
    };
    let Explore { files, args, vary, metric, tries, seed, .. } = options;
    let expedition = Expedition {
        paths: files,
        arguments: args,
        group: vary,
        metric,
        tries: *tries,
        seed: *seed,
        jobs: parallel::jobs(options.jobs),
        progress: &progress,
    };
    let found = desk.serve(|| explore::explore(bench, &expedition));
    drop(shown);
    let found = found?;
    found.findings.iter().for_each(output::show);
    output::print(&found.render(options.format))?;
    spare(&desk)?;
    if let Some(path) = &options.output {
        save(path, found.pipeline(bench, path)?.as_bytes())?;
    }
    options.page.iter().try_for_each(|path| save(path, found.page().as_bytes()).map(drop))?;
    Ok(if found.findings.is_empty() { 0 } else { Culprit::Pass as u8 })
}

pub(super) fn compare(bench: &mut Bench, options: &Compare) -> Done {
    let pipelines = match (&options.pipelines[..], &options.variant[..]) {
        ([], []) => compare::usual_pipelines(bench)?,
        ([], _) => vec![bench.request.pipeline.clone().unwrap_or("default".into())],
        (given, _) => given.to_vec(),
    };
    let plain = pipelines.into_iter().map(|name| {
        let mut request = bench.request.clone();
        request.load.extend(
            request.pipeline.replace(name.clone()).filter(|it| is_path(it)).map(Into::into),
        );
        Variant { name, request }
    });
    let flagged = options
        .variant
        .iter()
        .map(|it| Variant { name: it.text.clone(), request: it.flags.added_to(&bench.request) });
    let variants: Vec<_> = plain.chain(flagged).collect();
    output::print(
        &compare::compare(bench, &options.files, &variants, &options.args)?.render(options.format),
    )
}
