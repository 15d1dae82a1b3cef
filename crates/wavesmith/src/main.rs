//! The `wavesmith` binary.

use std::process::ExitCode;

fn main() -> ExitCode {
    wavesmith_cli::run(std::env::args_os()).into()
}
