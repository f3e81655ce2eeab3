//! Checked rules, as the engine runs them. Variables have become slots of a frame, and names have
//! become ids. The enums that it dispatches on have a tag of their own, which is quicker to read.

pub(super) mod dispatch;
mod link;
pub(super) mod walk;

use std::ops::Range;
use std::sync::Arc;

use dashu_int::IBig;

pub(super) use self::dispatch::Decision;
pub(super) use self::link::link;
pub(super) use super::ids::{
    BuiltinId, ClauseId, Constructor, ConstructorId, FunctionId, LambdaId, Slot, StateId,
};
use super::registered::Registered;
use crate::ir::{Kinds, Language, Shape};
use crate::syntax::{Atom, Span, Symbol, Tag};

/// All that a pass's rules compile to.
#[derive(Default)]
pub(super) struct Module {
    pub functions: Vec<Function>,
    pub lambdas: Vec<Lambda>,
    pub states: Vec<State>,
    pub constructors: Vec<Constructor>,
    pub plain: Plain,
    /// The clauses for `{program ...}`, which take the list of items.
    pub program: Option<FunctionId>,
    pub clauses: Vec<Written>,
}

/// What the tools say of a clause.
pub(crate) struct Written {
    pub span: Span,
    /// `None` for a plain rule.
    pub function: Option<Symbol>,
    /// It stands in the pass's own file.
    pub is_own: bool,
    /// It does nothing but report an error.
    pub is_complaint: bool,
}

pub(super) struct State {
    pub name: Symbol,
    /// Gives what a key that was never set holds.
    pub initial: Option<LambdaId>,
}

/// Clauses, of which the first that applies is taken.
#[derive(Default)]
pub(super) struct Cases {
    pub clauses: Vec<Clause>,
    pub decision: Decision,
    /// The position of each clause, for a run that has to try them all.
    pub positions: Vec<usize>,
    pub frame_size: usize,
}

/// The rules that belong to no function.
#[derive(Default)]
pub(super) struct Plain {
    pub cases: Cases,
    /// Those that make an item of a new `start`, which apply to whole items only.
    pub for_items: Cases,
    /// The tags that a pattern starts with, or all bits if one can match a leaf.
    pub mask: u64,
}

pub(super) struct Function {
    pub name: Symbol,
    pub span: Span,
    pub arity: usize,
    /// The nonterminal of the first argument, if that is of the language that the pass reads.
    pub subject: Option<usize>,
    pub cases: Cases,
    /// Declared `otherwise fail`: if a template has no result, neither has the call.
    pub is_partial: bool,
    /// `join!` adds to its values, so no circle that reads one is ever closed.
    pub is_joined: bool,
    /// Its result is a sequence.
    pub is_several: bool,
    pub traversal: Option<Traversal>,
    pub fixpoint: Option<Monoid>,
}

/// What a function does with the forms that it has no clause for.
pub(super) struct Traversal {
    pub manner: Manner,
    pub language: Arc<Language>,
    /// The nonterminal of the first argument, unless that is of a helper type.
    pub sort: Option<usize>,
    /// For each helper form, how to go through its fields.
    pub variants: Vec<Descent>,
    /// For each nonterminal, who takes its members.
    pub routes: Vec<Route>,
    /// The signatures of the function that take nonterminals of this language.
    pub family: Vec<FunctionId>,
    /// As [`Plain::mask`], for the whole family.
    pub mask: u64,
    /// It rebuilds in another language.
    pub crosses: bool,
}

pub(super) enum Manner {
    Map,
    Each,
    Combine(Monoid),
    /// The last argument goes through the children from left to right.
    Thread {
        rebuilds: bool,
    },
}

#[derive(Default)]
pub(super) struct Route {
    /// The signature for the nonterminal, or for one that includes it.
    pub own: Option<FunctionId>,
    /// Those for the nonterminals that it includes, the narrowest first.
    pub within: Vec<(usize, FunctionId)>,
    /// For each tag.
    pub ways: Vec<Way>,
}

/// What a traversal does with a form.
#[derive(Clone, Copy)]
pub(super) enum Way {
    Keep,
    Descend,
    /// A clause may match it.
    Ask,
}

/// The way from a value to the parts of it that a function takes.
pub(super) enum Descent {
    Skip,
    Call(FunctionId),
    /// A member of a nonterminal.
    Tree(usize),
    /// Those of a helper form.
    Fields,
    /// A list or a tuple.
    Row {
        places: Vec<Descent>,
        repeated: Option<usize>,
    },
    /// The elements of a set, or the values of a map.
    Entries(Box<Descent>),
}

pub(super) struct Monoid {
    pub operation: Operation,
    pub initial: LambdaId,
}

pub(super) enum Operation {
    Builtin(BuiltinId),
    /// `and` or `or`, which this value decides.
    Logic {
        decisive: bool,
    },
    Lambda(LambdaId),
}

pub(super) struct Lambda {
    pub clause: Clause,
    /// Its slots are numbered after those of the clause around it, and its arguments come first.
    pub first: Slot,
    pub captures: Vec<Slot>,
    pub frame_size: usize,
}

pub(super) struct Clause {
    /// `None` in a lambda.
    pub id: Option<ClauseId>,
    pub span: Span,
    pub parameters: Vec<Pattern>,
    pub steps: Vec<Step>,
    pub body: Code,
    /// Its template repeats over sequences that may differ in length, and then it does not apply.
    pub may_be_uneven: bool,
    pub plain: Option<PlainRule>,
}

pub(super) struct PlainRule {
    /// The nonterminal that both sides belong to.
    pub sort: usize,
    /// For each nonterminal, whether it includes that one.
    pub fires_in: Vec<bool>,
    /// Under `fixpoint`, the result has parts that no rule has seen.
    pub is_computed: bool,
    /// The nonterminals of the variables that it uses.
    pub kept_sorts: Vec<usize>,
}

pub(super) struct Step {
    pub span: Span,
    pub condition: Condition,
}

#[repr(u8)]
pub(super) enum Condition {
    Holds(Code),
    Matches {
        pattern: Pattern,
        value: Code,
        binds: Range<usize>,
    },
    Do(Code),
    /// A variable that is written twice, and is a sequence in one place at least.
    Equal([Occurrence; 2]),
    Each(Box<Each>),
}

/// A step that is taken for each element of some sequences.
pub(super) struct Each {
    pub drivers: Vec<Column>,
    pub step: Step,
    /// The variables that the step binds.
    pub columns: Vec<Column>,
    /// It reads no variable but the elements.
    pub is_elementwise: bool,
}

pub(super) struct Occurrence {
    pub value: Code,
    pub depth: usize,
}

/// A sequence, and the slot that holds each of its elements in turn.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub sequence: Slot,
    pub element: Slot,
}

pub(super) struct Pattern {
    pub span: Span,
    pub test: Test,
    /// It may match one value in several ways.
    pub is_ambiguous: bool,
}

#[repr(u8)]
pub(super) enum Test {
    Any,
    Bind {
        slot: Slot,
        name: Symbol,
    },
    Same {
        slot: Slot,
        name: Symbol,
    },
    /// Matches anything, and puts a variable of a later alternative where the first has it.
    Move {
        from: Slot,
        to: Slot,
    },
    Constant(Constant),
    Member(Members),
    All(Vec<Pattern>),
    Either(Vec<Pattern>),
    Not(Box<Pattern>),
    Branch(Branch),
}

#[derive(Clone, PartialEq)]
pub(super) enum Constant {
    Atom(Atom),
    Big(Arc<IBig>),
}

/// What `?x:kind` asks of a value.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Members {
    pub leaves: Kinds,
    pub tags: Vec<Tag>,
    pub constructors: Vec<ConstructorId>,
}

pub(super) struct Branch {
    pub head: Head,
    pub items: Vec<Item>,
    /// How many of the items are no sequences.
    pub singles: usize,
    /// What follows a dot. As a sequence, it may be absent.
    pub tail: Option<Box<Item>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Head {
    Node(Tag),
    List,
    Data(ConstructorId),
}

pub(super) struct Item {
    pub pattern: Pattern,
    /// `Some` for a sequence.
    pub columns: Option<Vec<Column>>,
    /// Which of its form's items it stands at.
    pub place: usize,
}

#[repr(u8)]
pub(super) enum Code {
    Slot(Slot),
    Constant(Constant),
    Option(usize),
    /// A new variable with this name.
    Fresh(Symbol),
    /// A subtree with new binders.
    Copy(Box<Code>),
    Let {
        slot: Slot,
        value: Box<Code>,
        body: Box<Code>,
    },
    Form(Box<Form>),
    List(Vec<Part>),
    Data(ConstructorId, Vec<Part>),
    Text(Vec<Part>),
    FunctionValue(LambdaId),
    Call(Box<Call>),
    Builtin {
        builtin: BuiltinId,
        arguments: Vec<Part>,
        span: Span,
    },
    Registered {
        function: Arc<Registered>,
        arguments: Vec<Part>,
        span: Span,
    },
    If(Box<[Code; 3]>),
    /// `and` or `or`: the first operand that is `decisive` decides. If it `is_patient`, so does one
    /// after an operand that has no result.
    Logic {
        decisive: bool,
        is_patient: bool,
        operands: Vec<Part>,
    },
    Matches(Box<Code>, Box<Pattern>),
    /// False, if the operand has no result.
    OrFalse(Box<Code>),
    Access(Box<Access>),
    /// Adds an item to the program.
    Emit(Box<Code>),
    /// The items that were emitted, and then those of the operand.
    Items(Box<Code>),
    /// What the plain rules make of the operand.
    Rewritten(Box<Rewriting>, Box<Code>),
}

pub(super) struct Form {
    pub tag: Tag,
    pub parts: Vec<Part>,
    pub tail: Option<Part>,
    /// The numbers of parts that it can have.
    pub lengths: Range<usize>,
    pub span: Span,
    pub clause: Option<ClauseId>,
}

#[repr(u8)]
pub(super) enum Part {
    One(Code),
    Splice(Code),
    Repeat { drivers: Vec<Column>, body: Box<Part>, span: Span },
}

pub(super) struct Call {
    pub callee: Callee,
    pub arguments: Vec<Code>,
}

#[repr(u8)]
pub(super) enum Callee {
    Function(FunctionId),
    Value(Code),
    /// The function's traversal, from a value of another type.
    Traversal {
        function: FunctionId,
        descent: Descent,
        is_several: bool,
    },
    /// What the function does when no clause applies.
    Otherwise(FunctionId),
    /// Raises the value of a fixed point's call by the last argument.
    Join(FunctionId),
}

pub(super) struct Access {
    pub state: StateId,
    pub key: Vec<Code>,
    pub action: Action,
    pub span: Span,
}

#[repr(u8)]
pub(super) enum Action {
    Read,
    Set(Code),
    /// Of all its keys.
    Clear,
    Emit(Code),
    Collect(Code),
}

pub(super) enum Rewriting {
    /// All of what stands at a place of this shape.
    Whole(Shape),
    /// The children of a member of a nonterminal.
    Children(usize),
    /// A new member of a nonterminal, whose children are done.
    Root(usize),
}

impl Function {
    /// Whether a traversal has to call it even where none of its clauses matches.
    #[inline]
    pub fn is_always_called(&self) -> bool {
        let has_narrower =
            |it: &Traversal| it.sort.is_some_and(|sort| !it.routes[sort].within.is_empty());
        self.fixpoint.is_some() || self.traversal.as_ref().is_none_or(has_narrower)
    }
}

impl Members {
    pub fn meets(&self, other: &Members) -> bool {
        self.leaves.meets(other.leaves)
            || self.tags.iter().any(|tag| other.tags.contains(tag))
            || self.constructors.iter().any(|id| other.constructors.contains(id))
    }
}

impl Pattern {
    pub fn new(span: Span, test: Test) -> Pattern {
        let is_ambiguous = match &test {
            Test::All(all) => all.iter().any(|it| it.is_ambiguous),
            Test::Either(all) => all.iter().any(Pattern::binds),
            Test::Branch(branch) => {
                branch.items.len() > branch.singles + 1
                    || branch.items.iter().any(|item| item.pattern.is_ambiguous)
            }
            _ => false,
        };
        Pattern { span, test, is_ambiguous }
    }

    /// Calls `visit` on it and on all the patterns in it.
    pub fn each(&self, visit: &mut impl FnMut(&Pattern)) {
        visit(self);
        match &self.test {
            Test::All(all) | Test::Either(all) => all.iter().for_each(|it| it.each(visit)),
            Test::Not(pattern) => pattern.each(visit),
            Test::Branch(branch) => {
                let items = branch.items.iter().chain(branch.tail.as_deref());
                items.for_each(|item| item.pattern.each(visit));
            }
            _ => {}
        }
    }

    fn binds(&self) -> bool {
        let mut binds = false;
        self.each(&mut |it| binds |= matches!(it.test, Test::Bind { .. }));
        binds
    }
}

impl Plain {
    pub fn clauses(&self) -> impl Iterator<Item = &Clause> {
        self.cases.clauses.iter().chain(&self.for_items.clauses)
    }
}
