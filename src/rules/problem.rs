//! Something wrong with rules. Its places stay spans until it is shown, since locating a span
//! reads the YAML file again.

use crate::syntax::{Diagnostic, Sources, Span};

pub(super) struct Problem {
    diagnostic: Diagnostic,
    /// The first is the main place.
    places: Vec<(Span, String)>,
}

impl Problem {
    pub fn new(span: Span, message: impl Into<String>) -> Problem {
        Problem::at(span, Diagnostic::error(message))
    }

    pub fn at(span: Span, diagnostic: Diagnostic) -> Problem {
        Problem { diagnostic, places: vec![(span, String::new())] }
    }

    pub fn also(mut self, span: Span, label: impl Into<String>) -> Problem {
        self.places.push((span, label.into()));
        self
    }

    pub fn help(self, text: impl Into<String>) -> Problem {
        Problem { diagnostic: self.diagnostic.help(text), ..self }
    }

    pub fn suggest<S: AsRef<str>>(
        self,
        written: &str,
        known: impl IntoIterator<Item = S>,
    ) -> Problem {
        Problem { diagnostic: self.diagnostic.suggest(written, known), ..self }
    }

    pub fn span(&self) -> Span {
        self.places[0].0
    }

    fn position(&self) -> u32 {
        self.span().start
    }

    pub fn locate(self, sources: &Sources) -> Diagnostic {
        let mark =
            |diagnostic: Diagnostic, (span, label)| diagnostic.at(sources.locate(span), label);
        self.places.into_iter().fold(self.diagnostic, mark)
    }
}

/// The text at a span, on one line and cut short, for a message.
pub(super) fn excerpt(sources: &Sources, span: Span) -> String {
    const SHOWN: usize = 70;
    let Some((source, range)) = sources.find(span) else { return String::new() };
    let lines = source.text().get(range).unwrap_or_default().lines().take(SHOWN);
    let line = lines.map(str::trim).collect::<Vec<_>>().join(" ");
    match line.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("{} ...", &line[..end]),
        None => line,
    }
}

/// The problems as one error, in the order of the text.
pub(super) fn combine(mut problems: Vec<Problem>, sources: &Sources) -> Diagnostic {
    const SHOWN: usize = 20;
    problems.sort_by_key(Problem::position);
    let located = problems.into_iter().take(SHOWN).map(|problem| problem.locate(sources));
    located.reduce(Diagnostic::and).unwrap_or_else(|| Diagnostic::error("the rules are wrong"))
}
