//! Checks `otherwise` and `fixpoint`, and works out who takes each nonterminal in a traversal.

use std::rc::Rc;

use super::declare::empty;
use super::{Checked, Checker};
use crate::ir::Kinds;
use crate::rules::code::{Code, FunctionId, Manner, Monoid, Operation, Traversal};
use crate::rules::parse::{self, Modifier, Syntax, Term};
use crate::rules::problem::Problem;
use crate::rules::types::{Side, Signature, SortId, Type};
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
        let subject = signature.parameters.first();
        // A helper form is rebuilt as itself, so its parts have to keep their type.
        let is_tree = |it: &Type| match (subject, it) {
            (Some(Type::Data(own)), Type::Data(other)) => own == other,
            (subject, it) => matches!(subject, Some(Type::Sort(_))) && it.sort().is_some(),
        };
        let is_several = written.result.repeated().is_some();
        let last = signature.parameters.last().filter(|_| signature.parameters.len() > 1);
        let style = match (word.as_str(), &signature.result, last) {
            ("map" | "each" | "thread" | "fail", ..) if from.is_some() => {
                return refuse("this takes no `from`");
            }
            ("fail", ..) => return Ok(None),
            _ if !subject.is_some_and(is_tree) => {
                return refuse(
                    "only a function whose first argument is of a nonterminal or a helper type can go to its children",
                );
            }
            ("map", Type::List(element), _)
                if is_several && is_tree(element) && element.sort().is_some() =>
            {
                Style::Map
            }
            ("map", result, _) if is_tree(result) => Style::Map,
            ("map", ..) => {
                return refuse(
                    "`map` rebuilds, so the result has to be of a nonterminal, or of the same helper type",
                );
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

    fn add_default(&mut self, id: FunctionId, written: &parse::Signature) -> Checked<()> {
        let Signature { parameters, result, .. } = self.declared[id.index()].signature.clone();
        if let Some(modifier) = &written.fixpoint {
            self.module.functions[id.index()].fixpoint = Some(self.monoid(modifier, &result)?);
        }
        let (Some(style), Some(modifier)) = (self.declared[id.index()].style, &written.otherwise)
        else {
            return Ok(());
        };
        let sort = parameters.first().and_then(Type::sort);
        let manner = match style {
            Style::Map => Manner::Map,
            Style::Each => Manner::Each,
            Style::Combine => Manner::Combine(self.monoid(modifier, &result)?),
            Style::Thread { rebuilds } => Manner::Thread { rebuilds },
        };
        self.takers(id).into_iter().try_for_each(|other| self.check_sibling(id, other, style))?;
        let (family, side) = (self.family(id), sort.map_or(Side::From, |sort| sort.side));
        let language = self.types.language(side).clone();
        let routes = (0..language.nonterminals.len())
            .map(|index| self.route(SortId { side, index }, &family))
            .collect();
        let family = family.into_iter().map(|(_, other)| other).collect();
        let (variants, crosses, sort) =
            (self.variant_descents(id), self.crosses(id), sort.map(|sort| sort.index));
        self.module.functions[id.index()].traversal =
            Some(Traversal { manner, language, sort, variants, routes, family, mask: 0, crosses });
        Ok(())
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
        let stays = |result: &Type| match (style, &own.result) {
            (Style::Thread { .. }, Type::Tuple(parts)) => {
                Type::pair(result.clone(), parts[1].clone())
            }
            _ => result.clone(),
        };
        let is_of_trees = self.subject(id).sort().and(self.subject(other).sort()).is_some();
        let gives_the_same = match (style, &own.result, &theirs.result) {
            (Style::Map | Style::Thread { rebuilds: true }, _, result) if !is_of_trees => {
                self.types.could_fit(result, &stays(&self.subject(other)))
            }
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
        let Code::FunctionValue(lambda) = self.template(value, &wanted)? else {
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
