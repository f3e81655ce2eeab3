//! `denest`: names every intermediate value, so that operands are variables and constants.
//!
//! (prim + (app f) '1)  =>  (let* ((t (app f))) (prim + (var tmp t) '1))
//!
//! A sequence becomes one flat `let*`, in which an effect binds `_`.

use crate::lang::denested::{self as out, Build, Operand};
use crate::lang::hoisted::{Entry, Expr};
use crate::{Context, Diagnostic, Local, Node, Symbol, Table, Tree, Value};

pub(in crate::scheme) fn denest(
    context: &mut Context,
    entries: Vec<Entry>,
) -> Result<Vec<out::Entry>, Diagnostic> {
    let mut denester = Denester {
        steps: vec![],
        aliases: Table::default(),
        temporary: "t".into(),
        unused: "_".into(),
    };
    let convert = |entry| context.ir.map_children(entry, &mut |ir, body| denester.block(ir, body));
    Ok(entries.into_iter().map(convert).collect())
}

struct Denester {
    /// The bindings of the blocks being built, the innermost last.
    steps: Vec<(Local, out::Expr)>,
    /// No variable is ever assigned, so one that is bound to another can be replaced by it.
    aliases: Table<Option<Operand>>,
    temporary: Symbol,
    unused: Symbol,
}

impl Denester {
    /// An expression together with the steps that it needs.
    fn block(&mut self, ir: &mut Tree, expr: Expr) -> out::Expr {
        let start = self.steps.len();
        let last = self.value(ir, expr);
        let (names, values): (Vec<_>, Vec<_>) = self.steps.drain(start..).unzip();
        if names.is_empty() { last } else { ir.at(expr, |ir| ir.let_star(&names, &values, last)) }
    }

    /// Adds steps to the current block, and returns what remains to be done after them.
    fn value(&mut self, ir: &mut Tree, expr: Expr) -> out::Expr {
        ir.at(expr, |ir| match expr {
            Expr::Tmp(it) if let Some(original) = self.aliases[it.name(ir)] => original.into(),
            Expr::Begin(begin) => {
                for effect in begin.effects(ir) {
                    let value = self.value(ir, effect);
                    if !matches!(value, out::Expr::Operand(_)) {
                        self.steps.push((ir.fresh(self.unused), value));
                    }
                }
                self.value(ir, begin.last(ir))
            }
            Expr::Let(it) => {
                for (name, value) in it.names(ir).into_iter().zip(it.values(ir)) {
                    match self.value(ir, value) {
                        out::Expr::Operand(original @ (Operand::Tmp(_) | Operand::Loc(_))) => {
                            self.aliases[name] = Some(original)
                        }
                        value => self.steps.push((name, value)),
                    }
                }
                self.value(ir, it.body(ir))
            }
            Expr::If(it) => {
                let test = self.value(ir, it.test(ir));
                let (then, otherwise) = (self.block(ir, it.then(ir)), self.block(ir, it.else_(ir)));
                ir.if_(test, then, otherwise)
            }
            Expr::Fix(fix) => {
                let closures: Vec<_> =
                    fix.closures(ir).into_iter().map(|it| self.value(ir, it)).collect();
                let body = self.block(ir, fix.body(ir));
                ir.fix(&fix.names(ir), &closures, body)
            }
            Expr::Loop(it) => {
                let values: Vec<_> =
                    it.values(ir).into_iter().map(|it| self.operand(ir, it)).collect();
                let body = self.block(ir, it.body(ir));
                ir.loop_(it.label(ir), &it.names(ir), &values, body)
            }
            Expr::Tmp(_) | Expr::Loc(_) | Expr::Env(_) | Expr::Glo(_) | Expr::Quote(_) => {
                out::Expr::read(ir, Node::from(expr))
            }
            _ => ir.map_children(expr, &mut |ir, child| self.operand(ir, child)),
        })
    }

    fn operand(&mut self, ir: &mut Tree, expr: Expr) -> Operand {
        let value = match self.value(ir, expr) {
            out::Expr::Operand(operand) => return operand,
            value => value,
        };
        let name = ir.fresh(self.temporary);
        self.steps.push((name, value));
        ir.at(expr, |ir| ir.tmp(name))
    }
}
