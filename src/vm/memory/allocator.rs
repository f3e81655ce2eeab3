//! Rust's own allocations: running out ends the process with a message, where it would abort.
//! Large ones get huge pages, which spares a pass over a large tree many faults and TLB misses.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Write;

const LARGE_BYTES: usize = 4 << 20;

#[doc(hidden)]
pub struct Allocator;

thread_local!(static MAY_FAIL: Cell<bool> = const { Cell::new(false) });

/// Whether there is now room for more bytes. Here, running out is for the caller to report.
#[inline]
pub(in crate::vm) fn makes_room(buffer: &mut Vec<u8>, more: usize) -> bool {
    buffer.capacity() - buffer.len() >= more || {
        MAY_FAIL.set(true);
        let reserved = buffer.try_reserve(more);
        MAY_FAIL.set(false);
        reserved.is_ok()
    }
}

#[inline]
fn checked(address: *mut u8, size: usize) -> *mut u8 {
    if address.is_null() && !MAY_FAIL.get() {
        // Standard error has no buffer, so this needs no memory.
        _ = std::io::stderr().write_all(b"error: out of memory\n");
        std::process::exit(1);
    } else if size >= LARGE_BYTES && !address.is_null() {
        prefer_huge_pages(address, size);
    }
    address
}

#[cold]
#[allow(unused_variables, reason = "only Linux takes the advice")]
fn prefer_huge_pages(address: *mut u8, size: usize) {
    // SAFETY: the advice changes no contents, and it does no harm if it is refused.
    #[cfg(target_os = "linux")]
    unsafe {
        let within_page = address.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
        let page = address.wrapping_sub(within_page).cast();
        libc::madvise(page, within_page + size, libc::MADV_HUGEPAGE);
    }
}

// SAFETY: each call goes to the system's allocator as it is.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is the same.
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is the same.
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, address: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promise is the same.
        checked(unsafe { System.realloc(address, layout, size) }, size)
    }

    unsafe fn dealloc(&self, address: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise is the same.
        unsafe { System.dealloc(address, layout) }
    }
}
