//! The choices that make one instance of a pattern. The first way is always the plainest.

use fastrand::Rng;

pub(super) struct Choices {
    plan: Plan,
    /// How many ways each choice so far had.
    pub sizes: Vec<usize>,
}

#[derive(Clone)]
pub(super) enum Plan {
    /// Each choice takes the same way, where it has so many.
    Uniform(usize),
    /// The same, but for one.
    Except {
        uniform: usize,
        choice: usize,
        way: usize,
    },
    Random(Rng),
}

impl Choices {
    pub fn new(plan: Plan) -> Choices {
        Choices { plan, sizes: vec![] }
    }

    pub fn among(&mut self, size: usize) -> usize {
        self.sizes.push(size);
        let size = size.max(1);
        match &mut self.plan {
            Plan::Except { choice, way, .. } if *choice + 1 == self.sizes.len() => *way % size,
            Plan::Uniform(way) | Plan::Except { uniform: way, .. } => *way % size,
            Plan::Random(random) => {
                let most = if random.bool() { size } else { size.min(3) };
                random.usize(0..most)
            }
        }
    }

    pub fn one_of<T: Clone>(&mut self, ways: &[T]) -> Option<T> {
        ways.get(self.among(ways.len())).cloned()
    }
}
