//! Address space that is reserved at once and backed by memory only where it is touched.

use memmap2::{MmapMut, MmapOptions};

use crate::vm::{Outcome, Trouble};

const SMALLEST: usize = 1 << 20;

/// Zeroed memory that never moves.
pub(crate) struct Region(MmapMut, usize);

impl Region {
    /// Reserves `size(limit)` bytes. Under a cap on address space the limit is halved until there
    /// is room, with some left for the rest of the process, so it is returned too.
    pub fn reserve(mut limit: usize, size: impl Fn(usize) -> usize) -> Outcome<(Region, usize)> {
        let map = |bytes| MmapOptions::new().len(bytes).no_reserve_swap().map_anon();
        limit = limit.min(1 << 44);
        loop {
            match map(size(limit) * 2).map(drop).and_then(|()| map(size(limit))) {
                Ok(mut map) => {
                    let start = map.as_mut_ptr() as usize;
                    return Ok((Region(map, start), limit));
                }
                Err(_) if limit > SMALLEST => limit /= 2,
                Err(error) => {
                    return Err(Trouble::Exhausted(format!("out of memory: {error}")).into());
                }
            }
        }
    }

    /// From an offset on. A small program does not get that far, and so does not pay for them.
    pub fn prefer_huge_pages(&self, offset: usize) {
        #[cfg(target_os = "linux")]
        let _only_advice = self.0.advise_range(
            memmap2::Advice::HugePage,
            offset,
            self.0.len().saturating_sub(offset),
        );
    }

    pub fn start(&self) -> usize {
        self.1
    }

    pub fn end(&self) -> usize {
        self.1 + self.0.len()
    }
}
