//! The bundled compiler: its Rust passes, the facts of its languages, and under `tools` all that
//! lets the workbench run, generate and print its programs.

mod backend;
mod closures;
mod expand;
mod facts;
mod functions;
mod library;
mod linkage;
mod signatures;
pub(crate) mod tools;
mod unit;

use closures::entries::TOP_LEVEL;
use unit::{Defined, Unit};

use crate::rules::Image;
use crate::syntax::reader;
use crate::syntax::yaml::{Meaning, Prebuilt};
use crate::{Context, Diagnostic, Node, Registry, Span};

const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/embedded.rs"));

const PARSED: &[Prebuilt] = include!(concat!(env!("OUT_DIR"), "/parsed.rs"));

const IMAGES: &[Image] = include!(concat!(env!("OUT_DIR"), "/images.rs"));

impl Registry {
    /// A registry with the bundled compiler: its plugins, languages, passes and pipelines.
    pub fn bundled() -> Self {
        let mut registry = Registry::empty();
        FILES.iter().for_each(|(path, text)| _ = registry.file(path, text));
        registry.parsed =
            FILES.iter().zip(PARSED).map(|((_, text), parsed)| (*text, parsed)).collect();
        registry.images = IMAGES;
        facts::register(&mut registry);
        functions::register(&mut registry);
        linkage::register(&mut registry);
        for (name, signature, about) in signatures::ALL {
            registry.functions.describe(name, signature, about);
        }
        tools::register(&mut registry);
        registry
            .plugin("parse", parse)
            .plugin("expand", expand::expand)
            .plugin("hoist", closures::hoist::hoist)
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

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use crate::Registry;
    use crate::driver::{Catalog, Kind};
    use crate::rules::Format;

    #[test]
    fn each_bundled_pass_of_format_2_starts_from_its_image() {
        let mut catalog = Catalog::new(Arc::new(Registry::bundled()));
        let passes = catalog.names(Kind::Pass).into_iter().map(|it| catalog.pass(&it).unwrap());
        let passes: Vec<_> =
            passes.filter(|it| it.rules().is_some_and(|it| it.format == Format::Two)).collect();
        assert!(passes.len() > 20);
        for pass in passes {
            assert!(pass.rules().unwrap().is_from_image, "{}", pass.name);
        }
    }
}
