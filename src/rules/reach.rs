//! Finds rules that can never fire, because an earlier one matches all that they do.

use super::term::{Clause, Item, Kind, Rule, Term};
use crate::syntax::{Diagnostic, Sources, Tree};

pub(super) fn unreachable(rules: &[Rule], sources: &Sources) -> Vec<Diagnostic> {
    let report = |(index, later): (usize, &Rule)| {
        let earlier = rules[..index].iter().find(|earlier| hides(earlier, later))?;
        Some(
            Diagnostic::warning("this rule can never fire")
                .at(sources.locate(later.span), "")
                .at(sources.locate(earlier.span), "this earlier rule matches all that it does")
                .help("the first match wins, so put the narrower rule first"),
        )
    };
    rules.iter().enumerate().filter_map(report).collect()
}

fn hides(earlier: &Rule, later: &Rule) -> bool {
    let is_bare = matches!(earlier.pattern, Term::Variable { .. });
    earlier.equalities.is_empty()
        && earlier.clauses.iter().all(|clause| matches!(clause, Clause::Fresh { .. }))
        && (!is_bare || earlier.sort == later.sort)
        && Comparison { earlier, later }.covers(&earlier.pattern, &later.pattern)
}

struct Comparison<'a> {
    earlier: &'a Rule,
    later: &'a Rule,
}

impl Comparison<'_> {
    fn covers(&self, wide: &Term, narrow: &Term) -> bool {
        match (wide, narrow) {
            (Term::Variable { index, .. }, _) => {
                self.earlier.variables[*index].kind.is_none_or(|kind| self.is_of_kind(narrow, kind))
            }
            (Term::Leaf(a), Term::Leaf(b)) => a == b,
            (Term::Branch { tag: a, items: wide }, Term::Branch { tag: b, items: narrow }) => {
                a == b && self.covers_all(wide, narrow)
            }
            _ => false,
        }
    }

    fn is_of_kind(&self, term: &Term, kind: Kind) -> bool {
        match term {
            Term::Variable { index, .. } => match (self.later.variables[*index].kind, kind) {
                (Some(Kind::Leaf(narrow)), Kind::Leaf(wide)) => narrow.within(wide),
                (narrow, _) => narrow == Some(kind),
            },
            Term::Leaf(atom) => {
                let mut tree = Tree::default();
                let leaf = tree.leaf(atom.clone());
                kind.admits(&tree, leaf)
            }
            Term::Branch { tag, .. } => kind == Kind::Form(*tag),
            Term::Name(_) => false,
        }
    }

    fn covers_all(&self, wide: &[Item], narrow: &[Item]) -> bool {
        let Some((first, rest)) = wide.split_first() else { return narrow.is_empty() };
        let takes_next = narrow.first().is_some_and(|next| {
            (first.is_repeated || !next.is_repeated) && self.covers(&first.term, &next.term)
        });
        match first.is_repeated {
            true => {
                self.covers_all(rest, narrow) || takes_next && self.covers_all(wide, &narrow[1..])
            }
            false => takes_next && self.covers_all(rest, &narrow[1..]),
        }
    }
}
