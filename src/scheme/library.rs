//! The built-ins: primitives, procedures of the machine, and what library/*.scm defines.
//!
//! The library's files are never read whole. Each definition starts a line and is found by its
//! first words, so a program pays only for those that it reaches. The files of `IMPORT_ONLY_FILES`
//! have an index of their own, which is made only when the other one lacks a built-in.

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

/// Ends the global of a built-in that only an import makes visible. With `BUILT_IN`, the VM would
/// let it stand for a program's undefined global of the same name.
pub(crate) const IMPORT_ONLY: &str = "@srfi";

/// Each file with its subject.
pub(crate) const FILES: [(&str, &str); 7] = [
    ("Syntax", include_str!("../../library/syntax.scm")),
    ("Lists, vectors and strings", include_str!("../../library/sequences.scm")),
    ("Control", include_str!("../../library/control.scm")),
    ("Ports and the system", include_str!("../../library/system.scm")),
    ("Hash tables", include_str!("../../library/hash-tables.scm")),
    ("Sorting", include_str!("../../library/sorting.scm")),
    ("Numbers", include_str!("../../library/numbers.scm")),
];
/// A program with no imports does not see these, since it may have other uses for their names.
pub(crate) const IMPORT_ONLY_FILES: [(&str, &str); 2] = [
    ("Lists, from (srfi 1)", include_str!("../../library/srfi-1.scm")),
    ("Syntax of the SRFIs", include_str!("../../library/srfi-syntax.scm")),
];
const EXPORTS: &str = include_str!("../../library/exports.scm");

/// Their standards ask that these call their argument in tail position.
const TAIL_CALLING: [&str; 7] = [
    "apply",
    "call/cc",
    "call-with-current-continuation",
    "call-with-values",
    "eval",
    "any",
    "every",
];

/// No file of the user's takes the place of these, or of a library whose name starts with one.
const RESERVED: [&str; 5] =
    ["scheme", "srfi 69", "nanodrive bitwise", "nanodrive sort", "nanodrive extras"];

pub(crate) struct Definition {
    pub name: Symbol,
    /// Definitions that are compiled together run in this order.
    pub position: usize,
    pub text: &'static str,
    pub is_syntax: bool,
    /// The least and most arguments of a procedure.
    pub arity: Option<(usize, usize)>,
    pub subject: &'static str,
}

type Definitions = IndexMap<Symbol, Definition, FxBuildHasher>;

static DEFINITIONS: LazyLock<Definitions> = LazyLock::new(|| index(&FILES, 0));
static IMPORT_ONLY_DEFINITIONS: LazyLock<Definitions> =
    LazyLock::new(|| index(&IMPORT_ONLY_FILES, DEFINITIONS.len()));

fn index(files: &[(&'static str, &'static str)], first_position: usize) -> Definitions {
    let all = files.iter().flat_map(|&(subject, text)| forms(text).map(move |it| (subject, it)));
    all.zip(first_position..)
        .filter_map(|((subject, text), position)| outline(text, subject, position))
        .map(|definition| (definition.name, definition))
        .collect()
}

/// The forms that start a line.
fn forms(text: &'static str) -> impl Iterator<Item = &'static str> {
    let starts: Vec<_> =
        text.match_indices("\n(").map(|(at, _)| at + 1).chain([text.len()]).collect();
    (1..starts.len()).map(move |index| &text[starts[index - 1]..starts[index]])
}

fn outline(text: &'static str, subject: &'static str, position: usize) -> Option<Definition> {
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
    let is_syntax = keyword == "(define-syntax";
    Some(Definition { name: name.into(), position, text, is_syntax, arity, subject })
}

pub(crate) fn definitions() -> impl Iterator<Item = &'static Definition> {
    DEFINITIONS.values().chain(IMPORT_ONLY_DEFINITIONS.values())
}

pub(crate) fn definition(name: Symbol) -> Option<&'static Definition> {
    DEFINITIONS.get(&name).or_else(|| import_only(name))
}

fn import_only(name: Symbol) -> Option<&'static Definition> {
    if needs_no_import(name) { None } else { IMPORT_ONLY_DEFINITIONS.get(&name) }
}

/// Whether a name is a built-in value or macro outside `IMPORT_ONLY_FILES`.
pub(crate) fn needs_no_import(name: Symbol) -> bool {
    DEFINITIONS.contains_key(&name) || arity_in_vm(name).is_some()
}

/// The definition of a macro.
pub(crate) fn syntax(name: Symbol) -> Option<&'static str> {
    definition(name).filter(|it| it.is_syntax).map(|it| it.text)
}

pub(crate) fn is_value(name: Symbol) -> bool {
    arity_in_vm(name).is_some() || definition(name).is_some_and(|it| !it.is_syntax)
}

/// Whether a program without imports sees this name as a built-in value.
pub(crate) fn is_public(name: Symbol) -> bool {
    needs_no_import(name) && is_value(name) && !name.as_str().starts_with('%')
}

/// The least and most arguments of a built-in that can be a `prim`.
pub(crate) fn arity(name: Symbol) -> Option<(usize, usize)> {
    arity_in_vm(name).or_else(|| definition(name)?.arity)
}

fn arity_in_vm(name: Symbol) -> Option<(usize, usize)> {
    let of_machine = || PROCEDURES.iter().find(|it| it.0 == name.as_str()).map(|it| (it.1, it.2));
    primitive::find(name).map(|it| (it.least, it.most)).or_else(of_machine)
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
    let stem = |suffix| global.as_str().strip_suffix(suffix).map(Symbol::new);
    match stem(BUILT_IN).or_else(|| stem(IMPORT_ONLY)) {
        Some(name) => (is_value(name) && global.as_str().ends_with(suffix(name))).then_some(name),
        None => Some(global).filter(|&name| is_public(name)),
    }
}

/// The global that always holds a built-in.
pub(crate) fn global(name: Symbol) -> Symbol {
    format!("{name}{}", suffix(name)).as_str().into()
}

fn suffix(name: Symbol) -> &'static str {
    if import_only(name).is_some() { IMPORT_ONLY } else { BUILT_IN }
}

/// The names of the built-in values that need no import.
pub(crate) fn values() -> impl Iterator<Item = &'static str> {
    let defined = DEFINITIONS.iter().filter(|it| !it.1.is_syntax).map(|it| it.0.as_str());
    primitive::ALL.iter().map(|it| it.name).chain(PROCEDURES.map(|it| it.0)).chain(defined)
}

/// What a standard library exports, given the words of its name.
pub(crate) fn standard(name: &str) -> Option<impl Iterator<Item = Symbol> + use<>> {
    let names = standard_libraries().find(|it| it.0 == name)?.1;
    Some(names.split_whitespace().map(Symbol::new))
}

/// Whether a library is built in, and is used even if the user has a file of its name.
pub(crate) fn is_reserved(name: &str) -> bool {
    standard(name).is_some() && RESERVED.iter().any(|start| name.starts_with(start))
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
