//! Writes a `surface` program as Scheme source.

use std::sync::{Arc, LazyLock};

use crate::driver::Catalog;
use crate::ir::{Language, Layout};
use crate::scheme::library;
use crate::syntax::{self, Atom, Node, Symbol, Tree, descend};
use crate::{Printer, Registry};

static SURFACE: LazyLock<Option<Arc<Language>>> =
    LazyLock::new(|| Catalog::new(Arc::new(Registry::bundled())).language("surface").ok());

pub(super) struct Source;

impl Printer for Source {
    fn print(&self, tree: &Tree, items: &[Node]) -> Option<String> {
        // Printing gives each variable a name that no other can be taken for.
        let (dump, mut named) = (syntax::Source::new("", tree.print_all(items)), Tree::default());
        let items = SURFACE.as_ref()?.parse(&mut named, dump).ok()?;
        let data: Vec<_> = items.into_iter().map(|item| top_level(&mut named, item)).collect();
        Some(named.print_all(&data))
    }

    fn comment(&self) -> Option<&str> {
        Some(";;")
    }
}

/// The source for the text of an expression of `surface` or `core`.
pub(super) fn expression(dump: &str) -> Option<String> {
    let mut tree = Tree::default();
    let items = SURFACE.as_ref()?.parse(&mut tree, syntax::Source::new("", dump)).ok()?;
    let source = datum(&mut tree, *items.first()?);
    Some(tree.print(source))
}

/// How source can name a built-in.
pub(super) fn spelling(name: Symbol) -> Symbol {
    if library::is_public(name) { name } else { library::global(name) }
}

/// At the top level, a `begin` would be read as several forms.
fn top_level(tree: &mut Tree, item: Node) -> Node {
    let form = datum(tree, item);
    if tree.production(item).is_none_or(|name| name.as_str() != "begin") {
        return form;
    }
    let head = [tree.leaf(Atom::Symbol("let".into())), tree.list(&[])];
    let elements = [&head, &tree.children(form)[1..]].concat();
    tree.list(&elements)
}

fn datum(tree: &mut Tree, node: Node) -> Node {
    if let Some(variable) = tree.as_var(node) {
        let name = variable.name(tree);
        return tree.leaf(Atom::Symbol(library::behind(name).map_or(name, spelling)));
    }
    let Some(tag) = tree.tag(node) else { return node };
    let children = tree.children(node).to_vec();
    if tree.production(node).is_some_and(|name| name.as_str() == "quote") {
        let evaluates_to_itself =
            tree.atom(children[0]).is_some() && tree.symbol(children[0]).is_none();
        return if evaluates_to_itself { children[0] } else { node };
    }
    let parts: Vec<_> = children.into_iter().map(|child| descend(|| datum(tree, child))).collect();
    let Some(layout) = Layout::of_tag(tag) else { return tree.branch(tag, &parts) };
    arrange(layout, parts, |words| match words {
        Words::Keyword(word) => tree.leaf(Atom::Symbol(word.into())),
        Words::List(parts) => tree.list(&parts),
    })
}

pub(super) enum Words<T> {
    Keyword(&'static str),
    List(Vec<T>),
}

/// The Scheme for a form of `surface`, given that of its children.
pub(super) fn arrange<T>(
    layout: &Layout,
    mut parts: Vec<T>,
    mut make: impl FnMut(Words<T>) -> T,
) -> T {
    let keyword = match layout.name.as_str() {
        "app" | "prim" | "test-clause" | "value-clause" | "data-choice" => None,
        "named-let" => Some("let"),
        "else-choice" => Some("else"),
        "define" => {
            parts.remove(0);
            Some("define")
        }
        "arrow-clause" => {
            parts.insert(1, make(Words::Keyword("=>")));
            None
        }
        "do" => {
            let ending = make(Words::List(parts.drain(1..3).collect()));
            parts.insert(1, ending);
            Some("do")
        }
        _ => layout.head.first().map(|word| word.as_str()),
    };
    parts.splice(..0, keyword.map(|word| make(Words::Keyword(word))));
    make(Words::List(parts))
}
