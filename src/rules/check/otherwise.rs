//! Checks `otherwise` and `fixpoint`, and works out who takes each nonterminal in a traversal.

use std::rc::Rc;

use super::declare::empty;
use super::{Checked, Checker};
use crate::ir::Kinds;
use crate::rules::code::{Code, FunctionId, Manner, Monoid, Operation, Route, Traversal};
use crate::rules::dispatch;
use crate::rules::parse::{self, Modifier, Syntax, Term};
use crate::rules::problem::Problem;
use crate::rules::types::{Signature, SortId, Type};
use crate::syntax::{Atom, Span};

/// A [`Manner`], before its operation has been checked.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    Map,
    Each,
    Combine,
    Thread { rebuilds: bool },
}

impl Checker<'_> {
    pub(super) fn style(
        &mut self,
        written: &parse::Signature,
        signature: &Signature,
    ) -> Checked<Option<Style>> {
        let Some(Modifier { value, from }) = &written.otherwise else { return Ok(None) };
        let refuse = |message: &str| Err(Problem::new(value.span, message));
        let Some(word) = value.name() else {
            return refuse(
                "expected `map`, `each`, `thread`, `fail`, or a function that combines results",
            )
            .map_err(|it| it.help("for a fixed result, add a last clause that matches anything"));
        };
        let is_tree = |it: &Type| it.sort().is_some();
        let is_several = written.result.repeated().is_some();
        let last = signature.parameters.last().filter(|_| signature.parameters.len() > 1);
        let style = match (word.as_str(), &signature.result, last) {
            ("map" | "each" | "thread" | "fail", ..) if from.is_some() => {
                return refuse("this takes no `from`");
            }
            ("fail", ..) => return Ok(None),
            _ if !signature.parameters.first().is_some_and(is_tree) => {
                return refuse(
                    "only a function whose first argument is of a nonterminal can go to its children",
                );
            }
            ("map", Type::List(element), _) if is_several && is_tree(element) => Style::Map,
            ("map", result, _) if is_tree(result) => Style::Map,
            ("map", ..) => {
                return refuse("`map` rebuilds the tree, so the result has to be of a nonterminal");
            }
            ("each", Type::Tuple(parts), _) if parts.is_empty() => Style::Each,
            ("each", ..) => return refuse("`each` has no result, so write `-> ()`"),
            ("thread", result, Some(last)) if self.types.is_equivalent(result, last) => {
                Style::Thread { rebuilds: false }
            }
            ("thread", Type::Tuple(parts), Some(last))
                if parts.len() == 2
                    && is_tree(&parts[0])
                    && self.types.is_equivalent(&parts[1], last) =>
            {
                Style::Thread { rebuilds: true }
            }
            ("thread", ..) => {
                return refuse(
                    "`thread` needs a result of the type of the last argument, or a tree and that",
                )
                .map_err(|it| {
                    it.help(
                        "as in `function {number Expr Integer} -> (Expr Integer) otherwise thread`",
                    )
                });
            }
            _ => Style::Combine,
        };
        Ok(Some(style))
    }

    pub(super) fn add_defaults(&mut self, signatures: &[&parse::Signature]) {
        for (index, written) in signatures.iter().enumerate() {
            self.unit = self.declared[index].unit;
            let added = self.add_default(FunctionId::new(index), written);
            self.note(added);
        }
        self.unit = super::OWN;
    }

    /// The type of a traversal's result when it starts at another nonterminal.
    pub(super) fn result_from(&self, id: FunctionId, sort: SortId, result: &Type) -> Option<Type> {
        let rebuilt = |like: &Type| self.types.counterpart(sort, like.sort()?.side).map(Type::Sort);
        match (self.declared[id.index()].style?, result) {
            (Style::Map, Type::List(element)) => rebuilt(element),
            (Style::Map, _) => rebuilt(result),
            (Style::Thread { rebuilds: true }, Type::Tuple(parts)) => {
                Some(Type::pair(rebuilt(&parts[0])?, parts[1].clone()))
            }
            _ => Some(result.clone()),
        }
    }

    /// The signatures of a function that take nonterminals of the same language as this one does.
    pub(super) fn family(&self, id: FunctionId) -> Vec<(SortId, FunctionId)> {
        let subject =
            |id: FunctionId| self.declared[id.index()].signature.parameters.first()?.sort();
        let unit = &self.units[self.declared[id.index()].unit.0];
        let all = unit.functions.get(&self.module.functions[id.index()].name).into_iter().flatten();
        let all = all.filter_map(|&other| Some((subject(other)?, other)));
        all.filter(|(sort, _)| Some(sort.side) == subject(id).map(|it| it.side)).collect()
    }

    fn add_default(&mut self, id: FunctionId, written: &parse::Signature) -> Checked<()> {
        let Signature { parameters, result, .. } = self.declared[id.index()].signature.clone();
        if let Some(modifier) = &written.fixpoint {
            self.module.functions[id.index()].fixpoint = Some(self.monoid(modifier, &result)?);
        }
        let (Some(style), Some(modifier)) = (self.declared[id.index()].style, &written.otherwise)
        else {
            return Ok(());
        };
        let Some(sort) = parameters.first().and_then(Type::sort) else { return Ok(()) };
        let manner = match style {
            Style::Map => Manner::Map,
            Style::Each => Manner::Each,
            Style::Combine => Manner::Combine(self.monoid(modifier, &result)?),
            Style::Thread { rebuilds } => Manner::Thread { rebuilds },
        };
        let family = self.family(id);
        family.iter().try_for_each(|&(_, other)| self.check_sibling(id, other, style))?;
        let language = self.types.language(sort.side).clone();
        let routes = (0..language.nonterminals.len())
            .map(|index| self.route(SortId { index, ..sort }, &family));
        let rebuilt = match &result {
            Type::List(element) => element.sort(),
            Type::Tuple(parts) => parts.first().and_then(Type::sort),
            other => other.sort(),
        };
        let rebuilds = matches!(style, Style::Map | Style::Thread { rebuilds: true });
        let crosses = rebuilds && rebuilt.is_some_and(|it| it.side != sort.side);
        let (routes, mask) =
            (routes.collect(), family.iter().fold(0, |mask, &(_, other)| mask | self.mask(other)));
        self.module.functions[id.index()].traversal =
            Some(Traversal { manner, language, sort: sort.index, routes, mask, crosses });
        Ok(())
    }

    /// A subtree with none of these forms gives what a leaf does.
    fn mask(&self, id: FunctionId) -> u64 {
        let patterns =
            self.module.functions[id.index()].cases.clauses.iter().map(|it| &it.parameters[0]);
        let start = if self.declared[id.index()].style.is_some() { 0 } else { u64::MAX };
        patterns.fold(start, |mask, pattern| mask | dispatch::mask(pattern))
    }

    fn route(&self, sort: SortId, family: &[(SortId, FunctionId)]) -> Route {
        let language = self.types.language(sort.side);
        let includes =
            |wide: SortId, narrow: SortId| language.included(wide.index).contains(&narrow.index);
        let mut family = family.to_vec();
        family.sort_by_key(|(other, _)| language.included(other.index).len());
        let within =
            family.iter().filter(|(other, _)| includes(sort, *other) && !includes(*other, sort));
        Route {
            own: family.iter().find(|(other, _)| includes(*other, sort)).map(|&(_, id)| id),
            within: within.map(|&(other, id)| (other.index, id)).collect(),
        }
    }

    /// A traversal passes its arguments on to the other signatures, and uses their results.
    fn check_sibling(&mut self, id: FunctionId, other: FunctionId, style: Style) -> Checked<()> {
        let (own, theirs) = (
            self.declared[id.index()].signature.clone(),
            self.declared[other.index()].signature.clone(),
        );
        let takes_the_same = own.parameters.len() == theirs.parameters.len()
            && own
                .parameters
                .iter()
                .zip(&theirs.parameters)
                .skip(1)
                .all(|(a, b)| self.types.could_fit(a, b));
        let gives_the_same = match (style, &own.result, &theirs.result) {
            (Style::Map, _, Type::List(element)) => self.types.could_fit(element, &Type::Tree),
            (Style::Map, _, result) => self.types.could_fit(result, &Type::Tree),
            (Style::Each, ..) => true,
            (Style::Thread { rebuilds: true }, Type::Tuple(parts), result) => {
                self.types.could_fit(result, &Type::pair(Type::Tree, parts[1].clone()))
            }
            (_, own, theirs) => self.types.could_fit(theirs, own),
        };
        if takes_the_same
            && gives_the_same
            && self.declared[other.index()].style.is_none_or(|it| it == style)
        {
            return Ok(());
        }
        let [own, theirs] = [id, other].map(|it| &self.module.functions[it.index()]);
        Err(Problem::new(
            theirs.span,
            format!("this signature of `{}` does not fit its traversal", own.name),
        )
        .also(own.span, "this `otherwise` calls it on the children")
        .help(
            "give both the same further arguments, kind of result and `otherwise`, or rename one",
        ))
    }

    fn monoid(&mut self, modifier: &Modifier, holds: &Type) -> Checked<Monoid> {
        let Modifier { value, from } = modifier;
        self.start_frame(0, false);
        let wanted = Type::Function(Rc::new(Signature {
            parameters: vec![holds.clone(); 2],
            rest: None,
            result: holds.clone(),
        }));
        let Code::Closure(lambda) = self.template(value, &wanted)? else {
            return Err(Problem::new(
                value.span,
                "expected the name of a function that combines two results",
            ));
        };
        let (operation, name) = match self.module.lambdas[lambda.index()].clause.body {
            _ if value.name().is_none() => (Operation::Lambda(lambda), ""),
            Code::Builtin { builtin, .. } => (Operation::Builtin(builtin), builtin.name),
            Code::Logic { decisive, .. } => {
                (Operation::Logic { decisive }, if decisive { "or" } else { "and" })
            }
            _ => (Operation::Lambda(lambda), ""),
        };
        let initial =
            from.clone().or_else(|| neutral(name, holds, value.span)).ok_or_else(|| {
                Problem::new(value.span, "this needs a value to start from").help(format!(
                    "write `{} from VALUE`, with a value that it leaves others unchanged by",
                    self.written(value)
                ))
            })?;
        Ok(Monoid { operation, initial: self.constant(&initial, holds)? })
    }
}

fn neutral(operation: &str, of: &Type, span: Span) -> Option<Syntax> {
    let constant = |atom| Some(Syntax { span, term: Term::Constant(atom) });
    match (operation, of) {
        ("union" | "append", _) => empty(of, span),
        ("+", Type::Leaf(Kinds::FLOAT)) => constant(Atom::Float(0.0)),
        ("+", _) => constant(Atom::Integer(0)),
        ("and" | "or", _) => constant(Atom::Boolean(operation == "and")),
        _ => None,
    }
}
