//! The reference evaluator. It is written to be plainly right, and shares only the primitives with
//! the VM. What remains to be done is a list of frames, so a continuation is a copy of that list.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::code::{Code, Key, Operation, Place, Unit};
use super::progress::Progress;
use super::supplier::Supplier;
use crate::scheme::library;
use crate::syntax::{Node, Symbol};
use crate::vm::{
    Crash, Ending, Fault, Kind, Outcome, Register, Runtime, Trouble, Value, primitive,
};

const MAX_FRAMES: usize = 3_000_000;

pub(super) struct Evaluation {
    pub ending: Ending,
    /// The most calls that had not returned at any one time.
    pub depth: usize,
    pub progress: Option<Progress>,
}

pub(super) fn run(
    runtime: &mut Runtime,
    unit: &Rc<Unit>,
    supplier: &mut Supplier,
    fuel: u64,
    is_traced: bool,
) -> Evaluation {
    let (frames, activation, callables, continuations, globals, constants) = Default::default();
    let mut evaluator = Evaluator {
        runtime,
        supplier,
        fuel,
        frames,
        calls: 0,
        depth: 0,
        progress: is_traced.then(|| Progress::new(unit)),
        program: unit,
        activation,
        callables,
        continuations,
        globals,
        constants,
    };
    let (outcome, Evaluator { depth, progress, .. }) = (evaluator.finish(unit), evaluator);
    let ending = match outcome {
        Ok(value) => Ending::Returned(value),
        Err(Fault(trouble)) if let Trouble::Exit(status) = *trouble => Ending::Exited(status),
        Err(fault) => Ending::Crashed(Crash {
            message: runtime.explain(&fault.0),
            cause: fault.cause(),
            trace: vec![],
        }),
    };
    Evaluation { ending, depth, progress }
}

/// The variables and loops in scope, innermost first.
struct Scope {
    bindings: Vec<(Key, Cell<Value>)>,
    restart: Option<Rc<Code>>,
    outer: Option<Rc<Scope>>,
}

#[derive(Clone)]
struct Env {
    unit: Rc<Unit>,
    scope: Option<Rc<Scope>>,
}

/// What belongs to one call.
#[derive(Clone, Default)]
struct Activation {
    slots: Rc<[Cell<Value>]>,
    /// The arguments arrive from register 2.
    registers: Vec<Value>,
    /// Each is an upvalue that is always closed.
    cells: Vec<Value>,
}

#[derive(Clone)]
enum Frame {
    /// Some operands have their values, and the next is being evaluated.
    Operands(Rc<Code>, Env, Vec<Value>),
    Return(Activation),
}

#[derive(Clone)]
enum Callable {
    Closure(Env, usize, Rc<[Cell<Value>]>),
    BuiltIn(Symbol),
}

enum State {
    Evaluate(Rc<Code>, Env),
    Return(Value),
    Apply(Value, Vec<Value>),
}

struct Evaluator<'a, 'b> {
    runtime: &'a mut Runtime,
    supplier: &'a mut Supplier<'b>,
    fuel: u64,
    frames: Vec<Frame>,
    /// How many of the frames are returns, and the most that have been.
    calls: usize,
    depth: usize,
    progress: Option<Progress>,
    program: &'a Rc<Unit>,
    activation: Activation,
    /// A procedure is an object that holds its number here. So is a continuation.
    callables: Vec<Callable>,
    continuations: Vec<Vec<Frame>>,
    globals: FxHashMap<Symbol, Value>,
    constants: FxHashMap<(*const Unit, Node), Value>,
}

impl Evaluator<'_, '_> {
    fn finish(&mut self, unit: &Rc<Unit>) -> Outcome {
        let mut state = State::Apply(self.main_of(unit)?, vec![]);
        loop {
            self.spend(1)?;
            match (&mut self.progress, &state) {
                (Some(progress), State::Evaluate(code, env))
                    if Rc::ptr_eq(&env.unit, self.program) =>
                {
                    code.origin
                        .get()
                        .into_iter()
                        .for_each(|it| progress.start(it, self.frames.len()));
                }
                (Some(progress), State::Return(_)) => progress.give(self.frames.len()),
                _ => {}
            }
            let next = match state {
                State::Evaluate(code, env) => self.proceed(code, env, vec![]),
                State::Apply(procedure, arguments) => self.apply(procedure, arguments),
                State::Return(value) => match self.frames.pop() {
                    None => return Ok(value),
                    Some(Frame::Return(activation)) => {
                        (self.activation, self.calls) = (activation, self.calls.saturating_sub(1));
                        Ok(State::Return(value))
                    }
                    Some(Frame::Operands(code, env, mut values)) => {
                        values.push(value);
                        self.proceed(code, env, values)
                    }
                },
            };
            state = match next {
                Ok(next) => next,
                Err(fault) => State::Apply(
                    self.runtime[Register::Raise],
                    vec![self.runtime.catch(fault, &[Value::ZERO])?],
                ),
            };
        }
    }

    fn spend(&mut self, steps: usize) -> Outcome<()> {
        let left = self.fuel.checked_sub(steps as u64).filter(|_| self.frames.len() < MAX_FRAMES);
        left.map(|left| self.fuel = left)
            .ok_or_else(|| Trouble::Exhausted("out of fuel".into()).into())
    }

    /// Evaluates the next operand, or does the operation if there is none.
    fn proceed(&mut self, code: Rc<Code>, env: Env, mut values: Vec<Value>) -> Outcome<State> {
        if let Some(operand) = code.operands.get(values.len()).cloned() {
            self.frames.push(Frame::Operands(code, env.clone(), values));
            return Ok(State::Evaluate(operand, env));
        }
        let value = match &code.operation {
            Operation::If(then, otherwise) => {
                return Ok(State::Evaluate(
                    if values[0].is_true() { then } else { otherwise }.clone(),
                    env,
                ));
            }
            Operation::Then(body) => return Ok(State::Evaluate(body.clone(), env)),
            Operation::Goto(block) => {
                return Ok(State::Evaluate(
                    env.unit.blocks[*block].get().ok_or_else(missing)?.clone(),
                    env,
                ));
            }
            Operation::Let(..) | Operation::Loop(..) => return bind(&code, env, values),
            Operation::Again(label) => {
                let is_wanted = |code: &&Rc<Code>| matches!(code.operation, Operation::Loop(own, ..) if own == *label);
                let mut scopes =
                    std::iter::successors(env.scope.as_ref(), |scope| scope.outer.as_ref());
                let (start, scope) = scopes
                    .find_map(|it| Some((it.restart.as_ref().filter(is_wanted)?, it.outer.clone())))
                    .ok_or_else(missing)?;
                return bind(start, Env { scope, unit: env.unit.clone() }, values);
            }
            Operation::Apply => return Ok(State::Apply(values.remove(0), values)),
            Operation::ApplyAt(base) => {
                self.activation.registers.truncate(*base);
                return Ok(State::Apply(values.remove(0), values));
            }
            Operation::Constant(node) => {
                match self.constants.get(&(Rc::as_ptr(&env.unit), *node)) {
                    Some(&value) => value,
                    None => *self
                        .constants
                        .entry((Rc::as_ptr(&env.unit), *node))
                        .or_insert(self.runtime.datum(&env.unit.data, *node)?),
                }
            }
            Operation::Unset => Value::UNSET,
            Operation::Read(place) => self.read(*place, &env)?,
            Operation::Write(place) => self.write(*place, &env, values[0]).map(Value::from)?,
            Operation::Define(name) => {
                self.globals.insert(*name, values[0]);
                Value::UNSPECIFIED
            }
            Operation::BindCell(index) => {
                put(&mut self.activation.cells, *index, self.runtime.closed_upvalue(values[0])?);
                Value::UNSPECIFIED
            }
            Operation::Upvalue(index) => self.cell(*index)?,
            Operation::Closure(number) => self.procedure(Callable::Closure(
                env,
                *number,
                values.into_iter().map(Cell::new).collect(),
            ))?,
            Operation::Patch(slot) => match self.callable(values[0]) {
                Some(Callable::Closure(_, _, slots)) if *slot < slots.len() => {
                    slots[*slot].set(values[1]);
                    Value::UNSPECIFIED
                }
                _ => return Err(missing()),
            },
            Operation::Primitive(name) => {
                primitive::find(*name).ok_or_else(missing)?.call(self.runtime, &values)?
            }
        };
        Ok(State::Return(value))
    }

    fn read(&mut self, place: Place, env: &Env) -> Outcome {
        let register =
            |index: usize| self.activation.registers.get(index).copied().ok_or_else(missing);
        match place {
            Place::Variable(key) => match variable(env, key)?.get() {
                Value::UNSET => {
                    Err(Fault::error("a variable is used before its definition has run", &[]))
                }
                value => Ok(value),
            },
            Place::Global(name) => self.global(name),
            Place::Argument(position) => register(2 + position),
            Place::Register(index) => register(index),
            Place::Slot(index) => {
                self.activation.slots.get(index).map(Cell::get).ok_or_else(missing)
            }
            Place::Cell(index) => self.runtime.read_upvalue(self.cell(index)?),
        }
    }

    fn write(&mut self, place: Place, env: &Env, value: Value) -> Outcome<()> {
        match place {
            Place::Variable(key) => variable(env, key)?.set(value),
            Place::Global(name) => {
                self.global(name).map(|_| _ = self.globals.insert(name, value))?
            }
            Place::Register(index) => put(&mut self.activation.registers, index, value),
            Place::Cell(index) => self.runtime.write_upvalue(self.cell(index)?, value)?,
            Place::Argument(_) | Place::Slot(_) => return Err(missing()),
        }
        Ok(())
    }

    fn cell(&self, index: usize) -> Outcome {
        self.activation.cells.get(index).copied().ok_or_else(missing)
    }

    /// A global that the program has not defined starts as the built-in.
    fn global(&mut self, name: Symbol) -> Outcome {
        if let Some(&value) = self.globals.get(&name) {
            return Ok(value);
        }
        let built_in = library::behind(name).ok_or_else(|| Fault::undefined(name.as_str()))?;
        let value = if name == built_in {
            self.global(library::global(built_in))?
        } else if let Some(unit) = self.supplier.definition(name) {
            let outer = (
                std::mem::take(&mut self.frames),
                std::mem::take(&mut self.activation),
                self.progress.take(),
            );
            self.finish(&unit)?;
            (self.frames, self.activation, self.progress) = outer;
            *self.globals.get(&name).ok_or_else(missing)?
        } else {
            self.procedure(Callable::BuiltIn(built_in))?
        };
        self.globals.insert(name, value);
        Ok(value)
    }

    fn apply(&mut self, procedure: Value, mut arguments: Vec<Value>) -> Outcome<State> {
        let callable = self
            .callable(procedure)
            .ok_or_else(|| Fault::error("cannot call what is not a procedure:", &[procedure]))?;
        let (least, most) = arity(&callable).ok_or_else(missing)?;
        if !(least..=most).contains(&arguments.len()) {
            return Err(Fault::arity(least, most, arguments.len()));
        }
        let (env, number, slots) = match callable {
            Callable::BuiltIn(name) => return self.apply_built_in(name, &arguments),
            Callable::Closure(env, number, slots) => (env, number, slots),
        };
        if least != most {
            let rest = self.runtime.list(&arguments.split_off(least))?;
            arguments.push(rest);
        }
        arguments.splice(..0, [Value::UNDEFINED; 2]);
        self.keep_activation();
        self.activation = Activation { slots, registers: arguments, cells: vec![] };
        Ok(State::Evaluate(
            env.unit.procedures[number].get().ok_or_else(missing)?.body.clone(),
            env,
        ))
    }

    /// Saves the caller's activation, unless nothing is left for it to do.
    fn keep_activation(&mut self) {
        if let Some(Frame::Operands(..)) = self.frames.last() {
            self.frames.push(Frame::Return(std::mem::take(&mut self.activation)));
            self.calls += 1;
            self.depth = self.depth.max(self.calls);
        }
    }

    fn apply_built_in(&mut self, name: Symbol, arguments: &[Value]) -> Outcome<State> {
        Ok(match (name.as_str(), arguments) {
            ("apply", &[procedure, ref leading @ .., list]) => {
                self.spend(list.list_length().ok_or_else(|| Fault::expected("a list", list))?)?;
                State::Apply(
                    procedure,
                    leading.iter().copied().chain(list.pairs().map(|pair| pair.car())).collect(),
                )
            }
            ("%apply-values", &[procedure, values]) => State::Apply(
                procedure,
                values
                    .slots(Kind::Values)
                    .map_or(vec![values], |all| all.iter().map(Cell::get).collect()),
            ),
            ("%capture", &[receiver]) => {
                self.keep_activation();
                self.spend(self.frames.len())?;
                self.continuations.push(self.frames.clone());
                State::Apply(
                    receiver,
                    vec![
                        self.runtime
                            .object(Kind::Continuation, &[(self.continuations.len() - 1).into()])?,
                    ],
                )
            }
            ("%throw", &[continuation, value]) => {
                self.frames = self.continuations
                    [number_in(continuation, Kind::Continuation).ok_or_else(missing)?]
                .clone();
                self.spend(self.frames.len())?;
                self.calls = self.frames.iter().filter(|it| matches!(it, Frame::Return(_))).count();
                self.progress.iter_mut().for_each(|it| it.abandon(self.frames.len()));
                State::Return(value)
            }
            ("%compile", &[expression, environment]) => {
                let [expression, environment] =
                    [expression, environment].map(|value| self.runtime.written(value));
                let unit = self
                    .supplier
                    .evaluated(&expression, &environment)
                    .map_err(|message| Fault::error(message, &[]))?;
                let main = self.main_of(&unit)?;
                State::Return(self.runtime.list(&[main])?)
            }
            ("%required", &[procedure]) => State::Return(match self.callable(procedure) {
                Some(closure @ Callable::Closure(..)) => {
                    arity(&closure).map_or(0, |it| it.0).into()
                }
                _ => Value::ZERO,
            }),
            _ => State::Return(
                primitive::find(name).ok_or_else(missing)?.call(self.runtime, arguments)?,
            ),
        })
    }

    fn main_of(&mut self, unit: &Rc<Unit>) -> Outcome {
        self.procedure(Callable::Closure(
            Env { unit: unit.clone(), scope: None },
            unit.main,
            Rc::default(),
        ))
    }

    fn procedure(&mut self, callable: Callable) -> Outcome {
        self.callables.push(callable);
        self.runtime.object(Kind::Closure, &[(self.callables.len() - 1).into()])
    }

    fn callable(&self, procedure: Value) -> Option<Callable> {
        self.callables.get(number_in(procedure, Kind::Closure)?).cloned()
    }
}

fn number_in(object: Value, kind: Kind) -> Option<usize> {
    Some(object.slots(kind)?.first()?.get().as_fixnum()? as usize)
}

fn arity(callable: &Callable) -> Option<(usize, usize)> {
    match callable {
        Callable::BuiltIn(name) => library::arity(*name),
        Callable::Closure(env, number, _) => {
            let procedure = env.unit.procedures.get(*number)?.get()?;
            Some((
                procedure.required,
                if procedure.has_rest { usize::MAX } else { procedure.required },
            ))
        }
    }
}

/// Enters the body of a `Let` or a `Loop`, with new variables.
fn bind(code: &Rc<Code>, env: Env, values: Vec<Value>) -> Outcome<State> {
    let (names, body, restart) = match &code.operation {
        Operation::Let(names, body) => (names, body, None),
        Operation::Loop(_, names, body) => (names, body, Some(code.clone())),
        _ => return Err(missing()),
    };
    let bindings = names.iter().copied().zip(values.into_iter().map(Cell::new)).collect();
    let scope = Some(Rc::new(Scope { bindings, restart, outer: env.scope }));
    Ok(State::Evaluate(body.clone(), Env { unit: env.unit, scope }))
}

fn variable(env: &Env, key: Key) -> Outcome<&Cell<Value>> {
    let scopes = std::iter::successors(env.scope.as_ref(), |scope| scope.outer.as_ref());
    scopes
        .flat_map(|scope| &scope.bindings)
        .find(|it| it.0 == key)
        .map(|it| &it.1)
        .ok_or_else(missing)
}

fn put(slots: &mut Vec<Value>, index: usize, value: Value) {
    slots.resize(slots.len().max(index + 1), Value::UNDEFINED);
    slots[index] = value;
}

fn missing() -> Fault {
    Fault::error("the program refers to something that does not exist", &[])
}
