//! The built-in functions of format 2, each with its type.
//!
//! Several may have one name, and are then told apart by the type of the first argument. In a type,
//! `(Like T)` takes anything that can be equal to a `T`.

/// `builtin!(name, type, about, |machine, argument, ...; rest| body)`. The body may use `?`, and
/// gives anything that can be made a value.
macro_rules! builtin {
    ($name:literal, $signature:literal, $about:literal,
     |$machine:ident $(, $argument:ident)* $(; $rest:ident)?| $body:expr) => {
        Builtin {
            name: $name,
            signature: $signature,
            about: $about,
            run: |$machine, arguments| {
                #[allow(irrefutable_let_patterns, clippy::redundant_at_rest_pattern)]
                let &[$($argument,)* ref _rest @ ..] = arguments else { return Err(Stop::Refused) };
                $(let $rest = _rest;)?
                let result = $body;
                Ok($machine.heap.value(result))
            },
        }
    };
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
pub(super) static CHAPTERS: [(&str, &[Builtin]); 10] = [
    ("Numbers", numbers::ALL),
    ("Text and reports", text::ALL),
    ("Lists", lists::ALL),
    ("Sets and maps", collections::ALL),
    ("Trees", trees::ALL),
    ("Graphs", graphs::ALL),
    ("For a printer", roles::PRINTER),
    ("For a meaning", roles::MEANING),
    ("For a generator", roles::GENERATOR),
    ("For a graph", roles::GRAPH),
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
        (Role::Graph, roles::GRAPH),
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

/// Each takes an argument as what a built-in needs.
impl Machine<'_> {
    fn small(&self, value: Value) -> Outcome<i64> {
        given(self.heap.small(value))
    }

    fn natural(&self, value: Value) -> Outcome<usize> {
        given(self.heap.small(value).and_then(|it| it.try_into().ok()))
    }

    fn integer(&self, value: Value) -> Outcome<dashu_int::IBig> {
        given(self.heap.integer(value))
    }

    fn float(&self, value: Value) -> Outcome<f64> {
        given(self.heap.float(value))
    }

    fn string(&self, value: Value) -> Outcome<std::sync::Arc<String>> {
        given(self.heap.string(value))
    }

    fn items(&mut self, list: Value) -> Outcome<Vec<Value>> {
        self.spend(given(list.length())?)?;
        Ok(self.heap.elements(list).collect())
    }
}
