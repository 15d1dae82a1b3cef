//! The regions of a level that is being reworked, at a cost that follows each change and not the level.
//!
//! A change is judged in a *window* round it. It is refused if it parts two sites on the window's border that were joined
//! inside it, even though there may be a way round. So regions only ever merge, and a union-find can keep them.

use std::{cmp::Reverse, collections::BinaryHeap};

use rustc_hash::FxHashMap;
use wavesmith_constraints::Layer;
use wavesmith_rules::Regions;
use wavesmith_solver::{Solver, State, Topology};

use crate::marks::Flood;

/// How far the window reaches past a change.
const MARGIN: usize = 8;
/// For a site that is in no piece.
const CLOSED: u32 = u32::MAX;
/// What a region counts against a level, besides the root of its size.
const FAULTS_A_REGION: f32 = 4.0;
/// A search for a crossing gives up after so many sites.
const MOST_EXPLORED: usize = 6000;

pub(crate) struct Walk<'a> {
    pub(crate) layer: &'a Layer,
    is_walkable: &'a [bool],
    pub(crate) sites: Topology,
    /// By site, if it is open: its region, or one that has been merged into that.
    labels: Vec<Option<u32>>,
    /// By label. One that is its own parent is a region, and only those have a size.
    parents: Vec<u32>,
    sizes: Vec<usize>,
    /// The largest region, and how many sites are open.
    main: u32,
    open: usize,
    window: Flood,
    /// Space by site: where a crossing came from, and the pieces of the window before and after a change.
    came_from: Vec<u32>,
    pieces: [Vec<u32>; 2],
}

/// What a rework would make of the regions in its window.
pub(crate) struct Change {
    pub(crate) gain: f32,
    /// Each site of the window, with the place of its new region in `groups`.
    sites: Vec<(u32, Option<usize>)>,
    /// Each new region's size, and the old ones that run on into it from outside.
    groups: Vec<(usize, Vec<u32>)>,
    old: Vec<u32>,
}

impl<'a> Walk<'a> {
    pub(crate) fn new(layer: &'a Layer, is_walkable: &'a [bool], level: &[State]) -> Self {
        let sites = layer.topology();
        let window = Flood::new(sites.cells());
        let mut walk = Self {
            layer,
            is_walkable,
            came_from: vec![0; sites.cells()],
            pieces: [(); 2].map(|()| vec![0; sites.cells()]),
            sites,
            labels: Vec::new(),
            parents: Vec::new(),
            sizes: Vec::new(),
            main: 0,
            open: 0,
            window,
        };
        let regions = Regions::new(&walk.sites, |site| walk.opens(site, level[layer.cell(site)]));
        walk.labels = (0..walk.sites.cells())
            .map(|site| regions.of(site).map(|region| region as u32))
            .collect();
        walk.sizes = regions.sizes().to_vec();
        walk.parents = (0..walk.sizes.len() as u32).collect();
        walk.main =
            (0..walk.sizes.len() as u32).max_by_key(|&region| walk.size(region)).unwrap_or(0);
        walk.open = walk.sizes.iter().sum();
        walk
    }

    /// Whether `site` can be walked on if its cell has `state`.
    pub(crate) fn opens(&self, site: usize, state: State) -> bool {
        self.is_walkable.get(self.layer.tile(site, state) as usize) == Some(&true)
    }

    fn region(&self, site: u32) -> Option<u32> {
        let ancestors = std::iter::successors(self.labels[site as usize], |&label| {
            Some(self.parents[label as usize]).filter(|&parent| parent != label)
        });
        ancestors.last()
    }

    fn size(&self, region: u32) -> usize {
        self.sizes[region as usize]
    }

    /// The share of the open sites that are in the largest region.
    pub(crate) fn reach(&self) -> f64 {
        if self.open == 0 { 1.0 } else { self.size(self.main) as f64 / self.open as f64 }
    }

    /// Whether `site` is open, and not in the largest region.
    pub(crate) fn is_stranded(&self, site: u32) -> bool {
        self.region(site).is_some_and(|region| region != self.main)
    }

    /// The sites of each region but the largest.
    pub(crate) fn stranded(&self) -> Vec<Vec<u32>> {
        let mut regions = vec![Vec::new(); self.sizes.len()];
        for site in (0..self.labels.len() as u32).filter(|&site| self.is_stranded(site)) {
            self.region(site).into_iter().for_each(|region| regions[region as usize].push(site));
        }
        regions.retain(|sites| !sites.is_empty());
        regions
    }

    /// The solid sites on the cheapest way from `start` to another region. An open site costs 1, and `cost` gives the others.
    /// The sites that it has looked at are added to the `work`.
    pub(crate) fn crossing(
        &mut self,
        start: u32,
        mut cost: impl FnMut(&Self, u32) -> usize,
        work: &mut u64,
    ) -> Option<Vec<u32>> {
        let own = self.region(start);
        self.window.start([start]);
        // A site costs the same from any side, so the first way to it is the cheapest.
        let mut pending = BinaryHeap::from([Reverse((0, start))]);
        while let Some(Reverse((spent, site))) =
            pending.pop().filter(|_| self.window.cells.len() < MOST_EXPLORED)
        {
            *work += 1;
            if self.region(site).is_some_and(|region| Some(region) != own) {
                let before = |&site: &u32| (site != start).then(|| self.came_from[site as usize]);
                let way = std::iter::successors(Some(site), before);
                return Some(way.filter(|&site| self.labels[site as usize].is_none()).collect());
            }
            for (next, _) in self.sites.neighbours(site as usize) {
                if self.window.add(next as u32) {
                    self.came_from[next] = site;
                    let step =
                        if self.labels[next].is_some() { 1 } else { cost(self, next as u32) };
                    pending.push(Reverse((spent + step, next as u32)));
                }
            }
        }
        None
    }

    /// What the latest rework of `solver` would do, unless it might part a region.
    pub(crate) fn judge(&mut self, solver: &Solver) -> Option<Change> {
        let level = solver.level()?;
        let changed = solver.changes().flat_map(|(cell, _)| self.layer.sites_of(cell));
        self.window.start(changed.map(|site| site as u32));
        self.window.spread(&self.sites, MARGIN);
        let [mut before, mut after] = std::mem::take(&mut self.pieces);
        self.number_pieces(&mut before, |site| self.labels[site as usize].is_some());
        let sizes = self.number_pieces(&mut after, |site| {
            self.opens(site as usize, level[self.layer.cell(site as usize)])
        });
        self.pieces = [before, after];
        let (window, [before, after]) = (&self.window.cells, &self.pieces);

        // By piece after: its size, and the regions that it meets on the border.
        let mut groups: Vec<(usize, Vec<u32>)> =
            sizes.into_iter().map(|size| (size, Vec::new())).collect();
        let mut successors = FxHashMap::default();
        for &site in window
            .iter()
            .filter(|&&site| self.neighbours(site).any(|next| !self.window.contains(next)))
        {
            let Some(region) = self.region(site) else { continue };
            let piece = after[site as usize];
            if *successors.entry(before[site as usize]).or_insert(piece) != piece {
                return None;
            }
            groups[piece as usize].1.push(region);
        }

        // Pieces that meet one region are one, with all of that region that is outside.
        let mut inside: FxHashMap<u32, usize> = FxHashMap::default();
        window
            .iter()
            .filter_map(|&site| self.region(site))
            .for_each(|region| *inside.entry(region).or_default() += 1);
        let mut old: Vec<u32> = inside.keys().copied().collect();
        old.sort_unstable();
        let mut group_of: Vec<usize> = (0..groups.len()).collect();
        for region in &old {
            let meeting: Vec<usize> =
                (0..groups.len()).filter(|&group| groups[group].1.contains(region)).collect();
            let Some((&first, others)) = meeting.split_first() else { continue };
            for &other in others {
                let (size, regions) = std::mem::take(&mut groups[other]);
                groups[first].0 += size;
                groups[first].1.extend(regions);
                group_of
                    .iter_mut()
                    .filter(|group| **group == other)
                    .for_each(|group| *group = first);
            }
            groups[first].0 += self.size(*region) - inside[region];
        }
        let faults =
            |size: usize| if size > 0 { FAULTS_A_REGION + (size as f32).sqrt() } else { 0.0 };
        let gain = old.iter().map(|&region| faults(self.size(region))).sum::<f32>()
            - groups.iter().map(|&(size, _)| faults(size)).sum::<f32>();
        let sites = window
            .iter()
            .map(|&site| (site, group_of.get(after[site as usize] as usize).copied()))
            .collect();
        Some(Change { gain, sites, groups, old })
    }

    pub(crate) fn apply(&mut self, Change { sites, groups, old, .. }: Change) {
        let mut label = |(size, regions): &(usize, Vec<u32>)| {
            // The largest stays the root, which keeps the trees shallow.
            let root = regions
                .iter()
                .copied()
                .max_by_key(|&region| self.sizes[region as usize])
                .unwrap_or_else(|| {
                    self.parents.push(self.sizes.len() as u32);
                    self.sizes.push(0);
                    self.sizes.len() as u32 - 1
                });
            regions.iter().for_each(|&region| self.parents[region as usize] = root);
            (root, *size)
        };
        let roots: Vec<(u32, usize)> = groups.iter().map(&mut label).collect();
        old.into_iter()
            .for_each(|region| self.open -= std::mem::take(&mut self.sizes[region as usize]));
        for &(root, size) in &roots {
            self.sizes[root as usize] = size;
            self.open += size;
        }
        self.main = roots
            .iter()
            .map(|&(root, _)| root)
            .chain([self.main])
            .max_by_key(|&region| self.size(region))
            .unwrap_or(0);
        sites.into_iter().for_each(|(site, group)| {
            self.labels[site as usize] = group.map(|group| roots[group].0)
        });
    }

    /// Numbers the `pieces` of the window that are open, as if nothing lay outside it, and returns their sizes.
    fn number_pieces(&self, pieces: &mut [u32], is_open: impl Fn(u32) -> bool) -> Vec<usize> {
        const WAITING: u32 = CLOSED - 1;
        let window = &self.window;
        window
            .cells
            .iter()
            .for_each(|&site| pieces[site as usize] = if is_open(site) { WAITING } else { CLOSED });
        let (mut sizes, mut pending) = (Vec::new(), Vec::new());
        for &first in &window.cells {
            let mut size = 0;
            pending.push(first);
            while let Some(site) = pending.pop() {
                if pieces[site as usize] == WAITING && window.contains(site) {
                    pieces[site as usize] = sizes.len() as u32;
                    size += 1;
                    pending.extend(self.neighbours(site));
                }
            }
            sizes.extend((size > 0).then_some(size));
        }
        sizes
    }

    fn neighbours(&self, site: u32) -> impl Iterator<Item = u32> {
        self.sites.neighbours(site as usize).map(|(next, _)| next as u32)
    }
}
