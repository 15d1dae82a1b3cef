//! How much a recipe's levels are made to resemble its samples.

use wavesmith_formats::InputError;
use wavesmith_level::{Leaning, Resemblance, Resembling};

use crate::{Recipe, Rules, recipe::keys::DrawsKey};

const MAX_EFFORT: f64 = 1000.0;
/// Numbering the windows of larger samples takes too much memory to be done unasked.
const MAX_SAMPLE_CELLS: usize = 1 << 21;

/// `None` if the levels are plain WFC's. Anything to say of that is added to the rules' warnings.
pub(super) fn of(
    recipe: &Recipe,
    rules: &mut Rules,
    cells: usize,
    leanings: Vec<Leaning>,
) -> Result<Option<Resembling>, InputError> {
    let draws = &recipe.keys.solver.draws;
    let draws_by_context = draws.get() == Some(DrawsKey::Context);
    if draws_by_context && rules.samples().is_empty() {
        return Err(
            recipe.error(draws, "contexts are learned from samples, and a tileset has none")
        );
    }
    let effort = effort(recipe, rules, cells)?;
    if effort == 0.0 && !draws_by_context {
        return Ok(None);
    }
    let resemblance = Resemblance::leaning(rules.model(), &rules.views(), leanings)
        .map_err(|error| InputError::new(&rules.files()[0], error))?;
    if resemblance.families() > 1 {
        let cause = "its samples, or their turned copies, fall into groups with hardly a tile in common, so a level shows only one group; give them the same ground, or use less symmetry";
        rules.warnings.push(InputError::new(&rules.files()[0], cause).to_string());
    }
    Ok(Some(Resembling { resemblance, effort, draws_by_context }))
}

fn effort(recipe: &Recipe, rules: &mut Rules, cells: usize) -> Result<f64, InputError> {
    let key = &recipe.keys.search.resemble;
    let sample_cells: usize = rules.samples().iter().map(|sample| sample.size().area()).sum();
    let usual = Resemblance::usual_effort(cells).min(rules.usual_effort);
    match key.get() {
        Some(effort) if (0.0..=MAX_EFFORT).contains(&effort) => Ok(effort),
        Some(_) => {
            Err(recipe
                .error(key, format!("an effort is from 0 to {MAX_EFFORT}, and 1 is the usual")))
        }
        None if usual > 0.0 && sample_cells > MAX_SAMPLE_CELLS => {
            let cause = "resemblance is off for a sample this large; --resemble 1 turns it on";
            rules.warnings.push(recipe.error(&recipe.keys.rules.from, cause).to_string());
            Ok(0.0)
        }
        None => Ok(usual),
    }
}
