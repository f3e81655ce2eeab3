//! A compiler from arithmetic to a stack machine, with nothing of Scheme in it.
//!
//! It declares its own languages and pipeline, adds one plugin and two evaluators, and so has the
//! whole command line: try `cargo run --example calc -- --diff examples/calc/area.calc`.

use std::fmt;
use std::process::ExitCode;
use std::sync::Arc;

use nanodrive::{Artifact, Context, Diagnostic, Local, Registry, Table, Tree};

use calc::Expr;

/// Printed by `nanodrive lang calc.yaml --rust`.
#[allow(dead_code)]
mod calc {
    include!("views.rs");
}

fn main() -> ExitCode {
    let mut registry = Registry::empty();
    registry
        .file("grammar/calc.pest", include_str!("calc.pest"))
        .file("grammar/calc.yaml", include_str!("calc.yaml"))
        .file("grammar/stack.yaml", include_str!("stack.yaml"))
        .file("passes/parse-calc.yaml", include_str!("parse-calc.yaml"))
        .file("passes/fold.yaml", include_str!("fold.yaml"))
        .file("passes/to-stack.yaml", include_str!("to-stack.yaml"))
        .file("passes/pipelines/default.yaml", include_str!("pipeline.yaml"))
        .plugin("to-stack", to_stack)
        .evaluator("calc", |ir, items: Vec<Expr>, _fuel| {
            let values: Vec<_> =
                items.into_iter().map(|it| evaluate(ir, it, &mut Table::default())).collect();
            Some(format!("{values:?}"))
        })
        .evaluator("stack", |_, code: Arc<Code>, _fuel| Some(format!("{:?}", code.run()?)));
    nanodrive::main(registry)
}

fn evaluate(ir: &Tree, expr: Expr, variables: &mut Table<i64>) -> i64 {
    let mut value = |expr| evaluate(ir, expr, variables);
    match expr {
        Expr::Number(it) => it.value(ir),
        Expr::Variable(it) => variables[it.name(ir)],
        Expr::Add(it) => value(it.left(ir)).wrapping_add(value(it.right(ir))),
        Expr::Subtract(it) => value(it.left(ir)).wrapping_sub(value(it.right(ir))),
        Expr::Multiply(it) => value(it.left(ir)).wrapping_mul(value(it.right(ir))),
        Expr::Let(it) => {
            variables[it.name(ir)] = value(it.value(ir));
            evaluate(ir, it.body(ir), variables)
        }
    }
}

fn to_stack(context: &mut Context, items: Vec<Expr>) -> Result<Arc<Code>, Diagnostic> {
    let mut code = Code(Vec::new());
    for (below, item) in items.into_iter().enumerate() {
        code.compile(context.ir, item, &mut vec![None; below]);
    }
    Ok(Arc::new(code))
}

#[derive(Clone, Copy, Debug)]
enum Instruction {
    Push(i64),
    /// Pushes the value at a position counted from the bottom.
    Copy(usize),
    Add,
    Subtract,
    Multiply,
    /// Drops the value under the top one.
    Nip,
}

struct Code(Vec<Instruction>);

impl Artifact for Code {}

impl fmt::Display for Code {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|instruction| writeln!(out, "{instruction:?}"))
    }
}

impl Code {
    /// `stack` says which variable, if any, each value on the stack is.
    fn compile(&mut self, ir: &Tree, expr: Expr, stack: &mut Vec<Option<Local>>) {
        let (below, name) = (stack.len(), ir.binders(expr).pop());
        ir.each_child(expr, &mut |operand| {
            self.compile(ir, operand, stack);
            stack.push(name);
        });
        stack.truncate(below);
        self.0.push(match expr {
            Expr::Number(it) => Instruction::Push(it.value(ir)),
            Expr::Variable(it) => Instruction::Copy(
                stack
                    .iter()
                    .rposition(|&held| held == Some(it.name(ir)))
                    .expect("scope is validated"),
            ),
            Expr::Add(_) => Instruction::Add,
            Expr::Subtract(_) => Instruction::Subtract,
            Expr::Multiply(_) => Instruction::Multiply,
            Expr::Let(_) => Instruction::Nip,
        });
    }

    fn run(&self) -> Option<Vec<i64>> {
        let mut stack = Vec::new();
        for &instruction in &self.0 {
            let mut combine = |operation: fn(i64, i64) -> i64| {
                let right = stack.pop()?;
                Some(operation(stack.pop()?, right))
            };
            let value = match instruction {
                Instruction::Push(value) => value,
                Instruction::Copy(position) => *stack.get(position)?,
                Instruction::Add => combine(i64::wrapping_add)?,
                Instruction::Subtract => combine(i64::wrapping_sub)?,
                Instruction::Multiply => combine(i64::wrapping_mul)?,
                Instruction::Nip => combine(|_, top| top)?,
            };
            stack.push(value);
        }
        Some(stack)
    }
}
