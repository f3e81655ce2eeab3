//! The declaration of a pipeline: which passes, in which groups, with which options.

use std::sync::Arc;

use super::{Catalog, Kind, Pass};
use crate::syntax::yaml::{Named, Yaml};
use crate::syntax::{Atom, Diagnostic, Symbol};

const KEYS: &[&str] =
    &["format", "name", "about", "extends", "extensions", "passes", "without", "options"];

#[derive(Clone, Default)]
pub(crate) struct Pipeline {
    pub name: String,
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
    pub(super) fn declare(yaml: &Yaml, catalog: &mut Catalog) -> Result<Pipeline, Diagnostic> {
        yaml.allow_keys(KEYS)?;
        yaml.text_of("about")?;
        let mut pipeline = Pipeline {
            name: yaml.require("name")?.name()?.name,
            extensions: yaml.names_of("extensions")?.into_iter().map(|it| it.name).collect(),
            members: vec![],
        };
        match yaml.get("extends") {
            Some(parent) => {
                let parent = catalog.resolve_at(Kind::Pipeline, &parent.reference()?)?;
                pipeline.members = catalog.pipeline(&parent)?.members.clone();
            }
            None => _ = yaml.require("passes")?,
        }
        for Named { name, place } in yaml.names_of("without")? {
            pipeline.remove(&name).map_err(|error| place.mark(error))?;
        }
        let inherited = pipeline.members.len();
        for entry in yaml.items_of("passes") {
            pipeline.add_entry(&entry, catalog)?;
        }
        pipeline.members[inherited..].iter_mut().for_each(|member| member.is_added = inherited > 0);
        if !catalog.registry.holds(&yaml.place.source) {
            let own = pipeline
                .members
                .iter_mut()
                .enumerate()
                .filter(|(index, it)| *index >= inherited || it.listed_by.is_some());
            own.for_each(|(_, member)| member.listed_by = Some(pipeline.name.clone()));
        }
        for (pass, settings) in yaml.entries_of("options")? {
            for (option, value) in settings.settings()? {
                pipeline
                    .set(&pass, &option.name, &value)
                    .map_err(|error| option.place.mark(error))?;
            }
        }
        Ok(pipeline)
    }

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

    fn add_entry(&mut self, entry: &Yaml, catalog: &mut Catalog) -> Result<(), Diagnostic> {
        if !entry.is_mapping() {
            return self.add_pass(entry, None, catalog);
        }
        entry.allow_keys(&["group", "passes", "repeat"])?;
        let group =
            Group { name: entry.require("group")?.name()?.name, repeats: entry.flag_of("repeat")? };
        let passes = entry.require("passes")?.items();
        passes.iter().try_for_each(|pass| self.add_pass(pass, Some(group.clone()), catalog))
    }

    fn add_pass(
        &mut self,
        entry: &Yaml,
        group: Option<Group>,
        catalog: &mut Catalog,
    ) -> Result<(), Diagnostic> {
        let name = catalog.resolve_at(Kind::Pass, &entry.reference()?)?;
        let pass = catalog.pass(&name)?;
        if pass.changes_language() && group.as_ref().is_some_and(|group| group.repeats) {
            return Err(entry
                .place
                .error(format!("`{name}` changes the language, so it cannot repeat")));
        }
        self.add(Member { group, ..Member::new(pass) }).map_err(|error| entry.place.mark(error))
    }
}
