//! Checks that a tree has the shape of a language and uses only variables that are in scope.

use super::layout::Fields;
use super::scoped::Scoped;
use super::{Field, Group, Kinds, Language, Production, Reach, Shape, Sort, Step};
use crate::syntax::{Atom, Diagnostic, Local, Node, Symbol, Tag, Tree, descend};

/// Validation visits every node many times, so it does not look at the stack on each level.
const LEVELS_BETWEEN_STACK_CHECKS: usize = 12;

/// Something wrong with a node.
#[derive(Clone, Debug)]
pub struct Fault {
    pub(crate) node: Node,
    pub(crate) problem: Problem,
}

#[derive(Clone, Debug)]
pub(crate) enum Problem {
    Unbound(Local),
    /// A production that the language lacks at this place.
    Foreign {
        production: Symbol,
        expected: Symbol,
    },
    Other(String),
}

impl Fault {
    /// A fault at `node`. The message is a clause, such as "slot 3 is out of range".
    pub fn new(node: impl Into<Node>, message: impl Into<String>) -> Self {
        Self { node: node.into(), problem: Problem::Other(message.into()) }
    }

    pub(super) fn bound_twice(tree: &Tree, binder: Node) -> Self {
        Self::new(binder, format!("one form binds `{}` twice", tree.print(binder)))
    }

    pub(crate) fn message(&self, tree: &Tree) -> String {
        match &self.problem {
            Problem::Unbound(local) => format!("`{}` is not bound here", tree.name(*local)),
            Problem::Foreign { production, expected } => {
                format!("`{production}` cannot stand here, where the language has {expected}")
            }
            Problem::Other(message) => message.clone(),
        }
    }

    /// The fault as an error in text that the user wrote.
    pub(crate) fn in_text(&self, tree: &Tree) -> Diagnostic {
        Diagnostic::error(self.message(tree)).at(tree.locate(self.node), "")
    }
}

pub(crate) struct Validator<'a> {
    language: &'a Language,
    /// How many enclosing forms bind each variable.
    depths: Vec<u32>,
    /// Each binder seen so far, as a leaf.
    pub binders: Vec<Node>,
    /// Each form seen so far whose tag's bit is in `watched`.
    pub forms: Vec<Node>,
    pub watched: u64,
    levels_left: usize,
}

type Checked = Result<(), Box<Fault>>;

impl<'a> Validator<'a> {
    pub fn new(language: &'a Language) -> Self {
        Self {
            language,
            depths: vec![],
            binders: vec![],
            forms: vec![],
            watched: 0,
            levels_left: 0,
        }
    }

    /// Checks a member of a nonterminal that stands inside no binder.
    pub fn check(&mut self, tree: &Tree, sort: usize, item: Node) -> Result<(), Fault> {
        self.depths.resize(tree.local_count(), 0);
        self.nonterminal(tree, sort, item).map_err(|fault| {
            self.depths.clear();
            *fault
        })
    }

    #[inline(always)]
    fn nonterminal(&mut self, tree: &Tree, sort: usize, node: Node) -> Checked {
        let nonterminal = &self.language.nonterminals[sort];
        match tree.tag(node).and_then(|tag| nonterminal.production(tag)) {
            Some(production) => self.form(tree, production, node),
            None => self.leaf(tree, &nonterminal.leaves, nonterminal.name, node),
        }
    }

    fn form(&mut self, tree: &Tree, production: &Production, node: Node) -> Checked {
        if self.levels_left == 0 {
            return self.form_on_more_stack(tree, production, node);
        }
        if production.tag.is_some_and(|tag| tag.bit() & self.watched != 0) {
            self.forms.push(node);
        }
        self.levels_left -= 1;
        let checked = if production.bindings.is_empty() {
            fit(tree, production, &production.body, tree.children(node), node, self)
        } else {
            self.binding_form(tree, production, node)
        };
        self.levels_left += 1;
        checked
    }

    #[inline(never)]
    fn form_on_more_stack(&mut self, tree: &Tree, production: &Production, node: Node) -> Checked {
        self.levels_left = LEVELS_BETWEEN_STACK_CHECKS;
        let checked = descend(|| self.form(tree, production, node));
        self.levels_left = 0;
        checked
    }

    #[inline(never)]
    fn binding_form(&mut self, tree: &Tree, production: &Production, node: Node) -> Checked {
        let mut fields = Fields::new();
        fit(tree, production, &production.body, tree.children(node), node, &mut fields)?;
        let Production { bindings, body, .. } = production;
        let form = Scoped::new(bindings, body, tree, node, fields);
        let (fields, earlier) = (&form.fields, self.binders.len());
        self.binders.extend(form.binders());
        if let Some(&leaf) = self.binders[earlier..].iter().find(|&&it| tree.local(it).is_none()) {
            return Err(expected(tree, "a variable to bind".into(), leaf));
        }
        if bindings.iter().all(|binding| binding.reach == Reach::All) {
            distinct(tree, &self.binders[earlier..])?;
        } else {
            for rivals in form.rivals() {
                distinct(tree, &rivals.iter().map(|it| it.leaf).collect::<Vec<_>>())?;
            }
        }
        let mut checked = Ok(());
        form.walk(|step| {
            let variable = |at: usize| tree.local(fields[at].1).map_or(0, Local::index);
            match step {
                Step::Bind(at) => self.depths[variable(at)] += 1,
                Step::Unbind(at) => self.depths[variable(at)] -= 1,
                Step::Visit(at) if checked.is_ok() => {
                    checked = self.field(tree, fields[at].0, fields[at].1);
                }
                Step::Visit(_) => {}
            }
        });
        checked
    }

    #[inline(always)]
    fn leaf(&self, tree: &Tree, kinds: &Kinds, sort: Symbol, node: Node) -> Checked {
        let is_plainly_right = match tree.atom(node) {
            Some(Atom::Local(local)) => kinds.meets(Kinds::LOCAL) && self.depths[local.index()] > 0,
            Some(Atom::Symbol(_)) => kinds.has_all_symbols(),
            Some(&Atom::Integer(integer)) => kinds.meets(Kinds::of_atom(&Atom::Integer(integer))),
            Some(atom) => kinds.meets(Kinds::of_atom(atom)),
            None => false,
        };
        if is_plainly_right { Ok(()) } else { self.other_leaf(tree, *kinds, sort, node) }
    }

    #[inline(never)]
    fn other_leaf(&self, tree: &Tree, kinds: Kinds, sort: Symbol, node: Node) -> Checked {
        let kind = Kinds::of(tree, node);
        match tree.local(node) {
            Some(local) if kinds.meets(kind) && self.depths[local.index()] == 0 => {
                Err(Box::new(Fault { node, problem: Problem::Unbound(local) }))
            }
            _ if kinds.meets(kind) && kind == Kinds::COMPOUND => data(tree, node),
            _ if kinds.meets(kind) => Ok(()),
            _ if kind.widened() == Kinds::SYMBOL && kinds.meets(Kinds::LOCAL) => {
                Err(Box::new(Fault::new(node, format!("`{}` is not bound here", tree.print(node)))))
            }
            _ => Err(expected(tree, sort, node)),
        }
    }
}

/// What is done with each field of a form whose lists and keywords are right.
trait Visitor<'f> {
    fn field(&mut self, tree: &Tree, field: &'f Field, node: Node) -> Checked;
}

impl Visitor<'_> for Validator<'_> {
    #[inline(always)]
    fn field(&mut self, tree: &Tree, field: &Field, node: Node) -> Checked {
        match &field.sort {
            Sort::Nonterminal(sort) => self.nonterminal(tree, *sort, node),
            Sort::Terminal(kinds) => self.leaf(tree, kinds, field.sort_name, node),
        }
    }
}

/// The fields of a form with binders are gathered first, and then checked in the order of scope.
impl<'f> Visitor<'f> for Fields<'f> {
    #[inline(always)]
    fn field(&mut self, _: &Tree, field: &'f Field, node: Node) -> Checked {
        self.push((field, node));
        Ok(())
    }
}

/// Checks the lists and keywords among the elements of `node`, and visits the rest.
#[inline(always)]
fn fit<'f>(
    tree: &Tree,
    production: &Production,
    group: &'f Group,
    elements: &[Node],
    node: Node,
    visitor: &mut impl Visitor<'f>,
) -> Checked {
    if !group.admits(elements.len()) {
        return Err(misshapen(tree, production, node));
    }
    for (position, &child) in elements.iter().enumerate() {
        match group.item(position, elements.len()) {
            Shape::Field(field) => visitor.field(tree, field, child)?,
            Shape::Keyword(word) if tree.symbol(child) == Some(*word) => {}
            Shape::Group(inner) if matches!(tree.tag(child), Some(Tag::LIST | Tag::DOTTED)) => {
                fit_list(tree, production, inner, child, visitor)?
            }
            _ => return Err(misshapen(tree, production, node)),
        }
    }
    Ok(())
}

#[inline(never)]
fn fit_list<'f>(
    tree: &Tree,
    production: &Production,
    group: &'f Group,
    list: Node,
    visitor: &mut impl Visitor<'f>,
) -> Checked {
    fit(tree, production, group, tree.elements(list), list, visitor)?;
    match (tree.tail(list), &group.tail) {
        (None, _) => Ok(()),
        (Some(tail), Some(field)) => visitor.field(tree, field, tail),
        (Some(_), None) => Err(misshapen(tree, production, list)),
    }
}

#[cold]
fn misshapen(tree: &Tree, production: &Production, node: Node) -> Box<Fault> {
    let form = production.form.declared();
    Box::new(Fault::new(node, format!("`{}` does not fit {form}", tree.excerpt(node))))
}

fn distinct(tree: &Tree, binders: &[Node]) -> Checked {
    if binders.len() < 2 {
        return Ok(());
    }
    let mut locals: smallvec::SmallVec<[_; 8]> =
        binders.iter().map(|&leaf| (tree.local(leaf), leaf)).collect();
    locals.sort_unstable();
    match locals.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        None => Ok(()),
        Some(pair) => Err(Box::new(Fault::bound_twice(tree, pair[1].1))),
    }
}

fn data(tree: &Tree, node: Node) -> Checked {
    if !Kinds::DATUM.meets(Kinds::of(tree, node)) {
        return Err(expected(tree, "Datum".into(), node));
    }
    tree.children(node).iter().try_for_each(|&child| descend(|| data(tree, child)))
}

#[cold]
fn expected(tree: &Tree, expected: Symbol, node: Node) -> Box<Fault> {
    Box::new(match tree.production(node) {
        Some(production) => Fault { node, problem: Problem::Foreign { production, expected } },
        None => Fault::new(node, format!("expected {expected}, found `{}`", tree.excerpt(node))),
    })
}
