//! State, output, and the calls that are not followed since they are on an unknown subterm.
//!
//! Such a call may do whatever its function can. Two do the same if they have equal arguments and
//! start from equal worlds.

use std::rc::Rc;

use super::bounds::Bounds;
use super::eval::Frame;
use super::path::{Ending, Flow, Mode, Path, Stop, beyond};
use super::survey::{Abilities, Survey};
use super::value::{BaseId, Entry, Piece, Scalar, Table, UnknownId, Value};
use crate::ir::Kinds;
use crate::rules::Rules;
use crate::rules::code::walk;
use crate::rules::code::{Access, Action, Code, FunctionId, Pattern, Slot, Test};
use crate::rules::domain::{Domain, Head};
use crate::syntax::{Span, Symbol};

/// All that a run has done, apart from giving a value.
#[derive(Clone, Default)]
pub(super) struct World<'a> {
    /// The last event with effects. The rest is what has happened since.
    epoch: Option<usize>,
    pub output: Vec<Value<'a>>,
    pub written: Vec<Written<'a>>,
}

#[derive(Clone)]
pub(super) struct Written<'a> {
    pub state: Symbol,
    pub table: Rc<Table<'a>>,
}

/// What a state holds after an event.
pub(super) struct StateBase {
    epoch: Option<usize>,
    pub state: Symbol,
    pub base: BaseId,
}

/// What is run in an event. Functions go by name, so that two meanings can share them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Agent {
    Function(Symbol, Abilities),
    /// A function, as far as the end of the unknown start of its list.
    Start(Symbol, Abilities),
    /// A template, for each element of an unknown list.
    Repetition(Span, Abilities),
    /// A byte is read.
    Input,
}

#[derive(Clone)]
pub(super) struct Event<'a> {
    pub agent: Agent,
    pub arguments: Value<'a>,
    before: World<'a>,
    outcome: Result<Value<'a>, Ending>,
}

impl<'a> Path<'a, '_> {
    /// `None` if the call is to be followed. It may then have other arguments.
    pub fn call_on_unknown(
        &mut self,
        rules: &'a Rules,
        id: FunctionId,
        arguments: &mut Vec<Value<'a>>,
    ) -> Flow<Option<Value<'a>>> {
        let Some(survey) = self.survey(rules).filter(|_| !self.is_search()) else {
            return Ok(None);
        };
        let (facts, typed) = (&survey.functions[id.index()], &rules.domains.functions[id.index()]);
        let name = rules.module.functions[id.index()].name;
        let has_traversal = rules.module.functions[id.index()].traversal.is_some();
        if self.is_look_up(survey, id, arguments) {
            if !facts.abilities.has_effects
                && let Some(code) = self.land(rules, id, arguments)?
            {
                return Ok(Some(code));
            }
            let abilities = Abilities { may_be_stuck: true, may_decline: true, ..facts.abilities };
            let agent = Agent::Function(name, abilities);
            return self.opaque(agent, arguments.clone(), &typed.result).map(Some);
        }
        let own = self.interpreter.filter(|it| it.function == id);
        let mut is_opaque = matches!(self.mode, Mode::Induction(_))
            && self.calls.iter().any(|it| it.function == id);
        let is_open = |path: &Self, id| path.mode == Mode::Induction(Some(id));
        for position in survey
            .tree_parameters()
            .filter(|it| {
                facts.is_recursive && it.function == id && own.is_none_or(|own| own == *it)
            })
            .map(|it| it.position)
        {
            match self.resolve(&arguments[position]) {
                Value::Unknown(id) => {
                    is_opaque |= {
                        let domain = &self.unknowns[id.0].domain;
                        (facts.opens_any(position, domain.alternatives())
                            || has_traversal && domain.has_forms())
                            && !is_open(self, id)
                    }
                }
                Value::Compound(Head::List, pieces) => match &self.spread(&pieces)[..] {
                    [Piece::Many(id)] => is_opaque |= !is_open(self, *id),
                    [start @ Piece::Many(_), rest @ ..] => {
                        arguments[position] = Value::Compound(Head::List, [start.clone()].into());
                        let others = Domain::tuple(typed.parameters.clone());
                        let others = self.opaque(
                            Agent::Start(name, facts.abilities),
                            arguments.clone(),
                            &others,
                        )?;
                        *arguments = self.elements(&others)?;
                        arguments[position] = Value::Compound(Head::List, rest.into());
                        self.has_skipped = true;
                        return self.call_on_unknown(rules, id, arguments);
                    }
                    _ => {}
                },
                _ => {}
            }
        }
        let agent = Agent::Function(name, facts.abilities);
        is_opaque.then(|| self.opaque(agent, arguments.clone(), &typed.result)).transpose()
    }

    pub fn repeat_on_unknown(
        &mut self,
        list: UnknownId,
        element: Slot,
        code: &'a Code,
        span: Span,
        frame: &Frame<'a>,
    ) -> Flow<Vec<Piece<'a>>> {
        if matches!(code, Code::Slot(slot) if *slot == element) {
            return Ok(vec![Piece::Many(list)]);
        }
        let Some(survey) = self.survey(frame.rules) else {
            return beyond("it goes through a list of unknown length");
        };
        let mut arguments = vec![Value::Unknown(list)];
        let slots =
            walk::slots_read(&frame.rules.module, code).into_iter().filter(|&it| it != element);
        arguments.extend(slots.map(|slot| frame[slot].clone()));
        let results = self.opaque(
            Agent::Repetition(span, survey.abilities_of(code)),
            arguments,
            &Domain::Sealed.list(),
        )?;
        Ok(self.open(&results, Head::List)?.unwrap_or_default())
    }

    /// For each variable of a pattern, an unknown list of what it matches in the elements of another.
    /// `None` if one of them does not match.
    pub fn match_on_unknown(
        &mut self,
        list: UnknownId,
        pattern: &Pattern,
        variables: usize,
    ) -> Flow<Option<Vec<Piece<'a>>>> {
        let mut is_closed = true;
        pattern.each(&mut |it| is_closed &= !matches!(it.test, Test::Same { .. }));
        if !is_closed {
            return beyond("it compares a value with each of a sequence");
        }
        let result = Domain::tuple(
            [vec![Domain::of_kinds(Kinds::BOOLEAN)], vec![Domain::Sealed.list(); variables]]
                .concat(),
        );
        let result = self.opaque(
            Agent::Repetition(pattern.span, Abilities::default()),
            vec![Value::Unknown(list)],
            &result,
        )?;
        let parts = self.elements(&result)?;
        let lists =
            parts[1..].iter().map(|it| self.open(it, Head::List)).collect::<Flow<Vec<_>>>()?;
        Ok(self.is_true(&parts[0])?.then(|| lists.into_iter().flatten().flatten().collect()))
    }

    pub fn fold_on_unknown(
        &mut self,
        list: UnknownId,
        so_far: Value<'a>,
        function: &Value<'a>,
    ) -> Flow<Value<'a>> {
        let unknown = || beyond("it folds over a list of unknown length");
        let Value::Function(closure) = self.resolve(function) else { return unknown() };
        let lambda = &closure.rules.module.lambdas[closure.lambda.index()].clause;
        let (Some(survey), Some(id)) =
            (self.survey(closure.rules), walk::last_callee(&lambda.body))
        else {
            return unknown();
        };
        let arguments = [vec![Value::Unknown(list), so_far], closure.captured.clone()].concat();
        let agent = Agent::Repetition(
            lambda.span,
            survey.abilities_of(&Code::FunctionValue(closure.lambda)),
        );
        self.opaque(agent, arguments, &closure.rules.domains.functions[id.index()].result)
    }

    pub fn opaque(
        &mut self,
        agent: Agent,
        arguments: Vec<Value<'a>>,
        result: &Domain,
    ) -> Flow<Value<'a>> {
        if self.is_search() {
            return Err(Stop::Impossible);
        }
        let (arguments, abilities) = (Value::list(arguments), agent.abilities());
        let mut before = self.world.clone();
        before.output.retain(|_| abilities.has_effects);
        let mut position = 0;
        while let Some(event) = self.events.get(position).cloned()
            && !(event.agent.is_like(agent)
                && self.are_surely_equal(&event.arguments, &arguments)?
                && self.is_same_world(&event.before, &before)?)
        {
            position += 1;
        }
        if position == self.events.len() {
            let endings = if self.mode == Mode::Proof { abilities.endings() } else { vec![] };
            let outcome = match self.choose(1 + endings.len())?.checked_sub(1) {
                Some(ending) => Err(endings[ending]),
                None if agent == Agent::Input => {
                    Ok(Value::Scalar(Scalar::Integer, self.terms.variable(Bounds::new(-1, 255))))
                }
                None => Ok(self.unknown(result)?),
            };
            self.events.push(Event { agent, arguments, before, outcome });
        }
        if abilities.has_effects {
            self.world = World { epoch: Some(position), ..World::default() };
        }

        match self.events[position].outcome.clone() {
            // A call that has no result is an error only where nothing else can be tried.
            Err(Ending::Stuck) if abilities.may_decline && self.either()? => Err(Stop::Declined),
            outcome => outcome.map_err(Stop::Ended),
        }
    }

    pub fn has_same_output(&mut self, a: &World<'a>, b: &World<'a>) -> Flow<bool> {
        let [first, second] = [a, b].map(|it| Value::list(it.output.clone()));
        Ok(a.epoch == b.epoch && self.are_surely_equal(&first, &second)?)
    }

    pub fn is_same_world(&mut self, a: &World<'a>, b: &World<'a>) -> Flow<bool> {
        if !self.has_same_output(a, b)? {
            return Ok(false);
        }
        for Written { state, table } in a.written.iter().chain(&b.written) {
            let untouched = Rc::new(Table { base: table.base, ..Table::default() });
            let [first, second] =
                [a, b].map(|world| Value::Table(world.table(*state).unwrap_or(&untouched).clone()));
            if !self.are_surely_equal(&first, &second)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn access(&mut self, access: &'a Access, frame: &mut Frame<'a>) -> Flow<Value<'a>> {
        let key = Value::list(
            access.key.iter().map(|it| self.eval(it, frame)).collect::<Flow<Vec<_>>>()?,
        );
        let value = match &access.action {
            Action::Read => return self.read(access, &key, frame),
            Action::Set(code) => self.eval(code, frame)?,
            Action::Emit(code) => {
                let (elements, list) = (self.eval(code, frame)?, self.read(access, &key, frame)?);
                self.builtin("append", &[list, elements])?
            }
            Action::Clear | Action::Collect(_) => return beyond("it calls `clear!` or `collect`"),
        };
        let Written { state, mut table } = self.state(access, frame.rules);
        Rc::make_mut(&mut table).entries.push(Entry { key, value: Some(value) });
        self.world.written.retain(|it| it.state != state);
        self.world.written.push(Written { state, table });
        Ok(Value::unit())
    }

    fn read(&mut self, access: &Access, key: &Value<'a>, frame: &Frame<'a>) -> Flow<Value<'a>> {
        let Written { table, .. } = self.state(access, frame.rules);
        match (self.look_up(&table, key)?, frame.rules.module.states[access.state.index()].initial)
        {
            (Some(value), _) => Ok(value),
            (None, Some(_)) if self.is_fresh(key) => {
                self.unknown(&frame.rules.domains.states[access.state.index()].result)
            }
            // To hold its first value is one of the cases in which it is set.
            (None, Some(_)) => Err(Stop::Impossible),
            (None, None) => Err(Stop::Declined),
        }
    }

    fn state(&mut self, access: &Access, rules: &Rules) -> Written<'a> {
        let (state, epoch) = (rules.module.states[access.state.index()].name, self.world.epoch);
        if let Some(table) = self.world.table(state) {
            return Written { state, table: table.clone() };
        }
        let known = self.states.iter().find(|it| (it.state, it.epoch) == (state, epoch));
        let base = known.map(|it| it.base).unwrap_or_else(|| {
            let base = self.base(rules.domains.states[access.state.index()].result.clone());
            self.states.push(StateBase { epoch, state, base });
            base
        });
        Written { state, table: Rc::new(Table { base: Some(base), ..Table::default() }) }
    }

    pub fn survey(&self, rules: &Rules) -> Option<&'a Survey<'a>> {
        self.givens.surveys.iter().find(|it| std::ptr::eq(it.rules, rules))
    }
}

impl<'a> World<'a> {
    fn table(&self, state: Symbol) -> Option<&Rc<Table<'a>>> {
        self.written.iter().find(|it| it.state == state).map(|it| &it.table)
    }
}

impl Agent {
    fn abilities(self) -> Abilities {
        match self {
            Agent::Function(_, it) | Agent::Start(_, it) | Agent::Repetition(_, it) => it,
            Agent::Input => Abilities { has_effects: true, ..Abilities::default() },
        }
    }

    /// The function of another meaning may have other abilities.
    fn is_like(self, other: Agent) -> bool {
        match (self, other) {
            (Agent::Function(a, _), Agent::Function(b, _)) => {
                a == b && self.abilities().has_effects == other.abilities().has_effects
            }
            _ => self == other,
        }
    }
}
