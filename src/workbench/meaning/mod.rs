//! What a program does, in whichever language of a plan it is.

mod library;
mod run;

use std::sync::Arc;

pub(crate) use library::{Library, Moment, Piece, Pieces};
pub use run::Run;
pub(crate) use run::{Occasion, Purpose, World};
use rustc_hash::{FxHashMap, FxHashSet};

use super::declared::{OfLanguage, PrintingPass};
use super::{Behaviour, Bench, Generator, Limits, Meaning, Plans, Printer};
use crate::driver::{
    Catalog, Compiler, Failure, Interpreter, Kind, Member, Program, Registry, Semantics, Stage,
    Step, TEXT, Workspace, panics,
};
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
    /// It has the facts of the passes that lower a language too.
    registry: Arc<Registry>,
    by_language: FxHashMap<String, Way>,
    generators: FxHashMap<String, Arc<dyn Generator>>,
    printers: FxHashMap<String, Arc<dyn Printer>>,
    printing_passes: FxHashSet<String>,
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
        let (mut by_language, mut seen) = (FxHashMap::default(), FxHashSet::default());
        let (mut generators, mut printers) = (FxHashMap::default(), FxHashMap::default());
        let mut printing_passes = FxHashSet::default();
        while let Some(language) = pending.pop() {
            if !seen.insert(language.name.clone()) {
                continue;
            }
            pending.extend(language.parent.clone());
            let registered = bench.tenant(&language, |it| &it.meanings);
            let is_built_in = bench.catalog.is_built_in(Kind::Language, &language.name);
            let Semantics { interpreter, generator, printer } =
                bench.catalog.semantics(&language)?;
            let (name, limit_scale) = (&language.name, bench.catalog.limit_scale);
            let of_language =
                |rules| Arc::new(OfLanguage { rules, language: name.clone(), limit_scale });
            if let Some(generator) = generator
                .map(|it| of_language(it) as _)
                .or_else(|| registered_generator(bench, &plans, &language))
            {
                generators.insert(name.clone(), generator);
            }
            printing_passes.extend(printer.as_ref().map(|it| it.name.clone()));
            let printer = printer.map(|pass| PrintingPass {
                step: Step::new(Member::new(pass), None),
                registry: bench.catalog.registry.clone(),
            });
            if let Some(printer) = printer
                .map(|it| Arc::new(it) as _)
                .or_else(|| bench.tenant(&language, |it| &it.printers))
            {
                printers.insert(name.clone(), printer);
            }
            let way = match (interpreter, registered) {
                (Some(Interpreter::Rules(rules)), _) => Way::Direct(of_language(*rules)),
                (Some(Interpreter::Command(harness)), _)
                    if is_built_in || is_asked(bench, &plans, name) =>
                {
                    Way::Direct(Arc::new(harness))
                }
                (Some(Interpreter::Command(harness)), _) => {
                    let message = format!(
                        "the meaning of `{name}` would run a command that was not asked for"
                    );
                    let help =
                        "name its file on the command line, or a pipeline that lists a pass to it";
                    return Err(harness.place.key().error(message).help(help));
                }
                (_, Some(meaning)) if is_built_in || language.meaning.is_empty() => {
                    Way::Direct(meaning)
                }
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
        let registry = bench.catalog.registry.clone();
        Ok(Meanings {
            plans,
            limits: bench.limits,
            world,
            registry,
            by_language,
            generators,
            printers,
            printing_passes,
        })
    }

    pub fn generator(&self, language: &Language) -> Option<&dyn Generator> {
        self.generators.get(&language.name).map(|it| &**it)
    }

    /// The step that writes source again, in a plan that starts from source.
    pub fn printer_in_plan(&self) -> Option<&Step> {
        let plan = &self.plans.program;
        let is_printer =
            |it: &&Step| it.pass().to.name == TEXT && self.printing_passes.contains(it.name());
        plan.steps.iter().find(is_printer).filter(|_| plan.language_before(0).name == TEXT)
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
        for position in (0..compiler.history.len()).rev() {
            let Stage { step, output, .. } = compiler.history[position].clone();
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

/// One that writes source serves only the front end that reads it.
fn registered_generator(
    bench: &mut Bench,
    plans: &Plans,
    language: &Language,
) -> Option<Arc<dyn Generator>> {
    let generator = bench.tenant(language, |it| &it.generators)?;
    let is_read = |extension: &str| bench.catalog.has_front_end(&plans.program, extension);
    generator.extension().is_none_or(is_read).then_some(generator)
}

/// Whether a language's command may run: where that of a pass that writes it could.
fn is_asked(bench: &Bench, plans: &Plans, language: &str) -> bool {
    let mut writers = plans.program.steps.iter().filter(|it| it.pass().to.name == language);
    bench.catalog.is_named(language)
        || writers.any(|it| bench.catalog.is_asked(&it.member, &bench.request))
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
