//! Searches for key presses that finish a level.
//!
//! It is A* on exact states, with the heuristic weighted towards the goal. States that round to the
//! same place and speed count as one, and the rounding is made finer wherever the search is stuck.

use std::{cmp::Reverse, collections::BinaryHeap, ops::Range};

use wavesmith_grid::Grid;

use super::{
    Game, Keys,
    movement::{Body, CELL, Course},
};

/// The heuristic: how many ticks each pixel to the goal is taken to cost.
const TICKS_A_PIXEL: f32 = 1.0;
/// Keys are held until the state is a new one, for this many ticks at most.
const LONGEST_HOLD: u8 = 6;
/// The cells before and after the furthest foothold in which the rounding is made finer.
const CLOSE_LOOK: (f32, f32) = (5.0, 8.0);
/// The rows above the level that are told apart, and those below.
const SKY: usize = 6;
const DEPTHS: usize = 3;
/// How many cells behind its furthest foothold a quick search still looks.
const QUICK_LOOK_BACK: f32 = 12.0;

/// Whether a level can be finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It can, and the key presses prove it.
    Won,
    /// The agent tried every state that it can tell apart.
    Stuck,
    /// The search was cut off.
    Unknown,
}

/// The agent's best try at a level.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Attempt {
    /// How it ended.
    pub verdict: Verdict,
    /// The share of the way to the goal that it got, also in a fall.
    pub completion: f64,
    /// For each tick, up to the goal or else to the furthest foothold.
    pub keys: Vec<Keys>,
    /// Where its feet are at first and after each of those ticks, in cells from the top left corner.
    pub route: Vec<[f32; 2]>,
}

impl Game {
    /// Tries to finish `level`, as if it had no enemies. One that is empty, or has more than
    /// [`Game::MAX_CELLS`], is [`Verdict::Unknown`].
    pub fn play(&self, level: &Grid<char>) -> Attempt {
        self.search(level, f32::INFINITY)
    }

    /// Like [`Game::play`], but it does not go far back to look for another way, and so never says
    /// [`Verdict::Stuck`].
    #[doc(hidden)]
    pub fn play_quickly(&self, level: &Grid<char>) -> Attempt {
        self.search(level, QUICK_LOOK_BACK * CELL)
    }

    /// Whether pressing `keys` finishes `level`.
    pub fn replay(&self, level: &Grid<char>, keys: &[Keys]) -> bool {
        if level.cells().is_empty() {
            return false;
        }
        let course = Course::new(self, level);
        bodies(&course, keys)
            .take_while(|body| !course.has_fallen(body))
            .any(|body| course.wins(&body))
    }

    /// Where the feet are after each tick of `keys`, in cells from the top left corner. It is empty if `level` is.
    pub fn trace(&self, level: &Grid<char>, keys: &[Keys]) -> Vec<[f32; 2]> {
        if level.cells().is_empty() {
            return Vec::new();
        }
        let course = Course::new(self, level);
        bodies(&course, keys).skip(1).map(|body| [body.x / CELL, body.y / CELL]).collect()
    }

    fn search(&self, level: &Grid<char>, look_back: f32) -> Attempt {
        if !(1..=Self::MAX_CELLS).contains(&level.cells().len()) {
            return Attempt {
                verdict: Verdict::Unknown,
                completion: 0.0,
                keys: Vec::new(),
                route: Vec::new(),
            };
        }
        let course = Course::new(self, level);
        let mut search = Search::new(&course);
        let verdict = search.run(self.budget.min(u32::MAX as usize / 2), look_back);
        let keys = search.keys();
        Attempt {
            verdict,
            completion: f64::from(search.furthest / course.goal).min(1.0),
            route: bodies(&course, &keys).map(|body| [body.x / CELL, body.y / CELL]).collect(),
            keys,
        }
    }
}

fn bodies(course: &Course, keys: &[Keys]) -> impl Iterator<Item = Body> {
    let later = keys.iter().scan(course.start, |body, &keys| {
        // The engine stops at a death.
        if !course.has_fallen(body) {
            course.tick(body, keys);
        }
        Some(*body)
    });
    std::iter::once(course.start).chain(later)
}

/// A set of states, rounded.
struct Seen {
    /// Steps to a cell across, and to top speed.
    steps: (f32, f32),
    columns: usize,
    rows: usize,
    top_speed: f32,
    /// For each place and speed across, a bit for each phase of a jump.
    phases: Vec<u16>,
}

impl Seen {
    fn new(course: &Course, across: usize, speeds: usize) -> Self {
        let size = course.blocks.size();
        let physics = course.physics;
        let columns = size.width * across;
        let rows = (size.height + SKY + DEPTHS) * 2;
        Self {
            steps: (across as f32, speeds as f32),
            columns,
            rows,
            top_speed: physics.run * physics.inertia_x / (1.0 - physics.inertia_x),
            phases: vec![0; columns * rows * (2 * speeds + 1)],
        }
    }

    fn slot(&self, body: &Body) -> (usize, u16) {
        let (across, speeds) = self.steps;
        let x = ((body.x / CELL * across) as usize).min(self.columns - 1);
        let y = (((body.y / CELL + SKY as f32) * 2.0) as usize).min(self.rows - 1);
        let speed =
            (((body.vx / self.top_speed + 1.0) * speeds + 0.5) as usize).min(2 * speeds as usize);
        let phase = match body.jump_left {
            _ if body.is_grounded => u32::from(body.is_ready),
            0 => 2 + (((body.vy + 12.0) / 6.0) as u32).min(4),
            left => 7 + u32::from(left % 9),
        };
        ((x * self.rows + y) * (2 * speeds as usize + 1) + speed, 1 << phase)
    }
}

struct Node {
    body: Body,
    parent: u32,
    keys: Keys,
    held: u8,
    ticks: u32,
}

struct Search<'a> {
    course: &'a Course<'a>,
    nodes: Vec<Node>,
    open: BinaryHeap<(Reverse<i32>, u32)>,
    /// The coarse set, and the fine one for the pixels of `close_look`.
    seen: [Seen; 2],
    close_look: Range<f32>,
    /// The winning node, or else the furthest one on the ground.
    best: usize,
    furthest: f32,
}

impl<'a> Search<'a> {
    fn new(course: &'a Course<'a>) -> Self {
        Self {
            course,
            nodes: vec![Node {
                body: course.start,
                parent: 0,
                keys: Keys::default(),
                held: 0,
                ticks: 0,
            }],
            open: BinaryHeap::from([(Reverse(0), 0)]),
            seen: [Seen::new(course, 2, 2), Seen::new(course, 4, 5)],
            close_look: 0.0..0.0,
            best: 0,
            furthest: course.start.x,
        }
    }

    fn run(&mut self, budget: usize, look_back: f32) -> Verdict {
        let mut stuck_at = f32::NEG_INFINITY;
        loop {
            let foothold = self.nodes[self.best].body.x;
            if self.course.wins(&self.nodes[self.best].body) {
                return Verdict::Won;
            }
            match self.open.pop() {
                _ if self.nodes.len() >= budget => return Verdict::Unknown,
                Some((_, node)) if self.nodes[node as usize].body.x < foothold - look_back => {}
                Some((_, node)) => self.expand(node),
                None if look_back.is_finite() => return Verdict::Unknown,
                None if foothold < stuck_at + CELL => return Verdict::Stuck,
                None => {
                    stuck_at = foothold;
                    self.look_closely(foothold);
                }
            }
        }
    }

    fn look_closely(&mut self, x: f32) {
        self.close_look = x - CLOSE_LOOK.0 * CELL..x + CLOSE_LOOK.1 * CELL;
        for node in 0..self.nodes.len() {
            let body = &self.nodes[node].body;
            if body.is_grounded && self.close_look.contains(&body.x) {
                self.reopen(node);
            }
        }
    }

    fn reopen(&mut self, node: usize) {
        let Node { body, ticks, .. } = &self.nodes[node];
        self.open.push((
            Reverse((*ticks as f32 - self.course.advance(body) * TICKS_A_PIXEL) as i32),
            node as u32,
        ));
    }

    fn slot(&self, body: &Body) -> (usize, (usize, u16)) {
        let set = usize::from(self.close_look.contains(&body.x));
        (set, self.seen[set].slot(body))
    }

    fn expand(&mut self, parent: u32) {
        let Node { body: from, ticks, .. } = self.nodes[parent as usize];
        let own = self.slot(&from);
        let jumps = [true, false]
            .into_iter()
            .filter(|&jump| !jump || from.may_jump() || from.jump_left > 0);
        for (jump, across) in jumps.flat_map(|jump| [1, 0, -1].map(|across| (jump, across))) {
            let keys = Keys { across, run: true, jump };
            let mut body = from;
            let mut held = 0;
            let mut slot = own;
            while slot == own && held < LONGEST_HOLD {
                self.course.tick(&mut body, keys);
                held += 1;
                slot = self.slot(&body);
            }
            let (set, (index, phase)) = slot;
            let phases = &mut self.seen[set].phases[index];
            let wins = self.course.wins(&body);
            if self.course.has_fallen(&body) || (*phases & phase != 0 && !wins) {
                continue;
            }
            *phases |= phase;
            self.furthest = self.furthest.max(body.x);
            let best = &self.nodes[self.best].body;
            let is_further =
                self.course.advance(&body) > self.course.advance(best) && !self.course.wins(best);
            if wins || (body.is_grounded && is_further) {
                self.best = self.nodes.len();
            }
            self.nodes.push(Node { body, parent, keys, held, ticks: ticks + u32::from(held) });
            self.reopen(self.nodes.len() - 1);
        }
    }

    fn keys(&self) -> Vec<Keys> {
        let parent = |node: &&Node| (node.held > 0).then(|| &self.nodes[node.parent as usize]);
        let back = std::iter::successors(Some(&self.nodes[self.best]), parent);
        let mut keys: Vec<Keys> =
            back.flat_map(|node| std::iter::repeat_n(node.keys, node.held.into())).collect();
        keys.reverse();
        keys
    }
}
