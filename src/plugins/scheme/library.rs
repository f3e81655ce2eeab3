//! The built-ins: primitives, procedures of the machine, and what library/*.scm defines.
//!
//! The library's files are never read whole. Each definition starts a line and is found by its
//! first words, so a program pays only for those that it reaches.

use std::sync::LazyLock;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::Symbol;
use crate::vm::primitive::{self, Effect};
use crate::vm::{BUILT_IN, PROCEDURES};

/// What diagnostics call the library's text.
pub(crate) const FILE: &str = "<library>";
/// Ends the name of a built-in that the program uses and has not imported.
pub(crate) const UNIMPORTED: &str = "@not-imported";

/// Each file with its subject.
pub(crate) const FILES: [(&str, &str); 7] = [
    ("Syntax", include_str!("../../../library/syntax.scm")),
    ("Lists, vectors and strings", include_str!("../../../library/sequences.scm")),
    ("Control", include_str!("../../../library/control.scm")),
    ("Ports and the system", include_str!("../../../library/system.scm")),
    ("Hash tables", include_str!("../../../library/hash-tables.scm")),
    ("Sorting", include_str!("../../../library/sorting.scm")),
    ("Numbers", include_str!("../../../library/numbers.scm")),
];
const EXPORTS: &str = include_str!("../../../library/exports.scm");

/// The standard asks that these call their argument in tail position.
const TAIL_CALLING: [&str; 5] =
    ["apply", "call/cc", "call-with-current-continuation", "call-with-values", "eval"];

pub(crate) struct Definition {
    pub text: &'static str,
    pub is_syntax: bool,
    /// The least and most arguments of a procedure.
    pub arity: Option<(usize, usize)>,
    pub subject: &'static str,
}

pub(crate) static DEFINITIONS: LazyLock<IndexMap<Symbol, Definition, FxBuildHasher>> =
    LazyLock::new(|| {
        FILES
            .iter()
            .flat_map(|(subject, text)| forms(text).filter_map(|it| definition(it, subject)))
            .collect()
    });

/// The forms that start a line.
fn forms(text: &'static str) -> impl Iterator<Item = &'static str> {
    let starts: Vec<_> =
        text.match_indices("\n(").map(|(at, _)| at + 1).chain([text.len()]).collect();
    (1..starts.len()).map(move |index| &text[starts[index - 1]..starts[index]])
}

fn definition(text: &'static str, subject: &'static str) -> Option<(Symbol, Definition)> {
    let (keyword, rest) = text.split_once(' ')?;
    let (name, arity) = match rest.strip_prefix('(') {
        None => (rest.split_whitespace().next()?, None),
        Some(signature) => {
            let words: Vec<_> = signature.split_once(')')?.0.split_whitespace().collect();
            let dot = words.iter().position(|word| *word == ".");
            (
                *words.first()?,
                Some(dot.map_or((words.len() - 1, words.len() - 1), |dot| (dot - 1, usize::MAX))),
            )
        }
    };
    Some((name.into(), Definition { text, is_syntax: keyword == "(define-syntax", arity, subject }))
}

/// The definition of a macro.
pub(crate) fn syntax(name: Symbol) -> Option<&'static str> {
    DEFINITIONS.get(&name).filter(|it| it.is_syntax).map(|it| it.text)
}

pub(crate) fn is_value(name: Symbol) -> bool {
    arity(name).is_some() || DEFINITIONS.get(&name).is_some_and(|it| !it.is_syntax)
}

/// Whether a program without imports sees this name as a built-in value.
pub(crate) fn is_public(name: Symbol) -> bool {
    is_value(name) && !name.as_str().starts_with('%')
}

/// The least and most arguments of a built-in that can be a `prim`.
pub(crate) fn arity(name: Symbol) -> Option<(usize, usize)> {
    let of_machine = || PROCEDURES.iter().find(|it| it.0 == name.as_str()).map(|it| (it.1, it.2));
    primitive::find(name)
        .map(|it| (it.least, it.most))
        .or_else(|| DEFINITIONS.get(&name)?.arity)
        .or_else(of_machine)
}

pub(crate) fn accepts(name: Symbol, count: usize) -> bool {
    arity(name).is_some_and(|(least, most)| (least..=most).contains(&count))
}

/// The effect of a primitive. The other built-ins are procedures, and may do anything.
pub(crate) fn effect(name: Symbol) -> Option<Effect> {
    primitive::find(name).map(|primitive| primitive.effect)
}

/// Any other call to the library keeps its caller's frame, so that an error there has a place.
pub(crate) fn is_called_in_tail(name: Symbol) -> bool {
    name.as_str().starts_with('%') || TAIL_CALLING.contains(&name.as_str())
}

/// The built-in that a global stands for, unless the program defines it.
pub(crate) fn behind(global: Symbol) -> Option<Symbol> {
    match global.as_str().strip_suffix(BUILT_IN) {
        Some(name) => Some(name.into()).filter(|&name| is_value(name)),
        None => Some(global).filter(|&name| is_public(name)),
    }
}

/// The global that always holds a built-in.
pub(crate) fn global(name: Symbol) -> Symbol {
    format!("{name}{BUILT_IN}").as_str().into()
}

/// The names of all the built-in values.
pub(crate) fn values() -> impl Iterator<Item = &'static str> {
    let defined = DEFINITIONS.iter().filter(|it| !it.1.is_syntax).map(|it| it.0.as_str());
    primitive::ALL.iter().map(|it| it.name).chain(PROCEDURES.map(|it| it.0)).chain(defined)
}

/// What a standard library exports, given the words of its name.
pub(crate) fn standard(name: &str) -> Option<impl Iterator<Item = Symbol> + use<>> {
    let names = standard_libraries().find(|it| it.0 == name)?.1;
    Some(names.split_whitespace().map(Symbol::new))
}

pub(crate) fn standard_names() -> impl Iterator<Item = &'static str> {
    standard_libraries().map(|it| it.0)
}

fn standard_libraries() -> impl Iterator<Item = (&'static str, &'static str)> {
    forms(EXPORTS).filter_map(|form| {
        let (name, rest) = form.strip_prefix("((")?.split_once(')')?;
        Some((name, rest.split_once(')')?.0))
    })
}
