//! How the player moves, tick by tick, in pixels.
//!
//! It follows the Mario AI Framework to the pixel, since key presses that are a tick out lose there. So a
//! move is made in short strides, each of which looks only at the cells where it would end.

use std::ops::RangeInclusive;

use wavesmith_grid::{Grid, Pos};

use super::Game;

/// The pixels of a cell's side.
pub(super) const CELL: f32 = 16.0;
/// A slower speed across is none.
const STANDSTILL: f32 = 0.5;
/// The most pixels between two looks for a block.
const STRIDE: f32 = 8.0;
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
    /// Whether it stood with the key up when the last tick began.
    pub(super) is_ready: bool,
}

impl Body {
    pub(super) fn may_jump(&self) -> bool {
        self.is_ready && self.is_grounded
    }
}

/// A level as the player meets it.
pub(super) struct Course<'a> {
    pub(super) physics: &'a Physics,
    pub(super) start: Body,
    /// The left edge of the goal. To be beyond it is to win, unless the goal must be touched in its `goal_row`.
    pub(super) goal: f32,
    goal_row: Option<isize>,
    has_open_top: bool,
    pub(super) blocks: Grid<u8>,
}

/// It rounds towards 0, so the top row and the left column reach one cell out of the level.
fn cell(pixel: f32) -> isize {
    (pixel / CELL) as isize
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
        let goal = marked(game.goal).max_by_key(|pos| pos.x);
        let mut start = Body {
            x: (start.x as f32 + 0.5) * CELL,
            y: (start.y as f32 + 1.0) * CELL - 1.0,
            ..Body::default()
        };
        let mut course = Self {
            physics: &game.physics,
            start,
            goal: goal.map_or(level.size().width - 1, |pos| pos.x) as f32 * CELL,
            goal_row: goal.filter(|_| !game.has_goal_column).map(|pos| pos.y as isize),
            has_open_top: game.has_open_top,
            blocks,
        };
        // One tick passes before the first keys.
        course.tick(&mut start, Keys::default());
        course.start = start;
        course
    }

    pub(super) fn wins(&self, body: &Body) -> bool {
        let rows = cell(body.y - self.physics.height)..=cell(body.y);
        body.x > self.goal
            && self.goal_row.is_none_or(|row| body.x < self.goal + CELL && rows.contains(&row))
    }

    /// How far it is on its way, in pixels. Past a goal that must be touched, that falls again.
    pub(super) fn advance(&self, body: &Body) -> f32 {
        let far_side = self.goal + CELL;
        if self.goal_row.is_some() { body.x.min(2.0 * far_side - body.x) } else { body.x }
    }

    pub(super) fn has_fallen(&self, body: &Body) -> bool {
        body.y > (self.blocks.size().height + 2) as f32 * CELL
    }

    pub(super) fn tick(&self, body: &mut Body, keys: Keys) {
        let physics = self.physics;
        if !keys.jump {
            body.jump_left = 0;
        } else if body.may_jump() {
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
        body.is_ready = body.is_grounded && !keys.jump;
        body.is_grounded = false;
        strides(body.vx).all(|dx| self.stride_across(body, dx));
        strides(body.vy).all(|dy| self.stride_up_or_down(body, dy));
        if body.x < 0.0 {
            body.x = 0.0;
            body.vx = 0.0;
        }
        let last = self.blocks.size().width as f32 * CELL - 1.0;
        if self.goal_row.is_some() && body.x > last {
            (body.x, body.vx) = (last, 0.0);
        }
        body.vx *= physics.inertia_x;
        body.vy =
            body.vy * physics.inertia_y + if body.is_grounded { 0.0 } else { physics.gravity };
    }

    /// Returns whether the way was free.
    fn stride_across(&self, body: &mut Body, dx: f32) -> bool {
        let side = (self.physics.width / 2.0).copysign(dx);
        let column = cell(body.x + dx + side);
        let rows = cell(body.y - self.physics.height)..=cell(body.y);
        if !self.any(body, column..=column, rows, BLOCKS_SIDES) {
            body.x += dx;
            return true;
        }
        let edge = cell(body.x + side) as f32 * CELL - side;
        body.x = if dx > 0.0 { edge + CELL - 1.0 } else { edge };
        body.vx = 0.0;
        false
    }

    fn stride_up_or_down(&self, body: &mut Body, dy: f32) -> bool {
        let half = self.physics.width / 2.0;
        let columns = cell(body.x - half)..=cell(body.x + half);
        let head = body.y - self.physics.height;
        if dy > 0.0 {
            // A one-way platform blocks only a pixel under the feet.
            body.is_grounded =
                [(0.0, BLOCKS_SIDES), (1.0, BLOCKS_FALL)].into_iter().any(|(under, way)| {
                    let row = cell(body.y + dy + under);
                    self.any(body, columns.clone(), row..=row, way)
                });
            body.y = if body.is_grounded {
                (cell(body.y - 1.0) + 1) as f32 * CELL - 1.0
            } else {
                body.y + dy
            };
            return !body.is_grounded;
        }
        let is_inside = self.has_open_top || head + dy >= 0.0;
        if is_inside && !self.any(body, columns, cell(head + dy)..=cell(head + dy), BLOCKS_RISE) {
            body.y += dy;
            return true;
        }
        body.y = cell(head) as f32 * CELL + self.physics.height;
        body.vy = 0.0;
        body.jump_left = 0;
        false
    }

    /// The cell of its own feet never blocks `body`. The outer columns go on for ever, and nothing is above or below.
    fn any(
        &self,
        body: &Body,
        mut xs: RangeInclusive<isize>,
        ys: RangeInclusive<isize>,
        way: u8,
    ) -> bool {
        let last = self.blocks.size().width as isize - 1;
        let blocks = |x: isize, y: isize| {
            let blocks = self.blocks.get(Pos::new(x.clamp(0, last) as usize, y as usize));
            blocks.is_some_and(|blocks| blocks & way != 0) && [x, y] != [body.x, body.y].map(cell)
        };
        xs.any(|x| ys.clone().any(|y| blocks(x, y)))
    }
}

fn strides(mut left: f32) -> impl Iterator<Item = f32> {
    std::iter::from_fn(move || {
        let stride = left.clamp(-STRIDE, STRIDE);
        left -= stride;
        (stride.abs() > 0.0).then_some(stride)
    })
}
