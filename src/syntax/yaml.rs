//! Reads declarations. This is the only module that knows serde_yaml.
//!
//! serde_yaml gives positions only for its own errors, so a [`Place`] is a path of keys, and is
//! turned into a position when a diagnostic needs one, by reading again and failing there.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_yaml::Value;

use super::{Diagnostic, Location, Source, closest};

/// The newest version of the declaration and dump formats.
pub(crate) const FORMAT_VERSION: i64 = 1;

/// Of the S-expressions in a declaration.
const MAX_NESTING: usize = 100;

/// A parsed file.
pub(crate) struct Document {
    root: Value,
    source: Arc<Source>,
}

impl Document {
    pub fn parse(source: Arc<Source>) -> Result<Self, Diagnostic> {
        let parsed = serde_yaml::from_str(source.text()).and_then(|mut root: Value| {
            root.apply_merge()?;
            Ok(root)
        });
        let document = match parsed {
            Ok(root) => Self { root, source },
            Err(error) => return Err(syntax_error(&source, &error)),
        };
        if let Some(format) = document.root().get("format") {
            check_format(format.integer()?).map_err(|error| format.place.mark(error))?;
        }
        Ok(document)
    }

    pub fn root(&self) -> Yaml<'_> {
        let place = Place { source: self.source.clone(), path: vec![], is_key: false };
        Yaml { value: &self.root, place }
    }
}

/// Refuses a format that this version of nanodrive does not know.
pub(crate) fn check_format(version: i64) -> Result<(), Diagnostic> {
    match version {
        1..=FORMAT_VERSION => Ok(()),
        ..1 => Err(Diagnostic::error(format!("there is no format {version}"))),
        _ => Err(Diagnostic::error(format!(
            "this file has format {version}, and this nanodrive reads up to {FORMAT_VERSION}"
        ))
        .help("install a newer nanodrive")),
    }
}

fn syntax_error(source: &Arc<Source>, error: &serde_yaml::Error) -> Diagnostic {
    let text = error.to_string();
    let message = text.split(" at line ").next().unwrap_or_default();
    let start = error.location().map_or(0, |at| offset(source.text(), &at));
    let place = source.locate(start..start + 1);
    let error = Diagnostic::error(format!("invalid YAML: {message}")).at(place, "");
    if source.text()[start..].starts_with('\t') {
        return error.help("YAML is indented with spaces, not tabs");
    }
    if text.contains("quoted scalar") {
        return error.help(
            "YAML takes a `'` at the start for a quote of its own; put the text under a `|`",
        );
    }
    // YAML notices a line that it cannot split only on the next one.
    let (before, after) = source.text().split_at(start);
    let from = before.rmatch_indices('\n').nth(1).map_or(0, |it| it.0);
    let near = source.text()[from..start + after.find('\n').unwrap_or(after.len())].char_indices();
    match near
        .filter_map(|(at, character)| Some((from + at, super::impostor(character)?)))
        .next_back()
    {
        Some((at, complaint)) => {
            error.at(source.locate(at..source.text().ceil_char_boundary(at + 1)), complaint)
        }
        None => error,
    }
}

fn offset(text: &str, at: &serde_yaml::Location) -> usize {
    let line: usize = text.split_inclusive('\n').take(at.line() - 1).map(str::len).sum();
    line + text[line..].chars().take(at.column() - 1).map(char::len_utf8).sum::<usize>()
}

/// A value, and where it stands.
#[derive(Clone)]
pub(crate) struct Yaml<'a> {
    value: &'a Value,
    pub place: Place,
}

impl<'a> Yaml<'a> {
    pub fn is_mapping(&self) -> bool {
        self.value.is_mapping()
    }

    pub fn get(&self, key: &str) -> Option<Yaml<'a>> {
        let value = self.value.as_mapping()?.get(key).filter(|value| !value.is_null())?;
        Some(Yaml { value, place: self.place.then(Step::Key(key.into())) })
    }

    pub fn require(&self, key: &str) -> Result<Yaml<'a>, Diagnostic> {
        self.get(key).ok_or_else(|| {
            let written = self.entries().unwrap_or_default().into_iter().map(|(key, _)| key);
            match closest(key, written) {
                Some(slip) => {
                    self.place.of_key(&slip).key().mark(Diagnostic::unknown("key", &slip, [key]))
                }
                None => self.place.error(format!("missing key `{key}`")),
            }
        })
    }

    /// Refuses anything but a mapping with these keys.
    pub fn allow_keys(&self, known: &[&str]) -> Result<(), Diagnostic> {
        let Value::Mapping(mapping) = self.value else { return Err(self.expected("a mapping")) };
        match mapping.keys().find(|key| !key.as_str().is_some_and(|key| known.contains(&key))) {
            None => Ok(()),
            Some(key) => {
                let key = scalar_text(key).unwrap_or_default();
                let error = Diagnostic::unknown("key", &key, known);
                Err(self.place.then(Step::Key(key)).key().mark(error))
            }
        }
    }

    pub fn entries(&self) -> Result<Vec<(String, Yaml<'a>)>, Diagnostic> {
        let Value::Mapping(mapping) = self.value else { return Err(self.expected("a mapping")) };
        let entry = |(key, value)| {
            let key = scalar_text(key).ok_or_else(|| self.expected("a name for each key"))?;
            Ok((key.clone(), Yaml { value, place: self.place.then(Step::Key(key)) }))
        };
        mapping.iter().map(entry).collect()
    }

    /// The entries of the mapping under `key`, if there is one.
    pub fn entries_of(&self, key: &str) -> Result<Vec<(String, Yaml<'a>)>, Diagnostic> {
        self.get(key).map_or(Ok(vec![]), |mapping| mapping.entries())
    }

    /// The items of a list. Anything else counts as a list of one.
    pub fn items(&self) -> Vec<Yaml<'a>> {
        let Value::Sequence(items) = self.value else { return vec![self.clone()] };
        let item = |(index, value)| Yaml { value, place: self.place.then(Step::Index(index)) };
        items.iter().enumerate().map(item).collect()
    }

    /// The items under `key`, if there are any.
    pub fn items_of(&self, key: &str) -> Vec<Yaml<'a>> {
        self.get(key).map_or(vec![], |list| list.items())
    }

    pub fn text(&self) -> Result<String, Diagnostic> {
        scalar_text(self.value).ok_or_else(|| self.expected("text"))
    }

    pub fn text_of(&self, key: &str) -> Result<Option<String>, Diagnostic> {
        self.get(key).map(|value| value.text()).transpose()
    }

    pub fn name(&self) -> Result<Named, Diagnostic> {
        let name = self.text()?;
        if name.is_empty() || name.contains(|c: char| c.is_whitespace() || c == ',') {
            let error = self.place.error(format!("`{name}` is not a name"));
            return Err(error.help("a name has no spaces or commas; write a list as [a, b]"));
        }
        Ok(Named { name, place: self.place.clone() })
    }

    /// A name, or the path of a file.
    pub fn reference(&self) -> Result<Named, Diagnostic> {
        Ok(Named { name: self.text()?, place: self.place.clone() })
    }

    /// A mapping from names to scalars. Each name has the place of its value.
    pub fn settings(&self) -> Result<Vec<(Named, String)>, Diagnostic> {
        let setting = |(name, value): (String, Yaml)| {
            Ok((Named { name, place: value.place.clone() }, value.text()?))
        };
        self.entries()?.into_iter().map(setting).collect()
    }

    pub fn settings_of(&self, key: &str) -> Result<Vec<(Named, String)>, Diagnostic> {
        self.get(key).map_or(Ok(vec![]), |mapping| mapping.settings())
    }

    pub fn names_of(&self, key: &str) -> Result<Vec<Named>, Diagnostic> {
        self.items_of(key).iter().map(Yaml::name).collect()
    }

    pub fn integer(&self) -> Result<i64, Diagnostic> {
        self.value.as_i64().ok_or_else(|| self.expected("an integer"))
    }

    pub fn flag_of(&self, key: &str) -> Result<bool, Diagnostic> {
        let flag = |yaml: Yaml| yaml.value.as_bool().ok_or_else(|| yaml.expected("true or false"));
        self.get(key).map_or(Ok(false), flag)
    }

    /// The text of a scalar as a source of its own, whose places are in the YAML file.
    pub fn source(&self) -> Result<Arc<Source>, Diagnostic> {
        let text = self.text()?;
        let mut depth = 0usize;
        let deepen = |byte| {
            depth = (depth + usize::from(matches!(byte, b'(' | b'[')))
                .saturating_sub(matches!(byte, b')' | b']').into());
            depth
        };
        if text.bytes().map(deepen).any(|depth| depth > MAX_NESTING) {
            return Err(self.place.error(format!("this is nested more than {MAX_NESTING} deep")));
        }
        let (place, inner) = (self.place.clone(), text.clone());
        let origin = Box::new(move |range| place.within(&inner, range));
        Ok(Source::embedded(self.place.source.name(), &text, origin))
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.value {
            Value::Null => "nothing".into(),
            Value::Sequence(_) => "a list".into(),
            Value::Mapping(_) => "a mapping".into(),
            Value::Tagged(tagged) => format!("the tag `{}`", tagged.tag),
            scalar => format!("`{}`", scalar_text(scalar).unwrap_or_default().trim_end()),
        };
        self.place.error(format!("expected {what}, found {found}"))
    }
}

fn scalar_text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Bool(flag) => Some(flag.to_string()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

/// A name as a declaration wrote it.
#[derive(Clone)]
pub(crate) struct Named {
    pub name: String,
    pub place: Place,
}

#[derive(Clone)]
enum Step {
    Key(String),
    Index(usize),
}

/// Where a key or value stands in a YAML file.
#[derive(Clone)]
pub(crate) struct Place {
    pub source: Arc<Source>,
    path: Vec<Step>,
    is_key: bool,
}

impl Place {
    /// The key that leads to this value.
    pub fn key(&self) -> Place {
        Place { is_key: true, ..self.clone() }
    }

    /// The value under a key of this mapping.
    pub fn of_key(&self, key: &str) -> Place {
        self.then(Step::Key(key.into()))
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.mark(Diagnostic::error(message))
    }

    pub fn mark(&self, diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.at(self.locate(), "")
    }

    pub fn locate(&self) -> Location {
        let start = self.start();
        let rest = &self.source.text()[start..];
        let ends = |c: char| c.is_whitespace() || ",:]}".contains(c);
        self.source.locate(start..start + rest.find(ends).unwrap_or(rest.len()).max(1))
    }

    /// Explains an S-expression that ends early because YAML took ` #` for a comment.
    pub fn explain_cut(&self, error: Diagnostic) -> Diagnostic {
        let line = self.source.text()[self.start()..].lines().next().unwrap_or_default();
        if line.starts_with(['|', '>', '"', '\'']) || !line.contains(" #") {
            return error;
        }
        error.help("YAML takes ` #` for the start of a comment here; put the text under a `|`")
    }

    fn then(&self, step: Step) -> Place {
        let path = self.path.iter().cloned().chain([step]).collect();
        Place { source: self.source.clone(), path, is_key: false }
    }

    fn start(&self) -> usize {
        // A key that a merge brought in has no place of its own, so its parent stands in.
        let attempt = |length| {
            let is_key = self.is_key && length == self.path.len();
            let input = serde_yaml::Deserializer::from_str(self.source.text());
            FailAt { path: &self.path[..length], is_key }.deserialize(input).err()?.location()
        };
        let found = (0..=self.path.len()).rev().find_map(attempt);
        found.map_or(0, |at| offset(self.source.text(), &at))
    }

    /// Finds a range of a scalar's text in the file. Only spacing and escapes differ between them.
    fn within(&self, text: &str, range: Range<usize>) -> Location {
        let file = self.source.text();
        let mut position = self.start();
        if file[position..].starts_with(['|', '>']) {
            position += file[position..].find('\n').unwrap_or(0);
        }
        let mut start = None;
        for (index, character) in text[..range.end].char_indices() {
            if !character.is_whitespace() {
                let Some(gap) = file[position..].find(character) else { break };
                start = start.or((index >= range.start).then_some(position + gap));
                position += gap + character.len_utf8();
            }
        }
        self.source.locate(start.unwrap_or(position)..position)
    }
}

/// Reads a document and fails at the end of `path`.
#[derive(Clone, Copy)]
struct FailAt<'a> {
    path: &'a [Step],
    is_key: bool,
}

impl<'de> DeserializeSeed<'de> for FailAt<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        input.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for FailAt<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a place further in")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let [Step::Index(index), path @ ..] = self.path else { return Err(found()) };
        for _ in 0..*index {
            items.next_element::<IgnoredAny>()?;
        }
        items.next_element_seed(FailAt { path, ..self }).map(drop)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let [Step::Key(wanted), path @ ..] = self.path else { return Err(found()) };
        let key = MatchKey { wanted, fail: self.is_key && path.is_empty() };
        while let Some(is_wanted) = entries.next_key_seed(key)? {
            match is_wanted {
                true => entries.next_value_seed(FailAt { path, ..self })?,
                false => drop(entries.next_value::<IgnoredAny>()?),
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct MatchKey<'a> {
    wanted: &'a str,
    fail: bool,
}

impl<'de> DeserializeSeed<'de> for MatchKey<'_> {
    type Value = bool;

    fn deserialize<D: de::Deserializer<'de>>(self, input: D) -> Result<bool, D::Error> {
        input.deserialize_str(self)
    }
}

impl Visitor<'_> for MatchKey<'_> {
    type Value = bool;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<bool, E> {
        if self.fail && key == self.wanted { Err(found()) } else { Ok(key == self.wanted) }
    }
}

fn found<E: de::Error>() -> E {
    E::custom("found")
}
