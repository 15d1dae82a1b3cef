//! Walks through a written level, with no code of the product's.

use std::collections::{HashMap, VecDeque};

use serde_json::Value;

use super::{Names, names, places};

pub(crate) type Place = (usize, usize);

/// The steps to each place that can be reached `from` there.
pub(crate) fn steps(from: Place, is_open: impl Fn(Place) -> bool) -> HashMap<Place, usize> {
    let mut found = HashMap::from([(from, 0)]);
    let mut waiting = VecDeque::from([from]);
    while let Some((x, y)) = waiting.pop_front() {
        for next in [(x + 1, y), (x, y + 1), (x.wrapping_sub(1), y), (x, y.wrapping_sub(1))] {
            if is_open(next) && !found.contains_key(&next) {
                found.insert(next, found[&(x, y)] + 1);
                waiting.push_back(next);
            }
        }
    }
    found
}

pub(crate) fn is_among(level: &Names, floor: &[&str], (x, y): Place) -> bool {
    level.get(y).and_then(|row| row.get(x)).is_some_and(|name| floor.contains(&name.as_str()))
}

pub(crate) fn longest_path(level: &Names, floor: &[&str]) -> usize {
    let all = places(level, "").into_iter().filter(|&place| is_among(level, floor, place));
    all.flat_map(|from| steps(from, |place| is_among(level, floor, place)).into_values().max())
        .max()
        .unwrap()
}

/// Where the one item or tile called `name` is.
pub(crate) fn the(level: &Value, name: &str) -> Place {
    let items = level["items"].as_array().into_iter().flatten().filter(|item| item["name"] == name);
    let items = items.map(|item| {
        (item["at"][0].as_u64().unwrap() as usize, item["at"][1].as_u64().unwrap() as usize)
    });
    let all: Vec<Place> = items.chain(places(&names(level), name)).collect();
    assert_eq!(all.len(), 1, "{name}");
    all[0]
}

#[track_caller]
pub(crate) fn check_locks(
    level: &Value,
    floor: &[&str],
    [start, goal]: [&str; 2],
    locks: &[[&str; 2]],
) {
    let tiles = names(level);
    let reaches = |name: &str, shut: &[[&str; 2]]| {
        let shut: Vec<Place> = shut.iter().map(|[_, lock]| the(level, lock)).collect();
        steps(the(level, start), |place| is_among(&tiles, floor, place) && !shut.contains(&place))
            .contains_key(&the(level, name))
    };
    assert!(reaches(goal, &[]));
    for (number, [key, _]) in locks.iter().enumerate() {
        let alone = &locks[number..=number];
        assert!(reaches(key, &locks[number..]) && !reaches(goal, alone), "{key}");
        assert!(locks[number + 1..].iter().all(|[later, _]| !reaches(later, alone)), "{key}");
    }
}
