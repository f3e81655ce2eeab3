//! Says what the proofs of a pass rest on.

use indexmap::IndexSet;

use crate::driver::Pass;
use crate::rules::symbolic::{Assumptions, Bounds};
use crate::syntax::listing;

pub(super) fn describe(proofs: &[&Assumptions], integers: &Bounds, pass: &Pass) -> String {
    let mut lines = IndexSet::new();
    for proof in proofs {
        let Assumptions { sort, function, abilities, .. } = proof;
        let deeds = [
            (true, "give any value"),
            (abilities.has_effects, "have effects"),
            (abilities.may_fail, "fail"),
            (abilities.may_be_undefined || abilities.may_be_stuck, "be undefined"),
        ];
        let deeds: Vec<_> =
            deeds.into_iter().filter_map(|(can, deed)| can.then_some(deed)).collect();
        let deeds = match deeds.split_last() {
            Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
            _ => deeds.concat(),
        };
        if proof.is_window {
            lines.insert(format!(
                "`{function}` runs each listing, and a jump finds its target by a label"
            ));
        } else {
            lines.insert(format!(
                "`{function}` gives each `{sort}` its meaning; a subterm ends, and may {deeds}"
            ));
        }
        for analysis in &proof.analyses {
            lines.insert(format!("what `{analysis}` gathers from a `{sort}` makes no difference"));
        }
        if proof.has_shifted {
            lines.insert("nothing depends on the position of an element in its list".into());
        }
        if proof.has_skipped {
            lines.insert(
                "a list is run from its front, and is not entered inside what a rule matches"
                    .into(),
            );
        }
        if proof.has_landed {
            lines.insert(
                "a jump searches the listing that it stands in, which has no label twice".into(),
            );
        }
        if proof.has_hidden {
            lines.insert(
                "a variable that a template binds makes no difference to anything else".into(),
            );
        }
        if proof.is_well_typed {
            lines.insert(
                "the right side is not stuck in or after a subterm that the left side fails before it reaches"
                    .into(),
            );
        }
    }
    if lines.is_empty() {
        return String::new();
    }
    if integers.is_finite() {
        lines.insert(format!(
            "subterms give, and variables hold, only integers from {} to {}",
            integers.low, integers.high
        ));
    }
    if pass.changes_language() {
        let both = listing([&pass.from.name, &pass.to.name], "and");
        lines.insert(format!("a subterm means the same in {both}"));
    }
    lines.iter().fold(format!("the proofs of `{}` assume that:\n", pass.name), |text, line| {
        format!("{text}  {line}\n")
    })
}
