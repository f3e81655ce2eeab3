//! The passes of the bundled compiler that are written in Rust, and the facts of its languages.

mod backend;
mod closures;
pub(crate) mod expand;
mod facts;
mod functions;
mod optimise;
mod pn;
pub(crate) mod scheme;
mod strategies;

pub(crate) use closures::entries::TOP_LEVEL;

use crate::Registry;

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
        registry
            .plugin("parse", scheme::parse)
            .plugin("expand", expand::expand)
            .plugin("recognise-primitives", scheme::recognise::recognise)
            .plugin("warn-undefined", scheme::undefined::warn)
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
