//! Errors and warnings: what is wrong, where, and what to do.

use std::fmt::{self, Display};
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::Location;

/// A message with places in source files. It displays as a compiler error does.
#[derive(Clone, Debug)]
#[must_use]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug)]
struct Parts {
    is_warning: bool,
    message: String,
    /// The first is the main place.
    labels: Vec<(Location, String)>,
    notes: Vec<(Level<'static>, String)>,
    /// Others that were found in the same run.
    followers: Vec<Diagnostic>,
}

impl Diagnostic {
    /// An error with no place yet.
    pub fn error(message: impl Into<String>) -> Self {
        let message = message.into();
        Self(Box::new(Parts {
            is_warning: false,
            message,
            labels: vec![],
            notes: vec![],
            followers: vec![],
        }))
    }

    /// A warning with no place yet.
    pub fn warning(message: impl Into<String>) -> Self {
        let mut diagnostic = Self::error(message);
        diagnostic.0.is_warning = true;
        diagnostic
    }

    /// Adds a place. The first one added is the main one.
    pub fn at(mut self, place: impl Into<Option<Location>>, label: impl Into<String>) -> Self {
        self.0.labels.extend(place.into().map(|place| (place, label.into())));
        self
    }

    /// Adds a line of background.
    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.0.notes.push((Level::NOTE, text.into()));
        self
    }

    /// Adds a line that says what to do.
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.0.notes.push((Level::HELP, text.into()));
        self
    }

    /// Adds "did you mean", if one of the known names is close to the one written.
    pub fn suggest<S: AsRef<str>>(self, written: &str, known: impl IntoIterator<Item = S>) -> Self {
        match closest(written, known) {
            Some(name) => self.help(format!("did you mean `{}`?", name.as_ref())),
            None => self,
        }
    }

    /// An error for a name that is not among the known ones, with the nearest or all of them.
    pub(crate) fn unknown<S: AsRef<str>>(
        what: &str,
        written: &str,
        known: impl IntoIterator<Item = S>,
    ) -> Self {
        let known: Vec<S> = known.into_iter().collect();
        let error = Self::error(format!("unknown {what} `{written}`"));
        match closest(written, &known) {
            None if !known.is_empty() => error.help(format!("expected {}", listing(&known, "or"))),
            _ => error.suggest(written, &known),
        }
    }

    /// The first line, without its place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Makes one of two, which are shown one after the other.
    pub(crate) fn and(mut self, next: Diagnostic) -> Self {
        self.0.followers.push(next);
        self
    }

    /// Its message, and those of the others that it is shown with.
    pub(crate) fn messages(&self) -> Vec<&str> {
        [self].into_iter().chain(&self.0.followers).map(Diagnostic::message).collect()
    }

    pub(crate) fn each(mut self) -> Vec<Diagnostic> {
        let followers = std::mem::take(&mut self.0.followers);
        [self].into_iter().chain(followers.into_iter().flat_map(Self::each)).collect()
    }

    pub(crate) fn labels(&self) -> &[(Location, String)] {
        &self.0.labels
    }

    pub(crate) fn notes(&self) -> impl Iterator<Item = &str> {
        self.0.notes.iter().map(|(_, text)| text.as_str())
    }

    pub(crate) fn is_warning(&self) -> bool {
        self.0.is_warning
    }

    pub(crate) fn reword(mut self, reword: impl FnOnce(&str) -> String) -> Self {
        self.0.message = reword(&self.0.message);
        self
    }

    pub(crate) fn place(&self) -> Option<&Location> {
        self.0.labels.first().map(|(place, _)| place)
    }

    /// The text to show, with terminal colours or without.
    pub(crate) fn render(&self, coloured: bool) -> String {
        let Parts { is_warning, message, labels, notes, followers } = &*self.0;
        let level = if *is_warning { Level::WARNING } else { Level::ERROR };
        let mut files = Vec::new();
        for (place, _) in labels {
            if !files.iter().any(|file| Arc::ptr_eq(file, &place.source)) {
                files.push(place.source.clone());
            }
        }
        let snippets = files.iter().map(|file| {
            let here = labels.iter().enumerate().filter(|(_, l)| Arc::ptr_eq(file, &l.0.source));
            let annotations = here.map(|(index, (place, label))| {
                let kind =
                    if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                kind.span(first_line(place)).label((!label.is_empty()).then_some(label.as_str()))
            });
            Snippet::source(file.text()).path(file.name()).annotations(annotations)
        });
        let notes = notes.iter().map(|(level, text)| level.clone().message(text.as_str()));
        let title = level.primary_title(message.as_str());
        let report = [Group::with_title(title).elements(snippets).elements(notes)];
        let own = if coloured { Renderer::styled() } else { Renderer::plain() }.render(&report);
        followers.iter().fold(own, |text, next| text + "\n" + &next.render(coloured))
    }
}

/// A form may run for pages; its first line is enough to find it.
fn first_line(place: &Location) -> std::ops::Range<usize> {
    let text = &place.source.text()[place.range.clone()];
    place.range.start..place.range.start + text.find('\n').unwrap_or(text.len())
}

impl Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.render(false))
    }
}

impl std::error::Error for Diagnostic {}

/// The known name that `written` is most likely a slip for.
pub(crate) fn closest<S: AsRef<str>>(
    written: &str,
    known: impl IntoIterator<Item = S>,
) -> Option<S> {
    let folded = written.to_lowercase();
    let length = written.chars().count();
    let tolerance = ((length + 1) / 3).min(3);
    known
        .into_iter()
        .filter(|name| name.as_ref() != written)
        .filter(|name| name.as_ref().chars().count().abs_diff(length) <= tolerance)
        .map(|name| (strsim::osa_distance(&folded, &name.as_ref().to_lowercase()), name))
        .filter(|(distance, _)| *distance <= tolerance)
        .min_by(|a, b| (a.0, a.1.as_ref()).cmp(&(b.0, b.1.as_ref())))
        .map(|(_, name)| name)
}

/// "`a`, `b` and `c`", with the given last word.
pub(crate) fn listing<S: AsRef<str>>(names: impl IntoIterator<Item = S>, last: &str) -> String {
    let quoted: Vec<_> = names.into_iter().map(|name| format!("`{}`", name.as_ref())).collect();
    match quoted.split_last() {
        Some((end, rest)) if !rest.is_empty() => format!("{} {last} {end}", rest.join(", ")),
        _ => quoted.concat(),
    }
}

/// "1 rule", "2 rules", "3 passes".
pub(crate) fn count(number: usize, noun: &str) -> String {
    let plural = if noun.ends_with('s') { "es" } else { "s" };
    format!("{number} {noun}{}", if number == 1 { "" } else { plural })
}
