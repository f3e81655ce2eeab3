//! Random numbers for a generator, of which some can be changed while the rest stay as they are.
//! A program that is varied so is still one that the generator could have written.

use fastrand::Rng;

/// A change alters one choice in about so many.
const RARITY: u64 = 40;

pub(crate) struct Dice {
    pub random: Rng,
    changes: Vec<u64>,
}

impl Dice {
    pub fn new(seed: u64, changes: &[u64]) -> Dice {
        Dice { random: Rng::with_seed(seed), changes: changes.to_vec() }
    }

    /// The numbers to take instead, if a change falls on the next choice.
    pub fn changed(&self) -> Option<Rng> {
        let mut others =
            self.changes.iter().rev().map(|it| Rng::with_seed(it ^ self.random.get_seed()));
        others.find_map(|mut it| (it.u64(0..RARITY) == 0).then_some(it))
    }
}
