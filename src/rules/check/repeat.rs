//! Works out which sequences a `...` in a template repeats over.
//!
//! A variable under more `...` than it has goes with the outer ones where the inner have a deeper
//! sequence to follow, as in `((?datum ?body) ...) ...`. Otherwise the inner ones take it whole, as
//! in `{f ?x (?all ...)} ...`. One that was matched together with those of the outer `...` stays one
//! element beside an unrelated sequence, so `((?x (?p ?x) ...) ...)` has all the pairs.

use super::frame::{Detached, Home};
use super::{Checked, Checker};
use crate::rules::code::Column;
use crate::rules::parse::{Syntax, Term};
use crate::syntax::{Span, Symbol};

/// A use of a sequence variable inside what is repeated.
struct Use {
    name: Symbol,
    depth: usize,
    run: Span,
    /// The `...` between it and the one in question, from the outside in.
    under: Vec<Span>,
}

impl Use {
    fn needs_outer(&self) -> bool {
        self.depth > self.under.len()
    }
}

impl Checker<'_> {
    /// Checks what a `...` follows, with its sequences standing for their elements. There are no
    /// drivers if it has none. Variables that `check` declares stay in scope.
    pub(super) fn repeat<T>(
        &mut self,
        dots: Span,
        repeated: &Syntax,
        check: impl FnOnce(&mut Self, &[Column]) -> Checked<T>,
    ) -> Checked<(Vec<Column>, T)> {
        let hidden = self
            .frame
            .detached
            .iter()
            .filter(|it| it.dots == dots)
            .flat_map(|it| it.elements.clone());
        let hidden: Vec<_> = hidden.filter(|&at| !self.frame.scope[at].is_hidden).collect();
        hidden.iter().for_each(|&at| self.frame.scope[at].is_hidden = true);
        let (start, detached) = (self.frame.scope.len(), self.frame.detached.len());
        let drivers = self.enter(repeated);
        let (elements, is_repeat) =
            (start..self.frame.scope.len(), usize::from(!drivers.is_empty()));
        self.frame.repeats += is_repeat;
        let checked = check(self, &drivers)?;
        self.frame.repeats -= is_repeat;
        self.frame.scope.drain(elements);
        self.frame.detached.truncate(detached);
        hidden.iter().for_each(|&at| self.frame.scope[at].is_hidden = false);
        Ok((drivers, checked))
    }

    /// How many `...` a term needs after it.
    pub(super) fn dots_needed(&self, syntax: &Syntax) -> usize {
        self.uses(syntax)
            .iter()
            .map(|it| it.depth.saturating_sub(it.under.len()))
            .max()
            .unwrap_or(0)
    }

    fn enter(&mut self, repeated: &Syntax) -> Vec<Column> {
        let uses = self.uses(repeated);
        let is_led =
            |dots: &Span| uses.iter().any(|it| it.needs_outer() && it.under.contains(dots));
        let takes_all = !self.is_format_1() && !uses.iter().any(Use::needs_outer);
        let is_outer = |own: &Use| uses.iter().any(|it| it.run == own.run && it.needs_outer());
        let is_crossed = |own: &Use| {
            let leads = |it: &Use| it.under.last() == own.under.last() && !is_outer(it);
            !self.is_format_1() && own.depth == 1 && is_outer(own) && uses.iter().any(leads)
        };
        let (joined, left): (Vec<_>, Vec<_>) =
            uses.iter().partition(|it| takes_all || it.under.last().is_none_or(is_led));
        let (crossed, left): (Vec<_>, Vec<_>) = left.into_iter().partition(|it| is_crossed(it));
        let (start, mut drivers) = (self.frame.scope.len(), Vec::new());
        for Use { name, .. } in joined.iter().chain(&crossed) {
            let Some(position) = self.frame.position(*name).filter(|&at| at < start) else {
                continue;
            };
            let (mut variable, element) = (self.frame.scope[position].clone(), self.frame.slot());
            let Home::Slot(sequence) = std::mem::replace(&mut variable.home, Home::Slot(element))
            else {
                continue;
            };
            variable.depth -= 1;
            self.frame.may_be_uneven |= self.frame.scope[start..]
                .iter()
                .any(|it| it.run != variable.run || it.depth != variable.depth);
            self.frame.reads.push(sequence);
            self.frame.scope.push(variable);
            drivers.push(Column { sequence, element });
        }
        for &dots in left.iter().filter_map(|it| it.under.last()) {
            let stays = |&at: &usize| {
                let name = self.frame.scope[at].name;
                crossed.iter().any(|it| it.name == name && it.under.last() == Some(&dots))
            };
            let elements = (start..self.frame.scope.len()).filter(|at| !stays(at)).collect();
            self.frame.detached.push(Detached { dots, elements });
        }
        drivers
    }

    fn uses(&self, syntax: &Syntax) -> Vec<Use> {
        let mut uses = Vec::new();
        self.add_uses(syntax, &mut vec![], &mut vec![], &mut uses);
        uses
    }

    fn add_uses(
        &self,
        syntax: &Syntax,
        under: &mut Vec<Span>,
        shadowed: &mut Vec<Symbol>,
        uses: &mut Vec<Use>,
    ) {
        let marks = (under.len(), shadowed.len());
        match &syntax.term {
            Term::Variable { name, .. } | Term::Name { bound: Some(name), .. } => {
                let found =
                    self.frame.find(*name).filter(|it| it.depth > 0 && !shadowed.contains(name));
                uses.extend(found.map(|it| Use {
                    name: *name,
                    depth: it.depth,
                    run: it.run,
                    under: under.clone(),
                }));
            }
            Term::Dots(_) => under.push(syntax.span),
            Term::Lambda(clause) => {
                clause.patterns.iter().for_each(|it| add_variables(it, shadowed))
            }
            _ => {}
        }
        syntax.parts().into_iter().for_each(|part| self.add_uses(part, under, shadowed, uses));
        under.truncate(marks.0);
        shadowed.truncate(marks.1);
    }
}

pub(super) fn add_variables(syntax: &Syntax, names: &mut Vec<Symbol>) {
    if let Term::Variable { name, .. } = syntax.term {
        names.push(name);
    }
    syntax.parts().into_iter().for_each(|part| add_variables(part, names));
}
