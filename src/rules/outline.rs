//! The trees that clauses match, in a plain form from which a generator can build instances.

use super::Rules;
use super::code::{self, ClauseId, Code, Constant, Head, Pattern, Test, walk};
use crate::ir::{Field, Kinds, Language, Shape, Sort};
use crate::syntax::{Atom, Symbol, Tag};

/// The first pattern of a clause.
pub(crate) struct Rule {
    pub pattern: Term,
    pub variables: Vec<Variable>,
    pub clause: Option<ClauseId>,
    pub is_plain: bool,
    /// The nonterminal that it is tried on.
    pub sort: Symbol,
    /// Those of the whole clause.
    pub constants: Vec<Atom>,
}

pub(crate) enum Term {
    Variable { index: usize },
    Leaf(Atom),
    Either(Vec<Term>),
    Branch { tag: Tag, items: Vec<Item> },
}

pub(crate) struct Item {
    pub term: Term,
    pub is_repeated: bool,
    pub field: Option<Field>,
}

pub(crate) struct Variable {
    /// Two with one name, unless that is `_`, have to be equal.
    pub name: Symbol,
    /// How many `...` follow it.
    pub depth: usize,
    /// What stands at its place.
    pub shape: Option<Shape>,
    pub kind: Option<Kind>,
}

/// What `?x:kind` asks of a node.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Leaf(Kinds),
    Form(Tag),
}

impl Rules {
    /// One for each plain rule, and for each clause of a function that asks something of a tree.
    pub fn outlines(&self) -> Vec<Rule> {
        let plain = self.module.plain.clauses();
        let plain = plain.filter_map(|clause| Some((clause.plain.as_ref()?.sort, clause)));
        let functions =
            self.module.functions.iter().filter_map(|it| Some((it.subject?, &it.cases.clauses)));
        let clauses =
            functions.flat_map(|(sort, clauses)| clauses.iter().map(move |it| (sort, it)));
        let clauses = clauses.filter(|(_, it)| !matches!(it.parameters[0].test, Test::Any));
        let outline = |(sort, clause): (usize, &code::Clause)| {
            let name = self.from.nonterminals[sort].name.as_str();
            let shape = Shape::Field(Field::new(name, name, Sort::Nonterminal(sort)));
            let mut outliner = Outliner { language: &self.from, variables: vec![], depth: 0 };
            Rule {
                pattern: outliner.term(&clause.parameters[0], &shape),
                variables: outliner.variables,
                clause: clause.id,
                is_plain: clause.plain.is_some(),
                sort: name.into(),
                constants: self.constants(clause),
            }
        };
        plain.chain(clauses).map(outline).collect()
    }

    /// With the words of all the other clauses, since a guard may leave those to a function.
    fn constants(&self, clause: &code::Clause) -> Vec<Atom> {
        let others = self.module.functions.iter().flat_map(|it| &it.cases.clauses);
        let words =
            others.flat_map(|it| self.own_constants(it)).filter(|it| matches!(it, Atom::Symbol(_)));
        self.own_constants(clause).into_iter().chain(words).collect()
    }

    fn own_constants(&self, clause: &code::Clause) -> Vec<Atom> {
        let (mut all, mut patterns) = (Vec::new(), Vec::from_iter(&clause.parameters));
        walk::clause(&self.module, clause, &mut |it| match it {
            Code::Constant(Constant::Atom(atom)) => all.push(atom.clone()),
            Code::Matches(_, pattern) => patterns.push(pattern),
            _ => {}
        });
        for pattern in patterns {
            pattern.each(&mut |it| {
                if let Test::Constant(Constant::Atom(atom)) = &it.test {
                    all.push(atom.clone());
                }
            });
        }
        all
    }
}

struct Outliner<'a> {
    language: &'a Language,
    variables: Vec<Variable>,
    depth: usize,
}

impl Outliner<'_> {
    fn term(&mut self, pattern: &Pattern, shape: &Shape) -> Term {
        let (mut name, mut kind, mut pending) = (Symbol::new("_"), None, vec![pattern]);
        while let Some(pattern) = pending.pop() {
            match &pattern.test {
                Test::Bind { name: bound, .. } | Test::Same { name: bound, .. } => name = *bound,
                Test::All(all) => pending.extend(all.iter().rev()),
                Test::Either(all) => {
                    return Term::Either(all.iter().map(|it| self.term(it, shape)).collect());
                }
                Test::Constant(Constant::Atom(atom)) => return Term::Leaf(atom.clone()),
                Test::Branch(branch) if let Some(term) = self.branch(branch, shape) => return term,
                Test::Branch(code::Branch { head: Head::Node(tag), .. }) => {
                    kind = Some(Kind::Form(*tag))
                }
                Test::Member(members) => {
                    kind = match (members.leaves, &members.tags[..]) {
                        (Kinds::NONE, &[tag]) => Some(Kind::Form(tag)),
                        (leaves, []) => Some(Kind::Leaf(leaves)),
                        _ => None,
                    };
                }
                _ => {}
            }
        }
        self.variables.push(Variable { name, depth: self.depth, shape: Some(shape.clone()), kind });
        Term::Variable { index: self.variables.len() - 1 }
    }

    fn branch(&mut self, branch: &code::Branch, shape: &Shape) -> Option<Term> {
        let Head::Node(tag) = branch.head else { return None };
        let group = match shape {
            _ if tag.is_production() => {
                Some(&self.language.productions().find(|it| it.tag == Some(tag))?.body)
            }
            Shape::Group(group) => Some(group),
            _ => None,
        };
        // `?_ ...` may stand for places of several sorts, so only the form is known.
        let skips =
            |item: &code::Item| item.columns.is_some() && matches!(item.pattern.test, Test::Any);
        if tag.is_production()
            && branch.items.iter().any(skips)
            && group.is_some_and(|it| !it.admits(branch.singles))
        {
            return None;
        }
        let datum = Shape::Field(Field::new("datum", "Datum", Sort::Terminal(Kinds::DATUM)));
        let tail = branch.tail.as_deref().filter(|tail| tail.columns.is_none());
        let mut items = Vec::new();
        for item in branch.items.iter().chain(tail) {
            let shape = group.and_then(|it| {
                it.items.get(item.place).cloned().or(it.tail.clone().map(Shape::Field))
            });
            let (shape, is_repeated) = (shape.unwrap_or(datum.clone()), item.columns.is_some());
            self.depth += usize::from(is_repeated);
            let term = self.term(&item.pattern, &shape);
            self.depth -= usize::from(is_repeated);
            items.push(Item {
                term,
                is_repeated,
                field: if let Shape::Field(field) = shape { Some(field) } else { None },
            });
        }
        Some(Term::Branch { tag: if tail.is_some() { Tag::DOTTED } else { tag }, items })
    }
}
