//! Shows, with an error in a macro's output, what the macro made and from which template.
//!
//! Such a form has the span of the macro's use, where none of it can be seen.

use super::Expander;
use crate::scheme::library;
use crate::{Atom, Diagnostic, Node, Tree};

/// A form may share its parts, and so be far too large to print.
const SKETCHED_NODES: usize = 70;

/// Where a node that the user did not write came from.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    node: Node,
    /// `None` if the expander made it itself.
    template: Option<Node>,
    /// The form that was being expanded.
    cause: Node,
}

impl Expander<'_> {
    /// Returns `node`. One that is older than the last is no new node, and keeps its origin.
    pub(super) fn made(&mut self, node: Node, template: Option<Node>) -> Node {
        if let Some(cause) = self.current.filter(|&cause| cause < node)
            && self.origins.last().is_none_or(|last| last.node < node)
        {
            self.origins.push(Origin { node, template, cause });
        }
        node
    }

    /// Marks the templates of the form being expanded, and of the part of it that is at fault.
    pub(super) fn with_templates(&self, error: Diagnostic, fault: Node) -> Diagnostic {
        let suspects = self.current.into_iter().chain([fault]);
        let mut origins: Vec<_> = suspects.filter_map(|it| self.users_origin(it)).collect();
        origins.dedup_by_key(|origin| origin.node);
        origins.into_iter().fold(error, |error, Origin { node, template, .. }| {
            let place = template.and_then(|it| self.syntax.locate(self.as_written(it)));
            error.at(place, format!("this template made `{}`", self.sketch(node)))
        })
    }

    /// The start of a form's text, with its names as they were written.
    pub(super) fn sketch(&self, form: Node) -> String {
        let mut sketch = Tree::default();
        let copy = copy_start(self.syntax, form, &mut sketch, &mut { SKETCHED_NODES });
        sketch.excerpt(copy)
    }

    /// The library's templates would tell a user nothing, so those lead to the macro's use.
    fn users_origin(&self, node: Node) -> Option<Origin> {
        let is_users = |template| {
            self.syntax.locate(template).is_some_and(|it| it.source.name() != library::FILE)
        };
        std::iter::successors(self.origin(node), |origin| self.origin(origin.cause))
            .find(|origin| origin.template.is_some_and(is_users))
    }

    /// A macro may itself be the output of a macro.
    fn as_written(&self, template: Node) -> Node {
        let earlier = |&node: &Node| self.origin(node)?.template;
        std::iter::successors(Some(template), earlier).last().unwrap_or(template)
    }

    fn origin(&self, node: Node) -> Option<Origin> {
        let position = self.origins.binary_search_by_key(&node, |origin| origin.node).ok()?;
        Some(self.origins[position])
    }
}

/// Each node prints as a character or more, so what is left out lies past the end of an excerpt.
fn copy_start(from: &Tree, node: Node, to: &mut Tree, room: &mut usize) -> Node {
    *room = room.saturating_sub(1);
    match from.tag(node) {
        None => to.import(from, node),
        Some(_) if *room == 0 => to.leaf(Atom::Symbol("...".into())),
        Some(tag) => {
            let children = from.children(node).iter().take(SKETCHED_NODES);
            let children: Vec<_> = children.map(|&it| copy_start(from, it, to, room)).collect();
            to.branch(tag, &children)
        }
    }
}
