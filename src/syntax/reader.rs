//! Reads S-expressions. pest finds the tokens; an explicit stack nests them.

use std::ops::Range;
use std::sync::Arc;

use pest::Parser;
use rustc_hash::FxHashSet;

use super::{Atom, Diagnostic, Node, Source, Span, Symbol, Tag, Tree, token};

#[derive(pest_derive::Parser)]
#[grammar = "grammar/sexpr.pest"]
struct Lexer;

/// Why a text is not an S-expression.
pub(crate) struct ReadError {
    pub message: String,
    pub range: Range<usize>,
    /// More text could still complete it.
    pub is_incomplete: bool,
}

/// Adds `source` to the tree's sources and reads all of it.
pub(crate) fn read_source(tree: &mut Tree, source: Arc<Source>) -> Result<Vec<Node>, Diagnostic> {
    let span = tree.sources().add(source);
    read_span(tree, span, false)
}

/// Reads all the data in a span of the tree's sources.
pub(crate) fn read_span(
    tree: &mut Tree,
    span: Span,
    fold_case: bool,
) -> Result<Vec<Node>, Diagnostic> {
    let Some((source, range)) = tree.sources().find(span) else { return Ok(vec![]) };
    Reader::new(tree, span, fold_case).read_all(&source.text()[range]).map_err(|error| {
        Diagnostic::error(error.message).at(tree.sources().locate(span.part(error.range)), "")
    })
}

/// Something begun and not yet finished.
enum Open {
    Branch { tag: Tag, closer: &'static str, first: usize, dot: Option<usize> },
    Prefix(&'static str),
    Label(i64),
    Skip,
}

pub(crate) struct Reader<'a> {
    tree: &'a mut Tree,
    base: Span,
    pub fold_case: bool,
    open: Vec<(Open, Range<usize>)>,
    finished: Vec<Node>,
    labels: FxHashSet<i64>,
}

impl<'a> Reader<'a> {
    pub fn new(tree: &'a mut Tree, base: Span, fold_case: bool) -> Self {
        Self { tree, base, fold_case, open: vec![], finished: vec![], labels: Default::default() }
    }

    pub fn read_all(mut self, text: &str) -> Result<Vec<Node>, ReadError> {
        let is_script = text.starts_with("#!/") || text.starts_with("#! ");
        let start = if is_script { text.find('\n').unwrap_or(text.len()) } else { 0 };
        let mut position = Some(start);
        while let Some(start) = position {
            position = self.scan(text, start)?;
        }
        Ok(self.finished)
    }

    /// Reads one datum and no further, for a port. Returns it and the length of the text used.
    pub fn read_one(&mut self, text: &str) -> Result<(Option<Node>, usize), ReadError> {
        let mut position = 0;
        while self.finished.is_empty() || !self.open.is_empty() {
            match self.scan(text, position)? {
                Some(end) => position = end,
                None => return Ok((None, text.len())),
            }
        }
        Ok((self.finished.pop(), position))
    }

    /// Takes in the next token from `start`. Returns where it ends, unless the text does.
    fn scan(&mut self, text: &str, start: usize) -> Result<Option<usize>, ReadError> {
        let Token { rule, range } = match common_token(text.as_bytes(), start) {
            Ok(token) => token,
            Err(start) => {
                let token = Lexer::parse(Rule::next_token, &text[start..])
                    .ok()
                    .and_then(|mut it| it.next());
                let token = token
                    .ok_or_else(|| wrong("block comments are nested too deeply", start..start))?;
                Token {
                    rule: token.as_rule(),
                    range: start + token.as_span().start()..start + token.as_span().end(),
                }
            }
        };
        if rule == Rule::stop {
            return self.stop(text, range.end).map(|()| None);
        }
        let taken = self.take(rule, &text[range.clone()], range.clone());
        taken.map(|()| Some(range.end)).map_err(|message| wrong(message, range))
    }

    /// No token starts at `at`: the text has ended, or something in it never does.
    fn stop(&self, text: &str, at: usize) -> Result<(), ReadError> {
        let unfinished =
            |message: &str, range| ReadError { is_incomplete: true, ..wrong(message, range) };
        Err(match (&text.as_bytes()[at..], self.open.last()) {
            ([], None) => return Ok(()),
            ([], Some((Open::Branch { .. }, range))) => unfinished(
                &format!("this `{}` is never closed", &text[range.clone()]),
                range.clone(),
            ),
            ([], Some((_, range))) => unfinished("expected a datum after this", range.clone()),
            ([b'"', ..], _) => unfinished("this string is never closed", at..at + 1),
            ([b'|', ..], _) => unfinished("this `|` is never closed", at..at + 1),
            ([b'#', b'|', ..], _) => unfinished("this comment is never closed", at..at + 2),
            _ => wrong("unknown syntax `#`", at..at + 1),
        })
    }

    fn take(&mut self, rule: Rule, text: &str, range: Range<usize>) -> Result<(), String> {
        self.tree.here = self.base.part(range.clone());
        let first = self.finished.len();
        let branch = |tag, closer| Open::Branch { tag, closer, first, dot: None };
        let label = || text[1..text.len() - 1].parse().map_err(|_| "this label is too large");
        let opened = match (rule, text) {
            (Rule::open, "(") => branch(Tag::LIST, ")"),
            (Rule::open, _) => branch(Tag::LIST, "]"),
            (Rule::open_vector, _) => branch(Tag::VECTOR, ")"),
            (Rule::open_bytes, _) => branch(Tag::BYTES, ")"),
            (Rule::prefix, "'") => Open::Prefix("quote"),
            (Rule::prefix, "`") => Open::Prefix("quasiquote"),
            (Rule::prefix, ",") => Open::Prefix("unquote"),
            (Rule::prefix, _) => Open::Prefix("unquote-splicing"),
            (Rule::skip_datum, _) => Open::Skip,
            (Rule::label, _) => {
                self.labels.insert(label()?);
                Open::Label(label()?)
            }
            (Rule::label_use, _) => return self.use_label(label()?),
            (Rule::close, _) => return self.close(text),
            (Rule::word, ".") => return self.dot(),
            (Rule::hash_word, "#!fold-case" | "#!no-fold-case") => {
                self.fold_case = text == "#!fold-case";
                return Ok(());
            }
            _ => {
                let atom = self.atom(rule, text)?;
                let leaf = self.tree.leaf(atom);
                return self.finish(leaf);
            }
        };
        self.open.push((opened, range));
        Ok(())
    }

    fn atom(&self, rule: Rule, text: &str) -> Result<Atom, String> {
        match rule {
            Rule::string => Ok(Atom::String(Arc::new(token::unescape(text)?))),
            Rule::barred => Ok(Atom::Symbol(Symbol::new(&token::unescape(text)?))),
            Rule::character => token::character(&text[2..], self.fold_case),
            Rule::hash_word => token::hash_word(text),
            _ => token::word(text, self.fold_case),
        }
    }

    fn use_label(&mut self, label: i64) -> Result<(), String> {
        let mut enclosing = self.open.iter().rev().map_while(|(open, _)| match open {
            Open::Label(label) => Some(*label),
            _ => None,
        });
        if !self.labels.contains(&label) || enclosing.any(|defined| defined == label) {
            return Err(format!("no datum before this is labelled `#{label}=`"));
        }
        let number = self.tree.leaf(Atom::Integer(label));
        let node = self.tree.branch(Tag::LABEL_USE, &[number]);
        self.finish(node)
    }

    fn dot(&mut self) -> Result<(), String> {
        match self.open.last_mut() {
            Some((Open::Branch { tag: Tag::LIST, first, dot: dot @ None, .. }, _))
                if self.finished.len() > *first =>
            {
                *dot = Some(self.finished.len());
                Ok(())
            }
            _ => Err("a dot can only stand before the last element of a list".into()),
        }
    }

    fn close(&mut self, written: &str) -> Result<(), String> {
        let (tag, first, dot, opener) = match self.open.pop() {
            Some((Open::Branch { tag, closer, first, dot }, opener)) if closer == written => {
                (tag, first, dot, opener)
            }
            Some((Open::Branch { closer, .. }, _)) => {
                return Err(format!("expected `{closer}`, found `{written}`"));
            }
            Some(_) => return Err(format!("expected a datum, found `{written}`")),
            None => return Err(format!("this `{written}` closes nothing")),
        };
        self.tree.here = self.base.part(opener).to(self.tree.here);
        let node = match dot {
            None => self.tree.branch(tag, &self.finished[first..]),
            Some(dot) if dot + 1 == self.finished.len() => {
                self.tree.dotted(&self.finished[first..dot], self.finished[dot])
            }
            Some(_) => return Err("expected exactly one datum after the dot".into()),
        };
        self.finished.truncate(first);
        self.finish(node)
    }

    /// Hands a complete datum to whatever was waiting for one.
    fn finish(&mut self, mut node: Node) -> Result<(), String> {
        while let Some((open, range)) = self.open.pop_if(|o| !matches!(o.0, Open::Branch { .. })) {
            let (tag, head) = match open {
                Open::Prefix(name) => (Tag::LIST, Atom::Symbol(Symbol::new(name))),
                Open::Label(label) => (Tag::LABELLED, Atom::Integer(label)),
                _ => return Ok(()),
            };
            self.tree.here = self.base.part(range).to(self.tree.span(node));
            let head = self.tree.leaf(head);
            node = self.tree.branch(tag, &[head, node]);
        }
        match self.open.last() {
            None => self.labels.clear(),
            Some((Open::Branch { tag: Tag::BYTES, .. }, _))
                if !matches!(self.tree.atom(node), Some(Atom::Integer(0..=255))) =>
            {
                return Err("a bytevector holds only integers from 0 to 255".into());
            }
            Some(_) => {}
        }
        self.finished.push(node);
        Ok(())
    }
}

struct Token {
    rule: Rule,
    range: Range<usize>,
}

/// Finds the next token if it is of the commonest kinds, which takes pest many times as long.
/// Otherwise it gives the position from which the grammar has to.
fn common_token(text: &[u8], mut start: usize) -> Result<Token, usize> {
    let run = |from: usize, goes_on: fn(u8) -> bool| {
        from + text[from..].iter().take_while(|&&it| goes_on(it)).count()
    };
    let is_constituent =
        |it| matches!(it, b'a'..=b'z' | b'*'..=b':' | b'<'..=b'Z' | b'!' | b'%' | b'_');
    loop {
        let (rule, end) = match text.get(start) {
            None => (Rule::stop, start),
            Some(b' ' | b'\n') => {
                start += 1;
                continue;
            }
            Some(b';') => {
                start = run(start, |it| !matches!(it, b'\n' | b'\r'));
                continue;
            }
            Some(b'(') => (Rule::open, start + 1),
            Some(b')') => (Rule::close, start + 1),
            Some(b'\'') => (Rule::prefix, start + 1),
            Some(b',') => return Err(start),
            Some(_) => match run(start, is_constituent) {
                end if end > start
                    && matches!(text.get(end), None | Some(b' ' | b'\n' | b'(' | b')')) =>
                {
                    (Rule::word, end)
                }
                _ => return Err(start),
            },
        };
        return Ok(Token { rule, range: start..end });
    }
}

fn wrong(message: impl Into<String>, range: Range<usize>) -> ReadError {
    ReadError { message: message.into(), range, is_incomplete: false }
}
