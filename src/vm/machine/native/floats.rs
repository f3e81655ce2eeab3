//! Native code for small floats.
//!
//! Taking a tag off and putting it back takes longer than the arithmetic. So an instruction that
//! meets a float goes on in a copy of those after it, which keeps the results in registers too.

#![allow(clippy::useless_conversion, reason = "`dynasm` converts the number of each register")]

use dynasmrt::x64::Rq;
use dynasmrt::{DynasmApi, DynasmLabelApi};

use super::emitter::{Emitter, x64};
use super::numbers::{Operation, Other};
use crate::vm::code::Op;

const LONGEST_RUN: usize = 64;
/// Each is one word, writes only its `Out` operand, and leaves the float registers alone.
const FETCHES: [Op; 10] = [
    Op::Move,
    Op::Load,
    Op::Constant,
    Op::Global,
    Op::Env,
    Op::Car,
    Op::Cdr,
    Op::VectorRef,
    Op::VectorRefInt,
    Op::RecordRef,
];

/// For each float register, the place whose value it has. The first two are for operands.
type Held = [Option<i32>; 16];

impl Emitter<'_> {
    /// Starts at an arithmetic instruction whose operands are loaded, and are not both integers.
    pub(super) fn float_run(&mut self) {
        let (first, mut held) = (self.at, Held::default());
        let is_arithmetic =
            |&at: &usize| self.ops[at].is_some_and(|it| Operation::of(it).is_some());
        let is_fetch = |&at: &usize| self.ops[at].is_some_and(|it| FETCHES.contains(&it));
        // An instruction that is in an earlier run starts none of its own, which bounds the code.
        let most = if first < self.copied_until { 1 } else { LONGEST_RUN };
        let run =
            (first..self.words.len()).take(most).take_while(|it| is_arithmetic(it) || is_fetch(it));
        let last = run.filter(is_arithmetic).last().unwrap_or(first);
        self.copied_until = self.copied_until.max(last + 1);
        for at in first..=last {
            (self.at, self.next) = (at, at + 1);
            let ([out, ..], Some(op)) = (self.near(), self.ops[at]) else { continue };
            let register = Operation::of(op).map(|operation| {
                self.float_operation(operation, self.second(op), &held, at == first);
                2 + (at - first) % (held.len() - 2)
            });
            held.iter_mut().for_each(|place| _ = place.take_if(|it| *it == out));
            match register {
                Some(register) => {
                    x64!(self; movaps Rx(register as u8), xmm0);
                    held[register] = Some(out);
                }
                None => self.instruction(op),
            }
        }
        let next = self.label(last + 1);
        x64!(self; jmp =>next);
    }

    /// The result is written, and stays in `xmm0`.
    fn float_operation(
        &mut self,
        operation: Operation,
        second: Other,
        held: &Held,
        is_first: bool,
    ) {
        let ([_, first, _], exit) = (self.near(), self.exit());
        let holder = |place: i32| held.iter().position(|it| *it == Some(place)).map(|it| it as u8);
        let other = if let Other::Place(place) = second { holder(place) } else { None };
        match (holder(first), other, second) {
            _ if is_first => {}
            (None, None, _) => {
                let for_integers = self.label(self.at);
                self.load_and_test_tags(first, second);
                x64!(self; jz =>for_integers);
            }
            (None, ..) => x64!(self; mov rax, [frame + first]),
            (_, None, Other::Place(place)) => x64!(self; mov rcx, [frame + place]),
            _ => {}
        }
        if matches!(operation, Operation::Divide) && other.is_none() {
            x64!(self; test rcx, rcx; jz =>exit);
        }
        match holder(first) {
            Some(register) => x64!(self; movaps xmm0, Rx(register)),
            None => self.float(Rq::RAX, 0),
        }
        match other {
            Some(register) => x64!(self; movaps xmm1, Rx(register)),
            None => self.second_float(second),
        }
        match operation {
            Operation::Add => x64!(self; addsd xmm0, xmm1),
            Operation::Subtract => x64!(self; subsd xmm0, xmm1),
            Operation::Multiply => x64!(self; mulsd xmm0, xmm1),
            Operation::Divide => x64!(self; divsd xmm0, xmm1),
        }
        self.give_float();
    }

    /// From `rcx`, or the instruction, to `xmm1`.
    pub(super) fn second_float(&mut self, second: Other) {
        match second {
            Other::Place(_) => self.float(Rq::RCX, 1),
            Other::Integer(it) => {
                x64!(self; mov rcx, QWORD f64::from(it >> 2).to_bits() as i64; movq xmm1, rcx)
            }
        }
    }

    /// An integer is converted where that loses nothing.
    pub(super) fn float(&mut self, from: Rq, to: u8) {
        let (exit, done) = (self.exit(), self.assembler.new_dynamic_label());
        let integer = self.aside(move |this| {
            x64!(this
                ; test Rd(from), 3
                ; jnz =>exit
                ; sar Rq(from), 2
                ; movsxd rdx, Rd(from)
                ; cmp rdx, Rq(from)
                ; jne =>exit
                ; xorps Rx(to), Rx(to)
                ; cvtsi2sd Rx(to), rdx
                ; jmp =>done
            )
        });
        x64!(self
            ; lea edx, [Rq(from) - 2]
            ; test dl, 3
            ; jnz =>integer
            ; ror Rq(from), 4
            ; sub Rq(from), [->bias]
            ; movq Rx(to), Rq(from)
            ; =>done
        );
    }

    /// From `xmm0`, unless it needs a box.
    pub(super) fn give_float(&mut self) {
        let exit = self.exit();
        x64!(self
            ; movq rax, xmm0
            ; add rax, [->bias]
            ; rol rax, 4
            ; lea edx, [rax - 2]
            ; test dl, 3
            ; jnz =>exit
        );
        self.give();
    }
}
