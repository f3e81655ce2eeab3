//! A pass that parses text with a pest grammar, loaded at run time.
//!
//! Each match becomes an S-expression, which is then read as the pass's language.

mod build;
mod compiled;
mod forks;
mod load;
mod matcher;
mod misfit;
mod precedence;
mod syntax_error;
mod watch;

use std::path::Path;
use std::sync::Arc;

use build::Builder;
use load::{Definitions, WHOLE};
use matcher::{Matcher, Refusal};
use misfit::Fitting;
use syntax_error::syntax_error;

use super::{Failure, Listener, Registry, Task, panics};
use crate::syntax::yaml::{Named, Yaml};
use crate::syntax::{Atom, Diagnostic, Node, Source, Span, Tree, read_file, reader};

/// The matches of this rule's parts are the items of the program.
const START: &str = "program";
const HOW_TO_FACTOR: &str =
    "match what alternatives share only once: write `a ~ b | a` as `a ~ b?`";

pub(crate) struct Grammar {
    definitions: Definitions,
    pub(super) listener: Listener,
    /// Rules whose text is a symbol, a string, or an S-expression such as a number.
    symbols: Vec<Named>,
    strings: Vec<Named>,
    data: Vec<Named>,
    /// Rules that stand for one leaf, whatever their text.
    constants: Vec<(String, Atom)>,
    /// Rules of the shape `a (operator a)*`, which group to the left.
    infix: Vec<Named>,
    /// Rules that stand for their part where they have only one.
    optional: Vec<Named>,
    precedence: Vec<precedence::Table>,
}

impl Grammar {
    pub(super) fn declare(yaml: &Yaml, registry: &Registry) -> Result<Grammar, Diagnostic> {
        yaml.allow_keys(&[
            "file",
            "symbols",
            "strings",
            "data",
            "constants",
            "infix",
            "optional",
            "precedence",
        ])?;
        let file = yaml.require("file")?;
        let source = find(&file, registry).map_err(|error| file.place.mark(error))?;
        let definitions = Definitions::load(source)?;
        let has = |name: &str| definitions.names().any(|it| it == name);
        if !has(START) {
            return Err(file.place.error(format!("this grammar has no rule `{START}`")));
        }
        let require = |it: &Named| match has(&it.name) {
            true => Ok(()),
            false => Err(it.place.mark(Diagnostic::unknown("rule", &it.name, definitions.names()))),
        };
        let listed =
            |key| yaml.names_of(key).and_then(|all| all.iter().try_for_each(require).map(|()| all));
        let tables = yaml.entries_of("precedence")?.into_iter();
        let precedence: Vec<_> = tables
            .map(|(rule, levels)| precedence::Table::declare(rule, &levels))
            .collect::<Result<_, _>>()?;
        precedence.iter().flat_map(|it| it.rules()).try_for_each(require)?;
        let mut constants = Vec::new();
        for (name, value) in yaml.entries_of("constants")? {
            require(&Named { name: name.clone(), place: value.place.key() })?;
            constants.push((name, constant(&value)?));
        }
        let [symbols, strings, data, infix, optional] =
            ["symbols", "strings", "data", "infix", "optional"].map(listed);
        Ok(Grammar {
            symbols: symbols?,
            strings: strings?,
            data: data?,
            constants,
            infix: infix?,
            optional: optional?,
            precedence,
            definitions,
            listener: Listener::default(),
        })
    }

    pub(super) fn parse(
        &self,
        tree: &mut Tree,
        pass: Task,
        text: Span,
    ) -> Result<Vec<Node>, Failure> {
        let Some((source, _)) = tree.sources().find(text) else { return Ok(vec![]) };
        let skipped = interpreter_line(&source);
        let (input, span) = (&source.text()[skipped..], text.part(skipped..source.text().len()));
        let mut matcher = Matcher::new(&self.definitions.compiled, input, pass.limit_scale);
        let parsed = panics::catch(|| match matcher.parse(WHOLE) {
            Ok(tops) => Ok(tops.collect::<Vec<_>>()),
            Err(Refusal::Syntax) => {
                Err(syntax_error(self, &source, skipped, &matcher.explain(WHOLE)))
            }
            Err(Refusal::TooDeep) => {
                let at = skipped + matcher.watch.get_mut().position();
                Err(Diagnostic::error("this is nested too deeply for the parser")
                    .at(source.locate(at..at + 1), ""))
            }
        });
        let mark = |error: Diagnostic, at| {
            error.at(source.locate(skipped + at..skipped + at + 1), "while it reads this")
        };
        let mut tops = parsed
            .map_err(|_| Failure::pass(matcher.watch.get_mut().explain(&self.definitions, mark)))?
            .map_err(Failure::program)?;
        let mut builder = Builder::new(self, pass.to, span);
        // The end of the file, and what was skipped on the way to it, are not the program's.
        tops.pop();
        let is_skipped =
            |rule| matches!(rule, "WHITESPACE" | "COMMENT") && !builder.is_wanted(rule);
        while tops.pop_if(|pair| is_skipped(pair.as_rule())).is_some() {}
        let tops = tops.into_iter().flat_map(|pair| {
            if pair.as_rule() == START { pair.into_inner().collect() } else { vec![pair] }
        });
        let tops: Vec<_> = tops.filter(|pair| builder.is_part(pair)).collect();
        let skips = builder.skips_in(START, true);
        let item = |pair| {
            let datum = builder.datum(tree, pair, skips).map_err(Failure::program)?;
            let named = pass.to.parse_shape(tree, datum).map_err(|error| {
                let fitting = Fitting { tree, language: pass.to, literals: &builder.literals };
                fitting.misfit(datum).map_or_else(|| unfit(pass, error), Failure::program)
            })?;
            pass.to.bind_names(tree, pass.to.start, named).map_err(Failure::program)
        };
        tops.into_iter().map(item).collect()
    }
}

fn unfit(pass: Task, error: Diagnostic) -> Failure {
    let error = error.reword(|it| {
        format!("the grammar of pass `{}` does not fit its language: {it}", pass.name)
    });
    Failure::pass(error.at(pass.place.of_key("grammar").key().locate(), ""))
}

/// The grammar's file: beside the declaration, or else among the built-in files.
fn find(file: &Yaml, registry: &Registry) -> Result<Arc<Source>, Diagnostic> {
    let (name, declaration) = (file.text()?, file.place.source.name());
    let built_in = |path: &str| {
        registry.files.iter().rfind(|it| it.0 == path).map(|it| Source::new(it.0, it.1))
    };
    let is_built_in = registry.holds(&file.place.source);
    let beside = Path::new(declaration).with_file_name(&name);
    built_in(&format!("grammar/{name}"))
        .filter(|_| is_built_in || !beside.exists())
        .map_or_else(|| read_file(&beside), Ok)
}

/// The length of a `#!` line at the start.
fn interpreter_line(source: &Source) -> usize {
    source.text().lines().next().filter(|line| line.starts_with("#!")).map_or(0, str::len)
}

fn constant(yaml: &Yaml) -> Result<Atom, Diagnostic> {
    let mut tree = Tree::default();
    match reader::read_source(&mut tree, yaml.source()?)?[..] {
        [only] if let Some(atom) = tree.atom(only) => Ok(atom.clone()),
        _ => Err(yaml.place.error("expected one constant or word, such as `\"#t\"` or `0`")),
    }
}
