//! Stops rules that would never finish, or would fill the memory.
//!
//! Each limit has a fixed part and a part for each node of the input. Few runs use up the first,
//! so the input is measured only then. docs/command-line.md has the table.

use super::{Machine, Outcome, Stop};
use crate::rules::value::Value;
use crate::syntax::{Node, Span, Tree};

struct Limit {
    fixed: usize,
    per_node: usize,
    /// For each pair of nodes, up to [`MOST_PAIRS`]: a rule that ends may well take quadratic work.
    per_pair: usize,
}

const MOST_PAIRS: usize = 2_000_000;
/// Of one item by the plain rules.
const REWRITES: Limit = Limit { fixed: 10_000, per_node: 20, per_pair: 1 };
const ITEM_GROWTH: Limit = Limit { fixed: 4_000_000, per_node: 500, per_pair: 16 };
/// Of a whole program. A step is a call, or one element of a value that is made.
const STEPS: Limit = Limit { fixed: 20_000_000, per_node: 2_000, per_pair: 16 };
const GROWTH: Limit = Limit { fixed: 20_000_000, per_node: 500, per_pair: 0 };
const DEPTH: Limit = Limit { fixed: 100_000, per_node: 10, per_pair: 0 };
/// Of one value.
const MOST_ELEMENTS: usize = 1 << 24;
const MOST_TEXT_BYTES: usize = 1 << 28;
const MOST_BITS: usize = 1 << 22;
/// Of all values together, in cells of 8 bytes. No scale lets them outgrow the 32 bits of a place.
const MOST_CELLS: usize = 1 << 27;
const MOST_CELL_SCALE: usize = 16;
const RISES: usize = 10_000;

const STEPS_BETWEEN_CHECKS: usize = 1 << 14;
/// What one level of the engine may need of the native stack, with a template at its deepest.
const STACK_RESERVE: usize = 512 << 10;
const STACK_SEGMENT: usize = 16 << 20;

pub(super) struct Meter {
    steps: usize,
    next_check: usize,
    /// It takes the place of the limit on steps.
    fuel: Option<usize>,
    pub depth: usize,
    /// The depth up to which no check is needed.
    safe_depth: usize,
    /// The lowest address that the native stack may reach before it is extended.
    stack_floor: usize,
    footprint: usize,
    copied: usize,
    program_size: Option<usize>,
    item: Option<ItemMeter>,
}

struct ItemMeter {
    item: Node,
    size: Option<usize>,
    rewrites: usize,
    /// The footprint and the nodes copied when it was started.
    grown_before: usize,
}

impl Meter {
    pub fn new(tree: &Tree) -> Meter {
        Meter {
            steps: 0,
            next_check: STEPS_BETWEEN_CHECKS,
            fuel: None,
            depth: 0,
            safe_depth: DEPTH.fixed,
            stack_floor: stack_floor(),
            footprint: tree.footprint(),
            copied: 0,
            program_size: None,
            item: None,
        }
    }

    pub fn set_fuel(&mut self, steps: usize) {
        (self.fuel, self.next_check) = (Some(steps), self.next_check.min(steps));
    }
}

impl Limit {
    fn for_size(&self, size: usize, scale: usize) -> usize {
        let pairs = size.saturating_mul(size).min(MOST_PAIRS);
        (self.fixed + self.per_node * size + self.per_pair * pairs).saturating_mul(scale)
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)) as usize
}

fn stack_floor() -> usize {
    (stack_address() + STACK_RESERVE).saturating_sub(stacker::remaining_stack().unwrap_or(0))
}

impl Machine<'_> {
    /// Runs one level of a recursion that the input does not bound.
    #[inline(always)]
    pub(super) fn deeper<T>(&mut self, level: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let counted = |machine: &mut Self| {
            machine.meter.depth += 1;
            let result = level(machine);
            machine.meter.depth -= 1;
            result
        };
        if self.is_too_deep() { self.make_room(counted) } else { counted(self) }
    }

    #[inline(always)]
    pub(super) fn is_too_deep(&self) -> bool {
        self.meter.depth >= self.meter.safe_depth || self.is_short_of_stack()
    }

    /// Runs a level that [is too deep](Self::is_too_deep), if the limits allow it.
    #[cold]
    #[inline(never)]
    pub(super) fn make_room<T>(
        &mut self,
        level: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        if self.meter.depth >= self.meter.safe_depth {
            self.check_depth()?;
        }
        if self.is_short_of_stack() { self.on_new_stack(level) } else { level(self) }
    }

    /// As the test in `descend`, at the cost of one comparison.
    #[inline(always)]
    pub(super) fn is_short_of_stack(&self) -> bool {
        stack_address() <= self.meter.stack_floor
    }

    #[cold]
    #[inline(never)]
    pub(super) fn on_new_stack<T>(&mut self, level: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.meter.stack_floor;
        let result = stacker::grow(STACK_SEGMENT, || {
            self.meter.stack_floor = stack_floor();
            level(self)
        });
        self.meter.stack_floor = outer;
        result
    }

    #[inline(always)]
    pub fn spend(&mut self, steps: usize) -> Outcome<()> {
        self.meter.steps = self.meter.steps.saturating_add(steps);
        if self.meter.steps < self.meter.next_check { Ok(()) } else { self.check_steps() }
    }

    /// As [`spend`](Self::spend), where the run cannot stop. The next step then does.
    pub(super) fn charge(&mut self, steps: usize) {
        self.meter.steps = self.meter.steps.saturating_add(steps);
    }

    /// Is told of a node with so many children, before it is made.
    #[inline(always)]
    pub(super) fn grow_by(&mut self, children: usize) -> Outcome<()> {
        if children < 64 { Ok(()) } else { self.check_growth() }
    }

    pub(super) fn start_item(&mut self, item: Node) {
        let grown_before = self.grown();
        self.meter.item = Some(ItemMeter { item, size: None, rewrites: 0, grown_before });
    }

    pub(super) fn count_rewrite(&mut self) -> Outcome<()> {
        let (grown, scale) = (self.grown(), self.occasion.scale);
        let Some(meter) = &mut self.meter.item else { return Ok(()) };
        meter.rewrites += 1;
        let growth = grown - meter.grown_before;
        if meter.rewrites <= REWRITES.fixed && growth <= ITEM_GROWTH.fixed {
            return Ok(());
        }
        let size = *meter.size.get_or_insert_with(|| self.heap.tree.size(meter.item));
        let limit = REWRITES.for_size(size, scale);
        if meter.rewrites > limit {
            return Err(self
                .runaway(format!("reaches no fixed point within the limit of {limit} rewrites")));
        }
        match growth > ITEM_GROWTH.for_size(size, scale) {
            true => Err(self.runaway("makes the program grow past the limit".into())),
            false => Ok(()),
        }
    }

    /// A subtree with new binders.
    pub fn copy(&mut self, value: Value) -> Outcome {
        let Some(node) = value.branch() else { return Ok(value) };
        self.meter.copied += self.measure(&[node])?;
        let copy = self.heap.tree.freshen(node);
        Ok(Value::of(self.heap.tree, copy))
    }

    /// The size of some subtrees. Rules can share nodes until a walk over them would never end.
    pub fn measure(&mut self, roots: &[Node]) -> Outcome<usize> {
        let size = self.heap.tree.size_up_to(roots, GROWTH.fixed).or_else(|| {
            let limit = self.limit(&GROWTH);
            self.heap.tree.size_up_to(roots, limit)
        });
        size.ok_or_else(|| self.stop_at_limit("makes the program grow past the limit".into()))
    }

    /// Only functions can share a subtree without paying for a copy.
    pub(super) fn check_size(&mut self, items: &[Node]) -> Outcome<()> {
        match self.module.functions.is_empty() {
            true => Ok(()),
            false => self.measure_new(items),
        }
    }

    /// Counts the ways to reach the nodes that this run has made, which sharing multiplies.
    fn measure_new(&mut self, items: &[Node]) -> Outcome<()> {
        let first = self.first_new;
        let mut pending: Vec<_> = items.to_vec();
        let mut room = GROWTH.fixed;
        let mut is_extended = false;
        while let Some(node) = pending.pop() {
            if room == 0 && std::mem::replace(&mut is_extended, true) {
                return Err(self.stop_at_limit("makes the program grow past the limit".into()));
            } else if room == 0 {
                room = self.limit(&GROWTH) - GROWTH.fixed + 1;
            }
            room -= 1;
            pending.extend(
                self.heap.tree.children(node).iter().filter(|child| child.index() >= first),
            );
        }
        Ok(())
    }

    pub fn append(&mut self, first: Value, second: Value) -> Outcome {
        let [front, back] = [first, second].map(|it| it.length().unwrap_or(0));
        if front == 0 || back == 0 {
            return Ok(if front == 0 { second.slice(0, back) } else { first.slice(0, front) });
        }
        self.check_length(front + back)?;
        let whole = self.heap.append(first, second);
        let is_grown = whole.encloses(first) || whole.encloses(second);
        self.spend(if is_grown { front.min(back) } else { front + back }).map(|()| whole)
    }

    /// The texts of some values, with a separator between them.
    pub fn join(&mut self, pieces: impl Iterator<Item = Value>, separator: &str) -> Outcome {
        let limit = MOST_TEXT_BYTES.saturating_mul(self.occasion.scale);
        let mut printer = self.printer(limit);
        for (position, piece) in pieces.enumerate() {
            printer.text += if position > 0 { separator } else { "" };
            match piece.local().and_then(|local| self.spellings.get(&local)) {
                Some(name) => printer.text += name.as_str(),
                None => printer.display(piece),
            }
            if printer.text.len() > limit {
                return Err(
                    self.stop_at_limit(format!("makes a string past the limit of {limit} bytes"))
                );
            }
        }
        let (text, slow_digits) = (printer.text, printer.slow_digits);
        self.spend(text.len() / 16 + 2 * slow_digits).map(|()| self.heap.value(text))
    }

    pub fn check_length(&mut self, length: usize) -> Outcome<()> {
        self.check_value(length, MOST_ELEMENTS, "a list", "elements")
    }

    /// Is told of an integer before it is made. The time that takes grows faster than its size.
    pub fn check_bits(&mut self, bits: usize) -> Outcome<()> {
        self.check_value(bits, MOST_BITS, "an integer", "bits")?;
        self.spend(bits / 64)
    }

    pub(super) fn most_rises(&self, cells: usize) -> usize {
        (RISES + cells).saturating_mul(self.occasion.scale)
    }

    fn check_value(&mut self, size: usize, most: usize, what: &str, unit: &str) -> Outcome<()> {
        let limit = most.saturating_mul(self.occasion.scale).min(Value::LONGEST);
        match size > limit {
            true => {
                Err(self.stop_at_limit(format!("makes {what} past the limit of {limit} {unit}")))
            }
            false => Ok(()),
        }
    }

    #[cold]
    fn check_steps(&mut self) -> Outcome<()> {
        self.meter.next_check = self.meter.steps.saturating_add(STEPS_BETWEEN_CHECKS);
        if self.meter.fuel.is_some_and(|fuel| self.meter.steps >= fuel) {
            return Err(self.stop_at_limit("runs out of fuel".into()));
        } else if self.meter.fuel.is_none()
            && self.meter.steps > STEPS.fixed
            && let limit = self.limit(&STEPS)
            && self.meter.steps > limit
        {
            return Err(
                self.stop_at_limit(format!("does not finish within the limit of {limit} steps"))
            );
        }
        self.check_memory()?;
        self.check_growth()
    }

    #[inline]
    pub fn check_memory(&mut self) -> Outcome<()> {
        let most_cells = MOST_CELLS * self.occasion.scale.min(MOST_CELL_SCALE);
        if self.heap.size() > most_cells {
            let megabytes = (most_cells * size_of::<Value>()) >> 20;
            return Err(self.stop_at_limit(format!(
                "needs more than the limit of {megabytes} MiB for its values"
            )));
        }
        Ok(())
    }

    #[cold]
    fn check_growth(&mut self) -> Outcome<()> {
        let grown = self.grown() - self.meter.footprint;
        match !self.module.functions.is_empty()
            && grown > GROWTH.fixed
            && grown > self.limit(&GROWTH)
        {
            true => Err(self.stop_at_limit("makes the program grow past the limit".into())),
            false => Ok(()),
        }
    }

    #[cold]
    fn check_depth(&mut self) -> Outcome<()> {
        let limit = self.limit(&DEPTH);
        self.meter.safe_depth = limit;
        match self.meter.depth >= limit {
            true => Err(self.stop_at_limit(format!("recurses past the limit of {limit} calls"))),
            false => Ok(()),
        }
    }

    fn grown(&self) -> usize {
        self.heap.tree.footprint() + self.meter.copied
    }

    fn limit(&mut self, limit: &Limit) -> usize {
        let measure = || self.input.iter().map(|&item| self.heap.tree.size(item)).sum();
        limit.for_size(*self.meter.program_size.get_or_insert_with(measure), self.occasion.scale)
    }

    fn stop_at_limit(&mut self, message: String) -> Stop {
        self.at_limit(message, Span::default(), String::new())
    }
}
