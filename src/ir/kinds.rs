//! The kinds of leaf, and the terminals that every language starts with.

use std::ops::BitOr;

use super::words::Words;
use crate::syntax::{Atom, Node, Symbol, Tree};

/// A set of kinds of node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Kinds {
    bits: u16,
    /// Which symbols it has. Without the bit for symbols, this is `All`.
    words: Words,
}

impl Kinds {
    pub const NONE: Kinds = Kinds::of_bits(0);
    pub const SYMBOL: Kinds = Kinds::of_bits(1);
    pub const LOCAL: Kinds = Kinds::of_bits(2);
    const INDEX: Kinds = Kinds::of_bits(4);
    const NEGATIVE: Kinds = Kinds::of_bits(8);
    pub const FLOAT: Kinds = Kinds::of_bits(16);
    pub const NUMERAL: Kinds = Kinds::of_bits(32);
    pub const BOOLEAN: Kinds = Kinds::of_bits(64);
    pub const CHARACTER: Kinds = Kinds::of_bits(128);
    pub const STRING: Kinds = Kinds::of_bits(256);
    /// Lists, vectors and the like, as data.
    pub const COMPOUND: Kinds = Kinds::of_bits(512);
    pub const INTEGER: Kinds = Kinds::of_bits(Self::INDEX.bits | Self::NEGATIVE.bits);
    const NUMBER: Kinds =
        Kinds::of_bits(Self::INTEGER.bits | Self::FLOAT.bits | Self::NUMERAL.bits);
    pub const VAR: Kinds = Kinds::of_bits(Self::SYMBOL.bits | Self::LOCAL.bits);
    pub const DATUM: Kinds = Kinds::of_bits(1023 & !Self::LOCAL.bits);

    /// Each predeclared terminal, with the Rust type that a view gives it.
    pub const TERMINALS: [(&str, Kinds, &str); 11] = [
        ("Var", Self::VAR, "Var"),
        ("Local", Self::LOCAL, "Local"),
        ("Symbol", Self::SYMBOL, "Symbol"),
        ("Integer", Self::INTEGER, "i64"),
        ("Index", Self::INDEX, "usize"),
        ("Float", Self::FLOAT, "f64"),
        ("Number", Self::NUMBER, "Node"),
        ("Boolean", Self::BOOLEAN, "bool"),
        ("Character", Self::CHARACTER, "char"),
        ("String", Self::STRING, "std::sync::Arc<std::string::String>"),
        ("Datum", Self::DATUM, "Node"),
    ];

    /// The kind of a node. A production is of none.
    #[inline]
    pub fn of(tree: &Tree, node: Node) -> Kinds {
        match tree.atom(node) {
            Some(atom) => Self::of_atom(atom),
            None if tree.tag(node).is_some_and(|tag| tag.is_production()) => Self::NONE,
            None => Self::COMPOUND,
        }
    }

    #[inline]
    pub fn of_atom(atom: &Atom) -> Kinds {
        match atom {
            Atom::Symbol(word) => Kinds { words: Words::One(*word), ..Self::SYMBOL },
            Atom::Local(_) => Self::LOCAL,
            Atom::Integer(0..) => Self::INDEX,
            Atom::Integer(_) => Self::NEGATIVE,
            Atom::Float(_) => Self::FLOAT,
            Atom::Numeral(_) => Self::NUMERAL,
            Atom::Boolean(_) => Self::BOOLEAN,
            Atom::Character(_) => Self::CHARACTER,
            Atom::String(_) => Self::STRING,
        }
    }

    /// The kinds that the text of these has: a variable is written as a symbol.
    pub fn written(self) -> Kinds {
        if self.meets(Self::LOCAL) { self | Self::SYMBOL } else { self }
    }

    #[inline]
    pub fn meets(self, other: Kinds) -> bool {
        let shared = self.bits & other.bits;
        shared > Self::SYMBOL.bits || shared == Self::SYMBOL.bits && self.words.meet(&other.words)
    }

    pub fn bits(self) -> u16 {
        self.bits
    }

    pub fn within(self, other: Kinds) -> bool {
        self.bits & !other.bits == 0 && (!self.has_symbols() || self.words.are_within(&other.words))
    }

    pub fn common(self, other: Kinds) -> Kinds {
        let all = Kinds::of_bits(self.bits & other.bits);
        match self.words.common(&other.words).filter(|_| all.has_symbols()) {
            Some(words) => Kinds { words, ..all },
            None => all.without_symbols(),
        }
    }

    /// Just these symbols, of which there is at least one.
    pub fn of_words(words: Vec<Symbol>) -> Kinds {
        Kinds { words: Words::new(words), ..Self::SYMBOL }
    }

    #[inline]
    pub fn has_all_symbols(&self) -> bool {
        self.has_symbols() && matches!(self.words, Words::All)
    }

    /// Its symbols, if it has only some.
    pub fn words(&self) -> Option<&[Symbol]> {
        self.words.listed()
    }

    /// The same with any symbol in place of some.
    pub fn widened(self) -> Kinds {
        Kinds::of_bits(self.bits)
    }

    pub fn without_symbols(self) -> Kinds {
        Kinds::of_bits(self.bits & !Self::SYMBOL.bits)
    }

    pub const fn of_bits(bits: u16) -> Kinds {
        Kinds { bits, words: Words::All }
    }

    fn has_symbols(self) -> bool {
        self.bits & Self::SYMBOL.bits != 0
    }
}

impl BitOr for Kinds {
    type Output = Kinds;

    fn bitor(self, other: Kinds) -> Kinds {
        let words = match (self.has_symbols(), other.has_symbols()) {
            (true, true) => self.words.union(&other.words),
            (true, false) => self.words,
            (false, _) => other.words,
        };
        Kinds { bits: self.bits | other.bits, words }
    }
}
