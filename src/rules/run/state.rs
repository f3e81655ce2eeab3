//! The state that a file declares, and the items that its rules emit.

use smallvec::SmallVec;

use super::{Machine, Outcome, Stop};
use crate::rules::code::{Access, Action, Module};
use crate::rules::value::{Table, Value};
use crate::syntax::{Node, Span};

pub(super) struct Store {
    tables: Vec<Table<Value>>,
    /// For each state, whether a fixed point has been worked out from it.
    is_relied_on: Vec<bool>,
    /// Emitted, and not yet put in the program.
    pub items: Vec<Node>,
    pub changes: u64,
}

impl Store {
    pub fn new(module: &Module) -> Store {
        let tables = module.states.iter().map(|_| Table::default()).collect();
        Store { tables, is_relied_on: vec![false; module.states.len()], items: vec![], changes: 0 }
    }
}

impl<'a> Machine<'a> {
    pub(super) fn access(&mut self, access: &'a Access, base: usize) -> Outcome {
        let mark = self.stack.len();
        self.push_values(&access.key, base)?;
        let key: SmallVec<[Value; 2]> = self.stack.drain(mark..).collect();
        match &access.action {
            Action::Read => self.read(access, &key),
            Action::Set(value) => {
                let value = self.eval(value, base)?;
                self.write(access, &key, value)
            }
            Action::Emit(elements) => {
                let elements = self.eval(elements, base)?.into_list(self.tree);
                let list = self.read(access, &key)?.into_list(self.tree);
                let list = self.append(&list, &elements)?;
                self.write(access, &key, Value::List(list))
            }
            Action::Collect(body) => {
                let outer = self.read(access, &key)?;
                self.write(access, &key, Value::UNIT)?;
                let result = self.eval(body, base);
                if let Err(Stop::Fatal) = result {
                    return result;
                }
                let emitted = self.read(access, &key)?;
                self.write(access, &key, outer)?;
                Ok(Value::pair(result?, emitted))
            }
        }
    }

    pub(super) fn emit_item(&mut self, item: &Value) -> Outcome {
        self.change(Span::default())?;
        let mark = self.nodes.len();
        self.push_nodes(item)?;
        self.store.items.extend(self.nodes.drain(mark..));
        Ok(Value::UNIT)
    }

    pub(super) fn after_emitted(&mut self, items: Value) -> Value {
        let emitted = self.store.items.drain(..).map(|item| Value::of(self.tree, item));
        match items.length() {
            Some(_) => emitted.chain(items.elements(self.tree)).collect(),
            None => emitted.chain([items]).collect(),
        }
    }

    fn read(&mut self, access: &Access, key: &[Value]) -> Outcome {
        let (index, state) = (access.state.index(), &self.module.states[access.state.index()]);
        self.store.is_relied_on[index] |= self.solver.is_running();
        match (self.store.tables[index].get(self.tree, key), state.initial) {
            (Some(value), _) => Ok(value.clone()),
            (None, Some(initial)) => {
                // It is kept, since it may be a fresh name.
                let value = self.evaluate(initial)?;
                self.store.tables[index].set(self.tree, key, value.clone());
                Ok(value)
            }
            (None, None) => {
                Err(self.decline(state.name.as_str(), access.span, key.iter().cloned()))
            }
        }
    }

    fn write(&mut self, access: &Access, key: &[Value], value: Value) -> Outcome {
        self.change(access.span)?;
        if self.store.is_relied_on[access.state.index()] {
            self.store.is_relied_on.fill(false);
            self.solver = Default::default();
        }
        if self.is_observed {
            self.watch_change(self.module.states[access.state.index()].name, key, "is now", &value);
        }
        self.store.tables[access.state.index()].set(self.tree, key, value);
        Ok(Value::UNIT)
    }

    pub(super) fn change(&mut self, span: Span) -> Outcome<()> {
        self.store.changes += 1;
        match self.solver.is_running() {
            true => Err(self.fatal(span, "changes state inside a fixed point")),
            false => self.spend(4),
        }
    }
}
