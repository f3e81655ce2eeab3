//! Turns a solver's values into trees, and has the real engine apply the rule and run both sides.

use dashu_int::IBig;

use super::path::{Mode, Path};
use super::sides::{Claim, Difference};
use super::term::Model;
use super::value::{Entry, Piece, Scalar, UnknownId, Value};
use crate::ir::{Kinds, Language, Var};
use crate::rules::code::{ConstructorId, FunctionId, StateId};
use crate::rules::domain::{Alternative, Head};
use crate::rules::run::{Ending, Machine, Outside, Target};
use crate::rules::value::{self, Map};
use crate::rules::{FreshNames, Occasion, Restriction, Rules};
use crate::syntax::{Atom, Local, Node, Symbol, Tree};

const FUEL: usize = 100_000;
/// Of the forms that fill a place about which nothing is asked.
const DEEPEST_FILLING: usize = 4;

/// Two sides of a rule that a real run has shown to differ.
pub(crate) struct Witness {
    pub tree: Tree,
    pub left: Node,
    /// The call of the meaning on each side, as in a rule, and what came of it.
    pub runs: [Observed; 2],
    /// What each state held before, as in "`{count}` is 3".
    pub state: Vec<String>,
    /// The integers that the variables held.
    pub integers: Vec<i64>,
    /// Both sides print and give the same, and only leave other state.
    pub is_of_state: bool,
}

pub(crate) struct Observed {
    pub call: String,
    pub outcome: String,
}

/// A value with nothing unknown.
#[derive(Clone)]
enum Known {
    Integer(IBig),
    Atom(Atom),
    Node(Node),
    Compound(Head, Vec<Known>),
    Table { is_set: bool, entries: Vec<[Known; 2]> },
}

struct Cell {
    state: Symbol,
    key: Vec<Known>,
    /// What it holds at first.
    value: Option<Known>,
}

struct Builder<'p, 'a, 't> {
    path: &'p mut Path<'a, 't>,
    model: Model,
    tree: Tree,
    /// What each number of a symbol or a variable stands for.
    names: Vec<(Scalar, IBig, Atom)>,
    integers: Vec<i64>,
}

/// What a run leaves to be compared.
#[derive(PartialEq)]
struct Behaviour {
    output: Vec<u8>,
    /// `None` if it is undefined.
    end: Option<String>,
    /// What it has changed, if it gives a value.
    effects: Vec<String>,
}

pub(super) fn confirm<'a>(
    path: &mut Path<'a, '_>,
    claim: Claim<'a>,
    difference: &Difference<'a>,
    model: Model,
) -> Option<Witness> {
    path.mode = Mode::Filling;
    let options = path.givens.options.to_vec();
    let mut builder =
        Builder { path, model, tree: Tree::default(), names: vec![], integers: vec![] };
    let left = builder.known(&difference.left, 0)?;
    let left = builder.node(&left)?;
    builder.integers.clear();
    // A variable that a form binds is no other in a real tree, so moving code captures nothing.
    let (free, mut is_captured) = (builder.tree.free_variables(left), false);
    builder.tree.each_binder(left, |it, _| is_captured |= free.contains(&Var::Local(it)));
    if is_captured {
        return None;
    }
    let [before, after] = [0, 1].map(|side| builder.pieces(&difference.neighbours[side], 0));
    let (before, after, position) = (before?, after?, claim.observer.parameter.position);
    let mut arguments = difference.arguments.clone();
    arguments[position] = Value::unit();
    let arguments = arguments.iter().map(|it| builder.known(it, 0)).collect::<Option<Vec<_>>>()?;
    let cells = builder.cells(difference)?;
    let Builder { mut tree, integers, .. } = builder;

    let names = &mut FreshNames::default();
    let restriction = Some(Restriction { clause: None, allowance: 1 });
    let occasion = Occasion { options, restriction, ..Occasion::plain("", 1, names) };
    let right = claim.rules.machine(&mut tree, &[], occasion).apply_rule(claim.clause, left)?;
    let right: Vec<_> = right.into_iter().map(|it| claim.rules.carry.over(&mut tree, it)).collect();
    // The other rules would have lowered a subterm that the second language lacks.
    if right.iter().any(|&it| has_foreign_form(&tree, &claim.rules.to, it)) {
        return None;
    }
    let right = right.into_iter().map(Known::Node).collect();

    let calls = |forms: Vec<Known>| -> Vec<Vec<Known>> {
        let subjects = match claim.observer.takes_list {
            true => {
                vec![Known::Compound(Head::List, [before.clone(), forms, after.clone()].concat())]
            }
            false => forms,
        };
        subjects
            .into_iter()
            .map(|it| [&arguments[..position], &[it], &arguments[position + 1..]].concat())
            .collect()
    };
    let function = claim.observer.parameter.function;
    let first =
        run(claim.before.rules, function, &calls(vec![Known::Node(left)]), &cells, &mut tree)?;
    let second = run(claim.after.rules, claim.counterpart, &calls(right), &cells, &mut tree)?;
    let differs = first.behaviour.end.is_some() && first.behaviour != second.behaviour;
    let [before, after] = [&first.behaviour, &second.behaviour].map(|it| (&it.output, &it.end));
    differs.then_some(Witness {
        is_of_state: before == after,
        tree,
        left,
        state: first.state,
        runs: [first.observed, second.observed],
        integers,
    })
}

fn has_foreign_form(tree: &Tree, language: &Language, node: Node) -> bool {
    tree.tag(node).is_some_and(|it| it.is_production() && !language.has(it))
        || tree.children(node).iter().any(|&it| has_foreign_form(tree, language, it))
}

impl<'a> Builder<'_, 'a, '_> {
    fn known(&mut self, value: &Value<'a>, depth: usize) -> Option<Known> {
        Some(match value {
            Value::Unknown(id) => {
                if self.path.unknowns[id.0].value.is_none() {
                    self.fill(*id, depth)?;
                }
                let unknown = &self.path.unknowns[id.0];
                match (unknown.value.clone()?, unknown.name) {
                    (Value::Scalar(scalar @ (Scalar::Symbol | Scalar::Local), term), name) => {
                        let number = self.path.terms.evaluate(term, &mut self.model)?;
                        Known::Atom(self.name(scalar, number, name))
                    }
                    (value, _) => self.known(&value, depth)?,
                }
            }
            Value::Scalar(scalar, term) => {
                match (scalar, self.path.terms.evaluate(*term, &mut self.model)?) {
                    (Scalar::Integer, integer) => {
                        self.integers.extend(i64::try_from(&integer));
                        Known::Integer(integer)
                    }
                    (Scalar::Boolean, truth) => Known::Atom(Atom::Boolean(truth.is_one())),
                    (_, number) => Known::Atom(self.name(*scalar, number, None)),
                }
            }
            Value::Atom(atom) => Known::Atom(atom.clone()),
            Value::Compound(head, pieces) => {
                Known::Compound(*head, self.pieces(pieces, depth + 1)?)
            }
            Value::Table(table) => {
                let seen = table.base.map_or(vec![], |it| self.path.bases[it.0].seen.clone());
                let present =
                    seen.into_iter().filter_map(|Entry { key, value }| Some([key, value?]));
                let mut entry = |[key, value]: [Value<'a>; 2]| {
                    Some([self.known(&key, depth)?, self.known(&value, depth)?])
                };
                Known::Table {
                    is_set: table.is_set,
                    entries: present.map(&mut entry).collect::<Option<_>>()?,
                }
            }
            Value::Text(_) | Value::Function(_) => return None,
        })
    }

    /// An unknown list is left empty.
    fn pieces(&mut self, pieces: &[Piece<'a>], depth: usize) -> Option<Vec<Known>> {
        let present = self
            .path
            .spread(pieces)
            .into_iter()
            .filter_map(|it| if let Piece::One(value) = it { Some(value) } else { None });
        present.map(|it| self.known(&it, depth)).collect()
    }

    /// Gives the plainest value to what the runs have not looked into.
    fn fill(&mut self, id: UnknownId, depth: usize) -> Option<()> {
        let plainest = *self.path.unknowns[id.0].domain.alternatives().first()?;
        let value = match plainest {
            Alternative::Leaf(Kinds::FLOAT) => Value::Atom(Atom::Float(0.5)),
            Alternative::Leaf(Kinds::CHARACTER) => Value::Atom(Atom::Character('a')),
            Alternative::Leaf(Kinds::STRING) => Value::Atom(Atom::String(String::new().into())),
            Alternative::Leaf(_) => {
                return self.path.is_among(id, &|it| *it == plainest).ok().map(drop);
            }
            _ if depth > DEEPEST_FILLING => return None,
            _ => self.path.spell_out(plainest).ok()?,
        };
        self.path.unknowns[id.0].value = Some(value);
        Some(())
    }

    fn name(&mut self, scalar: Scalar, number: IBig, wish: Option<Symbol>) -> Atom {
        if let (Scalar::Symbol, Some(symbol)) = (scalar, self.path.symbol(&number)) {
            return Atom::Symbol(symbol);
        } else if let Some((.., atom)) =
            self.names.iter().find(|(kind, own, _)| (*kind, own) == (scalar, &number))
        {
            return atom.clone();
        }
        let spelling = |atom: &Atom| match *atom {
            Atom::Local(local) => Some(self.tree.name(local)),
            Atom::Symbol(symbol) => Some(symbol),
            _ => None,
        };
        let is_free = |it: &Symbol| {
            !self.path.symbols.contains(it)
                && self.names.iter().all(|(.., atom)| spelling(atom) != Some(*it))
        };
        let name = wish
            .into_iter()
            .chain((1..).map(|it| Symbol::new(&format!("v{it}"))))
            .find(is_free)
            .unwrap_or("v".into());
        let local: Option<Local> = (scalar == Scalar::Local).then(|| self.tree.fresh(name));
        let atom = local.map_or(Atom::Symbol(name), Atom::Local);
        self.names.push((scalar, number, atom.clone()));
        atom
    }

    fn node(&mut self, known: &Known) -> Option<Node> {
        node(&mut self.tree, known)
    }

    /// Those that either side reads or writes.
    fn cells(&mut self, difference: &Difference<'a>) -> Option<Vec<Cell>> {
        let bases =
            self.path.states.iter().map(|it| (it.state, self.path.bases[it.base.0].seen.clone()));
        let written = difference.worlds.iter().flat_map(|it| &it.written).map(|it| {
            (
                it.state,
                it.table
                    .entries
                    .iter()
                    .map(|it| Entry { key: it.key.clone(), value: None })
                    .collect(),
            )
        });
        let mut cells = Vec::new();
        for (state, entries) in bases.chain(written).collect::<Vec<_>>() {
            for Entry { key, value } in entries {
                let Known::Compound(_, key) = self.known(&key, 0)? else { return None };
                let value = match value {
                    Some(value) => Some(self.known(&value, 0)?),
                    None => None,
                };
                cells.push(Cell { state, key, value });
            }
        }
        Some(cells)
    }
}

struct Run {
    observed: Observed,
    behaviour: Behaviour,
    state: Vec<String>,
}

/// `None` if it reaches a limit.
fn run(
    meaning: &Rules,
    function: FunctionId,
    calls: &[Vec<Known>],
    cells: &[Cell],
    tree: &mut Tree,
) -> Option<Run> {
    let (names, module) = (&mut FreshNames::default(), &meaning.module);
    let mut machine = meaning.machine(tree, &[], Occasion::plain(&meaning.from.name, 1, names));
    machine.start(Outside { steps: Some(FUEL), ..Outside::default() });
    let (mut places, mut state) = (Vec::new(), Vec::new());
    for cell in cells {
        let id = StateId::new(module.states.iter().position(|it| it.name == cell.state)?);
        let key = values(&mut machine, meaning, &cell.key)?;
        let place = machine.show_call(cell.state.as_str(), &key);
        if let Some(value) = &cell.value {
            let value = real(&mut machine, meaning, value)?;
            state.push(format!("{place} is {}", machine.spelled(value)));
            machine.preset(id, &key, value);
        }
        places.push((place, id, key));
    }
    let (mut result, mut shown) = (Ok(value::Value::UNIT), Vec::new());
    for arguments in calls {
        let arguments = values(&mut machine, meaning, arguments)?;
        let words: Vec<_> = arguments.iter().map(|&it| machine.spelled(it)).collect();
        shown.push(format!("{{{} {}}}", module.functions[function.index()].name, words.join(" ")));
        result = result.and_then(|_| machine.call_with(Target::Function(function), arguments));
    }
    let mut effects: Vec<_> = places
        .iter()
        .filter_map(|(place, id, key)| {
            Some(format!("{place} is {}", machine.spelled(machine.stored(*id, key)?)))
        })
        .collect();
    effects.retain(|it| !state.contains(it));
    effects.sort();
    effects.dedup();
    let given = result.map(|it| format!("gives {}", machine.spelled(it)));
    let ended = machine.conclude(result.map(|_| None));
    effects.retain(|_| given.is_ok());
    let (end, outcome) = match (given, ended.ending) {
        (Ok(given), _) => {
            let all =
                effects.iter().fold(given.clone(), |text, it| format!("{text}, and then {it}"));
            (Some(given), all)
        }
        (_, Ending::Exit(status)) => {
            (Some(status.to_string()), format!("exits with status {status}"))
        }
        (_, Ending::Failed(error)) => (Some(String::new()), format!("fails: {}", error.message())),
        (_, Ending::Undefined(why)) => {
            (None, format!("is undefined: {}", why.message().trim_start_matches("undefined: ")))
        }
        (_, Ending::AtLimit(_)) => return None,
    };
    let outcome = match String::from_utf8_lossy(&ended.output) {
        printed if printed.is_empty() => outcome,
        printed => format!("prints {printed:?} and {outcome}"),
    };
    let call = if shown.is_empty() { "nothing".into() } else { shown.join(" ") };
    Some(Run {
        observed: Observed { call, outcome },
        behaviour: Behaviour { output: ended.output, end, effects },
        state,
    })
}

fn values(machine: &mut Machine, meaning: &Rules, all: &[Known]) -> Option<Vec<value::Value>> {
    all.iter().map(|it| real(machine, meaning, it)).collect()
}

fn real(machine: &mut Machine, meaning: &Rules, known: &Known) -> Option<value::Value> {
    Some(match known {
        Known::Integer(integer) => machine.heap.value(integer.clone()),
        Known::Compound(Head::List, parts) => {
            let parts = values(machine, meaning, parts)?;
            machine.heap.list(&parts)
        }
        Known::Compound(Head::Data(name), parts) => {
            let position = meaning.module.constructors.iter().position(|it| it.name == *name)?;
            let parts = values(machine, meaning, parts)?;
            machine.heap.data(ConstructorId::new(position), &parts)
        }
        Known::Table { is_set, entries } => {
            let mut map = Map::EMPTY;
            for entry in entries {
                let [key, value] = values(machine, meaning, entry)?[..] else { return None };
                map = if *is_set {
                    map.add(&mut machine.heap, key)
                } else {
                    map.put(&mut machine.heap, key, value)
                };
            }
            if *is_set { map.as_set() } else { map.as_map() }
        }
        tree => {
            let node = node(machine.heap.tree, tree)?;
            value::Value::of(machine.heap.tree, node)
        }
    })
}

fn node(tree: &mut Tree, known: &Known) -> Option<Node> {
    match known {
        Known::Node(node) => Some(*node),
        Known::Integer(integer) => Some(tree.leaf(Atom::Integer(integer.try_into().ok()?))),
        Known::Atom(atom) => Some(tree.leaf(atom.clone())),
        Known::Compound(Head::Node(tag), parts) => {
            let parts = parts.iter().map(|it| node(tree, it)).collect::<Option<Vec<_>>>()?;
            Some(tree.branch(*tag, &parts))
        }
        Known::Compound(..) | Known::Table { .. } => None,
    }
}
