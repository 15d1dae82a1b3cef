//! What the page is told, as `workbench/types.d.ts` has it.

use base64::{Engine, prelude::BASE64_STANDARD};
use serde_json::{Value, json};
use wavesmith_draw::{Picture, colour_name, draw_platformer, packed};
use wavesmith_formats::encode_png;
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_jobs::{Generated, LevelEdit, Template};

use crate::{desk::Shelf, replay::Kit};

pub(crate) fn start() -> Value {
    let templates: Vec<Value> = Template::ALL
        .iter()
        .map(|template| json!({ "name": template.name, "about": template.about }))
        .collect();
    json!({ "templates": templates })
}

pub(crate) fn level(id: u64, made: &Generated) -> Value {
    let size = made.level.size();
    let items: Vec<[usize; 3]> =
        made.items.iter().map(|&(pos, item)| [pos.x, pos.y, item as usize]).collect();
    json!({ "id": id, "width": size.width, "height": size.height, "cells": made.level.cells(), "items": items })
}

pub(crate) fn kit(kit: &Kit, shelf: &mut Shelf) -> Value {
    let job = &kit.job;
    let palette = job.rules().palette();
    let first_item = job.rules().first_item();
    let tile = |tile: u32| {
        json!({
            "name": palette.name(tile),
            "family": palette.family(tile),
            "category": palette.category(tile),
            "colour": colour_name(palette.colour(tile)),
            "isItem": tile >= first_item,
        })
    };
    let columns = palette.count().isqrt();
    let art = |tile: u32| {
        Some(draw_platformer(
            job.game()?,
            &palette.characters(&Grid::filled(Size::new(1, 1), tile)).ok()?,
            None,
        ))
    };
    let of_game: Option<Vec<Picture>> = (0..palette.count() as u32).map(art).collect();
    let arts =
        of_game.filter(|_| !job.rules().samples().is_empty()).unwrap_or_else(|| palette.arts());
    let atlas = BASE64_STANDARD.encode(encode_png(&packed(&arts, columns)));
    let sample =
        job.rules().samples().first().filter(|_| job.geometry().depth() == 1).and_then(|sample| {
            // On the shelf it can be drawn as a level is.
            let mut drawn = job.restore(0, vec![0; job.geometry().storage().area()], Vec::new())?;
            drawn.level = sample.clone();
            Some(shelf.put(job, &drawn))
        });
    json!({
        "number": kit.number,
        "tiles": (0..palette.count() as u32).map(tile).collect::<Value>(),
        "tileSize": [arts[0].size().width, arts[0].size().height],
        "atlas": format!("data:image/png;base64,{atlas}"),
        "columns": columns,
        "isInRows": job.is_drawn_in_rows(),
        "isGreyblock": kit.is_greyblock,
        "formats": job.formats(),
        "sample": sample,
    })
}

pub(crate) fn problem(message: &str, places: impl IntoIterator<Item = Pos>) -> Value {
    json!({ "message": message, "places": places.into_iter().map(|pos| [pos.x, pos.y]).collect::<Vec<_>>() })
}

pub(crate) fn edit_problem(message: &str, edit: &LevelEdit) -> Value {
    let message = message.split_once("the edit: ").map_or(message, |(_, cause)| cause);
    match edit {
        LevelEdit::Paint(_, places) => problem(message, places.iter().copied()),
        LevelEdit::Reroll(corner, ..) => problem(message, [*corner]),
        _ => problem(&format!("An earlier edit was dropped: {message}"), []),
    }
}
