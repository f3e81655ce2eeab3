//! Tells a literal that its terminal cannot hold from a grammar that does not fit its language.
//!
//! The program is at fault if its tree would fit, given other text for the `data` rules.

use crate::ir::{Field, Kinds, Language, Shape, Sort};
use crate::syntax::{Atom, Diagnostic, Node, Tag, Tree, descend};

const MAX_QUOTED_BYTES: usize = 60;

pub(super) struct Fitting<'a> {
    pub tree: &'a Tree,
    pub language: &'a Language,
    /// What the `data` rules gave, in the order in which it was made.
    pub literals: &'a [Node],
}

enum Fit<'a> {
    Whole,
    AllBut { literal: Node, field: &'a Field },
}

impl<'a> Fitting<'a> {
    /// The error of the first literal that does not fit, if only literals are wrong with an item.
    pub fn misfit(&self, item: Node) -> Option<Diagnostic> {
        let Fit::AllBut { literal, field } = self.nonterminal(self.language.start, item)? else {
            return None;
        };
        let (source, range) = self.tree.sources().find(self.tree.span(literal))?;
        let written = &source.text()[range];
        let is_short = written.len() <= MAX_QUOTED_BYTES && !written.contains('\n');
        let text = if is_short { written.into() } else { self.tree.excerpt(literal) };
        let terminal = field.sort_name;
        let is_huge = matches!(self.tree.atom(literal), Some(Atom::Numeral(digits))
            if digits.trim_start_matches(['+', '-']).bytes().all(|it| it.is_ascii_digit()));
        let holds_integers =
            matches!(field.sort, Sort::Terminal(kinds) if kinds.meets(Kinds::INTEGER));
        let message = match is_huge && holds_integers {
            true => format!("`{text}` is too large: an Integer has 64 bits"),
            false => format!("`{text}` is no {terminal}"),
        };
        let note = format!("`{}` has `{}:{terminal}` here", self.language.name, field.name);
        Some(Diagnostic::error(message).at(self.tree.locate(literal), "").note(note))
    }

    fn nonterminal(&self, sort: usize, datum: Node) -> Option<Fit<'a>> {
        let productions = self.language.nonterminals[sort].productions.iter();
        let fits = productions.filter_map(|it| descend(|| self.shape(&it.form, datum)));
        // A literal that fits nowhere was most likely meant for a place that holds no name.
        fits.min_by_key(|fit| match fit {
            Fit::Whole => 0,
            Fit::AllBut { field, .. } => {
                1 + usize::from(
                    matches!(field.sort, Sort::Terminal(kinds) if kinds.meets(Kinds::VAR)),
                )
            }
        })
    }

    fn shape(&self, shape: &'a Shape, datum: Node) -> Option<Fit<'a>> {
        match shape {
            Shape::Keyword(word) => (self.tree.symbol(datum) == Some(*word)).then_some(Fit::Whole),
            Shape::Field(field) => match field.sort {
                Sort::Nonterminal(sort) => self.nonterminal(sort, datum),
                Sort::Terminal(kinds) if kinds.written().meets(Kinds::of(self.tree, datum)) => {
                    Some(Fit::Whole)
                }
                Sort::Terminal(_) => (self.literals.binary_search(&datum).is_ok())
                    .then_some(Fit::AllBut { literal: datum, field }),
            },
            Shape::Group(group) => {
                let is_list = self.tree.tag(datum) == Some(Tag::LIST);
                let elements = is_list.then(|| self.tree.elements(datum));
                let elements = elements.filter(|it| group.admits(it.len()))?;
                elements.iter().enumerate().try_fold(Fit::Whole, |so_far, (at, &element)| {
                    let fit = self.shape(group.item(at, elements.len()), element)?;
                    Some(if matches!(so_far, Fit::Whole) { fit } else { so_far })
                })
            }
        }
    }
}
