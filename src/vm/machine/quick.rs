//! The quick path of each op. It gives `None` for whatever is rare or wrong.
//!
//! # Safety
//!
//! Each function that takes a cursor needs one at an instruction of its own op, as [`super::cursor`]
//! describes.

#![allow(unsafe_op_in_unsafe_fn, reason = "each op reads only the operands that it has")]
#![allow(non_snake_case, reason = "each function is named after its op")]

use std::iter::empty;

use super::cursor::{Cursor, Flow};
use super::word::Word;
use crate::vm::value::OBJECT_TAG;
use crate::vm::{Kind, Pair, Value};

macro_rules! quick_paths {
    (
        |$at:ident|
        $($op:ident => $body:expr;)*
        @branching
        $($if:ident $unless:ident $offset:ident => $test:expr;)*
    ) => {
        $(
            #[inline(always)]
            #[allow(unused_variables)]
            pub(super) unsafe fn $op($at: &mut Cursor) -> Option<Flow> { $body }
        )*
        $(
            #[inline(always)]
            pub(super) unsafe fn $if($at: &mut Cursor) -> Option<Flow> { $at.branch($test, $offset) }
            #[inline(always)]
            pub(super) unsafe fn $unless($at: &mut Cursor) -> Option<Flow> { $at.branch(!$test, $offset) }
        )*

        pub(super) fn handler(op: crate::vm::code::Op) -> super::dispatch::Handler {
            use crate::vm::code::Op;
            match op {
                $(Op::$op => super::dispatch::handler!($op),)*
                $(Op::$if => super::dispatch::handler!($if),)*
                $(Op::$unless => super::dispatch::handler!($unless),)*
            }
        }
    };
}

/// Compares two numbers, if each is a small integer or a small float.
macro_rules! compare {
    ($a:expr, $operator:tt, $b:expr) => {{
        let (a, b) = ($a, $b);
        if are_fixnums(a, b) {
            (a.0 as i64) $operator (b.0 as i64)
        } else {
            let (a, b) = floats(a, b)?;
            a $operator b
        }
    }};
}

quick_paths! {
    |at|
    Move => at.give(at.b());
    Load => at.give(at.small());
    Constant => { let value = *at.cell(); at.give(value) };
    Copy => at.copy();
    Global => { let value = defined(*at.cell())?; at.give(value) };
    SetGlobal => { defined(*at.cell())?; Define(at) };
    Define => { *at.cell() = at.a(); at.next() };
    Env => at.give(at.env());
    Closure => {
        let closure = at.object(Kind::Closure, [Value(at.target() as u64)], at.many())?;
        at.give_after_many(closure)
    };
    Patch => at.store(at.a().slots(Kind::Closure)?.get(at.x() + 1)?, at.b());

    Jump => { at.pc = at.target(); Some(Flow::Jumped) };
    Return => at.return_(at.a());
    Call => { let callee = at.a(); at.call(callee, at.code_of(callee)?) };
    CallDirect => at.call(Value::ZERO, at.accepted(at.target())?);
    TailCall => { let callee = at.a(); at.enter(callee, at.code_of(callee)?) };
    TailFar => { let callee = at.get(at.x()); at.enter(callee, at.code_of(callee)?) };
    TailDirect => at.enter(Value::ZERO, at.accepted(at.target())?);
    Prim1 => { let (number, b) = (at.x(), at.b()); primitive(at, number, [b]) };
    Prim2 => { let (number, b, c) = (at.x(), at.b(), at.c()); primitive(at, number, [b, c]) };
    Prim => {
        let (number, arguments) = (at.x(), at.many());
        let count = Some(arguments.len()).filter(|&count| count <= at.vm().few.len())?;
        at.vm().few.iter_mut().zip(arguments).for_each(|(slot, value)| *slot = value);
        let value = defined(at.vm().try_primitive(number, count))?;
        at.give_after_many(value)
    };
    Underflow => None;
    Open => None;
    Close => None;
    CloseAll => None;

    AddInt => at.give(add(at.b(), int(at))?);
    SubtractInt => at.give(subtract(at.b(), int(at))?);
    MultiplyInt => at.give(multiply(at.b(), int(at))?);
    Add => at.give(add(at.b(), at.c())?);
    Subtract => at.give(subtract(at.b(), at.c())?);
    Multiply => at.give(multiply(at.b(), at.c())?);
    Divide => {
        let (a, b) = (at.b(), at.c());
        let (a, b) = (!are_fixnums(a, b) && b != Value::ZERO).then(|| floats(a, b))??;
        at.give(Value::small_float(a / b)?)
    };
    Quotient => { let (a, b) = division(at)?; at.give(Value((a / b * 4) as u64)) };
    Remainder => { let (a, b) = division(at)?; at.give(Value((a % b) as u64)) };
    Modulo => { let (a, b) = division(at)?; at.give(Value(a.rem_euclid(b) as u64)) };

    Cons => { let pair = at.cons(at.b(), at.c())?; at.give(pair) };
    Car => at.give(car(at.b())?);
    Cdr => at.give(cdr(at.b())?);
    Caar => at.give(car(car(at.b())?)?);
    Cadr => at.give(car(cdr(at.b())?)?);
    Cdar => at.give(cdr(car(at.b())?)?);
    Cddr => at.give(cdr(cdr(at.b())?)?);
    Caddr => at.give(car(cdr(cdr(at.b())?)?)?);
    SetCar => at.store(&at.a().as_pair()?.slots()[0], at.b());
    SetCdr => at.store(&at.a().as_pair()?.slots()[1], at.b());
    List => {
        let list = at.many().try_rfold(Value::NIL, |tail, element| at.cons(element, tail))?;
        at.give_after_many(list)
    };

    Vector => { let new = at.object(Kind::Vector, [], at.many())?; at.give_after_many(new) };
    VectorLength => at.give(at.b().slots(Kind::Vector)?.len());
    VectorRefInt => at.give(element(at.b().slots(Kind::Vector)?, int(at))?.get());
    VectorRef => at.give(element(at.b().slots(Kind::Vector)?, at.c())?.get());
    VectorSetInt => at.store(element(at.a().slots(Kind::Vector)?, int(at))?, at.b());
    VectorSet => at.store(element(at.a().slots(Kind::Vector)?, at.b())?, at.c());
    StringLength => at.give(at.b().as_text()?.len());
    StringRef => at.give(element(at.b().as_text()?, at.c())?.get());
    StringSet => { element(at.a().as_text()?, at.b())?.set(at.c().as_character()?); at.next() };
    Inexact => at.give(Value::small_float(floats(at.b(), Value::ZERO)?.0)?);
    CharCode => at.give(at.b().is_character().then_some(at.b().0 as usize >> 8)?);
    ByteRef => at.give(usize::from(element(at.b().as_bytes()?, at.c())?.get()));
    ByteSet => {
        element(at.a().as_bytes()?, at.b())?.set(at.c().as_fixnum()?.try_into().ok()?);
        at.next()
    };
    Box => { let new = at.object(Kind::Box, [at.b()], empty())?; at.give(new) };
    Unbox => at.give(at.b().slots(Kind::Box)?.first()?.get());
    SetBox => at.store(at.a().slots(Kind::Box)?.first()?, at.b());
    Record => { let new = at.object(Kind::Record, [], at.many())?; at.give_after_many(new) };
    RecordRef => at.give(element(at.b().fields(at.c())?, int(at))?.get());
    RecordSet => at.store(element(at.a().fields(at.b())?, int(at))?, at.c());
    Defined => at.give(defined(at.b())?);

    @branching
    If Unless far => at.a().is_true();
    IfLessInt UnlessLessInt near => compare!(at.a(), <, int(at));
    IfLess UnlessLess far => compare!(at.a(), <, at.b());
    IfGreaterInt UnlessGreaterInt near => compare!(at.a(), >, int(at));
    IfGreater UnlessGreater far => compare!(at.a(), >, at.b());
    IfAtMostInt UnlessAtMostInt near => compare!(at.a(), <=, int(at));
    IfAtMost UnlessAtMost far => compare!(at.a(), <=, at.b());
    IfAtLeastInt UnlessAtLeastInt near => compare!(at.a(), >=, int(at));
    IfAtLeast UnlessAtLeast far => compare!(at.a(), >=, at.b());
    IfEqualInt UnlessEqualInt near => compare!(at.a(), ==, int(at));
    IfEqual UnlessEqual far => compare!(at.a(), ==, at.b());
    IfZero UnlessZero far => compare!(at.a(), ==, Value::ZERO);
    IfEqSmall UnlessEqSmall near => at.a() == at.small();
    IfEq UnlessEq far => at.a() == at.b();
    IfEqv UnlessEqv far => eqv(at.a(), at.b())?;
    IfCharEq UnlessCharEq far => same_character(at.a(), at.b())?;
    IfNull UnlessNull far => at.a() == Value::NIL;
    IfPair UnlessPair far => at.a().as_pair().is_some();
    IfSymbol UnlessSymbol far => at.a().symbol_number().is_some();
    IfVector UnlessVector far => at.a().is(Kind::Vector);
    IfRecord UnlessRecord far => at.a().fields(at.b()).is_some();
}

#[inline(always)]
fn far(word: &Word) -> isize {
    word.x as isize
}

#[inline(always)]
fn near(word: &Word) -> isize {
    word.near()
}

#[inline(always)]
unsafe fn int(at: &Cursor) -> Value {
    // SAFETY: the verifier saw that an `Int` operand is a small integer.
    unsafe { std::hint::assert_unchecked(at.small().0 & 3 == 0) };
    at.small()
}

#[inline(always)]
fn defined(value: Value) -> Option<Value> {
    (value != Value::UNDEFINED).then_some(value)
}

#[inline(always)]
fn car(value: Value) -> Option<Value> {
    value.as_pair().map(Pair::car)
}

#[inline(always)]
fn cdr(value: Value) -> Option<Value> {
    value.as_pair().map(Pair::cdr)
}

/// Rotating makes the tag of anything but an integer the high bits, and so out of range.
#[inline(always)]
fn element<T>(all: &[T], index: Value) -> Option<&T> {
    all.get(index.0.rotate_right(2) as usize)
}

#[inline(always)]
fn eqv(a: Value, b: Value) -> Option<bool> {
    (a == b || !a.has_tag(OBJECT_TAG) || !b.has_tag(OBJECT_TAG)).then_some(a == b)
}

#[inline(always)]
fn same_character(a: Value, b: Value) -> Option<bool> {
    (a.is_character() && b.is_character()).then_some(a == b)
}

#[inline(always)]
fn are_fixnums(a: Value, b: Value) -> bool {
    (a.0 | b.0) & 3 == 0
}

/// Both as floats, where that loses nothing.
#[inline(always)]
fn floats(a: Value, b: Value) -> Option<(f64, f64)> {
    let exactly = |value: Value| {
        value.as_small_float().or_else(|| {
            std::hint::cold_path();
            i32::try_from(value.as_fixnum()?).ok().map(f64::from)
        })
    };
    Some((exactly(a)?, exactly(b)?))
}

#[inline(always)]
fn arithmetic(
    a: Value,
    b: Value,
    tagged: fn(i64, i64) -> Option<i64>,
    inexact: fn(f64, f64) -> f64,
) -> Option<Value> {
    if are_fixnums(a, b) {
        return tagged(a.0 as i64, b.0 as i64).map(|bits| Value(bits as u64));
    }
    let (a, b) = floats(a, b)?;
    Value::small_float(inexact(a, b))
}

#[inline(always)]
fn add(a: Value, b: Value) -> Option<Value> {
    arithmetic(a, b, i64::checked_add, |a, b| a + b)
}

#[inline(always)]
fn subtract(a: Value, b: Value) -> Option<Value> {
    arithmetic(a, b, i64::checked_sub, |a, b| a - b)
}

#[inline(always)]
fn multiply(a: Value, b: Value) -> Option<Value> {
    arithmetic(a, b, |a, b| a.checked_mul(b >> 2), |a, b| a * b)
}

/// The tagged operands, if the divisor is positive.
#[inline(always)]
unsafe fn division(at: &Cursor) -> Option<(i64, i64)> {
    let (a, b) = (at.b(), at.c());
    (are_fixnums(a, b) && b.0 as i64 > 0).then_some((a.0 as i64, b.0 as i64))
}

/// The arguments go through the machine, since a pointer into this frame would keep the handler
/// from ending in a jump.
#[inline(always)]
unsafe fn primitive<const N: usize>(
    at: &mut Cursor,
    number: usize,
    arguments: [Value; N],
) -> Option<Flow> {
    at.vm().few[..N].copy_from_slice(&arguments);
    let value = defined(at.vm().try_primitive(number, N))?;
    at.give(value)
}
