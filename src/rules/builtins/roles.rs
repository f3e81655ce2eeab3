//! What only a printer, a meaning, a generator or a graph can call.

use super::{Builtin, Machine, Outcome, Stop, Value, given};
use crate::rules::layout::Mark;
use crate::rules::run::Block;
use crate::syntax::Symbol;

pub(super) static PRINTER: &[Builtin] = &[
    builtin!(
        "indent",
        "(Integer String -> String)",
        "each new line in the text starts that much further in",
        |m, columns, text| {
            let columns = given(m.heap.small(columns).and_then(|it| u8::try_from(it).ok()))?;
            enclose(m, Mark::indent(columns), text)?
        }
    ),
    builtin!(
        "group",
        "(String -> String)",
        "the text on one line if it fits, and else broken at each of its own `line` and `break`",
        |m, text| { enclose(m, Mark::Group.text(), text)? }
    ),
    builtin!("line", "(-> String)", "a new line, or a blank if its group fits", |m| Mark::Line
        .text()),
    builtin!("break", "(-> String)", "a new line, or nothing if its group fits", |m| Mark::Break
        .text()),
    builtin!(
        "fill",
        "((List ?a) String -> String)",
        "the elements with a separator and a blank between them, as many on a line as fit",
        |m, list, separator| {
            let pieces: Vec<_> = m.heap.elements(list).collect();
            m.join(pieces.into_iter(), &format!("{}{}", m.string(separator)?, Mark::Fill.text()))?
        }
    ),
];

pub(super) static MEANING: &[Builtin] = &[
    builtin!("print", "(?a -> ())", "writes to standard output, as into a string", |m, value| {
        let text = m.join([value].into_iter(), "")?;
        m.print(m.string(text)?.as_bytes())?
    }),
    builtin!("write-byte", "(Integer -> ())", "writes one byte, modulo 256", |m, byte| {
        m.print(&[m.small(byte)? as u8])?
    }),
    builtin!(
        "read-byte",
        "(-> Integer)",
        "the next byte of standard input, or -1 at the end",
        |m| m.read_byte()?.map_or(-1, i64::from)
    ),
    builtin!("arguments", "(-> (List String))", "what follows `--` on the command line", |m| m
        .arguments()
        .to_vec()),
    builtin!(
        "exit",
        "(Integer -> Nothing)",
        "ends the program, with this status modulo 256",
        |m, status| Err::<Value, _>(m.exit(m.small(status)?))?
    ),
    builtin!(
        "undefined",
        "(?place String -> Nothing)",
        "ends it as a program that no pass is held to",
        |m, place, reason| Err::<Value, _>(m.call_undefined(place, &m.string(reason)?))?
    ),
    builtin!(
        "tally",
        "(Symbol Integer -> ())",
        "adds to a counter that `compare` and `--stats` show",
        |m, name, amount| { m.tally(given(name.symbol_number())?, m.natural(amount)? as u64,)? }
    ),
];

pub(super) static GENERATOR: &[Builtin] = &[
    builtin!("random", "(Integer -> Integer)", "from 0 up to, and without, a bound", |m, bound| {
        let bound = given(m.heap.small(bound).filter(|&it| it > 0))?;
        m.random(|it| it.i64(0..bound))
    }),
    builtin!(
        "pick",
        "((List ?a) -> ?a)",
        "any one element; no result if there is none",
        |m, list| {
            let length = given(list.length().filter(|&it| it > 0))?;
            let position = m.random(|it| it.usize(0..length));
            m.heap.element(list, position)
        }
    ),
];

pub(super) static GRAPH: &[Builtin] = &[builtin!(
    "draw-block",
    "(String Symbol (List Tree) (List Symbol) String -> ())",
    "adds a block to the graph with a title: its label, its code, the labels that can follow, and a note",
    |m, title, label, code, next, note| {
        let name = |it: Value| given(it.symbol_number().and_then(Symbol::numbered));
        let next = m.heap.elements(next).map(name).collect::<Outcome<_>>()?;
        let (title, note) = (m.string(title)?.to_string(), m.string(note)?.to_string());
        m.draw_block(Block { title, label: name(label)?, code: vec![], next, note }, code)?
    }
)];

fn enclose(machine: &mut Machine, opening: String, text: Value) -> Outcome {
    let [opening, end] = [opening, Mark::End.text()].map(|mark| machine.heap.value(mark));
    machine.join([opening, text, end].into_iter(), "")
}
