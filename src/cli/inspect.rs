//! `plan` and `lang`.

use std::path::Path;
use std::sync::Arc;

use super::{Done, output};
use crate::driver::Kind;
use crate::ir::Language;
use crate::syntax::Diagnostic;
use crate::workbench::{Bench, diff, schedule};

pub(super) fn plan(bench: &mut Bench, file: &Path, dot: bool, why: Option<String>) -> Done {
    let plan = bench.plan(file)?;
    output::print(&match why {
        Some(pass) => schedule::why(&plan, &pass)?,
        None if dot => schedule::dot(&plan),
        None => schedule::list(&plan),
    })
}

pub(super) fn language(
    bench: &mut Bench,
    name: Option<String>,
    other: Option<String>,
    after: Option<String>,
    as_rust: bool,
) -> Done {
    bench.catalog.open_request(&bench.request)?;
    let named = name.map(|name| find(bench, &name)).transpose()?;
    let language = match (named, after) {
        (named, Some(pass)) => {
            let plan = bench.plan(Path::new(""))?;
            let narrowed = plan.steps[plan.position(&pass)?].language.clone();
            if let Some(named) = named.filter(|it| it.name != narrowed.name) {
                let message = format!(
                    "after `{pass}` the language is `{}`, not `{}`",
                    narrowed.name, named.name
                );
                return Err(Diagnostic::error(message).into());
            }
            narrowed
        }
        (Some(named), None) => named,
        (None, None) => {
            return output::print(&(bench.catalog.names(Kind::Language).join("\n") + "\n"));
        }
    };
    match other {
        Some(other) => output::print_diff(&diff::changed_lines(
            &find(bench, &other)?.describe(),
            &language.describe(),
        )),
        None if as_rust => output::print(&crate::ir::codegen::views(&language, "nanodrive")),
        None => output::print(&language.describe()),
    }
}

fn find(bench: &mut Bench, reference: &str) -> Result<Arc<Language>, Diagnostic> {
    let name = bench.catalog.resolve(Kind::Language, reference)?;
    bench.catalog.language(&name)
}
