//! `inline`: replaces a call by the procedure's body, if that is small or this is its only call.
//!
//! (let ((f (lambda (x) body))) (app f e))  =>  (let ((x e)) body)
//!
//! A procedure is dealt with before its callers, so "small" is its size with all inlined into it.
//! The copy of a global's body remembers where it went, and stack traces still show the call.

use super::globals::Globals;
use super::uses::{self, Uses, fixed};
use crate::lang::core::{Expr, Top, form};
use crate::scheme::closures::{bind, value_of};
use crate::syntax::Copied;
use crate::vm::written_name;
use crate::{Atom, Context, Diagnostic, Node, Symbol, Table, Tree, Value, Var};

pub(super) fn inline(context: &mut Context, items: Vec<Top>) -> Result<Vec<Top>, Diagnostic> {
    let limit = if let Some(&Atom::Integer(size)) = context.option("size") {
        size.max(0) as usize
    } else {
        0
    };
    let (globals, uses) = (Globals::of_core(context, &items), uses::count(context.ir, &items));
    let states = vec![State::Waiting; items.len()];
    let mut inliner = Inliner {
        limit,
        globals,
        uses,
        known: Table::default(),
        items,
        states,
        item: 0,
        is_in_lambda: false,
    };
    (0..inliner.items.len()).for_each(|index| inliner.finish(context.ir, index));
    Ok(inliner.items)
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Waiting,
    Started,
    Done,
}

#[derive(Clone, Copy)]
enum Known {
    Small(Expr),
    /// It has not been looked at yet, and its binding is gone.
    CalledOnce(form::Lambda),
}

struct Inliner {
    limit: usize,
    globals: Globals,
    uses: Table<Uses>,
    known: Table<Option<Known>>,
    items: Vec<Top>,
    states: Vec<State>,
    item: usize,
    is_in_lambda: bool,
}

impl Inliner {
    fn finish(&mut self, ir: &mut Tree, index: usize) {
        if self.states[index] == State::Waiting {
            let outer = (self.item, self.is_in_lambda);
            (self.states[index], self.item, self.is_in_lambda) = (State::Started, index, false);
            self.items[index] =
                ir.convert(self.items[index], &mut |ir, value| self.expr(ir, value));
            (self.states[index], (self.item, self.is_in_lambda)) = (State::Done, outer);
        }
    }

    fn expr(&mut self, ir: &mut Tree, expr: Expr) -> Expr {
        if !ir.may_hold::<form::App>(expr) {
            return expr;
        }
        match expr {
            Expr::Let(it) if it.values(ir).iter().any(|value| matches!(value, Expr::Lambda(_))) => {
                self.binding(ir, it)
            }
            Expr::App(_) => {
                let expr = ir.map_children(expr, &mut |ir, part| self.expr(ir, part));
                self.call(ir, expr).unwrap_or(expr)
            }
            _ => {
                let outer = self.is_in_lambda;
                self.is_in_lambda |= matches!(expr, Expr::Lambda(_));
                let converted = ir.map_children(expr, &mut |ir, part| self.expr(ir, part));
                self.is_in_lambda = outer;
                converted
            }
        }
    }

    fn binding(&mut self, ir: &mut Tree, form: form::Let) -> Expr {
        let (mut names, mut values) = (Vec::new(), Vec::new());
        for (name, value) in form.names(ir).into_iter().zip(form.values(ir)) {
            if let (Expr::Lambda(lambda), Uses { all: 1, calls: 1, .. }) = (value, self.uses[name])
            {
                self.known[name] = Some(Known::CalledOnce(lambda));
                continue;
            }
            let value = ir.at(value, |ir| self.expr(ir, value));
            self.known[name] = self.is_small(ir, value).then_some(Known::Small(value));
            names.push(name);
            values.push(value);
        }
        let body = ir.at(form.body(ir), |ir| self.expr(ir, form.body(ir)));
        bind(ir, &names, &values, body)
    }

    fn call(&mut self, ir: &mut Tree, expr: Expr) -> Option<Expr> {
        let Expr::App(call) = expr else { return None };
        let (operands, callee) = (call.operands(ir), ir.as_var(call.operator(ir))?);
        let original = match callee {
            Var::Local(local) => match self.known[local]? {
                Known::Small(lambda) => lambda,
                Known::CalledOnce(lambda) => {
                    let body = ir.at(lambda.body(ir), |ir| self.expr(ir, lambda.body(ir)));
                    return Some(bind(ir, &lambda.params(ir), &operands, body));
                }
            },
            Var::Global(name) => {
                let index = self.globals.definition(name, self.item, self.is_in_lambda)?;
                self.finish(ir, index);
                // A procedure that is still being dealt with is recursive, and is unrolled once.
                Some(value_of(ir, self.items[index])).filter(|&value| self.is_small(ir, value))?
            }
        };
        fixed(ir, original).filter(|(_, params)| params.len() == operands.len())?;
        let copy = ir.freshen(original);
        let (lambda, params) = fixed(ir, Value::read(ir, copy))?;
        let body = match callee {
            Var::Global(name) => {
                mark(ir, lambda.body(ir), written_name(name.as_str()).into(), expr)
            }
            Var::Local(_) => lambda.body(ir),
        };
        Some(bind(ir, &params, &operands, body))
    }

    fn is_small(&self, ir: &Tree, value: Expr) -> bool {
        fn fits(ir: &Tree, node: Node, room: &mut usize) {
            *room = room.saturating_sub(1);
            if *room > 0 {
                ir.each_child(node, &mut |child| fits(ir, child, room));
            }
        }
        let mut room = self.limit + 2;
        matches!(value, Expr::Lambda(_)) && {
            fits(ir, value.into(), &mut room);
            room > 0
        }
    }
}

/// Gives whatever may fail in a body a span that also names the call.
fn mark(ir: &mut Tree, expr: Expr, name: Symbol, call: Expr) -> Expr {
    if matches!(expr, Expr::Lambda(_) | Expr::Quote(_)) || ir.local(expr).is_some() {
        return expr;
    }
    let expr: Expr = ir.map_children(expr, &mut |ir, part| mark(ir, part, name, call));
    let span =
        ir.sources().add_copy(Copied { original: ir.span(expr), name, destination: ir.span(call) });
    let moved = ir.with_span(expr.into(), span);
    Value::read(ir, moved)
}
