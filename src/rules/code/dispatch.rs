//! Decision trees, which narrow a function's clauses to the few that can match its arguments.
//!
//! They look only at the heads and constants that stand at fixed places, and keep the order of the
//! clauses. The patterns of those that are left are then matched in full.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Clause, Constant, ConstructorId, Head, Pattern, Test};
use crate::ir::Kinds;
use crate::rules::value::{Class, Heap, Value};
use crate::syntax::{Atom, Node, Tag, Tree};

/// A clause that does not care about a place goes down every branch, so depth costs size.
const MAX_DEPTH: usize = 3;

pub(in crate::rules) enum Decision {
    /// Positions in the list of clauses.
    Try(Vec<usize>),
    Switch(Box<Switch>),
}

pub(in crate::rules) struct Switch {
    argument: usize,
    /// The way from the argument down through children.
    path: Vec<usize>,
    /// Positions in `branches`. The first branch is for any key that is not listed.
    by_tag: Vec<u16>,
    for_local: u16,
    by_key: FxHashMap<Key, u16>,
    branches: Vec<Decision>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Tag(Tag),
    Constructor(ConstructorId),
    /// By its number.
    Symbol(usize),
    Integer(i64),
    Local,
    Other,
}

#[derive(Clone, PartialEq)]
struct Place {
    argument: usize,
    path: SmallVec<[usize; 2]>,
}

impl Default for Decision {
    fn default() -> Self {
        Decision::Try(vec![])
    }
}

impl Decision {
    pub fn new(clauses: &[Clause]) -> Decision {
        let arity = clauses.first().map_or(0, |clause| clause.parameters.len());
        let places = (0..arity).map(|argument| Place { argument, path: SmallVec::new() });
        build(clauses, (0..clauses.len()).collect(), places.collect(), 0)
    }

    /// The clauses that may match.
    #[inline(always)]
    pub fn select(&self, heap: &Heap, arguments: &[Value]) -> &[usize] {
        let mut decision = self;
        loop {
            decision = match decision {
                Decision::Try(clauses) => return clauses,
                Decision::Switch(switch) => {
                    let argument = arguments[switch.argument];
                    match argument.branch() {
                        Some(node) => switch.under(heap.tree, node),
                        None => switch.branch(key_at(heap, argument, &switch.path)),
                    }
                }
            };
        }
    }

    /// False only if no clause matches with this node as the first argument.
    #[inline(always)]
    pub fn may_match(&self, tree: &Tree, first: Node) -> bool {
        let mut decision = self;
        loop {
            match decision {
                Decision::Try(clauses) => return !clauses.is_empty(),
                Decision::Switch(switch) if switch.argument > 0 => return true,
                Decision::Switch(switch) => decision = switch.under(tree, first),
            }
        }
    }

    /// False only if no clause matches with a node of this tag as the first argument.
    pub fn may_start_with(&self, tag: Tag) -> bool {
        match self {
            Decision::Try(clauses) => !clauses.is_empty(),
            Decision::Switch(switch) if switch.argument > 0 || !switch.path.is_empty() => true,
            Decision::Switch(switch) => switch.branch(Key::Tag(tag)).may_start_with(tag),
        }
    }
}

impl Switch {
    #[inline(always)]
    fn under(&self, tree: &Tree, mut node: Node) -> &Decision {
        for &position in &self.path {
            let Some(&child) = tree.children(node).get(position) else { return &self.branches[0] };
            node = child;
        }
        match (tree.tag(node), tree.atom(node)) {
            (Some(tag), _) => self.numbered(self.by_tag.get(usize::from(tag.0))),
            (_, Some(atom)) => self.for_leaf(atom),
            _ => &self.branches[0],
        }
    }

    #[inline(always)]
    fn for_leaf(&self, atom: &Atom) -> &Decision {
        match atom {
            Atom::Local(_) => self.numbered(Some(&self.for_local)),
            _ if self.by_key.is_empty() => &self.branches[0],
            _ => self.branch(key_of(atom)),
        }
    }

    #[inline(always)]
    fn branch(&self, key: Key) -> &Decision {
        self.numbered(match key {
            Key::Other => None,
            Key::Tag(tag) => self.by_tag.get(usize::from(tag.0)),
            Key::Local => Some(&self.for_local),
            _ if self.by_key.is_empty() => None,
            _ => self.by_key.get(&key),
        })
    }

    #[inline(always)]
    fn numbered(&self, position: Option<&u16>) -> &Decision {
        &self.branches[position.map_or(0, |&it| usize::from(it))]
    }
}

#[inline(always)]
fn key_at(heap: &Heap, mut value: Value, path: &[usize]) -> Key {
    for &position in path {
        value = match (value.branch(), value.length()) {
            (Some(node), _) if let Some(&child) = heap.tree.children(node).get(position) => {
                Value::of(heap.tree, child)
            }
            (_, Some(length)) if position < length => heap.element(value, position),
            _ => return Key::Other,
        };
    }
    let key = match value.class() {
        Class::Node => value.branch().and_then(|node| heap.tree.tag(node)).map(Key::Tag),
        Class::Local => Some(Key::Local),
        Class::Symbol => value.symbol_number().map(Key::Symbol),
        Class::Word | Class::Data => heap.constructor(value).map(Key::Constructor),
        _ => heap.small(value).map(Key::Integer),
    };
    key.unwrap_or(Key::Other)
}

#[inline]
fn key_of(atom: &Atom) -> Key {
    match *atom {
        Atom::Local(_) => Key::Local,
        Atom::Symbol(symbol) => Key::Symbol(symbol.number()),
        Atom::Integer(integer) => Key::Integer(integer),
        _ => Key::Other,
    }
}

fn build(clauses: &[Clause], rows: Vec<usize>, mut places: Vec<Place>, depth: usize) -> Decision {
    while depth < MAX_DEPTH && !rows.is_empty() && !places.is_empty() {
        let place = places.remove(0);
        let patterns: Vec<_> = rows.iter().map(|&row| pattern_at(&clauses[row], &place)).collect();
        let mut keys = Vec::new();
        patterns.iter().flatten().for_each(|pattern| add_keys(pattern, &mut keys));
        let is_list = |it: &&Pattern| fixed_items(it).is_some_and(|(head, _)| head == Head::List);
        if keys.is_empty() || keys.len() >= usize::from(u16::MAX) {
            let lists = patterns.iter().flatten().copied().filter(is_list);
            places.splice(..0, inner_places(&place, lists));
            continue;
        }
        if keys == [Tag::LIST, Tag::DOTTED].map(Key::Tag) {
            // The grammar seldom allows anything else there, so only the elements tell clauses apart.
            places.splice(..0, inner_places(&place, patterns.iter().flatten().copied()));
            continue;
        }
        let branch = |key: Key| {
            let admitted =
                || (0..rows.len()).filter(|&at| patterns[at].is_none_or(|it| admits(it, key)));
            let inner = inner_places(&place, admitted().filter_map(|at| patterns[at]));
            let rows = admitted().map(|at| rows[at]).collect();
            build(clauses, rows, [inner, places.clone()].concat(), depth + 1)
        };
        let branches = [Key::Other].iter().chain(&keys).map(|&key| branch(key)).collect();
        let (mut by_tag, mut by_key, mut for_local) = (Vec::new(), FxHashMap::default(), 0);
        for (key, position) in keys.into_iter().zip(1..) {
            match key {
                Key::Tag(Tag(tag)) => {
                    by_tag.resize(by_tag.len().max(usize::from(tag) + 1), 0);
                    by_tag[usize::from(tag)] = position;
                }
                Key::Local => for_local = position,
                _ => _ = by_key.insert(key, position),
            }
        }
        let Place { argument, path } = place;
        return Decision::Switch(Box::new(Switch {
            argument,
            path: path.into_vec(),
            by_tag,
            for_local,
            by_key,
            branches,
        }));
    }
    Decision::Try(rows)
}

/// The places of the children that some of the patterns fix.
fn inner_places<'a>(place: &Place, patterns: impl Iterator<Item = &'a Pattern>) -> Vec<Place> {
    let most = patterns.filter_map(fixed_items).map(|(_, items)| items.count()).max().unwrap_or(0);
    let inner =
        |position| Place { path: place.path.iter().copied().chain([position]).collect(), ..*place };
    (0..most).map(inner).collect()
}

/// The head of a pattern for a branch, and its items before the first sequence.
fn fixed_items(pattern: &Pattern) -> Option<(Head, impl Iterator<Item = &Pattern>)> {
    let Test::Branch(branch) = &core(pattern).test else { return None };
    let fixed = branch.items.iter().take_while(|item| item.columns.is_none());
    Some((branch.head, fixed.map(|item| &item.pattern)))
}

/// The part of `?name:kind@pattern` that says most.
fn core(pattern: &Pattern) -> &Pattern {
    let is_telling = |it: &&Pattern| !matches!(it.test, Test::Bind { .. } | Test::Move { .. });
    match &pattern.test {
        Test::All(all) => all.iter().rfind(is_telling).map_or(pattern, core),
        _ => pattern,
    }
}

fn pattern_at<'a>(clause: &'a Clause, place: &Place) -> Option<&'a Pattern> {
    let argument = &clause.parameters[place.argument];
    place.path.iter().try_fold(argument, |pattern, &at| fixed_items(pattern)?.1.nth(at))
}

fn add_keys(pattern: &Pattern, keys: &mut Vec<Key>) {
    let mut add =
        |key: Key| keys.extend((key != Key::Other && !keys.contains(&key)).then_some(key));
    match &core(pattern).test {
        Test::Constant(Constant::Atom(atom)) => add(key_of(atom)),
        Test::Member(members) => {
            members.tags.iter().for_each(|&tag| add(Key::Tag(tag)));
            members.constructors.iter().for_each(|&id| add(Key::Constructor(id)));
            members.leaves.meets(Kinds::LOCAL).then(|| add(Key::Local));
        }
        Test::Either(all) => all.iter().for_each(|it| add_keys(it, keys)),
        Test::Branch(branch) => match branch.head {
            Head::Node(tag) if tag.is_production() => add(Key::Tag(tag)),
            Head::Node(_) => [Tag::LIST, Tag::DOTTED].into_iter().map(Key::Tag).for_each(add),
            Head::Data(constructor) => add(Key::Constructor(constructor)),
            Head::List => {}
        },
        _ => {}
    }
}

/// `Other` stands for every key that no pattern of the switch names.
fn admits(pattern: &Pattern, key: Key) -> bool {
    match (&core(pattern).test, key) {
        (Test::Constant(Constant::Atom(atom)), _) => key_of(atom) == key,
        (Test::Member(members), Key::Tag(tag)) if tag.is_production() => {
            members.tags.contains(&tag)
        }
        (Test::Member(members), Key::Constructor(id)) => members.constructors.contains(&id),
        (Test::Member(members), Key::Local) => members.leaves.meets(Kinds::LOCAL),
        (Test::Member(members), _) => members.leaves.meets(Kinds::DATUM),
        (Test::Either(all), _) => all.iter().any(|it| admits(it, key)),
        (Test::Branch(branch), _) => match (branch.head, key) {
            (Head::Node(tag), _) if tag.is_production() => key == Key::Tag(tag),
            (Head::Node(_), Key::Tag(tag)) => !tag.is_production(),
            (Head::Node(tag), Key::Other) => !matches!(tag, Tag::LIST | Tag::DOTTED),
            (Head::Data(constructor), _) => key == Key::Constructor(constructor),
            (head, _) => head == Head::List && key == Key::Other,
        },
        _ => true,
    }
}

/// The bits of the tags that a pattern can start with, or all bits if it can match anything else.
pub(in crate::rules) fn mask(pattern: &Pattern) -> u64 {
    match &core(pattern).test {
        Test::Branch(branch)
            if let Head::Node(tag) = branch.head
                && tag.is_production() =>
        {
            tag.bit()
        }
        Test::Member(members) if members.leaves == Kinds::NONE => {
            members.tags.iter().fold(0, |mask, tag| mask | tag.bit())
        }
        Test::Either(all) => all.iter().fold(0, |bits, it| bits | mask(it)),
        _ => u64::MAX,
    }
}

/// Whether a value has the head that a pattern asks for.
pub(in crate::rules) fn starts_alike(pattern: &Pattern, heap: &Heap, value: Value) -> bool {
    admits(pattern, key_at(heap, value, &[]))
}
