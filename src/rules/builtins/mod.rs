//! The built-in functions of format 2, each with its type.
//!
//! Several may have one name, and are then told apart by the type of the first argument. In a type,
//! `(Like T)` takes anything that can be equal to a `T`.

/// `builtin!(name, type, about, |machine, argument, ...; rest| body)`. The body may use `?`.
macro_rules! builtin {
    ($name:literal, $signature:literal, $about:literal,
     |$machine:tt $(, $argument:ident)* $(; $rest:ident)?| $body:expr) => {
        Builtin {
            name: $name,
            signature: $signature,
            about: $about,
            least: 0 $(+ { stringify!($argument); 1 })*,
            query: None,
            run: |$machine, arguments| {
                #[allow(irrefutable_let_patterns, clippy::redundant_at_rest_pattern)]
                let [$($argument,)* _rest @ ..] = arguments else { return Err(Stop::Refused) };
                $(let $rest = _rest;)?
                Ok(Value::from($body))
            },
        }
    };
}

/// The same for one that only looks at up to three arguments. The body has the tree in place of the
/// machine, and may use `?` on an `Option`.
macro_rules! query {
    ($name:literal, $signature:literal, $about:literal, |$tree:tt $(, $argument:ident)+| $body:expr) => {{
        fn query($tree: &crate::syntax::Tree, [$($argument,)+ ..]: [&Value; 3]) -> Option<Value> {
            Some(Value::from($body))
        }
        Builtin {
            name: $name,
            signature: $signature,
            about: $about,
            least: 0 $(+ { stringify!($argument); 1 })+,
            query: Some(query),
            run: |machine, arguments| {
                let last = given(arguments.last())?;
                given(query(machine.tree, [0, 1, 2].map(|at| arguments.get(at).unwrap_or(last))))
            },
        }
    }};
}

mod collections;
mod graphs;
mod lists;
mod numbers;
mod roles;
mod text;
mod trees;

pub(super) use numbers::parse_integer;

use std::sync::LazyLock;

use super::ids::BuiltinId;
use super::run::{Builtin, Machine, Outcome, Stop};
use super::setting::Role;
use super::value::Value;

/// The built-ins by subject.
pub(super) static CHAPTERS: [(&str, &[Builtin]); 9] = [
    ("Numbers", numbers::ALL),
    ("Text and reports", text::ALL),
    ("Lists", lists::ALL),
    ("Sets and maps", collections::ALL),
    ("Trees", trees::ALL),
    ("Graphs", graphs::ALL),
    ("For a printer", roles::PRINTER),
    ("For a meaning", roles::MEANING),
    ("For a generator", roles::GENERATOR),
];

pub(super) fn all() -> impl Iterator<Item = &'static Builtin> {
    table().iter().copied()
}

/// The one kind of rules that can call a built-in, unless all can.
pub(super) fn role_of(name: &str) -> Option<Role> {
    let chapters = [
        (Role::Printer, roles::PRINTER),
        (Role::Meaning, roles::MEANING),
        (Role::Generator, roles::GENERATOR),
    ];
    chapters.into_iter().find(|(_, all)| all.iter().any(|it| it.name == name)).map(|(role, _)| role)
}

/// Each at the position that its id has.
pub(super) fn table() -> &'static [&'static Builtin] {
    static TABLE: LazyLock<Vec<&Builtin>> =
        LazyLock::new(|| CHAPTERS.iter().flat_map(|(_, chapter)| *chapter).collect());
    &TABLE
}

pub(super) fn id(builtin: &'static Builtin) -> BuiltinId {
    let position = all().take_while(|&other| !std::ptr::eq(other, builtin)).count();
    BuiltinId { position, name: builtin.name }
}

/// A built-in that is given what it cannot handle has no result.
fn given<T>(value: Option<T>) -> Outcome<T> {
    value.ok_or(Stop::Refused)
}
