//! The typed numbers by which the parts of compiled rules name one another.

use crate::syntax::Symbol;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl $name {
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A plain rule, or a clause of a function.
    ClauseId,
    /// One signature of a function, with its clauses.
    FunctionId,
    /// A `{fn ...}`.
    LambdaId,
    StateId,
    /// A form of a helper type.
    ConstructorId,
    /// The place of a variable in its frame. The arguments come first.
    Slot,
}

#[derive(Clone, Copy)]
pub(super) struct Constructor {
    pub name: Symbol,
    /// It is written without parentheses.
    pub is_bare: bool,
}

/// A row of the table of built-in functions.
#[derive(Clone, Copy)]
pub(super) struct BuiltinId {
    pub position: usize,
    pub name: &'static str,
}
