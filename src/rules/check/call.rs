//! Checks calls: to the file's functions, to function values, and to built-in and registered ones.

use std::sync::Arc;

use super::effects::Effect;
use super::otherwise::Style;
use super::template::Typed;
use super::{Checked, Checker};
use crate::rules::builtins;
use crate::rules::code::{Call, Callee, Code, Descent, FunctionId, Part};
use crate::rules::parse::{Syntax, Term};
use crate::rules::problem::Problem;
use crate::rules::registered::Registered;
use crate::rules::run::Builtin;
use crate::rules::setting::Role;
use crate::rules::types::{Place, Signature, SortId, Type};
use crate::syntax::{Diagnostic, Span, Symbol, count, listing};

impl Checker<'_> {
    /// A name means what the files declare before anything built in, so that a new built-in
    /// captures nothing.
    pub(super) fn call(
        &mut self,
        syntax: &Syntax,
        head: &Syntax,
        arguments: &[Syntax],
        wanted: &Type,
    ) -> Checked<Typed> {
        let Some(written) = head.name() else {
            return self.aside(|this| this.apply(syntax.span, head, arguments, wanted));
        };
        let name = written.as_str().trim_start_matches(Syntax::BUILT_IN);
        let registered = self.setting.functions.find(written.as_str()).cloned();
        let candidates: Vec<_> = builtins::all().filter(|it| it.name == name).collect();
        if let Some(overloads) = self.overloads(written) {
            self.aside(|this| this.call_function(syntax.span, &overloads, arguments, wanted))
        } else if let Some(special) = self.special(syntax, written, arguments, wanted) {
            special
        } else if let Some(function) =
            registered.filter(|it| it.signature.is_none() || candidates.is_empty())
        {
            self.aside(|this| this.call_registered(syntax.span, function, arguments))
        } else if candidates.is_empty() {
            Err(self.unless_trial(head.span, || self.unknown_function(written, head.span)))
        } else {
            let call =
                self.aside(|this| this.call_builtin(syntax.span, &candidates, arguments, wanted))?;
            self.check_role(name, syntax.span).map(|()| call)
        }
    }

    /// A file of functions may serve rules of several roles.
    fn check_role(&mut self, name: &str, span: Span) -> Checked<()> {
        let Some(role) = builtins::role_of(name) else { return Ok(()) };
        if matches!(role, Role::Meaning | Role::Graph)
            && !["exit", "undefined", "arguments"].contains(&name)
        {
            self.frame.effects.push(Effect::Change(span));
        }
        match role == self.setting.role || self.unit != super::OWN {
            true => Ok(()),
            false => Err(Problem::new(span, format!("only a {} can call `{name}`", role.noun()))),
        }
    }

    /// Lets what is wanted of a result say what its arguments have to be.
    pub(super) fn expect(&mut self, result: &Type, wanted: &Type) {
        if !self.types.is_open(wanted) {
            self.types.fits(result, wanted);
        }
    }

    /// Checks the arguments of a function that takes a fixed number.
    pub(super) fn arguments(
        &mut self,
        name: &str,
        span: Span,
        written: &[Syntax],
        types: &[Type],
    ) -> Checked<Vec<Code>> {
        if written.len() != types.len() {
            return Err(self.wrong_count(name, span, written.len(), types));
        }
        written.iter().zip(types).map(|(syntax, wanted)| self.template(syntax, wanted)).collect()
    }

    fn wrong_count(&self, name: &str, span: Span, given: usize, types: &[Type]) -> Problem {
        let takes: String =
            types.iter().map(|it| format!(" {}", self.types.describe(it))).collect();
        Problem::new(span, format!("`{name}` cannot take {}", count(given, "argument")))
            .help(format!("it is `{{{name}{takes}}}`"))
    }

    /// Where a list is wanted, a set stands for its elements and a map for its entries.
    pub(super) fn listed(&self, typed: Typed, span: Span) -> Typed {
        let table = self.types.shallow(&typed.gives);
        let Some(element) = table.element_of_table() else { return typed };
        let name = if let Type::Set(_) = table { "elements" } else { "entries" };
        match builtins::all().find(|it| it.name == name).map(builtins::id) {
            Some(builtin) => Typed::one(
                Code::Builtin { builtin, arguments: vec![Part::One(typed.code)], span },
                element.list(),
            ),
            None => typed,
        }
    }

    /// Adds a hint if a list starts with the name of a function.
    pub(super) fn suggest_braces(&self, problem: Problem, syntax: &Syntax) -> Problem {
        let word = if let Term::List(list) = &syntax.term {
            list.elements.first().and_then(Syntax::name)
        } else {
            None
        };
        match word.filter(|&it| self.overloads(it).is_some() || self.state_named(it).is_some()) {
            Some(name) => problem.help(format!("a call is written in braces: `{{{name} ...}}`")),
            None => problem,
        }
    }

    fn unknown_function(&self, name: Symbol, span: Span) -> Problem {
        let declared = self
            .visible()
            .flat_map(|unit| unit.functions.keys().chain(unit.states.keys()))
            .map(|it| it.as_str());
        let built_in = builtins::all().map(|it| it.name).chain(super::special::NAMES);
        let known: Vec<_> =
            declared.chain(built_in).chain(self.setting.functions.names()).collect();
        let problem = Problem::at(span, Diagnostic::error(format!("unknown function `{name}`")))
            .suggest(name.as_str(), known);
        match self.frame.find(name) {
            Some(_) => problem.help(format!("the variable is `?{name}`")),
            None => problem.help("`nanodrive builtins --rules` lists those that are built in"),
        }
    }

    fn apply(
        &mut self,
        span: Span,
        head: &Syntax,
        arguments: &[Syntax],
        wanted: &Type,
    ) -> Checked<Typed> {
        let callee = self.synthesise(head)?;
        let Type::Function(signature) = self.types.shallow(&callee.gives) else {
            let message = format!(
                "`{}` is {}, which cannot be called",
                self.written(head),
                self.types.describe(&callee.gives)
            );
            return Err(Problem::new(head.span, message));
        };
        self.expect(&signature.result, wanted);
        let arguments =
            self.arguments(&self.written(head), span, arguments, &signature.parameters)?;
        let call = Call { callee: Callee::Value(callee.code), arguments };
        Ok(Typed::one(Code::Call(Box::new(call)), signature.result.clone()))
    }

    fn call_function(
        &mut self,
        span: Span,
        overloads: &[FunctionId],
        arguments: &[Syntax],
        wanted: &Type,
    ) -> Checked<Typed> {
        let has_choice = overloads.len() > 1 || self.declared[overloads[0].index()].style.is_some();
        let (id, first) = match arguments.first().filter(|_| has_choice) {
            Some(first) => self.choose(overloads, first).map(|(id, typed)| (id, Some(typed)))?,
            None => (overloads[0], None),
        };
        let signature = self.types.instantiate(&self.declared[id.index()].signature.clone());
        let (name, mut is_several) =
            (self.module.functions[id.index()].name, self.module.functions[id.index()].is_several);
        if arguments.len() != signature.parameters.len() {
            return Err(self.wrong_count(
                name.as_str(),
                span,
                arguments.len(),
                &signature.parameters,
            ));
        }
        let (mut callee, mut result, mut codes) =
            (Callee::Function(id), signature.result.clone(), Vec::new());
        if let Some(first) = first {
            if self.declared[id.index()].style.is_none()
                || self.types.could_fit(&first.gives, &signature.parameters[0])
            {
                self.fit(&arguments[0], &first.gives, &signature.parameters[0])?;
            } else {
                let through = self.through(id, &first.gives, &result);
                (callee, result) = through.ok_or_else(|| {
                    self.mismatch(&arguments[0], &first.gives, &signature.parameters[0])
                })?;
                is_several = matches!(callee, Callee::Traversal { is_several: true, .. });
            }
            codes.push(first.code);
        }
        self.expect(&result, wanted);
        let done = codes.len();
        codes.extend(self.arguments(
            name.as_str(),
            span,
            &arguments[done..],
            &signature.parameters[done..],
        )?);
        self.frame.effects.push(Effect::Call(id, span));
        let code = Code::Call(Box::new(Call { callee, arguments: codes }));
        Ok(Typed { code, gives: self.types.settle(&result), is_several })
    }

    /// A call that starts the traversal of a function at a value of another type, and its result.
    fn through(&mut self, id: FunctionId, subject: &Type, result: &Type) -> Option<(Callee, Type)> {
        let descent = Some(self.descent(id, subject)).filter(|it| !matches!(it, Descent::Skip))?;
        let gives_several = |id: FunctionId| self.module.functions[id.index()].is_several;
        let (is_several, result) = match (self.declared[id.index()].style?, result) {
            (Style::Map, _) => {
                let included = self
                    .types
                    .shallow(subject)
                    .sort()
                    .map(|it| self.types.language(it.side).included(it.index));
                let is_taken = |&(sort, other): &(SortId, FunctionId)| {
                    gives_several(other) && included.iter().flatten().any(|&it| it == sort.index)
                };
                let (is_several, rebuilt) =
                    (self.family(id).iter().any(is_taken), self.rebuilt(id, subject)?);
                (is_several, if is_several { rebuilt.list() } else { rebuilt })
            }
            (Style::Thread { rebuilds: true }, Type::Tuple(parts)) => {
                (false, Type::pair(self.rebuilt(id, subject)?, parts[1].clone()))
            }
            _ => (gives_several(id), result.clone()),
        };
        Some((Callee::Traversal { function: id, descent, is_several }, result))
    }

    /// The narrowest signature that takes an argument, or else one whose traversal can start there.
    fn choose(&mut self, overloads: &[FunctionId], first: &Syntax) -> Checked<(FunctionId, Typed)> {
        let mut subjects: Vec<(FunctionId, Type)> = Vec::new();
        for &id in overloads {
            let signature = self.types.instantiate(&self.declared[id.index()].signature.clone());
            let subject = signature.parameters.first().cloned().unwrap_or(Type::Any);
            let wider =
                subjects.iter().position(|(_, other)| self.types.could_fit(&subject, other));
            subjects.insert(wider.unwrap_or(subjects.len()), (id, subject));
        }
        if matches!(first.term, Term::List(_) | Term::Name { .. } | Term::Constant(_)) {
            for (id, subject) in &subjects {
                if let Some(code) = self.trial(|this| this.template(first, subject)) {
                    return Ok((*id, Typed::one(code, subject.clone())));
                }
            }
        }
        let typed = self.synthesise(first);
        let taker = typed.as_ref().ok().and_then(|typed| {
            let own =
                subjects.iter().find(|(_, subject)| self.types.could_fit(&typed.gives, subject));
            own.or_else(|| {
                let traverses = |(id, _): &&(FunctionId, Type)| {
                    self.declared[id.index()].style.is_some()
                        && !matches!(self.descent(*id, &typed.gives), Descent::Skip)
                };
                subjects.iter().find(traverses)
            })
        });
        if let ([(id, subject)], None, Term::List(_) | Term::Name { .. } | Term::Constant(_)) =
            (&subjects[..], taker, &first.term)
        {
            // That says best what is wrong with it.
            return self.infer(first, subject).map(|typed| (*id, typed));
        }
        let typed = typed?;
        match taker {
            Some(&(id, _)) => Ok((id, typed)),
            None => Err(self.no_overload(
                first,
                &typed.gives,
                subjects.into_iter().map(|(_, subject)| subject).collect(),
            )),
        }
    }

    fn no_overload(&self, first: &Syntax, gives: &Type, subjects: Vec<Type>) -> Problem {
        if let [only] = &subjects[..] {
            return self.mismatch(first, gives, only);
        }
        let takes =
            listing(subjects.iter().map(|it| self.types.describe(it)), "or").replace('`', "");
        let message = format!(
            "`{}` is {}, and this function takes {takes}",
            self.written(first),
            self.types.describe(gives)
        );
        Problem::new(first.span, message)
    }

    fn call_builtin(
        &mut self,
        span: Span,
        candidates: &[&'static Builtin],
        arguments: &[Syntax],
        wanted: &Type,
    ) -> Checked<Typed> {
        let mut choices = Vec::new();
        for &builtin in candidates {
            let signature = self.signature_of(builtin.signature)?;
            choices.push((builtin, self.types.instantiate(&signature)));
        }
        let mut parts = Vec::new();
        if let (Some(first), 2..) = (arguments.first(), choices.len()) {
            let gives = self.types.unknown();
            parts.push(match choices[0].1.parameters.is_empty() || first.repeated().is_some() {
                true => self.part(first, &Place::of(gives.clone()))?,
                false => Part::One(self.template(first, &gives)?),
            });
            let subjects: Vec<_> =
                choices.iter().filter_map(|(_, it)| it.parameter(0).cloned()).collect();
            choices.retain(|(_, it)| {
                it.parameter(0).is_some_and(|it| self.types.could_fit(&gives, it))
            });
            if let Type::Unknown(_) = self.types.shallow(&gives) {
                choices.sort_by_key(|(builtin, _)| builtin.about.is_empty());
            }
            self.prefer(&mut choices, wanted);
            let (_, signature) =
                choices.first().ok_or_else(|| self.no_overload(first, &gives, subjects))?;
            self.expect(&signature.result, wanted);
            self.fit(first, &gives, signature.parameter(0).unwrap_or(&Type::Any))?;
        } else {
            self.prefer(&mut choices, wanted);
            self.expect(&choices[0].1.result, wanted);
        }
        let (builtin, signature) = choices.swap_remove(0);
        self.learn_from_named_functions(arguments, &signature);
        self.add_parts(builtin.name, span, arguments, &signature, &mut parts)?;
        let code = Code::Builtin { builtin: builtins::id(builtin), arguments: parts, span };
        Ok(Typed::one(code, self.types.settle(&signature.result)))
    }

    /// A function that is passed by its name says what the result is, and so what a fold starts from.
    fn learn_from_named_functions(&mut self, arguments: &[Syntax], signature: &Signature) {
        for (argument, wanted) in arguments.iter().zip(&signature.parameters) {
            let overloads = argument.name().and_then(|name| self.overloads(name));
            if let (Type::Function(wanted), Some(&[only])) = (wanted, overloads.as_deref()) {
                let declared =
                    self.types.instantiate(&self.declared[only.index()].signature.clone());
                self.types.fits(&declared.result, &wanted.result);
            }
        }
    }

    /// Puts first the built-ins whose result is what is wanted.
    fn prefer(&mut self, choices: &mut [(&'static Builtin, Signature)], wanted: &Type) {
        choices.sort_by_cached_key(|(_, it)| !self.types.could_fit(&it.result, wanted));
    }

    /// Checks the arguments that `parts` lacks, of a function that may take any number.
    fn add_parts(
        &mut self,
        name: &str,
        span: Span,
        arguments: &[Syntax],
        signature: &Signature,
        parts: &mut Vec<Part>,
    ) -> Checked<()> {
        let required = signature.parameters.len();
        let first_sequence = arguments.iter().position(|it| it.repeated().is_some());
        let fits = match (first_sequence, &signature.rest) {
            (Some(position), rest) => rest.is_some() && position + 1 >= required,
            (None, rest) => {
                arguments.len() == required || rest.is_some() && arguments.len() > required
            }
        };
        if let (Some(position), false) = (first_sequence, fits) {
            return self.template(&arguments[position], &Type::Any).map(drop);
        } else if !fits {
            return Err(self.wrong_count(name, span, arguments.len(), &signature.parameters));
        }
        for (position, argument) in arguments.iter().enumerate().skip(parts.len()) {
            let holds = signature.parameter(position).cloned().unwrap_or(Type::Any);
            parts.push(match position < required && argument.repeated().is_none() {
                true => Part::One(self.template(argument, &holds)?),
                false => self.part(argument, &Place::of(holds))?,
            });
        }
        Ok(())
    }

    fn call_registered(
        &mut self,
        span: Span,
        function: Arc<Registered>,
        arguments: &[Syntax],
    ) -> Checked<Typed> {
        let mut signature =
            self.signature_of(function.signature.unwrap_or("(Tree ... -> Nothing)"))?;
        let loosen = |it: &mut Type| {
            if !matches!(it, Type::Tree) {
                *it = Type::Like(it.clone().into());
            }
        };
        signature.parameters.iter_mut().chain(&mut signature.rest).for_each(loosen);
        let mut parts = Vec::new();
        self.add_parts(&function.name, span, arguments, &signature, &mut parts)?;
        if parts.iter().all(|it| matches!(it, Part::One(_)))
            && !function.arity.contains(&parts.len())
        {
            return Err(Problem::new(
                span,
                format!("`{}` cannot take {}", function.name, count(parts.len(), "argument")),
            ));
        }
        Ok(Typed::one(Code::Registered { function, arguments: parts, span }, signature.result))
    }
}
