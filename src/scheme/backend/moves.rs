//! Orders a set of register moves that are meant to happen at once.

use rustc_hash::FxHashMap;

/// Takes and gives `(target, source)`. No two have one target. `spare` breaks cycles.
pub(super) fn order(moves: &[(usize, usize)], spare: usize) -> Vec<(usize, usize)> {
    let needed = moves.iter().copied().filter(|(target, source)| target != source);
    if needed.clone().nth(1).is_none() {
        return needed.collect();
    }
    let mut sources: FxHashMap<usize, usize> = needed.clone().collect();
    let mut readers = FxHashMap::<usize, usize>::default();
    needed.clone().for_each(|(_, source)| *readers.entry(source).or_default() += 1);
    let mut ordered = Vec::new();
    for (mut target, _) in needed.clone() {
        // Once a move is made, its source may be free to be written in turn.
        while readers.get(&target).is_none_or(|&count| count == 0)
            && let Some(source) = sources.remove(&target)
        {
            ordered.push((target, source));
            readers.entry(source).and_modify(|count| *count -= 1);
            target = source;
        }
    }
    for (start, _) in needed {
        ordered.extend(sources.contains_key(&start).then_some((spare, start)));
        let mut target = start;
        while let Some(source) = sources.remove(&target) {
            ordered.push((target, if source == start { spare } else { source }));
            target = source;
        }
    }
    ordered
}

#[cfg(test)]
proptest::proptest! {
    #[test]
    fn each_target_gets_what_its_source_held(sources in proptest::collection::vec(0..8usize, 0..8)) {
        let moves: Vec<_> = sources.iter().copied().enumerate().collect();
        let mut registers: Vec<_> = (0..9).collect();
        order(&moves, 8).into_iter().for_each(|(target, source)| registers[target] = registers[source]);
        assert_eq!(registers[..sources.len()], sources);
    }
}
