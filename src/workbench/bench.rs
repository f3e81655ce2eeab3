//! What every tool starts from: the declarations, and what the command line asks of them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::tenant::Tenants;
use crate::driver::{Catalog, Compiler, Kind, Plan, Request, SearchPath};
use crate::ir::Language;
use crate::syntax::Diagnostic;

pub(crate) struct Bench {
    pub catalog: Catalog,
    pub request: Request,
    pub search_path: Vec<PathBuf>,
    pub limits: Limits,
}

/// Of one run of a program. Where there is none, each meaning has its own.
#[derive(Clone, Copy, Default)]
pub(crate) struct Limits {
    pub heap_bytes: Option<usize>,
    pub stack_bytes: Option<usize>,
    pub fuel: Option<u64>,
    pub stresses_collector: bool,
    pub stresses_native: bool,
}

#[derive(Clone)]
pub(crate) struct Plans {
    pub program: Arc<Plan>,
    /// For the code that a run compiles and links, which may have another front end.
    pub library: Arc<Plan>,
    search_path: Vec<PathBuf>,
}

impl Plans {
    pub fn compiler(&self) -> Compiler {
        let mut compiler = Compiler::new(self.program.clone());
        *compiler.workspace.state.get() = SearchPath(self.search_path.clone());
        compiler
    }

    /// Starts a compiler on another piece of code. The last one's trees are dropped.
    pub fn begin_piece(&self, compiler: &mut Compiler) {
        compiler.reset();
        compiler.plan = self.library.clone();
        compiler.workspace.names.is_piece = true;
    }
}

impl Bench {
    /// It reads every file again.
    pub fn afresh(&self) -> Bench {
        Bench {
            catalog: self.catalog.afresh(),
            request: self.request.clone(),
            search_path: self.search_path.clone(),
            limits: self.limits,
        }
    }

    /// The plan for a file, whose extension picks the front end.
    pub fn plan(&mut self, file: &Path) -> Result<Arc<Plan>, Diagnostic> {
        self.request.extension =
            file.extension().unwrap_or_default().to_string_lossy().into_owned();
        self.catalog.plan(&self.request).map(Arc::new)
    }

    pub fn plans(&mut self, file: &Path) -> Result<Plans, Diagnostic> {
        let program = self.plan(file)?;
        let target = program.language_before(program.steps.len());
        let meaning = self.tenant(target, |it| &it.meanings);
        let library = match meaning.as_ref().and_then(|it| it.library_extension()) {
            Some(extension) if !self.catalog.has_front_end(&program, extension) => {
                Arc::new(self.catalog.plan_with_front_end(&self.request, &program, extension)?)
            }
            _ => program.clone(),
        };
        Ok(Plans { program, library, search_path: self.search_path.clone() })
    }

    /// A dump's extension need not be its source's, so the front end is the one that has the pass.
    pub fn plans_for(&mut self, file: &Path, from: Option<&str>) -> Result<Plans, Diagnostic> {
        let plans = self.plans(file)?;
        let Some(pass) = from.filter(|pass| plans.program.position(pass).is_err()) else {
            return Ok(plans);
        };
        let extensions = self.catalog.extensions().into_iter();
        let mut others = extensions.flat_map(|it| self.plans(Path::new(&format!("dump.{it}"))));
        Ok(others.find(|it| it.program.position(pass).is_ok()).unwrap_or(plans))
    }

    /// What Rust code has registered for a language. A user's language that hides a built-in one
    /// has that only if it is an edited copy, and not if the two just share a name.
    pub(super) fn tenant<T: Clone>(
        &self,
        language: &Language,
        table: fn(&Tenants) -> &BTreeMap<String, T>,
    ) -> Option<T> {
        let registry = &self.catalog.registry;
        let found = table(registry.tenants()).get(&language.name)?.clone();
        if self.catalog.is_built_in(Kind::Language, &language.name) {
            return Some(found);
        }
        let Ok(hidden) = Catalog::new(registry.clone()).language(&language.name) else {
            return Some(found);
        };
        let tags: Vec<_> = hidden.productions().filter_map(|it| it.tag).collect();
        let shared = tags.iter().filter(|&&tag| language.has(tag)).count();
        (hidden.is_opaque == language.is_opaque && 2 * shared >= tags.len()).then_some(found)
    }
}
