//! The parts of a level within which one can walk from any site to any other.

use wavesmith_solver::Topology;

const CLOSED: u32 = u32::MAX;

/// The regions of a level's open sites, numbered in the order of their first sites. The largest is the *main* one.
#[derive(Clone, Debug)]
pub struct Regions {
    by_site: Vec<u32>,
    sizes: Vec<usize>,
    main: Option<usize>,
}

impl Regions {
    /// Those of the sites of `topology` that are open.
    pub fn new(topology: &Topology, is_open: impl Fn(usize) -> bool) -> Self {
        let mut by_site = vec![CLOSED; topology.cells()];
        let mut sizes = Vec::new();
        let mut pending = Vec::new();
        for first in 0..by_site.len() {
            let mut size = 0;
            pending.push(first);
            while let Some(site) = pending.pop() {
                if by_site[site] == CLOSED && is_open(site) {
                    by_site[site] = sizes.len() as u32;
                    size += 1;
                    pending.extend(topology.neighbours(site).map(|(next, _)| next));
                }
            }
            sizes.extend((size > 0).then_some(size));
        }
        let main = (0..sizes.len()).max_by_key(|&region| sizes[region]);
        Self { by_site, sizes, main }
    }

    /// The one that has `site`, if that is open.
    pub fn of(&self, site: usize) -> Option<usize> {
        Some(self.by_site[site]).filter(|&region| region != CLOSED).map(|region| region as usize)
    }

    /// How many sites each has.
    pub fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    /// Whether `site` is in the main region, or beside it.
    pub fn reaches(&self, topology: &Topology, site: usize) -> bool {
        let mut near = topology.neighbours(site).map(|(next, _)| next).chain([site]);
        self.main.is_some() && near.any(|site| self.of(site) == self.main)
    }

    /// The share of the open sites that are in the main region.
    pub fn reach(&self) -> f64 {
        self.main
            .map_or(1.0, |main| self.sizes[main] as f64 / self.sizes.iter().sum::<usize>() as f64)
    }
}

/// Whether a layer, a class or a property of this `name` is commonly one of what blocks the way.
pub fn sounds_solid(name: &str) -> bool {
    const PARTS: [&str; 6] =
        ["collision", "collide", "solid", "obstacle", "blocking", "impassable"];
    let name = name.to_lowercase();
    let is_said = |part: &str| {
        name.split_once(part).is_some_and(|(before, _)| {
            let before = before.trim_end_matches(|letter: char| !letter.is_alphabetic());
            !["no", "non", "not", "semi"].iter().any(|denial| before.ends_with(denial))
        })
    };
    PARTS.into_iter().any(is_said) || ["wall", "walls", "blocked"].contains(&name.as_str())
}

#[cfg(test)]
mod tests {
    use wavesmith_grid::{Size, Wrap};

    use super::*;

    #[test]
    fn a_wall_parts_two_regions() {
        let row = Topology::grid(Size::new(7, 1), Wrap::NONE).unwrap();
        let regions = Regions::new(&row, |site| b".##...#"[site] == b'.');
        assert_eq!((regions.sizes(), regions.reach()), (&[1, 3][..], 0.75));
        assert_eq!(
            Vec::from_iter((0..7).filter(|&site| regions.reaches(&row, site))),
            [2, 3, 4, 5, 6]
        );
    }

    #[test]
    fn names_that_deny_it_or_only_mention_a_wall_are_not_solid() {
        assert!(
            ["Collisions", "collision-line", "Tree colliders", "Walls"]
                .into_iter()
                .all(sounds_solid)
        );
        assert!(
            !["No collision", "non_solid", "Wall decorations", "Ground"]
                .into_iter()
                .any(sounds_solid)
        );
    }
}
