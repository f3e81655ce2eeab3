//! The code that a run compiles and links, such as its library, as it is at the same point of the
//! pipeline as the program. So a pass that harms only that is caught too.

use std::any::Any;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Meanings, Occasion};
use crate::driver::{Compiler, Failure, Program, Stage, State, Workspace};
use crate::syntax::{Node, Source, Symbol, Tree};
use crate::workbench::Meaning;

/// The library definitions that have been compiled, each by itself.
#[derive(Default)]
pub(crate) struct Library {
    compiler: Option<Compiler>,
    compiled: FxHashMap<Symbol, Piece>,
    /// The definitions that runs have reached since this was last cleared.
    pub reached: FxHashSet<Symbol>,
}

/// The end of one run of a step of the library's plan.
#[derive(Clone, Copy)]
pub(crate) struct Moment {
    pub step: usize,
    /// From 0, and more only in a repeated group.
    pub round: usize,
}

/// Some code in each of its forms.
pub(crate) struct Piece {
    workspace: Workspace,
    history: Vec<Stage>,
    pub result: Program,
    /// What a meaning has made of its forms, by their positions in the history.
    loaded: FxHashMap<usize, Rc<dyn Any>>,
}

/// A run's way to the library.
pub(crate) struct Pieces<'a> {
    pub meanings: &'a Meanings,
    pub(super) library: &'a mut Library,
    pub occasion: Occasion<'a>,
}

impl Pieces<'_> {
    /// A definition, which is compiled when it is first reached. `prepare` gives its source.
    pub fn definition(
        &mut self,
        name: Symbol,
        prepare: impl FnOnce(&mut State) -> Arc<Source>,
    ) -> Result<&mut Piece, Failure> {
        let (Library { compiler, compiled, reached }, plans) =
            (&mut *self.library, &self.meanings.plans);
        reached.insert(name);
        Ok(match compiled.entry(name) {
            std::collections::hash_map::Entry::Occupied(known) => known.into_mut(),
            std::collections::hash_map::Entry::Vacant(room) => {
                let compiler = compiler.get_or_insert_with(|| plans.compiler());
                plans.begin_piece(compiler);
                let source = prepare(&mut compiler.workspace.state);
                room.insert(Piece::compile(compiler, source)?)
            }
        })
    }
}

impl Piece {
    pub fn compile(compiler: &mut Compiler, source: Arc<Source>) -> Result<Piece, Failure> {
        let result = compiler.compile(source)?;
        let workspace = Workspace::with_tree(compiler.workspace.tree.clone());
        Ok(Piece {
            workspace,
            history: compiler.history.clone(),
            result,
            loaded: FxHashMap::default(),
        })
    }

    /// What `load` makes of the form at a moment, or else of the nearest before it that `M` can
    /// run, or else of one after it.
    pub fn load<M: Meaning, T: Any>(
        &mut self,
        meanings: &Meanings,
        moment: Option<Moment>,
        load: impl Fn(&Tree, &[Node]) -> T,
    ) -> Result<Option<Rc<T>>, Failure> {
        let round = |it: Moment| self.rounds(it.step).take(it.round.saturating_add(1)).last();
        let wanted = moment.and_then(round).unwrap_or(0);
        for position in (0..=wanted).rev().chain(wanted..self.history.len()) {
            let Stage { step, output, .. } = &self.history[position];
            let language = &meanings.plans.library.steps[*step].language;
            if !self.loaded.contains_key(&position)
                && let Some(form) = meanings.settle(&mut self.workspace, language, output)?
                && (form.meaning as &dyn Any).is::<M>()
            {
                let loaded = load(&self.workspace.tree, form.program.items());
                self.loaded.insert(position, Rc::new(loaded));
            }
            if let Some(loaded) = self.loaded.get(&position) {
                return Ok(loaded.clone().downcast().ok());
            }
        }
        Ok(None)
    }

    /// The position in the history of each round of a step.
    fn rounds(&self, step: usize) -> impl Iterator<Item = usize> {
        (0..self.history.len()).filter(move |&it| self.history[it].step == step)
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
}
