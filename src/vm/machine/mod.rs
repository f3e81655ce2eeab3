//! The machine that runs bytecode.

mod call;
mod count;
mod cursor;
mod dispatch;
mod fusion;
mod link;
#[cfg_attr(not(native_code), path = "no_native.rs")]
mod native;
mod quick;
mod slow;
mod stack;
mod trace;
mod word;

use std::sync::Arc;

pub(crate) use count::Counts;
use cursor::Cursor;
pub(crate) use dispatch::Interrupter;
use dispatch::Table;
use link::Linked;
pub(crate) use link::{BUILT_IN, PROCEDURES};
use native::Native;
use stack::Stack;
pub(crate) use trace::Frame;
use word::Word;

use super::code::Verified;
use super::primitive::{self, Primitive};
use super::{Cause, Fault, Outcome, Runtime, Trouble, Value, World};

/// The compiler, as `eval` sees it.
pub(crate) trait Host {
    /// The modules that evaluate an expression when run in order, or what is wrong with it. Both
    /// arguments are written data.
    fn compile(
        &mut self,
        expression: &str,
        environment: &str,
    ) -> Result<Vec<Arc<Verified>>, String>;
}

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub heap_bytes: usize,
    pub stack_bytes: usize,
    /// The number of instructions for each run.
    pub fuel: Option<u64>,
    pub counts: bool,
    /// Collect after every allocation.
    pub stresses_collector: bool,
    /// Make native code of each procedure at once.
    pub stresses_native: bool,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            heap_bytes: 2 << 30,
            stack_bytes: 1 << 30,
            fuel: None,
            counts: false,
            stresses_collector: false,
            stresses_native: false,
        }
    }
}

pub(crate) enum Ending {
    /// The value stays valid until the machine runs again.
    Returned(Value),
    Exited(u8),
    Crashed(Crash),
}

pub(crate) struct Crash {
    pub message: String,
    pub cause: Cause,
    /// The innermost first.
    pub trace: Vec<Frame>,
}

/// Why the dispatch loop has stopped.
enum Pause {
    Finished(Value),
    Failed(Fault),
    /// `eval` wants the compiler.
    Compile(Value, Value),
}

pub(crate) struct Machine {
    pub runtime: Runtime,
    /// Globals and constants.
    cells: Vec<Value>,
    stack: Stack,
    /// An instruction of the frame's procedure, unless the machine has paused or failed.
    pc: *const Word,
    /// Always a frame within the stack's limit.
    fp: *mut Value,
    /// The arguments of a primitive that is called from a quick path.
    few: [Value; 4],
    /// What that primitive gave, if the slow path has to see to it.
    outcome: Option<Outcome>,
    primitives: &'static [&'static Primitive],
    /// The primitive that each op stands for.
    meanings: Vec<Option<&'static Primitive>>,
    pause: Option<Pause>,
    table: Arc<Table>,
    linked: Linked,
    native: Option<Native>,
    fuel: Option<u64>,
    /// The count of instructions when this run began.
    counted_before: u64,
    /// The last run ended at a limit.
    was_exhausted: bool,
    pub counts: Option<Counts>,
}

impl Machine {
    pub fn new(world: World, limits: Limits) -> Outcome<Box<Machine>> {
        let mut runtime = Runtime::new(world, limits.heap_bytes)?;
        if limits.stresses_collector {
            runtime.stress();
        }
        let stack = Stack::new(limits.stack_bytes)?;
        let counts = (limits.counts || limits.fuel.is_some()).then(Counts::default);
        Ok(Box::new(Machine {
            runtime,
            cells: vec![],
            pc: std::ptr::null(),
            fp: stack.bottom(),
            stack,
            few: [Value::ZERO; 4],
            outcome: None,
            primitives: &primitive::ALL,
            meanings: slow::meanings(),
            pause: None,
            table: Arc::new(Table::stopping()),
            linked: Linked::default(),
            native: counts.is_none().then(|| Native::new(limits.stresses_native)).flatten(),
            fuel: limits.fuel,
            counted_before: 0,
            was_exhausted: false,
            counts,
        }))
    }

    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.table.clone())
    }

    /// Links and runs modules until one does not return. Globals stay for later ones.
    pub fn run_all(&mut self, modules: &[Arc<Verified>], host: &mut dyn Host) -> Ending {
        self.counted_before = self.counts.as_ref().map_or(0, |counts| counts.instructions);
        if std::mem::take(&mut self.was_exhausted) || self.runtime.is_full() {
            self.make_room();
        }
        modules.iter().fold(Ending::Returned(Value::UNSPECIFIED), |ending, module| match ending {
            Ending::Returned(_) => self.run(module, host),
            ended => ended,
        })
    }

    fn run(&mut self, module: &Arc<Verified>, host: &mut dyn Host) -> Ending {
        self.table.arm();
        self.abandon_stack([Value::NIL; 3]);
        let started = self.link(module).map(|main| {
            // It can do without a closure, so code that lets go of data runs in a heap with no room.
            let closure = self.closure_of(main).unwrap_or(Value::ZERO);
            // SAFETY: the bottom frame is always within the limit.
            unsafe { self.cursor().set(1u8, closure) };
            self.move_to(main, self.fp);
        });
        self.settle(started);
        let fault = loop {
            match self.execute() {
                Pause::Failed(fault) => break fault,
                Pause::Finished(value) => match self.runtime.flush_ports() {
                    Ok(()) => return Ending::Returned(value),
                    Err(fault) => break fault,
                },
                Pause::Compile(expression, environment) => {
                    let compiled = self.compile(host, expression, environment);
                    self.settle(compiled);
                }
            }
        };
        self.end(fault)
    }

    fn execute(&mut self) -> Pause {
        if self.counts.is_some() { self.execute_counting() } else { self.execute_natively() }
    }

    fn interpret(&mut self) -> Pause {
        let table = self.table.clone();
        loop {
            if let Some(pause) = self.pause.take().or_else(|| self.interruption()) {
                return pause;
            }
            // SAFETY: a machine that has not paused is at an instruction.
            unsafe { table.execute(self.cursor(), &table) };
        }
    }

    fn interruption(&self) -> Option<Pause> {
        self.table
            .is_interrupted()
            .then(|| Pause::Failed(Trouble::Exhausted("interrupted".into()).into()))
    }

    /// Returns the list of procedures that evaluate an expression.
    fn compile(
        &mut self,
        host: &mut dyn Host,
        expression: Value,
        environment: Value,
    ) -> Outcome<()> {
        let [expression, environment] =
            [expression, environment].map(|value| self.runtime.written(value));
        let modules = host
            .compile(&expression, &environment)
            .map_err(|message| Fault::error(message, &[]))?;
        let mains = modules.iter().map(|it| self.link(it).and_then(|main| self.closure_of(main)));
        let mains = mains.collect::<Outcome<Vec<_>>>()?;
        let list = self.runtime.list(&mains)?;
        // SAFETY: the machine has paused in the frame of the call to `%compile`.
        unsafe { self.return_from(self.fp, list) };
        Ok(())
    }

    fn end(&mut self, fault: Fault) -> Ending {
        let trace = self.trace(&fault);
        let fault = match (self.runtime.flush_ports(), &*fault.0) {
            (Err(unwritten), Trouble::Exit(_)) => unwritten,
            _ => fault,
        };
        let (message, cause) = (self.runtime.explain(&fault.0), fault.cause());
        self.abandon_stack([Value::NIL; 3]);
        self.was_exhausted = cause == Cause::Limit;
        self.runtime.reset();
        match *fault.0 {
            Trouble::Exit(status) => Ending::Exited(status),
            _ => Ending::Crashed(Crash { message, cause, trace }),
        }
    }

    #[inline(always)]
    fn move_to(&mut self, pc: *const Word, fp: *mut Value) {
        (self.pc, self.fp) = (pc, fp);
    }

    fn cursor(&mut self) -> Cursor {
        Cursor { pc: self.pc, fp: self.fp, vm: self }
    }
}
