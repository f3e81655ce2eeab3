//! Superinstructions: runs of ops that one handler executes without dispatching between them.
//!
//! Fusing changes only the opcode of a run's first instruction. The others stay as they are, so a
//! jump may land on them and the slow path need not know.

use std::sync::LazyLock;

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

// Chosen one at a time for the dispatches it saves; docs/performance.md has the method.
fusions! {
    Add Add, Add IfEqual, Add Move, Add Return, Add VectorRef, Add VectorSet, AddInt Jump,
    AddInt Load, AddInt Move, AddInt Return, AddInt UnlessEqual, AddInt UnlessEqualInt,
    AddInt UnlessGreater, AddInt VectorRef, Car Cadr, Car Car, Car Car Call, Car Car UnlessEq,
    Car Cdr, Car Cdr Move CallDirect, Car Cons Move, Car IfEqSmall, Car Jump,
    Car Move Move CallDirect, Car Move Move Move, Car Return, Car UnlessEq, Car UnlessEqSmall,
    Car UnlessPair, Car VectorRefInt, Cdr CallDirect, Cdr Car, Cdr Cdr, Cdr Cdr TailDirect,
    Cdr Cdr UnlessNull, Cdr IfPair, Cdr Move CallDirect, Cdr Move Move CallDirect,
    Cdr Move Move Move, Cdr Return, Cdr SubtractInt, Cdr TailDirect, Cdr UnlessNull,
    Closure Global TailCall, Cons Cons Return, Cons Return, Constant Multiply, Constant Subtract,
    Constant UnlessGreater, Constant UnlessLess, Env AddInt, Env Call, Env Closure, Env Env,
    Env Env Env, Env IfEqual, Env Move Call, Env SubtractInt, Env TailCall, Env Unbox,
    Env VectorRef, Global Call, Global Global, Global IfEq, Global TailCall, Global UnlessEq,
    IfEqSmall IfEqSmall, IfEqSmall UnlessEqSmall, IfEqual AddInt, List Return, Load Call, Load Cons,
    Load Jump, Load List, Load Load, Load Load Load Load, Load Quotient, Load Return, Load SetBox,
    Load UnlessCharEq, Load Vector, Move Call, Move CallDirect, Move Jump, Move Load,
    Move Load CallDirect, Move Move, Move Move CallDirect, Move Move Move, Move Move Move Move,
    Move Move TailCall, Move TailCall, Move TailDirect, Move UnlessLess, Multiply Add,
    Multiply Constant, Multiply Multiply, Multiply Multiply Add, Multiply Multiply Add Add,
    Multiply Subtract, Multiply VectorRef, MultiplyInt SubtractInt,
    Prim1 Unless, Prim2 Unless,
    Quotient Multiply Subtract UnlessEqualInt, Quotient Return, Remainder Return,
    StringRef UnlessEqSmall, Subtract Add, Subtract Multiply, Subtract UnlessEqualInt,
    SubtractInt CallDirect, SubtractInt Cdr, SubtractInt Move CallDirect,
    SubtractInt Move Move CallDirect, SubtractInt Move Move Move, SubtractInt Return,
    SubtractInt SubtractInt, SubtractInt UnlessLess, SubtractInt UnlessLessInt,
    SubtractInt UnlessZero, Unbox AddInt SetBox, Unbox Cons SetBox, Unbox Unless,
    UnlessAtLeast VectorRef, UnlessEq Cdr Cdr TailDirect, UnlessEqSmall Load Return,
    UnlessLess VectorRef, UnlessLessInt Env, UnlessLessInt Return, UnlessNull Jump,
    UnlessNull Load Return, UnlessNull Return, UnlessPair Car, UnlessPair Car Call,
    UnlessPair Car Move CallDirect, UnlessPair Car UnlessEqSmall, UnlessPair UnlessPair Car Car,
    VectorRef Add, VectorRef Subtract, VectorRef VectorRef, VectorRef VectorSet,
    VectorRefInt Multiply, VectorRefInt Return, VectorRefInt VectorRefInt,
    VectorRefInt VectorRefInt Multiply, VectorSet AddInt, VectorSet AddInt Jump,
}

const _: () = assert!(Op::ALL.len() + ALL.len() <= 256);

/// The opcode for the longest run that `code` starts with.
pub(super) fn opcode(code: &[Instruction]) -> u8 {
    static BY_FIRST_OP: LazyLock<Vec<Vec<usize>>> = LazyLock::new(|| {
        let mut table = vec![vec![]; Op::ALL.len()];
        ALL.iter()
            .enumerate()
            .for_each(|(index, fusion)| table[fusion.ops[0] as usize].push(index));
        table
    });
    let starts = |&&index: &&usize| {
        code.iter().map(|it| &it.op).take(ALL[index].ops.len()).eq(ALL[index].ops)
    };
    let longest = BY_FIRST_OP[code[0].op as usize]
        .iter()
        .filter(starts)
        .max_by_key(|&&index| ALL[index].ops.len());
    longest.map_or(code[0].op as u8, |index| (Op::ALL.len() + index) as u8)
}

/// The op of the first instruction of a run.
pub(super) fn first_op(opcode: u8) -> Op {
    let opcode = usize::from(opcode);
    Op::ALL.get(opcode).copied().unwrap_or_else(|| ALL[opcode - Op::ALL.len()].ops[0])
}
