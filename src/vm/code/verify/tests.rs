//! One module for each way to fail, beside the nearest one that passes.

use super::*;
use crate::syntax::{Source, reader};

const RETURN: (Op, &[u32]) = (Op::Return, &[2]);
const FRAME: u32 = 8;
/// The constants of every module here: a small integer, a symbol, a string and a large integer.
const CONSTANTS: &str = "1 a \"text\" 536870912";

/// Each instruction has a span of its own.
fn span_of(position: usize) -> Span {
    Span { start: position as u32 + 1, end: position as u32 + 2 }
}

fn procedure(label: &str, code: &[(Op, &[u32])]) -> Procedure {
    let instruction = |(position, &(op, operands)): (usize, &(Op, &[u32]))| Instruction {
        op,
        operands: operands.into(),
        span: span_of(position),
    };
    Procedure {
        label: label.into(),
        info: Default::default(),
        required: 0,
        has_rest: false,
        captures: 0,
        frame: FRAME as usize,
        code: code.iter().enumerate().map(instruction).collect(),
    }
}

/// Procedure 0 is `p`, which has the code and captures one value. Procedure 1 is `main`.
fn module(code: &[(Op, &[u32])]) -> Module {
    let mut module = Module { globals: vec!["g".into()], ..Module::default() };
    let data = reader::read_source(&mut module.data, Source::new("", CONSTANTS)).unwrap();
    module.constants = data.into_iter().map(Constant::Datum).collect();
    module.procedures =
        vec![Procedure { captures: 1, ..procedure("p", code) }, procedure("main", &[RETURN])];
    module
}

fn changed(change: impl FnOnce(&mut Module)) -> Module {
    let mut module = module(&[RETURN]);
    change(&mut module);
    module
}

#[track_caller]
fn accepts(module: Module) {
    assert_eq!(Verified::new(module).err().map(|flaw| flaw.message), None);
}

/// `position` is that of the instruction at fault, if there is one.
#[track_caller]
fn refuses(module: Module, message: &str, position: Option<usize>) {
    let flaw = Verified::new(module).err().expect("the module is refused");
    assert_eq!((&*flaw.message, flaw.span), (message, position.map(span_of).unwrap_or_default()));
}

#[test]
fn a_procedure_that_runs_with_no_closure_captures_nothing() {
    let message = "a procedure runs without the closure it needs";
    accepts(changed(|it| it.constants.push(Constant::Procedure(1))));
    refuses(changed(|it| it.constants.push(Constant::Procedure(0))), message, None);
    refuses(changed(|it| it.constants.push(Constant::Procedure(2))), message, None);
    refuses(changed(|it| it.procedures[1].captures = 1), message, None);
    refuses(Module::default(), message, None);
}

#[test]
fn the_last_procedure_takes_no_arguments() {
    let message = "the procedure that runs the module takes arguments";
    refuses(changed(|it| it.procedures[1].required = 1), message, None);
    refuses(changed(|it| it.procedures[1].has_rest = true), message, None);
}

#[test]
fn sizes_fit_their_fields() {
    let sized = |frame, required, captures| {
        changed(|it| {
            it.procedures[0] = Procedure { frame, required, captures, ..procedure("p", &[RETURN]) }
        })
    };
    let message = "in `p`, there are too many variables";
    accepts(sized(MAX_FRAME, MAX_OPERANDS, MAX_OPERANDS));
    refuses(sized(MAX_FRAME + 1, 0, 0), message, None);
    refuses(sized(MAX_FRAME, MAX_OPERANDS + 1, 0), message, None);
    refuses(sized(MAX_FRAME, 0, MAX_OPERANDS + 1), message, None);
}

#[test]
fn the_frame_holds_the_parameters() {
    let taking = |required, has_rest| {
        changed(|it| (it.procedures[0].required, it.procedures[0].has_rest) = (required, has_rest))
    };
    let message = "in `p`, the frame has no room for the arguments";
    accepts(taking(6, false));
    accepts(taking(5, true));
    refuses(taking(7, false), message, None);
    refuses(taking(6, true), message, None);
}

#[test]
fn control_stays_in_the_procedure() {
    let message = "in `p`, control runs past the last instruction";
    accepts(module(&[(Op::Jump, &[0])]));
    refuses(module(&[]), message, None);
    refuses(module(&[(Op::If, &[2, 0])]), message, None);
}

#[test]
fn an_op_has_its_number_of_operands() {
    let first = |op, operands: &[u32]| module(&[(op, operands), RETURN]);
    accepts(first(Op::List, &[2; 1 + MAX_OPERANDS]));
    refuses(first(Op::Move, &[2]), "in `p`, `move` cannot take 1 operands", Some(0));
    refuses(first(Op::Move, &[2; 3]), "in `p`, `move` cannot take 3 operands", Some(0));
    refuses(first(Op::List, &[]), "in `p`, `list` cannot take 0 operands", Some(0));
    refuses(first(Op::List, &[2; 65537]), "in `p`, `list` cannot take 65537 operands", Some(0));
    refuses(first(Op::Underflow, &[]), "in `p`, `underflow` cannot take 0 operands", Some(0));
}

/// An instruction that passes, and values that one of its operands may not have.
struct Range {
    op: Op,
    operands: Vec<u32>,
    role: Role,
    refused: Vec<u32>,
}

fn ranges() -> Vec<Range> {
    let range = |op, operands: &[u32], role, refused: &[u32]| Range {
        op,
        operands: operands.into(),
        role,
        refused: refused.into(),
    };
    let (last, outside) = (FRAME - 1, [0, 1, FRAME]);
    let (primitives, dead) = (primitive::ALL.len() as u32, 1 << DEAD_BITS);
    vec![
        range(Op::Move, &[last, 2], Role::Out, &outside),
        range(Op::Move, &[2, last], Role::In, &outside),
        range(Op::TailFar, &[last, 0], Role::Far, &outside),
        range(Op::Close, &[last], Role::Cell, &outside),
        range(Op::Copy, &[last, 2], Role::Trailing, &outside),
        range(Op::List, &[2, last], Role::Many, &outside),
        range(Op::Call, &[2, 0, 2, 2, 0], Role::Base, &outside),
        range(Op::Call, &[2, 0, 2, last, 0], Role::Result, &outside),
        range(Op::Call, &[2, 0, 2, 2, dead - 1], Role::Dead, &[dead]),
        range(Op::TailCall, &[2, 0], Role::Count, &[65536]),
        range(Op::Patch, &[2, 2, 65535], Role::Index, &[65536]),
        range(Op::Constant, &[2, 3], Role::Constant, &[4]),
        range(Op::Load, &[2, 1], Role::Small, &[2, 3, 4]),
        range(Op::AddInt, &[2, 2, 0], Role::Int, &[1, 2, 3, 4]),
        range(Op::Global, &[2, 0], Role::Global, &[1]),
        range(Op::Closure, &[2, 1], Role::Procedure, &[2]),
        range(Op::Prim, &[2, primitives - 1], Role::Primitive, &[primitives]),
        range(Op::Env, &[2, 0], Role::Env, &[1]),
        range(Op::Jump, &[3], Role::Target, &[4]),
        range(Op::IfLessInt, &[2, 0, 3], Role::Near, &[4]),
    ]
}

#[test]
fn each_operand_is_in_the_range_of_its_role() {
    let ranges = ranges();
    for role in Op::ALL.iter().flat_map(|op| op.roles()) {
        assert!(ranges.iter().any(|range| range.role == *role), "{role:?} has no case");
    }
    for Range { op, mut operands, role, refused } in ranges {
        let with = |operands: &[u32]| {
            let code = [(Op::CloseAll, &[][..]), (op, operands), (Op::CloseAll, &[])];
            module(&[&code[..], &[(Op::Jump, &[0])]].concat())
        };
        accepts(with(&operands));
        let index = op.roles().iter().position(|it| *it == role).unwrap();
        for wrong in refused {
            operands[index] = wrong;
            let name = op.name();
            let message =
                format!("in `p`, {wrong} is out of range as the {role:?} operand of `{name}`");
            refuses(with(&operands), &message, Some(1));
        }
    }
}

#[test]
fn a_near_operand_fits_its_field() {
    let moving_to = |register| {
        let mut module = module(&[(Op::Move, &[register, 2]), RETURN]);
        module.procedures[0].frame = 1000;
        module
    };
    accepts(moving_to(255));
    refuses(moving_to(256), "in `p`, 256 is out of range as the Out operand of `move`", Some(0));

    let jumping_to = |target| {
        let operands = [2, 0, target];
        module(&[vec![(Op::IfLessInt, &operands[..])], vec![RETURN; 40_000]].concat())
    };
    accepts(jumping_to(32767));
    let message = "in `p`, 32768 is out of range as the Near operand of `if-less-int`";
    refuses(jumping_to(32768), message, Some(0));
}

#[test]
fn arguments_lie_in_the_frame() {
    let message = "in `p`, the arguments of a call lie outside the frame";
    accepts(module(&[(Op::Call, &[2, 2, 4, 2, 0]), (Op::TailCall, &[2, 6])]));
    refuses(module(&[(Op::Call, &[2, 3, 4, 2, 0]), RETURN]), message, Some(0));
    refuses(module(&[RETURN, (Op::TailCall, &[2, 7])]), message, Some(1));
}

#[test]
fn a_procedure_is_given_what_it_captures() {
    let given = |count| format!("in `p`, `p` captures 1 values and is given {count}");
    accepts(module(&[(Op::Closure, &[2, 0, 3]), RETURN]));
    refuses(module(&[(Op::Closure, &[2, 0]), RETURN]), &given(0), Some(0));
    refuses(module(&[(Op::Closure, &[2, 0, 3, 3]), RETURN]), &given(2), Some(0));
    refuses(module(&[(Op::CallDirect, &[0, 0, 2, 2, 0]), RETURN]), &given(0), Some(0));
    refuses(module(&[(Op::TailDirect, &[0, 0])]), &given(0), Some(0));
}

#[test]
fn no_upvalue_points_into_another_frame() {
    let (open, close): ((_, &[u32]), (_, &[u32])) = ((Op::Open, &[2, 4]), (Op::CloseAll, &[]));
    let calling_at = |base| module(&[open, (Op::Call, &[2, 0, base, 2, 0]), close, RETURN]);
    accepts(calling_at(5));
    refuses(calling_at(4), "in `p`, a call's frame overlaps a cell", None);

    let message = "in `p`, the frame ends with upvalues open";
    accepts(module(&[open, (Op::If, &[2, 2]), close, RETURN]));
    refuses(module(&[open, (Op::If, &[2, 3]), close, RETURN]), message, None);
    refuses(module(&[open, RETURN]), message, None);
    refuses(module(&[close, open, RETURN]), message, None);
    refuses(module(&[open, (Op::TailCall, &[2, 0])]), message, None);
}
