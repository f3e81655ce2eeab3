//! Reads one side of a rule as a member of a language, and refuses one that has no such shape.

use super::Setting;
use super::term::{Item, Kind, Term, Variable};
use crate::ir::{Field, Group, Kinds, Language, Role, Shape, Sort};
use crate::syntax::{Atom, Diagnostic, Node, Symbol, Tag, Tree, descend};

type Elaborated<T> = Result<T, Diagnostic>;

#[derive(Clone)]
pub(super) struct Elaborator<'a> {
    pub tree: &'a Tree,
    pub setting: &'a Setting<'a>,
    pub is_template: bool,
    pub variables: Vec<Variable>,
    pub equalities: Vec<(usize, usize)>,
    /// How many `...` follow what is being read.
    pub depth: usize,
    /// Errors will be dropped. They are not worked out, as finding a place parses the YAML again.
    is_trial: bool,
}

/// The name and kind of `?name:kind`.
pub(super) fn variable_parts(tree: &Tree, node: Node) -> Option<(Symbol, Option<&'static str>)> {
    let text = tree.symbol(node)?.as_str().strip_prefix('?').filter(|name| !name.is_empty())?;
    Some(text.split_once(':').map_or((text.into(), None), |(name, kind)| (name.into(), Some(kind))))
}

/// Each element, and whether `...` follows it.
pub(super) fn repetitions(tree: &Tree, elements: &[Node]) -> Elaborated<Vec<(Node, bool)>> {
    let mut marked: Vec<(Node, bool)> = Vec::new();
    for &element in elements {
        match (tree.symbol(element).map(Symbol::as_str), marked.last_mut()) {
            (Some("..."), Some((_, is_repeated @ false))) => *is_repeated = true,
            (Some("..."), _) => {
                let error = Diagnostic::error("`...` has to follow the thing that repeats");
                return Err(error.at(tree.locate(element), ""));
            }
            _ => marked.push((element, false)),
        }
    }
    Ok(marked)
}

impl<'a> Elaborator<'a> {
    pub fn of_pattern(tree: &'a Tree, setting: &'a Setting<'a>, variables: Vec<Variable>) -> Self {
        let (is_template, is_trial) = (false, false);
        Elaborator { tree, setting, is_template, variables, equalities: vec![], depth: 0, is_trial }
    }

    /// Like `shape`, for a caller that has others to try.
    pub fn try_shape(&mut self, shape: &Shape, node: Node) -> Option<Term> {
        let outer = std::mem::replace(&mut self.is_trial, true);
        let term = self.shape(shape, node).ok();
        self.is_trial = outer;
        term
    }

    pub fn shape(&mut self, shape: &Shape, node: Node) -> Elaborated<Term> {
        if let Some((name, kind)) = variable_parts(self.tree, node) {
            return match self.is_template {
                true => self.use_variable(shape, node),
                false => self.bind_variable(name, kind, shape, node),
            };
        }
        let misfit = |this: &Self| {
            this.unless_trial(|| {
                let found = this.tree.excerpt(node);
                this.wrong(node, format!("expected {}, found `{found}`", describe(shape)))
            })
        };
        descend(|| match (shape, self.tree.tag(node)) {
            (Shape::Keyword(word), _) if self.tree.symbol(node) == Some(*word) => {
                Ok(Term::Leaf(Atom::Symbol(*word)))
            }
            (Shape::Group(group), Some(tag @ (Tag::LIST | Tag::DOTTED))) => {
                self.group(group, tag, node, 0)?.ok_or_else(|| misfit(self))
            }
            (Shape::Group(group @ Group { tail: Some(field), .. }), None) if group.admits(0) => {
                let items = vec![self.item(&Shape::Field(field.clone()), node, false)?];
                Ok(Term::Branch { tag: Tag::DOTTED, items })
            }
            (Shape::Field(Field { sort: Sort::Nonterminal(sort), .. }), _) => {
                self.nonterminal(*sort, node)
            }
            (Shape::Field(field @ Field { sort: Sort::Terminal(kinds), .. }), tag)
                if kinds.written().meets(Kinds::of(self.tree, node)) =>
            {
                match tag {
                    Some(tag) => self.group(&data(), tag, node, 0)?.ok_or_else(|| misfit(self)),
                    None if field.role == Role::Binder => self.leaf(Kinds::LOCAL, node),
                    None => self.leaf(*kinds, node),
                }
            }
            _ => Err(misfit(self)),
        })
    }

    pub fn wrong(&self, node: Node, message: String) -> Diagnostic {
        self.unless_trial(|| Diagnostic::error(message).at(self.tree.locate(node), ""))
    }

    fn unless_trial(&self, explain: impl FnOnce() -> Diagnostic) -> Diagnostic {
        if self.is_trial { Diagnostic::error("it does not fit") } else { explain() }
    }

    /// The first variable of that name. `?_` is never the same one twice.
    pub fn index_of(&self, name: Symbol) -> Option<usize> {
        self.variables.iter().position(|it| it.name == name && name.as_str() != "_")
    }

    /// The variable that a template or a clause refers to.
    pub fn find_variable(&self, node: Node) -> Elaborated<usize> {
        let (name, kind) = variable_parts(self.tree, node).unwrap_or(("".into(), None));
        match self.index_of(name) {
            Some(_) if kind.is_some() => {
                Err(self.wrong(node, "only a pattern can ask for a kind".into()))
            }
            Some(index) => Ok(index),
            None => {
                Err(self.wrong(node, format!("the pattern has no variable `?{name}`")).suggest(
                    &format!("?{name}"),
                    self.variables.iter().map(|it| format!("?{}", it.name)),
                ))
            }
        }
    }

    fn language(&self) -> &'a Language {
        if self.is_template { self.setting.to } else { self.setting.from }
    }

    fn nonterminal(&mut self, sort: usize, node: Node) -> Elaborated<Term> {
        let (tree, language) = (self.tree, self.language());
        let nonterminal = &language.nonterminals[sort];
        if tree.atom(node).is_some() && nonterminal.leaves.written().meets(Kinds::of(tree, node)) {
            return self.leaf(nonterminal.leaves, node);
        }
        let words: Vec<_> = tree.children(node).iter().map_while(|&it| tree.symbol(it)).collect();
        let mut inner_error = None;
        for production in &nonterminal.productions {
            let mut attempt = self.clone();
            let outcome = match production.tag {
                Some(tag)
                    if tree.tag(node) == Some(Tag::LIST) && words.starts_with(&production.head) =>
                {
                    attempt.group(&production.body, tag, node, production.head.len())
                }
                None => Ok(attempt.try_shape(&production.form, node)),
                _ => continue,
            };
            match outcome {
                Ok(Some(term)) => {
                    *self = attempt;
                    return Ok(term);
                }
                Ok(None) => {}
                Err(error) => inner_error = inner_error.or(Some(error)),
            }
        }
        Err(self.unless_trial(|| {
            let error = inner_error.unwrap_or_else(|| language.no_such_form(tree, sort, node));
            let is_constant = tree.atom(node).is_some() && tree.symbol(node).is_none();
            if is_constant { self.suggest_quote(error, node) } else { error }
        }))
    }

    fn leaf(&self, kinds: Kinds, node: Node) -> Elaborated<Term> {
        match self.tree.atom(node).cloned().unwrap_or(Atom::Boolean(false)) {
            Atom::Symbol(name) if self.is_template && kinds.meets(Kinds::LOCAL) => {
                Ok(Term::Name(name))
            }
            Atom::Symbol(name) if !kinds.meets(Kinds::SYMBOL) => Err(self
                .wrong(node, "a pattern cannot match a bound variable by its name".into())
                .help(format!("write `?{name}`"))),
            atom => Ok(Term::Leaf(atom)),
        }
    }

    /// `None` if the list has the wrong length, so that another production may be tried.
    fn group(
        &mut self,
        group: &Group,
        tag: Tag,
        node: Node,
        skip: usize,
    ) -> Elaborated<Option<Term>> {
        let written = repetitions(self.tree, &self.tree.elements(node)[skip..])?;
        let Some(shapes) = align(group, &written, self.is_template) else { return Ok(None) };
        let mut items = Vec::new();
        for (shape, (element, is_repeated)) in shapes.into_iter().zip(written) {
            items.push(self.item(shape, element, is_repeated)?);
        }
        match (self.tree.tail(node), &group.tail) {
            (Some(tail), Some(field)) => {
                items.push(self.item(&Shape::Field(field.clone()), tail, false)?)
            }
            (Some(_), None) => return Ok(None),
            (None, _) => {}
        }
        Ok(Some(Term::Branch { tag, items }))
    }

    fn item(&mut self, shape: &Shape, node: Node, is_repeated: bool) -> Elaborated<Item> {
        self.depth += usize::from(is_repeated);
        let term = self.shape(shape, node);
        self.depth -= usize::from(is_repeated);
        let field = if let Shape::Field(field) = shape { Some(field.clone()) } else { None };
        Ok(Item { term: term?, is_repeated, field })
    }

    fn bind_variable(
        &mut self,
        name: Symbol,
        kind: Option<&str>,
        shape: &Shape,
        node: Node,
    ) -> Elaborated<Term> {
        let kind = kind.map(|kind| self.kind(kind, shape, node)).transpose()?;
        let index = self.variables.len();
        let first = self.index_of(name);
        self.equalities.extend(first.map(|first| (first, index)));
        self.variables.push(Variable { name, depth: self.depth, shape: Some(shape.clone()), kind });
        Ok(Term::variable(index))
    }

    /// A terminal or a production, which has to be possible at this place.
    fn kind(&self, name: &str, shape: &Shape, node: Node) -> Elaborated<Kind> {
        let language = self.language();
        let terminals = Kinds::TERMINALS.iter().map(|&(name, kinds, _)| (name, kinds));
        let terminals =
            terminals.chain(language.terminals.iter().map(|(name, kinds)| (&**name, *kinds)));
        let terminals = terminals.map(|(name, kinds)| (name.to_lowercase(), Kind::Leaf(kinds)));
        let forms = language
            .productions()
            .filter_map(|it| Some((it.name.to_string(), Kind::Form(it.tag?))));
        let known: Vec<_> = terminals.chain(forms).collect();
        let is_possible = |kind: &Kind| match (kind, shape) {
            (Kind::Leaf(kinds), _) => kinds.meets(leaves(language, shape)),
            (Kind::Form(tag), Shape::Field(Field { sort: Sort::Nonterminal(sort), .. })) => {
                language.nonterminals[*sort].production(*tag).is_some()
            }
            _ => false,
        };
        let mut named = known.iter().filter(|it| it.0.eq_ignore_ascii_case(name)).peekable();
        if named.peek().is_none() {
            let error = Diagnostic::unknown("kind", name, known.iter().map(|it| &it.0));
            return Err(error.at(self.tree.locate(node), ""));
        }
        named.map(|it| it.1).find(is_possible).ok_or_else(|| {
            let error =
                self.wrong(node, format!("{} is never of the kind `{name}`", describe(shape)));
            self.suggest_quote(error, node)
        })
    }

    fn use_variable(&self, shape: &Shape, node: Node) -> Elaborated<Term> {
        let index = self.find_variable(node)?;
        let variable = &self.variables[index];
        if variable.depth > self.depth {
            let message = format!("`?{}` is a sequence, so it needs `...` here too", variable.name);
            return Err(self.wrong(node, message));
        }
        let mut places =
            self.equalities.iter().filter(|it| it.0 == index).map(|it| it.1).chain([index]);
        match &variable.shape {
            Some(held) if !places.any(|it| self.can_stand(&self.variables[it], shape)) => {
                let (name, held, wanted) = (variable.name, describe(held), describe(shape));
                let error =
                    self.wrong(node, format!("`?{name}` matches {held}, and {wanted} goes here"));
                Err(if held == "Datum" { self.suggest_quote(error, node) } else { error })
            }
            _ => Ok(Term::variable(index)),
        }
    }

    fn suggest_quote(&self, error: Diagnostic, node: Node) -> Diagnostic {
        match self.language().production("quote") {
            Some(_) => error.help(format!("a constant is quoted: `'{}`", self.tree.print(node))),
            None => error,
        }
    }

    /// Whether all that a variable matches is allowed where `wanted` is.
    fn can_stand(&self, variable: &Variable, wanted: &Shape) -> bool {
        let Setting { from, to, .. } = self.setting;
        let Some(held) = &variable.shape else { return true };
        let sorts = [held, wanted]
            .map(|it| if let Shape::Field(field) = it { Some(field.sort) } else { None });
        let fits_leaves = |kinds: Kinds| kinds.within(leaves(to, wanted));
        match (variable.kind, sorts) {
            (Some(Kind::Leaf(kinds)), _) => fits_leaves(kinds.common(leaves(from, held))),
            (_, [Some(Sort::Terminal(_)), _]) => fits_leaves(leaves(from, held)),
            (kind, [Some(Sort::Nonterminal(held)), Some(Sort::Nonterminal(wanted))]) => {
                let counterpart = to.sort_named(from.nonterminals[held].name);
                counterpart.is_none_or(|held| to.included(wanted).contains(&held))
                    || matches!(kind, Some(Kind::Form(tag)) if to.nonterminals[wanted].production(tag).is_some())
            }
            _ => held.is_like(wanted),
        }
    }
}

/// The kinds of leaf that can stand at a place.
fn leaves(language: &Language, shape: &Shape) -> Kinds {
    match shape {
        Shape::Field(Field { role: Role::Binder, .. }) => Kinds::LOCAL,
        Shape::Field(Field { sort: Sort::Terminal(kinds), .. }) => *kinds,
        Shape::Field(Field { sort: Sort::Nonterminal(sort), .. }) => {
            language.nonterminals[*sort].leaves
        }
        _ => Kinds::NONE,
    }
}

fn describe(shape: &Shape) -> String {
    match shape {
        Shape::Field(field) => field.sort_name.to_string(),
        _ => format!("`{}`", shape.declared()),
    }
}

/// The shape of any quoted list or vector.
fn data() -> Group {
    let datum = Field::new("datum", "Datum", Sort::Terminal(Kinds::DATUM));
    Group { items: vec![Shape::Field(datum.clone())], repeated: Some(0), tail: Some(datum) }
}

/// The shape of each written element. A sequence may span several items if they are alike.
fn align<'g>(
    group: &'g Group,
    written: &[(Node, bool)],
    is_template: bool,
) -> Option<Vec<&'g Shape>> {
    let length = written.len();
    if written.iter().all(|(_, is_repeated)| !is_repeated) {
        return group
            .admits(length)
            .then(|| (0..length).map(|at| group.item(at, length)).collect());
    }
    let last = group.items.len().checked_sub(1)?;
    if is_template && group.repeated.is_none() {
        return None;
    }
    let is_single = |element: &&(Node, bool)| !element.1;
    let before = written.iter().take_while(is_single).count().min(group.repeated.unwrap_or(last));
    let room_after = last - group.repeated.unwrap_or(before);
    let after = written.iter().rev().take_while(is_single).count().min(room_after);
    let spanned = &group.items[before..=last - after];
    let middle = &group.items[group.repeated.unwrap_or(before)];
    spanned.iter().all(|item| item.is_like(middle)).then(|| {
        let middles = std::iter::repeat_n(middle, length - before - after);
        group.items[..before]
            .iter()
            .chain(middles)
            .chain(&group.items[last + 1 - after..])
            .collect()
    })
}
