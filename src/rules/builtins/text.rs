//! Strings, and what a pass has to say about a program.

use super::{Builtin, Stop, Value, given};
use crate::syntax::Atom;

pub(super) static ALL: &[Builtin] = &[
    builtin!(
        "join",
        "((List ?a) String -> String)",
        "the elements as text, with a separator between them",
        |m, list, separator| {
            let pieces: Vec<_> = list.elements(m.tree).collect();
            m.join(pieces.into_iter(), given(separator.string())?)?
        }
    ),
    builtin!(
        "characters",
        "(String -> (List Character))",
        "the characters of a string",
        |m, text| {
            let text = given(text.string())?;
            m.check_length(text.len())?;
            m.spend(text.len())?;
            text.chars().map(|it| Value::from(Atom::Character(it))).collect::<Value>()
        }
    ),
    builtin!("character", "(Integer -> Character)", "the character with a code", |_, code| {
        Atom::Character(given(code.small().and_then(|it| char::from_u32(it.try_into().ok()?)))?)
    }),
    builtin!("symbol", "(String -> Symbol)", "the symbol with this text", |m, text| {
        let text = given(text.string())?;
        // A symbol is never freed.
        m.spend(4 + text.len())?;
        Atom::Symbol(text.into())
    }),
    builtin!(
        "error",
        "(?place String -> Nothing)",
        "reports a mistake in the program at a tree; what needs its result is skipped",
        |m, place, message| {
            m.fail_if_running(place, given(message.string())?)?;
            m.report(place, given(message.string())?, true);
            m.spend(16).and(Err::<Value, _>(Stop::Poisoned))?
        }
    ),
    builtin!("warn", "(?place String -> ())", "reports a warning there", |m, place, message| {
        m.report(place, given(message.string())?, false);
        m.spend(16).map(|()| Value::UNIT)?
    }),
];
