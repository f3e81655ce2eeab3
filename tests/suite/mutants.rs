//! Rules with a slip in them are refused with a place, or run; neither crashes the engine.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::support::{files, nanodrive, read};

#[derive(Clone, Debug)]
enum Slip {
    Drop(Index),
    Repeat(Index),
    Replace {
        word: Index,
        with: Index,
    },
    /// Of two variables, which often leaves the rules well-typed.
    Confuse {
        variable: Index,
        with: Index,
    },
}

fn slip() -> impl Strategy<Value = Slip> {
    let two = any::<(Index, Index)>;
    prop_oneof![
        any::<Index>().prop_map(Slip::Drop),
        any::<Index>().prop_map(Slip::Repeat),
        two().prop_map(|(word, with)| Slip::Replace { word, with }),
        two().prop_map(|(variable, with)| Slip::Confuse { variable, with }),
    ]
}

/// Words, and each character between them.
fn pieces(text: &str) -> Vec<&str> {
    let is_gap = |it: char| it.is_whitespace() || "(){}".contains(it);
    let split =
        text.split_inclusive(is_gap).map(|it| it.split_at(it.trim_end_matches(is_gap).len()));
    split.flat_map(|(word, gap)| [word, gap]).filter(|it| !it.is_empty()).collect()
}

fn mutant(rules: &str, slip: &Slip) -> String {
    let mut pieces = pieces(rules);
    let places = |is_wanted: fn(&str) -> bool| -> Vec<usize> {
        (0..pieces.len()).filter(|&at| is_wanted(pieces[at])).collect()
    };
    let words = places(|it| !it.trim().is_empty());
    let variables = places(|it| it.starts_with('?'));
    match slip {
        Slip::Drop(word) => pieces[*word.get(&words)] = "",
        Slip::Repeat(word) => pieces.insert(*word.get(&words) + 1, " ... "),
        Slip::Replace { word, with } => pieces[*word.get(&words)] = pieces[*with.get(&words)],
        Slip::Confuse { variable, with } => {
            let at = variable.index(variables.len());
            let near = &variables[at.saturating_sub(6)..=at];
            pieces[variables[at]] = pieces[*with.get(near)];
        }
    }
    pieces.concat()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").map_or(400, |it| it.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_slip_never_crashes_the_engine(file in select(files("examples/research")), slip in slip()) {
        let text = read(&file);
        let (keys, rest) = text.split_once("rules: |\n").unwrap();
        let rules = mutant(rest.split("\nexamples:").next().unwrap(), &slip);
        let folder = tempfile::tempdir().unwrap();
        let pass = folder.path().join("mutant.yaml").to_str().unwrap().to_owned();
        std::fs::write(&pass, format!("{keys}rules: |\n{rules}\n")).unwrap();

        let name = file.file_stem().unwrap().to_str().unwrap();
        let outcome = nanodrive(&["--with", &pass, "--until", name, "examples/programs/queens.scm"]);
        let report = format!("{rules}\n{}", outcome.stderr);
        prop_assert!(!outcome.stderr.contains("panicked"), "{}", report);
        match outcome.status {
            Some(0) => prop_assert!(!outcome.stdout.is_empty(), "{}", report),
            Some(2) => prop_assert!(outcome.stderr.contains("mutant.yaml:"), "{}", report),
            Some(3) => prop_assert!(outcome.stderr.contains(&format!("`{name}`")), "{}", report),
            other => prop_assert!(false, "status {:?}\n{}", other, report),
        }
    }
}
