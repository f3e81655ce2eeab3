//! Writes the Rust views of a language: an enum for each nonterminal, a struct with accessors for
//! each production, and a `Build` trait with a constructor for each.

use std::fmt::Write;

use super::{Field, Group, Kinds, Language, Production, Shape, Sort};
use crate::syntax::Symbol;

const KEYWORDS: &str = "as async await box break const continue crate do dyn else enum extern \
    false final fn for gen if impl in ir let loop macro match mod move mut pub ref return self \
    static struct super trait true try type unsafe use where while yield";

/// The source of a module with the views. `library` is the path of this crate from there.
pub(crate) fn views(language: &Language, library: &str) -> String {
    let forms: Vec<_> = language.productions().filter(|it| it.tag.is_some()).collect();
    let signatures: Vec<_> = forms.iter().map(|production| production.signature()).collect();
    let mut out = format!(
        "// Generated from the declaration of `{}`.\n\
         use {library} as nd;\n\
         static FORMS: nd::Forms = nd::Forms::new(&{signatures:?});\n",
        language.name
    );
    let position = |name| forms.iter().position(|production| production.name == name);
    let generator = Generator { language, position: &position };
    (0..language.nonterminals.len()).for_each(|index| generator.nonterminal(&mut out, index));
    out += "/// A struct for each production, with a method for each field.\n\
            pub mod form {\nuse super::nd;\n";
    language.productions().for_each(|production| generator.form(&mut out, production));
    out += "}\n/// A constructor for each production. New nodes take the span being worked on.\n\
            #[allow(clippy::too_many_arguments)]\n\
            pub trait Build {\n#[doc(hidden)]\nfn tree(&mut self) -> &mut nd::Tree;\n";
    for nonterminal in &language.nonterminals {
        for production in nonterminal.declared.iter().filter(|it| included(it).is_none()) {
            generator.constructor(&mut out, nonterminal.name, production);
        }
    }
    out + "}\nimpl Build for nd::Tree {\nfn tree(&mut self) -> &mut nd::Tree { self }\n}\n"
}

struct Generator<'a> {
    language: &'a Language,
    position: &'a dyn Fn(Symbol) -> Option<usize>,
}

impl Generator<'_> {
    fn nonterminal(&self, out: &mut String, index: usize) {
        let nonterminal = &self.language.nonterminals[index];
        let name = type_name(nonterminal.name);
        let (mut variants, mut views, mut others, mut nodes) = Default::default();
        let [variants, views, others, nodes]: [&mut String; 4] =
            [&mut variants, &mut views, &mut others, &mut nodes];
        for production in &nonterminal.declared {
            let variant = type_name(production.name);
            let made = format!("Some(Self::{variant}(form::{variant}(node)))");
            let mut inner = format!("form::{variant}");
            _ = match (production.bare(), (self.position)(production.name)) {
                (Some(Field { sort: Sort::Terminal(kinds), .. }), _) => {
                    writeln!(others, "if ir.is_kind(node, {}) {{ return {made}; }}", kinds.bits())
                }
                (Some(field), _) => {
                    inner = type_name(field.sort_name);
                    writeln!(
                        others,
                        "if let Some(it) = <{inner} as nd::View>::view(ir, node) {{ return Some(Self::{variant}(it)); }}"
                    )
                }
                (None, position) => writeln!(views, "{} => return {made},", position.unwrap_or(0)),
            };
            _ = writeln!(variants, "{}{variant}({inner}),", doc(production));
            _ = writeln!(nodes, "{name}::{variant}(it) => it.into(),");
            _ = writeln!(
                out,
                "impl From<{inner}> for {name} {{ fn from(it: {inner}) -> Self {{ Self::{variant}(it) }} }}"
            );
        }
        _ = writeln!(
            out,
            "/// The nonterminal `{}`.\n#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]\n\
             #[non_exhaustive]\npub enum {name} {{\n{variants}}}\n\
             impl nd::View for {name} {{\n#[inline]\n#[allow(clippy::all)]\n\
             fn view(ir: &nd::Tree, node: nd::Node) -> Option<Self> {{\n\
             match FORMS.position(ir, node) {{\n{views}_ => {{}}\n}}\n{others}None\n}}\n}}\n\
             impl From<{name}> for nd::Node {{\n#[inline]\n\
             fn from(view: {name}) -> nd::Node {{ match view {{\n{nodes}}} }}\n}}",
            nonterminal.name
        );
    }

    fn form(&self, out: &mut String, production: &Production) {
        if included(production).is_some() {
            return;
        }
        let name = type_name(production.name);
        _ = writeln!(
            out,
            "{}#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]\n\
             pub struct {name}(pub(super) nd::Node);\n\
             impl From<{name}> for nd::Node {{ #[inline] fn from(it: {name}) -> nd::Node {{ it.0 }} }}\n\
             impl {name} {{",
            doc(production)
        );
        for field in production.form.fields() {
            let (kind, value) = match production.bare() {
                Some(_) => (field_type(field, "super::"), "nd::Value::read(ir, self.0)".into()),
                None => access(&production.body, field, "self.0", "super::"),
            };
            _ = writeln!(
                out,
                "/// The field `{}`.\n#[inline]\npub fn {}(self, ir: &nd::Tree) -> {kind} {{ {value} }}",
                field.name,
                identifier(field.name)
            );
        }
        out.push_str("}\n");
        if let Some(position) = (self.position)(production.name) {
            _ = writeln!(
                out,
                "impl nd::View for {name} {{\n\
                 #[inline]\nfn view(ir: &nd::Tree, node: nd::Node) -> Option<Self> {{\n\
                 (ir.tag(node) == Self::tag()).then_some(Self(node))\n}}\n\
                 #[inline]\nfn tag() -> Option<nd::Tag> {{ Some(super::FORMS.tag({position})) }}\n}}"
            );
        }
    }

    fn constructor(&self, out: &mut String, nonterminal: Symbol, production: &Production) {
        let parameters = production.form.fields().into_iter().map(|field| {
            let kind = match production.bare() {
                Some(_) => field_type(field, ""),
                None => access(&production.body, field, "", "").0,
            };
            let kind = match kind.strip_prefix("Vec<") {
                Some(element) => format!("&[{}]", &element[..element.len() - 1]),
                None => kind,
            };
            format!(", {}: {kind}", identifier(field.name))
        });
        let node = match (production.bare(), (self.position)(production.name)) {
            (Some(field), _) => format!("nd::Value::write(&{}, ir)", identifier(field.name)),
            (None, position) => format!(
                "{{ {} ir.branch(FORMS.tag({}), &nodes0) }}",
                fill(&production.body, 0, ""),
                position.unwrap_or(0)
            ),
        };
        let (sort, variant) = (type_name(nonterminal), type_name(production.name));
        _ = writeln!(
            out,
            "{}#[allow(unused_mut, clippy::all)]\nfn {}(&mut self{}) -> {sort} {{\nlet ir = self.tree();\n\
             {sort}::{variant}(form::{variant}({node}))\n}}",
            doc(production),
            identifier(production.name),
            parameters.collect::<String>()
        );
    }
}

fn included(production: &Production) -> Option<&Field> {
    production.bare().filter(|field| matches!(field.sort, Sort::Nonterminal(_)))
}

/// The type of a field within a group, and the expression that reads it from `node`.
fn access(group: &Group, field: &Field, node: &str, path: &str) -> (String, String) {
    let holds = |item: &Shape| item.fields().iter().any(|other| other.index == field.index);
    let Some(position) = group.items.iter().position(holds) else {
        let value = format!("ir.tail({node}).map(|node| nd::Value::read(ir, node))");
        return (format!("Option<{}>", field_type(field, path)), value);
    };
    let read = |child: &str| match &group.items[position] {
        Shape::Group(inner) => access(inner, field, child, path),
        _ => (field_type(field, path), format!("nd::Value::read(ir, {child})")),
    };
    let after = group.items.len() - 1 - position;
    match group.repeated {
        Some(repeated) if repeated == position => {
            let (kind, value) = read("node");
            let all = format!("ir.repeated({node}, {position}, {after}).iter()");
            (format!("Vec<{kind}>"), format!("{all}.map(|&node| {value}).collect()"))
        }
        Some(repeated) if repeated < position => {
            read(&format!("ir.child_from_end({node}, {after})"))
        }
        _ => read(&format!("ir.child({node}, {position})")),
    }
}

/// Statements that collect a group's elements in `nodes{depth}`.
fn fill(group: &Group, depth: usize, indices: &str) -> String {
    let mut code = format!("let mut nodes{depth} = nd::Nodes::new();");
    for (position, item) in group.items.iter().enumerate() {
        let is_repeated = group.repeated == Some(position);
        let inner = if is_repeated { format!("{indices}[i{depth}]") } else { indices.into() };
        let node = match item {
            Shape::Field(field) => {
                format!("nd::Value::write(&{}{inner}, ir)", identifier(field.name))
            }
            Shape::Keyword(word) => {
                format!("nd::Value::write(&nd::Symbol::new({:?}), ir)", word.as_str())
            }
            Shape::Group(group) => {
                let tail = group.tail.as_ref().map_or("None".into(), |tail| {
                    format!(
                        "{}{inner}.as_ref().map(|it| nd::Value::write(it, ir))",
                        identifier(tail.name)
                    )
                });
                let elements = fill(group, depth + 1, &inner);
                format!("{{ {elements} let tail = {tail}; ir.group(&nodes{}, tail) }}", depth + 1)
            }
        };
        let push = format!("nodes{depth}.push({node});");
        if is_repeated {
            let length = |field: &Field| format!("{}{indices}.len()", identifier(field.name));
            let lengths: Vec<_> = item.fields().into_iter().map(length).collect();
            for other in &lengths[1..] {
                _ = write!(
                    code,
                    "assert_eq!({}, {other}, \"fields repeat together\");",
                    lengths[0]
                );
            }
            _ = write!(code, "for i{depth} in 0..{} {{ {push} }}", lengths[0]);
        } else {
            code += &push;
        }
    }
    code
}

fn field_type(field: &Field, path: &str) -> String {
    let kinds = match field.sort {
        Sort::Nonterminal(_) => return format!("{path}{}", type_name(field.sort_name)),
        Sort::Terminal(_) if field.role == super::Role::Binder => Kinds::LOCAL,
        Sort::Terminal(kinds) => kinds,
    };
    match Kinds::TERMINALS
        .iter()
        .find(|terminal| terminal.1 == kinds.widened())
        .map_or("Node", |it| it.2)
    {
        ours @ ("Var" | "Local" | "Symbol" | "Node") => format!("nd::{ours}"),
        other => other.into(),
    }
}

fn doc(production: &Production) -> String {
    let about = production.about.trim().replace('\n', " ");
    format!("/// `{}` {about}\n", production.form.declared())
}

/// `letrec*` becomes `letrec_star`, and `if` becomes `if_`.
fn identifier(name: Symbol) -> String {
    let spelled = name.as_str().replace('*', "_star").replace('?', "_p").replace('!', "");
    let spelled = spelled.replace(|c: char| !c.is_alphanumeric(), "_");
    let is_keyword = KEYWORDS.split_whitespace().any(|keyword| keyword == spelled);
    if is_keyword { spelled + "_" } else { spelled }
}

fn type_name(name: Symbol) -> String {
    let capitalise = |word: &str| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
    };
    identifier(name).split('_').map(capitalise).collect()
}
