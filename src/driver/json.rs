//! Programs as JSON, for passes in other languages. docs/passes.md gives the format.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::ir::{Language, Layout};
use crate::syntax::{Atom, Diagnostic, Local, Node, Source, Span, Tag, Tree, reader};

/// serde_json recurses, so its input's depth is limited and it gets a stack to match.
const MAX_DEPTH: usize = 50_000;
const STACK_BYTES: usize = 128 << 20;

pub(super) fn write(tree: &Tree, items: &[Node]) -> String {
    let mut text = String::new();
    write_all(tree, items, &mut text);
    text + "\n"
}

fn write_all(tree: &Tree, nodes: &[Node], text: &mut String) {
    text.push('[');
    for (position, &node) in nodes.iter().enumerate() {
        text.push_str(if position > 0 { "," } else { "" });
        crate::syntax::descend(|| write_node(tree, node, text));
    }
    text.push(']');
}

fn write_node(tree: &Tree, node: Node, text: &mut String) {
    let span = tree.sources().written(tree.span(node));
    let at = [span.start, span.end];
    let opening = match (Layout::of(tree, node), tree.tag(node)) {
        (Some(layout), _) => {
            format!(r#"{{"form":{},"at":{at:?},"parts":"#, json!(layout.name.as_str()))
        }
        (_, Some(Tag::DOTTED)) => r#"{"dotted":"#.into(),
        (_, Some(Tag::LIST)) => return write_all(tree, tree.children(node), text),
        _ => {
            let leaf = match tree.atom(node) {
                Some(&Atom::Local(local)) => {
                    json!({ "variable": tree.name(local).as_str(), "id": local.index(), "at": at })
                }
                Some(Atom::Symbol(name)) => json!({ "symbol": name.as_str(), "at": at }),
                Some(Atom::Integer(integer)) => json!(integer),
                Some(Atom::Boolean(truth)) => json!(truth),
                Some(Atom::String(string)) => json!(**string),
                _ => json!({ "datum": tree.print(node) }),
            };
            return text.push_str(&leaf.to_string());
        }
    };
    text.push_str(&opening);
    write_all(tree, tree.children(node), text);
    text.push('}');
}

/// Gives S-expressions, which have the places that the JSON says.
pub(super) fn read(
    tree: &mut Tree,
    source: &Arc<Source>,
    language: &Language,
) -> Result<Vec<Node>, Diagnostic> {
    let text = prepare(source.text())?;
    stacker::maybe_grow(STACK_BYTES, STACK_BYTES, || {
        let mut input = serde_json::Deserializer::from_str(&text);
        input.disable_recursion_limit();
        let parsed = Value::deserialize(&mut input).and_then(|value| input.end().map(|()| value));
        let Value::Array(items) =
            parsed.map_err(|error| Diagnostic::error(format!("not JSON: {error}")))?
        else {
            return Err(Diagnostic::error("expected an array of items"));
        };
        Reader { language, locals: FxHashMap::default() }.all(tree, &items)
    })
}

/// Checks the depth, and makes a datum of each integer that serde_json would read as a float.
fn prepare(mut rest: &str) -> Result<String, Diagnostic> {
    let (mut text, mut depth) = (String::with_capacity(rest.len()), 0usize);
    while !rest.is_empty() {
        let token;
        (token, rest) = rest.split_at(token_length(rest));
        match token {
            "[" | "{" if depth == MAX_DEPTH => {
                let message = format!("the JSON is nested more than {MAX_DEPTH} deep");
                return Err(Diagnostic::error(message));
            }
            "[" | "{" => depth += 1,
            "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        let digits = token.strip_prefix('-').unwrap_or(token);
        let is_integer = !digits.is_empty() && digits.bytes().all(|it| it.is_ascii_digit());
        match is_integer && (token == "-0" || token.parse::<i64>().is_err()) {
            true => text.extend([r#"{"datum":""#, token, r#""}"#]),
            false => text.push_str(token),
        }
    }
    Ok(text)
}

/// The length of the string, the number or the one other character that `text` starts with.
fn token_length(text: &str) -> usize {
    let end = if let Some(content) = text.strip_prefix('"') {
        let mut is_escaped = false;
        let closes = |byte| {
            let was_escaped = is_escaped;
            is_escaped = byte == b'\\' && !was_escaped;
            byte == b'"' && !was_escaped
        };
        content.bytes().position(closes).map(|length| length + 2)
    } else {
        text.find(|c| !matches!(c, '0'..='9' | '-' | '+' | '.' | 'e' | 'E'))
    };
    text.ceil_char_boundary(end.unwrap_or(text.len()).max(1))
}

struct Reader<'a> {
    language: &'a Language,
    locals: FxHashMap<(String, String), Local>,
}

impl Reader<'_> {
    fn all(&mut self, tree: &mut Tree, values: &[Value]) -> Result<Vec<Node>, Diagnostic> {
        values
            .iter()
            .map(|value| {
                tree.spanning(place(value).unwrap_or(tree.here), |tree| self.node(tree, value))
            })
            .collect()
    }

    fn node(&mut self, tree: &mut Tree, value: &Value) -> Result<Node, Diagnostic> {
        let text = |key: &str| value[key].as_str();
        let atom = match value {
            Value::Bool(truth) => Atom::Boolean(*truth),
            Value::String(string) => Atom::String(string.clone().into()),
            Value::Number(number) if let Some(integer) = number.as_i64() => Atom::Integer(integer),
            Value::Number(number) if let Some(float) = number.as_f64() => Atom::Float(float),
            Value::Array(elements) => {
                return self.all(tree, elements).map(|elements| tree.list(&elements));
            }
            _ if let Some(name) = text("symbol") => Atom::Symbol(name.into()),
            _ if let Some(name) = text("variable") => Atom::Local(
                *self
                    .locals
                    .entry((name.into(), value["id"].to_string()))
                    .or_insert_with(|| tree.fresh(name)),
            ),
            _ if let Some(parts @ [_, ..]) = value["dotted"].as_array().map(Vec::as_slice) => {
                return self.all(tree, parts).map(|parts| tree.branch(Tag::DOTTED, &parts));
            }
            _ if let Some(written) = text("datum")
                && let [datum] =
                    reader::read_source(tree, Source::new("<datum>", written))?[..] =>
            {
                return Ok(tree.with_span(datum, tree.here));
            }
            _ if let Some((name, parts)) = text("form").zip(value["parts"].as_array()) => {
                let unknown = || {
                    Diagnostic::unknown("form", name, self.language.productions().map(|it| it.name))
                };
                let head = &self.language.production(name).ok_or_else(unknown)?.head;
                let head: Vec<_> = head.iter().map(|&word| tree.leaf(Atom::Symbol(word))).collect();
                return self.all(tree, parts).map(|parts| tree.list(&[head, parts].concat()));
            }
            _ => return Err(Diagnostic::error(format!("`{:.60}` is no node", value.to_string()))),
        };
        Ok(tree.leaf(atom))
    }
}

fn place(value: &Value) -> Option<Span> {
    let bound =
        |index: usize| u32::try_from(value["at"][index].as_u64()?).ok().filter(|&it| it < u32::MAX);
    Some(Span { start: bound(0)?, end: bound(1)? })
}
