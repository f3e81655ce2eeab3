//! `warn-undefined`: reports each global that nothing defines.
//!
//! It is only a warning, since real programs have such names in code that never runs.

use rustc_hash::FxHashSet;

use super::{Unit, library};
use crate::lang::surface::Top;
use crate::scheme::expand::keywords;
use crate::{Context, Diagnostic, Node, Symbol, Tree, Var};

/// Looking for a suggestion takes time, and nobody reads on past this many.
const MAX_WARNINGS: usize = 20;

pub(in crate::scheme) fn warn(
    context: &mut Context,
    items: Vec<Top>,
) -> Result<Vec<Top>, Diagnostic> {
    if *context.state.get::<Unit>() != Unit::Program {
        return Ok(items);
    }
    let ir = &*context.ir;
    let defined = items
        .iter()
        .filter_map(|item| if let Top::Define(it) = item { Some(it.name(ir)) } else { None });
    let defined: Vec<_> = defined.collect();
    let (mut seen, mut undefined) = (FxHashSet::from_iter(defined.iter().copied()), Vec::new());
    for &item in &items {
        ir.each_use(item, |var, node| match var {
            Var::Global(name) if seen.insert(name) && library::behind(name).is_none() => {
                undefined.push((name, node, item))
            }
            _ => {}
        });
    }
    let shown = undefined.iter().take(MAX_WARNINGS);
    let mut warnings: Vec<_> =
        shown.map(|&(name, node, item)| warning(ir, name, node, item, &defined)).collect();
    if undefined.len() > MAX_WARNINGS {
        warnings
            .push(Diagnostic::warning(format!("{} names in all are not defined", undefined.len())));
    }
    warnings.into_iter().for_each(|warning| context.warn(warning));
    Ok(items)
}

fn warning(ir: &Tree, global: Symbol, node: Node, item: Top, defined: &[Symbol]) -> Diagnostic {
    let written = |global: Symbol| crate::vm::written_name(global.as_str());
    let name = written(global);
    let warning = Diagnostic::warning(format!("`{name}` is not defined")).at(ir.locate(node), "");
    let exports = |library: &&str| {
        library::standard(library).is_some_and(|mut all| all.any(|it| it.as_str() == name))
    };
    if let Some(library) = library::standard_names().find(exports) {
        return warning.help(format!("import it from ({library})"));
    }
    let mut known: Vec<_> = defined.iter().map(|&global| written(global)).collect();
    ir.each_binder(item, |local, _| known.push(ir.name(local).as_str()));
    known.extend(library::values().chain(keywords()).filter(|name| !name.starts_with('%')));
    warning.suggest(name, known)
}
