//! Runs one pass, and validates its output.

use super::inspection::{Complaint, Inspection};
use super::{
    Action, Context, Failure, Program, Registry, Stage, State, Step, guilt, panics, unique, verify,
};
use crate::rules::{Finished, Format, FreshNames, Record, Watch};
use crate::syntax::{Diagnostic, Node, Span, Tree};
use std::time::{Duration, Instant};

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
