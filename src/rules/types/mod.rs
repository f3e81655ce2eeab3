//! The types of rules: the sorts of the pass's two languages, helper types, and collections.

mod relation;
mod row;

use std::rc::Rc;
use std::sync::Arc;

pub(super) use row::{Place, Row, Spanning};
use rustc_hash::FxHashMap;

use super::code::{ConstructorId, Members};
use crate::ir::{Carry, Kinds, Language};
use crate::syntax::{Symbol, Tag};

/// One of the two languages. A pass that stays in its language has only the first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Side {
    From,
    To,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SortId {
    pub side: Side,
    pub index: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct DataId(pub usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct UnknownId(usize);

#[derive(Clone)]
pub(super) enum Type {
    /// Fits everywhere: the result of `error`, or of a function that Rust has registered.
    Any,
    /// Any node.
    Tree,
    Leaf(Kinds),
    Keyword(Symbol),
    Sort(SortId),
    /// One production of a nonterminal.
    Form(SortId, Tag),
    /// An inner list of a form.
    Group(Rc<Row>),
    Data(DataId),
    List(Rc<Type>),
    Set(Rc<Type>),
    Map(Rc<Type>, Rc<Type>),
    Tuple(Rc<[Type]>),
    Function(Rc<Signature>),
    /// `?a` in a signature.
    Parameter(Symbol),
    /// In the signature of a built-in: anything that can be equal to this.
    Like(Rc<Type>),
    Unknown(UnknownId),
}

#[derive(Clone)]
pub(super) struct Signature {
    pub parameters: Vec<Type>,
    /// The type of any further arguments.
    pub rest: Option<Type>,
    pub result: Type,
}

/// A helper type.
pub(super) struct Data {
    pub name: Symbol,
    pub variants: Vec<Variant>,
    /// The terminals, nonterminals and helper types that it includes.
    pub members: Vec<Type>,
}

#[derive(Clone)]
pub(super) struct Variant {
    pub id: ConstructorId,
    pub name: Symbol,
    /// `None` for a bare word.
    pub row: Option<Rc<Row>>,
}

/// A type that is still being worked out.
#[derive(Clone, Default)]
pub(super) struct Unknown {
    bound: Option<Type>,
    /// Only values have been put in it so far, so it may still grow to take more.
    is_flexible: bool,
}

/// Which trees may stand for which.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Discipline {
    /// Those whose forms are all there.
    Structural,
    /// In a plain rule also those of the same nonterminal, since the rules will have been there.
    Rewritten,
    /// Format 1 has only the second.
    Nominal,
}

pub(super) struct Types {
    from: Arc<Language>,
    to: Arc<Language>,
    /// The side that the pass writes.
    pub output: Side,
    pub carry: Carry,
    pub data: Vec<Data>,
    pub unknowns: Vec<Unknown>,
    pub discipline: Discipline,
    rows: FxHashMap<(Side, Tag), Rc<Row>>,
}

impl Type {
    /// That of the elements of a set, or of the pairs of a map.
    pub fn element_of_table(&self) -> Option<Type> {
        match self {
            Type::Set(element) => Some(Type::clone(element)),
            Type::Map(key, value) => Some(Type::pair(Type::clone(key), Type::clone(value))),
            _ => None,
        }
    }

    pub const BOOLEAN: Type = Type::Leaf(Kinds::BOOLEAN);
    pub const INTEGER: Type = Type::Leaf(Kinds::INTEGER);
    pub const STRING: Type = Type::Leaf(Kinds::STRING);

    pub fn unit() -> Type {
        Type::Tuple(Rc::new([]))
    }

    pub fn list(self) -> Type {
        Type::List(Rc::new(self))
    }

    pub fn pair(first: Type, second: Type) -> Type {
        Type::Tuple(Rc::new([first, second]))
    }

    pub fn function(parameters: Vec<Type>, result: Type) -> Type {
        Type::Function(Rc::new(Signature { parameters, rest: None, result }))
    }

    pub fn sort(&self) -> Option<SortId> {
        if let Type::Sort(sort) | Type::Form(sort, _) = self { Some(*sort) } else { None }
    }

    /// The same type with each of the types directly in it replaced.
    pub fn map(&self, replace: &mut impl FnMut(&Type) -> Type) -> Type {
        match self {
            Type::List(element) => Type::List(replace(element).into()),
            Type::Set(element) => Type::Set(replace(element).into()),
            Type::Like(other) => Type::Like(replace(other).into()),
            Type::Map(key, value) => Type::Map(replace(key).into(), replace(value).into()),
            Type::Tuple(parts) => Type::Tuple(parts.iter().map(replace).collect()),
            Type::Function(signature) => Type::Function(signature.map(replace).into()),
            other => other.clone(),
        }
    }
}

impl Signature {
    fn map(&self, replace: &mut impl FnMut(&Type) -> Type) -> Signature {
        Signature {
            parameters: self.parameters.iter().map(&mut *replace).collect(),
            rest: self.rest.as_ref().map(&mut *replace),
            result: replace(&self.result),
        }
    }

    /// The type of the argument at a position.
    pub fn parameter(&self, position: usize) -> Option<&Type> {
        self.parameters.get(position).or(self.rest.as_ref())
    }
}

impl Types {
    pub fn new(from: &Arc<Language>, to: &Arc<Language>) -> Types {
        Types {
            from: from.clone(),
            to: to.clone(),
            output: if from.name == to.name { Side::From } else { Side::To },
            carry: Carry::new(from, to),
            data: vec![],
            unknowns: vec![],
            discipline: Discipline::Structural,
            rows: FxHashMap::default(),
        }
    }

    pub fn language(&self, side: Side) -> &Arc<Language> {
        if side == Side::From { &self.from } else { &self.to }
    }

    pub fn nonterminal(&self, sort: SortId) -> &crate::ir::Nonterminal {
        &self.language(sort.side).nonterminals[sort.index]
    }

    /// The nonterminal of the same name on a side.
    pub fn counterpart(&self, sort: SortId, side: Side) -> Option<SortId> {
        let index = self.language(side).sort_named(self.nonterminal(sort).name)?;
        Some(SortId { side, index })
    }

    pub fn unknown(&mut self) -> Type {
        self.unknowns.push(Unknown::default());
        Type::Unknown(UnknownId(self.unknowns.len() - 1))
    }

    /// A signature with a new unknown for each of its parameters such as `?a`.
    pub fn instantiate(&mut self, signature: &Signature) -> Signature {
        fn replace(types: &mut Types, known: &mut FxHashMap<Symbol, Type>, within: &Type) -> Type {
            match within {
                Type::Parameter(name) => {
                    known.entry(*name).or_insert_with(|| types.unknown()).clone()
                }
                _ => within.map(&mut |part| replace(types, known, part)),
            }
        }
        let mut known = FxHashMap::default();
        signature.map(&mut |part| replace(self, &mut known, part))
    }

    /// What is known of a type at its top.
    pub fn shallow<'t>(&'t self, mut of: &'t Type) -> Type {
        while let Type::Unknown(id) = of
            && let Some(bound) = &self.unknowns[id.0].bound
        {
            of = bound;
        }
        of.clone()
    }

    /// All that is known of a type, which no later use can widen.
    pub fn settle(&mut self, of: &Type) -> Type {
        match of {
            Type::Unknown(id) => {
                self.unknowns[id.0].is_flexible = false;
                self.unknowns[id.0].bound.clone().map_or(of.clone(), |bound| self.settle(&bound))
            }
            _ => of.map(&mut |part| self.settle(part)),
        }
    }

    /// Whether more could still be learnt of a type at its top.
    pub fn is_open(&self, of: &Type) -> bool {
        let Type::Unknown(id) = of else { return false };
        let unknown = &self.unknowns[id.0];
        unknown.is_flexible || unknown.bound.as_ref().is_none_or(|bound| self.is_open(bound))
    }

    /// A helper type and all those that it includes.
    pub fn included(&self, data: DataId) -> Vec<DataId> {
        let (mut reached, mut next) = (vec![data], 0);
        while let Some(&DataId(current)) = reached.get(next) {
            for member in &self.data[current].members {
                if let Type::Data(other) = member
                    && !reached.contains(other)
                {
                    reached.push(*other);
                }
            }
            next += 1;
        }
        reached
    }

    pub fn variants(&self, data: DataId) -> Vec<Variant> {
        self.included(data).into_iter().flat_map(|it| self.data[it.0].variants.clone()).collect()
    }

    /// The terminals and nonterminals that a helper type includes.
    pub fn trees_in(&self, data: DataId) -> Vec<Type> {
        let members = self.included(data).into_iter().flat_map(|it| &self.data[it.0].members);
        members.filter(|member| !matches!(member, Type::Data(_))).cloned().collect()
    }

    /// What the values of a type look like from outside, if they are trees or of a helper type.
    pub fn members(&self, of: &Type) -> Option<Members> {
        let mut members = Members::default();
        match self.shallow(of) {
            Type::Leaf(kinds) => members.leaves = kinds,
            Type::Keyword(_) => members.leaves = Kinds::SYMBOL,
            Type::Group(_) => members.leaves = Kinds::COMPOUND,
            Type::Form(_, tag) => members.tags.push(tag),
            Type::Sort(sort) => {
                members.leaves = self.nonterminal(sort).leaves;
                members
                    .tags
                    .extend(self.nonterminal(sort).productions.iter().filter_map(|it| it.tag));
            }
            Type::Data(data) => {
                members.constructors.extend(self.variants(data).iter().map(|it| it.id));
                for inner in self.trees_in(data).iter().filter_map(|it| self.members(it)) {
                    members.leaves = members.leaves | inner.leaves;
                    members.tags.extend(inner.tags);
                }
            }
            _ => return None,
        }
        Some(members)
    }

    /// The kinds of leaf that a type has.
    pub fn leaves(&self, of: &Type) -> Kinds {
        match self.shallow(of) {
            Type::Leaf(kinds) => kinds,
            Type::Sort(sort) => self.nonterminal(sort).leaves,
            Type::Data(_) => self.members(of).map_or(Kinds::NONE, |it| it.leaves),
            Type::Any | Type::Tree | Type::Unknown(_) => Kinds::DATUM | Kinds::LOCAL,
            _ => Kinds::NONE,
        }
    }

    pub fn describe(&self, of: &Type) -> String {
        let all =
            |types: &[Type]| types.iter().map(|it| self.describe(it)).collect::<Vec<_>>().join(" ");
        match self.shallow(of) {
            Type::Any | Type::Unknown(_) => "?_".into(),
            Type::Tree => "Tree".into(),
            Type::Leaf(kinds) => self.describe_leaves(kinds),
            Type::Keyword(word) => format!("`{word}`"),
            Type::Form(sort, tag) if self.discipline != Discipline::Nominal => self
                .nonterminal(sort)
                .production(tag)
                .map(|it| it.name.to_string())
                .unwrap_or_default(),
            Type::Sort(sort) | Type::Form(sort, _) => {
                let other = if sort.side == Side::From { self.output } else { Side::From };
                let name = self.nonterminal(sort).name;
                let is_plain = other == sort.side || self.discipline == Discipline::Nominal;
                match is_plain || self.counterpart(sort, other).is_none() {
                    true => name.to_string(),
                    false => format!("{}.{name}", self.language(sort.side).name),
                }
            }
            Type::Group(row) => {
                format!("`{}`", row.shape.as_ref().map(|it| it.declared()).unwrap_or_default())
            }
            Type::Data(data) => self.data[data.0].name.to_string(),
            Type::List(element) => format!("(List {})", self.describe(&element)),
            Type::Set(element) => format!("(Set {})", self.describe(&element)),
            Type::Map(key, value) => {
                format!("(Map {} {})", self.describe(&key), self.describe(&value))
            }
            Type::Tuple(parts) => format!("({})", all(&parts)),
            Type::Function(it) => {
                format!("({} -> {})", all(&it.parameters), self.describe(&it.result))
            }
            Type::Parameter(name) => format!("?{name}"),
            Type::Like(other) => self.describe(&other),
        }
    }

    fn describe_leaves(&self, kinds: Kinds) -> String {
        let declared = self
            .from
            .terminals
            .iter()
            .chain(&self.to.terminals)
            .map(|(name, kinds)| (name.as_str(), *kinds));
        let mut all: Vec<_> = Kinds::TERMINALS
            .iter()
            .map(|&(name, kinds, _)| (name, kinds))
            .chain(declared)
            .collect();
        if let Some((name, _)) = all.iter().find(|(_, known)| *known == kinds) {
            return name.to_string();
        }
        let mut covered = Kinds::NONE;
        // The widest enumerations come first.
        all.sort_by_key(|(_, known)| known.words().map(|it| std::cmp::Reverse(it.len())));
        all.retain(|&(_, known)| {
            let is_new = known.within(kinds) && !known.within(covered);
            covered = if is_new { covered | known } else { covered };
            is_new
        });
        let words = kinds.words().unwrap_or_default().iter();
        let words = words.filter(|&&it| !Kinds::of_words(vec![it]).within(covered));
        let names = all.iter().map(|(name, _)| name.to_string());
        names.chain(words.map(|it| format!("`{it}`"))).collect::<Vec<_>>().join(" or ")
    }
}
