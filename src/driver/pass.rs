//! A pass, as it is once it has been loaded.

use std::sync::Arc;

use super::command::Command;
use super::example::Example;
use super::grammar::Grammar;
use super::options::Setting;
use super::registry::Plugin;
use crate::ir::Language;
use crate::rules::Rules;
use crate::syntax::yaml::{Named, Place};
use crate::syntax::{Atom, Diagnostic, Symbol};

pub(crate) struct Pass {
    pub name: String,
    pub about: String,
    pub from: Arc<Language>,
    pub to: Arc<Language>,
    pub removes: Vec<Named>,
    pub introduces: Vec<Named>,
    pub needs: Vec<Named>,
    pub gives: Vec<Named>,
    pub breaks: Vec<Named>,
    pub after: Vec<Named>,
    pub before: Vec<Named>,
    pub action: Action,
    pub options: Vec<Setting>,
    pub examples: Vec<Example>,
    pub is_built_in: bool,
    /// It may write any form, and is ordered only by what it says under `introduces`. That holds of
    /// the bundled passes with functions too, so that stored pipelines keep their plans.
    pub is_like_plugin: bool,
    /// What it says under that key.
    pub plugin: Option<String>,
    /// It leaves alone the pieces that are compiled apart from the program, such as library code.
    pub is_for_program_only: bool,
    /// It may make the program write more to standard error.
    pub adds_to_errors: bool,
    pub limit_scale: usize,
    /// The document, from which the place of any key can be had.
    pub place: Place,
}

pub(crate) enum Action {
    Rules(Arc<Rules>),
    Plugin(Plugin),
    Command(Command),
    Grammar(Box<Grammar>),
}

impl Pass {
    pub fn changes_language(&self) -> bool {
        self.from.name != self.to.name
    }

    pub fn rules(&self) -> Option<&Rules> {
        if let Action::Rules(rules) = &self.action { Some(rules) } else { None }
    }

    /// The commands of built-in passes are part of the program that the user started.
    pub fn runs_command(&self) -> bool {
        matches!(self.action, Action::Command(_)) && !self.is_built_in
    }

    pub fn unasked_command(&self) -> Diagnostic {
        let error = self
            .place
            .of_key("command")
            .key()
            .error(format!("pass `{}` would run a command that was not asked for", self.name));
        error.help("name its file on the command line, or a pipeline that lists it")
    }

    pub fn default_options(&self) -> Vec<(Symbol, Atom)> {
        self.options.iter().map(|option| (option.name, option.default.clone())).collect()
    }

    pub fn set_option(
        &self,
        values: &mut [(Symbol, Atom)],
        name: &str,
        text: &str,
    ) -> Result<(), Diagnostic> {
        let Some(index) = self.options.iter().position(|it| it.name.as_str() == name) else {
            let error = Diagnostic::unknown("option", name, self.options.iter().map(|it| it.name));
            return Err(error.reword(|message| format!("{message} of pass `{}`", self.name)));
        };
        values[index].1 = self.options[index].read(text)?;
        Ok(())
    }
}
