//! Generates the typed views of the languages in grammar/, and embeds the bundled declarations,
//! with their YAML parsed and their rules checked.

#![allow(dead_code, unused_imports, reason = "the build uses only part of these modules")]

#[path = "src/ir/mod.rs"]
mod ir;
#[path = "src/driver/options.rs"]
mod options;
#[path = "src/rules/mod.rs"]
mod rules;
#[path = "src/scheme/signatures.rs"]
mod signatures;
#[path = "src/syntax/mod.rs"]
mod syntax;

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{env, fs};

use rules::{Functions, Role, Rules, Setting, Strategy, image};
use syntax::Source;
use syntax::yaml::{Document, Yaml};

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
    for folder in ["grammar", "passes", "functions", "facts"] {
        println!("cargo::rerun-if-changed={folder}");
        collect_files(Path::new(folder), &mut embedded)?;
    }
    embedded.sort();
    let (mut table, mut parsed) = (String::from("&[\n"), String::from("&[\n"));
    let mut images = String::from("&[\n");
    for path in &embedded {
        let name = path.to_string_lossy().replace('\\', "/");
        writeln!(table, "({name:?}, include_str!({:?})),", std::path::absolute(path)?)?;
        parsed += &match name.ends_with(".yaml") {
            true => {
                let document = document(&name)?;
                images.extend(image_of(&document.root())?);
                document.to_rust() + ",\n"
            }
            false => "Prebuilt::List(&[]),\n".into(),
        };
        if let Some(stem) = name.strip_prefix("grammar/").and_then(|it| it.strip_suffix(".yaml")) {
            let views = ir::codegen::views(&language(stem)?, "crate");
            fs::write(out.join(format!("{stem}.rs")), views)?;
        }
    }
    fs::write(out.join("images.rs"), images + "]")?;
    fs::write(out.join("parsed.rs"), parsed + "]")?;
    fs::write(out.join("embedded.rs"), table + "]")?;

    // The VM's handlers may call one another only where those calls become jumps.
    println!("cargo::rustc-check-cfg=cfg(chained_dispatch)");
    let is_set = |flag: &str| env::var_os(format!("CARGO_CFG_{flag}")).is_some();
    let is_checked = ["DEBUG_ASSERTIONS", "FUZZING", "SANITIZE"].into_iter().any(is_set);
    let is_x86 = env::var("CARGO_CFG_TARGET_ARCH")? == "x86_64";
    if env::var("OPT_LEVEL")? == "3" && !is_checked && is_x86 && is_set("UNIX") {
        println!("cargo::rustc-cfg=chained_dispatch");
    }
    println!("cargo::rustc-check-cfg=cfg(native_code)");
    if is_x86 && is_set("UNIX") {
        println!("cargo::rustc-cfg=native_code");
    }
    Ok(())
}

fn document(path: &str) -> Outcome<Document> {
    Ok(Document::parse(syntax::read_file(Path::new(path))?)?)
}

/// An expression for the checked rules of a pass or a fact, if it has rules of format 2.
fn image_of(yaml: &Yaml) -> Outcome<Option<String>> {
    let keys = [("rules", Role::Pass), ("checker", Role::Checker)];
    let found = keys.into_iter().find_map(|(key, role)| Some((yaml.get(key)?, role)));
    let Some((text, role)) = found.filter(|_| yaml.get("format").is_some()) else {
        return Ok(None);
    };
    let from = Arc::new(language(&yaml.require("from")?.text()?)?);
    let to = Arc::new(language(&yaml.text_of("to")?.unwrap_or(from.name.clone()))?);
    let mut functions = Functions::default();
    for (name, signature, about) in signatures::ALL {
        functions.add(name, 0..=usize::MAX, |_, _| None);
        functions.describe(name, signature, about);
    }
    let (mut options, mut shared) = (Vec::new(), Vec::new());
    for (name, declared) in yaml.entries_of("options")? {
        options.push(options::Setting::declare(&name, &declared).map(|it| (it.name, it.default))?);
    }
    add_used(yaml, &mut shared)?;
    let setting = Setting {
        to: &to,
        strategy: Strategy::of_pass(yaml)?,
        options: &options,
        shared: &shared,
        // Which cases a pass may leave out depends on other passes, so `check` sees to that.
        absent: &Vec::from_iter(from.productions().map(|it| it.name)),
        ..Setting::plain(role, &from, &functions)
    };
    let text = text.source()?;
    let (fingerprint, rules) = (image::fingerprint(&text, &setting), Rules::load(text, &setting)?);
    let bytes = rules.to_image().escape_ascii().to_string();
    Ok(Some(format!("Image {{ fingerprint: {fingerprint}, bytes: b\"{bytes}\" }},\n")))
}

fn add_used(yaml: &Yaml, texts: &mut Vec<Arc<Source>>) -> Outcome<()> {
    for name in yaml.items_of("uses") {
        let used = document(&format!("functions/{}.yaml", name.text()?))?;
        let text = used.root().require("functions")?.source()?;
        if texts.iter().all(|known| known.name() != text.name()) {
            texts.push(text);
            add_used(&used.root(), texts)?;
        }
    }
    Ok(())
}

fn language(name: &str) -> Outcome<ir::Language> {
    let document = document(&format!("grammar/{name}.yaml"))?;
    let parent = ir::parent_of(&document.root())?;
    let parent = parent.map(|parent| language(&parent.name).map(Arc::new)).transpose()?;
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
