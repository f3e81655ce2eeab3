//! `run`: runs a program by its meaning, after any pass.

use std::io::Write;
use std::time::Instant;

use super::arguments::Interpret;
use super::hunt::prepare;
use super::{Done, output};
use crate::driver::Failure;
use crate::syntax::Diagnostic;
use crate::workbench::compare::Figures;
use crate::workbench::meaning::{Occasion, Purpose};
use crate::workbench::{Bench, End};

pub(super) fn run(bench: &mut Bench, options: &Interpret) -> Done {
    let (meanings, source, start) =
        prepare(bench, &options.file, options.from.as_deref(), &options.args)?;
    output::warn(&mut bench.catalog.warnings);
    let (plan, mut compiler, clock) =
        (&meanings.plans.program, meanings.plans.compiler(), Instant::now());
    let last = options.after.as_ref().map(|pass| plan.position(pass)).transpose()?;
    let end = last.map_or(plan.steps.len(), |it| it + 1);
    if end < start {
        let (after, from) = (plan.label(end - 1), plan.label(start - 1));
        return Err(Diagnostic::error(format!(
            "`{after}` runs before `{from}`, so it cannot be reached from there"
        ))
        .into());
    }
    let input = compiler.read(start, source.clone())?;
    let program = compiler.run(input.clone(), start..end);
    output::warn(&mut compiler.workspace.warnings);
    let (program, compile_time, clock) = (program?, clock.elapsed(), Instant::now());
    let (fuel, source) = (meanings.limits.fuel, Some(&source).filter(|_| start == 0));
    let occasion =
        Occasion { purpose: Purpose::Measure, fuel, counts: options.stats, source, moment: None };
    let behaviour = match last {
        Some(_) => meanings.run_after(&mut compiler, last, &program, occasion)?,
        None => match meanings.run_latest(&mut compiler, occasion)? {
            None => meanings.run_after(&mut compiler, start.checked_sub(1), &input, occasion)?,
            found => found,
        },
    };
    let behaviour = behaviour.ok_or_else(|| {
        let language = &plan.language_before(end).name;
        Diagnostic::error(format!("`{language}` cannot be run")).help("give it a `meaning`")
    })?;
    let run_time = clock.elapsed().saturating_sub(behaviour.preparation);
    _ = std::io::stdout()
        .write_all(&behaviour.quiet().output)
        .and_then(|()| std::io::stdout().flush());
    output::remark(&String::from_utf8_lossy(behaviour.errors()));
    if options.stats {
        output::remark(
            &Figures::new(behaviour.costs, compile_time + behaviour.preparation, Some(run_time))
                .list(),
        );
    }
    match behaviour.end {
        End::Exit(status) => Ok(status),
        End::Failed(error) | End::Undefined(error) | End::Undecided(error) => {
            Err(Failure::program(error))
        }
    }
}
