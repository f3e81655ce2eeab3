//! Native code for arithmetic and comparisons. Small integers take the straight path.

use dynasmrt::x64::Rq;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};

use super::control::Condition;
use super::emitter::{Emitter, x64};
use crate::vm::code::{Op, Role};

/// The second operand.
#[derive(Clone, Copy)]
pub(super) enum Other {
    Place(i32),
    /// With its tag.
    Integer(i32),
}

#[derive(Clone, Copy)]
pub(super) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
}

impl Operation {
    pub fn of(op: Op) -> Option<Operation> {
        match op {
            Op::Add | Op::AddInt => Some(Operation::Add),
            Op::Subtract | Op::SubtractInt => Some(Operation::Subtract),
            Op::Multiply | Op::MultiplyInt => Some(Operation::Multiply),
            Op::Divide => Some(Operation::Divide),
            _ => None,
        }
    }
}

impl Emitter<'_> {
    /// Of an instruction that has a result and two operands.
    pub(super) fn second(&self, op: Op) -> Other {
        let [.., c] = self.near();
        if op.roles().contains(&Role::Int) {
            Other::Integer(self.word().x)
        } else {
            Other::Place(c)
        }
    }

    pub(super) fn arithmetic(&mut self, op: Op) -> Option<()> {
        let [_, b, _] = self.near();
        match op {
            _ if let Some(operation) = Operation::of(op) => {
                self.combine(operation, b, self.second(op))
            }
            Op::Inexact => {
                x64!(self; mov rax, [frame + b]);
                self.float(Rq::RAX, 0);
                self.give_float();
            }
            Op::Quotient | Op::Remainder | Op::Modulo => {
                let exit = self.exit();
                self.load_and_test_tags(b, self.second(op));
                x64!(self; jnz =>exit; test rcx, rcx; jle =>exit; cqo; idiv rcx);
                match op {
                    Op::Quotient => x64!(self; shl rax, 2),
                    Op::Remainder => x64!(self; mov rax, rdx),
                    _ => x64!(self; lea rax, [rdx + rcx]; test rdx, rdx; cmovns rax, rdx),
                }
                self.give();
            }
            _ => return None,
        }
        Some(())
    }

    fn combine(&mut self, operation: Operation, first: i32, second: Other) {
        let (exit, inexact) = (self.exit(), self.aside(Self::float_run));
        self.load_and_test_tags(first, second);
        x64!(self; jnz =>inexact);
        match (operation, second) {
            (Operation::Add, Other::Place(_)) => x64!(self; add rax, rcx),
            (Operation::Add, Other::Integer(it)) => x64!(self; add rax, it),
            (Operation::Subtract, Other::Place(_)) => x64!(self; sub rax, rcx),
            (Operation::Subtract, Other::Integer(it)) => x64!(self; sub rax, it),
            (Operation::Multiply, Other::Place(_)) => x64!(self; sar rcx, 2; imul rax, rcx),
            (Operation::Multiply, Other::Integer(it)) => x64!(self; imul rax, rax, it >> 2),
            (Operation::Divide, _) => return x64!(self; jmp =>exit),
        }
        x64!(self; jo =>exit);
        self.give();
    }

    /// Sets the flags for two integers. Floats go straight to one of the labels.
    pub(super) fn compare(
        &mut self,
        op: Op,
        if_true: DynamicLabel,
        if_false: DynamicLabel,
    ) -> Option<Condition> {
        let [a, b, _] = self.near();
        let (register, integer) = (Other::Place(b), Other::Integer(self.word().x));
        let (condition, second) = match op {
            Op::IfLess | Op::UnlessLess => (Condition::Less, register),
            Op::IfLessInt | Op::UnlessLessInt => (Condition::Less, integer),
            Op::IfGreater | Op::UnlessGreater => (Condition::Greater, register),
            Op::IfGreaterInt | Op::UnlessGreaterInt => (Condition::Greater, integer),
            Op::IfAtMost | Op::UnlessAtMost => (Condition::AtMost, register),
            Op::IfAtMostInt | Op::UnlessAtMostInt => (Condition::AtMost, integer),
            Op::IfAtLeast | Op::UnlessAtLeast => (Condition::AtLeast, register),
            Op::IfAtLeastInt | Op::UnlessAtLeastInt => (Condition::AtLeast, integer),
            Op::IfEqual | Op::UnlessEqual => (Condition::Equal, register),
            Op::IfEqualInt | Op::UnlessEqualInt => (Condition::Equal, integer),
            Op::IfZero | Op::UnlessZero => (Condition::Equal, Other::Integer(0)),
            _ => return None,
        };
        // With a NaN, `ucomisd` says "below" and sets the parity flag.
        let inexact = self.aside(move |this| {
            this.float(Rq::RAX, 0);
            this.second_float(second);
            match condition {
                Condition::Less => x64!(this; ucomisd xmm1, xmm0; ja =>if_true),
                Condition::AtMost => x64!(this; ucomisd xmm1, xmm0; jae =>if_true),
                Condition::Greater => x64!(this; ucomisd xmm0, xmm1; ja =>if_true),
                Condition::AtLeast => x64!(this; ucomisd xmm0, xmm1; jae =>if_true),
                Condition::Equal => x64!(this; ucomisd xmm0, xmm1; jp =>if_false; je =>if_true),
                Condition::Unequal => x64!(this; ucomisd xmm0, xmm1; jp =>if_true; jne =>if_true),
            }
            x64!(this; jmp =>if_false);
        });
        self.load_and_test_tags(a, second);
        match second {
            Other::Place(_) => x64!(self; jnz =>inexact; cmp rax, rcx),
            Other::Integer(it) => x64!(self; jnz =>inexact; cmp rax, it),
        }
        Some(condition)
    }

    /// Into `rax`, and `rcx` for a second register. The zero flag says that both are integers.
    pub(super) fn load_and_test_tags(&mut self, first: i32, second: Other) {
        x64!(self; mov rax, [frame + first]);
        match second {
            Other::Place(it) => {
                x64!(self; mov rcx, [frame + it]; mov edx, eax; or edx, ecx; test dl, 3)
            }
            Other::Integer(_) => x64!(self; test al, 3),
        }
    }
}
