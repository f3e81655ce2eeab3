//! `recognise-primitives`: turns a call to a built-in into a `prim`, unless the program has
//! redefined its name.
//!
//! (app car x)  =>  (prim car x)

use rustc_hash::FxHashSet;

use super::{Defined, Unit, library};
use crate::lang::surface::{Build, Expr, Top, form};
use crate::{Context, Diagnostic, Symbol, Tree, Var};

/// The built-ins that have been compiled in under their plain names.
#[derive(Default)]
struct CompiledIn(FxHashSet<Symbol>);

pub(in crate::scheme) fn recognise(
    context: &mut Context,
    items: Vec<Top>,
) -> Result<Vec<Top>, Diagnostic> {
    let is_library = *context.state.get::<Unit>() == Unit::Library;
    let mut compiled_in = std::mem::take(&mut context.state.get::<CompiledIn>().0);
    for (name, place) in assignments(context.ir, &items) {
        if context.state.get::<Defined>().0.insert(name) && compiled_in.contains(&name) {
            let warning = Diagnostic::warning(format!(
                "code compiled earlier keeps calling the built-in `{name}`"
            ));
            context.warn(
                warning.at(context.ir.sources().locate(place), "").help("enter that code again"),
            );
        }
    }
    let redefined = &context.state.get::<Defined>().0;
    let built_in = |ir: &Tree, expr: Expr| match ir.as_var(expr)? {
        Var::Global(global) => {
            library::behind(global).filter(|&name| name != global || !redefined.contains(&name))
        }
        Var::Local(_) => None,
    };
    let mut calls = |ir: &mut Tree, call: form::App| {
        let (name, operands) = (built_in(ir, call.operator(ir))?, call.operands(ir));
        compiled_in.extend(
            (!is_library && ir.symbol(call.operator(ir).into()) == Some(name)).then_some(name),
        );
        // A wrong argument count has to fail at run time, so that call stays.
        library::accepts(name, operands.len()).then(|| ir.prim(name, &operands))
    };
    let items = items.into_iter().map(|item| context.ir.rewrite(item, &mut calls)).collect();
    context.state.get::<CompiledIn>().0 = compiled_in;
    Ok(items)
}

fn assignments(ir: &Tree, items: &[Top]) -> Vec<(Symbol, crate::Span)> {
    let mut assigned = Vec::new();
    for &item in items {
        if let Top::Define(definition) = item {
            assigned.push((definition.name(ir), ir.span(item)));
        }
        ir.visit(item, &mut |set: form::Set| {
            if let Var::Global(name) = set.target(ir) {
                assigned.push((name, ir.span(set)));
            }
        });
    }
    assigned
}
