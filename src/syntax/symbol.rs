//! Interned names.
//!
//! Passes look at a symbol's text all the time, so that has to take no lock, and a symbol has to
//! fit one word. The interning crates that offer both are slow to start.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

static TABLE: LazyLock<Mutex<FxHashMap<&str, Symbol>>> = LazyLock::new(Mutex::default);

/// Each chunk is twice as long as the one before, so that none ever has to move.
static BY_NUMBER: [OnceLock<Box<[OnceLock<Symbol>]>>; 32] = [const { OnceLock::new() }; 32];

/// An interned name. Its text is never freed.
#[derive(Clone, Copy, Eq)]
pub struct Symbol(&'static Interned);

#[derive(PartialEq, Eq)]
struct Interned {
    /// Hashed in place of the address, which differs from run to run.
    number: usize,
    text: Box<str>,
}

impl Symbol {
    /// The symbol with this text.
    pub fn new(text: &str) -> Self {
        let mut table = TABLE.lock().unwrap_or_else(PoisonError::into_inner);
        table.get(text).copied().unwrap_or_else(|| {
            let symbol =
                Symbol(Box::leak(Box::new(Interned { number: table.len(), text: text.into() })));
            place_of(table.len()).get_or_init(|| symbol);
            *table.entry(symbol.as_str()).or_insert(symbol)
        })
    }

    /// It depends on the order in which symbols were made, so no output may.
    #[inline]
    pub(crate) fn number(self) -> usize {
        self.0.number
    }

    #[inline]
    pub(crate) fn numbered(number: usize) -> Option<Self> {
        place_of(number).get().copied()
    }

    /// Its text.
    #[inline]
    pub fn as_str(self) -> &'static str {
        &self.0.text
    }
}

#[inline]
fn place_of(number: usize) -> &'static OnceLock<Symbol> {
    let chunk = (number + 1).ilog2();
    let places = BY_NUMBER[chunk as usize].get_or_init(|| vec![OnceLock::new(); 1 << chunk].into());
    &places[number + 1 - (1 << chunk)]
}

impl PartialEq for Symbol {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Hash for Symbol {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.number.hash(hasher);
    }
}

impl From<&str> for Symbol {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl AsRef<str> for Symbol {
    fn as_ref(&self) -> &str {
        self.as_str()
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.as_str())
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.as_str())
    }
}
