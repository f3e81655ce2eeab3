//! Answers whether a variable of a `denested` body is still needed at some point.
//!
//! The steps of a body are numbered in written order, and each variable has the list of those that
//! use it. A use still lies ahead unless it is in the other branch of an enclosing `if`; one that
//! lies behind comes again if a loop can restart. No set is kept for any point, so a body with
//! many live variables costs no more than its size.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::lang::denested::{Expr, Operand};
use crate::scheme::library;
use crate::{Local, Node, Tree};

/// A parameter, a temporary, or the label of a loop.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Variable {
    Argument(usize),
    Named(Local),
}

impl Variable {
    pub fn of(ir: &Tree, operand: Operand) -> Option<Variable> {
        match operand {
            Operand::Tmp(it) => Some(Variable::Named(it.name(ir))),
            Operand::Loc(it) => Some(Variable::Argument(it.index(ir))),
            Operand::Quote(_) => None,
        }
    }
}

/// Where a use would like a variable to be.
#[derive(Clone, Copy)]
pub(super) enum Wish {
    /// At an offset in the frame of the call at a step.
    Frame { call: usize, offset: usize, block: usize },
    /// In a register of this frame, for a tail call.
    Register(usize),
    /// Where the variable at a position of a loop is.
    Loop(Local, usize),
}

#[derive(Default)]
pub(super) struct Life {
    born: usize,
    uses: SmallVec<[u32; 4]>,
    pub wish: Option<Wish>,
}

#[derive(Default)]
pub(super) struct Liveness {
    lives: FxHashMap<Variable, Life>,
    /// The steps of each `else` branch and each loop body, in the order they are entered.
    regions: Vec<Range<usize>>,
    entered: usize,
    /// The current step. It is counted again as the allocator goes through the body.
    pub now: usize,
    /// The first step of the current straight run of code.
    pub block: usize,
    /// The `else` branches of the `if`s whose `then` encloses the current step, innermost last.
    skipped: Vec<Range<usize>>,
    loops: Vec<(Local, Range<usize>)>,
}

/// Whether a step is a call that needs a frame, and if so whether it could be a tail call.
pub(super) fn call_kind(ir: &Tree, expr: Expr) -> Option<bool> {
    match expr {
        Expr::App(_) | Expr::Call(_) => Some(true),
        Expr::Prim(it) if library::effect(it.name(ir)).is_none() => {
            Some(library::is_called_in_tail(it.name(ir)))
        }
        _ => None,
    }
}

impl Liveness {
    pub fn of(ir: &Tree, body: Expr) -> Liveness {
        let mut liveness = Liveness::default();
        liveness.scan(ir, body, true);
        Liveness { now: 0, block: 0, ..liveness }
    }

    pub fn life(&self, variable: Variable) -> Option<&Life> {
        self.lives.get(&variable)
    }

    pub fn use_count(&self, variable: Variable) -> usize {
        self.life(variable).map_or(0, |life| life.uses.len())
    }

    /// `step` has to be in the current block.
    pub fn is_live_after(&self, variable: Variable, step: usize) -> bool {
        let Some(life) = self.life(variable) else { return false };
        if self.is_used_ahead(life, step) {
            return true;
        }
        let mut can_restart = false;
        self.loops.iter().rev().take_while(|(_, body)| life.born < body.start).any(
            |(label, body)| {
                // At the `again` itself the loop is about to restart.
                can_restart |= self
                    .life(Variable::Named(*label))
                    .is_some_and(|it| self.is_used_ahead(it, step.saturating_sub(1)));
                can_restart && next_use(life, body.start).is_some_and(|next| next < body.end)
            },
        )
    }

    pub fn step(&mut self) {
        self.now += 1;
    }

    pub fn enter_then(&mut self) {
        let otherwise = self.next_region();
        self.skipped.push(otherwise);
        self.start_block();
    }

    pub fn enter_else(&mut self) {
        self.skipped.pop();
        self.start_block();
    }

    pub fn enter_loop(&mut self, label: Local) {
        let body = self.next_region();
        self.loops.push((label, body));
        self.start_block();
    }

    pub fn leave_loop(&mut self) {
        self.loops.pop();
    }

    fn start_block(&mut self) {
        self.step();
        self.block = self.now;
    }

    fn next_region(&mut self) -> Range<usize> {
        self.entered += 1;
        self.regions[self.entered - 1].clone()
    }

    fn is_used_ahead(&self, life: &Life, step: usize) -> bool {
        let mut from = step + 1;
        while let Some(next) = next_use(life, from) {
            let around =
                self.skipped.get(self.skipped.partition_point(|branch| branch.start > next));
            match around.filter(|branch| branch.contains(&next)) {
                Some(branch) => from = branch.end,
                None => return true,
            }
        }
        false
    }

    /// Counts steps exactly as the allocator will.
    fn scan(&mut self, ir: &Tree, expr: Expr, is_tail: bool) {
        let block = self.block;
        crate::syntax::descend(|| match expr {
            Expr::LetStar(it) => {
                for (name, value) in it.names(ir).into_iter().zip(it.values(ir)) {
                    self.scan(ir, value, false);
                    self.define(&[name]);
                }
                self.scan(ir, it.body(ir), is_tail);
            }
            Expr::If(it) => {
                self.scan(ir, it.test(ir), false);
                let region = self.regions.len();
                self.regions.push(0..0);
                self.start_block();
                self.scan(ir, it.then(ir), is_tail);
                self.start_block();
                let start = self.now;
                self.scan(ir, it.else_(ir), is_tail);
                self.regions[region] = start..self.now + 1;
            }
            Expr::Fix(it) => {
                self.define(&it.names(ir));
                self.step();
                it.closures(ir)
                    .into_iter()
                    .for_each(|closure| self.operands(ir, closure, |_| None));
                self.scan(ir, it.body(ir), is_tail);
            }
            Expr::Loop(it) => {
                self.step();
                it.values(ir)
                    .into_iter()
                    .for_each(|value| self.operands(ir, value.into(), |_| None));
                let region = self.regions.len();
                self.regions.push(0..0);
                self.start_block();
                self.define(&it.names(ir));
                let start = self.now;
                self.scan(ir, it.body(ir), is_tail);
                self.regions[region] = start..self.now + 1;
            }
            Expr::Again(it) => {
                self.step();
                self.lives
                    .entry(Variable::Named(it.label(ir)))
                    .or_default()
                    .uses
                    .push(self.now as u32);
                self.operands(ir, expr, |position| Some(Wish::Loop(it.label(ir), position)));
            }
            _ => {
                self.step();
                let (call, first) = (self.now, if matches!(expr, Expr::App(_)) { 1 } else { 2 });
                let kind = call_kind(ir, expr);
                self.operands(ir, expr, |position| match kind? && is_tail {
                    true => (first + position > 1).then_some(Wish::Register(first + position)),
                    false => Some(Wish::Frame { call, offset: first + position, block }),
                });
            }
        });
        self.block = block;
    }

    fn define(&mut self, names: &[Local]) {
        names
            .iter()
            .for_each(|&name| self.lives.entry(Variable::Named(name)).or_default().born = self.now);
    }

    fn operands(&mut self, ir: &Tree, expr: Expr, wish: impl Fn(usize) -> Option<Wish>) {
        let mut position = 0;
        let mut note = |operand| {
            if let Some(variable) = Variable::of(ir, operand) {
                let life = self.lives.entry(variable).or_default();
                life.uses.push(self.now as u32);
                // A slot of a callee's frame suits a variable only if that call is its last use.
                life.wish =
                    life.wish.filter(|it| !matches!(it, Wish::Frame { .. })).or(wish(position));
            }
            position += 1;
        };
        match expr {
            Expr::Operand(operand) => note(operand),
            _ => ir.each_child(Node::from(expr), &mut note),
        }
    }
}

fn next_use(life: &Life, from: usize) -> Option<usize> {
    life.uses
        .get(life.uses.partition_point(|&step| (step as usize) < from))
        .map(|&step| step as usize)
}
