//! `lift`: moves each lambda, now closed, to the top level under a name.
//!
//! (partial (lambda (x) (y) e) x)  =>  (function lambda1 (lambda (x) (y) e)) ... (partial lambda1 x)

use crate::lang::closed::{Code, Expr, Top};
use crate::lang::lifted::{self as out, Build};
use crate::{Context, Diagnostic, Symbol, Table, Tree};

pub(super) fn lift(context: &mut Context, items: Vec<Top>) -> Result<Vec<out::Top>, Diagnostic> {
    let mut lifter = Lifter::default();
    for item in items {
        let item = context.ir.convert(item, &mut |ir, expr| lifter.expr(ir, expr));
        lifter.output.push(item);
    }
    Ok(lifter.output)
}

#[derive(Default)]
struct Lifter {
    output: Vec<out::Top>,
    labels: Table<Option<Symbol>>,
    count: usize,
}

impl Lifter {
    fn expr(&mut self, ir: &mut Tree, expr: Expr) -> out::Expr {
        match expr {
            Expr::Partial(it) => {
                let label = self.label("lambda");
                self.function(ir, label, it.code(ir));
                let operands = self.all(ir, it.operands(ir));
                ir.partial(label, &operands)
            }
            Expr::Functions(it) => {
                let labels: Vec<_> = it
                    .names(ir)
                    .into_iter()
                    .map(|name| (name, self.label(&format!("{}.", ir.name(name)))))
                    .collect();
                labels.iter().for_each(|&(name, label)| self.labels[name] = Some(label));
                labels
                    .into_iter()
                    .zip(it.codes(ir))
                    .for_each(|((_, label), code)| self.function(ir, label, code));
                self.all(ir, vec![it.body(ir)])[0]
            }
            Expr::KnownCall(it) if let Some(label) = self.labels[it.name(ir)] => {
                let operands = self.all(ir, it.operands(ir));
                ir.call(label, &operands)
            }
            _ => ir.map_children(expr, &mut |ir, part| self.expr(ir, part)),
        }
    }

    fn all(&mut self, ir: &mut Tree, exprs: Vec<Expr>) -> Vec<out::Expr> {
        exprs.into_iter().map(|expr| ir.at(expr, |ir| self.expr(ir, expr))).collect()
    }

    fn label(&mut self, stem: &str) -> Symbol {
        self.count += 1;
        Symbol::new(&format!("{stem}{}", self.count))
    }

    fn function(&mut self, ir: &mut Tree, label: Symbol, code: Code) {
        let code: out::Code = ir.map_children(code, &mut |ir, body| self.expr(ir, body));
        self.output.push(ir.at(code, |ir| ir.function(label, code)));
    }
}
