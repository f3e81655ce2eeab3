//! Checks the examples that call one function.

use super::frame::Home;
use super::hygiene::mark_name;
use super::template::Typed;
use super::{Checked, Checker};
use crate::ir::Kinds;
use crate::rules::code::{Code, LambdaId, Part};
use crate::rules::parse::{Syntax, read_term};
use crate::rules::setting::Example;
use crate::rules::types::Type;
use crate::syntax::{Source, Symbol};

impl Checker<'_> {
    pub(super) fn examples(&mut self) -> Vec<LambdaId> {
        let examples = self.setting.examples.iter().map(|example| {
            let checked = self.example(example);
            self.note(checked)
        });
        examples.flatten().collect()
    }

    /// A name that stands where only a variable can is one variable throughout the example.
    fn example(&mut self, example: &Example) -> Checked<LambdaId> {
        let read = |source: &std::sync::Arc<Source>| {
            read_term(source.text(), self.sources.add(source.clone()))
        };
        let (mut call, mut expected) =
            (read(&example.call)?, example.expected.as_ref().map(read).transpose()?);
        self.start_frame(0, false);
        self.frame.free_names = Some(vec![]);
        self.sides(&call, expected.as_ref())?;
        let mut names: Vec<Symbol> = self.frame.free_names.take().unwrap_or_default();
        names.sort_by_key(|name| name.as_str());
        names.dedup();
        self.start_frame(0, false);
        let mut binders = Vec::new();
        for name in names {
            let (variable, slot) = (self.frame.secret_name(name), self.frame.slot());
            self.frame.declare(variable, Home::Slot(slot), Type::Leaf(Kinds::LOCAL));
            expected.iter_mut().chain([&mut call]).for_each(|side| mark_name(side, name, variable));
            binders.push((slot, name));
        }
        let sides = self.sides(&call, expected.as_ref())?;
        let body = binders.into_iter().rfold(sides, |body, (slot, name)| Code::Let {
            slot,
            value: Box::new(Code::Fresh(name)),
            body: Box::new(body),
        });
        Ok(self.add_constant(call.span, body))
    }

    fn sides(&mut self, call: &Syntax, expected: Option<&Syntax>) -> Checked<Code> {
        let Typed { code, gives, .. } = self.synthesise(call)?;
        let gives = gives.sort().map_or(gives, Type::Sort);
        let expected = expected.map(|it| self.template(it, &gives)).transpose()?;
        Ok(Code::List([code].into_iter().chain(expected).map(Part::One).collect()))
    }
}
