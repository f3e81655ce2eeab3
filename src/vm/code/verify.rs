//! Checks, once, all that the dispatch loop takes on trust.
//!
//! The types of values are not among those things: every instruction checks its own operands.

use super::{
    Constant, DEAD_BITS, FIRST_ARGUMENT, Instruction, MAX_OPERANDS, Module, NEAR_REGISTERS, Op,
    Procedure, Role,
};
use crate::syntax::Span;
use crate::vm::primitive;

const MAX_FRAME: usize = 1 << 22;

/// A module that is safe to run.
pub(crate) struct Verified(Module);

#[derive(Debug)]
pub(crate) struct Flaw {
    pub message: String,
    pub span: Span,
}

impl Verified {
    pub fn new(module: Module) -> Result<Verified, Flaw> {
        let needs_no_closure =
            |index: usize| module.procedures.get(index).is_some_and(|it| it.captures == 0);
        let statics = module
            .constants
            .iter()
            .filter_map(|it| if let Constant::Procedure(index) = it { Some(*index) } else { None });
        if !statics.chain([module.procedures.len().wrapping_sub(1)]).all(needs_no_closure) {
            return Err(Flaw {
                message: "a procedure runs without the closure it needs".into(),
                span: Span::default(),
            });
        }
        if module.procedures.last().is_some_and(|main| main.required > 0 || main.has_rest) {
            return Err(Flaw {
                message: "the procedure that runs the module takes arguments".into(),
                span: Span::default(),
            });
        }
        for procedure in &module.procedures {
            let flaw = |message, span| Flaw {
                message: format!("in `{}`, {message}", procedure.label),
                span,
            };
            outline(procedure).map_err(|message| flaw(message.into(), Span::default()))?;
            let checker = Checker { module: &module, procedure, offsets: procedure.offsets() };
            for (position, instruction) in procedure.code.iter().enumerate() {
                checker
                    .instruction(position, instruction)
                    .map_err(|message| flaw(message, instruction.span))?;
            }
            upvalues(procedure).map_err(|message| flaw(message.into(), Span::default()))?;
        }
        Ok(Verified(module))
    }
}

impl std::ops::Deref for Verified {
    type Target = Module;

    fn deref(&self) -> &Module {
        &self.0
    }
}

fn outline(procedure: &Procedure) -> Result<(), &'static str> {
    if procedure.frame > MAX_FRAME
        || procedure.required > MAX_OPERANDS
        || procedure.captures > MAX_OPERANDS
    {
        Err("there are too many variables")
    } else if procedure.frame
        < FIRST_ARGUMENT + procedure.required + usize::from(procedure.has_rest)
    {
        Err("the frame has no room for the arguments")
    } else if procedure.code.last().is_none_or(|last| last.op.falls_through()) {
        Err("control runs past the last instruction")
    } else {
        Ok(())
    }
}

/// An open upvalue must never point at another frame's return address or closure. So no callee's
/// frame overlaps a cell, and every way out goes through `close-all`.
fn upvalues(procedure: &Procedure) -> Result<(), &'static str> {
    let operands = |wanted: &'static [Role]| {
        procedure
            .code
            .iter()
            .flat_map(Instruction::roles)
            .filter(move |it| wanted.contains(&it.0))
            .map(|it| it.1)
    };
    let Some(highest) = operands(&[Role::Cell]).max() else { return Ok(()) };
    if operands(&[Role::Base]).any(|base| base <= highest) {
        return Err("a call's frame overlaps a cell");
    }
    let targets: rustc_hash::FxHashSet<_> = operands(&[Role::Target, Role::Near]).collect();
    let mut is_closed = false;
    for (position, &Instruction { op, .. }) in procedure.code.iter().enumerate() {
        is_closed =
            op == Op::CloseAll || is_closed && op != Op::Open && !targets.contains(&position);
        if !is_closed && !op.falls_through() && op != Op::Jump {
            return Err("the frame ends with upvalues open");
        }
    }
    Ok(())
}

struct Checker<'a> {
    module: &'a Module,
    procedure: &'a Procedure,
    offsets: Vec<usize>,
}

impl Checker<'_> {
    fn instruction(&self, position: usize, instruction: &Instruction) -> Result<(), String> {
        let (op, given) = (instruction.op, instruction.operands.len());
        let fixed = op.roles().iter().filter(|&&role| role != Role::Many).count();
        let most = if fixed < op.roles().len() { fixed + MAX_OPERANDS } else { fixed };
        if !(fixed..=most).contains(&given) || op == Op::Underflow {
            return Err(format!("`{}` cannot take {given} operands", op.name()));
        }
        if let Some((role, operand)) =
            instruction.roles().find(|&(role, operand)| !self.is_in_range(role, operand, position))
        {
            return Err(format!(
                "{operand} is out of range as the {role:?} operand of `{}`",
                op.name()
            ));
        }
        let operand = |wanted| instruction.roles().find(|it| it.0 == wanted).map(|it| it.1);
        let count = operand(Role::Count);
        if count.is_some_and(|count| {
            operand(Role::Base).unwrap_or(0) + FIRST_ARGUMENT + count > self.procedure.frame
        }) {
            return Err("the arguments of a call lie outside the frame".into());
        }
        let Some(callee) = operand(Role::Procedure).map(|index| &self.module.procedures[index])
        else {
            return Ok(());
        };
        if callee.captures != given - fixed {
            return Err(format!(
                "`{}` captures {} values and is given {}",
                callee.label,
                callee.captures,
                given - fixed
            ));
        }
        Ok(())
    }

    fn is_in_range(&self, role: Role, operand: usize, position: usize) -> bool {
        let Checker { module, procedure, offsets } = self;
        let smallness = || module.smallness(*module.constants.get(operand)?);
        match role {
            // The return address and the closure are thus always what the call put there.
            Role::Out | Role::Result | Role::In => {
                (FIRST_ARGUMENT..procedure.frame.min(NEAR_REGISTERS)).contains(&operand)
            }
            Role::Far | Role::Cell | Role::Trailing | Role::Many | Role::Base => {
                (FIRST_ARGUMENT..procedure.frame).contains(&operand)
            }
            Role::Constant => operand < module.constants.len(),
            Role::Small => smallness().is_some(),
            Role::Int => smallness() == Some(true),
            Role::Global => operand < module.globals.len(),
            Role::Procedure => operand < module.procedures.len(),
            Role::Primitive => operand < primitive::ALL.len(),
            Role::Env => operand < procedure.captures,
            Role::Index | Role::Count => operand <= MAX_OPERANDS,
            Role::Dead => operand < 1 << DEAD_BITS,
            Role::Target => operand < procedure.code.len(),
            Role::Near => {
                operand < procedure.code.len()
                    && offsets[operand].abs_diff(offsets[position]) <= i16::MAX as usize
            }
        }
    }
}

#[cfg(test)]
mod tests;
