//! What a meaning is given to run a program with.

use std::io::{IsTerminal, Read};
use std::sync::{Arc, OnceLock};

use super::{Library, Meanings, Moment, Pieces};
use crate::driver::{Compiler, Failure, Form, Program};
use crate::rules::Echo;
use crate::syntax::{Source, Tree};

/// One run of one program.
pub struct Run<'a> {
    pub(crate) meanings: &'a Meanings,
    /// It has compiled the program.
    pub(crate) compiler: &'a mut Compiler,
    pub(super) library: &'a mut Library,
    pub(crate) program: Program,
    pub(crate) occasion: Occasion<'a>,
    /// A pass that goes wrong on library code is not the program's fault.
    pub(crate) failure: Option<Failure>,
}

/// Everything outside a program. Each run sees the same.
#[derive(Clone)]
pub(crate) struct World {
    pub program_name: Option<String>,
    pub arguments: Vec<String>,
    /// This process's standard input is read when the first run asks for it.
    pub input: Arc<OnceLock<Arc<[u8]>>>,
    /// For a meaning that can hand over its output as it goes.
    pub echo: Option<Echo>,
}

#[derive(Clone, Copy)]
pub(crate) struct Occasion<'a> {
    pub purpose: Purpose,
    pub fuel: Option<u64>,
    /// The costs are wanted; or under [`Purpose::Judge`], which nodes are run.
    pub counts: bool,
    /// Code that the run compiles may need what the program's source defines.
    pub source: Option<&'a Arc<Source>>,
    /// The library is taken as it is then, or else as early as it can be run.
    pub moment: Option<Moment>,
}

impl<'a> Occasion<'a> {
    pub fn measuring(fuel: Option<u64>, counts: bool, source: Option<&'a Arc<Source>>) -> Self {
        Occasion { purpose: Purpose::Measure, fuel, counts, source, moment: None }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// It is one of many runs, which are compared. Nothing outside may change.
    Judge,
    /// The same, but it is the last thing that its compiler does.
    Measure,
}

impl World {
    pub fn of_program(name: String, arguments: &[String]) -> World {
        let (arguments, input) = (arguments.to_vec(), Arc::default());
        World { program_name: Some(name), arguments, input, echo: None }
    }

    pub fn input(&self) -> Arc<[u8]> {
        self.input.get_or_init(read_input).clone()
    }

    /// With no arguments, and no input.
    pub fn empty() -> World {
        let input = Arc::new(OnceLock::from(Arc::from([])));
        World { program_name: None, arguments: vec![], input, echo: None }
    }
}

impl Run<'_> {
    /// The tree that holds the program.
    pub fn tree(&self) -> &Tree {
        &self.compiler.workspace.tree
    }

    /// The program, if it is of this type.
    pub fn program<F: Form>(&self) -> Option<F> {
        F::unpack(self.tree(), &self.program)
    }

    /// How many steps it may take before it is [undecided](crate::End::Undecided).
    pub fn fuel(&self) -> Option<u64> {
        self.occasion.fuel
    }

    /// What follows `--` on the command line.
    pub fn arguments(&self) -> &[String] {
        &self.meanings.world.arguments
    }

    /// All of standard input.
    pub fn input(&self) -> Arc<[u8]> {
        self.meanings.world.input()
    }

    /// Whether the behaviour should have a trace.
    pub(crate) fn is_traced(&self) -> bool {
        self.occasion.counts && self.occasion.purpose == Purpose::Judge
    }

    pub(crate) fn pieces(&mut self) -> Pieces<'_> {
        Pieces { meanings: self.meanings, library: self.library, occasion: self.occasion }
    }
}

fn read_input() -> Arc<[u8]> {
    let mut bytes = Vec::new();
    if !std::io::stdin().is_terminal() {
        _ = std::io::stdin().read_to_end(&mut bytes);
    }
    bytes.into()
}
