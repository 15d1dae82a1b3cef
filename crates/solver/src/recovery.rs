//! The ways to go on after a contradiction. [`crate::recoverer`] carries them out.

/// How a solve goes on after a contradiction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Recovery {
    /// Local repair. When that stalls: a sweep, or a plain level that is then reworked block by block; and
    /// then turns of backtracking, ever longer. It suits any input, and given time it proves an impossible one impossible.
    #[default]
    Auto,
    /// Takes the choice back, and if need be reopens a block round the contradiction, at times wider
    /// the more it recurs there.
    Repair,
    /// [`Recovery::Repair`] in [`Order::Scanline`](crate::Order::Scanline).
    Sweep,
    /// Complete depth-first search: it finds a level or proves that there is none.
    Backtrack,
    /// Gives up at the first contradiction, as the papers' solvers do.
    Plain,
}
