//! Plugins from outside the crate. The test program runs itself as a nanodrive that has them.

use std::process::Command;

use nanodrive::lang::core::{Build, Expr, Top, form};
use nanodrive::{Context, Diagnostic, Fault, Registry, Tree};

#[path = "../format-1/plugin.rs"]
mod format_1;
#[path = "../format-2/plugin.rs"]
mod format_2;

const ARGUMENTS: &str = "PLUGIN_TEST_ARGUMENTS";

fn registry() -> Registry {
    fn each_prim(
        context: &mut Context,
        items: Vec<Top>,
        mut rule: fn(&mut Tree, form::Prim) -> Option<Expr>,
    ) -> Result<Vec<Top>, Diagnostic> {
        Ok(items.into_iter().map(|item| context.ir.rewrite(item, &mut rule)).collect())
    }
    let mut registry = Registry::bundled();
    format_1::register(&mut registry);
    format_2::register(&mut registry);
    registry
        .file("passes/panics.yaml", "{name: panics, from: core, plugin: panics}")
        .plugin("panics", |context, items| {
            each_prim(context, items, |ir, prim| {
                (prim.name(ir).as_str() == "<").then(|| panic!("no way"))
            })
        })
        .file("passes/invents.yaml", "{name: invents, from: core, plugin: invents}")
        .plugin("invents", |context, items| {
            each_prim(context, items, |ir, _| {
                let stranger = ir.fresh("stranger");
                Some(ir.var(stranger.into()))
            })
        })
        .file(
            "passes/claims.yaml",
            "{name: claims, from: core, gives: [no-products], plugin: claims}",
        )
        .plugin("claims", |_, items: Vec<Top>| Ok(items))
        .form_fact("no-products", |ir, prim: form::Prim| match prim.name(ir).as_str() {
            "*" => Err(Fault::new(prim, "here is a product")),
            _ => Ok(()),
        });
    registry
}

/// Does nothing unless `with_plugins` has started it.
#[test]
#[ignore = "the other tests here run it"]
fn as_nanodrive() {
    if let Ok(arguments) = std::env::var(ARGUMENTS) {
        std::process::exit(nanodrive::run(registry(), arguments.split(' ')).into());
    }
}

#[track_caller]
fn check(arguments: &str, status: i32, expected: &[&str]) {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command
        .args(["--exact", "plugins::as_nanodrive", "--ignored", "--nocapture"])
        .env(ARGUMENTS, arguments);
    let output = command.current_dir(crate::support::root()).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(status), "{text}");
    for part in expected {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
}

#[test]
fn a_panic_is_the_failure_of_its_pass_at_the_place_it_was_working_on() {
    check(
        "--with panics examples/programs/ledger.scm",
        3,
        &["error: pass `panics` panicked: no way", "ledger.scm:8:14"],
    );
}

#[test]
fn a_program_that_makes_a_pass_panic_is_reduced() {
    check("reduce --with panics examples/programs/ledger.scm", 0, &["\n(< 0)\n"]);
}

#[test]
fn the_scope_of_what_a_plugin_builds_is_checked() {
    check(
        "--with invents examples/programs/ledger.scm",
        3,
        &["pass `invents` left `stranger` unbound", "ledger.scm:3:19"],
    );
}

#[test]
fn a_fact_that_a_pass_gives_is_checked() {
    let expected = [
        "after pass `claims`, `no-products` does not hold",
        "ledger.scm:7:16",
        "here is a product",
    ];
    check("--with claims examples/programs/ledger.scm", 3, &expected);
}

#[test]
fn the_plugin_of_format_1_still_works() {
    check("test name-constants", 0, &["1 of 1 example passed"]);
    check(
        "--with name-constants examples/programs/ledger.scm",
        0,
        &["(large 100)", "warning: 100 is large", "ledger.scm:8:23"],
    );
}

#[test]
fn the_plugin_of_format_2_still_works() {
    let run = "run --pipeline tallying --stats tests/format-2/program.tally -- a";
    check(run, 0, &["1\n[\"a\"] 0\n", "items"]);
    let found = [";;; Pass `miscount` goes wrong", "\n(say 2) ; printed\n"];
    check("fuzz --pipeline tallying", 3, &found);
}

#[test]
fn the_tools_work_with_an_empty_registry() {
    let folder = tempfile::tempdir().unwrap();
    let wrong = folder.path().join("wrong.yaml");
    std::fs::write(&wrong, "name: wrong\nfrom: gates\nrules: (nand ?a ?a) => ?a\n").unwrap();
    let (program, page) = ("examples/logic/carry.logic", folder.path().join("page.html"));
    let status = |words: &[&str]| {
        let pipeline = ["--pipeline", "examples/logic/pipeline.yaml"];
        nanodrive::run(Registry::empty(), [words, &pipeline].concat())
    };
    assert_eq!(status(&["run", program]), 0);
    assert_eq!(status(&["blame", program]), 0);
    assert_eq!(status(&["compare", program]), 0);
    assert_eq!(status(&["report", program, "-o", page.to_str().unwrap()]), 0);
    assert_eq!(status(&["fuzz", "--count", "50"]), 0);
    assert_eq!(status(&["fuzz", "--with", wrong.to_str().unwrap()]), 3);
}
