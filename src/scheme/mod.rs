//! The bundled compiler: its Rust passes, the facts of its languages, and under `tools` all that
//! lets the workbench run, generate and print its programs.

mod backend;
mod closures;
mod expand;
mod facts;
mod functions;
mod library;
mod optimise;
mod pn;
mod recognise;
mod strategies;
pub(crate) mod tools;
mod undefined;
mod unit;

use closures::entries::TOP_LEVEL;
use unit::{Defined, Unit};

use crate::syntax::reader;
use crate::{Context, Diagnostic, Node, Registry, Span};

const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/embedded.rs"));

impl Registry {
    /// A registry with the bundled compiler: its plugins, languages, passes and pipelines.
    pub fn bundled() -> Self {
        let mut registry = Registry::empty();
        FILES.iter().for_each(|(path, text)| _ = registry.file(path, text));
        facts::register(&mut registry);
        functions::register(&mut registry);
        optimise::register(&mut registry);
        strategies::register(&mut registry);
        tools::register(&mut registry);
        registry
            .plugin("parse", parse)
            .plugin("expand", expand::expand)
            .plugin("recognise-primitives", recognise::recognise)
            .plugin("warn-undefined", undefined::warn)
            .plugin("resolve-names", pn::resolve)
            .plugin("fix-letrec", closures::fix_letrec::fix)
            .plugin("box-assigned", closures::box_assigned::box_assigned)
            .plugin("hoist", closures::hoist::hoist)
            .plugin("denest", backend::denest::denest)
            .plugin("tmp-alloc", backend::tmp_alloc::allocate)
            .plugin("flatten", backend::flatten::flatten)
            .plugin("assemble", backend::assemble::assemble);
        registry
    }
}

/// `parse`: from `text` to `datum`.
fn parse(context: &mut Context, text: Span) -> Result<Vec<Node>, Diagnostic> {
    reader::read_span(context.ir, text, false)
}
