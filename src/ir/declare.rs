//! Builds a language from its YAML declaration, and refuses one that is wrong.

use std::sync::Arc;

use super::language::{Narrowing, Nonterminal};
use super::{
    Binding, Field, Group, Kinds, Language, Layout, Production, Reach, Role, Shape, Sort,
    ambiguity, patterns,
};
use crate::syntax::yaml::{Named, Yaml};
use crate::syntax::{Diagnostic, Symbol, Tree, reader};

const KEYS: &[&str] = &[
    "format",
    "name",
    "about",
    "extends",
    "remove",
    "add",
    "start",
    "terminals",
    "nonterminals",
    "facts",
    "meaning",
    "generator",
    "printer",
    "graph",
    "opaque",
];

/// The language that a declaration extends.
pub(crate) fn parent_of(yaml: &Yaml) -> Result<Option<Named>, Diagnostic> {
    yaml.get("extends").map(|parent| parent.name()).transpose()
}

pub(crate) fn declare(yaml: &Yaml, parent: Option<&Arc<Language>>) -> Result<Language, Diagnostic> {
    yaml.allow_keys(KEYS)?;
    let mut language = Language {
        name: yaml.require("name")?.name()?.name,
        about: yaml.text_of("about")?.unwrap_or_default(),
        is_opaque: yaml.flag_of("opaque")?,
        facts: parent.map_or(vec![], |parent| parent.facts.clone()),
        parent: parent.cloned(),
        meaning: yaml
            .items_of("meaning")
            .iter()
            .filter(|it| !it.is_mapping())
            .map(Yaml::reference)
            .collect::<Result<_, _>>()?,
        terminals: parent.map_or(vec![], |parent| parent.terminals.clone()),
        narrowings: parent.map_or(vec![], |parent| parent.narrowings.clone()),
        nonterminals: parent.map_or(vec![], |parent| parent.nonterminals.clone()),
        start: 0,
    };
    if language.is_opaque {
        yaml.allow_keys(&["format", "name", "about", "opaque", "meaning"])?;
        return Ok(language);
    }
    for removed in yaml.names_of("remove")? {
        remove(&mut language, &removed)?;
    }
    language.facts.extend(yaml.names_of("facts")?);
    for (name, members) in yaml.entries_of("terminals")? {
        if members.is_mapping() {
            yaml.require_format_2(&members)?;
            members.allow_keys(&["words", "of", "when"])?;
        }
        add_terminal(&mut language, name, &members)?;
    }
    let mut added = yaml.entries_of("nonterminals")?;
    added.extend(yaml.entries_of("add")?);
    for (name, productions) in &added {
        match sort(&language, name) {
            Ok(Sort::Nonterminal(_)) => {}
            Ok(_) => return Err(productions.place.key().error(format!("`{name}` is a terminal"))),
            Err(_) => language.nonterminals.push(Nonterminal::new(Symbol::new(name))),
        }
    }
    resolve_inherited(&mut language)?;
    for (name, productions) in &added {
        for (production_name, declaration) in productions.entries()? {
            let production = production(&language, &production_name, &declaration)?;
            let nonterminal = language.nonterminals.iter_mut().find(|n| n.name.as_str() == name);
            nonterminal.into_iter().for_each(|n| n.declared.push(production.clone()));
        }
    }
    language.start = start(&language, yaml, parent.map(|it| &**it))?;
    language.index();
    ambiguity::check(&language)?;
    patterns::check(&language)?;
    Ok(language)
}

fn start(language: &Language, yaml: &Yaml, parent: Option<&Language>) -> Result<usize, Diagnostic> {
    let names = || language.nonterminals.iter().map(|nonterminal| nonterminal.name);
    let position = |name: &str| names().position(|known| known.as_str() == name);
    if let Some(start) = yaml.get("start") {
        let name = start.text()?;
        let unknown = || start.place.mark(Diagnostic::unknown("nonterminal", &name, names()));
        return position(&name).ok_or_else(unknown);
    }
    if language.nonterminals.is_empty() {
        let keys = yaml.entries()?.into_iter();
        let mut empty = keys.filter(|(key, _)| ["nonterminals", "add", "remove"].contains(&&**key));
        return Err(match empty.next_back() {
            Some((_, value)) => {
                value.place.key().error("this leaves the language with no nonterminal")
            }
            None => yaml.place.error("missing key `nonterminals`"),
        });
    }
    let inherited = parent.and_then(|parent| parent.nonterminals.get(parent.start));
    Ok(inherited.and_then(|start| position(start.name.as_str())).unwrap_or(0))
}

/// Removes a production, a whole nonterminal, or a fact.
fn remove(language: &mut Language, removed: &Named) -> Result<(), Diagnostic> {
    let productions = language.productions().map(|production| production.name);
    let nonterminals = language.nonterminals.iter().map(|nonterminal| nonterminal.name);
    let facts = language.facts.iter().map(|fact| Symbol::new(&fact.name));
    let known: Vec<_> = productions.chain(nonterminals).chain(facts).collect();
    let name = Symbol::new(&removed.name);
    if !known.contains(&name) {
        return Err(removed.place.mark(Diagnostic::unknown("production", &removed.name, known)));
    }
    language.facts.retain(|fact| fact.name != removed.name);
    language.nonterminals.retain(|nonterminal| nonterminal.name != name);
    for nonterminal in &mut language.nonterminals {
        nonterminal.declared.retain(|production| production.name != name);
    }
    Ok(())
}

fn add_terminal(language: &mut Language, name: String, yaml: &Yaml) -> Result<(), Diagnostic> {
    if sort(language, &name).is_ok() {
        return Err(yaml.place.key().error(format!("`{name}` is already declared")));
    }
    if yaml.is_mapping() && yaml.get("words").is_none() {
        yaml.require("of")?;
    }
    let test = yaml.get("when").map(|it| it.source()).transpose()?;
    let mut members = Vec::new();
    if let Some(listed) = yaml.get("words") {
        members.push((String::new(), words(&listed)?));
    }
    for member in if yaml.is_mapping() { yaml.items_of("of") } else { yaml.items() } {
        let name = member.text()?;
        match sort(language, &name).map_err(|error| member.place.mark(error))? {
            Sort::Terminal(kinds) => members.push((name, kinds)),
            Sort::Nonterminal(_) => return Err(member.place.error("expected a terminal")),
        }
    }
    let union = members.iter().fold(Kinds::NONE, |union, (_, kinds)| union | *kinds);
    language.terminals.push((name.clone(), union));
    if test.is_some() || members.iter().any(|(name, _)| language.narrowing(name).is_some()) {
        language.narrowings.push(Narrowing { name, members, test });
    }
    Ok(())
}

fn words(listed: &Yaml) -> Result<Kinds, Diagnostic> {
    let mut words = Vec::new();
    for item in listed.items() {
        let word = Symbol::new(&item.text()?);
        if words.contains(&word) {
            return Err(item.place.error(format!("`{word}` is listed twice")));
        }
        words.push(word);
    }
    match words.is_empty() {
        true => Err(listed.place.error("expected at least one word")),
        false => Ok(Kinds::of_words(words)),
    }
}

fn sort(language: &Language, name: &str) -> Result<Sort, Diagnostic> {
    let predeclared = Kinds::TERMINALS.iter().map(|&(name, kinds, _)| (name, kinds));
    let declared = language.terminals.iter().map(|(name, kinds)| (name.as_str(), *kinds));
    let terminals = predeclared.chain(declared).map(|(name, kinds)| (name, Sort::Terminal(kinds)));
    let nonterminals = language.nonterminals.iter().enumerate();
    let sorts = nonterminals.map(|(i, n)| (n.name.as_str(), Sort::Nonterminal(i))).chain(terminals);
    let found = sorts.clone().find(|(known, _)| *known == name).map(|(_, sort)| sort);
    found.ok_or_else(|| Diagnostic::unknown("sort", name, sorts.map(|(known, _)| known)))
}

/// Removing a nonterminal renumbers the others, and may leave a field with no sort.
fn resolve_inherited(language: &mut Language) -> Result<(), Diagnostic> {
    let mut nonterminals = language.nonterminals.clone();
    for production in nonterminals.iter_mut().flat_map(|nonterminal| &mut nonterminal.declared) {
        let mut sorts = Vec::new();
        for field in production.form.fields() {
            sorts.push(sort(language, field.sort_name.as_str()).map_err(|_| {
                let (user, name) = (production.name, &language.name);
                let message =
                    format!("`{name}` removes `{}`, which `{user}` uses", field.sort_name);
                production.place.key().error(message)
            })?);
        }
        if production.form.fields().iter().any(|field| field.sort != sorts[field.index]) {
            let production = Arc::make_mut(production);
            production.form.edit_fields(&mut |field| field.sort = sorts[field.index]);
            (production.head, production.body) = split_head(&production.form);
        }
    }
    language.nonterminals = nonterminals;
    Ok(())
}

fn production(language: &Language, name: &str, yaml: &Yaml) -> Result<Arc<Production>, Diagnostic> {
    if let Some(earlier) = language.production(name) {
        return Err(Diagnostic::error(format!("`{}` has two productions `{name}`", language.name))
            .at(yaml.place.key().locate(), "declared again here")
            .at(earlier.place.key().locate(), "first declared here")
            .help("rename one; to replace an inherited production, list it under `remove`"));
    }
    if yaml.is_mapping() {
        yaml.allow_keys(&["form", "binds", "suffix", "about"])?;
    }
    let written = if yaml.is_mapping() { yaml.require("form")? } else { yaml.clone() };
    let mut form = form(language, name, &written)?;
    let bindings = bindings(&mut form, yaml)?;
    let (head, body) = split_head(&form);
    let about = yaml.text_of("about")?.unwrap_or_default();
    let (name, place) = (Symbol::new(name), yaml.place.clone());
    let suffix = yaml.get("suffix").map(|it| suffix(&it, &body)).transpose()?;
    let mut production =
        Production { name, about, form, head, body, bindings, suffix, tag: None, place };
    if production.bare().is_none() {
        let tag = Layout::register(&production);
        production.tag = Some(tag.ok_or_else(|| yaml.place.error("too many productions"))?);
    }
    Ok(Arc::new(production))
}

fn suffix(yaml: &Yaml, body: &Group) -> Result<String, Diagnostic> {
    let suffix = yaml.text()?;
    match (&body.items[..], body.repeated) {
        ([Shape::Field(field)], None)
            if field.sort_name.as_str() == "Index"
                && suffix.chars().all(|c| c.is_ascii_lowercase()) =>
        {
            Ok(suffix)
        }
        _ => {
            Err(yaml.place.error("a suffix is some small letters, for a form with just one Index"))
        }
    }
}

fn form(language: &Language, name: &str, yaml: &Yaml) -> Result<Shape, Diagnostic> {
    let mut tree = Tree::default();
    let read = reader::read_source(&mut tree, yaml.source()?);
    let [node] = read.map_err(|error| yaml.place.explain_cut(error))?[..] else {
        return Err(yaml.place.error("expected one form, such as `(not operand:Expr)`"));
    };
    let mut form = match Shape::read(&tree, node, &|name| sort(language, name))? {
        Shape::Keyword(word) => {
            let explain = |error: Diagnostic| {
                match word.as_str().starts_with(char::is_uppercase) {
                false => error.help(format!(
                    "write the form as `({word})`; where no variable can stand, bare words may go under `terminals`, as `Name: {{ words: [{word}] }}`"
                )),
                true => error,
            }
            };
            let sort = sort(language, word.as_str()).map_err(|it| explain(yaml.place.mark(it)))?;
            Shape::Field(Field::new(name, word.as_str(), sort))
        }
        Shape::Group(Group { tail: Some(_), .. }) => {
            return Err(yaml.place.error("a dot can stand only in an inner list of a form"));
        }
        form => form,
    };
    let mut names = Vec::new();
    form.edit_fields(&mut |field| {
        field.index = names.len();
        names.push(field.name);
    });
    match (1..names.len()).find(|&index| names[..index].contains(&names[index])) {
        Some(index) => Err(yaml.place.error(format!("two fields are called `{}`", names[index]))),
        None => Ok(form),
    }
}

fn split_head(form: &Shape) -> (Vec<Symbol>, Group) {
    let Shape::Group(group) = form else { return Default::default() };
    let keyword = |item: &Shape| if let Shape::Keyword(word) = item { Some(*word) } else { None };
    let head: Vec<_> = group.items.iter().map_while(keyword).collect();
    let items = group.items[head.len()..].to_vec();
    let repeated = group.repeated.map(|index| index - head.len());
    (head, Group { items, repeated, tail: None })
}

/// Reads `binds`, and marks the fields that it makes binders.
fn bindings(form: &mut Shape, yaml: &Yaml) -> Result<Vec<Binding>, Diagnostic> {
    let fields: Vec<Field> = form.fields().into_iter().cloned().collect();
    let field = |name: &str| {
        let unknown = || Diagnostic::unknown("field", name, fields.iter().map(|field| field.name));
        fields.iter().find(|field| field.name.as_str() == name).ok_or_else(unknown)
    };
    let (mut bindings, mut binders) = (Vec::new(), Vec::new());
    for (name, scopes) in yaml.entries_of("binds")? {
        let binder = field(&name).map_err(|error| scopes.place.key().mark(error))?;
        if binder.role == Role::Data || matches!(form, Shape::Field(_)) {
            let message =
                format!("`{name}` cannot bind: it has to be a Var, a Local or a pattern in a list");
            return Err(scopes.place.key().error(message));
        }
        let is_pattern = binder.role == Role::Subtree;
        if is_pattern {
            if scopes.items().is_empty() {
                return Err(scopes.place.error("expected a field that sees its variables"));
            }
        } else {
            binders.push(binder.index);
        }
        for scope in scopes.items() {
            let text = scope.text()?;
            let (word, target) = match text.split_once(' ') {
                Some((word @ ("later" | "same"), target)) if field(&text).is_err() => {
                    (word, target)
                }
                _ => ("", text.as_str()),
            };
            let target = field(target).map_err(|error| scope.place.mark(error))?;
            let reach = match (word, form.shared_depth(binder.index, target.index)) {
                ("", _) => Reach::All,
                ("later", _) if repeat_together(form, binder.index, target.index) => Reach::Later,
                ("same", depth @ 1..) => Reach::Same { depth },
                _ => {
                    let message = format!("`{name}` and `{}` do not repeat together", target.name);
                    return Err(scope.place.error(message));
                }
            };
            bindings.push(Binding { binder: binder.index, scope: target.index, reach, is_pattern });
        }
    }
    form.edit_fields(&mut |field| {
        if binders.contains(&field.index) {
            field.role = Role::Binder;
        }
    });
    Ok(bindings)
}

/// Whether two fields stand side by side in a repeated list that is not itself inside one.
fn repeat_together(shape: &Shape, first: usize, second: usize) -> bool {
    let Shape::Group(group) = shape else { return false };
    group.items.iter().enumerate().any(|(position, item)| match item {
        Shape::Group(inner) if group.repeated == Some(position) => {
            let is = |item: &Shape, index| matches!(item, Shape::Field(f) if f.index == index);
            let has = |index| inner.items.iter().any(|item| is(item, index));
            inner.repeated.is_none() && has(first) && has(second)
        }
        _ => repeat_together(item, first, second),
    })
}
