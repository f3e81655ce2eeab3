//! What passes read and write: text, a tree, or an artifact such as machine code.

use std::any::Any;
use std::fmt::Display;
use std::sync::Arc;

use crate::ir::View;
use crate::syntax::{Node, Source, Span, Tree};

/// The one language that every registry has: the characters of a file.
pub(crate) const TEXT: &str = "text";

/// A program in an opaque language. It displays as `--until` should print it.
pub trait Artifact: Any + Display + Send + Sync {}

#[derive(Clone)]
#[doc(hidden)]
pub enum Program {
    Text(Span),
    Tree(Vec<Node>),
    Artifact(Arc<dyn Artifact>),
}

impl Program {
    /// What rules have given: a text, or else items.
    pub(crate) fn written(tree: &Tree, items: Vec<Node>, text: Option<String>) -> Program {
        text.map_or(Program::Tree(items), |it| {
            Program::Text(tree.sources().add(Source::new("<printed>", it)))
        })
    }

    pub(crate) fn items(&self) -> &[Node] {
        match self {
            Program::Tree(items) => items,
            _ => &[],
        }
    }

    pub(crate) fn print(&self, tree: &Tree) -> String {
        match self {
            Program::Text(span) => {
                let text = tree.sources().find(*span);
                text.map_or(String::new(), |(source, range)| source.text()[range].to_owned())
            }
            Program::Tree(items) => tree.print_all(items),
            Program::Artifact(artifact) => artifact.to_string(),
        }
    }

    /// Whether two programs are the same trees, apart from the names of their variables.
    pub(crate) fn is_like(&self, other: &Program, tree: &Tree) -> bool {
        let (Program::Tree(a), Program::Tree(b)) = (self, other) else { return false };
        a.len() == b.len() && a.iter().zip(b).all(|(&a, &b)| a == b || tree.equivalent(a, b))
    }
}

/// The input or output of a plugin: a [`Span`] of source text, a `Vec` of the views of a program's
/// items, or an `Arc` of an [`Artifact`].
pub trait Form: Sized {
    #[doc(hidden)]
    fn unpack(tree: &Tree, program: &Program) -> Option<Self>;
    #[doc(hidden)]
    fn pack(self) -> Program;
}

impl Form for Span {
    fn unpack(_: &Tree, program: &Program) -> Option<Span> {
        if let Program::Text(span) = program { Some(*span) } else { None }
    }

    fn pack(self) -> Program {
        Program::Text(self)
    }
}

impl<V: View> Form for Vec<V> {
    fn unpack(tree: &Tree, program: &Program) -> Option<Self> {
        let Program::Tree(items) = program else { return None };
        items.iter().map(|&item| V::view(tree, item)).collect()
    }

    fn pack(self) -> Program {
        Program::Tree(self.into_iter().map(Into::into).collect())
    }
}

impl<A: Artifact> Form for Arc<A> {
    fn unpack(_: &Tree, program: &Program) -> Option<Self> {
        let Program::Artifact(artifact) = program else { return None };
        (artifact.clone() as Arc<dyn Any + Send + Sync>).downcast().ok()
    }

    fn pack(self) -> Program {
        Program::Artifact(self)
    }
}
