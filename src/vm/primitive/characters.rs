//! Characters.

use super::prelude::*;

macro_rules! comparison {
    ($name:literal, $key:expr, $operator:tt) => {
        primitive!($name, Partial, |_, a: char, b: char, rest: Rest| {
            chain(a, b, rest, |&a, &b| $key(a) $operator $key(b))?
        })
    };
}

pub(super) const ALL: &[Primitive] = &[
    primitive!("char?", Pure, |_, x: Value| x.is_character()),
    primitive!("char->integer", Partial, |_, c: char| c as usize),
    primitive!("integer->char", Partial, |_, code: usize| {
        let character = u32::try_from(code).ok().and_then(char::from_u32);
        character.ok_or_else(|| Fault::expected("a Unicode scalar value", code.into()))?
    }),
    comparison!("char=?", u32::from, ==),
    comparison!("char<?", u32::from, <),
    comparison!("char>?", u32::from, >),
    comparison!("char<=?", u32::from, <=),
    comparison!("char>=?", u32::from, >=),
    comparison!("char-ci=?", fold, ==),
    comparison!("char-ci<?", fold, <),
    comparison!("char-ci>?", fold, >),
    comparison!("char-ci<=?", fold, <=),
    comparison!("char-ci>=?", fold, >=),
    primitive!("char-alphabetic?", Partial, |_, c: char| c.is_alphabetic()),
    primitive!("char-numeric?", Partial, |_, c: char| digit_value(c).is_some()),
    primitive!("char-whitespace?", Partial, |_, c: char| c.is_whitespace()),
    primitive!("char-upper-case?", Partial, |_, c: char| c.is_uppercase()),
    primitive!("char-lower-case?", Partial, |_, c: char| c.is_lowercase()),
    primitive!("digit-value", Partial, |_, c: char| digit_value(c)),
    primitive!("char-upcase", Partial, |_, c: char| only(c.to_uppercase()).unwrap_or(c)),
    primitive!("char-downcase", Partial, |_, c: char| only(c.to_lowercase()).unwrap_or(c)),
    primitive!("char-foldcase", Partial, |_, c: char| fold(c)),
];

fn only(mut characters: impl ExactSizeIterator<Item = char>) -> Option<char> {
    characters.next().filter(|_| characters.len() == 0)
}

/// Going through the upper case brings variants such as the final sigma together.
pub(super) fn fold_fully(character: char) -> impl Iterator<Item = char> {
    let is_own_fold = character == 'ı';
    let lower = character.to_lowercase().flat_map(char::to_uppercase).flat_map(char::to_lowercase);
    lower.map(move |folded| if is_own_fold { character } else { folded })
}

fn fold(character: char) -> char {
    match (fold_fully(character).next(), fold_fully(character).count()) {
        (Some(folded), 1) => folded,
        _ => only(character.to_lowercase()).unwrap_or(character),
    }
}

/// Unicode keeps each script's digits together, from zero to nine.
fn digit_value(character: char) -> Option<usize> {
    use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};
    if character.is_ascii() {
        return character.to_digit(10).map(|digit| digit as usize);
    }
    let is_digit = |it: &char| it.general_category() == GeneralCategory::DecimalNumber;
    ('\0'..=character).rev().take_while(is_digit).count().checked_sub(1).map(|place| place % 10)
}
