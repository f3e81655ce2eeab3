//! Prints a module for people to read.

use std::fmt;

use super::{Constant, Module, Role, Verified};
use crate::vm::primitive;

impl fmt::Display for Verified {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for procedure in &self.procedures {
            let rest = if procedure.has_rest { " or more" } else { "" };
            writeln!(
                out,
                "{} {:?}: takes {}{rest}, captures {}, frame {}",
                procedure.label,
                procedure.info,
                procedure.required,
                procedure.captures,
                procedure.frame
            )?;
            for (position, instruction) in procedure.code.iter().enumerate() {
                let operands = instruction.roles().filter_map(|(role, it)| self.operand(role, it));
                writeln!(
                    out,
                    "{position:>5}  {:<18} {}",
                    instruction.op.name(),
                    operands.collect::<Vec<_>>().join(" ")
                )?;
            }
        }
        Ok(())
    }
}

impl Module {
    fn operand(&self, role: Role, operand: usize) -> Option<String> {
        let label = |index: usize| self.procedures.get(index).map(|it| it.label.to_string());
        Some(match role {
            Role::Out | Role::In | Role::Far | Role::Cell | Role::Trailing | Role::Many => {
                format!("r{operand}")
            }
            Role::Constant | Role::Small | Role::Int => match *self.constants.get(operand)? {
                Constant::Datum(node) => format!("'{}", self.data.excerpt(node)),
                Constant::Procedure(index) => label(index)?,
                Constant::Boolean(truth) => if truth { "'#t" } else { "'#f" }.into(),
                Constant::Unspecified => "void".into(),
            },
            Role::Global => self.globals.get(operand)?.to_string(),
            Role::Procedure => label(operand)?,
            Role::Primitive => primitive::ALL.get(operand)?.name.into(),
            Role::Env | Role::Index => operand.to_string(),
            Role::Target | Role::Near => format!("to {operand}"),
            Role::Count => format!("with {operand}"),
            Role::Base => format!("at r{operand}"),
            Role::Result => format!("into r{operand}"),
            Role::Dead => return None,
        })
    }
}
