//! Plans for closing a gap in a route: stepping stones, tunnels, shafts and ladders.

use std::collections::BTreeMap;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use wavesmith_grid::{Pos, Size, Wrap};

use crate::{Matter, Player};

/// The most hops in one plan, and the most cells of a gap that one tunnel or ladder takes.
const MOST_HOPS: usize = 3;
const LONGEST_TUNNEL: usize = 12;

/// What a cell must become.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    Room,
    Floor,
    Ladder,
}

impl Need {
    pub(crate) fn is_met_by(self, matter: Matter) -> bool {
        match self {
            Self::Room => matter.is_open(),
            Self::Floor => matter.is_floor(),
            Self::Ladder => matter.is_open() && matter.is(Matter::LADDER),
        }
    }
}

/// What some cells must become. It is only a guess, and the level is played again to judge it.
pub(crate) struct Works {
    size: Size,
    player: Player,
    /// By site.
    pub(crate) needs: BTreeMap<usize, Need>,
    /// The last place where it has made a footing.
    pub(crate) landing: Option<Pos>,
}

pub(crate) fn below(rng: &mut Pcg64Mcg, end: usize) -> usize {
    rng.random_range(0..end as u64) as usize
}

impl Works {
    /// For a part of `gap`, from either of its ends.
    pub(crate) fn plan(
        gap: &[Pos],
        player: Player,
        size: Size,
        has_ladders: bool,
        rng: &mut Pcg64Mcg,
    ) -> Self {
        let mut works = Self { size, player, needs: BTreeMap::new(), landing: None };
        let mut gap = gap.to_vec();
        let is_back = rng.random_bool(0.4);
        if is_back {
            gap.reverse();
        }
        match below(rng, 10) {
            _ if gap.iter().all(|&pos| pos == gap[0]) => {
                works.footing(works.beside(gap[0], 1, rng))
            }
            0..3 => {
                let aside =
                    rng.random_range(-2..=2i32) as isize * isize::from(rng.random_bool(0.5));
                let cells = gap.iter().take(2 + below(rng, LONGEST_TUNNEL));
                let cells: Vec<Pos> =
                    cells.filter_map(|&pos| size.offset(pos, (aside, 0), Wrap::NONE)).collect();
                works.tunnel(&cells, has_ladders && rng.random_bool(0.7), rng.random_bool(0.5));
            }
            _ => works.hops(&gap, is_back, rng),
        }
        works
    }

    /// Clears `cells`, with a floor under those that lie in a row, and ladders in those that stand in a column.
    fn tunnel(&mut self, cells: &[Pos], has_ladders: bool, has_floor: bool) {
        for pair in cells.windows(2) {
            let is_level = pair[0].y == pair[1].y;
            pair.iter().for_each(|&pos| {
                if is_level && has_floor { self.footing(pos) } else { self.clear(pos) }
            });
            if !is_level && has_ladders {
                self.needs.insert(
                    self.size.index(pair[usize::from(pair[1].y > pair[0].y)]),
                    Need::Ladder,
                );
            }
        }
    }

    /// Footings along `gap`, each a jump from the last.
    fn hops(&mut self, gap: &[Pos], is_back: bool, rng: &mut Pcg64Mcg) {
        let (stride, height) = (self.player.stride(), self.player.jump_height);
        let (mut from, mut along) = (gap[0], 0);
        for _ in 0..=below(rng, MOST_HOPS) {
            along += 1 + below(rng, stride + height);
            let aim =
                self.beside(gap[along.min(gap.len() - 1)], 2 * usize::from(along < gap.len()), rng);
            let [up, down] =
                if is_back { [2 * height + 1, height] } else { [height, 2 * height + 1] };
            let y = aim.y.clamp(from.y.saturating_sub(up), from.y + down);
            // A jump that has to rise is shorter.
            let far =
                if (y < from.y) != is_back && y != from.y { stride.div_ceil(2) } else { stride };
            let to = Pos::new(aim.x.clamp(from.x.saturating_sub(far), from.x + far), y);
            let top = from.y.min(to.y).saturating_sub(usize::from(from.x.abs_diff(to.x) > 1));
            let across = (from.x.min(to.x)..=from.x.max(to.x)).map(|x| Pos::new(x, top));
            let upright = [from, to]
                .into_iter()
                .flat_map(|end| (top..=end.y).map(move |y| Pos::new(end.x, y)));
            across.chain(upright).for_each(|pos| self.clear(pos));
            self.footing(to);
            from = to;
            if along + 1 >= gap.len() {
                break;
            }
        }
    }

    /// A place up to so many cells from `pos`.
    fn beside(&self, pos: Pos, most: usize, rng: &mut Pcg64Mcg) -> Pos {
        let mut along = |at: usize, length: usize| {
            (at + below(rng, 2 * most + 1)).saturating_sub(most).min(length - 1)
        };
        Pos::new(along(pos.x, self.size.width), along(pos.y, self.size.height))
    }

    fn clear(&mut self, foot: Pos) {
        for part in self.player.body.positions() {
            if let Some(pos) =
                self.size.offset(foot, (part.x as isize, -(part.y as isize)), Wrap::NONE)
            {
                self.needs.entry(self.size.index(pos)).or_insert(Need::Room);
            }
        }
    }

    fn footing(&mut self, foot: Pos) {
        self.clear(foot);
        if let Some(under) = self.size.offset(foot, (0, 1), Wrap::NONE) {
            self.needs.entry(self.size.index(under)).or_insert(Need::Floor);
            self.landing = Some(foot);
        }
    }
}
