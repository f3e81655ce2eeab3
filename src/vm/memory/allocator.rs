//! Rust's own allocations: running out ends the process with a message, where it would abort.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

#[doc(hidden)]
pub struct Allocator;

#[inline]
fn checked(address: *mut u8) -> *mut u8 {
    if address.is_null() {
        // Standard error has no buffer, so this needs no memory.
        _ = std::io::stderr().write_all(b"error: out of memory\n");
        std::process::exit(1);
    }
    address
}

// SAFETY: each call goes to the system's allocator as it is.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is the same.
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is the same.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, address: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promise is the same.
        checked(unsafe { System.realloc(address, layout, size) })
    }

    unsafe fn dealloc(&self, address: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise is the same.
        unsafe { System.dealloc(address, layout) }
    }
}
