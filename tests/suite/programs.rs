//! Whole programs print the same, however they are compiled.

use proptest::prelude::*;

use crate::support::{nanodrive, passes, pipelines, programs, stdout};

/// These take too long to run many times over.
const LARGE: [&str; 4] = ["long-jumps", "wide-call", "gc-deep-structure", "deep-"];

fn small_programs() -> Vec<(String, String)> {
    programs()
        .into_iter()
        .filter(|(path, _)| !LARGE.iter().any(|name| path.contains(name)))
        .collect()
}

#[test]
fn every_pipeline_and_allocator_gives_the_expected_output() {
    for (program, expected) in programs() {
        for pipeline in pipelines() {
            for allocator in ["tmp-alloc.allocator=liveness", "tmp-alloc.allocator=stack"] {
                let printed = stdout(&["--pipeline", &pipeline, "--set", allocator, &program]);
                assert_eq!(printed, expected, "{program} under {pipeline} with {allocator}");
            }
        }
    }
}

#[test]
fn a_collection_at_every_allocation_changes_nothing() {
    for (program, expected) in small_programs() {
        assert_eq!(stdout(&["--stress-collector", &program]), expected, "{program}");
    }
}

#[test]
fn a_dump_reads_back_as_itself_and_runs_on() {
    let folder = tempfile::tempdir().unwrap();
    let dump = folder.path().join("dump").to_str().unwrap().to_owned();
    for pipeline in pipelines() {
        let stride = if pipeline == "default" { 1 } else { 5 };
        for (program, expected) in small_programs().into_iter().step_by(stride) {
            let with = |more: &[&str]| {
                stdout(&[&["--pipeline", &pipeline, "-I", "tests/programs"], more].concat())
            };
            for pass in
                passes(&["--pipeline", &pipeline, &program]).iter().filter(|it| *it != "assemble")
            {
                let text = with(&["--until", pass, &program]);
                std::fs::write(&dump, &text).unwrap();
                assert_eq!(
                    with(&["--from", pass, "--until", pass, &dump]),
                    text,
                    "{program} after {pass}"
                );
                assert_eq!(
                    with(&["--from", pass, &dump]),
                    expected,
                    "{program} from {pass} of {pipeline}"
                );
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_legal_order_gives_the_same_output(
        shuffled in Just(passes(&[])).prop_shuffle(),
        (program, expected) in proptest::sample::select(small_programs()),
    ) {
        // Each further constraint is kept if the driver finds an order that meets it.
        let mut orders = Vec::new();
        for pair in shuffled.windows(2) {
            orders.push(format!("--order={}", pair.join(",")));
            let flags: Vec<_> = orders.iter().map(String::as_str).collect();
            if nanodrive(&[&["plan", &program], &flags[..]].concat()).status != Some(0) {
                orders.pop();
            }
        }
        let flags: Vec<_> = orders.iter().map(String::as_str).collect();
        prop_assert_eq!(stdout(&[&[program.as_str()], &flags[..]].concat()), expected);
    }
}
