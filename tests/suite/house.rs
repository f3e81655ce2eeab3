//! The shape of the source tree.

use crate::support::{files, read, stdout};

/// Each folder of src/, and those that it may import.
const LAYERS: [(&str, &[&str]); 8] = [
    ("syntax", &[]),
    ("ir", &["syntax"]),
    ("rules", &["syntax", "ir"]),
    ("driver", &["syntax", "ir", "rules"]),
    ("vm", &["syntax"]),
    ("plugins", &["syntax", "ir", "driver", "vm", "lang"]),
    ("workbench", &["syntax", "ir", "rules", "driver", "vm", "lang", "plugins"]),
    ("cli", &["syntax", "ir", "driver", "vm", "plugins", "workbench"]),
];

fn sources(layer: &str) -> Vec<(String, String)> {
    let rust =
        files(format!("src/{layer}")).into_iter().filter(|path| path.extension().unwrap() == "rs");
    rust.map(|path| (path.display().to_string(), read(path))).collect()
}

#[test]
fn imports_point_one_way() {
    for (layer, allowed) in LAYERS {
        let others = LAYERS.iter().map(|it| it.0).chain(["lang"]);
        for forbidden in others.filter(|other| *other != layer && !allowed.contains(other)) {
            for (path, text) in sources(layer) {
                assert!(
                    !text.contains(&format!("crate::{forbidden}")),
                    "{path} imports {forbidden}"
                );
            }
        }
    }
}

#[test]
fn the_framework_knows_nothing_of_scheme_or_the_vm_and_does_not_print() {
    for (path, text) in ["ir", "rules", "driver"].into_iter().flat_map(sources) {
        for word in ["Scheme", "closure", "bytecode", "hoist", "\"core\"", "println!", "stdout()"] {
            assert!(!text.contains(word), "{path} has `{word}`");
        }
    }
}

#[test]
fn the_schemas_have_the_keys_that_the_loader_takes() {
    let folder = tempfile::tempdir().unwrap();
    for (kind, start) in
        [("pass", "from: core"), ("language", "add: {}"), ("pipeline", "passes: []")]
    {
        let file = folder.path().join("probe.yaml");
        std::fs::write(&file, format!("name: probe\n{start}\nzzzzzzzzzzzzzzzz: 1\n")).unwrap();
        let complaint = crate::support::nanodrive(&["check", file.to_str().unwrap()]).stderr;
        let mut taken: Vec<_> =
            complaint.split_once("expected ").unwrap().1.split('`').skip(1).step_by(2).collect();
        taken.sort_unstable();
        let schema: serde_json::Value = serde_json::from_str(&stdout(&["schema", kind])).unwrap();
        assert_eq!(schema["properties"].as_object().unwrap().keys().collect::<Vec<_>>(), taken);
    }
}

#[test]
fn the_example_has_the_views_of_its_language() {
    assert_eq!(
        stdout(&["lang", "examples/calc/calc.yaml", "--rust"]),
        read("examples/calc/views.rs")
    );
}

#[test]
fn the_manual_lists_the_built_in_functions_that_there_are() {
    assert!(read("docs/built-ins.md").ends_with(&stdout(&["builtins", "--rules"])));
}
