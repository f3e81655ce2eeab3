//! The rule language: `pattern => template`, with guards and computed values.
//!
//! Rules are split by `parse`, checked against their languages by `check`, and run by `apply`.

mod apply;
mod build;
mod call;
mod check;
mod elaborate;
mod fresh;
mod functions;
mod matching;
mod parse;
mod reach;
mod term;

use std::sync::Arc;

pub(crate) use apply::{Firing, Rewriter, Runaway};
pub(crate) use functions::{Function, Functions};
pub(crate) use term::{Item, Kind, Rule, Term};

use crate::ir::Language;
use crate::syntax::{Diagnostic, Source, Sources, Symbol, Tree};

/// The order in which nodes are rewritten.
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
    pub from: &'a Arc<Language>,
    pub to: &'a Arc<Language>,
    pub strategy: Strategy,
    pub functions: &'a Functions,
    /// The pass's options, which rules see as variables.
    pub options: &'a [Symbol],
}

/// The checked rules of one pass.
pub(crate) struct Rules {
    pub rules: Vec<Rule>,
    pub strategy: Strategy,
    pub warnings: Vec<Diagnostic>,
    from: Arc<Language>,
    /// Where the rules' spans point.
    sources: Sources,
}

impl Rules {
    pub fn load(source: Arc<Source>, setting: &Setting) -> Result<Rules, Diagnostic> {
        let mut tree = Tree::default();
        let written = parse::rules(&mut tree, source)?;
        let rules = written.iter().map(|rule| check::rule(&tree, rule, setting));
        let rules = rules.collect::<Result<Vec<_>, _>>()?;
        let sources = tree.sources().clone();
        let warnings = reach::unreachable(&rules, &sources);
        Ok(Rules {
            rules,
            strategy: setting.strategy,
            warnings,
            from: setting.from.clone(),
            sources,
        })
    }

    /// Adds the place of a rule to a diagnostic.
    pub fn mark(&self, diagnostic: Diagnostic, rule: usize, label: &str) -> Diagnostic {
        diagnostic.at(self.sources.locate(self.rules[rule].span), label)
    }

    /// The names of the productions that the templates write.
    pub fn introduced(&self) -> Vec<Symbol> {
        let mut names = Vec::new();
        self.rules.iter().for_each(|rule| rule.template.productions(&mut names));
        names
    }
}
