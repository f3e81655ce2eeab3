//! New symbols, for labels and globals.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashSet, FxHasher};

use super::Machine;
use crate::syntax::{Node, Symbol, Tree};

/// What keeps new symbols apart from one pass to the next, and from one piece of a program to another.
#[derive(Clone, Default)]
pub(crate) struct FreshNames {
    /// The input is not the program itself, but a piece that is compiled by itself and joined to it.
    pub is_piece: bool,
    made: usize,
    /// For the pass that is running: the symbols of its input, and how its new ones end.
    taken: Option<(FxHashSet<Symbol>, String)>,
}

impl FreshNames {
    pub(super) fn start_pass(&mut self) {
        self.taken = None;
    }

    /// Whether a symbol is like those that the last pass has made.
    pub fn may_have_made(&self, symbol: Symbol) -> bool {
        let number = symbol.as_str().rsplit_once('.').and_then(|(_, it)| it.parse::<usize>().ok());
        number.is_some_and(|it| it <= self.made)
            && self.taken.as_ref().is_some_and(|(taken, _)| !taken.contains(&symbol))
    }
}

impl Machine<'_> {
    pub fn fresh_symbol(&mut self, hint: &str) -> Symbol {
        let FreshNames { is_piece, made, taken } = &mut *self.occasion.names;
        let (taken, ending) = taken.get_or_insert_with(|| {
            let ending =
                if *is_piece { mark_of(self.heap.tree, self.input) } else { String::new() };
            (symbols_in(self.heap.tree, self.input), ending)
        });
        // A name that is made fresh again and again would otherwise grow each time.
        let is_numbered = |(_, number): &(&str, &str)| number.parse::<usize>().is_ok();
        let hint = hint.rsplit_once('.').filter(is_numbered).map_or(hint, |(stem, _)| stem);
        loop {
            *made += 1;
            let symbol = Symbol::new(&format!("{hint}.{made}{ending}"));
            if !taken.contains(&symbol) {
                return symbol;
            }
        }
    }
}

/// A piece cannot see the symbols of the program, so its own carry a mark of its text.
fn mark_of(tree: &Tree, items: &[Node]) -> String {
    let mut hasher = FxHasher::default();
    let source = items.iter().find_map(|&item| tree.sources().find(tree.span(item)));
    source.as_ref().map(|(source, _)| source.text()).hash(&mut hasher);
    format!(".{:08x}", hasher.finish() as u32)
}

fn symbols_in(tree: &Tree, items: &[Node]) -> FxHashSet<Symbol> {
    let symbols = tree.nodes(items).filter_map(|node| tree.symbol(node));
    symbols.filter(|it| it.as_str().contains('.')).collect()
}
