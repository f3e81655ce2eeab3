//! What rules are loaded with.

use std::sync::Arc;

use super::registered::Functions;
use crate::ir::Language;
use crate::syntax::yaml::Yaml;
use crate::syntax::{Atom, Diagnostic, Source, Symbol};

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

impl Strategy {
    pub fn of_pass(yaml: &Yaml) -> Result<Strategy, Diagnostic> {
        let known = [
            ("once", Strategy::Once),
            ("fixpoint", Strategy::Fixpoint),
            ("top-down", Strategy::TopDown),
        ];
        let Some(written) = yaml.get("strategy") else { return Ok(Strategy::Once) };
        let name = written.text()?;
        let unknown =
            || written.place.mark(Diagnostic::unknown("strategy", &name, known.map(|it| it.0)));
        known.iter().find(|it| it.0 == name).map(|it| it.1).ok_or_else(unknown)
    }
}

/// What the rules are for. It decides the signature of `program`, and which built-ins they can call.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Pass,
    /// A pass that writes text.
    Printer,
    Meaning,
    Generator,
    /// Of a fact.
    Checker,
    /// It says what the blocks and edges of a program are.
    Graph,
}

impl Role {
    pub(super) fn noun(self) -> &'static str {
        match self {
            Role::Pass => "pass",
            Role::Printer => "printer",
            Role::Meaning => "meaning",
            Role::Generator => "generator",
            Role::Checker => "checker",
            Role::Graph => "graph",
        }
    }

    /// What stands before the name in a message.
    pub(super) fn subject(self) -> String {
        match self {
            Role::Pass | Role::Printer => "pass".into(),
            _ => format!("the {} of", self.noun()),
        }
    }
}

/// What rules are checked against.
pub(crate) struct Setting<'a> {
    pub format: Format,
    pub role: Role,
    /// The texts that the rules add to, the nearest first.
    pub inherited: &'a [Arc<Source>],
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
    /// One of these may have the rules already checked, in these very languages.
    pub images: &'a [Image],
}

/// Rules that the build script has checked.
pub(crate) struct Image {
    /// Of the text and the setting that it was made from.
    pub fingerprint: u64,
    pub bytes: &'static [u8],
}

/// A call to one function, for `test`.
pub(crate) struct Example {
    pub call: Arc<Source>,
    pub expected: Option<Arc<Source>>,
}

impl<'a> Setting<'a> {
    /// For rules of format 2 that stay in one language, and have nothing but their own text.
    pub fn plain(role: Role, language: &'a Arc<Language>, functions: &'a Functions) -> Self {
        Setting {
            format: Format::Two,
            role,
            inherited: &[],
            from: language,
            to: language,
            strategy: Strategy::Once,
            functions,
            options: &[],
            shared: &[],
            examples: &[],
            absent: &[],
            images: &[],
        }
    }
}
