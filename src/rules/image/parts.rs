//! The parts of a module, as an image has them. A field or variant that is missing here does not
//! compile.

use super::wire::{Reader, Wire, Writer, choices, records, written_as};
use crate::ir::{Field, Group, Role, Shape, Sort};
use crate::rules::code::*;
use crate::syntax::{Atom, Local, Span};

written_as!(ClauseId: |it, _| it.index(), |it: usize, _| Some(Self::new(it)));
written_as!(ConstructorId: |it, _| it.index(), |it: usize, _| Some(Self::new(it)));
written_as!(FunctionId: |it, _| it.index(), |it: usize, _| Some(Self::new(it)));
written_as!(LambdaId: |it, _| it.index(), |it: usize, _| Some(Self::new(it)));
written_as!(Slot: |it, _| it.index(), |it: usize, _| Some(Self::new(it)));
written_as!(StateId: |it, _| it.index(), |it: usize, _| Some(Self::new(it)));
// A local belongs to a tree, so no rule has one as a constant.
written_as!(Local: |_it, _| false, |_it: bool, _| None);

records! {
    Span { start, end }
    Field { name, sort_name, sort, role, index }
    Group { items, repeated, tail }
    Module { functions, lambdas, states, constructors, plain, program, clauses }
    Constructor { name, is_bare }
    Written { span, function, is_own, is_complaint }
    State { name, initial }
    Cases { clauses, frame_size; decision, positions }
    Plain { cases, for_items; mask }
    Function {
        name, span, arity, subject, cases, is_partial, is_joined, is_several, traversal, fixpoint
    }
    Traversal { manner, language, sort, variants, routes, family, crosses; mask }
    Route { own, within; ways }
    Monoid { operation, initial }
    Lambda { clause, first, captures, frame_size }
    Clause { id, span, parameters, steps, body, may_be_uneven, plain }
    PlainRule { sort, fires_in, is_computed, kept_sorts }
    Step { span, condition }
    Each { drivers, step, columns, is_elementwise }
    Occurrence { value, depth }
    Column { sequence, element }
    Pattern { span, test, is_ambiguous }
    Members { leaves, tags, constructors }
    Branch { head, items, singles, tail }
    Item { pattern, columns, place }
    Form { tag, parts, tail, lengths, span, clause }
    Call { callee, arguments }
    Access { state, key, action, span }
}

choices! {
    Atom {
        Symbol(it), Local(it), Integer(it), Float(it), Numeral(it), Boolean(it), Character(it),
        String(it),
    }
    Shape { Field(it), Keyword(it), Group(it) }
    Sort { Terminal(kinds), Nonterminal(index) }
    Role { Subtree, Binder, Reference, Data }
    Manner { Map, Each, Combine(monoid), Thread { rebuilds } }
    Descent { Skip, Call(id), Tree(sort), Fields, Row { places, repeated }, Entries(inner) }
    Operation { Builtin(id), Logic { decisive }, Lambda(id) }
    Condition { Holds(code), Matches { pattern, value, binds }, Do(code), Equal(both), Each(each) }
    Test {
        Any, Bind { slot, name }, Same { slot, name }, Move { from, to }, Constant(it),
        Member(members), All(all), Either(all), Not(pattern), Branch(branch),
    }
    Constant { Atom(atom), Big(integer) }
    Head { Node(tag), List, Data(id) }
    Code {
        Slot(slot), Constant(it), Option(index), Fresh(name), Copy(code), Let { slot, value, body },
        Form(form), List(parts), Data(id, parts), Text(parts), FunctionValue(id), Call(call),
        Builtin { builtin, arguments, span }, Registered { function, arguments, span }, If(parts),
        Logic { decisive, is_patient, operands }, Matches(code, pattern), OrFalse(code),
        Access(access), Emit(code), Items(code), Rewritten(how, code),
    }
    Part { One(code), Splice(code), Repeat { drivers, body, span } }
    Callee {
        Function(id), Value(code), Traversal { function, descent, is_several }, Otherwise(id),
        Join(id),
    }
    Action { Read, Set(code), Clear, Emit(code), Collect(code) }
    Rewriting { Whole(shape), Children(sort), Root(sort) }
}
