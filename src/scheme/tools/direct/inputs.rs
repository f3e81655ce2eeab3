//! The parameters of a procedure that holds an instance, and the values that suit each.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::values::{Edge, POOL, Signatures};
use crate::ir::Kinds;
use crate::scheme::library;
use crate::scheme::tools::generate::{Type, of_procedure};
use crate::syntax::Symbol;
use crate::vm::primitive;

/// What a place in a pattern asks of its value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Want {
    Any,
    Procedure,
    Operand { built_in: Symbol, position: usize, count: usize },
}

#[derive(Default)]
pub(super) struct Input {
    /// None if the instance does not read it.
    pub wants: Vec<Want>,
    /// It is a procedure, whose call stands for a subterm and gives what is wanted.
    pub is_called: bool,
}

/// Edge values, the plainest first.
#[derive(Default)]
pub(super) struct Suitable {
    pub taken: Vec<&'static Edge>,
    /// One of each kind that raises an error.
    pub refused: Vec<&'static Edge>,
    pub takes_all: bool,
}

#[derive(Default)]
pub(super) struct Values {
    signatures: Signatures,
    /// By the number of operands.
    operators: FxHashMap<usize, Rc<[&'static str]>>,
}

impl Values {
    /// What all the places take, or else what the first does.
    pub fn suitable(&mut self, wants: &[Want]) -> Suitable {
        let mut all = wants.iter().map(|&it| self.of_one(it)).collect::<Vec<_>>();
        all.sort_by_key(|it| it.takes_all);
        let mut all = all.into_iter();
        let mut suitable = all.next().unwrap_or_default();
        for other in all {
            let is_shared = |edge: &&Edge| other.taken.iter().any(|it| std::ptr::eq(*it, *edge));
            if suitable.taken.iter().any(is_shared) {
                suitable.taken.retain(is_shared);
            }
        }
        suitable
    }

    /// The built-ins that take so many operands. Those with each kind of effect take turns.
    pub fn operators(&mut self, count: usize) -> Rc<[&'static str]> {
        let list = || {
            let calls = |name: &&str| {
                name.ends_with("map") || name.ends_with("for-each") || *name == "apply"
            };
            let names =
                primitive::ALL.iter().map(|it| it.name).chain(library::values().filter(calls));
            let names = names.chain(
                library::values()
                    .filter(|it| primitive::find((*it).into()).is_none() && !calls(it)),
            );
            let fits = |name: &&str| {
                library::is_public((*name).into()) && library::accepts((*name).into(), count)
            };
            let (mut kinds, mut ranked) = (Vec::new(), Vec::new());
            for name in names.filter(fits) {
                let kind = primitive::find(name.into()).map(|it| (it.effect, it.may_give_new()));
                ranked.push((kinds.iter().filter(|&&it| it == kind).count(), name));
                kinds.push(kind);
            }
            ranked.sort_by_key(|&(rank, _)| rank);
            ranked.into_iter().map(|(_, name)| name).collect()
        };
        self.operators.entry(count).or_insert_with(list).clone()
    }

    /// As they are written after a quote.
    pub fn constants(&mut self, want: Want, kinds: Kinds) -> Vec<String> {
        let Suitable { taken, refused, .. } = self.suitable(&[want]);
        let data = taken.into_iter().chain(refused).filter_map(|it| it.datum.as_ref());
        data.filter(|(_, own)| own.meets(kinds)).map(|(text, _)| text.clone()).collect()
    }

    fn of_one(&mut self, want: Want) -> Suitable {
        let is_typical =
            |edge: &&Edge| POOL.edges[..POOL.typical].iter().any(|it| std::ptr::eq(it, *edge));
        let (built_in, position, count) = match want {
            Want::Any => {
                return Suitable {
                    taken: POOL.edges.iter().filter(|it| !it.is_costly).collect(),
                    refused: vec![],
                    takes_all: true,
                };
            }
            Want::Procedure => {
                let (taken, others): (Vec<_>, Vec<_>) =
                    POOL.edges.iter().partition(|it| it.is_procedure);
                return Suitable {
                    taken,
                    refused: others.into_iter().filter(is_typical).collect(),
                    takes_all: false,
                };
            }
            Want::Operand { built_in, position, count } => (built_in, position, count),
        };
        if let Some(operand) = self.signatures.of(built_in, count).get(position) {
            // Just outside a range is where a check is most often wrong.
            let is_near = |it: &&Edge| {
                matches!(
                    it.text.as_str(),
                    "-1" | "4" | "5" | "256" | "2.0" | "1/2" | "(cons 1 2)" | "(cons 1 (cons 2 3))"
                )
            };
            let refused = operand
                .refused
                .iter()
                .copied()
                .filter(|it| is_typical(it) || is_near(it) || it.is_costly)
                .collect();
            return Suitable {
                taken: operand.taken.clone(),
                refused,
                takes_all: operand.refused.is_empty(),
            };
        }
        // A built-in that is no primitive cannot be tried, so a guess only decides what comes first.
        let like = |name: &str| Want::Operand { built_in: name.into(), position: 0, count: 1 };
        let mut taken = self
            .of_one(match of_procedure(built_in.as_str(), position, count) {
                Type::Procedure(_) => Want::Procedure,
                Type::List => like("length"),
                Type::Vector => like("vector-length"),
                Type::Text => like("string-length"),
                _ => Want::Any,
            })
            .taken;
        let others: Vec<_> = POOL
            .edges
            .iter()
            .filter(|edge| !edge.is_costly && !taken.iter().any(|it| std::ptr::eq(*it, *edge)))
            .collect();
        let (refused, rest): (Vec<_>, Vec<_>) = others.into_iter().partition(is_typical);
        taken.extend(rest.into_iter().filter(|_| count <= 2));
        Suitable { taken, refused, takes_all: false }
    }
}
