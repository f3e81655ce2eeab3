//! `run`: runs a program by its meaning, after any pass.

use std::sync::Arc;
use std::time::Instant;

use super::arguments::Interpret;
use super::hunt::prepare;
use super::{Done, output};
use crate::driver::Failure;
use crate::syntax::Diagnostic;
use crate::workbench::meaning::Occasion;
use crate::workbench::measure::{Measured, timed};
use crate::workbench::{Bench, End};

pub(super) fn run(bench: &mut Bench, options: &Interpret) -> Done {
    let (mut meanings, source, start) =
        prepare(bench, &options.file, options.from.as_deref(), &options.args)?;
    output::warn(&mut bench.catalog.warnings);
    let live = Arc::new(output::Live::default());
    meanings.world.echo = Some(live.clone().echo());
    let (plan, mut compiler, clock) =
        (&meanings.plans.program, meanings.plans.compiler(), Instant::now());
    let from = start.checked_sub(1).map(|it| plan.label(it));
    let end = plan.span(from.as_deref(), options.after.as_deref())?.end;
    let input = compiler.read(start, source.clone())?;
    let program = compiler.run(input.clone(), start..end);
    output::warn(&mut compiler.workspace.warnings);
    let (program, fuel, source) = (program?, meanings.limits.fuel, (start == 0).then_some(&source));
    let occasion = Occasion::measuring(fuel, options.stats, source);
    let Measured { figures, behaviour } = timed(&mut compiler, clock, |compiler| {
        if options.after.is_some() {
            return meanings.run_after(compiler, Some(end - 1), &program, occasion);
        }
        match meanings.run_latest(compiler, occasion)? {
            None => meanings.run_after(compiler, start.checked_sub(1), &input, occasion),
            found => Ok(found),
        }
    })?;
    let behaviour = behaviour.ok_or_else(|| {
        let language = &plan.language_before(end).name;
        Diagnostic::error(format!("`{language}` cannot be run")).help("give it a `meaning`")
    })?;
    live.finish(&behaviour.quiet().output)?;
    output::remark(&String::from_utf8_lossy(behaviour.errors()));
    if options.stats {
        output::remark(&figures.list());
    }
    match behaviour.end {
        End::Exit(status) => Ok(status),
        End::Failed(error) | End::Undefined(error) | End::Undecided(error) => {
            Err(Failure::program(error))
        }
    }
}
