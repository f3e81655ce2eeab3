//! Runs the steps of a plan, and validates the program after each.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::inspection::{Complaint, Inspection};
use super::memo::Memo;
use super::plan::Repeat;
use super::{
    Action, Context, Failure, Plan, Program, Registry, Stage, State, Step, guilt, panics, unique,
    verify,
};
use crate::rules::{Finished, Format, FreshNames, Record, Watch};
use crate::syntax::{Diagnostic, Node, Source, Span, Tree};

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

/// What passes work on and leave behind.
#[derive(Default)]
pub(crate) struct Workspace {
    pub tree: Tree,
    pub state: State,
    pub warnings: Vec<Diagnostic>,
    pub names: FreshNames,
    pub watched: Option<Watched>,
    inspection: Inspection,
}

/// A pass whose rules are watched as they run.
pub(crate) struct Watched {
    /// That of the pass, or of one run of it.
    pub name: String,
    pub watch: Watch,
    pub observed: String,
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
        let (output, record) = match panics::catch(|| self.transform(step, &input)) {
            Ok(outcome) => outcome?,
            Err(message) => return Err(guilt::panicked(&self.tree, step, &message)),
        };
        let mut stage = Stage {
            step: 0,
            input,
            output,
            record,
            pass_time: start.elapsed(),
            validation_time: Duration::ZERO,
        };
        if matches!(stage.output, Program::Tree(_)) == step.language.is_opaque {
            return Err(guilt::wrong_kind(step, "write"));
        }
        match panics::catch(|| self.validate(registry, step, &mut stage.output, is_continued)) {
            Ok(Ok(())) => {}
            Ok(Err((fault, fact))) => {
                return Err(guilt::invalid(&self.tree, step, &stage, &fault, fact));
            }
            Err(message) => return Err(guilt::panicked(&self.tree, step, &message)),
        }
        if !is_continued
            || step.pass().changes_language()
            || !step.pass().gives.is_empty()
            || stage.input.items() != stage.output.items()
        {
            let warnings = verify::facts(
                &mut self.tree,
                registry,
                &step.language,
                &step.facts,
                stage.output.items(),
                Some((step, &stage)),
            )?;
            self.warnings.extend(warnings);
        }
        stage.validation_time = start.elapsed() - stage.pass_time;
        Ok(stage)
    }

    /// Gives the output of a run of rules, and keeps what they had to say.
    pub(super) fn conclude(&mut self, finished: Finished) -> Result<(Program, Record), Failure> {
        let Finished { items, text, record, errors, warnings, observed, .. } = finished;
        self.warnings.extend(warnings);
        self.watched.iter_mut().for_each(|watched| watched.observed += &observed);
        // A pass need not cope with a program that it has found wrong.
        match errors.into_iter().reduce(Diagnostic::and) {
            Some(errors) => Err(Failure::program(errors)),
            None => Ok((Program::written(&self.tree, items.map_err(Failure::pass)?, text), record)),
        }
    }

    /// A function may put one subtree in two places without a template that shows it. Those copies
    /// get binders of their own here, if a later pass relies on that.
    fn validate<'s>(
        &mut self,
        registry: &Registry,
        step: &'s Step,
        output: &mut Program,
        is_continued: bool,
    ) -> Result<(), Complaint<'s>> {
        let checked =
            self.inspection.after(&self.tree, registry, step, output.items(), is_continued);
        let has_functions = step.pass().rules().is_some_and(|rules| rules.format == Format::Two);
        if !(has_functions && matches!(checked, Err((_, Some(unique::FACT))))) {
            return checked;
        }
        *output = Program::Tree(unique::rename(&mut self.tree, output.items().to_vec()));
        self.inspection.after(&self.tree, registry, step, output.items(), false)
    }

    fn transform(&mut self, step: &Step, input: &Program) -> Result<(Program, Record), Failure> {
        let Workspace { tree, state, warnings, names, watched, .. } = self;
        let (pass, options) = (step.pass(), &step.member.options);
        match &pass.action {
            _ if pass.is_for_program_only && names.is_piece => {
                Ok((input.clone(), Record::default()))
            }
            Action::Plugin(plugin) => {
                let outcome = plugin(&mut Context { ir: tree, state, options, warnings }, input);
                let output = outcome.ok_or_else(|| guilt::wrong_kind(step, "read"))?;
                Ok((output.map_err(Failure::program)?, Record::default()))
            }
            Action::Command(command) => {
                Ok((command.run(tree, step.task(), input)?, Record::default()))
            }
            Action::Grammar(grammar) => {
                let Program::Text(text) = input else {
                    return Err(guilt::wrong_kind(step, "read"));
                };
                Ok((Program::Tree(grammar.parse(tree, step.task(), *text)?), Record::default()))
            }
            Action::Rules(rules) => {
                let mut occasion = step.occasion(names);
                occasion.state = Some(state);
                occasion.watch = watched
                    .as_ref()
                    .filter(|it| it.name == pass.name || it.name == step.member.title())
                    .map(|it| it.watch.clone());
                let mut finished = rules.apply(tree, input.items(), occasion);
                if let (Ok(items), true) = (&mut finished.items, rules.has_functions()) {
                    keep_unchanged(tree, input.items(), items);
                }
                self.conclude(finished)
            }
        }
    }
}

/// An item that was taken apart and built again as it was need not be validated again.
fn keep_unchanged(tree: &Tree, before: &[Node], after: &mut [Node]) {
    fn is_copy(tree: &Tree, old: Node, new: Node) -> bool {
        let (theirs, ours) = (tree.children(old), tree.children(new));
        old == new
            || (tree.mask(old), tree.tag(old), tree.atom(old), theirs.len())
                == (tree.mask(new), tree.tag(new), tree.atom(new), ours.len())
                && tree.deeper(old, || theirs.iter().zip(ours).all(|(&a, &b)| is_copy(tree, a, b)))
    }
    if before.len() == after.len() {
        before
            .iter()
            .zip(after)
            .filter(|(old, new)| is_copy(tree, **old, **new))
            .for_each(|(old, new)| *new = *old);
    }
}
