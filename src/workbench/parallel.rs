//! Work on several threads whose result is the same on any number of them.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use crate::driver::panics;
use crate::syntax::Diagnostic;

/// One for each core, unless a number is given.
pub(crate) fn jobs(given: Option<usize>) -> usize {
    given.unwrap_or(std::thread::available_parallelism().map_or(1, usize::from)).max(1)
}

/// Each thread makes a worker, and takes the next number until none is left. The results go to
/// `take` in the order of their numbers, until that breaks.
pub(crate) fn in_order<T: Send, W: FnMut(u64) -> Result<T, Diagnostic>>(
    numbers: Range<u64>,
    jobs: usize,
    worker: impl Fn() -> W + Sync,
    take: impl FnMut(T) -> ControlFlow<()> + Send,
) -> Result<(), Diagnostic> {
    let (next, end) = (AtomicU64::new(numbers.start), AtomicU64::new(numbers.end));
    let queue = Mutex::new(Queue { due: numbers.start, early: BTreeMap::new(), take, error: None });
    let work = || {
        let mut work_on = worker();
        while let number = next.fetch_add(1, Relaxed)
            && number < end.load(Relaxed)
        {
            let result = work_on(number);
            let queue = &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
            queue.early.insert(number, result);
            while queue.due < end.load(Relaxed)
                && let Some(result) = queue.early.remove(&queue.due)
            {
                queue.due += 1;
                let flow = result.map(&mut queue.take).map_err(|error| queue.error = Some(error));
                if flow != Ok(ControlFlow::Continue(())) {
                    end.store(queue.due, Relaxed);
                }
            }
        }
    };
    std::thread::scope(|scope| {
        let threads = jobs.min(numbers.end.saturating_sub(numbers.start) as usize);
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(|| panics::catch(work))).collect();
        workers.into_iter().flat_map(|worker| worker.join()).collect::<Result<(), _>>()
    })
    .map_err(|message| Diagnostic::error(format!("internal error: {message}")))?;
    queue.into_inner().unwrap_or_else(PoisonError::into_inner).error.map_or(Ok(()), Err)
}

/// The same for each of some things, with all the results.
pub(crate) fn map<I: Sync, T: Send>(
    all: &[I],
    jobs: usize,
    work: impl Fn(&I) -> T + Sync,
) -> Result<Vec<T>, Diagnostic> {
    let mut results = Vec::new();
    let take = |result| {
        results.push(result);
        ControlFlow::Continue(())
    };
    in_order(0..all.len() as u64, jobs, || |number| Ok(work(&all[number as usize])), take)?;
    Ok(results)
}

struct Queue<T, F> {
    due: u64,
    early: BTreeMap<u64, Result<T, Diagnostic>>,
    take: F,
    error: Option<Diagnostic>,
}
