//! `write` and `display`. They keep their own stack, and label cycles so as to end on them.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::number::Number;
use super::object::Slots;
use super::{Kind, Runtime, Trouble, Value};
use crate::syntax::{write_character, write_string, write_symbol};

/// A value with no more parts than this has no cycle, and needs no search for one.
const SURELY_FINITE: usize = 2_000;
const MESSAGE_BYTES: usize = 400;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    Display,
    Write,
    /// Labels all that is shared, and not only cycles.
    Shared,
}

enum Task {
    Value(Value),
    /// What follows an element of a list.
    Rest(Value),
    /// Slots with a space before each, then a closing text.
    Slots(Slots, &'static str),
}

impl Runtime {
    /// Stops soon after `out` has `limit` bytes.
    pub fn print(&self, out: &mut String, value: Value, style: Style, limit: usize) {
        if parts(value).is_none() {
            return self.print_leaf(out, value, style);
        }
        let mut labels = find_labels(value, style);
        let (mut tasks, mut label_count) = (vec![Task::Value(value)], 0);
        while let Some(task) = tasks.pop().filter(|_| out.len() <= limit) {
            match task {
                Task::Value(value) => match labels.get_mut(&value) {
                    Some(Some(label)) => _ = write!(out, "#{label}#"),
                    unnumbered => {
                        if let Some(label) = unnumbered {
                            _ = write!(out, "#{}=", label.insert(label_count));
                            label_count += 1;
                        }
                        self.open(out, value, style, &mut tasks);
                    }
                },
                Task::Rest(Value::NIL) => out.push(')'),
                Task::Rest(rest) => match rest.as_pair().filter(|_| !labels.contains_key(&rest)) {
                    Some(pair) => {
                        out.push(' ');
                        tasks.extend([Task::Rest(pair.cdr()), Task::Value(pair.car())]);
                    }
                    None => {
                        out.push_str(" . ");
                        tasks.extend([Task::Rest(Value::NIL), Task::Value(rest)]);
                    }
                },
                Task::Slots([], closing) => out.push_str(closing),
                Task::Slots([first, rest @ ..], closing) => {
                    out.push(' ');
                    tasks.extend([Task::Slots(rest, closing), Task::Value(first.get())]);
                }
            }
        }
    }

    /// A value as text that reads back, for `eval`.
    pub fn written(&self, value: Value) -> String {
        let mut text = String::new();
        self.print(&mut text, value, Style::Write, 1 << 28);
        text
    }

    /// The start of a value's text, for a message.
    pub fn brief(&self, value: Value, style: Style) -> String {
        let mut text = String::new();
        self.print(&mut text, value, style, MESSAGE_BYTES);
        if text.len() > MESSAGE_BYTES {
            text.replace_range(text.floor_char_boundary(MESSAGE_BYTES).., " ...");
        }
        text
    }

    /// What to tell the user about a program that ends in this way.
    pub fn explain(&self, trouble: &Trouble) -> String {
        let sentence = |message: String, irritants: &mut dyn Iterator<Item = Value>| {
            irritants.take(20).fold(message, |text, it| text + " " + &self.brief(it, Style::Write))
        };
        match trouble {
            Trouble::Error { message, irritants, .. } => {
                sentence(message.clone(), &mut irritants.iter().copied())
            }
            Trouble::Uncaught(raised) => match raised.slots(Kind::Error) {
                Some([_, message, irritants, _]) => {
                    let message = message
                        .get()
                        .as_string()
                        .unwrap_or_else(|| self.brief(message.get(), Style::Write));
                    sentence(message, &mut irritants.get().pairs().map(|pair| pair.car()))
                }
                _ => format!("uncaught exception: {}", self.brief(*raised, Style::Write)),
            },
            Trouble::Exhausted(message) => message.clone(),
            Trouble::Exit(status) => format!("exit with status {status}"),
        }
    }

    fn open(&self, out: &mut String, value: Value, style: Style, tasks: &mut Vec<Task>) {
        let Some(slots) = parts(value) else { return self.print_leaf(out, value, style) };
        if let Some(pair) = value.as_pair() {
            out.push('(');
            tasks.extend([Task::Rest(pair.cdr()), Task::Value(pair.car())]);
        } else if value.is(Kind::Vector) || value.is(Kind::Values) {
            out.push_str(if value.is(Kind::Vector) { "#(" } else { "" });
            let closing = if value.is(Kind::Vector) { ")" } else { "" };
            tasks.push(Task::Slots(slots.get(1..).unwrap_or_default(), closing));
            tasks.extend(slots.first().map(|first| Task::Value(first.get())));
        } else {
            let record_type = value.slots(Kind::Record).and_then(<[_]>::first);
            _ = write!(out, "#<{}", record_type.map_or("error", |it| self.type_name(it.get())));
            tasks.push(Task::Slots(slots, ">"));
        }
    }

    pub(super) fn type_name(&self, record_type: Value) -> &str {
        let name =
            record_type.slots(Kind::RecordType).and_then(|it| self.symbol_name(it.first()?.get()));
        name.unwrap_or("record").trim_start_matches('<').trim_end_matches('>')
    }

    fn print_leaf(&self, out: &mut String, value: Value, style: Style) {
        let is_plain = style == Style::Display;
        if let Some(integer) = value.as_fixnum() {
            _ = write!(out, "{integer}");
        } else if let Some(name) = self.symbol_name(value) {
            if is_plain { out.push_str(name) } else { write_symbol(out, name) }
        } else if let Some(text) = value.as_text() {
            let characters = text.iter().map(|character| character.get());
            if is_plain { out.extend(characters) } else { write_string(out, characters) }
        } else if let Some(character) = value.as_character() {
            if is_plain { out.push(character) } else { write_character(out, character) }
        } else if let Some(number) = Number::of(value) {
            number.write(out, 10);
        } else if let Some(bytes) = value.as_bytes() {
            let bytes: Vec<_> = bytes.iter().map(|byte| byte.get().to_string()).collect();
            _ = write!(out, "#u8({})", bytes.join(" "));
        } else if value.is(Kind::RecordType) {
            _ = write!(out, "#<record-type {}>", self.type_name(value));
        } else {
            out.push_str(match value {
                Value::TRUE => "#t",
                Value::FALSE => "#f",
                Value::NIL => "()",
                Value::UNSPECIFIED => "#<unspecified>",
                Value::EOF => "#<eof>",
                _ if value.is_procedure() => "#<procedure>",
                _ if value.is(Kind::Port) => "#<port>",
                _ => "#<object>",
            });
        }
    }
}

/// The slots that are printed.
fn parts(value: Value) -> Option<Slots> {
    let pair = value.as_pair().map(|pair| &pair.slots()[..]);
    pair.or(value.slots(Kind::Vector))
        .or(value.slots(Kind::Values))
        .or_else(|| value.slots(Kind::Record)?.get(1..))
        .or_else(|| value.slots(Kind::Error)?.get(1..3))
}

/// The objects that need a label. None has its number yet.
fn find_labels(root: Value, style: Style) -> FxHashMap<Value, Option<usize>> {
    let mut labels = FxHashMap::default();
    if style != Style::Shared && is_small(root) {
        return labels;
    }
    let mut is_open = FxHashMap::from_iter([(root, true)]);
    let mut path = vec![(root, parts(root).unwrap_or_default())];
    while let Some((owner, slots)) = path.last_mut() {
        let Some(part) = slots.split_off_first().map(|slot| slot.get()) else {
            is_open.insert(*owner, false);
            path.pop();
            continue;
        };
        let Some(inner) = parts(part) else { continue };
        match is_open.get(&part) {
            Some(&is_cycle) => {
                labels.extend((is_cycle || style == Style::Shared).then_some((part, None)))
            }
            None => {
                is_open.insert(part, true);
                path.push((part, inner));
            }
        }
    }
    labels
}

fn is_small(root: Value) -> bool {
    let (mut pending, mut seen) = (vec![root], 0);
    while let Some(value) = pending.pop() {
        let slots = parts(value).unwrap_or_default();
        seen += slots.len();
        if seen > SURELY_FINITE {
            return false;
        }
        pending.extend(slots.iter().map(|slot| slot.get()).filter(|part| part.is_pointer()));
    }
    true
}
