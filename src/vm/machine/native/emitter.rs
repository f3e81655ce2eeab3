//! Assembles one procedure, an instruction at a time. Each keeps its results in the frame, so any
//! can be entered or left.
//!
//! `r12` is the frame, `r13` the machine, `r14` the cells and `r15` the end of the nursery. Code
//! leaves with `ret`, and the instruction that it stopped at in `rax`.

use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler};

use crate::vm::Value;
use crate::vm::code::{Meaning, Op, Procedure, Role};
use crate::vm::machine::Machine;
use crate::vm::machine::word::Word;
use crate::vm::value::FLOAT_BIAS;

macro_rules! x64 {
    ($emitter:expr; $($code:tt)*) => {
        dynasmrt::dynasm!($emitter.assembler
            ; .arch x64
            ; .alias frame, r12
            ; .alias machine, r13
            ; .alias cells, r14
            ; .alias old_space, r15
            ; $($code)*
        )
    };
}
pub(super) use x64;

/// What native code refers to by a constant.
pub(super) struct Surroundings {
    /// From a word to its native address.
    pub entries: i32,
    /// The one return address that has no such slot.
    pub floor: *const Word,
    pub interruption: *const bool,
    pub nursery_bytes: usize,
    pub primitive: unsafe extern "sysv64" fn(*mut Machine, usize, usize) -> Value,
}

pub(super) struct Compiled {
    pub code: Vec<u8>,
    pub entries: Vec<Entry>,
}

/// Where in the code an instruction starts, or a call goes on when its callee returns.
pub(super) struct Entry {
    pub word: usize,
    pub offset: usize,
}

type Aside<'a> = Box<dyn FnOnce(&mut Emitter<'a>) + 'a>;

pub(super) struct Emitter<'a> {
    pub assembler: VecAssembler<X64Relocation>,
    pub surroundings: &'a Surroundings,
    pub words: &'a [Word],
    /// For each word that starts an instruction.
    pub ops: Vec<Option<Op>>,
    /// The end of the last run of instructions that has a copy for floats.
    pub copied_until: usize,
    /// The position of the current instruction, and of the one after it.
    pub at: usize,
    pub next: usize,
    /// For each word.
    labels: Vec<DynamicLabel>,
    exits: Vec<Option<DynamicLabel>>,
    /// Rarer paths, which go after the procedure. Each has its `at` and `next`.
    asides: std::collections::VecDeque<([usize; 2], Aside<'a>)>,
    entries: Vec<Entry>,
}

pub(super) fn compile(
    procedure: &Procedure,
    words: &[Word],
    offsets: &[usize],
    surroundings: &Surroundings,
) -> Option<Compiled> {
    let mut assembler = VecAssembler::new(0);
    let labels = (0..=words.len()).map(|_| assembler.new_dynamic_label()).collect();
    let mut emitter = Emitter {
        assembler,
        surroundings,
        words,
        ops: vec![None; words.len()],
        copied_until: 0,
        at: 0,
        next: 0,
        labels,
        exits: vec![None; words.len()],
        asides: Default::default(),
        entries: vec![],
    };
    let instructions = || procedure.code.iter().map(|it| it.op).zip(offsets.windows(2));
    let mut is_loop = vec![false; words.len()];
    for (op, span) in instructions() {
        emitter.ops[span[0]] = Some(op);
        let target = target(op, &words[span[0]], span[0]).filter(|&target| target <= span[0]);
        target.into_iter().for_each(|target| is_loop[target] = true);
    }
    for (op, span) in instructions() {
        (emitter.at, emitter.next) = (span[0], span[1]);
        emitter.start(is_loop[span[0]]);
        emitter.instruction(op);
    }
    emitter.finish()
}

/// The position that an instruction may jump to.
fn target(op: Op, word: &Word, at: usize) -> Option<usize> {
    op.roles().iter().find_map(|role| match role {
        Role::Target => at.checked_add_signed(word.x as isize),
        Role::Near => at.checked_add_signed(word.near()),
        _ => None,
    })
}

/// The offset of a register in its frame, or of a slot in a row of them.
pub(super) fn place(index: impl Into<usize>) -> i32 {
    (index.into() * size_of::<Value>()) as i32
}

impl<'a> Emitter<'a> {
    /// Each circle of jumps and calls passes a loop or the start of a procedure, so it is enough
    /// to look for an interruption there.
    fn start(&mut self, is_loop: bool) {
        if is_loop {
            x64!(self; .align 16);
        }
        self.add_entry(self.at);
        let label = self.labels[self.at];
        x64!(self; =>label);
        if is_loop || self.at == 0 {
            let (exit, flag) = (self.exit(), self.surroundings.interruption as i64);
            x64!(self; mov rax, QWORD flag; cmp BYTE [rax], 0; jne =>exit);
        }
    }

    pub fn instruction(&mut self, op: Op) {
        let emitted = match (op, op.meaning()) {
            (Op::If, _) => self.branch(op, true),
            (Op::Unless, _) => self.branch(op, false),
            (_, Meaning::Branches(_, truth)) => self.branch(op, truth),
            _ => self.control(op).or_else(|| self.arithmetic(op)).or_else(|| self.object(op)),
        };
        if emitted.is_none() {
            let exit = self.exit();
            x64!(self; jmp =>exit);
        }
    }

    fn finish(mut self) -> Option<Compiled> {
        let end = self.labels[self.words.len()];
        x64!(self; =>end; ud2);
        while let Some(([at, next], aside)) = self.asides.pop_front() {
            (self.at, self.next) = (at, next);
            aside(&mut self);
        }
        for (word, exit) in self.words.iter().zip(&self.exits) {
            let Some(exit) = *exit else { continue };
            x64!(self; =>exit; mov rax, QWORD &raw const *word as i64; ret);
        }
        x64!(self
            ; .align 8
            ; ->bias:
            ; .u64 FLOAT_BIAS
            ; ->floor:
            ; .u64 self.surroundings.floor as u64
        );
        Some(Compiled { code: self.assembler.finalize().ok()?, entries: self.entries })
    }

    pub fn add_entry(&mut self, word: usize) {
        self.entries.push(Entry { word, offset: self.assembler.offset().0 });
    }

    /// Leaves the current instruction to the interpreter.
    pub fn exit(&mut self) -> DynamicLabel {
        *self.exits[self.at].get_or_insert_with(|| self.assembler.new_dynamic_label())
    }

    /// The label of a path that is out of the way of the usual one.
    pub fn aside(&mut self, emit: impl FnOnce(&mut Self) + 'a) -> DynamicLabel {
        let label = self.assembler.new_dynamic_label();
        let labelled = move |this: &mut Self| {
            x64!(this; =>label);
            emit(this);
        };
        self.asides.push_back(([self.at, self.next], Box::new(labelled)));
        label
    }

    pub fn label(&self, position: usize) -> DynamicLabel {
        self.labels[position]
    }

    pub fn target(&self, op: Op) -> Option<DynamicLabel> {
        target(op, &self.word(), self.at).map(|position| self.labels[position])
    }

    pub fn word(&self) -> Word {
        self.words[self.at]
    }

    /// The places of the near registers `a`, `b` and `c`.
    pub fn near(&self) -> [i32; 3] {
        let Word { a, bc: [b, c], .. } = self.word();
        [a, b, c].map(place)
    }

    /// The places of the first registers in the words after the instruction.
    pub fn trailing(&self, count: usize) -> Vec<i32> {
        let registers = self.words[self.at + 1..].iter().flat_map(Word::as_registers);
        registers.take(count).map(|it| place(it as usize)).collect()
    }

    /// Writes `rax` to the `Out` operand.
    pub fn give(&mut self) {
        let [a, ..] = self.near();
        x64!(self; mov [frame + a], rax);
    }
}
