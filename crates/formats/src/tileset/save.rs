//! Writes rules and tiles as one of our TOML tilesets, to edit.

use std::fmt::Write;

use wavesmith_draw::{Picture, packed};
use wavesmith_files::Palette;
use wavesmith_grid::{Direction, Size};
use wavesmith_solver::{Ruleset, State};

const COLUMNS: usize = 16;

/// The text of a tileset with each state of `rules` as a tile that does not turn, and the sheet that
/// it expects to find as `image`. Tiles that can meet nothing are left out. Tiles must be square.
pub fn tileset_to_toml(
    rules: &Ruleset,
    palette: &Palette,
    floor: &[State],
    aims_at_shares: bool,
    image: &str,
) -> (String, Picture) {
    let is_used = |&tile: &State| {
        Direction::ALL.into_iter().any(|side| !rules.allowed(tile, side).is_empty())
    };
    let (tiles, each): (Vec<State>, Size) =
        ((0..rules.states() as State).filter(is_used).collect(), palette.tile_size());
    let sheet = packed(
        &tiles.iter().map(|&tile| palette.art(tile, each)).collect::<Vec<Picture>>(),
        COLUMNS,
    );
    let name = |tile: State| toml::Value::from(palette.name(tile).replace(' ', "-"));
    let floor = if floor.is_empty() {
        String::new()
    } else {
        format!(
            "floor = {}\n",
            toml::Value::from(floor.iter().copied().map(name).collect::<Vec<_>>())
        )
    };
    let shares = if aims_at_shares { "shares = true\n" } else { "" };
    let mut text = format!(
        "format = 1\n{shares}{floor}\n[sheet]\nimage = {}\ntile_size = {}\n",
        toml::Value::from(image),
        each.width
    );
    for (place, &tile) in tiles.iter().enumerate() {
        let (x, y) = (place % COLUMNS, place / COLUMNS);

        let [east, south] = [Direction::East, Direction::South].map(|side| {
            toml::Value::from(
                rules.allowed(tile, side).iter().map(|&next| name(next)).collect::<Vec<_>>(),
            )
        });
        let _ = write!(
            text,
            "\n[[tile]]\nname = {}\nat = [{x}, {y}]\nweight = {:?}\neast = {east}\nsouth = {south}\n",
            name(tile),
            rules.weights()[tile as usize]
        );
    }
    (text, sheet)
}
