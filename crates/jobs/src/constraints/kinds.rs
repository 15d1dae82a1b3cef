//! What each kind of `[[constraint]]` means.

use std::{fmt::Display, ops::RangeInclusive, sync::Arc};

use wavesmith_constraints::{
    Companion, Count, Exclude, LongestRun, Mirror, ObserveRing, Restrict, Reweight, Routes,
    Selection, Unsealed, WeightMap,
};
use wavesmith_formats::InputError;
use wavesmith_grid::{Direction, Isometry, Pos, Tessellation};
use wavesmith_level::{Factors, Geometry, Leaning, Shape};
use wavesmith_solver::{Relation, State, Tile, constraint::Constraint};

use super::{Extras, Stage};
use crate::{
    recipe::{
        constraint_keys::{AxisKey, ConstraintKeys, Kind, Limits},
        keys::{Key, Names, value},
    },
    rules::{Twinning, short_list},
};

pub(super) type Built = Vec<Box<dyn Constraint>>;

pub(super) struct Reader<'a> {
    pub(super) stage: &'a Stage<'a>,
    pub(super) keys: &'a ConstraintKeys,
}

/// A description of the constraint, and its parts.
pub(super) fn build(
    stage: &Stage,
    keys: &ConstraintKeys,
    extras: &mut Extras,
) -> Result<(String, Built), InputError> {
    let reader = Reader { stage, keys };
    let tiles = || reader.select(&keys.tiles, "tiles");
    let around = || reader.select(&keys.around, "around");
    let distance = || Ok::<_, InputError>(reader.need(value(&keys.distance), "distance")?.range(1));
    let of = |what: &str| format!("{what} {}", listed(&keys.tiles)).trim_end().to_owned();
    Ok(match keys.kind.get_ref() {
        kind @ (Kind::Pin | Kind::Ban) => {
            let at = reader.need(keys.at.as_ref(), "at")?;
            let site = stage.site(&at.get_ref().text(), at.span())?;
            let (verb, allowed) =
                if *kind == Kind::Pin { ("pin", tiles()?) } else { ("ban", tiles()?.complement()) };
            (
                format!("{} at {}", of(verb), stage.place(site)),
                vec![Restrict::new(&allowed, [site]).into()],
            )
        }
        Kind::Bound => {
            (of("the bound on"), vec![Restrict::bound(&tiles()?, region(stage, keys)?).into()])
        }
        Kind::Border => {
            (of("the border of"), vec![Restrict::new(&tiles()?, reader.border()?).into()])
        }
        Kind::Count if stage.is_endless && keys.min.is_none() && keys.max.is_none() => {
            (of("the count of"), vec![reader.count(&tiles()?)?.roughly().into()])
        }
        Kind::Count => (of("the count of"), vec![reader.count(&tiles()?)?.into()]),
        Kind::Connected if stage.is_endless && keys.reach.is_none() => {
            (of("connected"), vec![Unsealed::new(reader.ways(&[])?).into()])
        }
        Kind::Connected => {
            let connected = reader.connected()?;
            if keys.between.is_none() && keys.reach.is_none() {
                extras.connected = stage.rules.walked_by(stage.recipe, keys).ok().flatten();
            }
            (of("connected"), vec![connected.into()])
        }
        Kind::Locks => ("the keys and locks".to_owned(), reader.locks()?),
        Kind::Path => ("the path".to_owned(), reader.path()?),
        Kind::Regions => ("the regions".to_owned(), reader.regions()?),
        Kind::NoLoops => ("no loops".to_owned(), vec![reader.no_loops()?.into()]),
        Kind::LoopsOnly => {
            ("loops only".to_owned(), vec![Routes::loops_only(reader.ways(&[])?).into()])
        }
        Kind::Separation => (
            of("the separation of"),
            vec![Exclude::separation(&tiles()?, reader.need(keys.min, "min")?).into()],
        ),
        Kind::LongestRun => (of("the longest run of"), reader.longest_runs(&tiles()?)?),
        Kind::Mirror | Kind::Rotation if keys.flip == Some(true) && !keys.pairs.is_empty() => {
            return Err(reader.error("a mirror that flips tiles has no use for `pairs`"));
        }
        Kind::Mirror | Kind::Rotation if stage.rules.is_flipped_by(keys) => {
            (String::new(), Vec::new())
        }
        Kind::Mirror => ("mirror symmetry".to_owned(), reader.twins()?),
        Kind::Rotation => ("rotational symmetry".to_owned(), reader.twins()?),
        Kind::Companion => {
            let companion =
                Companion::new(&tiles()?, &reader.select(&keys.needs, "needs")?, distance()?);
            (
                format!("{} needs {}", listed(&keys.tiles), listed(&keys.needs)),
                vec![companion.into()],
            )
        }
        Kind::Ring => {
            let mut parts: Built = vec![ObserveRing::new(&around()?, distance()?).into()];
            if keys.tiles.is_some() {
                let names = reader.need(keys.tiles.as_ref(), "tiles")?;
                let others = stage.select_others(names.get_ref().as_slice(), names.span())?;
                parts.push(Exclude::new(&around()?, &others, distance()?).into());
            }
            (format!("the ring round {}", listed(&keys.around)), parts)
        }
        Kind::Exclude => {
            let exclude =
                Exclude::new(&around()?, &tiles()?, 1..=reader.need(keys.radius, "radius")?);
            (format!("{} round {}", of("exclude"), listed(&keys.around)), vec![exclude.into()])
        }
        Kind::Reweight => {
            let factor = reader.need(value(&keys.factor), "factor")?;
            let everywhere = Reweight::new(&around()?, &tiles()?, factor)
                .map_err(|error| stage.recipe.error(keys.factor.as_ref(), error))?;
            extras.leanings.push(reader.leaning(Factors::Near {
                triggers: reader.triggers()?,
                radius: keys.radius,
                factor: factor as f32,
            })?);
            (
                of("the weight of"),
                vec![keys.radius.into_iter().fold(everywhere, Reweight::within).into()],
            )
        }
        Kind::WeightMap => {
            (of("the weight of"), vec![reader.weight_map(&tiles()?, extras)?.into()])
        }
        Kind::Paint | Kind::Redo | Kind::Join | Kind::Playable | Kind::Way => {
            (String::new(), Vec::new())
        }
    })
}

/// The cells of `geometry`, if `isometry` lays them on themselves. The error is the cause to give.
pub(crate) fn cells_with(geometry: &Geometry, isometry: Isometry) -> Result<Tessellation, String> {
    let cells = geometry
        .topology()
        .ok()
        .and_then(|sites| sites.tessellation())
        .ok_or("symmetry needs a grid")?;
    match isometry {
        _ if cells.has(isometry) => Ok(cells),
        Isometry::Turn(3 | 9) if cells.stagger.is_none() => Err(format!(
            "a quarter turn needs a level as wide as it is high, and this is {geometry}"
        )),
        _ => Err("squares turn by an `order` of 2 or 4, hexagons by 2, 3 or 6, and diamonds by 2"
            .to_owned()),
    }
}

fn listed(names: &Key<Names>) -> String {
    short_list(names.as_ref().map_or(&[][..], |names| names.get_ref().as_slice()).iter())
}

/// Whether a site is within the constraint's `x`, `y` and `z`.
pub(super) fn region(
    stage: &Stage,
    keys: &ConstraintKeys,
) -> Result<impl Fn(usize) -> bool, InputError> {
    let mut limits = Vec::new();
    for (axis, key) in [&keys.x, &keys.y, &keys.z].into_iter().enumerate() {
        let Some(range) = value(key).map(|limits: Limits| limits.range(0)) else { continue };
        if range.is_empty()
            || stage.geometry.extent().get(axis).is_none_or(|length| range.start() >= length)
        {
            return Err(stage
                .recipe
                .error(key.as_ref(), format!("no place in {} is in this range", stage.geometry)));
        }
        limits.push((axis, range));
    }
    if limits.is_empty() {
        return Err(stage.recipe.error(Some(&keys.kind), "this constraint needs `x` or `y`"));
    }
    Ok(move |site: usize| {
        limits.iter().all(|(axis, range)| range.contains(&stage.geometry.coordinates(site)[*axis]))
    })
}

impl Reader<'_> {
    pub(super) fn error(&self, cause: impl Display) -> InputError {
        self.stage.recipe.error(Some(&self.keys.kind), cause)
    }

    pub(super) fn need<T>(&self, value: Option<T>, key: &str) -> Result<T, InputError> {
        value.ok_or_else(|| self.error(format!("this constraint needs `{key}`")))
    }

    pub(super) fn select(&self, names: &Key<Names>, key: &str) -> Result<Selection, InputError> {
        let names = self.need(names.as_ref(), key)?;
        self.stage.select(names.get_ref().as_slice(), names.span())
    }

    fn border(&self) -> Result<Vec<usize>, InputError> {
        let geometry = &self.stage.geometry;
        let width = self.keys.width.unwrap_or(1);
        let extent = geometry.extent();
        if extent.is_empty() {
            return Err(self.error("a graph has no border"));
        }
        let sides: Vec<Direction> =
            self.keys.sides.as_ref().map_or(Direction::ALL.to_vec(), |sides| {
                sides.iter().map(|&side| side.into()).collect()
            });
        let is_masked = |site: usize| self.stage.is_masked(site);
        // The edge of a mask is an edge too.
        let is_beyond = |site: usize, (dx, dy): (isize, isize)| {
            let mut place = geometry.coordinates(site);
            place[0] = place[0].wrapping_add_signed(dx);
            place[1] = place[1].wrapping_add_signed(dy);
            geometry.site(&place[..extent.len()]).is_none_or(is_masked)
        };
        let is_near = |site: usize, side: Direction| {
            let (dx, dy) = side.offset();
            (1..=width.min(extent[0].max(extent[1])) as isize)
                .any(|steps| is_beyond(site, (dx * steps, dy * steps)))
        };
        Ok((0..self.stage.tiles.sites())
            .filter(|&site| !is_masked(site) && sides.iter().any(|&side| is_near(site, side)))
            .collect())
    }

    pub(super) fn range(
        &self,
        key: &Key<Limits>,
    ) -> Result<Option<RangeInclusive<usize>>, InputError> {
        match value(key).map(|limits| limits.range(0)) {
            Some(range) if range.is_empty() => {
                Err(self.stage.recipe.error(key.as_ref(), "`min` is more than `max`"))
            }
            range => Ok(range),
        }
    }

    fn count(&self, tiles: &Selection) -> Result<Count, InputError> {
        let keys = self.keys;
        let sites = (0..self.stage.tiles.sites())
            .filter(|&site| !self.stage.is_masked(site))
            .count() as f64;
        if keys.min.is_none() && keys.max.is_none() && keys.share.is_none() {
            return Err(self.error("this constraint needs `min`, `max` or `share`"));
        }
        let [least, most] = value(&keys.share)
            .map_or([0.0, 1.0], |share| [share.min.unwrap_or(0.0), share.max.unwrap_or(1.0)]);
        if !(0.0 <= least && least <= most && most <= 1.0) {
            return Err(self.stage.recipe.error(
                keys.share.as_ref(),
                "shares are from 0 to 1, with `min` no more than `max`",
            ));
        }
        let (min, max) = (keys.min.unwrap_or(0), keys.max.unwrap_or(usize::MAX));
        if min > max {
            return Err(self.error(format!("`min` is {min}, which is more than `max`")));
        }
        // The margin keeps 0.07 of 100 from being a little over 7.
        Ok(Count::new(
            tiles,
            min.max((least * sites - 1e-6).ceil() as usize)
                ..=max.min((most * sites + 1e-6) as usize),
        ))
    }

    fn longest_runs(&self, tiles: &Selection) -> Result<Built, InputError> {
        let max = self.need(self.keys.max, "max")?;
        let geometry = &self.stage.geometry;
        // Hexagons have one axis along their lines, and two across them.
        let is_asked =
            |&axis: &u16| match (self.keys.axis.unwrap_or(AxisKey::Both), geometry.stagger()) {
                (AxisKey::Both, _) => axis < 2 || geometry.shape() == Shape::Hexagon,
                (asked, Some(stagger)) if geometry.shape() == Shape::Hexagon => {
                    (axis == 0) == ((asked == AxisKey::X) != stagger.columns)
                }
                (asked, _) => axis == u16::from(asked == AxisKey::Y),
            };
        let run = |axis: u16| {
            Ok(LongestRun::along(tiles, Relation::new(axis), max)
                .map_err(|error| self.error(error))?
                .into())
        };
        (0..3).filter(is_asked).map(run).collect()
    }

    fn twins(&self) -> Result<Built, InputError> {
        let stage = self.stage;
        let mut twins: Built = Vec::new();
        for Twinning { isometry, images } in stage.rules.twinnings(stage.recipe, self.keys)? {
            let cells = cells_with(&stage.geometry, isometry).map_err(|cause| self.error(cause))?;
            for layer in [&stage.tiles].into_iter().chain(&stage.items) {
                twins.push(
                    Mirror::between(
                        layer,
                        |site| cells.image(site, isometry),
                        |tile| images[tile as usize],
                    )
                    .into(),
                );
            }
            // An item that could have no twin would be unfair.
            let alone: Vec<usize> =
                (0..cells.cells()).filter(|&site| cells.image(site, isometry).is_none()).collect();
            let none = |items| Selection::new(items, [stage.rules.palette().count() as Tile]);
            twins.extend(
                stage
                    .items
                    .iter()
                    .filter(|_| !alone.is_empty())
                    .map(|items| Restrict::new(&none(items), alone.iter().copied()).into()),
            );
        }
        Ok(twins)
    }

    fn leaning(&self, factors: Factors) -> Result<Leaning, InputError> {
        let names = self.need(self.keys.tiles.as_ref(), "tiles")?;
        Ok(Leaning {
            tiles: self.stage.numbers(names.get_ref().as_slice(), names.span())?,
            factors,
        })
    }

    /// The states that show one of the tiles or items of `around`.
    fn triggers(&self) -> Result<Vec<State>, InputError> {
        let (rules, names) = (self.stage.rules, self.need(self.keys.around.as_ref(), "around")?);
        let (model, around) =
            (rules.model(), self.stage.numbers(names.get_ref().as_slice(), names.span())?);
        Ok((0..model.rules().states() as State)
            .filter(|&state| rules.shows(model, state, &around))
            .collect())
    }

    fn weight_map(&self, tiles: &Selection, extras: &mut Extras) -> Result<WeightMap, InputError> {
        let stage = self.stage;
        let keys = self.keys;
        let [width, height, ..] = stage.geometry.extent()[..] else {
            return Err(self.error("a weight map needs a grid"));
        };
        let file = stage.recipe.document.existing_file(self.need(keys.from.as_ref(), "from")?)?;
        let picture = stage.recipe.files().picture(&file)?;
        let white = value(&keys.factor).unwrap_or(1.0);
        extras.files.push(file);
        let factor = |site: usize| {
            let stretched = |axis: usize, level: usize, picture: usize| {
                (2 * stage.geometry.coordinates(site)[axis] + 1) * picture / (2 * level)
            };
            let [r, g, b, _] = picture[Pos::new(
                stretched(0, width, picture.size().width),
                stretched(1, height, picture.size().height),
            )];
            white * (f64::from(r) + f64::from(g) + f64::from(b)) / (3.0 * 255.0)
        };
        let factors: Arc<[f32]> =
            (0..stage.tiles.sites()).map(|site| factor(site) as f32).collect();
        extras.leanings.push(self.leaning(Factors::BySite(factors.clone()))?);
        WeightMap::new(tiles, factors)
            .map_err(|error| stage.recipe.error(keys.factor.as_ref(), error))
    }
}
