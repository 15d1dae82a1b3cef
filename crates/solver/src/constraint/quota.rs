//! Proves at once that counts cannot hold together, which a search would find out only by trying every level.
//!
//! Take some of the minimums and some of the maximums. In any level, the tiles under the first less those under the second
//! are at least the one sum less the other. Each site can add only so much to that difference. If all sites together
//! cannot reach it, there is no level.

use std::{collections::BTreeMap, fmt::Debug, ops::RangeInclusive, sync::Arc};

use crate::{State, bits};

/// So many quotas are tried together, if there are no more than [`FEW`] in all. Of more, only pairs are.
const MOST_TOGETHER: usize = 4;
const FEW: usize = 16;

/// A bit for each quota.
type Set = u64;

/// How many of something a [`Constraint`](super::Constraint) allows.
#[derive(Clone, Debug)]
pub struct Quota {
    /// What is counted.
    pub of: Counted,
    /// How many there may be.
    pub range: RangeInclusive<usize>,
}

/// What a [`Quota`] counts.
#[derive(Clone, Debug)]
pub enum Counted {
    /// The sites that show something.
    Sites(Arc<dyn Sites>),
    /// Anything else. Two quotas with the same key count the same.
    Key(Vec<u64>),
}

/// Places that are each decided by one cell.
pub trait Sites: Debug + Send + Sync {
    /// How many there are.
    fn sites(&self) -> usize;

    /// The cell that decides `site`, and the set of its states in which that counts.
    fn at(&self, site: usize) -> (usize, &[u64]);
}

impl Quota {
    /// Whether no level of so many `states` can meet all of `quotas`. It may miss a clash, and never reports a false one.
    pub(crate) fn clash(quotas: &[Self], states: usize) -> bool {
        quotas.iter().any(|one| quotas.iter().any(|other| one.is_more_than(other)))
            || Counts::new(quotas, states).is_some_and(|counts| counts.clash())
    }

    fn is_more_than(&self, other: &Self) -> bool {
        matches!((&self.of, &other.of), (Counted::Key(own), Counted::Key(others)) if own == others)
            && self.range.start() > other.range.end()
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
    fn new(quotas: &[Quota], states: usize) -> Option<Self> {
        let of_sites = quotas.iter().filter_map(|quota| match &quota.of {
            Counted::Sites(sites) => Some((&**sites, quota.range.clone())),
            Counted::Key(_) => None,
        });
        let (counted, ranges): (Vec<&dyn Sites>, Vec<_>) =
            of_sites.take(Set::BITS as usize).unzip();
        let sites = counted.first()?.sites();
        if counted.iter().any(|other| other.sites() != sites) {
            return None;
        }
        // A place is a site as one cell decides it: by quota, its states, if it reads the site from that cell.
        let mut places: BTreeMap<Vec<Option<&[u64]>>, usize> = BTreeMap::new();
        let (mut readings, mut place) = (Vec::new(), Vec::new());
        for site in 0..sites {
            readings.clear();
            readings.extend(counted.iter().map(|counted| counted.at(site)));
            for (first, &(own, _)) in readings.iter().enumerate() {
                if readings[..first].iter().any(|&(earlier, _)| earlier == own) {
                    continue;
                }
                place.clear();
                place
                    .extend(readings.iter().map(|&(cell, states)| (cell == own).then_some(states)));
                match places.get_mut(&place) {
                    Some(count) => *count += 1,
                    None => _ = places.insert(place.clone(), 1),
                }
            }
        }
        let sets = |place: &[Option<&[u64]>]| {
            let set = |state: State| {
                let counts = |quota: &usize| {
                    place[*quota].is_some_and(|states| bits::contains(states, state))
                };
                (0..place.len()).filter(counts).map(|quota| 1 << quota).sum()
            };
            let mut sets: Vec<Set> = (0..states as State).map(set).collect();
            sets.sort_unstable();
            sets.dedup();
            sets
        };
        Some(Self {
            places: places.iter().map(|(place, &count)| (count, sets(place))).collect(),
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
