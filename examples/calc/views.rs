// Generated from the declaration of `calc`.
use nanodrive as nd;
static FORMS: nd::Forms = nd::Forms::new(&["add (add left:Subtree right:Subtree) ", "subtract (subtract left:Subtree right:Subtree) ", "multiply (multiply left:Subtree right:Subtree) ", "let (let name:Binder value:Subtree body:Subtree) binds: { name: [body] }"]);
impl From<form::Number> for Expr { fn from(it: form::Number) -> Self { Self::Number(it) } }
impl From<form::Variable> for Expr { fn from(it: form::Variable) -> Self { Self::Variable(it) } }
impl From<form::Add> for Expr { fn from(it: form::Add) -> Self { Self::Add(it) } }
impl From<form::Subtract> for Expr { fn from(it: form::Subtract) -> Self { Self::Subtract(it) } }
impl From<form::Multiply> for Expr { fn from(it: form::Multiply) -> Self { Self::Multiply(it) } }
impl From<form::Let> for Expr { fn from(it: form::Let) -> Self { Self::Let(it) } }
/// The nonterminal `Expr`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Expr {
/// `value:Integer` 
Number(form::Number),
/// `name:Local` 
Variable(form::Variable),
/// `(add left:Expr right:Expr)` 
Add(form::Add),
/// `(subtract left:Expr right:Expr)` 
Subtract(form::Subtract),
/// `(multiply left:Expr right:Expr)` 
Multiply(form::Multiply),
/// `(let name:Local value:Expr body:Expr)` 
Let(form::Let),
}
impl nd::View for Expr {
#[inline]
#[allow(clippy::all)]
fn view(ir: &nd::Tree, node: nd::Node) -> Option<Self> {
match FORMS.position(ir, node) {
0 => return Some(Self::Add(form::Add(node))),
1 => return Some(Self::Subtract(form::Subtract(node))),
2 => return Some(Self::Multiply(form::Multiply(node))),
3 => return Some(Self::Let(form::Let(node))),
_ => {}
}
if ir.is_kind(node, 12) { return Some(Self::Number(form::Number(node))); }
if ir.is_kind(node, 2) { return Some(Self::Variable(form::Variable(node))); }
None
}
}
impl From<Expr> for nd::Node {
#[inline]
fn from(view: Expr) -> nd::Node { match view {
Expr::Number(it) => it.into(),
Expr::Variable(it) => it.into(),
Expr::Add(it) => it.into(),
Expr::Subtract(it) => it.into(),
Expr::Multiply(it) => it.into(),
Expr::Let(it) => it.into(),
} }
}
/// A struct for each production, with a method for each field.
pub mod form {
use super::nd;
/// `value:Integer` 
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Number(pub(super) nd::Node);
impl From<Number> for nd::Node { #[inline] fn from(it: Number) -> nd::Node { it.0 } }
impl Number {
/// The field `value`.
#[inline]
pub fn value(self, ir: &nd::Tree) -> i64 { nd::Value::read(ir, self.0) }
}
/// `name:Local` 
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable(pub(super) nd::Node);
impl From<Variable> for nd::Node { #[inline] fn from(it: Variable) -> nd::Node { it.0 } }
impl Variable {
/// The field `name`.
#[inline]
pub fn name(self, ir: &nd::Tree) -> nd::Local { nd::Value::read(ir, self.0) }
}
/// `(add left:Expr right:Expr)` 
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Add(pub(super) nd::Node);
impl From<Add> for nd::Node { #[inline] fn from(it: Add) -> nd::Node { it.0 } }
impl Add {
/// The field `left`.
#[inline]
pub fn left(self, ir: &nd::Tree) -> super::Expr { nd::Value::read(ir, ir.child(self.0, 0)) }
/// The field `right`.
#[inline]
pub fn right(self, ir: &nd::Tree) -> super::Expr { nd::Value::read(ir, ir.child(self.0, 1)) }
}
impl nd::View for Add {
#[inline]
fn view(ir: &nd::Tree, node: nd::Node) -> Option<Self> {
(ir.tag(node) == Self::tag()).then_some(Self(node))
}
#[inline]
fn tag() -> Option<nd::Tag> { Some(super::FORMS.tag(0)) }
}
/// `(subtract left:Expr right:Expr)` 
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Subtract(pub(super) nd::Node);
impl From<Subtract> for nd::Node { #[inline] fn from(it: Subtract) -> nd::Node { it.0 } }
impl Subtract {
/// The field `left`.
#[inline]
pub fn left(self, ir: &nd::Tree) -> super::Expr { nd::Value::read(ir, ir.child(self.0, 0)) }
/// The field `right`.
#[inline]
pub fn right(self, ir: &nd::Tree) -> super::Expr { nd::Value::read(ir, ir.child(self.0, 1)) }
}
impl nd::View for Subtract {
#[inline]
fn view(ir: &nd::Tree, node: nd::Node) -> Option<Self> {
(ir.tag(node) == Self::tag()).then_some(Self(node))
}
#[inline]
fn tag() -> Option<nd::Tag> { Some(super::FORMS.tag(1)) }
}
/// `(multiply left:Expr right:Expr)` 
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Multiply(pub(super) nd::Node);
impl From<Multiply> for nd::Node { #[inline] fn from(it: Multiply) -> nd::Node { it.0 } }
impl Multiply {
/// The field `left`.
#[inline]
pub fn left(self, ir: &nd::Tree) -> super::Expr { nd::Value::read(ir, ir.child(self.0, 0)) }
/// The field `right`.
#[inline]
pub fn right(self, ir: &nd::Tree) -> super::Expr { nd::Value::read(ir, ir.child(self.0, 1)) }
}
impl nd::View for Multiply {
#[inline]
fn view(ir: &nd::Tree, node: nd::Node) -> Option<Self> {
(ir.tag(node) == Self::tag()).then_some(Self(node))
}
#[inline]
fn tag() -> Option<nd::Tag> { Some(super::FORMS.tag(2)) }
}
/// `(let name:Local value:Expr body:Expr)` 
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Let(pub(super) nd::Node);
impl From<Let> for nd::Node { #[inline] fn from(it: Let) -> nd::Node { it.0 } }
impl Let {
/// The field `name`.
#[inline]
pub fn name(self, ir: &nd::Tree) -> nd::Local { nd::Value::read(ir, ir.child(self.0, 0)) }
/// The field `value`.
#[inline]
pub fn value(self, ir: &nd::Tree) -> super::Expr { nd::Value::read(ir, ir.child(self.0, 1)) }
/// The field `body`.
#[inline]
pub fn body(self, ir: &nd::Tree) -> super::Expr { nd::Value::read(ir, ir.child(self.0, 2)) }
}
impl nd::View for Let {
#[inline]
fn view(ir: &nd::Tree, node: nd::Node) -> Option<Self> {
(ir.tag(node) == Self::tag()).then_some(Self(node))
}
#[inline]
fn tag() -> Option<nd::Tag> { Some(super::FORMS.tag(3)) }
}
}
/// A constructor for each production. New nodes take the span being worked on.
#[allow(clippy::too_many_arguments)]
pub trait Build {
#[doc(hidden)]
fn tree(&mut self) -> &mut nd::Tree;
/// `value:Integer` 
#[allow(unused_mut, clippy::all)]
fn number(&mut self, value: i64) -> Expr {
let ir = self.tree();
Expr::Number(form::Number(nd::Value::write(&value, ir)))
}
/// `name:Local` 
#[allow(unused_mut, clippy::all)]
fn variable(&mut self, name: nd::Local) -> Expr {
let ir = self.tree();
Expr::Variable(form::Variable(nd::Value::write(&name, ir)))
}
/// `(add left:Expr right:Expr)` 
#[allow(unused_mut, clippy::all)]
fn add(&mut self, left: Expr, right: Expr) -> Expr {
let ir = self.tree();
Expr::Add(form::Add({ let mut nodes0 = nd::Nodes::new();nodes0.push(nd::Value::write(&left, ir));nodes0.push(nd::Value::write(&right, ir)); ir.branch(FORMS.tag(0), &nodes0) }))
}
/// `(subtract left:Expr right:Expr)` 
#[allow(unused_mut, clippy::all)]
fn subtract(&mut self, left: Expr, right: Expr) -> Expr {
let ir = self.tree();
Expr::Subtract(form::Subtract({ let mut nodes0 = nd::Nodes::new();nodes0.push(nd::Value::write(&left, ir));nodes0.push(nd::Value::write(&right, ir)); ir.branch(FORMS.tag(1), &nodes0) }))
}
/// `(multiply left:Expr right:Expr)` 
#[allow(unused_mut, clippy::all)]
fn multiply(&mut self, left: Expr, right: Expr) -> Expr {
let ir = self.tree();
Expr::Multiply(form::Multiply({ let mut nodes0 = nd::Nodes::new();nodes0.push(nd::Value::write(&left, ir));nodes0.push(nd::Value::write(&right, ir)); ir.branch(FORMS.tag(2), &nodes0) }))
}
/// `(let name:Local value:Expr body:Expr)` 
#[allow(unused_mut, clippy::all)]
fn let_(&mut self, name: nd::Local, value: Expr, body: Expr) -> Expr {
let ir = self.tree();
Expr::Let(form::Let({ let mut nodes0 = nd::Nodes::new();nodes0.push(nd::Value::write(&name, ir));nodes0.push(nd::Value::write(&value, ir));nodes0.push(nd::Value::write(&body, ir)); ir.branch(FORMS.tag(3), &nodes0) }))
}
}
impl Build for nd::Tree {
fn tree(&mut self) -> &mut nd::Tree { self }
}
