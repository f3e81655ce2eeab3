//! Native code for moves, globals, jumps, tests and calls.

use std::mem::offset_of;

use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};

use super::emitter::{Emitter, place, x64};
use crate::vm::code::Op;
use crate::vm::machine::Machine;
use crate::vm::machine::word::Word;
use crate::vm::value::{CHARACTER_TAG, CLOSURE_TAG, OBJECT_TAG, PAIR_TAG, SYMBOL_TAG};
use crate::vm::{Kind, Value};

const UNDEFINED: i32 = Value::UNDEFINED.0 as i32;
const STACK_LIMIT: i32 = offset_of!(Machine, stack.limit) as i32;
const FEW: i32 = offset_of!(Machine, few) as i32;
const MOST_FEW: usize = 4;
/// From a procedure's first instruction to the `x` of its entry word.
const REQUIRED: i32 = offset_of!(Word, x) as i32 - size_of::<Word>() as i32;

/// What the flags say when a test is true.
#[derive(Clone, Copy)]
pub(super) enum Condition {
    Equal,
    Unequal,
    Less,
    AtLeast,
    Greater,
    AtMost,
}

impl Emitter<'_> {
    /// `None` for another kind of op, or a rare operand. Nothing has been emitted then.
    pub(super) fn control(&mut self, op: Op) -> Option<()> {
        let ([a, b, c], Word { x, .. }) = (self.near(), self.word());
        let cell = || x.checked_mul(size_of::<Value>() as i32).filter(|&it| it >= 0);
        match op {
            Op::Move => x64!(self; mov rax, [frame + b]; mov [frame + a], rax),
            Op::Load => x64!(self; mov QWORD [frame + a], x),
            Op::Copy => {
                let [to, from] = self.trailing(2).try_into().ok()?;
                x64!(self; mov rax, [frame + from]; mov [frame + to], rax);
            }
            Op::Constant => {
                let cell = cell()?;
                x64!(self; mov rax, [cells + cell]; mov [frame + a], rax);
            }
            Op::Global => {
                let cell = cell()?;
                x64!(self; mov rax, [cells + cell]);
                self.give_if_defined();
            }
            Op::Defined => {
                x64!(self; mov rax, [frame + b]);
                self.give_if_defined();
            }
            Op::SetGlobal => {
                let (cell, exit) = (cell()?, self.exit());
                x64!(self; cmp QWORD [cells + cell], UNDEFINED; je =>exit);
                x64!(self; mov rax, [frame + a]; mov [cells + cell], rax);
            }
            Op::Env => {
                let slot = cell()?.checked_add(place(2u8) - CLOSURE_TAG as i32)?;
                x64!(self; mov rax, [frame + place(1u8)]; mov rax, [rax + slot]; mov [frame + a], rax);
            }
            Op::Jump => {
                let target = self.target(op)?;
                x64!(self; jmp =>target);
            }
            Op::Return => {
                let (exit, entries) = (self.exit(), self.surroundings.entries);
                x64!(self
                    ; mov rcx, [frame]
                    ; cmp rcx, [->floor]
                    ; je =>exit
                    ; mov rdx, [rcx + entries]
                    ; test rdx, rdx
                    ; jz =>exit
                    ; mov rax, [frame + a]
                    ; jmp rdx
                );
            }
            Op::Call | Op::TailCall => self.call_closure(op, a),
            Op::TailFar => self.call_closure(op, cell()?),
            Op::CallDirect | Op::TailDirect => self.call_direct(op)?,
            Op::Prim1 => self.primitive(&[b]),
            Op::Prim2 => self.primitive(&[b, c]),
            Op::Prim if self.word().count() <= MOST_FEW => {
                self.primitive(&self.trailing(self.word().count()))
            }
            _ => return None,
        }
        Some(())
    }

    fn give_if_defined(&mut self) {
        let exit = self.exit();
        x64!(self; cmp rax, UNDEFINED; je =>exit);
        self.give();
    }

    fn primitive(&mut self, arguments: &[i32]) {
        for (position, &argument) in arguments.iter().enumerate() {
            x64!(self; mov rax, [frame + argument]; mov [machine + FEW + place(position)], rax);
        }
        let (number, function) = (self.word().x, self.surroundings.primitive as *const () as i64);
        // The `call` that entered native code has left the stack one word out of alignment.
        x64!(self
            ; mov rdi, machine
            ; mov esi, number
            ; mov edx, arguments.len() as i32
            ; mov rax, QWORD function
            ; push rax
            ; call rax
            ; pop rcx
        );
        self.give_if_defined();
    }

    /// Only a linked procedure has an entry word that equals a count, so its code has a slot.
    fn call_closure(&mut self, op: Op, callee: i32) {
        let (exit, entries) = (self.exit(), self.surroundings.entries);
        let count = self.word().count() as i32;
        x64!(self; mov rax, [frame + callee]);
        self.require_tag(CLOSURE_TAG, exit);
        x64!(self
            ; mov rcx, [rax + place(1u8) - CLOSURE_TAG as i32]
            ; cmp DWORD [rcx + REQUIRED], count
            ; jne =>exit
            ; mov rdx, [rcx + entries]
            ; test rdx, rdx
            ; jz =>exit
        );
        self.push_frame(op);
        x64!(self; mov [frame + place(1u8)], rax; jmp rdx);
        self.resume(op);
    }

    fn call_direct(&mut self, op: Op) -> Option<()> {
        let code = (&raw const self.words[self.at]).wrapping_offset(self.word().x as isize);
        // SAFETY: the operand is a verified procedure, and the linker put an entry word before it.
        if unsafe { (*code.sub(1)).x } != self.word().count() as i32 {
            return None;
        }
        let (is_own, exit, start) = (code == self.words.as_ptr(), self.exit(), self.label(0));
        if !is_own {
            let slot = code as i64 + i64::from(self.surroundings.entries);
            x64!(self; mov rdx, QWORD slot; mov rdx, [rdx]; test rdx, rdx; jz =>exit);
        }
        self.push_frame(op);
        x64!(self; mov QWORD [frame + place(1u8)], 0);
        match is_own {
            true => x64!(self; jmp =>start),
            false => x64!(self; jmp rdx),
        }
        self.resume(op);
        Some(())
    }

    /// Keeps `rax` and `rdx`.
    fn push_frame(&mut self, op: Op) {
        if op.falls_through() {
            let (exit, resume) = (self.exit(), &self.words[self.at + 1]);
            x64!(self
                ; lea rcx, [frame + resume.x]
                ; cmp rcx, [machine + STACK_LIMIT]
                ; ja =>exit
                ; mov frame, rcx
                ; mov rcx, QWORD &raw const *resume as i64
                ; mov [frame], rcx
            );
        }
    }

    /// The callee comes back here, with its value in `rax`.
    fn resume(&mut self, op: Op) {
        if op.falls_through() {
            let resume = self.words[self.at + 1];
            self.add_entry(self.at + 1);
            x64!(self; sub frame, resume.x; mov [frame + place(resume.a)], rax);
        }
    }

    /// The instruction jumps if its test has this truth.
    pub(super) fn branch(&mut self, op: Op, truth: bool) -> Option<()> {
        let (target, next) = (self.target(op)?, self.label(self.next));
        let [if_true, if_false] = if truth { [target, next] } else { [next, target] };
        let condition = self.test(op, if_false).or_else(|| self.compare(op, if_true, if_false))?;
        match (condition, truth) {
            (Condition::Equal, true) | (Condition::Unequal, false) => x64!(self; je =>target),
            (Condition::Unequal, true) | (Condition::Equal, false) => x64!(self; jne =>target),
            (Condition::Less, true) | (Condition::AtLeast, false) => x64!(self; jl =>target),
            (Condition::AtLeast, true) | (Condition::Less, false) => x64!(self; jge =>target),
            (Condition::Greater, true) | (Condition::AtMost, false) => x64!(self; jg =>target),
            (Condition::AtMost, true) | (Condition::Greater, false) => x64!(self; jle =>target),
        }
        Some(())
    }

    fn test(&mut self, op: Op, if_false: DynamicLabel) -> Option<Condition> {
        let ([a, b, _], Word { x, .. }) = (self.near(), self.word());
        match op {
            Op::If | Op::Unless => {
                x64!(self; cmp QWORD [frame + a], Value::FALSE.0 as i32);
                return Some(Condition::Unequal);
            }
            Op::IfNull | Op::UnlessNull => x64!(self; cmp QWORD [frame + a], Value::NIL.0 as i32),
            Op::IfEqSmall | Op::UnlessEqSmall => x64!(self; cmp QWORD [frame + a], x),
            Op::IfEq | Op::UnlessEq => x64!(self; mov rax, [frame + a]; cmp rax, [frame + b]),
            Op::IfSymbol | Op::UnlessSymbol => {
                x64!(self; mov rax, [frame + a]; cmp al, SYMBOL_TAG as i8)
            }
            Op::IfPair | Op::UnlessPair => {
                x64!(self; mov rax, [frame + a]; sub eax, PAIR_TAG as i32; test al, 7)
            }
            Op::IfEqv | Op::UnlessEqv => {
                let (exit, tag) = (self.exit(), OBJECT_TAG as i32);
                x64!(self
                    ; mov rax, [frame + a]
                    ; mov rcx, [frame + b]
                    ; lea edx, [rax - tag]
                    ; lea esi, [rcx - tag]
                    ; or edx, esi
                    ; test dl, 7
                    ; jz =>exit
                    ; cmp rax, rcx
                );
            }
            Op::IfCharEq | Op::UnlessCharEq => {
                let (exit, tag) = (self.exit(), CHARACTER_TAG as i8);
                x64!(self; mov rax, [frame + a]; cmp al, tag; jne =>exit);
                x64!(self; mov rcx, [frame + b]; cmp cl, tag; jne =>exit; cmp rax, rcx);
            }
            Op::IfVector | Op::UnlessVector => {
                self.open(a, Kind::Vector, if_false);
                x64!(self; cmp eax, eax);
            }
            Op::IfRecord | Op::UnlessRecord => self.compare_type(a, b, 0, if_false),
            _ => return None,
        }
        Some(Condition::Equal)
    }
}
