//! Where Rust code joins in: plugins, checkers of facts, functions for rules, and declarations.

use std::any::{Any, TypeId};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::narrowing::Tests;
use super::{Form, Program, unique};
use crate::ir::{Fault, View};
use crate::rules::{Functions, Image, Rules};
use crate::syntax::yaml::Prebuilt;
use crate::syntax::{Atom, Diagnostic, Node, Source, Symbol, Tree};

/// `None` if the program is not of the plugin's input type.
pub(crate) type Plugin =
    Arc<dyn Fn(&mut Context, &Program) -> Option<Result<Program, Diagnostic>> + Send + Sync>;

type Check<T> = Arc<dyn Fn(&Tree, &T) -> Result<(), Fault> + Send + Sync>;
/// Each item, with forms inside it.
pub(crate) type Survey<'a> = [(Node, &'a [Node])];

/// What a fact looks at. Validation hands some checkers the forms with certain tags, which it has
/// met anyway, so that they need no walk of their own.
#[derive(Clone)]
pub(crate) enum Checker {
    Forms(fn() -> u64, Check<[Node]>),
    Item(Check<Node>),
    Program(Check<[Node]>),
    Survey(fn() -> u64, fn(&Tree, &Survey) -> Result<(), Fault>),
    UniqueNames,
    Rules { rules: Arc<Rules>, limit_scale: usize },
}

/// Other ways to have a fact, so that a pass can need it without refusing a pipeline that is right.
#[derive(Clone)]
pub(crate) struct StandIn {
    pub fact: &'static str,
    /// A fact that implies it.
    pub stronger: &'static str,
    /// The name and plugin of the built-in pass that gives it. A user's version need not say so.
    pub giver: &'static str,
}

/// Everything that declarations can refer to by name.
#[derive(Clone)]
pub struct Registry {
    pub(crate) plugins: BTreeMap<String, Plugin>,
    pub(crate) facts: BTreeMap<String, Vec<Checker>>,
    /// By language.
    pub(crate) terminal_tests: BTreeMap<String, Arc<Tests>>,
    pub(crate) stand_ins: Vec<StandIn>,
    /// What the layers above have registered. The driver only carries it.
    pub(crate) for_tools: Option<Arc<dyn Any + Send + Sync>>,
    pub(crate) functions: Functions,
    pub(crate) files: Vec<(&'static str, &'static str)>,
    /// Some of their texts, with the trees that the build has made of them.
    pub(crate) parsed: Vec<(&'static str, &'static Prebuilt)>,
    pub(crate) images: &'static [Image],
}

impl Registry {
    /// A registry with only what serves every language.
    pub fn empty() -> Self {
        let mut registry = Self {
            plugins: BTreeMap::new(),
            facts: BTreeMap::new(),
            terminal_tests: BTreeMap::new(),
            stand_ins: vec![],
            parsed: vec![],
            images: &[],
            for_tools: None,
            functions: Functions::default(),
            files: vec![("grammar/text.yaml", include_str!("../../grammar/text.yaml"))],
        };
        registry
            .add_checker(unique::FACT, Checker::UniqueNames)
            .plugin("rename-apart", |context, items: Vec<Node>| {
                Ok(unique::rename(context.ir, items))
            });
        registry
    }

    /// Adds a pass written in Rust, for a declaration with `plugin: name`. An error that it returns
    /// is an error in the user's program.
    pub fn plugin<I: Form, O: Form>(
        &mut self,
        name: &str,
        run: impl Fn(&mut Context, I) -> Result<O, Diagnostic> + Send + Sync + 'static,
    ) -> &mut Self {
        let plugin = move |context: &mut Context, program: &Program| {
            let input = I::unpack(context.ir, program)?;
            Some(run(context, input).map(O::pack))
        };
        self.plugins.insert(name.into(), Arc::new(plugin));
        self
    }

    /// Adds a fact that is checked on each item of a program by itself.
    pub fn fact<V: View>(
        &mut self,
        name: &str,
        check: impl Fn(&Tree, V) -> Result<(), Fault> + Send + Sync + 'static,
    ) -> &mut Self {
        let check = move |tree: &Tree, &item: &Node| {
            V::view(tree, item).map_or(Ok(()), |it| check(tree, it))
        };
        self.add_checker(name, Checker::Item(Arc::new(check)))
    }

    /// Adds a fact that is checked on each `V` by itself, which is the cheapest kind.
    /// A fact may have several checkers.
    pub fn form_fact<V: View>(
        &mut self,
        name: &str,
        check: impl Fn(&Tree, V) -> Result<(), Fault> + Send + Sync + 'static,
    ) -> &mut Self {
        let check = move |tree: &Tree, forms: &[Node]| {
            let tag = V::tag();
            let candidates = forms.iter().filter(|&&form| tag.is_none() || tree.tag(form) == tag);
            candidates.filter_map(|&form| V::view(tree, form)).try_for_each(|it| check(tree, it))
        };
        self.add_checker(
            name,
            Checker::Forms(|| V::tag().map_or(u64::MAX, |tag| tag.bit()), Arc::new(check)),
        )
    }

    pub(crate) fn add_checker(&mut self, name: &str, checker: Checker) -> &mut Self {
        self.facts.entry(name.into()).or_default().push(checker);
        self
    }

    /// Adds a fact about how the items of a program fit together.
    pub fn program_fact(
        &mut self,
        name: &str,
        check: impl Fn(&Tree, &[Node]) -> Result<(), Fault> + Send + Sync + 'static,
    ) -> &mut Self {
        self.add_checker(name, Checker::Program(Arc::new(check)))
    }

    /// Adds a function for guards and computed values. Where it returns `None`, the rule does not
    /// apply; in a guard, so does `#f`.
    pub fn function(
        &mut self,
        name: &str,
        arity: RangeInclusive<usize>,
        run: impl Fn(&mut Tree, &[Node]) -> Option<Node> + Send + Sync + 'static,
    ) -> &mut Self {
        self.functions.add(name, arity, run);
        self
    }

    /// Builds a file into the program. Declarations are found by file name: `grammar/NAME.yaml` is
    /// a language, `facts/NAME.yaml` a fact, `functions/NAME.yaml` a file of functions,
    /// `passes/pipelines/NAME.yaml` a
    /// pipeline, and any other in `passes/` a pass. A later file hides an earlier one of the same kind and name.
    pub fn file(&mut self, path: &'static str, text: &'static str) -> &mut Self {
        self.files.push((path, text));
        self
    }
}

impl Registry {
    pub(crate) fn holds(&self, source: &Source) -> bool {
        self.files.iter().any(|&(path, text)| path == source.name() && text == source.text())
    }
}

/// What a plugin works with.
#[non_exhaustive]
pub struct Context<'a> {
    /// The tree that holds the program.
    pub ir: &'a mut Tree,
    /// What plugins keep from one input to the next, as at a REPL.
    pub state: &'a mut State,
    pub(crate) options: &'a [(Symbol, Atom)],
    pub(crate) warnings: &'a mut Vec<Diagnostic>,
}

impl Context<'_> {
    /// The value of an option that the pass declares: a boolean, an integer or a symbol.
    pub fn option(&self, name: &str) -> Option<&Atom> {
        self.options.iter().find(|(known, _)| known.as_str() == name).map(|(_, value)| value)
    }

    /// Reports something that does not stop the compilation.
    pub fn warn(&mut self, warning: Diagnostic) {
        self.warnings.push(warning);
    }
}

/// The folders in which a front end looks for the files that a program names. It is in the state.
#[derive(Default)]
pub(crate) struct SearchPath(pub Vec<std::path::PathBuf>);

/// One value of each type.
#[derive(Default)]
pub struct State(FxHashMap<TypeId, Box<dyn Any>>);

impl State {
    /// The value of this type, which starts as the default.
    pub fn get<T: Any + Default>(&mut self) -> &mut T {
        let value = self.0.entry(TypeId::of::<T>()).or_insert_with(|| Box::new(T::default()));
        value.downcast_mut().expect("each value is filed under its own type")
    }
}
