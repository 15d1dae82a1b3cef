//! What the page is told, as `page/types.d.ts` has it.

use std::collections::BTreeSet;

use base64::{Engine, prelude::BASE64_STANDARD};
use serde_json::{Value as Json, json};
use wavesmith_draw::{colour_name, packed};
use wavesmith_formats::encode_png;
use wavesmith_grid::Pos;
use wavesmith_jobs::Generated;
use wavesmith_level::Hold;

use crate::{
    controls::controls, desk::Desk, evolution::Exhibit, kit::Kit, notice::Notice, text, work::Work,
};

/// The rest of a sample's things are mostly too small to tell apart.
const MOST_THINGS: usize = 24;
const LEAST_LONE_THING: usize = 12;

/// All but the level, its kit and its sample, which are large, and are sent only when they change.
pub(crate) fn desk(desk: &Desk) -> Json {
    let (Ok(state), Ok(project)) = (desk.state(), desk.project()) else {
        return json!({ "notice": desk.notice });
    };
    let keys = state.draft.keys();
    let kit = desk.kits.latest(project).or(state.work.as_ref().map(|work| &work.kit));
    let controls = controls(project, &keys, kit.map(|kit| &**kit));
    let worded = |notice: &Notice| notice.for_page(project, &state.draft.text, &controls);
    let warnings = state.work.iter().flat_map(|work| {
        let rules = work.kit.job.rules();
        let all = [rules.warnings(), &work.level.warnings, rules.notes()].into_iter().flatten();
        all.map(|warning| Notice::note(warning).for_page(project, &work.kit.draft.text, &controls))
    });
    let with_undo = |problem: Notice| {
        if desk.can_take_back() { problem.button("Take my change back", "undo") } else { problem }
    };
    let evolution = &desk.evolution;
    let is_ending_shown =
        desk.problem().is_none() && desk.work().is_ok_and(|work| work.id == evolution.ending.0);
    let entry = |(work, measures): &Exhibit| json!({ "level": work.id, "measures": measures });
    json!({
        "project": project.id,
        "name": project.name(),
        "folder": project.folder().to_string_lossy(),
        "recipeName": project.shortened(&project.recipe.display()),
        "text": state.draft.text,
        "keys": keys,
        "seed": state.draft.seed().to_string(),
        "controls": controls,
        "canUndo": !desk.past.is_empty(),
        "canRedo": !desk.future.is_empty(),
        "isUnsaved": state.is_unsaved,
        "problem": desk.problem().map(worded).map(with_undo),
        "notice": desk.notice.as_ref().map(worded),
        "warnings": Vec::from_iter(warnings),
        "evolution": {
            "isRunning": evolution.is_for_gallery.is_some(),
            "evaluations": evolution.evaluations,
            "budget": evolution.budget,
            "curve": evolution.curve,
            "ending": if is_ending_shown { &evolution.ending.1 } else { "" },
            "gallery": Vec::from_iter(evolution.gallery.iter().filter(|_| desk.has_gallery()).map(entry)),
        },
    })
}

/// For a `notice` that is no part of the view.
pub(crate) fn for_page(notice: &Notice, kit: &Kit) -> Notice {
    notice.for_page(
        &kit.project,
        &kit.draft.text,
        &controls(&kit.project, &kit.draft.keys(), Some(kit)),
    )
}

pub(crate) fn cells(id: u64, made: &Generated) -> Json {
    let size = made.level.size();
    let items: Vec<[usize; 3]> =
        made.items.iter().map(|&(pos, item)| [pos.x, pos.y, item as usize]).collect();
    json!({ "id": id, "width": size.width, "height": size.height, "cells": made.level.cells(), "items": items })
}

pub(crate) fn sample(work: &Work) -> Json {
    let mut view = cells(work.id, &work.level);
    // Five cells tell where all are, also where every other row or column is shifted.
    let middles = [(0, 0), (1, 0), (0, 1), (2, 0), (0, 2)]
        .map(|(x, y)| work.kit.job.middle(Pos::new(x, y), work.holds.size()));
    view["middles"] = json!(middles.into_iter().collect::<Option<Vec<_>>>());
    view
}

pub(crate) fn level(work: &Work) -> Json {
    let (job, size) = (&work.kit.job, work.holds.size());
    let sites = |hold: Hold| {
        Vec::from_iter(
            work.held(hold).filter(|&pos| work.holds[pos] == hold).map(|pos| size.index(pos)),
        )
    };
    let prefab = |(label, places): (u32, Vec<Pos>)| json!({ "label": label, "sites": Vec::from_iter(places.into_iter().map(|pos| size.index(pos))) });
    let mut view = sample(work);
    view["seed"] = work.level.seed.to_string().into();
    view["locked"] = sites(Hold::Locked).into();
    view["painted"] = sites(Hold::Painted).into();
    view["zones"] = json!(job.zones_of(&work.level).map(|zones| zones.cells().to_vec()));
    view["prefabs"] = job.prefabs_of(&work.level).into_iter().map(prefab).collect();
    view
}

pub(crate) fn kit(kit: &Kit) -> Json {
    let (job, rules) = (&kit.job, kit.job.rules());
    let palette = rules.palette();
    let tile = |tile: u32| {
        json!({
            "name": palette.name(tile),
            "family": palette.family(tile),
            "category": palette.category(tile),
            "colour": colour_name(palette.colour(tile)),
            "kind": if tile >= rules.first_label() { "prefab" } else if tile >= rules.first_item() { "item" } else { "tile" },
            "isWalkable": kit.is_walkable.as_ref().is_some_and(|all| all[tile as usize]),
        })
    };
    let (arts, columns) = (job.tile_pictures(), palette.count().isqrt());
    let zone = |zone: &wavesmith_recipes::rules::Zone| json!({ "name": zone.name, "glyph": zone.glyph, "colour": colour_name(zone.colour) });
    let is_flat = job.middle(Pos::default(), job.geometry().storage()).is_some();
    let crop = rules.sample_corner(&kit.recipe);
    let objects: BTreeSet<&str> = rules
        .props()
        .into_iter()
        .map(|prop| prop.name.as_str())
        .filter(|name| !name.is_empty())
        .collect();
    json!({
        "id": kit.id,
        "tiles": (0..palette.count() as u32).map(tile).collect::<Json>(),
        "groups": groups(kit),
        "things": things(kit),
        "objects": objects,
        "zones": rules.zones().iter().map(zone).collect::<Json>(),
        "crop": [crop.x, crop.y],
        "tileSize": [arts[0].size().width, arts[0].size().height],
        "atlas": format!("data:image/png;base64,{}", BASE64_STANDARD.encode(encode_png(&packed(&arts, columns)))),
        "columns": columns,
        "formats": job.formats(),
        "isInRows": job.is_drawn_in_rows(),
        "isPaintable": is_flat && kit.is_editable(),
        "hasLayout": is_flat && kit.is_editable() && !rules.has_rooms(),
        "hasWorld": kit.has_world(),
        "isGreyblock": kit.is_greyblock(),
        "isSideView": kit.is_side_view(),
        "isGraph": job.geometry().shape() == wavesmith_level::Shape::Node,
    })
}

/// The names that mean several tiles, each with the commonest of those: the classes, and any that the recipe uses.
fn groups(kit: &Kit) -> Vec<Json> {
    let rules = kit.job.rules();
    let (palette, weights, keys) = (rules.palette(), rules.tile_weights(), kit.draft.keys());
    let tables =
        ["constraint", "zone", "item"].into_iter().flat_map(|list| text::entries(&keys[list]));
    let used = tables
        .flat_map(|table| ["tile", "tiles", "on"].map(|key| &table[key]))
        .flat_map(text::entries)
        .filter_map(Json::as_str);
    let classes = (0..rules.first_item())
        .filter(|&tile| palette.category(tile) != palette.family(tile))
        .map(|tile| palette.category(tile));
    let group = |name: &str| {
        let weight = |tile: &u32| weights.get(*tile as usize).copied().unwrap_or(0.0);
        let tile = palette
            .select(name)
            .ok()?
            .into_iter()
            .max_by(|a, b| weight(a).total_cmp(&weight(b)))?;
        (palette.family(tile) != name).then(|| json!({ "name": name, "tile": tile }))
    };
    BTreeSet::from_iter(classes.chain(used)).into_iter().filter_map(group).collect()
}

/// Each with its name in constraints, the tile that paints it, and its rows.
fn things(kit: &Kit) -> Vec<Json> {
    let rules = kit.job.rules();
    let all = rules.model().things().all().iter().enumerate();
    all.filter_map(|(number, thing)| {
        let cells = rules.samples().get(thing.sample)?.cropped(thing.corner, thing.size)?;
        let own = cells.cells().iter().filter(|tile| thing.tiles.contains(tile)).count();
        // A stretch of shore may also always have the same neighbours, and is nothing to place.
        let is_whole = if own >= LEAST_LONE_THING { 4 * own >= 3 * thing.size.area() } else { own == thing.size.area() && thing.size.width > 1 && thing.count > 2 };
        let (anchor, tile) = cells.iter().find(|(_, tile)| thing.anchors.contains(tile)).filter(|_| is_whole)?;
        let rows: Vec<&[u32]> = cells.rows().collect();
        Some(json!({ "name": format!("thing{}", number + 1), "tile": tile, "anchor": [anchor.x, anchor.y], "rows": rows }))
    }).take(MOST_THINGS)
    .collect()
}
