//! Turns a panic in a plugin or a dependency into a message.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Once;

thread_local! {
    /// `Some` while a panic is to be recorded and not printed.
    static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) };
}

pub(crate) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            CAUGHT.with_borrow_mut(|caught| match (caught, info.location()) {
                (Some(message), Some(place)) => {
                    *message = info.payload_as_str().unwrap_or("no message").into();
                    if is_own(Path::new(place.file())) {
                        *message += &format!(" (at {place})");
                    }
                }
                _ => print(info),
            });
        }));
    });
    let outer = CAUGHT.replace(Some(String::new()));
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    let message = CAUGHT.replace(outer);
    result.map_err(|_| message.unwrap_or_default())
}

/// Cargo gives relative paths only to the workspace that is built. `library` is Rust's own.
fn is_own(file: &Path) -> bool {
    file.is_relative() && !file.starts_with("library")
}
