//! A plugin as it was written against the first release.

use nanodrive::lang::core::{Build, Expr, Top, form};
use nanodrive::{Atom, Context, Diagnostic, Fault, Registry, Table, Tree, Var};

const DECLARATION: &str = "
format: 1
name: name-constants
from: core
needs: [unique-names]
gives: [no-unused-constants]
plugin: name-constants
options: { above: 50 }
examples:
  - in: (prim + '100 '1)
    out: (prim + (let ((large '100)) large) '1)
";

#[derive(Default)]
struct Named(usize);

pub fn register(registry: &mut Registry) {
    registry
        .file("passes/name-constants.yaml", DECLARATION)
        .plugin("name-constants", name_constants)
        .fact("no-unused-constants", no_unused_constants)
        .function("zero?", 1..=1, |ir, nodes| {
            let is_zero = ir.atom(nodes[0]) == Some(&Atom::Integer(0));
            Some(ir.leaf(Atom::Boolean(is_zero)))
        });
}

fn name_constants(context: &mut Context, items: Vec<Top>) -> Result<Vec<Top>, Diagnostic> {
    let Some(&Atom::Integer(limit)) = context.option("above") else {
        return Err(Diagnostic::error("no limit"));
    };
    let mut warnings = Vec::new();
    let mut name = |ir: &mut Tree, expr: Expr| {
        let Expr::Quote(quote) = expr else { return None };
        let &Atom::Integer(value) = ir.atom(quote.datum(ir))? else { return None };
        (value > limit).then(|| {
            warnings.push(Diagnostic::warning(format!("{value} is large")).at(ir.locate(expr), ""));
            let large = ir.fresh("large");
            let body = ir.var(Var::Local(large));
            ir.let_(&[large], &[expr], body)
        })
    };
    let items = items.into_iter().map(|item| context.ir.rewrite(item, &mut name)).collect();
    context.state.get::<Named>().0 += warnings.len();
    warnings.into_iter().for_each(|warning| context.warn(warning));
    Ok(items)
}

fn no_unused_constants(ir: &Tree, item: Top) -> Result<(), Fault> {
    let (mut is_used, mut fault) = (Table::<bool>::default(), None);
    ir.each_use(item, |var, _| {
        if let Var::Local(local) = var {
            is_used[local] = true;
        }
    });
    ir.visit(item, &mut |it: form::Let| {
        if it.names(ir).iter().any(|&name| ir.name(name).as_str() == "large" && !is_used[name]) {
            fault = Some(Fault::new(it, "this constant is not used"));
        }
    });
    fault.map_or(Ok(()), Err)
}
