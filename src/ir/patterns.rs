//! Refuses a pattern in which a name could be anything but a variable that it binds.

use super::{Kinds, Language, Production, Sort};
use crate::syntax::Diagnostic;

pub(super) fn check(language: &Language) -> Result<(), Diagnostic> {
    for form in language.productions() {
        for field in form.form.fields().into_iter().filter(|it| it.is_pattern(&form.bindings)) {
            let Sort::Nonterminal(sort) = field.sort else { continue };
            let refusal = |part: &Production, why: &str, help: &str| {
                let message =
                    format!("`{}` cannot bind: it can hold `{}`, {why}", field.name, part.name);
                Diagnostic::error(message)
                    .at(form.place.key().locate(), "")
                    .at(part.place.key().locate(), "declared here")
                    .help(help)
            };
            for part in parts_of(language, sort) {
                if !part.bindings.is_empty() {
                    return Err(refusal(
                        part,
                        "which has binders of its own",
                        "every variable in a pattern is bound by it; put an expression, such as a guard, in a field beside it",
                    ));
                } else if is_bare_symbol(part) {
                    return Err(refusal(
                        part,
                        "which would be read as a variable",
                        "put the symbol in a form, as in `(constructor name:Symbol)`",
                    ));
                }
            }
        }
    }
    Ok(())
}

/// The productions that a tree of a nonterminal can hold, at any depth.
fn parts_of(language: &Language, sort: usize) -> impl Iterator<Item = &Production> {
    let (mut reached, mut next) = (vec![sort], 0);
    while let Some(&current) = reached.get(next) {
        for field in language.nonterminals[current].declared.iter().flat_map(|it| it.form.fields())
        {
            if let Sort::Nonterminal(inner) = field.sort
                && !reached.contains(&inner)
            {
                reached.push(inner);
            }
        }
        next += 1;
    }
    reached.into_iter().flat_map(|it| &language.nonterminals[it].declared).map(|it| &**it)
}

fn is_bare_symbol(production: &Production) -> bool {
    matches!(
        production.bare().map(|it| it.sort),
        Some(Sort::Terminal(kinds)) if kinds.meets(Kinds::SYMBOL) && !kinds.meets(Kinds::LOCAL)
    )
}
