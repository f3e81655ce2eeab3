//! The engine. It trusts the checker for speed and never for safety: a value of the wrong type
//! matches no pattern, and is an error anywhere else.

mod builtin;
mod call;
mod eval;
mod failure;
mod fixpoint;
mod limits;
mod matching;
mod memory;
mod names;
mod reach;
mod rebuild;
mod reports;
mod rewrite;
mod search;
mod spelling;
mod state;
mod steps;
mod traverse;
mod watch;
mod world;

pub(super) use builtin::Builtin;
pub(super) use call::Target;
pub(super) use failure::{Outcome, Stop};
pub(crate) use names::FreshNames;
pub(crate) use reach::Reach;
pub(crate) use watch::Watch;
pub(crate) use world::{Block, Echo, Ending, Interpretation, Outside};

use super::code::{ClauseId, LambdaId, Module};
use super::layout;
use super::loaded::Rules;
use super::setting::Role;
use super::value::{Heap, Likeness, Printer, Table, Value};
use crate::ir::Fault;
use crate::syntax::{Atom, Diagnostic, Local, Node, Symbol, Tree};

/// Of a printer's lines.
const WIDTH: usize = 80;
/// How much of a value is compared as text, and shown.
const COMPARED_BYTES: usize = 4_000;

/// One use of a clause that gave a tree.
#[derive(Clone, Copy)]
pub(crate) struct Firing {
    pub clause: ClauseId,
    /// The first argument; or the result, if that is no tree.
    pub before: Node,
    pub after: Node,
}

/// What a run of the rules is given.
pub(crate) struct Occasion<'a> {
    /// The name of the pass, for messages.
    pub pass: &'a str,
    pub options: Vec<Atom>,
    /// Each limit is this many times its usual size.
    pub scale: usize,
    pub names: &'a mut FreshNames,
    /// For registered functions.
    pub state: Option<&'a mut dyn std::any::Any>,
    pub restriction: Option<Restriction>,
    pub watch: Option<Watch>,
}

impl<'a> Occasion<'a> {
    /// For rules that have no options, and that nothing watches.
    pub fn plain(pass: &'a str, scale: usize, names: &'a mut FreshNames) -> Self {
        Occasion {
            pass,
            options: vec![],
            scale,
            names,
            state: None,
            restriction: None,
            watch: None,
        }
    }
}

/// Lets rules apply only so many times. `blame` uses it to find the one use that does harm.
#[derive(Clone, Copy)]
pub(crate) struct Restriction {
    /// `None` stands for all the plain rules.
    pub clause: Option<ClauseId>,
    pub allowance: usize,
}

/// What the clauses did in a run.
#[derive(Clone, Default)]
pub(crate) struct Record {
    /// Each after those inside its result.
    pub firings: Vec<Firing>,
    /// How often each clause applied.
    pub uses: Vec<usize>,
    /// Each form that a function's template built, in order, with its clause.
    pub built: Vec<(Node, ClauseId)>,
    /// Of the uses that a restriction counts, the one that started last.
    pub latest: Option<Firing>,
}

pub(crate) struct Finished {
    /// An error here is the pass's own failure.
    pub items: Result<Vec<Node>, Diagnostic>,
    /// What a printer gives, in place of items.
    pub text: Option<String>,
    pub record: Record,
    /// What the rules found wrong with the program, in the order of the source.
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// The first of the errors that is about a tree.
    pub fault: Option<Fault>,
    /// What a [`Watch`] saw.
    pub observed: String,
}

pub(super) struct Machine<'a> {
    pub heap: Heap<'a>,
    rules: &'a Rules,
    module: &'a Module,
    builtins: &'static [&'static Builtin],
    input: &'a [Node],
    occasion: Occasion<'a>,
    /// The frames, and above each the operands that it is working on.
    stack: Vec<Value>,
    /// The children of the nodes that are being built.
    nodes: Vec<Node>,
    several: Vec<Node>,
    /// There is a watcher or a restriction.
    is_observed: bool,
    keeps_firings: bool,
    meter: limits::Meter,
    store: state::Store,
    solver: fixpoint::Solver,
    trouble: failure::Trouble<'a>,
    watcher: Option<Box<watch::Watcher>>,
    record: Record,
    world: Option<Box<world::World>>,
    reach: Option<Box<Reach>>,
    /// Only a printer has any.
    spellings: rustc_hash::FxHashMap<Local, Symbol>,
    text: Option<String>,
    function_values_made: u64,
    /// The number of the first node that this run makes.
    first_new: usize,
    /// The last element that an elementwise guard refused.
    refuted: Option<search::Refuted<'a>>,
    /// The first tree seen of each kind, up to renaming.
    pub canonical: Table<Value>,
    /// The free variables of the forms with binders that have been asked about.
    pub free: rustc_hash::FxHashMap<Node, Value>,
    pub free_in_order: rustc_hash::FxHashMap<Node, Vec<Local>>,
}

impl<'a> Machine<'a> {
    pub fn new(
        rules: &'a Rules,
        builtins: &'static [&'static Builtin],
        tree: &'a mut Tree,
        input: &'a [Node],
        occasion: Occasion<'a>,
    ) -> Self {
        let module = &rules.module;
        occasion.names.start_pass();
        Machine {
            meter: limits::Meter::new(tree),
            store: state::Store::new(module),
            solver: fixpoint::Solver::default(),
            trouble: failure::Trouble::default(),
            watcher: occasion
                .watch
                .clone()
                .map(|watch| Box::new(watch::Watcher::new(watch, module))),
            record: Record { uses: vec![0; module.clauses.len()], ..Record::default() },
            stack: vec![],
            nodes: vec![],
            several: vec![],
            is_observed: occasion.watch.is_some() || occasion.restriction.is_some(),
            world: None,
            reach: None,
            spellings: match rules.role {
                Role::Printer => spelling::spellings(tree, input),
                _ => Default::default(),
            },
            text: None,
            function_values_made: 0,
            first_new: tree.node_count(),
            refuted: None,
            canonical: Table::new(Likeness::UpToRenaming),
            free: Default::default(),
            free_in_order: Default::default(),
            keeps_firings: matches!(rules.role, Role::Pass | Role::Printer),
            heap: Heap::new(tree),
            rules,
            module,
            builtins,
            input,
            occasion,
        }
    }

    pub fn finish(mut self, items: Outcome<Vec<Node>>) -> Finished {
        let is_cut_short = items.as_ref().is_err_and(|&stop| stop != Stop::Poisoned);
        let items = items.map_err(|stop| self.explain(stop));
        let (fault, (mut errors, warnings)) = (self.trouble.reports.fault.take(), self.reports());
        if let (Err(fault), true) = (&items, is_cut_short && !errors.is_empty()) {
            errors.push(
                fault.clone().note("the pass stopped here, so the program may have more errors"),
            );
        }
        let observed = self.watcher.take().map_or(String::new(), |it| it.finish(&self));
        Finished { items, text: self.text, record: self.record, errors, warnings, fault, observed }
    }

    /// The value of a lambda that takes no arguments and captures nothing.
    pub fn evaluate(&mut self, lambda: LambdaId) -> Outcome {
        let callee = self.close(lambda, 0);
        self.call(Target::Value(callee), self.stack.len())
    }

    pub fn printer(&self, room: usize) -> Printer<'_> {
        let constructors = &self.module.constructors;
        Printer {
            heap: &self.heap,
            constructors,
            text: String::new(),
            room,
            slow_digits: 0,
            sorts_by_text: false,
            seen: Default::default(),
        }
    }

    /// A value as a rule would write it, with equal values in equal words.
    pub fn spelled(&self, value: Value) -> String {
        let mut printer = Printer { sorts_by_text: true, ..self.printer(COMPARED_BYTES) };
        printer.write(value);
        printer.text
    }

    pub fn program(&mut self) -> Outcome<Vec<Node>> {
        let start = self.rules.from.start;
        match self.module.program {
            Some(_) if self.rules.role == Role::Checker => {
                return self.call_program().map(|_| self.input.to_vec());
            }
            Some(_) if self.rules.role == Role::Printer => {
                let text = self.call_program()?;
                let text = self.heap.string(text).ok_or_else(|| self.misfit("a string", text))?;
                self.text = Some(layout::render(&text, WIDTH));
            }
            Some(_) => {
                let items = self.call_program()?;
                self.push_nodes(items)?;
            }
            None => self.each(self.input, |machine, &item| {
                let replacement = machine.rewrite_item(start, item)?;
                machine.nodes.append(&mut machine.store.items);
                machine.gather(replacement);
                Ok(())
            })?,
        }
        self.gathered_items()
    }

    fn call_program(&mut self) -> Outcome {
        let program = self.module.program.ok_or(Stop::Refused)?;
        let items: Vec<_> =
            self.input.iter().map(|&item| Value::of(self.heap.tree, item)).collect();
        let items = self.heap.list(&items);
        self.call_with(Target::Function(program), [items])
    }

    fn gathered_items(&mut self) -> Outcome<Vec<Node>> {
        let items =
            [std::mem::take(&mut self.nodes), std::mem::take(&mut self.store.items)].concat();
        self.check_size(&items)?;
        Ok(items.into_iter().map(|item| self.rules.carry.over(self.heap.tree, item)).collect())
    }

    /// Does something for each of several. An error in the program does not keep the rest from
    /// being done, so that one run reports them all.
    #[inline(always)]
    fn each<T>(
        &mut self,
        all: impl IntoIterator<Item = T>,
        mut step: impl FnMut(&mut Self, T) -> Outcome<()>,
    ) -> Outcome<()> {
        let mut outcome = Ok(());
        for one in all {
            match step(self, one) {
                Ok(()) => {}
                Err(Stop::Poisoned) => outcome = Err(Stop::Poisoned),
                Err(stop) => return Err(stop),
            }
        }
        outcome
    }
}
