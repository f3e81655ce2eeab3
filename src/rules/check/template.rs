//! Checks templates.

use super::forms::Reading;
use super::{Checked, Checker};
use crate::ir::Kinds;
use crate::rules::builtins::parse_integer;
use crate::rules::code::{Code, Constant, Form, Head, Part};
use crate::rules::parse::{List, Syntax, Term};
use crate::rules::problem::Problem;
use crate::rules::types::{Place, Row, Side, Type};
use crate::syntax::{Atom, Diagnostic, Span, Symbol, Tag};

pub(super) struct Typed {
    pub code: Code,
    pub gives: Type,
    /// It gives a list, whose elements take its place among others.
    pub is_several: bool,
}

impl Typed {
    pub fn one(code: Code, gives: Type) -> Typed {
        Typed { code, gives, is_several: false }
    }
}

impl Checker<'_> {
    pub(super) fn template(&mut self, syntax: &Syntax, wanted: &Type) -> Checked<Code> {
        let typed = self.infer(syntax, wanted)?;
        self.fit(syntax, &typed.gives, wanted).map(|()| typed.code)
    }

    /// Checks a template of which nothing is wanted in particular.
    pub(super) fn synthesise(&mut self, syntax: &Syntax) -> Checked<Typed> {
        let unknown = self.types.unknown();
        self.infer(syntax, &unknown)
    }

    /// Checks a template, and leaves it to the caller to see that its type is what is wanted.
    pub(super) fn infer(&mut self, syntax: &Syntax, wanted: &Type) -> Checked<Typed> {
        let known = self.types.shallow(wanted);
        let is_literal =
            matches!(syntax.term, Term::List(_) | Term::Name { .. } | Term::Constant(_));
        let guess = match &known {
            Type::Like(other) => Some(Type::clone(other)),
            Type::Unknown(_) => None,
            _ => self.types.is_open(wanted).then(|| known.clone()),
        };
        if let Some(guess) = guess {
            if let (Type::Like(_), Type::Leaf(kinds), Term::Name { bound: None, .. }) =
                (&known, self.types.shallow(&guess), &syntax.term)
                && kinds.words().is_some()
            {
                return self.infer(syntax, &Type::Leaf(kinds));
            }
            // Such a type says how to read a literal, but the value may be of a wider one.
            let guessed =
                is_literal.then(|| self.trial(|this| this.infer(syntax, &guess))).flatten();
            return guessed.map_or_else(|| self.synthesise(syntax), Ok);
        }
        match &syntax.term {
            Term::Variable { name, kind: None, whole: None } => self.variable(*name, syntax),
            Term::Variable { .. } => {
                Err(Problem::new(syntax.span, "only a pattern can ask for a kind"))
            }
            Term::Name { name, bound } => self.name(*name, *bound, syntax, &known),
            Term::Constant(_) if let Type::Group(row) = &known => {
                self.only_tail(syntax, row, &known)
            }
            Term::Constant(atom) => self
                .constant_of(syntax, atom, &known)
                .map(|(it, gives)| Typed::one(Code::Constant(it), gives)),
            Term::Text(pieces) => {
                let pieces = pieces
                    .iter()
                    .map(|it| self.aside(|this| this.synthesise(it)).map(|it| Part::One(it.code)));
                Ok(Typed::one(Code::Text(pieces.collect::<Checked<_>>()?), Type::STRING))
            }
            Term::List(list) if let Some(typed) = self.like_its_variables(syntax, list, &known) => {
                Ok(typed)
            }
            Term::List(list) => {
                let mut built = self.read_list(syntax, list, &known, true, |this, it| {
                    this.build(syntax.span, list, it)
                })?;
                // Other forms are likely to be put where this one is, as in a set or a fold.
                if let (Type::Unknown(_), Type::Form(sort, _)) = (&known, &built.gives) {
                    built.gives = Type::Sort(*sort);
                }
                Ok(built)
            }
            Term::Call { head, arguments } => self.call(syntax, head, arguments, &known),
            Term::Lambda(clause) => self.lambda(clause, &known),
            Term::Dots(_) => {
                Err(Problem::new(syntax.span, "a sequence cannot stand here, where one value goes")
                    .help(format!("for a list, write `({})`", self.written(syntax))))
            }
        }
    }

    /// Where nothing says what a list holds, a new form in it is of the language of the trees beside it.
    fn like_its_variables(&mut self, syntax: &Syntax, list: &List, wanted: &Type) -> Option<Typed> {
        let starts_with_form = matches!(list.elements.first()?.term, Term::List(_));
        let sort = list.elements.iter().find_map(|it| match it.repeated()?.term {
            Term::Variable { name, .. } => self.frame.find(name)?.holds.sort(),
            _ => None,
        });
        let sort = sort.filter(|it| {
            it.side != self.types.output && starts_with_form && matches!(wanted, Type::Unknown(_))
        })?;
        self.trial(|this| this.infer(syntax, &Type::Sort(sort).list()))
    }

    /// Checks something that is not itself part of the clause's result.
    pub(super) fn aside<T>(&mut self, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let outer = std::mem::replace(&mut self.frame.is_result, false);
        let checked = check(self);
        self.frame.is_result = outer;
        checked
    }

    /// Whether an element of a list stands for any number of them.
    pub(super) fn is_sequence(&self, syntax: &Syntax, is_template: bool) -> bool {
        match syntax.as_call().filter(|_| is_template) {
            None => syntax.repeated().is_some(),
            Some((name, arguments)) => match (self.overloads(name), name.as_str()) {
                (Some(all), _) => all.iter().any(|id| self.module.functions[id.index()].is_several),
                (None, "if") => arguments.iter().skip(1).any(|it| self.is_sequence(it, true)),
                (None, "otherwise") => self
                    .frame
                    .function
                    .is_some_and(|id| self.module.functions[id.index()].is_several),
                (None, name) => name == "nothing",
            },
        }
    }

    /// Checks an element of a list.
    pub(super) fn part(&mut self, syntax: &Syntax, place: &Place) -> Checked<Part> {
        if let Some(repeated) = syntax.repeated() {
            return self.repetition(syntax.span, repeated, place);
        }
        if let Some([test, branches @ ..]) = self.as_conditional(syntax) {
            return self.conditional_part(test, branches, place);
        }
        let wants_list = matches!(self.types.shallow(&place.holds), Type::List(_));
        let wanted = if self.is_sequence(syntax, true) && !wants_list {
            self.types.unknown()
        } else {
            place.holds.clone()
        };
        let Typed { code, gives, is_several } = self.infer(syntax, &wanted)?;
        if is_several && !(wants_list && self.types.could_fit(&gives, &place.holds)) {
            self.fit(syntax, &gives, &place.holds.clone().list())?;
            return Ok(Part::Splice(self.placed(syntax, code, place)));
        }
        self.fit(syntax, &gives, &place.holds)?;
        Ok(Part::One(self.placed(syntax, code, place)))
    }

    pub(super) fn constant_of(
        &self,
        syntax: &Syntax,
        atom: &Atom,
        wanted: &Type,
    ) -> Checked<(Constant, Type)> {
        let is_written = self.is_format_1()
            || self.types.members(wanted).is_some_and(|it| it.leaves.meets(Kinds::NUMERAL));
        if let Atom::Numeral(text) = atom
            && let Some(integer) = parse_integer(text).filter(|_| !is_written)
        {
            return Ok((Constant::Big(integer.into()), Type::Leaf(Kinds::INTEGER)));
        }
        let gives = self.leaf_of(atom, wanted).ok_or_else(|| self.no_such_form(syntax, wanted))?;
        Ok((Constant::Atom(atom.clone()), gives))
    }

    pub(super) fn variable(&mut self, name: Symbol, syntax: &Syntax) -> Checked<Typed> {
        let Some(variable) = self.frame.find(name).cloned() else {
            return Err(self.unless_trial(syntax.span, || {
                let known = self
                    .frame
                    .scope
                    .iter()
                    .map(|it| format!("?{}", it.name))
                    .filter(|it| !it.contains(' '));
                Problem::new(syntax.span, format!("the pattern has no variable `?{name}`"))
                    .suggest(&format!("?{name}"), known)
            }));
        };
        if variable.depth > 0 {
            let written = self.written(syntax);
            let problem = Problem::new(
                syntax.span,
                format!("`{written}` is a sequence, so it needs `...` here too"),
            );
            return Err(if self.is_format_1() {
                problem
            } else {
                problem.help(format!("put `...` after it, or after a term or step around it; as one list it is `({written} ...)`"))
            });
        }
        // A function answers for what it makes of its arguments.
        let is_kept = !self.frame.is_guard && (self.frame.is_result || self.is_format_1());
        if let (Some(matched), true) = (&variable.matched, is_kept) {
            let sorts = matched.shape.fields().into_iter().map(|field| field.sort);
            let sorts = sorts.filter_map(|it| {
                if let crate::ir::Sort::Nonterminal(sort) = it { Some(sort) } else { None }
            });
            self.frame
                .kept_sorts
                .extend(sorts.filter(|_| !matches!(variable.holds, Type::Leaf(_))));
        }
        Ok(Typed::one(self.frame.read(variable.home), variable.holds))
    }

    pub(super) fn mismatch(&self, syntax: &Syntax, actual: &Type, wanted: &Type) -> Problem {
        self.unless_trial(syntax.span, || {
            let (written, held) = (self.written(syntax), self.types.describe(actual));
            let (there, actual) = (self.types.describe(wanted), self.types.shallow(actual));
            let verb = match &syntax.term {
                Term::Variable { name, .. } if self.frame.find(*name).is_some_and(|it| it.matched.is_some()) => "matches",
                Term::Call { .. } => "gives",
                _ => "is",
            };
            if let Type::Like(_) = wanted {
                return Problem::new(syntax.span, format!("`{written}` {verb} {held}, which is never equal to {there}"));
            }
            let problem = Problem::new(syntax.span, format!("`{written}` {verb} {held}, and {there} goes here"));
            let problem = self.suggest_braces(problem, syntax);
            match (&actual, self.types.shallow(wanted)) {
                (Type::Leaf(kinds), Type::Sort(_)) if !kinds.meets(Kinds::LOCAL) => self.suggest_quote(problem, syntax),
                (Type::Sort(a) | Type::Form(a, _), Type::Sort(b)) if a.side != b.side && !self.is_format_1() => problem
                    .help(format!("a parameter's nonterminal is of `{}` and any other of `{}`, unless it is written as in `{held}`", self.setting.from.name, self.setting.to.name)),
                (Type::List(_), Type::Sort(_) | Type::Leaf(_) | Type::Data(_)) => {
                    problem.help("`...` after a list puts its elements here; to go through them, match it with `(?x ...)`")
                }
                (Type::Set(_), Type::List(_)) => problem.help(format!("as a list it is `{{elements {written}}}`")),
                (Type::Leaf(_) | Type::Sort(_) | Type::Data(_), narrow @ (Type::Leaf(_) | Type::Sort(_)))
                    if matches!(syntax.term, Term::Variable { .. }) && !self.is_format_1() && self.types.members(&actual).zip(self.types.members(&narrow)).is_some_and(|(a, b)| a.meets(&b)) =>
                {
                    problem.help(format!("a pattern can ask for that: `{written}:{there}`"))
                }
                _ => problem,
            }
        })
    }

    fn name(
        &mut self,
        name: Symbol,
        bound: Option<Symbol>,
        syntax: &Syntax,
        wanted: &Type,
    ) -> Checked<Typed> {
        let leaves = self.types.leaves(wanted);
        if let Some(variable) = bound.filter(|_| leaves.meets(Kinds::LOCAL)) {
            return self.variable(variable, syntax);
        } else if let Some((variant, gives)) = self.bare_variant(name, wanted) {
            return Ok(Typed::one(Code::Data(variant.id, vec![]), gives));
        }
        match wanted {
            Type::Function(signature) => {
                return self.function_value(syntax, signature.parameters.len(), wanted);
            }
            Type::Group(row) => return self.only_tail(syntax, row, wanted),
            _ if leaves.common(Kinds::VAR) != Kinds::LOCAL => {}
            _ => {
                match &mut self.frame.free_names {
                    Some(names) => names.push(name),
                    None => self.object(
                        syntax.span,
                        format!("nothing binds `{name}` here, where a variable has to stand"),
                        None,
                    )?,
                }
                return Ok(Typed::one(
                    Code::Constant(Constant::Atom(Atom::Symbol(name))),
                    Type::Any,
                ));
            }
        }
        let (constant, gives) = self.constant_of(syntax, &Atom::Symbol(name), wanted)?;
        self.doubt_symbol(name, syntax, wanted);
        Ok(Typed::one(Code::Constant(constant), gives))
    }

    /// Where a tree goes, a word is a symbol unless something says otherwise. That hides two slips.
    fn doubt_symbol(&mut self, name: Symbol, syntax: &Syntax, wanted: &Type) {
        let Some(sort) =
            wanted.sort().filter(|_| !self.is_format_1() && self.frame.clause.is_some())
        else {
            return;
        };
        if self.written(syntax).starts_with('|') {
            return;
        }
        let productions = &self.types.nonterminal(sort).productions;
        let meant = match productions.iter().any(|it| it.head == [name] && it.body.items.is_empty())
        {
            true => format!("({name})"),
            false if self.frame.find(name).is_some() => format!("?{name}"),
            false => return,
        };
        let warning = Diagnostic::warning(format!("`{name}` is only a symbol here"))
            .help(format!("did you mean `{meant}`? For the symbol, write `|{name}|`"));
        self.warnings.push(Problem::at(syntax.span, warning));
    }

    /// A list that is only its dotted tail, as in `(lambda all all)`.
    fn only_tail(&mut self, syntax: &Syntax, row: &Row, wanted: &Type) -> Checked<Typed> {
        let (Some(place), 0) = (&row.tail, row.lengths().start) else {
            return Err(self.no_such_form(syntax, wanted));
        };
        let tail = Some(self.part(syntax, place)?);
        let form = Form {
            tag: Tag::LIST,
            parts: vec![],
            tail,
            lengths: 0..1,
            span: syntax.span,
            clause: None,
        };
        Ok(Typed::one(Code::Form(Box::new(form)), wanted.clone()))
    }

    fn repetition(&mut self, span: Span, repeated: &Syntax, place: &Place) -> Checked<Part> {
        if repeated.as_call().is_none() || self.is_format_1() {
            return self.repetition_as_written(span, repeated, place);
        }
        // A call that uses up its sequences itself gives a list, whose elements are wanted.
        self.trial(|this| this.repetition_as_written(span, repeated, place))
            .or_else(|| self.trial(|this| this.splice(span, repeated, place)))
            .map_or_else(|| self.repetition_as_written(span, repeated, place), Ok)
    }

    fn splice(&mut self, span: Span, repeated: &Syntax, place: &Place) -> Checked<Part> {
        let list = place.holds.clone().list();
        let wanted =
            if let Term::List(_) = repeated.term { list.clone() } else { self.types.unknown() };
        let typed = self.infer(repeated, &wanted)?;
        let typed = self.listed(typed, span);
        if !matches!(
            self.types.shallow(&typed.gives),
            Type::List(_) | Type::Tuple(_) | Type::Any | Type::Unknown(_)
        ) {
            return Err(match repeated.as_call() {
                Some((name, _)) if name.as_str() == "fresh" => no_sequence(span).help(
                    "for one variable for each element of a list, call `{fresh-for name list}`",
                ),
                _ => no_sequence(span),
            });
        }
        self.fit(repeated, &typed.gives, &list)?;
        Ok(Part::Splice(self.placed(repeated, typed.code, place)))
    }

    fn repetition_as_written(
        &mut self,
        span: Span,
        repeated: &Syntax,
        place: &Place,
    ) -> Checked<Part> {
        let (drivers, body) = self.repeat(span, repeated, |this, drivers| match drivers {
            [] if this.is_format_1() || repeated.repeated().is_some() => Err(no_sequence(span)),
            [] => this.splice(span, repeated, place),
            _ => this.part(repeated, place),
        })?;
        Ok(match (&drivers[..], body) {
            ([], splice) => splice,
            ([only], Part::One(Code::Slot(slot))) if slot == only.element => {
                Part::Splice(Code::Slot(only.sequence))
            }
            (_, body) => Part::Repeat { drivers, body: Box::new(body), span },
        })
    }

    fn build(&mut self, span: Span, list: &List, reading: &Reading) -> Checked<Typed> {
        let (mark, is_tree) = (self.frame.scope.len(), matches!(reading.head, Head::Node(_)));
        if is_tree && self.frame.forms == 0 && !self.is_format_1() {
            self.frame.placed.clear();
        }
        if let (Some(production), Some(sort)) = (&reading.production, reading.gives.sort())
            && (sort.side == self.types.output || sort.side == Side::To)
            && !self.introduced.contains(&production.name)
        {
            self.introduced.push(production.name);
        }
        let marked = self.bind_names(list, reading)?;
        let list = marked.as_ref().map_or(list, |(list, _)| list);
        self.frame.forms += usize::from(is_tree);
        let elements = list.elements[reading.skip..].iter().zip(&reading.places);
        let parts = elements
            .map(|(syntax, &at)| self.part(syntax, &reading.row.places[at]))
            .collect::<Checked<Vec<_>>>()?;
        let tail = list.tail.as_deref().zip(reading.row.tail.as_ref());
        let tail = tail.map(|(syntax, place)| self.part(syntax, place)).transpose()?;
        self.frame.forms -= usize::from(is_tree);
        self.frame.scope.truncate(mark);
        let code = match reading.head {
            Head::List => list_of(parts),
            Head::Data(constructor) => Code::Data(constructor, parts),
            Head::Node(tag) => {
                // In format 1 a later rule may still mend the form, and validation judges it.
                let lengths =
                    if self.is_format_1() { 0..usize::MAX } else { reading.row.lengths() };
                let clause =
                    self.frame.clause.filter(|_| !self.frame.is_plain && tag.is_production());
                Code::Form(Box::new(Form { tag, parts, tail, lengths, span, clause }))
            }
        };
        let binders = marked.into_iter().flat_map(|(_, binders)| binders).rev();
        let code = binders.fold(code, |body, it| Code::Let {
            slot: it.slot,
            value: Box::new(it.value),
            body: Box::new(body),
        });
        Ok(Typed::one(code, self.types.settle(&reading.gives)))
    }
}

/// A list that is only another list is not built again.
pub(super) fn list_of(mut parts: Vec<Part>) -> Code {
    match parts.pop() {
        Some(Part::Splice(only)) if parts.is_empty() => only,
        last => Code::List(parts.into_iter().chain(last).collect()),
    }
}

fn no_sequence(span: Span) -> Problem {
    Problem::new(span, "a `...` in this template follows no sequence")
}
