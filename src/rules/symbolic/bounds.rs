//! The least and the greatest value that an integer can have.

use std::sync::LazyLock;

use dashu_base::{Abs, BitTest, UnsignedAbs};
use dashu_int::IBig;

/// A bound of more bits than this counts as none.
const FINITE_BITS: usize = 512;
/// A shift to the left is followed only if its count is at most this.
pub(crate) const LONGEST_SHIFT: usize = 256;

/// It is so far beyond the finite bounds that no sum or shift brings it back among them.
static INFINITY: LazyLock<IBig> = LazyLock::new(|| IBig::ONE << (2 * FINITE_BITS));

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub low: IBig,
    pub high: IBig,
}

impl Bounds {
    pub(super) fn new(low: impl Into<IBig>, high: impl Into<IBig>) -> Bounds {
        let [low, high] = [low.into(), high.into()];
        Bounds { low: -at_least(-low), high: at_least(high) }
    }

    pub(super) fn all() -> Bounds {
        Bounds { low: -INFINITY.clone(), high: INFINITY.clone() }
    }

    pub(super) fn of_width(bits: usize, is_signed: bool) -> Bounds {
        let count = IBig::ONE << bits;
        let low = if is_signed { -(&count >> 1) } else { IBig::ZERO };
        Bounds::new(low.clone(), low + count - 1)
    }

    pub fn is_finite(&self) -> bool {
        Bounds::is_bound(&self.low) && Bounds::is_bound(&self.high)
    }

    pub fn is_bound(end: &IBig) -> bool {
        end.unsigned_abs().bit_len() <= FINITE_BITS
    }

    /// In two's complement.
    pub fn bits(&self) -> usize {
        let bits =
            |it: &IBig| if *it < IBig::ZERO { !it } else { it.clone() }.unsigned_abs().bit_len();
        1 + bits(&self.low).max(bits(&self.high))
    }

    pub fn has(&self, integer: &IBig) -> bool {
        (self.low <= *integer || !Bounds::is_bound(&self.low))
            && (*integer <= self.high || !Bounds::is_bound(&self.high))
    }

    pub fn is_natural(&self) -> bool {
        self.low >= IBig::ZERO
    }

    pub(super) fn only(&self) -> Option<&IBig> {
        (self.low == self.high).then_some(&self.low)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.low > self.high
    }

    pub(super) fn is_within(&self, other: &Bounds) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    pub(super) fn common(&self, other: &Bounds) -> Bounds {
        Bounds::new((&self.low).max(&other.low).clone(), (&self.high).min(&other.high).clone())
    }

    pub(super) fn hull(&self, other: &Bounds) -> Bounds {
        Bounds::new((&self.low).min(&other.low).clone(), (&self.high).max(&other.high).clone())
    }

    /// Of an operation that is greatest and least where its operands are.
    pub(super) fn by_corners(&self, other: &Bounds, operate: fn(&IBig, &IBig) -> IBig) -> Bounds {
        let mut corners = [&self.low, &self.high]
            .map(|a| [&other.low, &other.high].map(|b| operate(a, b)))
            .concat();
        corners.sort();
        Bounds::new(corners[0].clone(), corners[3].clone())
    }

    /// Of a quotient or a remainder.
    pub(super) fn magnitude(&self) -> IBig {
        self.low.clone().abs().max(self.high.clone().abs())
    }
}

/// An upper bound that is finite or infinite, and nothing between.
fn at_least(bound: IBig) -> IBig {
    match (Bounds::is_bound(&bound), bound > IBig::ZERO) {
        (true, _) => bound,
        (false, true) => INFINITY.clone(),
        (false, false) => -(IBig::ONE << (FINITE_BITS - 1)),
    }
}
