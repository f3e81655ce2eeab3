//! Reads the terms of format 2: S-expressions, with calls in braces, also inside strings.

use super::{List, Syntax, Term};
use crate::rules::problem::Problem;
use crate::syntax::{Atom, Span, Symbol, Tag, token};

/// Every later phase recurses over terms.
const MAX_NESTING: usize = 100;
/// A line that starts with one of these goes on with the entry above it.
const CONTINUATIONS: [&str; 7] = ["=>", "when", "where", "do", "otherwise", "fixpoint", "|"];

pub(super) type Parsed<T> = Result<T, Problem>;

/// Reads a text that is one term.
pub(in crate::rules) fn read_term(text: &str, whole: Span) -> Parsed<Syntax> {
    let mut reader = Reader::new(text, whole);
    reader.has_margin = false;
    reader.seek(reader.position);
    let term = reader.required("a term")?;
    if reader.is_at_end() { Ok(term) } else { Err(reader.unexpected()) }
}

pub(super) struct Reader<'a> {
    text: &'a str,
    whole: Span,
    /// The start of the next token.
    position: usize,
    /// The end of the last one.
    end: usize,
    entry_start: usize,
    has_margin: bool,
    depth: usize,
    /// The word at `position`, and whether the entry has ended there. Both are asked for often.
    word: &'a str,
    is_at_end: bool,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, whole: Span) -> Self {
        let mut reader = Reader {
            text,
            whole,
            position: 0,
            end: 0,
            entry_start: 0,
            has_margin: true,
            depth: 0,
            word: "",
            is_at_end: false,
        };
        reader.advance(0);
        reader
    }

    /// False at the end of the text.
    pub fn start_entry(&mut self) -> bool {
        (self.entry_start, self.depth) = (self.position, 0);
        self.seek(self.position);
        !self.rest().is_empty()
    }

    pub fn skip_entry(&mut self) {
        while !self.is_at_end() {
            self.advance(self.rest().find('\n').unwrap_or(self.rest().len()));
        }
    }

    /// At the end of the text, or at the start of another entry.
    pub fn is_at_end(&self) -> bool {
        self.is_at_end
    }

    pub fn is_at_close(&self) -> bool {
        self.is_at_end() || self.rest().starts_with([')', ']', '}'])
    }

    /// The word that comes next in this entry, or nothing.
    pub fn next_word(&self) -> &'a str {
        if self.is_at_end() { "" } else { self.word }
    }

    pub fn take(&mut self, word: &str) -> bool {
        let is_next = self.next_word() == word;
        if is_next {
            self.advance(word.len());
        }
        is_next
    }

    /// The place of the next token.
    pub fn here(&self) -> Span {
        let length = self.word.len().max(self.rest().ceil_char_boundary(1));
        self.whole.part(self.position..self.position + length)
    }

    pub fn here_or(&self, earlier: Span) -> Span {
        if self.is_at_end() { earlier } else { self.here() }
    }

    pub fn since(&self, start: Span) -> Span {
        start.to(self.whole.part(self.end..self.end))
    }

    pub fn unexpected(&self) -> Problem {
        let token = &self.rest()[..(self.here().end - self.here().start) as usize];
        match token {
            ")" | "]" | "}" => Problem::new(self.here(), format!("this `{token}` closes nothing")),
            _ => Problem::new(self.here(), format!("unexpected `{token}`")),
        }
    }

    pub fn required(&mut self, what: &str) -> Parsed<Syntax> {
        if self.is_at_close() || self.next_word() == "=>" {
            let last = self
                .whole
                .part(self.text.floor_char_boundary(self.end.saturating_sub(1))..self.end);
            return Err(Problem::new(self.here_or(last), format!("expected {what}")));
        }
        self.element()
    }

    /// A term, with the `...` after it.
    pub fn element(&mut self) -> Parsed<Syntax> {
        let outer = self.depth;
        let mut syntax = self.term()?;
        while self.next_word() == "..." {
            self.deepen()?;
            syntax = syntax.with_dots(self.here());
            self.take("...");
        }
        self.depth = outer;
        Ok(syntax)
    }

    fn term(&mut self) -> Parsed<Syntax> {
        let start = self.here();
        self.deepen()?;
        let term = match self.rest().as_bytes() {
            [b'(', ..] => self.list("(", Tag::LIST),
            [b'[', ..] => self.list("[", Tag::LIST),
            [b'#', b'(', ..] => self.list("#(", Tag::VECTOR),
            [b'#', b'u', b'8', b'(', ..] => self.list("#u8(", Tag::BYTES),
            [b'{', ..] => self.call(),
            [b'"', ..] => self.string(),
            [b'\'', ..] => self.quoted(),
            [b'|', next, ..] if !next.is_ascii_whitespace() => self.barred(),
            _ => self.word(),
        }?;
        self.depth -= 1;
        Ok(Syntax { span: self.since(start), term })
    }

    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        match self.depth > MAX_NESTING {
            true => Err(Problem::new(
                self.here(),
                format!("this is nested more than {MAX_NESTING} deep"),
            )),
            false => Ok(()),
        }
    }

    fn list(&mut self, opener: &str, tag: Tag) -> Parsed<Term> {
        let opening = self.open(opener);
        let (mut elements, mut tail) = (Vec::new(), None);
        while !self.is_at_close() && tail.is_none() {
            match tag == Tag::LIST && !elements.is_empty() && self.take(".") {
                true => tail = Some(Box::new(self.required("what follows the dot")?)),
                false => elements.push(self.element()?),
            }
        }
        self.close(opening, opener, if opener == "[" { ']' } else { ')' })?;
        Ok(Term::List(List { tag, elements, tail }))
    }

    fn call(&mut self) -> Parsed<Term> {
        let opening = self.open("{");
        let term = if self.take("fn") {
            Term::Lambda(Box::new(self.clause()?))
        } else {
            let (head, mut arguments) =
                (Box::new(self.required("the name of a function")?), vec![]);
            while !self.is_at_close() {
                arguments.push(self.element()?);
            }
            Term::Call { head, arguments }
        };
        self.close(opening, "{", '}').map(|()| term)
    }

    fn open(&mut self, opener: &str) -> Span {
        let opening = self.whole.part(self.position..self.position + opener.len());
        self.advance(opener.len());
        opening
    }

    fn close(&mut self, opening: Span, opener: &str, closer: char) -> Parsed<()> {
        if self.is_at_end() {
            let problem = Problem::new(opening, format!("this `{opener}` is never closed"));
            return Err(match self.rest().is_empty() {
                true => problem,
                false => problem.also(self.here(), "a line at the left margin starts a new clause"),
            });
        }
        if !self.rest().starts_with(closer) {
            let problem = Problem::new(self.here(), format!("expected `{closer}`"));
            return Err(problem.also(opening, "to close this"));
        }
        self.advance(1);
        Ok(())
    }

    fn quoted(&mut self) -> Parsed<Term> {
        let quote = Syntax::word(self.open("'"), "quote".into());
        if self.is_at_close() {
            return Err(Problem::new(quote.span, "expected a datum after this"));
        }
        Ok(Term::List(List { tag: Tag::LIST, elements: vec![quote, self.term()?], tail: None }))
    }

    fn barred(&mut self) -> Parsed<Term> {
        let length = stretch(&self.rest()[1..], &['|']).map(|length| length + 2);
        let length = length.ok_or_else(|| Problem::new(self.here(), "this `|` is never closed"))?;
        let name =
            token::unescape(&self.rest()[..length]).map_err(|it| Problem::new(self.here(), it))?;
        self.advance(length);
        Ok(Term::Name { name: Symbol::new(&name), bound: None })
    }

    fn string(&mut self) -> Parsed<Term> {
        let (opening, mut pieces) = (self.whole.part(self.position..self.position + 1), Vec::new());
        self.position += 1;
        loop {
            let never_closed = || Problem::new(opening, "this string is never closed");
            let length = stretch(self.rest(), &['"', '{']).ok_or_else(never_closed)?;
            let span = self.whole.part(self.position..self.position + length);
            let text =
                token::unescape(&format!("\"{}\"", without_brace_escapes(&self.rest()[..length])));
            let text =
                Term::Constant(Atom::String(text.map_err(|it| Problem::new(span, it))?.into()));
            self.seek(self.position + length);
            if self.rest().starts_with('"') {
                self.advance(1);
                if pieces.is_empty() {
                    return Ok(text);
                }
                pieces.push(Syntax { span, term: text });
                return Ok(Term::Text(pieces));
            }
            pieces.push(Syntax { span, term: text });
            let call = self.term().map_err(|it| it.help("in a string, write `\\{` for a brace"))?;
            self.position = self.end;
            pieces.push(match call.term {
                Term::Call { head, arguments } if arguments.is_empty() && head.name().is_none() => {
                    *head
                }
                _ => call,
            });
        }
    }

    fn word(&mut self) -> Parsed<Term> {
        let (span, text) = (self.here(), self.word);
        let atom = match text {
            "..." => Err("`...` has to follow the thing that repeats".into()),
            "." => Err("a dot can only stand before the last element of a list".into()),
            "" | "|" => return Err(self.unexpected()),
            _ if let Some(name) = text.strip_prefix("#\\") => token::character(name, false),
            _ if text.starts_with('#') => token::hash_word(text),
            _ => token::word(text, false),
        };
        self.advance(text.len());
        let Atom::Symbol(word) = atom.as_ref().map_err(|message| Problem::new(span, message))?
        else {
            return Ok(Term::Constant(atom.unwrap_or(Atom::Boolean(false))));
        };
        let mut term = Syntax::word(span, *word).term;
        if let Term::Variable { whole, .. } = &mut term
            && self.text[self.end..].starts_with('@')
        {
            self.advance(1);
            if self.is_at_close() {
                return Err(Problem::new(self.since(span), "expected a pattern after `@`"));
            }
            *whole = Some(Box::new(self.term()?));
        }
        Ok(term)
    }

    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    /// Passes a token of this length, and the blanks and comments after it.
    fn advance(&mut self, length: usize) {
        self.end = self.position + length;
        let mut rest = self.text[self.end..].trim_start();
        while rest.starts_with(';') {
            rest = rest[rest.find('\n').unwrap_or(rest.len())..].trim_start();
        }
        self.seek(self.text.len() - rest.len());
    }

    fn seek(&mut self, position: usize) {
        (self.position, self.word) = (position, word_at(&self.text[position..]));
        let is_at_margin =
            self.has_margin && position > self.entry_start && self.text[..position].ends_with('\n');
        self.is_at_end = self.rest().is_empty()
            || is_at_margin
                && !self.rest().starts_with([')', ']', '}'])
                && !CONTINUATIONS.contains(&self.word);
    }
}

fn word_at(text: &str) -> &str {
    let skipped = if text.starts_with("#\\") { text.ceil_char_boundary(3) } else { 0 };
    let is_variable = text.starts_with('?');
    let ends = |c: char| {
        c.is_whitespace()
            || matches!(c, '(' | ')' | '[' | ']' | '{' | '}' | '"' | ';')
            || is_variable && c == '@'
    };
    let word = &text[..text[skipped..].find(ends).map_or(text.len(), |length| skipped + length)];
    word.strip_suffix("...").filter(|_| is_variable).unwrap_or(word)
}

/// The length of the text before the first of some characters that no backslash escapes.
fn stretch(text: &str, ends: &[char]) -> Option<usize> {
    let mut is_escaped = false;
    text.find(|c: char| {
        let is_end = !is_escaped && ends.contains(&c);
        is_escaped = !is_escaped && c == '\\';
        is_end
    })
}

fn without_brace_escapes(text: &str) -> String {
    let pieces = text.split("\\\\").map(|it| it.replace("\\{", "{").replace("\\}", "}"));
    pieces.collect::<Vec<_>>().join("\\\\")
}
