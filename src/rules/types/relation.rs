//! When a value of one type can stand where another is wanted. Values never change, so a list of
//! operands is a list of expressions.

use std::rc::Rc;

use super::{Discipline, Row, Side, SortId, Type, Types, UnknownId};
use crate::ir::{Kinds, Production, Sort};
use crate::syntax::Tag;

/// Pairs of nonterminals that are being compared. They are taken to fit, as they may be recursive.
type Assumed = Vec<(SortId, SortId)>;

impl Types {
    /// Whether `actual` can stand where `wanted` is. If so, the unknowns in them have been made to fit.
    pub fn fits(&mut self, actual: &Type, wanted: &Type) -> bool {
        if self.unknowns.is_empty() {
            return self.subtype(actual, wanted);
        }
        let before = self.unknowns.clone();
        self.subtype(actual, wanted) || {
            self.unknowns = before;
            false
        }
    }

    /// The same, and nothing is learnt.
    pub fn could_fit(&mut self, actual: &Type, wanted: &Type) -> bool {
        let before = self.unknowns.clone();
        let fits = self.subtype(actual, wanted);
        self.unknowns = before;
        fits
    }

    pub fn is_equivalent(&mut self, a: &Type, b: &Type) -> bool {
        self.could_fit(a, b) && self.could_fit(b, a)
    }

    /// Whether some value is of both types.
    pub fn overlap(&mut self, a: &Type, b: &Type) -> bool {
        if let (Some(a), Some(b)) = (self.members(a), self.members(b)) {
            return a.meets(&b);
        }
        match (self.shallow(a), self.shallow(b)) {
            (Type::List(a), Type::List(b)) | (Type::Set(a), Type::Set(b)) => self.overlap(&a, &b),
            (Type::Tuple(a), Type::Tuple(b)) => {
                a.len() == b.len() && a.iter().zip(b.iter()).all(|(a, b)| self.overlap(a, b))
            }
            (a, b) => self.fits(&a, &b) || self.fits(&b, &a),
        }
    }

    /// The narrowest type that takes both.
    pub fn join(&mut self, a: &Type, b: &Type) -> Option<Type> {
        let (a, b) = (self.shallow(a), self.shallow(b));
        if self.fits(&a, &b) {
            return Some(if matches!(b, Type::Any) { a } else { b });
        } else if self.fits(&b, &a) {
            return Some(a);
        }
        let elements = |it: &Type| match it {
            Type::List(element) => Some(vec![Type::clone(element)]),
            Type::Tuple(parts) => Some(parts.to_vec()),
            _ => None,
        };
        match (&a, &b) {
            (Type::Leaf(a), Type::Leaf(b)) => Some(Type::Leaf(*a | *b)),
            (Type::Set(a), Type::Set(b)) => Some(Type::Set(self.join(a, b)?.into())),
            (Type::Map(a, x), Type::Map(b, y)) => {
                Some(Type::Map(self.join(a, b)?.into(), self.join(x, y)?.into()))
            }
            (Type::Tuple(a), Type::Tuple(b)) if a.len() == b.len() => a
                .iter()
                .zip(b.iter())
                .map(|(a, b)| self.join(a, b))
                .collect::<Option<_>>()
                .map(Type::Tuple),
            _ if let (Some(a), Some(b)) = (elements(&a), elements(&b)) => a
                .iter()
                .chain(&b)
                .try_fold(Type::Any, |all, next| self.join(next, &all))
                .map(Type::list),
            _ => {
                let sides = [a.sort(), b.sort()].into_iter().flatten().map(|sort| sort.side);
                let sorts: Vec<_> =
                    sides.flat_map(|side| self.sorts_by_width(side)).map(Type::Sort).collect();
                let data = (0..self.data.len()).map(|index| Type::Data(super::DataId(index)));
                sorts
                    .into_iter()
                    .chain(data)
                    .find(|it| self.could_fit(&a, it) && self.could_fit(&b, it))
            }
        }
    }

    /// The nonterminals of a side, each before those that include it.
    pub fn sorts_by_width(&self, side: Side) -> Vec<SortId> {
        let language = self.language(side);
        let mut sorts: Vec<_> = (0..language.nonterminals.len()).collect();
        sorts.sort_by_cached_key(|&sort| language.included(sort).len());
        sorts.into_iter().map(|index| SortId { side, index }).collect()
    }

    fn subtype(&mut self, actual: &Type, wanted: &Type) -> bool {
        let actual = self.shallow(actual);
        match (&actual, wanted) {
            (Type::Any, _) | (_, Type::Any) => true,
            (Type::Unknown(a), Type::Unknown(b)) if a == b => true,
            (_, Type::Unknown(id)) => self.put_in(&actual, *id),
            (_, Type::Like(other)) => self.overlap(&actual, other),
            (Type::Unknown(id), _) => self.bind(*id, wanted.clone(), false),
            (Type::Parameter(a), Type::Parameter(b)) | (Type::Keyword(a), Type::Keyword(b)) => {
                a == b
            }
            (Type::List(a), Type::List(b)) | (Type::Set(a), Type::Set(b)) => self.subtype(a, b),
            (Type::Map(a, x), Type::Map(b, y)) => self.subtype(a, b) && self.subtype(x, y),
            (Type::Tuple(parts), Type::List(element)) => {
                parts.iter().all(|it| self.subtype(it, element))
            }
            (Type::Tuple(a), Type::Tuple(b)) => self.all_subtypes(a, b),
            (Type::Function(a), Type::Function(b)) => {
                self.all_subtypes(&b.parameters, &a.parameters)
                    && self.subtype(&a.result, &b.result)
            }
            (Type::Group(a), Type::Group(b)) => self.row_fits(a, b),
            (Type::Data(a), Type::Data(b)) if self.included(*b).contains(a) => true,
            (Type::Data(data), _) => {
                self.variants(*data).is_empty()
                    && self.trees_in(*data).iter().all(|it| self.subtype(it, wanted))
            }
            (
                Type::Leaf(_) | Type::Sort(_) | Type::Form(..) | Type::Group(_) | Type::Tree,
                Type::Tree,
            ) => true,
            (Type::Leaf(kinds), _) => self.leaves_fit(*kinds, self.leaves(wanted)),
            (_, Type::Data(data)) => self.trees_in(*data).iter().any(|it| self.fits(&actual, it)),
            (Type::Form(a, x), Type::Form(b, y)) => a.side == b.side && x == y,
            (Type::Sort(sort), Type::Sort(other)) => self.sort_fits(*sort, None, *other),
            (Type::Form(sort, tag), Type::Sort(other)) => self.sort_fits(*sort, Some(*tag), *other),
            (Type::Sort(sort), Type::Leaf(kinds)) => {
                let nonterminal = self.nonterminal(*sort);
                nonterminal.productions.iter().all(|it| it.tag.is_none())
                    && nonterminal.leaves.within(*kinds)
            }
            _ => false,
        }
    }

    fn all_subtypes(&mut self, actual: &[Type], wanted: &[Type]) -> bool {
        actual.len() == wanted.len() && actual.iter().zip(wanted).all(|(a, b)| self.subtype(a, b))
    }

    /// Arithmetic cannot tell the sign of its result, nor `symbol` which word it makes, so those
    /// are left to validation.
    fn leaves_fit(&self, kinds: Kinds, wanted: Kinds) -> bool {
        let may_be_index = self.discipline != Discipline::Nominal && kinds == Kinds::INTEGER;
        kinds.within(wanted) || (may_be_index || kinds == Kinds::SYMBOL) && kinds.meets(wanted)
    }

    fn put_in(&mut self, actual: &Type, id: UnknownId) -> bool {
        let super::Unknown { bound, is_flexible } = self.unknowns[id.0].clone();
        match bound {
            None => self.bind(id, actual.clone(), true),
            Some(bound) if !is_flexible || matches!(bound, Type::Unknown(_)) => {
                self.subtype(actual, &bound)
            }
            Some(bound) => {
                self.fits(actual, &bound)
                    || self.join(actual, &bound).is_some_and(|it| self.bind(id, it, true))
            }
        }
    }

    fn bind(&mut self, id: UnknownId, bound: Type, is_flexible: bool) -> bool {
        let is_finite = !self.occurs(id, &bound);
        if is_finite {
            self.unknowns[id.0] = super::Unknown { bound: Some(bound), is_flexible };
        }
        is_finite
    }

    fn occurs(&self, id: UnknownId, within: &Type) -> bool {
        if let Type::Unknown(other) = within {
            return *other == id
                || self.unknowns[other.0].bound.as_ref().is_some_and(|it| self.occurs(id, it));
        }
        let mut occurs = false;
        within.map(&mut |part| {
            occurs |= self.occurs(id, part);
            Type::Any
        });
        occurs
    }

    fn row_fits(&mut self, actual: &Rc<Row>, wanted: &Rc<Row>) -> bool {
        let types = |row: &Row| {
            row.places.iter().chain(&row.tail).map(|it| it.holds.clone()).collect::<Vec<_>>()
        };
        let is_like =
            actual.shape.as_ref().zip(wanted.shape.as_ref()).is_some_and(|(a, b)| a.is_like(b));
        is_like && self.discipline != Discipline::Structural
            || (actual.repeated, actual.tail.is_some()) == (wanted.repeated, wanted.tail.is_some())
                && self.all_subtypes(&types(actual), &types(wanted))
    }

    /// With `only`, of just that production.
    fn sort_fits(&self, sort: SortId, only: Option<Tag>, wanted: SortId) -> bool {
        let has_form = only.is_some_and(|tag| self.nonterminal(wanted).production(tag).is_some());
        let includes =
            |sort: SortId| self.language(wanted.side).included(wanted.index).contains(&sort.index);
        if sort.side == wanted.side && (has_form || includes(sort)) {
            return true;
        }
        let is_rewritten = self.discipline != Discipline::Structural
            && (sort.side, wanted.side) == (Side::From, Side::To);
        if is_rewritten && (has_form || self.counterpart(sort, wanted.side).is_none_or(includes)) {
            return true;
        }
        self.discipline != Discipline::Nominal
            && match only.and_then(|tag| self.nonterminal(sort).production(tag)) {
                Some(production) => self.has_form(sort.side, production, wanted, &mut vec![]),
                None => self.has_all_forms(sort, wanted, &mut vec![]),
            }
    }

    fn has_all_forms(&self, sort: SortId, wanted: SortId, assumed: &mut Assumed) -> bool {
        if sort == wanted || assumed.contains(&(sort, wanted)) {
            return true;
        }
        assumed.push((sort, wanted));
        let nonterminal = self.nonterminal(sort);
        nonterminal.leaves.within(self.nonterminal(wanted).leaves)
            && nonterminal
                .productions
                .iter()
                .all(|it| self.has_form(sort.side, it, wanted, assumed))
    }

    fn has_form(
        &self,
        side: Side,
        production: &Production,
        wanted: SortId,
        assumed: &mut Assumed,
    ) -> bool {
        let Some(tag) = production.tag else { return true };
        let tag =
            if (side, wanted.side) == (Side::From, Side::To) { self.carry.tag(tag) } else { tag };
        let Some(other) = self.nonterminal(wanted).production(tag) else { return false };
        production.form.fields().iter().zip(other.form.fields()).all(|(a, b)| {
            match (a.sort, b.sort) {
                (Sort::Terminal(a), Sort::Terminal(b)) => a.within(b),
                (Sort::Nonterminal(a), Sort::Nonterminal(b)) => self.has_all_forms(
                    SortId { side, index: a },
                    SortId { index: b, ..wanted },
                    assumed,
                ),
                _ => false,
            }
        })
    }
}
