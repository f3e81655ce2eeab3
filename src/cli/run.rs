//! `nanodrive FILE`: compiles, and then runs or prints.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use super::arguments::Run;
use super::{Done, output};
use crate::driver::{Culprit, Failure, Program, read_program};
use crate::plugins::scheme::Unit;
use crate::syntax::{Diagnostic, Source};
use crate::vm::{Limits, World};
use crate::workbench::compare::Figures;
use crate::workbench::{Bench, Session, diff, dump, profile};

pub(super) fn run(bench: &mut Bench, options: &Run) -> Done {
    let file = options.file.as_deref().unwrap_or(Path::new("-"));
    let source = read_program(file)?;
    let from = dump::origin(&source, options.from.as_deref())?;
    let mut session = bench.session_for(file, from.as_deref())?;
    output::warn(&mut bench.catalog.warnings);
    let start = Instant::now();
    let (program, end) = compile(&mut session, source, &from, options)?;
    let is_shown = options.until.is_some() || options.diff;
    let Some(module) = session.module(&program).filter(|_| !is_shown) else {
        return show(&mut session, &program, end, options);
    };
    let modules = session.with_library(module.clone())?;
    let compile_time = start.elapsed();
    let arguments = [file.display().to_string()].into_iter().chain(options.args.clone()).collect();
    let limits = Limits { counts: options.stats || options.profile, ..bench.limits };
    let (mut machine, start) = (Session::machine(World::real(arguments), limits)?, Instant::now());
    let ending = session.run(&mut machine, &modules)?;
    if options.stats {
        output::remark(&Figures::new(&machine, &module, compile_time, start.elapsed()).list());
    }
    if let Some(counts) = machine.counts.as_ref().filter(|_| options.profile) {
        output::remark(&profile::instructions(counts));
    }
    session.status(ending)
}

/// Also gives the number of the step after the last that ran.
fn compile(
    session: &mut Session,
    source: Arc<Source>,
    from: &Option<String>,
    options: &Run,
) -> Result<(Program, usize), Failure> {
    let (compiler, plan) = (&mut session.compiler, session.plans[0].clone());
    let after = |pass: &Option<String>| {
        pass.as_ref().map(|name| plan.position(name).map(|step| step + 1)).transpose()
    };
    let (start, end) =
        (after(from)?.unwrap_or(0), after(&options.until)?.unwrap_or(plan.steps.len()));
    if end < start {
        let (until, from) = (plan.steps[end - 1].name(), plan.steps[start - 1].name());
        return Err(Diagnostic::error(format!(
            "`{until}` runs before `{from}`, so it cannot be reached from there"
        ))
        .into());
    }
    let program =
        compiler.read(start, source).and_then(|program| compiler.run(program, start..end));
    output::warn(&mut compiler.workspace.warnings);
    if options.time_passes {
        output::remark(&profile::passes(compiler));
    }
    if options.diff {
        output::print_diff(&diff::of_history(compiler))?;
    }
    program.map(|program| (program, end)).map_err(|mut failure| {
        if let Some(last) = compiler.history.last().filter(|_| failure.culprit == Culprit::Pass) {
            let pass = plan.steps[last.step].name();
            failure.diagnostic =
                failure.diagnostic.help(format!("see its input with `--until {pass}`"));
        }
        failure
    })
}

fn show(session: &mut Session, program: &Program, end: usize, options: &Run) -> Done {
    if options.diff {
        return Ok(0);
    }
    let mut text = program.print(&session.compiler.workspace.tree);
    if options.library {
        let last = session.plans[1].position(session.plans[0].steps[end - 1].name())?;
        let mut rest = session.compiler.run(program.clone(), end..session.plans[0].steps.len())?;
        while let Some(source) =
            session.module(&rest).and_then(|module| session.library_source(&module.globals))
        {
            session.begin(Unit::Library);
            rest = session.compiler.compile(source)?;
            let stage = session.compiler.history.iter().rfind(|stage| stage.step == last);
            text += ";; library\n";
            text.extend(stage.map(|stage| stage.output.print(&session.compiler.workspace.tree)));
        }
    }
    output::print(&text)
}
