//! Reads the declaration of a pipeline.

use super::Catalog;
use crate::driver::Kind;
use crate::driver::pipeline::{Group, Member, Pipeline};
use crate::syntax::Diagnostic;
use crate::syntax::yaml::{Named, Yaml};

const KEYS: &[&str] =
    &["format", "name", "about", "extends", "extensions", "passes", "without", "options"];

impl Pipeline {
    pub(super) fn declare(yaml: &Yaml, catalog: &mut Catalog) -> Result<Pipeline, Diagnostic> {
        yaml.allow_keys(KEYS)?;
        yaml.text_of("about")?;
        let mut pipeline = Pipeline {
            name: yaml.require("name")?.name()?.name,
            extensions: yaml.names_of("extensions")?.into_iter().map(|it| it.name).collect(),
            root: None,
            members: vec![],
        };
        match yaml.get("extends") {
            Some(parent) => {
                let parent = catalog.resolve_at(Kind::Pipeline, &parent.reference()?)?;
                let parent = catalog.pipeline(&parent)?;
                pipeline.members = parent.members.clone();
                pipeline.root = parent.root.clone().or(Some(parent.name.clone()));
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

    fn add_entry(&mut self, entry: &Yaml, catalog: &mut Catalog) -> Result<(), Diagnostic> {
        if !entry.is_mapping() {
            return self.add_pass(entry, None, catalog);
        }
        entry.allow_keys(&["group", "passes", "repeat"])?;
        let most_rounds = match entry.get("repeat").map(|it| (it.integer(), it)) {
            Some((Ok(rounds @ 1..), _)) => Some(rounds as usize),
            Some((Ok(_), written)) => {
                return Err(written.place.error("expected at least one round"));
            }
            _ => None,
        };
        let (name, repeats) = (
            entry.require("group")?.name()?.name,
            most_rounds.is_some() || entry.flag_of("repeat")?,
        );
        let group = Group { name, repeats, most_rounds };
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
