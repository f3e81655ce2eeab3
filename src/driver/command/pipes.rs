//! Reads what a command writes, on threads that nobody joins: a child of it may hold a pipe open.

use std::collections::VecDeque;
use std::io::Read;
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

pub(super) const MAX_OUTPUT_BYTES: u64 = 256 << 20;
const KEPT_ERROR_BYTES: usize = 1 << 20;
/// How long standard error may stay open once the command has ended.
const GRACE: Duration = Duration::from_millis(200);

/// Gives all of a pipe, or one byte more than the limit.
pub(super) fn collect(pipe: Option<impl Read + Send + 'static>) -> mpsc::Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes = Vec::new();
        pipe.map(|pipe| pipe.take(MAX_OUTPUT_BYTES + 1).read_to_end(&mut bytes));
        sender.send(bytes)
    });
    receiver
}

/// The end of what has been written to standard error.
pub(super) struct Complaints {
    kept: Arc<Mutex<VecDeque<u8>>>,
    closed: mpsc::Receiver<()>,
}

impl Complaints {
    pub fn gather(mut pipe: Option<impl Read + Send + 'static>) -> Self {
        let (kept, (sender, closed)) = (Arc::<Mutex<VecDeque<u8>>>::default(), mpsc::channel());
        let shared = kept.clone();
        std::thread::spawn(move || {
            let mut chunk = [0; 8192];
            while let Some(Ok(length @ 1..)) = pipe.as_mut().map(|pipe| pipe.read(&mut chunk)) {
                let mut kept = shared.lock().unwrap_or_else(PoisonError::into_inner);
                kept.extend(&chunk[..length]);
                let excess = kept.len().saturating_sub(KEPT_ERROR_BYTES);
                kept.drain(..excess);
            }
            sender.send(())
        });
        Complaints { kept, closed }
    }

    pub fn text(self) -> String {
        _ = self.closed.recv_timeout(GRACE);
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let cut = if kept.len() == KEPT_ERROR_BYTES { "..." } else { "" };
        format!("{cut}{}", String::from_utf8_lossy(kept.make_contiguous()))
    }
}
