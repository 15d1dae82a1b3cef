//! A folder of chunks records its world, since those of two worlds would not fit together.

use std::{fs, path::Path};

use serde_json::{Value, json};
use wavesmith_jobs::{Error, Files, GenerateJob, InputError, Output, World};

use super::names::Names;

/// In a folder that has no record, so many chunks are made again to see whose they are.
const MOST_COMPARED: usize = 4;

/// Makes sure that the folder holds no chunk of another world, and records this one there.
pub(super) fn claim(
    names: &Names,
    job: &GenerateJob,
    world: &mut World,
    seed: u64,
) -> Result<(), Error> {
    let of_seed = if names.has_seed { format!("-{seed}") } else { String::new() };
    let path = names.folder.join(format!(".wavesmith-world{of_seed}.json"));
    let record = json!({
        "format": 1,
        "seed": seed,
        "chunk": job.geometry().extent(),
        "names": names.pattern.with_extension("").to_string_lossy().replace('\\', "/"),
        "row": names.row,
        "world": world.fingerprint(),
    });
    let stored = read(&path);
    let difference = match &stored {
        Some(bytes) => difference(&serde_json::from_slice(bytes).unwrap_or_default(), &record),
        None => stranger(names, job, world),
    };
    if let Some(difference) = difference {
        let cause = format!(
            "this folder is for the chunks of another world: {difference}. Write these to a new one"
        );
        return Err(InputError::new(names.folder.join("."), cause).into());
    }
    if stored.is_none() {
        job.rules()
            .outputs()
            .write(vec![(Output::to_edit(path), format!("{record:#}\n").into())])?;
    }
    Ok(())
}

fn read(path: &Path) -> Option<Vec<u8>> {
    fs::read(Files::on_disk().real(path)).ok()
}

fn difference(old: &Value, new: &Value) -> Option<String> {
    let key = ["format", "seed", "chunk", "names", "row", "world"]
        .into_iter()
        .find(|key| old[key] != new[key])?;
    Some(match key {
        "format" => "its record is damaged, or from a later Wavesmith".to_owned(),
        "seed" => format!("their seed is {}", old[key]),
        "chunk" => format!("their size is {}", old[key]),
        "names" => format!("they are named {}", old[key]),
        "row" => format!("their y is {}", old[key]),
        _ => "they are from another recipe, other inputs or another version".to_owned(),
    })
}

/// What to say if a chunk that exists is not this world's.
fn stranger(names: &Names, job: &GenerateJob, world: &mut World) -> Option<String> {
    let existing = names.existing();
    let mut compared = existing.iter().step_by(existing.len().div_ceil(MOST_COMPARED).max(1));
    let is_foreign = |at: &&[i64; 2]| {
        let path = names.path(**at);
        let files = world.window(**at).and_then(|made| job.encode(&made, &path));
        files.ok().and_then(|mut files| files.pop()).map(|(_, bytes)| bytes) != read(&path)
    };
    let path = names.path(*compared.find(is_foreign)?);
    Some(format!("{} is not what this seed, size and recipe give", path.display()))
}
