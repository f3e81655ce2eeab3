//! One snapshot for each pass, over the programs in tests/samples.
//!
//! A pass has its snapshot under the first pipeline that runs it. Where it leaves a sample as it
//! is, the snapshot says only that.

use std::collections::BTreeMap;

use crate::support::{files, passes, pipelines, stdout};

#[test]
fn each_pass() {
    let mut pipelines = pipelines();
    pipelines.sort_by_key(|name| name != "plain");
    let mut snapshots = BTreeMap::<String, (String, String)>::new();
    for pipeline in &pipelines {
        // The passes that Scheme goes through are shown for Scheme alone.
        let scheme = passes(&["--pipeline", pipeline]);
        for sample in files("tests/samples").iter().map(|path| path.to_str().unwrap()) {
            let mut before = String::new();
            for pass in passes(&["--pipeline", pipeline, sample]) {
                let after = stdout(&["--pipeline", pipeline, "--until", &pass, sample]);
                let (owner, text) =
                    snapshots.entry(pass.clone()).or_insert((pipeline.clone(), String::new()));
                let is_own = sample.ends_with(".scm") || !scheme.contains(&pass) || pass == "smash";
                if owner == pipeline && is_own {
                    *text += &format!(
                        ";;; {sample}\n{}",
                        if after == before { "unchanged\n" } else { &after }
                    );
                }
                before = after;
            }
        }
    }
    assert!(snapshots.contains_key("hoist"));
    for (pass, (_, text)) in snapshots {
        insta::with_settings!({ snapshot_path => "../snapshots", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(pass, text);
        });
    }
}

#[test]
fn insta_reads_what_the_command_keeps() {
    let folder = tempfile::tempdir().unwrap();
    stdout(&[
        "snapshot",
        "examples/programs/ledger.scm",
        "--dir",
        folder.path().to_str().unwrap(),
        "--update",
    ]);
    let kept = insta::Snapshot::from_file(&folder.path().join("ledger.scm@expand.snap")).unwrap();
    let printed = stdout(&["--until", "expand", "examples/programs/ledger.scm"]);
    assert_eq!(kept.as_text().unwrap().to_string(), printed.trim_end());
}
