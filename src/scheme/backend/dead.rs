//! Marks the registers that are dead across each call, for `assemble`.
//!
//! The collector clears them. Otherwise a frame would keep alive, say, the head of a stream that
//! its callee is running through.

use crate::vm::code::{DEAD_BITS, FIRST_ARGUMENT, Instruction, Role};

const ALL: u32 = (1 << DEAD_BITS) - 1;

/// Upvalues can read the `cells` at any time.
pub(super) fn mark(code: &mut [Instruction], cells: std::ops::Range<usize>) {
    if !code.iter().any(|instruction| instruction.op.roles().contains(&Role::Dead)) {
        return;
    }
    // For each instruction, the registers that are live before it.
    let mut live = vec![0; code.len() + 1];
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        let mut lowest_loop = usize::MAX;
        for (position, instruction) in code.iter_mut().enumerate().rev() {
            let mut after = if instruction.op.falls_through() { live[position + 1] } else { 0 };
            let (mut read, mut written, mut base, mut count) = (0, 0, 0, 0);
            for (role, operand) in instruction.roles() {
                match role {
                    Role::Out | Role::Result => written |= bit(operand),
                    Role::In | Role::Far | Role::Many | Role::Trailing => read |= bit(operand),
                    Role::Target | Role::Near => {
                        after |= live[operand];
                        lowest_loop =
                            lowest_loop.min(if operand <= position { operand } else { usize::MAX });
                    }
                    Role::Base => base = operand,
                    Role::Count => count = operand,
                    _ => {}
                }
            }
            read |= below(base + FIRST_ARGUMENT + count) & !below(base + FIRST_ARGUMENT);
            if let (Some(Role::Dead), Some(dead)) =
                (instruction.op.roles().last(), instruction.operands.last_mut())
            {
                *dead = below(base) & !below(cells.end) & !(after & !written);
            }
            let before = after & !written | read;
            is_settled &=
                std::mem::replace(&mut live[position], before) == before || position < lowest_loop;
        }
    }
}

fn bit(register: usize) -> u32 {
    below(register + 1) & !below(register)
}

fn below(register: usize) -> u32 {
    ALL >> DEAD_BITS.saturating_sub(register.saturating_sub(FIRST_ARGUMENT))
}
