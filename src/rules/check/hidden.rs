//! Finds clauses that can never apply, because an earlier one matches all that they do.

use super::Checker;
use crate::ir::Kinds;
use crate::rules::code::{
    Clause, Code, Condition, Constant, Head, Item, Members, Pattern, Step, Test,
};
use crate::rules::problem::Problem;
use crate::syntax::Diagnostic;

/// The ways to line up two lists multiply with their sequences.
const MAX_SEQUENCES: usize = 3;

impl Checker<'_> {
    pub(super) fn find_hidden_clauses(&mut self) {
        let functions = self.module.functions.iter().map(|function| &function.cases);
        for cases in functions.chain([&self.module.plain.cases, &self.module.plain.for_items]) {
            for (position, later) in cases.clauses.iter().enumerate() {
                let Some(earlier) = cases.clauses[..position].iter().find(|it| hides(it, later))
                else {
                    continue;
                };
                let (noun, verb) =
                    if later.plain.is_some() { ("rule", "fire") } else { ("clause", "apply") };
                self.warnings.push(
                    Problem::at(
                        later.span,
                        Diagnostic::warning(format!("this {noun} can never {verb}")),
                    )
                    .also(earlier.span, format!("this earlier {noun} matches all that it does"))
                    .help(format!("the first match wins, so put the narrower {noun} first")),
                );
            }
        }
    }
}

fn hides(earlier: &Clause, later: &Clause) -> bool {
    let fires_as_widely =
        earlier.plain.as_ref().zip(later.plain.as_ref()).is_none_or(|(earlier, later)| {
            earlier.fires_in.iter().zip(&later.fires_in).all(|(&earlier, &later)| earlier || !later)
        });
    fires_as_widely
        && !earlier.may_be_uneven
        && earlier.steps.iter().all(is_certain)
        && earlier
            .parameters
            .iter()
            .zip(&later.parameters)
            .all(|(wide, narrow)| covers(wide, narrow))
}

/// Whether a step cannot fail, except by a call to a function of the file that has no result.
fn is_certain(step: &Step) -> bool {
    let always_gives = |code: &Code| match code {
        Code::Builtin { builtin, .. } => ["elements", "entries", "keys"].contains(&builtin.name),
        code => matches!(code, Code::Slot(_) | Code::Constant(_)),
    };
    match &step.condition {
        Condition::Do(_) => true,
        Condition::Matches { pattern, value, .. } => always_gives(value) && takes_any_list(pattern),
        _ => false,
    }
}

fn takes_any_list(pattern: &Pattern) -> bool {
    match &pattern.test {
        Test::Branch(branch) if branch.head == Head::List => {
            matches!(&branch.items[..], [only] if only.columns.is_some() && matches!(only.pattern.test, Test::Any | Test::Bind { .. }))
        }
        test => matches!(test, Test::Any | Test::Bind { .. }),
    }
}

fn covers(wide: &Pattern, narrow: &Pattern) -> bool {
    match (&wide.test, &narrow.test) {
        (Test::Any | Test::Bind { .. } | Test::Move { .. }, _) => true,
        (Test::All(all), _) => all.iter().all(|wide| covers(wide, narrow)),
        (_, Test::Either(all)) => all.iter().all(|narrow| covers(wide, narrow)),
        (_, Test::All(all)) => all.iter().any(|narrow| covers(wide, narrow)),
        (Test::Either(all), _) => all.iter().any(|wide| covers(wide, narrow)),
        (Test::Member(members), narrow) => has_all(members, narrow),
        (Test::Constant(a), Test::Constant(b)) => a == b,
        (Test::Branch(wide), Test::Branch(narrow)) => {
            let (wide_tail, narrow_tail) = (wide.tail.as_deref(), narrow.tail.as_deref());
            wide.head == narrow.head
                && wide.items.len() - wide.singles <= MAX_SEQUENCES
                && covers_all(&wide.items, &narrow.items)
                && covers_all(
                    wide_tail.map_or(&[], std::slice::from_ref),
                    narrow_tail.map_or(&[], std::slice::from_ref),
                )
        }
        _ => false,
    }
}

fn has_all(members: &Members, narrow: &Test) -> bool {
    match narrow {
        Test::Member(other) => {
            other.leaves.within(members.leaves)
                && other.tags.iter().all(|tag| members.tags.contains(tag))
                && other.constructors.iter().all(|id| members.constructors.contains(id))
        }
        Test::Constant(Constant::Atom(atom)) => members.leaves.meets(Kinds::of_atom(atom)),
        Test::Branch(branch) => match branch.head {
            Head::Node(tag) => members.tags.contains(&tag),
            Head::Data(id) => members.constructors.contains(&id),
            Head::List => false,
        },
        _ => false,
    }
}

fn covers_all(wide: &[Item], narrow: &[Item]) -> bool {
    let Some((first, rest)) = wide.split_first() else { return narrow.is_empty() };
    let is_sequence = first.columns.is_some();
    let takes_next = narrow.first().is_some_and(|next| {
        (is_sequence || next.columns.is_none()) && covers(&first.pattern, &next.pattern)
    });
    crate::syntax::descend(|| match is_sequence {
        true => covers_all(rest, narrow) || takes_next && covers_all(wide, &narrow[1..]),
        false => takes_next && covers_all(rest, &narrow[1..]),
    })
}
