//! The functions that rules over Scheme can call.

use std::cell::RefCell;
use std::sync::LazyLock;

use super::library;
use crate::driver::{Lint, Objection};
use crate::lang::core::{Expr, form};
use crate::syntax::{closest, count};
use crate::vm::primitive::{self, Effect, Primitive};
use crate::vm::{Runtime, World};
use crate::{Atom, Node, Registry, Symbol, Tree, Var, View};

pub(super) fn register(registry: &mut Registry) {
    let all = |test: fn(&Tree, Node) -> bool| {
        move |ir: &mut Tree, nodes: &[Node]| {
            let truth = nodes.iter().all(|&node| test(ir, node));
            Some(ir.leaf(Atom::Boolean(truth)))
        }
    };
    registry
        .function("pure?", 0..=usize::MAX, all(is_pure))
        .function("immediate?", 0..=usize::MAX, all(is_immediate))
        .function("assigned?", 1..=usize::MAX, |ir, nodes| {
            let (var, mut is_assigned) = (ir.as_var(nodes[0])?, false);
            ir.unlisted(&nodes[1..]).into_iter().for_each(|node| {
                ir.visit(node, &mut |set: form::Set| is_assigned |= set.target(ir) == var)
            });
            Some(ir.leaf(Atom::Boolean(is_assigned)))
        })
        .function("file-of", 1..=1, |ir, nodes| {
            let file = super::closures::entries::file_of(ir, nodes[0]);
            Some(ir.leaf(Atom::String(file.into())))
        })
        .function("fold", 1..=usize::MAX, |ir, nodes| fold(ir, ir.symbol(nodes[0])?, &nodes[1..]));
    let about_primitive = |answer: fn(Symbol) -> Option<Atom>| {
        move |ir: &mut Tree, nodes: &[Node]| answer(ir.symbol(nodes[0])?).map(|atom| ir.leaf(atom))
    };
    registry
        .function("effect", 1..=1, about_primitive(|name| effect_name(name).map(Atom::Symbol)))
        .function(
            "fresh-result?",
            1..=1,
            about_primitive(|name| {
                library::arity(name).map(|_| {
                    Atom::Boolean(primitive::find(name).is_none_or(Primitive::may_give_new))
                })
            }),
        )
        .function(
            "least-operands",
            1..=1,
            about_primitive(|name| Some(Atom::Integer(library::arity(name)?.0 as i64))),
        )
        .function(
            "most-operands",
            1..=1,
            about_primitive(|name| library::arity(name)?.1.try_into().ok().map(Atom::Integer)),
        );
    registry.functions.lints.push(Lint {
        fact: "known-primitives",
        production: "prim",
        check: doubt_primitive,
    });
}

fn effect_name(name: Symbol) -> Option<Symbol> {
    static NAMES: LazyLock<[Symbol; 6]> = LazyLock::new(|| {
        ["pure", "allocates", "partial", "reads", "writes", "calls"].map(Symbol::new)
    });
    let [pure, allocates, partial, reads, writes, calls] = *NAMES;
    match library::effect(name) {
        Some(Effect::Pure) => Some(pure),
        Some(Effect::Allocates) => Some(allocates),
        Some(Effect::Partial) => Some(partial),
        Some(Effect::Reads) => Some(reads),
        Some(Effect::Writes) => Some(writes),
        None => library::arity(name).map(|_| calls),
    }
}

fn doubt_primitive(name: Symbol, operands: Option<usize>) -> Option<Objection> {
    if library::arity(name).is_none() {
        let help =
            closest(name.as_str(), library::values()).map(|it| format!("did you mean `{it}`?"));
        return Some(Objection { message: format!("`{name}` is not a built-in procedure"), help });
    }
    let given = operands.filter(|&given| !library::accepts(name, given))?;
    Some(Objection {
        message: format!("`{name}` cannot take {}", count(given, "operand")),
        help: None,
    })
}

/// Whether a core expression can be dropped: it ends, cannot fail, and changes nothing.
fn is_pure(ir: &Tree, node: Node) -> bool {
    let mut pending = smallvec::SmallVec::<[_; 8]>::from_iter(Expr::view(ir, node));
    let is_expression = !pending.is_empty();
    while let Some(expr) = pending.pop() {
        match expr {
            Expr::Quote(_) | Expr::Lambda(_) => continue,
            Expr::Var(it) if matches!(it.var(ir), Var::Local(_)) => continue,
            Expr::Prim(it)
                if library::effect(it.name(ir)).is_some_and(|it| it <= Effect::Allocates) => {}
            Expr::If(_) | Expr::Begin(_) | Expr::Let(_) => {}
            _ => return false,
        }
        let mut is_all_core = true;
        ir.each_child(expr, &mut |child: Node| match Expr::view(ir, child) {
            Some(child) => pending.push(child),
            None => is_all_core = false,
        });
        if !is_all_core {
            return false;
        }
    }
    is_expression
}

/// Whether a datum has no identity, so that copies of it are `eq?`.
fn is_immediate(ir: &Tree, datum: Node) -> bool {
    match ir.atom(datum) {
        Some(Atom::Integer(integer)) => crate::vm::Value::fixnum(*integer).is_some(),
        Some(Atom::Float(float)) => *float == 0.0 || (1e-30..1e30).contains(&float.abs()),
        Some(Atom::Symbol(_) | Atom::Boolean(_) | Atom::Character(_)) => true,
        _ => ir.as_list(datum) == Some(&[]),
    }
}

/// The result of a primitive on constants, if it has one and that is immediate.
fn fold(ir: &mut Tree, name: Symbol, data: &[Node]) -> Option<Node> {
    thread_local!(static RUNTIME: RefCell<Option<Runtime>> = const { RefCell::new(None) });
    /// Small, so that no fold takes long.
    const HEAP_BYTES: usize = 1 << 20;

    let primitive =
        primitive::find(name).filter(|it| matches!(it.effect, Effect::Pure | Effect::Partial))?;
    let is_large = |&datum: &Node| matches!(ir.atom(datum), Some(Atom::Integer(it)) if it.unsigned_abs() > 4096);
    let may_be_slow =
        matches!(name.as_str(), "expt" | "arithmetic-shift") && data.iter().skip(1).any(is_large);
    if may_be_slow || !data.iter().all(|&datum| is_immediate(ir, datum)) {
        return None;
    }
    let atom = RUNTIME.with_borrow_mut(|slot| {
        // Nothing collects this heap, so a full one is replaced.
        if slot.as_ref().is_none_or(|runtime| runtime.is_collection_due()) {
            *slot = Runtime::new(World::sealed(vec![], Some(&[])), HEAP_BYTES).ok();
        }
        let runtime = slot.as_mut()?;
        let arguments =
            data.iter().map(|&datum| runtime.datum(ir, datum).ok()).collect::<Option<Vec<_>>>()?;
        let value = primitive.call(runtime, &arguments).ok()?;
        runtime.to_atom(value)
    })?;
    Some(ir.leaf(atom))
}
