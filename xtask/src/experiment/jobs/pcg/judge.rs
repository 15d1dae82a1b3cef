//! The benchmark's conditions, read off a level's text. It shares no code with what makes the levels.

use std::collections::{HashMap, VecDeque};

type Place = (usize, usize);

pub(super) struct Text(Vec<Vec<char>>);

impl Text {
    pub(super) fn new(text: &str) -> Self {
        Self(text.lines().map(|row| row.chars().collect()).collect())
    }

    /// The length of its longest path, if it is one region.
    pub(super) fn binary(&self) -> Option<Vec<usize>> {
        let floor = self.all(".");
        let furthest = |&from: &Place| {
            Some(self.distances(from, "."))
                .filter(|all| all.len() == floor.len())?
                .into_values()
                .max()
        };
        Some(vec![floor.iter().map(furthest).collect::<Option<Vec<usize>>>()?.into_iter().max()?])
    }

    /// The lengths of its two legs, if it is one region with one player, key and door, and so many `enemies`.
    pub(super) fn zelda(&self, enemies: [usize; 2]) -> Option<Vec<usize>> {
        let one = |glyph: &str| Some(self.all(glyph)).filter(|all| all.len() == 1)?.pop();
        let [player, key, door] = [one("P")?, one("k")?, one("D")?];
        let is_whole = self.distances(key, ".PkDe").len() == self.all(".PkDe").len();
        let legs =
            [*self.distances(player, ".Pke").get(&key)?, *self.distances(key, ".PkDe").get(&door)?];
        (is_whole && (enemies[0]..=enemies[1]).contains(&self.all("e").len()))
            .then(|| legs.to_vec())
    }

    fn all(&self, glyphs: &str) -> Vec<Place> {
        let places =
            self.0.iter().enumerate().flat_map(|(y, row)| (0..row.len()).map(move |x| (x, y)));
        places.filter(|&(x, y)| glyphs.contains(self.0[y][x])).collect()
    }

    fn distances(&self, from: Place, passable: &str) -> HashMap<Place, usize> {
        let mut distances = HashMap::new();
        let mut waiting = VecDeque::from([(from, 0)]);
        while let Some(((x, y), distance)) = waiting.pop_front() {
            let is_passable = self
                .0
                .get(y)
                .and_then(|row| row.get(x))
                .is_some_and(|&glyph| passable.contains(glyph));
            if is_passable && !distances.contains_key(&(x, y)) {
                distances.insert((x, y), distance);
                waiting.extend(
                    [(x + 1, y), (x.wrapping_sub(1), y), (x, y + 1), (x, y.wrapping_sub(1))]
                        .map(|next| (next, distance + 1)),
                );
            }
        }
        distances
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_tells_good_levels_from_bad() {
        assert_eq!(Text::new("...\n##.\n...").binary(), Some(vec![6]));
        assert_eq!(Text::new("...\n###\n...").binary(), None);
        assert_eq!(Text::new("PDk\ne..").zelda([1, 2]), Some(vec![4, 1]));
        for bad in ["PDk\ne#.", "PDk\n...", "PDk\nek.", "P.k\ne..", "PDk#.\ne..##"] {
            assert_eq!(Text::new(bad).zelda([1, 2]), None, "{bad}");
        }
    }
}
