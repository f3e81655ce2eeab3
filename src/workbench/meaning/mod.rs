//! What a program does, in whichever language of a plan it is.

mod library;
mod run;
mod ways;

use std::sync::Arc;

pub(crate) use library::{Library, Moment, Piece, Pieces};
pub use run::Run;
pub(crate) use run::{Occasion, Purpose, World};
use rustc_hash::FxHashMap;

use self::ways::{Way, Ways};
use super::{Behaviour, Bench, Limits, Meaning, Plans, Printer};
use crate::driver::{Compiler, Failure, Plan, Program, Registry, Stage, Workspace, panics};
use crate::ir::{Language, Validator};
use crate::syntax::Diagnostic;

/// What is needed to run programs at any point of a plan. Threads share one.
#[derive(Clone)]
pub(crate) struct Meanings {
    pub plans: Plans,
    pub limits: Limits,
    pub world: World,
    /// It has the facts of the passes that lower a language too.
    registry: Arc<Registry>,
    by_language: FxHashMap<String, Way>,
    printers: FxHashMap<String, Arc<dyn Printer>>,
}

/// A program, and a meaning that can run it.
pub(super) struct Runnable<'a> {
    meaning: &'a dyn Meaning,
    program: Program,
}

impl Meanings {
    pub fn new(plans: Plans, bench: &mut Bench, world: World) -> Result<Meanings, Diagnostic> {
        let Ways { by_language, printers } = Ways::load(&plans, bench)?;
        let (limits, registry) = (bench.limits, bench.catalog.registry.clone());
        Ok(Meanings { plans, limits, world, registry, by_language, printers })
    }

    /// For a plan through the same languages. Libraries are compiled as before.
    pub fn with_plan(&self, plan: Arc<Plan>) -> Meanings {
        let mut other = self.clone();
        other.plans.program = plan;
        other
    }

    pub fn printer(&self, language: &Language) -> Option<&dyn Printer> {
        self.printers.get(&language.name).map(|it| &**it)
    }

    /// `None` if the language has no meaning.
    pub fn run(
        &self,
        compiler: &mut Compiler,
        library: &mut Library,
        language: &Language,
        program: &Program,
        occasion: Occasion,
    ) -> Result<Option<Behaviour>, Failure> {
        // The source itself has no meaning but what the front end gives it.
        let is_source = |stage: &Stage| matches!((&stage.input, program), (Program::Text(a), Program::Text(b)) if a == b);
        if self.is_reread(language) && compiler.history.first().is_none_or(is_source) {
            return Ok(None);
        }
        let Some(Runnable { meaning, program }) =
            self.settle(&mut compiler.workspace, language, program)?
        else {
            return Ok(None);
        };
        let mut run = Run { meanings: self, compiler, library, program, occasion, failure: None };
        let behaviour = panics::catch(|| meaning.run(&mut run)).map_err(|message| {
            let language = &language.name;
            Failure::pass(Diagnostic::error(format!(
                "the evaluator of `{language}` panicked: {message}"
            )))
        })?;
        run.failure.map_or(Ok(behaviour), Err)
    }

    /// Runs the last form in a compiler's history that can be run.
    pub fn run_latest(
        &self,
        compiler: &mut Compiler,
        occasion: Occasion,
    ) -> Result<Option<Behaviour>, Failure> {
        for position in (0..compiler.history.len()).rev() {
            let Stage { step, ref output, .. } = compiler.history[position];
            let output = output.clone();
            // Its errors would point into the printed text.
            if self.is_reread(&self.plans.program.steps[step].language) {
                continue;
            }
            if let Some(behaviour) = self.run_after(compiler, Some(step), &output, occasion)? {
                return Ok(Some(behaviour));
            }
        }
        Ok(None)
    }

    /// Runs what a step has written, or else the plan's input.
    pub fn run_after(
        &self,
        compiler: &mut Compiler,
        step: Option<usize>,
        program: &Program,
        occasion: Occasion,
    ) -> Result<Option<Behaviour>, Failure> {
        let occasion =
            Occasion { moment: step.and_then(|it| self.moment(it, usize::MAX)), ..occasion };
        let language = self.plans.program.language_before(step.map_or(0, |it| it + 1));
        self.run(compiler, &mut Library::default(), language, program, occasion)
    }

    /// The point of the library's compilation that goes with a round of a step of the program's.
    pub fn moment(&self, step: usize, round: usize) -> Option<Moment> {
        let step = self.plans.program.counterpart(step, &self.plans.library)?;
        Some(Moment { step, round })
    }

    fn is_reread(&self, language: &Language) -> bool {
        matches!(self.by_language.get(&language.name), Some(Way::Reread { .. }))
    }

    /// Lowers a program until something can run it. A language without a meaning of its own has
    /// that of the one it extends, for the programs that are in both.
    fn settle(
        &self,
        workspace: &mut Workspace,
        language: &Language,
        program: &Program,
    ) -> Result<Option<Runnable<'_>>, Failure> {
        let (mut language, mut program) = (language, program.clone());
        for _ in 0..=self.by_language.len() * 8 {
            match (self.by_language.get(&language.name), &language.parent) {
                (Some(Way::Lowered(steps)), _) => {
                    for step in steps {
                        let registry = &self.registry;
                        program = workspace.perform(registry, step, false, program)?.output;
                        language = &step.pass().to;
                    }
                }
                (Some(Way::Reread { printer, front_end }), _) => {
                    for step in front_end {
                        let stage = workspace.perform(&self.registry, step, false, program);
                        program = stage.map_err(|it| unreadable(printer, it))?.output;
                        language = &step.pass().to;
                    }
                }
                (Some(Way::Direct(meaning)), _) => {
                    return Ok(Some(Runnable { meaning: &**meaning, program }));
                }
                (None, Some(parent)) if is_in(workspace, parent, &program) => language = parent,
                (None, _) => break,
            }
        }
        Ok(None)
    }
}

fn unreadable(printer: &str, failure: Failure) -> Failure {
    let reword = |it: &str| format!("what pass `{printer}` prints cannot be read back: {it}");
    Failure { pass: Some(printer.into()), ..Failure::pass(failure.diagnostic.reword(reword)) }
}

pub(super) fn is_in(workspace: &Workspace, language: &Language, program: &Program) -> bool {
    if language.is_opaque || !matches!(program, Program::Tree(_)) {
        return language.is_opaque && !matches!(program, Program::Tree(_));
    }
    let mut validator = Validator::new(language);
    program
        .items()
        .iter()
        .all(|&item| validator.check(&workspace.tree, language.start, item).is_ok())
}
