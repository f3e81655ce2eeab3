//! `find-loops`: turns the calls that a local procedure makes to itself in tail position into jumps.
//!
//! (letrec* ((f (lambda (x) (app f x)))) (app f e))  =>  (loop f ((x e)) (again f x))

use rustc_hash::{FxHashMap, FxHashSet};

use super::uses::{self, Uses, fixed};
use crate::lang::core::{Build, Expr, Top, form};
use crate::{Context, Diagnostic, Local, Table, Tree};

pub(super) fn find(context: &mut Context, items: Vec<Top>) -> Result<Vec<Top>, Diagnostic> {
    let (uses, mut exits) = (uses::count(context.ir, &items), Exits::default());
    Ok(items
        .into_iter()
        .map(|item| {
            context.ir.rewrite(item, &mut |ir, letrec| convert(ir, letrec, &uses, &mut exits))
        })
        .collect())
}

/// For each loop made, the locals that it calls last. An outer procedure need not search the others.
type Exits = FxHashMap<Local, FxHashSet<Local>>;

fn convert(
    ir: &mut Tree,
    letrec: form::LetrecStar,
    uses: &Table<Uses>,
    exits: &mut Exits,
) -> Option<Expr> {
    let (&[name], &[value]) = (&letrec.names(ir)[..], &letrec.values(ir)[..]) else { return None };
    let (lambda, params) = fixed(ir, value)?;
    let mut jumps = Jumps {
        name,
        label: ir.fresh(ir.name(name)),
        arity: params.len(),
        count: 0,
        exits,
        others: FxHashSet::default(),
    };
    let (body, rest) = (jumps.convert(ir, lambda.body(ir)), letrec.body(ir));
    jumps.others.remove(&name);
    jumps.exits.insert(jumps.label, std::mem::take(&mut jumps.others));
    let is_recursive = jumps.count < uses[name].own;
    match rest {
        _ if jumps.count == 0 => None,
        Expr::App(call) if jumps.is_call(ir, call) && uses[name].all == jumps.count + 1 => {
            Some(ir.loop_(jumps.label, &params, &call.operands(ir), body))
        }
        _ => {
            let outer: Vec<_> = params.iter().map(|&param| ir.fresh(ir.name(param))).collect();
            let starts: Vec<_> = outer.iter().map(|&param| ir.var(param.into())).collect();
            let lambda = ir.at(value, |ir| {
                let body = ir.loop_(jumps.label, &params, &starts, body);
                ir.lambda(&outer, None, body)
            });
            Some(if is_recursive {
                ir.letrec_star(&[name], &[lambda], rest)
            } else {
                ir.let_(&[name], &[lambda], rest)
            })
        }
    }
}

struct Jumps<'a> {
    name: Local,
    label: Local,
    arity: usize,
    count: u32,
    exits: &'a mut Exits,
    others: FxHashSet<Local>,
}

impl Jumps<'_> {
    fn is_call(&self, ir: &Tree, call: form::App) -> bool {
        ir.local(call.operator(ir)) == Some(self.name) && call.operands(ir).len() == self.arity
    }

    fn convert(&mut self, ir: &mut Tree, expr: Expr) -> Expr {
        match expr {
            Expr::App(call) if self.is_call(ir, call) => {
                self.count += 1;
                ir.at(expr, |ir| ir.again(self.label, &call.operands(ir)))
            }
            Expr::App(call) => {
                self.others.extend(ir.local(call.operator(ir)));
                expr
            }
            Expr::Loop(inner)
                if let Some(called) = self.exits.get(&inner.label(ir))
                    && !called.contains(&self.name) =>
            {
                self.others.extend(called);
                expr
            }
            _ => super::map_tails(ir, expr, |ir, tail| self.convert(ir, tail)),
        }
    }
}
