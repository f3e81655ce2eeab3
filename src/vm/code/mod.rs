//! Bytecode as plain data: what `assemble` writes, the verifier checks and the machine links.

mod disassemble;
mod op;
mod verify;

use std::sync::Arc;

pub(crate) use op::{Meaning, Op, Role};
use smallvec::SmallVec;
pub(crate) use verify::Verified;

use crate::syntax::{Node, Span, Symbol, Tree};

/// The registers that an instruction can name in one byte.
pub(crate) const NEAR_REGISTERS: usize = 256;
/// Register 0 holds the return address and register 1 the closure.
pub(crate) const FIRST_ARGUMENT: usize = 2;
pub(crate) const MAX_OPERANDS: usize = u16::MAX as usize;
/// How many registers, from the first argument on, a call can mark as dead.
pub(crate) const DEAD_BITS: usize = 24;

#[derive(Clone, Default)]
pub(crate) struct Module {
    /// The last one runs the module.
    pub procedures: Vec<Procedure>,
    pub constants: Vec<Constant>,
    /// The nodes of the constants.
    pub data: Tree,
    pub globals: Vec<Symbol>,
}

#[derive(Clone)]
pub(crate) struct Procedure {
    pub label: Symbol,
    /// `name: file`, for stack traces. Empty for code that stands for nothing in the source.
    pub info: Arc<String>,
    pub required: usize,
    pub has_rest: bool,
    pub captures: usize,
    pub frame: usize,
    pub code: Vec<Instruction>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Constant {
    Datum(Node),
    /// The one closure of a procedure that captures nothing.
    Procedure(usize),
    Boolean(bool),
    Unspecified,
}

#[derive(Clone)]
pub(crate) struct Instruction {
    pub op: Op,
    /// One for each of the op's roles. The last role may take any number.
    pub operands: SmallVec<[u32; 5]>,
    pub span: Span,
}

impl Instruction {
    pub fn roles(&self) -> impl Iterator<Item = (Role, usize)> {
        let roles = self.op.roles().iter().chain(std::iter::repeat(&Role::Many));
        roles.zip(&self.operands).map(|(&role, &operand)| (role, operand as usize))
    }

    /// Its length in the machine's memory.
    pub fn words(&self) -> usize {
        let many = self.roles().filter(|it| matches!(it.0, Role::Many | Role::Trailing)).count();
        1 + usize::from(self.op.roles().contains(&Role::Base)) + many.div_ceil(2)
    }
}

impl Procedure {
    pub fn name(&self) -> &str {
        self.info.rsplit_once(": ").map_or(&self.info, |(name, _)| name)
    }

    /// The word at which each instruction starts, and then their end.
    pub fn offsets(&self) -> Vec<usize> {
        let ends = self.code.iter().scan(0, |end, instruction| {
            *end += instruction.words();
            Some(*end)
        });
        [0].into_iter().chain(ends).collect()
    }
}

impl Module {
    /// Whether a constant is a value that fits an instruction: `Some(true)` for an integer.
    pub fn smallness(&self, constant: Constant) -> Option<bool> {
        use crate::syntax::Atom;
        let Constant::Datum(node) = constant else {
            return (!matches!(constant, Constant::Procedure(_))).then_some(false);
        };
        match self.data.atom(node) {
            Some(Atom::Integer(integer)) => (integer.unsigned_abs() < 1 << 29).then_some(true),
            Some(Atom::Boolean(_) | Atom::Character(_) | Atom::Symbol(_)) => Some(false),
            _ => (self.data.as_list(node) == Some(&[])).then_some(false),
        }
    }
}
