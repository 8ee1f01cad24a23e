//! How much more memory a solve may take.
use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

/// A limit is met a twentieth early, since a solve goes on allocating until it sees that it must stop.
const MARGIN_SHARE: u64 = 20;

/// The guard keeps at most a tenth of a machine's memory free.
const RESERVE_SHARE: u64 = 10;

/// A process smaller than this is not what fills the machine, and is left to run.
const HARMLESS_BYTES: u64 = 32 << 20;

/// Allocators and stacks reserve up to this many addresses for each byte that they fill.
const ADDRESSES_PER_BYTE: u64 = 3;

/// Measures this process, and what is left to it.
pub(super) struct Gauge {
    system: System,
    pid: Pid,
}

impl Gauge {
    /// `None` on a system that cannot be asked.
    pub fn new() -> Option<Self> {
        Some(Self { system: System::new().ok()?, pid: sysinfo::get_current_pid().ok()? })
    }

    /// The bytes that may still be taken within `limit`.
    pub fn room_within(&mut self, limit: u64) -> u64 {
        (limit - limit / MARGIN_SHARE).saturating_sub(self.used())
    }

    /// The bytes that may still be taken before the machine, the process's cgroup or its address space runs low.
    pub fn room_on_machine(&mut self) -> u64 {
        let used = self.used();
        if used < HARMLESS_BYTES {
            return u64::MAX;
        }
        self.system.refresh_memory();
        let machine = spare(self.system.available_memory(), self.system.total_memory(), used);
        // The process's own cgroup has a batch job's limit. A container may show only the root.
        let own = self.system.process(self.pid).and_then(sysinfo::Process::cgroup_limits);
        let group = own.or_else(|| self.system.cgroup_limits()).map(|group| {
            // The cgroup's own count of what is free leaves out the file cache, which it can drop.
            spare(group.total_memory.saturating_sub(group.rss), group.total_memory, used)
        });
        let addresses = address_limit().map(|limit| (limit / ADDRESSES_PER_BYTE).saturating_sub(used));
        group.into_iter().chain(addresses).fold(machine, u64::min)
    }

    fn used(&mut self) -> u64 {
        let memory_only = ProcessRefreshKind::nothing().without_tasks().with_memory();
        self.system.refresh_processes_specifics(ProcessesToUpdate::Some(&[self.pid]), false, memory_only);
        self.system.process(self.pid).map_or(0, sysinfo::Process::memory)
    }
}

/// What is free beyond a reserve to stop and save in. A process needs no larger a reserve than its own size.
fn spare(free: u64, total: u64, used: u64) -> u64 {
    free.saturating_sub(used.min(total / RESERVE_SHARE))
}

#[cfg(unix)]
fn address_limit() -> Option<u64> {
    [rlimit::Resource::AS, rlimit::Resource::DATA]
        .into_iter()
        .filter_map(|resource| Some(resource.get().ok()?.0))
        .min()
}

#[cfg(not(unix))]
fn address_limit() -> Option<u64> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    const GB: u64 = 1_000_000_000;

    #[test]
    fn a_small_solve_runs_on_a_large_machine_that_others_have_nearly_filled() {
        assert_eq!(spare(48 * GB, 512 * GB, GB), 47 * GB);
    }

    #[test]
    fn a_solve_that_fills_the_machine_leaves_a_tenth_of_it() {
        assert_eq!(spare(3 * GB, 20 * GB, 16 * GB), GB);
        assert_eq!(spare(2 * GB, 20 * GB, 17 * GB), 0);
    }
}
