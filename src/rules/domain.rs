//! The types of a meaning, in the form that `symbolic` needs: all that an unknown value may be.

use std::sync::Arc;

use super::code::Module;
use super::types::{self, Signature, Type, Types};
use crate::ir::{Field, Group, Kinds, Language, Role, Shape, Sort};
use crate::syntax::{Symbol, Tag};

#[derive(Clone)]
pub(super) enum Domain {
    Choice(Choice),
    Row(Arc<Row>),
    /// A map with such values, or a set.
    Table(Option<Arc<Domain>>),
    /// It can be passed on, but not looked into.
    Sealed,
}

#[derive(Clone, Default)]
pub(super) struct Choice {
    pub alternatives: Vec<Alternative>,
    /// The terminals that its integers are of, if it stands in a tree.
    pub terminals: Vec<Symbol>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Alternative {
    /// Of one kind, or one word.
    Leaf(Kinds),
    Form(Tag),
    Data(Symbol),
}

/// What holds the parts of a value. Helper forms go by name, so that two meanings can share them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Head {
    Node(Tag),
    List,
    Data(Symbol),
}

pub(super) struct Row {
    pub head: Head,
    pub places: Vec<Domain>,
    pub repeated: Option<usize>,
}

pub(super) struct Typed {
    pub parameters: Vec<Domain>,
    pub result: Domain,
}

/// By id, as in the module.
#[derive(Default)]
pub(super) struct Domains {
    pub functions: Vec<Typed>,
    pub states: Vec<Typed>,
    /// The fields of each helper form.
    pub variants: Vec<Arc<Row>>,
}

impl Domains {
    pub fn new<'s>(
        types: &Types,
        module: &Module,
        language: &Language,
        functions: impl Iterator<Item = &'s Signature>,
        states: &[Signature],
    ) -> Domains {
        let reader = Reader { types, module, language };
        let typed = |it: &Signature| Typed {
            parameters: it.parameters.iter().map(|it| reader.domain(it)).collect(),
            result: reader.domain(&it.result),
        };
        let variants = types.data.iter().flat_map(|it| &it.variants).map(|variant| {
            let head = Head::Data(variant.name);
            Arc::new(reader.row(head, variant.row.as_deref().unwrap_or(&Default::default())))
        });
        Domains {
            functions: functions.map(typed).collect(),
            states: states.iter().map(typed).collect(),
            variants: variants.collect(),
        }
    }
}

struct Reader<'a> {
    types: &'a Types,
    module: &'a Module,
    language: &'a Language,
}

impl Reader<'_> {
    fn domain(&self, of: &Type) -> Domain {
        match &self.types.shallow(of) {
            Type::Sort(sort) => Domain::of_sort(self.language, sort.index),
            Type::Keyword(word) => Domain::of_word(*word),
            Type::Group(row) => row
                .shape
                .as_ref()
                .map_or(Domain::Sealed, |shape| Domain::of_shape(self.language, shape)),
            Type::List(element) => self.domain(element).list(),
            Type::Tuple(parts) => Domain::tuple(parts.iter().map(|it| self.domain(it)).collect()),
            Type::Set(_) => Domain::Table(None),
            Type::Map(_, value) => Domain::Table(Some(Arc::new(self.domain(value)))),
            other => self.types.members(other).map_or(Domain::Sealed, |members| {
                let constructors = &self.module.constructors;
                let forms = members.tags.into_iter().map(Alternative::Form);
                let data = members.constructors.iter().map(|it| constructors[it.index()].name);
                let all = leaves(members.leaves).chain(forms).chain(data.map(Alternative::Data));
                Domain::Choice(Choice { alternatives: all.collect(), terminals: vec![] })
            }),
        }
    }

    fn row(&self, head: Head, row: &types::Row) -> Row {
        let places = row.places.iter().map(|it| self.domain(&it.holds)).collect();
        Row { head, places, repeated: row.repeated }
    }
}

impl Domain {
    pub fn of_sort(language: &Language, sort: usize) -> Domain {
        let nonterminal = &language.nonterminals[sort];
        let productions = || nonterminal.productions.iter();
        let forms = productions().filter_map(|it| it.tag).map(Alternative::Form);
        let has_integers =
            |it: &&Field| matches!(it.sort, Sort::Terminal(kinds) if kinds.meets(Kinds::INTEGER));
        let terminals = productions().filter_map(|it| it.bare()).filter(has_integers);
        Domain::Choice(Choice {
            alternatives: leaves(nonterminal.leaves).chain(forms).collect(),
            terminals: terminals.map(|it| it.sort_name).collect(),
        })
    }

    pub fn of_kinds(kinds: Kinds) -> Domain {
        Domain::Choice(Choice { alternatives: leaves(kinds).collect(), terminals: vec![] })
    }

    fn of_word(word: Symbol) -> Domain {
        Domain::of_kinds(Kinds::of_words(vec![word]))
    }

    fn of_shape(language: &Language, shape: &Shape) -> Domain {
        match shape {
            Shape::Keyword(word) => Domain::of_word(*word),
            Shape::Group(group) => Row::of_group(language, Tag::LIST, group)
                .map_or(Domain::Sealed, |row| Domain::Row(Arc::new(row))),
            Shape::Field(Field { role: Role::Binder, .. }) => Domain::of_kinds(Kinds::LOCAL),
            Shape::Field(Field { sort: Sort::Nonterminal(sort), .. }) => {
                Domain::of_sort(language, *sort)
            }
            Shape::Field(Field { sort: Sort::Terminal(kinds), sort_name, .. }) => {
                let alternatives = leaves(*kinds).collect();
                Domain::Choice(Choice { alternatives, terminals: vec![*sort_name] })
            }
        }
    }

    pub fn list(self) -> Domain {
        Domain::Row(Arc::new(Row { head: Head::List, places: vec![self], repeated: Some(0) }))
    }

    pub fn tuple(places: Vec<Domain>) -> Domain {
        Domain::Row(Arc::new(Row { head: Head::List, places, repeated: None }))
    }

    /// What a list holds.
    pub fn element(&self) -> Option<&Domain> {
        match self {
            Domain::Row(row) if row.head == Head::List && row.repeated.is_some() => {
                row.places.first()
            }
            _ => None,
        }
    }

    pub fn alternatives(&self) -> &[Alternative] {
        if let Domain::Choice(choice) = self { &choice.alternatives } else { &[] }
    }

    pub fn has_forms(&self) -> bool {
        self.alternatives().iter().any(|it| matches!(it, Alternative::Form(_)))
    }
}

impl Row {
    /// `None` if it may have a dotted tail.
    pub fn of_group(language: &Language, tag: Tag, group: &Group) -> Option<Row> {
        let places = group.items.iter().map(|it| Domain::of_shape(language, it)).collect();
        group.tail.is_none().then_some(Row {
            head: Head::Node(tag),
            places,
            repeated: group.repeated,
        })
    }
}

/// Integers come first, since they make the plainest counterexamples.
fn leaves(kinds: Kinds) -> impl Iterator<Item = Alternative> {
    let symbols = match kinds.words() {
        Some(words) => words.iter().map(|&word| Kinds::of_words(vec![word])).collect(),
        None => vec![Kinds::SYMBOL],
    };
    let others = [Kinds::LOCAL, Kinds::FLOAT, Kinds::NUMERAL, Kinds::CHARACTER, Kinds::STRING];
    let all = [Kinds::INTEGER, Kinds::BOOLEAN].into_iter().chain(symbols).chain(others);
    let present = all.chain([Kinds::COMPOUND]).filter(move |it| it.meets(kinds));
    present.map(move |it| Alternative::Leaf(it.common(kinds)))
}
