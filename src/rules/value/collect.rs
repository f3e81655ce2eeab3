//! Frees the cells above a mark that nothing needs, and slides the others down in their order.
//!
//! Values never change, so whatever the callers hold refers only to cells below the mark. The roots
//! are thus only what the call itself passes on, and what the machine keeps for the whole run.

use std::ops::Range;

use super::map::BRANCH_CELLS;
use super::{Class, Heap, Mark, Value};

/// Calls its argument on each root, which may be moved.
pub(in crate::rules) type Roots<'r> = &'r mut dyn FnMut(&mut dyn FnMut(&mut Value));

const BITS: usize = u64::BITS as usize;

/// The cells from the mark up that are needed.
struct Live {
    mark: usize,
    bits: Vec<u64>,
    /// For each word of `bits`, how many are set before it.
    before: Vec<usize>,
}

impl Heap<'_> {
    /// It is not worth looking at fewer cells. The tests look often, to find any root that is missed.
    pub const FEWEST_TO_COLLECT: usize = if cfg!(debug_assertions) { 16 } else { 1 << 16 };

    /// Gives the number of cells above the mark at which to try again.
    pub fn collect(&mut self, Mark(mark): Mark, roots: Roots) -> usize {
        if self.cells.len() < self.next_collection {
            return self.next_collection - mark;
        }
        let recent = self.growths.partition_point(|it| it.when < mark);
        let mut growths = self.growths.split_off(recent);
        growths.retain(|it| it.cell < mark);
        let mut pending: Vec<_> = growths.iter().map(|it| self.cells[it.cell]).collect();
        roots(&mut |root| pending.push(*root));
        let root_count = pending.len();
        let live = self.find_live(mark, pending);
        roots(&mut |root| *root = live.moved(*root));
        for growth in &mut growths {
            (self.cells[growth.cell], growth.when) = (live.moved(self.cells[growth.cell]), mark);
        }
        self.growths.append(&mut growths);
        self.slide(&live);
        let work = root_count + self.cells.len() - mark;
        (self.floor, self.next_collection) = (self.cells.len(), self.cells.len() + work);
        self.cells.len() - mark + Self::FEWEST_TO_COLLECT.max(2 * work)
    }

    fn find_live(&self, mark: usize, mut pending: Vec<Value>) -> Live {
        let mut bits = vec![0u64; (self.cells.len() - mark) / BITS + 1];
        while let Some(value) = pending.pop() {
            let is_marked =
                |cell: usize| bits[(cell - mark) / BITS] >> ((cell - mark) % BITS) & 1 == 1;
            let cells = match value.class() {
                Class::List => self.with_room_to_grow(value, |cell| cell < mark || is_marked(cell)),
                _ => cells_of(value),
            };
            let (mut next, end) =
                (cells.start.saturating_sub(mark), cells.end.saturating_sub(mark));
            while next < end {
                let (word, count) = (next / BITS, (BITS - next % BITS).min(end - next));
                let wanted = u64::MAX >> (BITS - count) << (next % BITS);
                let new =
                    set_bits(wanted & !bits[word]).map(|bit| self.cells[mark + word * BITS + bit]);
                pending.extend(new.filter(|it| it.is_in_heap()));
                bits[word] |= wanted;
                next += count;
            }
        }
        let count = |sum: &mut usize, word: &u64| {
            Some(std::mem::replace(sum, *sum + word.count_ones() as usize))
        };
        Live { mark, before: bits.iter().scan(0, count).collect(), bits }
    }

    fn slide(&mut self, live: &Live) {
        let mut end = live.mark;
        for (word, &bits) in live.bits.iter().enumerate() {
            for bit in set_bits(bits) {
                self.cells[end] = live.moved(self.cells[live.mark + word * BITS + bit]);
                end += 1;
            }
        }
        self.cells.truncate(end);
        let young = self.boxes.split_off(self.boxes.partition_point(|it| it.cell < live.mark));
        for mut boxed in young.into_iter().filter(|it| live.has(it.cell)) {
            boxed.cell = live.new_place(boxed.cell);
            self.cells[boxed.cell] = Value::new(Class::Word, self.boxes.len(), 0);
            self.add_box(boxed);
        }
    }
}

impl Live {
    fn has(&self, cell: usize) -> bool {
        let offset = cell - self.mark;
        self.bits[offset / BITS] >> (offset % BITS) & 1 == 1
    }

    fn new_place(&self, cell: usize) -> usize {
        let Some(offset) = cell.checked_sub(self.mark) else { return cell };
        let earlier = self.bits[offset / BITS] & ((1 << (offset % BITS)) - 1);
        self.mark + self.before[offset / BITS] + earlier.count_ones() as usize
    }

    fn moved(&self, value: Value) -> Value {
        match value.is_in_heap() {
            true => Value::new(value.class(), self.new_place(value.place()), value.payload()),
            false => value,
        }
    }
}

fn cells_of(value: Value) -> Range<usize> {
    match value.class() {
        Class::Set | Class::Map if value.payload() > 0 => {
            value.place()..value.place() + BRANCH_CELLS
        }
        Class::Data => value.place() - 1..value.stretch().end,
        Class::Boxed | Class::List | Class::Function => value.stretch(),
        _ => 0..0,
    }
}

fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(lowest)
    })
}
