//! Runs the steps of a plan, and validates the program after each.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::inspection::Inspection;
use super::{Action, Context, Failure, Plan, Program, Registry, State, Step, guilt, panics};
use crate::rules::{Firing, Rewriter};
use crate::syntax::{Diagnostic, Source, Span, Tree};

const MAX_ROUNDS: usize = 100;

pub(crate) struct Compiler {
    pub plan: Arc<Plan>,
    pub workspace: Workspace,
    /// Each step run on the current program. Nodes never change, so keeping these costs nothing.
    pub history: Vec<Stage>,
}

/// What passes work on and leave behind.
#[derive(Default)]
pub(crate) struct Workspace {
    pub tree: Tree,
    pub state: State,
    pub warnings: Vec<Diagnostic>,
    inspection: Inspection,
}

#[derive(Clone)]
pub(crate) struct Stage {
    pub step: usize,
    pub input: Program,
    pub output: Program,
    pub firings: Vec<Firing>,
    pub pass_time: Duration,
    pub validation_time: Duration,
}

impl Compiler {
    pub fn new(plan: Arc<Plan>) -> Self {
        Self { plan, workspace: Workspace::default(), history: vec![] }
    }

    /// Forgets the last program's trees, but not what plugins have kept.
    pub fn reset(&mut self) {
        self.workspace.tree = Tree::new(self.workspace.tree.sources());
        self.history.clear();
    }

    /// Reads the program that a step takes as its input.
    pub fn read(&mut self, step: usize, source: Arc<Source>) -> Result<Program, Failure> {
        let (language, tree) = (self.plan.language_before(step), &mut self.workspace.tree);
        match step.checked_sub(1).map(|previous| &self.plan.steps[previous]) {
            None if language.is_opaque => Ok(Program::Text(tree.sources().add(source))),
            Some(previous) if language.is_opaque => {
                let message = format!("what `{}` prints cannot be read back", previous.name());
                Err(Diagnostic::error(message).into())
            }
            previous => {
                let items = language.parse(tree, source).map_err(Failure::program)?;
                let facts: Vec<_> = previous
                    .map_or(language.facts.iter().map(|it| it.name.clone()).collect(), |it| {
                        it.facts.clone()
                    });
                let checked = Inspection::default().check(
                    tree,
                    &self.plan.registry,
                    language,
                    &facts,
                    &items,
                );
                checked.map_err(|(fault, _)| Failure::program(fault.in_text(tree)))?;
                Ok(Program::Tree(items))
            }
        }
    }

    /// Compiles a source with every step.
    pub fn compile(&mut self, source: Arc<Source>) -> Result<Program, Failure> {
        let program = self.read(0, source)?;
        self.run(program, 0..self.plan.steps.len())
    }

    pub fn run(&mut self, mut program: Program, steps: Range<usize>) -> Result<Program, Failure> {
        let plan = self.plan.clone();
        let (mut next, mut rounds, mut round_input, mut is_continued) =
            (steps.start, 0, None, false);
        while next < steps.end {
            if plan.repeats.iter().any(|(repeated, _)| repeated.start == next) {
                round_input = Some(program.clone());
            }
            let stage = self
                .workspace
                .perform(
                    &plan.registry,
                    &plan.steps[next],
                    std::mem::replace(&mut is_continued, true),
                    program,
                )
                .map_err(|it| Failure { pass: Some(plan.steps[next].name().into()), ..it })?;
            program = stage.output.clone();
            self.history.push(Stage { step: next, ..stage });
            next += 1;
            let Some((repeated, group)) = plan.repeats.iter().find(|it| it.0.end == next) else {
                continue;
            };
            if round_input.take().is_some_and(|input| input.is_like(&program, &self.workspace.tree))
            {
                rounds = 0;
            } else if rounds < MAX_ROUNDS {
                (next, rounds) = (repeated.start, rounds + 1);
            } else {
                return Err(self.unsettled(group, repeated.len()));
            }
        }
        Ok(program)
    }

    fn unsettled(&self, group: &str, length: usize) -> Failure {
        let round = self.history[self.history.len() - length..].iter();
        let busy = round.filter(|stage| !stage.input.is_like(&stage.output, &self.workspace.tree));
        let error = Diagnostic::error(format!(
            "the group `{group}` has no fixed point after {MAX_ROUNDS} rounds"
        ));
        Failure::pass(busy.fold(error, |error, stage| {
            let pass = self.plan.steps[stage.step].pass();
            error.at(
                pass.place.of_key("name").locate(),
                format!("`{}` still changes the program", pass.name),
            )
        }))
    }
}

impl Workspace {
    pub fn with_tree(tree: Tree) -> Self {
        Workspace { tree, ..Workspace::default() }
    }

    /// Runs one pass and validates its output. `is_continued` if its input is what was validated last.
    pub fn perform(
        &mut self,
        registry: &Registry,
        step: &Step,
        is_continued: bool,
        input: Program,
    ) -> Result<Stage, Failure> {
        let start = Instant::now();
        self.tree.here = Span::default();
        let (output, firings) = match panics::catch(|| self.transform(step, &input)) {
            Ok(outcome) => outcome?,
            Err(message) => return Err(guilt::panicked(&self.tree, step, &message)),
        };
        let mut stage = Stage {
            step: 0,
            input,
            output,
            firings,
            pass_time: start.elapsed(),
            validation_time: Duration::ZERO,
        };
        if matches!(stage.output, Program::Tree(_)) == step.language.is_opaque {
            return Err(guilt::wrong_kind(step, "write"));
        }
        match panics::catch(|| {
            self.inspection.after(&self.tree, registry, step, stage.output.items(), is_continued)
        }) {
            Ok(Ok(())) => stage.validation_time = start.elapsed() - stage.pass_time,
            Ok(Err((fault, fact))) => {
                return Err(guilt::invalid(&self.tree, step, &stage, &fault, fact));
            }
            Err(message) => return Err(guilt::panicked(&self.tree, step, &message)),
        }
        Ok(stage)
    }

    fn transform(
        &mut self,
        step: &Step,
        input: &Program,
    ) -> Result<(Program, Vec<Firing>), Failure> {
        let Workspace { tree, state, warnings, .. } = self;
        let (pass, options) = (step.pass(), &step.member.options);
        match &pass.action {
            Action::Plugin(plugin) => {
                let outcome = plugin(&mut Context { ir: tree, state, options, warnings }, input);
                let output = outcome.ok_or_else(|| guilt::wrong_kind(step, "read"))?;
                Ok((output.map_err(Failure::program)?, vec![]))
            }
            Action::Command(command) => Ok((command.run(tree, step, input)?, vec![])),
            Action::Grammar(grammar) => {
                let Program::Text(text) = input else {
                    return Err(guilt::wrong_kind(step, "read"));
                };
                Ok((Program::Tree(grammar.parse(tree, pass, *text)?), vec![]))
            }
            Action::Rules(rules) => {
                let mut rewriter =
                    Rewriter::new(rules, tree, options.iter().map(|it| it.1.clone()));
                match rewriter.program(tree, input.items()) {
                    Ok(items) => Ok((Program::Tree(items), rewriter.firings)),
                    Err(runaway) => Err(guilt::runaway(tree, step, &rewriter, runaway)),
                }
            }
        }
    }
}
