//! What primitives work on. The VM and the reference evaluators each have one.

use std::ops::{Deref, DerefMut, Index, IndexMut};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::memory::Heap;
use super::port::Ports;
use super::{Fault, Kind, Outcome, Trouble, Value, World};

/// Values that the run-time system and the Scheme library share.
#[derive(Clone, Copy)]
pub(crate) enum Register {
    Input,
    Output,
    Errors,
    /// The list of exception handlers, innermost first.
    Handlers,
    /// The list of `dynamic-wind` entries, innermost first.
    Winders,
    /// The procedure that takes an error from a primitive, once there are handlers.
    Raise,
}

pub(crate) struct Runtime {
    pub heap: Heap,
    pub world: World,
    pub(super) registers: [Value; 6],
    /// Kept so that `reset` needs no room in the heap.
    pub(super) standard_ports: [Value; 3],
    /// In the order of their addresses.
    pub(super) open_upvalues: Vec<Value>,
    pub(super) ports: Ports,
    symbols: IndexSet<Box<str>, FxBuildHasher>,
    /// Symbols are never freed, so those that a program makes have a limit of their own.
    symbol_bytes: usize,
}

impl Runtime {
    pub fn new(world: World, max_heap: usize) -> Outcome<Runtime> {
        let mut heap = Heap::new(max_heap)?;
        let mut port = |number: usize| heap.object(Kind::Port, &[number.into()]);
        let standard_ports = [port(0)?, port(1)?, port(2)?];
        let (open_upvalues, ports, symbols) = Default::default();
        let mut runtime = Runtime {
            heap,
            world,
            registers: [Value::NIL; 6],
            standard_ports,
            open_upvalues,
            ports,
            symbols,
            symbol_bytes: 0,
        };
        runtime.reset();
        Ok(runtime)
    }

    /// Leaves every dynamic extent, as after an error at the REPL.
    pub(super) fn reset(&mut self) {
        self[Register::Handlers] = Value::NIL;
        self[Register::Winders] = Value::NIL;
        [self[Register::Input], self[Register::Output], self[Register::Errors]] =
            self.standard_ports;
    }

    pub fn intern(&mut self, name: &str) -> Value {
        let known = self.symbols.get_index_of(name);
        self.symbol_bytes += known.map_or(name.len() + 64, |_| 0);
        Value::symbol(known.unwrap_or_else(|| self.symbols.insert_full(name.into()).0))
    }

    /// As `intern`, for a name that the program has made.
    pub(super) fn intern_within_limit(&mut self, name: &str) -> Outcome {
        self.admit(self.symbol_bytes * 4)
            .or_else(|fault| if self.symbols.contains(name) { Ok(()) } else { Err(fault) })?;
        Ok(self.intern(name))
    }

    pub fn symbol_name(&self, value: Value) -> Option<&str> {
        self.symbols.get_index(value.symbol_number()?).map(|name| &**name)
    }

    /// The error object for a fault that a handler is ready for. Any other fault comes back.
    pub fn catch(&mut self, fault: Fault, trace: &[Value]) -> Outcome {
        match &*fault.0 {
            Trouble::Error { kind, message, irritants } if self.has_handler() => {
                let slots = [
                    self.intern(kind),
                    self.string(message)?,
                    self.list(irritants)?,
                    self.list(trace)?,
                ];
                self.object(Kind::Error, &slots)
            }
            _ => Err(fault),
        }
    }

    pub fn has_handler(&self) -> bool {
        self[Register::Handlers] != Value::NIL && self[Register::Raise].is_procedure()
    }
}

impl Index<Register> for Runtime {
    type Output = Value;

    fn index(&self, register: Register) -> &Value {
        &self.registers[register as usize]
    }
}

impl IndexMut<Register> for Runtime {
    fn index_mut(&mut self, register: Register) -> &mut Value {
        &mut self.registers[register as usize]
    }
}

/// Nearly every primitive allocates, so the heap's constructors are at hand.
impl Deref for Runtime {
    type Target = Heap;

    fn deref(&self) -> &Heap {
        &self.heap
    }
}

impl DerefMut for Runtime {
    fn deref_mut(&mut self) -> &mut Heap {
        &mut self.heap
    }
}
