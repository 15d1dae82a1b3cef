//! Proves at once that counts cannot hold together, which a search would find out only by trying every level.
//!
//! Take some of the minimums and some of the maximums. In any level, the tiles under the first less those under the second
//! are at least the one sum less the other. Each site can add only so much to that difference. If all sites together
//! cannot reach it, there is no level.

use std::{collections::BTreeMap, ops::RangeInclusive};

use super::{Selection, Ways};
use crate::State;

/// So many quotas are tried together, if there are no more than [`FEW`] in all. Of more, only pairs are.
const MOST_TOGETHER: usize = 4;
const FEW: usize = 16;

/// A bit for each quota.
type Set = u64;

/// How many of something a [`Constraint`](super::Constraint) allows.
#[derive(Clone, Debug)]
pub struct Quota {
    of: Counted,
    range: RangeInclusive<usize>,
}

#[derive(Clone, Debug)]
enum Counted {
    Sites(Selection),
    Regions(Vec<Option<Selection>>),
}

impl Quota {
    /// The number of sites that show one of `tiles` is in `range`.
    pub fn sites(tiles: &Selection, range: RangeInclusive<usize>) -> Self {
        Self { of: Counted::Sites(tiles.clone()), range }
    }

    /// The number of regions that these `ways` form is in `range`.
    pub fn regions(ways: &Ways, range: RangeInclusive<usize>) -> Self {
        Self { of: Counted::Regions(ways.selections()), range }
    }

    /// Whether no level can meet all of `quotas`. It may miss a clash, and never reports a false one.
    pub(crate) fn clash(quotas: &[Self]) -> bool {
        quotas.iter().any(|one| quotas.iter().any(|other| one.has_more_regions_than(other)))
            || Counts::new(quotas).is_some_and(|counts| counts.clash())
    }

    fn has_more_regions_than(&self, other: &Self) -> bool {
        let (Counted::Regions(own), Counted::Regions(others)) = (&self.of, &other.of) else {
            return false;
        };
        let is_same = |pair: (&Option<Selection>, &Option<Selection>)| match pair {
            (Some(own), Some(other)) => own.is_same(other),
            (own, other) => own.is_none() && other.is_none(),
        };
        self.range.start() > other.range.end()
            && own.len() == others.len()
            && own.iter().zip(others).all(is_same)
    }
}

/// The quotas of sites.
struct Counts {
    ranges: Vec<RangeInclusive<usize>>,
    /// For each kind of place: how many there are, and the sets of quotas that one can count toward at once.
    places: Vec<(usize, Vec<Set>)>,
}

impl Counts {
    /// `None` if there is nothing to add up.
    fn new(quotas: &[Quota]) -> Option<Self> {
        let of_sites = quotas.iter().filter_map(|quota| match &quota.of {
            Counted::Sites(tiles) => Some((tiles, quota.range.clone())),
            Counted::Regions(_) => None,
        });
        let (tiles, ranges): (Vec<&Selection>, Vec<_>) = of_sites.take(Set::BITS as usize).unzip();
        let layer = tiles.first()?.layer();
        if tiles.iter().any(|tiles| tiles.layer().sites() != layer.sites()) {
            return None;
        }
        // A place is a site as one cell decides it: by quota, its view, if it reads the site from that cell.
        let mut places: BTreeMap<Vec<Option<usize>>, usize> = BTreeMap::new();
        let mut views = Vec::new();
        for site in 0..layer.sites() {
            let cell = |tiles: &Selection| tiles.layer().cell(site);
            for (first, own) in tiles.iter().enumerate() {
                if tiles[..first].iter().any(|earlier| cell(earlier) == cell(own)) {
                    continue;
                }
                views.clear();
                views.extend(
                    tiles
                        .iter()
                        .map(|tiles| (cell(tiles) == cell(own)).then(|| tiles.layer().view(site))),
                );
                match places.get_mut(&views) {
                    Some(count) => *count += 1,
                    None => _ = places.insert(views.clone(), 1),
                }
            }
        }
        let sets = |views: &[Option<usize>]| {
            let set = |state: State| {
                let shows = |quota: &usize| {
                    views[*quota].is_some_and(|view| tiles[*quota].shows(view, state))
                };
                (0..tiles.len()).filter(shows).map(|quota| 1 << quota).sum()
            };
            let mut sets: Vec<Set> = (0..layer.views()[0].len() as State).map(set).collect();
            sets.sort_unstable();
            sets.dedup();
            sets
        };
        Some(Self {
            places: places.iter().map(|(views, &count)| (count, sets(views))).collect(),
            ranges,
        })
    }

    fn clash(&self) -> bool {
        let all = Set::MAX >> (Set::BITS as usize - self.ranges.len());
        let together = if self.ranges.len() <= FEW { MOST_TOGETHER } else { 2 };
        self.is_out_of_reach(all, 0) || self.clash_with_more(0, 0, 0, together)
    }

    /// Whether these clash, or would with up to so many `more` from the `next` quota on.
    fn clash_with_more(&self, minimums: Set, maximums: Set, next: usize, more: usize) -> bool {
        let with = |quota: usize| {
            let range = &self.ranges[quota];
            let clash =
                |minimums, maximums| self.clash_with_more(minimums, maximums, quota + 1, more - 1);
            (*range.start() > 0 && clash(minimums | 1 << quota, maximums))
                || (*range.end() < usize::MAX && clash(minimums, maximums | 1 << quota))
        };
        self.is_out_of_reach(minimums, maximums)
            || (more > 0 && (next..self.ranges.len()).any(with))
    }

    fn is_out_of_reach(&self, minimums: Set, maximums: Set) -> bool {
        let term = |(quota, range): (usize, &RangeInclusive<usize>)| {
            i128::from(minimums >> quota & 1) * *range.start() as i128
                - i128::from(maximums >> quota & 1) * *range.end() as i128
        };
        let gain = |set: &Set| {
            i128::from((set & minimums).count_ones()) - i128::from((set & maximums).count_ones())
        };
        let most = |(count, sets): &(usize, Vec<Set>)| {
            *count as i128 * sets.iter().map(gain).max().unwrap_or(0)
        };
        self.ranges.iter().enumerate().map(term).sum::<i128>() > self.places.iter().map(most).sum()
    }
}
