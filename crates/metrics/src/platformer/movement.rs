//! How the player moves, tick by tick, in pixels.

use std::ops::RangeInclusive;

use wavesmith_grid::{Grid, Pos};

use super::Game;

/// The pixels of a cell's side.
pub(super) const CELL: f32 = 16.0;
/// A slower speed across is none.
const STANDSTILL: f32 = 0.5;
const BLOCKS_SIDES: u8 = 1;
const BLOCKS_FALL: u8 = 2;
const BLOCKS_RISE: u8 = 4;

/// The movement model, in ticks and in pixels, of which a cell has 16 each way.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Physics {
    /// The width of the body.
    pub width: f32,
    /// The height of the body.
    pub height: f32,
    /// What a tick of walking adds to the speed across.
    pub walk: f32,
    /// What a tick of running adds.
    pub run: f32,
    /// The share of the speed across that is left after a tick.
    pub inertia_x: f32,
    /// The same for the speed up or down.
    pub inertia_y: f32,
    /// What a tick in the air adds to the speed down.
    pub gravity: f32,
    /// While a jump is held, the speed up is this times the ticks that it has left.
    pub jump: f32,
    /// How many ticks a jump can be held after the first.
    pub jump_ticks: u8,
}

impl Default for Physics {
    fn default() -> Self {
        Self {
            width: 8.0,
            height: 12.0,
            walk: 0.6,
            run: 1.2,
            inertia_x: 0.89,
            inertia_y: 0.85,
            gravity: 3.0,
            jump: 1.9,
            jump_ticks: 7,
        }
    }
}

/// The keys that are down during one tick.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Keys {
    /// -1 for left, 1 for right, or 0.
    pub across: i8,
    /// Whether it runs, or walks.
    pub run: bool,
    /// It must be released on the ground between jumps.
    pub jump: bool,
}

/// The player. Its place is that of the middle of its feet, and y grows downwards.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Body {
    pub(super) x: f32,
    pub(super) y: f32,
    pub(super) vx: f32,
    pub(super) vy: f32,
    pub(super) jump_left: u8,
    pub(super) is_grounded: bool,
    pub(super) may_jump: bool,
}

/// A level as the player meets it.
pub(super) struct Course<'a> {
    pub(super) physics: &'a Physics,
    pub(super) start: Body,
    /// To be beyond this is to win.
    pub(super) goal: f32,
    pub(super) blocks: Grid<u8>,
}

/// It floors by a cast, since `floor` is a call on the baseline x86-64.
fn cell(pixel: f32) -> isize {
    let cells = pixel / CELL;
    cells as isize - isize::from((cells as isize as f32) > cells)
}

impl<'a> Course<'a> {
    pub(super) fn new(game: &'a Game, level: &Grid<char>) -> Self {
        let blocks = level.map(|&glyph| match glyph {
            _ if game.solid.contains(glyph) => BLOCKS_SIDES | BLOCKS_FALL | BLOCKS_RISE,
            _ if game.one_way.contains(glyph) => BLOCKS_FALL,
            _ if game.from_below.contains(glyph) => BLOCKS_RISE,
            _ => 0,
        });
        let marked =
            |mark: char| level.iter().filter(move |&(_, &glyph)| glyph == mark).map(|(pos, _)| pos);
        let start = marked(game.start)
            .min_by_key(|pos| pos.x)
            .or_else(|| game.lowest_stand(level, 0))
            .unwrap_or(Pos::new(0, 0));
        let goal = marked(game.goal).map(|pos| pos.x).max().unwrap_or(level.size().width - 1);
        let start = Body {
            x: (start.x as f32 + 0.5) * CELL,
            y: (start.y as f32 + 1.0) * CELL - 1.0,
            ..Body::default()
        };
        Self { physics: &game.physics, start, goal: goal as f32 * CELL, blocks }
    }

    pub(super) fn has_fallen(&self, body: &Body) -> bool {
        body.y > (self.blocks.size().height + 2) as f32 * CELL
    }

    pub(super) fn tick(&self, body: &mut Body, keys: Keys) {
        let physics = self.physics;
        if !keys.jump {
            body.jump_left = 0;
        } else if body.may_jump {
            body.jump_left = physics.jump_ticks;
            body.vy = -physics.jump * f32::from(body.jump_left);
        } else if body.jump_left > 0 {
            body.vy = -physics.jump * f32::from(body.jump_left);
            body.jump_left -= 1;
        }
        body.vx += f32::from(keys.across) * if keys.run { physics.run } else { physics.walk };
        if body.vx.abs() < STANDSTILL {
            body.vx = 0.0;
        }
        self.move_across(body);
        self.move_up_or_down(body);
        body.may_jump = body.is_grounded && !keys.jump;
        body.vx *= physics.inertia_x;
        body.vy =
            body.vy * physics.inertia_y + if body.is_grounded { 0.0 } else { physics.gravity };
    }

    fn move_across(&self, body: &mut Body) {
        let half = self.physics.width / 2.0;
        let rows = cell(body.y - self.physics.height)..=cell(body.y);
        let is_wall = |&x: &isize| x < 0 || self.any(x..=x, rows.clone(), BLOCKS_SIDES);
        let stop = if body.vx > 0.0 {
            let wall = (cell(body.x + half) + 1..=cell(body.x + half + body.vx)).find(is_wall);
            wall.map(|x| x as f32 * CELL - half - 1.0)
        } else {
            let wall = (cell(body.x - half + body.vx)..cell(body.x - half)).rfind(is_wall);
            wall.map(|x| (x + 1) as f32 * CELL + half)
        };
        (body.x, body.vx) = stop.map_or((body.x + body.vx, body.vx), |x| (x, 0.0));
    }

    fn move_up_or_down(&self, body: &mut Body) {
        let half = self.physics.width / 2.0;
        let head = body.y - self.physics.height;
        let blocks =
            |y: isize, way: u8| self.any(cell(body.x - half)..=cell(body.x + half), y..=y, way);
        if body.vy >= 0.0 {
            let floor =
                (cell(body.y) + 1..=cell(body.y + body.vy + 1.0)).find(|&y| blocks(y, BLOCKS_FALL));
            (body.y, body.is_grounded) =
                floor.map_or((body.y + body.vy, false), |y| (y as f32 * CELL - 1.0, true));
        } else if let Some(y) =
            (cell(head + body.vy)..cell(head)).rfind(|&y| blocks(y, BLOCKS_RISE))
        {
            body.y = (y + 1) as f32 * CELL + self.physics.height;
            body.vy = 0.0;
            body.jump_left = 0;
            body.is_grounded = false;
        } else {
            body.y += body.vy;
            body.is_grounded = false;
        }
    }

    /// Outside the level nothing blocks.
    fn any(&self, mut xs: RangeInclusive<isize>, ys: RangeInclusive<isize>, way: u8) -> bool {
        let blocks = |x: isize, y: isize| {
            self.blocks
                .get(Pos::new(x as usize, y as usize))
                .is_some_and(|blocks| blocks & way != 0)
        };
        xs.any(|x| ys.clone().any(|y| blocks(x, y)))
    }
}
