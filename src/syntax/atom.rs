//! The leaves of a tree, and how each is written so that it reads back.

use std::fmt::Write;
use std::sync::Arc;

use super::{Local, Symbol, numeral};

/// A node with no children.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Atom {
    /// A name; where a variable is expected, a global one.
    Symbol(Symbol),
    /// A variable that some form binds.
    Local(Local),
    /// An integer that fits 64 bits.
    Integer(i64),
    /// A float.
    Float(f64),
    /// Any other number, as it was written.
    Numeral(Arc<String>),
    /// `#t` or `#f`.
    Boolean(bool),
    /// A character.
    Character(char),
    /// A string.
    String(Arc<String>),
}

impl PartialEq for Atom {
    fn eq(&self, other: &Self) -> bool {
        use Atom::*;
        match (self, other) {
            (Symbol(a), Symbol(b)) => a == b,
            (Local(a), Local(b)) => a == b,
            (Integer(a), Integer(b)) => a == b,
            // As constants, 0.0 and -0.0 differ and NaN is itself.
            (Float(a), Float(b)) => a.to_bits() == b.to_bits() || a.is_nan() && b.is_nan(),
            (Numeral(a), Numeral(b)) | (String(a), String(b)) => a == b,
            (Boolean(a), Boolean(b)) => a == b,
            (Character(a), Character(b)) => a == b,
            _ => false,
        }
    }
}

pub(super) const CHARACTER_NAMES: [(&str, char); 9] = [
    ("alarm", '\x07'),
    ("backspace", '\x08'),
    ("delete", '\x7f'),
    ("escape", '\x1b'),
    ("newline", '\n'),
    ("null", '\0'),
    ("return", '\r'),
    ("space", ' '),
    ("tab", '\t'),
];

pub(super) const ESCAPES: [(char, char); 5] =
    [('a', '\x07'), ('b', '\x08'), ('t', '\t'), ('n', '\n'), ('r', '\r')];

pub(crate) fn write_character(out: &mut String, character: char) {
    out.push_str("#\\");
    match CHARACTER_NAMES.iter().find(|(_, named)| *named == character) {
        Some((name, _)) => out.push_str(name),
        None if character.is_control() || character.is_whitespace() => {
            _ = write!(out, "x{:x}", character as u32);
        }
        None => out.push(character),
    }
}

pub(crate) fn write_string(out: &mut String, text: impl Iterator<Item = char>) {
    write_delimited(out, text, '"');
}

pub(crate) fn write_symbol(out: &mut String, name: &str) {
    let breaks_a_word =
        |c: char| c.is_whitespace() || c.is_control() || "()[]\";|\\'`,".contains(c);
    let is_plain = !matches!(name, "" | ".")
        && !name.starts_with(['#', '“', '”', '‘', '’'])
        && !name.contains(breaks_a_word)
        && !numeral::resembles(name);
    if is_plain { out.push_str(name) } else { write_delimited(out, name.chars(), '|') }
}

fn write_delimited(out: &mut String, text: impl Iterator<Item = char>, delimiter: char) {
    out.push(delimiter);
    for character in text {
        match ESCAPES.iter().find(|(_, meant)| *meant == character) {
            Some(&(letter, _)) => out.extend(['\\', letter]),
            None if character == delimiter || character == '\\' => out.extend(['\\', character]),
            None if character.is_control() => _ = write!(out, "\\x{:x};", character as u32),
            None => out.push(character),
        }
    }
    out.push(delimiter);
}

/// Writes the shortest digits that read back as the same float.
pub(crate) fn write_float(out: &mut String, float: f64) {
    if float.is_nan() {
        out.push_str("+nan.0");
    } else if float.is_infinite() {
        out.push_str(if float > 0.0 { "+inf.0" } else { "-inf.0" });
    } else if float == 0.0 || (1e-7..1e21).contains(&float.abs()) {
        _ = write!(out, "{float}{}", if float.fract() == 0.0 { ".0" } else { "" });
    } else {
        let text = format!("{float:e}");
        let (digits, exponent) = text.split_once('e').unwrap_or_default();
        let point = if digits.contains('.') { "" } else { ".0" };
        _ = write!(
            out,
            "{digits}{point}e{}{exponent}",
            if exponent.starts_with('-') { "" } else { "+" }
        );
    }
}
