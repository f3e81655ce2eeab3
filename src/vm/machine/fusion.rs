//! Superinstructions: runs of ops that one handler executes without dispatching between them.
//!
//! Fusing changes only the opcode of a run's first instruction. The others stay as they are, so a
//! jump may land on them and the slow path need not know.

use super::dispatch::{Handler, handler};
use crate::vm::code::{Instruction, Op};

pub(super) struct Fusion {
    ops: &'static [Op],
    pub handler: Handler,
}

macro_rules! fusions {
    ($($($op:ident)+),* $(,)?) => {
        pub(super) const ALL: &[Fusion] = &[$(Fusion { ops: &[$(Op::$op),+], handler: handler!($($op)+) }),*];
    };
}

fusions! {
    Move Move, Load Return,
}

const _: () = assert!(Op::ALL.len() + ALL.len() <= 256);

/// The opcode for the longest run that `code` starts with.
pub(super) fn opcode(code: &[Instruction]) -> u8 {
    let starts = |fusion: &Fusion| {
        fusion.ops[0] == code[0].op
            && code.iter().map(|it| &it.op).take(fusion.ops.len()).eq(fusion.ops)
    };
    let longest =
        ALL.iter().enumerate().filter(|(_, it)| starts(it)).max_by_key(|(_, it)| it.ops.len());
    longest.map_or(code[0].op as u8, |(index, _)| (Op::ALL.len() + index) as u8)
}

/// The op of the first instruction of a run.
pub(super) fn first_op(opcode: u8) -> Op {
    let opcode = usize::from(opcode);
    Op::ALL.get(opcode).copied().unwrap_or_else(|| ALL[opcode - Op::ALL.len()].ops[0])
}
