//! Draws a platformer level in plain shapes, by what its legend says of each character.

use wavesmith_grid::{Grid, Pos};
use wavesmith_metrics::platformer::{Attempt, Game, Verdict};

use crate::{
    Colour, Picture,
    canvas::{Canvas, Point},
    colour::shade,
};

/// A cell's side, unless the level is so large that the picture would pass `MOST_PIXELS`.
const SIDE: f32 = 10.0;
const MOST_PIXELS: f32 = 16e6;
const SKY: Colour = [206, 230, 246, 255];
const EARTH: Colour = [140, 100, 68, 255];
const STONE: Colour = [140, 142, 156, 255];
const BRICK: Colour = [196, 116, 84, 255];
const LEAF: Colour = [84, 160, 76, 255];
const GOLD: Colour = [240, 188, 48, 255];
const ENEMY: Colour = [124, 56, 140, 255];
const ROUTE: Colour = [24, 64, 220, 255];
const ALARM: Colour = [224, 32, 32, 255];
const WHITE: Colour = [255; 4];

/// A picture of `level`. With an `attempt`, its route is blue, and a red cross marks where it is stuck.
pub fn draw_platformer(game: &Game, level: &Grid<char>, attempt: Option<&Attempt>) -> Picture {
    let size = level.size();
    let side = (MOST_PIXELS / size.area() as f32).sqrt().floor().clamp(1.0, SIDE);
    let mut canvas = Canvas::new(size.width as f32 * side, size.height as f32 * side, SKY);
    for (pos, &glyph) in level.iter() {
        let is_top = pos.y == 0 || !game.is_floor(level[Pos::new(pos.x, pos.y - 1)]);
        draw_cell(&mut canvas, game, glyph, is_top, side, |x, y| {
            ((pos.x as f32 + x) * side, (pos.y as f32 + y) * side)
        });
    }
    if let Some(attempt) = attempt {
        let route: Vec<Point> =
            attempt.route.iter().map(|[x, y]| (x * side, (y - 0.35) * side)).collect();
        canvas.line(&route, side / 6.0, ROUTE);
        if let Some(&(x, y)) = route.last().filter(|_| attempt.verdict != Verdict::Won) {
            for lean in [-side, side] {
                canvas.line(&[(x - lean, y - side), (x + lean, y + side)], side / 3.0, ALARM);
            }
        }
    }
    canvas.finish()
}

/// `at` gives the pixel of a place in the cell, from 0 to 1 each way.
fn draw_cell(
    canvas: &mut Canvas,
    game: &Game,
    glyph: char,
    is_top: bool,
    side: f32,
    at: impl Fn(f32, f32) -> Point,
) {
    let mut block = |[left, top, right, bottom]: [f32; 4], colour: Colour| {
        canvas.polygon(
            &[at(left, top), at(right, top), at(right, bottom), at(left, bottom)],
            colour,
            shade(colour, 0.85),
        );
    };
    let whole = [0.0, 0.0, 1.0, 1.0];
    match glyph {
        'X' if game.solid.contains(glyph) => {
            block(whole, EARTH);
            if is_top {
                block([0.0, 0.0, 1.0, 0.3], LEAF);
            }
        }
        _ if game.solid.contains(glyph) => block(
            whole,
            match glyph {
                _ if game.rewards.contains(glyph) || "!Q".contains(glyph) => GOLD,
                't' | 'T' => shade(LEAF, 0.8),
                'S' | 'C' => BRICK,
                _ => STONE,
            },
        ),
        _ if game.one_way.contains(glyph) => block([0.0, 0.0, 1.0, 0.6], LEAF),
        _ if game.from_below.contains(glyph) => block(whole, shade(SKY, 0.92)),
        _ if glyph == game.start => {
            block([0.25, 0.35, 0.75, 1.0], ROUTE);
            canvas.disc(at(0.5, 0.2), side * 0.25, WHITE);
        }
        _ if glyph == game.goal => {
            block([0.15, -1.0, 0.25, 1.0], STONE);
            canvas.polygon(&[at(0.25, -1.0), at(1.3, -0.6), at(0.25, -0.2)], ALARM, ALARM);
        }
        _ if game.enemies.contains(glyph) => {
            canvas.disc(at(0.5, 0.55), side * 0.45, ENEMY);
            canvas.disc(at(0.35, 0.45), side * 0.14, WHITE);
        }
        _ if glyph == 'o' || game.rewards.contains(glyph) => {
            canvas.disc(at(0.5, 0.5), side * 0.28, GOLD)
        }
        '|' => block([0.0, -0.4, 1.0, 1.0], [196, 180, 150, 255]),
        _ => {}
    }
}
