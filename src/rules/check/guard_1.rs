//! Checks the guards and computed values of format 1, whose calls are in parentheses and untyped.

use super::frame::Home;
use super::repeat::add_variables;
use super::{Checked, Checker};
use crate::rules::builtins;
use crate::rules::code::{Code, Condition, Constant, Part, Pattern, Test};
use crate::rules::parse::{self, List, Syntax, Term, Verb};
use crate::rules::problem::Problem;
use crate::rules::types::Type;
use crate::syntax::{Atom, Diagnostic, Tag, count};

/// What a call that has no result counts as.
#[derive(Clone, Copy, PartialEq)]
enum Doubt {
    /// As an operand of `and` or `or`, it is false.
    False,
    /// Under `not` that would make it true, so there it has no result either.
    Open,
}

impl Checker<'_> {
    pub(super) fn step_of_format_1(
        &mut self,
        written: &parse::Step,
        value: &Syntax,
    ) -> Checked<Condition> {
        let code = self.operand(value, Doubt::False)?;
        let Verb::Where(target) = &written.verb else { return Ok(Condition::Holds(code)) };
        let name = match target.term {
            Term::Variable { name, kind: None, .. } if self.frame.find(name).is_none() => name,
            _ => return Err(Problem::new(target.span, "expected a new variable, such as `?sum`")),
        };
        let mut names = Vec::new();
        add_variables(value, &mut names);
        let used = names.into_iter().filter_map(|name| self.frame.find(name));
        let used = used.filter(|it| !matches!(it.holds, Type::Leaf(_)));
        let sources = used.flat_map(|it| it.sources.iter().copied().chain([it.identity])).collect();
        let slot = self.frame.slot();
        if name.as_str() != "_" {
            self.frame.declare(name, Home::Slot(slot), Type::Any).sources = sources;
        }
        let pattern = Pattern::new(target.span, Test::Bind { slot, name });
        Ok(Condition::Matches { pattern, value: code, binds: slot.index()..slot.index() + 1 })
    }

    fn operand(&mut self, syntax: &Syntax, doubt: Doubt) -> Checked<Code> {
        let constant = |atom: Atom| Ok(Code::Constant(Constant::Atom(atom)));
        match &syntax.term {
            Term::Variable { name, kind: None, .. } => Ok(self.variable(*name, syntax)?.code),
            Term::Variable { .. } => {
                Err(Problem::new(syntax.span, "only a pattern can ask for a kind"))
            }
            Term::Name { name, .. } => constant(Atom::Symbol(*name)),
            Term::Constant(atom) => constant(atom.clone()),
            Term::List(List { tag: Tag::LIST, elements, tail: None })
                if elements.first().and_then(Syntax::name).is_some() =>
            {
                self.call_of_format_1(syntax, &elements[0], &elements[1..], doubt)
            }
            _ => Err(Problem::new(syntax.span, "expected a call such as `(pure? ?e)`")),
        }
    }

    fn call_of_format_1(
        &mut self,
        syntax: &Syntax,
        head: &Syntax,
        arguments: &[Syntax],
        doubt: Doubt,
    ) -> Checked<Code> {
        let (name, span) = (head.name().map_or("", |it| it.as_str()), syntax.span);
        let is_spread = arguments.iter().any(|it| it.repeated().is_some());
        match (name, arguments) {
            ("and" | "or", _) if !is_spread => {
                let operand = |it| {
                    let code = self.operand(it, doubt)?;
                    Ok(Part::One(if doubt == Doubt::False {
                        Code::OrFalse(Box::new(code))
                    } else {
                        code
                    }))
                };
                let operands = arguments.iter().map(operand).collect::<Checked<_>>()?;
                Ok(Code::Logic {
                    decisive: name == "or",
                    is_patient: doubt == Doubt::Open,
                    operands,
                })
            }
            ("not", [negated]) if !is_spread => {
                let arguments = vec![Part::One(self.operand(negated, Doubt::Open)?)];
                let builtin = builtins::all()
                    .find(|it| it.name == name)
                    .map(builtins::id)
                    .ok_or(Problem::new(span, "unknown function"))?;
                Ok(Code::Builtin { builtin, arguments, span })
            }
            ("quote", [quoted])
                if !is_spread && let code @ Code::Constant(_) = self.operand(quoted, doubt)? =>
            {
                Ok(code)
            }
            ("and" | "or" | "not" | "quote", _) => {
                Err(Problem::new(span, format!("`{name}` cannot take these arguments")))
            }
            _ => {
                let functions = self.setting.functions;
                let unknown = || {
                    Problem::at(head.span, Diagnostic::unknown("function", name, functions.names()))
                };
                let function = functions.find(name).ok_or_else(unknown)?.clone();
                let parts =
                    arguments.iter().map(|it| self.argument(it, doubt)).collect::<Checked<_>>()?;
                if !is_spread && !function.arity.contains(&arguments.len()) {
                    return Err(Problem::new(
                        span,
                        format!("`{name}` cannot take {}", count(arguments.len(), "argument")),
                    ));
                }
                function
                    .signature
                    .map_or(Ok(()), |it| self.doubt_arguments(name, it, arguments))?;
                Ok(Code::Registered { function, arguments: parts, span })
            }
        }
    }

    fn argument(&mut self, syntax: &Syntax, doubt: Doubt) -> Checked<Part> {
        let Some(repeated) = syntax.repeated() else {
            return self.operand(syntax, doubt).map(Part::One);
        };
        let (drivers, body) =
            self.repeat(syntax.span, repeated, |this, _| this.operand(repeated, doubt))?;
        if drivers.is_empty() {
            return Err(Problem::new(repeated.span, "`...` follows no sequence here"));
        }
        Ok(Part::Repeat { drivers, body: Box::new(Part::One(body)), span: syntax.span })
    }

    /// Warns of a variable that is never what the function takes.
    fn doubt_arguments(
        &mut self,
        name: &str,
        signature: &'static str,
        arguments: &[Syntax],
    ) -> Checked<()> {
        let signature = self.signature_of(signature)?;
        for (position, argument) in arguments.iter().enumerate() {
            let argument = argument.repeated().unwrap_or(argument);
            let Term::Variable { name: variable, .. } = argument.term else { continue };
            let holds = self.frame.find(variable).map(|it| it.holds.clone());
            let Some((holds, wanted)) = holds.zip(signature.parameter(position)) else { continue };
            if !matches!(holds, Type::Group(_)) && !self.types.overlap(&holds, wanted) {
                let held = match &holds {
                    Type::Form(_, tag) if let Some(layout) = crate::ir::Layout::of_tag(*tag) => {
                        format!("a `{}`", layout.name)
                    }
                    other => self.types.describe(other),
                };
                let message = format!(
                    "`{name}` takes {}, and `?{variable}` is {held}, so this never holds",
                    self.types.describe(wanted)
                );
                self.object(argument.span, message, None)?;
            }
        }
        Ok(())
    }
}
