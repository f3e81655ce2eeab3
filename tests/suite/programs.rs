//! Whole programs print the same, however they are compiled.

use std::collections::{BTreeMap, BTreeSet};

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
        for pipeline in pipelines() {
            let printed = stdout(&["--stress-collector", "--pipeline", &pipeline, &program]);
            assert_eq!(printed, expected, "{program} under {pipeline}");
        }
    }
}

#[test]
fn native_code_does_what_the_interpreter_does() {
    for (program, expected) in programs() {
        for pipeline in pipelines() {
            let printed = stdout(&["--stress-native", "--pipeline", &pipeline, &program]);
            assert_eq!(printed, expected, "{program} under {pipeline}");
        }
    }
    for (program, expected) in small_programs() {
        assert_eq!(stdout(&["--stress-native", "--stress-collector", &program]), expected);
    }
    assert_eq!(stdout(&["--stress-native", "tests/native/edges.scm"]), "46953\n");
    let report = stdout(&["fuzz", "--stress-native", "--count", "300"]);
    assert!(report.contains("300 programs: 300 agree\n"), "{report}");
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

/// The programs of each front end, by extension.
fn small_programs_by_front_end() -> BTreeMap<String, Vec<(String, String)>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (program, expected) in small_programs() {
        let extension = program.rsplit('.').next().unwrap().to_owned();
        groups.entry(extension).or_default().push((program, expected));
    }
    groups
}

#[test]
fn a_pipeline_without_any_one_pass_is_refused_or_right() {
    let (mut refused, mut right) = (BTreeSet::new(), BTreeSet::new());
    for pipeline in pipelines() {
        for programs in small_programs_by_front_end().values() {
            let (sample, _) = &programs[0];
            let all = passes(&["--pipeline", &pipeline, sample]);
            // Without its first pass a pipeline reads a dump, and without its last it prints one.
            for pass in all[1..all.len() - 1].iter().cloned() {
                let flags = ["--pipeline", &pipeline, "--without", &pass];
                let plan = nanodrive(&[&["plan", sample], &flags[..]].concat());
                if plan.status != Some(0) {
                    assert_eq!(plan.status, Some(2), "{flags:?}\n{}", plan.stderr);
                    refused.insert(pass);
                } else {
                    for (program, expected) in programs {
                        let printed = stdout(&[&flags[..], &[program]].concat());
                        assert_eq!(&printed, expected, "{program} with {flags:?}");
                    }
                    right.insert(pass);
                }
            }
        }
    }
    assert!(refused.contains("box-reentrant") && refused.contains("box-assigned"), "{refused:?}");
    assert!(right.contains("inline") && right.contains("smash"), "{right:?}");
}

#[test]
fn binding_many_values_takes_code_in_proportion() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("wide.scm").to_str().unwrap().to_owned();
    for keyword in ["let-values", "let*-values"] {
        let code_size = |count: usize| {
            let bindings: String = (0..count).map(|it| format!("((a{it} b{it}) (two))")).collect();
            let names: String = (0..count).map(|it| format!(" a{it} b{it}")).collect();
            let form = format!("({keyword} ({bindings}) (+{names}))");
            std::fs::write(&file, format!("(define (two) (values 1 2)) (write {form})")).unwrap();
            assert_eq!(stdout(&["--pipeline", "plain", &file]), (3 * count).to_string());
            stdout(&["--pipeline", "plain", "--until", "flatten", &file]).split_whitespace().count()
        };
        let (few, many) = (code_size(300), code_size(3000));
        assert!(many < 11 * few, "{keyword}: {few} words of code, then {many}");
    }
}

/// Orders that are legal, and that the default pipeline does not have by itself.
const REVERSALS: [[&str; 2]; 3] =
    [["drop-dead", "inline"], ["propagate", "find-loops"], ["lift-known", "simplify-tests"]];

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_legal_order_gives_the_same_output(
        reversal in proptest::sample::select(&REVERSALS),
        mut shuffled in Just(passes(&[])).prop_shuffle(),
        (program, expected) in proptest::sample::select(small_programs()),
    ) {
        let has_order = |plan: &[String], [first, second]: [&str; 2]| {
            plan.iter().position(|it| it == first) < plan.iter().position(|it| it == second)
        };
        let mut plan = passes(&[&program]);
        prop_assert!(!has_order(&plan, reversal));
        // To `--order`, `desugar` is the whole group of that name.
        shuffled.retain(|pass| plan.contains(pass) && pass != "desugar");
        let pairs = shuffled.windows(2).map(|pair| [pair[0].as_str(), pair[1].as_str()]);
        // Each further constraint is kept if the driver finds an order that meets it.
        let mut orders = Vec::new();
        for pair in [reversal].into_iter().chain(pairs) {
            orders.push(format!("--order={}", pair.join(",")));
            let flags: Vec<_> = orders.iter().map(String::as_str).chain([&*program]).collect();
            let outcome = nanodrive(&[&["plan"], &flags[..]].concat());
            if outcome.status == Some(0) {
                plan = outcome.stdout.lines().map(|it| it.split(' ').next().unwrap().into()).collect();
                prop_assert!(has_order(&plan, pair), "{:?} gives {:?}", flags, plan);
            } else {
                let is_known_to_be_legal = pair == reversal || has_order(&plan, pair);
                prop_assert!(!is_known_to_be_legal, "{:?}\n{}", flags, outcome.stderr);
                orders.pop();
            }
        }
        let flags: Vec<_> = orders.iter().map(String::as_str).collect();
        prop_assert_eq!(stdout(&[&[program.as_str()], &flags[..]].concat()), expected);
    }
}
