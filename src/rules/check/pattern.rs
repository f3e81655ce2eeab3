//! Checks patterns, and declares their variables.

use super::forms::Reading;
use super::frame::{Home, Matched, Twins};
use super::type_names::Site;
use super::{Checked, Checker};
use crate::ir::Kinds;
use crate::rules::code::{Branch, Column, Head, Item, Members, Pattern, Slot, Test};
use crate::rules::parse::{List, Syntax, Term};
use crate::rules::problem::Problem;
use crate::rules::types::{Place, Side, SortId, Type};
use crate::syntax::{Atom, Diagnostic, Span, Symbol, Tag};

/// A pattern, and the type of what it lets through.
pub(super) struct Narrowed {
    pub pattern: Pattern,
    pub gives: Type,
}

impl Checker<'_> {
    /// If the value is in a slot already, a variable for all of it stays there.
    pub(super) fn pattern(
        &mut self,
        syntax: &Syntax,
        place: &Place,
        slot: Option<Slot>,
    ) -> Checked<Narrowed> {
        let (span, holds) = (syntax.span, self.types.settle(&place.holds));
        let narrowed = |test, gives| Ok(Narrowed { pattern: Pattern::new(span, test), gives });
        match (&syntax.term, &holds) {
            (Term::Variable { .. }, _) => self.variable_pattern(syntax, &Place { holds, ..place.clone() }, slot),
            (Term::List(list), _) => self.read_list(syntax, list, &holds, false, |this, reading| {
                this.types.fits(&reading.gives, &holds);
                narrowed(Test::Branch(this.branch(list, reading)?), reading.gives.clone())
            }),
            (Term::Name { name, .. }, _) if let Some((variant, gives)) = self.bare_variant(*name, &holds) => {
                narrowed(Test::Branch(Branch { head: Head::Data(variant.id), items: vec![], singles: 0, tail: None }), gives)
            }
            (Term::Name { .. } | Term::Constant(_), Type::Group(row)) if let (Some(tail), 0) = (&row.tail, row.lengths().start) => {
                let tail = Some(Box::new(self.item(syntax, tail, row.places.len())?));
                narrowed(Test::Branch(Branch { head: Head::Node(Tag::LIST), items: vec![], singles: 0, tail }), holds.clone())
            }
            (Term::Name { name, .. }, _) if self.types.leaves(&holds).common(Kinds::VAR) == Kinds::LOCAL => {
                Err(Problem::new(span, "a pattern cannot match a bound variable by its name").help(format!("write `?{name}`")))
            }
            (Term::Name { .. } | Term::Constant(_), _) => {
                let atom = if let Term::Constant(atom) = &syntax.term { atom.clone() } else { Atom::Symbol(syntax.name().unwrap_or("".into())) };
                let (constant, gives) = self.constant_of(syntax, &atom, &holds)?;
                narrowed(Test::Constant(constant), gives)
            }
            _ => match syntax.as_call().map(|(name, arguments)| (name.as_str(), arguments)) {
                Some(("or", alternatives @ [_, ..])) => self.either(span, alternatives, place),
                Some(("not", [negated])) => narrowed(Test::Not(Box::new(self.unbinding(negated, place)?)), holds),
                _ if matches!(syntax.term, Term::Dots(_)) => Err(Problem::new(span, "a sequence can stand only in a list")),
                _ => Err(Problem::new(span, "a pattern cannot compute")
                    .help("it has only `{or ...}` and `{not ...}`; call a function in a `when` or a `where`")),
            },
        }
    }

    /// Turns the variables from a position in the scope on into sequences.
    pub(super) fn gather(&mut self, mark: usize, dots: Span) -> Vec<Column> {
        let mut columns = Vec::new();
        for position in mark..self.frame.scope.len() {
            let sequence = self.frame.slot();
            let variable = &mut self.frame.scope[position];
            if let Home::Slot(element) = std::mem::replace(&mut variable.home, Home::Slot(sequence))
            {
                columns.push(Column { sequence, element });
            }
            (variable.identity, variable.run) = (variable.home, dots);
            (variable.depth, variable.full_depth) = (variable.depth + 1, variable.full_depth + 1);
        }
        columns
    }

    fn variable_pattern(
        &mut self,
        syntax: &Syntax,
        place: &Place,
        slot: Option<Slot>,
    ) -> Checked<Narrowed> {
        let Term::Variable { name, kind, whole } = &syntax.term else {
            return self.pattern(syntax, place, slot);
        };
        let (span, mut tests, mut gives) = (syntax.span, Vec::new(), place.holds.clone());
        if let Some(kind) = kind {
            let members;
            (members, gives) = self.kind(*kind, syntax, &place.holds)?;
            tests.push(Pattern::new(span, Test::Member(members)));
        }
        if let Some(whole) = whole {
            let inner = self.pattern(whole, &Place { holds: gives, ..place.clone() }, None)?;
            gives = inner.gives;
            tests.push(inner.pattern);
        }
        if name.as_str() != "_" {
            let place = Place { holds: gives.clone(), ..place.clone() };
            tests.extend(self.bind(*name, span, place, slot)?.map(|test| Pattern::new(span, test)));
        }
        let pattern = match tests.len() {
            2.. => Pattern::new(span, Test::All(tests)),
            _ => tests.pop().unwrap_or(Pattern::new(span, Test::Any)),
        };
        Ok(Narrowed { pattern, gives })
    }

    fn bind(
        &mut self,
        name: Symbol,
        span: Span,
        place: Place,
        slot: Option<Slot>,
    ) -> Checked<Option<Test>> {
        let is_compared = |&at: &usize| {
            at >= self.frame.floor
                && (self.is_format_1() || matches!(self.frame.scope[at].home, Home::Slot(_)))
        };
        let mut declared = name;
        if let Some(position) = self.frame.position(name).filter(is_compared) {
            self.compare_with(position, span, &place.holds)?;
            self.frame.compared.push(name);
            if let (Home::Slot(slot), 0) =
                (self.frame.scope[position].home, self.frame.scope[position].depth)
            {
                self.frame.reads.push(slot);
                return Ok(Some(Test::Same { slot, name }));
            }
            declared = self.frame.secret_name(name);
            self.frame.twins.push(Twins { span, names: [name, declared] });
        }
        let home = slot.unwrap_or_else(|| self.frame.slot());
        let matched = place
            .shape
            .filter(|_| self.frame.is_plain)
            .map(|shape| Matched { shape, is_root: slot.is_some() });
        self.frame.declare(declared, Home::Slot(home), place.holds).matched = matched;
        Ok(slot.is_none().then_some(Test::Bind { slot: home, name }))
    }

    /// A variable that is written again is of the types of both places.
    fn compare_with(&mut self, position: usize, span: Span, holds: &Type) -> Checked<()> {
        let first = self.frame.scope[position].clone();
        if !self.types.overlap(&first.holds, holds) {
            let (here, there) = (self.types.describe(holds), self.types.describe(&first.holds));
            let message = format!(
                "`?{}` is {here} here and {there} before, so this never matches",
                first.name
            );
            return self.object(span, message, None);
        }
        if (self.is_format_1() || first.doubts == self.frame.doubts)
            && !self.types.could_fit(&first.holds, holds)
        {
            self.frame.scope[position].holds = match (&first.holds, holds) {
                (Type::Leaf(kinds), other) | (other, Type::Leaf(kinds)) => {
                    Type::Leaf(kinds.common(self.types.leaves(other)))
                }
                (_, narrower) if self.types.could_fit(narrower, &first.holds) => narrower.clone(),
                _ => first.holds,
            };
        }
        Ok(())
    }

    /// A terminal, a production, a nonterminal or a helper type, which has to be possible at this place.
    fn kind(&mut self, name: Symbol, syntax: &Syntax, holds: &Type) -> Checked<(Members, Type)> {
        let side = holds.sort().map_or(Side::From, |sort| sort.side);
        let typed = match self.is_format_1() {
            true => None,
            false => self
                .find_type(name, syntax.span, Site::Signature(side))?
                .filter(|it| !matches!(it, Type::Form(..))),
        };
        let known = self.kinds(side, holds);
        let named = known.iter().filter(|(known, ..)| known.eq_ignore_ascii_case(name.as_str()));
        let named = named.map(|(_, members, gives)| (members.clone(), gives.clone()));
        let named: Vec<_> = typed
            .and_then(|it| Some((self.types.members(&it)?, it)))
            .into_iter()
            .chain(named)
            .collect();
        if named.is_empty() {
            let types = self
                .type_names()
                .into_iter()
                .filter(|it| !self.is_format_1() && it.as_str() != name.as_str());
            let known = known
                .into_iter()
                .map(|(name, ..)| name)
                .chain(types.filter(|_| name.as_str().starts_with(char::is_uppercase)));
            return Err(Problem::at(
                syntax.span,
                Diagnostic::unknown("kind", name.as_str(), known),
            ));
        }
        for (members, gives) in named {
            let is_possible = match self.types.members(holds) {
                Some(_) if matches!(holds, Type::Group(_) | Type::Keyword(_)) => false,
                Some(there) => there.meets(&members),
                None => matches!(holds, Type::Any | Type::Tree | Type::Unknown(_)),
            };
            if is_possible {
                let gives = match gives {
                    Type::Leaf(kinds) => Type::Leaf(kinds.common(self.types.leaves(holds))),
                    wider
                        if self.types.members(holds).is_some()
                            && self.types.could_fit(holds, &wider) =>
                    {
                        holds.clone()
                    }
                    narrower => narrower,
                };
                return Ok((members, gives));
            }
        }
        Err(self.unless_trial(syntax.span, || {
            let message = format!("{} is never of the kind `{name}`", self.types.describe(holds));
            let problem = Problem::new(syntax.span, message);
            if holds.sort().is_some() { self.suggest_quote(problem, syntax) } else { problem }
        }))
    }

    /// Each terminal and form by its name.
    fn kinds(&self, side: Side, holds: &Type) -> Vec<(String, Members, Type)> {
        let language = self.types.language(side);
        let predeclared = Kinds::TERMINALS.iter().map(|&(name, kinds, _)| (name, kinds));
        let terminals =
            predeclared.chain(language.terminals.iter().map(|(name, kinds)| (&**name, *kinds)));
        let terminals = terminals.map(|(name, leaves)| {
            (name.to_lowercase(), Members { leaves, ..Members::default() }, Type::Leaf(leaves))
        });
        let forms = language.nonterminals.iter().enumerate().flat_map(|(index, nonterminal)| {
            let sort = holds.sort().unwrap_or(SortId { side, index });
            nonterminal.declared.iter().filter_map(move |it| {
                Some((
                    it.name.to_string(),
                    Members { tags: vec![it.tag?], ..Members::default() },
                    Type::Form(sort, it.tag?),
                ))
            })
        });
        let variants =
            if let Type::Data(data) = holds { self.types.variants(*data) } else { vec![] };
        let variants = variants.into_iter().map(|it| {
            (
                it.name.to_string(),
                Members { constructors: vec![it.id], ..Members::default() },
                holds.clone(),
            )
        });
        variants.chain(terminals).chain(forms).collect()
    }

    fn branch(&mut self, list: &List, reading: &Reading) -> Checked<Branch> {
        let row = &reading.row;
        // What follows a dot is matched first.
        let tail = list.tail.as_deref().zip(row.tail.as_ref());
        let tail =
            tail.map(|(syntax, place)| self.item(syntax, place, row.places.len())).transpose()?;
        let elements = list.elements[reading.skip..].iter().zip(&reading.places);
        let items = elements
            .map(|(syntax, &at)| self.item(syntax, &row.places[at], at))
            .collect::<Checked<Vec<_>>>()?;
        let singles = items.iter().filter(|item| item.columns.is_none()).count();
        Ok(Branch { head: reading.head, items, singles, tail: tail.map(Box::new) })
    }

    fn item(&mut self, syntax: &Syntax, place: &Place, index: usize) -> Checked<Item> {
        let Some(repeated) = syntax.repeated() else {
            return Ok(Item {
                pattern: self.pattern(syntax, place, None)?.pattern,
                columns: None,
                place: index,
            });
        };
        let mark = self.frame.scope.len();
        let pattern = self.doubtfully(|this| this.pattern(repeated, place, None))?.pattern;
        Ok(Item { pattern, columns: Some(self.gather(mark, syntax.span)), place: index })
    }

    fn doubtfully<T>(&mut self, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        self.frame.doubts += 1;
        let checked = check(self);
        self.frame.doubts -= 1;
        checked
    }

    /// An alternative or a negation, which is matched by itself.
    fn isolated(&mut self, syntax: &Syntax, place: &Place) -> Checked<Narrowed> {
        let twins = self.frame.twins.len();
        let narrowed = self.doubtfully(|this| this.pattern(syntax, place, None))?;
        match self.frame.twins.get(twins) {
            Some(twins) => {
                Err(Problem::new(twins.span, "a sequence cannot be compared inside `or` or `not`"))
            }
            None => Ok(narrowed),
        }
    }

    /// A pattern whose variables are not seen outside it.
    pub(super) fn unbinding(&mut self, syntax: &Syntax, place: &Place) -> Checked<Pattern> {
        let mark = self.frame.scope.len();
        let pattern = self.isolated(syntax, place)?.pattern;
        self.frame.scope.truncate(mark);
        Ok(pattern)
    }

    fn either(&mut self, span: Span, alternatives: &[Syntax], place: &Place) -> Checked<Narrowed> {
        let mark = self.frame.scope.len();
        let Narrowed { pattern, mut gives } = self.isolated(&alternatives[0], place)?;
        let (mut patterns, mut variables) = (vec![pattern], self.frame.scope.split_off(mark));
        for alternative in &alternatives[1..] {
            let other = self.isolated(alternative, place)?;
            let (mut steps, others) = (vec![other.pattern], self.frame.scope.split_off(mark));
            let has = |all: &[super::frame::Variable], one: &super::frame::Variable| {
                all.iter().any(|it| (it.name, it.depth) == (one.name, one.depth))
            };
            let odd = variables
                .iter()
                .find(|it| !has(&others, it))
                .or(others.iter().find(|it| !has(&variables, it)));
            if let Some(odd) = odd {
                return Err(Problem::new(
                    alternative.span,
                    format!("each alternative has to bind `?{}`, under as many `...`", odd.name),
                ));
            }
            for (first, other) in variables.iter_mut().filter_map(|it| {
                others.iter().find(|other| other.name == it.name).map(|other| (it, other))
            }) {
                first.holds = self.types.join(&first.holds, &other.holds).ok_or_else(|| {
                    let (here, there) =
                        (self.types.describe(&other.holds), self.types.describe(&first.holds));
                    Problem::new(
                        alternative.span,
                        format!(
                            "`?{}` is {here} here, and {there} in the first alternative",
                            first.name
                        ),
                    )
                })?;
                if let (Home::Slot(from), Home::Slot(to)) = (other.home, first.home) {
                    steps.push(Pattern::new(span, Test::Move { from, to }));
                }
            }
            gives = self.types.join(&gives, &other.gives).unwrap_or(place.holds.clone());
            patterns.push(Pattern::new(alternative.span, Test::All(steps)));
        }
        self.frame.scope.extend(variables);
        Ok(Narrowed { pattern: Pattern::new(span, Test::Either(patterns)), gives })
    }
}
