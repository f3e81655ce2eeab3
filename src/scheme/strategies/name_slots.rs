//! `name-slots`: from `watermarked` to `hoisted`. Each closure's body becomes an entry.
//!
//! #0b  =>  (var loc 0) or (var tmp v)        #0e  =>  (var env 0)

use crate::lang::hoisted::{self as out, Build};
use crate::lang::watermarked::{Expr, Top, Variable, form};
use crate::scheme::backend::parameters;
use crate::scheme::closures::entries::Entries;
use crate::{Context, Diagnostic, Local, Tree};

pub(super) fn convert(
    context: &mut Context,
    items: Vec<Top>,
) -> Result<Vec<out::Entry>, Diagnostic> {
    Ok(Entries::convert(
        &mut Namer::default(),
        |it| &mut it.entries,
        context.ir,
        items.into_iter().map(Into::into),
        Namer::expr,
    ))
}

#[derive(Default)]
struct Namer {
    entries: Entries,
    /// The running procedure's variables, the last bound last. `None` is an argument.
    bound: Vec<Option<Local>>,
}

impl Namer {
    fn expr(&mut self, ir: &mut Tree, expr: Expr) -> out::Expr {
        let outer = self.bound.len();
        let converted = match expr {
            Expr::Variable(variable) => self.variable(ir, variable),
            Expr::MakeClosure(it) => self.closure(ir, it),
            Expr::Let(it) => {
                let values = self.all(ir, it.values(ir));
                let (names, body) = (self.bind(ir, values.len()), self.part(ir, it.body(ir)));
                ir.let_(&names, &values, body)
            }
            Expr::Loop(it) => {
                let values = self.all(ir, it.values(ir));
                let (names, body) = (self.bind(ir, values.len()), self.part(ir, it.body(ir)));
                ir.loop_(it.label(ir), &names, &values, body)
            }
            Expr::LetrecStar(it) => {
                let names = self.bind(ir, it.values(ir).len());
                let (closures, body) = (self.all(ir, it.values(ir)), self.part(ir, it.body(ir)));
                ir.fix(&names, &closures, body)
            }
            _ => ir.map_children(expr, &mut |ir, part| self.expr(ir, part)),
        };
        self.bound.truncate(outer);
        converted
    }

    fn part(&mut self, ir: &mut Tree, expr: Expr) -> out::Expr {
        ir.at(expr, |ir| self.expr(ir, expr))
    }

    fn all(&mut self, ir: &mut Tree, exprs: Vec<Expr>) -> Vec<out::Expr> {
        exprs.into_iter().map(|expr| self.part(ir, expr)).collect()
    }

    fn bind(&mut self, ir: &mut Tree, count: usize) -> Vec<Local> {
        let names: Vec<_> = (0..count).map(|_| ir.fresh("v")).collect();
        self.bound.extend(names.iter().copied().map(Some));
        names
    }

    fn variable(&self, ir: &mut Tree, variable: Variable) -> out::Expr {
        let position = match variable {
            Variable::Held(it) => return ir.env(it.number(ir)),
            Variable::Bound(it) => self.bound.len() - 1 - it.number(ir),
        };
        match self.bound[position] {
            Some(name) => ir.tmp(name),
            None => ir.loc(position),
        }
    }

    fn closure(&mut self, ir: &mut Tree, form: form::MakeClosure) -> out::Expr {
        let ((required, has_rest), place) =
            (parameters(ir, form.arity(ir)), self.entries.reserve());
        let outer =
            std::mem::replace(&mut self.bound, vec![None; required + usize::from(has_rest)]);
        let body = self.part(ir, form.body(ir));
        self.bound = outer;
        let label = self.entries.fill(ir, place, required, has_rest, body);
        let captures: Vec<_> =
            form.renaming(ir).into_iter().map(|it| self.variable(ir, it)).collect();
        ir.closure(captures.len(), &captures, label)
    }
}
