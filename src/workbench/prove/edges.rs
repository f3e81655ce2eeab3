//! A solver that only tries values: small ones, those at the edges of each variable's range, and
//! those near the constants of the terms. It can find a solution, but never rule one out.

use dashu_int::IBig;
use fastrand::Rng;
use indexmap::IndexSet;

use crate::rules::symbolic::{Answer, Assertion, Model, Patience, Solver, Term, TermId, Terms};

pub(super) struct Edges {
    /// For one question.
    most_tries: usize,
    /// For all of them.
    tries_left: usize,
}

impl Edges {
    pub fn thorough() -> Edges {
        Edges { most_tries: 3_000, tries_left: 30_000 }
    }

    /// For plain counterexamples, and to spare a real solver the easy questions.
    pub fn quick() -> Edges {
        Edges { most_tries: 60, tries_left: usize::MAX }
    }
}

impl Solver for Edges {
    fn solve(&mut self, terms: &Terms, assertions: &[Assertion], _: Patience) -> Answer {
        let used = terms.under(assertions);
        let variables: Vec<_> = used
            .iter()
            .copied()
            .filter(|&it| matches!(terms.term(it), Term::Variable(_)))
            .collect();
        let choices: Vec<_> = variables.iter().map(|&it| edges(terms, it, &used)).collect();
        let all = choices.iter().fold(1usize, |all, it| all.saturating_mul(it.len()));
        let most = if variables.len() == 1 { all } else { self.most_tries };
        let (tries, mut random) = (all.min(most).min(self.tries_left), Rng::with_seed(0));
        for number in 0..tries {
            self.tries_left -= 1;
            let mut digits = number;
            let mut choose = |values: &IndexSet<IBig>| match tries == all {
                true => {
                    let digit = digits % values.len();
                    digits /= values.len();
                    digit
                }
                // The early tries keep to the first values.
                false => random.usize(0..values.len().min(1 + number / 2)),
            };
            let model: Model = variables
                .iter()
                .zip(&choices)
                .map(|(&variable, values)| (variable, values[choose(values)].clone()))
                .collect();
            if terms.are_met(assertions, &model) {
                return Answer::Possible(model);
            }
        }
        Answer::Unknown("no edge value meets it".into())
    }
}

fn edges(terms: &Terms, variable: TermId, used: &[TermId]) -> IndexSet<IBig> {
    let bounds = terms.narrowed(variable);
    let constants = used.iter().filter_map(|&it| {
        if let Term::Constant(it) = terms.term(it) { Some(it.clone()) } else { None }
    });
    let ends = [bounds.low.clone(), bounds.high.clone()].into_iter().filter(|_| bounds.is_finite());
    let is_alone =
        used.iter().filter(|&&it| matches!(terms.term(it), Term::Variable(_))).count() == 1;
    let powers = [2, 3, 5, 8, 16, 30, 31, 32, 62, 63]
        .into_iter()
        .chain((0..64).filter(|_| is_alone))
        .map(|it| IBig::ONE << it);
    let near = |it: IBig| [it.clone(), &it - 1, &it + 1, -it];
    let all = [0, 1, -1, 2, -2, 3]
        .map(IBig::from)
        .into_iter()
        .chain(ends.chain(constants).chain(powers).flat_map(near));
    all.filter(|it| bounds.has(it)).collect()
}
