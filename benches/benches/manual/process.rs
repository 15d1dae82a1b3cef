//! Times the binary as its users run it.

use std::{
    path::Path,
    process::{Command, Stdio},
    time::Instant,
};

use wait4::Wait4;

/// The variables that name today's binary, and the last release's.
pub(crate) const TODAY: &str = "WAVESMITH";
pub(crate) const RELEASED: &str = "WAVESMITH_RELEASED";

#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub(crate) seconds: f64,
    pub(crate) megabytes: f64,
    pub(crate) has_succeeded: bool,
}

/// Runs `generate` of the `binary` on an `input`, in `folder`. The `flags` have no space in any value.
pub(crate) fn generate(binary: &str, folder: &Path, input: &Path, flags: &str) -> Cost {
    let mut command = Command::new(std::env::var_os(binary).expect("run `cargo xtask measure`"));
    command.current_dir(folder).arg("generate").arg(input).args(flags.split_whitespace());
    let started = Instant::now();
    let used =
        command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap().wait4().unwrap();
    Cost {
        seconds: started.elapsed().as_secs_f64(),
        megabytes: used.rusage.maxrss as f64 / 1e6,
        has_succeeded: used.status.success(),
    }
}
