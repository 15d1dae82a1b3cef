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
    pub(crate) fn crossing(
        &self,
        start: u32,
        mut cost: impl FnMut(u32) -> usize,
    ) -> Option<Vec<u32>> {
        let own = self.region(start);
        let mut came_from = FxHashMap::default();
        let mut pending = BinaryHeap::from([Reverse((0, start, start))]);
        while let Some(Reverse((spent, site, from))) =
            pending.pop().filter(|_| came_from.len() < MOST_EXPLORED)
        {
            if came_from.contains_key(&site) {
                continue;
            }
            came_from.insert(site, from);
            if self.region(site).is_some_and(|region| Some(region) != own) {
                let way = std::iter::successors(Some(site), |site| {
                    (*site != start).then(|| came_from[site])
                });
                return Some(way.filter(|&site| self.labels[site as usize].is_none()).collect());
            }
            for next in self.neighbours(site).filter(|next| !came_from.contains_key(next)) {
                let step = if self.labels[next as usize].is_some() { 1 } else { cost(next) };
                pending.push(Reverse((spent + step, next, site)));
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
        let window = &self.window.cells;
        let before = self.pieces(|site| self.labels[site as usize].is_some());
        let after =
            self.pieces(|site| self.opens(site as usize, level[self.layer.cell(site as usize)]));

        // By piece after: its size, and the regions that it meets on the border.
        let mut groups: Vec<(usize, Vec<u32>)> =
            vec![(0, Vec::new()); after.values().max().map_or(0, |last| last + 1)];
        after.values().for_each(|&piece| groups[piece].0 += 1);
        let mut successors = FxHashMap::default();
        for &site in window
            .iter()
            .filter(|&&site| self.neighbours(site).any(|next| !self.window.contains(next)))
        {
            let Some(region) = self.region(site) else { continue };
            if *successors.entry(before[&site]).or_insert(after[&site]) != after[&site] {
                return None;
            }
            groups[after[&site]].1.push(region);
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
            .map(|site| (*site, after.get(site).map(|&piece| group_of[piece])))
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

    /// Numbers the pieces of the window that are open, as if nothing lay outside it.
    fn pieces(&self, is_open: impl Fn(u32) -> bool) -> FxHashMap<u32, usize> {
        let mut pieces = FxHashMap::default();
        let mut count = 0;
        let mut pending = Vec::new();
        for &first in &self.window.cells {
            let before = pieces.len();
            pending.push(first);
            while let Some(site) = pending.pop() {
                if self.window.contains(site) && !pieces.contains_key(&site) && is_open(site) {
                    pieces.insert(site, count);
                    pending.extend(self.neighbours(site));
                }
            }
            count += usize::from(pieces.len() > before);
        }
        pieces
    }

    fn neighbours(&self, site: u32) -> impl Iterator<Item = u32> {
        self.sites.neighbours(site as usize).map(|(next, _)| next as u32)
    }
}
