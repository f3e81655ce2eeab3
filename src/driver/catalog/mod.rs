//! The declarations that are known. Each is loaded when it is first asked for.

mod fact;
mod folding;
mod pass;
mod pipeline;
mod request;
mod resolve;
mod save;
mod semantics;
mod shared;
mod surroundings;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::sync::Arc;

pub(crate) use self::request::Request;
pub(crate) use self::resolve::is_path;
use self::resolve::{beside, file_for, folder_of, is_yaml};
pub(crate) use self::semantics::Interpreter;
use self::shared::Shared;
pub(crate) use self::surroundings::Surroundings;
use super::graph::Known;
use super::narrowing::Tests;
use super::pipeline::Pipeline;
use super::{Action, Kind, Listener, Pass, Registry};
use crate::ir::{self, Language};
use crate::syntax::yaml::{Document, Named, Yaml};
use crate::syntax::{Diagnostic, Source, Symbol};

enum File {
    BuiltIn(&'static str, &'static str),
    User(Rc<Document>),
}

pub(crate) struct Catalog {
    pub registry: Arc<Registry>,
    /// Without what declarations have added to it.
    pristine: Arc<Registry>,
    files: BTreeMap<(Kind, String), File>,
    languages: BTreeMap<String, Arc<Language>>,
    passes: BTreeMap<String, Arc<Pass>>,
    pipelines: BTreeMap<String, Arc<Pipeline>>,
    shared: BTreeMap<String, Arc<Shared>>,
    facts: BTreeMap<String, Arc<Pass>>,
    /// Each fact that has been read again, with the language.
    adapted_facts: BTreeSet<[String; 2]>,
    /// What is being loaded, to catch a declaration that extends itself.
    loading: Vec<(Kind, String)>,
    /// The passes whose own file the command line has named.
    named: Vec<String>,
    pub warnings: Vec<Diagnostic>,
    /// The passes that are loaded from now on make their remarks to this.
    pub listener: Listener,
    /// Built-in passes are otherwise loaded without them, which shortens start-up.
    pub needs_examples: bool,
    /// The limits of the passes that are loaded from now on are this many times their usual size.
    pub limit_scale: usize,
}

impl Catalog {
    pub fn new(registry: Arc<Registry>) -> Self {
        let entry = |&(path, text): &(&'static str, &'static str)| {
            let (folder, name) = path.strip_suffix(".yaml")?.rsplit_once('/')?;
            let kind = match folder {
                "grammar" => Kind::Language,
                "functions" => Kind::Functions,
                "facts" => Kind::Fact,
                "passes/pipelines" => Kind::Pipeline,
                _ => Kind::Pass,
            };
            Some(((kind, name.to_owned()), File::BuiltIn(path, text)))
        };
        Self {
            files: registry.files.iter().filter_map(entry).collect(),
            pristine: registry.clone(),
            registry,
            languages: BTreeMap::new(),
            passes: BTreeMap::new(),
            pipelines: BTreeMap::new(),
            shared: BTreeMap::new(),
            facts: BTreeMap::new(),
            limit_scale: 1,
            adapted_facts: BTreeSet::new(),
            loading: vec![],
            named: vec![],
            warnings: vec![],
            listener: Listener::default(),
            needs_examples: false,
        }
    }

    /// One that has read no file yet, with the same settings.
    pub fn afresh(&self) -> Self {
        let (listener, limit_scale) = (self.listener.clone(), self.limit_scale);
        Catalog { listener, limit_scale, ..Catalog::new(self.pristine.clone()) }
    }

    pub fn is_named(&self, pass: &str) -> bool {
        self.named.iter().any(|named| named == pass)
    }

    pub fn is_built_in(&self, kind: Kind, name: &str) -> bool {
        matches!(self.files.get(&(kind, name.into())), Some(File::BuiltIn(..)))
    }

    /// Whether a language, and all that it extends, is what the build has seen.
    fn is_as_bundled(&self, language: &Language) -> bool {
        let is_own = match self.files.get(&(Kind::Language, language.name.clone())) {
            Some(File::BuiltIn(_, text)) => {
                self.registry.parsed.iter().any(|(known, _)| std::ptr::eq(*known, *text))
            }
            _ => false,
        };
        is_own && language.parent.as_ref().is_none_or(|it| self.is_as_bundled(it))
    }

    pub fn names(&self, kind: Kind) -> Vec<String> {
        self.files.keys().filter(|key| key.0 == kind).map(|key| key.1.clone()).collect()
    }

    /// The pipeline that reads files with this extension. The user's come before built-in ones.
    fn front_end(&self, extension: &str) -> Option<String> {
        let reads = |document: &Document| {
            let listed = document.root().names_of("extensions").unwrap_or_default();
            listed.iter().any(|it| it.name.trim_start_matches('.').eq_ignore_ascii_case(extension))
        };
        let rank = |file: &File| match *file {
            File::User(ref document) => reads(document).then_some(0),
            File::BuiltIn(path, text) => {
                let may_read =
                    text.contains("extensions:") && text.contains(&extension.to_lowercase());
                (may_read && reads(&self.built_in_document(path, text).ok()?)).then_some(1)
            }
        };
        let pipelines = self.files.iter().filter(|(key, _)| key.0 == Kind::Pipeline);
        pipelines.filter_map(|(key, file)| Some((rank(file)?, key.1.clone()))).min().map(|it| it.1)
    }

    /// Every extension that some front end reads.
    pub fn extensions(&mut self) -> Vec<String> {
        let pipelines =
            self.names(Kind::Pipeline).into_iter().flat_map(|name| self.pipeline(&name));
        pipelines.flat_map(|pipeline| pipeline.extensions.clone()).collect()
    }

    pub fn language(&mut self, name: &str) -> Result<Arc<Language>, Diagnostic> {
        let language = self.load(
            Kind::Language,
            name,
            |it| &mut it.languages,
            |yaml, catalog| {
                let parent =
                    ir::parent_of(yaml)?.map(|parent| catalog.language_at(&parent)).transpose()?;
                ir::declare(yaml, parent.as_ref())
            },
        )?;
        if !language.narrowings.is_empty() && !self.registry.terminal_tests.contains_key(name) {
            let tests = Arc::new(Tests::load(&language, &self.registry.functions)?);
            Arc::make_mut(&mut self.registry).terminal_tests.insert(name.into(), tests);
        }
        // The checker of a fact needs the language in turn.
        for fact in &language.facts {
            self.require_fact(fact)?;
            self.adapt_fact(&fact.name, &language)?;
        }
        Ok(language)
    }

    fn language_at(&mut self, reference: &Named) -> Result<Arc<Language>, Diagnostic> {
        let name = self.resolve_at(Kind::Language, reference)?;
        self.language(&name)
    }

    pub fn pass(&mut self, name: &str) -> Result<Arc<Pass>, Diagnostic> {
        self.load(
            Kind::Pass,
            name,
            |it| &mut it.passes,
            |yaml, catalog| {
                catalog.warn_of_folding(yaml);
                let mut pass = Pass::declare(yaml, catalog)?;
                match &mut pass.action {
                    Action::Command(command) => command.listener = catalog.listener.clone(),
                    Action::Grammar(grammar) => grammar.listener = catalog.listener.clone(),
                    _ => {}
                }
                catalog.warnings.extend(pass.rules().iter().flat_map(|it| it.warnings.clone()));
                Ok(pass)
            },
        )
    }

    fn warn_of_folding(&mut self, yaml: &Yaml) {
        if !self.registry.holds(&yaml.place.source) {
            self.warnings.extend(folding::warnings(yaml));
        }
    }

    /// What some passes, and those under their `after`, say under `removes`. They are not loaded,
    /// since they may in turn name the one that asks.
    fn removed_by(&self, mut passes: Vec<Named>) -> Vec<Symbol> {
        let (mut removed, mut seen) = (Vec::new(), Vec::new());
        while let Some(pass) = passes.pop() {
            let known = || {
                self.document(Kind::Pass, &pass.name)
                    .ok()
                    .filter(|_| !self.yields(Kind::Pass, &pass))
            };
            let Some(document) = known()
                .or_else(|| beside(&pass).map(Rc::new))
                .filter(|_| !seen.contains(&pass.name))
            else {
                continue;
            };
            let [removes, after] =
                ["removes", "after"].map(|key| document.root().names_of(key).unwrap_or_default());
            removed.extend(removes.iter().map(|it| Symbol::new(&it.name)));
            seen.push(pass.name);
            passes.extend(after);
        }
        removed
    }

    fn shared(&mut self, name: &str) -> Result<Arc<Shared>, Diagnostic> {
        self.load(
            Kind::Functions,
            name,
            |it| &mut it.shared,
            |yaml, catalog| {
                if !catalog.registry.holds(&yaml.place.source) {
                    catalog.warnings.extend(folding::warnings(yaml));
                }
                Shared::declare(yaml, catalog)
            },
        )
    }

    /// A pass that only uses a file of functions, so that the file is checked and its examples run.
    pub fn functions_as_pass(&mut self, name: &str) -> Result<Arc<Pass>, Diagnostic> {
        let (shared, document) = (self.shared(name)?, self.document(Kind::Functions, name)?);
        let pass = Pass::of_functions(&document.root(), &shared, self)?;
        self.warnings.extend(pass.rules().iter().flat_map(|it| it.warnings.clone()));
        Ok(Arc::new(pass))
    }

    pub fn pipeline(&mut self, name: &str) -> Result<Arc<Pipeline>, Diagnostic> {
        self.load(Kind::Pipeline, name, |it| &mut it.pipelines, Pipeline::declare)
    }

    fn document(&self, kind: Kind, name: &str) -> Result<Rc<Document>, Diagnostic> {
        match self.files.get(&(kind, name.to_owned())) {
            Some(File::User(document)) => Ok(document.clone()),
            Some(&File::BuiltIn(path, text)) => self.built_in_document(path, text).map(Rc::new),
            None => Err(Diagnostic::unknown(kind.noun(), name, self.names(kind))),
        }
    }

    fn built_in_document(&self, path: &str, text: &'static str) -> Result<Document, Diagnostic> {
        let source = Source::new(path, text);
        match self.registry.parsed.iter().find(|(known, _)| std::ptr::eq(*known, text)) {
            Some((_, root)) => Ok(Document::prebuilt(source, root, &|key| {
                self.needs_examples || key != "examples"
            })),
            None => Document::parse(source),
        }
    }

    /// The bundled file for a name under `plugin` that is now a pass with rules.
    fn former_plugin(&self, name: &str) -> Option<Document> {
        let is_it = |path: &str| {
            path.starts_with("passes/")
                && !path.starts_with("passes/pipelines/")
                && path.ends_with(&format!("/{name}.yaml"))
        };
        let &(path, text) = self.registry.files.iter().find(|(path, _)| is_it(path))?;
        let is_former = text.contains("\n  {program ") && !self.registry.plugins.contains_key(name);
        is_former.then(|| self.built_in_document(path, text).ok())?
    }

    /// The text of a bundled pass.
    pub fn text_of_pass(&self, name: &str) -> Result<&'static str, Diagnostic> {
        match self.files.get(&(Kind::Pass, name.into())) {
            Some(File::BuiltIn(_, text)) => Ok(text),
            _ => Err(Diagnostic::unknown("pass", name, self.names(Kind::Pass))),
        }
    }

    fn load<T>(
        &mut self,
        kind: Kind,
        name: &str,
        loaded: fn(&mut Self) -> &mut BTreeMap<String, Arc<T>>,
        declare: fn(&Yaml, &mut Self) -> Result<T, Diagnostic>,
    ) -> Result<Arc<T>, Diagnostic> {
        if let Some(known) = loaded(self).get(name) {
            return Ok(known.clone());
        }
        let (key, document) = ((kind, name.to_owned()), self.document(kind, name)?);
        if self.loading.contains(&key) {
            let verb = if kind == Kind::Functions { "uses" } else { "extends" };
            let place = document.root().require(verb)?.place;
            return Err(place.error(format!("the {} `{name}` {verb} itself", kind.noun())));
        }
        self.loading.push(key);
        let declared = declare(&document.root(), self);
        self.loading.pop();
        Ok(loaded(self).entry(name.into()).or_insert(Arc::new(declared?)).clone())
    }
}

impl Known for Catalog {
    fn registry(&self) -> &Arc<Registry> {
        &self.registry
    }

    fn has_pass(&self, name: &str) -> bool {
        let group = format!("group: {name}\n");
        self.files.contains_key(&(Kind::Pass, name.into()))
            || self.registry.files.iter().any(|(_, text)| text.contains(&group))
    }

    fn givers(&self, fact: &str, language: &str) -> Vec<String> {
        let mut built_in = Catalog::new(self.registry.clone());
        let mut names = built_in.names(Kind::Pass);
        names.retain(|name| {
            built_in.pass(name).is_ok_and(|it| self.registry.gives_in_place(&it, fact, language))
        });
        names
    }
}
