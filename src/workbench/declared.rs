//! What a language declares in YAML, behind the traits that Rust code implements.

use std::sync::Arc;
use std::time::Duration;

use super::meaning::Purpose;
use super::{Behaviour, Cost, End, Generator, Meaning, Order, Printer, Run, Streams, Trace};
use crate::driver::{Catalog, Harness, Outcome, Program, Registry, Step, Workspace};
use crate::ir::Language;
use crate::rules::{Dice, Ending, FreshNames, Interpretation, Occasion, Outside, Rules};
use crate::syntax::{Diagnostic, Node, Tree};

/// An interpreter in rules takes several steps for one of the program's.
const STEPS_PER_FUEL: u64 = 5;
/// A real machine does more than this in a second, whatever it is given.
const FUEL_PER_SECOND: u64 = 1_000_000;
/// A process gets this long besides, to start on a busy machine.
const TIME_TO_START: Duration = Duration::from_secs(1);
/// A generator is asked for each size from 1 to this in turn.
const LARGEST_SIZE: u64 = 10;

/// The rules of a meaning or of a generator.
pub(super) struct OfLanguage {
    pub rules: Rules,
    pub language: String,
    pub limit_scale: usize,
}

impl OfLanguage {
    pub fn new(rules: Rules, language: &Language, catalog: &Catalog) -> Self {
        OfLanguage { rules, language: language.name.clone(), limit_scale: catalog.limit_scale }
    }
}

impl Meaning for OfLanguage {
    fn run(&self, run: &mut Run) -> Option<Behaviour> {
        let world = run.meanings.world.clone();
        let outside = Outside {
            arguments: world.arguments.clone(),
            echo: world.echo.clone(),
            traces: run.is_traced(),
            input: Box::new(move || world.input()),
            steps: run.fuel().map(|fuel| fuel.saturating_mul(STEPS_PER_FUEL) as usize),
        };
        let names = &mut FreshNames::default();
        let occasion = Occasion::plain(&self.language, self.limit_scale, names);
        let Interpretation { output, ending, counters, reach } = self.rules.interpret(
            &mut run.compiler.workspace.tree,
            run.program.items(),
            occasion,
            outside,
        );
        let end = match ending {
            Ending::Exit(status) => End::Exit(status),
            Ending::Failed(error) => End::Failed(error),
            Ending::Undefined(why) => End::Undefined(why),
            Ending::AtLimit(why) => End::Undecided(why),
        };
        let costs =
            counters.into_iter().map(|it| Cost { name: it.name.to_string(), amount: it.amount });
        // Nothing catches a failure, so all that was run has a normal value only if the program exits.
        // A form that is there to fail is tested by failing.
        let (has_ended, has_failed) = (matches!(end, End::Exit(_)), matches!(end, End::Failed(_)));
        let trace = reach.map(|reach| -> Trace {
            Arc::new(move |tree, node| {
                Some(
                    reach.has_run(tree, node)? && has_ended
                        || has_failed && reach.ends_in(tree, node),
                )
            })
        });
        Some(Behaviour { costs: costs.collect(), trace, ..Behaviour::new(output, end) })
    }
}

impl Generator for OfLanguage {
    fn generate(&self, order: &Order) -> Result<String, Diagnostic> {
        let (mut tree, mut names) = (Tree::default(), FreshNames::default());
        let occasion = Occasion::plain(&self.language, self.limit_scale, &mut names);
        let size = (1 + order.number % LARGEST_SIZE) as usize;
        let finished =
            self.rules.generate(&mut tree, Dice::new(order.seed, order.changes), size, occasion);
        let items = finished.errors.into_iter().next().map_or(finished.items, Err)?;
        Ok(tree.print_all(&items))
    }
}

impl Meaning for Harness {
    fn run(&self, run: &mut Run) -> Option<Behaviour> {
        let at_most = run.fuel().filter(|_| run.occasion.purpose == Purpose::Judge);
        let at_most = at_most
            .map_or(Duration::MAX, |it| TIME_TO_START + Duration::from_secs(it / FUEL_PER_SECOND));
        let outcome = Harness::run(
            self,
            &run.program.print(run.tree()),
            run.arguments(),
            run.input(),
            at_most,
        );
        let (finished, preparation) =
            match outcome.map_err(|it| run.failure = Some(it.into())).ok()? {
                Outcome::Ran { finished, build_time } => (finished, build_time),
                Outcome::NotBuilt(said) => {
                    let first = said.lines().find(|it| !it.ends_with(':')).unwrap_or_default();
                    let error =
                        self.place.of_key("build").error(format!("it does not build: {first}"));
                    return Some(Behaviour::new("", End::Undefined(error.note(said.trim_end()))));
                }
            };
        let end = match finished.status.map(|status| status.code().ok_or(status)) {
            Ok(Ok(code)) => End::Exit(code as u8),
            Ok(Err(signal)) => End::Failed(Diagnostic::error(signal.to_string())),
            Err(_) => End::Undecided(Diagnostic::error("out of time, or of room for output")),
        };
        // What a process writes to standard error has no counterpart in an interpreter.
        let streams = Streams { output: finished.output.clone(), errors: finished.errors.into() };
        let behaviour = Behaviour::new(finished.output, end);
        Some(Behaviour { is_external: true, streams: Some(streams), preparation, ..behaviour })
    }
}

pub(super) struct PrintingPass {
    pub step: Step,
    pub registry: Arc<Registry>,
}

impl Printer for PrintingPass {
    fn print(&self, tree: &Tree, items: &[Node]) -> Option<String> {
        let mut workspace = Workspace::with_tree(tree.clone());
        let stage =
            workspace.perform(&self.registry, &self.step, false, Program::Tree(items.to_vec()));
        Some(stage.ok()?.output.print(&workspace.tree))
    }
}
