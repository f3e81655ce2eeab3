//! The one table of primitives: name, arity, effect and implementation.
//!
//! The arity and the type checks follow from each implementation's parameters. Names that start
//! with `%` are for the compiler and the Scheme library.

/// `primitive!(name, effect, |runtime, parameter: Type, ...| body)`; see [`arguments`].
macro_rules! primitive {
    ($name:expr, $effect:ident, |$runtime:pat_param $(, $parameter:ident: $type:ty)* $(,)?| $body:expr) => {{
        #[allow(unused_mut, unused_variables, unreachable_code, clippy::diverging_sub_expression, clippy::unit_arg)]
        fn run($runtime: &mut Runtime, mut values: &[Value]) -> Outcome {
            $(let $parameter = <$type as Argument>::take(&mut values)?;)*
            Ok(Value::from($body))
        }
        Primitive {
            name: $name,
            least: 0 $(+ <$type as Argument>::LEAST)*,
            most: 0usize $(.saturating_add(<$type as Argument>::MOST))*,
            effect: Effect::$effect,
            run,
        }
    }};
}

mod arguments;
mod arithmetic;
mod characters;
mod control;
mod input;
mod integers;
mod lists;
mod numbers;
mod output;
mod ports;
mod records;
mod strings;
mod system;
mod transcendental;
mod vectors;

use std::sync::LazyLock;

pub(crate) use system::FEATURES;

use super::{Fault, Outcome, Runtime, Value};
use crate::syntax::Symbol;

/// What every file of primitives needs.
mod prelude {
    pub(super) use super::arguments::*;
    pub(super) use super::{Effect, Primitive};
    pub(super) use crate::vm::object::{Bytes, Text};
    pub(super) use crate::vm::{Fault, Kind, Outcome, Pair, Runtime, Value};
}

/// What a call may do, apart from returning. Each allows all that those before it do, except that
/// `Partial` and `Allocates` are independent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effect {
    /// The result depends on the arguments alone, and there always is one.
    Pure,
    /// It makes a new object, and cannot fail.
    Allocates,
    /// The result depends on the arguments alone, but it may raise an error.
    Partial,
    /// It may also read what can be changed.
    Reads,
    /// It may also change memory or the outside world.
    Writes,
}

pub(crate) struct Primitive {
    pub name: &'static str,
    pub least: usize,
    /// `usize::MAX` if there is no limit.
    pub most: usize,
    pub effect: Effect,
    /// The caller checks the number of arguments.
    pub(super) run: fn(&mut Runtime, &[Value]) -> Outcome,
}

/// The primitives by subject.
pub(crate) static CHAPTERS: [(&str, &[Primitive]); 14] = [
    ("Arithmetic", arithmetic::ALL),
    ("Integers", integers::ALL),
    ("Kinds of number", numbers::ALL),
    ("Transcendental functions", transcendental::ALL),
    ("Pairs and lists", lists::ALL),
    ("Characters", characters::ALL),
    ("Strings and symbols", strings::ALL),
    ("Vectors and bytevectors", vectors::ALL),
    ("Records and boxes", records::ALL),
    ("Equivalence and control", control::ALL),
    ("Ports", ports::ALL),
    ("Input", input::ALL),
    ("Output", output::ALL),
    ("System", system::ALL),
];

/// A primitive's number is its position here. Numbers are never stored.
pub(crate) static ALL: LazyLock<Vec<&Primitive>> =
    LazyLock::new(|| CHAPTERS.iter().flat_map(|it| it.1).collect());

/// By the numbers of their names, since passes ask about every call.
static NUMBERS: LazyLock<Vec<Option<u16>>> = LazyLock::new(|| {
    let mut numbers = Vec::new();
    for (number, name) in (0..).zip(ALL.iter().map(|it| Symbol::new(it.name).number())) {
        numbers.resize(numbers.len().max(name + 1), None);
        numbers[name] = Some(number);
    }
    numbers
});

#[inline]
pub(crate) fn number(name: Symbol) -> Option<usize> {
    NUMBERS.get(name.number()).copied()?.map(usize::from)
}

#[inline]
pub(crate) fn find(name: Symbol) -> Option<&'static Primitive> {
    number(name).map(|number| ALL[number])
}

impl Primitive {
    /// Whether two calls with the same arguments, and no change between them, may give objects that
    /// `eqv?` tells apart. One that reads is taken to, unless it only selects or tests.
    pub fn may_give_new(&self) -> bool {
        const SELECTORS: [&str; 10] = [
            "length",
            "list-tail",
            "memq",
            "memv",
            "%member",
            "assq",
            "assv",
            "%assoc",
            "%unbox",
            "%upvalue",
        ];
        let path = self.name.strip_prefix('c').and_then(|it| it.strip_suffix('r'));
        let selects = path.is_some_and(|it| it.bytes().all(|step| matches!(step, b'a' | b'd')))
            || self.name.ends_with("-ref")
            || SELECTORS.contains(&self.name);
        !(matches!(self.effect, Effect::Pure | Effect::Partial)
            || selects
            || self.name.ends_with('?'))
    }

    pub fn accepts(&self, count: usize) -> bool {
        (self.least..=self.most).contains(&count)
    }

    #[inline]
    pub fn call(&self, runtime: &mut Runtime, arguments: &[Value]) -> Outcome {
        match self.accepts(arguments.len()) {
            true => (self.run)(runtime, arguments),
            false => Err(Fault::arity(self.least, self.most, arguments.len())),
        }
        .map_err(|fault| fault.within(self.name))
    }
}
