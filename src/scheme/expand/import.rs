//! Libraries, `import`, `include` and `cond-expand`.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::forms::Special;
use super::scopes::Env;
use super::{Expanded, Expander, Meaning};
use crate::scheme::library;
use crate::syntax::{read_file, reader};
use crate::vm::primitive::FEATURES;
use crate::{Atom, Diagnostic, Node, Symbol, Tree, Var};

const EXTENSIONS: [&str; 3] = ["sld", "scm", "sls"];
/// Reading a file counts as this much work, which stops one that includes itself.
const INCLUDE_COST: usize = 200;

type Exports = Vec<(Symbol, Meaning)>;

#[derive(Clone)]
pub(super) enum Library {
    /// It is expanded, and its code runs, where it is first imported.
    Declared(Node),
    Expanding,
    Ready(Rc<Exports>),
}

impl Expander<'_> {
    pub(super) fn declare_library(&mut self, form: Node) -> Expanded<()> {
        let name = self.syntax.children(form).get(1).and_then(|&name| self.library_name(name));
        let name = name.ok_or_else(|| self.malformed(form, Special::DefineLibrary.shape()))?;
        self.libraries.insert(name.join(" "), Library::Declared(form));
        Ok(())
    }

    pub(super) fn import(&mut self, form: Node) -> Expanded<Exports> {
        let sets = self.operands(form).into_iter().map(|set| self.import_set(set));
        Ok(sets.collect::<Expanded<Vec<_>>>()?.concat())
    }

    pub(super) fn include(&mut self, form: Node, fold_case: bool) -> Expanded<Vec<Node>> {
        let mut forms = Vec::new();
        for name in self.operands(form) {
            let Some(Atom::String(file)) = self.syntax.atom(name) else {
                return Err(self.malformed(form, Special::Include.shape()));
            };
            let path =
                self.folders(name).map(|folder| folder.join(&**file)).find(|path| path.is_file());
            forms.extend(self.read(
                &path.unwrap_or_else(|| (**file).clone().into()),
                fold_case,
                name,
            )?);
        }
        Ok(forms)
    }

    pub(super) fn cond_expand(&mut self, form: Node) -> Expanded<Vec<Node>> {
        for &clause in &self.syntax.children(form)[1..] {
            let Some([requirement, forms @ ..]) = self.syntax.as_list(clause) else {
                return Err(self.malformed(form, Special::CondExpand.shape()));
            };
            if self.is_met(*requirement)? {
                return Ok(forms.to_vec());
            }
        }
        Ok(vec![])
    }

    fn is_met(&self, requirement: Node) -> Expanded<bool> {
        if let Some(feature) = self.name(requirement).map(Symbol::as_str) {
            return Ok(feature == "else" || FEATURES.contains(&feature));
        }
        let each = |parts: &[Node]| {
            parts
                .iter()
                .map(|&it| crate::syntax::descend(|| self.is_met(it)))
                .collect::<Expanded<Vec<_>>>()
        };
        match self.headed(requirement) {
            Some(("and", parts)) => Ok(!each(&parts)?.contains(&false)),
            Some(("or", parts)) => Ok(each(&parts)?.contains(&true)),
            Some(("not", parts)) if parts.len() == 1 => Ok(!each(&parts)?[0]),
            Some(("library", parts)) if parts.len() == 1 => {
                Ok(self.library_name(parts[0]).is_some_and(|name| {
                    let key = name.join(" ");
                    self.libraries.contains_key(&key)
                        || library::standard(&key).is_some()
                        || self.library_file(&name, parts[0]).is_some()
                }))
            }
            _ => {
                Err(self
                    .wrong(requirement, "expected a feature, or `and`, `or`, `not` or `library`"))
            }
        }
    }

    /// The name at the head of a list, and the rest.
    fn headed(&self, form: Node) -> Option<(&'static str, Vec<Node>)> {
        let (&head, rest) = self.syntax.as_list(form)?.split_first()?;
        Some((self.name(head)?.as_str(), rest.to_vec()))
    }

    fn library_name(&self, node: Node) -> Option<Vec<String>> {
        let part = |&part: &Node| match self.syntax.atom(part)? {
            Atom::Integer(number @ 0..) => Some(number.to_string()),
            _ => self.name(part).map(|name| name.to_string()),
        };
        self.syntax.as_list(node).filter(|parts| !parts.is_empty())?.iter().map(part).collect()
    }

    /// Where files that `mention` names are looked for.
    fn folders(&self, mention: Node) -> impl Iterator<Item = PathBuf> {
        folder_of(self.syntax, mention).into_iter().chain(self.search_path.iter().cloned())
    }

    fn library_file(&self, name: &[String], mention: Node) -> Option<PathBuf> {
        let files = EXTENSIONS.map(|extension| format!("{}.{extension}", name.join("/")));
        self.folders(mention)
            .flat_map(|folder| files.clone().map(|file| folder.join(file)))
            .find(|path| path.is_file())
    }

    fn read(&mut self, path: &Path, fold_case: bool, mention: Node) -> Expanded<Vec<Node>> {
        let source = read_file(path).map_err(|error| error.at(self.syntax.locate(mention), ""))?;
        let (here, before) = (self.syntax.here, self.syntax.footprint());
        let span = self.syntax.sources().add(source);
        let forms = reader::read_span(self.syntax, span, fold_case)?;
        self.syntax.here = here;
        if self.files_read.insert(path.canonicalize().unwrap_or_default()) {
            self.work_left += super::WORK_PER_NODE * (self.syntax.footprint() - before);
        }
        self.work_left = self.work_left.saturating_sub(INCLUDE_COST);
        Ok(forms)
    }

    fn import_set(&mut self, set: Node) -> Expanded<Exports> {
        let Some((modifier @ ("only" | "except" | "prefix" | "rename"), parts)) =
            self.headed(set).filter(|(_, parts)| {
                parts.first().is_some_and(|&inner| self.syntax.as_list(inner).is_some())
            })
        else {
            return self.library(set).map(|exports| exports.to_vec());
        };
        let mut exports = self.within(set, |this| this.import_set(parts[0]))?;
        let position = |node: Node| {
            let name = self.name(node).ok_or_else(|| self.wrong(node, "expected a name"))?;
            exports.iter().position(|it| it.0 == name).ok_or_else(|| {
                let error =
                    self.wrong(node, format!("{} has no `{name}`", self.syntax.excerpt(parts[0])));
                error.suggest(name.as_str(), exports.iter().map(|it| it.0))
            })
        };
        match (modifier, &parts[1..]) {
            ("prefix", &[prefix]) if let Some(prefix) = self.name(prefix) => {
                exports
                    .iter_mut()
                    .for_each(|(name, _)| *name = format!("{prefix}{name}").as_str().into());
            }
            ("prefix", _) => return Err(self.malformed(set, "(prefix (library name) prefix)")),
            ("rename", pairs) => {
                let renaming = |&pair: &Node| match self.syntax.as_list(pair) {
                    Some(&[old, new]) if let Some(new) = self.name(new) => {
                        Ok((position(old)?, new))
                    }
                    _ => Err(self.malformed(set, "(rename (library name) (old new) ...)")),
                };
                let renamings = pairs.iter().map(renaming).collect::<Expanded<Vec<_>>>()?;
                renamings.into_iter().for_each(|(position, new)| exports[position].0 = new);
            }
            (_, names) => {
                let listed = names
                    .iter()
                    .map(|&name| Ok(exports[position(name)?].0))
                    .collect::<Expanded<Vec<_>>>()?;
                exports.retain(|(name, _)| listed.contains(name) == (modifier == "only"));
            }
        }
        Ok(exports)
    }

    fn library(&mut self, mention: Node) -> Expanded<Rc<Exports>> {
        let name = self.library_name(mention).ok_or_else(|| {
            self.wrong(mention, "expected a library name, such as `(scheme base)`")
        })?;
        let key = name.join(" ");
        if !self.libraries.contains_key(&key)
            && !library::is_reserved(&key)
            && let Some(path) = self.library_file(&name, mention)
        {
            for form in self.read(&path, false, mention)? {
                self.headed(form)
                    .filter(|it| it.0 == "define-library")
                    .map(|_| self.declare_library(form))
                    .transpose()?;
            }
        }
        let exports =
            match (self.libraries.insert(key.clone(), Library::Expanding), library::standard(&key))
            {
                (Some(Library::Ready(exports)), _) => exports,
                (Some(Library::Expanding), _) => {
                    return Err(self.wrong(mention, format!("library ({key}) imports itself")));
                }
                (Some(Library::Declared(form)), _) => {
                    self.within(form, |this| this.expand_library(form, &name))?.into()
                }
                (None, Some(names)) => {
                    let meanings =
                        names.map(|name| Ok(self.built_in(name)?.map(|meaning| (name, meaning))));
                    meanings.filter_map(Result::transpose).collect::<Expanded<Vec<_>>>()?.into()
                }
                (None, None) => return Err(self.no_such_library(mention, &name)),
            };
        self.libraries.insert(key, Library::Ready(exports.clone()));
        Ok(exports)
    }

    fn no_such_library(&self, mention: Node, name: &[String]) -> Diagnostic {
        let written = format!("({})", name.join(" "));
        // A library with another number is another library, not another spelling.
        let digits = |name: &str| name.matches(|it: char| it.is_ascii_digit()).collect::<String>();
        let similar = library::standard_names().filter(|name| digits(name) == digits(&written));
        let mut error = self
            .wrong(mention, format!("cannot find library {written}"))
            .suggest(&written, similar.map(|name| format!("({name})")));
        if name[0] == "srfi" {
            let numbers = library::standard_names().filter_map(|name| name.strip_prefix("srfi "));
            let numbers = numbers.collect::<Vec<_>>().join(", ");
            error = error.note(format!("these SRFIs are built in: {numbers}"));
        }
        error.help(format!(
            "put it in {}.sld, beside the program or in a folder given with `-I`",
            name.join("/")
        ))
    }

    fn expand_library(&mut self, form: Node, name: &[String]) -> Expanded<Exports> {
        let (mut imports, mut forms, mut exported) = (vec![], vec![], vec![]);
        let mut pending: Vec<_> = self.syntax.children(form)[2..].iter().rev().copied().collect();
        while let Some(declaration) = pending.pop() {
            self.spend(declaration)?;
            match self.headed(declaration) {
                Some(("import", _)) => imports.push(declaration),
                Some(("export", parts)) => exported.extend(parts),
                Some(("begin", parts)) => forms.extend(parts),
                Some((kind @ ("include" | "include-ci"), _)) => {
                    forms.extend(self.include(declaration, kind == "include-ci")?)
                }
                Some(("include-library-declarations", _)) => {
                    pending.extend(self.include(declaration, false)?.into_iter().rev())
                }
                Some(("cond-expand", _)) => {
                    pending.extend(self.cond_expand(declaration)?.into_iter().rev())
                }
                _ => {
                    return Err(self.wrong(
                        declaration,
                        "expected `import`, `export`, `begin`, `include` or `cond-expand`",
                    ));
                }
            }
        }
        let mut suffix = format!("@{}", name.join("."));
        while self.scopes.tops.iter().any(|top| top.suffix == suffix)
            || suffix == library::IMPORT_ONLY
            || suffix[1..].parse::<u64>().is_ok()
        {
            suffix.push('+');
        }
        let top = self.scopes.add_top(suffix);
        self.top_level(top, [imports, forms].concat())?;
        exported
            .into_iter()
            .map(|specification| self.export(specification, Env { top, depth: 0 }))
            .collect()
    }

    fn export(&mut self, specification: Node, env: Env) -> Expanded<(Symbol, Meaning)> {
        let (inner, outer) = match self.headed(specification) {
            Some(("rename", parts)) if parts.len() == 2 => (parts[0], parts[1]),
            _ => (specification, specification),
        };
        let names = self.syntax.as_var(inner).zip(self.name(outer));
        let (identifier, name): (Var, _) = names.ok_or_else(|| {
            self.wrong(specification, "expected a name or `(rename inner outer)`")
        })?;
        match self.resolve(identifier, env)? {
            Meaning::Unbound(name, _) => {
                Err(self
                    .wrong(inner, format!("the library exports `{name}`, and does not define it")))
            }
            meaning => Ok((name, meaning)),
        }
    }
}

pub(super) fn folder_of(tree: &Tree, node: Node) -> Option<PathBuf> {
    Some(Path::new(tree.sources().find(tree.span(node))?.0.name()).parent()?.to_owned())
}
