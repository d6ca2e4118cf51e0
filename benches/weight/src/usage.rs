//! What a process takes of the machine, with all that it starts.

use std::mem::MaybeUninit;
use std::process::{Command, Stdio};

pub(crate) struct Usage {
    pub(crate) processor_seconds: f64,
    pub(crate) peak_bytes: u64,
}

/// Runs a command, which must succeed.
#[expect(clippy::zombie_processes, reason = "`wait4` waits for it")]
pub(crate) fn of(command: &mut Command) -> Usage {
    let child = command.stdout(Stdio::null()).spawn().unwrap();
    let (mut status, mut usage) = (0, MaybeUninit::<libc::rusage>::zeroed());
    // SAFETY: both pointers are valid for writes, and any bits are a valid `rusage`.
    let (waited, usage) = unsafe {
        let waited = libc::wait4(child.id().cast_signed(), &mut status, 0, usage.as_mut_ptr());
        (waited, usage.assume_init())
    };
    assert!(waited > 0 && status == 0, "{command:?} failed");
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    Usage {
        processor_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        peak_bytes: usage.ru_maxrss as u64 * unit,
    }
}
