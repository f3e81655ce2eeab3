//! Writes the VM's instructions, and brings their operands within reach.

use smallvec::SmallVec;

use super::assemble::Pools;
use super::frame::Layout;
use crate::lang::flat::Operand;
use crate::vm::code::{Constant, Instruction, NEAR_REGISTERS, Op, Role};
use crate::{Span, Symbol, Tree};

#[derive(Clone, Copy)]
pub(super) enum Source {
    Register(usize),
    Constant(usize),
}

/// An instruction that still lacks its target.
pub(super) struct Jump {
    pub position: usize,
    pub label: Symbol,
}

pub(super) struct Emitter<'a> {
    pub ir: &'a Tree,
    pub pools: &'a mut Pools,
    pub layout: Layout,
    pub code: Vec<Instruction>,
    pub jumps: Vec<Jump>,
    pub span: Span,
    /// The size of the frame so far.
    pub frame: usize,
}

impl<'a> Emitter<'a> {
    pub fn new(ir: &'a Tree, pools: &'a mut Pools, layout: Layout) -> Self {
        let frame = layout.end;
        Emitter { ir, pools, layout, code: vec![], jumps: vec![], span: Span::default(), frame }
    }

    pub fn many(&mut self, sources: &[Source]) -> Vec<usize> {
        let mut next = self.layout.spill;
        let register = |&source: &Source| match source {
            Source::Register(register) => register,
            Source::Constant(_) => {
                let near = if next < NEAR_REGISTERS { next } else { self.layout.scratch };
                self.load(near, source);
                self.copy(next, near);
                next += 1;
                next - 1
            }
        };
        sources.iter().map(register).collect()
    }

    pub fn sources(&mut self, operands: Vec<Operand>) -> Vec<Source> {
        operands.into_iter().map(|operand| self.source(operand)).collect()
    }

    pub fn source(&mut self, operand: Operand) -> Source {
        match operand {
            Operand::Register(it) => Source::Register(self.layout.register(it.index(self.ir))),
            Operand::Quote(it) => {
                Source::Constant(self.pools.constant(self.ir, Constant::Datum(it.datum(self.ir))))
            }
        }
    }

    pub fn smallness(&self, source: Source) -> Option<bool> {
        let Source::Constant(index) = source else { return None };
        self.pools.module.smallness(self.pools.module.constants[index])
    }

    pub fn near_operand(&mut self, operand: Operand, position: usize) -> usize {
        let source = self.source(operand);
        self.near(source, position)
    }

    pub fn near(&mut self, source: Source, position: usize) -> usize {
        match source {
            Source::Register(register) if register < NEAR_REGISTERS => register,
            _ => {
                self.load(self.layout.scratch + position, source);
                self.layout.scratch + position
            }
        }
    }

    pub fn load(&mut self, near: usize, source: Source) {
        match source {
            Source::Register(register) => self.copy(near, register),
            Source::Constant(index) if self.smallness(source).is_some() => {
                self.emit(Op::Load, &[near, index])
            }
            Source::Constant(index) => self.emit(Op::Constant, &[near, index]),
        }
    }

    pub fn unspecified(&mut self, target: Option<usize>) {
        if let Some(near) = target {
            let constant = self.pools.constant(self.ir, Constant::Unspecified);
            self.emit(Op::Load, &[near, constant]);
        }
    }

    pub fn copy(&mut self, target: usize, source: usize) {
        if target != source {
            self.emit(
                if target.max(source) < NEAR_REGISTERS { Op::Move } else { Op::Copy },
                &[target, source],
            );
        }
    }

    pub fn global(&mut self, op: Op, near: usize, name: Symbol) {
        let (global, _) = self.pools.globals.insert_full(name);
        self.emit(op, &[near, global]);
    }

    pub fn jump(&mut self, op: Op, operands: &[usize], label: Symbol) {
        self.jumps.push(Jump { position: self.code.len(), label });
        self.emit(op, operands);
    }

    pub fn emit(&mut self, op: Op, operands: &[usize]) {
        let operands: SmallVec<_> =
            operands.iter().map(|&it| u32::try_from(it).unwrap_or(u32::MAX)).collect();
        let instruction = Instruction { op, operands, span: self.span };
        let written = instruction
            .roles()
            .filter(|(role, _)| matches!(role, Role::Out | Role::Result | Role::Trailing));
        self.frame = written.map(|(_, register)| register + 1).fold(self.frame, usize::max);
        self.code.push(instruction);
    }
}
