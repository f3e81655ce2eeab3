//! Runs the steps of a plan, and the rounds of its groups.

use std::ops::Range;
use std::sync::Arc;

use super::inspection::Inspection;
use super::memo::Memo;
use super::plan::Repeat;
use super::{Failure, Plan, Program, Stage, Workspace, verify};
use crate::syntax::{Diagnostic, Source, Tree};

const MAX_ROUNDS: usize = 100;
/// Of the program in a repeated group, and for each node that it started with.
const MAX_NODES: usize = 1_000_000;
const MAX_GROWTH: usize = 500;

pub(crate) struct Compiler {
    pub plan: Arc<Plan>,
    pub workspace: Workspace,
    /// Each step run on the current program. Nodes never change, so keeping these costs nothing.
    pub history: Vec<Stage>,
    pub memo: Option<Memo>,
}

impl Compiler {
    pub fn new(plan: Arc<Plan>) -> Self {
        Self { plan, workspace: Workspace::default(), history: vec![], memo: None }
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
                let warnings =
                    verify::facts(tree, &self.plan.registry, language, &facts, &items, None)?;
                self.workspace.warnings.extend(warnings);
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
        let mut group_input = None;
        while next < steps.end {
            if plan.repeats.iter().any(|it| it.steps.start == next) {
                round_input = Some(program.clone());
                group_input = group_input.filter(|_| rounds > 0).or_else(|| round_input.clone());
            }
            let (step, workspace) = (&plan.steps[next], &mut self.workspace);
            let stage = match &mut self.memo {
                Some(memo) => {
                    memo.perform(workspace, &plan.registry, step, &mut is_continued, program)
                }
                None => workspace.perform(
                    &plan.registry,
                    step,
                    std::mem::replace(&mut is_continued, true),
                    program,
                ),
            };
            let stage = stage.map_err(|it| Failure { pass: Some(step.name().into()), ..it })?;
            program = stage.output.clone();
            self.history.push(Stage { step: next, ..stage });
            next += 1;
            let Some(Repeat { steps: repeated, group, most_rounds }) =
                plan.repeats.iter().find(|it| it.steps.end == next)
            else {
                continue;
            };
            let scale = plan.steps[repeated.start].pass().limit_scale;
            if round_input.take().is_some_and(|input| input.is_like(&program, &self.workspace.tree))
                || *most_rounds == Some(rounds + 1)
            {
                rounds = 0;
            } else if group_input.as_ref().is_some_and(|it| self.has_exploded(it, &program, scale))
            {
                return Err(self.unsettled(
                    group,
                    repeated.len(),
                    "makes the program grow past the limit",
                ));
            } else if most_rounds.is_some() || rounds < MAX_ROUNDS.saturating_mul(scale) {
                (next, rounds) = (repeated.start, rounds + 1);
            } else {
                let deed = format!("has no fixed point within the limit of {rounds} rounds");
                return Err(self.unsettled(group, repeated.len(), &deed));
            }
        }
        Ok(program)
    }

    fn has_exploded(&self, input: &Program, output: &Program, scale: usize) -> bool {
        let tree = &self.workspace.tree;
        let size = || input.items().iter().map(|&it| tree.size(it)).sum::<usize>();
        let most = || (MAX_NODES + MAX_GROWTH * size()).saturating_mul(scale);
        tree.node_count() > MAX_NODES && tree.size_up_to(output.items(), most()).is_none()
    }

    fn unsettled(&self, group: &str, length: usize, deed: &str) -> Failure {
        let round = self.history[self.history.len() - length..].iter();
        let busy = round.filter(|stage| !stage.input.is_like(&stage.output, &self.workspace.tree));
        let error = Diagnostic::error(format!("the group `{group}` {deed}"))
            .help("if it would settle, allow it more with `--raise-limits 10`")
            .help("to stop after some rounds with no error, write `repeat: 4`");
        Failure::pass(busy.fold(error, |error, stage| {
            let pass = self.plan.steps[stage.step].pass();
            error.at(
                pass.place.of_key("name").locate(),
                format!("`{}` still changes the program", pass.name),
            )
        }))
    }
}
