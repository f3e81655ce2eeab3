//! `nanodrive FILE`: compiles, and then runs or prints.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use super::arguments::{Line, Run};
use super::{Done, output};
use crate::driver::{Compiler, Culprit, Failure, Plan, Program, Watch, Watched, read_program};
use crate::scheme::tools::{Session, costs};
use crate::syntax::{Diagnostic, Source};
use crate::workbench::measure::Figures;
use crate::workbench::{Bench, Plans, diff, dump, profile};

pub(super) fn run(bench: &mut Bench, options: &Run) -> Done {
    let file = options.file.as_deref().unwrap_or(Path::new("-"));
    let source = read_program(file)?;
    let from = dump::origin(&source, options.from.as_deref())?;
    let plans = bench.plans_for(file, from.as_deref())?;
    compile_and_run(bench, &plans, source.clone(), &from, options).map_err(|mut failure| {
        if from.is_none()
            && failure.culprit == Culprit::Program
            && let Some(pass) = dump::likely_origin(&plans, &source)
        {
            failure.diagnostic = failure.diagnostic.help(format!(
                "this looks like a dump; name the pass that printed it, as in `--from {pass}`"
            ));
        }
        failure
    })
}

fn compile_and_run(
    bench: &mut Bench,
    plans: &Plans,
    source: Arc<Source>,
    from: &Option<String>,
    options: &Run,
) -> Done {
    let file = options.file.as_deref().unwrap_or(Path::new("-"));
    let mut compiler = plans.compiler();
    output::warn(&mut bench.catalog.warnings);
    let start = Instant::now();
    let (program, end) = compile(&mut compiler, source, from, options)?;
    let mut session = Session::new(&mut compiler, plans);
    let is_shown = options.until.is_some() || options.diff;
    let Some(module) = session.module(&program).filter(|_| !is_shown) else {
        return show(&mut session, &program, end, options);
    };
    let modules = session.with_library(module.clone())?;
    let compile_time = start.elapsed();
    let arguments = [file.display().to_string()].into_iter().chain(options.args.clone()).collect();
    let mut machine =
        Session::live_machine(arguments, bench.limits, options.stats || options.profile)?;
    let start = Instant::now();
    let ending = session.run(&mut machine, &modules)?;
    if options.stats {
        output::remark(
            &Figures::new(costs::of_run(&machine, &module), compile_time, Some(start.elapsed()))
                .list(),
        );
    }
    if let Some(counts) = machine.counts.as_ref().filter(|_| options.profile) {
        output::remark(&costs::instructions(counts));
    }
    session.status(ending)
}

/// Also gives the number of the step after the last that ran.
fn compile(
    compiler: &mut Compiler,
    source: Arc<Source>,
    from: &Option<String>,
    options: &Run,
) -> Result<(Program, usize), Failure> {
    let plan = compiler.plan.clone();
    let Range { start, end } = plan.span(from.as_deref(), options.until.as_deref())?;
    compiler.workspace.watched = watched(&plan, options)?;
    let program =
        compiler.read(start, source).and_then(|program| compiler.run(program, start..end));
    output::warn(&mut compiler.workspace.warnings);
    if options.time_passes.is_some() {
        output::remark(&profile::passes(compiler));
    }
    if let Some(Watched { observed, watch, .. }) = compiler.workspace.watched.take() {
        output::remark(&match (watch, observed.is_empty()) {
            (Watch::Time, _) => format!("\n{observed}"),
            (Watch::Why(_), true) => {
                "the pass never meets the form that this clause starts with\n".into()
            }
            (Watch::Calls(_), true) => "no rule of the pass applies\n".into(),
            _ => observed,
        });
    }
    if options.diff {
        output::print_diff(&diff::of_history(compiler))?;
    }
    program.map(|program| (program, end)).map_err(|mut failure| {
        if failure.culprit == Culprit::Pass
            && let Some(hint) = how_to_see_input(compiler)
        {
            failure.diagnostic = failure.diagnostic.help(hint);
        }
        failure
    })
}

fn watched(plan: &Plan, options: &Run) -> Result<Option<Watched>, Diagnostic> {
    let Some(name) = options.trace.as_ref().or(options.time_passes.iter().flatten().next()) else {
        return Ok(None);
    };
    let member = &plan.steps[plan.position(name)?].member;
    let pass = &member.pass;
    let rules = pass
        .rules()
        .ok_or_else(|| Diagnostic::error(format!("pass `{name}` has no rules to watch")))?;
    let watch = match (&options.trace, &options.why, options.function.as_deref()) {
        (None, ..) => Watch::Time,
        (_, Some(Line { file, number }), _) => {
            Watch::Why(rules.clause_at(file.as_deref(), *number).ok_or_else(|| {
                let file = file.as_deref().unwrap_or(pass.place.source.name());
                Diagnostic::error(format!("pass `{name}` has no rule on line {number} of {file}"))
            })?)
        }
        (.., Some(function)) if rules.names().all(|it| it.as_str() != function) => {
            return Err(Diagnostic::unknown("function", function, rules.names()));
        }
        (.., function) => Watch::Calls(function.map(Into::into)),
    };
    let name = if *name == pass.name { name.clone() } else { member.title() };
    Ok(Some(Watched { name, watch, observed: String::new() }))
}

/// Of the pass that has just failed.
fn how_to_see_input(compiler: &Compiler) -> Option<String> {
    let (last, earlier) = compiler.history.split_last()?;
    let ends_group = compiler.plan.repeats.iter().any(|it| it.steps.end == last.step + 1);
    let is_unsettled = || {
        let steps = &compiler.plan.repeats.iter().find(|it| it.steps.contains(&last.step))?.steps;
        let first = compiler.history.iter().rfind(|stage| stage.step == steps.start)?;
        Some(!first.input.is_like(&last.output, &compiler.workspace.tree))
    };
    // `--until` stops inside a repeated group in its first round, and at its end after the last.
    let is_out_of_reach = match ends_group {
        true => is_unsettled() == Some(true),
        false => earlier.iter().any(|stage| stage.step == last.step),
    };
    Some(match is_out_of_reach {
        true => "see what each round changes with `--diff`".into(),
        false => format!("see its input with `--until {}`", compiler.plan.label(last.step)),
    })
}

fn show(session: &mut Session, program: &Program, end: usize, options: &Run) -> Done {
    if options.diff {
        return Ok(0);
    }
    let mut text = program.print(&session.compiler.workspace.tree);
    if options.library {
        let (own, library) = (&session.plans.program, &session.plans.library);
        let last = match own.counterpart(end - 1, library) {
            Some(step) => step,
            None => library.position(own.steps[end - 1].name())?,
        };
        let compiled = session.compiler.run(program.clone(), end..own.steps.len())?;
        text += &session.library_after(compiled, last)?;
    }
    output::print(&text)
}
