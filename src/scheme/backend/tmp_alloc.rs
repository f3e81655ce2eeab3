//! `tmp-alloc`: gives each variable a register, and spells out the calling convention.
//!
//! (let* ((f (var glo f))) (app (var tmp f) '1))
//!   =>  (begin (set (r 3) (var glo f)) (set (r 2) '1) (tail-app 1 (r 3)))

use super::liveness::{Liveness, Variable, call_kind};
use super::registers::Registers;
use super::{moves, parameters};
use crate::lang::allocated::{self as out, Build};
use crate::lang::denested::{Entry, Expr, Operand, form};
use crate::vm::code::FIRST_ARGUMENT;
use crate::{Atom, Context, Diagnostic, Local, Node, Tree, Value};

pub(in crate::scheme) fn allocate(
    context: &mut Context,
    entries: Vec<Entry>,
) -> Result<Vec<out::Entry>, Diagnostic> {
    let reuses = context.option("allocator") != Some(&Atom::Symbol("stack".into()));
    let convert = |Entry::Entry(entry)| {
        let (required, has_rest) = parameters(context.ir, entry.arity(context.ir));
        context.ir.map_children(entry, &mut |ir, body| {
            let registers =
                Registers::new(Liveness::of(ir, body), required + usize::from(has_rest), reuses);
            Allocator { registers, steps: vec![] }.block(ir, body, true)
        })
    };
    Ok(entries.into_iter().map(convert).collect())
}

struct Allocator {
    registers: Registers,
    /// The steps of the blocks being built, the innermost last.
    steps: Vec<out::Expr>,
}

impl Allocator {
    /// An expression together with its steps. Its variables end with it.
    fn block(&mut self, ir: &mut Tree, expr: Expr, is_tail: bool) -> out::Expr {
        let (start, mark) = (self.steps.len(), self.registers.mark());
        let last = self.value(ir, expr, is_tail);
        self.registers.restore(mark);
        let steps = self.steps.split_off(start);
        if steps.is_empty() { last } else { ir.at(expr, |ir| ir.begin(&steps, last)) }
    }

    /// Adds steps to the current block, and returns what remains to be done after them.
    fn value(&mut self, ir: &mut Tree, expr: Expr, is_tail: bool) -> out::Expr {
        let block = self.registers.liveness.block;
        let converted = ir.at(expr, |ir| match expr {
            Expr::LetStar(it) => {
                it.names(ir)
                    .into_iter()
                    .zip(it.values(ir))
                    .for_each(|(name, value)| self.bind(ir, name, value));
                self.value(ir, it.body(ir), is_tail)
            }
            Expr::If(it) => {
                let test = self.value(ir, it.test(ir), false);
                self.registers.liveness.enter_then();
                let then = self.block(ir, it.then(ir), is_tail);
                self.registers.liveness.enter_else();
                let otherwise = self.block(ir, it.else_(ir), is_tail);
                ir.if_(test, then, otherwise)
            }
            Expr::Fix(fix) => {
                self.fix(ir, fix);
                self.value(ir, fix.body(ir), is_tail)
            }
            Expr::Loop(it) => self.enter_loop(ir, it, is_tail),
            _ => {
                self.registers.liveness.step();
                self.operation(ir, expr, is_tail)
            }
        });
        self.registers.liveness.block = block;
        converted
    }

    fn bind(&mut self, ir: &mut Tree, name: Local, value: Expr) {
        let mark = self.registers.mark();
        let mut step = self.value(ir, value, false);
        if matches!(value, Expr::LetStar(_) | Expr::If(_) | Expr::Fix(_) | Expr::Loop(_)) {
            self.registers.restore(mark);
        }
        if self.registers.liveness.use_count(Variable::Named(name)) > 0 {
            let register = self.registers.allocate(name, None, &[]);
            step = ir.at(value, |ir| ir.assign(register, step));
        }
        self.steps.push(step);
    }

    fn operation(&mut self, ir: &mut Tree, expr: Expr, is_tail: bool) -> out::Expr {
        match (expr, call_kind(ir, expr)) {
            (_, Some(may_be_tail)) => self.call(ir, expr, is_tail && may_be_tail),
            (Expr::Again(again), _) => {
                let targets = self.registers.loops[&again.label(ir)].clone();
                self.move_all(ir, targets.into_iter().zip(again.operands(ir)).collect());
                ir.restart(again.label(ir))
            }
            (Expr::Operand(operand), _) => out::Operation::from(self.operand(ir, operand)).into(),
            _ => ir.map_children(expr, &mut |ir, operand| self.operand(ir, operand)),
        }
    }

    fn call(&mut self, ir: &mut Tree, call: Expr, is_tail: bool) -> out::Expr {
        let mut operands = Vec::<Operand>::new();
        ir.each_child(call, &mut |operand| operands.push(operand));
        let operator = matches!(call, Expr::App(_)).then(|| operands.remove(0));
        let (base, count) = (if is_tail { 0 } else { self.registers.base() }, operands.len());
        let window = base + FIRST_ARGUMENT..base + FIRST_ARGUMENT + count;
        let mut moves: Vec<_> = window.clone().zip(operands).collect();
        // An operator that is in the way of the arguments moves with them.
        let operator = operator.map(|operator| match self.register(ir, operator) {
            Some(register) if window.contains(&register) => {
                let refuge = if is_tail { window.end } else { base + 1 };
                moves.push((refuge, operator));
                ir.register(refuge)
            }
            _ => self.operand(ir, operator),
        });
        let operator_register = operator.and_then(|it| {
            if let out::Operand::Register(it) = it { Some(it.index(ir)) } else { None }
        });
        self.move_around(ir, moves, operator_register.unwrap_or(0));
        match (call, operator, is_tail) {
            (_, Some(operator), true) => ir.tail_app(count, operator).into(),
            (_, Some(operator), false) => ir.frame_app(base, count, operator).into(),
            (Expr::Call(it), _, true) => ir.tail_call(count, it.label(ir)).into(),
            (Expr::Call(it), _, false) => ir.frame_call(base, count, it.label(ir)).into(),
            (Expr::Prim(it), _, true) => ir.tail_prim(count, it.name(ir)).into(),
            (Expr::Prim(it), _, false) => ir.frame_prim(base, count, it.name(ir)).into(),
            _ => unreachable!("`call_kind` knows no other calls"),
        }
    }

    /// Each closure is made with what exists so far, and the rest is patched in.
    fn fix(&mut self, ir: &mut Tree, fix: form::Fix) {
        let names = fix.names(ir);
        // The captured variables are needed until the last closure is made.
        let mut homes = Vec::new();
        for &name in &names {
            homes.push(self.registers.allocate(name, None, &homes));
        }
        self.registers.liveness.step();
        let positions: rustc_hash::FxHashMap<_, _> =
            names.iter().enumerate().map(|(at, &name)| (Variable::Named(name), at)).collect();
        let mut patches = Vec::new();
        for (position, closure) in fix.closures(ir).into_iter().enumerate() {
            let mut slot = 0;
            let closure: out::Expr = ir.map_children(closure, &mut |ir, operand| {
                let is_later = Variable::of(ir, operand)
                    .and_then(|it| positions.get(&it))
                    .is_some_and(|&at| at >= position);
                let value = self.operand(ir, operand);
                slot += 1;
                if !is_later {
                    return value;
                }
                let owner = ir.register(homes[position]);
                patches.push(ir.patch(owner, slot - 1, value).into());
                let blank = ir.leaf(Atom::Boolean(false));
                ir.quote(blank)
            });
            self.steps.push(ir.assign(homes[position], closure));
        }
        self.steps.append(&mut patches);
    }

    fn enter_loop(&mut self, ir: &mut Tree, form: form::Loop, is_tail: bool) -> out::Expr {
        self.registers.liveness.step();
        let (label, values, mut homes) = (form.label(ir), form.values(ir), Vec::new());
        for (name, &value) in form.names(ir).into_iter().zip(&values) {
            let source = self.register(ir, value);
            homes.push(self.registers.allocate(name, source, &homes));
        }
        self.move_all(ir, homes.iter().copied().zip(values).collect());
        self.registers.loops.insert(label, homes);
        self.registers.liveness.enter_loop(label);
        let body = self.block(ir, form.body(ir), is_tail);
        self.registers.liveness.leave_loop();
        ir.repeat(label, body)
    }

    fn move_all(&mut self, ir: &mut Tree, moves: Vec<(usize, Operand)>) {
        self.move_around(ir, moves, 0);
    }

    /// Fills registers as if all at once, leaving the register `kept` alone.
    fn move_around(&mut self, ir: &mut Tree, moves: Vec<(usize, Operand)>, kept: usize) {
        let copies: Vec<_> = moves
            .iter()
            .filter_map(|&(target, it)| Some((target, self.register(ir, it)?)))
            .collect();
        let highest =
            copies.iter().flat_map(|&(target, source)| [target, source]).fold(kept, usize::max);
        for (target, source) in
            moves::order(&copies, self.registers.first_unused().max(highest + 1))
        {
            let source = out::Operation::from(ir.register(source));
            self.steps.push(ir.assign(target, source.into()));
        }
        for (target, constant) in moves.into_iter().filter(|it| matches!(it.1, Operand::Quote(_))) {
            let constant = out::Expr::read(ir, constant.into());
            self.steps.push(ir.assign(target, constant));
        }
    }

    fn register(&self, ir: &Tree, operand: Operand) -> Option<usize> {
        Variable::of(ir, operand).map(|variable| self.registers.home(variable))
    }

    fn operand(&self, ir: &mut Tree, operand: Operand) -> out::Operand {
        match self.register(ir, operand) {
            Some(register) => ir.register(register),
            None => out::Operand::read(ir, Node::from(operand)),
        }
    }
}
