//! Native code that makes, reads and writes objects, with every check that the interpreter makes.

use std::mem::offset_of;

use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};

use super::emitter::{Emitter, place, x64};
use crate::vm::code::Op;
use crate::vm::machine::Machine;
use crate::vm::object::Header;
use crate::vm::value::{CHARACTER_TAG, CLOSURE_TAG, OBJECT_TAG, PAIR_TAG, POINTER_TAGS};
use crate::vm::{Kind, Value};

const TOP: i32 = offset_of!(Machine, runtime.heap.top) as i32;
const LIMIT: i32 = offset_of!(Machine, runtime.heap.limit) as i32;
const CAR: i32 = -(PAIR_TAG as i32);
const CDR: i32 = CAR + 8;
const HEADER: i32 = -(OBJECT_TAG as i32);
const ELEMENTS: i32 = HEADER + 8;
/// A larger object, or a higher constant index, is left to the interpreter.
const MOST_SLOTS: usize = 1 << 10;

impl Emitter<'_> {
    pub(super) fn object(&mut self, op: Op) -> Option<()> {
        let ([a, b, c], x) = (self.near(), self.word().x);
        let small = |index: i32| usize::try_from(index).ok().filter(|&it| it < MOST_SLOTS);
        let count = small(self.word().count() as i32);
        match op {
            Op::Car => self.follow(b, &[CAR]),
            Op::Cdr => self.follow(b, &[CDR]),
            Op::Caar => self.follow(b, &[CAR, CAR]),
            Op::Cadr => self.follow(b, &[CDR, CAR]),
            Op::Cdar => self.follow(b, &[CAR, CDR]),
            Op::Cddr => self.follow(b, &[CDR, CDR]),
            Op::Caddr => self.follow(b, &[CDR, CDR, CAR]),
            Op::SetCar | Op::SetCdr => {
                let exit = self.exit();
                x64!(self; mov rax, [frame + a]);
                self.require_tag(PAIR_TAG, exit);
                self.store_at(if op == Op::SetCar { CAR } else { CDR }, b);
            }
            Op::Cons => {
                self.allocate(2);
                self.fill(0, &[b, c]);
                self.give_tagged(PAIR_TAG);
            }
            Op::List => self.list(&self.trailing(count.filter(|&it| it > 0)?)),
            Op::Vector => self.make(Kind::Vector, &self.trailing(count?)),
            Op::Record => self.make(Kind::Record, &self.trailing(count?)),
            Op::Box => self.make(Kind::Box, &[b]),
            Op::Closure => self.close(&self.trailing(count?)),
            Op::Patch => {
                let (slot, exit, tag) = (small(x)? + 1, self.exit(), CLOSURE_TAG as i32);
                x64!(self; mov rax, [frame + a]);
                self.require_tag(CLOSURE_TAG, exit);
                x64!(self; mov rdx, [rax - tag]; shr rdx, 16; cmp rdx, slot as i32; jbe =>exit);
                self.store_at(place(1 + slot) - tag, b);
            }
            Op::VectorLength => self.length(b, Kind::Vector),
            Op::StringLength => self.length(b, Kind::String),
            Op::VectorRefInt | Op::Unbox => {
                let (kind, index) =
                    if op == Op::Unbox { (Kind::Box, 0) } else { (Kind::Vector, small(x >> 2)?) };
                self.open_at(b, kind, index);
                self.give_at(ELEMENTS + place(index));
            }
            Op::VectorSetInt | Op::SetBox => {
                let (kind, index) =
                    if op == Op::SetBox { (Kind::Box, 0) } else { (Kind::Vector, small(x >> 2)?) };
                self.open_at(a, kind, index);
                self.store_at(ELEMENTS + place(index), b);
            }
            Op::RecordRef | Op::RecordSet => {
                let (field, exit) = (small(x >> 2)? + 1, self.exit());
                let [record, record_type] = if op == Op::RecordRef { [b, c] } else { [a, b] };
                self.compare_type(record, record_type, field, exit);
                x64!(self; jne =>exit);
                match op {
                    Op::RecordRef => self.give_at(ELEMENTS + place(field)),
                    _ => self.store_at(ELEMENTS + place(field), c),
                }
            }
            Op::VectorRef => {
                self.index(b, Kind::Vector, c);
                x64!(self; mov rax, [rax + rcx * 8 + ELEMENTS]);
                self.give();
            }
            Op::VectorSet => {
                self.index(a, Kind::Vector, b);
                x64!(self; lea rax, [rax + rcx * 8]);
                self.store_at(ELEMENTS, c);
            }
            _ => return self.text_or_bytes(op),
        }
        Some(())
    }

    fn text_or_bytes(&mut self, op: Op) -> Option<()> {
        let ([a, b, c], exit, tag) = (self.near(), self.exit(), CHARACTER_TAG as i8);
        match op {
            Op::StringRef => {
                self.index(b, Kind::String, c);
                x64!(self; mov eax, [rax + rcx * 4 + ELEMENTS]; shl eax, 8; or eax, tag.into());
                self.give();
            }
            Op::StringSet => {
                self.index(a, Kind::String, b);
                x64!(self; mov rdx, [frame + c]; cmp dl, tag; jne =>exit; shr rdx, 8);
                x64!(self; mov [rax + rcx * 4 + ELEMENTS], edx);
            }
            Op::CharCode => {
                x64!(self; mov rax, [frame + b]; cmp al, tag; jne =>exit; shr rax, 8; shl rax, 2);
                self.give();
            }
            Op::ByteRef => {
                self.index(b, Kind::Bytes, c);
                x64!(self; movzx eax, BYTE [rax + rcx + ELEMENTS]; shl eax, 2);
                self.give();
            }
            Op::ByteSet => {
                self.index(a, Kind::Bytes, b);
                x64!(self; mov rdx, [frame + c]; ror rdx, 2; cmp rdx, 255; ja =>exit);
                x64!(self; mov [rax + rcx + ELEMENTS], dl);
            }
            _ => return None,
        }
        Some(())
    }

    /// Of `rax`.
    pub(super) fn require_tag(&mut self, tag: u64, otherwise: DynamicLabel) {
        x64!(self; lea edx, [rax - tag as i32]; test dl, 7; jnz =>otherwise);
    }

    /// Loads an object of some kind into `rax`, and its length into `rdx`.
    pub(super) fn open(&mut self, object: i32, kind: Kind, otherwise: DynamicLabel) {
        x64!(self; mov rax, [frame + object]);
        self.require_tag(OBJECT_TAG, otherwise);
        x64!(self
            ; mov rdx, [rax + HEADER]
            ; movzx esi, dx
            ; cmp esi, Header::new(kind, 0).0 as i32
            ; jne =>otherwise
            ; shr rdx, 16
        );
    }

    fn open_at(&mut self, object: i32, kind: Kind, index: usize) {
        let exit = self.exit();
        self.open(object, kind, exit);
        x64!(self; cmp rdx, index as i32; jbe =>exit);
    }

    /// Also loads an index that is in range into `rcx`. Rotating puts any other tag out of range.
    fn index(&mut self, object: i32, kind: Kind, index: i32) {
        let exit = self.exit();
        self.open(object, kind, exit);
        x64!(self; mov rcx, [frame + index]; ror rcx, 2; cmp rcx, rdx; jae =>exit);
    }

    /// Opens a record that has a slot at an index, and sets the flags by its type.
    pub(super) fn compare_type(
        &mut self,
        record: i32,
        record_type: i32,
        index: usize,
        otherwise: DynamicLabel,
    ) {
        self.open(record, Kind::Record, otherwise);
        x64!(self; cmp rdx, index as i32; jbe =>otherwise);
        x64!(self; mov rcx, [frame + record_type]; cmp rcx, [rax + ELEMENTS]);
    }

    fn length(&mut self, object: i32, kind: Kind) {
        let exit = self.exit();
        self.open(object, kind, exit);
        x64!(self; lea rax, [rdx * 4]);
        self.give();
    }

    fn follow(&mut self, pair: i32, path: &[i32]) {
        let exit = self.exit();
        x64!(self; mov rax, [frame + pair]);
        for &field in path {
            self.require_tag(PAIR_TAG, exit);
            x64!(self; mov rax, [rax + field]);
        }
        self.give();
    }

    fn give_at(&mut self, offset: i32) {
        x64!(self; mov rax, [rax + offset]);
        self.give();
    }

    /// Writes to a slot of the object in `rax`, unless the collector would have to be told. It need
    /// not be if the value is old, or the object is young, or the slot holds a young value already.
    fn store_at(&mut self, offset: i32, value: i32) {
        let (exit, store) = (self.exit(), self.assembler.new_dynamic_label());
        let nursery = -(self.surroundings.nursery_bytes as i32);
        let young = self.aside(move |this| {
            x64!(this
                ; cmp rax, old_space
                ; jb =>store
                ; mov rdx, [rax + offset]
                ; sub rdx, old_space
                ; cmp rdx, nursery
                ; jb =>exit
                ; and edx, 7
                ; mov esi, POINTER_TAGS as i32
                ; bt esi, edx
                ; jc =>store
                ; jmp =>exit
            )
        });
        x64!(self
            ; mov rcx, [frame + value]
            ; mov rdx, rcx
            ; sub rdx, old_space
            ; cmp rdx, nursery
            ; jae =>young
            ; =>store
            ; mov [rax + offset], rcx
        );
    }

    /// Into `rax`.
    fn allocate(&mut self, words: usize) {
        let exit = self.exit();
        x64!(self
            ; mov rax, [machine + TOP]
            ; lea rdx, [rax + place(words)]
            ; cmp rdx, [machine + LIMIT]
            ; ja =>exit
            ; mov [machine + TOP], rdx
        );
    }

    fn fill(&mut self, first_word: usize, values: &[i32]) {
        for (word, &value) in (first_word..).zip(values) {
            x64!(self; mov rcx, [frame + value]; mov [rax + place(word)], rcx);
        }
    }

    fn give_tagged(&mut self, tag: u64) {
        x64!(self; add rax, tag as i32);
        self.give();
    }

    fn start_object(&mut self, kind: Kind, length: usize) {
        self.allocate(1 + length);
        x64!(self; mov QWORD [rax], Header::new(kind, length).0 as i32);
    }

    fn make(&mut self, kind: Kind, values: &[i32]) {
        self.start_object(kind, values.len());
        self.fill(1, values);
        self.give_tagged(OBJECT_TAG);
    }

    fn close(&mut self, values: &[i32]) {
        let code = (&raw const self.words[self.at]).wrapping_offset(self.word().x as isize);
        self.start_object(Kind::Closure, 1 + values.len());
        x64!(self; mov rcx, QWORD code as i64; mov [rax + place(1u8)], rcx);
        self.fill(2, values);
        self.give_tagged(CLOSURE_TAG);
    }

    fn list(&mut self, values: &[i32]) {
        self.allocate(2 * values.len());
        for (position, &value) in values.iter().enumerate() {
            self.fill(2 * position, &[value]);
            match position + 1 == values.len() {
                true => x64!(self; mov ecx, Value::NIL.0 as i32),
                false => x64!(self; lea rcx, [rax + place(2 * position + 2) + PAIR_TAG as i32]),
            }
            x64!(self; mov [rax + place(2 * position + 1)], rcx);
        }
        self.give_tagged(PAIR_TAG);
    }
}
