//! `propagate`: replaces variables by the constants or variables that they are bound to, and works
//! out what then depends on constants alone.
//!
//! (let ((a '2) (b x)) (if (prim < a '3) b a))  =>  x
//!
//! Only constants without identity are copied, so `eq?` sees no difference.

use super::globals::Globals;
use crate::lang::core::{Build, Expr, Top};
use crate::scheme::closures::{bind, value_of};
use crate::scheme::functions::{fold, is_immediate};
use crate::{Atom, Context, Diagnostic, Node, Table, Tree, Var};

pub(super) fn propagate(context: &mut Context, items: Vec<Top>) -> Result<Vec<Top>, Diagnostic> {
    let globals = Globals::of_core(context, &items);
    let mut this =
        Propagator { globals, items, values: Table::default(), item: 0, is_in_lambda: false };
    for index in 0..this.items.len() {
        this.item = index;
        this.items[index] =
            context.ir.convert(this.items[index], &mut |ir, value| this.expr(ir, value));
    }
    Ok(this.items)
}

struct Propagator {
    globals: Globals,
    items: Vec<Top>,
    values: Table<Option<Expr>>,
    item: usize,
    is_in_lambda: bool,
}

impl Propagator {
    fn expr(&mut self, ir: &mut Tree, expr: Expr) -> Expr {
        match expr {
            Expr::Var(it) => self.value(ir, it.var(ir)).unwrap_or(expr),
            Expr::Let(it) => {
                let (old_values, old_body) = (it.values(ir), it.body(ir));
                let (mut names, mut values) = (Vec::new(), Vec::new());
                for (name, &value) in it.names(ir).into_iter().zip(&old_values) {
                    match self.part(ir, value) {
                        value if ir.local(value).is_some() || immediate(ir, value).is_some() => {
                            self.values[name] = Some(value)
                        }
                        value => {
                            names.push(name);
                            values.push(value);
                        }
                    }
                }
                let body = self.part(ir, old_body);
                if values == old_values && body == old_body {
                    expr
                } else {
                    bind(ir, &names, &values, body)
                }
            }
            Expr::If(it) => match self.part(ir, it.test(ir)) {
                Expr::Quote(test) if ir.atom(test.datum(ir)) == Some(&Atom::Boolean(false)) => {
                    self.part(ir, it.else_(ir))
                }
                Expr::Quote(_) => self.part(ir, it.then(ir)),
                test => {
                    let mut done = Some(test);
                    ir.map_children(expr, &mut |ir, part| {
                        done.take().unwrap_or_else(|| self.expr(ir, part))
                    })
                }
            },
            _ => {
                let outer = self.is_in_lambda;
                self.is_in_lambda |= matches!(expr, Expr::Lambda(_));
                let expr = ir.map_children(expr, &mut |ir, part| self.expr(ir, part));
                self.is_in_lambda = outer;
                folded(ir, expr).unwrap_or(expr)
            }
        }
    }

    fn part(&mut self, ir: &mut Tree, expr: Expr) -> Expr {
        ir.at(expr, |ir| self.expr(ir, expr))
    }

    fn value(&self, ir: &Tree, var: Var) -> Option<Expr> {
        match var {
            Var::Local(local) => self.values[local],
            Var::Global(name) => {
                let definition = self.globals.definition(name, self.item, self.is_in_lambda)?;
                Some(value_of(ir, self.items[definition]))
                    .filter(|&value| immediate(ir, value).is_some())
            }
        }
    }
}

fn immediate(ir: &Tree, expr: Expr) -> Option<Node> {
    if let Expr::Quote(it) = expr {
        Some(it.datum(ir)).filter(|&datum| is_immediate(ir, datum))
    } else {
        None
    }
}

fn folded(ir: &mut Tree, expr: Expr) -> Option<Expr> {
    let Expr::Prim(prim) = expr else { return None };
    let data = prim
        .operands(ir)
        .into_iter()
        .map(|operand| immediate(ir, operand))
        .collect::<Option<Vec<_>>>()?;
    fold(ir, prim.name(ir), &data).map(|datum| ir.quote(datum))
}
