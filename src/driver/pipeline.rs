//! A pipeline: which passes, in which groups, with which options.

use std::sync::Arc;

use super::Pass;
use crate::syntax::{Atom, Diagnostic, Symbol};

#[derive(Clone, Default)]
pub(crate) struct Pipeline {
    pub name: String,
    /// The one that it extends, through any others, and that extends none.
    pub root: Option<String>,
    /// A front end reads the files with these extensions; `*` stands for all others.
    pub extensions: Vec<String>,
    pub members: Vec<Member>,
}

#[derive(Clone)]
pub(crate) struct Member {
    pub pass: Arc<Pass>,
    pub options: Vec<(Symbol, Atom)>,
    pub group: Option<Group>,
    /// It has no place in the listing, and so runs as early as it can.
    pub is_added: bool,
    /// The command line added it, so it goes before those that a pipeline adds to another.
    pub is_requested: bool,
    /// The user's pipeline that has it from its own list, or from another of the user's.
    pub listed_by: Option<String>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Group {
    pub name: String,
    pub repeats: bool,
    /// After this many rounds it stops, whether or not it has settled.
    pub most_rounds: Option<usize>,
}

impl Member {
    pub fn new(pass: Arc<Pass>) -> Self {
        Self {
            options: pass.default_options(),
            pass,
            group: None,
            is_added: false,
            is_requested: false,
            listed_by: None,
        }
    }

    /// A name stands for a pass, or for all the passes of a group.
    pub fn is_called(&self, name: &str) -> bool {
        self.pass.name == name || self.group.as_ref().is_some_and(|group| group.name == name)
    }
}

/// An error for a name that no member has.
pub(super) fn no_such_member<'a>(
    name: &str,
    members: impl Iterator<Item = &'a Member>,
) -> Diagnostic {
    let names =
        members.flat_map(|it| it.group.iter().map(|group| &group.name).chain([&it.pass.name]));
    Diagnostic::error(format!("the pipeline has no pass `{name}`"))
        .suggest(name, names)
        .help("see its passes with `nanodrive plan`")
}

impl Pipeline {
    pub fn add(&mut self, member: Member) -> Result<(), Diagnostic> {
        if self.members.iter().any(|other| other.pass.name == member.pass.name) {
            let message = format!("the pipeline already has a pass `{}`", member.pass.name);
            return Err(Diagnostic::error(message)
                .help("to move it, leave it out with `without` and add it again"));
        }
        self.members.push(member);
        Ok(())
    }

    pub fn remove(&mut self, name: &str) -> Result<(), Diagnostic> {
        if !self.members.iter().any(|member| member.is_called(name)) {
            return Err(no_such_member(name, self.members.iter()));
        }
        self.members.retain(|member| !member.is_called(name));
        Ok(())
    }

    pub fn set(&mut self, pass: &str, option: &str, value: &str) -> Result<(), Diagnostic> {
        match self.members.iter_mut().find(|member| member.pass.name == pass) {
            Some(member) => member.pass.set_option(&mut member.options, option, value),
            None => Err(no_such_member(pass, self.members.iter())),
        }
    }
}
