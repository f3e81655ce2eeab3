//! What the rules of a meaning, a generator or a graph have beyond their arguments.

use std::sync::Arc;

use fastrand::Rng;

use super::{Machine, Outcome, Reach, Stop, Target};
use crate::rules::dice::Dice;
use crate::rules::setting::Role;
use crate::rules::value::Value;
use crate::syntax::{Diagnostic, Node, Span, Symbol};

const MOST_OUTPUT_BYTES: usize = 1 << 28;

/// What an interpreted program can see.
pub(crate) struct Outside {
    pub arguments: Vec<String>,
    /// Gives all of standard input.
    pub input: Box<dyn Fn() -> Arc<[u8]>>,
    pub steps: Option<usize>,
    pub echo: Option<Echo>,
    /// The [`Reach`] of the run is wanted.
    pub traces: bool,
}

/// Takes a program's output as it is printed, which is then not kept. False ends the program.
pub(crate) type Echo = Arc<dyn Fn(&[u8]) -> bool + Send + Sync>;

pub(crate) enum Ending {
    Exit(u8),
    Failed(Diagnostic),
    /// The meaning says so, or has no clause for what the program does.
    Undefined(Diagnostic),
    AtLimit(Diagnostic),
}

pub(crate) struct Interpretation {
    pub output: Vec<u8>,
    pub ending: Ending,
    pub counters: Vec<Counter>,
    pub reach: Option<Box<Reach>>,
}

pub(crate) struct Counter {
    pub name: Symbol,
    pub amount: u64,
}

/// Of a control-flow graph.
pub(crate) struct Block {
    /// Of its graph.
    pub title: String,
    pub label: Symbol,
    pub code: Vec<Node>,
    pub next: Vec<Symbol>,
    pub note: String,
}

pub(super) struct World {
    blocks: Vec<Block>,
    outside: Outside,
    bytes_read: usize,
    output: Vec<u8>,
    counters: Vec<Counter>,
    ending: Option<Ending>,
    dice: Dice,
}

impl Default for Outside {
    fn default() -> Outside {
        Outside {
            arguments: vec![],
            input: Box::new(Arc::default),
            steps: None,
            echo: None,
            traces: false,
        }
    }
}

impl Default for World {
    fn default() -> World {
        World {
            outside: Outside::default(),
            bytes_read: 0,
            blocks: vec![],
            output: vec![],
            counters: vec![],
            ending: None,
            dice: Dice::new(0, &[]),
        }
    }
}

impl Machine<'_> {
    pub fn interpret(mut self, outside: Outside) -> Interpretation {
        self.start(outside);
        let status = self.call_program();
        self.conclude(status.map(Some))
    }

    pub fn start(&mut self, outside: Outside) {
        self.meter.set_fuel(outside.steps.unwrap_or(usize::MAX));
        if outside.traces {
            self.start_reach();
        }
        self.world().outside = outside;
    }

    /// Ends a run that gave a status, or none, or that was stopped.
    pub fn conclude(mut self, status: Outcome<Option<Value>>) -> Interpretation {
        let ending = match (self.world().ending.take(), status) {
            (Some(ending), _) => ending,
            (_, Ok(status)) => {
                Ending::Exit(status.map_or(0, |it| self.heap.small(it).unwrap_or(-1)) as u8)
            }
            (_, Err(stop)) if self.is_at_limit() => Ending::AtLimit(self.explain(stop)),
            (_, Err(stop)) => Ending::Undefined(self.explain(stop)),
        };
        let World { output, counters, .. } = std::mem::take(self.world());
        Interpretation { output, ending, counters, reach: self.reach }
    }

    pub fn generate(&mut self, dice: Dice, size: usize) -> Outcome<Vec<Node>> {
        self.world().dice = dice;
        let size = self.heap.value(size);
        self.stack.push(size);
        let program = self.module.program.ok_or(Stop::Refused)?;
        let items = self.call(Target::Function(program), 0)?;
        self.push_nodes(items)?;
        self.gathered_items()
    }

    pub fn draw(mut self) -> Result<Vec<Block>, Diagnostic> {
        let drawn = self.call_program().map(|_| vec![]);
        let (blocks, finished) = (std::mem::take(&mut self.world().blocks), self.finish(drawn));
        finished.errors.into_iter().next().map_or(finished.items.map(|_| blocks), Err)
    }

    pub fn draw_block(&mut self, block: Block, code: Value) -> Outcome {
        self.change(Span::default())?;
        let start = self.nodes.len();
        self.push_nodes(code)?;
        let code = self.nodes.split_off(start);
        self.world().blocks.push(Block { code, ..block });
        Ok(Value::UNIT)
    }

    pub fn random<T>(&mut self, draw: impl Fn(&mut Rng) -> T) -> T {
        let dice = &mut self.world().dice;
        let other = dice.changed();
        let usual = draw(&mut dice.random);
        other.map_or(usual, |mut it| draw(&mut it))
    }

    pub fn arguments(&mut self) -> &[String] {
        &self.world().outside.arguments
    }

    pub fn print(&mut self, text: &[u8]) -> Outcome {
        self.change(Span::default())?;
        if let Some(echo) = &self.world().outside.echo {
            return if echo(text) { Ok(Value::UNIT) } else { Err(self.exit(0)) };
        }
        self.world().output.extend(text);
        let limit = MOST_OUTPUT_BYTES.saturating_mul(self.occasion.scale);
        if self.world().output.len() > limit {
            let message = format!("prints past the limit of {limit} bytes");
            return Err(self.at_limit(message, Span::default(), String::new()));
        }
        self.spend(text.len() / 16).map(|()| Value::UNIT)
    }

    /// Takes as many bytes as `length` finds in those that are left.
    pub fn read_byte(&mut self) -> Outcome<Option<u8>> {
        self.change(Span::default())?;
        let World { outside, bytes_read, .. } = self.world();
        let byte = (outside.input)().get(*bytes_read).copied();
        *bytes_read += usize::from(byte.is_some());
        Ok(byte)
    }

    /// `name` is the number of a symbol.
    pub fn tally(&mut self, name: usize, amount: u64) -> Outcome {
        self.change(Span::default())?;
        let counters = &mut self.world().counters;
        match counters.iter_mut().find(|it| it.name.number() == name) {
            Some(counter) => counter.amount = counter.amount.saturating_add(amount),
            None => counters.extend(Symbol::numbered(name).map(|name| Counter { name, amount })),
        }
        Ok(Value::UNIT)
    }

    pub fn exit(&mut self, status: i64) -> Stop {
        self.end(Ending::Exit(status as u8), "calls `exit`")
    }

    pub fn call_undefined(&mut self, place: Value, reason: &str) -> Stop {
        let error = self.error_at(place, &format!("undefined: {reason}"));
        self.end(Ending::Undefined(error), "calls `undefined`")
    }

    /// In a meaning, an error is the end of the program.
    pub fn fail_if_running(&mut self, place: Value, message: &str) -> Outcome<()> {
        if self.rules.role != Role::Meaning {
            return Ok(());
        }
        let error = self.error_at(place, message);
        Err(self.end(Ending::Failed(error), "calls `error`"))
    }

    fn error_at(&self, place: Value, message: &str) -> Diagnostic {
        let span = place.origin().map_or(self.heap.tree.here, |node| self.heap.tree.span(node));
        Diagnostic::error(message).at(self.heap.tree.sources().locate(span), "")
    }

    /// `deed` is for the message, if these rules are no meaning.
    fn end(&mut self, ending: Ending, deed: &str) -> Stop {
        self.world().ending = Some(ending);
        self.fatal(Span::default(), deed)
    }

    fn world(&mut self) -> &mut World {
        self.world.get_or_insert_default()
    }
}
