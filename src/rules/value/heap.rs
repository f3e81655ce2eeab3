//! The memory of one run of rules: a row of cells, each of which holds a value.
//!
//! Cells are only ever added at the end, so all that a call has made lies above the [`Mark`] at
//! which it started. `collect` frees what is there and no longer needed.

use std::sync::Arc;

use dashu_int::IBig;

use super::{CLASS_BITS, Class, PAYLOAD_SHIFT, Value};
use crate::ir::Kinds;
use crate::rules::ids::{ConstructorId, LambdaId};
use crate::syntax::{Atom, Node, Span, Tree};

/// A text or a large integer takes a cell for so many bytes, so that it hastens a collection.
const BYTES_PER_CELL: usize = 64;

pub(in crate::rules) struct Heap<'a> {
    pub tree: &'a mut Tree,
    pub(super) cells: Vec<Value>,
    /// In the order of their cells.
    pub(super) boxes: Vec<Boxed>,
    /// The only writes that may make a cell refer to a later one.
    pub(super) growths: Vec<Growth>,
    /// Something that outlives calls may refer to the cells below this.
    pub(super) floor: usize,
    /// No collection is worth its cost until there are this many cells.
    pub(super) next_collection: usize,
}

#[derive(Clone, Copy)]
pub(in crate::rules) struct Mark(pub(super) usize);

pub(super) struct Boxed {
    /// It holds the position of this box.
    pub cell: usize,
    /// Of its content, and that of all the boxes before it.
    bytes_so_far: usize,
    content: Content,
}

enum Content {
    Atom(Atom),
    /// An integer that does not fit 64 bits.
    Big(IBig),
}

impl Content {
    fn bytes(&self) -> usize {
        match self {
            Content::Atom(Atom::String(text)) => text.len(),
            Content::Big(integer) => size_of_val(integer.as_sign_words().1),
            Content::Atom(_) => 0,
        }
    }
}

/// A spare cell that a list has grown into.
pub(super) struct Growth {
    pub cell: usize,
    /// The number of cells at that time.
    pub when: usize,
}

pub(in crate::rules) struct FunctionValue {
    pub lambda: LambdaId,
    /// The source location that new nodes took where it was made.
    pub here: Span,
    /// How many others were made before it, which orders them.
    pub serial: u64,
}

impl FunctionValue {
    /// What it has captured follows these.
    const CELLS: usize = 3;
}

impl<'a> Heap<'a> {
    pub fn new(tree: &'a mut Tree) -> Self {
        // The first cell is never freed, so that an empty list or map can refer to it.
        let cells = vec![Value::POISON];
        Heap { tree, cells, boxes: vec![], growths: vec![], floor: 1, next_collection: 0 }
    }

    #[inline(always)]
    pub fn mark(&self) -> Mark {
        Mark(self.cells.len())
    }

    #[inline(always)]
    pub fn cells_above(&self, mark: Mark) -> usize {
        self.cells.len() - mark.0
    }

    /// In cells, with the room that texts and large integers take.
    pub fn size(&self) -> usize {
        self.cells.len() + self.boxed_bytes() / size_of::<Value>()
    }

    fn boxed_bytes(&self) -> usize {
        self.boxes.last().map_or(0, |it| it.bytes_so_far)
    }

    pub(super) fn add_box(&mut self, boxed: Boxed) {
        let bytes_so_far = self.boxed_bytes() + boxed.content.bytes();
        self.boxes.push(Boxed { bytes_so_far, ..boxed });
    }

    /// Is told of each value that is put where it may outlive the call that made it.
    #[inline(always)]
    pub fn keep(&mut self, value: Value) -> Value {
        if value.is_in_heap() {
            self.floor = self.cells.len();
        }
        value
    }

    /// Frees at once what a call has made, if its result cannot refer to that.
    #[inline]
    pub fn release(&mut self, mark: Mark, result: Value) {
        if !result.is_in_heap() {
            let end = mark.0.max(self.floor);
            self.cells.truncate(end);
            while self.boxes.pop_if(|it| it.cell >= end).is_some() {}
        }
    }

    #[inline(always)]
    pub fn value(&mut self, of: impl IntoValue) -> Value {
        of.into_value(self)
    }

    #[inline(always)]
    pub fn of_atom(&mut self, atom: &Atom) -> Value {
        match *atom {
            Atom::Symbol(symbol) => Value::new(Class::Symbol, 0, symbol.number()),
            Atom::Local(local) => Value::new(Class::Local, 0, local.index()),
            Atom::Boolean(truth) => truth.into(),
            Atom::Integer(integer) if let Some(value) = Value::of_integer(integer) => value,
            _ => self.boxed(Content::Atom(atom.clone())),
        }
    }

    #[inline(never)]
    fn boxed(&mut self, content: Content) -> Value {
        let bytes = content.bytes();
        let cell = self.cells.len();
        self.cells.push(Value::new(Class::Word, self.boxes.len(), 0));
        self.cells.resize(cell + 1 + bytes / BYTES_PER_CELL, Value::POISON);
        self.add_box(Boxed { cell, bytes_so_far: 0, content });
        Value::new(Class::Boxed, cell, 1)
    }

    fn content(&self, value: Value) -> Option<&Content> {
        let position = || self.cells[value.place()].place();
        (value.class() == Class::Boxed).then(|| &self.boxes[position()].content)
    }

    /// A leaf that is not all in its word.
    #[inline]
    pub fn other_atom(&self, value: Value) -> Option<&Atom> {
        match (value.class(), self.content(value)) {
            (Class::OtherLeaf, _) => self.tree.atom(value.origin()?),
            (_, Some(Content::Atom(atom))) => Some(atom),
            _ => None,
        }
    }

    pub fn atom(&self, value: Value) -> Option<Atom> {
        match value.class() {
            Class::Local => value.local().map(Atom::Local),
            Class::Symbol => value.symbol().map(Atom::Symbol),
            Class::Boolean => Some(Atom::Boolean(!value.is_false())),
            Class::Small | Class::Integer => self.small(value).map(Atom::Integer),
            _ => self.other_atom(value).cloned(),
        }
    }

    #[inline(always)]
    pub fn is_atom(&self, value: Value, atom: &Atom) -> bool {
        match *atom {
            Atom::Symbol(symbol) => value.symbol_number() == Some(symbol.number()),
            Atom::Integer(integer) => self.small(value) == Some(integer),
            Atom::Boolean(truth) => value.class() == Class::Boolean && value.is_false() != truth,
            _ => self.atom(value).as_ref() == Some(atom),
        }
    }

    /// An integer that fits 64 bits.
    #[inline(always)]
    pub fn small(&self, value: Value) -> Option<i64> {
        match value.class() {
            Class::Integer => Some(value.0 as i64 >> CLASS_BITS),
            Class::Small => Some(value.0 as i64 >> PAYLOAD_SHIFT),
            Class::OtherLeaf | Class::Boxed => self.wide(value),
            _ => None,
        }
    }

    #[inline(never)]
    fn wide(&self, value: Value) -> Option<i64> {
        if let Some(&Atom::Integer(integer)) = self.other_atom(value) {
            Some(integer)
        } else {
            None
        }
    }

    pub fn big(&self, value: Value) -> Option<&IBig> {
        if let Some(Content::Big(integer)) = self.content(value) { Some(integer) } else { None }
    }

    pub fn integer(&self, value: Value) -> Option<IBig> {
        self.small(value).map(IBig::from).or_else(|| self.big(value).cloned())
    }

    #[inline]
    pub fn float(&self, value: Value) -> Option<f64> {
        if let Some(&Atom::Float(float)) = self.other_atom(value) { Some(float) } else { None }
    }

    pub fn string(&self, value: Value) -> Option<Arc<String>> {
        if let Some(Atom::String(text)) = self.other_atom(value) {
            Some(text.clone())
        } else {
            None
        }
    }

    #[inline]
    pub fn is_among(&self, value: Value, kinds: &Kinds) -> bool {
        match value.class() {
            Class::Local => kinds.meets(Kinds::LOCAL),
            Class::Boolean => kinds.meets(Kinds::BOOLEAN),
            Class::Symbol => match kinds.words() {
                None => kinds.meets(Kinds::SYMBOL),
                Some(words) => words.iter().any(|it| it.number() == value.payload()),
            },
            Class::Small | Class::Integer => {
                kinds.meets(Kinds::of_atom(&Atom::Integer(value.0 as i64)))
            }
            _ => kinds.meets(self.other_kinds(value)),
        }
    }

    #[inline(never)]
    fn other_kinds(&self, value: Value) -> Kinds {
        match (value.origin(), self.content(value)) {
            (Some(node), _) => Kinds::of(self.tree, node),
            (_, Some(Content::Atom(atom))) => Kinds::of_atom(atom),
            (_, Some(Content::Big(big))) => {
                Kinds::of_atom(&Atom::Integer(if *big < IBig::ZERO { -1 } else { 1 }))
            }
            _ => Kinds::NONE,
        }
    }

    /// A value as a node, unless no tree can hold it.
    #[inline(always)]
    pub fn node(&mut self, value: Value) -> Option<Node> {
        value.origin().or_else(|| self.new_leaf(value))
    }

    #[inline(never)]
    fn new_leaf(&mut self, value: Value) -> Option<Node> {
        let numeral = || self.big(value).map(|it| Atom::Numeral(it.to_string().into()));
        self.atom(value).or_else(numeral).map(|atom| self.tree.leaf(atom))
    }

    #[inline]
    pub fn data(&mut self, constructor: ConstructorId, fields: &[Value]) -> Value {
        if fields.is_empty() {
            return Value::word(constructor);
        }
        self.cells.push(Value::word(constructor));
        let first = self.cells.len();
        self.cells.extend_from_slice(fields);
        Value::new(Class::Data, first, fields.len())
    }

    #[inline(always)]
    pub fn constructor(&self, value: Value) -> Option<ConstructorId> {
        match value.class() {
            Class::Word => Some(ConstructorId::new(value.payload())),
            Class::Data => Some(ConstructorId::new(self.cells[value.place() - 1].payload())),
            _ => None,
        }
    }

    pub fn close(
        &mut self,
        function: FunctionValue,
        captured: impl Iterator<Item = Value>,
    ) -> Value {
        let (FunctionValue { lambda, here, serial }, first) = (function, self.cells.len());
        self.cells.extend([
            Value::new(Class::Word, here.start as usize, lambda.index()),
            Value::new(Class::Word, here.end as usize, 0),
            Value(serial << CLASS_BITS | Class::Integer as u64),
        ]);
        self.cells.extend(captured);
        Value::new(Class::Function, first, self.cells.len() - first)
    }

    /// With what it has captured.
    #[inline]
    pub fn function(&self, value: Value) -> Option<(FunctionValue, &[Value])> {
        let cells = (value.class() == Class::Function).then(|| &self.cells[value.stretch()])?;
        let (&[first, second, serial], captured) =
            cells.split_first_chunk::<{ FunctionValue::CELLS }>()?;
        let here = Span { start: first.place() as u32, end: second.place() as u32 };
        let (lambda, serial) = (LambdaId::new(first.payload()), serial.0 >> CLASS_BITS);
        Some((FunctionValue { lambda, here, serial }, captured))
    }
}

pub(in crate::rules) trait IntoValue {
    fn into_value(self, heap: &mut Heap) -> Value;
}

macro_rules! into_values {
    ($(|$it:ident: $type:ty, $heap:tt| $value:expr;)*) => {$(
        impl IntoValue for $type {
            #[inline(always)]
            fn into_value(self, $heap: &mut Heap) -> Value {
                let $it = self;
                $value
            }
        }
    )*};
}

into_values! {
    |value: Value, _| value;
    |truth: bool, _| truth.into();
    |integer: i64, heap| heap.of_atom(&Atom::Integer(integer));
    |count: usize, heap| heap.value(count as i64);
    |float: f64, heap| heap.value(Atom::Float(float));
    |text: String, heap| heap.boxed(Content::Atom(Atom::String(text.into())));
    |atom: Atom, heap| heap.of_atom(&atom);
    |big: IBig, heap| match i64::try_from(&big) {
        Ok(small) => heap.value(small),
        Err(_) => heap.boxed(Content::Big(big)),
    };
}

impl<T: IntoValue> IntoValue for Vec<T> {
    fn into_value(self, heap: &mut Heap) -> Value {
        let elements: Vec<_> = self.into_iter().map(|it| heap.value(it)).collect();
        heap.list(&elements)
    }
}

impl IntoValue for (Value, Value) {
    #[inline]
    fn into_value(self, heap: &mut Heap) -> Value {
        heap.list(&<[Value; 2]>::from(self))
    }
}
