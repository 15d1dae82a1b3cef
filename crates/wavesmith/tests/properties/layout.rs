//! What a layout guarantees, judged from a level's JSON.

use proptest::prelude::*;
use wavesmith::prelude::*;

use crate::{dungeon::*, model::seeded};

const CAVE: &str = include_str!("../../../recipes/templates/locks/dungeon.txt");
const FIELD: &str = "........\n.TT..rr.\n.TT..rr.\n.....rr.\n..~~....\n..~~..T.\n........\n";

fn level(recipe: &str, more: &[(&str, &str)], seed: u64) -> Dungeon {
    let files =
        [("recipe.toml", recipe), ("dungeon.txt", CAVE), ("boss.txt", BOSS), ("field.txt", FIELD)];
    let files = Files::in_memory(files.iter().chain(more).copied());
    let job = GenerateJob::new(&Recipe::read_from(&files, "recipe.toml").unwrap()).unwrap();
    Dungeon::new(job.to_json(&job.generator().generate(seed).unwrap()).parse().unwrap())
}

/// A hut of any shape, whose one `H` no sample has.
fn hut() -> impl Strategy<Value = String> {
    (
        1..5usize,
        1..5usize,
        prop::collection::vec(prop::sample::select(&['.', 'T', '~', 'x', '?'][..]), 16),
    )
        .prop_map(|(width, height, mut cells)| {
            cells[0] = 'H';
            cells.chunks(width).take(height).flat_map(|row| row.iter().chain(&['\n'])).collect()
        })
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_prefab_is_whole_in_its_zone_so_many_times_and_nowhere_else(hut in hut(), count in 0..4usize, turn: bool, pattern in 1..3, seed: u64) {
        let recipe = format!(
            "rules = {{ from = 'field.txt', pattern = {pattern} }}
            level = {{ size = '48x30', sketch = 'sketch.txt' }}
            search.resemble = 0.1
            zone = [{{ name = 'east', tiles = '.' }}]
            prefab = [{{ name = 'hut', from = 'hut.txt', count = {count}, turn = {turn}, in = 'east' }}]"
        );
        let level = level(&recipe, &[("hut.txt", &hut), ("sketch.txt", "?e\n")], seed);
        let placed = level.json["prefabs"].as_array().unwrap();
        prop_assert_eq!((level.all('H').len(), level.all('x').len(), placed.len()), (count, count * hut.matches('x').count(), count));
        for prefab in placed {
            let quarters = prefab["turns"].as_u64().unwrap() as usize;
            let corner: Cell = serde_json::from_value(prefab["at"].clone()).unwrap();
            prop_assert!((turn || quarters == 0) && level.copies(&turns(rows_of(&hut)).nth(quarters).unwrap()).contains(&corner));
        }
        prop_assert!(level.all('H').into_iter().all(|(x, y)| x >= 24 && level.json["zones"][y][x] == 0));
    }

    #[test]
    fn a_way_joins_its_ends_at_its_width(width in 1..4usize, x in 8..30usize, y in 8..20usize, seed: u64) {
        let recipe = format!(
            "rules = {{ from = 'field.txt', model = 'adjacent' }}
            level.size = '40x28'
            search.resemble = 0.1
            constraint = [{{ kind = 'way', tiles = 'r', between = ['west', [{x}, {y}], 'south'], width = {width} }}]"
        );
        // A square of that width slides along it.
        let mut level = level(&recipe, &[], seed);
        let squares = level.copies(&vec![vec!['r'; width]; width]);
        level.rows.iter_mut().for_each(|row| row.fill('#'));
        squares.into_iter().for_each(|(x, y)| level.rows[y][x] = '.');
        let reached = level.walk((x - (width - 1) / 2, y - (width - 1) / 2), &[]);
        prop_assert!(reached.keys().any(|cell| cell.0 == 0) && reached.keys().any(|cell| cell.1 == 28 - width));
    }

    #[test]
    fn a_symmetric_level_has_twins_of_its_items_prefabs_and_ways(hut in hut(), kind in 0..4usize, side in 36..40usize, seed: u64) {
        let symmetry = ["'mirror'", "'mirror', axis = 'both'", "'rotation'", "'rotation', order = 4"][kind];
        let recipe = format!(
            "rules = {{ from = 'field.txt', model = 'adjacent', symmetry = 8 }}
            level.size = {side}
            search.resemble = 0
            item = [{{ name = 'gem', on = '.' }}]
            prefab = [{{ name = 'hut', from = 'hut.txt' }}]
            constraint = [{{ kind = {symmetry} }}, {{ kind = 'way', tiles = 'r', between = ['hut', 'north'] }}]"
        );
        let (level, last) = (level(&recipe, &[("hut.txt", &hut)], seed), side - 1);
        let twin = |(x, y): Cell| [(last - x, y), (x, last - y), (last - x, last - y), (y, last - x)][kind];
        prop_assert!((0..side * side).map(|cell| (cell % side, cell / side)).all(|cell| level.at(cell) == level.at(twin(cell))));
        let gems = level.items("gem");
        prop_assert!(gems.iter().all(|&gem| gems.contains(&twin(gem))) && level.all('H').len() == [2, 4][kind % 2]);
    }

    #[test]
    fn rooms_are_whole_and_door_meets_door(wide in 1..3usize, is_odd: bool, seed: u64) {
        let end = "##.##\n#...#\n#.a.#\n#...#\n#####\n";
        let cross = "##.##\n#...#\n..b..\n#...#\n##.##\n";
        let bend = "##.##\n#...#\n#.c..\n#...#\n#####\n";
        let hall = ["##.##", "#...#", ".....", "#...#", "#####"].map(|row| row.repeat(wide) + "\n").concat();
        let recipe = format!(
            "rules = {{ from = ['end.txt', 'cross.txt', 'bend.txt', 'hall.txt'], model = 'rooms', symmetry = 8, edges = true }}
            level.size = '{}x20'
            constraint = [{{ kind = 'connected', tiles = '.' }}, {{ kind = 'count', tiles = 'cross', min = 2, max = 2 }}]",
            25 + usize::from(is_odd)
        );
        let level = level(&recipe, &[("end.txt", end), ("cross.txt", cross), ("bend.txt", bend), ("hall.txt", &hall)], seed);
        let mut left = level.rows.clone();
        for room in level.json["rooms"].as_array().unwrap() {
            let [(x, y), (width, height)]: [Cell; 2] = ["at", "size"].map(|key| serde_json::from_value(room[key].clone()).unwrap());
            let cells: Vec<Vec<char>> = left[y..y + height].iter_mut().map(|row| row.splice(x..x + width, vec!['#'; width]).collect()).collect();
            let drawn = [("end", end), ("cross", cross), ("bend", bend), ("hall", &hall)].into_iter().find(|(name, _)| room["name"] == *name).unwrap().1;
            let flipped = rows_of(drawn).into_iter().rev().collect();
            prop_assert!(turns(rows_of(drawn)).chain(turns(flipped)).any(|turn| turn == cells));
        }
        let floor = level.all('.');
        prop_assert!(left.concat().iter().all(|&cell| cell == '#') && level.all('b').len() == 2);
        prop_assert!(level.walk(floor[0], &[]).len() == floor.len() && level.sealed() == floor.len());
    }
}

proptest! {
    #![proptest_config(seeded(5))]

    #[test]
    fn a_boss_room_is_behind_its_locks_and_treasure_in_dead_ends(seed: u64) {
        check_lair(&level(&lair("52x40"), &[], seed));
    }

    #[test]
    fn an_item_is_so_many_steps_away_in_its_zone_and_behind_its_lock(least in 10..30usize, seed: u64) {
        let recipe = format!(
            "rules = {{ from = 'dungeon.txt', symmetry = 8, edges = true }}
            level = {{ size = '44x32', walkable = '.', sketch = 'sketch.txt' }}
            search.resemble = 0.2
            zone = [{{ name = 'north', area = '0,0,32x10' }}]
            item = [
                {{ name = 'start', on = '.' }}, {{ name = 'goal', on = '.' }}, {{ name = 'key', on = '.' }}, {{ name = 'lock', on = '.' }},
                {{ name = 'rat', on = '.', frequency = 3, steps = {{ from = 'start', min = {least}, max = 60 }} }},
                {{ name = 'bat', on = '.', frequency = 2, in = 'north' }},
                {{ name = 'chest', on = '.', frequency = 2, behind = 'lock' }},
            ]
            constraint = [{{ kind = 'connected' }}, {{ kind = 'locks', start = 'start', goal = 'goal', locks = [{{ key = 'key', lock = 'lock' }}] }}]"
        );
        let level = level(&recipe, &[("sketch.txt", "n\n?\n")], seed);
        let [open, locked] = [Vec::new(), level.items("lock")].map(|closed| level.walk(level.items("start")[0], &closed));
        prop_assert_eq!(level.items("rat").iter().filter(|rat| (least..=60).contains(&open[rat])).count(), 3);
        prop_assert_eq!(level.items("bat").iter().filter(|bat| bat.1 < 16).count(), 2);
        prop_assert_eq!(level.items("chest").iter().filter(|chest| open.contains_key(chest) && !locked.contains_key(chest)).count(), 2);
    }

    #[test]
    fn a_connected_world_has_its_pins_whole_prefabs_and_no_sealed_floor(x in -1000..1000i64, y in -1000..1000i64, seed: u64) {
        let recipe = format!(
            "rules = {{ from = 'dungeon.txt', symmetry = 8 }}
            level = {{ at = [{x}, {y}], size = 128 }}
            pin = ['{},{}=start']
            item = [{{ name = 'start', on = '.', weight = 0 }}]
            prefab = [{{ name = 'boss', from = 'boss.txt', turn = true, count = 4 }}]
            constraint = [{{ kind = 'connected', tiles = '.' }}]",
            x + 60, y + 70
        );
        let level = level(&recipe, &[], seed);
        prop_assert_eq!((level.sealed(), level.items("start")), (0, vec![(60, 70)]));
        let rooms = turns(rows_of(BOSS)).flat_map(|turn| level.copies(&turn)).count();
        let inland = level.all('B').into_iter().filter(|&(x, y)| x.min(y) >= 9 && x.max(y) < 119).count();
        prop_assert!(rooms >= inland.max(1) && 5 * level.all('#').len() > 128 * 128);
    }
}
