//! Reads declarations. This is the only module that knows serde_yaml.

mod malformed;
mod place;
mod prebuilt;
mod quote;
mod value;

use std::sync::Arc;

pub(crate) use place::Place;
pub(crate) use prebuilt::Prebuilt;
pub(crate) use quote::{quoted, scalar, scalar_in_block};
pub(crate) use value::Meaning;
use value::{Mapping, Value};

use super::{Diagnostic, Source, closest};

/// The newest version of the declaration and dump formats.
pub(crate) const FORMAT_VERSION: i64 = 2;

/// Of the S-expressions in a declaration.
const MAX_NESTING: usize = 100;

/// A parsed file.
pub(crate) struct Document {
    root: Value,
    source: Arc<Source>,
}

impl Document {
    pub fn parse(source: Arc<Source>) -> Result<Self, Diagnostic> {
        let root = Value::parse(source.text()).map_err(|it| malformed::explain(&source, &it))?;
        let document = Self { root, source };
        if let Some(format) = document.root().get("format") {
            check_format(format.integer()?).map_err(|error| format.place.mark(error))?;
        }
        Ok(document)
    }

    /// With only the keys that are wanted.
    pub fn prebuilt(
        source: Arc<Source>,
        root: &Prebuilt,
        is_wanted: &dyn Fn(&str) -> bool,
    ) -> Self {
        Self { root: root.value(is_wanted), source }
    }

    pub fn root(&self) -> Yaml<'_> {
        Yaml { value: &self.root, place: Place::root(self.source.clone()) }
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

/// A value, and where it stands.
#[derive(Clone)]
pub(crate) struct Yaml<'a> {
    value: &'a Value,
    pub place: Place,
}

impl<'a> Yaml<'a> {
    pub fn is_mapping(&self) -> bool {
        matches!(self.value, Value::Mapping(_))
    }

    /// The value under a key. One that is empty, `~` or `null` counts as absent.
    pub fn get(&self, key: &str) -> Option<Yaml<'a>> {
        self.written(key).filter(|it| it.value.meaning() != Some(Meaning::Null))
    }

    /// What has to be there cannot be meant as absent, so `null` is a word here.
    pub fn require(&self, key: &str) -> Result<Yaml<'a>, Diagnostic> {
        match self.written(key) {
            Some(Yaml { value: value @ Value::Scalar { .. }, place }) if value.text().is_none() => {
                Err(place.key().error(format!("the key `{key}` has no value")))
            }
            Some(value) => Ok(value),
            None => Err(match closest(key, self.mapping().into_iter().flat_map(Mapping::keys)) {
                Some(slip) => {
                    self.place.of_key(slip).key().mark(Diagnostic::unknown("key", slip, [key]))
                }
                None => self.place.error(format!("missing key `{key}`")),
            }),
        }
    }

    /// Refuses anything but a mapping with these keys.
    pub fn allow_keys(&self, known: &[&str]) -> Result<(), Diagnostic> {
        let mapping = self.mapping().ok_or_else(|| self.expected("a mapping"))?;
        match mapping.keys().find(|key| !known.contains(&key.as_str())) {
            None => Ok(()),
            Some(key) => {
                Err(self.place.of_key(key).key().mark(Diagnostic::unknown("key", key, known)))
            }
        }
    }

    pub fn entries(&self) -> Result<Vec<(String, Yaml<'a>)>, Diagnostic> {
        let mapping = self.mapping().ok_or_else(|| self.expected("a mapping"))?;
        let entry = |(key, value): (&String, _)| {
            (key.clone(), Yaml { value, place: self.place.of_key(key) })
        };
        Ok(mapping.iter().map(entry).collect())
    }

    /// The entries of the mapping under `key`, if there is one.
    pub fn entries_of(&self, key: &str) -> Result<Vec<(String, Yaml<'a>)>, Diagnostic> {
        self.get(key).map_or(Ok(vec![]), |mapping| mapping.entries())
    }

    /// The items of a list. Anything else counts as a list of one.
    pub fn items(&self) -> Vec<Yaml<'a>> {
        let Value::List(items) = self.value else { return vec![self.clone()] };
        let item = |(index, value)| Yaml { value, place: self.place.of_index(index) };
        items.iter().enumerate().map(item).collect()
    }

    /// The items under `key`, if there are any.
    pub fn items_of(&self, key: &str) -> Vec<Yaml<'a>> {
        self.get(key).map_or(vec![], |list| list.items())
    }

    /// A scalar as it was written: `3.10` is not `3.1`, and `null` is a word.
    pub fn text(&self) -> Result<String, Diagnostic> {
        self.value.text().map(String::from).ok_or_else(|| self.expected("text"))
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
        match self.value.meaning() {
            Some(Meaning::Integer(integer)) => Ok(integer),
            _ => Err(self.expected("an integer")),
        }
    }

    pub fn flag(&self) -> Result<bool, Diagnostic> {
        match self.value.meaning() {
            Some(Meaning::Flag(flag)) => Ok(flag),
            _ => Err(self.expected("true or false")),
        }
    }

    /// Refuses a value that this file can have only in format 2.
    pub fn require_format_2(&self, value: &Yaml) -> Result<(), Diagnostic> {
        if self.get("format").map_or(Ok(1), |it| it.integer())? > 1 {
            return Ok(());
        }
        Err(value.place.key().error("this key needs format 2").help("add `format: 2` at the top"))
    }

    pub fn flag_of(&self, key: &str) -> Result<bool, Diagnostic> {
        self.get(key).map_or(Ok(false), |value| value.flag())
    }

    /// Whether this is text whose lines YAML joins, as it does under anything but `|`.
    pub fn is_folded(&self) -> bool {
        self.value.text().is_some_and(|text| self.place.folds(text))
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

    /// Where a scalar under a key ends in the file.
    pub fn end(&self) -> usize {
        self.place.end(self.value.text())
    }

    fn mapping(&self) -> Option<&'a Mapping> {
        if let Value::Mapping(mapping) = self.value { Some(mapping) } else { None }
    }

    fn written(&self, key: &str) -> Option<Yaml<'a>> {
        Some(Yaml { value: self.mapping()?.get(key)?, place: self.place.of_key(key) })
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.value {
            Value::List(_) => "a list".into(),
            Value::Mapping(_) => "a mapping".into(),
            Value::Tagged(tag) => format!("the tag `!{}`", tag.trim_start_matches('!')),
            scalar => scalar.text().map_or("nothing".into(), |it| format!("`{}`", it.trim_end())),
        };
        self.place.error(format!("expected {what}, found {found}"))
    }
}

/// A name as a declaration wrote it.
#[derive(Clone)]
pub(crate) struct Named {
    pub name: String,
    pub place: Place,
}

/// Whether a list of names has this one.
pub(crate) fn lists(names: &[Named], name: &str) -> bool {
    names.iter().any(|named| named.name == name)
}
