//! A pipeline: which passes, in which groups, with which options.

use std::sync::Arc;

use super::Pass;
use crate::syntax::yaml::Named;
use crate::syntax::{Atom, Diagnostic, Symbol};

#[derive(Clone, Default)]
pub(crate) struct Pipeline {
    pub name: String,
    /// The one that it extends, through any others, and that extends none.
    pub root: Option<String>,
    /// A front end reads the files with these extensions; `*` stands for all others.
    pub extensions: Vec<String>,
    pub members: Vec<Member>,
    /// Lists of passes, each of which runs before the next.
    pub order: Vec<Vec<Named>>,
}

#[derive(Clone)]
pub(crate) struct Member {
    pub pass: Arc<Pass>,
    pub options: Vec<(Symbol, Atom)>,
    pub group: Option<Group>,
    /// The name that a pipeline gives to this run of the pass.
    pub label: Option<String>,
    /// Which it is, counted from 1, if the pipeline lists the pass more than once.
    pub run: Option<usize>,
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
            label: None,
            run: None,
            is_added: false,
            is_requested: false,
            listed_by: None,
        }
    }

    /// A name stands for a pass, for one run of it, or for all the passes of a group.
    pub fn is_called(&self, name: &str) -> bool {
        self.pass.name == name || self.label.as_deref() == Some(name) || self.is_in(name)
    }

    pub fn is_in(&self, group: &str) -> bool {
        self.group.as_ref().is_some_and(|it| it.name == group)
    }

    /// No other member of its pipeline has it.
    pub fn title(&self) -> String {
        let numbered = || self.run.map(|run| format!("{}@{run}", self.pass.name));
        self.label.clone().or_else(numbered).unwrap_or_else(|| self.pass.name.clone())
    }

    /// Those that are not at their defaults, as `--set` takes them.
    pub fn own_options(&self) -> impl Iterator<Item = (Symbol, String)> {
        let own = self
            .options
            .iter()
            .zip(&self.pass.options)
            .filter(|((_, value), it)| *value != it.default);
        own.map(|((name, value), _)| (*name, super::options::written(value)))
    }
}

/// `PASS@N`. In a pipeline it counts the runs that are listed, and in a plan all that take place.
pub(super) struct Numbered<'a> {
    pub pass: &'a str,
    pub number: usize,
}

impl Numbered<'_> {
    pub fn read(name: &str) -> Option<Numbered<'_>> {
        let (pass, number) = name.rsplit_once('@')?;
        Some(Numbered { pass, number: number.parse().ok()? })
    }
}

/// The positions of the members that a name stands for. `PASS@N` is the Nth that has the pass.
pub(super) fn called(members: &[Member], name: &str) -> Vec<usize> {
    let named: Vec<_> = (0..members.len()).filter(|&it| members[it].is_called(name)).collect();
    let numbered = || {
        let Numbered { pass, number } = Numbered::read(name)?;
        (0..members.len()).filter(|&it| members[it].pass.name == pass).nth(number.checked_sub(1)?)
    };
    if named.is_empty() { Vec::from_iter(numbered()) } else { named }
}

/// An error for a name that no member has.
pub(super) fn no_such_member<'a>(
    name: &str,
    members: impl Iterator<Item = &'a Member>,
) -> Diagnostic {
    let names = members.flat_map(|it| {
        it.group.iter().map(|group| &group.name).chain([&it.pass.name]).chain(&it.label)
    });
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
        self.add_run(member)
    }

    /// The pipeline may have its pass already.
    pub fn add_run(&mut self, member: Member) -> Result<(), Diagnostic> {
        let hides = |a: &Member, b: &Member| a.label.clone().filter(|it| b.is_called(it));
        if let Some(name) =
            self.members.iter().find_map(|it| hides(it, &member).or_else(|| hides(&member, it)))
        {
            return Err(Diagnostic::error(format!(
                "the pipeline already has something called `{name}`"
            )));
        }
        self.members.push(member);
        Ok(())
    }

    /// Each pass of another plan's group goes after the pass that it follows there.
    pub fn take_group<'a>(
        &mut self,
        donor: impl Iterator<Item = &'a Member>,
        group: &str,
    ) -> Result<(), Diagnostic> {
        let (had, mut place) = (self.members.clone(), None);
        for member in donor {
            let is_it = |it: &Member| it.pass.name == member.pass.name;
            if had.iter().any(is_it) {
                let start = place.unwrap_or(0);
                place =
                    self.members[start..].iter().position(is_it).map(|it| start + it + 1).or(place);
            } else if member.is_in(group) {
                let is_added = place.is_none_or(|it: usize| self.members[it - 1].is_added);
                self.add_run(Member { is_added, ..member.clone() })?;
                place.iter().for_each(|&it| self.members[it..].rotate_right(1));
                place = place.map(|it| it + 1);
            }
        }
        match self.members.len() > had.len() {
            true => Ok(()),
            false => {
                Err(Diagnostic::error(format!("the pipeline already has the group `{group}`")))
            }
        }
    }

    pub fn remove(&mut self, name: &str) -> Result<(), Diagnostic> {
        self.find(name)?.into_iter().rev().for_each(|position| _ = self.members.remove(position));
        Ok(())
    }

    /// For each run of a pass, or for one.
    pub fn set(&mut self, pass: &str, option: &str, value: &str) -> Result<(), Diagnostic> {
        let mut runs = self.find(pass)?;
        runs.retain(|&it| self.members[it].pass.name == pass || !self.members[it].is_in(pass));
        if runs.is_empty() {
            return Err(Diagnostic::error(format!(
                "`{pass}` is a group, and only a pass has options"
            )));
        }
        runs.into_iter().try_for_each(|position| {
            let member = &mut self.members[position];
            member.pass.set_option(&mut member.options, option, value)
        })
    }

    pub fn find(&self, name: &str) -> Result<Vec<usize>, Diagnostic> {
        let found = called(&self.members, name);
        if found.is_empty() { Err(no_such_member(name, self.members.iter())) } else { Ok(found) }
    }

    pub(super) fn number_runs(&mut self) {
        for position in 0..self.members.len() {
            let name = &self.members[position].pass.name;
            let count =
                |members: &[Member]| members.iter().filter(|it| it.pass.name == *name).count();
            self.members[position].run =
                (count(&self.members) > 1).then(|| count(&self.members[..=position]));
        }
    }
}
