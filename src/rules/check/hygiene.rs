//! Makes a new variable for each plain name that a template binds, and tells the names in its scope.

use super::forms::Reading;
use super::frame::Home;
use super::{Checked, Checker};
use crate::ir::{Field, Kinds, Repetition, Role, Step, in_scope_order};
use crate::rules::code::{Code, Part, Slot};
use crate::rules::parse::{List, Syntax, Term};
use crate::rules::problem::Problem;
use crate::rules::types::{Row, Spanning, Type};
use crate::syntax::Symbol;

/// A new variable, or a sequence of them, to be made before the form is built.
pub(super) struct Binder {
    pub slot: Slot,
    pub value: Code,
}

/// Where a field of the form is written.
#[derive(Clone, Default)]
struct Spot {
    /// The way to it through [`Syntax::parts`].
    path: Vec<usize>,
    /// The `...` around it, from the outside in.
    under: Vec<Syntax>,
    name: Option<Symbol>,
    repetition: Repetition,
    /// What is written there, and what is wanted, if that is a form.
    form: Option<(List, Type)>,
    admits_variable: bool,
}

/// The name in the template, and that of its variable.
#[derive(Clone, Copy)]
struct Alias {
    name: Symbol,
    variable: Symbol,
}

impl Checker<'_> {
    /// Gives the form with its names marked, unless it binds none.
    pub(super) fn bind_names(
        &mut self,
        list: &List,
        reading: &Reading,
    ) -> Checked<Option<(List, Vec<Binder>)>> {
        let Some(production) = reading.production.as_ref().filter(|it| !it.bindings.is_empty())
        else {
            return Ok(None);
        };
        let mut fields = Vec::new();
        self.add_spots(list, reading.skip, &reading.row, &Spot::default(), &mut fields);
        let (mut binders, mut aliases) = (Vec::new(), Vec::new());
        for (field, spot) in &fields {
            let mut own = Vec::new();
            if field.role == Role::Binder || field.is_pattern(&production.bindings) {
                self.add_aliases(spot, &mut binders, &mut own)?;
            }
            aliases.push(own);
        }
        if binders.is_empty() {
            return Ok(None);
        }
        let mut form = Syntax { span: Default::default(), term: Term::List(list.clone()) };
        for ((_, spot), own) in fields.iter().zip(&aliases) {
            own.iter().for_each(|&alias| mark(at(&mut form, &spot.path), alias));
        }
        let repetitions: Vec<_> = fields.iter().map(|(_, spot)| spot.repetition.clone()).collect();
        let (fields, mut visible) =
            (fields.iter().map(|(field, spot)| (field, spot)).collect::<Vec<_>>(), Vec::new());
        in_scope_order(&production.bindings, &fields, &repetitions, |step| match step {
            Step::Bind(position) => visible.push(&aliases[position]),
            Step::Unbind(_) => _ = visible.pop(),
            Step::Visit(position) => {
                visible
                    .iter()
                    .copied()
                    .flatten()
                    .for_each(|&alias| mark(at(&mut form, &fields[position].1.path), alias));
            }
        });
        Ok(if let Term::List(list) = form.term { Some((list, binders)) } else { None })
    }

    /// For the name in a binder's place, or for those in a pattern.
    fn add_aliases(
        &mut self,
        spot: &Spot,
        binders: &mut Vec<Binder>,
        aliases: &mut Vec<Alias>,
    ) -> Checked<()> {
        if let Some(name) = spot.name.filter(|_| spot.admits_variable)
            && aliases.iter().all(|it| it.name != name)
        {
            aliases.push(self.new_variable(name, spot, binders)?);
        } else if let Some((list, wanted)) = &spot.form
            && let Some(reading) = self.readings(list, wanted, true).first()
        {
            let mut parts = Vec::new();
            self.add_spots(list, reading.skip, &reading.row, spot, &mut parts);
            parts.iter().try_for_each(|(_, part)| self.add_aliases(part, binders, aliases))?;
        }
        Ok(())
    }

    fn add_spots(
        &mut self,
        list: &List,
        skip: usize,
        row: &Row,
        outer: &Spot,
        all: &mut Vec<(Field, Spot)>,
    ) {
        let is_sequence: Vec<_> =
            list.elements[skip..].iter().map(|it| self.is_sequence(it, true)).collect();
        let places =
            self.types.align(row, &is_sequence, Spanning::Repeated).unwrap_or_default().into_iter();
        let elements = (skip..).zip(places).map(|(position, at)| {
            (position, &list.elements[position], &row.places[at], row.repeated == Some(at))
        });
        let tail = list
            .tail
            .as_deref()
            .zip(row.tail.as_ref())
            .map(|(syntax, place)| (list.elements.len(), syntax, place, false));
        for (position, mut syntax, place, is_repeated) in elements.chain(tail) {
            let mut spot = outer.clone();
            spot.path.push(position);
            (spot.form, spot.admits_variable) = (None, true);
            spot.repetition.extend(is_repeated.then_some(position));
            while let Some(repeated) = syntax.repeated() {
                spot.under.push(syntax.clone());
                spot.path.push(0);
                syntax = repeated;
            }
            match (&place.holds, &syntax.term) {
                (Type::Group(inner), Term::List(list)) => {
                    self.add_spots(list, 0, inner, &spot, all)
                }
                (Type::Group(inner), Term::Name { name, .. }) => {
                    let field = inner.tail.as_ref().and_then(|tail| tail.field());
                    all.extend(
                        field.map(|field| (field.clone(), Spot { name: Some(*name), ..spot })),
                    );
                }
                (holds, term) => {
                    if let Term::List(list) = term {
                        spot.form = Some((list.clone(), holds.clone()));
                    }
                    spot.name = syntax.name();
                    spot.admits_variable = self.types.leaves(holds).meets(Kinds::LOCAL);
                    all.extend(place.field().map(|field| (field.clone(), spot)));
                }
            }
        }
    }

    fn new_variable(
        &mut self,
        name: Symbol,
        spot: &Spot,
        binders: &mut Vec<Binder>,
    ) -> Checked<Alias> {
        let value = self.fresh_under(name, &spot.under)?;
        let (variable, slot) = (self.frame.secret_name(name), self.frame.slot());
        let beside = spot.under.first().and_then(|dots| self.first_sequence(dots));
        let run = beside.and_then(|it| self.frame.find(it)).map(|it| it.run).unwrap_or_default();
        let full_depth = spot.under.len() + self.frame.repeats;
        let declared = self.frame.declare(variable, Home::Slot(slot), Type::Leaf(Kinds::LOCAL));
        (declared.depth, declared.full_depth, declared.run) = (spot.under.len(), full_depth, run);
        binders.push(Binder { slot, value });
        Ok(Alias { name, variable })
    }

    /// One new variable for each repetition.
    fn fresh_under(&mut self, name: Symbol, under: &[Syntax]) -> Checked<Code> {
        let [dots, inner @ ..] = under else { return Ok(Code::Fresh(name)) };
        let (span, repeated) = (dots.span, dots.repeated().unwrap_or(dots));
        let (drivers, body) =
            self.repeat(span, repeated, |this, _| this.fresh_under(name, inner))?;
        if drivers.is_empty() {
            return Err(Problem::new(
                span,
                format!("no sequence beside `{name}` says how often it repeats"),
            ));
        }
        Ok(Code::List(vec![Part::Repeat { drivers, body: Box::new(Part::One(body)), span }]))
    }

    fn first_sequence(&self, syntax: &Syntax) -> Option<Symbol> {
        let mut names = Vec::new();
        super::repeat::add_variables(syntax, &mut names);
        names.into_iter().find(|&name| self.frame.find(name).is_some_and(|it| it.depth > 0))
    }
}

fn at<'s>(syntax: &'s mut Syntax, path: &[usize]) -> &'s mut Syntax {
    path.iter().fold(syntax, |syntax, &position| syntax.parts_mut().swap_remove(position))
}

/// Whether the name then means the variable depends on its place: it may be only a symbol there.
pub(super) fn mark_name(syntax: &mut Syntax, name: Symbol, variable: Symbol) {
    mark(syntax, Alias { name, variable });
}

fn mark(syntax: &mut Syntax, alias: Alias) {
    match &mut syntax.term {
        Term::Name { name, bound } if *name == alias.name => *bound = Some(alias.variable),
        _ => syntax.parts_mut().into_iter().for_each(|part| mark(part, alias)),
    }
}
