//! Checks the calls that are no functions: conditions, state, and the ways back into a traversal.

use super::effects::Effect;
use super::plain::member_of;
use super::template::{Typed, list_of};
use super::{Checked, Checker};
use crate::rules::code::{Access, Action, Call, Callee, Code, Part, Rewriting, StateId};
use crate::rules::parse::Syntax;
use crate::rules::problem::Problem;
use crate::rules::types::{Place, Side, SortId, Type};
use crate::syntax::{Span, Symbol};

pub(super) const NAMES: [&str; 12] = [
    "if",
    "and",
    "or",
    "matches?",
    "nothing",
    "otherwise",
    "rewrite",
    "set!",
    "clear!",
    "join!",
    "emit",
    "collect",
];

/// A state with its keys.
struct Cell {
    state: StateId,
    key: Vec<Code>,
    holds: Type,
}

impl Checker<'_> {
    /// `None` if the name is none of these.
    pub(super) fn special(
        &mut self,
        syntax: &Syntax,
        name: Symbol,
        arguments: &[Syntax],
        wanted: &Type,
    ) -> Option<Checked<Typed>> {
        let span = syntax.span;
        let usage = |usage: &str| Err(Problem::new(span, format!("expected `{usage}`")));
        if self.state_named(name).is_some() {
            return Some(
                self.cell(syntax).map(|cell| access(cell.holds.clone(), cell, Action::Read, span)),
            );
        }
        NAMES.contains(&name.as_str()).then(|| match (name.as_str(), arguments) {
            ("if", [test, then, otherwise]) => self.conditional(test, [then, otherwise], wanted),
            ("if", _) => usage("{if test then else}"),
            ("and" | "or", _) => self.aside(|this| {
                let operands = arguments
                    .iter()
                    .map(|it| this.part(it, &Place::of(Type::BOOLEAN)))
                    .collect::<Checked<_>>()?;
                Ok(Typed::one(
                    Code::Logic { decisive: name.as_str() == "or", is_patient: false, operands },
                    Type::BOOLEAN,
                ))
            }),
            ("matches?", [value, pattern]) => self.aside(|this| {
                let Typed { code, gives, .. } = this.synthesise(value)?;
                let pattern = this.unbinding(pattern, &Place::of(gives))?;
                Ok(Typed::one(Code::Matches(Box::new(code), Box::new(pattern)), Type::BOOLEAN))
            }),
            ("matches?", _) => usage("{matches? value pattern}"),
            ("nothing", []) => {
                Ok(Typed { code: Code::List(vec![]), gives: Type::Any.list(), is_several: true })
            }
            ("nothing", _) => usage("{nothing}"),
            ("otherwise", _) => self.aside(|this| this.call_otherwise(span, arguments)),
            ("rewrite", [tree]) => self.aside(|this| this.call_plain_rules(span, tree)),
            ("rewrite", _) => usage("{rewrite tree}"),
            ("join!", [call, more]) => self.aside(|this| this.contribution(call, more)),
            ("join!", _) => usage("{join! {function argument ...} value}"),
            ("clear!", [state])
                if let Some(state) = state.name().and_then(|it| self.state_named(it)) =>
            {
                self.frame.effects.push(Effect::Change(span));
                Ok(access(
                    Type::unit(),
                    Cell { state, key: vec![], holds: Type::Any },
                    Action::Clear,
                    span,
                ))
            }
            ("clear!", _) => usage("{clear! state}"),
            ("emit", [item]) => self.aside(|this| this.emit_item(span, item)),
            (verb, [cell, value]) => self.aside(|this| this.change(verb, span, cell, value)),
            ("emit", _) => usage("{emit item}` or `{emit {state} element}"),
            (verb, _) => usage(&format!("{{{verb} {{state}} value}}")),
        })
    }

    /// The operands of an `if`, unless the file has a function of that name.
    pub(super) fn as_conditional<'s>(&self, syntax: &'s Syntax) -> Option<&'s [Syntax; 3]> {
        let (name, arguments) = syntax.as_call().filter(|(name, _)| name.as_str() == "if")?;
        arguments
            .try_into()
            .ok()
            .filter(|_| self.overloads(name).is_none() && self.state_named(name).is_none())
    }

    /// An `if` among the elements of a list. Either branch may be a sequence.
    pub(super) fn conditional_part(
        &mut self,
        test: &Syntax,
        branches: &[Syntax; 2],
        place: &Place,
    ) -> Checked<Part> {
        let test = self.aside(|this| this.template(test, &Type::BOOLEAN))?;
        let [then, otherwise] =
            self.branches([&branches[0], &branches[1]], |this, it| this.part(it, place))?;
        Ok(match (then, otherwise) {
            (Part::One(then), Part::One(otherwise)) => {
                Part::One(Code::If(Box::new([test, then, otherwise])))
            }
            (then, otherwise) => Part::Splice(Code::If(Box::new([
                test,
                list_of(vec![then]),
                list_of(vec![otherwise]),
            ]))),
        })
    }

    fn conditional(
        &mut self,
        test: &Syntax,
        branches: [&Syntax; 2],
        wanted: &Type,
    ) -> Checked<Typed> {
        let test = self.aside(|this| this.template(test, &Type::BOOLEAN))?;
        let gives = if self.types.is_open(wanted) { self.types.unknown() } else { wanted.clone() };
        let [then, otherwise] = self.branches(branches, |this, it| this.template(it, &gives))?;
        Ok(Typed::one(Code::If(Box::new([test, then, otherwise])), self.types.settle(&gives)))
    }

    /// Only one is built, so a variable in both is no copy.
    fn branches<T>(
        &mut self,
        branches: [&Syntax; 2],
        check: impl Fn(&mut Self, &Syntax) -> Checked<T>,
    ) -> Checked<[T; 2]> {
        let before = self.frame.placed.clone();
        let then = check(self, branches[0])?;
        let placed = std::mem::replace(&mut self.frame.placed, before);
        let otherwise = check(self, branches[1])?;
        self.frame.placed.extend(placed);
        Ok([then, otherwise])
    }

    fn call_otherwise(&mut self, span: Span, arguments: &[Syntax]) -> Checked<Typed> {
        let id = self.frame.function.filter(|id| self.declared[id.index()].style.is_some());
        let id = id.ok_or(Problem::new(
            span,
            "only a function that goes to its children by `otherwise` can call that",
        ))?;
        let signature = self.declared[id.index()].signature.clone();
        let arguments = self.arguments("otherwise", span, arguments, &signature.parameters)?;
        self.frame.effects.push(Effect::Call(id, span));
        let code = Code::Call(Box::new(Call { callee: Callee::Otherwise(id), arguments }));
        Ok(Typed {
            code,
            gives: signature.result,
            is_several: self.module.functions[id.index()].is_several,
        })
    }

    fn call_plain_rules(&mut self, span: Span, tree: &Syntax) -> Checked<Typed> {
        let Typed { code, gives, .. } = self.synthesise(tree)?;
        let sort = self.types.shallow(&gives).sort().filter(|sort| sort.side == Side::From);
        let Some((sort, result)) =
            sort.and_then(|sort| Some((sort, self.types.counterpart(sort, self.types.output)?)))
        else {
            return Err(Problem::new(
                tree.span,
                "`rewrite` takes a tree of a nonterminal that both languages have",
            ));
        };
        self.frame.effects.push(Effect::Rewrite(span));
        let how = Rewriting::Whole(member_of(self.setting.from, sort.index));
        Ok(Typed::one(Code::Rewritten(Box::new(how), Box::new(code)), Type::Sort(result)))
    }

    fn contribution(&mut self, written: &Syntax, more: &Syntax) -> Checked<Typed> {
        let Typed { code, gives, .. } = self.synthesise(written)?;
        if let Code::Call(mut call) = code
            && let Callee::Function(id) = call.callee
            && self.declared[id.index()].is_fixpoint
        {
            self.module.functions[id.index()].is_joined = true;
            call.callee = Callee::Join(id);
            call.arguments.push(self.template(more, &gives)?);
            return Ok(Typed::one(Code::Call(call), Type::unit()));
        }
        Err(Problem::new(written.span, "expected a call to a function with `fixpoint`"))
    }

    fn emit_item(&mut self, span: Span, item: &Syntax) -> Checked<Typed> {
        let start = SortId { side: self.types.output, index: self.setting.to.start };
        let items = self.part(item, &Place::of(Type::Sort(start)))?;
        self.frame.effects.push(Effect::Change(span));
        Ok(Typed::one(Code::Emit(Box::new(list_of(vec![items]))), Type::unit()))
    }

    fn change(
        &mut self,
        verb: &str,
        span: Span,
        written: &Syntax,
        value: &Syntax,
    ) -> Checked<Typed> {
        let cell = self.cell(written)?;
        self.frame.effects.push(Effect::Change(span));
        let (action, gives) = match (verb, &cell.holds) {
            ("set!", holds) => (Action::Set(self.template(value, holds)?), Type::unit()),
            ("emit", Type::List(element)) => (
                Action::Emit(list_of(vec![self.part(value, &Place::of(Type::clone(element)))?])),
                Type::unit(),
            ),
            (_, Type::List(_)) => {
                let result = self.synthesise(value)?;
                (Action::Collect(result.code), Type::pair(result.gives, cell.holds.clone()))
            }
            (_, holds) => {
                let message = format!(
                    "`{verb}` needs state that is a list, and this is {}",
                    self.types.describe(holds)
                );
                return Err(Problem::new(written.span, message));
            }
        };
        Ok(access(gives, cell, action, span))
    }

    fn cell(&mut self, written: &Syntax) -> Checked<Cell> {
        let found =
            written.as_call().and_then(|(name, key)| Some((name, self.state_named(name)?, key)));
        let (name, state, key) = found.ok_or_else(|| {
            Problem::new(written.span, "expected state, with its keys in braces").help(
                "declare it as in `state {count} -> Integer otherwise 0`, and name it `{count}`",
            )
        })?;
        let signature = self.stored[state.index()].clone();
        let key = self.aside(|this| {
            this.arguments(name.as_str(), written.span, key, &signature.parameters)
        })?;
        Ok(Cell { state, key, holds: signature.result })
    }
}

fn access(gives: Type, cell: Cell, action: Action, span: Span) -> Typed {
    Typed::one(
        Code::Access(Box::new(Access { state: cell.state, key: cell.key, action, span })),
        gives,
    )
}
