//! Joins the rules of a language to those of the one that it extends.

use super::parse::Entry;
use crate::syntax::Symbol;

/// What is inherited comes last, so that its clauses are tried last. A name that is declared again
/// loses its old declaration, and keeps its clauses. A type that names itself keeps the old alternatives.
pub(super) fn add(own: &mut Vec<Entry>, inherited: Vec<Entry>) {
    for old in &inherited {
        for new in own.iter_mut() {
            if let (Entry::Type(old), Entry::Type(new)) = (old, new)
                && old.name == new.name
                && let Some(at) = new.alternatives.iter().position(|it| it.name() == Some(old.name))
            {
                new.alternatives.splice(at..=at, old.alternatives.clone());
            }
        }
    }
    let declared: Vec<_> = own.iter().filter_map(name_declared_by).collect();
    let is_kept = |entry: &Entry| name_declared_by(entry).is_none_or(|it| !declared.contains(&it));
    own.extend(inherited.into_iter().filter(is_kept));
}

fn name_declared_by(entry: &Entry) -> Option<Symbol> {
    match entry {
        Entry::Function(signature) | Entry::State(signature) => Some(signature.name),
        Entry::Type(declaration) => Some(declaration.name),
        Entry::Clause(_) => None,
    }
}
