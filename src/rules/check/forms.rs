//! Finds what a list in parentheses can be at a place of some type, for patterns and templates alike.

use std::rc::Rc;
use std::sync::Arc;

use super::{Checked, Checker, MAX_TRIALS};
use crate::ir::{Kinds, Production};
use crate::rules::code::Head;
use crate::rules::parse::{List, Syntax, Term};
use crate::rules::problem::Problem;
use crate::rules::types::{DataId, Row, Side, SortId, Spanning, Type, Variant};
use crate::syntax::{Atom, Symbol, Tag};

/// One way to read a list.
pub(super) struct Reading {
    pub head: Head,
    /// How many elements are the keywords that it starts with.
    pub skip: usize,
    pub row: Rc<Row>,
    /// For each further element, its place in the row.
    pub places: Vec<usize>,
    pub gives: Type,
    pub production: Option<Arc<Production>>,
}

impl Checker<'_> {
    /// Checks a list under the first reading that works.
    pub(super) fn read_list<T>(
        &mut self,
        syntax: &Syntax,
        list: &List,
        wanted: &Type,
        is_template: bool,
        check: impl Fn(&mut Self, &Reading) -> Checked<T>,
    ) -> Checked<T> {
        let readings = self.readings(list, wanted, is_template);
        let mut first_problem = None;
        for reading in &readings {
            let checked =
                |this: &mut Self| this.lint(reading, list).and_then(|()| check(this, reading));
            if readings.len() == 1 {
                return checked(self);
            } else if self.trials > MAX_TRIALS {
                return Err(Problem::new(syntax.span, "this can be read in too many ways"));
            }
            match self.tentatively(checked) {
                Ok(done) => return Ok(done),
                Err(problem) => _ = first_problem.get_or_insert(problem),
            }
        }
        Err(first_problem
            .unwrap_or_else(|| self.suggest_braces(self.no_such_form(syntax, wanted), syntax)))
    }

    /// The likeliest comes first.
    pub(super) fn readings(
        &mut self,
        list: &List,
        wanted: &Type,
        is_template: bool,
    ) -> Vec<Reading> {
        let mut readings = Vec::new();
        self.add_readings(list, &self.types.shallow(wanted), is_template, &mut readings);
        readings.retain_mut(|reading| self.align(reading, list, is_template));
        // As in a dump, a production of its own is preferred to a repetition that is empty.
        readings.sort_by_key(|it| {
            it.production.as_ref().is_some_and(|form| form.body.skips(it.places.len()))
        });
        readings
    }

    /// The helper form that a bare word is at a place, with its type.
    pub(super) fn bare_variant(&self, name: Symbol, wanted: &Type) -> Option<(Variant, Type)> {
        let is_it = |variant: &Variant| variant.name == name && variant.row.is_none();
        let candidates = match self.types.shallow(wanted) {
            Type::Data(data) => vec![data],
            Type::Unknown(_) | Type::Any => (0..self.types.data.len()).map(DataId).collect(),
            _ => vec![],
        };
        candidates.into_iter().find_map(|data| {
            Some((self.types.variants(data).into_iter().find(is_it)?, Type::Data(data)))
        })
    }

    /// Says that a term is not of a type, and shows the forms that come nearest.
    pub(super) fn no_such_form(&self, syntax: &Syntax, wanted: &Type) -> Problem {
        self.unless_trial(syntax.span, || {
            let (text, span) = (self.written(syntax), syntax.span);
            let word = if let Term::List(list) = &syntax.term {
                list.elements.first().and_then(Syntax::name)
            } else {
                None
            };
            match self.types.shallow(wanted) {
                Type::Sort(sort) | Type::Form(sort, _) => {
                    let problem = Problem::at(
                        span,
                        self.types.language(sort.side).no_form_like(sort.index, word, &text),
                    );
                    if matches!(syntax.term, Term::Constant(_)) {
                        self.suggest_quote(problem, syntax)
                    } else {
                        problem
                    }
                }
                Type::Data(data) => {
                    let (name, variants) =
                        (self.types.data[data.0].name, self.types.variants(data));
                    let problem = Problem::new(span, format!("`{text}` is no {name}"));
                    let word = word.or(syntax.name());
                    match variants.iter().find(|it| Some(it.name) == word) {
                        Some(variant) => {
                            problem.help(format!("{name} has {}", self.describe_variant(variant)))
                        }
                        None => problem.suggest(
                            word.map_or("", Symbol::as_str),
                            variants.iter().map(|it| it.name),
                        ),
                    }
                }
                wanted => {
                    let problem = Problem::new(span, format!("expected {}, found `{text}`", self.types.describe(&wanted)));
                    match wanted {
                        Type::Set(_) | Type::Map(..) => problem.help("build one with `{set ...}` or `{map ...}`, and take one apart with the pattern `(?x ...)`"),
                        Type::Leaf(kinds) => problem.suggest(&text, kinds.words().unwrap_or_default()),
                        _ => problem,
                    }
                }
            }
        })
    }

    pub(super) fn suggest_quote(&self, problem: Problem, syntax: &Syntax) -> Problem {
        match self.setting.from.production("quote").or(self.setting.to.production("quote")) {
            Some(_) => problem.help(format!("a constant is quoted: `'{}`", self.written(syntax))),
            None => problem,
        }
    }

    /// A constant or a symbol as a leaf of a type, unless the type has no such leaf.
    pub(super) fn leaf_of(&self, atom: &Atom, wanted: &Type) -> Option<Type> {
        let kinds = Kinds::of_atom(atom);
        let own =
            Type::Leaf(if kinds.meets(Kinds::INTEGER) { Kinds::INTEGER } else { kinds.widened() });
        match (self.types.shallow(wanted), atom) {
            (Type::Keyword(word), Atom::Symbol(name)) if word == *name => Some(wanted.clone()),
            (Type::Any | Type::Tree | Type::Unknown(_), _) => Some(own),
            _ => {
                let there = self.types.leaves(wanted);
                let own = if there.words().is_some() { kinds } else { kinds.widened() };
                there.meets(kinds).then_some(Type::Leaf(own))
            }
        }
    }

    fn describe_variant(&self, variant: &Variant) -> String {
        let Some(row) = &variant.row else { return format!("`{}`", variant.name) };
        let field = |(at, place): (usize, &crate::rules::types::Place)| {
            format!(
                " {}{}",
                self.types.describe(&place.holds),
                if row.repeated == Some(at) { " ..." } else { "" }
            )
        };
        format!(
            "({}{})",
            variant.name,
            row.places.iter().enumerate().map(field).collect::<String>()
        )
    }

    fn add_readings(
        &mut self,
        list: &List,
        wanted: &Type,
        is_template: bool,
        all: &mut Vec<Reading>,
    ) {
        let plain = |head, row: Rc<Row>, gives: &Type| Reading {
            head,
            skip: 0,
            row,
            places: vec![],
            gives: gives.clone(),
            production: None,
        };
        match wanted {
            Type::Leaf(kinds) if kinds.meets(Kinds::COMPOUND) => {
                all.push(plain(
                    Head::Node(list.tag),
                    Row::of_data().into(),
                    &Type::Leaf(Kinds::COMPOUND),
                ));
            }
            Type::Sort(sort) | Type::Form(sort, _) => {
                let language = self.types.language(sort.side).clone();
                let nonterminal = &language.nonterminals[sort.index];
                let is_possible = |it: &&Arc<Production>| !matches!(wanted, Type::Form(_, tag) if it.tag != Some(*tag));
                nonterminal
                    .productions
                    .iter()
                    .filter(is_possible)
                    .for_each(|it| self.add_production(list, *sort, it, all));
                self.add_readings(list, &Type::Leaf(nonterminal.leaves), is_template, all);
            }
            Type::Data(data) => {
                self.types
                    .included(*data)
                    .into_iter()
                    .for_each(|data| self.add_variants(list, data, all));
                self.types
                    .trees_in(*data)
                    .iter()
                    .for_each(|it| self.add_readings(list, it, is_template, all));
            }
            _ if list.tag != Tag::LIST => {}
            Type::Group(row) => all.push(plain(Head::Node(Tag::LIST), row.clone(), wanted)),
            Type::List(element) => {
                all.push(plain(Head::List, Row::of_list(element).into(), wanted))
            }
            // A decision tree cannot look at a fixed position of a set.
            _ if let Some(element) = wanted.element_of_table()
                && !is_template
                && list.elements.first().is_none_or(|it| it.repeated().is_some()) =>
            {
                all.push(plain(Head::List, Row::of_list(&element).into(), wanted))
            }
            Type::Tuple(parts) => all.push(plain(Head::List, Row::of_tuple(parts).into(), wanted)),
            Type::Any | Type::Tree | Type::Unknown(_) => {
                self.add_by_keyword(list, is_template, all);
                if all.is_empty() && !matches!(wanted, Type::Tree) {
                    let is_list = list.elements.iter().any(|it| self.is_sequence(it, is_template));
                    let guess = match is_list || list.elements.is_empty() {
                        true => self.types.unknown().list(),
                        false => Type::Tuple(
                            list.elements.iter().map(|_| self.types.unknown()).collect(),
                        ),
                    };
                    self.add_readings(list, &guess, is_template, all);
                }
            }
            _ => {}
        }
    }

    /// Where nothing says what is wanted, the first word does.
    fn add_by_keyword(&mut self, list: &List, is_template: bool, all: &mut Vec<Reading>) {
        (0..self.types.data.len()).for_each(|data| self.add_variants(list, DataId(data), all));
        let mut sides = vec![Side::From, self.types.output];
        sides.dedup();
        sides.rotate_left(usize::from(is_template));
        for side in sides {
            let language = self.types.language(side).clone();
            for (index, nonterminal) in language.nonterminals.iter().enumerate() {
                let with_keyword = nonterminal.declared.iter().filter(|it| !it.head.is_empty());
                with_keyword
                    .for_each(|it| self.add_production(list, SortId { side, index }, it, all));
            }
        }
    }

    fn add_production(
        &mut self,
        list: &List,
        sort: SortId,
        production: &Arc<Production>,
        all: &mut Vec<Reading>,
    ) {
        let (skip, words) = (production.head.len(), list.elements.iter().map(Syntax::name));
        if let (Some(tag), Tag::LIST) = (production.tag, list.tag)
            && words.take(skip).eq(production.head.iter().copied().map(Some))
        {
            let (row, gives) = (self.types.row_of(sort.side, production), Type::Form(sort, tag));
            all.push(Reading {
                head: Head::Node(tag),
                skip,
                row,
                places: vec![],
                gives,
                production: Some(production.clone()),
            });
        }
    }

    fn add_variants(&mut self, list: &List, data: DataId, all: &mut Vec<Reading>) {
        let word = list.elements.first().and_then(Syntax::name).filter(|_| list.tag == Tag::LIST);
        for Variant { id, row, .. } in
            self.types.data[data.0].variants.iter().filter(|it| Some(it.name) == word)
        {
            let reading = |row| Reading {
                head: Head::Data(*id),
                skip: 1,
                row,
                places: vec![],
                gives: Type::Data(data),
                production: None,
            };
            all.extend(row.clone().map(reading));
        }
    }

    fn align(&mut self, reading: &mut Reading, list: &List, is_template: bool) -> bool {
        let elements = list.elements[reading.skip..].iter();
        let is_sequence: Vec<_> = elements.map(|it| self.is_sequence(it, is_template)).collect();
        let mut sequences = list.elements.iter().filter_map(Syntax::repeated);
        let is_wild = |it: &Syntax| matches!(it.term, Term::Variable { name, kind: None, whole: None } if name.as_str() == "_");
        let spanning = match (sequences.next(), sequences.next()) {
            _ if is_template => Spanning::Repeated,
            (Some(only), None) if is_wild(only) && !self.is_format_1() => Spanning::Any,
            _ => Spanning::Alike,
        };
        let places = self.types.align(&reading.row, &is_sequence, spanning);
        let places = places.filter(|_| list.tail.is_none() || reading.row.tail.is_some());
        places.map(|places| reading.places = places).is_some()
    }

    /// Asks the checkers of the language's facts about a name that a form is written with.
    fn lint(&mut self, reading: &Reading, list: &List) -> Checked<()> {
        let (Some(production), Some(sort)) = (&reading.production, reading.gives.sort()) else {
            return Ok(());
        };
        let [first, operands @ ..] = &list.elements[reading.skip..] else { return Ok(()) };
        let facts = &self.types.language(sort.side).facts;
        let lint = self.setting.functions.lints.iter().find(|lint| {
            lint.production == production.name.as_str()
                && facts.iter().any(|fact| fact.name == lint.fact)
        });
        let count =
            (!operands.iter().any(|it| self.is_sequence(it, true))).then_some(operands.len());
        let Some(check) = lint.map(|lint| lint.check) else { return Ok(()) };
        let mut pending = vec![first];
        while let Some(written) = pending.pop() {
            if let Some(objection) = written.name().and_then(|name| check(name, count)) {
                self.object(written.span, objection.message, objection.help)?;
            }
            match &written.term {
                Term::Variable { whole, .. } => pending.extend(whole.as_deref()),
                Term::Call { head, arguments } if head.is("or") => pending.extend(arguments),
                _ => {}
            }
        }
        Ok(())
    }
}
