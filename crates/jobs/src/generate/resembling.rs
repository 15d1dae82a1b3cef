//! How much a recipe's levels are made to resemble its samples.

use wavesmith_formats::InputError;
use wavesmith_layout::Layout;
use wavesmith_level::{Blueprint, Leaning, Resemblance, Resembling, Style, Walking};

use crate::{Recipe, Rules, recipe::keys::DrawsKey};

const MAX_EFFORT: f64 = 1000.0;
const MAX_NOVELTY: f32 = 10.0;
/// Regions are joined in one solver for the whole level, which for more cells takes too much memory to be done unasked.
const MAX_JOINED_CELLS: usize = 1 << 19;
/// Numbering the windows of larger samples takes too much memory to be done unasked.
const MAX_SAMPLE_CELLS: usize = 1 << 21;

/// `None` if the levels are plain WFC's. Anything to say of that is added to the rules' warnings.
pub(super) fn of(
    recipe: &Recipe,
    rules: &mut Rules,
    cells: usize,
    leanings: Vec<Leaning>,
    layout: Option<&Layout>,
) -> Result<Option<Resembling>, InputError> {
    let draws = &recipe.keys.solver.draws;
    let draws_by_context = draws.get() == Some(DrawsKey::Context);
    if draws_by_context && rules.samples().is_empty() {
        return Err(
            recipe.error(draws, "contexts are learned from samples, and a tileset has none")
        );
    }
    // A zone is something to resemble. With no sample it is weights, which a search for shares would undo.
    if !rules.zones().is_empty() {
        rules.usual_effort =
            if rules.samples().is_empty() { 0.0 } else { rules.usual_effort.max(1.0) };
    }
    let effort = effort(recipe, rules, cells)?;
    let key = &recipe.keys.search.resemble;
    if rules.has_rooms() && (effort > 0.0 || draws_by_context) {
        return Err(recipe
            .error(key, "rooms are placed as they were drawn, so there is nothing to resemble"));
    }
    if effort == 0.0
        && rules.zones().iter().any(|zone| {
            zone.tiles.is_empty() || recipe.at().is_some() && !rules.samples().is_empty()
        })
    {
        return Err(
            recipe.error(key, "a zone in a world, or one that a sample shows, needs resemblance")
        );
    }
    if effort == 0.0 && !draws_by_context {
        return Ok(None);
    }
    let resemblance =
        Resemblance::styled(rules.model(), &rules.views(), style(recipe, rules, leanings, layout)?)
            .map_err(|error| InputError::new(&rules.files()[0], error))?;
    if resemblance.families() > 1 {
        let cause = "its samples, or their turned copies, fall into groups with hardly a tile in common, so a level shows only one group; give them the same ground, or use less symmetry";
        rules.warnings.push(InputError::new(&rules.files()[0], cause).to_string());
    }
    Ok(Some(Resembling { resemblance, effort, draws_by_context }))
}

pub(super) fn style(
    recipe: &Recipe,
    rules: &Rules,
    leanings: Vec<Leaning>,
    layout: Option<&Layout>,
) -> Result<Style, InputError> {
    let zoned = layout.filter(|layout| layout.sketch.is_some() || !layout.ways.is_empty());
    let zones = zoned.map(|layout| rules.zones_shown(layout)).unwrap_or_default();
    let key = &recipe.keys.search.novelty;
    match key.get().unwrap_or(Style::default().novelty) {
        novelty @ 0.0..=MAX_NOVELTY => Ok(Style { leanings, novelty, zones }),
        _ => {
            Err(recipe
                .error(key, format!("a novelty is from 0 to {MAX_NOVELTY}, and 1 is the usual")))
        }
    }
}

/// A level from above, or a cave, can be walked as well as its samples can, if those say what is solid.
pub(super) fn walking(
    recipe: &Recipe,
    rules: &mut Rules,
    blueprint: &Blueprint,
) -> Option<Walking> {
    let is_joined = !blueprint.searching()?.resemblance.has_layers()
        && (blueprint.requirement.is_none() || blueprint.meets_requirement_last());
    let walking = is_joined.then(|| rules.walking(recipe))??;
    if blueprint.plan.geometry().storage().area() > MAX_JOINED_CELLS {
        let cause = format!(
            "the regions of a level of more than {MAX_JOINED_CELLS} cells are not joined; `connected` joins any"
        );
        rules.warnings.push(recipe.error(&recipe.keys.level.size, cause).to_string());
        return None;
    }
    Some(walking)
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
