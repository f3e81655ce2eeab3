//! Joins the compiler to the VM: compiles the library code that a program reaches, and serves `eval`.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::trace;
use crate::driver::{Compiler, Culprit, Failure, Form, Program};
use crate::scheme::{Unit, library};
use crate::syntax::{Diagnostic, Source, Symbol, Tree};
use crate::vm::code::Verified;
use crate::vm::{Ending, Host, Limits, Machine, World};
use crate::workbench::{self, Plans};

pub(crate) struct Session<'a> {
    pub compiler: &'a mut Compiler,
    pub plans: &'a Plans,
    /// The library definitions that have been compiled.
    compiled: FxHashSet<Symbol>,
    /// Those of them that have yet to run, in the sets that were compiled together.
    unconfirmed: Vec<Vec<Symbol>>,
    /// A pass that goes wrong under `eval` is not the program's fault, whatever the program does.
    failure: Option<Failure>,
}

impl<'a> Session<'a> {
    pub fn new(compiler: &'a mut Compiler, plans: &'a Plans) -> Self {
        Session {
            compiler,
            plans,
            compiled: FxHashSet::default(),
            unconfirmed: vec![],
            failure: None,
        }
    }

    /// The program's module, if the pipeline ends in bytecode.
    pub fn module(&self, program: &Program) -> Option<Arc<Verified>> {
        module_of(program).ok()
    }

    /// The code that a module reaches, as the library's plan has it after a step.
    pub fn library_after(&mut self, mut program: Program, step: usize) -> Result<String, Failure> {
        let mut text = String::new();
        while let Some(source) =
            self.module(&program).and_then(|it| self.library_source(&it.globals))
        {
            self.begin(Unit::Library);
            program = self.compiler.compile(source)?;
            let stage = self.compiler.history.iter().rfind(|stage| stage.step == step);
            text += ";; library\n";
            text.extend(stage.map(|stage| stage.output.print(&self.compiler.workspace.tree)));
        }
        Ok(text)
    }

    /// Starts on another piece of Scheme. The last one's trees are dropped.
    pub(super) fn begin(&mut self, unit: Unit) {
        self.plans.begin_piece(self.compiler);
        *self.compiler.workspace.state.get() = unit;
    }

    /// The source of the library definitions behind some globals, apart from those given before.
    fn library_source(&mut self, globals: &[Symbol]) -> Option<Arc<Source>> {
        let wanted =
            globals.iter().filter_map(|&global| library::definition(library::behind(global)?));
        let mut new: Vec<_> = wanted.filter(|it| self.compiled.insert(it.name)).collect();
        new.sort_unstable_by_key(|it| it.position);
        if let Some(names) = self.unconfirmed.last_mut() {
            names.extend(new.iter().map(|it| it.name));
        }
        (!new.is_empty())
            .then(|| Source::new(library::FILE, new.iter().map(|it| it.text).collect::<String>()))
    }

    /// The modules to run, in order: the library code that is new, then `module`.
    pub fn with_library(&mut self, module: Arc<Verified>) -> Result<Vec<Arc<Verified>>, Failure> {
        let mut modules = vec![module];
        self.unconfirmed.push(vec![]);
        while let Some(source) = self.library_source(&modules[0].globals) {
            self.begin(Unit::Library);
            modules.insert(0, self.compile_module(source)?);
        }
        Ok(modules)
    }

    pub fn compile_module(&mut self, source: Arc<Source>) -> Result<Arc<Verified>, Failure> {
        module_of(&self.compiler.compile(source)?)
    }

    /// The VM, with this process's streams.
    pub fn live_machine(
        arguments: Vec<String>,
        given: workbench::Limits,
        counts: bool,
    ) -> Result<Box<Machine>, Failure> {
        machine(World::real(arguments), limits(given, counts))
    }

    /// Runs modules until one does not return.
    pub fn run(
        &mut self,
        machine: &mut Machine,
        modules: &[Arc<Verified>],
    ) -> Result<Ending, Failure> {
        let ending = machine.run_all(modules, self);
        // A limit can stop the library's code half way, and what is defined may call what is not.
        for names in self.unconfirmed.drain(..) {
            if !names.iter().all(|&name| machine.defines(library::global(name))) {
                names.iter().for_each(|name| _ = self.compiled.remove(name));
            }
        }
        self.failure.take().map_or(Ok(ending), Err)
    }

    /// The exit status of a run, or its error.
    pub fn status(&self, ending: Ending) -> Result<u8, Failure> {
        match ending {
            Ending::Returned(_) => Ok(0),
            Ending::Exited(status) => Ok(status),
            Ending::Crashed(crash) => Err(Failure::program(trace::describe(
                &crash,
                self.compiler.workspace.tree.sources(),
            ))),
        }
    }
}

pub(super) fn module_of(program: &Program) -> Result<Arc<Verified>, Failure> {
    Form::unpack(&Tree::default(), program)
        .ok_or_else(|| Diagnostic::error("this pipeline does not end in `bytecode`").into())
}

pub(super) fn limits(given: workbench::Limits, counts: bool) -> Limits {
    let default = Limits::default();
    Limits {
        heap_bytes: given.heap_bytes.unwrap_or(default.heap_bytes),
        stack_bytes: given.stack_bytes.unwrap_or(default.stack_bytes),
        fuel: given.fuel,
        counts,
        stresses_collector: given.stresses_collector,
        stresses_native: given.stresses_native,
    }
}

pub(super) fn machine(world: World, limits: Limits) -> Result<Box<Machine>, Failure> {
    Machine::new(world, limits)
        .map_err(|_| Failure::program(Diagnostic::error("out of memory: the VM cannot start")))
}

/// What an input of `eval` is compiled as.
pub(super) fn unit_for(environment: &str) -> Result<Unit, String> {
    match environment {
        "interaction-environment" => Ok(Unit::Interactive),
        imports if imports.starts_with("(import") => {
            Ok(Unit::Evaluated { imports: imports.into() })
        }
        other => Err(format!("eval: expected an environment, got {other}")),
    }
}

impl Host for Session<'_> {
    fn compile(
        &mut self,
        expression: &str,
        environment: &str,
    ) -> Result<Vec<Arc<Verified>>, String> {
        self.begin(unit_for(environment)?);
        let compiled = self.compile_module(Source::new("<eval>", expression));
        self.compiler.workspace.warnings.clear();
        compiled.and_then(|module| self.with_library(module)).map_err(|failure| {
            let place = failure.diagnostic.place().filter(|it| !it.source.name().starts_with('<'));
            let message = format!(
                "{}: {}",
                place.map_or("eval".into(), |it| it.to_string()),
                failure.diagnostic.message()
            );
            self.failure =
                self.failure.take().or(Some(failure).filter(|it| it.culprit != Culprit::Program));
            message
        })
    }
}
