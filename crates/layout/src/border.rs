use wavesmith_grid::{Grid, Wrap};

/// A border reaches so many cells to either side, which leaves it room to wind.
const RADIUS: isize = 2;

/// By cell: whether it is near both a cell that `is_inside` and one that is not. That is where a lake has its shore.
pub fn border(is_inside: &Grid<bool>) -> Grid<bool> {
    let size = is_inside.size();
    Grid::from_fn(size, |pos| {
        let offsets = (-RADIUS..=RADIUS).flat_map(|dy| (-RADIUS..=RADIUS).map(move |dx| (dx, dy)));
        offsets
            .filter_map(|offset| size.offset(pos, offset, Wrap::NONE))
            .any(|near| is_inside[near] != is_inside[pos])
    })
}
