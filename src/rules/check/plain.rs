//! Checks the rules that belong to no function: finds their nonterminal, and makes their templates
//! follow the pass's strategy.

use super::frame::Variable;
use super::template::list_of;
use super::{Checked, Checker};
use crate::ir::{Field, Language, Role, Shape, Sort};
use crate::rules::code::{Clause, Code, Part, Pattern, PlainRule, Rewriting, Slot, Test};
use crate::rules::parse::{self, Syntax, Term};
use crate::rules::problem::Problem;
use crate::rules::setting::Strategy;
use crate::rules::types::{Place, Side, SortId, Type};

struct Rule {
    clause: Clause,
    is_for_items: bool,
}

impl Checker<'_> {
    pub(super) fn add_plain_rule(
        &mut self,
        written: &parse::Clause,
        pattern: &Syntax,
    ) -> Checked<()> {
        self.start_clause(written.span, None, 1);
        self.note_complaint(written);
        // The narrowest nonterminal that takes both sides lets the rule fire in the most places.
        let mut first_problem = None;
        for sort in self.sorts_for(pattern)? {
            let attempt = self.tentatively(|this| {
                let place = this.place_of(sort);
                let root = this
                    .trial(|this| this.pattern(pattern, &place, Some(Slot::new(0))))
                    .ok_or(Problem::new(pattern.span, ""))?;
                this.plain_rule(written, sort, root.pattern).map_err(|problem| {
                    first_problem.get_or_insert(problem);
                    Problem::new(pattern.span, "")
                })
            });
            if let Ok(Rule { clause, is_for_items }) = attempt {
                self.finish_effects(None);
                let plain = &mut self.module.plain;
                let cases = if is_for_items { &mut plain.for_items } else { &mut plain.cases };
                cases.frame_size = cases.frame_size.max(self.frame.size);
                cases.clauses.push(clause);
                return Ok(());
            }
        }
        let place = self
            .place_of(SortId { side: Side::From, index: likeliest(self.setting.from, pattern) });
        first_problem.map_or_else(|| self.pattern(pattern, &place, None).map(drop), Err)
    }

    /// Wraps what goes at a place in a tree: the strategy may go on there, and a second use is a copy.
    pub(super) fn placed(&mut self, syntax: &Syntax, mut code: Code, place: &Place) -> Code {
        let Some(shape) = &place.shape else { return code };
        let variable = match syntax.term {
            Term::Variable { name, .. } | Term::Name { bound: Some(name), .. }
                if matches!(code, Code::Slot(_) | Code::Option(_)) =>
            {
                self.frame.find(name).cloned()
            }
            _ => None,
        };
        let strategy =
            Some(self.setting.strategy).filter(|_| self.frame.is_plain && self.frame.is_result);
        let matched = variable.as_ref().and_then(|it| it.matched.as_ref());
        if let (Some(Strategy::TopDown), Some(matched)) = (strategy, matched) {
            code = match &matched.shape {
                Shape::Field(Field { sort: Sort::Nonterminal(sort), .. }) if matched.is_root => {
                    rewritten(Rewriting::Children(*sort), code)
                }
                whole if whole.fields().iter().any(|it| it.role == Role::Subtree) => {
                    rewritten(Rewriting::Whole(whole.clone()), code)
                }
                _ => code,
            };
        }
        if variable.as_ref().is_some_and(|it| self.is_copy(it, shape)) {
            code = Code::Copy(Box::new(code));
        }
        let sort = place
            .field()
            .filter(|it| it.role == Role::Subtree)
            .and_then(|it| self.setting.from.sort_named(it.sort_name));
        match (strategy, sort.filter(|_| self.frame.forms > 0 && matched.is_none())) {
            // What a pattern matched is at its fixed point already, so only new nodes are looked at.
            (Some(Strategy::Fixpoint), Some(sort)) if is_new(syntax, variable.is_some()) => {
                rewritten(Rewriting::Root(sort), code)
            }
            (Some(Strategy::Fixpoint), Some(sort)) => {
                rewritten(Rewriting::Whole(member_of(self.setting.from, sort)), code)
            }
            _ => code,
        }
    }

    pub(super) fn place_of(&self, sort: SortId) -> Place {
        Place {
            holds: Type::Sort(sort),
            shape: Some(member_of(self.types.language(sort.side), sort.index)),
        }
    }

    fn is_copy(&mut self, variable: &Variable, shape: &Shape) -> bool {
        let binds =
            matches!(shape, Shape::Group(_) | Shape::Field(Field { role: Role::Binder, .. }));
        if !binds && matches!(self.types.shallow(&variable.holds), Type::Leaf(_) | Type::Keyword(_))
        {
            return false;
        }
        let identities = variable.sources.iter().chain([&variable.identity]);
        let is_again = identities.clone().any(|it| self.frame.placed.contains(it))
            || variable.full_depth < self.frame.repeats;
        self.frame.placed.extend(identities);
        self.frame.repeats_binder |= is_again && binds;
        is_again && !binds && (self.is_format_1() || self.frame.forms > 0)
    }

    fn sorts_for(&self, pattern: &Syntax) -> Checked<Vec<SortId>> {
        let all = self.types.sorts_by_width(Side::From);
        match &pattern.term {
            _ if self.is_format_1() => Ok(all),
            Term::Variable { kind: Some(kind), .. }
                if let Some(index) = self.setting.from.sort_named(*kind) =>
            {
                Ok(vec![SortId { side: Side::From, index }])
            }
            Term::Variable { name, kind: None, whole: None } if all.len() > 1 => {
                let example = self.types.nonterminal(all[all.len() - 1]).name;
                Err(Problem::new(pattern.span, "this could be of any nonterminal")
                    .help(format!("say which, as in `?{name}:{example}`")))
            }
            _ => Ok(all),
        }
    }

    fn plain_rule(
        &mut self,
        written: &parse::Clause,
        sort: SortId,
        mut root: Pattern,
    ) -> Checked<Rule> {
        if !matches!(root.test, Test::Branch(_)) {
            let members = Test::Member(self.types.members(&Type::Sort(sort)).unwrap_or_default());
            root = Pattern::new(root.span, Test::All(vec![Pattern::new(root.span, members), root]));
        }
        let steps = self.steps(&written.steps)?;
        let (from, to, side) = (self.setting.from, self.setting.to, self.types.output);
        let guess = || SortId { side, index: likeliest(to, &written.templates[0]) };
        let target = self.types.counterpart(sort, side).unwrap_or_else(guess);
        let is_new_start = from.nonterminals[from.start].name != to.nonterminals[to.start].name;
        let (body, is_for_items) =
            match self.tentatively(|this| this.plain_result(&written.templates, target)) {
                Err(problem) if is_new_start && from.included(from.start).contains(&sort.index) => {
                    let start = SortId { side, index: to.start };
                    (
                        self.trial(|this| this.plain_result(&written.templates, start))
                            .ok_or(problem)?,
                        true,
                    )
                }
                body => (body?, false),
            };
        self.doubt_unused(0);
        let is_computed = match &written.templates[0].term {
            Term::Variable { name, .. } => {
                self.frame.find(*name).is_none_or(|it| it.matched.is_none())
            }
            term => matches!(term, Term::Call { .. }),
        };
        let fires_in = (0..from.nonterminals.len())
            .map(|it| from.included(it).contains(&sort.index))
            .collect();
        let plain = PlainRule {
            sort: sort.index,
            fires_in,
            is_computed,
            kept_sorts: self.frame.kept_sorts.clone(),
        };
        let clause =
            Clause { plain: Some(plain), ..self.clause(written.span, vec![root], steps, body) };
        Ok(Rule { clause, is_for_items })
    }

    fn plain_result(&mut self, templates: &[Syntax], target: SortId) -> Checked<Code> {
        let place = self.place_of(target);
        (self.frame.is_result, self.frame.may_be_uneven) = (true, false);
        let mut parts =
            templates.iter().map(|it| self.part(it, &place)).collect::<Checked<Vec<_>>>()?;
        Ok(match parts.pop() {
            Some(Part::One(code))
                if parts.is_empty() && self.frame.repeats_binder && self.is_format_1() =>
            {
                Code::Copy(Box::new(code))
            }
            Some(Part::One(code)) if parts.is_empty() => code,
            last => list_of(parts.into_iter().chain(last).collect()),
        })
    }
}

fn rewritten(how: Rewriting, code: Code) -> Code {
    Code::Rewritten(Box::new(how), Box::new(code))
}

/// Whether the template writes the node itself.
fn is_new(syntax: &Syntax, is_variable: bool) -> bool {
    !is_variable && matches!(syntax.term, Term::List(_) | Term::Name { .. } | Term::Constant(_))
}

pub(super) fn member_of(language: &Language, sort: usize) -> Shape {
    let name = language.nonterminals[sort].name.as_str();
    Shape::Field(Field::new(name, name, Sort::Nonterminal(sort)))
}

/// The nonterminal that a form was probably meant for: one with its keyword, or else the largest.
fn likeliest(language: &Language, form: &Syntax) -> usize {
    let word = match &form.term {
        Term::Variable { whole: Some(whole), .. } => return likeliest(language, whole),
        Term::List(list) => list.elements.first().and_then(Syntax::name),
        _ => None,
    };
    let merit = |&sort: &usize| {
        let declared = &language.nonterminals[sort].declared;
        (
            word.is_some() && declared.iter().any(|it| it.head.first() == word.as_ref()),
            declared.len(),
        )
    };
    (0..language.nonterminals.len()).max_by_key(merit).unwrap_or(0)
}
