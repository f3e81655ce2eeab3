//! The state that a file declares, and the items that its rules emit.

use smallvec::SmallVec;

use super::{Machine, Outcome, Stop};
use crate::rules::code::{Access, Action, Code, Module, StateId};
use crate::rules::value::{Heap, Table, Value};
use crate::syntax::{Node, Span};

const WIDEST_GAP: usize = 64;

pub(super) struct Store {
    states: Vec<Contents>,
    /// Emitted, and not yet put in the program.
    pub items: Vec<Node>,
    pub changes: u64,
}

#[derive(Default)]
struct Contents {
    /// For no key, or by the number of a variable. Poison is for what was never set.
    numbered: Vec<Value>,
    /// The numbers that have been set.
    filled: Vec<usize>,
    /// For the integers from 0 up, as far as they are set without large gaps.
    counted: Vec<Value>,
    others: Table<Value>,
    /// A fixed point has been worked out from it.
    is_relied_on: bool,
}

impl Store {
    pub fn new(module: &Module) -> Store {
        let states = module.states.iter().map(|_| Contents::default()).collect();
        Store { states, items: vec![], changes: 0 }
    }

    pub fn each_value(&mut self, visit: &mut dyn FnMut(&mut Value)) {
        for Contents { numbered, filled, counted, others, .. } in &mut self.states {
            filled.iter().for_each(|&number| visit(&mut numbered[number]));
            counted.iter_mut().chain(others.values_mut()).for_each(&mut *visit);
        }
    }
}

impl Contents {
    #[inline(always)]
    fn get(&self, heap: &Heap, key: &[Value]) -> Option<Value> {
        match number_of(key) {
            Some(number) => self.numbered.get(number).copied().filter(|it| !it.is_poison()),
            None => match count_of(heap, key).and_then(|count| self.counted.get(count)) {
                Some(value) if !value.is_poison() => Some(*value),
                _ => self.others.get(heap, key).copied(),
            },
        }
    }

    #[inline(always)]
    fn set(&mut self, heap: &mut Heap, key: &[Value], value: Value) {
        heap.keep(value);
        let Some(number) = number_of(key) else { return self.set_other(heap, key, value) };
        if number >= self.numbered.len() {
            self.numbered.resize(number + 1, Value::POISON);
        }
        if std::mem::replace(&mut self.numbered[number], value).is_poison() {
            self.filled.push(number);
        }
    }

    fn set_other(&mut self, heap: &mut Heap, key: &[Value], value: Value) {
        match count_of(heap, key) {
            Some(count) if count < self.counted.len() + WIDEST_GAP => {
                self.counted.resize(self.counted.len().max(count + 1), Value::POISON);
                self.counted[count] = value;
            }
            _ => self.others.set(heap, key, value),
        }
    }

    fn clear(&mut self) {
        self.counted.clear();
        self.filled.drain(..).for_each(|number| self.numbered[number] = Value::POISON);
        self.others = Table::default();
    }
}

#[inline(always)]
fn number_of(key: &[Value]) -> Option<usize> {
    match key {
        [] => Some(0),
        [only] => only.local().map(|it| it.index()),
        _ => None,
    }
}

#[inline(always)]
fn count_of(heap: &Heap, key: &[Value]) -> Option<usize> {
    let [only] = key else { return None };
    heap.small(*only)?.try_into().ok()
}

impl<'a> Machine<'a> {
    #[inline(never)]
    pub(super) fn access(&mut self, access: &'a Access, base: usize) -> Outcome {
        match &access.key[..] {
            [] => self.act(access, &[], base),
            [only] => self.eval(only, base).and_then(|key| self.act(access, &[key], base)),
            several => {
                let mark = self.stack.len();
                self.push_values(several, base)?;
                let key = SmallVec::<[Value; 4]>::from_slice(&self.stack[mark..]);
                self.stack.truncate(mark);
                self.act(access, &key, base)
            }
        }
    }

    #[inline(always)]
    fn act(&mut self, access: &'a Access, key: &[Value], base: usize) -> Outcome {
        match &access.action {
            Action::Read => self.read(access, key),
            _ => self.alter(access, key, base),
        }
    }

    #[inline(never)]
    fn alter(&mut self, access: &'a Access, key: &[Value], base: usize) -> Outcome {
        match &access.action {
            Action::Read => self.read(access, key),
            Action::Set(value) => {
                let value = self.eval(value, base)?;
                self.write(access, key, value)
            }
            Action::Clear => {
                self.prepare_to_write(access)?;
                self.store.states[access.state.index()].clear();
                Ok(Value::UNIT)
            }
            Action::Emit(elements) => {
                let (elements, list) = (self.eval(elements, base)?, self.read(access, key)?);
                let list = self.append(list, elements)?;
                self.write(access, key, list)
            }
            Action::Collect(body) => {
                let outer = self.read(access, key)?;
                self.write(access, key, Value::UNIT)?;
                let result = self.eval(body, base);
                if let Err(Stop::Fatal) = result {
                    return result;
                }
                let emitted = self.read(access, key)?;
                self.write(access, key, outer)?;
                Ok(self.heap.value((result?, emitted)))
            }
        }
    }

    pub fn preset(&mut self, state: StateId, key: &[Value], value: Value) {
        self.store.states[state.index()].set(&mut self.heap, key, value);
    }

    pub fn stored(&self, state: StateId, key: &[Value]) -> Option<Value> {
        self.store.states[state.index()].get(&self.heap, key)
    }

    pub(super) fn emit_item(&mut self, item: Value) -> Outcome {
        self.change(Span::default())?;
        let mark = self.nodes.len();
        self.push_nodes(item)?;
        self.store.items.extend(self.nodes.drain(mark..));
        Ok(Value::UNIT)
    }

    pub(super) fn after_emitted(&mut self, items: Value) -> Value {
        let mark = self.stack.len();
        self.stack.extend(self.store.items.drain(..).map(|item| Value::of(self.heap.tree, item)));
        match items.length() {
            Some(_) => self.stack.extend(self.heap.elements(items)),
            None => self.stack.push(items),
        }
        self.list_from(mark)
    }

    #[inline(always)]
    fn read(&mut self, access: &Access, key: &[Value]) -> Outcome {
        let contents = &mut self.store.states[access.state.index()];
        contents.is_relied_on |= self.solver.is_running();
        contents.get(&self.heap, key).map_or_else(|| self.never_set(access, key), Ok)
    }

    #[inline(never)]
    fn never_set(&mut self, access: &Access, key: &[Value]) -> Outcome {
        let state = &self.module.states[access.state.index()];
        let Some(initial) = state.initial else {
            return Err(self.decline(state.name.as_str(), access.span, key));
        };
        if let Code::Constant(constant) = &self.module.lambdas[initial.index()].clause.body {
            return Ok(self.constant(constant));
        }
        // It is kept, since it may be a fresh name.
        let value = self.evaluate(initial)?;
        self.store.states[access.state.index()].set(&mut self.heap, key, value);
        Ok(value)
    }

    #[inline]
    fn prepare_to_write(&mut self, access: &Access) -> Outcome<()> {
        self.change(access.span)?;
        if self.store.states[access.state.index()].is_relied_on {
            self.store.states.iter_mut().for_each(|it| it.is_relied_on = false);
            self.solver = Default::default();
        }
        Ok(())
    }

    fn write(&mut self, access: &Access, key: &[Value], value: Value) -> Outcome {
        self.prepare_to_write(access)?;
        if self.is_observed {
            self.watch_change(self.module.states[access.state.index()].name, key, "is now", value);
        }
        self.store.states[access.state.index()].set(&mut self.heap, key, value);
        Ok(Value::UNIT)
    }

    #[inline]
    pub(super) fn change(&mut self, span: Span) -> Outcome<()> {
        self.store.changes += 1;
        match self.solver.is_running() {
            true => Err(self.fatal(span, "changes state inside a fixed point")),
            false => self.spend(4),
        }
    }
}
