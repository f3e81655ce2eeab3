//! The memory for linked words, for the native address of each, and for native code.
//!
//! The address for a word lies at a fixed distance from it, so a call or a return finds it in one
//! load. No page is writable and executable at once.

use super::emitter::Compiled;
use crate::vm::machine::word::Word;
use crate::vm::memory::Region;

const PART_BYTES: usize = 64 << 20;
const PAGE_BYTES: usize = 4096;
/// A procedure starts a cache line.
const ALIGNMENT: usize = 64;

pub(super) struct Space {
    region: Region,
    word_bytes: usize,
    code_bytes: usize,
}

impl Space {
    /// From a word to its native address, which is null if it has none.
    pub const ENTRIES: i32 = PART_BYTES as i32;

    pub fn new() -> Option<Space> {
        let (region, part) = Region::reserve(PART_BYTES, |part| 3 * part).ok()?;
        (part == PART_BYTES).then_some(Space { region, word_bytes: 0, code_bytes: 0 })
    }

    pub fn reserve(&mut self, words: usize) -> Option<*mut Word> {
        let end =
            Some(self.word_bytes + words * size_of::<Word>()).filter(|&it| it <= PART_BYTES)?;
        Some((self.region.start() + std::mem::replace(&mut self.word_bytes, end)) as *mut Word)
    }

    #[inline(always)]
    pub fn entry(&self, pc: *const Word) -> Option<*const u8> {
        // SAFETY: the slot of a reserved word is in the region.
        self.slot(pc).map(|slot| unsafe { *slot }).filter(|it| !it.is_null())
    }

    #[inline(always)]
    fn slot(&self, word: *const Word) -> Option<*mut *const u8> {
        let is_reserved = (word as usize).wrapping_sub(self.region.start()) < self.word_bytes;
        is_reserved.then(|| (word as usize + PART_BYTES) as *mut *const u8)
    }

    /// `start` is the procedure's first word. After `None`, no native code may run again.
    pub fn install(&mut self, start: *const Word, compiled: &Compiled) -> Option<()> {
        let offset = self.code_bytes.next_multiple_of(ALIGNMENT);
        self.code_bytes = Some(offset + compiled.code.len()).filter(|&it| it <= PART_BYTES)?;
        let address = self.region.start() + 2 * PART_BYTES + offset;
        let first_page = address / PAGE_BYTES * PAGE_BYTES;
        let length = address + compiled.code.len() - first_page;
        // SAFETY: the pages are in the last part of the region, and no native code is running.
        unsafe {
            let protect = |access| {
                (libc::mprotect(first_page as *mut _, length, libc::PROT_READ | access) == 0)
                    .then_some(())
            };
            protect(libc::PROT_WRITE)?;
            (address as *mut u8).copy_from(compiled.code.as_ptr(), compiled.code.len());
            protect(libc::PROT_EXEC)?;
        }
        for entry in &compiled.entries {
            let slot = self.slot(start.wrapping_add(entry.word))?;
            // SAFETY: the slot of a reserved word is in the region.
            unsafe { *slot = (address + entry.offset) as *const u8 };
        }
        Some(())
    }
}
