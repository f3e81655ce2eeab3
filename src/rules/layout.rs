//! Indentation and line filling. A printer builds strings, and these hold its wishes as marks: the
//! code points that Unicode keeps for a program's inner use.

use pretty::{Arena, DocAllocator, DocBuilder};

use crate::syntax::descend;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    /// The next character has the number of columns, above [`COLUMNS`].
    Indent,
    Group,
    /// Of an indentation or a group.
    End,
    Line,
    Break,
    Fill,
}

const FIRST: u32 = 0xFDD0;
const COLUMNS: u32 = 0x100;

impl Mark {
    const ALL: [Mark; 6] =
        [Mark::Indent, Mark::Group, Mark::End, Mark::Line, Mark::Break, Mark::Fill];

    pub fn text(self) -> String {
        char::from_u32(FIRST + self as u32).into_iter().collect()
    }

    pub fn indent(columns: u8) -> String {
        Mark::Indent.text().chars().chain(char::from_u32(COLUMNS + u32::from(columns))).collect()
    }

    fn of(character: char) -> Option<Mark> {
        Mark::ALL.get(u32::from(character).checked_sub(FIRST)? as usize).copied()
    }
}

/// The text with its marks carried out, and with no blanks at the end of a line that they indent.
pub(super) fn render(text: &str, width: usize) -> String {
    if !text.chars().any(|it| Mark::of(it).is_some()) {
        return text.into();
    }
    let (arena, mut rest, mut laid_out) = (Arena::new(), text, String::new());
    while !rest.is_empty() {
        _ = document(&arena, &mut rest).render_fmt(width, &mut laid_out);
    }
    let lines = laid_out.split('\n').map(|line| if line.trim().is_empty() { "" } else { line });
    lines.collect::<Vec<_>>().join("\n")
}

/// Reads up to the end of the indentation or group that it is in.
fn document<'a>(arena: &'a Arena<'a>, rest: &mut &'a str) -> DocBuilder<'a, Arena<'a>> {
    let mut parts = Vec::new();
    loop {
        let end = rest.find(|it| it == '\n' || Mark::of(it).is_some()).unwrap_or(rest.len());
        parts.push(arena.text(&rest[..end]));
        *rest = &rest[end..];
        parts.push(match next(rest).map(Mark::of) {
            None | Some(Some(Mark::End)) => break,
            Some(None) => arena.hardline(),
            Some(Some(Mark::Line)) => arena.line(),
            Some(Some(Mark::Break)) => arena.line_(),
            Some(Some(Mark::Fill)) => arena.softline(),
            Some(Some(Mark::Group)) => descend(|| document(arena, rest)).group(),
            Some(Some(Mark::Indent)) => {
                let columns = next(rest).map_or(0, |it| u32::from(it).wrapping_sub(COLUMNS) as u8);
                descend(|| document(arena, rest)).nest(columns.into())
            }
        });
    }
    // `pretty` recurses on the left of a concatenation.
    parts.into_iter().rev().fold(arena.nil(), |later, part| part.append(later))
}

fn next(rest: &mut &str) -> Option<char> {
    let first = rest.chars().next()?;
    *rest = &rest[first.len_utf8()..];
    Some(first)
}
