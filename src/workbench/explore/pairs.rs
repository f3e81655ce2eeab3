//! Which passes of a group enable one another, and which commute. Each pair runs alone, once, on the
//! programs as the rest of the pipeline leaves them.

use super::candidate::Space;
use super::lab::{Lab, Reading, Task};
use crate::driver::{Catalog, Member};
use crate::syntax::Diagnostic;

/// The work grows with the square of the number of passes, so not all programs take part.
const MOST_PROGRAMS: usize = 12;

#[derive(Default)]
pub(super) struct Pairs {
    pub passes: Vec<String>,
    pub programs: usize,
    pub enabling: Vec<Enabling>,
    /// Both change some program, and on each the two orders give the same.
    pub commuting: Vec<[String; 2]>,
}

/// In some programs the second changes nothing, unless the first has run.
pub(super) struct Enabling {
    pub first: String,
    pub second: String,
    pub programs: usize,
}

pub(super) fn find(
    catalog: &Catalog,
    space: &Space,
    lab: &Lab,
    programs: &[usize],
) -> Result<Pairs, Diagnostic> {
    let programs: Vec<_> =
        programs.iter().copied().step_by(programs.len().div_ceil(MOST_PROGRAMS).max(1)).collect();
    let read = |passes: &[&Member]| -> Result<Option<Vec<Reading>>, Diagnostic> {
        let Some(plan) = space.with_only(catalog, passes) else { return Ok(None) };
        Ok(lab
            .run(&[plan], &programs, Task::Compile)?
            .into_iter()
            .flatten()
            .map(Result::ok)
            .collect())
    };
    let passes = space.passes();
    let alone = passes.iter().map(|&it| read(&[it])).collect::<Result<Vec<_>, _>>()?;
    let name = |position: usize| passes[position].pass.name.clone();
    let mut pairs = Pairs {
        passes: (0..passes.len()).map(name).collect(),
        programs: programs.len(),
        ..Pairs::default()
    };
    for (a, b) in (0..passes.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
        if passes[a].pass.from.name != passes[b].pass.from.name {
            continue;
        }
        let orders = [read(&[passes[a], passes[b]])?, read(&[passes[b], passes[a]])?];
        for ((first, second), after) in [(a, b), (b, a)].into_iter().zip(&orders) {
            let readings = alone[second].iter().flatten().zip(after.iter().flatten());
            match readings.filter(|(alone, after)| !alone.is_changed && after.is_changed).count() {
                0 => {}
                programs => pairs.enabling.push(Enabling {
                    first: name(first),
                    second: name(second),
                    programs,
                }),
            }
        }
        let is_busy = |position: usize| alone[position].iter().flatten().any(|it| it.is_changed);
        if let [Some(one), Some(other)] = &orders
            && is_busy(a)
            && is_busy(b)
            && one.iter().zip(other).all(|(one, other)| one.fingerprint == other.fingerprint)
        {
            pairs.commuting.push([name(a), name(b)]);
        }
    }
    pairs.enabling.sort_by_key(|it| std::cmp::Reverse(it.programs));
    Ok(pairs)
}
