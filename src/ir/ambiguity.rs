//! Refuses two productions that one text could be read as.
//!
//! The test looks no deeper than the parser does when it chooses, so the parser never backtracks.

use super::{Group, Kinds, Language, Shape, Sort};
use crate::syntax::Diagnostic;

pub(super) fn check(language: &Language) -> Result<(), Diagnostic> {
    for nonterminal in &language.nonterminals {
        for (index, later) in nonterminal.productions.iter().enumerate() {
            let mut earlier = nonterminal.productions[..index].iter();
            if let Some(earlier) = earlier.find(|it| overlap(language, &it.form, &later.form)) {
                let (first, second) = (earlier.name, later.name);
                let message = format!("productions `{first}` and `{second}` are ambiguous");
                return Err(Diagnostic::error(message)
                    .at(later.place.key().locate(), format!("this {} ...", nonterminal.name))
                    .at(earlier.place.key().locate(), "... can be written just like this one")
                    .help("start each with a keyword of its own"));
            }
        }
    }
    Ok(())
}

impl Language {
    /// What the text of a shape can be, seen from outside.
    pub(super) fn written_kinds(&self, shape: &Shape) -> Kinds {
        match shape {
            Shape::Keyword(word) => Kinds::of_words(vec![*word]),
            Shape::Group(group) => match (&group.tail, group.admits(0)) {
                (Some(tail), true) => {
                    Kinds::COMPOUND | self.written_kinds(&Shape::Field(tail.clone()))
                }
                _ => Kinds::COMPOUND,
            },
            Shape::Field(field) => match field.sort {
                Sort::Terminal(kinds) => kinds.written(),
                Sort::Nonterminal(index) => {
                    let nonterminal = &self.nonterminals[index];
                    let has_indices = nonterminal.productions.iter().any(|it| it.suffix.is_some());
                    nonterminal.leaves.written()
                        | Kinds::COMPOUND
                        | if has_indices { Kinds::NUMERAL } else { Kinds::NONE }
                }
            },
        }
    }
}

fn overlap(language: &Language, a: &Shape, b: &Shape) -> bool {
    match (a, b) {
        (Shape::Keyword(a), Shape::Keyword(b)) => a == b,
        (Shape::Group(a), Shape::Group(b)) => groups_overlap(language, a, b),
        _ => language.written_kinds(a).meets(language.written_kinds(b)),
    }
}

fn groups_overlap(language: &Language, a: &Group, b: &Group) -> bool {
    let takes = |group: &Group, length| group.admits(length) && !group.skips(length);
    (0..=a.items.len() + b.items.len()).filter(|&n| takes(a, n) && takes(b, n)).any(|length| {
        (0..length).all(|index| overlap(language, a.item(index, length), b.item(index, length)))
    })
}
