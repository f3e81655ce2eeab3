//! Where a key or a value stands in a YAML file.
//!
//! serde_yaml gives positions only for its own errors, so a [`Place`] is a path of keys, and is
//! turned into a position when a diagnostic needs one, by reading again and failing there.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};

use crate::syntax::{Diagnostic, Location, Source};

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
    pub(super) fn root(source: Arc<Source>) -> Place {
        Place { source, path: vec![], is_key: false }
    }

    /// The key that leads to this value.
    pub fn key(&self) -> Place {
        Place { is_key: true, ..self.clone() }
    }

    /// The value under a key of this mapping.
    pub fn of_key(&self, key: &str) -> Place {
        self.then(Step::Key(key.into()))
    }

    pub(super) fn of_index(&self, index: usize) -> Place {
        self.then(Step::Index(index))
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

    /// Whether the scalar here, which reads as `text`, has had its lines joined.
    pub(super) fn folds(&self, text: &str) -> bool {
        let file = self.source.text();
        let lines = |text: &str| text.lines().filter(|line| !line.trim().is_empty()).count();
        match file[self.content_start()..].chars().next() {
            Some('|') => false,
            Some('>') => true,
            _ => lines(&file[self.within(text, 0..text.len()).range]) > lines(text),
        }
    }

    /// Of the scalar here, which reads as `text`.
    pub(super) fn end(&self, text: Option<&str>) -> usize {
        let file = self.source.text();
        let Some(text) = text else {
            let key = self.key().start();
            return key + file[key..].find(':').map_or(0, |colon| colon + 1);
        };
        let start = self.content_start();
        let mut rest = file[start..].char_indices().peekable();
        let Some((_, quote @ ('"' | '\''))) = rest.next() else {
            return self.within(text, 0..text.len()).range.end;
        };
        while let Some((at, character)) = rest.next() {
            let is_doubled =
                character == quote && rest.peek().is_some_and(|&(_, next)| next == quote);
            match quote {
                '"' if character == '\\' => _ = rest.next(),
                '\'' if is_doubled => _ = rest.next(),
                _ if character == quote => return start + at + 1,
                _ => {}
            }
        }
        file.len()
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
        // Its lines and columns are not ours: it takes U+2028 and the like for line ends.
        found.map_or(0, |at| self.source.text().floor_char_boundary(at.index()))
    }

    /// The start of the value itself, after any anchor and tag.
    fn content_start(&self) -> usize {
        let mut rest = &self.source.text()[self.start()..];
        while rest.starts_with(['&', '!']) {
            rest = rest.trim_start_matches(|c: char| !c.is_whitespace()).trim_start();
        }
        self.source.text().len() - rest.len()
    }

    /// Finds a range of a scalar's text in the file. Only spacing and escapes differ between them.
    pub(super) fn within(&self, text: &str, range: Range<usize>) -> Location {
        let file = self.source.text();
        let mut position = self.content_start();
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
