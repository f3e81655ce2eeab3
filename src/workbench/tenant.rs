//! How Rust code tells the tools about a language: how to run, generate and print its programs.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use super::{Behaviour, End, Run};
use crate::driver::{Form, Registry};
use crate::ir::Language;
use crate::rules::Rule;
use crate::syntax::{Diagnostic, Node, Tree};

/// Runs the programs of a language, for `run`, `blame`, `reduce`, `fuzz` and `compare`.
pub trait Meaning: Any + Send + Sync {
    /// `None` if the program is not one that this can run.
    fn run(&self, run: &mut Run) -> Option<Behaviour>;

    /// The extension of the front end for the library code that a run compiles and links, if any.
    #[doc(hidden)]
    fn library_extension(&self) -> Option<&str> {
        None
    }
}

/// Writes programs for `fuzz`. Each has to end, and to depend on its order alone.
pub trait Generator: Send + Sync {
    /// The S-expressions of a program, or its source if there is an [`extension`](Self::extension).
    fn generate(&self, order: &Order) -> Result<String, Diagnostic>;

    /// The extension of the front end whose source this writes. No other front end is given that.
    fn extension(&self) -> Option<&str> {
        None
    }
}

/// Which program a [`Generator`] is to write.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Order<'a> {
    /// For the generator's random numbers. It differs from one program to the next.
    pub seed: u64,
    /// The program's place in the run, from 0.
    pub number: u64,
    /// The left sides of the rules under test.
    pub(crate) patterns: &'a [&'a Rule],
    /// Each alters a few of the choices that the seed gives.
    pub(crate) changes: &'a [u64],
}

/// Tests rules directly, in the languages that those of a generator are compiled to.
pub(crate) trait Examiner: Send + Sync {
    /// The plainest come first. `applies` says whether some items are valid, the rule applies in
    /// them, and the pass changes them.
    fn suites(&self, brief: &Brief, applies: &dyn Fn(&str) -> bool) -> Vec<Suite>;

    /// Programs that may show the same as a case after the prelude, the smallest first.
    fn plainer(&self, case: &Case) -> Vec<String>;
}

pub(crate) struct Brief<'a> {
    pub rule: &'a Rule,
    /// All of its pass. A clause of a function is reached only through others.
    pub rules: &'a [Rule],
    pub language: &'a Language,
    /// About how many cases there should be.
    pub cases: usize,
    pub seed: u64,
}

/// One instance of a rule's left side, and source that runs it.
pub(crate) struct Suite {
    /// Items of the rule's language, which go before the compiled source.
    pub subject: String,
    /// Source that may compile to the same.
    pub sources: Vec<String>,
    /// What the cases need before them.
    pub prelude: &'static str,
    pub cases: Vec<Case>,
}

pub(crate) struct Case {
    pub text: String,
    /// A shorter one, which shows less.
    pub plain: String,
}

/// Writes a program as source again, for `reduce` and `fuzz`. They check what it reads back as.
pub trait Printer: Send + Sync {
    /// `None` if no source gives this program.
    fn print(&self, tree: &Tree, items: &[Node]) -> Option<String>;

    /// What starts a comment that lasts to the end of its line.
    fn comment(&self) -> Option<&str> {
        None
    }
}

/// What has been registered, by language.
#[derive(Clone, Default)]
pub(super) struct Tenants {
    pub meanings: BTreeMap<String, Arc<dyn Meaning>>,
    pub generators: BTreeMap<String, Arc<dyn Generator>>,
    pub examiners: BTreeMap<String, Arc<dyn Examiner>>,
    pub printers: BTreeMap<String, Arc<dyn Printer>>,
}

impl Registry {
    /// Gives a language a meaning.
    pub fn meaning(&mut self, language: &str, meaning: impl Meaning) -> &mut Self {
        self.lodge(|tenants| _ = tenants.meanings.insert(language.into(), Arc::new(meaning)))
    }

    /// Gives a language a meaning that has only output. The evaluator takes a program and a number
    /// of steps. It returns all that the program does as text, or `None` if the steps run out. Two
    /// programs behave the same if their texts are equal.
    pub fn evaluator<I: Form>(
        &mut self,
        language: &str,
        run: impl Fn(&Tree, I, u64) -> Option<String> + Send + Sync + 'static,
    ) -> &mut Self {
        let evaluate = move |it: &Run| run(it.tree(), it.program()?, it.fuel().unwrap_or(u64::MAX));
        self.meaning(language, Evaluator(Box::new(evaluate)))
    }

    /// Gives a language a generator of programs.
    pub fn generator(&mut self, language: &str, generator: impl Generator + 'static) -> &mut Self {
        self.lodge(|tenants| _ = tenants.generators.insert(language.into(), Arc::new(generator)))
    }

    /// Gives a language a printer of source.
    pub fn printer(&mut self, language: &str, printer: impl Printer + 'static) -> &mut Self {
        self.lodge(|tenants| _ = tenants.printers.insert(language.into(), Arc::new(printer)))
    }

    /// It goes with the generator of that language.
    pub(crate) fn examiner(
        &mut self,
        language: &str,
        examiner: impl Examiner + 'static,
    ) -> &mut Self {
        self.lodge(|tenants| _ = tenants.examiners.insert(language.into(), Arc::new(examiner)))
    }

    pub(super) fn tenants(&self) -> &Tenants {
        static NONE: LazyLock<Tenants> = LazyLock::new(Tenants::default);
        self.for_tools.as_ref().and_then(|it| it.downcast_ref()).unwrap_or(&NONE)
    }

    fn lodge(&mut self, add: impl FnOnce(&mut Tenants)) -> &mut Self {
        let mut tenants = self.tenants().clone();
        add(&mut tenants);
        self.for_tools = Some(Arc::new(tenants));
        self
    }
}

type Evaluate = dyn Fn(&Run) -> Option<String> + Send + Sync;

struct Evaluator(Box<Evaluate>);

impl Meaning for Evaluator {
    fn run(&self, run: &mut Run) -> Option<Behaviour> {
        let Evaluator(evaluate) = self;
        Some(match evaluate(run) {
            Some(text) => Behaviour::new(text, End::Exit(0)),
            None => Behaviour::new("", End::Undecided(Diagnostic::error("out of fuel"))),
        })
    }
}
