//! Where in a level the player fits and stands, and where it can get from there.

use wavesmith_grid::{Grid, Pos, Size};

use crate::{Player, player::Arc};

/// What a cell does to the player. It may be several of these at once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Matter(u8);

impl Matter {
    /// Nothing.
    pub const AIR: Self = Self(0);
    /// It blocks from every side.
    pub const SOLID: Self = Self(1);
    /// It blocks only a fall.
    pub const ONE_WAY: Self = Self(2);
    /// It can be climbed, and its top stood on.
    pub const LADDER: Self = Self(4);
    /// It must not be entered, nor stood on.
    pub const DEADLY: Self = Self(8);

    /// Both at once.
    #[must_use]
    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether it is any of `these`.
    pub const fn is(self, these: Self) -> bool {
        self.0 & these.0 != 0
    }

    pub(crate) const fn is_open(self) -> bool {
        !self.is(Self::SOLID.and(Self::DEADLY))
    }

    pub(crate) const fn is_floor(self) -> bool {
        self.is(Self::SOLID.and(Self::ONE_WAY)) && !self.is(Self::DEADLY)
    }
}

/// A way from one footing to another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub(crate) to: Pos,
    /// The height of its jump, if it is one.
    pub(crate) rise: usize,
}

/// A bit for each of the 64 columns round a take-off, which is at this one.
type Columns = u64;
const MIDDLE: usize = 32;

/// A grid of bits, with room beside it for any [`Columns`].
struct Bits(Grid<u64>);

impl Bits {
    fn new(size: Size, is_set: impl Fn(Pos) -> bool) -> Self {
        let mut words = Grid::filled(Size::new(size.width / 64 + 2, size.height), 0);
        for pos in size.positions().filter(|&pos| is_set(pos)) {
            words[Pos::new((pos.x + MIDDLE) / 64, pos.y)] |= 1 << ((pos.x + MIDDLE) % 64);
        }
        Self(words)
    }

    fn round(&self, x: usize, y: usize) -> Columns {
        let [low, high] = [0, 1].map(|next| u128::from(self.0[Pos::new(x / 64 + next, y)]));
        ((high << 64 | low) >> (x % 64)) as Columns
    }

    fn has(&self, pos: Pos) -> bool {
        self.round(pos.x, pos.y) >> MIDDLE & 1 == 1
    }
}

/// A level as the player meets it. Its sides are walls, and to fall out of its bottom is to die.
pub(crate) struct Terrain {
    pub(crate) matter: Grid<Matter>,
    pub(crate) player: Player,
    arcs: Vec<Arc>,
    /// The places where the body fits, those of them where it stands on something, and those where it can also rest on a ladder.
    fits: Bits,
    stands: Bits,
    rests: Bits,
}

impl Terrain {
    pub(crate) fn new(matter: Grid<Matter>, player: Player) -> Self {
        let (size, body) = (matter.size(), player.body);
        let row = |pos: Pos, y: usize| (pos.x..pos.x + body.width).map(move |x| Pos::new(x, y));
        let any = |pos: Pos, y: usize, is_meant: fn(Matter) -> bool| {
            row(pos, y).any(|pos| matter.get(pos).is_some_and(|&matter| is_meant(matter)))
        };
        let fits = Bits::new(size, |pos| {
            let mut rows = (pos.y + 1).saturating_sub(body.height)..=pos.y;
            pos.x + body.width <= size.width
                && (player.has_open_top || pos.y + 1 >= body.height)
                && !rows.any(|y| any(pos, y, |matter| !matter.is_open()))
        });
        let holds = |pos: Pos, y: usize| any(pos, y, |matter| matter.is(Matter::LADDER));
        let stands = Bits::new(size, |pos| {
            let is_on_ladder = || holds(pos, pos.y + 1) && !holds(pos, pos.y);
            fits.has(pos)
                && (any(pos, pos.y + 1, Matter::is_floor) || is_on_ladder())
                && !any(pos, pos.y + 1, |matter| {
                    matter.is(Matter::DEADLY) && matter.is(Matter::SOLID)
                })
        });
        let rests = Bits::new(size, |pos| stands.has(pos) || fits.has(pos) && holds(pos, pos.y));
        Self { matter, player, arcs: player.arcs(), fits, stands, rests }
    }

    /// The same for a player who steers better than any could.
    pub(crate) fn generous(&self) -> Self {
        Self {
            arcs: self.player.generous_arcs(MIDDLE - 1),
            ..Self::new(self.matter.clone(), self.player)
        }
    }

    pub(crate) fn size(&self) -> Size {
        self.matter.size()
    }

    pub(crate) fn is_footing(&self, pos: Pos) -> bool {
        self.rests.has(pos)
    }

    pub(crate) fn stands(&self, pos: Pos) -> bool {
        self.stands.has(pos)
    }

    /// The footing on which a body that is let go in `cell` comes to rest.
    pub(crate) fn below(&self, cell: Pos) -> Option<Pos> {
        let columns = (cell.x.saturating_sub(self.player.body.width - 1)..=cell.x).rev();
        columns.into_iter().find_map(|x| {
            let fall = (cell.y..self.size().height).map(|y| Pos::new(x, y));
            fall.take_while(|&pos| self.fits.has(pos)).find(|&pos| self.is_footing(pos))
        })
    }

    /// Gives `found` each move from a footing. If it must go `through` a cell, only those that touch that.
    pub(crate) fn moves(&self, from: Pos, through: Option<Pos>, mut found: impl FnMut(Move)) {
        let is_touched = through
            .is_none_or(|cell| self.touching(cell, from.x, from.y as isize) >> MIDDLE & 1 == 1);
        let is_ladder = |y: usize| {
            (from.x..from.x + self.player.body.width)
                .any(|x| self.matter[Pos::new(x, y)].is(Matter::LADDER))
        };
        for y in [from.y.wrapping_sub(1), from.y + 1] {
            let to = Pos::new(from.x, y);
            if is_touched
                && self.size().contains(to)
                && self.is_footing(to)
                && is_ladder(y.max(from.y))
            {
                found(Move { to, rise: 0 });
            }
        }
        // Not every game lets one jump off a ladder.
        let arcs = if self.stands(from) { self.arcs.len() } else { 1 };
        for (rise, arc) in self.arcs[..arcs].iter().enumerate() {
            self.fly(from, arc, through, &mut |to| found(Move { to, rise }));
        }
    }

    /// Marks each footing that moves lead to from those that are marked.
    pub(crate) fn spread(&self, is_marked: &mut [bool]) {
        let size = self.size();
        let mut waiting: Vec<Pos> =
            size.positions().filter(|&pos| is_marked[size.index(pos)]).collect();
        while let Some(from) = waiting.pop() {
            self.moves(from, None, |Move { to, .. }| {
                waiting.extend(
                    (!std::mem::replace(&mut is_marked[size.index(to)], true)).then_some(to),
                );
            });
        }
    }

    /// Follows all ways to steer along an `arc` at once. The second set of columns are those that have touched what they must.
    fn fly(&self, from: Pos, arc: &Arc, through: Option<Pos>, land: &mut impl FnMut(Pos)) {
        let row = |bits: &Bits, y: isize| match usize::try_from(y) {
            Ok(y) if y < self.size().height => bits.round(from.x, y),
            _ => 0,
        };
        let sky = if self.player.has_open_top { self.inside(from.x) } else { 0 };
        let enter = |[all, touched]: [Columns; 2], y: isize| {
            let open = if y < 0 { sky } else { row(&self.fits, y) };
            let touching = through.map_or(Columns::MAX, |cell| self.touching(cell, from.x, y));
            [all & open, (touched | all & touching) & open]
        };
        let mut y = from.y as isize;
        let mut columns = enter([1 << MIDDLE, 0], y);
        for rise in arc.iter().copied().map(Some).chain([None]) {
            let next = rise.map_or(isize::MAX, |rise| from.y as isize - rise);
            while y > next {
                y -= 1;
                columns = enter(columns, y);
            }
            while y < next && columns[0] != 0 {
                let mut landed = columns[1] & row(&self.rests, y);
                while landed != 0 {
                    land(Pos::new(from.x + landed.trailing_zeros() as usize - MIDDLE, y as usize));
                    landed &= landed - 1;
                }
                let falling = columns.map(|columns| columns & !row(&self.stands, y));
                y += 1;
                columns = enter(falling, y);
            }
            if columns[0] == 0 {
                return;
            }
            columns = enter(columns.map(|columns| columns << 1 | columns | columns >> 1), y);
        }
    }

    /// Round column `x`: where the body, with its feet in row `y`, is in `cell`.
    fn touching(&self, cell: Pos, x: usize, y: isize) -> Columns {
        let body = self.player.body;
        if !(0..body.height as isize).contains(&(y - cell.y as isize)) {
            return 0;
        }
        let bits = (0..body.width).filter_map(|left| (cell.x + MIDDLE).checked_sub(x + left));
        bits.filter(|&bit| bit < 64).fold(0, |columns, bit| columns | 1 << bit)
    }

    /// Round column `x`: where the body is between the level's sides.
    fn inside(&self, x: usize) -> Columns {
        let is_inside = |bit: &usize| {
            (x + bit)
                .checked_sub(MIDDLE)
                .is_some_and(|x| x + self.player.body.width <= self.size().width)
        };
        (0..64).filter(is_inside).fold(0, |columns, bit| columns | 1 << bit)
    }

    /// The moves that touch `cell`, each with the footing that it starts from.
    pub(crate) fn moves_through(&self, cell: Pos) -> Vec<(Pos, Move)> {
        let Player { body, jump_height, .. } = self.player;
        let far = self.arcs.iter().map(Vec::len).max().unwrap_or(0) + body.width;
        let columns = cell.x.saturating_sub(far)..self.size().width.min(cell.x + far + 1);
        let rows = 0..self.size().height.min(cell.y + jump_height + body.height);
        let near = rows.flat_map(|y| columns.clone().map(move |x| Pos::new(x, y)));
        let mut all = Vec::new();
        for from in near.filter(|&pos| self.is_footing(pos)) {
            self.moves(from, Some(cell), |own| all.push((from, own)));
        }
        all
    }
}
