//! The forms that the reference evaluator runs.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use crate::syntax::{Node, Symbol, Tree};

/// A variable or a loop. Keys are unique within a unit.
pub(super) type Key = usize;

/// The operands are evaluated from left to right, and then the operation is done on their values.
pub(super) struct Code {
    pub operation: Operation,
    pub operands: Vec<Rc<Code>>,
    /// The expression of the program that it stands for.
    pub origin: Cell<Option<Node>>,
}

pub(super) enum Operation {
    Constant(Node),
    /// What a variable holds while it is an error to read it.
    Unset,
    Read(Place),
    /// Takes the value.
    Write(Place),
    Define(Symbol),
    /// Makes a cell a new variable with the value.
    BindCell(usize),
    Upvalue(usize),
    /// Takes the test.
    If(Rc<Code>, Rc<Code>),
    /// Drops the values.
    Then(Rc<Code>),
    Let(Vec<Key>, Rc<Code>),
    /// A `Let` that `Again` with the same key restarts.
    Loop(Key, Vec<Key>, Rc<Code>),
    Again(Key),
    /// Goes on with a block of the unit.
    Goto(usize),
    /// Makes a procedure of the unit a value, which sees the variables in scope and holds the values.
    Closure(usize),
    /// Takes a closure and a value for one of its slots.
    Patch(usize),
    /// Takes the procedure, then its arguments.
    Apply,
    /// The same, where the registers from this one up are lost.
    ApplyAt(usize),
    Primitive(Symbol),
}

#[derive(Clone, Copy)]
pub(super) enum Place {
    Variable(Key),
    Global(Symbol),
    Argument(usize),
    Slot(usize),
    Register(usize),
    Cell(usize),
}

pub(super) struct Procedure {
    pub required: usize,
    pub has_rest: bool,
    pub body: Rc<Code>,
}

/// A program, a library definition or an input of `eval`.
#[derive(Default)]
pub(super) struct Unit {
    /// The procedure that runs the unit.
    pub main: usize,
    pub procedures: Vec<OnceCell<Procedure>>,
    pub blocks: Vec<OnceCell<Rc<Code>>>,
    /// Those that some code stands for.
    pub origins: Vec<Node>,
    /// The nodes of the constants.
    pub data: Tree,
}

impl Operation {
    pub fn on(self, operands: impl IntoIterator<Item = Rc<Code>>) -> Rc<Code> {
        Rc::new(Code {
            operation: self,
            operands: operands.into_iter().collect(),
            origin: Cell::default(),
        })
    }

    pub fn alone(self) -> Rc<Code> {
        self.on([])
    }
}
