//! Chooses the VM's instructions for one listing, for `assemble`.
//!
//! Most instructions can name only the first 256 registers. A listing that uses more is *wide*:
//! all its registers move up to make room for three near ones, through which the far ones pass.
//! They move up in the same way to make room for cells.

use std::ops::Range;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::assemble::Pools;
use crate::lang::flat::{self, Operand, Operation, Transfer};
use crate::scheme::facts::flow::registers_of;
use crate::scheme::library;
use crate::vm::code::{Constant, FIRST_ARGUMENT, Instruction, Meaning, NEAR_REGISTERS, Op, Role};
use crate::vm::primitive;
use crate::{Span, Symbol, Tree};

const SCRATCH: usize = 3;
/// In a listing this short, every jump is near.
const SHORT_LISTING: usize = 1_000;

static OPS: LazyLock<FxHashMap<Symbol, Vec<Op>>> = LazyLock::new(|| {
    let mut ops = FxHashMap::<_, Vec<_>>::default();
    for &op in Op::ALL {
        if let Meaning::Computes(name) | Meaning::Branches(name, _) = op.meaning() {
            ops.entry(name.into()).or_default().push(op);
        }
    }
    ops
});

#[derive(Clone, Copy)]
enum Source {
    Register(usize),
    Constant(usize),
}

pub(super) struct Selector<'a> {
    ir: &'a Tree,
    pools: &'a mut Pools,
    code: Vec<Instruction>,
    span: Span,
    /// How far registers are moved up.
    shift: usize,
    cells: Range<usize>,
    scratch: usize,
    /// Constants among many operands are loaded from here up.
    spill: usize,
    frame: usize,
    is_short: bool,
    /// Each jump's position and label.
    jumps: Vec<(usize, Symbol)>,
}

impl<'a> Selector<'a> {
    /// Returns the code and the size of its frame.
    pub fn select(
        ir: &'a Tree,
        pools: &'a mut Pools,
        listing: &[flat::Instruction],
        arguments: usize,
    ) -> (Vec<Instruction>, usize) {
        let (mut used, mut size, mut cells) = (FIRST_ARGUMENT + arguments, 0, 0);
        for &instruction in listing {
            let access = registers_of(ir, instruction);
            used = access
                .reads
                .iter()
                .chain(&access.write)
                .map(|it| it + 1)
                .fold(used.max(access.frame_end), usize::max);
            size += 1 + access.operands / 4;
            cells = access.cell.map_or(cells, |cell| cells.max(cell + 1));
        }
        let reserved = if used + cells + SCRATCH > NEAR_REGISTERS { SCRATCH } else { 0 };
        let (shift, cells) =
            (reserved + cells, FIRST_ARGUMENT + reserved..FIRST_ARGUMENT + reserved + cells);
        let (frame, is_short) = (used + shift, size < SHORT_LISTING);
        let (scratch, spill) =
            (if reserved > 0 { FIRST_ARGUMENT } else { frame }, frame + SCRATCH - reserved);
        let mut this = Selector {
            ir,
            pools,
            code: vec![],
            span: Span::default(),
            shift,
            scratch,
            spill,
            cells,
            frame,
            is_short,
            jumps: vec![],
        };
        (FIRST_ARGUMENT..FIRST_ARGUMENT + arguments)
            .rev()
            .for_each(|argument| this.copy(argument + shift, argument));
        let mut labels = FxHashMap::default();
        for &instruction in listing {
            this.span = ir.span(instruction);
            if let flat::Instruction::Label(it) = instruction {
                labels.insert(it.name(ir), this.code.len());
            }
            this.instruction(instruction);
        }
        for (position, label) in this.jumps {
            this.code[position].operands.push(labels[&label] as u32);
        }
        super::dead::mark(&mut this.code, this.cells);
        (this.code, this.frame)
    }

    fn instruction(&mut self, instruction: flat::Instruction) {
        use flat::Instruction::*;
        let ir = self.ir;
        match instruction {
            Assign(it) if it.index(ir) + self.shift < NEAR_REGISTERS => {
                self.operation(it.value(ir), Some(it.index(ir) + self.shift))
            }
            Assign(it) => {
                let near = self.value(it.value(ir));
                self.copy(it.index(ir) + self.shift, near);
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
    fn value(&mut self, operation: Operation) -> usize {
        match operation {
            Operation::Operand(operand) => self.near_operand(operand, 0),
            _ => {
                self.operation(operation, Some(self.scratch));
                self.scratch
            }
        }
    }

    fn operation(&mut self, operation: Operation, target: Option<usize>) {
        let ir = self.ir;
        let out = target.unwrap_or(self.scratch);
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
            Operation::Cell(it) => self.copy(out, self.cells.start + it.index(ir)),
            Operation::OpenCell(it) => self.emit(Op::Open, &[out, self.cells.start + it.index(ir)]),
            Operation::SetCell(it) => self.set_cell(it.index(ir), it.value(ir), target),
            Operation::BindCell(it) => {
                self.emit(Op::Close, &[self.cells.start + it.index(ir)]);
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
                self.emit(Op::Call, &[operator, it.count(ir), it.base(ir) + self.shift, out, 0]);
            }
            Operation::FrameCall(it) => {
                self.emit(
                    Op::CallDirect,
                    &[
                        self.pools.labels[&it.label(ir)],
                        it.count(ir),
                        it.base(ir) + self.shift,
                        out,
                        0,
                    ],
                );
            }
            Operation::FramePrim(it) => {
                self.global(Op::Global, self.scratch, library::global(it.name(ir)));
                self.emit(
                    Op::Call,
                    &[self.scratch, it.count(ir), it.base(ir) + self.shift, out, 0],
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
                self.global(Op::Global, self.scratch, library::global(it.name(ir)));
                (it.count(ir), self.scratch)
            }
        };
        if self.shift == 0 {
            return self.emit(Op::TailCall, &[operator, count]);
        }
        self.copy(self.spill, operator);
        self.lower_arguments(count);
        self.emit(Op::TailFar, &[self.spill, count]);
    }

    fn close_all(&mut self) {
        if !self.cells.is_empty() {
            self.emit(Op::CloseAll, &[]);
        }
    }

    fn set_cell(&mut self, index: usize, value: Operand, target: Option<usize>) {
        let value = self.near_operand(value, 0);
        self.copy(self.cells.start + index, value);
        self.unspecified(target);
    }

    /// Ends the frame, and leaves the arguments of a tail call where the callee looks for them.
    fn lower_arguments(&mut self, count: usize) {
        self.close_all();
        (FIRST_ARGUMENT..FIRST_ARGUMENT + count)
            .for_each(|argument| self.copy(argument, argument + self.shift));
    }

    fn primitive(&mut self, name: Symbol, operands: Vec<Operand>, target: Option<usize>) {
        if name.as_str() == "void" {
            return self.unspecified(target);
        }
        let (out, sources) = (target.unwrap_or(self.scratch), self.sources(operands));
        let computes = |op: Op| matches!(op.meaning(), Meaning::Computes(_));
        let general = [Op::Prim1, Op::Prim2, Op::Prim];
        let special = self.special_op(name, &sources, computes);
        if special.is_none()
            && let Some((op, operands)) = self.test(name, &sources, true)
        {
            return self.truth_of(op, &operands, out);
        }
        let (op, sources) = special.unwrap_or_else(|| {
            (general.into_iter().find(|&op| self.fits(op, &sources)).unwrap_or(Op::Prim), sources)
        });
        let mut operands = self.operands(op, &sources);
        if general.contains(&op) {
            operands.insert(0, primitive::number(name).unwrap_or(usize::MAX));
        }
        let has_result = op.roles()[0] == Role::Out;
        self.emit(op, &has_result.then_some(out).into_iter().chain(operands).collect::<Vec<_>>());
        self.unspecified(target.filter(|_| !has_result));
    }

    fn branch(&mut self, test: Operation, truth: bool, label: Symbol) {
        if let Operation::Prim(it) = test {
            let sources = self.sources(it.operands(self.ir));
            if let Some((op, operands)) = self.test(it.name(self.ir), &sources, truth) {
                return self.jump(op, &operands, label);
            }
        }
        let value = self.value(test);
        self.jump(if truth { Op::If } else { Op::Unless }, &[value], label);
    }

    /// The op that jumps when a primitive gives `truth`, with its operands ready.
    fn test(&mut self, name: Symbol, sources: &[Source], truth: bool) -> Option<(Op, Vec<usize>)> {
        let is_small = |source: &Source| self.smallness(*source).is_some();
        let name = match (name.as_str(), sources) {
            ("not", &[source]) => {
                return Some((if truth { Op::Unless } else { Op::If }, vec![self.near(source, 0)]));
            }
            ("eqv?" | "equal?", _) if sources.iter().any(is_small) => "eq?".into(),
            _ => name,
        };
        let is_wanted = |op: Op| matches!(op.meaning(), Meaning::Branches(_, it) if it == truth);
        let (op, sources) = self.special_op(name, sources, is_wanted)?;
        Some((op, self.operands(op, &sources)))
    }

    /// Makes a boolean from a test, which is quicker than calling its primitive.
    fn truth_of(&mut self, op: Op, operands: &[usize], out: usize) {
        let (start, [no, yes]) = (
            self.code.len(),
            [false, true].map(|it| self.pools.constant(self.ir, Constant::Boolean(it))),
        );
        self.emit(op, &[operands, &[start + 3]].concat());
        self.emit(Op::Load, &[out, no]);
        self.emit(Op::Jump, &[start + 4]);
        self.emit(Op::Load, &[out, yes]);
    }

    /// An op of the primitive's own, and the operands in its order.
    fn special_op(
        &self,
        name: Symbol,
        sources: &[Source],
        is_wanted: impl Fn(Op) -> bool,
    ) -> Option<(Op, Vec<Source>)> {
        let mut sources = sources.to_vec();
        // Which operand an error names is the same either way, since an integer is never at fault.
        if let [first, Source::Register(_)] = sources[..]
            && (name.as_str() == "eq?"
                || matches!(name.as_str(), "+" | "*" | "=") && self.smallness(first) == Some(true))
        {
            sources.swap(0, 1);
        }
        let op =
            OPS.get(&name)?.iter().copied().find(|&op| is_wanted(op) && self.fits(op, &sources))?;
        Some((op, sources))
    }

    fn fits(&self, op: Op, sources: &[Source]) -> bool {
        let fits = |(role, &source)| match role {
            Role::Int => self.smallness(source) == Some(true),
            Role::Small => self.smallness(source).is_some(),
            _ => true,
        };
        let is_near = self.is_short || !op.roles().contains(&Role::Near);
        op.roles().contains(&Role::Many)
            || is_near && inputs(op).count() == sources.len() && inputs(op).zip(sources).all(fits)
    }

    /// Gets each source ready for its role in an op.
    fn operands(&mut self, op: Op, sources: &[Source]) -> Vec<usize> {
        if op.roles().contains(&Role::Many) {
            return self.many(sources);
        }
        let ready = |(position, (role, &source))| match (role, source) {
            (Role::Int | Role::Small, Source::Constant(constant)) => constant,
            _ => self.near(source, position),
        };
        inputs(op).zip(sources).enumerate().map(ready).collect()
    }

    fn many(&mut self, sources: &[Source]) -> Vec<usize> {
        let mut next = self.spill;
        let register = |&source: &Source| match source {
            Source::Register(register) => register,
            Source::Constant(_) => {
                let near = if next < NEAR_REGISTERS { next } else { self.scratch };
                self.load(near, source);
                self.copy(next, near);
                next += 1;
                next - 1
            }
        };
        sources.iter().map(register).collect()
    }

    fn sources(&mut self, operands: Vec<Operand>) -> Vec<Source> {
        operands.into_iter().map(|operand| self.source(operand)).collect()
    }

    fn source(&mut self, operand: Operand) -> Source {
        match operand {
            Operand::Register(it) => Source::Register(it.index(self.ir) + self.shift),
            Operand::Quote(it) => {
                Source::Constant(self.pools.constant(self.ir, Constant::Datum(it.datum(self.ir))))
            }
        }
    }

    fn smallness(&self, source: Source) -> Option<bool> {
        let Source::Constant(index) = source else { return None };
        self.pools.module.smallness(self.pools.module.constants[index])
    }

    fn near_operand(&mut self, operand: Operand, position: usize) -> usize {
        let source = self.source(operand);
        self.near(source, position)
    }

    fn near(&mut self, source: Source, position: usize) -> usize {
        match source {
            Source::Register(register) if register < NEAR_REGISTERS => register,
            _ => {
                self.load(self.scratch + position, source);
                self.scratch + position
            }
        }
    }

    fn load(&mut self, near: usize, source: Source) {
        match source {
            Source::Register(register) => self.copy(near, register),
            Source::Constant(index) if self.smallness(source).is_some() => {
                self.emit(Op::Load, &[near, index])
            }
            Source::Constant(index) => self.emit(Op::Constant, &[near, index]),
        }
    }

    fn unspecified(&mut self, target: Option<usize>) {
        if let Some(near) = target {
            let constant = self.pools.constant(self.ir, Constant::Unspecified);
            self.emit(Op::Load, &[near, constant]);
        }
    }

    fn copy(&mut self, target: usize, source: usize) {
        if target != source {
            self.emit(
                if target.max(source) < NEAR_REGISTERS { Op::Move } else { Op::Copy },
                &[target, source],
            );
        }
    }

    fn global(&mut self, op: Op, near: usize, name: Symbol) {
        let global = self.pools.globals.insert_full(name).0;
        self.emit(op, &[near, global]);
    }

    fn jump(&mut self, op: Op, operands: &[usize], label: Symbol) {
        self.jumps.push((self.code.len(), label));
        self.emit(op, operands);
    }

    fn emit(&mut self, op: Op, operands: &[usize]) {
        let operands: SmallVec<_> =
            operands.iter().map(|&it| u32::try_from(it).unwrap_or(u32::MAX)).collect();
        let instruction = Instruction { op, operands, span: self.span };
        let written = instruction
            .roles()
            .filter(|it| matches!(it.0, Role::Out | Role::Result | Role::Trailing));
        self.frame = written.map(|it| it.1 + 1).fold(self.frame, usize::max);
        self.code.push(instruction);
    }
}

/// The roles that take a primitive's arguments.
fn inputs(op: Op) -> impl Iterator<Item = Role> {
    op.roles().iter().copied().filter(|role| matches!(role, Role::In | Role::Int | Role::Small))
}
