//! The edge values of Scheme, and which of them each primitive takes. That is found by calling it.

use std::rc::Rc;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::ir::Kinds;
use crate::rules::Rule;
use crate::syntax::{Atom, Node, Source, Symbol, Tree, reader};
use crate::vm::primitive::{self, Primitive};
use crate::vm::{Cause, Kind, Outcome, Runtime, Value, World};

/// One of each kind of object. A container has room for the first few indices.
const TYPICAL: &str = r#"
    1 #f 0 (list 1 2 3 4) (lambda all (note all) 1) (vector 1 2 3 4) (string-copy "abcd") #\a 'a 0.5
    (bytevector 1 2 3 4) (list (cons 1 2) (cons 'a 3) (cons 2.0 4)) (list #\a #\B) '()
    (open-input-string "a (b) 1") (open-output-string) (open-input-bytevector (bytevector 1 2))"#;

const EDGES: &str = r#"
    2 -1 18446744073709551616 3 #t 4 -0.0 0.0 2.0 1/2 +nan.0 +inf.0 -2 0.1 9007199254740992.0 2305843009213693952
    (cons 1 2) (list 1) (cons (cons 1 2) (cons 3 4)) (list (list 1 2) (list 3 4) (list 5))
    2305843009213693951 -2305843009213693952 -2305843009213693953
    (lambda all (note all) #f) (string) (vector) (bytevector) #\A #\ß #\7 -7 5 8 10 16 255 256
    -inf.0 1.0 -1.0 2.5 -2.5 1.5 -0.5 1e21 1e308 5e-324 0.49999999999999994 -7/2 1/3 +i 1.5+2.0i
    2147483647 2147483648 4294967296 9007199254740993 9223372036854775807 -9223372036854775808
    -18446744073709551616 31 32 63 64 65 955 -128
    #\z #\space #\null #\ς #\Σ #\x130 #\x131 #\x1c5 #\x17f #\x212a #\x663 #\xb5 #\xa0 #\x10ffff
    "ab" "" (string #\a) (string-copy "AB") (string-copy "Straße") (string-copy "ΟΔΟΣ ς")
    (string-copy "-1.50") (string-copy "a\\ \"b\"\n") (string #\x130 #\x212a) 'b '|A b| '||
    '(1 2) '#(1 2) (cons 1 (cons 2 3)) (list 2.0 1/2 18446744073709551616 (string #\a) (list 1) #f)
    (list (cons 18446744073709551616 1) (cons (string #\a) 2) (cons (list 1) 3) (cons 1e21 4))
    (list 3 1 2 1) (list #f) (list '()) (list (string #\a) (string #\b)) (vector 1) (vector #\a #\b)
    (vector (list 1) 0.5 #f) (bytevector 206 187 0 255) (eof-object) (if #f #f)
    car list values + - < not (lambda () 1) (lambda (x) x) (lambda (x y) (note (list x y)) y)
    (lambda all (note all) (values)) (lambda all (note all) (values 1 2))
    (lambda all (note all) (raise 'thrown)) (lambda all (note all) (leave 'left))
    (lambda all (note all) (for-each disturb all) 1) (lambda all (note all) (twice 1 2))
    (make-parameter 1) (delay (begin (note '()) 1))"#;

/// As a size or a count, each would make a run slow. Only a primitive that makes little of one gets it.
const COSTLY: &str = "55295 55296 57343 57344 65535 65536 1114111 1114112";

const MOST_BYTES_MADE: usize = 4_000;
const HEAP_BYTES: usize = 4 << 20;
/// Up to this many operands, every choice of typical values is tried.
const MOST_TRIED_TOGETHER: usize = 3;

pub(super) static POOL: LazyLock<Pool> = LazyLock::new(Pool::read);

pub(super) struct Pool {
    /// The plainest first.
    pub edges: Vec<Edge>,
    /// So many at the start are typical.
    pub typical: usize,
    tree: Tree,
}

pub(super) struct Edge {
    /// An expression that makes it.
    pub text: String,
    /// How a constant spells it, and the kind of that.
    pub datum: Option<(String, Kinds)>,
    pub is_procedure: bool,
    pub is_costly: bool,
    node: Node,
}

/// What one operand of a primitive may be.
#[derive(Default)]
pub(super) struct Operand {
    pub taken: Vec<&'static Edge>,
    /// These raise an error. One that it makes a huge object of is in neither list.
    pub refused: Vec<&'static Edge>,
}

#[derive(Default)]
pub(super) struct Signatures {
    known: FxHashMap<(Symbol, usize), Rc<[Operand]>>,
    runtime: Option<Runtime>,
}

impl Pool {
    fn read() -> Pool {
        let mut tree = Tree::default();
        let [typical, edges, costly] = [TYPICAL, EDGES, COSTLY]
            .map(|text| reader::read_source(&mut tree, Source::new("", text)).unwrap_or_default());
        let edge = |&node: &Node| {
            let head = tree.children(node).first().and_then(|&it| tree.symbol(it));
            let datum = match head.map(Symbol::as_str) {
                Some("quote") => tree.children(node).last().copied(),
                _ => tree.atom(node).filter(|_| tree.symbol(node).is_none()).map(|_| node),
            };
            let kinds = datum.map_or(Kinds::NONE, |it| Kinds::of(&tree, it));
            let text =
                tree.sources().find(tree.span(node)).map(|(it, at)| it.text()[at].to_owned());
            let text = text.unwrap_or_default();
            Edge {
                datum: datum.map(|it| (tree.print(it), kinds)),
                is_procedure: tree.symbol(node).is_some()
                    || head.is_some_and(|it| it.as_str() == "lambda"),
                is_costly: costly.contains(&node),
                text,
                node,
            }
        };
        let all = typical.iter().chain(&edges).chain(&costly).map(edge).collect();
        Pool { edges: all, typical: typical.len(), tree }
    }
}

impl Signatures {
    /// One for each operand; none if the built-in is no primitive, or takes nothing that is tried.
    pub fn of(&mut self, name: Symbol, count: usize) -> Rc<[Operand]> {
        if let Some(known) = self.known.get(&(name, count)) {
            return known.clone();
        }
        let mut operands = Vec::new();
        if let Some(primitive) = primitive::find(name) {
            let calls = self.typical_calls(primitive, count);
            operands.extend(
                (0..count)
                    .filter(|_| !calls.is_empty())
                    .map(|it| self.operand(primitive, &calls, it)),
            );
        }
        self.known.entry((name, count)).or_insert(operands.into()).clone()
    }

    fn operand(
        &mut self,
        primitive: &Primitive,
        calls: &[Vec<&'static Edge>],
        position: usize,
    ) -> Operand {
        let mut operand = Operand::default();
        for edge in &POOL.edges {
            let varied = |call: &Vec<&'static Edge>| {
                [&call[..position], &[edge], &call[position + 1..]].concat()
            };
            let outcomes: Vec<_> =
                calls.iter().map(|it| self.call(primitive, &varied(it))).collect();
            match outcomes.into_iter().collect::<Option<Vec<_>>>() {
                Some(outcomes) if outcomes.contains(&true) => operand.taken.push(edge),
                Some(_) => operand.refused.push(edge),
                None => {}
            }
        }
        // The first of each operand go together.
        operand.taken.sort_by_key(|it| it.node != calls[0][position].node);
        operand
    }

    /// Calls that give a value, of which each has some operand that those before it have not.
    fn typical_calls(&mut self, primitive: &Primitive, count: usize) -> Vec<Vec<&'static Edge>> {
        let shorter = match count.checked_sub(1) {
            None => return vec![vec![]],
            Some(fewer) if count > MOST_TRIED_TOGETHER || fewer == 0 => {
                self.typical_calls(primitive, fewer)
            }
            Some(fewer) => (0..fewer).fold(vec![vec![]], |calls, _| extended(&calls)),
        };
        let mut calls: Vec<Vec<&Edge>> = Vec::new();
        for call in extended(&shorter) {
            let is_new = |at: usize| calls.iter().all(|it| it[at].node != call[at].node);
            if (0..count).any(is_new) && self.call(primitive, &call) == Some(true) {
                calls.push(call);
            }
        }
        calls
    }

    /// Whether it gives a value. `None` if it makes much, or reaches a limit even on a new heap.
    fn call(&mut self, primitive: &Primitive, operands: &[&Edge]) -> Option<bool> {
        for _ in 0..2 {
            let new = || Runtime::new(World::sealed(vec![], Some(&[])), HEAP_BYTES).ok();
            let mut runtime = self.runtime.take().or_else(new)?;
            let values: Outcome<Vec<_>> =
                operands.iter().map(|it| make(&mut runtime, it.node)).collect();
            let before = runtime.allocated_bytes();
            match values.and_then(|it| primitive.call(&mut runtime, &it)) {
                Err(fault) if fault.cause() == Cause::Limit => {}
                outcome => {
                    let is_cheap = runtime.allocated_bytes() - before <= MOST_BYTES_MADE;
                    self.runtime = Some(runtime);
                    return is_cheap.then_some(outcome.is_ok());
                }
            }
        }
        None
    }
}

fn extended(calls: &[Vec<&'static Edge>]) -> Vec<Vec<&'static Edge>> {
    let typical = &POOL.edges[..POOL.typical];
    calls.iter().flat_map(|call| typical.iter().map(|last| [&call[..], &[last]].concat())).collect()
}

/// What is no call to a primitive is taken for a procedure, which no primitive looks into.
fn make(runtime: &mut Runtime, node: Node) -> Outcome {
    let tree = &POOL.tree;
    let (head, operands) = tree.children(node).split_first().unwrap_or((&node, &[]));
    match tree.symbol(*head) {
        None => runtime.datum(tree, node),
        Some(name) if name.as_str() == "quote" => runtime.datum(tree, operands[0]),
        Some(name) if name.as_str() == "if" => Ok(Value::UNSPECIFIED),
        Some(name) if let Some(primitive) = primitive::find(name).filter(|_| *head != node) => {
            let operands =
                operands.iter().map(|&it| make(runtime, it)).collect::<Outcome<Vec<_>>>()?;
            primitive.call(runtime, &operands)
        }
        Some(_) => runtime.object(Kind::Closure, &[Value::ZERO]),
    }
}

/// The numbers and characters that a rule mentions, and their neighbours.
pub(super) fn near_constants(rule: &Rule) -> Vec<Atom> {
    let near = |atom: &Atom| match *atom {
        Atom::Integer(it) => {
            let integers = [Some(it), it.checked_sub(1), it.checked_add(1), it.checked_neg()];
            integers
                .into_iter()
                .flatten()
                .map(Atom::Integer)
                .chain([Atom::Float(it as f64)])
                .collect()
        }
        Atom::Float(it) => [it, it.next_down(), it.next_up(), -it].map(Atom::Float).to_vec(),
        Atom::Character(it) => (u32::from(it).saturating_sub(1)..=u32::from(it) + 1)
            .filter_map(char::from_u32)
            .map(Atom::Character)
            .collect(),
        _ => vec![],
    };
    let mut all: Vec<Atom> = Vec::new();
    for atom in rule.constants.iter().flat_map(near) {
        all.extend((!all.contains(&atom)).then_some(atom));
    }
    all
}

pub(super) fn written(atom: &Atom) -> String {
    let mut tree = Tree::default();
    let leaf = tree.leaf(atom.clone());
    tree.print(leaf)
}
