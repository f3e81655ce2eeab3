//! Proves a rule on neighbours in a listing where the meaning runs a list from its front, and a jump
//! goes on with another list.
//!
//! Both sides are run from the first matched element, with the same code for jumps to land in. That
//! is enough if the rule moves no place that a jump can find. So a form that the meaning searches the
//! code for, such as a label, may stand only among the last elements, which both sides share.

use super::path::{Flow, Path, Stop, beyond};
use super::sides::Claim;
use super::survey::{Observer, Parameter, Survey};
use super::value::{Piece, UnknownId, Value};
use crate::ir::Layout;
use crate::rules::Rules;
use crate::rules::code::{self, Code, Condition, FunctionId, Part, Pattern, Test, walk};
use crate::rules::domain::{Alternative, Domain, Head};
use crate::syntax::{Symbol, Tag};

/// Where the two sides of a rule differ, between two unknown lists that they share.
pub(super) struct Window<'a> {
    pub sides: [Vec<Piece<'a>>; 2],
    pub rest: UnknownId,
}

/// A window that has a place for a jump to find.
#[derive(Clone)]
pub(super) struct Landing<'a> {
    code: Vec<Piece<'a>>,
    rest: UnknownId,
    /// The interpreter's other lists. One that is searched for code is the listing itself.
    wholes: Vec<UnknownId>,
}

impl<'a> Path<'a, '_> {
    /// It is `None` if the rule changes anything else, or a list that the observer does not take.
    pub fn window(
        &mut self,
        claim: Claim<'a>,
        [left, right]: &[Vec<Piece<'a>>; 2],
        arguments: &[Value<'a>],
    ) -> Flow<Option<Window<'a>>> {
        let (survey, interpreter) = (claim.before, claim.observer.parameter);
        let own = Domain::of_sort(self.givens.language, claim.sort);
        let window = match (&left[..], &right[..]) {
            _ if survey.lists(interpreter, &own) => {
                let rest = self.declare(own.list());
                Some(Window { sides: [left.clone(), right.clone()], rest })
            }
            ([Piece::One(left)], [Piece::One(right)]) => self.difference(left, right)?,
            _ => None,
        };
        let is_taken = |it: &Window| {
            let held = self.unknowns[it.rest.0].domain.element();
            held.is_some_and(|it| survey.lists(interpreter, it))
        };
        let Some(window) = window.filter(is_taken) else { return Ok(None) };
        let (sought, [left, right]) = (survey.sought(interpreter.function), &window.sides);
        let mut shared = 0;
        for pair in left.iter().rev().zip(right.iter().rev()) {
            match pair {
                (Piece::One(a), Piece::One(b)) if self.are_surely_equal(a, b)? => shared += 1,
                _ => break,
            }
        }
        let changed = [left, right].map(|it| &it[..it.len() - shared]).concat();
        if let Some(form) = changed.iter().find_map(|it| self.sought_form(it, &sought)) {
            return beyond(format!(
                "it may move, drop or add a `{form}`, which the meaning searches the code for"
            ));
        }
        if left.iter().any(|it| self.sought_form(it, &sought).is_some()) {
            let wholes = arguments.iter().filter_map(|it| self.unknown_list(it)).collect();
            self.landing = Some(Landing { code: left.clone(), rest: window.rest, wholes });
        }
        Ok(Some(window))
    }

    /// The result of a look-up in the whole listing, if that finds a place in the window. No place is
    /// taken to be there twice.
    pub fn land(
        &mut self,
        rules: &'a Rules,
        function: FunctionId,
        arguments: &[Value<'a>],
    ) -> Flow<Option<Value<'a>>> {
        let Some(Landing { code, rest, wholes }) = self.landing.clone() else { return Ok(None) };
        let is_whole =
            |it: &Value<'a>| self.unknown_list(it).is_some_and(|it| wholes.contains(&it));
        let Some(position) = arguments.iter().position(is_whole) else { return Ok(None) };
        let (mut arguments, events) = (arguments.to_vec(), self.events.len());
        arguments[position] =
            Value::Compound(Head::List, [code, vec![Piece::Many(rest)]].concat().into());
        self.seeks_any_match = true;
        let found = self.call(rules, function, arguments);
        self.seeks_any_match = false;
        let leads_on = |it: &Value<'a>| matches!(self.resolve(it), Value::Compound(Head::List, pieces) if matches!(self.spread(&pieces)[..], [.., Piece::Many(last)] if last == rest));
        let found = match found {
            Err(Stop::Impossible) => return Err(Stop::Impossible),
            found => found.ok().filter(|it| leads_on(it) && self.events.len() == events),
        };
        self.has_landed |= found.is_some();
        Ok(found)
    }

    fn difference(&mut self, left: &Value<'a>, right: &Value<'a>) -> Flow<Option<Window<'a>>> {
        let (Value::Compound(head @ Head::Node(_), left), Value::Compound(other, right)) =
            (self.resolve(left), self.resolve(right))
        else {
            return Ok(None);
        };
        let (left, right) = (self.spread(&left), self.spread(&right));
        if head != other {
            return Ok(None);
        }
        if let Some((left, right)) = Cut::of(&left).zip(Cut::of(&right)) {
            let is_framed = self.are_surely_equal(&left.frame, &right.frame)?;
            return Ok(
                is_framed.then_some(Window { sides: [left.inside, right.inside], rest: left.rest })
            );
        }
        let mut changed = Vec::new();
        for pair in left.iter().zip(&right) {
            match pair {
                (Piece::One(a), Piece::One(b)) if self.are_surely_equal(a, b)? => {}
                (Piece::One(a), Piece::One(b)) => changed.push([a, b]),
                (Piece::Many(a), Piece::Many(b)) if a == b => {}
                _ => return Ok(None),
            }
        }
        match changed[..] {
            [[a, b]] if left.len() == right.len() => self.difference(a, b),
            _ => Ok(None),
        }
    }

    /// The name of one of some forms that an element may be.
    fn sought_form(&self, piece: &Piece<'a>, sought: &[Tag]) -> Option<Symbol> {
        let forms = match piece {
            Piece::Many(id) => self.unknowns[id.0].domain.element()?.alternatives().to_vec(),
            Piece::One(element) => match self.resolve(element) {
                Value::Unknown(id) => self.unknowns[id.0].domain.alternatives().to_vec(),
                known => Vec::from_iter(self.alternative_of(&known)),
            },
        };
        let tag = sought.iter().find(|&&it| forms.contains(&Alternative::Form(it)))?;
        Layout::of_tag(*tag).map(|it| it.name)
    }

    /// A list of which nothing is known.
    fn unknown_list(&self, value: &Value<'a>) -> Option<UnknownId> {
        match self.resolve(value) {
            Value::Compound(Head::List, pieces)
                if let [Piece::Many(id)] = self.spread(&pieces)[..] =>
            {
                Some(id)
            }
            _ => None,
        }
    }

    /// Whether a call only looks something up in code that both sides share.
    pub fn is_look_up(
        &self,
        survey: &Survey,
        function: FunctionId,
        arguments: &[Value<'a>],
    ) -> bool {
        let is_shared = |(position, argument): (usize, &Value<'a>)| {
            survey.code_in(Parameter { function, position }).is_some()
                && self.unknown_list(argument).is_some()
        };
        self.interpreter.is_some_and(|it| !survey.leads_to(function, it.function))
            && arguments.iter().enumerate().any(is_shared)
    }
}

/// The parts of a form that has two unknown lists.
struct Cut<'a> {
    inside: Vec<Piece<'a>>,
    /// All the others.
    frame: Value<'a>,
    rest: UnknownId,
}

impl<'a> Cut<'a> {
    fn of(pieces: &[Piece<'a>]) -> Option<Cut<'a>> {
        let lists = pieces.iter().enumerate().filter_map(|(position, piece)| match piece {
            Piece::Many(id) => Some((position, *id)),
            Piece::One(_) => None,
        });
        let [(start, _), (end, rest)] = lists.collect::<Vec<_>>()[..] else { return None };
        let frame = [&pieces[..=start], &pieces[end..]].concat();
        let frame = Value::Compound(Head::List, frame.into());
        Some(Cut { inside: pieces[start + 1..end].to_vec(), frame, rest })
    }
}

impl Survey<'_> {
    /// Each function that goes through a list of forms by calling itself on the rest, and runs them.
    pub fn interpreters(&self) -> Vec<Observer> {
        let runs_its_list = |&parameter: &Parameter| {
            let main = self.code_in(parameter).and_then(|it| self.observers(it).into_iter().next());
            self.functions[parameter.function.index()].is_recursive
                && main.is_some_and(|it| {
                    it.parameter == parameter
                        || !it.takes_list
                            && self.leads_to(parameter.function, it.parameter.function)
                })
        };
        let found = self.tree_parameters().filter(runs_its_list);
        found.map(|parameter| Observer { parameter, takes_list: true }).collect()
    }

    /// Whether a parameter takes a list of just these.
    pub fn lists(&self, parameter: Parameter, element: &Domain) -> bool {
        self.code_in(parameter).is_some_and(|it| it.alternatives() == element.alternatives())
    }

    /// The elements of a parameter, if it takes a list of forms.
    fn code_in(&self, Parameter { function, position }: Parameter) -> Option<&Domain> {
        let domain = &self.rules.domains.functions[function.index()].parameters[position];
        domain.element().filter(|it| it.has_forms())
    }

    fn leads_to(&self, function: FunctionId, other: FunctionId) -> bool {
        function == other || self.functions[function.index()].reaches.contains(&other)
    }

    /// The forms that anything looks for, apart from the interpreter when it comes to them.
    fn sought(&self, interpreter: FunctionId) -> Vec<Tag> {
        let module = &self.rules.module;
        let all = || (0..module.functions.len()).map(FunctionId::new);
        let searches = |&function: &FunctionId| {
            let mut positions = 0..module.functions[function.index()].arity;
            !self.leads_to(function, interpreter)
                && (!self.leads_to(interpreter, function)
                    || positions
                        .any(|position| self.code_in(Parameter { function, position }).is_some()))
        };
        let searchers: Vec<_> = all().filter(searches).collect();
        let (mut sought, mut built) = (Vec::new(), Vec::new());
        for function in all() {
            let is_outside = !self.leads_to(interpreter, function)
                || searchers.iter().any(|&it| self.leads_to(it, function));
            let mut note = |pattern: &Pattern| add_sought(pattern, is_outside, &mut sought);
            for clause in &module.functions[function.index()].cases.clauses {
                clause.parameters.iter().for_each(&mut note);
                for mut step in &clause.steps {
                    while let Condition::Each(each) = &step.condition {
                        step = &each.step;
                    }
                    if let Condition::Matches { pattern, .. } = &step.condition {
                        note(pattern);
                    }
                }
                walk::clause(module, clause, &mut |code| match code {
                    Code::Matches(_, pattern) => note(pattern),
                    // As in `{= ?instruction (label ?name)}`.
                    Code::Form(form) if is_outside => built.push(form.tag),
                    Code::Builtin { arguments, .. } => {
                        built.extend(arguments.iter().filter_map(form_of))
                    }
                    Code::FunctionValue(id) => {
                        module.lambdas[id.index()].clause.parameters.iter().for_each(&mut note);
                    }
                    _ => {}
                });
            }
        }
        [sought, built].concat()
    }
}

fn form_of(argument: &Part) -> Option<Tag> {
    if let Part::One(Code::Form(form)) = argument { Some(form.tag) } else { None }
}

/// Inside the interpreter, only what a pattern has in or after a sequence is searched for.
fn add_sought(pattern: &Pattern, is_search: bool, sought: &mut Vec<Tag>) {
    match &pattern.test {
        Test::All(all) | Test::Either(all) => {
            all.iter().for_each(|it| add_sought(it, is_search, sought));
        }
        Test::Not(pattern) => add_sought(pattern, is_search, sought),
        Test::Member(members) if is_search => sought.extend(&members.tags),
        Test::Branch(branch) => {
            if let (code::Head::Node(tag), true) = (branch.head, is_search) {
                sought.push(tag);
            }
            let mut is_search = is_search;
            for item in &branch.items {
                is_search |= item.columns.is_some();
                add_sought(&item.pattern, is_search, sought);
            }
        }
        _ => {}
    }
}
