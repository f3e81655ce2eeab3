//! The calls in guards and computed values.

use super::Function;
use super::elaborate::{Elaborator, repetitions, variable_parts};
use super::term::{Bound, repeat};
use crate::syntax::{Atom, Diagnostic, Node, Tree, count};

pub(super) enum Call {
    Variable(usize),
    Constant(Atom),
    /// Each argument, and whether `...` follows it.
    Function(Function, Vec<(Call, bool)>),
    And(Vec<Call>),
    Or(Vec<Call>),
    Not(Box<Call>),
}

impl Call {
    /// Also returns how many levels of sequence the call has to be repeated over.
    pub fn read(rule: &Elaborator, node: Node) -> Result<(Call, usize), Diagnostic> {
        let tree = rule.tree;
        if variable_parts(tree, node).is_some() {
            let index = rule.find_variable(node)?;
            return Ok((Call::Variable(index), rule.variables[index].depth));
        }
        if let Some(atom) = tree.atom(node) {
            return Ok((Call::Constant(atom.clone()), 0));
        }
        let list = tree.as_list(node).unwrap_or_default();
        let Some(name) = list.first().and_then(|&head| tree.symbol(head)) else {
            return Err(rule.wrong(node, "expected a call such as `(pure? ?e)`".into()));
        };
        let (mut arguments, mut depth) = (Vec::new(), 0);
        for (argument, is_repeated) in repetitions(tree, &list[1..])? {
            let (call, inner) = Call::read(rule, argument)?;
            let no_sequence = || rule.wrong(argument, "`...` follows no sequence here".into());
            depth = depth.max(inner.checked_sub(is_repeated.into()).ok_or_else(no_sequence)?);
            arguments.push((call, is_repeated));
        }
        let is_spread = arguments.iter().any(|(_, is_repeated)| *is_repeated);
        let plain = |arguments: Vec<(Call, bool)>| arguments.into_iter().map(|it| it.0).collect();
        let call = match (name.as_str(), &arguments[..]) {
            ("and", _) if !is_spread => Call::And(plain(arguments)),
            ("or", _) if !is_spread => Call::Or(plain(arguments)),
            ("not", [(_, false)]) => Call::Not(Box::new(arguments.remove(0).0)),
            ("quote", [(Call::Constant(_), false)]) => arguments.remove(0).0,
            ("and" | "or" | "not" | "quote", _) => {
                return Err(rule.wrong(node, format!("`{name}` cannot take these arguments")));
            }
            (name, _) => {
                let function = rule.setting.functions.find(name);
                let function = function.map_err(|error| error.at(tree.locate(list[0]), ""))?;
                if !is_spread && !function.arity.contains(&arguments.len()) {
                    let given = count(arguments.len(), "argument");
                    return Err(rule.wrong(node, format!("`{name}` cannot take {given}")));
                }
                Call::Function(function, arguments)
            }
        };
        Ok((call, depth))
    }

    /// The value for each repetition, `depth` levels down. `None` if a function declines.
    pub fn values(&self, tree: &mut Tree, values: &mut [Bound], depth: usize) -> Option<Bound> {
        if depth == 0 {
            return self.value(tree, values).map(Bound::One);
        }
        let mut all = Vec::new();
        repeat(tree, values, &self.variables(false), |tree, values| {
            self.values(tree, values, depth - 1).map(|value| all.push(value))
        })?;
        Some(Bound::Many(all))
    }

    /// Whether the call is true for every repetition.
    pub fn holds(&self, tree: &mut Tree, values: &mut [Bound]) -> bool {
        let variables = self.variables(false);
        if variables.iter().all(|&index| values[index].length().is_none()) {
            return self.is_true(tree, values);
        }
        repeat(tree, values, &variables, |tree, values| self.holds(tree, values).then_some(()))
            .is_some()
    }

    fn is_true(&self, tree: &mut Tree, values: &mut [Bound]) -> bool {
        match self {
            Call::And(calls) => calls.iter().all(|call| call.is_true(tree, values)),
            Call::Or(calls) => calls.iter().any(|call| call.is_true(tree, values)),
            Call::Not(call) => !call.is_true(tree, values),
            _ => self
                .value(tree, values)
                .is_some_and(|it| tree.atom(it) != Some(&Atom::Boolean(false))),
        }
    }

    fn value(&self, tree: &mut Tree, values: &mut [Bound]) -> Option<Node> {
        match self {
            Call::Variable(index) => match values[*index] {
                Bound::One(node) => Some(node),
                _ => None,
            },
            Call::Constant(atom) => Some(tree.leaf(atom.clone())),
            Call::Function(function, arguments) => {
                let mut nodes = Vec::new();
                for (call, is_repeated) in arguments {
                    let mut add = |tree: &mut Tree, values: &mut [Bound]| {
                        call.value(tree, values).map(|node| nodes.push(node))
                    };
                    match is_repeated {
                        true => repeat(tree, values, &call.variables(true), add)?,
                        false => add(tree, values)?,
                    }
                }
                function.arity.contains(&nodes.len()).then(|| (function.run)(tree, &nodes))?
            }
            _ => {
                let truth = self.is_true(tree, values);
                Some(tree.leaf(Atom::Boolean(truth)))
            }
        }
    }

    fn variables(&self, with_spread: bool) -> Vec<usize> {
        let inner = |call: &Call| call.variables(with_spread);
        match self {
            Call::Variable(index) => vec![*index],
            Call::Constant(_) => vec![],
            Call::Function(_, arguments) => arguments
                .iter()
                .filter(|it| with_spread || !it.1)
                .flat_map(|it| inner(&it.0))
                .collect(),
            Call::And(calls) | Call::Or(calls) => calls.iter().flat_map(inner).collect(),
            Call::Not(call) => inner(call),
        }
    }
}
