use std::collections::{BTreeSet, HashSet};

use wavesmith_grid::{Grid, Size, Wrap};
use wavesmith_rules::{Parker, Symmetry, Tiles};
use wavesmith_solver::{Solver, Topology};

use crate::corpus;

fn touching(cells: &[char], width: usize) -> HashSet<(char, char)> {
    let across = cells.chunks(width).flat_map(|row| row.windows(2).map(|pair| (pair[0], pair[1])));
    let down = cells.iter().copied().zip(cells[width..].iter().copied());
    across.chain(down).map(|(a, b)| (a.min(b), a.max(b))).collect()
}

#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn parkers_rules_from_a_zelda_dungeon_make_levels_of_its_own_pairs() {
    let text =
        std::fs::read_to_string(corpus("vglc/The Legend of Zelda/Processed/tloz1_1.txt")).unwrap();
    let drawn: Vec<char> = text.lines().flat_map(str::chars).collect();
    let size = Size::new(text.lines().next().unwrap().len(), text.lines().count());
    let glyphs: Vec<char> = drawn.iter().copied().collect::<BTreeSet<_>>().into_iter().collect();
    let states =
        drawn.iter().map(|glyph| glyphs.binary_search(glyph).ok().map(|state| state as u32));
    let tiles = Tiles::new(glyphs.iter().map(|_| Symmetry::X));
    let rules =
        Parker::new(&tiles).learn(&[Grid::from_vec(size, states.collect()).unwrap()]).unwrap();

    let seen = touching(&drawn, size.width);
    assert!(seen.len() < glyphs.len() * (glyphs.len() + 1) / 2, "some pairs are forbidden");
    let topology = Topology::grid(Size::new(64, 48), Wrap::NONE).unwrap();
    let mut solver = Solver::builder(&rules, &topology).build().unwrap();
    for seed in 0..20 {
        let level: Vec<char> =
            solver.solve(seed).unwrap().iter().map(|&state| glyphs[state as usize]).collect();
        assert!(touching(&level, 64).is_subset(&seen));
        assert!(
            "FWD-".chars().all(|glyph| level.contains(&glyph)),
            "floor, wall, door and void appear"
        );
    }
}
