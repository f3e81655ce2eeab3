//! Checks a written rule: finds its nonterminal, and reads the pattern, clauses and template.

use super::call::Call;
use super::elaborate::{Elaborator, variable_parts};
use super::parse::Written;
use super::term::{Clause, Rule, Term, Variable};
use super::{Setting, fresh};
use crate::ir::{Field, Language, Shape, Sort};
use crate::syntax::{Diagnostic, Node, Symbol, Tree};

pub(super) fn rule(tree: &Tree, written: &Written, setting: &Setting) -> Result<Rule, Diagnostic> {
    let variables = setting.options.iter().map(|&name| computed(name, 0)).collect();
    let blank = Elaborator::of_pattern(tree, setting, variables);
    // The narrowest nonterminal that takes both sides lets the rule fire in the most places.
    let mut sorts: Vec<_> = (0..setting.from.nonterminals.len()).collect();
    sorts.sort_by_key(|&sort| setting.from.included(sort).len());
    let mut first_error = None;
    for &sort in &sorts {
        let mut elaborator = blank.clone();
        if let Some(pattern) = elaborator.try_shape(&member_of(setting.from, sort), written.pattern)
        {
            match complete(elaborator, written, sort, pattern) {
                Ok(rule) => return Ok(rule),
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
    }
    let pattern_error = || {
        let sort = likeliest(tree, setting.from, written.pattern);
        blank.clone().shape(&member_of(setting.from, sort), written.pattern).err()
    };
    Err(first_error.or_else(pattern_error).unwrap_or_else(|| Diagnostic::error("empty language")))
}

/// The nonterminal that a form was probably meant for: one with its keyword, or else the largest.
fn likeliest(tree: &Tree, language: &Language, form: Node) -> usize {
    let word = tree.children(form).first().and_then(|&first| tree.symbol(first));
    let merit = |&sort: &usize| {
        let declared = &language.nonterminals[sort].declared;
        (
            word.is_some() && declared.iter().any(|it| it.head.first() == word.as_ref()),
            declared.len(),
        )
    };
    (0..language.nonterminals.len()).max_by_key(merit).unwrap_or(0)
}

fn member_of(language: &Language, sort: usize) -> Shape {
    let name = language.nonterminals[sort].name.as_str();
    Shape::Field(Field::new(name, name, Sort::Nonterminal(sort)))
}

fn computed(name: Symbol, depth: usize) -> Variable {
    Variable { name, depth, shape: None, kind: None }
}

fn complete(
    mut elaborator: Elaborator,
    written: &Written,
    sort: usize,
    pattern: Term,
) -> Result<Rule, Diagnostic> {
    let Elaborator { tree, setting, .. } = elaborator;
    let mut clauses = Vec::new();
    for &(target, call) in &written.clauses {
        let (call, depth) = Call::read(&elaborator, call)?;
        clauses.push(match target.map(|node| (node, variable_parts(tree, node))) {
            None => Clause::Guard(call),
            Some((_, Some((name, None)))) if elaborator.index_of(name).is_none() => {
                elaborator.variables.push(computed(name, depth));
                Clause::Computed(elaborator.variables.len() - 1, call)
            }
            Some((node, _)) => {
                return Err(
                    elaborator.wrong(node, "expected a new variable, such as `?sum`".into())
                );
            }
        });
    }
    elaborator.is_template = true;
    let counterpart = setting.to.sort_named(setting.from.nonterminals[sort].name);
    let target = counterpart.unwrap_or_else(|| likeliest(tree, setting.to, written.template));
    let mut template = elaborator.shape(&member_of(setting.to, target), written.template)?;
    let Elaborator { mut variables, equalities, .. } = elaborator;
    let repeats_binder = fresh::resolve(&mut template, &mut variables, &mut clauses)
        .map_err(|message| Diagnostic::error(message).at(tree.locate(written.template), ""))?;
    Ok(Rule {
        span: written.span,
        sort,
        pattern,
        template,
        variables,
        equalities,
        clauses,
        repeats_binder,
    })
}
