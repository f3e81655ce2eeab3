//! `loops-repeat-last`: an `again` is the last thing its loop does, and has a value for each of its
//! variables, and a label is no variable.
//!
//! It holds from `core` to `allocated`, which share the forms that matter here.

use rustc_hash::FxHashMap;

use super::require;
use crate::lang::{allocated, closed, core, denested, hoisted, lifted, upvalued};
use crate::syntax::{count, descend};
use crate::{Fault, Local, Node, Tree, View};

pub(super) fn check(ir: &Tree, item: Node) -> Result<(), Fault> {
    let tags = [
        core::form::Loop::tag(),
        core::form::Again::tag(),
        allocated::form::Repeat::tag(),
        allocated::form::Restart::tag(),
    ];
    let mask = tags.into_iter().flatten().fold(0, |mask, tag| mask | tag.bit());
    Checker { ir, mask, loops: FxHashMap::default(), runs: 0 }.node(item, 0)
}

/// Forms that are each the last thing the one before does belong to one *run*.
struct Checker<'a> {
    ir: &'a Tree,
    /// Of the forms that matter outside any loop.
    mask: u64,
    /// The run of each loop, and the number of its variables.
    loops: FxHashMap<Local, (usize, usize)>,
    runs: usize,
}

impl Checker<'_> {
    fn node(&mut self, node: Node, run: usize) -> Result<(), Fault> {
        let ir = self.ir;
        if ir.mask(node) & self.mask == 0 && self.loops.is_empty() {
            return Ok(());
        }
        let mut opened = None;
        if let Some(variable) =
            ir.local(node).or_else(|| Some(hoisted::form::Tmp::view(ir, node)?.name(ir)))
        {
            return require(!self.loops.contains_key(&variable), node, || {
                "the label of a loop has no value".into()
            });
        } else if is::<core::form::Loop>(ir, node) || is::<allocated::form::Repeat>(ir, node) {
            let binders = ir.binders(node);
            opened = Some((binders[0], self.loops.insert(binders[0], (run, binders.len() - 1))));
        } else if is::<core::form::Again>(ir, node) || is::<allocated::form::Restart>(ir, node) {
            let (label, given) = (ir.local(ir.child(node, 0)), ir.elements(node).len() - 1);
            let target = label.and_then(|label| self.loops.get(&label)).filter(|it| it.0 == run);
            let &(_, wanted) = target
                .ok_or_else(|| Fault::new(node, "this is not the last thing that its loop does"))?;
            require(given == wanted, node, || {
                format!("the loop has {}", count(wanted, "variable"))
            })?;
        }
        let mut children = smallvec::SmallVec::<[Node; 8]>::new();
        ir.each_child(node, &mut |child| children.push(child));
        // Any part of a user's own form may be its last. It is checked again once it is lowered.
        let tails = if self.loops.is_empty() || is_bundled(ir, node) {
            tail_children(ir, node)
        } else {
            usize::MAX
        };
        let first_tail = children.len().saturating_sub(tails);
        for (position, child) in children.into_iter().enumerate() {
            self.runs += 1;
            let run = if position >= first_tail { run } else { self.runs };
            descend(|| self.node(child, run))?;
        }
        if let Some((label, None)) = opened {
            self.loops.remove(&label);
        }
        Ok(())
    }
}

fn is<V: View>(ir: &Tree, node: Node) -> bool {
    V::view(ir, node).is_some()
}

fn is_bundled(ir: &Tree, node: Node) -> bool {
    is::<core::Expr>(ir, node)
        || is::<hoisted::Expr>(ir, node)
        || is::<denested::Expr>(ir, node)
        || is::<allocated::Expr>(ir, node)
        || is::<closed::Expr>(ir, node)
        || is::<lifted::Expr>(ir, node)
        || is::<upvalued::Expr>(ir, node)
}

/// How many of a form's last children are the last thing it does.
fn tail_children(ir: &Tree, node: Node) -> usize {
    use core::Expr::*;
    match core::Expr::view(ir, node) {
        Some(If(_)) => 2,
        Some(Begin(_) | Let(_) | LetrecStar(_) | Loop(_)) => 1,
        Some(_) => 0,
        None => usize::from(
            is::<denested::form::LetStar>(ir, node)
                || is::<hoisted::form::Fix>(ir, node)
                || is::<hoisted::form::Entry>(ir, node)
                || is::<closed::form::Functions>(ir, node)
                || is::<allocated::form::Repeat>(ir, node),
        ),
    }
}
