//! What a program does, in whichever language it is.
//!
//! One reference evaluator serves every bundled language. `translate` reads each of them into the
//! few forms of `code`, without any of the compiler's passes, and `evaluate` runs those.

mod code;
mod evaluate;
mod library;
mod translate;

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

pub(super) use library::Library;
use rustc_hash::FxHashMap;

use super::{Bench, Session};
use crate::driver::{
    Catalog, Evaluator, Failure, Kind, Member, Pass, Plan, Program, Step, Workspace, panics,
};
use crate::ir::{Language, Validator};
use crate::syntax::{Diagnostic, Source};
use crate::vm::{Cause, Ending, Limits, Runtime, Style, World};

/// The evaluator never collects garbage, so this bounds a run as fuel does.
const HEAP_BYTES: usize = 512 << 20;
/// The VM takes more steps than the evaluator does for the same work, but never this many more.
const VM_FUEL_FACTOR: u64 = 10;
const EVALUATED: [&str; 10] = [
    "core",
    "hoisted",
    "denested",
    "allocated",
    "flat",
    "de-bruijn",
    "watermarked",
    "closed",
    "lifted",
    "upvalued",
];

/// All that can be seen of a run.
#[derive(Clone)]
pub(crate) struct Behaviour {
    pub output: String,
    pub end: End,
    /// The same in two parts: standard output, and standard error.
    streams: [Vec<u8>; 2],
    files: BTreeMap<String, Option<Vec<u8>>>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum End {
    /// The value of the last top-level form, as it is written.
    Result(String),
    Exit(u8),
    /// Passes may change which primitive complains, so these all count as the same.
    Error(String),
    Raised(String),
    /// It ran out of fuel or memory.
    Undecided(String),
}

impl Behaviour {
    /// Whether a pass that turns this behaviour into another does no harm. `None` if that is undecided.
    pub fn is_kept_by(&self, after: &Behaviour, pass: &Pass) -> Option<bool> {
        if !pass.adds_to_errors {
            return self.agrees_with(after);
        }
        let quiet = |it: &Behaviour| Behaviour {
            output: String::from_utf8_lossy(&it.streams[0]).into(),
            ..it.clone()
        };
        let mut errors = after.streams[1].iter();
        let keeps_errors = self.streams[1].iter().all(|byte| errors.any(|other| other == byte));
        quiet(self).agrees_with(&quiet(after)).map(|agrees| agrees && keeps_errors)
    }

    fn agrees_with(&self, other: &Behaviour) -> Option<bool> {
        let may_continue =
            |a: &Behaviour, b: &Behaviour| a.is_undecided() && b.output.starts_with(&a.output);
        if self.is_undecided() || other.is_undecided() {
            return (!may_continue(self, other) && !may_continue(other, self)).then_some(false);
        }
        let ends_alike = self.end == other.end
            || matches!((&self.end, &other.end), (End::Error(_), End::Error(_)));
        Some(ends_alike && self.output == other.output && self.files == other.files)
    }

    pub fn is_undecided(&self) -> bool {
        matches!(self.end, End::Undecided(_))
    }

    /// The output, then a line for each file written and one for how the run ended.
    pub fn describe(&self) -> String {
        let file = |(name, bytes): (_, &Option<Vec<u8>>)| match bytes {
            Some(bytes) => format!("[wrote {name}: {:?}]\n", String::from_utf8_lossy(bytes)),
            None => format!("[deleted {name}]\n"),
        };
        let end = match &self.end {
            End::Result(value) if value == "#<unspecified>" || value.is_empty() => String::new(),
            End::Result(value) => format!("[result: {value}]\n"),
            End::Exit(status) => format!("[exit status {status}]\n"),
            End::Error(message) | End::Raised(message) => format!("[error: {message}]\n"),
            End::Undecided(reason) => format!("[{reason}]\n"),
        };
        let line_end =
            if self.output.is_empty() || self.output.ends_with('\n') { "" } else { "\n" };
        format!("{}{line_end}{}{end}", self.output, self.files.iter().map(file).collect::<String>())
    }

    fn of(runtime: &Runtime, ending: Ending) -> Behaviour {
        let end = match ending {
            Ending::Returned(value) => End::Result(runtime.brief(value, Style::Write)),
            Ending::Exited(status) => End::Exit(status),
            Ending::Crashed(crash) => match crash.cause {
                Cause::System => End::Error(crash.message),
                Cause::Raised => End::Raised(crash.message),
                Cause::Limit => End::Undecided(crash.message),
            },
        };
        Behaviour {
            output: String::from_utf8_lossy(&runtime.world.output).into_owned(),
            end,
            streams: runtime.world.streams(),
            files: runtime.world.changed_files(),
        }
    }
}

enum Meaning {
    Evaluated,
    Bytecode,
    Plugin(Evaluator),
    Lowered(Vec<Step>),
}

/// What is needed to run programs at any point of a plan. Threads share one.
pub(crate) struct Meanings {
    pub plans: [Arc<Plan>; 2],
    pub fuel: u64,
    search_path: Vec<std::path::PathBuf>,
    world: World,
    by_language: FxHashMap<String, Meaning>,
}

/// Which program a run is of, apart from its trees.
#[derive(Clone, Copy)]
pub(super) struct Occasion<'a> {
    /// `eval` may need its macros.
    pub source: Option<&'a Arc<Source>>,
    /// The library is taken as it is then, or else as early as it can be run.
    pub moment: Option<Moment>,
}

/// The end of one run of a step of the library's plan.
#[derive(Clone, Copy)]
pub(crate) struct Moment {
    pub step: usize,
    /// From 0, and more only in a repeated group.
    pub round: usize,
}

impl Meanings {
    pub fn new(
        plans: [Arc<Plan>; 2],
        bench: &mut Bench,
        world: World,
        default_fuel: u64,
    ) -> Result<Meanings, Diagnostic> {
        let fuel = bench.limits.fuel.unwrap_or(default_fuel);
        let mut pending: Vec<_> =
            plans.iter().flat_map(|plan| &plan.steps).map(|step| step.pass().to.clone()).collect();
        pending.push(plans[0].language_before(0).clone());
        // A bundled language keeps its meaning even if the user replaces a pass that gives it.
        let (mut by_language, mut pristine) =
            (FxHashMap::default(), Catalog::new(bench.catalog.registry.clone()));
        while let Some(language) = pending.pop() {
            if by_language.contains_key(&language.name) {
                continue;
            }
            pending.extend(language.parent.clone());
            let meaning = match bench.catalog.registry.evaluators.get(&language.name) {
                Some(evaluator) => Meaning::Plugin(evaluator.clone()),
                None if !language.meaning.is_empty() => {
                    let is_bundled = pristine.names(Kind::Language).contains(&language.name);
                    let steps = lowering(
                        if is_bundled { &mut pristine } else { &mut bench.catalog },
                        &language,
                    )?;
                    pending.extend(steps.last().map(|step| step.pass().to.clone()));
                    Meaning::Lowered(steps)
                }
                None if EVALUATED.contains(&language.name.as_str()) => Meaning::Evaluated,
                None if language.name == "bytecode" => Meaning::Bytecode,
                None => continue,
            };
            by_language.insert(language.name.clone(), meaning);
        }
        Ok(Meanings { plans, fuel, search_path: bench.search_path.clone(), world, by_language })
    }

    pub fn session(&self) -> Session {
        Session::new(self.plans.clone(), &self.search_path)
    }

    /// `None` if the language has no meaning.
    pub(super) fn run(
        &self,
        library: &mut Library,
        workspace: &mut Workspace,
        language: &Language,
        program: &Program,
        occasion: Occasion,
    ) -> Result<Option<Behaviour>, Failure> {
        let Some((meaning, program)) = self.settle(workspace, language, program)? else {
            return Ok(None);
        };
        let mut supplier = library::Supplier::new(self, library, occasion);
        let behaviour = match meaning {
            Meaning::Plugin(evaluator) => {
                let text = panics::catch(|| evaluator(&workspace.tree, &program, self.fuel));
                let text = text.map_err(|it| {
                    Failure::pass(Diagnostic::error(format!(
                        "the evaluator of `{}` panicked: {it}",
                        language.name
                    )))
                })?;
                let end = text
                    .as_ref()
                    .map_or(End::Undecided("out of fuel".into()), |_| End::Result(String::new()));
                let output = text.unwrap_or_default();
                Behaviour {
                    streams: [output.clone().into(), vec![]],
                    output,
                    end,
                    files: BTreeMap::new(),
                }
            }
            Meaning::Bytecode => {
                let Some(module) = crate::driver::Form::unpack(&workspace.tree, &program) else {
                    return Ok(None);
                };
                let limits = Limits {
                    fuel: Some(self.fuel.saturating_mul(VM_FUEL_FACTOR)),
                    ..Limits::default()
                };
                let mut machine = Session::machine(self.world.clone(), limits)?;
                let ending = machine.run_all(&supplier.with_library(module)?, &mut supplier);
                Behaviour::of(&machine.runtime, ending)
            }
            _ => {
                let unit = Rc::new(translate::program(&workspace.tree, program.items()));
                let runtime = Runtime::new(self.world.clone(), HEAP_BYTES);
                let mut runtime = runtime.map_err(|_| {
                    Failure::program(Diagnostic::error("out of memory: the evaluator cannot start"))
                })?;
                let ending = evaluate::run(&mut runtime, &unit, &mut supplier, self.fuel);
                Behaviour::of(&runtime, ending)
            }
        };
        supplier.failure.map_or(Ok(Some(behaviour)), Err)
    }

    /// Lowers a program until something can run it. A language without a meaning of its own has
    /// that of the one it extends, for the programs that are in both.
    fn settle(
        &self,
        workspace: &mut Workspace,
        language: &Language,
        program: &Program,
    ) -> Result<Option<(&Meaning, Program)>, Failure> {
        let (mut language, mut program) = (language, program.clone());
        for _ in 0..=self.by_language.len() * 8 {
            match (self.by_language.get(&language.name), &language.parent) {
                (Some(Meaning::Lowered(steps)), _) => {
                    for step in steps {
                        program = workspace
                            .perform(&self.plans[0].registry, step, false, program)?
                            .output;
                        language = &step.pass().to;
                    }
                }
                (Some(meaning), _) => return Ok(Some((meaning, program))),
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
