//! What a `playable` constraint asks of a plan.

use std::{path::PathBuf, sync::Arc};

use wavesmith_constraints::{Count, Restrict, Selection};
use wavesmith_evolve::Playable;
use wavesmith_formats::InputError;
use wavesmith_level::{Plan, Requirement};
use wavesmith_metrics::platformer::Game;
use wavesmith_sideview::{Course, End, Finishable};
use wavesmith_solver::Tile;

use crate::{Recipe, Rules, recipe::constraint_keys::Kind, rules::SideView};

pub(super) struct Asked {
    pub(super) plan: Plan,
    pub(super) requirement: Option<Arc<dyn Requirement>>,
    /// If the player moves in ticks.
    pub(super) game: Option<Game>,
}

/// The legend is added to `files`.
pub(super) fn ask(
    recipe: &Recipe,
    rules: &Rules,
    plan: Plan,
    files: &mut Vec<PathBuf>,
) -> Result<Asked, InputError> {
    let asked = recipe.playable()?;
    let refusal = |cause: &dyn std::fmt::Display| {
        recipe.error(asked.as_ref().map(|asked| &asked.keys.kind), cause)
    };
    files.extend(
        asked
            .iter()
            .flat_map(|asked| &asked.legend.document)
            .map(|document| document.path().to_owned()),
    );
    if let Some(view) = rules.side_view() {
        if plan.geometry().size().area() > Course::MAX_CELLS {
            return Err(refusal(&format!(
                "a playable level has at most {} cells",
                Course::MAX_CELLS
            )));
        }
        let samples = rules.views().into_iter().map(|(tiles, _)| tiles).collect();
        let requirement =
            Finishable::new(view.course.clone(), samples, rules.item_layer(plan.layer()));
        let label = refusal(&"playable, with one start and one goal").to_string();
        return Ok(Asked {
            plan: with_ends(recipe, rules, view, plan, &label),
            requirement: Some(Arc::new(requirement)),
            game: None,
        });
    }
    let Some(asked) = &asked else {
        return Ok(Asked { plan, requirement: None, game: None });
    };
    let glyphs = (0..rules.first_item()).filter_map(|tile| rules.palette().glyph(tile));
    let mut playable = Playable::new(asked.legend.game.clone(), glyphs);
    if let Some(flat) = asked.keys.flat {
        playable = playable.flat(flat.get().into());
    }
    let label = refusal(&"playable, with one start on the left and one goal on the right");
    let plan = playable.constrain(plan, &label.to_string()).map_err(|error| refusal(&error))?;
    Ok(Asked { plan, requirement: Some(Arc::new(playable)), game: Some(asked.legend.game.clone()) })
}

/// A start or a goal that is a tile or an item is there once. It is where the samples have it, unless the recipe places it.
fn with_ends(recipe: &Recipe, rules: &Rules, view: &SideView, mut plan: Plan, label: &str) -> Plan {
    let size = plan.geometry().size();
    for (number, end) in [&view.course.start, &view.course.goal].into_iter().enumerate() {
        let End::Marked(marks) = end else { continue };
        let mark = match rules.item_layer(plan.layer()).filter(|_| marks[0] >= rules.first_item()) {
            Some(items) => Selection::new(&items, marks.iter().copied()),
            None => plan.select(marks.iter().copied()),
        };
        plan = plan.require(label, Count::new(&mark, 1..=1));
        if !is_placed(recipe, rules, marks) {
            let (own, other) = (view.sites[number], view.sites[1 - number].centre(size));
            plan = plan.require(
                label,
                Restrict::bound(&mark, |site| own.admits(size.pos(site), other, size)),
            );
        }
    }
    plan
}

fn is_placed(recipe: &Recipe, rules: &Rules, marks: &[Tile]) -> bool {
    let is_meant = |name: &str| {
        rules
            .palette()
            .select(name)
            .is_ok_and(|tiles| tiles.iter().any(|tile| marks.contains(tile)))
    };
    let keys = &recipe.keys;
    let pins = keys.pin.get();
    let mut pins =
        pins.iter().flat_map(|pins| pins.as_slice()).filter_map(|pin| pin.split_once('='));
    let mut sited = keys
        .item
        .iter()
        .filter(|item| item.site.is_some() || item.steps.is_some() || item.zone.is_some());
    pins.any(|(_, name)| is_meant(name))
        || sited.any(|item| is_meant(item.name.get_ref()))
        || marks[0] >= rules.first_label()
        || keys.constraint.iter().any(|keys| match keys.kind.get_ref() {
            Kind::Pin | Kind::Bound => keys
                .tiles
                .iter()
                .flat_map(|names| names.get_ref().as_slice())
                .any(|name| is_meant(name)),
            kind => matches!(kind, Kind::Locks | Kind::Path | Kind::Paint | Kind::Redo),
        })
}
