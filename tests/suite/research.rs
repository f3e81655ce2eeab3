//! The passes of examples/research are short and right. tests/transcripts has what they achieve.

use crate::support::{files, nanodrive, programs, read, stdout};

/// Each pass, and the most lines of rules that it may have.
const BUDGETS: [(&str, usize); 8] = [
    ("anf", 25),
    ("constants", 15),
    ("convert-closures", 35),
    ("count-calls", 20),
    ("cps", 100),
    ("cse", 45),
    ("dead-stores", 45),
    ("known-types", 30),
];

fn paths() -> Vec<String> {
    files("examples/research").iter().map(|it| it.to_str().unwrap().to_owned()).collect()
}

#[test]
fn each_is_within_its_lines() {
    for (name, budget) in BUDGETS {
        let text = read(format!("examples/research/{name}.yaml"));
        let rules = text.split_once("rules: |\n").unwrap().1.split("\nexamples:").next().unwrap();
        let code = rules.lines().map(str::trim).filter(|it| !it.is_empty() && !it.starts_with(';'));
        let lines = code.count();
        assert!(lines <= budget, "{name} has {lines} lines");
        assert!(text.lines().all(|line| line.chars().count() <= 100), "{name} has a long line");
    }
}

#[test]
fn with_each_every_program_prints_the_same() {
    for pass in paths() {
        for (program, expected) in programs() {
            assert_eq!(stdout(&["--with", &pass, &program]), expected, "{program} with {pass}");
        }
    }
}

#[test]
#[ignore = "slow"]
fn with_each_generated_programs_agree() {
    for pass in paths() {
        let outcome = nanodrive(&["fuzz", "--with", &pass, "--count", "100"]);
        assert_eq!(outcome.status, Some(0), "{pass}\n{}", outcome.stderr);
        assert!(outcome.stdout.contains("100 programs: 100 agree\n"), "{}", outcome.stdout);
    }
}

#[test]
fn a_slip_in_the_lowering_of_foo_is_named() {
    let (folder, right) =
        (tempfile::tempdir().unwrap(), crate::support::read("passes/front-ends/lower-foo.yaml"));
    let file = folder.path().join("lower-foo.yaml");
    for (old, new) in [
        ("prim <=", "prim <"),
        ("prim remainder", "prim modulo"),
        ("=> (or ?a ?b)", "=> (and ?a ?b)"),
    ] {
        std::fs::write(&file, right.replace(old, new)).unwrap();
        let arguments = ["fuzz", "--extension", "foo", "--with", file.to_str().unwrap()];
        let complaint = crate::support::nanodrive(&arguments).stderr;
        assert!(complaint.contains("pass `lower-foo` changes what"), "{new}: {complaint}");
    }
}
