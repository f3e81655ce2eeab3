//! Reads the declaration of a pass.

use std::sync::Arc;

use super::Catalog;
use super::shared::{self, Shared, rules_text};
use crate::driver::command::Command;
use crate::driver::grammar::Grammar;
use crate::driver::options::Setting;
use crate::driver::{Action, Pass, Registry, TEXT, example};
use crate::ir::Language;
use crate::rules::{self, Format, Role, Rules, Strategy};
use crate::syntax::yaml::{Named, Yaml, lists};
use crate::syntax::{Atom, Diagnostic, Source, Symbol};

const KEYS: &[&str] = &[
    "format",
    "name",
    "about",
    "from",
    "to",
    "removes",
    "introduces",
    "needs",
    "gives",
    "breaks",
    "after",
    "before",
    "only",
    "adds-to",
    "uses",
    "rules",
    "plugin",
    "command",
    "grammar",
    "strategy",
    "options",
    "examples",
];

/// What the action of a pass is read with.
struct Givens<'a> {
    from: &'a Arc<Language>,
    to: &'a Arc<Language>,
    options: &'a [Setting],
    shared: &'a [Arc<Source>],
    inherited: &'a [Arc<Source>],
    calls: &'a [rules::Example],
    absent: &'a [Symbol],
    /// Even a bundled file is to be checked in full.
    is_checked: bool,
}

impl Pass {
    pub(super) fn declare(yaml: &Yaml, catalog: &mut Catalog) -> Result<Pass, Diagnostic> {
        yaml.allow_keys(KEYS)?;
        yaml.get("uses").iter().try_for_each(|uses| yaml.require_format_2(uses))?;
        if let Some(original) = yaml.text_of("plugin")?.and_then(|it| catalog.former_plugin(&it)) {
            return Pass::of_former_plugin(yaml, &original.root(), catalog);
        }
        let shared = shared::used_by(yaml, catalog)?;
        let mut pass = Pass::read(yaml, catalog, &shared, None, action)?;
        // A crate that registers the name of a bundled plugin takes its place.
        if let (true, Some(plugin)) =
            (pass.is_like_plugin, catalog.registry.plugins.get(&pass.name))
        {
            pass.action =
                if pass.rules().is_some() { Action::Plugin(plugin.clone()) } else { pass.action };
        }
        Ok(pass)
    }

    /// It gets the rules of the bundled pass, in its own languages and with its own options.
    fn of_former_plugin(
        yaml: &Yaml,
        original: &Yaml,
        catalog: &mut Catalog,
    ) -> Result<Pass, Diagnostic> {
        let shared = shared::used_by(original, catalog)?;
        Pass::read(yaml, catalog, &shared, Some(original), |yaml, registry, surroundings| {
            only_action(yaml)?;
            let text = rules_text(&original.require("rules")?, "rules")?;
            load_rules(text, Role::Pass, original, registry, surroundings)
        })
    }

    pub(super) fn of_checker(yaml: &Yaml, catalog: &mut Catalog) -> Result<Pass, Diagnostic> {
        yaml.allow_keys(&[
            "format", "name", "about", "from", "extends", "uses", "checker", "examples",
        ])?;
        yaml.require_format_2(&yaml.require("checker")?)?;
        let shared = shared::used_by(yaml, catalog)?;
        let mut inherited = catalog.inherited_checkers(yaml)?;
        inherited.retain(|text| !shared.iter().any(|it| Arc::ptr_eq(it, text)));
        let inherited = &inherited;
        Pass::read(yaml, catalog, &shared, None, |yaml, registry, surroundings| {
            let text = rules_text(&yaml.require("checker")?, "checker")?;
            load_rules(text, Role::Checker, yaml, registry, &Givens { inherited, ..*surroundings })
        })
    }

    pub(super) fn of_functions(
        yaml: &Yaml,
        file: &Shared,
        catalog: &mut Catalog,
    ) -> Result<Pass, Diagnostic> {
        Pass::read(yaml, catalog, file.texts(), None, |yaml, registry, surroundings| {
            load_rules(Source::new("", ""), Role::Pass, yaml, registry, surroundings)
        })
    }

    fn read(
        yaml: &Yaml,
        catalog: &mut Catalog,
        shared: &[Arc<Source>],
        original: Option<&Yaml>,
        action: impl FnOnce(&Yaml, &Registry, &Givens) -> Result<Action, Diagnostic>,
    ) -> Result<Pass, Diagnostic> {
        let name = yaml.require("name")?.name()?.name;
        let from = catalog.language_at(&yaml.require("from")?.name()?)?;
        let to = match yaml.get("to") {
            Some(to) => catalog.language_at(&to.name()?)?,
            None => from.clone(),
        };
        let options = yaml.entries_of("options")?;
        let options = options.iter().map(|(name, yaml)| Setting::declare(name, yaml));
        let mut options = options.collect::<Result<Vec<_>, _>>()?;
        // A plugin took an option that its pass did not declare to be 0.
        for (name, declared) in original.map_or(Ok(vec![]), |it| it.entries_of("options"))? {
            let mut option = Setting::declare(&name, &declared)?;
            option.default = Atom::Integer(0);
            options.extend(options.iter().all(|it| it.name != option.name).then_some(option));
        }
        let absent = match shared::format_of(yaml)? {
            Format::One => vec![],
            Format::Two => catalog.removed_by(yaml.names_of("after")?),
        };
        let registry = &catalog.registry;
        let (examples, calls) = example::declare(yaml)?;
        let surroundings = Givens {
            from: &from,
            to: &to,
            options: &options,
            shared,
            inherited: &[],
            calls: &calls,
            absent: &absent,
            is_checked: catalog.needs_examples
                || !catalog.is_as_bundled(&from)
                || !catalog.is_as_bundled(&to),
        };
        let action = action(yaml, registry, &surroundings)?;
        let is_for_program_only = says(yaml, "only", "program")?;
        if is_for_program_only
            && (from.name != to.name || yaml.get("gives").or(yaml.get("removes")).is_some())
        {
            let error =
                yaml.place.of_key("only").key().error("this pass cannot leave anything alone");
            return Err(
                error.note("later passes rely on its `to`, `gives` and `removes` everywhere")
            );
        }
        let removes = productions(yaml, "removes", &from)?;
        let mut introduces = productions(yaml, "introduces", &to)?;
        let is_built_in = registry.holds(&yaml.place.source);
        let is_like_plugin = match &action {
            Action::Rules(rules) => original.is_some() || is_built_in && rules.has_functions(),
            _ => true,
        };
        if let (Action::Rules(rules), Some(written), false) =
            (&action, yaml.get("rules"), to.is_opaque || is_like_plugin)
        {
            let derived = rules.introduced.iter().filter(|it| !lists(&removes, it.as_str()));
            introduces.extend(
                derived.map(|it| Named { name: it.to_string(), place: written.place.key() }),
            );
        }
        let [needs, gives, breaks] = ["needs", "gives", "breaks"].map(|key| {
            let facts = yaml.names_of(key)?;
            facts.iter().try_for_each(|fact| catalog.require_fact(fact)).map(|()| facts)
        });
        Ok(Pass {
            name,
            about: yaml.text_of("about")?.unwrap_or_default(),
            from,
            to,
            removes,
            introduces,
            needs: needs?,
            gives: gives?,
            breaks: breaks?,
            after: yaml.names_of("after")?,
            before: yaml.names_of("before")?,
            action,
            options,
            examples,
            is_for_program_only,
            adds_to_errors: says(yaml, "adds-to", "stderr")?,
            limit_scale: catalog.limit_scale,
            is_built_in,
            is_like_plugin,
            plugin: yaml.text_of("plugin")?,
            place: yaml.place.clone(),
        })
    }
}

/// Whether a key is there, which has only one possible value.
fn says(yaml: &Yaml, key: &str, word: &str) -> Result<bool, Diagnostic> {
    let Some(value) = yaml.get(key) else { return Ok(false) };
    match value.text()? {
        written if written == word => Ok(true),
        written => Err(value.place.mark(Diagnostic::unknown("value", &written, [word]))),
    }
}

/// The one key that says how a pass works, with its value.
fn only_action<'a>(yaml: &Yaml<'a>) -> Result<(&'static str, Yaml<'a>), Diagnostic> {
    let given: Vec<_> = ["rules", "plugin", "command", "grammar"]
        .into_iter()
        .filter_map(|key| Some((key, yaml.get(key)?)))
        .collect();
    let (key, value) = match &given[..] {
        [only] => only.clone(),
        [] => {
            return Err(yaml
                .place
                .error("a pass needs one of `rules`, `plugin`, `command` and `grammar`"));
        }
        [(first, _), (second, value), ..] => {
            return Err(value
                .place
                .key()
                .error(format!("a pass cannot have both `{first}` and `{second}`")));
        }
    };
    if key != "rules"
        && let Some(strategy) = yaml.get("strategy")
    {
        return Err(strategy.place.key().error("only a pass with `rules` has a strategy"));
    }
    if let Some(uses) = yaml.get("uses").filter(|_| key != "rules") {
        return Err(uses.place.key().error("only a pass with `rules` uses functions"));
    }
    Ok((key, value))
}

fn action(yaml: &Yaml, registry: &Registry, surroundings: &Givens) -> Result<Action, Diagnostic> {
    let Givens { from, to, .. } = *surroundings;
    let (key, value) = &only_action(yaml)?;
    if *key == "command" {
        return Command::declare(value).map(Action::Command);
    }
    if *key == "grammar" {
        if from.name != TEXT || to.is_opaque {
            return Err(value
                .place
                .key()
                .error("a pass with a grammar goes from `text` to a language of trees"));
        }
        return Grammar::declare(value, registry).map(|it| Action::Grammar(it.into()));
    }
    if *key == "plugin" {
        let name = value.text()?;
        let unknown =
            || value.place.mark(Diagnostic::unknown("plugin", &name, registry.plugins.keys()));
        return registry.plugins.get(&name).cloned().map(Action::Plugin).ok_or_else(unknown);
    }
    let may_print = shared::format_of(yaml)? == Format::Two;
    if let Some(opaque) =
        [from].into_iter().chain((!may_print).then_some(to)).find(|it| it.is_opaque)
    {
        return Err(value
            .place
            .key()
            .error(format!("`{}` has no trees for rules to work on", opaque.name)));
    }
    let role = if to.is_opaque { Role::Printer } else { Role::Pass };
    load_rules(rules_text(value, "rules")?, role, yaml, registry, surroundings)
        .map_err(|error| value.place.explain_cut(error))
}

fn load_rules(
    text: Arc<Source>,
    role: Role,
    yaml: &Yaml,
    registry: &Registry,
    surroundings: &Givens,
) -> Result<Action, Diagnostic> {
    let Givens { from, to, options, shared, inherited, calls, absent, is_checked } = *surroundings;
    let options: Vec<_> =
        options.iter().map(|option| (option.name, option.default.clone())).collect();
    let (format, strategy) = (shared::format_of(yaml)?, Strategy::of_pass(yaml)?);
    let setting = rules::Setting {
        format,
        role,
        inherited,
        from,
        to: if to.is_opaque { from } else { to },
        strategy,
        functions: &registry.functions,
        options: &options,
        shared,
        examples: calls,
        absent,
        images: if !is_checked && registry.holds(&yaml.place.source) {
            registry.images
        } else {
            &[]
        },
    };
    Rules::load(text.clone(), &setting).map(|it| Action::Rules(Arc::new(it))).map_err(|error| {
        match format {
            Format::One if looks_like_format_2(text.text()) => {
                error.help("functions, and calls in braces, need `format: 2` at the top")
            }
            _ => error,
        }
    })
}

fn looks_like_format_2(text: &str) -> bool {
    let mut lines = text.lines().map(|line| line.split(';').next().unwrap_or_default());
    lines.any(|line| {
        line.starts_with("type ")
            || line.contains("@(")
            || line.split_whitespace().any(|it| it.starts_with('{'))
    })
}

fn productions(yaml: &Yaml, key: &str, language: &Language) -> Result<Vec<Named>, Diagnostic> {
    let names = yaml.names_of(key)?;
    match names.iter().find(|it| language.production(&it.name).is_none()) {
        None => Ok(names),
        Some(unknown) => {
            let known = language.productions().map(|production| production.name);
            Err(unknown.place.mark(Diagnostic::unknown("production", &unknown.name, known)))
        }
    }
}
