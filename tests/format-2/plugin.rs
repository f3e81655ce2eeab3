//! A language with a meaning, a generator and a printer in Rust, as written against the second release.

use nanodrive::{
    Atom, Behaviour, Diagnostic, End, Generator, Meaning, Node, Order, Printer, Registry, Run, Tree,
};

const LANGUAGE: &str = "
name: tally
nonterminals:
  Item:
    say: (say number:Integer)
    echo: (echo)
";

const WRONG: &str = "{name: miscount, from: tally, rules: (say 2) => (say 3)}";
const PIPELINE: &str = "{name: tallying, passes: [miscount]}";

pub fn register(registry: &mut Registry) {
    registry
        .file("grammar/tally.yaml", LANGUAGE)
        .file("passes/miscount.yaml", WRONG)
        .file("passes/pipelines/tallying.yaml", PIPELINE)
        .meaning("tally", Tally)
        .generator("tally", Tally)
        .printer("tally", Tally);
}

struct Tally;

fn number(tree: &Tree, item: Node) -> Option<i64> {
    match tree.atom(*tree.field(item, "number").first()?)? {
        Atom::Integer(number) => Some(*number),
        _ => None,
    }
}

impl Meaning for Tally {
    fn run(&self, run: &mut Run) -> Option<Behaviour> {
        let items: Vec<Node> = run.program()?;
        let (mut output, mut end) = (String::new(), End::Exit(0));
        for &item in &items {
            match number(run.tree(), item) {
                Some(-1) => end = End::Failed(Diagnostic::error("it fails")),
                Some(..0) => end = End::Undefined(Diagnostic::error("it is negative")),
                Some(number) => output += &format!("{number}\n"),
                None => output += &format!("{:?} {}\n", run.arguments(), run.input().len()),
            }
        }
        if run.fuel().is_some_and(|fuel| fuel < items.len() as u64) {
            end = End::Undecided(Diagnostic::error("out of fuel"));
        }
        Some(Behaviour::new(output, end).cost("items", items.len() as u64))
    }
}

impl Generator for Tally {
    fn generate(&self, order: &Order) -> Result<String, Diagnostic> {
        Ok(format!("(say {}) (echo) (say {})", 5 + order.seed % 3, order.number % 4))
    }

    fn extension(&self) -> Option<&str> {
        None
    }
}

impl Printer for Tally {
    fn print(&self, tree: &Tree, items: &[Node]) -> Option<String> {
        Some(items.iter().map(|&item| format!("{} ; printed\n", tree.print(item))).collect())
    }

    fn comment(&self) -> Option<&str> {
        Some(";;;")
    }
}
