//! The meanings of the bundled languages.
//!
//! One reference evaluator serves all that are trees. `translate` reads each of them into the few
//! forms of `code`, without any of the compiler's passes, and `evaluate` runs those.

mod code;
mod evaluate;
mod progress;
mod supplier;
mod translate;

use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use self::evaluate::Evaluation;
use self::progress::Progress;
use self::supplier::Supplier;
use super::session::{self, Session};
use super::{EXTENSION, costs, trace};
use crate::driver::Failure;
use crate::syntax::{Diagnostic, Sources};
use crate::vm::code::Verified;
use crate::vm::{Cause, Ending, Limits, Runtime, Style, Value, World};
use crate::workbench::meaning::Purpose;
use crate::workbench::{Behaviour, End, Meaning, Run, Streams};

/// The evaluator never collects garbage, so this bounds a run as fuel does.
const HEAP_BYTES: usize = 512 << 20;
/// The VM takes more steps than the evaluator does for the same work, but never this many more.
const VM_FUEL_FACTOR: u64 = 10;

pub(super) struct Reference;

impl Meaning for Reference {
    fn run(&self, run: &mut Run) -> Option<Behaviour> {
        let unit = Rc::new(translate::program(run.tree(), run.program.items()));
        let heap_bytes = run.meanings.limits.heap_bytes.unwrap_or(HEAP_BYTES);
        let Ok(mut runtime) = Runtime::new(world(run), heap_bytes) else {
            let error = Diagnostic::error("out of memory: the evaluator cannot start");
            run.failure = Some(Failure::program(error));
            return None;
        };
        let (fuel, is_traced) = (run.fuel().unwrap_or(u64::MAX), run.is_traced());
        let mut supplier = Supplier::new(run.pieces());
        let Evaluation { ending, depth, progress } =
            evaluate::run(&mut runtime, &unit, &mut supplier, fuel, is_traced);
        run.failure = supplier.failure;
        _ = runtime.world.flush();
        // The library has been compiled apart, so its places are not among this tree's.
        let behaviour = behaviour(&runtime, ending, &Sources::default());
        Some(Behaviour {
            depth: Some(depth),
            trace: progress.map(Progress::into_trace),
            ..behaviour
        })
    }
}

pub(super) struct Bytecode;

impl Meaning for Bytecode {
    fn run(&self, run: &mut Run) -> Option<Behaviour> {
        let module = run.program()?;
        let execute = if run.occasion.purpose == Purpose::Judge { piece_by_piece } else { linked };
        execute(run, module).map_err(|failure| run.failure = Some(failure)).ok()
    }

    fn library_extension(&self) -> Option<&str> {
        Some(EXTENSION)
    }
}

/// With the library definitions that the other forms of the program have run with.
fn piece_by_piece(run: &mut Run, module: Arc<Verified>) -> Result<Behaviour, Failure> {
    let stresses_native = run.meanings.limits.stresses_native;
    let fuel = run.fuel().filter(|_| !stresses_native).map(|it| it.saturating_mul(VM_FUEL_FACTOR));
    let limits = Limits { fuel, stresses_native, ..Limits::default() };
    let mut machine = session::machine(world(run), limits)?;
    let mut supplier = Supplier::new(run.pieces());
    let ending = machine.run_all(&supplier.with_library(module)?, &mut supplier);
    supplier.failure.map_or(Ok(()), Err)?;
    Ok(behaviour(&machine.runtime, ending, &Sources::default()))
}

/// Just as `nanodrive FILE` runs it.
fn linked(run: &mut Run, module: Arc<Verified>) -> Result<Behaviour, Failure> {
    let (start, world, counts) = (Instant::now(), world(run), run.occasion.counts);
    let mut session = Session::new(run.compiler, &run.meanings.plans);
    let modules = session.with_library(module.clone())?;
    let preparation = start.elapsed();
    let mut machine = session::machine(world, session::limits(run.meanings.limits, counts))?;
    let ending = session.run(&mut machine, &modules)?;
    let costs = if counts { costs::of_run(&machine, &module) } else { vec![] };
    let behaviour = behaviour(&machine.runtime, ending, run.tree().sources());
    Ok(Behaviour { costs, preparation, is_slowed_by_counting: true, ..behaviour })
}

fn world(run: &Run) -> World {
    let outer = &run.meanings.world;
    let arguments = outer.program_name.iter().chain(&outer.arguments).cloned().collect();
    World::replaying(arguments, outer.input.clone())
}

fn behaviour(runtime: &Runtime, ending: Ending, sources: &Sources) -> Behaviour {
    let (end, detail) = match ending {
        Ending::Returned(Value::UNSPECIFIED) => (End::Exit(0), Some(String::new())),
        Ending::Returned(value) => (End::Exit(0), Some(runtime.brief(value, Style::Write))),
        Ending::Exited(status) => (End::Exit(status), None),
        Ending::Crashed(crash) => {
            let error = trace::describe(&crash, sources);
            match crash.cause {
                // Passes may change which primitive complains, so these all count as the same.
                Cause::System => (End::Failed(error), Some(String::new())),
                Cause::Raised => (End::Failed(error), Some(crash.message)),
                Cause::Limit => (End::Undecided(error), None),
            }
        }
    };
    let [output, errors] = runtime.world.streams();
    Behaviour {
        detail,
        streams: Some(Streams { output, errors }),
        files: runtime.world.changed_files(),
        ..Behaviour::new(runtime.world.output.clone(), end)
    }
}
