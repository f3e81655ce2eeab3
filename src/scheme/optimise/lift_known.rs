//! `lift-known`: moves local procedures that need no closure to the top level.
//!
//! (let ((f (lambda (x) (prim + x y)))) (app f '1))
//!   =>  (define "" f@lifted1 (lambda (x y) (prim + x y)))  ...  (app f@lifted1 '1 y)
//!
//! One that is only ever called takes its few free variables as further arguments. One that is
//! passed around is lifted only if it has none.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::globals::LIFTED;
use super::uses::{self, Uses};
use crate::lang::core::{Build, Expr, Top, form};
use crate::scheme::Unit;
use crate::scheme::closures::entries::file_of;
use crate::scheme::closures::{bind, free};
use crate::{Atom, Context, Diagnostic, Local, Symbol, Table, Tree, Var};

/// How many procedures have been lifted, in any unit.
#[derive(Default)]
struct Lifted(usize);

pub(super) fn lift(context: &mut Context, items: Vec<Top>) -> Result<Vec<Top>, Diagnostic> {
    let limit = if let Some(&Atom::Integer(most)) = context.option("arguments") {
        most.max(0) as usize
    } else {
        0
    };
    let ir = &mut *context.ir;
    let taken = items
        .iter()
        .filter_map(|item| if let Top::Define(it) = item { Some(it.name(ir)) } else { None })
        .collect();
    let mut lifter = Lifter {
        limit,
        uses: uses::count(ir, &items),
        free: free::of_lambdas(ir, &items),
        lifted: Table::default(),
        renamed: Table::default(),
        suffix: if *context.state.get::<Unit>() == Unit::Library { "-library" } else { "" },
        count: &mut context.state.get::<Lifted>().0,
        taken,
        file: Default::default(),
        output: Vec::new(),
    };
    for item in items {
        lifter.file = file_of(ir, item).into();
        let item = ir.convert(item, &mut |ir, value| lifter.expr(ir, value));
        lifter.output.push(item);
    }
    Ok(lifter.output)
}

struct Lifter<'a> {
    limit: usize,
    uses: Table<Uses>,
    free: free::Free,
    /// The global for each lifted procedure, and the variables that it takes as well.
    lifted: Table<Option<(Symbol, Vec<Local>)>>,
    /// Inside a lifted procedure, the parameter that stands for each of those.
    renamed: Table<Option<Local>>,
    count: &'a mut usize,
    /// The library may be compiled apart from the program, with a count of its own.
    suffix: &'static str,
    taken: FxHashSet<Symbol>,
    file: std::sync::Arc<String>,
    output: Vec<Top>,
}

impl Lifter<'_> {
    fn expr(&mut self, ir: &mut Tree, expr: Expr) -> Expr {
        match expr {
            Expr::Var(_) => ir
                .local(expr)
                .and_then(|local| self.replacement(local))
                .map_or(expr, |var| ir.var(var)),
            Expr::App(call)
                if let Some((global, extra)) =
                    ir.local(call.operator(ir)).and_then(|it| self.lifted[it].clone()) =>
            {
                let mut operands: Vec<_> =
                    call.operands(ir).into_iter().map(|it| self.part(ir, it)).collect();
                operands.extend(
                    extra
                        .into_iter()
                        .map(|local| ir.var(self.replacement(local).unwrap_or(local.into()))),
                );
                let operator = ir.var(Var::Global(global));
                ir.app(operator, &operands)
            }
            Expr::LetrecStar(it) if self.lift(ir, &it.names(ir), &it.values(ir)) => {
                self.part(ir, it.body(ir))
            }
            Expr::Let(it) if it.values(ir).iter().any(|value| matches!(value, Expr::Lambda(_))) => {
                let bindings = it.names(ir).into_iter().zip(it.values(ir));
                let (names, mut values): (Vec<_>, Vec<_>) =
                    bindings.filter(|&(name, value)| !self.lift(ir, &[name], &[value])).unzip();
                values.iter_mut().for_each(|value| *value = self.part(ir, *value));
                let body = self.part(ir, it.body(ir));
                bind(ir, &names, &values, body)
            }
            _ => ir.map_children(expr, &mut |ir, part| self.expr(ir, part)),
        }
    }

    fn part(&mut self, ir: &mut Tree, expr: Expr) -> Expr {
        ir.at(expr, |ir| self.expr(ir, expr))
    }

    fn replacement(&self, local: Local) -> Option<Var> {
        self.lifted[local]
            .as_ref()
            .map(|it| Var::Global(it.0))
            .or(self.renamed[local].map(Var::Local))
    }

    /// Lifts procedures that may call one another: all of them, or none.
    fn lift(&mut self, ir: &mut Tree, names: &[Local], values: &[Expr]) -> bool {
        let as_lambda =
            |value: &Expr| if let Expr::Lambda(lambda) = value { Some(*lambda) } else { None };
        let Some(lambdas) = values.iter().map(as_lambda).collect::<Option<Vec<_>>>() else {
            return false;
        };
        let own: FxHashSet<_> = names.iter().collect();
        let mut extra = IndexSet::new();
        for local in
            lambdas.iter().flat_map(|lambda| &self.free[lambda]).filter(|it| !own.contains(it))
        {
            extra.extend(
                self.lifted[*local].as_ref().map_or(std::slice::from_ref(local), |it| &it.1),
            );
        }
        let extra: Vec<Local> = extra.into_iter().collect();
        if extra.len()
            > if names.iter().all(|&name| self.uses[name].is_well_known()) { self.limit } else { 0 }
        {
            return false;
        }
        let globals: Vec<_> = names.iter().map(|&name| self.global_for(ir.name(name))).collect();
        names
            .iter()
            .zip(&globals)
            .for_each(|(&name, &global)| self.lifted[name] = Some((global, extra.clone())));
        for (global, lambda) in globals.into_iter().zip(lambdas) {
            let definition = ir.at(lambda, |ir| {
                let value = self.closed(ir, lambda, &extra);
                ir.define(self.file.clone(), global, value)
            });
            self.output.push(definition);
        }
        true
    }

    fn closed(&mut self, ir: &mut Tree, lambda: form::Lambda, extra: &[Local]) -> Expr {
        let (added, body) = free::as_parameters(
            self,
            |it| &mut it.renamed,
            ir,
            extra,
            |it, ir| it.part(ir, lambda.body(ir)),
        );
        ir.lambda(&[lambda.params(ir), added].concat(), lambda.rest(ir), body)
    }

    fn global_for(&mut self, name: Symbol) -> Symbol {
        loop {
            *self.count += 1;
            let global = Symbol::new(&format!("{name}{LIFTED}{}{}", self.count, self.suffix));
            if !self.taken.contains(&global) {
                return global;
            }
        }
    }
}
