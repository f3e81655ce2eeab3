//! The declaration of a pass.

use std::sync::Arc;

use super::command::Command;
use super::examples::{self, Example};
use super::grammar::Grammar;
use super::options::Setting;
use super::registry::Plugin;
use super::shared::{self, Shared};
use super::{Catalog, Registry};
use crate::ir::Language;
use crate::rules::{self, Format, Rules, Strategy};
use crate::syntax::yaml::{Named, Place, Yaml};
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
    /// It leaves alone the pieces that are compiled apart from the program, such as library code.
    pub is_for_program_only: bool,
    /// It may make the program write more to standard error.
    pub adds_to_errors: bool,
    pub limit_scale: usize,
    /// The document, from which the place of any key can be had.
    pub place: Place,
}

pub(crate) enum Action {
    Rules(Box<Rules>),
    Plugin(Plugin),
    Command(Command),
    Grammar(Grammar),
}

/// What the action of a pass is read with.
struct Surroundings<'a> {
    from: &'a Arc<Language>,
    to: &'a Arc<Language>,
    options: &'a [Setting],
    shared: &'a [Arc<Source>],
    calls: &'a [rules::Example],
    absent: &'a [Symbol],
}

/// Whether a list of names has this one.
pub(crate) fn lists(names: &[Named], name: &str) -> bool {
    names.iter().any(|named| named.name == name)
}

impl Pass {
    pub(super) fn declare(yaml: &Yaml, catalog: &mut Catalog) -> Result<Pass, Diagnostic> {
        yaml.allow_keys(KEYS)?;
        let shared = shared::used_by(yaml, catalog)?;
        Pass::read(yaml, catalog, &shared, action)
    }

    pub(super) fn of_functions(
        yaml: &Yaml,
        file: &Shared,
        catalog: &mut Catalog,
    ) -> Result<Pass, Diagnostic> {
        Pass::read(yaml, catalog, file.texts(), |yaml, registry, surroundings| {
            load_rules(Source::new("", ""), yaml, registry, surroundings)
        })
    }

    fn read(
        yaml: &Yaml,
        catalog: &mut Catalog,
        shared: &[Arc<Source>],
        action: fn(&Yaml, &Registry, &Surroundings) -> Result<Action, Diagnostic>,
    ) -> Result<Pass, Diagnostic> {
        let name = yaml.require("name")?.name()?.name;
        let from = catalog.language_at(&yaml.require("from")?.name()?)?;
        let to = match yaml.get("to") {
            Some(to) => catalog.language_at(&to.name()?)?,
            None => from.clone(),
        };
        let options = yaml.entries_of("options")?;
        let options = options.iter().map(|(name, yaml)| Setting::declare(name, yaml));
        let options = options.collect::<Result<Vec<_>, _>>()?;
        let absent = match shared::format_of(yaml)? {
            Format::One => vec![],
            Format::Two => {
                yaml.names_of("after")?.iter().flat_map(|it| catalog.removed_by(it)).collect()
            }
        };
        let registry = &catalog.registry;
        let (examples, calls) = examples::declare(yaml)?;
        let surroundings = Surroundings {
            from: &from,
            to: &to,
            options: &options,
            shared,
            calls: &calls,
            absent: &absent,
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
        if let (Action::Rules(rules), Some(written)) = (&action, yaml.get("rules")) {
            let derived = rules.introduced.iter().filter(|it| !lists(&removes, it.as_str()));
            introduces.extend(
                derived.map(|it| Named { name: it.to_string(), place: written.place.key() }),
            );
        }
        let [needs, gives, breaks] = ["needs", "gives", "breaks"].map(|key| {
            let facts = yaml.names_of(key)?;
            facts.iter().try_for_each(|fact| registry.require_fact(fact)).map(|()| facts)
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
            is_built_in: registry.holds(&yaml.place.source),
            place: yaml.place.clone(),
        })
    }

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

impl Registry {
    pub(super) fn holds(&self, source: &Source) -> bool {
        self.files
            .iter()
            .any(|&(path, text)| path == source.name() && text.starts_with(source.text()))
    }

    pub(super) fn require_fact(&self, fact: &Named) -> Result<(), Diagnostic> {
        match self.facts.contains_key(&fact.name) {
            true => Ok(()),
            false => {
                Err(fact.place.mark(Diagnostic::unknown("fact", &fact.name, self.facts.keys())))
            }
        }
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

fn action(
    yaml: &Yaml,
    registry: &Registry,
    surroundings: &Surroundings,
) -> Result<Action, Diagnostic> {
    let Surroundings { from, to, .. } = *surroundings;
    let given: Vec<_> = ["rules", "plugin", "command", "grammar"]
        .into_iter()
        .filter_map(|key| Some((key, yaml.get(key)?)))
        .collect();
    let (key, value) = match &given[..] {
        [only] => only,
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
    if *key != "rules"
        && let Some(strategy) = yaml.get("strategy")
    {
        return Err(strategy.place.key().error("only a pass with `rules` has a strategy"));
    }
    if let Some(uses) = yaml.get("uses").filter(|_| *key != "rules") {
        return Err(uses.place.key().error("only a pass with `rules` uses functions"));
    }
    if *key == "command" {
        return Command::declare(value).map(Action::Command);
    }
    if *key == "grammar" {
        if from.name != "text" || to.is_opaque {
            return Err(value
                .place
                .key()
                .error("a pass with a grammar goes from `text` to a language of trees"));
        }
        return Grammar::declare(value, registry).map(Action::Grammar);
    }
    if *key == "plugin" {
        let name = value.text()?;
        let unknown =
            || value.place.mark(Diagnostic::unknown("plugin", &name, registry.plugins.keys()));
        return registry.plugins.get(&name).cloned().map(Action::Plugin).ok_or_else(unknown);
    }
    if let Some(opaque) = [from, to].into_iter().find(|language| language.is_opaque) {
        return Err(value
            .place
            .key()
            .error(format!("`{}` has no trees for rules to work on", opaque.name)));
    }
    load_rules(rules_text(value, "rules")?, yaml, registry, surroundings)
        .map_err(|error| value.place.explain_cut(error))
}

pub(super) fn rules_text(value: &Yaml, key: &str) -> Result<Arc<Source>, Diagnostic> {
    let explain =
        |error: Diagnostic| error.help(format!("write `{key}: |`, and the {key} indented below"));
    value.text().map_err(explain).and_then(|_| value.source())
}

fn load_rules(
    text: Arc<Source>,
    yaml: &Yaml,
    registry: &Registry,
    surroundings: &Surroundings,
) -> Result<Action, Diagnostic> {
    let Surroundings { from, to, options, shared, calls, absent } = *surroundings;
    let options: Vec<_> =
        options.iter().map(|option| (option.name, option.default.clone())).collect();
    let (format, strategy) = (shared::format_of(yaml)?, strategy(yaml)?);
    let setting = rules::Setting {
        format,
        from,
        to,
        strategy,
        functions: &registry.functions,
        options: &options,
        shared,
        examples: calls,
        absent,
    };
    Rules::load(text.clone(), &setting).map(|it| Action::Rules(Box::new(it))).map_err(|error| {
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

fn strategy(yaml: &Yaml) -> Result<Strategy, Diagnostic> {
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
