//! The rule language: clauses of the form `pattern => template`, and the functions made of them.
//!
//! `parse` reads either format, `check` types the result and compiles it to `code`, and `run`
//! executes that. A plain rule is a clause of one nameless function, whose traversal is the strategy.

mod builtins;
mod check;
mod code;
mod coverage;
mod dispatch;
mod example;
mod outline;
mod parse;
mod problem;
mod reference;
mod registered;
mod run;
mod types;
mod value;

use std::sync::Arc;

pub(crate) use code::{ClauseId, Written};
pub(crate) use example::Example;
pub(crate) use outline::{Item, Kind, Rule, Term};
pub(crate) use registered::{Functions, Lint, Objection};
pub(crate) use run::{Finished, Firing, FreshNames, Occasion, Record, Restriction, Watch};

use crate::ir::{Carry, Language};
use crate::syntax::{Atom, Diagnostic, Source, Sources, Symbol};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    /// Plain rules, with calls in parentheses.
    One,
    /// Functions, with calls in braces.
    Two,
}

/// The order in which plain rules rewrite nodes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strategy {
    /// Children first, each node once.
    Once,
    /// Children first, until no rule matches anywhere.
    Fixpoint,
    /// Parents first; what a pattern's variables matched is rewritten afterwards.
    TopDown,
}

/// What rules are checked against.
pub(crate) struct Setting<'a> {
    pub format: Format,
    pub from: &'a Arc<Language>,
    pub to: &'a Arc<Language>,
    pub strategy: Strategy,
    pub functions: &'a Functions,
    /// The pass's options with their defaults. Rules see them as variables.
    pub options: &'a [(Symbol, Atom)],
    /// The texts of the files of functions that the pass uses.
    pub shared: &'a [Arc<Source>],
    pub examples: &'a [Example],
    /// The productions that earlier passes are known to remove.
    pub absent: &'a [Symbol],
}

/// The checked rules of one pass.
pub(crate) struct Rules {
    pub warnings: Vec<Diagnostic>,
    /// The names of the productions that the templates write.
    pub introduced: Vec<Symbol>,
    pub format: Format,
    module: code::Module,
    examples: Vec<example::Compiled>,
    strategy: Strategy,
    from: Arc<Language>,
    to: Arc<Language>,
    carry: Carry,
    /// Where the spans of the rules point.
    sources: Sources,
}

impl Rules {
    /// An error has all the others that were found after it, in the order of the text.
    pub fn load(source: Arc<Source>, setting: &Setting) -> Result<Rules, Diagnostic> {
        let (sources, mut problems) = (Sources::default(), Vec::new());
        let files = match setting.format {
            Format::One => vec![parse::read_format_1(&sources, source)?],
            Format::Two => {
                let texts = [source].into_iter().chain(setting.shared.iter().cloned());
                texts.map(|text| parse::read_format_2(&sources, text, &mut problems)).collect()
            }
        };
        let compiled = if problems.is_empty() {
            check::compile(files, &sources, setting)
        } else {
            Err(problems)
        };
        let check::Compiled { module, carry, introduced, warnings, examples } =
            compiled.map_err(|problems| problem::combine(problems, &sources))?;
        let warnings = warnings.into_iter().map(|it| it.locate(&sources)).collect();
        let Setting { format, strategy, from, to, .. } = *setting;
        Ok(Rules {
            warnings,
            introduced,
            format,
            module,
            examples,
            strategy,
            from: from.clone(),
            to: to.clone(),
            carry,
            sources,
        })
    }

    /// Each plain rule and each clause of a function, in the order they are written.
    pub fn clauses(&self) -> impl Iterator<Item = (ClauseId, &Written)> {
        self.module
            .clauses
            .iter()
            .enumerate()
            .map(|(index, written)| (ClauseId::new(index), written))
    }

    pub fn has_functions(&self) -> bool {
        !self.module.functions.is_empty()
    }

    /// Adds the place of a clause to a diagnostic.
    pub fn mark(&self, diagnostic: Diagnostic, clause: ClauseId, label: &str) -> Diagnostic {
        diagnostic.at(self.sources.locate(self.module.clauses[clause.index()].span), label)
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

    /// The names of its functions and its state.
    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        self.module
            .functions
            .iter()
            .map(|it| it.name)
            .chain(self.module.states.iter().map(|it| it.name))
    }
}
