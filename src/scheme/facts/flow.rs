//! `registers-written-first` and `flow-is-sound`: on every path, a register is written before it is
//! read. In a tree, a tail call comes last. In a listing, every jump has its label and control never
//! runs off the end.
//!
//! Both go through the code with the set of registers that are sure to hold a value. Where a jump
//! back shrinks the set at its label, they go through it again. The cells of a listing are followed
//! in the same way.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{cells, require};
use crate::lang::allocated::{self, Expr, Operand, Operation, Transfer};
use crate::lang::flat::{self, Instruction};
use crate::scheme::backend::parameters;
use crate::scheme::library;
use crate::syntax::descend;
use crate::vm::code::{FIRST_ARGUMENT, MAX_OPERANDS};
use crate::{Fault, Node, Tree, Value, Var};

const MAX_REGISTER: usize = 1 << 20;

/// What one step does to the registers.
#[derive(Default)]
pub(in crate::scheme) struct Access {
    pub reads: SmallVec<[usize; 6]>,
    pub write: Option<usize>,
    /// Where the frame of a call starts.
    base: Option<usize>,
    /// The end of the arguments of a call.
    pub frame_end: usize,
    pub cell: Option<usize>,
    binds_cell: bool,
    pub operands: usize,
}

pub(in crate::scheme) fn registers_of(ir: &Tree, instruction: Instruction) -> Access {
    let of = |node: Node| access(ir, Expr::read(ir, node));
    match instruction {
        Instruction::Assign(it) => Access { write: Some(it.index(ir)), ..of(it.value(ir).into()) },
        Instruction::Effect(it) => of(it.value(ir).into()),
        Instruction::JumpIf(it) => of(it.test(ir).into()),
        Instruction::JumpUnless(it) => of(it.test(ir).into()),
        Instruction::Return(it) => of(it.value(ir).into()),
        Instruction::Transfer(it) => of(it.into()),
        Instruction::Label(_) | Instruction::Jump(_) => Access::default(),
    }
}

/// For an `Operation` or a `Transfer`.
fn access(ir: &Tree, expr: Expr) -> Access {
    let (mut access, node) = (Access::default(), Node::from(expr));
    let mut read = |operand| {
        access.operands += 1;
        if let Operand::Register(it) = operand {
            access.reads.push(it.index(ir));
        }
    };
    match expr {
        Expr::Operation(Operation::Operand(operand)) => read(operand),
        _ => ir.each_child(node, &mut read),
    }
    let (base, count) = match expr {
        Expr::Operation(Operation::FrameApp(it)) => (Some(it.base(ir)), it.count(ir)),
        Expr::Operation(Operation::FrameCall(it)) => (Some(it.base(ir)), it.count(ir)),
        Expr::Operation(Operation::FramePrim(it)) => (Some(it.base(ir)), it.count(ir)),
        Expr::Transfer(Transfer::TailApp(it)) => (None, it.count(ir)),
        Expr::Transfer(Transfer::TailCall(it)) => (None, it.count(ir)),
        Expr::Transfer(Transfer::TailPrim(it)) => (None, it.count(ir)),
        Expr::Operation(
            Operation::Cell(_)
            | Operation::BindCell(_)
            | Operation::SetCell(_)
            | Operation::OpenCell(_),
        ) => {
            let binds_cell = matches!(expr, Expr::Operation(Operation::BindCell(_)));
            return Access { cell: Some(usize::read(ir, ir.child(node, 0))), binds_cell, ..access };
        }
        _ => return access,
    };
    let first = base.unwrap_or(0) + FIRST_ARGUMENT;
    access.reads.extend((first..).take(count.min(MAX_REGISTER)));
    Access { base, frame_end: first + count, ..access }
}

/// A set of registers, or `None` at a place that control does not reach.
type Written = Option<SmallVec<[u64; 2]>>;

/// What the set of a [`Flow`] holds.
#[derive(Clone, Copy, Default, PartialEq)]
enum Subject {
    #[default]
    Registers,
    Cells,
}

#[derive(Default)]
struct Flow {
    subject: Subject,
    written: Written,
    /// What holds at each label, and whether this round has passed it.
    labels: FxHashMap<Var, (Written, bool)>,
    is_stale: bool,
}

impl Flow {
    fn run(
        ir: &Tree,
        subject: Subject,
        arity: Node,
        mut round: impl FnMut(&mut Flow) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let mut flow = Flow { subject, ..Flow::default() };
        let (required, has_rest) = parameters(ir, arity);
        require(required <= MAX_OPERANDS, arity, || {
            format!("a procedure takes at most {MAX_OPERANDS} arguments")
        })?;
        loop {
            flow.written = Some(SmallVec::new());
            if subject == Subject::Registers {
                (0..required + usize::from(has_rest))
                    .for_each(|argument| flow.write(FIRST_ARGUMENT + argument));
            }
            round(&mut flow)?;
            if !std::mem::take(&mut flow.is_stale) {
                return Ok(());
            }
            flow.labels.values_mut().for_each(|label| label.1 = false);
        }
    }

    fn step(&mut self, node: Node, access: Access) -> Result<(), Fault> {
        for &register in access.reads.iter().chain(&access.write).chain(&access.base) {
            require((FIRST_ARGUMENT..MAX_REGISTER).contains(&register), node, || {
                format!("register {register} is not for general use")
            })?;
        }
        require(access.cell.is_none_or(|cell| cell < MAX_REGISTER), node, || {
            "there is no such cell".into()
        })?;
        let Some(written) = &mut self.written else { return Ok(()) };
        let has =
            |index: usize| written.get(index / 64).is_some_and(|it| it >> (index % 64) & 1 == 1);
        if self.subject == Subject::Cells {
            let Some(cell) = access.cell else { return Ok(()) };
            require(access.binds_cell || has(cell), node, || cells::unbound(cell))?;
            self.write(cell);
            return Ok(());
        }
        for &register in &access.reads {
            require(has(register), node, || {
                format!("register {register} may be read before it is written")
            })?;
        }
        if let Some(base) = access.base {
            written.truncate(base / 64 + 1);
            written
                .get_mut(base / 64)
                .into_iter()
                .for_each(|word| *word &= !(u64::MAX << (base % 64)));
        }
        access.write.into_iter().for_each(|register| self.write(register));
        Ok(())
    }

    fn write(&mut self, register: usize) {
        if let Some(written) = &mut self.written {
            if written.len() <= register / 64 {
                written.resize(register / 64 + 1, 0);
            }
            written[register / 64] |= 1 << (register % 64);
        }
    }

    fn jump(&mut self, label: Var) {
        let (known, is_passed) = self.labels.entry(label).or_default();
        self.is_stale |= meet(known, &self.written) && *is_passed;
    }

    fn pass(&mut self, label: Var) {
        let (known, is_passed) = self.labels.entry(label).or_default();
        meet(known, &self.written);
        (self.written, *is_passed) = (known.clone(), true);
    }

    fn expr(&mut self, ir: &Tree, expr: Expr, is_tail: bool) -> Result<(), Fault> {
        match expr {
            Expr::Begin(it) => descend(|| {
                it.effects(ir).into_iter().try_for_each(|effect| self.expr(ir, effect, false))?;
                self.expr(ir, it.last(ir), is_tail)
            }),
            Expr::Assign(it) => match it.value(ir) {
                value @ Expr::Operation(_) => self
                    .step(value.into(), Access { write: Some(it.index(ir)), ..access(ir, value) }),
                value => {
                    descend(|| self.expr(ir, value, false))?;
                    self.step(
                        expr.into(),
                        Access { write: Some(it.index(ir)), ..Access::default() },
                    )
                }
            },
            Expr::If(it) => descend(|| {
                self.expr(ir, it.test(ir), false)?;
                let before = self.written.clone();
                self.expr(ir, it.then(ir), is_tail)?;
                let after_then = std::mem::replace(&mut self.written, before);
                self.expr(ir, it.else_(ir), is_tail)
                    .map(|()| _ = meet(&mut self.written, &after_then))
            }),
            Expr::Repeat(it) => {
                self.pass(it.label(ir).into());
                descend(|| self.expr(ir, it.body(ir), is_tail))
            }
            Expr::Restart(it) => {
                self.jump(it.label(ir).into());
                self.written = None;
                Ok(())
            }
            Expr::Operation(_) => self.step(expr.into(), access(ir, expr)),
            Expr::Transfer(_) => {
                require(is_tail, expr, || {
                    "this tail call is not the last thing that its procedure does".into()
                })?;
                self.step(expr.into(), access(ir, expr)).map(|()| self.written = None)
            }
        }
    }
}

/// Keeps what both have. Returns whether that changed anything.
fn meet(known: &mut Written, arriving: &Written) -> bool {
    let (Some(words), Some(others)) = (&mut *known, arriving) else {
        let is_first = known.is_none() && arriving.is_some();
        *known = known.take().or_else(|| arriving.clone());
        return is_first;
    };
    let others = others.iter().chain(std::iter::repeat(&0));
    words.iter_mut().zip(others).fold(false, |has_changed, (word, other)| {
        has_changed | (std::mem::replace(word, *word & other) & !other != 0)
    })
}

/// By now, a call to a built-in that is a procedure has its frame.
pub(super) fn needs_no_frame(ir: &Tree, call: allocated::form::Prim) -> Result<(), Fault> {
    let name = call.name(ir);
    require(library::effect(name).is_some(), call, || {
        format!("`{name}` is a procedure, and needs `call-prim`")
    })
}

pub(super) fn check_tree(ir: &Tree, entry: allocated::form::Entry) -> Result<(), Fault> {
    Flow::run(ir, Subject::Registers, entry.arity(ir).into(), |flow| {
        flow.expr(ir, entry.body(ir), true)
    })
}

pub(super) fn check_listing(ir: &Tree, listing: flat::form::Listing) -> Result<(), Fault> {
    follow(ir, listing, Subject::Registers)
}

pub(super) fn check_cells(ir: &Tree, listing: flat::form::Listing) -> Result<(), Fault> {
    if cells::may_use_cells(ir, listing.into()) {
        follow(ir, listing, Subject::Cells)
    } else {
        Ok(())
    }
}

fn follow(ir: &Tree, listing: flat::form::Listing, subject: Subject) -> Result<(), Fault> {
    let code = listing.code(ir);
    let mut labels = rustc_hash::FxHashSet::default();
    for it in
        code.iter().filter_map(|it| if let Instruction::Label(it) = it { Some(*it) } else { None })
    {
        require(labels.insert(it.name(ir)), it, || {
            format!("the label `{}` is placed twice", it.name(ir))
        })?;
    }
    let ends = |it: &Instruction| {
        matches!(it, Instruction::Jump(_) | Instruction::Return(_) | Instruction::Transfer(_))
    };
    let last = code.last().map_or(listing.into(), |&last| Node::from(last));
    require(code.last().is_some_and(ends), last, || {
        "control runs past the last instruction".into()
    })?;
    Flow::run(ir, subject, listing.arity(ir).into(), |flow| {
        code.iter().try_for_each(|&instruction| {
            let (operation, target) = match instruction {
                Instruction::Assign(it) => (it.value(ir).into(), None),
                Instruction::Effect(it) => (it.value(ir).into(), None),
                Instruction::JumpIf(it) => (it.test(ir).into(), Some(it.target(ir))),
                Instruction::JumpUnless(it) => (it.test(ir).into(), Some(it.target(ir))),
                Instruction::Jump(it) => (it.into(), Some(it.target(ir))),
                Instruction::Label(it) => {
                    flow.pass(Var::Global(it.name(ir)));
                    return Ok(());
                }
                _ => (instruction.into(), None),
            };
            flow.step(operation, registers_of(ir, instruction))?;
            if let Some(target) = target {
                require(labels.contains(&target), instruction, || {
                    format!("there is no label `{target}`")
                })?;
                flow.jump(Var::Global(target));
            }
            flow.written.take_if(|_| ends(&instruction));
            Ok(())
        })
    })
}
