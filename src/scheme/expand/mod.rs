//! `expand`: hygienic macro expansion, from `datum` to `surface`.
//!
//! Each use of a macro renames the identifiers of its template to new aliases. An alias that
//! nothing binds means what its original meant where the macro was defined. Macros outlive a
//! compilation at the REPL, so all syntax is kept in a tree of the expander's own.

mod body;
mod conditional;
mod expression;
mod forms;
mod import;
mod origin;
mod pattern;
mod quasiquote;
mod record;
mod scopes;
mod template;
mod top;
mod values;

use std::path::PathBuf;

pub(super) use forms::keywords;
use rustc_hash::{FxHashMap, FxHashSet};
use scopes::{Meaning, Scopes};
pub(super) use top::file_name;

use super::Unit;
use crate::lang::surface::Top;
use crate::{Atom, Context, Diagnostic, Node, Span, Symbol, Tree};

type Expanded<T> = Result<T, Diagnostic>;

/// What one compilation may spend on macros, beyond `WORK_PER_NODE` for each node of its source.
const FREE_WORK: usize = 2_000_000;
const WORK_PER_NODE: usize = 20;
const MAX_SYNTAX_BYTES: usize = 300 << 20;
const MAX_NESTING: usize = 200_000;

/// All that lasts from one compilation to the next.
#[derive(Default)]
struct Memory {
    syntax: Option<Tree>,
    /// That of the program, in which every library and `eval` may look too.
    folder: Option<PathBuf>,
    scopes: Scopes,
    libraries: FxHashMap<String, import::Library>,
    /// The top level of each environment that `eval` was given.
    environments: FxHashMap<String, usize>,
}

struct Expander<'a> {
    ir: &'a mut Tree,
    syntax: &'a mut Tree,
    scopes: &'a mut Scopes,
    libraries: &'a mut FxHashMap<String, import::Library>,
    search_path: &'a [PathBuf],
    /// Libraries come first, since they are expanded as they are imported.
    output: Vec<Top>,
    work_left: usize,
    max_bytes: usize,
    nesting: usize,
    rule_depth: usize,
    files_read: FxHashSet<PathBuf>,
    /// The innermost form that is being expanded.
    current: Option<Node>,
    /// In the order of their nodes.
    origins: Vec<origin::Origin>,
}

pub(super) fn expand(context: &mut Context, data: Vec<Node>) -> Expanded<Vec<Top>> {
    let unit = context.state.get::<Unit>().clone();
    let mut search_path = context.state.get::<crate::driver::SearchPath>().0.clone();
    let Memory { syntax, folder, scopes, libraries, environments } = context.state.get();
    let ir = &mut *context.ir;
    if unit == Unit::Program {
        *folder = data.first().and_then(|&form| import::folder_of(ir, form));
    }
    search_path.splice(..0, folder.clone());
    let syntax = syntax.get_or_insert_with(|| Tree::new(ir.sources()));
    let forms: Vec<_> = data.iter().map(|&datum| syntax.import(ir, datum)).collect();
    let (work_left, max_bytes) =
        (FREE_WORK + WORK_PER_NODE * ir.footprint(), syntax.bytes() + MAX_SYNTAX_BYTES);
    let libraries_before = libraries.clone();
    let mut expander = Expander {
        ir,
        syntax,
        scopes,
        libraries,
        search_path: &search_path,
        output: vec![],
        work_left,
        max_bytes,
        nesting: 0,
        rule_depth: 0,
        files_read: FxHashSet::default(),
        current: None,
        origins: vec![],
    };
    let expanded =
        expander.top_of(&unit, &forms, environments).and_then(|top| expander.top_level(top, forms));
    if let Err(error) = expanded {
        // No code of this compilation will run, so neither will the libraries it imported.
        *expander.libraries = libraries_before;
        expander.scopes.close_all();
        return Err(error);
    }
    Ok(expander.output)
}

impl Expander<'_> {
    fn wrong(&self, node: Node, message: impl Into<String>) -> Diagnostic {
        self.with_templates(Diagnostic::error(message).at(self.syntax.locate(node), ""), node)
    }

    /// An error for a form that does not have the shape of its keyword.
    fn malformed(&self, form: Node, shape: &str) -> Diagnostic {
        let keyword = self.syntax.children(form).first().and_then(|&head| self.name(head));
        self.wrong(form, format!("malformed `{}`", keyword.unwrap_or("form".into())))
            .help(format!("write {shape}"))
    }

    fn name(&self, identifier: Node) -> Option<Symbol> {
        self.syntax.as_var(identifier).map(|it| it.name(self.syntax))
    }

    /// The elements of a proper list.
    fn list(&self, node: Node) -> Option<Vec<Node>> {
        self.syntax.as_list(node).map(<[_]>::to_vec)
    }

    /// What follows the keyword of a form.
    fn operands(&self, form: Node) -> Vec<Node> {
        self.syntax.children(form)[1..].to_vec()
    }

    /// Runs one level of expansion, with new nodes of both trees taking the span of `form`.
    fn within<T>(
        &mut self,
        form: Node,
        level: impl FnOnce(&mut Self) -> Expanded<T>,
    ) -> Expanded<T> {
        self.spend(form)?;
        let span = self.syntax.span(form);
        let outer = self.move_to(span);
        let enclosing = self.current.replace(form);
        self.nesting += 1;
        let result = crate::syntax::descend(|| level(self));
        self.nesting -= 1;
        self.current = enclosing;
        self.move_to(outer);
        result
    }

    fn move_to(&mut self, span: Span) -> Span {
        self.syntax.here = span;
        std::mem::replace(&mut self.ir.here, span)
    }

    fn spend(&mut self, form: Node) -> Expanded<()> {
        self.work_left = self.work_left.saturating_sub(1);
        if self.nesting > MAX_NESTING {
            return Err(self.wrong(form, format!("forms are nested more than {MAX_NESTING} deep")));
        }
        if self.work_left == 0 || self.syntax.bytes() > self.max_bytes {
            return Err(self
                .wrong(form, "macro expansion has passed its limit")
                .help("a macro may be expanding for ever"));
        }
        Ok(())
    }

    /// A copy of some syntax as a constant of the program.
    fn constant(&mut self, node: Node) -> Expanded<Node> {
        self.within(node, |this| match (this.syntax.atom(node), this.syntax.tag(node)) {
            (Some(Atom::Numeral(text)), _) if crate::vm::respelled(text).is_none() => {
                Err(this.wrong(node, format!("`{text}` has no value")))
            }
            (_, Some(tag)) => {
                let children = this
                    .syntax
                    .children(node)
                    .to_vec()
                    .into_iter()
                    .map(|child| this.constant(child));
                let children = children.collect::<Expanded<Vec<_>>>()?;
                Ok(this.ir.branch(tag, &children))
            }
            _ => Ok(this.ir.import(this.syntax, node)),
        })
    }
}
