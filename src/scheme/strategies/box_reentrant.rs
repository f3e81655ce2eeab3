//! `box-reentrant`: boxes an assigned variable only if a continuation may copy its frame.
//!
//! A copy would go back to the value it had when it was made. So a box is needed where the program
//! may capture a continuation at all, and a call happens while the variable is in scope.

use crate::lang::core::{Expr, Top, form};
use crate::scheme::closures::box_assigned::box_variables;
use crate::scheme::closures::{assigned, value_of};
use crate::scheme::facts::{each, require};
use crate::scheme::{Unit, library};
use crate::vm::written_name;
use crate::{Context, Diagnostic, Fault, Node, Table, Tree, Var, View};

/// The built-ins that capture a continuation, or run code that may.
const CAPTURING: [&str; 6] =
    ["call/cc", "call-with-current-continuation", "%capture", "%guard", "eval", "load"];

pub(super) fn convert(context: &mut Context, items: Vec<Top>) -> Result<Vec<Top>, Diagnostic> {
    let scan = Scan::of(context.ir, &items);
    // Code that is compiled apart from the program may be called by any.
    let may_capture = scan.may_capture || *context.state.get::<Unit>() != Unit::Program;
    Ok(if may_capture { box_variables(context.ir, items, &scan.needs_box) } else { items })
}

/// `reentrant-locals-unassigned`: this pass would have nothing to box.
pub(super) fn check(ir: &Tree, items: &[Node]) -> Result<(), Fault> {
    let items: Vec<_> = items.iter().filter_map(|&item| Top::view(ir, item)).collect();
    let scan = Scan::of(ir, &items);
    items.into_iter().filter(|_| scan.may_capture).try_for_each(|item| {
        each(ir, item, |set: form::Set| {
            let is_copied = matches!(set.target(ir), Var::Local(local) if scan.needs_box[local]);
            require(!is_copied, set, || {
                format!("this assigns `{}`, which a continuation may copy", set.target(ir).name(ir))
            })
        })
    })
}

struct Scan {
    needs_box: Table<bool>,
    may_capture: bool,
}

impl Scan {
    fn of(ir: &Tree, items: &[Top]) -> Scan {
        let mut scan = Scan { needs_box: assigned(ir, items), may_capture: false };
        items.iter().for_each(|&item| _ = scan.calls(ir, value_of(ir, item)));
        scan
    }

    /// Whether evaluating an expression calls a procedure.
    fn calls(&mut self, ir: &Tree, expr: Expr) -> bool {
        let name =
            if let Expr::Prim(it) = expr { Some(it.name(ir)) } else { ir.symbol(expr.into()) };
        self.may_capture |=
            name.is_some_and(|name| CAPTURING.contains(&written_name(name.as_str())));
        let mut calls = matches!(expr, Expr::App(_))
            || matches!(expr, Expr::Prim(it) if library::effect(it.name(ir)).is_none());
        let mut last_part_calls = false;
        ir.each_child(expr, &mut |part| {
            last_part_calls = self.calls(ir, part);
            calls |= last_part_calls;
        });
        // The variables of a `let` are not yet there while their values are worked out.
        let calls_in_scope = if matches!(expr, Expr::Let(_)) { last_part_calls } else { calls };
        ir.binders(expr).into_iter().for_each(|name| self.needs_box[name] &= calls_in_scope);
        calls && !matches!(expr, Expr::Lambda(_))
    }
}
