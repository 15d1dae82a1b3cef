//! Tiled's global tile ids, whose top four bits say how the tile lies.

use wavesmith_grid::Transform;

const HORIZONTAL: u32 = 1 << 31;
const VERTICAL: u32 = 1 << 30;
/// On a hexagon, a sixth of a turn clockwise instead.
const DIAGONAL: u32 = 1 << 29;
/// On a hexagon only: a third of a turn clockwise.
const THIRD: u32 = 1 << 28;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Gid(pub(crate) u32);

impl Gid {
    pub(crate) const EMPTY: Self = Self(0);
    /// Every tile's number is below this.
    pub(crate) const END: u32 = THIRD;

    pub(crate) fn number(self) -> u32 {
        self.0 % Self::END
    }

    pub(crate) fn is_empty(self) -> bool {
        self.number() == 0
    }

    /// Another tile, lying the same way.
    pub(crate) fn renumbered(self, number: u32) -> Self {
        Self(self.0 - self.number() + number)
    }

    /// With the flags for a flip across, down and along the diagonal, where those are set.
    pub(crate) fn flipped(self, flips: [bool; 3]) -> Self {
        let flags = [HORIZONTAL, VERTICAL, DIAGONAL].into_iter().zip(flips);
        Self(flags.filter(|&(_, is_set)| is_set).fold(self.0, |gid, (flag, _)| gid | flag))
    }

    /// How the tile lies, and then by how many sixths of a turn it is turned clockwise.
    pub(crate) fn placement(self, is_hexagon: bool) -> (Transform, u32) {
        let has = |flag: u32| self.0 & flag != 0;
        let flips = [
            (has(DIAGONAL) && !is_hexagon, Transform::turns(3).mirrored()),
            (has(HORIZONTAL), Transform::IDENTITY.mirrored()),
            (has(VERTICAL), Transform::turns(2).mirrored()),
        ];
        let transform = flips
            .into_iter()
            .filter(|&(is_set, _)| is_set)
            .fold(Transform::IDENTITY, |all, (_, flip)| all.then(flip));
        (
            transform,
            if is_hexagon { u32::from(has(DIAGONAL)) + 2 * u32::from(has(THIRD)) } else { 0 },
        )
    }

    /// The same square tile after `transform`.
    pub(crate) fn transformed(self, transform: Transform) -> Self {
        let wanted = self.placement(false).0.then(transform);
        let mut all = (0..8).map(|flags| Self(self.number() + flags * DIAGONAL));
        all.find(|gid| !gid.is_empty() && gid.placement(false).0 == wanted).unwrap_or(Self::EMPTY)
    }

    /// A letter for each flag that is set.
    pub(crate) fn letters(self) -> String {
        let flags = [(HORIZONTAL, 'h'), (VERTICAL, 'v'), (DIAGONAL, 'd'), (THIRD, 'r')];
        flags.into_iter().filter(|(flag, _)| self.0 & flag != 0).map(|(_, letter)| letter).collect()
    }
}
