//! `close-lambdas`: gives each lambda its free variables as extra parameters.
//!
//! (lambda (y) (prim + x y))  =>  (partial (lambda (x) (y) (prim + x y)) x)
//!
//! A procedure that is only ever called gets them at each call, and so has no value at all; the
//! procedures that call it need its extras too. Any other is applied to them once, where it is
//! written, which keeps it `eq?` to itself.

use indexmap::IndexSet;

use crate::lang::closed::{self as out, Build, Code};
use crate::lang::core::{Expr, Top, form};
use crate::scheme::closures::free::{self, Free};
use crate::scheme::optimise::uses::{self, Uses};
use crate::{Context, Diagnostic, Local, Table, Tree, Var};

pub(super) fn convert(context: &mut Context, items: Vec<Top>) -> Result<Vec<out::Top>, Diagnostic> {
    let ir = &mut *context.ir;
    let mut closer = Closer {
        free: free::of_lambdas(ir, &items),
        uses: uses::count(ir, &items),
        extras: Table::default(),
        renamed: Table::default(),
    };
    Ok(items
        .into_iter()
        .map(|item| ir.convert(item, &mut |ir, expr| closer.expr(ir, expr)))
        .collect())
}

struct Closer {
    free: Free,
    uses: Table<Uses>,
    /// For each procedure that is only called, the variables that its calls pass.
    extras: Table<Option<Vec<Local>>>,
    /// The extra parameter that stands for a variable in the current lambda.
    renamed: Table<Option<Local>>,
}

impl Closer {
    fn expr(&mut self, ir: &mut Tree, expr: Expr) -> out::Expr {
        match expr {
            Expr::Var(_) if let Some(local) = ir.local(expr) => self.variables(ir, &[local])[0],
            Expr::Lambda(lambda) => {
                let extra = self.needed(&[lambda], &[]);
                let (code, operands) = (self.code(ir, lambda, &extra), self.variables(ir, &extra));
                ir.partial(code, &operands)
            }
            Expr::App(call)
                if let Some(name) = ir.local(call.operator(ir))
                    && let Some(extra) = &self.extras[name] =>
            {
                let operands =
                    [self.variables(ir, extra), self.all(ir, &call.operands(ir))].concat();
                ir.known_call(name, &operands)
            }
            Expr::Let(it) => {
                self.binding(ir, it.names(ir), it.values(ir), it.body(ir), Build::let_)
            }
            Expr::LetrecStar(it) => {
                self.binding(ir, it.names(ir), it.values(ir), it.body(ir), Build::fix)
            }
            _ => ir.map_children(expr, &mut |ir, part| self.expr(ir, part)),
        }
    }

    fn all(&mut self, ir: &mut Tree, exprs: &[Expr]) -> Vec<out::Expr> {
        exprs.iter().map(|&expr| ir.at(expr, |ir| self.expr(ir, expr))).collect()
    }

    /// `bind` builds the form for the names that do have values.
    fn binding(
        &mut self,
        ir: &mut Tree,
        names: Vec<Local>,
        values: Vec<Expr>,
        body: Expr,
        bind: fn(&mut Tree, &[Local], &[out::Expr], out::Expr) -> out::Expr,
    ) -> out::Expr {
        let (mut known, mut lambdas, mut others, mut other_values) =
            (vec![], vec![], vec![], vec![]);
        for (name, value) in names.into_iter().zip(values) {
            if let (Expr::Lambda(lambda), true) = (value, self.uses[name].is_well_known()) {
                known.push(name);
                lambdas.push(lambda);
            } else {
                others.push(name);
                other_values.push(value);
            }
        }
        let extra = self.needed(&lambdas, &known);
        known.iter().for_each(|&name| self.extras[name] = Some(extra.clone()));
        let codes: Vec<_> = lambdas
            .into_iter()
            .map(|lambda| ir.at(lambda, |ir| self.code(ir, lambda, &extra)))
            .collect();
        let (values, body) = (self.all(ir, &other_values), self.all(ir, &[body])[0]);
        let body = if others.is_empty() { body } else { bind(ir, &others, &values, body) };
        if known.is_empty() { body } else { ir.functions(&known, &codes, body) }
    }

    /// The values that some lambdas need from outside. `own` are the names they are called by.
    fn needed(&self, lambdas: &[form::Lambda], own: &[Local]) -> Vec<Local> {
        let own: rustc_hash::FxHashSet<_> = own.iter().collect();
        let free = lambdas
            .iter()
            .flat_map(|lambda| &self.free[lambda])
            .filter(|local| !own.contains(local));
        let values = free.flat_map(|local| {
            self.extras[*local].as_deref().unwrap_or(std::slice::from_ref(local))
        });
        values.copied().collect::<IndexSet<_>>().into_iter().collect()
    }

    fn code(&mut self, ir: &mut Tree, lambda: form::Lambda, extra: &[Local]) -> Code {
        let (added, body) = free::as_parameters(
            self,
            |it| &mut it.renamed,
            ir,
            extra,
            |it, ir| it.all(ir, &[lambda.body(ir)])[0],
        );
        ir.code(&added, &lambda.params(ir), lambda.rest(ir), body)
    }

    fn variables(&self, ir: &mut Tree, locals: &[Local]) -> Vec<out::Expr> {
        locals
            .iter()
            .map(|&local| ir.var(Var::Local(self.renamed[local].unwrap_or(local))))
            .collect()
    }
}
