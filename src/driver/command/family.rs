//! Ends a command together with all that it has started.
//!
//! A process group of its own would make that easy, but would cut the command off from the terminal
//! and from Ctrl-C. So it stays in ours, and its processes are looked up when they have to end.

use std::ffi::OsString;
use std::process::{Child, Command};
use std::sync::atomic::{AtomicU64, Ordering};

use sysinfo::{Pid, Process, ProcessRefreshKind, ProcessesToUpdate, Signal, System, UpdateKind};

/// A process that we may not stop could go on starting others for ever.
const MAX_SEARCHES: usize = 100;

pub(super) struct Family {
    /// An entry of the environment, by which a process is still known once its parent has ended.
    mark: OsString,
}

impl Family {
    pub fn found(command: &mut Command) -> Family {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let number = COUNT.fetch_add(1, Ordering::Relaxed);
        let name = format!("_NANODRIVE_{}_{number}", std::process::id());
        command.env(&name, "1");
        Family { mark: format!("{name}=1").into() }
    }

    pub fn end(&self, founder: &mut Child) {
        if let Ok(mut system) = System::new() {
            for id in self.stop_members(&mut system, founder) {
                system.process(id).map(Process::kill);
            }
        }
        _ = founder.kill().and_then(|()| founder.wait());
    }

    /// One that is stopped neither starts another nor leaves an orphan.
    fn stop_members(&self, system: &mut System, founder: &mut Child) -> Vec<Pid> {
        // The id of a process that has been waited for may be another's by now.
        let founder_id =
            matches!(founder.try_wait(), Ok(None)).then(|| Pid::from_u32(founder.id()));
        let wanted = ProcessRefreshKind::nothing().without_tasks().with_environ(UpdateKind::Always);
        let mut members = Vec::new();
        for _ in 0..MAX_SEARCHES {
            system.refresh_processes_specifics(ProcessesToUpdate::All, true, wanted);
            let known = members.len();
            for (&id, process) in system.processes() {
                let belongs = Some(id) == founder_id
                    || process.parent().is_some_and(|parent| members.contains(&parent))
                    || process.environ().contains(&self.mark);
                if belongs && !members.contains(&id) {
                    process.kill_with(Signal::Stop);
                    members.push(id);
                }
            }
            if members.len() == known {
                break;
            }
        }
        members
    }
}
