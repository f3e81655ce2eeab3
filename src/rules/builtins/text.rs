//! Strings, and what a pass has to say about a program.

use super::{Builtin, Stop, Value};
use crate::syntax::Atom;

pub(super) static ALL: &[Builtin] = &[
    builtin!(
        "join",
        "((List ?a) String -> String)",
        "the elements as text, with a separator between them",
        |m, list, separator| {
            let pieces: Vec<_> = m.heap.elements(list).collect();
            m.join(pieces.into_iter(), &m.string(separator)?)?
        }
    ),
    builtin!(
        "characters",
        "(String -> (List Character))",
        "the characters of a string",
        |m, text| {
            let text = m.string(text)?;
            m.check_length(text.len())?;
            m.spend(text.len())?;
            text.chars().map(Atom::Character).collect::<Vec<_>>()
        }
    ),
    builtin!("symbol", "(String -> Symbol)", "the symbol with this text", |m, text| {
        let text = m.string(text)?;
        // A symbol is never freed.
        m.spend(4 + text.len())?;
        Atom::Symbol(text.as_str().into())
    }),
    builtin!(
        "error",
        "(?place String -> Nothing)",
        "reports a mistake in the program at a tree; what needs its result is skipped",
        |m, place, message| {
            m.fail_if_running(place, &m.string(message)?)?;
            m.report(place, &m.string(message)?, true);
            m.spend(16).and(Err::<Value, _>(Stop::Poisoned))?
        }
    ),
    builtin!("warn", "(?place String -> ())", "reports a warning there", |m, place, message| {
        m.report(place, &m.string(message)?, false);
        m.spend(16).map(|()| Value::UNIT)?
    }),
];
