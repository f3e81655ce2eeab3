//! The meaning of single tokens: words, characters, and the escapes in strings.

use std::borrow::Cow;
use std::sync::Arc;

use super::atom::{CHARACTER_NAMES, ESCAPES};
use super::numeral::{self, Parts, Real};
use super::{Atom, Symbol};

/// A symbol or a number.
pub(crate) fn word(text: &str, fold_case: bool) -> Result<Atom, String> {
    if text.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '+' | '-' | '.'))
        && let Some(number) = number(text)
    {
        return Ok(number);
    }
    if let Some(complaint) = text.chars().next().and_then(impostor) {
        return Err(complaint);
    }
    Ok(Atom::Symbol(Symbol::new(&folded(text, fold_case))))
}

/// A boolean or a number with a prefix.
pub(crate) fn hash_word(text: &str) -> Result<Atom, String> {
    match text.to_ascii_lowercase().as_str() {
        "#t" | "#true" => Ok(Atom::Boolean(true)),
        "#f" | "#false" => Ok(Atom::Boolean(false)),
        // An index such as `#0b`. Only a language that declares the suffix gives it a meaning.
        _ if split_index(text).is_some() => Ok(Atom::Numeral(Arc::new(text.to_owned()))),
        _ => number(text).ok_or_else(|| format!("unknown syntax `{text}`")),
    }
}

/// The character called `name` after `#\`.
pub(crate) fn character(name: &str, fold_case: bool) -> Result<Atom, String> {
    let mut letters = name.chars();
    let character = match (letters.next(), letters.as_str()) {
        (only, "") => only,
        (Some('x' | 'X'), digits) => scalar(digits),
        _ => {
            let name = folded(name, fold_case);
            CHARACTER_NAMES.iter().find(|(known, _)| *known == name).map(|&(_, named)| named)
        }
    };
    character.map(Atom::Character).ok_or_else(|| format!("unknown character `#\\{name}`"))
}

/// What stands between the quotes or bars of `token`.
pub(crate) fn unescape(token: &str) -> Result<String, String> {
    let mut rest = &token[1..token.len() - 1];
    let mut text = String::with_capacity(rest.len());
    while let Some((before, escaped)) = rest.split_once('\\') {
        text.push_str(before);
        let letter = escaped.chars().next().unwrap_or_default();
        rest = &escaped[letter.len_utf8()..];
        if let Some(&(_, meant)) = ESCAPES.iter().find(|(known, _)| *known == letter) {
            text.push(meant);
        } else if matches!(letter, '"' | '\\' | '|') {
            text.push(letter);
        } else if matches!(letter, 'x' | 'X') {
            let escape = rest.split_once(';').and_then(|(hex, after)| Some((scalar(hex)?, after)));
            let (meant, after) = escape.ok_or("a `\\x` escape is written as in `\\x3bb;`")?;
            text.push(meant);
            rest = after;
        } else {
            let line_end = escaped.trim_start_matches([' ', '\t']);
            let next_line = line_end.strip_prefix("\r\n").or(line_end.strip_prefix(['\n', '\r']));
            let next_line = next_line.ok_or_else(|| format!("unknown escape `\\{letter}`"))?;
            rest = next_line.trim_start_matches([' ', '\t']);
        }
    }
    Ok(text + rest)
}

fn number(text: &str) -> Option<Atom> {
    let numeral = numeral::parse(text, 10)?;
    let small = match (numeral.exact, numeral.parts) {
        (None, Parts::Real(Real::Integer(digits))) => {
            i64::from_str_radix(digits, numeral.radix).ok().map(Atom::Integer)
        }
        (None, Parts::Real(Real::Decimal { mantissa, exponent })) => {
            numeral::decimal_value(mantissa, exponent).map(Atom::Float)
        }
        (None, Parts::Real(Real::NotFinite(float))) => Some(Atom::Float(float)),
        _ => None,
    };
    small.or_else(|| Some(Atom::Numeral(Arc::new(text.to_owned()))))
}

fn scalar(hex: &str) -> Option<char> {
    u32::from_str_radix(hex, 16).ok().and_then(char::from_u32)
}

fn folded(text: &str, fold_case: bool) -> Cow<'_, str> {
    if fold_case { text.to_uppercase().to_lowercase().into() } else { text.into() }
}

/// The number and suffix of an index such as `#0b`.
pub(crate) fn split_index(text: &str) -> Option<(i64, &str)> {
    let digits = text.strip_prefix('#')?.trim_end_matches(|c: char| c.is_ascii_lowercase());
    Some((
        digits.parse::<u32>().ok().filter(|_| !digits.starts_with('+'))?.into(),
        &text[1 + digits.len()..],
    ))
}

/// What to say of a character that comes with pasted text, and looks like another or like nothing.
pub(crate) fn impostor(character: char) -> Option<String> {
    Some(match character {
        '“' | '”' => format!("`{character}` is a curly quote; write `\"`"),
        '‘' | '’' => format!("`{character}` is a curly quote; write `'`"),
        '\u{a0}' | '\u{202f}' => "there is a no-break space here; write a plain one".into(),
        _ => return None,
    })
}
