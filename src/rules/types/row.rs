//! What stands inside parentheses: the places of a form, a helper form, a tuple or a list.

use std::rc::Rc;

use super::{Side, SortId, Type, Types};
use crate::ir::{Field, Group, Kinds, Production, Role, Shape, Sort};

#[derive(Default)]
pub(in crate::rules) struct Row {
    pub places: Vec<Place>,
    pub repeated: Option<usize>,
    pub tail: Option<Place>,
    /// For an inner list of a form.
    pub shape: Option<Shape>,
}

#[derive(Clone)]
pub(in crate::rules) struct Place {
    pub holds: Type,
    /// What the language declares there, if the place is in a tree.
    pub shape: Option<Shape>,
}

/// Which places a sequence may stand for.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::rules) enum Spanning {
    /// In a template: one that repeats, and those like it beside it.
    Repeated,
    Alike,
    /// `?_ ...`, which makes no use of them.
    Any,
}

impl Place {
    pub fn of(holds: Type) -> Place {
        Place { holds, shape: None }
    }

    pub fn field(&self) -> Option<&Field> {
        if let Some(Shape::Field(field)) = &self.shape { Some(field) } else { None }
    }
}

impl Row {
    pub fn of_tuple(parts: &[Type]) -> Row {
        Row { places: parts.iter().cloned().map(Place::of).collect(), ..Row::default() }
    }

    pub fn of_list(element: &Type) -> Row {
        Row { places: vec![Place::of(element.clone())], repeated: Some(0), ..Row::default() }
    }

    /// Any quoted list or vector.
    pub fn of_data() -> Row {
        let field = Field::new("datum", "Datum", Sort::Terminal(Kinds::DATUM));
        let place = Place { holds: Type::Leaf(Kinds::DATUM), shape: Some(Shape::Field(field)) };
        Row { places: vec![place.clone()], repeated: Some(0), tail: Some(place), shape: None }
    }

    /// The numbers of elements that it can have.
    pub fn lengths(&self) -> std::ops::Range<usize> {
        match self.repeated {
            Some(_) => self.places.len() - 1..usize::MAX,
            None => self.places.len()..self.places.len() + 1,
        }
    }
}

impl Types {
    pub fn row_of(&mut self, side: Side, production: &Production) -> Rc<Row> {
        let Some(tag) = production.tag else { return Rc::default() };
        self.rows.entry((side, tag)).or_insert_with(|| Rc::new(row(side, &production.body))).clone()
    }

    /// The place of each written element, given which are sequences. A sequence may span several
    /// places if they are alike.
    pub fn align(
        &mut self,
        row: &Row,
        is_sequence: &[bool],
        spanning: Spanning,
    ) -> Option<Vec<usize>> {
        let length = is_sequence.len();
        if !is_sequence.contains(&true) {
            let place =
                |position| crate::ir::index_at(row.places.len(), row.repeated, position, length);
            return row.lengths().contains(&length).then(|| (0..length).map(place).collect());
        }
        let last = row
            .places
            .len()
            .checked_sub(1)
            .filter(|_| spanning != Spanning::Repeated || row.repeated.is_some())?;
        let before =
            is_sequence.iter().take_while(|it| !**it).count().min(row.repeated.unwrap_or(last));
        let middle = row.repeated.unwrap_or(before);
        let after = is_sequence.iter().rev().take_while(|it| !**it).count().min(last - middle);
        let are_alike = spanning == Spanning::Any
            || (before..=last - after)
                .all(|at| at == middle || self.are_alike(&row.places[at], &row.places[middle]));
        let middles = std::iter::repeat_n(middle, length - before - after);
        are_alike.then(|| (0..before).chain(middles).chain(last + 1 - after..=last).collect())
    }

    fn are_alike(&mut self, a: &Place, b: &Place) -> bool {
        match (&a.shape, &b.shape) {
            (Some(a), Some(b)) => a.is_like(b),
            _ => self.is_equivalent(&a.holds, &b.holds),
        }
    }
}

fn row(side: Side, group: &Group) -> Row {
    let places = group.items.iter().map(|shape| place(side, shape)).collect();
    let tail = group.tail.clone().map(|field| place(side, &Shape::Field(field)));
    Row { places, repeated: group.repeated, tail, shape: None }
}

fn place(side: Side, shape: &Shape) -> Place {
    let holds = match shape {
        Shape::Keyword(word) => Type::Keyword(*word),
        Shape::Group(group) => {
            Type::Group(Rc::new(Row { shape: Some(shape.clone()), ..row(side, group) }))
        }
        Shape::Field(Field { role: Role::Binder, .. }) => Type::Leaf(Kinds::LOCAL),
        Shape::Field(Field { sort: Sort::Terminal(kinds), .. }) => Type::Leaf(*kinds),
        Shape::Field(Field { sort: Sort::Nonterminal(index), .. }) => {
            Type::Sort(SortId { side, index: *index })
        }
    };
    Place { holds, shape: Some(shape.clone()) }
}
