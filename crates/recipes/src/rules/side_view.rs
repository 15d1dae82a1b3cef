//! A platformer's legend in terms of a recipe's tiles, items and objects.

use std::sync::Arc;

use toml::Spanned;
use wavesmith_formats::{InputError, Legend, Marks};
use wavesmith_grid::{Pos, Size, Wrap};
use wavesmith_rules::{Footing, Prop};
use wavesmith_sideview::{Course, End, Matter, Play, Player, Site};
use wavesmith_solver::Tile;

use super::{Medium, Rules};
use crate::{Recipe, recipe::constraint_keys::Kind};

/// What is taken for a ladder, for the start and for the goal where a legend names none, the likeliest first.
const LADDERS: [&str; 4] = ["ladder", "ladders", "vine", "rope"];
const ENDS: [&[&str]; 2] = [
    &["player", "playerstart", "start", "spawn", "M"],
    &["goal", "finish", "exit", "flag", "portal", "chest", "door", "F"],
];
/// In the order of [`Legend::matter`].
const MATTER: [Matter; 4] = [Matter::SOLID, Matter::ONE_WAY, Matter::LADDER, Matter::DEADLY];
/// Where the start and the goal go if no sample shows that.
const USUAL_PLACES: [[f64; 2]; 2] = [[0.05, 0.7], [0.95, 0.7]];

/// What a player must be able to do in the levels of some [`Rules`].
#[derive(Clone, Debug)]
pub struct SideView {
    /// In which each object has a number, after those of the palette.
    pub course: Arc<Course>,
    /// Where the samples have the start and the goal.
    pub sites: [Site; 2],
    /// The numbers of all that is called what those are, and of the objects that are taken for them.
    pub(super) namesakes: [Vec<Tile>; 2],
    pub(super) props: [Option<usize>; 2],
}

impl Rules {
    /// What its player must be able to do, if its levels are to be `playable` by a movement in cells.
    pub fn side_view(&self) -> Option<&SideView> {
        self.side_view.as_ref()
    }

    /// Whether each of its tiles is just a character.
    pub fn is_text(&self) -> bool {
        matches!(self.medium, Medium::Plain)
            && (0..self.first_item()).all(|tile| self.palette.glyph(tile).is_some())
    }

    pub(super) fn read_side_view(&mut self, recipe: &Recipe) -> Result<(), InputError> {
        let Some(asked) = recipe.playable()? else {
            if self.looks_like_side_view(recipe) {
                self.notes.push(self.side_view_note());
            }
            return Ok(());
        };
        let (keys, refusal) =
            (asked.keys, |cause: &str| recipe.error(Some(&asked.keys.kind), cause));
        if !self.is_tile_grid() {
            return Err(refusal("this needs a square grid of tiles"));
        }
        if let Some(sample) = self.samples.first() {
            self.geometry = self.geometry.clone().resized(recipe.size_of_map(sample.size()));
        }
        if !asked.legend.moves_in_cells(self.is_text())? {
            return match keys.reach.is_some() || keys.traps.is_some() {
                true => Err(refusal(
                    "`reach` and `traps` need a legend with `physics.jump_height` and `physics.jump_length`",
                )),
                false => Ok(()),
            };
        }
        if keys.flat.is_some() {
            return Err(refusal(
                "`flat` is for a movement in ticks; `longest_run` limits a floor's length",
            ));
        }
        let mut view = self.side_view_by(&asked.legend, true)?;
        let course = Arc::make_mut(&mut view.course);
        if !course.matter.iter().any(|matter| matter.is(Matter::SOLID.and(Matter::ONE_WAY))) {
            return Err(refusal(
                "nothing is known to be solid; name a legend with `from`, and give it `solid`",
            ));
        }
        course.allows_traps = keys.traps.as_ref().is_none_or(|key| *key.get_ref());
        for (name, key) in keys
            .reach
            .iter()
            .flat_map(|key| key.get_ref().as_slice().iter().map(move |name| (name, key)))
        {
            course
                .wanted
                .extend(self.numbers(name).map_err(|cause| recipe.error(Some(key), cause))?);
        }
        if let Some(keys) =
            recipe.keys.constraint.iter().find(|keys| *keys.kind.get_ref() == Kind::Locks)
        {
            for pair in keys.locks.iter().flatten() {
                course.locks.push([
                    self.select_all(recipe, &pair.key)?,
                    self.select_all(recipe, &pair.lock)?,
                ]);
            }
            for (names, end) in [(&keys.start, &mut course.start), (&keys.goal, &mut course.goal)] {
                if let Some(names) = names {
                    *end = End::Marked(self.select_all(recipe, names)?);
                }
            }
        }
        self.notes.push(InputError::new(&self.files[0], self.in_words(&view)).to_string());
        self.side_view = Some(view);
        Ok(())
    }

    /// Plays its first sample as that is drawn. What `legend` names and the sample lacks is of no account.
    pub fn play_sample(&self, legend: &Legend) -> Result<Play, InputError> {
        let SideView { course, namesakes, .. } = self.side_view_by(legend, false)?;
        let (mut course, sample) = (Arc::unwrap_or_clone(course), &self.samples[0]);
        let props = self.furnishing.props().enumerate().filter(|(_, prop)| prop.sample == 0);
        let mut items =
            self.cells_of(props.map(|(number, prop)| (prop.cell, number)), sample.size());
        // A start is where its feet are.
        items.reverse();
        let starts: Vec<Pos> = items
            .iter()
            .filter(|(_, item)| namesakes[0].contains(item))
            .map(|item| item.0)
            .collect();
        let foot = starts
            .first()
            .map(|last| Pos::new((starts[starts.len() - 1].x + last.x).div_ceil(2), last.y));
        items.retain(|(pos, item)| !namesakes[0].contains(item) || Some(*pos) == foot);
        for (end, marks) in [&mut course.start, &mut course.goal].into_iter().zip(namesakes) {
            if !marks.is_empty() {
                *end = End::Marked(marks);
            }
        }
        Ok(course.play(sample, &items))
    }

    /// The cells of these `props`, each with the number that a course knows its prop by.
    pub(super) fn cells_of(
        &self,
        props: impl Iterator<Item = (Pos, usize)>,
        size: Size,
    ) -> Vec<(Pos, Tile)> {
        let all: Vec<&Prop> = self.furnishing.props().collect();
        let cells = |(pos, number): (Pos, usize)| {
            let [[left, right], [top, bottom]] = all[number % all.len()].bounds();
            let offsets = (top..=bottom).flat_map(move |dy| (left..=right).map(move |dx| (dx, dy)));
            let cells = offsets.filter_map(move |offset| size.offset(pos, offset, Wrap::NONE));
            let mark = self.mark_of(number % all.len());
            cells.map(move |pos| (pos, mark))
        };
        props.flat_map(cells).collect()
    }

    /// The number after the palette's last is that of no item.
    pub(super) fn mark_of(&self, prop: usize) -> Tile {
        (self.palette.count() + 1 + prop) as Tile
    }

    /// The tiles, items and objects of this `name`. The error is the cause to give.
    fn numbers(&self, name: &str) -> Result<Vec<Tile>, String> {
        let props = self
            .furnishing
            .props()
            .enumerate()
            .filter(|(_, prop)| [&prop.name, &prop.label].iter().any(|own| *own == name));
        // A shape that is merged into the tiles is known by those.
        let props: Vec<Tile> = props
            .filter(|(_, prop)| prop.footing != Footing::Outlines)
            .map(|(number, _)| self.mark_of(number))
            .collect();
        match self.palette.select(name) {
            Ok(tiles) => Ok(tiles),
            Err(cause) if props.is_empty() => Err(cause),
            Err(_) => Ok(props),
        }
    }

    /// The first of `guesses` that it has, however that is spelled.
    fn guess(&self, guesses: &[&str]) -> Option<Vec<Tile>> {
        guesses.iter().find_map(|guess| {
            let mut names = self.furnishing.props().flat_map(|prop| [&prop.name, &prop.label]);
            let own = names.find(|name| name.replace('_', "").eq_ignore_ascii_case(guess));
            self.numbers(own.map_or(guess, |name| name.as_str())).ok()
        })
    }

    /// If it `is_strict`, it is an error that a name is unknown.
    pub(super) fn side_view_by(
        &self,
        legend: &Legend,
        is_strict: bool,
    ) -> Result<SideView, InputError> {
        let named = |name: &str, span| match (self.numbers(name), &legend.document) {
            (Err(cause), Some(document)) if is_strict => Err(document.error(span, cause)),
            (numbers, _) => Ok(numbers.unwrap_or_default()),
        };
        let listed = |key: &Spanned<Marks>| -> Result<Vec<Vec<Tile>>, InputError> {
            match key.get_ref() {
                Marks::Text(text) if self.is_text() && self.numbers(text).is_err() => Ok(text
                    .chars()
                    .filter_map(|glyph| self.numbers(&glyph.to_string()).ok())
                    .collect()),
                Marks::Text(name) => Ok(vec![named(name, key.span())?]),
                Marks::List(names) => names.iter().map(|name| named(name, key.span())).collect(),
            }
        };
        let mut matter = vec![Matter::AIR; self.mark_of(self.furnishing.props().count()) as usize];
        for (key, own) in legend.matter.iter().zip(MATTER) {
            let marks = match (key, own) {
                (Some(key), _) => listed(key)?.concat(),
                (None, Matter::SOLID) => {
                    (0..self.first_item()).filter(|&tile| !self.palette.is_walkable(tile)).collect()
                }
                (None, Matter::LADDER) => self.guess(&LADDERS).unwrap_or_default(),
                _ => Vec::new(),
            };
            for mark in marks {
                // What the map takes for a wall, the legend may know better.
                let is_overruled = legend.matter[0].is_none() && own != Matter::DEADLY;
                matter[mark as usize] =
                    if is_overruled { own } else { matter[mark as usize].and(own) };
            }
        }
        // Nothing can be entered where a mask has left no tile.
        self.void.iter().for_each(|&void| matter[void as usize] = Matter::SOLID);
        let end = |end: usize| match &legend.ends[end] {
            Some(name) => named(name.get_ref(), name.span()),
            None => Ok(self.guess(ENDS[end]).unwrap_or_default()),
        };
        let namesakes = [end(0)?, end(1)?];
        let (props, sites) = self.find_ends(&namesakes);
        let [start, goal] =
            [0, 1].map(|end| match props[end].is_some() || namesakes[end].is_empty() {
                true => End::Placed(sites[end]),
                false => End::Marked(namesakes[end].clone()),
            });
        let mut player = Player::default();
        player.body = Size::new(legend.body[0].max(1), legend.body[1].max(1));
        player.jump_height = legend.jump[0].unwrap_or(player.jump_height);
        player.jump_length = legend.jump[1].unwrap_or(player.jump_height + 1).min(Player::MOST);
        player.has_open_top = legend.document.is_some() && legend.game.has_open_top;
        Ok(SideView {
            course: Course::new(player, matter, start, goal).into(),
            sites,
            namesakes,
            props,
        })
    }

    /// The first start in the samples, and the goal that is furthest from it: the object of each, if it is one, and its site.
    fn find_ends(&self, namesakes: &[Vec<Tile>; 2]) -> ([Option<usize>; 2], [Site; 2]) {
        let sightings = |marks: &[Tile]| {
            let props = self
                .furnishing
                .props()
                .enumerate()
                .filter(|&(number, _)| marks.contains(&self.mark_of(number)));
            let mut all: Vec<_> = props
                .map(|(number, prop)| (prop.sample, prop.cell, Some((number, prop))))
                .collect();
            for (number, sample) in self.samples.iter().step_by(self.turns).enumerate() {
                all.extend(
                    sample
                        .iter()
                        .filter(|(_, tile)| marks.contains(tile))
                        .map(|(pos, _)| (number, pos, None)),
                );
            }
            all
        };
        let start =
            sightings(&namesakes[0]).into_iter().min_by_key(|&(sample, pos, _)| (sample, pos.x));
        let (home, first) = start.map_or((0, Pos::default()), |(sample, pos, _)| (sample, pos));
        let goal = sightings(&namesakes[1]).into_iter().max_by_key(|&(sample, pos, _)| {
            (sample == home, pos.x.abs_diff(first.x) + pos.y.abs_diff(first.y))
        });
        let site = |(sample, pos, prop): (usize, Pos, Option<(usize, &Prop)>)| {
            let size = self.samples.get(sample * self.turns)?.size();
            let mut site = Site::near(
                [(pos.x, size.width), (pos.y, size.height)]
                    .map(|(at, length)| (at as f64 + 0.5) / length as f64),
            );
            if let Some((_, prop)) = prop {
                let [[left, right], [top, bottom]] = prop.bounds();
                site.size = Size::new((right - left + 1) as usize, (bottom - top + 1) as usize);
                site.near[1] += bottom as f64 / size.height as f64;
                site.needs_room = prop.footing == Footing::Stands;
                site.is_on_side = !site.needs_room
                    && (pos.x as isize + left <= 0
                        || pos.x as isize + right + 1 >= size.width as isize);
            }
            Some(site)
        };
        let mut sites = [(start, 0), (goal, 1)]
            .map(|(end, number)| end.and_then(site).unwrap_or(Site::near(USUAL_PLACES[number])));
        // Two ends at one place would ask for no level at all.
        if (0..2).all(|axis| (sites[0].near[axis] - sites[1].near[axis]).abs() < 0.25) {
            sites[1].near[0] = USUAL_PLACES[usize::from(sites[0].near[0] < 0.5)][0];
        }
        ([start, goal].map(|end| Some(end?.2?.0)), sites)
    }

    pub(super) fn in_words(&self, view: &SideView) -> String {
        let name = |end: usize, marks: &End| match (
            marks,
            view.props[end].and_then(|number| self.furnishing.props().nth(number)),
        ) {
            (End::Marked(marks), _) => format!("`{}`", self.palette.name(marks[0])),
            (_, Some(prop)) => {
                format!("`{}`", if prop.label.is_empty() { &prop.name } else { &prop.label })
            }
            _ => format!(
                "the level's {}",
                if view.sites[end].near[0] < 0.5 { "left" } else { "right" }
            ),
        };
        let Course { player, start, goal, .. } = &*view.course;
        format!(
            "the player goes from {} to {}, with jumps {} cells high and {} long; a legend can say otherwise",
            name(0, start),
            name(1, goal),
            player.jump_height,
            player.jump_length
        )
    }
}
