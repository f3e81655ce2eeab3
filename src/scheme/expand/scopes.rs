//! What identifiers mean.
//!
//! Local bindings lie on one stack for each identifier, so a look-up costs the same at any depth.
//! A macro is only ever used inside the scope it was defined in, so a depth is enough to say which
//! bindings its template can see.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::forms::Special;
use super::pattern::Macro;
use super::{Expanded, Expander};
use crate::scheme::library;
use crate::syntax::reader;
use crate::{Atom, Local, Node, Source, Symbol, Var};

/// A symbol, or a `Local` of the syntax tree that stands for an alias.
pub(super) type Identifier = Var;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Env {
    pub top: usize,
    pub depth: usize,
}

/// The top level of the built-in library.
pub(super) const BUILT_INS: Env = Env { top: 0, depth: 0 };
pub(super) const PROGRAM: usize = 1;

#[derive(Clone)]
pub(super) enum Meaning {
    Local(Local),
    Global(Symbol),
    BuiltIn(Symbol),
    Special(Special),
    Macro(Rc<Macro>),
    /// Nothing binds this name in this top level, so far.
    Unbound(Symbol, usize),
}

impl Meaning {
    pub fn is(&self, other: &Meaning) -> bool {
        use Meaning::*;
        match (self, other) {
            (Local(a), Local(b)) => a == b,
            (Global(a), Global(b)) | (BuiltIn(a), BuiltIn(b)) | (Unbound(a, _), Unbound(b, _)) => {
                a == b
            }
            (Special(a), Special(b)) => a == b,
            (Macro(a), Macro(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }

    pub fn is_keyword(&self) -> bool {
        matches!(self, Meaning::Special(_) | Meaning::Macro(_))
    }
}

#[derive(Default)]
pub(super) struct TopLevel {
    pub bindings: FxHashMap<Identifier, Meaning>,
    /// Ends the names of its globals, to keep them apart from those of other top levels.
    pub suffix: String,
    /// It has no imports, and sees all the standard libraries instead.
    pub sees_all: bool,
}

pub(super) struct Scopes {
    pub tops: Vec<TopLevel>,
    locals: FxHashMap<Identifier, Vec<(usize, Meaning)>>,
    /// The identifiers that each open scope binds.
    open: Vec<Vec<Identifier>>,
    /// For each alias, its original and where that was written.
    aliases: Vec<(Identifier, Env)>,
    pub renamed_globals: usize,
}

impl Default for Scopes {
    fn default() -> Self {
        let built_ins = TopLevel { suffix: crate::vm::BUILT_IN.into(), ..TopLevel::default() };
        let tops = vec![built_ins, TopLevel { sees_all: true, ..TopLevel::default() }];
        Scopes {
            tops,
            locals: FxHashMap::default(),
            open: vec![],
            aliases: vec![],
            renamed_globals: 0,
        }
    }
}

impl Scopes {
    pub fn close_all(&mut self) {
        self.locals.clear();
        self.open.clear();
    }

    pub fn add_top(&mut self, suffix: String) -> usize {
        self.tops.push(TopLevel { suffix, ..TopLevel::default() });
        self.tops.len() - 1
    }

    /// Binds in the innermost scope. Returns false if that already binds the identifier.
    pub fn bind(&mut self, identifier: Identifier, meaning: Meaning) -> bool {
        let (stack, depth) = (self.locals.entry(identifier).or_default(), self.open.len());
        let is_new = stack.last().is_none_or(|(bound_at, _)| *bound_at < depth);
        stack.push((depth, meaning));
        self.open.last_mut().into_iter().for_each(|scope| scope.push(identifier));
        is_new
    }

    /// What the innermost scope itself binds an identifier to.
    pub fn bound_here(&self, identifier: Identifier) -> Option<&Meaning> {
        self.locals.get(&identifier)?.last().filter(|it| it.0 == self.open.len()).map(|it| &it.1)
    }

    pub fn open(&mut self, outer: Env) -> Env {
        self.open.push(vec![]);
        Env { depth: self.open.len(), ..outer }
    }

    /// Closes the scopes that `outer` cannot see.
    pub fn close_to(&mut self, outer: Env) {
        for identifier in self.open.drain(outer.depth..).flatten() {
            self.locals.get_mut(&identifier).map(Vec::pop);
        }
    }
}

impl Expander<'_> {
    pub(super) fn resolve(
        &mut self,
        mut identifier: Identifier,
        mut env: Env,
    ) -> Expanded<Meaning> {
        loop {
            let stack = self.scopes.locals.get(&identifier).map_or(&[][..], Vec::as_slice);
            let local =
                stack[..stack.partition_point(|it| it.0 <= env.depth)].last().map(|it| &it.1);
            let top = &self.scopes.tops[env.top];
            if let Some(meaning) = local.or_else(|| top.bindings.get(&identifier)) {
                return Ok(meaning.clone());
            }
            let name = match identifier {
                Var::Global(name) => name,
                Var::Local(alias) => {
                    (identifier, env) = self.scopes.aliases[alias.index()];
                    continue;
                }
            };
            if let Some(built_in) = library::behind(name).filter(|&it| it != name) {
                return Ok(Meaning::BuiltIn(built_in));
            }
            let is_visible = env.top == BUILT_INS.top
                || top.sees_all && needs_no_import(name)
                || Special::named(name).is_some_and(Special::is_always_visible);
            let built_in = if is_visible { self.built_in(name)? } else { None };
            return Ok(built_in.unwrap_or(Meaning::Unbound(name, env.top)));
        }
    }

    /// The symbol that an identifier was before any macro renamed it, and the top level it was in.
    pub(super) fn written(&self, mut identifier: Identifier, mut env: Env) -> (Symbol, usize) {
        loop {
            match identifier {
                Var::Global(name) => return (name, env.top),
                Var::Local(alias) => (identifier, env) = self.scopes.aliases[alias.index()],
            }
        }
    }

    /// Whether an identifier is `keyword` under another name, by an import that renames it.
    pub(super) fn is_renamed(&self, identifier: Identifier, env: Env, keyword: Special) -> bool {
        let (name, top) = self.written(identifier, env);
        self.scopes.tops[top]
            .bindings
            .get(&Var::Global(name))
            .is_some_and(|it| it.is(&Meaning::Special(keyword)))
    }

    /// What a node means, if it is an identifier.
    pub(super) fn meaning(&mut self, node: Node, env: Env) -> Expanded<Option<Meaning>> {
        self.syntax.as_var(node).map(|identifier| self.resolve(identifier, env)).transpose()
    }

    pub(super) fn special(&mut self, node: Node, env: Env) -> Expanded<Option<Special>> {
        Ok(if let Some(Meaning::Special(special)) = self.meaning(node, env)? {
            Some(special)
        } else {
            None
        })
    }

    /// A macro of the library is read when it is first met.
    pub(super) fn built_in(&mut self, name: Symbol) -> Expanded<Option<Meaning>> {
        if let Some(known) = self.scopes.tops[BUILT_INS.top].bindings.get(&Var::Global(name)) {
            return Ok(Some(known.clone()));
        }
        let meaning = match Special::named(name) {
            Some(special) => Meaning::Special(special),
            _ if let Some(text) = library::syntax(name) => {
                let definition = self.read_library(text)?;
                Meaning::Macro(self.transformer(self.syntax.child(definition, 2), BUILT_INS)?)
            }
            _ if library::is_value(name) => Meaning::BuiltIn(name),
            _ => return Ok(None),
        };
        self.scopes.tops[BUILT_INS.top].bindings.insert(Var::Global(name), meaning.clone());
        Ok(Some(meaning))
    }

    pub(super) fn read_library(&mut self, text: &str) -> Expanded<Node> {
        let here = self.syntax.here;
        let forms = reader::read_source(self.syntax, Source::new(library::FILE, text))?;
        self.syntax.here = here;
        Ok(forms[0])
    }

    /// A new identifier that means what `original` does in `env`, until something binds it.
    pub(super) fn alias(&mut self, original: Identifier, env: Env) -> Node {
        let alias = self.syntax.fresh(original.name(self.syntax));
        self.scopes.aliases.push((original, env));
        self.syntax.leaf(Atom::Local(alias))
    }

    /// The syntax `(name operands ...)`, where `name` is the built-in whatever is in scope.
    pub(super) fn built_in_form(&mut self, name: &str, operands: &[Node]) -> Node {
        let head = self.alias(Var::Global(name.into()), BUILT_INS);
        let form = self.syntax.list(&[&[head], operands].concat());
        self.made(form, None)
    }

    /// Binds an identifier to a new variable in the innermost scope.
    pub(super) fn bind_variable(&mut self, node: Node) -> Expanded<Local> {
        let identifier =
            self.syntax.as_var(node).ok_or_else(|| self.wrong(node, "expected a name"))?;
        let name = identifier.name(self.syntax);
        let local = self.ir.spanning(self.syntax.span(node), |ir| ir.fresh(name));
        match self.scopes.bind(identifier, Meaning::Local(local)) {
            true => Ok(local),
            false => Err(self.wrong(node, format!("`{name}` is bound twice here"))),
        }
    }
}

fn needs_no_import(name: Symbol) -> bool {
    !name.as_str().starts_with('%')
        && (Special::named(name).is_some() || library::needs_no_import(name))
}
