//! Joins the compiler to the VM: compiles the library code that a program reaches, and serves `eval`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::trace;
use crate::driver::{Catalog, Compiler, Culprit, Failure, Form, Plan, Program, Request};
use crate::plugins::expand::SearchPath;
use crate::plugins::scheme::{Unit, library};
use crate::syntax::{Diagnostic, Source, Symbol};
use crate::vm::code::Verified;
use crate::vm::{Ending, Host, Limits, Machine, World};

/// What every tool starts from: the declarations, and what the command line asks of them.
pub(crate) struct Bench {
    pub catalog: Catalog,
    pub request: Request,
    pub search_path: Vec<PathBuf>,
    pub limits: Limits,
}

impl Bench {
    /// The plan for a file, whose extension picks the front end.
    pub fn plan(&mut self, file: &Path) -> Result<Arc<Plan>, Diagnostic> {
        self.request.extension =
            file.extension().unwrap_or_default().to_string_lossy().into_owned();
        self.catalog.plan(&self.request).map(Arc::new)
    }

    pub fn session(&mut self, file: &Path) -> Result<Session, Diagnostic> {
        let plan = self.plan(file)?;
        let scheme = match reads_scheme(&plan)
            || plan.steps.last().is_none_or(|it| it.language.name != "bytecode")
        {
            true => plan.clone(),
            false => Arc::new(self.catalog.plan_with_front_end(&self.request, &plan, "scm")?),
        };
        Ok(Session::new([plan, scheme], &self.search_path))
    }

    /// A dump's extension need not be its source's, so the front end is the one that has the pass.
    pub fn session_for(&mut self, file: &Path, from: Option<&str>) -> Result<Session, Diagnostic> {
        let session = self.session(file)?;
        let Some(pass) = from.filter(|pass| session.plans[0].position(pass).is_err()) else {
            return Ok(session);
        };
        let others = self
            .catalog
            .extensions()
            .into_iter()
            .map(|it| self.session(Path::new(&format!("dump.{it}"))));
        Ok(others.flatten().find(|it| it.plans[0].position(pass).is_ok()).unwrap_or(session))
    }
}

pub(super) fn reads_scheme(plan: &Plan) -> bool {
    plan.position("expand").is_ok()
}

pub(crate) struct Session {
    pub compiler: Compiler,
    /// The plan for the program, and the one for the Scheme that it needs.
    pub plans: [Arc<Plan>; 2],
    /// The library definitions that have been compiled.
    compiled: FxHashSet<Symbol>,
    /// Those of them that have yet to run, in the sets that were compiled together.
    unconfirmed: Vec<Vec<Symbol>>,
    /// A pass that goes wrong under `eval` is not the program's fault, whatever the program does.
    failure: Option<Failure>,
}

impl Session {
    pub fn new(plans: [Arc<Plan>; 2], search_path: &[PathBuf]) -> Session {
        let mut compiler = Compiler::new(plans[0].clone());
        compiler.workspace.state.get::<SearchPath>().0 = search_path.to_vec();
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
        Form::unpack(&self.compiler.workspace.tree, program)
    }

    /// Starts on another piece of Scheme. The last one's trees are dropped.
    pub fn begin(&mut self, unit: Unit) {
        self.compiler.reset();
        self.compiler.plan = self.plans[1].clone();
        self.compiler.workspace.names.is_piece = unit != Unit::Program;
        *self.compiler.workspace.state.get() = unit;
    }

    /// The source of the library definitions behind some globals, apart from those given before.
    pub fn library_source(&mut self, globals: &[Symbol]) -> Option<Arc<Source>> {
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
        let program = self.compiler.compile(source)?;
        self.module(&program)
            .ok_or_else(|| Diagnostic::error("this pipeline does not end in `bytecode`").into())
    }

    pub fn machine(world: World, limits: Limits) -> Result<Box<Machine>, Failure> {
        Machine::new(world, limits)
            .map_err(|_| Failure::program(Diagnostic::error("out of memory: the VM cannot start")))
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

    /// Starts on an input of `eval`.
    pub fn begin_evaluation(&mut self, environment: &str) -> Result<(), String> {
        self.begin(match environment {
            "interaction-environment" => Unit::Interactive,
            imports if imports.starts_with("(import") => {
                Unit::Evaluated { imports: imports.into() }
            }
            other => return Err(format!("eval: expected an environment, got {other}")),
        });
        Ok(())
    }
}

impl Host for Session {
    fn compile(
        &mut self,
        expression: &str,
        environment: &str,
    ) -> Result<Vec<Arc<Verified>>, String> {
        self.begin_evaluation(environment)?;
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
