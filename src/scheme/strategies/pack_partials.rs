//! `pack-partials`: from `lifted` to `hoisted`. Each function becomes an entry.
//!
//! (partial f x)  =>  (closure 1 (x) g)     (g "" #f 1 (call f (var env 0) (var loc 0)))
//!
//! A partial application is a closure that holds the arguments so far, and passes them on.

use rustc_hash::FxHashMap;

use crate::lang::hoisted::{self as out, Build};
use crate::lang::lifted::{Code, Expr, Top, form};
use crate::scheme::closures::entries::Entries;
use crate::{Context, Diagnostic, Symbol, Table, Tree, Var};

pub(super) fn convert(
    context: &mut Context,
    items: Vec<Top>,
) -> Result<Vec<out::Entry>, Diagnostic> {
    let (ir, mut packer, mut others) = (&mut *context.ir, Packer::default(), Vec::new());
    for item in items {
        match item {
            Top::Function(it) => {
                let Code::Code(code) = it.code(ir);
                _ = packer.codes.insert(it.label(ir), code)
            }
            _ => others.push(item.into()),
        }
    }
    Ok(Entries::convert(&mut packer, |it| &mut it.entries, ir, others, Packer::expr))
}

#[derive(Default)]
struct Packer {
    entries: Entries,
    codes: FxHashMap<Symbol, form::Code>,
    /// The entry of each function that has been reached.
    labels: FxHashMap<Symbol, Symbol>,
    arguments: Table<Option<usize>>,
}

impl Packer {
    fn expr(&mut self, ir: &mut Tree, expr: Expr) -> out::Expr {
        match expr {
            Expr::Var(it) => match it.var(ir) {
                Var::Global(name) => ir.glo(name),
                Var::Local(local) if let Some(position) = self.arguments[local] => ir.loc(position),
                Var::Local(local) => ir.tmp(local),
            },
            Expr::Set(it) => {
                let value = self.all(ir, vec![it.value(ir)])[0];
                ir.set_glo(it.target(ir).name(ir), value)
            }
            Expr::Call(it) => {
                let (label, operands) =
                    (self.entry(ir, it.label(ir)), self.all(ir, it.operands(ir)));
                ir.call(label, &operands)
            }
            Expr::Partial(it) => {
                let (label, operands) =
                    (self.entry(ir, it.label(ir)), self.all(ir, it.operands(ir)));
                let label = if operands.is_empty() {
                    label
                } else {
                    self.adapter(ir, self.codes[&it.label(ir)], label)
                };
                ir.closure(operands.len(), &operands, label)
            }
            _ => ir.map_children(expr, &mut |ir, part| self.expr(ir, part)),
        }
    }

    fn all(&mut self, ir: &mut Tree, exprs: Vec<Expr>) -> Vec<out::Expr> {
        exprs.into_iter().map(|expr| ir.at(expr, |ir| self.expr(ir, expr))).collect()
    }

    /// A function is converted where it is first reached, and so gets that item's information.
    fn entry(&mut self, ir: &mut Tree, function: Symbol) -> Symbol {
        if let Some(&label) = self.labels.get(&function) {
            return label;
        }
        let (code, place) = (self.codes[&function], self.entries.reserve());
        self.labels.insert(function, Entries::label(place));
        let parameters = ir.binders(code);
        parameters
            .iter()
            .enumerate()
            .for_each(|(position, &it)| self.arguments[it] = Some(position));
        let body = self.all(ir, vec![code.body(ir)])[0];
        // Where there is an adapter, that gathers the rest arguments.
        let has_rest = code.rest(ir).is_some() && code.extra(ir).is_empty();
        ir.at(code, |ir| {
            self.entries.fill(ir, place, parameters.len() - usize::from(has_rest), has_rest, body)
        })
    }

    fn adapter(&mut self, ir: &mut Tree, code: form::Code, function: Symbol) -> Symbol {
        let (required, has_rest) = (code.params(ir).len(), code.rest(ir).is_some());
        let mut operands: Vec<_> = (0..code.extra(ir).len()).map(|slot| ir.env(slot)).collect();
        operands.extend((0..required + usize::from(has_rest)).map(|position| ir.loc(position)));
        let (place, body) = (self.entries.reserve(), ir.call(function, &operands));
        self.entries.fill(ir, place, required, has_rest, body)
    }
}
