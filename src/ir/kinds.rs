//! The kinds of leaf, and the terminals that every language starts with.

use std::ops::BitOr;

use crate::syntax::{Atom, Node, Tree};

/// A set of kinds of node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Kinds(u16);

impl Kinds {
    pub const NONE: Kinds = Kinds(0);
    pub const SYMBOL: Kinds = Kinds(1);
    pub const LOCAL: Kinds = Kinds(2);
    const INDEX: Kinds = Kinds(4);
    const NEGATIVE: Kinds = Kinds(8);
    pub const FLOAT: Kinds = Kinds(16);
    pub const NUMERAL: Kinds = Kinds(32);
    pub const BOOLEAN: Kinds = Kinds(64);
    const CHARACTER: Kinds = Kinds(128);
    pub const STRING: Kinds = Kinds(256);
    /// Lists, vectors and the like, as data.
    pub const COMPOUND: Kinds = Kinds(512);
    pub const INTEGER: Kinds = Kinds(Self::INDEX.0 | Self::NEGATIVE.0);
    const NUMBER: Kinds = Kinds(Self::INTEGER.0 | Self::FLOAT.0 | Self::NUMERAL.0);
    pub const VAR: Kinds = Kinds(Self::SYMBOL.0 | Self::LOCAL.0);
    pub const DATUM: Kinds = Kinds(1023 & !Self::LOCAL.0);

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
            Atom::Symbol(_) => Self::SYMBOL,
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
        self.0 & other.0 != 0
    }

    pub(super) fn bits(self) -> u16 {
        self.0
    }

    pub fn within(self, other: Kinds) -> bool {
        self.0 & !other.0 == 0
    }

    pub fn common(self, other: Kinds) -> Kinds {
        Kinds(self.0 & other.0)
    }
}

impl BitOr for Kinds {
    type Output = Kinds;

    fn bitor(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }
}
