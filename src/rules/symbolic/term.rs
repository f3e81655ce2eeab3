//! Expressions over unknown integers, as a solver gets them. A truth value is 0 or 1.

use dashu_base::{PowerOfTwo, RemEuclid, UnsignedAbs};
use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::bounds::{Bounds, LONGEST_SHIFT};

/// A term is numbered after its operands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TermId(pub usize);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Constant(IBig),
    /// It differs from every other, and has its own id.
    Variable(TermId),
    Binary(Operator, TermId, TermId),
    Wrapped {
        operand: TermId,
        bits: usize,
        is_signed: bool,
    },
}

/// As the built-ins of these names. No divisor is 0, and no count is negative.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Quotient,
    Remainder,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    Equal,
    Less,
}

#[derive(Clone, Copy)]
pub(crate) struct Assertion {
    pub truth: TermId,
    pub holds: bool,
}

/// Values for variables. One that it lacks is as near to 0 as it can be.
pub(crate) type Model = FxHashMap<TermId, IBig>;

pub(crate) enum Answer {
    Impossible,
    Possible(Model),
    Unknown(String),
}

/// Finds values under which some assertions hold.
pub(crate) trait Solver {
    fn solve(&mut self, terms: &Terms, assertions: &[Assertion], patience: Patience) -> Answer;
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Patience {
    /// There are other questions to try.
    Short,
    /// A proof depends on it.
    Long,
}

#[derive(Clone, Default)]
pub(crate) struct Terms {
    entries: Vec<Entry>,
    ids: FxHashMap<Term, TermId>,
    assertions: Vec<Assertion>,
}

#[derive(Clone)]
struct Entry {
    term: Term,
    /// They follow from the assertions before it was made, so an encoding of it may rely on them.
    bounds: Bounds,
    /// What later assertions add. Only later terms rely on that.
    narrowed: Bounds,
}

impl Terms {
    pub fn term(&self, id: TermId) -> &Term {
        &self.entries[id.0].term
    }

    pub fn bounds(&self, id: TermId) -> &Bounds {
        &self.entries[id.0].bounds
    }

    pub fn narrowed(&self, id: TermId) -> &Bounds {
        &self.entries[id.0].narrowed
    }

    /// The terms that some assertions are made of, each after its operands.
    pub fn under(&self, assertions: &[Assertion]) -> Vec<TermId> {
        let mut is_used = vec![false; self.entries.len()];
        assertions.iter().for_each(|it| is_used[it.truth.0] = true);
        for id in (0..is_used.len()).rev() {
            match self.entries[id].term {
                Term::Binary(_, a, b) if is_used[id] => (is_used[a.0], is_used[b.0]) = (true, true),
                Term::Wrapped { operand, .. } if is_used[id] => is_used[operand.0] = true,
                _ => {}
            }
        }
        (0..is_used.len()).filter(|&id| is_used[id]).map(TermId).collect()
    }

    pub fn are_met(&self, assertions: &[Assertion], model: &Model) -> bool {
        let mut values = model.clone();
        let mut truth = |it: &Assertion| self.evaluate(it.truth, &mut values).map(|it| it.is_one());
        assertions.iter().all(|it| truth(it) == Some(it.holds))
    }

    /// Adds to `values` what it works out.
    pub(super) fn evaluate(&self, id: TermId, values: &mut Model) -> Option<IBig> {
        let value = match *self.term(id) {
            Term::Constant(ref constant) => return Some(constant.clone()),
            _ if let Some(known) = values.get(&id) => return Some(known.clone()),
            Term::Variable(_) => {
                IBig::ZERO.clamp(self.bounds(id).low.clone(), self.bounds(id).high.clone())
            }
            Term::Binary(operator, a, b) => {
                operator.apply(&self.evaluate(a, values)?, &self.evaluate(b, values)?)?
            }
            Term::Wrapped { operand, bits, is_signed } => {
                wrap(self.evaluate(operand, values)?, bits, is_signed)
            }
        };
        values.insert(id, value.clone());
        Some(value)
    }

    pub(super) fn assertions(&self) -> &[Assertion] {
        &self.assertions
    }

    pub(super) fn known(&self, id: TermId) -> Option<&IBig> {
        match self.term(id) {
            Term::Constant(constant) => Some(constant),
            _ => self.narrowed(id).only(),
        }
    }

    pub(super) fn constant(&mut self, integer: impl Into<IBig>) -> TermId {
        let integer = integer.into();
        self.intern(Term::Constant(integer.clone()), Bounds::new(integer.clone(), integer))
    }

    pub(super) fn variable(&mut self, bounds: Bounds) -> TermId {
        self.intern(Term::Variable(TermId(self.entries.len())), bounds)
    }

    pub(super) fn wrapped(&mut self, operand: TermId, bits: usize, is_signed: bool) -> TermId {
        let bounds = Bounds::of_width(bits, is_signed);
        match self.known(operand) {
            Some(known) => self.constant(wrap(known.clone(), bits, is_signed)),
            None if self.narrowed(operand).is_within(&bounds) => operand,
            None => self.intern(Term::Wrapped { operand, bits, is_signed }, bounds),
        }
    }

    pub(super) fn not(&mut self, truth: TermId) -> TermId {
        let zero = self.constant(0);
        self.binary(Operator::Equal, truth, zero)
    }

    pub(super) fn binary(&mut self, operator: Operator, a: TermId, b: TermId) -> TermId {
        use Operator::*;
        let commutes = matches!(operator, Add | Multiply | BitAnd | BitOr | BitXor | Equal);
        let [mut a, mut b] =
            [a, b].map(|it| self.known(it).cloned().map_or(it, |it| self.constant(it)));
        if commutes && (self.known(a).is_some(), a) > (self.known(b).is_some(), b) {
            (a, b) = (b, a);
        }
        let operands = self.known(a).zip(self.known(b));
        if let Some(result) = operands.and_then(|(a, b)| operator.apply(a, b)) {
            return self.constant(result);
        }
        let small = self.known(b).and_then(|it| i64::try_from(it).ok());
        match (operator, small) {
            (Add | Subtract | BitOr | BitXor | ShiftLeft | ShiftRight, Some(0)) => a,
            (Multiply | Quotient, Some(1)) | (BitAnd, Some(-1)) => a,
            (BitAnd | BitOr, _) if a == b => a,
            (Subtract | BitXor | Less | Equal, _) if a == b => self.constant(operator == Equal),
            // A solver is much quicker with a shift than with a division.
            (Quotient, Some(divisor @ 2..))
                if divisor.count_ones() == 1 && self.narrowed(a).is_natural() =>
            {
                let count = self.constant(divisor.ilog2());
                self.binary(ShiftRight, a, count)
            }
            (ShiftLeft, Some(count)) => {
                let factor = self.constant(IBig::ONE << count as usize);
                self.binary(Multiply, a, factor)
            }
            _ => {
                let bounds = operator.bounds(self.narrowed(a), self.narrowed(b));
                self.intern(Term::Binary(operator, a, b), bounds)
            }
        }
    }

    /// False if that is plainly impossible.
    pub(super) fn assert(&mut self, truth: TermId, holds: bool) -> bool {
        self.assertions.push(Assertion { truth, holds });
        self.narrow(truth, &Bounds::new(holds, holds))
    }

    fn narrow(&mut self, id: TermId, bounds: &Bounds) -> bool {
        let narrowed = self.narrowed(id).common(bounds);
        self.entries[id.0].narrowed = narrowed.clone();
        let (Term::Binary(operator, a, b), Some(truth)) = (self.term(id).clone(), narrowed.only())
        else {
            return !narrowed.is_empty();
        };
        let (first, second, all) =
            (self.narrowed(a).clone(), self.narrowed(b).clone(), Bounds::all());
        match (operator, truth.is_one()) {
            (Operator::Equal, true) => self.narrow(a, &second) && self.narrow(b, &first),
            (Operator::Equal, false) => match second.only() {
                Some(it) if *it == first.low => self.narrow(a, &Bounds::new(it + 1, all.high)),
                Some(it) if *it == first.high => self.narrow(a, &Bounds::new(all.low, it - 1)),
                _ => true,
            },
            (Operator::Less, true) => {
                self.narrow(a, &Bounds::new(all.low, second.high - 1))
                    && self.narrow(b, &Bounds::new(first.low + 1, all.high))
            }
            (Operator::Less, false) => {
                self.narrow(a, &Bounds::new(second.low, all.high))
                    && self.narrow(b, &Bounds::new(all.low, first.high))
            }
            _ => true,
        }
    }

    fn intern(&mut self, term: Term, bounds: Bounds) -> TermId {
        let next = TermId(self.entries.len());
        let id = *self.ids.entry(term.clone()).or_insert(next);
        match id == next {
            true => self.entries.push(Entry { term, narrowed: bounds.clone(), bounds }),
            false => self.entries[id.0].narrowed = self.narrowed(id).common(&bounds),
        }
        id
    }
}

impl Operator {
    fn apply(self, a: &IBig, b: &IBig) -> Option<IBig> {
        Some(match self {
            Operator::Add => a + b,
            Operator::Subtract => a - b,
            Operator::Multiply => a * b,
            Operator::Quotient | Operator::Remainder if b.is_zero() => return None,
            Operator::Quotient => a / b,
            Operator::Remainder => a % b,
            Operator::BitAnd => a & b,
            Operator::BitOr => a | b,
            Operator::BitXor => a ^ b,
            Operator::ShiftLeft => {
                a << usize::try_from(b).ok().filter(|&it| it <= LONGEST_SHIFT)?
            }
            Operator::ShiftRight => a >> usize::try_from(b).ok()?,
            Operator::Equal => (a == b).into(),
            Operator::Less => (a < b).into(),
        })
    }

    fn bounds(self, a: &Bounds, b: &Bounds) -> Bounds {
        fn count(it: &IBig) -> usize {
            usize::try_from(it.max(&IBig::ZERO)).map_or(LONGEST_SHIFT, |it| it.min(LONGEST_SHIFT))
        }
        match self {
            Operator::Add => Bounds::new(&a.low + &b.low, &a.high + &b.high),
            Operator::Subtract => Bounds::new(&a.low - &b.high, &a.high - &b.low),
            Operator::Multiply => a.by_corners(b, |a, b| a * b),
            Operator::Quotient if b.low > IBig::ZERO && a.is_finite() => {
                a.by_corners(b, |a, b| a / b)
            }
            Operator::Quotient if a.is_natural() && b.is_natural() => {
                Bounds::new(0, a.high.clone())
            }
            Operator::Quotient => Bounds::new(-a.magnitude(), a.magnitude()),
            Operator::Remainder => {
                let most = b.magnitude() - 1;
                Bounds::new(-&most, most).common(&a.hull(&Bounds::new(0, 0)))
            }
            Operator::BitAnd if a.is_natural() || b.is_natural() => {
                let natural = [a, b].into_iter().filter(|it| it.is_natural());
                Bounds::new(0, natural.map(|it| it.high.clone()).min().unwrap_or_default())
            }
            Operator::BitAnd | Operator::BitOr | Operator::BitXor => match a.hull(b) {
                both if !both.is_finite() => Bounds::all(),
                both if both.is_natural() => Bounds::new(
                    0,
                    IBig::from((both.high + 1u8).unsigned_abs().next_power_of_two()) - 1,
                ),
                both => Bounds::of_width(both.bits(), true),
            },
            Operator::ShiftLeft => a.by_corners(b, |a, b| a << count(b)),
            Operator::ShiftRight if b.high <= LONGEST_SHIFT.into() => {
                a.by_corners(b, |a, b| a >> count(b))
            }
            Operator::ShiftRight => a.hull(&Bounds::new(-i8::from(!a.is_natural()), 0)),
            Operator::Equal => Bounds::new(0, !a.common(b).is_empty()),
            Operator::Less => Bounds::new(a.high < b.low, a.low < b.high),
        }
    }
}

fn wrap(integer: IBig, bits: usize, is_signed: bool) -> IBig {
    let count = IBig::ONE << bits;
    let low = if is_signed { -(&count >> 1) } else { IBig::ZERO };
    IBig::from((integer - &low).rem_euclid(&count)) + low
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Operator::*;
    use super::*;

    fn operand() -> impl Strategy<Value = (Bounds, i64)> {
        (-70i64..70, 0i64..70, 0i64..70, 0..8).prop_map(|(value, below, above, openness)| {
            let (mut bounds, all) = (Bounds::new(value - below, value + above), Bounds::all());
            match openness {
                0 => bounds.low = all.low,
                1 => bounds.high = all.high,
                2 => bounds = Bounds::new(value, value),
                _ => {}
            }
            (bounds, value)
        })
    }

    proptest! {
        #[test]
        fn a_term_is_what_its_operator_gives_and_within_its_bounds(a in operand(), b in operand()) {
            let all = [
                Add, Subtract, Multiply, Quotient, Remainder, BitAnd, BitOr, BitXor, ShiftLeft,
                ShiftRight, Equal, Less,
            ];
            for operator in all {
                let Some(expected) = operator.apply(&a.1.into(), &b.1.into()) else { continue };
                let mut terms = Terms::default();
                let [x, y] = [&a, &b].map(|it| terms.variable(it.0.clone()));
                let term = terms.binary(operator, x, y);
                let mut model = Model::from_iter([(x, a.1.into()), (y, b.1.into())]);
                prop_assert!(terms.bounds(term).has(&expected));
                prop_assert_eq!(terms.evaluate(term, &mut model), Some(expected));
            }
        }
    }
}
