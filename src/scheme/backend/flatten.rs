//! `flatten`: turns nested control into labels and jumps.
//!
//! (if (r 2) '1 '2)  =>  (jump-unless (r 2) L1) (return '1) (label L1) (return '2)
//!
//! Each expression is told where its value goes and where control goes next, so a test never makes
//! a boolean and no jump leads to a jump.

use rustc_hash::FxHashMap;

use crate::lang::allocated::{Entry, Expr, Operand, Operation};
use crate::lang::flat::{self as out, Build, Instruction};
use crate::vm::code::FIRST_ARGUMENT;
use crate::{Atom, Context, Diagnostic, Local, Node, Symbol, Tree, Value};

pub(in crate::scheme) fn flatten(
    context: &mut Context,
    entries: Vec<Entry>,
) -> Result<Vec<out::Entry>, Diagnostic> {
    let mut flattener = Flattener::default();
    let convert = |Entry::Entry(entry)| {
        context.ir.at(entry, |ir| {
            flattener.labels.clear();
            flattener.named = 0;
            flattener.expr(ir, entry.body(ir), Goal::Return, None);
            let arity = Value::read(ir, entry.arity(ir).into());
            ir.listing(
                entry.label(ir),
                entry.info(ir),
                entry.defines(ir),
                arity,
                &std::mem::take(&mut flattener.code),
            )
        })
    };
    Ok(entries.into_iter().map(convert).collect())
}

#[derive(Clone, Copy, PartialEq)]
struct Label(usize);

#[derive(Clone, Copy)]
enum Goal {
    Return,
    /// Put the value in a register, if one is given, and go on at a label.
    Continue(Option<usize>, Label),
    /// Go to the first label if the value is true, and otherwise to the second.
    Branch(Label, Label),
}

#[derive(Default)]
struct Flattener {
    code: Vec<Instruction>,
    /// A label gets its name when something first jumps to it.
    labels: Vec<Option<Symbol>>,
    named: usize,
    names: Vec<Symbol>,
    loops: FxHashMap<Local, Label>,
    /// Nothing leads here, so nothing is emitted.
    is_unreachable: bool,
}

impl Flattener {
    /// `next` is the label that will follow this expression's code.
    fn expr(&mut self, ir: &mut Tree, expr: Expr, goal: Goal, next: Option<Label>) {
        self.is_unreachable &= !self.code.is_empty();
        ir.at(expr, |ir| match expr {
            _ if self.is_unreachable => {}
            Expr::Begin(begin) => {
                begin.effects(ir).into_iter().for_each(|effect| self.step(ir, effect, None));
                self.expr(ir, begin.last(ir), goal, next);
            }
            Expr::Assign(assign) => match goal {
                Goal::Continue(None, after) => self.expr(
                    ir,
                    assign.value(ir),
                    Goal::Continue(Some(assign.index(ir)), after),
                    next,
                ),
                _ => {
                    self.step(ir, assign.value(ir), Some(assign.index(ir)));
                    let unspecified = ir.prim("void".into(), &[]);
                    self.operation(ir, unspecified, goal, next);
                }
            },
            Expr::If(it) => {
                let arms = [it.then(ir), it.else_(ir)];
                let shortcuts = arms.map(|arm| self.shortcut(ir, arm, goal));
                let [then, otherwise] =
                    shortcuts.map(|shortcut| shortcut.unwrap_or_else(|| self.label()));
                let after_then = if shortcuts[1].is_none() { Some(otherwise) } else { next };
                self.expr(
                    ir,
                    it.test(ir),
                    Goal::Branch(then, otherwise),
                    if shortcuts[0].is_none() { Some(then) } else { after_then },
                );
                for (index, label, next) in [(0, then, after_then), (1, otherwise, next)] {
                    if shortcuts[index].is_none() {
                        self.place(ir, label);
                        self.expr(ir, arms[index], goal, next);
                    }
                }
            }
            Expr::Repeat(it) => {
                let start = self.label();
                self.name(start);
                self.place(ir, start);
                self.loops.insert(it.label(ir), start);
                self.expr(ir, it.body(ir), goal, next);
            }
            Expr::Restart(it) => self.jump(ir, self.loops[&it.label(ir)], next),
            Expr::Transfer(transfer) => self.end_with(Instruction::read(ir, transfer.into())),
            Expr::Operation(operation) => {
                self.operation(ir, Value::read(ir, operation.into()), goal, next)
            }
        });
    }

    fn step(&mut self, ir: &mut Tree, expr: Expr, register: Option<usize>) {
        let after = self.label();
        self.expr(ir, expr, Goal::Continue(register, after), Some(after));
        self.place(ir, after);
    }

    /// The label that an expression amounts to, if it needs no code.
    fn shortcut(&self, ir: &Tree, expr: Expr, goal: Goal) -> Option<Label> {
        match (expr, goal) {
            (Expr::Restart(it), _) => Some(self.loops[&it.label(ir)]),
            (
                Expr::Operation(Operation::Operand(Operand::Quote(it))),
                Goal::Branch(then, otherwise),
            ) => Some(if is_false(ir, it.datum(ir)) { otherwise } else { then }),
            (
                Expr::Operation(Operation::Operand(Operand::Register(it))),
                Goal::Continue(Some(register), after),
            ) => (it.index(ir) == register).then_some(after),
            (Expr::Operation(Operation::Operand(_)), Goal::Continue(None, after)) => Some(after),
            (Expr::Operation(Operation::Prim(it)), Goal::Continue(None, after)) => {
                (it.name(ir).as_str() == "void").then_some(after)
            }
            _ => None,
        }
    }

    fn operation(
        &mut self,
        ir: &mut Tree,
        operation: out::Operation,
        goal: Goal,
        next: Option<Label>,
    ) {
        if let Some(target) = self.shortcut(ir, Value::read(ir, operation.into()), goal) {
            return self.jump(ir, target, next);
        }
        match (goal, operation) {
            (Goal::Return, out::Operation::Operand(operand)) => self.end_with(ir.return_(operand)),
            (Goal::Return, _) => {
                self.code.push(ir.assign(FIRST_ARGUMENT, operation));
                let result = ir.register(FIRST_ARGUMENT);
                self.end_with(ir.return_(result));
            }
            (Goal::Continue(register, after), _) => {
                self.code.push(match register {
                    Some(register) => ir.assign(register, operation),
                    None => ir.effect(operation),
                });
                self.jump(ir, after, next);
            }
            (Goal::Branch(then, otherwise), _) if next == Some(then) => {
                let target = self.name(otherwise);
                self.code.push(ir.jump_unless(operation, target));
            }
            (Goal::Branch(then, otherwise), _) => {
                let target = self.name(then);
                self.code.push(ir.jump_if(operation, target));
                self.jump(ir, otherwise, next);
            }
        }
    }

    fn jump(&mut self, ir: &mut Tree, target: Label, next: Option<Label>) {
        if next != Some(target) {
            let target = self.name(target);
            self.end_with(ir.jump(target));
        }
    }

    fn end_with(&mut self, instruction: Instruction) {
        self.code.push(instruction);
        self.is_unreachable = true;
    }

    fn label(&mut self) -> Label {
        self.labels.push(None);
        Label(self.labels.len() - 1)
    }

    fn name(&mut self, label: Label) -> Symbol {
        *self.labels[label.0].get_or_insert_with(|| {
            self.named += 1;
            if self.names.len() < self.named {
                self.names.push(Symbol::new(&format!("L{}", self.named)));
            }
            self.names[self.named - 1]
        })
    }

    fn place(&mut self, ir: &mut Tree, label: Label) {
        if let Some(name) = self.labels[label.0] {
            self.code.push(ir.label(name));
            self.is_unreachable = false;
        }
    }
}

fn is_false(ir: &Tree, datum: Node) -> bool {
    ir.atom(datum) == Some(&Atom::Boolean(false))
}
