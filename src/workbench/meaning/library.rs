//! Supplies a run with the library code it reaches and the code it gives `eval`, each as it is at
//! the same point of the pipeline as the program. So a pass that harms only those is caught too.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::Unit as Translated;
use super::{Meaning, Meanings, Moment, Occasion, translate};
use crate::driver::{Culprit, Failure, Stage, Workspace};
use crate::plugins::scheme::{Unit, library};
use crate::syntax::{Source, Symbol};
use crate::vm::Host;
use crate::vm::code::Verified;
use crate::workbench::Session;

/// The library definitions that have been compiled, each by itself.
#[derive(Default)]
pub(crate) struct Library {
    session: Option<Session>,
    compiled: FxHashMap<Symbol, Compiled>,
    /// The definitions that runs have reached since this was last cleared.
    pub reached: FxHashSet<Symbol>,
}

struct Compiled {
    workspace: Workspace,
    history: Vec<Stage>,
    module: Arc<Verified>,
    /// By position in the history.
    translated: FxHashMap<usize, Rc<Translated>>,
}

impl Compiled {
    fn new(session: &mut Session, source: Arc<Source>) -> Result<Compiled, Failure> {
        let module = session.compile_module(source)?;
        let workspace = Workspace::with_tree(session.compiler.workspace.tree.clone());
        Ok(Compiled {
            workspace,
            history: session.compiler.history.clone(),
            module,
            translated: FxHashMap::default(),
        })
    }

    /// The position in the history of each round of a step.
    fn rounds(&self, step: usize) -> impl Iterator<Item = usize> {
        (0..self.history.len()).filter(move |&it| self.history[it].step == step)
    }

    /// The code at a moment, or else the nearest before it that has a meaning, or else after it.
    fn after(
        &mut self,
        moment: Option<Moment>,
        meanings: &Meanings,
    ) -> Result<Rc<Translated>, Failure> {
        let steps = &meanings.plans[1].steps;
        let wanted =
            moment.and_then(|it| self.rounds(it.step).take(it.round + 1).last()).unwrap_or(0);
        for position in (0..=wanted).rev().chain(wanted..self.history.len()) {
            let Stage { step, output, .. } = &self.history[position];
            if !self.translated.contains_key(&position)
                && let Some((Meaning::Evaluated, program)) =
                    meanings.settle(&mut self.workspace, &steps[*step].language, output)?
            {
                self.translated.insert(
                    position,
                    Rc::new(translate::program(&self.workspace.tree, program.items())),
                );
            }
            if let Some(unit) = self.translated.get(&position) {
                return Ok(unit.clone());
            }
        }
        Ok(Rc::default())
    }
}

impl Library {
    /// Whether the run that ends at a moment changes any definition that has been reached.
    pub fn is_changed_at(&self, moment: Moment) -> bool {
        self.stages_at(moment).any(|stage| stage.input.items() != stage.output.items())
    }

    /// Whether any definition that has been reached takes that many rounds.
    pub fn comes_to(&self, moment: Moment) -> bool {
        self.stages_at(moment).next().is_some()
    }

    fn stages_at(&self, moment: Moment) -> impl Iterator<Item = &Stage> {
        let reached = self.reached.iter().filter_map(|name| self.compiled.get(name));
        reached.filter_map(move |it| Some(&it.history[it.rounds(moment.step).nth(moment.round)?]))
    }

    fn behind(
        &mut self,
        global: Symbol,
        meanings: &Meanings,
    ) -> Result<Option<&mut Compiled>, Failure> {
        let Some(definition) = library::behind(global).and_then(library::definition) else {
            return Ok(None);
        };
        let name = definition.name;
        self.reached.insert(name);
        if !self.compiled.contains_key(&name) {
            let session = self.session.get_or_insert_with(|| meanings.session());
            session.begin(Unit::Library);
            self.compiled
                .insert(name, Compiled::new(session, Source::new(library::FILE, definition.text))?);
        }
        Ok(self.compiled.get_mut(&name))
    }
}

pub(super) struct Supplier<'a> {
    meanings: &'a Meanings,
    library: &'a mut Library,
    occasion: Occasion<'a>,
    linked: FxHashSet<Symbol>,
    /// For `eval`. Each run has its own, since compiling changes it.
    session: Option<Session>,
    pub failure: Option<Failure>,
}

impl<'a> Supplier<'a> {
    pub fn new(meanings: &'a Meanings, library: &'a mut Library, occasion: Occasion<'a>) -> Self {
        Supplier {
            meanings,
            library,
            occasion,
            linked: FxHashSet::default(),
            session: None,
            failure: None,
        }
    }

    /// The unit that defines a built-in, for the evaluator.
    pub fn definition(&mut self, global: Symbol) -> Option<Rc<Translated>> {
        let compiled = self.library.behind(global, self.meanings);
        let unit = compiled
            .and_then(|it| it.map(|it| it.after(self.occasion.moment, self.meanings)).transpose());
        unit.map_err(|failure| self.failure = Some(failure)).ok().flatten()
    }

    /// The unit for an input of `eval`, for the evaluator.
    pub fn evaluated(
        &mut self,
        expression: &str,
        environment: &str,
    ) -> Result<Rc<Translated>, String> {
        let unit =
            self.compile_input(expression, environment)?.after(self.occasion.moment, self.meanings);
        unit.map_err(|failure| self.refuse(failure))
    }

    /// The modules to run, in order: the library code that is new, then `module`.
    pub fn with_library(&mut self, module: Arc<Verified>) -> Result<Vec<Arc<Verified>>, Failure> {
        let (mut pending, mut modules) = (module.globals.clone(), Vec::new());
        while let Some(global) = pending.pop() {
            if library::behind(global).is_some_and(|name| self.linked.insert(name))
                && let Some(compiled) = self.library.behind(global, self.meanings)?
            {
                pending.extend(&compiled.module.globals);
                modules.push(compiled.module.clone());
            }
        }
        modules.push(module);
        Ok(modules)
    }

    fn compile_input(&mut self, expression: &str, environment: &str) -> Result<Compiled, String> {
        let session = self.session.get_or_insert_with(|| {
            let mut session = self.meanings.session();
            // Only its macros matter, and it has been compiled before.
            _ = self.occasion.source.map(|source| session.compiler.compile(source.clone()));
            session
        });
        session.begin_evaluation(environment)?;
        Compiled::new(session, Source::new("<eval>", expression))
            .map_err(|failure| self.refuse(failure))
    }

    fn refuse(&mut self, failure: Failure) -> String {
        let message = format!("eval: {}", failure.diagnostic.message());
        self.failure =
            self.failure.take().or(Some(failure).filter(|it| it.culprit != Culprit::Program));
        message
    }
}

impl Host for Supplier<'_> {
    fn compile(
        &mut self,
        expression: &str,
        environment: &str,
    ) -> Result<Vec<Arc<Verified>>, String> {
        let module = self.compile_input(expression, environment)?.module;
        self.with_library(module).map_err(|failure| self.refuse(failure))
    }
}
