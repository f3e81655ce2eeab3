//! The shape of the source tree.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::{files, read, stdout};

/// Each folder of src/, and those that it may import.
const LAYERS: [(&str, &[&str]); 8] = [
    ("syntax", &[]),
    ("ir", &["syntax"]),
    ("rules", &["syntax", "ir"]),
    ("driver", &["syntax", "ir", "rules"]),
    ("vm", &["syntax"]),
    ("workbench", &["syntax", "ir", "rules", "driver"]),
    ("scheme", &["syntax", "ir", "rules", "driver", "vm", "lang", "workbench"]),
    ("cli", &["syntax", "ir", "driver", "workbench", "scheme"]),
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

/// The first name of each path that follows `prefix`, in a list or alone.
fn names_after(prefix: &str, text: &str) -> Vec<String> {
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    let first = |path: &str| path.trim().chars().take_while(|&c| is_in_name(c)).collect();
    let paths = text.split(prefix).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split(';').next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    paths.map(first).collect()
}

/// For each module of a layer, the others that it imports, directly or by a re-exported name.
fn imports_within(layer: &str) -> BTreeMap<String, BTreeSet<String>> {
    let root = read(format!("src/{layer}/mod.rs"));
    let mut homes = BTreeMap::new();
    for export in root.split(" use ").skip(1).map(|it| it.split(';').next().unwrap()) {
        let (module, _) = export.split_once("::").unwrap();
        let names = names_after(&format!("{module}::"), export);
        homes.extend(names.into_iter().map(|name| (name, module.to_owned())));
    }
    let mut imports = BTreeMap::<_, BTreeSet<_>>::new();
    for (path, text) in sources(layer) {
        let parts: Vec<_> = path.trim_end_matches(".rs").split('/').skip(2).collect();
        let depth = parts.iter().filter(|&&it| it != "mod").count();
        let prefixes = [format!("crate::{layer}::"), format!("use {}", "super::".repeat(depth))];
        let names = prefixes.iter().filter(|_| depth > 0).flat_map(|it| names_after(it, &text));
        let modules = names.map(|name| homes.get(&name).cloned().unwrap_or(name));
        imports.entry(parts[0].to_owned()).or_default().extend(modules.filter(|it| it != parts[0]));
    }
    imports
}

#[test]
fn no_imports_go_in_a_circle_inside_the_driver_or_the_rules() {
    for layer in ["driver", "rules"] {
        let mut left = imports_within(layer);
        assert!(left.values().any(|imports| imports.iter().any(|it| left.contains_key(it))));
        while let Some((leaf, _)) =
            left.iter().find(|(_, imports)| imports.iter().all(|it| !left.contains_key(it)))
        {
            left.remove(&leaf.clone());
        }
        assert!(left.is_empty(), "in {layer}: {left:#?}");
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
