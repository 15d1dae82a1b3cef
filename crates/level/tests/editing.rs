//! Edits by sites and tiles, judged from the tiles alone.

use std::collections::HashSet;

use proptest::{prelude::*, test_runner::RngSeed};
use wavesmith_constraints::{Connected, Count};
use wavesmith_grid::{Grid, Pos, Size, Wrap};
use wavesmith_level::{Design, Edit, Geometry, Level, LevelError, Plan, Surroundings};
use wavesmith_rules::Overlapping;

const ROOMS: [&str; 7] =
    ["##.#####", "#...####", "#......#", "#...##.#", "######..", "##.....#", "##.#####"];

fn rooms() -> Grid<char> {
    Grid::from_rows(ROOMS.map(str::chars)).unwrap()
}

fn windows(level: &Grid<u32>, window: Size, wrap: Wrap) -> HashSet<Vec<u32>> {
    let size = level.size();
    let at = |corner| {
        let tile =
            |pos: Pos| Some(level[size.offset(corner, (pos.x as isize, pos.y as isize), wrap)?]);
        window.positions().map(tile).collect()
    };
    size.positions().filter_map(at).collect()
}

fn items(level: &Level) -> Vec<Option<usize>> {
    let layer = level.layer();
    let item = |site| {
        let cell = layer.cell(site);
        let is_first = layer.sites_of(cell).next() == Some(site);
        level.model().item(level.solver().level().unwrap()[cell]).filter(|_| is_first)
    };
    (0..layer.sites()).map(item).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn an_edit_changes_only_its_sites_and_leaves_only_the_samples_patterns(
        sample in prop::collection::vec(0..2u32, 36),
        window in (1..4usize, 1..4usize), wrap: (bool, bool), overscan in 0..2usize, has_items: bool,
        edits in prop::collection::vec((0..12usize, 0..12usize, 1..7usize, prop::option::of(0..2u32), any::<bool>()), 1..8),
    ) {
        let sample = Grid::from_vec(Size::new(6, 6), sample).unwrap();
        let window = Size::new(window.0, window.1);
        let wrap = Wrap { x: wrap.0, y: wrap.1 };
        let size = Size::new(12, 12);
        let mut model = Overlapping::new(window).wrap(Wrap::BOTH).learn(std::slice::from_ref(&sample))?;
        if has_items {
            model.add_items(&[(1.0, vec![0])])?;
        }
        let plan = Plan::surrounded(model, Geometry::squares(size).wrapped(wrap), &Surroundings::default().overscan(overscan))?;
        let mut level = plan.build()?;
        // The sample, repeated, is a level.
        level.generate(1)?;
        for (seed, (x, y, side, pin, is_kept)) in (0..).zip(edits) {
            let before = (level.tiles().unwrap(), items(&level));
            let is_open = |site: &usize| (x..x + side).contains(&size.pos(*site).x) && (y..y + side).contains(&size.pos(*site).y);
            let mut edit = Edit::new();
            edit.open((0..size.area()).filter(is_open)).budget(100_000);
            if let Some(tile) = pin {
                edit.pin(size.index(Pos::new(x, y)), tile);
            }
            if level.rework(&edit, seed).is_err() {
                prop_assert!(pin.is_some_and(|tile| tile != before.0[Pos::new(x, y)]));
            } else {
                let after = (level.tiles().unwrap(), items(&level));
                prop_assert!(pin.is_none_or(|tile| after.0[Pos::new(x, y)] == tile));
                prop_assert!(windows(&after.0, window, wrap).is_subset(&windows(&sample, window, Wrap::BOTH)));
                for site in (0..size.area()).filter(|site| !is_open(site)) {
                    prop_assert_eq!((after.0.cells()[site], after.1[site]), (before.0.cells()[site], before.1[site]));
                }
                if is_kept {
                    continue;
                }
                level.undo();
            }
            prop_assert_eq!((level.tiles().unwrap(), items(&level)), before);
        }
    }
}

#[test]
fn edits_allocate_nothing_once_they_have_been_made() {
    let sample = rooms().map(|&glyph| u32::from(glyph == '.'));
    let model = Overlapping::new(Size::new(2, 2)).symmetry(8).learn(&[sample]).unwrap();
    let plan = Plan::new(model, Geometry::squares(Size::new(24, 24))).unwrap();
    let floor = plan.select([1]);
    let plan = plan
        .require("connected", Connected::new(&floor))
        .require("count", Count::new(&floor, 200..));
    let mut level = plan.build().unwrap();
    level.generate(1).unwrap();
    let mut edit = Edit::new();
    let mut edit_all = || {
        for seed in 0..20 {
            let corner = 25 * (seed as usize % 16);
            let sites = (0..64).map(|place| corner + place / 8 * 24 + place % 8);
            let _ = level.rework(edit.clear().open(sites).wish(corner, 1), seed);
            level.undo();
        }
    };
    edit_all();
    assert_eq!(allocation_counter::measure(edit_all).count_total, 0);
}

#[test]
fn a_design_speaks_of_the_callers_values() {
    let design = || Design::new(&rooms(), Size::new(20, 14));
    let mut map =
        design().border(['#']).pin(Pos::new(5, 5), '.').count(['.'], 110..=140).build().unwrap();
    let level = map.generate(1).unwrap();
    let floor: Vec<Pos> = level.size().positions().filter(|&pos| level[pos] == '.').collect();
    assert!(
        floor.iter().all(|&pos| !level.size().is_edge(pos)) && (110..=140).contains(&floor.len())
    );
    assert_eq!(level[Pos::new(5, 5)], '.');

    let painted =
        map.rework(Pos::new(7, 1), Size::new(12, 12), &[(Pos::new(13, 7), '#')], 2).unwrap();
    assert!(painted[Pos::new(13, 7)] == '#' && painted != level);
    map.level().undo();
    assert_eq!(map.values(), Some(level));

    let message = |design: Design<char>| {
        design.build().and_then(|mut map| map.generate(1)).unwrap_err().to_string()
    };
    assert_eq!(message(design().connected(['~'])), "the sample has no '~'");
    assert_eq!(
        message(design().connected(['.']).border(['#']).pin(Pos::new(0, 3), '.')),
        "no level is possible under the rules and the border of ['#'] and at (0, 3) the pin of ['.']"
    );
    assert!(matches!(design().pin(Pos::new(20, 0), '.').build(), Err(LevelError::Outside { .. })));
}

#[test]
fn a_large_part_of_a_connected_map_is_reworked_with_any_seed() {
    let sample = Grid::from_rows(ROOMS.map(str::chars)).unwrap();
    let design = Design::new(&sample, Size::new(48, 18)).border(['#']).connected(['.']);
    let mut map = design.count(['.'], 300..).build().unwrap();
    for seed in 0..64 {
        let before = map.generate(seed / 4).unwrap();
        let after = map.rework(Pos::new(0, 0), Size::new(16, 18), &[], seed % 4).unwrap();
        assert!(before.iter().all(|(pos, &tile)| pos.x < 16 || after[pos] == tile));
    }
}
