//! Where the registers of a listing lie in the VM's frame.
//!
//! Most instructions can name only the first 256 registers. A listing that uses more is *wide*,
//! and passes the far ones through three near scratch registers. From the first argument up:
//!
//! ```text
//! narrow:           cells | the listing's registers | scratch | spill ...
//! wide:   scratch | cells | the listing's registers | spill ...
//! ```

use std::ops::Range;

use crate::Tree;
use crate::lang::flat::Instruction;
use crate::scheme::facts::flow::registers_of;
use crate::vm::code::{FIRST_ARGUMENT, NEAR_REGISTERS};

const SCRATCH_REGISTERS: usize = 3;
/// In a listing of fewer words, every jump is near.
const SHORT_LISTING: usize = 1_000;

pub(super) struct Layout {
    /// How far the listing's registers are moved up.
    pub shift: usize,
    pub cells: Range<usize>,
    /// The first of the scratch registers.
    pub scratch: usize,
    /// Constants among many operands are loaded from here up.
    pub spill: usize,
    /// The end of the listing's registers. What lies above counts only if it is written.
    pub end: usize,
    pub are_jumps_near: bool,
}

impl Layout {
    pub fn new(ir: &Tree, listing: &[Instruction], arguments: usize) -> Layout {
        let (mut registers, mut cells, mut words) = (FIRST_ARGUMENT + arguments, 0, 0);
        for &instruction in listing {
            let access = registers_of(ir, instruction);
            let named = access.reads.iter().chain(&access.write).map(|register| register + 1);
            registers = named.fold(registers.max(access.frame_end), usize::max);
            cells = cells.max(access.cell.map_or(0, |cell| cell + 1));
            words += 1 + access.operands / 4;
        }
        let is_wide = registers + cells + SCRATCH_REGISTERS > NEAR_REGISTERS;
        let first_cell = FIRST_ARGUMENT + if is_wide { SCRATCH_REGISTERS } else { 0 };
        let cells = first_cell..first_cell + cells;
        let shift = cells.end - FIRST_ARGUMENT;
        let end = registers + shift;
        Layout {
            shift,
            cells,
            scratch: if is_wide { FIRST_ARGUMENT } else { end },
            spill: if is_wide { end } else { end + SCRATCH_REGISTERS },
            end,
            are_jumps_near: words < SHORT_LISTING,
        }
    }

    /// Where one of the listing's registers is.
    pub fn register(&self, index: usize) -> usize {
        index + self.shift
    }

    pub fn cell(&self, index: usize) -> usize {
        self.cells.start + index
    }
}
