//! Asks z3, over SMT-LIB.

use std::io;

use dashu_int::IBig;
use easy_smt::{Context, ContextBuilder, SExpr, SExprData};

use super::edges::Edges;
use super::encode::{Encoder, Theory};
use crate::rules::symbolic::{
    Answer, Assertion, Model, Operator, Patience, Solver, Term, TermId, Terms,
};
use crate::syntax::Diagnostic;

/// Each theory is quick on some questions that the other never settles, so both get a short try
/// before either gets a long one.
const MILLISECONDS: [u32; 2] = [400, 10_000];

pub(super) struct Z3 {
    context: Context,
    /// It has stopped answering.
    pub failure: Option<Diagnostic>,
}

impl Z3 {
    pub fn start() -> Result<Z3, Diagnostic> {
        let context = ContextBuilder::new().with_z3_defaults().build().map_err(|error| {
            if error.kind() != io::ErrorKind::NotFound {
                return Diagnostic::error(format!("z3 does not start: {error}"));
            }
            Diagnostic::error("`prove` needs the solver z3, and it is not on the PATH").help(
                "install it with `apt install z3`, `brew install z3` or `pip install z3-solver`",
            )
        })?;
        Ok(Z3 { context, failure: None })
    }

    /// `None` if this way does not settle it.
    fn ask(
        &mut self,
        terms: &Terms,
        assertions: &[Assertion],
        theory: Theory,
        milliseconds: u32,
    ) -> io::Result<Option<Answer>> {
        let context = &mut self.context;
        context.push()?;
        let mut encoder = Encoder::new(context, terms, theory);
        assertions.iter().try_for_each(|&it| encoder.assert(it))?;
        let Encoder { variables, is_complete, .. } = encoder;
        let tactic = match theory {
            Theory::Bits => "(then simplify propagate-values solve-eqs simplify bit-blast aig sat)",
            Theory::Integers => {
                "(then (using-params simplify :som true) propagate-values solve-eqs smt)"
            }
        };
        let check = context.atom(format!("(check-sat-using (try-for {tactic} {milliseconds}))"));
        let response = exchange(context, check)?;
        let answer = match context.get_atom(response) {
            Some("unsat") if is_complete => Some(Answer::Impossible),
            // An encoding may leave an operation open, so a solution is checked.
            Some("sat") => Some(model(context, &variables)?)
                .filter(|it| terms.are_met(assertions, it))
                .map(Answer::Possible),
            _ => None,
        };
        context.pop().map(|()| answer)
    }
}

impl Solver for Z3 {
    fn solve(&mut self, terms: &Terms, assertions: &[Assertion], patience: Patience) -> Answer {
        if let found @ Answer::Possible(_) = Edges::quick().solve(terms, assertions, patience) {
            return found;
        }
        let used = terms.under(assertions);
        let is_bitwise = |it: &TermId| match terms.term(*it) {
            Term::Binary(Operator::ShiftRight | Operator::ShiftLeft, _, count) => {
                !matches!(terms.term(*count), Term::Constant(_))
            }
            Term::Binary(operator, ..) => {
                matches!(operator, Operator::BitAnd | Operator::BitOr | Operator::BitXor)
            }
            _ => false,
        };
        let mut theories = [Theory::Integers, Theory::Bits];
        if used.iter().any(is_bitwise) && used.iter().all(|&it| terms.bounds(it).is_finite()) {
            theories.reverse();
        }
        let rounds = MILLISECONDS.into_iter().take(if patience == Patience::Long { 2 } else { 1 });
        for (milliseconds, theory) in rounds.flat_map(|it| theories.map(|theory| (it, theory))) {
            match self.ask(terms, assertions, theory, milliseconds) {
                Ok(None) => {}
                Ok(Some(answer)) => return answer,
                Err(error) => {
                    self.failure
                        .get_or_insert(Diagnostic::error(format!("z3 has failed: {error}")));
                    break;
                }
            }
        }
        Answer::Unknown("z3 did not settle it in time".into())
    }
}

/// Any command may get an error for its answer.
fn exchange(context: &mut Context, command: SExpr) -> io::Result<SExpr> {
    context.raw_send(command)?;
    let response = context.raw_recv().map_err(|_| io::Error::other("it has stopped"))?;
    match context.get_list(response) {
        Some(&[word, _]) if context.get_atom(word) == Some("error") => {
            Err(io::Error::other(context.display(response).to_string()))
        }
        _ => Ok(response),
    }
}

fn model(context: &mut Context, variables: &[(TermId, SExpr)]) -> io::Result<Model> {
    if variables.is_empty() {
        return Ok(Model::default());
    }
    let names = context.list(variables.iter().map(|&(_, name)| name).collect());
    let pairs = exchange(context, context.list(vec![context.atom("get-value"), names]))?;
    let known = variables.iter().zip(context.get_list(pairs).unwrap_or_default()).filter_map(
        |(&(variable, _), &pair)| {
            Some((variable, integer(context, *context.get_list(pair)?.last()?)?))
        },
    );
    Ok(known.collect())
}

/// A numeral, its negation, or a vector of bits in two's complement.
fn integer(context: &Context, value: SExpr) -> Option<IBig> {
    let (digits, bits_each) = match context.get(value) {
        SExprData::List(&[_minus, magnitude]) => return Some(-integer(context, magnitude)?),
        SExprData::Atom(text) if let Some(digits) = text.strip_prefix("#x") => (digits, 4),
        SExprData::Atom(text) if let Some(digits) = text.strip_prefix("#b") => (digits, 1),
        SExprData::Atom(text) => return text.parse().ok(),
        _ => return None,
    };
    let (unsigned, count) = (
        IBig::from_str_radix(digits, 1 << bits_each).ok()?,
        IBig::ONE << (digits.len() * bits_each),
    );
    Some(if unsigned >= &count >> 1 { unsigned - count } else { unsigned })
}
