//! `box-reentrant`: boxes an assigned variable only if a continuation may copy its frame.
//!
//! A copy would go back to the value it had when it was made. So a box is needed where the program
//! may capture a continuation at all, and a call happens while the variable is in scope.

use crate::lang::core::{Expr, Top};
use crate::plugins::closures::box_assigned::box_variables;
use crate::plugins::closures::{assigned, value_of};
use crate::plugins::scheme::{Unit, library};
use crate::vm::written_name;
use crate::{Context, Diagnostic, Table, Tree};

/// The built-ins that capture a continuation, or run code that may.
const CAPTURING: [&str; 6] =
    ["call/cc", "call-with-current-continuation", "%capture", "%guard", "eval", "load"];

pub(super) fn convert(context: &mut Context, items: Vec<Top>) -> Result<Vec<Top>, Diagnostic> {
    let ir = &mut *context.ir;
    let mut scan = Scan {
        is_boxed: assigned(ir, &items),
        may_capture: *context.state.get::<Unit>() != Unit::Program,
    };
    items.iter().for_each(|&item| _ = scan.calls(ir, value_of(ir, item)));
    Ok(if scan.may_capture { box_variables(ir, items, &scan.is_boxed) } else { items })
}

struct Scan {
    is_boxed: Table<bool>,
    may_capture: bool,
}

impl Scan {
    /// Whether evaluating an expression calls a procedure.
    fn calls(&mut self, ir: &Tree, expr: Expr) -> bool {
        let name =
            if let Expr::Prim(it) = expr { Some(it.name(ir)) } else { ir.symbol(expr.into()) };
        self.may_capture |=
            name.is_some_and(|name| CAPTURING.contains(&written_name(name.as_str())));
        let mut calls = matches!(expr, Expr::App(_))
            || matches!(expr, Expr::Prim(it) if library::effect(it.name(ir)).is_none());
        ir.each_child(expr, &mut |part| calls |= self.calls(ir, part));
        ir.binders(expr).into_iter().for_each(|name| self.is_boxed[name] &= calls);
        calls && !matches!(expr, Expr::Lambda(_))
    }
}
