//! A level in JSON whose tiles are single characters, and walks through it that share nothing with ours.

use std::collections::{HashMap, HashSet, VecDeque};

use serde_json::Value;

pub(crate) type Cell = (usize, usize);

pub(crate) const BOSS: &str =
    "#########\n#.......#\n#.o...o.#\n#..B....#\n#.o...o.#\n#.......#\n####.####\n";

pub(crate) struct Dungeon {
    pub(crate) json: Value,
    pub(crate) rows: Vec<Vec<char>>,
}

pub(crate) fn round((x, y): Cell) -> [Cell; 4] {
    [(x + 1, y), (x, y + 1), (x.wrapping_sub(1), y), (x, y.wrapping_sub(1))]
}

pub(crate) fn rows_of(text: &str) -> Vec<Vec<char>> {
    text.lines().map(|row| row.chars().collect()).collect()
}

/// `rows` after each number of quarter turns, anticlockwise.
pub(crate) fn turns(rows: Vec<Vec<char>>) -> impl Iterator<Item = Vec<Vec<char>>> {
    let turned = |rows: &Vec<Vec<char>>| {
        Some((0..rows[0].len()).rev().map(|x| rows.iter().map(|row| row[x]).collect()).collect())
    };
    std::iter::successors(Some(rows), turned).take(4)
}

impl Dungeon {
    pub(crate) fn new(json: Value) -> Self {
        let glyph = |cell: &Value| {
            json["palette"][cell.as_u64().unwrap() as usize]
                .as_str()
                .unwrap()
                .chars()
                .next()
                .unwrap()
        };
        let rows = json["cells"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| row.as_array().unwrap().iter().map(glyph).collect())
            .collect();
        Self { json, rows }
    }

    pub(crate) fn at(&self, (x, y): Cell) -> Option<char> {
        self.rows.get(y)?.get(x).copied()
    }

    pub(crate) fn all(&self, glyph: char) -> Vec<Cell> {
        let cells = (0..self.rows.len()).flat_map(|y| (0..self.rows[0].len()).map(move |x| (x, y)));
        cells.filter(|&cell| self.at(cell) == Some(glyph)).collect()
    }

    pub(crate) fn items(&self, name: &str) -> Vec<Cell> {
        let items =
            self.json["items"].as_array().into_iter().flatten().filter(|item| item["name"] == name);
        items.map(|item| serde_json::from_value(item["at"].clone()).unwrap()).collect()
    }

    /// The top left of each copy of `piece`, where a `?` is anything.
    pub(crate) fn copies(&self, piece: &[Vec<char>]) -> Vec<Cell> {
        let corners =
            (0..self.rows.len()).flat_map(|y| (0..self.rows[0].len()).map(move |x| (x, y)));
        let is_copy = |&(left, top): &Cell| {
            piece.iter().zip(top..).all(|(row, y)| {
                row.iter()
                    .zip(left..)
                    .all(|(&glyph, x)| glyph == '?' || self.at((x, y)) == Some(glyph))
            })
        };
        corners.filter(is_copy).collect()
    }

    /// The steps on `.` from `start` to each cell that can be reached, round those that are `closed`.
    pub(crate) fn walk(&self, start: Cell, closed: &[Cell]) -> HashMap<Cell, usize> {
        let (mut steps, mut waiting) = (HashMap::new(), VecDeque::from([(start, 0)]));
        while let Some((cell, count)) = waiting.pop_front() {
            if self.at(cell) == Some('.') && !closed.contains(&cell) && !steps.contains_key(&cell) {
                steps.insert(cell, count);
                waiting.extend(round(cell).map(|next| (next, count + 1)));
            }
        }
        steps
    }

    /// Whether closing one other cell leaves `cell` in a part of at most 150, which is less than the rest.
    pub(crate) fn is_in_dead_end(&self, cell: Cell) -> bool {
        let near = self.walk(cell, &[]);
        let mut doors = near.iter().filter(|&(_, steps)| (1..=75).contains(steps));
        doors.any(|(&door, _)| self.walk(cell, &[door]).len() < 150.min(near.len() / 2))
    }

    /// The floor that no walk joins to the window's edge.
    pub(crate) fn sealed(&self) -> usize {
        let floor = self.all('.');
        let mut waiting: Vec<Cell> = floor
            .iter()
            .copied()
            .filter(|&cell| round(cell).iter().any(|&next| self.at(next).is_none()))
            .collect();
        let mut left: HashSet<Cell> = floor.into_iter().collect();
        while let Some(cell) = waiting.pop() {
            if left.remove(&cell) {
                waiting.extend(round(cell));
            }
        }
        left.len()
    }
}

/// A boss room behind three locks, with treasure in dead ends, for `dungeon.txt` and `boss.txt`.
pub(crate) fn lair(size: &str) -> String {
    let items = ["start", "a", "A", "d", "D", "e", "E"]
        .map(|name| format!("{{ name = '{name}', on = '.' }}, "))
        .concat();
    format!(
        "rules = {{ from = 'dungeon.txt', symmetry = 8, edges = true }}
        level = {{ size = '{size}', walkable = '.' }}
        prefab = [{{ name = 'boss', from = 'boss.txt', turn = true }}]
        item = [{items}{{ name = 'treasure', on = '.', frequency = 4, where = 'dead_end' }}]
        [[constraint]]
        kind = 'connected'
        [[constraint]]
        kind = 'locks'
        start = 'start'
        goal = 'boss'
        locks = [{{ key = 'a', lock = 'A' }}, {{ key = 'd', lock = 'D' }}, {{ key = 'e', lock = 'E' }}]\n"
    )
}

/// Returns where its boss is.
pub(crate) fn check_lair(level: &Dungeon) -> Cell {
    let rooms: Vec<Cell> = turns(rows_of(BOSS)).flat_map(|turn| level.copies(&turn)).collect();
    assert_eq!((rooms.len(), level.all('B').len(), level.all('o').len()), (1, 1, 4));
    let (start, boss) = (level.items("start")[0], level.items("boss")[0]);
    assert_eq!(level.walk(start, &[]).len(), level.all('.').len());
    let locks = ["A", "D", "E"].map(|lock| level.items(lock)[0]);
    for (stage, key) in ["a", "d", "e"].into_iter().enumerate() {
        assert!(!level.walk(start, &locks[stage..=stage]).contains_key(&boss));
        let open = level.walk(start, &locks[stage..]);
        assert!(open.contains_key(&level.items(key)[0]));
        assert!(
            open.keys()
                .all(|&(x, y)| level.json["stages"][y][x].as_u64().unwrap() as usize <= stage)
        );
    }
    assert_eq!(level.json["stages"][boss.1][boss.0], 3);
    assert_eq!(
        level.items("treasure").into_iter().filter(|&cell| level.is_in_dead_end(cell)).count(),
        4
    );
    boss
}
