//! Generates the typed views of the languages in grammar/, and embeds grammar/ and passes/.

#![allow(dead_code, unused_imports, reason = "the build uses only part of these modules")]

#[path = "src/ir/mod.rs"]
mod ir;
#[path = "src/syntax/mod.rs"]
mod syntax;

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use syntax::yaml::Document;

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() {
    if let Err(error) = generate() {
        eprintln!("{error}");
        std::process::exit(1);
    }
}

fn generate() -> Outcome<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let mut embedded = Vec::new();
    for folder in ["grammar", "passes"] {
        println!("cargo::rerun-if-changed={folder}");
        collect_files(Path::new(folder), &mut embedded)?;
    }
    embedded.sort();
    let mut table = String::from("&[\n");
    for path in &embedded {
        let name = path.to_string_lossy().replace('\\', "/");
        writeln!(table, "({name:?}, include_str!({:?})),", std::path::absolute(path)?)?;
        if let Some(stem) = name.strip_prefix("grammar/").and_then(|it| it.strip_suffix(".yaml")) {
            let views = ir::codegen::views(&language(stem)?, "crate");
            fs::write(out.join(format!("{stem}.rs")), views)?;
        }
    }
    fs::write(out.join("embedded.rs"), table + "]")?;

    // The VM's handlers may call one another only where those calls become jumps.
    println!("cargo::rustc-check-cfg=cfg(chained_dispatch)");
    let is_set = |flag: &str| env::var_os(format!("CARGO_CFG_{flag}")).is_some();
    let is_checked = ["DEBUG_ASSERTIONS", "FUZZING", "SANITIZE"].into_iter().any(is_set);
    let is_x86 = env::var("CARGO_CFG_TARGET_ARCH")? == "x86_64";
    if env::var("OPT_LEVEL")? == "3" && !is_checked && is_x86 && is_set("UNIX") {
        println!("cargo::rustc-cfg=chained_dispatch");
    }
    Ok(())
}

fn language(name: &str) -> Outcome<ir::Language> {
    let document = Document::parse(syntax::read_file(Path::new(&format!("grammar/{name}.yaml")))?)?;
    let parent = ir::parent_of(&document.root())?;
    let parent =
        parent.map(|parent| language(&parent.name).map(std::sync::Arc::new)).transpose()?;
    Ok(ir::declare(&document.root(), parent.as_ref())?)
}

fn collect_files(folder: &Path, files: &mut Vec<PathBuf>) -> Outcome<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            collect_files(&path, files)?;
        } else if path.extension().is_some_and(|it| it == "yaml" || it == "pest") {
            files.push(path);
        }
    }
    Ok(())
}
