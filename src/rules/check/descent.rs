//! Works out how a traversal goes through each nonterminal, and through values that are no trees.

use super::Checker;
use super::otherwise::Style;
use crate::rules::code::{Descent, FunctionId, Route};
use crate::rules::types::{DataId, SortId, Type};

impl Checker<'_> {
    /// The signatures of a function that take nonterminals of the same language as this one does.
    pub(super) fn family(&self, id: FunctionId) -> Vec<(SortId, FunctionId)> {
        let side = self.subject(id).sort().map(|sort| sort.side);
        let sort = |other| {
            if let Type::Sort(sort) = self.subject(other) { Some((sort, other)) } else { None }
        };
        self.siblings(id)
            .into_iter()
            .filter_map(sort)
            .filter(|(sort, _)| side.is_none_or(|it| it == sort.side))
            .collect()
    }

    /// The signatures that a function's traversal may call.
    pub(super) fn takers(&self, id: FunctionId) -> Vec<FunctionId> {
        let of_helper_types =
            self.siblings(id).into_iter().filter(|&it| matches!(self.subject(it), Type::Data(_)));
        self.family(id).into_iter().map(|(_, other)| other).chain(of_helper_types).collect()
    }

    pub(super) fn route(&self, sort: SortId, family: &[(SortId, FunctionId)]) -> Route {
        let language = self.types.language(sort.side);
        let includes =
            |wide: SortId, narrow: SortId| language.included(wide.index).contains(&narrow.index);
        let mut family: Vec<_> =
            family.iter().copied().filter(|(other, _)| other.side == sort.side).collect();
        family.sort_by_key(|(other, _)| language.included(other.index).len());
        let within =
            family.iter().filter(|(other, _)| includes(sort, *other) && !includes(*other, sort));
        Route {
            own: family.iter().find(|(other, _)| includes(*other, sort)).map(|&(_, id)| id),
            within: within.map(|&(other, id)| (other.index, id)).collect(),
            ways: vec![],
        }
    }

    /// For each helper form, by its id, how to go through its fields.
    pub(super) fn variant_descents(&mut self, id: FunctionId) -> Vec<Descent> {
        let mut descents: Vec<_> = self.module.constructors.iter().map(|_| Descent::Skip).collect();
        for variant in self.types.data.iter().flat_map(|it| it.variants.clone()).collect::<Vec<_>>()
        {
            let Some(row) = variant.row else { continue };
            let places = row.places.iter().map(|place| self.descent(id, &place.holds)).collect();
            descents[variant.id.index()] = Descent::Row { places, repeated: row.repeated };
        }
        descents
    }

    /// The way from a value of some type to the parts that a function takes.
    pub(super) fn descent(&mut self, id: FunctionId, of: &Type) -> Descent {
        let (of, own) = (self.types.shallow(of), self.subject(id));
        let takes = |this: &mut Self| {
            this.takers(id).into_iter().find(|&it| this.types.could_fit(&of, &this.subject(it)))
        };
        let row = |places: Vec<Descent>, repeated| match places
            .iter()
            .all(|it| matches!(it, Descent::Skip))
        {
            true => Descent::Skip,
            false => Descent::Row { places, repeated },
        };
        match (&of, own.sort()) {
            (Type::Sort(sort) | Type::Form(sort, _), Some(own)) if sort.side == own.side => {
                Descent::Tree(sort.index)
            }
            (Type::Sort(_) | Type::Form(..), None) => {
                takes(self).map_or(Descent::Skip, Descent::Call)
            }
            (Type::Data(data), _) => match takes(self) {
                Some(taker) => Descent::Call(taker),
                None if self.crosses(id) || !self.has_fields(*data) => Descent::Skip,
                None => Descent::Fields,
            },
            (Type::List(element), _) => row(vec![self.descent(id, element)], Some(0)),
            (Type::Tuple(parts), _) => {
                row(parts.iter().map(|it| self.descent(id, it)).collect(), None)
            }
            (Type::Set(inner) | Type::Map(_, inner), _) => match self.descent(id, inner) {
                Descent::Skip => Descent::Skip,
                inner => Descent::Entries(Box::new(inner)),
            },
            _ => Descent::Skip,
        }
    }

    /// The type of a value once a function has rebuilt it, unless the output has no such type.
    pub(super) fn rebuilt(&self, id: FunctionId, of: &Type) -> Option<Type> {
        let (of, mut is_possible) = (self.types.shallow(of), true);
        if let (Some(sort), Some(own)) = (of.sort(), self.subject(id).sort()) {
            let side = if sort.side == own.side { self.output_sort(id)?.side } else { sort.side };
            return self.types.counterpart(sort, side).map(Type::Sort);
        }
        let mut inner = |part: &Type| {
            self.rebuilt(id, part).unwrap_or_else(|| {
                is_possible = false;
                Type::Any
            })
        };
        let rebuilt = match &of {
            Type::Map(key, value) => Type::Map(key.clone(), inner(value).into()),
            Type::Function(_) => of.clone(),
            _ => of.map(&mut inner),
        };
        is_possible.then_some(rebuilt)
    }

    /// Whether a function rebuilds trees in another language.
    pub(super) fn crosses(&self, id: FunctionId) -> bool {
        self.output_sort(id)
            .zip(self.subject(id).sort())
            .is_some_and(|(output, input)| output.side != input.side)
    }

    pub(super) fn subject(&self, id: FunctionId) -> Type {
        self.declared[id.index()].signature.parameters.first().cloned().unwrap_or(Type::unit())
    }

    fn output_sort(&self, id: FunctionId) -> Option<SortId> {
        let declared = &self.declared[id.index()];
        match (declared.style?, &declared.signature.result) {
            (Style::Map, Type::List(element)) => element.sort(),
            (Style::Map, result) => result.sort(),
            (Style::Thread { rebuilds: true }, Type::Tuple(parts)) => parts.first()?.sort(),
            _ => None,
        }
    }

    fn siblings(&self, id: FunctionId) -> Vec<FunctionId> {
        let unit = &self.units[self.declared[id.index()].unit.0];
        unit.functions.get(&self.module.functions[id.index()].name).cloned().unwrap_or_default()
    }

    fn has_fields(&self, data: DataId) -> bool {
        self.types
            .variants(data)
            .iter()
            .any(|it| it.row.as_ref().is_some_and(|row| !row.places.is_empty()))
    }
}
