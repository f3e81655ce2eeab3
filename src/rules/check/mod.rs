//! Checks rules against their languages and signatures, and compiles them as it goes.
//!
//! Types flow inwards: what parentheses mean follows from the type that is wanted at their place.

mod call;
mod clause;
mod declare;
mod descent;
mod effects;
mod example;
mod forms;
mod frame;
mod guard_1;
mod hidden;
mod hygiene;
mod missing;
mod otherwise;
mod pattern;
mod plain;
mod repeat;
mod special;
mod template;
mod type_names;

use rustc_hash::FxHashMap;

use self::effects::Effects;
use self::frame::Frame;
use super::code::{FunctionId, LambdaId, Module, StateId, link};
use super::domain::Domains;
use super::parse::{self, Entry};
use super::problem::{Problem, excerpt};
use super::types::{Signature, Type, Types};
use super::{Format, Role, Setting};
use crate::ir::Carry;
use crate::syntax::{Diagnostic, Sources, Span, Symbol};

type Checked<T> = Result<T, Problem>;

/// A form that several productions could be is tried as each, and so is all that it holds.
const MAX_TRIALS: usize = 200_000;

pub(super) struct Compiled {
    pub module: Module,
    pub carry: Carry,
    /// The productions that the templates build.
    pub introduced: Vec<Symbol>,
    pub warnings: Vec<Problem>,
    pub examples: Vec<LambdaId>,
    pub domains: Domains,
}

/// The names that one file declares.
#[derive(Default)]
struct Unit {
    functions: FxHashMap<Symbol, Vec<FunctionId>>,
    states: FxHashMap<Symbol, StateId>,
    types: FxHashMap<Symbol, type_names::Named>,
}

/// The pass's own file comes first, and the files that it uses follow.
#[derive(Clone, Copy, PartialEq)]
struct UnitId(usize);

const OWN: UnitId = UnitId(0);

struct Declared {
    signature: Signature,
    unit: UnitId,
    style: Option<otherwise::Style>,
    is_fixpoint: bool,
    /// It has no `otherwise`.
    is_total: bool,
}

struct Checker<'a> {
    setting: &'a Setting<'a>,
    sources: &'a Sources,
    inherited: Span,
    types: Types,
    module: Module,
    units: Vec<Unit>,
    unit: UnitId,
    /// For each function of the module.
    declared: Vec<Declared>,
    /// For each state, its keys and what it holds.
    stored: Vec<Signature>,
    builtins: FxHashMap<&'static str, Signature>,
    frame: Frame,
    effects: Effects,
    introduced: Vec<Symbol>,
    problems: Vec<Problem>,
    warnings: Vec<Problem>,
    /// Errors will be dropped, so they are not worded.
    is_trial: bool,
    trials: usize,
}

/// `files` has the entries of the pass, and then those of each file that it uses. `inherited` is
/// where those stand that the first has from another language.
pub(super) fn compile(
    files: Vec<Vec<Entry>>,
    inherited: Span,
    sources: &Sources,
    setting: &Setting,
) -> Result<Compiled, Vec<Problem>> {
    let mut checker = Checker::new(files.len(), sources, setting);
    checker.inherited = inherited;
    checker.declare_types(&files);
    checker.stop_on_problems()?;
    let signatures = checker.declare_functions(&files);
    checker.stop_on_problems()?;
    checker.add_clauses(&files, &signatures);
    checker.add_defaults(&signatures);
    let examples = checker.examples();
    checker.stop_on_problems()?;
    checker.find_flaws();
    checker.stop_on_problems()?;
    let Checker { mut module, types, introduced, warnings, declared, stored, .. } = checker;
    link(&mut module);
    let functions = declared.iter().map(|it| &it.signature);
    let domains = match setting.role {
        Role::Meaning => Domains::new(&types, &module, setting.from, functions, &stored),
        _ => Domains::default(),
    };
    Ok(Compiled { module, carry: types.carry, introduced, warnings, examples, domains })
}

fn is_within(inner: Span, outer: Span) -> bool {
    outer.start < inner.start && inner.start < outer.end
}

impl<'a> Checker<'a> {
    fn new(files: usize, sources: &'a Sources, setting: &'a Setting<'a>) -> Self {
        Checker {
            setting,
            sources,
            inherited: Span::default(),
            types: Types::new(setting.from, setting.to),
            module: Module::default(),
            units: (0..files).map(|_| Unit::default()).collect(),
            unit: OWN,
            declared: vec![],
            stored: vec![],
            builtins: FxHashMap::default(),
            frame: Frame::default(),
            effects: Effects::default(),
            introduced: vec![],
            problems: vec![],
            warnings: vec![],
            is_trial: false,
            trials: 0,
        }
    }

    /// What is wrong with rules that could be run.
    fn find_flaws(&mut self) {
        let inherited = self.inherited;
        self.find_missing_cases();
        self.require_program();
        let earlier = std::mem::take(&mut self.problems);
        self.find_hidden_clauses();
        // To hide an inherited clause is how to replace it.
        self.problems.retain(|it| !is_within(it.span(), inherited));
        self.warnings.retain(|it| !is_within(it.span(), inherited));
        self.problems.extend(earlier);
        self.check_effects();
    }

    fn stop_on_problems(&mut self) -> Result<(), Vec<Problem>> {
        if self.problems.is_empty() { Ok(()) } else { Err(std::mem::take(&mut self.problems)) }
    }

    /// Keeps an error for the end, so that one load reports them all.
    fn note<T>(&mut self, checked: Checked<T>) -> Option<T> {
        checked.map_err(|problem| self.problems.push(problem)).ok()
    }

    fn is_format_1(&self) -> bool {
        self.setting.format == Format::One
    }

    /// An error in format 2. A file of format 1 has to load as it did, so there it is a warning.
    fn object(&mut self, span: Span, message: String, help: Option<String>) -> Checked<()> {
        let diagnostic = if self.is_format_1() {
            Diagnostic::warning(message)
        } else {
            Diagnostic::error(message)
        };
        let problem = Problem::at(span, help.into_iter().fold(diagnostic, Diagnostic::help));
        if self.is_format_1() {
            self.warnings.push(problem);
            return Ok(());
        }
        Err(problem)
    }

    /// The files whose names the current one sees, its own first.
    fn visible(&self) -> impl Iterator<Item = &Unit> {
        [&self.units[self.unit.0]].into_iter().chain(&self.units[1..])
    }

    /// Runs a check, and undoes all that it did if it fails.
    fn tentatively<T>(&mut self, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let (frame, unknowns) = (self.frame.clone(), self.types.unknowns.clone());
        let (lambdas, warnings) = (self.module.lambdas.len(), self.warnings.len());
        let introduced = self.introduced.len();
        self.trials += 1;
        let checked = check(self);
        if checked.is_err() {
            (self.frame, self.types.unknowns) = (frame, unknowns);
            self.module.lambdas.truncate(lambdas);
            self.warnings.truncate(warnings);
            self.introduced.truncate(introduced);
        }
        checked
    }

    /// The same, for a caller that has no use for the error.
    fn trial<T>(&mut self, check: impl FnOnce(&mut Self) -> Checked<T>) -> Option<T> {
        if self.trials > MAX_TRIALS {
            return None;
        }
        let outer = std::mem::replace(&mut self.is_trial, true);
        let checked = self.tentatively(check);
        self.is_trial = outer;
        checked.ok()
    }

    fn unless_trial(&self, span: Span, explain: impl FnOnce() -> Problem) -> Problem {
        if self.is_trial { Problem::new(span, "") } else { explain() }
    }

    fn written(&self, syntax: &parse::Syntax) -> String {
        excerpt(self.sources, syntax.span)
    }

    /// Makes sure that a value of one type can stand where another is wanted.
    fn fit(&mut self, syntax: &parse::Syntax, actual: &Type, wanted: &Type) -> Checked<()> {
        if self.types.fits(actual, wanted) {
            Ok(())
        } else {
            Err(self.mismatch(syntax, actual, wanted))
        }
    }
}
