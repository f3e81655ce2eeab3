//! Expands the top level of a program or library.
//!
//! A definition is visible to the whole top level, so procedures may come in any order. Where a
//! keyword is redefined, though, the forms before that keep its earlier meaning.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::body::Statement;
use super::scopes::{BUILT_INS, Env, Identifier, PROGRAM};
use super::{Expanded, Expander, Meaning};
use crate::lang::surface::{Build, Top};
use crate::scheme::Unit;
use crate::{Node, Symbol, Var};

enum Step {
    Bind(Identifier, Meaning),
    /// The global, the identifier that names it, and its value.
    Define(Symbol, Node, Node),
    Evaluate(Node),
}

#[derive(Default)]
struct Scan {
    steps: Vec<Step>,
    /// What each identifier that gets bound means to the forms before that.
    at_first: FxHashMap<Identifier, Meaning>,
}

impl Expander<'_> {
    /// The top level in which a compilation's forms are expanded.
    pub(super) fn top_of(
        &mut self,
        unit: &Unit,
        forms: &[Node],
        environments: &mut FxHashMap<String, usize>,
    ) -> Expanded<usize> {
        match unit {
            Unit::Library => Ok(BUILT_INS.top),
            Unit::Interactive => Ok(PROGRAM),
            Unit::Program => {
                let keyword =
                    |&form: &Node| self.syntax.as_list(form).and_then(|it| self.name(*it.first()?));
                let first = forms
                    .iter()
                    .map(keyword)
                    .find(|it| it.is_none_or(|it| it.as_str() != "define-library"));
                self.scopes.tops[PROGRAM].sees_all =
                    first.flatten().is_none_or(|it| it.as_str() != "import");
                Ok(PROGRAM)
            }
            Unit::Evaluated { imports } => {
                if let Some(&top) = environments.get(imports) {
                    return Ok(top);
                }
                let top = self.scopes.add_top(format!("@environment{}", environments.len() + 1));
                let import = self.read_library(imports)?;
                self.top_level(top, vec![import])?;
                Ok(*environments.entry(imports.clone()).or_insert(top))
            }
        }
    }

    pub(super) fn top_level(&mut self, top: usize, mut forms: Vec<Node>) -> Expanded<()> {
        let (env, mut scan) = (Env { top, depth: 0 }, Scan::default());
        forms.reverse();
        while let Some(statement) = self.next_statement(&mut forms, env)? {
            self.scan(statement, env, &mut scan)?;
        }
        self.scopes.tops[top].bindings.extend(scan.at_first);
        for step in scan.steps {
            let item = match step {
                Step::Bind(identifier, meaning) => {
                    self.scopes.tops[top].bindings.insert(identifier, meaning);
                    continue;
                }
                Step::Evaluate(form) => Top::Expr(self.expression(form, env)?),
                Step::Define(global, name, value) => {
                    let value = self.expression(value, env)?;
                    let file = self
                        .ir
                        .sources()
                        .find(self.syntax.span(name))
                        .map(|it| file_name(it.0.name()));
                    self.ir
                        .at(value, |ir| ir.define(file.unwrap_or_default().into(), global, value))
                }
            };
            self.output.push(item);
        }
        Ok(())
    }

    fn scan(&mut self, statement: Statement, env: Env, scan: &mut Scan) -> Expanded<()> {
        match statement {
            Statement::Expression(form) => scan.steps.push(Step::Evaluate(form)),
            Statement::DefineLibrary(form) => self.declare_library(form)?,
            Statement::Import(form) => {
                for (name, meaning) in self.import(form)? {
                    self.bind_top(Var::Global(name), meaning, env, scan)?;
                }
            }
            Statement::DefineSyntax(name, rules) => {
                self.syntax
                    .as_var(name)
                    .map(|it| self.bind_top(it, Meaning::Macro(rules), env, scan))
                    .transpose()?;
            }
            Statement::Define(name, value) => {
                let Some(identifier) = self.syntax.as_var(name) else { return Ok(()) };
                let global = match (identifier, self.scopes.tops[env.top].bindings.get(&identifier))
                {
                    (Var::Global(name), _) => self.global_name(name, env.top),
                    (_, Some(Meaning::Global(defined))) => *defined,
                    _ => {
                        self.scopes.renamed_globals += 1;
                        format!("{}@{}", identifier.name(self.syntax), self.scopes.renamed_globals)
                            .as_str()
                            .into()
                    }
                };
                if env.top != BUILT_INS.top {
                    self.bind_top(identifier, Meaning::Global(global), env, scan)?;
                }
                scan.steps.push(Step::Define(global, name, value));
            }
        }
        Ok(())
    }

    fn bind_top(
        &mut self,
        identifier: Identifier,
        meaning: Meaning,
        env: Env,
        scan: &mut Scan,
    ) -> Expanded<()> {
        let before = self.resolve(identifier, env)?;
        let stays =
            before.is_keyword() || meaning.is_keyword() && !matches!(before, Meaning::Unbound(..));
        scan.at_first.entry(identifier).or_insert(if stays { before } else { meaning.clone() });
        scan.steps.push(Step::Bind(identifier, meaning.clone()));
        self.scopes.tops[env.top].bindings.insert(identifier, meaning);
        Ok(())
    }
}

/// Without its folder, so that a dump is the same wherever it is made.
pub(in crate::scheme) fn file_name(path: &str) -> String {
    Path::new(path).file_name().map_or(path.into(), |name| name.to_string_lossy().into())
}
