//! Keeps the programs that were the first to reach a clause, so that they can be varied.

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;

use super::supplier::Recipe;
use super::tally::{Clause, Uses};
use crate::syntax::Source;

#[derive(Clone, Default)]
pub(super) struct Corpus {
    by_feature: BTreeMap<Feature, Reached>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Feature {
    clause: Clause,
    /// To use it twice, or four times, is to reach something new.
    magnitude: u32,
    is_tested: bool,
}

#[derive(Clone)]
struct Reached {
    first: Arc<Kept>,
    programs: usize,
}

pub(super) struct Kept {
    pub recipe: Recipe,
    pub source: Arc<Source>,
}

impl Corpus {
    pub fn add(&mut self, recipe: Recipe, source: Arc<Source>, uses: &Uses) {
        let kept = Arc::new(Kept { recipe, source });
        for (&clause, count) in &uses.0 {
            let feature = Feature {
                clause,
                magnitude: count.fired.ilog2().min(2),
                is_tested: count.tested > 0,
            };
            self.by_feature
                .entry(feature)
                .or_insert_with(|| Reached { first: kept.clone(), programs: 0 })
                .programs += 1;
        }
    }

    /// The fewer programs have reached a feature, the likelier its own is chosen.
    pub fn choose(&self, random: &mut Rng) -> Option<Arc<Kept>> {
        let weight = |it: &Reached| 1.0 / (it.programs * it.programs) as f64;
        let mut left = random.f64() * self.by_feature.values().map(weight).sum::<f64>();
        let chosen = self.by_feature.values().find(|it| {
            left -= weight(it);
            left <= 0.0
        });
        chosen.map(|it| it.first.clone())
    }
}
