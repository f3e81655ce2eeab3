//! Checks the clauses of functions, their steps, and the clauses that are function values.

use super::frame::Home;
use super::template::{Typed, list_of};
use super::{Checked, Checker, OWN};
use crate::rules::code::{
    Clause, ClauseId, Code, Condition, Each, FunctionId, Lambda, LambdaId, Occurrence, Part,
    Pattern, Slot, Step, Written,
};
use crate::rules::parse::{self, Syntax, Term, Verb};
use crate::rules::problem::Problem;
use crate::rules::types::{Place, Type};
use crate::syntax::{Atom, Diagnostic, Span, count};

impl Checker<'_> {
    pub(super) fn start_clause(
        &mut self,
        span: Span,
        function: Option<FunctionId>,
        arguments: usize,
    ) {
        self.start_frame(arguments, function.is_none());
        (self.frame.clause, self.frame.function) =
            (Some(ClauseId::new(self.module.clauses.len())), function);
        let function = function.map(|id| self.module.functions[id.index()].name);
        self.module.clauses.push(Written {
            span,
            function,
            is_own: self.unit == OWN,
            is_complaint: false,
        });
    }

    pub(super) fn clause(
        &self,
        span: Span,
        parameters: Vec<Pattern>,
        steps: Vec<Step>,
        body: Code,
    ) -> Clause {
        Clause {
            id: self.frame.clause,
            span,
            parameters,
            steps,
            body,
            may_be_uneven: self.frame.may_be_uneven,
            plain: None,
        }
    }

    pub(super) fn add_function_clause(
        &mut self,
        id: FunctionId,
        written: &parse::Clause,
        patterns: &[Syntax],
    ) -> Checked<()> {
        let (signature, function) =
            (self.declared[id.index()].signature.clone(), &self.module.functions[id.index()]);
        if patterns.len() != function.arity {
            let message =
                format!("`{}` takes {}", function.name, count(function.arity, "argument"));
            return Err(Problem::new(written.patterns[0].span, message)
                .also(function.span, "declared here"));
        }
        let is_several = function.is_several;
        self.start_clause(written.span, Some(id), patterns.len());
        let parameters = self.parameters(patterns, &signature.parameters, 0)?;
        let steps = self.steps(&written.steps)?;
        self.frame.may_be_uneven = false;
        let body = match &signature.result {
            Type::List(element) if is_several => {
                self.several(&written.templates, element, self.module.program == Some(id))?
            }
            result => self.template(only(&written.templates)?, result)?,
        };
        self.doubt_unused(0);
        self.note_complaint(written);
        let clause = self.clause(written.span, parameters, steps, body);
        self.finish_effects(Some(id));
        let cases = &mut self.module.functions[id.index()].cases;
        cases.frame_size = cases.frame_size.max(self.frame.size);
        cases.clauses.push(clause);
        Ok(())
    }

    pub(super) fn note_complaint(&mut self, written: &parse::Clause) {
        let is_error = |it: &Syntax| it.as_call().is_some_and(|(name, _)| name.as_str() == "error");
        let mut deeds = written.templates.iter().chain(written.steps.iter().map(|it| &it.value));
        if let Some(clause) = self.frame.clause {
            self.module.clauses[clause.index()].is_complaint = deeds.any(is_error);
        }
    }

    pub(super) fn lambda(&mut self, written: &parse::Clause, wanted: &Type) -> Checked<Typed> {
        let (parameters, result) = match wanted {
            Type::Function(signature) if signature.parameters.len() == written.patterns.len() => {
                (signature.parameters.clone(), signature.result.clone())
            }
            Type::Unknown(_) | Type::Any => (
                written.patterns.iter().map(|_| self.types.unknown()).collect(),
                self.types.unknown(),
            ),
            _ => {
                let (arguments, wanted) =
                    (count(written.patterns.len(), "argument"), self.types.describe(wanted));
                return Err(Problem::new(
                    written.span,
                    format!("this is a function of {arguments}, and {wanted} goes here"),
                ));
            }
        };
        let outer = self.frame.clone();
        let first = Slot::new(self.frame.size);
        self.frame.size += parameters.len();
        (self.frame.is_plain, self.frame.repeats, self.frame.forms, self.frame.floor) =
            (false, 0, 0, self.frame.scope.len());
        let patterns = self.parameters(&written.patterns, &parameters, first.index())?;
        self.frame.floor = 0;
        let steps = self.steps(&written.steps)?;
        self.frame.may_be_uneven = false;
        let body = self.template(only(&written.templates)?, &result)?;
        self.doubt_unused(outer.scope.len());
        let clause = Clause { id: None, ..self.clause(written.span, patterns, steps, body) };
        let mut captures: Vec<_> = self.frame.reads[outer.reads.len()..]
            .iter()
            .copied()
            .filter(|&it| it < first)
            .collect();
        captures.sort_unstable();
        captures.dedup();
        let inner = std::mem::replace(&mut self.frame, outer);
        self.frame.reads.extend(&captures);
        (self.frame.effects, self.frame.kept_sorts, self.frame.free_names) =
            (inner.effects, inner.kept_sorts, inner.free_names);
        self.module.lambdas.push(Lambda { clause, first, captures, frame_size: inner.size });
        let code = Code::FunctionValue(LambdaId::new(self.module.lambdas.len() - 1));
        Ok(Typed::one(code, Type::function(parameters, result)))
    }

    /// The name of a function where a function value is wanted.
    pub(super) fn function_value(
        &mut self,
        name: &Syntax,
        arity: usize,
        wanted: &Type,
    ) -> Checked<Typed> {
        let span = name.span;
        let variable = |position: usize| {
            Syntax::variable(span, format!("argument {position}").as_str().into())
        };
        let patterns: Vec<_> = (0..arity).map(variable).collect();
        let call = Syntax {
            span,
            term: Term::Call { head: Box::new(name.clone()), arguments: patterns.clone() },
        };
        self.lambda(&parse::Clause { span, patterns, steps: vec![], templates: vec![call] }, wanted)
    }

    /// A template outside any clause, as a function of no arguments.
    pub(super) fn constant(&mut self, syntax: &Syntax, wanted: &Type) -> Checked<LambdaId> {
        self.start_frame(0, false);
        let body = self.template(syntax, wanted)?;
        Ok(self.add_constant(syntax.span, body))
    }

    pub(super) fn add_constant(&mut self, span: Span, body: Code) -> LambdaId {
        let clause = self.clause(span, vec![], vec![], body);
        self.module.lambdas.push(Lambda {
            clause,
            first: Slot::new(0),
            captures: vec![],
            frame_size: self.frame.size,
        });
        LambdaId::new(self.module.lambdas.len() - 1)
    }

    /// The comparisons that the pattern has left, and then the written steps.
    pub(super) fn steps(&mut self, written: &[parse::Step]) -> Checked<Vec<Step>> {
        let mut steps = self.comparisons();
        let start = self.frame.effects.len();
        for step in written {
            let mut value = step.value.clone();
            // In format 1, a step on a sequence is taken for each element without saying so.
            for _ in 0..if self.is_format_1() { self.dots_needed(&value) } else { 0 } {
                value = value.with_dots(step.span);
            }
            self.frame.is_guard = matches!(step.verb, Verb::When);
            steps.push(self.step(step, &value)?);
            if std::mem::take(&mut self.frame.is_guard) {
                self.note_guard(step.span, start);
            }
            steps.extend(self.comparisons());
        }
        Ok(steps)
    }

    fn parameters(
        &mut self,
        patterns: &[Syntax],
        types: &[Type],
        first: usize,
    ) -> Checked<Vec<Pattern>> {
        let parameter = |(position, (syntax, holds)): (usize, (&Syntax, &Type))| {
            Ok(self
                .pattern(syntax, &Place::of(holds.clone()), Some(Slot::new(first + position)))?
                .pattern)
        };
        patterns.iter().zip(types).enumerate().map(parameter).collect()
    }

    fn several(&mut self, templates: &[Syntax], element: &Type, is_program: bool) -> Checked<Code> {
        let place = Place::of(element.clone());
        let parts = templates.iter().map(|it| {
            self.part(it, &place).map(|it| if is_program { after_emitted(it) } else { it })
        });
        parts.collect::<Checked<_>>().map(list_of)
    }

    fn comparisons(&mut self) -> Vec<Step> {
        let twins = std::mem::take(&mut self.frame.twins);
        let mut occurrence = |name| {
            let (home, depth) = self.frame.find(name).map(|it| (it.home, it.depth))?;
            Some(Occurrence { value: self.frame.read(home), depth })
        };
        let step = |it: &super::frame::Twins| {
            Some(Step {
                span: it.span,
                condition: Condition::Equal([occurrence(it.names[0])?, occurrence(it.names[1])?]),
            })
        };
        twins.iter().filter_map(step).collect()
    }

    fn step(&mut self, written: &parse::Step, value: &Syntax) -> Checked<Step> {
        let condition = match (value.repeated(), &written.verb) {
            (Some(repeated), _) => self.step_for_each(written, value.span, repeated)?,
            (None, _) if self.is_format_1() => self.step_of_format_1(written, value)?,
            (None, Verb::When) => {
                if let Term::Constant(Atom::Boolean(false)) = value.term {
                    self.warnings.push(Problem::at(
                        written.span,
                        Diagnostic::warning("this guard can never hold"),
                    ));
                }
                Condition::Holds(self.template(value, &Type::BOOLEAN)?)
            }
            (None, Verb::Do) => Condition::Do(self.synthesise(value)?.code),
            (None, Verb::Where(pattern)) => self.where_step(pattern, value)?,
        };
        Ok(Step { span: written.span, condition })
    }

    fn where_step(&mut self, pattern: &Syntax, value: &Syntax) -> Checked<Condition> {
        self.refuse_known(pattern)?;
        let mut typed = self.synthesise(value)?;
        if let Term::List(_) = pattern.term {
            typed = self.listed(typed, value.span);
        }
        let (Typed { code, gives, .. }, mark) = (typed, self.frame.scope.len());
        let gives =
            if let Type::Unknown(_) = self.types.shallow(&gives) { Type::Any } else { gives };
        let (start, is_plain) = (self.frame.size, std::mem::take(&mut self.frame.is_plain));
        let pattern = self.pattern(pattern, &Place::of(gives), None)?.pattern;
        self.frame.is_plain = is_plain;
        self.frame.scope[mark..].iter_mut().for_each(|it| it.computed_at = Some(pattern.span));
        Ok(Condition::Matches { pattern, value: code, binds: start..self.frame.size })
    }

    /// Writing a variable again where a new value is meant is the commonest slip in threading state.
    /// Inside a form, or in a search through a list, it is compared.
    fn refuse_known(&self, pattern: &Syntax) -> Checked<()> {
        match &pattern.term {
            &Term::Variable { name, .. }
                if self.frame.find(name).is_some_and(|it| matches!(it.home, Home::Slot(_))) =>
            {
                Err(Problem::new(pattern.span, format!("`?{name}` has a value already"))
                    .help(format!("choose a new name; to compare, write `when {{= ?{name} ...}}`")))
            }
            Term::List(list) if is_form_or_search(list) => Ok(()),
            _ => pattern.parts().into_iter().try_for_each(|part| self.refuse_known(part)),
        }
    }

    /// A result that nothing uses is likely to be one that was meant to be.
    pub(super) fn doubt_unused(&mut self, from: usize) {
        for variable in self.frame.scope[from..]
            .iter()
            .filter(|it| !it.name.as_str().starts_with('_') && !it.name.as_str().contains(' '))
        {
            if let (Some(span), Home::Slot(slot)) = (variable.computed_at, variable.home)
                && !self.frame.reads.contains(&slot)
                && !self.frame.compared.contains(&variable.name)
            {
                let warning = Diagnostic::warning(format!("nothing uses `?{}`", variable.name));
                self.warnings.push(Problem::at(span, warning.help("if that is meant, write `?_`")));
            }
        }
    }

    fn step_for_each(
        &mut self,
        written: &parse::Step,
        dots: Span,
        repeated: &Syntax,
    ) -> Checked<Condition> {
        let (mark, first) = (self.frame.scope.len(), Slot::new(self.frame.size));
        let (drivers, (step, is_elementwise)) = self.repeat(dots, repeated, |this, drivers| {
            if drivers.is_empty() {
                return Err(Problem::new(dots, "`...` follows no sequence here")
                    .help("to go through a list, first match it with `where (?x ...) = `"));
            }
            let reads = this.frame.reads.len();
            let step = this.step(written, repeated)?;
            Ok((step, this.frame.reads[reads..].iter().all(|&slot| slot >= first)))
        })?;
        let run = self
            .frame
            .scope
            .iter()
            .find(|it| it.home == Home::Slot(drivers[0].sequence))
            .map_or(dots, |it| it.run);
        let columns = self.gather(mark, run);
        Ok(Condition::Each(Box::new(Each { drivers, step, columns, is_elementwise })))
    }
}

fn is_form_or_search(list: &parse::List) -> bool {
    list.elements.first().is_some_and(|it| it.name().is_some())
        || list.elements.iter().filter_map(Syntax::repeated).count() > 1
}

fn only(templates: &[Syntax]) -> Checked<&Syntax> {
    match templates {
        [_, second, ..] => Err(Problem::new(second.span, "expected one template").help(
            "several results are a tuple, as in `(?a ?b)`; a new clause starts at the left margin",
        )),
        _ => Ok(&templates[0]),
    }
}

/// What is emitted while an item is worked on goes before that item.
fn after_emitted(part: Part) -> Part {
    match part {
        Part::One(code) | Part::Splice(code) => Part::Splice(Code::Items(Box::new(code))),
        Part::Repeat { drivers, body, span } => {
            Part::Repeat { drivers, body: Box::new(after_emitted(*body)), span }
        }
    }
}
