//! Compiles and runs a program, and gives the text of each of its snapshots.

use std::fmt;
use std::sync::Arc;

use crate::driver::{Compiler, Culprit, Failure, Program, Stage};
use crate::syntax::Source;
use crate::workbench::meaning::Occasion;
use crate::workbench::programs::Specimen;
use crate::workbench::stable::Stabiliser;

const FUEL: u64 = 2_000_000_000;
/// An interpreter in rules is that much slower than the VM.
const FUEL_OF_TREES: u64 = 50_000_000;

pub(super) struct Snapshot {
    pub subject: Subject,
    /// `None` if there should be no such file.
    pub text: Option<String>,
}

pub(super) enum Subject {
    /// Rounds are counted from 1.
    Form {
        pass: String,
        round: usize,
    },
    Error,
    Output,
}

impl fmt::Display for Subject {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Subject::Form { pass, round: 1 } => write!(out, "after `{pass}`"),
            Subject::Form { pass, round } => write!(out, "after `{pass}` in round {round}"),
            Subject::Error => out.write_str("its error"),
            Subject::Output => out.write_str("its output"),
        }
    }
}

/// In the order of the passes. An error is the command line's, or a pass's.
pub(super) fn all(specimen: &Specimen) -> Result<Vec<Snapshot>, Failure> {
    let (meanings, mut snapshots) = (&specimen.meanings, Vec::new());
    let mut compiler = meanings.plans.compiler();
    let behaviour = specimen.source.clone().and_then(|source| {
        let compiled = compiler.compile(source.clone());
        snapshots = forms(&mut compiler, &source);
        let is_tree = !matches!(compiled?, Program::Artifact(_));
        let fuel = meanings.limits.fuel.or(Some(if is_tree { FUEL_OF_TREES } else { FUEL }));
        let occasion = Occasion::measuring(fuel, false, Some(&source));
        meanings.run_latest(&mut compiler, occasion)
    });
    let (error, output) = match behaviour {
        Ok(behaviour) => (None, behaviour.map(|it| it.describe())),
        Err(failure) if failure.culprit != Culprit::Program => return Err(failure),
        // The text must not depend on the folder that the command is run in.
        Err(failure) => (
            Some(
                failure
                    .diagnostic
                    .to_string()
                    .replace(&specimen.path.display().to_string(), &specimen.name),
            ),
            None,
        ),
    };
    snapshots.extend([
        Snapshot { subject: Subject::Error, text: error },
        Snapshot { subject: Subject::Output, text: output },
    ]);
    Ok(snapshots)
}

fn forms(compiler: &mut Compiler, source: &Arc<Source>) -> Vec<Snapshot> {
    let (plan, stabiliser) = (compiler.plan.clone(), Stabiliser::new(source, &compiler.plan));
    let (mut rounds, mut snapshots) = (vec![0; plan.steps.len()], Vec::new());
    let (mut stable, mut before) = (None::<Program>, source.text().to_owned());
    for Stage { step, input, output, .. } in compiler.history.clone() {
        rounds[step] += 1;
        let subject = Subject::Form { pass: plan.label(step), round: rounds[step] };
        if stable.is_some()
            && matches!(output, Program::Tree(_))
            && !input.items().is_empty()
            && input.items() == output.items()
        {
            snapshots.push(Snapshot { subject, text: None });
            continue;
        }
        let workspace = &mut compiler.workspace;
        let form = match (&output, stable.take()) {
            (Program::Tree(items), _) => {
                Program::Tree(stabiliser.rename(&mut workspace.tree, items))
            }
            // A text has stable names if it is made from a tree that has.
            (_, Some(stable)) if !plan.steps[step].pass().runs_command() => workspace
                .perform(&plan.registry, &plan.steps[step], false, stable)
                .map_or(output, |it| it.output),
            _ => output,
        };
        let text = form.print(&workspace.tree);
        snapshots.push(Snapshot { subject, text: (text != before).then(|| text.clone()) });
        (stable, before) = (Some(form), text);
    }
    snapshots
}
