//! The variables of the clause that is being checked.

use super::Checker;
use super::effects::Effect;
use crate::ir::Shape;
use crate::rules::code::{ClauseId, Code, FunctionId, Slot};
use crate::rules::types::{Discipline, Type};
use crate::syntax::{Atom, Span, Symbol};

#[derive(Clone, Default)]
pub(super) struct Frame {
    pub scope: Vec<Variable>,
    pub size: usize,
    /// Each slot that has been read, in order.
    pub reads: Vec<Slot>,
    pub clause: Option<ClauseId>,
    pub function: Option<FunctionId>,
    pub is_plain: bool,
    /// A pattern's variables hide those before this position in the scope. Any other that it names
    /// again has to be equal.
    pub floor: usize,
    /// How many sequences, alternatives and negations the pattern is inside.
    pub doubts: usize,
    /// Variables that are written twice, and can be compared only after the whole match.
    pub twins: Vec<Twins>,
    /// All that are written twice.
    pub compared: Vec<Symbol>,
    /// How many `...` the template is under.
    pub repeats: usize,
    pub detached: Vec<Detached>,
    /// How many forms the template is inside.
    pub forms: usize,
    /// The variables that have been put in the tree that is being built.
    pub placed: Vec<Home>,
    /// The template binds one matched variable twice.
    pub repeats_binder: bool,
    /// What is being checked is part of the result, and not an argument of a call.
    pub is_result: bool,
    pub is_guard: bool,
    pub may_be_uneven: bool,
    /// The nonterminals of the matched variables that the clause uses, outside its guards.
    pub kept_sorts: Vec<usize>,
    pub effects: Vec<Effect>,
    /// In an example: the names that stand where only a variable can.
    pub free_names: Option<Vec<Symbol>>,
}

#[derive(Clone)]
pub(super) struct Variable {
    pub name: Symbol,
    pub home: Home,
    /// How many more `...` it needs.
    pub depth: usize,
    /// Of its elements, if it is a sequence.
    pub holds: Type,
    /// The home of the whole sequence, which identifies it.
    pub identity: Home,
    pub full_depth: usize,
    /// The `...` that made it a sequence. Those of one `...` have one length.
    pub run: Span,
    pub matched: Option<Matched>,
    /// The pattern of the `where` that binds it.
    pub computed_at: Option<Span>,
    /// The variables that it was computed from, and may share subtrees with.
    pub sources: Vec<Home>,
    /// As [`Frame::doubts`], where it was bound.
    pub doubts: usize,
    pub is_hidden: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Home {
    Slot(Slot),
    Option(usize),
}

/// Where the pattern of a plain rule found a variable.
#[derive(Clone)]
pub(super) struct Matched {
    pub shape: Shape,
    pub is_root: bool,
}

#[derive(Clone)]
pub(super) struct Twins {
    pub span: Span,
    pub names: [Symbol; 2],
}

/// An inner `...` that repeats over whole sequences, and not over the elements of an outer one.
#[derive(Clone)]
pub(super) struct Detached {
    pub dots: Span,
    /// Their positions in the scope.
    pub elements: Vec<usize>,
}

impl Frame {
    pub fn slot(&mut self) -> Slot {
        self.size += 1;
        Slot::new(self.size - 1)
    }

    pub fn position(&self, name: Symbol) -> Option<usize> {
        self.scope.iter().rposition(|it| it.name == name && !it.is_hidden)
    }

    pub fn find(&self, name: Symbol) -> Option<&Variable> {
        self.position(name).map(|position| &self.scope[position])
    }

    pub fn declare(&mut self, name: Symbol, home: Home, holds: Type) -> &mut Variable {
        self.scope.push_mut(Variable {
            name,
            home,
            depth: 0,
            holds,
            identity: home,
            full_depth: 0,
            run: Span::default(),
            matched: None,
            computed_at: None,
            sources: vec![],
            doubts: self.doubts,
            is_hidden: false,
        })
    }

    /// A name that no variable of the user's has.
    pub fn secret_name(&self, like: Symbol) -> Symbol {
        format!("{like} {}", self.size).as_str().into()
    }

    pub fn read(&mut self, home: Home) -> Code {
        match home {
            Home::Slot(slot) => {
                self.reads.push(slot);
                Code::Slot(slot)
            }
            Home::Option(index) => Code::Option(index),
        }
    }
}

impl Checker<'_> {
    /// Starts on a clause with this many arguments. The pass's options are its first variables.
    pub(super) fn start_frame(&mut self, arguments: usize, is_plain: bool) {
        self.frame = Frame { size: arguments, is_plain, ..Frame::default() };
        self.types.unknowns.clear();
        self.trials = 0;
        self.types.discipline = match (self.is_format_1(), is_plain) {
            (true, _) => Discipline::Nominal,
            (false, true) => Discipline::Rewritten,
            (false, false) => Discipline::Structural,
        };
        for (index, (name, default)) in
            self.setting.options.iter().enumerate().filter(|_| self.unit == super::OWN)
        {
            let holds = match default {
                _ if self.is_format_1() => Type::Any,
                Atom::Integer(_) => Type::Leaf(crate::ir::Kinds::INTEGER),
                other => Type::Leaf(crate::ir::Kinds::of_atom(other).widened()),
            };
            self.frame.declare(*name, Home::Option(index), holds);
        }
    }
}
