//! Reads the declaration of a pipeline.

use super::Catalog;
use crate::driver::Kind;
use crate::driver::pipeline::{Group, Member, Pipeline};
use crate::syntax::Diagnostic;
use crate::syntax::yaml::{Named, Yaml};

const KEYS: &[&str] =
    &["format", "name", "about", "extends", "extensions", "passes", "without", "options", "order"];

/// Each round is kept, for `--diff` and `blame`.
const MOST_ROUNDS: i64 = 10_000;

impl Pipeline {
    pub(super) fn declare(yaml: &Yaml, catalog: &mut Catalog) -> Result<Pipeline, Diagnostic> {
        yaml.allow_keys(KEYS)?;
        yaml.text_of("about")?;
        let mut pipeline = Pipeline {
            name: yaml.require("name")?.name()?.name,
            extensions: yaml.names_of("extensions")?.into_iter().map(|it| it.name).collect(),
            root: None,
            members: vec![],
            order: vec![],
        };
        match yaml.get("extends") {
            Some(parent) => {
                let parent = catalog.resolve_at(Kind::Pipeline, &parent.reference()?)?;
                let parent = catalog.pipeline(&parent)?;
                pipeline.members = parent.members.clone();
                pipeline.order = parent.order.clone();
                pipeline.root = parent.root.clone().or(Some(parent.name.clone()));
            }
            None => _ = yaml.require("passes")?,
        }
        for Named { name, place } in yaml.names_of("without")? {
            pipeline.remove(&name).map_err(|error| place.mark(error))?;
        }
        let inherited = pipeline.members.len();
        for entry in yaml.items_of("passes") {
            pipeline.add_entry(&entry, inherited, catalog)?;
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
        yaml.get("order").map_or(Ok(()), |it| pipeline.add_order(&it))?;
        Ok(pipeline)
    }

    /// One list of names, or several.
    fn add_order(&mut self, yaml: &Yaml) -> Result<(), Diagnostic> {
        let is_flat = yaml.items().iter().all(|it| it.text().is_ok());
        for list in if is_flat { vec![yaml.clone()] } else { yaml.items() } {
            let names = list.items().iter().map(Yaml::name).collect::<Result<Vec<_>, _>>()?;
            if names.len() < 2 {
                return Err(list.place.error("expected at least two passes, as in [a, b]"));
            }
            for Named { name, place } in &names {
                self.find(name).map_err(|error| place.mark(error))?;
            }
            self.order.push(names);
        }
        Ok(())
    }

    fn add_entry(
        &mut self,
        entry: &Yaml,
        inherited: usize,
        catalog: &mut Catalog,
    ) -> Result<(), Diagnostic> {
        if !entry.is_mapping() || ["pass", "as"].iter().any(|it| entry.get(it).is_some()) {
            return self.add_pass(entry, None, inherited, catalog);
        }
        entry.allow_keys(&["group", "passes", "repeat"])?;
        let most_rounds = match entry.get("repeat").map(|it| (it.integer(), it)) {
            Some((Ok(rounds @ 1..=MOST_ROUNDS), _)) => Some(rounds as usize),
            Some((Ok(_), written)) => {
                return Err(written
                    .place
                    .error(format!("expected from 1 to {MOST_ROUNDS} rounds")));
            }
            _ => None,
        };
        let (name, repeats) = (
            entry.require("group")?.name()?.name,
            most_rounds.is_some() || entry.flag_of("repeat")?,
        );
        let group = Group { name, repeats, most_rounds };
        let passes = entry.require("passes")?.items();
        passes
            .iter()
            .try_for_each(|pass| self.add_pass(pass, Some(group.clone()), inherited, catalog))
    }

    fn add_pass(
        &mut self,
        entry: &Yaml,
        group: Option<Group>,
        inherited: usize,
        catalog: &mut Catalog,
    ) -> Result<(), Diagnostic> {
        let reference = match entry.is_mapping() {
            true => {
                entry.allow_keys(&["pass", "as", "options"]).and_then(|()| entry.require("pass"))?
            }
            false => entry.clone(),
        };
        let name = catalog.resolve_at(Kind::Pass, &reference.reference()?)?;
        let pass = catalog.pass(&name)?;
        if pass.changes_language() && group.as_ref().is_some_and(|group| group.repeats) {
            return Err(entry
                .place
                .error(format!("`{name}` changes the language, so it cannot repeat")));
        }
        let label = entry.get("as").map(|it| it.name()).transpose()?.map(|it| it.name);
        let mut member = Member { group, label, ..Member::new(pass) };
        for (option, value) in entry.settings_of("options")? {
            member
                .pass
                .set_option(&mut member.options, &option.name, &value)
                .map_err(|error| option.place.mark(error))?;
        }
        // To list an inherited pass by its name alone is more likely an attempt to move it.
        let added = match !entry.is_mapping()
            && self.members[..inherited].iter().any(|it| it.pass.name == name)
        {
            true => self
                .add(member)
                .map_err(|it| it.help(format!("to run it again, write `{{ pass: {name} }}`"))),
            false => self.add_run(member),
        };
        added.map_err(|error| entry.place.mark(error))
    }
}
