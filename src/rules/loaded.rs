//! Rules that are ready to run, and what the tools ask of them.

use std::sync::Arc;

use super::code::{ClauseId, Code, Constant, LambdaId, Module, Written, walk};
use super::domain::Domains;
use super::setting::{Format, Role, Strategy};
use crate::ir::{Carry, Language};
use crate::syntax::{Atom, Diagnostic, Location, Sources, Symbol};

/// The checked rules of one pass.
pub(crate) struct Rules {
    pub warnings: Vec<Diagnostic>,
    /// The names of the productions that the templates write.
    pub introduced: Vec<Symbol>,
    pub format: Format,
    pub role: Role,
    pub(super) module: Module,
    /// Each gives the result of its call and, if the example has it, what is expected.
    pub(super) examples: Vec<LambdaId>,
    /// Only a meaning has any.
    pub(super) domains: Domains,
    pub(super) strategy: Strategy,
    #[cfg(test)]
    pub is_from_image: bool,
    pub from: Arc<Language>,
    pub(super) to: Arc<Language>,
    pub(super) carry: Carry,
    /// Where the spans of the rules point.
    pub(super) sources: Sources,
}

impl Rules {
    /// Each plain rule and each clause of a function, in the order they are written.
    pub fn clauses(&self) -> impl Iterator<Item = (ClauseId, &Written)> {
        self.module
            .clauses
            .iter()
            .enumerate()
            .map(|(index, written)| (ClauseId::new(index), written))
    }

    /// A clause for `program` decides where the plain rules run, and may rewrite by itself.
    pub fn program_clause(&self) -> Option<ClauseId> {
        self.module.functions[self.module.program?.index()].cases.clauses.first()?.id
    }

    pub fn has_functions(&self) -> bool {
        !self.module.functions.is_empty()
    }

    /// Adds the place of a clause to a diagnostic.
    pub fn mark(&self, diagnostic: Diagnostic, clause: ClauseId, label: &str) -> Diagnostic {
        diagnostic.at(self.locate(clause), label)
    }

    pub fn locate(&self, clause: ClauseId) -> Option<Location> {
        self.sources.locate(self.module.clauses[clause.index()].span)
    }

    /// It is the same in each pass that uses the clause's file.
    pub fn identity(&self, clause: ClauseId) -> Option<impl Eq + std::hash::Hash + use<>> {
        let (source, range) = self.sources.find(self.module.clauses[clause.index()].span)?;
        Some((Arc::as_ptr(&source), range))
    }

    /// "rule" for a plain rule, and "clause" for one of a function.
    pub fn noun(&self, clause: ClauseId) -> &'static str {
        if self.module.clauses[clause.index()].function.is_some() { "clause" } else { "rule" }
    }

    /// The clause that takes up a line of the pass's own file, or of a file that it uses.
    pub fn clause_at(&self, file: Option<&str>, line: usize) -> Option<ClauseId> {
        let is_there = |written: &Written| {
            self.sources.locate(written.span).is_some_and(|place| {
                let is_named = |file| std::path::Path::new(place.source.name()).ends_with(file);
                file.map_or(written.is_own, is_named) && place.lines().contains(&line)
            })
        };
        self.clauses().find(|(_, written)| is_there(written)).map(|(id, _)| id)
    }

    /// The symbols that its templates spell out, each on a line.
    pub fn constants_as_text(&self) -> String {
        let (module, mut text) = (&self.module, String::new());
        let cases = module
            .functions
            .iter()
            .map(|it| &it.cases)
            .chain([&module.plain.cases, &module.plain.for_items]);
        for clause in cases.flat_map(|it| &it.clauses) {
            walk::clause(module, clause, &mut |code| {
                if let Code::Constant(Constant::Atom(Atom::Symbol(symbol))) = code {
                    text.extend([symbol.as_str(), "\n"]);
                }
            });
        }
        text
    }

    /// The names of its functions and its state.
    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        self.module
            .functions
            .iter()
            .map(|it| it.name)
            .chain(self.module.states.iter().map(|it| it.name))
    }
}
