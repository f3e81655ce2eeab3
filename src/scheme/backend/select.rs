//! Chooses the VM's instructions for one listing, for `assemble`.

use rustc_hash::FxHashMap;

use super::assemble::Pools;
use super::emit::{Emitter, Jump, Source};
use super::frame::Layout;
use crate::Tree;
use crate::lang::flat::{self, Operand, Operation, Transfer};
use crate::scheme::library;
use crate::vm::code::{Constant, FIRST_ARGUMENT, Instruction, NEAR_REGISTERS, Op};

pub(super) struct Selected {
    pub code: Vec<Instruction>,
    pub frame: usize,
}

pub(super) fn select(
    ir: &Tree,
    pools: &mut Pools,
    listing: &[flat::Instruction],
    arguments: usize,
) -> Selected {
    let mut emitter = Emitter::new(ir, pools, Layout::new(ir, listing, arguments));
    for argument in (FIRST_ARGUMENT..FIRST_ARGUMENT + arguments).rev() {
        emitter.copy(emitter.layout.register(argument), argument);
    }
    let mut labels = FxHashMap::default();
    for &instruction in listing {
        emitter.span = ir.span(instruction);
        if let flat::Instruction::Label(it) = instruction {
            labels.insert(it.name(ir), emitter.code.len());
        }
        emitter.instruction(instruction);
    }
    let Emitter { mut code, jumps, layout, frame, .. } = emitter;
    for Jump { position, label } in jumps {
        code[position].operands.push(labels[&label] as u32);
    }
    super::dead::mark(&mut code, layout.cells);
    Selected { code, frame }
}

impl Emitter<'_> {
    fn instruction(&mut self, instruction: flat::Instruction) {
        use flat::Instruction::*;
        let ir = self.ir;
        match instruction {
            Assign(it) if self.layout.register(it.index(ir)) < NEAR_REGISTERS => {
                self.operation(it.value(ir), Some(self.layout.register(it.index(ir))))
            }
            Assign(it) => {
                let near = self.value(it.value(ir));
                self.copy(self.layout.register(it.index(ir)), near);
            }
            Effect(it) => self.operation(it.value(ir), None),
            Label(_) => {}
            Jump(it) => self.jump(Op::Jump, &[], it.target(ir)),
            JumpIf(it) => self.branch(it.test(ir), true, it.target(ir)),
            JumpUnless(it) => self.branch(it.test(ir), false, it.target(ir)),
            Return(it) => {
                let value = self.value(it.value(ir).into());
                self.close_all();
                self.emit(Op::Return, &[value]);
            }
            Transfer(transfer) => self.transfer(transfer),
        }
    }

    /// Computes an operation into some near register.
    pub(super) fn value(&mut self, operation: Operation) -> usize {
        match operation {
            Operation::Operand(operand) => self.near_operand(operand, 0),
            _ => {
                self.operation(operation, Some(self.layout.scratch));
                self.layout.scratch
            }
        }
    }

    fn operation(&mut self, operation: Operation, target: Option<usize>) {
        let ir = self.ir;
        let out = target.unwrap_or(self.layout.scratch);
        match operation {
            Operation::Operand(operand) => {
                let source = self.source(operand);
                self.load(out, source);
            }
            Operation::Env(it) => self.emit(Op::Env, &[out, it.index(ir)]),
            Operation::Glo(it) => self.global(Op::Global, out, it.name(ir)),
            Operation::SetGlo(it) => {
                let value = self.near_operand(it.value(ir), 0);
                self.global(Op::SetGlobal, value, it.name(ir));
                self.unspecified(target);
            }
            Operation::Cell(it) => self.copy(out, self.layout.cell(it.index(ir))),
            Operation::OpenCell(it) => self.emit(Op::Open, &[out, self.layout.cell(it.index(ir))]),
            Operation::SetCell(it) => self.set_cell(it.index(ir), it.value(ir), target),
            Operation::BindCell(it) => {
                self.emit(Op::Close, &[self.layout.cell(it.index(ir))]);
                self.set_cell(it.index(ir), it.value(ir), target);
            }
            Operation::Patch(it) => {
                let operands = [
                    self.near_operand(it.closure(ir), 0),
                    self.near_operand(it.value(ir), 1),
                    it.index(ir),
                ];
                self.emit(Op::Patch, &operands);
                self.unspecified(target);
            }
            Operation::Closure(it) => {
                let (procedure, sources) =
                    (self.pools.labels[&it.label(ir)], self.sources(it.captures(ir)));
                self.pools.captures[procedure] = sources.len();
                if sources.is_empty() {
                    let closure = self.pools.constant(ir, Constant::Procedure(procedure));
                    return self.load(out, Source::Constant(closure));
                }
                let captures = self.many(&sources);
                self.emit(Op::Closure, &[&[out, procedure], &captures[..]].concat());
            }
            Operation::Prim(it) => self.primitive(it.name(ir), it.operands(ir), target),
            Operation::FrameApp(it) => {
                let operator = self.near_operand(it.operator(ir), 0);
                self.emit(
                    Op::Call,
                    &[operator, it.count(ir), self.layout.register(it.base(ir)), out, 0],
                );
            }
            Operation::FrameCall(it) => {
                self.emit(
                    Op::CallDirect,
                    &[
                        self.pools.labels[&it.label(ir)],
                        it.count(ir),
                        self.layout.register(it.base(ir)),
                        out,
                        0,
                    ],
                );
            }
            Operation::FramePrim(it) => {
                self.global(Op::Global, self.layout.scratch, library::global(it.name(ir)));
                self.emit(
                    Op::Call,
                    &[self.layout.scratch, it.count(ir), self.layout.register(it.base(ir)), out, 0],
                );
            }
        }
    }

    fn transfer(&mut self, transfer: Transfer) {
        let ir = self.ir;
        let (count, operator) = match transfer {
            Transfer::TailCall(it) => {
                self.lower_arguments(it.count(ir));
                return self
                    .emit(Op::TailDirect, &[self.pools.labels[&it.label(ir)], it.count(ir)]);
            }
            Transfer::TailApp(it) => (it.count(ir), self.near_operand(it.operator(ir), 0)),
            Transfer::TailPrim(it) => {
                self.global(Op::Global, self.layout.scratch, library::global(it.name(ir)));
                (it.count(ir), self.layout.scratch)
            }
        };
        if self.layout.shift == 0 {
            return self.emit(Op::TailCall, &[operator, count]);
        }
        self.copy(self.layout.spill, operator);
        self.lower_arguments(count);
        self.emit(Op::TailFar, &[self.layout.spill, count]);
    }

    fn close_all(&mut self) {
        if !self.layout.cells.is_empty() {
            self.emit(Op::CloseAll, &[]);
        }
    }

    fn set_cell(&mut self, index: usize, value: Operand, target: Option<usize>) {
        let value = self.near_operand(value, 0);
        self.copy(self.layout.cell(index), value);
        self.unspecified(target);
    }

    /// Ends the frame, and leaves the arguments of a tail call where the callee looks for them.
    fn lower_arguments(&mut self, count: usize) {
        self.close_all();
        (FIRST_ARGUMENT..FIRST_ARGUMENT + count)
            .for_each(|argument| self.copy(argument, self.layout.register(argument)));
    }
}
