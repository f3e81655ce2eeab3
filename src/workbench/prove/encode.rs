//! Writes terms in SMT-LIB, as integers or as vectors of bits.
//!
//! The integers of rules have no width. A vector is made wide enough for all that its term can be,
//! so nothing overflows. Where only the low bits of a sum or a product are wanted, only those are made.

use std::io;

use dashu_base::{RemEuclid, UnsignedAbs};
use dashu_int::IBig;
use easy_smt::{Context, SExpr};
use rustc_hash::FxHashMap;

use crate::rules::symbolic::{Assertion, Bounds, LONGEST_SHIFT, Operator, Term, TermId, Terms};

/// For a term with no bounds. A solution may then be found, but none ruled out.
const GUESSED_BITS: usize = 72;
const GUESSED_VARIABLE_BITS: usize = 34;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Theory {
    Integers,
    Bits,
}

pub(super) struct Encoder<'a> {
    context: &'a mut Context,
    terms: &'a Terms,
    theory: Theory,
    /// By term and width.
    names: FxHashMap<(TermId, usize), SExpr>,
    pub variables: Vec<(TermId, SExpr)>,
    /// Each solution of the terms is one of the encoding.
    pub is_complete: bool,
}

impl<'a> Encoder<'a> {
    pub fn new(context: &'a mut Context, terms: &'a Terms, theory: Theory) -> Self {
        Encoder {
            context,
            terms,
            theory,
            names: FxHashMap::default(),
            variables: vec![],
            is_complete: true,
        }
    }

    pub fn assert(&mut self, Assertion { truth, holds }: Assertion) -> io::Result<()> {
        let formula = self.formula(truth)?;
        self.context.assert(if holds { formula } else { self.context.not(formula) })
    }

    /// That a term is not 0.
    fn formula(&mut self, truth: TermId) -> io::Result<SExpr> {
        let (operator, a, b) = match *self.terms.term(truth) {
            Term::Binary(operator @ (Operator::Equal | Operator::Less), a, b) => (operator, a, b),
            _ => {
                let width = self.width(truth);
                let value = self.value(truth, width)?;
                return Ok(self.apply("distinct", [value, self.numeral(&IBig::ZERO, width)]));
            }
        };
        // That a wrap changes nothing is easier said by the bounds.
        if operator == Operator::Equal
            && matches!(*self.terms.term(b), Term::Wrapped { operand, .. } if operand == a)
        {
            let width = self.width(a).max(self.width(b));
            let (value, bounds) = (self.value(a, width)?, self.terms.bounds(b));
            return Ok(self.between(&bounds.low, value, &bounds.high, width));
        }
        let width = self.width(a).max(self.width(b));
        let operands = [self.value(a, width)?, self.value(b, width)?];
        Ok(self.apply(
            if operator == Operator::Equal { "=" } else { self.name("<", "bvslt") },
            operands,
        ))
    }

    /// An integer has width 0.
    fn width(&mut self, term: TermId) -> usize {
        let is_variable = matches!(self.terms.term(term), Term::Variable(_));
        let bounds = if is_variable { self.terms.narrowed(term) } else { self.terms.bounds(term) };
        match self.theory {
            Theory::Integers => 0,
            Theory::Bits if bounds.is_finite() => bounds.bits(),
            Theory::Bits => {
                self.is_complete = false;
                if is_variable { GUESSED_VARIABLE_BITS } else { GUESSED_BITS }
            }
        }
    }

    /// The low bits of a term, as many as `width` says.
    fn value(&mut self, term: TermId, width: usize) -> io::Result<SExpr> {
        let own = self.width(term);
        if let Term::Constant(constant) = self.terms.term(term) {
            return Ok(self.numeral(constant, width));
        } else if let Some(&name) = self.names.get(&(term, width)) {
            return Ok(name);
        }
        use Operator::*;
        let is_modular = matches!(
            self.terms.term(term),
            Term::Binary(Add | Subtract | Multiply | BitAnd | BitOr | BitXor | ShiftLeft, ..)
                | Term::Wrapped { .. }
        );
        if width > own || width < own && !is_modular {
            let whole = self.value(term, own)?;
            return Ok(self.resized(whole, own, width, "sign_extend"));
        }
        let (name, sort) = (format!("t{}w{width}", term.0), self.sort(width));
        let name = match crate::syntax::descend(|| self.definition(term, width))? {
            Some(definition) => self.context.define_const(name, sort, definition)?,
            None => {
                let (name, bounds) =
                    (self.context.declare_const(name, sort)?, self.terms.narrowed(term));
                let ends = [(&bounds.low, true), (&bounds.high, false)];
                for (end, is_low) in ends.into_iter().filter(|(end, _)| Bounds::is_bound(end)) {
                    let end = self.numeral(end, width);
                    self.context.assert(self.apply(
                        self.name("<=", "bvsle"),
                        if is_low { [end, name] } else { [name, end] },
                    ))?;
                }
                self.variables.extend(
                    matches!(self.terms.term(term), Term::Variable(_)).then_some((term, name)),
                );
                name
            }
        };
        self.names.insert((term, width), name);
        Ok(name)
    }

    /// `None` leaves it open, within its bounds.
    fn definition(&mut self, term: TermId, width: usize) -> io::Result<Option<SExpr>> {
        Ok(match (self.terms.term(term).clone(), self.theory) {
            (Term::Variable(_) | Term::Constant(_), _) => None,
            (Term::Binary(Operator::Equal | Operator::Less, ..), _) => {
                let test = self.formula(term)?;
                Some(self.context.ite(
                    test,
                    self.numeral(&IBig::ONE, width),
                    self.numeral(&IBig::ZERO, width),
                ))
            }
            (Term::Binary(operator, a, b), Theory::Integers) => self.of_integers(operator, a, b)?,
            (Term::Binary(operator, a, b), Theory::Bits) => {
                Some(self.of_bits(operator, a, b, width)?)
            }
            (Term::Wrapped { operand, bits, .. }, Theory::Integers) => {
                let [low, count] = [&self.terms.bounds(term).low, &(IBig::ONE << bits)]
                    .map(|it| self.numeral(it, 0));
                let operand = self.value(operand, 0)?;
                Some(
                    self.apply(
                        "+",
                        [self.apply("mod", [self.apply("-", [operand, low]), count]), low],
                    ),
                )
            }
            (Term::Wrapped { operand, bits, .. }, Theory::Bits) => {
                let low = self.value(operand, bits.min(width))?;
                Some(self.resized(low, bits.min(width), width, "zero_extend"))
            }
        })
    }

    fn of_bits(
        &mut self,
        operator: Operator,
        a: TermId,
        b: TermId,
        width: usize,
    ) -> io::Result<SExpr> {
        let whole = self.width(a).max(self.width(b)).max(width);
        let (name, inner) = match operator {
            Operator::Add => ("bvadd", width),
            Operator::Subtract => ("bvsub", width),
            Operator::Multiply => ("bvmul", width),
            Operator::BitAnd => ("bvand", width),
            Operator::BitOr => ("bvor", width),
            Operator::BitXor => ("bvxor", width),
            Operator::Quotient => ("bvsdiv", whole),
            Operator::Remainder => ("bvsrem", whole),
            Operator::ShiftLeft => ("bvshl", width.max(self.width(b))),
            _ => ("bvashr", whole),
        };
        let operands = [self.value(a, inner)?, self.value(b, inner)?];
        Ok(self.resized(self.apply(name, operands), inner, width, "sign_extend"))
    }

    fn of_integers(
        &mut self,
        operator: Operator,
        first: TermId,
        second: TermId,
    ) -> io::Result<Option<SExpr>> {
        let (a, b, zero) =
            (self.value(first, 0)?, self.value(second, 0)?, self.numeral(&IBig::ZERO, 0));
        // Those of SMT-LIB round down, and ours towards zero.
        let towards_zero = |name| {
            let negated = self.context.negate(self.apply(name, [self.context.negate(a), b]));
            self.context.ite(self.apply("<", [a, zero]), negated, self.apply(name, [a, b]))
        };
        let shifted = |name| {
            let bounds = self.terms.narrowed(second);
            let by = |count: usize| self.apply(name, [a, self.numeral(&(IBig::ONE << count), 0)]);
            let mut counts = (0..=LONGEST_SHIFT).filter(|&it| bounds.has(&it.into()));
            let first = by(counts.next()?);
            Some(counts.fold(first, |others, count| {
                self.context.ite(
                    self.apply("=", [b, self.numeral(&count.into(), 0)]),
                    by(count),
                    others,
                )
            }))
        };
        let is_mask = |it: &IBig| *it > IBig::ZERO && (it & (it + 1u8)).is_zero();
        Ok(match (operator, self.terms.term(second)) {
            (Operator::Add, _) => Some(self.apply("+", [a, b])),
            (Operator::Subtract, _) => Some(self.apply("-", [a, b])),
            (Operator::Multiply, _) => Some(self.apply("*", [a, b])),
            (Operator::Quotient, _) => Some(towards_zero("div")),
            (Operator::Remainder, _) => Some(towards_zero("mod")),
            (Operator::ShiftLeft, _) => shifted("*"),
            (Operator::ShiftRight, _) => shifted("div"),
            (Operator::BitAnd, Term::Constant(mask)) if is_mask(mask) => {
                Some(self.apply("mod", [a, self.numeral(&(mask + 1u8), 0)]))
            }
            _ => None,
        })
    }

    fn between(&self, low: &IBig, value: SExpr, high: &IBig, width: usize) -> SExpr {
        let at_most = |a, b| self.apply(self.name("<=", "bvsle"), [a, b]);
        self.context.and(
            at_most(self.numeral(low, width), value),
            at_most(value, self.numeral(high, width)),
        )
    }

    fn resized(&self, value: SExpr, from: usize, to: usize, extension: &str) -> SExpr {
        match to.checked_sub(from) {
            Some(0) => value,
            Some(more) => self.apply(&format!("(_ {extension} {more})"), [value]),
            None => self.apply(&format!("(_ extract {} 0)", to - 1), [value]),
        }
    }

    fn numeral(&self, integer: &IBig, width: usize) -> SExpr {
        self.context.atom(match self.theory {
            Theory::Bits => format!("(_ bv{} {width})", integer.rem_euclid(IBig::ONE << width)),
            Theory::Integers if *integer < IBig::ZERO => format!("(- {})", integer.unsigned_abs()),
            Theory::Integers => integer.to_string(),
        })
    }

    fn sort(&self, width: usize) -> SExpr {
        self.context.atom(if width == 0 { "Int".into() } else { format!("(_ BitVec {width})") })
    }

    fn name(&self, of_integers: &'static str, of_bits: &'static str) -> &'static str {
        if self.theory == Theory::Integers { of_integers } else { of_bits }
    }

    fn apply<const COUNT: usize>(&self, name: &str, operands: [SExpr; COUNT]) -> SExpr {
        self.context.list([self.context.atom(name)].into_iter().chain(operands).collect())
    }
}
