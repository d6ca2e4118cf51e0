//! Sharing out the files that a process may hold open.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

/// As many as the system allows. The usual low limit is only for programs that call `select`.
#[cfg(unix)]
static LIMIT: LazyLock<usize> = LazyLock::new(|| {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
    let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
    let current = current.unwrap_or(u64::MAX);
    let raise = |&wanted: &u64| {
        wanted > current
            && setrlimit(Resource::Nofile, Rlimit { current: Some(wanted), maximum }).is_ok()
    };
    // macOS refuses more than the second, whatever it says the maximum is.
    let wanted = [1 << 20, 10240].map(|wanted| maximum.unwrap_or(wanted).min(wanted));
    usize::try_from(wanted.into_iter().find(raise).unwrap_or(current)).unwrap_or(usize::MAX)
});
#[cfg(not(unix))]
static LIMIT: LazyLock<usize> = LazyLock::new(|| 8192);

/// For the standard streams, the calling thread, and what the caller has left open.
const RESERVE: usize = 24;

/// Half of the rest is for the files in work.
pub(crate) fn most_workers() -> usize {
    (LIMIT.saturating_sub(RESERVE) / 2 / 6).max(1)
}

/// The other half is for those that wait to be replaced, with two each.
pub(crate) fn most_shelved() -> usize {
    LIMIT.saturating_sub(RESERVE) / 2 / 2
}

static SHELVED: AtomicUsize = AtomicUsize::new(0);

/// Leave to keep a file and its replacement open.
pub(crate) struct Allowance(());

impl Allowance {
    pub(crate) fn claim() -> Option<Self> {
        let (others, claim) = (SHELVED.fetch_add(1, Ordering::Relaxed), Self(()));
        (others < most_shelved()).then_some(claim)
    }
}

impl Drop for Allowance {
    fn drop(&mut self) {
        SHELVED.fetch_sub(1, Ordering::Relaxed);
    }
}
