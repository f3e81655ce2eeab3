//! Source texts, and places in them.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, PoisonError, RwLock};

use super::Symbol;

/// Maps a range of an embedded text to the file that holds it.
type Origin = Box<dyn Fn(Range<usize>) -> Location + Send + Sync>;

/// A named text.
pub struct Source {
    name: String,
    text: String,
    origin: Option<Origin>,
}

impl Source {
    /// A text that diagnostics call `name`.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into(), origin: None })
    }

    /// A text that stands inside a file, as rules do in YAML.
    pub(crate) fn embedded(name: &str, text: &str, origin: Origin) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into(), origin: Some(origin) })
    }

    /// The file name, as the user gave it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The place of a byte range.
    pub fn locate(self: &Arc<Self>, range: Range<usize>) -> Location {
        let clamp = |offset| self.text.floor_char_boundary(offset);
        let range = clamp(range.start)..clamp(range.end.max(range.start));
        match &self.origin {
            Some(origin) => origin(range),
            None => Location { source: self.clone(), range },
        }
    }
}

/// A range in a source, able to show itself. It displays as `file:line:column`.
#[derive(Clone)]
pub struct Location {
    pub(crate) source: Arc<Source>,
    pub(crate) range: Range<usize>,
}

impl Location {
    /// The lines that it touches, counted from 1.
    pub(crate) fn lines(&self) -> std::ops::RangeInclusive<usize> {
        let line = |offset: usize| self.source.text[..offset].matches('\n').count() + 1;
        line(self.range.start)..=line(self.range.end)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let before = &self.source.text[..self.range.start];
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        write!(out, "{}:{line}:{column}", self.source.name)
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// A range in one of the [`Sources`], small enough to keep on every node. The default is nowhere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    /// The part of this span at a byte range counted from its start.
    pub fn part(self, range: Range<usize>) -> Span {
        Span { start: self.start + range.start as u32, end: self.start + range.end as u32 }
    }

    pub(crate) fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

/// The texts of one compilation, laid end to end so that a span needs no file number.
/// Clones share their contents.
#[derive(Clone, Default)]
pub struct Sources(Arc<RwLock<Texts>>);

#[derive(Default)]
struct Texts {
    files: Vec<(Span, Arc<Source>)>,
    copies: Vec<Copied>,
}

/// Code that a pass has copied to another place, as inlining does.
#[derive(Clone, Copy)]
pub(crate) struct Copied {
    pub original: Span,
    /// What the code is called where it was written.
    pub name: Symbol,
    pub destination: Span,
}

/// A span that starts here is a copy, and its end is the copy's number.
const COPY: u32 = u32::MAX;

impl Sources {
    /// Adds a text and returns the span of all of it.
    pub fn add(&self, source: Arc<Source>) -> Span {
        let files = &mut self.0.write().unwrap_or_else(PoisonError::into_inner).files;
        // The gap keeps the end of one file apart from the start of the next, and 0 unused.
        let start = files.last().map_or(0, |(span, _)| span.end) + 1;
        let span = Span { start, end: start + source.text.len() as u32 };
        files.push((span, source));
        span
    }

    /// The text that holds a span, and the span's byte range in it.
    pub fn find(&self, span: Span) -> Option<(Arc<Source>, Range<usize>)> {
        let span = self.written(span);
        let files = &self.0.read().unwrap_or_else(PoisonError::into_inner).files;
        let index = files.partition_point(|(file, _)| file.start <= span.start).checked_sub(1)?;
        let (file, source) = &files[index];
        let offset = |position: u32| (position.clamp(file.start, file.end) - file.start) as usize;
        Some((source.clone(), offset(span.start)..offset(span.end)))
    }

    /// The place of a span, if it has one.
    pub fn locate(&self, span: Span) -> Option<Location> {
        self.find(span).map(|(source, range)| source.locate(range))
    }

    /// A span that stands where the original does, and remembers where it was copied to.
    pub(crate) fn add_copy(&self, copy: Copied) -> Span {
        let copies = &mut self.0.write().unwrap_or_else(PoisonError::into_inner).copies;
        copies.push(copy);
        Span { start: COPY, end: copies.len() as u32 - 1 }
    }

    pub(crate) fn as_copy(&self, span: Span) -> Option<Copied> {
        let texts =
            (span.start == COPY).then(|| self.0.read().unwrap_or_else(PoisonError::into_inner))?;
        texts.copies.get(span.end as usize).copied()
    }

    /// Whether one span was written inside another.
    pub(crate) fn encloses(&self, outer: Span, inner: Span) -> bool {
        let (outer, inner) = (self.written(outer), self.written(inner));
        outer.start <= inner.start && inner.end <= outer.end
    }

    pub(crate) fn written(&self, mut span: Span) -> Span {
        while let Some(copy) = self.as_copy(span) {
            span = copy.original;
        }
        span
    }
}
