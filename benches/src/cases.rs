//! Jobs on the original WFC's files, which are in the folder that `WAVESMITH_CORPUS` names.

use std::path::PathBuf;

use wavesmith::{Document, GenerateJob, Recipe};
use wavesmith_formats::read_job_list;

/// A path in the corpus.
pub fn corpus_file(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("WAVESMITH_CORPUS").expect("set WAVESMITH_CORPUS to the corpus"))
        .join(path)
}

/// The recipe of entry `index` of `samples.xml`, which must be called `name`.
pub fn listed(index: usize, name: &str) -> Document {
    let entry =
        read_job_list(&corpus_file("gumin/samples.xml")).unwrap().swap_remove(index).unwrap();
    assert_eq!(entry.name, name);
    entry.recipe
}

/// The job for `recipe` with these keys overridden.
pub fn job(recipe: &Document, overrides: &[(&str, &str)]) -> GenerateJob {
    let mut recipe = recipe.clone();
    overrides.iter().for_each(|(key, value)| recipe.set(key, value, key));
    GenerateJob::new(&Recipe::from_document(recipe).unwrap()).unwrap()
}
