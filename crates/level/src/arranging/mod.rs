//! Lays an [`Arrangement`] on a plan, as pins.
//!
//! The inside of a prefab is exempt from the rules, and has [loose](wavesmith_rules::Model::add_loose) states, so it may show anything
//! and nothing of it spreads. Its rim has the model's own states wherever the rules can bear that, and so joins the level as
//! the samples would. The plan's layer is the same for every arrangement, and so are all its constraints.

mod fit;
mod ground;

use std::sync::Arc;

use wavesmith_constraints::{Connected, Restrict, WeightMap};
use wavesmith_grid::{Grid, Pos, Wrap};
use wavesmith_layout::{Arrangement, Crowded, Layout, border};
use wavesmith_rules::Model;
use wavesmith_solver::Tile;

use crate::{Blueprint, Geometry, LevelError, Plan};
pub(crate) use fit::Fit;
pub(crate) use ground::PlanGround;

/// With no sample to resemble, a zone's tiles weigh so many times as much in it, and as little in another.
const ZONE_FACTOR: f32 = 60.0;

/// What a layout means for the cells of a level.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Legend {
    /// The number of the model's first item, as the layout counts tiles.
    pub first_item: Tile,
    /// What can be walked on, as the cell before a prefab's opening must be.
    pub walkable: Vec<Tile>,
    /// Whether a walk must lead from each opening across the level. Set it unless something else joins them.
    pub joins_openings: bool,
    /// By zone: its tiles, if those are all that shows it. The zone after these is that of free places, and then each way has
    /// one, and the [`border`] of each solid zone.
    pub zones: Vec<Vec<Tile>>,
    /// What to blame each prefab by.
    pub prefabs: Vec<String>,
    /// The same for each way.
    pub ways: Vec<String>,
}

/// A layout, ready to be laid on the plans of one model.
#[derive(Clone, Debug)]
pub struct Arranging {
    pub(crate) layout: Arc<Layout>,
    pub(crate) legend: Legend,
    /// By prefab, then stamp.
    pub(crate) fits: Arc<[Vec<Fit>]>,
}

impl Arranging {
    /// For levels of `model` on sites like those of `geometry`. It must have a loose state for each cell of each prefab.
    pub fn new(
        layout: Layout,
        legend: Legend,
        model: &Arc<Model>,
        geometry: &Geometry,
    ) -> Result<Self, LevelError> {
        let fits = layout.prefabs.iter().map(|prefab| {
            prefab
                .stamps
                .iter()
                .map(|stamp| Fit::new(stamp, prefab.label, &legend, model, geometry))
                .collect()
        });
        Ok(Self { fits: fits.collect::<Result<_, _>>()?, layout: layout.into(), legend })
    }

    /// What is asked.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub(crate) fn blame(&self, crowded: Crowded) -> LevelError {
        let what = match crowded {
            Crowded::Prefab(prefab) => self.legend.prefabs.get(prefab),
            Crowded::Way(way) => self.legend.ways.get(way),
        };
        LevelError::NoRoom { what: what.cloned().unwrap_or_default() }
    }

    /// `blueprint` with all of `arrangement` in its place.
    pub(crate) fn lay(
        &self,
        blueprint: &Blueprint,
        arrangement: &Arrangement,
    ) -> Result<Blueprint, LevelError> {
        let mut plan =
            self.lay_ways(self.lay_prefabs(blueprint.plan.clone(), arrangement)?, arrangement);
        let mut resembling = blueprint.resembling.clone();
        let zones = self.layout.zones(arrangement.borders);
        match resembling
            .as_mut()
            .filter(|resembling| resembling.effort > 0.0 && resembling.resemblance.families() > 0)
        {
            Some(resembling) => {
                resembling.resemblance.zones = self.zones_of_cells(&plan, zones, arrangement)
            }
            None => {
                plan = zones
                    .into_iter()
                    .try_fold(plan, |plan, zones| self.weigh_zones(plan, &zones))?
            }
        }
        Ok(Blueprint { plan, resembling, ..blueprint.clone() })
    }

    fn lay_prefabs(&self, mut plan: Plan, arrangement: &Arrangement) -> Result<Plan, LevelError> {
        let (layer, size) = (plan.layer().clone(), self.layout.cells.size);
        let mut is_loose = vec![false; layer.cells().cells()];
        let mut doorsteps = Vec::new();
        for &placement in &arrangement.prefabs {
            let fit = &self.fits[placement.prefab][placement.stamp];
            let site = |pos: Pos| size.index(placement.place(pos));
            // A twin that is a copy needs nothing of its own.
            if fit.pins.first().is_some_and(|(pos, _)| {
                layer.cells_over(site(*pos)).all(|cell| cell != layer.cell(site(*pos)))
            }) {
                continue;
            }
            fit.loose.iter().for_each(|&pos| is_loose[layer.cell(site(pos))] = true);
            let own: Vec<usize> = fit
                .doorsteps
                .iter()
                .filter_map(|&offset| size.offset(placement.corner, offset, Wrap::NONE))
                .map(|pos| size.index(pos))
                .collect();
            let pins = Restrict::states(
                plan.model().rules().states(),
                fit.pins.iter().map(|(pos, states)| (layer.cell(site(*pos)), &states[..])),
            );
            let pins =
                pins.and(&plan.select(self.legend.walkable.iter().copied()), own.iter().copied());
            plan = plan.require(
                self.legend.prefabs.get(placement.prefab).map_or("", String::as_str),
                pins,
            );
            doorsteps.extend(own);
        }
        let loose = plan.model().loose();
        if !loose.is_empty() {
            let others = (0..is_loose.len()).filter(|&cell| !is_loose[cell]);
            plan = plan.configure(|builder| {
                builder.exempt(|cell, _| is_loose[cell]).restrict(others, 0..loose.start)
            });
        }
        if let Some(&first) = doorsteps.first().filter(|_| self.legend.joins_openings) {
            let Pos { x, y } = size.pos(first);
            let far = |at: usize, length: usize| {
                if 2 * at < length { length * 3 / 4 } else { length / 4 }
            };
            doorsteps.push(size.index(Pos::new(far(x, size.width), far(y, size.height))));
            let joined = Connected::new(&plan.select(self.legend.walkable.iter().copied()))
                .between(doorsteps, None)?;
            plan = plan.require("a way from each prefab's openings across the level", joined);
        }
        Ok(plan)
    }

    fn lay_ways(&self, mut plan: Plan, arrangement: &Arrangement) -> Plan {
        for (number, (way, course)) in self.layout.ways.iter().zip(&arrangement.ways).enumerate() {
            let mut pins = Restrict::new(
                &plan.select(way.tiles.iter().copied()),
                course.sites.iter().copied(),
            );
            for (side, tiles) in &way.open {
                let leaving =
                    course.steps.iter().filter(|step| step.1 == *side).map(|&(site, _)| site);
                pins = pins.and(&plan.select(tiles.iter().copied()), leaving);
            }
            plan = plan.require(self.legend.ways.get(number).map_or("", String::as_str), pins);
        }
        plan
    }

    fn zones_of_cells(
        &self,
        plan: &Plan,
        zones: Option<Grid<u8>>,
        arrangement: &Arrangement,
    ) -> Option<Arc<[u8]>> {
        let (free, size, layer) =
            (self.legend.zones.len() as u8, self.layout.cells.size, plan.layer());
        let mut zones =
            zones.or_else(|| (!self.layout.ways.is_empty()).then(|| Grid::filled(size, free)))?;
        let first_border = free + 1 + self.layout.ways.len() as u8;
        let borders: Vec<Grid<bool>> = self
            .layout
            .solid_zones
            .iter()
            .map(|&solid| border(&zones.map(|&zone| zone == solid)))
            .collect();
        for (zone, border) in (first_border..).zip(borders) {
            size.positions().filter(|&pos| border[pos]).for_each(|pos| zones[pos] = zone);
        }
        for (zone, course) in (free + 1..).zip(&arrangement.ways) {
            course.sites.iter().for_each(|&site| zones.cells_mut()[site] = zone);
        }
        let zone = |cell: usize| {
            layer.sites_of(cell).next().map_or(free, |site| zones.cells()[site % size.area()])
        };
        Some((0..layer.cells().cells()).map(zone).collect())
    }

    fn weigh_zones(&self, mut plan: Plan, zones: &Grid<u8>) -> Result<Plan, LevelError> {
        for (zone, tiles) in (0..).zip(&self.legend.zones) {
            let factor = |site: usize| match zones.cells()[site % zones.size().area()] {
                own if own == zone => ZONE_FACTOR,
                other if usize::from(other) < self.legend.zones.len() => 1.0 / ZONE_FACTOR.sqrt(),
                _ => 1.0,
            };
            let factors: Arc<[f32]> = (0..plan.layer().sites()).map(factor).collect();
            let weights = WeightMap::new(&plan.select(tiles.iter().copied()), factors)?;
            plan = plan.require("", weights);
        }
        Ok(plan)
    }
}
