//! Finds arguments that no clause of a function matches, by Maranget's method.
//!
//! It reports only what is sure. A guard is taken to hold, and a constant or a list inside a form
//! to match, so that a function need not spell out cases that its author knows cannot come.

use super::Checker;
use crate::ir::Kinds;
use crate::rules::code::{Constant, Head, Pattern, Test};
use crate::rules::problem::Problem;
use crate::rules::types::{Row, Side, Type};
use crate::syntax::{Atom, Symbol, listing};

const MAX_SHOWN: usize = 5;
/// Past this many matrices, the rest is taken to be covered.
const MAX_WORK: usize = 20_000;

/// The patterns of one clause for the values that are left. `None` matches anything.
type Line<'p> = Vec<Option<&'p Pattern>>;

/// One of the shapes that the values of a type have.
struct Case {
    shape: Shape,
    /// Its text, with `{}` for the fields.
    text: String,
    /// `None` if they are not looked into.
    fields: Option<Vec<Type>>,
}

#[derive(Clone, Copy)]
enum Shape {
    Branch(Head),
    Leaves(Kinds),
    Truth(bool),
}

impl Checker<'_> {
    pub(super) fn find_missing_cases(&mut self) {
        let functions = std::mem::take(&mut self.module.functions);
        for (index, function) in functions.iter().enumerate() {
            if !self.declared[index].is_total || function.is_joined {
                continue;
            }
            let lines: Vec<Line> = function
                .cases
                .clauses
                .iter()
                .map(|it| it.parameters.iter().map(Some).collect())
                .collect();
            let types = self.declared[index].signature.parameters.clone();
            let missing = self.missing(&lines, &types, &mut { MAX_WORK });
            let calls = missing.iter().map(|it| {
                format!("{{{}}}", [vec![function.name.to_string()], it.clone()].concat().join(" "))
            });
            let more = if missing.len() > MAX_SHOWN { ", among others" } else { "" };
            if !missing.is_empty() {
                let message =
                    format!("no clause matches {}{more}", listing(calls.take(MAX_SHOWN), "or"));
                let help = "add clauses, or say what else happens: `otherwise map`, `otherwise union`, `otherwise fail`";
                let problem = Problem::new(function.span, message).help(help);
                self.problems.push(
                    problem.help("a form needs no clause if a pass under `after` removes it"),
                );
            }
        }
        self.module.functions = functions;
    }

    /// Some lists of values that no line matches, as patterns.
    fn missing(&mut self, lines: &[Line], types: &[Type], work: &mut usize) -> Vec<Vec<String>> {
        *work = work.saturating_sub(1);
        if lines.is_empty() {
            return vec![vec!["?_".into(); types.len()]];
        } else if *work == 0
            || lines.iter().any(|line| line.iter().all(|it| it.is_none_or(is_wild)))
        {
            return vec![];
        }
        let firsts = || lines.iter().filter_map(|line| line[0]).filter(|it| !is_wild(it));
        let cases = if firsts().next().is_none() {
            vec![]
        } else {
            self.cases(&types[0], firsts().map(longest).max().unwrap_or(0))
        };
        if cases.is_empty() {
            let rests: Vec<_> = lines.iter().map(|line| line[1..].to_vec()).collect();
            let missing = crate::syntax::descend(|| self.missing(&rests, &types[1..], work));
            return missing.into_iter().map(|rest| [vec!["?_".into()], rest].concat()).collect();
        }
        let mut all = Vec::new();
        for case in cases {
            let fields = case.fields.clone().unwrap_or_default();
            let specialised = lines.iter().flat_map(|line| {
                specialise(line[0], &case).into_iter().map(|it| [&it, &line[1..]].concat())
            });
            let (lines, types) = (specialised.collect::<Vec<_>>(), [&fields, &types[1..]].concat());
            for mut parts in crate::syntax::descend(|| self.missing(&lines, &types, work)) {
                let inner: String =
                    parts.drain(..fields.len()).map(|it| format!(" {it}")).collect();
                parts.insert(0, case.text.replace("{}", &inner).replace("( ", "("));
                all.push(parts);
            }
            if all.len() > MAX_SHOWN {
                break;
            }
        }
        all
    }

    /// None for a type whose values are too many to list. Lists go one past `longest`.
    fn cases(&mut self, of: &Type, longest: usize) -> Vec<Case> {
        let list = |fields: Vec<Type>, more: &str| Case {
            shape: Shape::Branch(Head::List),
            text: format!("({{}}{more})"),
            fields: Some(fields),
        };
        match of {
            Type::Tuple(parts) => vec![list(parts.to_vec(), "")],
            Type::List(element) => (0..=longest + 1)
                .map(|length| {
                    list(
                        vec![Type::clone(element); length],
                        if length > longest { " ..." } else { "" },
                    )
                })
                .collect(),
            Type::Set(_) | Type::Map(..) => {
                of.element_of_table().map_or(vec![], |it| self.cases(&it.list(), longest))
            }
            Type::Leaf(Kinds::BOOLEAN) => [("#t", true), ("#f", false)]
                .map(|(text, truth)| Case {
                    shape: Shape::Truth(truth),
                    text: text.into(),
                    fields: None,
                })
                .into(),
            Type::Leaf(kinds) => self.leaf_cases(*kinds),
            Type::Sort(sort) | Type::Form(sort, _) => {
                let (mut cases, mut productions) =
                    (Vec::new(), self.types.nonterminal(*sort).productions.clone());
                productions.retain(|it| match of {
                    Type::Form(_, tag) => it.tag == Some(*tag),
                    _ => sort.side != Side::From || !self.setting.absent.contains(&it.name),
                });
                for production in productions {
                    let head: Vec<_> = production.head.iter().map(|it| it.as_str()).collect();
                    match (production.tag, production.bare().map(|it| it.sort)) {
                        (Some(tag), _) => cases.push(form_case(
                            Head::Node(tag),
                            &head.join(" "),
                            &self.types.row_of(sort.side, &production),
                        )),
                        (_, Some(crate::ir::Sort::Terminal(kinds))) => {
                            cases.extend(self.leaf_cases(kinds))
                        }
                        _ => {}
                    }
                }
                cases
            }
            Type::Data(data) => {
                let variant = |it: crate::rules::types::Variant| match &it.row {
                    Some(row) => form_case(Head::Data(it.id), it.name.as_str(), row),
                    None => Case {
                        shape: Shape::Branch(Head::Data(it.id)),
                        text: it.name.to_string(),
                        fields: None,
                    },
                };
                let variants: Vec<_> =
                    self.types.variants(*data).into_iter().map(variant).collect();
                variants
                    .into_iter()
                    .chain(self.types.trees_in(*data).iter().flat_map(|it| self.cases(it, 0)))
                    .collect()
            }
            _ => vec![],
        }
    }

    fn leaf_cases(&self, kinds: Kinds) -> Vec<Case> {
        let case = |kinds| {
            let text = format!("?_:{}", self.types.describe(&Type::Leaf(kinds)).to_lowercase());
            Case { shape: Shape::Leaves(kinds), text, fields: None }
        };
        if let Some(words) = kinds.words() {
            let word = |&word: &Symbol| Case {
                shape: Shape::Leaves(Kinds::of_words(vec![word])),
                text: word.to_string(),
                fields: None,
            };
            return words
                .iter()
                .map(word)
                .chain(self.leaf_cases(kinds.without_symbols()))
                .collect();
        }
        [Kinds::LOCAL, Kinds::DATUM]
            .map(|it| kinds.common(it))
            .into_iter()
            .filter(|&it| it != Kinds::NONE)
            .map(case)
            .collect()
    }
}

fn form_case(head: Head, keywords: &str, row: &Row) -> Case {
    let fields =
        row.repeated.is_none().then(|| row.places.iter().map(|it| it.holds.clone()).collect());
    Case {
        shape: Shape::Branch(head),
        text: format!("({keywords}{})", if row.repeated.is_some() { " ..." } else { "{}" }),
        fields,
    }
}

fn is_wild(pattern: &Pattern) -> bool {
    matches!(
        pattern.test,
        Test::Any | Test::Bind { .. } | Test::Same { .. } | Test::Move { .. } | Test::Not(_)
    )
}

fn longest(pattern: &Pattern) -> usize {
    match &pattern.test {
        Test::Branch(branch) => branch.singles,
        Test::All(all) | Test::Either(all) => all.iter().map(longest).max().unwrap_or(0),
        _ => 0,
    }
}

/// The patterns for the fields of a case, once for each alternative that can match it.
fn specialise<'p>(pattern: Option<&'p Pattern>, case: &Case) -> Vec<Line<'p>> {
    let count = case.fields.as_ref().map_or(0, Vec::len);
    let wild = |admits: bool| if admits { vec![vec![None; count]] } else { vec![] };
    let Some(pattern) = pattern.filter(|it| !is_wild(it)) else { return wild(true) };
    match (&pattern.test, case.shape) {
        (Test::Either(all), _) => all.iter().flat_map(|it| specialise(Some(it), case)).collect(),
        (Test::All(all), _) => {
            let each: Vec<_> =
                all.iter().filter(|it| !is_wild(it)).map(|it| specialise(Some(it), case)).collect();
            if each.iter().any(Vec::is_empty) {
                vec![]
            } else {
                each.into_iter().next_back().unwrap_or_else(|| wild(true))
            }
        }
        (Test::Member(members), Shape::Branch(Head::Node(tag))) => {
            wild(members.tags.contains(&tag))
        }
        (Test::Member(members), Shape::Branch(Head::Data(id))) => {
            wild(members.constructors.contains(&id))
        }
        (Test::Member(members), Shape::Leaves(kinds)) => wild(members.leaves.meets(kinds)),
        (Test::Member(members), Shape::Truth(_)) => wild(members.leaves.meets(Kinds::BOOLEAN)),
        (Test::Constant(Constant::Atom(atom)), Shape::Truth(truth)) => {
            wild(*atom == Atom::Boolean(truth))
        }
        (Test::Constant(Constant::Atom(atom)), Shape::Leaves(kinds)) => {
            wild(kinds.meets(Kinds::of_atom(atom)))
        }
        (Test::Constant(Constant::Big(_)), Shape::Leaves(kinds)) => {
            wild(kinds.meets(Kinds::INTEGER))
        }
        (Test::Branch(branch), Shape::Leaves(kinds)) => wild(
            kinds.meets(Kinds::COMPOUND)
                && matches!(branch.head, Head::Node(tag) if !tag.is_production()),
        ),
        (Test::Branch(branch), Shape::Branch(head)) if branch.head == head => {
            match (count.checked_sub(branch.singles), branch.items.len() - branch.singles) {
                _ if case.fields.is_none() => wild(true),
                (None, _) | (Some(1..), 0) => vec![],
                (Some(spare), 0 | 1) => {
                    let times = |item: &'p crate::rules::code::Item| {
                        std::iter::repeat_n(
                            Some(&item.pattern),
                            if item.columns.is_some() { spare } else { 1 },
                        )
                    };
                    vec![branch.items.iter().flat_map(times).collect()]
                }
                _ => wild(true),
            }
        }
        _ => vec![],
    }
}
