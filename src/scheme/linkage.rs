//! What the bundled passes ask about names: the unit that is being compiled, the built-ins, and
//! what earlier units have defined.

use std::any::Any;
use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::expand::keywords;
use super::{Defined, Unit, library};
use crate::driver::State;
use crate::syntax::{Copied, closest};
use crate::vm::written_name;
use crate::{Atom, Node, Registry, Symbol, Tree};

/// Marks the globals that `lift-known` makes, which no program can name.
const LIFTED: &str = "@lifted";

/// The built-ins that have been compiled in under their plain names.
#[derive(Default)]
struct CompiledIn(FxHashSet<Symbol>);

/// How many procedures have been lifted, in any unit.
#[derive(Default)]
struct Lifted(usize);

type Answer = fn(&Tree, &mut State, &[Node]) -> Option<Atom>;

/// Each with its numbers of arguments.
const FUNCTIONS: [(&str, RangeInclusive<usize>, Answer); 8] = [
    ("scheme-unit", 0..=0, unit),
    ("scheme-written-name", 1..=1, |ir, _, nodes| {
        Some(Atom::Symbol(written_name(ir.symbol(nodes[0])?.as_str()).into()))
    }),
    ("scheme-built-in?", 1..=1, |ir, _, nodes| {
        Some(Atom::Boolean(library::behind(ir.symbol(nodes[0])?).is_some()))
    }),
    ("scheme-primitive", 2..=2, primitive),
    ("scheme-define", 1..=1, |ir, state, nodes| {
        let name = ir.symbol(nodes[0])?;
        Some(Atom::Boolean(
            state.get::<Defined>().0.insert(name) && state.get::<CompiledIn>().0.contains(&name),
        ))
    }),
    ("scheme-advice", 2..=usize::MAX, advice),
    ("scheme-lifted-name", 1..=1, lifted_name),
    ("scheme-lifted?", 1..=1, |ir, _, nodes| {
        Some(Atom::Boolean(ir.symbol(nodes[0])?.as_str().contains(LIFTED)))
    }),
];

pub(super) fn register(registry: &mut Registry) {
    for (name, arity, answer) in FUNCTIONS {
        let run = move |ir: &mut Tree, state: Option<&mut dyn Any>, nodes: &[Node]| {
            let mut none = State::default();
            let state = state.and_then(|it| it.downcast_mut()).unwrap_or(&mut none);
            answer(ir, state, nodes).map(|atom| ir.leaf(atom))
        };
        registry.functions.add_with_state(name, arity, run);
    }
    registry.function("scheme-inlined", 3..=3, |ir, nodes| {
        let name = written_name(ir.symbol(nodes[1])?.as_str()).into();
        Some(inlined(ir, nodes[0], name, nodes[2]))
    });
}

fn unit(_: &Tree, state: &mut State, _: &[Node]) -> Option<Atom> {
    Some(Atom::Symbol(Symbol::new(match state.get::<Unit>() {
        Unit::Program => "program",
        Unit::Library => "library",
        Unit::Interactive | Unit::Evaluated { .. } => "input",
    })))
}

fn primitive(ir: &Tree, state: &mut State, nodes: &[Node]) -> Option<Atom> {
    let (global, &Atom::Integer(count)) = (ir.symbol(nodes[0])?, ir.atom(nodes[1])?) else {
        return None;
    };
    let name = library::behind(global)?;
    if name == global && state.get::<Defined>().0.contains(&name) {
        return None;
    } else if name == global && *state.get::<Unit>() != Unit::Library {
        state.get::<CompiledIn>().0.insert(name);
    }
    library::accepts(name, count as usize).then_some(Atom::Symbol(name))
}

fn advice(ir: &Tree, _: &mut State, nodes: &[Node]) -> Option<Atom> {
    let name = written_name(ir.symbol(nodes[0])?.as_str());
    let exports = |library: &&str| {
        library::standard(library).is_some_and(|mut all| all.any(|it| it.as_str() == name))
    };
    let globals = nodes[2..].iter().filter_map(|&it| ir.symbol(it));
    let mut known: Vec<_> = globals.map(|it| written_name(it.as_str())).collect();
    ir.each_binder(nodes[1], |local, _| known.push(ir.name(local).as_str()));
    known.extend(library::values().chain(keywords()).filter(|name| !name.starts_with('%')));
    let advice = match library::standard_names().find(exports) {
        Some(library) => Some(format!("import it from ({library})")),
        None => closest(name, known).map(|it| format!("did you mean `{it}`?")),
    };
    Some(Atom::String(advice.map_or(String::new(), |it| format!("\nhelp: {it}")).into()))
}

fn lifted_name(ir: &Tree, state: &mut State, nodes: &[Node]) -> Option<Atom> {
    // The library may be compiled apart from the program, with a count of its own.
    let suffix = if *state.get::<Unit>() == Unit::Library { "-library" } else { "" };
    let (name, Lifted(count)) = (ir.name(ir.local(nodes[0])?), state.get());
    *count += 1;
    Some(Atom::Symbol(Symbol::new(&format!("{name}{LIFTED}{count}{suffix}"))))
}

/// Gives whatever may fail in a body a span that also names the call.
fn inlined(ir: &mut Tree, expr: Node, name: Symbol, call: Node) -> Node {
    let is_inert = ir.production(expr).is_some_and(|it| matches!(it.as_str(), "lambda" | "quote"));
    if is_inert || ir.local(expr).is_some() {
        return expr;
    }
    let expr: Node = ir.map_children(expr, &mut |ir, part: Node| inlined(ir, part, name, call));
    let span =
        ir.sources().add_copy(Copied { original: ir.span(expr), name, destination: ir.span(call) });
    ir.with_span(expr, span)
}
