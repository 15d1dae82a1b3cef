//! What the benchmarks share: the peers, and a fair way to time two things side by side.

mod cases;
mod ghx_peer;
mod race;
mod wfc_peer;

use std::path::{Path, PathBuf};

pub use cases::{corpus_file, job, listed};
pub use ghx_peer::ghx_solver;
pub use race::{Outcome, race, race_net};
pub use wfc_peer::WfcPeer;

/// A path under the root of the repository.
pub fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}
