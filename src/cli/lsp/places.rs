//! Between our places and the protocol's, which are URIs, lines, and columns in units of UTF-16.

use std::path::{Path, PathBuf};

use lsp_types::{self as lsp, Position, Range, Uri};
use url::Url;

use crate::syntax::{Diagnostic, Location, canonical};

#[derive(Default)]
pub(super) struct Places {
    /// It has a copy of each bundled file that the editor has been sent to.
    bundled: Option<tempfile::TempDir>,
}

/// The name that a position is in, or at the end of.
pub(super) struct Word {
    pub text: String,
    pub range: Range,
    /// The character before it.
    pub opening: Option<char>,
}

pub(super) fn path(uri: &Uri) -> Option<PathBuf> {
    // Another scheme, such as `git:`, has another text under the same path.
    let url = Url::parse(uri.as_str()).ok().filter(|it| it.scheme() == "file")?;
    Some(canonical(&url.to_file_path().ok()?))
}

impl Places {
    pub fn location(&mut self, place: &Location) -> Option<lsp::Location> {
        // The editor names its files in full, and so does all that is found from them.
        let mut path = PathBuf::from(place.source.name());
        if path.is_relative() {
            self.bundled = self.bundled.take().or_else(|| tempfile::tempdir().ok());
            path = self.bundled.as_ref()?.path().join(path.to_string_lossy().replace("..", "_"));
            std::fs::create_dir_all(path.parent()?)
                .and_then(|()| std::fs::write(&path, place.source.text()))
                .ok()?;
        }
        Some(lsp::Location { uri: uri(&path)?, range: range(place) })
    }

    /// One that is not `is_here` goes at the start of the file.
    pub fn diagnostic(&mut self, diagnostic: &Diagnostic, is_here: bool) -> lsp::Diagnostic {
        let mut related = Vec::new();
        for (place, label) in diagnostic.labels().iter().skip(usize::from(is_here)) {
            let message = if label.is_empty() { "here".into() } else { label.clone() };
            related.extend(
                self.location(place)
                    .map(|location| lsp::DiagnosticRelatedInformation { location, message }),
            );
        }
        let elsewhere =
            diagnostic.place().filter(|_| !is_here).map_or(String::new(), |it| format!("{it}: "));
        let label =
            diagnostic.labels().first().map(|(_, label)| label.clone()).filter(|it| !it.is_empty());
        let lines = [format!("{elsewhere}{}", diagnostic.message())]
            .into_iter()
            .chain(label)
            .chain(diagnostic.notes().map(String::from));
        lsp::Diagnostic {
            range: diagnostic.place().filter(|_| is_here).map(range).unwrap_or_default(),
            severity: Some(if diagnostic.is_warning() {
                lsp::DiagnosticSeverity::WARNING
            } else {
                lsp::DiagnosticSeverity::ERROR
            }),
            source: Some("nanodrive".into()),
            message: lines.collect::<Vec<_>>().join("\n"),
            related_information: Some(related).filter(|it| !it.is_empty()),
            ..Default::default()
        }
    }
}

impl Word {
    pub fn at(text: &str, position: Position) -> Option<Word> {
        let text = text.replace("\r\n", "\n");
        let line = text.split(['\n', '\r']).nth(position.line as usize)?;
        let is_before = |(offset, _): &(usize, char)| units(&line[..*offset]) < position.character;
        let cursor =
            line.char_indices().find(|it| !is_before(it)).map_or(line.len(), |(offset, _)| offset);
        let is_in_name = |it: char| !it.is_whitespace() && !"(){}[]'\",;:@".contains(it);
        let (start, end) = (
            line[..cursor].trim_end_matches(is_in_name).len(),
            line.len() - line[cursor..].trim_start_matches(is_in_name).len(),
        );
        let [first, last] =
            [start, end].map(|it| Position { character: units(&line[..it]), ..position });
        Some(Word {
            text: line[start..end].into(),
            range: Range::new(first, last),
            opening: line[..start].chars().next_back(),
        })
    }
}

fn uri(path: &Path) -> Option<Uri> {
    // Brackets and the like may stand in a URL, and not in a URI.
    let url = Url::from_file_path(canonical(path)).ok()?;
    let escaped =
        |it: char| if "[]|^".contains(it) { format!("%{:02X}", it as u8) } else { it.into() };
    url.as_str().chars().map(escaped).collect::<String>().parse().ok()
}

fn range(place: &Location) -> Range {
    let position = |offset: usize| {
        let before = &place.source.text()[..offset];
        Position {
            line: before.matches('\n').count() as u32,
            character: units(before.rsplit('\n').next().unwrap_or_default()),
        }
    };
    Range::new(position(place.range.start), position(place.range.end))
}

fn units(text: &str) -> u32 {
    text.encode_utf16().count() as u32
}
