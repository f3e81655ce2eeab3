//! What a program does, in whichever language of a plan it is.

mod library;
mod run;

use std::sync::Arc;

pub(crate) use library::{Library, Moment, Piece, Pieces};
pub use run::Run;
pub(crate) use run::{Occasion, Purpose, World};
use rustc_hash::FxHashMap;

use super::{Behaviour, Bench, Generator, Limits, Meaning, Plans, Printer};
use crate::driver::{Catalog, Compiler, Failure, Kind, Member, Program, Step, Workspace, panics};
use crate::ir::{Language, Validator};
use crate::syntax::Diagnostic;

enum Way {
    Direct(Arc<dyn Meaning>),
    Lowered(Vec<Step>),
}

/// What is needed to run programs at any point of a plan. Threads share one.
pub(crate) struct Meanings {
    pub plans: Plans,
    pub limits: Limits,
    pub world: World,
    by_language: FxHashMap<String, Way>,
    generators: FxHashMap<String, Arc<dyn Generator>>,
    printers: FxHashMap<String, Arc<dyn Printer>>,
}

/// A program, and a meaning that can run it.
pub(super) struct Runnable<'a> {
    meaning: &'a dyn Meaning,
    program: Program,
}

impl Meanings {
    pub fn new(plans: Plans, bench: &mut Bench, world: World) -> Result<Meanings, Diagnostic> {
        let steps = plans.program.steps.iter().chain(&plans.library.steps);
        let mut pending: Vec<_> = steps.map(|step| step.pass().to.clone()).collect();
        pending.push(plans.program.language_before(0).clone());
        // A built-in language keeps its meaning even if the user replaces a pass that gives it.
        let mut pristine = Catalog::new(bench.catalog.registry.clone());
        let mut by_language = FxHashMap::default();
        while let Some(language) = pending.pop() {
            if by_language.contains_key(&language.name) {
                continue;
            }
            pending.extend(language.parent.clone());
            let registered = bench.tenant(&language, |it| &it.meanings);
            let is_built_in = bench.catalog.is_built_in(Kind::Language, &language.name);
            let way = match registered {
                Some(meaning) if is_built_in || language.meaning.is_empty() => Way::Direct(meaning),
                _ if language.meaning.is_empty() => continue,
                _ => {
                    let catalog = if is_built_in { &mut pristine } else { &mut bench.catalog };
                    let steps = lowering(catalog, &language)?;
                    pending.extend(steps.last().map(|step| step.pass().to.clone()));
                    Way::Lowered(steps)
                }
            };
            by_language.insert(language.name.clone(), way);
        }
        let (mut generators, mut printers) = (FxHashMap::default(), FxHashMap::default());
        for language in (0..plans.program.steps.len()).map(|it| plans.program.language_before(it)) {
            let generator = bench.tenant(language, |it| &it.generators);
            let is_read = |extension: &str| bench.catalog.has_front_end(&plans.program, extension);
            if let Some(generator) = generator.filter(|it| it.extension().is_none_or(is_read)) {
                generators.insert(language.name.clone(), generator);
            }
            printers.extend(
                bench.tenant(language, |it| &it.printers).map(|it| (language.name.clone(), it)),
            );
        }
        Ok(Meanings { plans, limits: bench.limits, world, by_language, generators, printers })
    }

    pub fn generator(&self, language: &Language) -> Option<&dyn Generator> {
        self.generators.get(&language.name).map(|it| &**it)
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
        let (plan, mut library) = (compiler.plan.clone(), Library::default());
        let forms: Vec<_> =
            compiler.history.iter().map(|it| (it.step, it.output.clone())).collect();
        for (step, program) in forms.into_iter().rev() {
            let occasion = Occasion { moment: self.moment(step, usize::MAX), ..occasion };
            let language = &plan.steps[step].language;
            if let Some(behaviour) =
                self.run(compiler, &mut library, language, &program, occasion)?
            {
                return Ok(Some(behaviour));
            }
        }
        Ok(None)
    }

    /// The point of the library's compilation that goes with a round of a step of the program's.
    pub fn moment(&self, step: usize, round: usize) -> Option<Moment> {
        let step = self.plans.program.counterpart(step, &self.plans.library)?;
        Some(Moment { step, round })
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
                        let registry = &self.plans.program.registry;
                        program = workspace.perform(registry, step, false, program)?.output;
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

pub(super) fn is_in(workspace: &Workspace, language: &Language, program: &Program) -> bool {
    let mut validator = Validator::new(language);
    program
        .items()
        .iter()
        .all(|&item| validator.check(&workspace.tree, language.start, item).is_ok())
}

fn lowering(catalog: &mut Catalog, language: &Language) -> Result<Vec<Step>, Diagnostic> {
    let mut steps = Vec::<Step>::new();
    for reference in &language.meaning {
        let name = catalog.resolve_at(Kind::Pass, reference)?;
        let (pass, reached) = (
            catalog.pass(&name)?,
            steps.last().map_or(&language.name, |step| &step.pass().to.name),
        );
        if pass.from.name != *reached {
            return Err(reference
                .place
                .error(format!("pass `{name}` reads `{}`, not `{reached}`", pass.from.name)));
        }
        if pass.runs_command() && !catalog.is_named(&name) {
            return Err(pass.unasked_command());
        }
        steps.push(Step::new(Member::new(pass), None));
    }
    Ok(steps)
}
