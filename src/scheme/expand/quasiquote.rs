//! Expands `quasiquote` into calls that build the parts which are not constant.

use super::forms::Special;
use super::scopes::Env;
use super::{Expanded, Expander};
use crate::Node;
use crate::lang::surface::{Build, Expr};
use crate::syntax::Tag;
use crate::vm::code::MAX_OPERANDS;

enum Piece {
    One(Node, Option<Expr>),
    Spliced(Expr),
}

impl Expander<'_> {
    pub(super) fn quasiquote(&mut self, template: Node, env: Env) -> Expanded<Expr> {
        let built = self.quasi(template, 1, env)?;
        self.or_constant(template, built)
    }

    fn or_constant(&mut self, template: Node, built: Option<Expr>) -> Expanded<Expr> {
        built.map_or_else(|| self.quotation(template), Ok)
    }

    /// `None` if the template is a constant.
    fn quasi(&mut self, template: Node, depth: usize, env: Env) -> Expanded<Option<Expr>> {
        let Some(tag @ (Tag::LIST | Tag::DOTTED | Tag::VECTOR)) = self.syntax.tag(template) else {
            return Ok(None);
        };
        self.within(template, |this| {
            let (mut elements, mut tail) =
                (this.syntax.elements(template).to_vec(), this.syntax.tail(template));
            let length = elements.len();
            let inner = match this.marked(template, env)? {
                Some((Special::Unquote, operand)) if depth == 1 => {
                    return this.expression(operand, env).map(Some);
                }
                Some((Special::Quasiquote, _)) => depth + 1,
                Some(_) if depth == 1 => {
                    return Err(this.wrong(template, "`,@` can stand only inside a list or vector"));
                }
                Some(_) => depth - 1,
                None => depth,
            };
            // `(a . ,b)` is read as `(a unquote b)`.
            if tag == Tag::LIST && length > 2 {
                let end = this.syntax.slice(Tag::LIST, template, length - 2..length);
                if this.marked(end, env)?.is_some() {
                    elements.truncate(length - 2);
                    tail = Some(end);
                }
            }
            let pieces = elements.iter().map(|&element| match this.marked(element, env)? {
                Some((Special::UnquoteSplicing, operand)) if inner == 1 => {
                    this.expression(operand, env).map(Piece::Spliced)
                }
                _ => Ok(Piece::One(element, this.quasi(element, inner, env)?)),
            });
            let pieces = pieces.collect::<Expanded<Vec<_>>>()?;
            let built_tail = tail.map(|tail| this.quasi(tail, inner, env)).transpose()?.flatten();
            if built_tail.is_none()
                && pieces.iter().all(|piece| matches!(piece, Piece::One(_, None)))
            {
                return Ok(None);
            }
            let tail = tail.map(|tail| this.or_constant(tail, built_tail)).transpose()?;
            let list = this.assemble_list(&pieces, tail)?;
            Ok(Some(if tag == Tag::VECTOR {
                this.ir.prim("list->vector".into(), &[list])
            } else {
                list
            }))
        })
    }

    /// The keyword and operand of `` `x ``, `,x` or `,@x`.
    fn marked(&mut self, node: Node, env: Env) -> Expanded<Option<(Special, Node)>> {
        let Some(&[head, operand]) = self.syntax.as_list(node) else { return Ok(None) };
        let is_mark = |it: &Special| {
            matches!(it, Special::Quasiquote | Special::Unquote | Special::UnquoteSplicing)
        };
        Ok(self.special(head, env)?.filter(is_mark).map(|mark| (mark, operand)))
    }

    fn assemble_list(&mut self, pieces: &[Piece], mut tail: Option<Expr>) -> Expanded<Expr> {
        for run in pieces.chunk_by(|a, b| matches!((a, b), (Piece::One(..), Piece::One(..)))).rev()
        {
            let values = run.iter().map(|piece| match *piece {
                Piece::One(template, built) => self.or_constant(template, built),
                Piece::Spliced(list) => Ok(list),
            });
            let values = values.collect::<Expanded<Vec<_>>>()?;
            tail = Some(match (run, tail) {
                ([Piece::Spliced(list)], None) => *list,
                ([Piece::Spliced(list)], Some(tail)) => {
                    self.ir.prim("append".into(), &[*list, tail])
                }
                (_, None) if values.len() <= MAX_OPERANDS => self.ir.prim("list".into(), &values),
                (_, tail) => {
                    let end = tail.unwrap_or_else(|| self.ir.prim("list".into(), &[]));
                    values
                        .iter()
                        .rfold(end, |tail, &head| self.ir.prim("cons".into(), &[head, tail]))
                }
            });
        }
        Ok(tail.unwrap_or_else(|| self.ir.prim("list".into(), &[])))
    }
}
