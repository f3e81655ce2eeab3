//! The form of a production, such as `(let ((names:Local values:Expr) ...) body:Expr)`.

use super::Kinds;
use crate::syntax::{Diagnostic, Node, Symbol, Tag, Tree, write_symbol};

/// What a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Terminal(Kinds),
    /// An index into the language's nonterminals.
    Nonterminal(usize),
}

/// What a field means for scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Subtree,
    Binder,
    Reference,
    Data,
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub name: Symbol,
    pub sort_name: Symbol,
    pub sort: Sort,
    pub role: Role,
    /// Its position among the fields of its production.
    pub index: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Field(Field),
    Keyword(Symbol),
    Group(Group),
}

/// A list. One of its items may repeat, and a field may follow a dot.
#[derive(Clone, Debug, Default)]
pub(crate) struct Group {
    pub items: Vec<Shape>,
    pub repeated: Option<usize>,
    pub tail: Option<Field>,
}

/// Which of `items`, of which one may repeat, stands at a position in a list of `length`.
#[inline]
pub(crate) fn index_at(
    items: usize,
    repeated: Option<usize>,
    position: usize,
    length: usize,
) -> usize {
    match repeated {
        Some(repeated) if position >= repeated => {
            (position + items).saturating_sub(length).max(repeated)
        }
        _ => position,
    }
}

impl Group {
    /// Whether a list of this length can have this shape.
    #[inline]
    pub fn admits(&self, length: usize) -> bool {
        match self.repeated {
            Some(_) => length + 1 >= self.items.len(),
            None => length == self.items.len(),
        }
    }

    /// The shape of the element at `position` in an admitted list of `length`.
    #[inline]
    pub fn item(&self, position: usize, length: usize) -> &Shape {
        &self.items[self.index_at(position, length)]
    }

    /// Which of the items that is.
    #[inline]
    pub fn index_at(&self, position: usize, length: usize) -> usize {
        index_at(self.items.len(), self.repeated, position, length)
    }

    /// Whether a list of this length has something else where the repeated item would start. A
    /// language may have a production of its own for that case, which is then preferred.
    pub fn skips(&self, length: usize) -> bool {
        length + 1 == self.items.len()
            && self.repeated.is_some_and(|at| {
                self.items.get(at + 1).is_some_and(|next| !next.is_like(&self.items[at]))
            })
    }
}

impl Shape {
    /// Reads a form. `sort_of` resolves the names of terminals and nonterminals.
    pub(super) fn read(
        tree: &Tree,
        node: Node,
        sort_of: &dyn Fn(&str) -> Result<Sort, Diagnostic>,
    ) -> Result<Shape, Diagnostic> {
        let wrong = |node, message: &str| Diagnostic::error(message).at(tree.locate(node), "");
        if let Some(word) = tree.symbol(node) {
            let parts = word.as_str().rsplit_once(':');
            let Some((name, sort_name)) = parts.filter(|(a, b)| !a.is_empty() && !b.is_empty())
            else {
                return Ok(Shape::Keyword(word));
            };
            let sort = sort_of(sort_name).map_err(|error| error.at(tree.locate(node), ""))?;
            return Ok(Shape::Field(Field::new(name, sort_name, sort)));
        }
        if !matches!(tree.tag(node), Some(Tag::LIST | Tag::DOTTED)) {
            return Err(wrong(node, "expected a keyword, a field such as `body:Expr`, or a list"));
        }
        let mut group = Group::default();
        for &element in tree.elements(node) {
            if tree.symbol(element).is_none_or(|word| word.as_str() != "...") {
                group.items.push(Shape::read(tree, element, sort_of)?);
            } else if group.items.last().is_none_or(|last| last.fields().is_empty()) {
                return Err(wrong(element, "`...` has to follow a field, or a list with one"));
            } else if group.repeated.replace(group.items.len() - 1).is_some() {
                let error = wrong(element, "a list can repeat only one of its items");
                return Err(error.help("put one of the repeated items in a list of its own"));
            }
        }
        if let Some(tail) = tree.tail(node) {
            match Shape::read(tree, tail, sort_of)? {
                Shape::Field(field @ Field { sort: Sort::Terminal(kinds), .. })
                    if !kinds.meets(Kinds::COMPOUND) =>
                {
                    group.tail = Some(field);
                }
                _ => return Err(wrong(tail, "only a variable or other leaf can follow a dot")),
            }
        }
        Ok(Shape::Group(group))
    }

    /// The fields, in the order they are written.
    pub fn fields(&self) -> Vec<&Field> {
        match self {
            Shape::Field(field) => vec![field],
            Shape::Keyword(_) => vec![],
            Shape::Group(group) => {
                group.items.iter().flat_map(Shape::fields).chain(&group.tail).collect()
            }
        }
    }

    pub(super) fn edit_fields(&mut self, edit: &mut impl FnMut(&mut Field)) {
        match self {
            Shape::Field(field) => edit(field),
            Shape::Keyword(_) => {}
            Shape::Group(group) => {
                group.items.iter_mut().for_each(|item| item.edit_fields(edit));
                group.tail.iter_mut().for_each(edit);
            }
        }
    }

    /// The form as text, with `describe` for each field.
    pub fn text(&self, describe: &dyn Fn(&Field) -> String) -> String {
        self.spelled(describe, &|word| word.to_string())
    }

    fn spelled(
        &self,
        field: &dyn Fn(&Field) -> String,
        keyword: &dyn Fn(&str) -> String,
    ) -> String {
        match self {
            Shape::Field(it) => field(it),
            Shape::Keyword(word) => keyword(word.as_str()),
            Shape::Group(group) => {
                let items = group.items.iter().enumerate().map(|(index, item)| {
                    let dots = if group.repeated == Some(index) { " ..." } else { "" };
                    item.spelled(field, keyword) + dots
                });
                let tail = group.tail.iter().map(|it| format!(". {}", field(it)));
                format!("({})", items.chain(tail).collect::<Vec<_>>().join(" "))
            }
        }
    }

    /// Whether two shapes hold the same sorts in the same lists, whatever their fields are called.
    pub fn is_like(&self, other: &Shape) -> bool {
        match (self, other) {
            (Shape::Field(a), Shape::Field(b)) => a.sort_name == b.sort_name,
            (Shape::Keyword(a), Shape::Keyword(b)) => a == b,
            (Shape::Group(a), Shape::Group(b)) => {
                (a.repeated, a.items.len(), a.tail.is_some())
                    == (b.repeated, b.items.len(), b.tail.is_some())
                    && a.items.iter().zip(&b.items).all(|(a, b)| a.is_like(b))
            }
            _ => false,
        }
    }

    /// The form as it is declared.
    pub fn declared(&self) -> String {
        let written = |word: &str| {
            let mut text = String::new();
            write_symbol(&mut text, word);
            text
        };
        self.spelled(&|field| written(&format!("{}:{}", field.name, field.sort_name)), &written)
    }
}

impl Field {
    pub fn new(name: &str, sort_name: &str, sort: Sort) -> Field {
        let role = match sort {
            Sort::Nonterminal(_) => Role::Subtree,
            Sort::Terminal(kinds) if kinds.meets(Kinds::LOCAL) => Role::Reference,
            Sort::Terminal(_) => Role::Data,
        };
        Field { name: name.into(), sort_name: sort_name.into(), sort, role, index: 0 }
    }
}
