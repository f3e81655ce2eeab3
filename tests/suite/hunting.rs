//! `fuzz` names each wrong pass in tests/passes, and accuses no right one.

use crate::support::{files, nanodrive, pipelines, stdout};

#[test]
fn each_wrong_pass_is_named_with_a_small_program_that_shows_it_again() {
    name_each("tests/passes/wrong", 45);
}

#[test]
fn no_right_pass_is_accused_and_each_of_its_rules_is_tested() {
    accuse_none("tests/passes/right", &["--count", "100", "--strict"]);
}

#[test]
#[ignore = "slow"]
fn subtle_passes_are_told_apart() {
    name_each("tests/passes/subtle/wrong", 90);
    accuse_none("tests/passes/subtle/right", &[]);
}

/// A dump may have more nodes than source, since it has an entry for each procedure.
fn name_each(passes: &str, most_nodes: usize) {
    let folder = tempfile::tempdir().unwrap();
    let counterexample = folder.path().join("found.scm").to_str().unwrap().to_owned();
    for file in files(passes) {
        let (pass, name) = (file.to_str().unwrap(), file.file_stem().unwrap().to_str().unwrap());
        let found = nanodrive(&["fuzz", "--with", pass, "--seed", "1", "--count", "500"]);
        assert_eq!(found.status, Some(3), "{name}: {}", found.stderr);
        let heading = format!(";; Pass `{name}` goes wrong on this program of ");
        let nodes: usize = found
            .stdout
            .strip_prefix(&heading)
            .expect(name)
            .split(' ')
            .next()
            .unwrap()
            .parse()
            .unwrap();
        assert!(nodes <= most_nodes, "{}", found.stdout);
        assert!(found.stderr.contains(&format!("{name}.yaml:")), "{}", found.stderr);

        std::fs::write(&counterexample, &found.stdout).unwrap();
        let again = nanodrive(&["blame", "--with", pass, &counterexample]);
        assert_eq!(again.status, Some(3), "{}", found.stdout);
        assert!(again.stderr.contains(&format!("pass `{name}`")), "{}", again.stderr);
    }
}

fn accuse_none(passes: &str, flags: &[&str]) {
    for file in files(passes) {
        let outcome = nanodrive(&[&["fuzz", "--with", file.to_str().unwrap()], flags].concat());
        assert_eq!(outcome.status, Some(0), "{file:?}: {}", outcome.stderr);
        assert!(outcome.stdout.contains("direct tests of the rules: all agree\n"), "{file:?}");
    }
}

#[test]
#[ignore = "slow"]
fn every_pipeline_keeps_the_behaviour_of_generated_programs() {
    for pipeline in pipelines() {
        for allocator in ["tmp-alloc.allocator=liveness", "tmp-alloc.allocator=stack"] {
            let report = stdout(&[
                "fuzz",
                "--pipeline",
                &pipeline,
                "--set",
                allocator,
                "--seed",
                "7",
                "--count",
                "300",
            ]);
            assert!(report.contains("300 programs: 300 agree\n"), "{pipeline}: {report}");
        }
    }
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let [one, many] = ["1", "5"].map(|jobs| {
        nanodrive(&["fuzz", "--with", "tests/passes/wrong/times-one.yaml", "--jobs", jobs])
    });
    assert_eq!(one.status, Some(3));
    assert_eq!((one.stdout, one.stderr), (many.stdout, many.stderr));
}

#[test]
fn every_form_of_real_programs_can_be_run() {
    let programs = ["control.scm", "data.scm", "macros.scm", "libraries.scm"]
        .map(|name| format!("tests/programs/{name}"));
    let others =
        ["adder.lisp", "curry.foo", "forward.pn"].map(|name| format!("examples/programs/{name}"));
    for pipeline in pipelines() {
        for program in programs.iter().chain(&others) {
            let report = stdout(&["blame", "--pipeline", &pipeline, program]);
            assert!(report.starts_with("no pass changes"), "{report}");
        }
    }
}
