//! `resolve-names`: finds the scope of each name of the `.pn` language.
//!
//! An assignment to a name that no enclosing scope has declares it. A use of such a name starts a
//! *hoist chain*: every open scope takes it for a nonlocal. If one of those scopes later declares
//! the name, the chain ends there, and the scopes further out forget it.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use crate::lang::pn::{Expr, Top};
use crate::lang::pn_scoped::{self as scoped, Build};
use crate::syntax::listing;
use crate::{Context, Diagnostic, Local, Node, Symbol, Tree};

pub(super) fn resolve(
    context: &mut Context,
    scripts: Vec<Top>,
) -> Result<Vec<scoped::Top>, Diagnostic> {
    let ir = &mut *context.ir;
    let resolve = |Top::Script(script)| {
        let mut resolver = Resolver::default();
        resolver.open.push(Scope::default());
        script.statements(ir).into_iter().for_each(|statement| resolver.scan(ir, statement));
        let outermost = resolver.open.pop().unwrap_or_default();
        if !outermost.chains.is_empty() {
            return Err(unresolved(ir, &outermost));
        }
        Ok(ir.at(script, |ir| {
            let statements: Vec<_> = script
                .statements(ir)
                .into_iter()
                .map(|it| ir.at(it, |ir| resolver.build(ir, it)))
                .collect();
            let body = ir.block(&statements);
            let scope = resolver.scope(ir, &outermost, body);
            ir.script(scope)
        }))
    };
    scripts.into_iter().map(resolve).collect()
}

#[derive(Default)]
struct Scope {
    /// The parameters come first.
    locals: IndexMap<Symbol, Local>,
    params: usize,
    /// The uses and assignments in it that reach further out, one for each name.
    nonlocals: IndexMap<Symbol, Node>,
    /// For each name that nothing has declared yet, the uses that wait for it.
    chains: IndexMap<Symbol, Vec<Node>>,
}

#[derive(Default)]
struct Resolver {
    open: Vec<Scope>,
    closed: FxHashMap<Node, Scope>,
    /// The variable of each use and assignment.
    meanings: FxHashMap<Node, Local>,
}

impl Resolver {
    fn scan(&mut self, ir: &mut Tree, expr: Expr) {
        let mut parts = Vec::new();
        ir.each_child(expr, &mut |part| parts.push(part));
        if let Expr::Function(function) = expr {
            let locals: IndexMap<_, _> =
                function.params(ir).into_iter().map(|name| (name, ir.fresh(name))).collect();
            self.open.push(Scope { params: locals.len(), locals, ..Scope::default() });
        }
        parts.into_iter().for_each(|part| ir.at(part, |ir| self.scan(ir, part)));
        match expr {
            Expr::Use(it) if !self.find(it.name(ir), expr.into()) => {
                self.innermost().chains.entry(it.name(ir)).or_default().push(expr.into())
            }
            Expr::Assign(it) if !self.find(it.name(ir), expr.into()) => {
                let (name, local) = (it.name(ir), ir.fresh(it.name(ir)));
                self.innermost().locals.insert(name, local);
                let waiting = self.innermost().chains.shift_remove(&name).unwrap_or_default();
                self.meanings
                    .extend(waiting.into_iter().chain([expr.into()]).map(|node| (node, local)));
            }
            Expr::Function(_) => self.close(expr.into()),
            _ => {}
        }
    }

    /// Looks outwards for a name, and makes it a nonlocal of the scopes on the way.
    fn find(&mut self, name: Symbol, node: Node) -> bool {
        let Some(owner) = self.open.iter().rposition(|scope| scope.locals.contains_key(&name))
        else {
            return false;
        };
        self.meanings.insert(node, self.open[owner].locals[&name]);
        self.open[owner + 1..]
            .iter_mut()
            .for_each(|scope| _ = scope.nonlocals.entry(name).or_insert(node));
        true
    }

    /// The chains that a function has not ended run on through the scope around it.
    fn close(&mut self, function: Node) {
        let mut scope = self.open.pop().unwrap_or_default();
        for (name, uses) in std::mem::take(&mut scope.chains) {
            scope.nonlocals.insert(name, uses[0]);
            self.innermost().chains.entry(name).or_default().extend(uses);
        }
        self.closed.insert(function, scope);
    }

    fn innermost(&mut self) -> &mut Scope {
        self.open.last_mut().expect("the script's scope is open")
    }

    fn build(&self, ir: &mut Tree, expr: Expr) -> scoped::Expr {
        match expr {
            Expr::Use(_) => ir.use_(self.meanings[&expr.into()]),
            Expr::Assign(it) => {
                let value = ir.at(it.value(ir), |ir| self.build(ir, it.value(ir)));
                ir.assign(self.meanings[&expr.into()], value)
            }
            Expr::Function(it) => {
                let (scope, body) = (
                    &self.closed[&expr.into()],
                    ir.at(it.body(ir), |ir| self.build(ir, it.body(ir))),
                );
                let built = self.scope(ir, scope, body);
                ir.function(
                    &scope.locals.values().copied().take(scope.params).collect::<Vec<_>>(),
                    built,
                )
            }
            _ => ir.map_children(expr, &mut |ir, part| self.build(ir, part)),
        }
    }

    fn scope(&self, ir: &mut Tree, scope: &Scope, body: scoped::Expr) -> scoped::Scope {
        let locals: Vec<_> = scope.locals.values().copied().skip(scope.params).collect();
        let nonlocals: IndexSet<_> =
            scope.nonlocals.values().map(|node| self.meanings[node]).collect();
        ir.scope(&locals, &Vec::from_iter(nonlocals), body)
    }
}

fn unresolved(ir: &Tree, scope: &Scope) -> Diagnostic {
    let verb = if scope.chains.len() == 1 { "is" } else { "are" };
    let error =
        Diagnostic::error(format!("{} {verb} never defined", listing(scope.chains.keys(), "and")));
    let uses =
        scope.chains.iter().flat_map(|(name, uses)| uses.iter().map(move |&node| (name, node)));
    uses.fold(error, |error, (name, node)| {
        error.at(ir.locate(node), format!("no scope around this defines `{name}`"))
    })
}
