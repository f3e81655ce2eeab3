//! `check` and `test`: load every declaration, and run the passes' examples.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Bench, update};
use crate::driver::{Catalog, Failure, Kind, Pass, corrected_output, try_example};
use crate::syntax::{Diagnostic, count, listing};

/// Returns a summary, and all that is wrong.
pub(crate) fn declarations(bench: &mut Bench) -> Result<(String, Vec<Diagnostic>), Diagnostic> {
    bench.catalog.needs_examples = true;
    bench.catalog.open_request(&bench.request)?;
    // This makes known the files that the pipeline names. Its error comes last.
    let planned = bench.plan(Path::new(""));
    let (mut errors, mut counts) = (Vec::<Diagnostic>::new(), Vec::new());
    for kind in [Kind::Language, Kind::Pass, Kind::Pipeline] {
        let names = bench.catalog.names(kind);
        counts.push(count(names.len(), kind.noun()));
        errors.extend(names.iter().filter_map(|name| load(&mut bench.catalog, kind, name).err()));
    }
    let shared = bench.catalog.names(Kind::Functions);
    errors.extend(
        shared.iter().filter_map(|name| load(&mut bench.catalog, Kind::Functions, name).err()),
    );
    let facts = bench.catalog.names(Kind::Fact);
    errors.extend(facts.iter().filter_map(|name| load(&mut bench.catalog, Kind::Fact, name).err()));
    warn_of_unhandled_forms(&mut bench.catalog);
    errors.extend(planned.err());
    // A wrong language is reported again by each pass that uses it.
    let mut seen = rustc_hash::FxHashSet::default();
    errors.retain(|error| seen.insert(error.to_string()));
    Ok((format!("checked {}, {} and {}\n", counts[0], counts[1], counts[2]), errors))
}

/// One declaration, with all that it refers to.
pub(crate) fn file(catalog: &mut Catalog, path: &Path) -> Result<(), Diagnostic> {
    catalog.open(path)?.iter().try_for_each(|(kind, name)| load(catalog, *kind, name))
}

fn load(catalog: &mut Catalog, kind: Kind, name: &str) -> Result<(), Diagnostic> {
    match kind {
        Kind::Language => {
            let language = catalog.language(name)?;
            catalog.interpreter(&language)?;
            catalog.generator(&language)?;
            catalog.graph(&language)?;
            catalog.printer(&language).map(drop)
        }
        Kind::Fact => catalog.fact_as_pass(name).map(drop),
        Kind::Pass => catalog.pass(name).map(drop),
        Kind::Functions => catalog.functions_as_pass(name).map(drop),
        Kind::Pipeline => catalog
            .plan(&crate::driver::Request { pipeline: Some(name.into()), ..Default::default() })
            .map(drop),
    }
}

/// With no pipeline to say what comes before a pass, any known pass may remove a form for it.
fn warn_of_unhandled_forms(catalog: &mut Catalog) {
    let passes: Vec<_> =
        catalog.names(Kind::Pass).iter().flat_map(|name| catalog.pass(name)).collect();
    for pass in passes.iter().filter(|it| it.changes_language() && !it.is_built_in) {
        let earlier = passes.iter().filter(|other| other.to.name == pass.from.name);
        let removed: Vec<_> =
            earlier.flat_map(|other| &other.removes).map(|it| it.name.as_str()).collect();
        let lost = pass.rules().map_or(vec![], |it| {
            it.left_behind(&pass.from.without(|form| removed.contains(&form)))
        });
        if !lost.is_empty() {
            let message = format!(
                "pass `{}` has no rule for {}, which `{}` lacks",
                pass.name,
                listing(lost, "or"),
                pass.to.name
            );
            let warning = Diagnostic::warning(message)
                .help("add a rule, or a pass before it that `removes` the form");
            catalog.warnings.push(pass.place.of_key("rules").key().mark(warning));
        }
    }
}

/// The passes that are named, by name or by file, or else all that are known.
fn chosen(bench: &mut Bench, wanted: &[String]) -> Result<Vec<Arc<Pass>>, Diagnostic> {
    let (files, names): (Vec<_>, Vec<_>) =
        wanted.iter().partition(|it| Path::new(it).exists() || crate::driver::is_path(it));
    bench.request.load.extend(files.into_iter().map(Into::into));
    bench.catalog.needs_examples = true;
    let opened = bench.catalog.open_request(&bench.request)?;
    let has_examples =
        |(kind, _): &(Kind, String)| matches!(kind, Kind::Pass | Kind::Functions | Kind::Fact);
    let mut passes: Vec<_> = opened.into_iter().filter(has_examples).collect();
    for name in
        names.into_iter().chain(bench.request.with.iter().filter(|it| !crate::driver::is_path(it)))
    {
        passes.push((Kind::Pass, bench.catalog.resolve(Kind::Pass, name)?));
    }
    if passes.is_empty() {
        let named = |kind| bench.catalog.names(kind).into_iter().map(move |name| (kind, name));
        passes = named(Kind::Pass).chain(named(Kind::Functions)).chain(named(Kind::Fact)).collect();
    }
    passes.sort();
    passes.dedup();
    let load = |(kind, name): &(Kind, String)| match kind {
        Kind::Functions => bench.catalog.functions_as_pass(name),
        Kind::Fact => bench.catalog.fact_as_pass(name),
        _ => bench.catalog.pass(name),
    };
    passes.iter().map(load).collect()
}

fn may_run(catalog: &Catalog, pass: &Pass, wanted: &[String]) -> bool {
    !pass.runs_command() || catalog.is_named(&pass.name) || wanted.contains(&pass.name)
}

/// Each of the user's files in which an `out` is missing or wrong, with its new text.
pub(crate) fn updated_files(
    bench: &mut Bench,
    wanted: &[String],
) -> Result<Vec<(PathBuf, String)>, Diagnostic> {
    let (passes, catalog, mut files) = (chosen(bench, wanted)?, &bench.catalog, Vec::new());
    for pass in passes
        .iter()
        .filter(|it| !catalog.registry.holds(&it.place.source) && may_run(catalog, it, wanted))
    {
        let output = |(position, example)| {
            Some((position, corrected_output(&catalog.registry, pass, example)?))
        };
        let outputs: Vec<_> = pass.examples.iter().enumerate().filter_map(output).collect();
        if !outputs.is_empty() {
            files.push((
                pass.place.source.name().into(),
                update::with_outputs(&pass.place.source, &outputs)?,
            ));
        }
    }
    Ok(files)
}

pub(crate) fn examples(
    bench: &mut Bench,
    wanted: &[String],
) -> Result<(String, Vec<Failure>), Diagnostic> {
    let (mut text, mut failures, mut total) = (String::new(), Vec::new(), 0);
    for pass in chosen(bench, wanted)? {
        let (name, before) = (&pass.name, failures.len());
        if pass.examples.is_empty() {
            text += &format!("none   {name} (it has no examples)\n");
            continue;
        }
        if !may_run(&bench.catalog, &pass, wanted) {
            text += &format!("skip   {name} (it runs a command, so name its file)\n");
            continue;
        }
        failures.extend(
            pass.examples
                .iter()
                .filter_map(|it| try_example(&bench.catalog.registry, &pass, it).err()),
        );
        total += pass.examples.len();
        let verdict = if failures.len() > before { "FAILED" } else { "ok" };
        text += &format!("{verdict:<6} {name} ({})\n", count(pass.examples.len(), "example"));
    }
    Ok((
        format!("{text}{} of {} passed\n", total - failures.len(), count(total, "example")),
        failures,
    ))
}
