//! The heap: a nursery that is emptied by copying, and an old space that is compacted in place.
//!
//! Allocation never collects. When the nursery is full it carries on in the old space and asks for
//! a collection, which the machine runs once the instruction is over.
//!
//! The old space always has room for the whole nursery. A heap that is full stays usable, since a
//! REPL goes on after `out of memory`: its nursery shrinks with the room that is left.

mod allocator;
mod bulk;
mod compact;
mod construct;
mod region;
mod scavenge;

use std::cell::Cell;
use std::mem::take;

pub use allocator::Allocator;
pub(super) use allocator::makes_room;
pub(super) use region::Region;
use rustc_hash::FxHashMap;

use super::{Fault, Outcome, Trouble, Value};

const WORD: usize = size_of::<Value>();
const NURSERY_BYTES: usize = 4 << 20;
/// The nursery grows with the stack, so that scanning a deep stack stays a small share of the work.
const MAX_NURSERY_BYTES: usize = 128 << 20;
/// The least that the old space grows by between compactions.
const HEADROOM_BYTES: usize = 4 << 20;
const MOST_FOR_LARGE_BYTES: usize = 64 << 20;

/// From here the old space doubles instead, so that a runaway program meets its limit soon.
const HUGE_BYTES: usize = 400 << 20;
/// A full heap hands out one part in this many of the room that is left, so that the room lasts.
const RATIONS: usize = 64;

/// All addresses are in bytes. The nursery lies below the old space.
pub(crate) struct Heap {
    pub(super) top: usize,
    /// Zero while a collection is due.
    pub(super) limit: usize,
    start: usize,
    /// The nursery may not be used beyond this, or the old space could not take what survives.
    young_end: usize,
    old_start: usize,
    old_top: usize,
    /// Where allocation in the old space stops. Only survivors of the nursery go further.
    old_limit: usize,
    /// From here up, old objects may point into the nursery without being remembered.
    old_scanned: usize,
    compact_at: usize,
    /// The largest object that was made in the old space since it was last compacted.
    largest_bytes: usize,
    max_bytes: usize,
    /// The last compaction left too little to spare.
    is_full: bool,
    /// Old slots that were given a young value.
    remembered: Vec<usize>,
    /// A number for each object whose identity has been hashed: young ones, then old ones.
    identities: [FxHashMap<Value, usize>; 2],
    identity_count: usize,
    /// Objects that own something outside the heap, and its number.
    owners: [Vec<(Value, usize)>; 2],
    /// The numbers whose owners have died.
    pub(super) orphans: Vec<usize>,
    retired_bytes: usize,
    /// Collect after every allocation, to flush out values that are held too long.
    is_stressed: bool,
    collections: usize,
    region: Region,
}

/// Calls its argument on each slice of roots.
pub(super) type Roots<'a> = &'a mut dyn FnMut(&mut dyn FnMut(&mut [Value]));

impl Heap {
    pub fn new(max_bytes: usize) -> Outcome<Heap> {
        // Past its limit, the old space has room for a nursery that survives whole, and as much
        // again to go on with afterwards.
        let nursery = |max: usize| (max / 8).clamp(NURSERY_BYTES, MAX_NURSERY_BYTES) / WORD * WORD;
        let (region, max_bytes) = Region::reserve(max_bytes, |max| max + 3 * nursery(max))?;
        region.prefer_huge_pages(nursery(max_bytes) + HEADROOM_BYTES);
        let (start, old_start) = (region.start(), region.start() + nursery(max_bytes));
        Ok(Heap {
            top: start,
            limit: start + NURSERY_BYTES,
            start,
            young_end: old_start,
            old_start,
            old_top: old_start,
            old_limit: old_start + max_bytes,
            old_scanned: old_start,
            compact_at: HEADROOM_BYTES.min(max_bytes / 2),
            largest_bytes: 0,
            max_bytes,
            is_full: false,
            remembered: vec![],
            identities: Default::default(),
            identity_count: 0,
            owners: Default::default(),
            orphans: vec![],
            retired_bytes: 0,
            is_stressed: false,
            collections: 0,
            region,
        })
    }

    pub fn stress(&mut self) {
        (self.is_stressed, self.limit) = (true, self.top);
    }

    #[inline(always)]
    pub fn is_collection_due(&self) -> bool {
        self.limit == 0
    }

    /// It never moves.
    #[cfg(native_code)]
    pub(super) fn nursery(&self) -> std::ops::Range<usize> {
        self.start..self.old_start
    }

    pub(super) fn is_full(&self) -> bool {
        self.is_full
    }

    /// Makes the next collection take in the old space too.
    pub(super) fn request_compaction(&mut self) {
        self.compact_at = 0;
    }

    pub fn allocated_bytes(&self) -> usize {
        self.retired_bytes + (self.top - self.start)
    }

    /// Refuses to build, outside the heap, something that could never fit in it.
    pub fn admit(&self, bytes: usize) -> Outcome<()> {
        if bytes > self.max_bytes { Err(self.exhausted()) } else { Ok(()) }
    }

    /// Writes to a slot of an object.
    #[inline(always)]
    pub fn store(&mut self, slot: &Cell<Value>, value: Value) {
        if self.needs_remembering(slot, value) {
            self.remember(slot.as_ptr() as usize);
        }
        slot.set(value);
    }

    /// Writes to a slot, unless that takes more room than there is for remembering it.
    #[inline(always)]
    pub(super) fn try_store(&mut self, slot: &Cell<Value>, value: Value) -> Option<()> {
        if self.needs_remembering(slot, value) {
            let length = self.remembered.len();
            self.remembered.spare_capacity_mut().first_mut()?.write(slot.as_ptr() as usize);
            // SAFETY: the element was just written.
            unsafe { self.remembered.set_len(length + 1) };
        }
        slot.set(value);
        Some(())
    }

    /// The address of `words` words in the nursery, which the caller has to fill.
    #[inline(always)]
    pub(super) fn bump(&mut self, words: usize) -> Option<*mut Value> {
        let (address, end) = (self.top, self.top + words * WORD);
        (end <= self.limit).then(|| {
            self.top = end;
            address as *mut Value
        })
    }

    #[inline(always)]
    fn needs_remembering(&self, slot: &Cell<Value>, value: Value) -> bool {
        // A slot that holds a young value is remembered already.
        self.is_young(value)
            && slot.as_ptr() as usize >= self.old_start
            && !self.is_young(slot.get())
    }

    /// A number that stays with an object when it moves.
    pub(super) fn identity(&mut self, object: Value) -> usize {
        let generation = usize::from(!self.is_young(object));
        self.identity_count += 1;
        *self.identities[generation].entry(object).or_insert(self.identity_count)
    }

    /// Puts `number` among the orphans once `owner` has died.
    pub(super) fn watch(&mut self, owner: Value, number: usize) {
        self.owners[usize::from(!self.is_young(owner))].push((owner, number));
    }

    pub(super) fn collect(&mut self, stack_bytes: usize, roots: Roots) -> Outcome<()> {
        self.retired_bytes += self.top - self.start;
        self.collections += 1;
        self.scavenge(roots);
        let is_forced = self.is_stressed && self.collections.is_multiple_of(64);
        let compacts = self.old_top - self.old_start > self.compact_at || is_forced;
        if compacts {
            self.compact(roots);
            self.plan_compaction(stack_bytes);
        }
        self.renew_nursery(stack_bytes);
        if compacts && self.is_full { Err(self.exhausted()) } else { Ok(()) }
    }

    fn plan_compaction(&mut self, stack_bytes: usize) {
        let live = self.old_top - self.old_start;
        // With less to spare than this, a program would do little but collect.
        self.is_full = live > self.max_bytes - self.max_bytes / 8;
        self.compact_at = if self.is_full {
            live + self.ration()
        } else {
            let growth = HEADROOM_BYTES.max(if live > HUGE_BYTES { live } else { live / 4 });
            // Without room for a few of them, each large object would cost a compaction.
            let growth = growth.max(MOST_FOR_LARGE_BYTES.min(4 * take(&mut self.largest_bytes)));
            // Memory that has been touched once is free to use again.
            let next = (live + growth + stack_bytes).max(self.compact_at);
            next.min(self.max_bytes - self.max_bytes / 16)
        };
    }

    fn renew_nursery(&mut self, stack_bytes: usize) {
        (self.young_end, self.old_limit) = (self.old_start, self.old_start + self.max_bytes);
        if self.is_full {
            self.young_end = self.young_end.min(self.start + self.ration());
            self.old_limit = self.old_limit.max(self.old_top + self.ration());
        }
        let size = if self.is_stressed { 0 } else { stack_bytes.max(NURSERY_BYTES) };
        self.limit = self.young_end.min(self.start + size);
        (self.top, self.old_scanned) = (self.start, self.old_top);
    }

    /// The bytes between the old space's objects and the end of the heap.
    fn room(&self) -> usize {
        self.region.end() - self.old_top
    }

    fn ration(&self) -> usize {
        self.room() / RATIONS / WORD * WORD
    }

    #[inline(always)]
    fn is_young(&self, value: Value) -> bool {
        (value.0 as usize).wrapping_sub(self.start) < self.old_start - self.start
            && value.is_pointer()
    }

    /// The address of `words` words, which the caller has to fill.
    #[inline(always)]
    fn allocate(&mut self, words: usize) -> Outcome<usize> {
        let (address, bytes) = (self.top, words.saturating_mul(WORD));
        if address.saturating_add(bytes) > self.limit {
            return self.allocate_old(bytes);
        }
        self.top += bytes;
        Ok(address)
    }

    #[cold]
    fn allocate_old(&mut self, bytes: usize) -> Outcome<usize> {
        let address = self.old_top;
        // Under stress, objects still start young, so that they move.
        if self.is_stressed && bytes < self.young_end - self.top {
            (self.limit, self.top) = (0, self.top + bytes);
            return Ok(self.top - bytes);
        }
        self.limit = 0;
        if address.saturating_add(bytes) > self.old_limit {
            return Err(self.exhausted());
        }
        self.old_top += bytes;
        self.largest_bytes = self.largest_bytes.max(bytes);
        self.retired_bytes += bytes;
        Ok(address)
    }

    #[inline(never)]
    fn remember(&mut self, slot: usize) {
        // A loop can go on storing without allocating, and so without a collection.
        if self.remembered.len() == self.remembered.capacity() && self.remembered.len() > 1 << 20 {
            self.remembered.sort_unstable();
            self.remembered.dedup();
            self.remembered.reserve(self.remembered.len());
        }
        self.remembered.push(slot);
    }

    fn exhausted(&self) -> Fault {
        let limit = self.max_bytes >> 20;
        Trouble::Exhausted(format!("out of memory: the heap is limited to {limit} MiB")).into()
    }
}
