//! Supplies a run with the library code that it reaches, and with the code that it gives `eval`.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::code::Unit as Translated;
use super::{Reference, translate};
use crate::driver::{Compiler, Culprit, Failure};
use crate::scheme::tools::session::{module_of, unit_for};
use crate::scheme::{Unit, library};
use crate::syntax::{Source, Symbol};
use crate::vm::Host;
use crate::vm::code::Verified;
use crate::workbench::meaning::{Meanings, Moment, Piece, Pieces};

pub(super) struct Supplier<'a> {
    pieces: Pieces<'a>,
    linked: FxHashSet<Symbol>,
    /// For `eval`. Each run has its own, since compiling changes it.
    compiler: Option<Compiler>,
    pub failure: Option<Failure>,
}

impl<'a> Supplier<'a> {
    pub fn new(pieces: Pieces<'a>) -> Self {
        Supplier { pieces, linked: FxHashSet::default(), compiler: None, failure: None }
    }

    /// The unit that defines a built-in, for the evaluator.
    pub fn definition(&mut self, global: Symbol) -> Option<Rc<Translated>> {
        let (meanings, moment) = (self.pieces.meanings, self.pieces.occasion.moment);
        let unit = self.behind(global)?.and_then(|piece| translated(piece, meanings, moment));
        unit.map_err(|failure| self.failure = Some(failure)).ok()
    }

    /// The unit for an input of `eval`, for the evaluator.
    pub fn evaluated(
        &mut self,
        expression: &str,
        environment: &str,
    ) -> Result<Rc<Translated>, String> {
        let mut piece = self.compile_input(expression, environment)?;
        translated(&mut piece, self.pieces.meanings, self.pieces.occasion.moment)
            .map_err(|failure| self.refuse(failure))
    }

    /// The modules to run, in order: the library code that is new, then `module`.
    pub fn with_library(&mut self, module: Arc<Verified>) -> Result<Vec<Arc<Verified>>, Failure> {
        let (mut pending, mut modules) = (module.globals.clone(), Vec::new());
        while let Some(global) = pending.pop() {
            if library::behind(global).is_some_and(|name| self.linked.insert(name))
                && let Some(piece) = self.behind(global)
            {
                let linked = module_of(&piece?.result)?;
                pending.extend(&linked.globals);
                modules.push(linked);
            }
        }
        modules.push(module);
        Ok(modules)
    }

    fn behind(&mut self, global: Symbol) -> Option<Result<&mut Piece, Failure>> {
        let definition = library::definition(library::behind(global)?)?;
        Some(self.pieces.definition(definition.name, |state| {
            *state.get() = Unit::Library;
            Source::new(library::FILE, definition.text)
        }))
    }

    fn compile_input(&mut self, expression: &str, environment: &str) -> Result<Piece, String> {
        let plans = &self.pieces.meanings.plans;
        let compiler = self.compiler.get_or_insert_with(|| {
            let mut compiler = plans.compiler();
            // Only its macros matter, and it has been compiled before.
            _ = self.pieces.occasion.source.map(|source| compiler.compile(source.clone()));
            compiler
        });
        plans.begin_piece(compiler);
        *compiler.workspace.state.get() = unit_for(environment)?;
        Piece::compile(compiler, Source::new("<eval>", expression)).map_err(|it| self.refuse(it))
    }

    fn refuse(&mut self, failure: Failure) -> String {
        let message = format!("eval: {}", failure.diagnostic.message());
        self.failure =
            self.failure.take().or(Some(failure).filter(|it| it.culprit != Culprit::Program));
        message
    }
}

fn translated(
    piece: &mut Piece,
    meanings: &Meanings,
    moment: Option<Moment>,
) -> Result<Rc<Translated>, Failure> {
    Ok(piece.load::<Reference, _>(meanings, moment, translate::program)?.unwrap_or_default())
}

impl Host for Supplier<'_> {
    fn compile(
        &mut self,
        expression: &str,
        environment: &str,
    ) -> Result<Vec<Arc<Verified>>, String> {
        let module = module_of(&self.compile_input(expression, environment)?.result);
        module.and_then(|it| self.with_library(it)).map_err(|failure| self.refuse(failure))
    }
}
