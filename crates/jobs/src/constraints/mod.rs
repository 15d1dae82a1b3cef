//! Turns a recipe's constraints into the solver's, each with a label to blame it by.

mod connected;
mod kinds;
pub(crate) mod painted;
mod routes;
mod siting;

use std::{ops::Range, path::PathBuf};

use wavesmith_constraints::{Count, Layer, Restrict, Selection};
use wavesmith_formats::InputError;
use wavesmith_layout::Sketch;
use wavesmith_level::{Endless, Geometry, Leaning, LevelError, Plan};
use wavesmith_solver::Tile;

use crate::{
    Recipe, Rules,
    recipe::constraint_keys::{ConstraintKeys, Kind},
};
use kinds::Built;
pub(crate) use kinds::cells_with;

/// What constraints bring besides themselves.
#[derive(Default)]
pub(crate) struct Extras {
    /// Those that were read for them.
    pub(crate) files: Vec<PathBuf>,
    /// What those that steer draws ask of a search to resemble the samples.
    pub(crate) leanings: Vec<Leaning>,
    /// The tiles that one of them holds in one region, if one does.
    pub(crate) connected: Option<Vec<Tile>>,
}

/// What a recipe's names and places refer to.
pub(crate) struct Stage<'a> {
    recipe: &'a Recipe,
    rules: &'a Rules,
    geometry: Geometry,
    tiles: Layer,
    pub(crate) items: Option<Layer>,
    /// Whether the plan is that of an endless world.
    pub(crate) is_endless: bool,
    pub(crate) sketch: Option<&'a Sketch>,
}

impl<'a> Stage<'a> {
    pub(crate) fn new(recipe: &'a Recipe, rules: &'a Rules, plan: &Plan) -> Self {
        let tiles = plan.layer().clone();
        Self {
            recipe,
            rules,
            geometry: plan.geometry().clone(),
            items: rules.item_layer(&tiles),
            tiles,
            is_endless: false,
            sketch: None,
        }
    }

    /// Adds all but the constraints that paint, which shape the level and so come first.
    pub(crate) fn apply(&self, mut plan: Plan, extras: &mut Extras) -> Result<Plan, InputError> {
        let keys = &self.recipe.keys;
        let document = &self.recipe.document;
        for (span, text) in keys
            .pin
            .read()
            .filter(|_| !self.is_endless)
            .into_iter()
            .flat_map(|pins| pins.get_ref().as_slice().iter().map(|text| (pins.span(), text)))
        {
            let (place, name) = text
                .split_once('=')
                .ok_or_else(|| document.error(span.clone(), format!("`{text}`: write X,Y=TILE")))?;
            let site = self.site(place, span.clone())?;
            let pin = Restrict::new(&self.select(&[name.to_owned()], span.clone())?, [site]);
            plan = plan.require(
                document.error(span, format!("pin `{name}` at {}", self.place(site))),
                pin,
            );
        }
        // Companions come first, so that one is placed before a count puts it anywhere else.
        // A world's pins are worked in once its blocks are made.
        let mut constraints: Vec<_> = keys
            .constraint
            .iter()
            .filter(|keys| !self.is_endless || *keys.kind.get_ref() != Kind::Pin)
            .collect();
        constraints.sort_by_key(|keys| keys.needs.is_none());
        for keys in constraints {
            let (label, constraints) = if self.is_endless {
                self.build_endless(keys, extras)?
            } else {
                kinds::build(self, keys, extras)?
            };
            for constraint in constraints {
                plan = plan.require(document.error(keys.kind.span(), &label), constraint);
            }
        }
        for item in &keys.item {
            for constraint in self.site_item(item)? {
                plan = plan.require(
                    document
                        .error(item.name.span(), format!("the place of `{}`", item.name.get_ref())),
                    constraint,
                );
            }
            if let Some(frequency) = &item.frequency {
                let name = item.name.get_ref();
                let count = Count::new(
                    &self.select(std::slice::from_ref(name), item.name.span())?,
                    frequency.get_ref().range(0),
                );
                plan = plan.require(
                    document.error(frequency.span(), format!("the frequency of `{name}`")),
                    count,
                );
            }
        }
        Ok(plan)
    }

    /// Refuses what has no meaning without edges or an end.
    fn build_endless(
        &self,
        keys: &ConstraintKeys,
        extras: &mut Extras,
    ) -> Result<(String, Built), InputError> {
        let kind = keys.kind.get_ref();
        let what = match kind {
            Kind::Count => "a `count` with `min` or `max`, unlike one with a `share`,".to_owned(),
            _ => format!("`{}`", kind.name()),
        };
        let blame = |error: LevelError| self.recipe.error(Some(&keys.kind), error);
        let refusal = || blame(LevelError::Endless { what: what.clone() });
        let has_rows = !self.geometry.wrap().y;
        if keys.at.is_some()
            || keys.between.is_some()
            || keys.x.is_some()
            || keys.y.is_some() && !has_rows
        {
            return Err(refusal());
        }
        let (label, parts) = kinds::build(self, keys, extras)?;
        match kind {
            // Floors, and the rows of a side view, are the same all along.
            Kind::Bound => {}
            _ if parts.is_empty() || keys.from.is_some() => return Err(refusal()),
            _ => parts.iter().try_for_each(|part| Endless::check(&**part, &what)).map_err(blame)?,
        }
        Ok((label, parts))
    }

    fn site(&self, text: &str, span: Range<usize>) -> Result<usize, InputError> {
        self.rules
            .site(&self.geometry, text)
            .map_err(|cause| self.recipe.document.error(span, cause))
    }

    fn is_masked(&self, site: usize) -> bool {
        self.rules.void.is_some_and(|void| self.tiles.tile(site, 0) == void)
    }

    fn place(&self, site: usize) -> String {
        self.rules.place(&self.geometry, site)
    }

    /// Whatever is not one of `names`. A masked site has no tile, and so is neither.
    fn select_others(&self, names: &[String], span: Range<usize>) -> Result<Selection, InputError> {
        let named = self.select(names, span.clone())?;
        if self.rules.void.is_none() {
            return Ok(named.complement());
        }
        let masked = (0..self.tiles.sites()).filter(|&site| self.is_masked(site));
        let layer = named.layer().overlaid(masked.map(|site| (site, Tile::MAX)));
        Ok(Selection::new(&layer, self.numbers(names, span)?.into_iter().chain([Tile::MAX]))
            .complement())
    }

    fn numbers(&self, names: &[String], span: Range<usize>) -> Result<Vec<Tile>, InputError> {
        let tiles = names
            .iter()
            .map(|name| self.rules.palette().select(name))
            .collect::<Result<Vec<Vec<Tile>>, String>>();
        Ok(tiles.map_err(|cause| self.recipe.document.error(span, cause))?.concat())
    }

    fn select(&self, names: &[String], span: Range<usize>) -> Result<Selection, InputError> {
        let tiles = self.numbers(names, span.clone())?;
        let is_item = |&tile: &Tile| tile >= self.rules.first_item();
        match self.items.as_ref().filter(|_| tiles.iter().any(is_item)) {
            None => Ok(Selection::new(&self.tiles, tiles)),
            Some(items) if tiles.iter().all(is_item) => Ok(Selection::new(items, tiles)),
            Some(_) => Err(self.recipe.document.error(span, "one list cannot mix items and tiles")),
        }
    }
}
