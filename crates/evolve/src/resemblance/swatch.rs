//! The small level that wraps, on which the pieces of a large one are [backed](wavesmith_solver::Quilt::backed_by).

use wavesmith_grid::Wrap;
use wavesmith_solver::Solver;

use super::{
    Resemblance,
    atlas::Atlas,
    layout::Layout,
    links::Links,
    search::{Search, Stage},
};

/// A swatch with less lacks most of what the samples show, and pieces that had to meet it would too.
const LEAST_LIKENESS: f32 = 0.5;

impl Resemblance {
    /// How a [swatch](wavesmith_solver::Quilt::swatch) should wrap: along each axis on which the samples have no layers.
    /// A tileset needs none.
    pub fn swatch_wrap(&self) -> Option<Wrap> {
        let [x, y] = self.families.as_ref()?.are_layered().map(|is_layered| !is_layered);
        Some(Wrap { x, y })
    }

    /// As [`Resemblance::improve`], for a finished `swatch`. It returns whether that has ended near enough to the samples
    /// to back a level with. What they show may be unable to wrap.
    pub fn improve_swatch(
        &self,
        swatch: &mut Solver,
        effort: f64,
        seed: u64,
        mut keep_going: impl FnMut() -> bool,
    ) -> bool {
        let Some((families, (size, _))) = self.families.as_ref().zip(swatch.topology().as_grid())
        else {
            return false;
        };
        let layout = |links: &Links, _: &Atlas| Layout::of_level(size, links, [true; 2]);
        let stage = Stage::new(self, families, swatch, None, layout, seed);
        let keep_going = &mut |_| keep_going();
        let mut search = Search::new(&stage, swatch, effort, seed, keep_going);
        search.run().is_ok() && search.tally.likeness() >= LEAST_LIKENESS
    }
}
