//! Keeps a level's objects where they are while its tiles are edited. Its seed would place them all anew.

use std::collections::HashSet;

use wavesmith_formats::{LevelFile, StoredProp};
use wavesmith_grid::{Grid, Pos, Wrap};
use wavesmith_level::Hold;
use wavesmith_rules::{Footing, Prop};

use super::{GenerateJob, Generated};
use crate::rules::Furnished;

impl GenerateJob {
    /// `made` as [`GenerateJob::level_file`] has it, and with its objects, so that it is the same wherever it is loaded.
    pub fn stored(&self, made: &Generated) -> LevelFile {
        let all = self.rules.props();
        let stored = |(pos, number): (Pos, usize)| StoredProp {
            at: [pos.x, pos.y],
            number,
            name: all[number % all.len()].name.clone(),
        };
        let mut file = self.level_file(made);
        file.props =
            (!all.is_empty()).then(|| self.props_of(made).into_iter().map(stored).collect());
        file
    }

    /// Gives `made` the `old` objects of a level that it was made from. `holds` is [free](Hold::Free) wherever the two differ, and
    /// there it has its own.
    pub fn keep_props(&self, made: &mut Generated, old: &[StoredProp], holds: &Grid<Hold>) {
        let (all, size) = (self.rules.props(), made.level.size());
        let is_changed = holds.cells().contains(&Hold::Free);
        // A side view's objects follow from where its player can get.
        if all.is_empty() || is_changed && self.rules.side_view().is_some() {
            return;
        }
        let kind = |number: usize| all[number % all.len()];
        let cells = |&(pos, number): &(Pos, usize)| {
            let offsets = [&[(0, 0)][..], &kind(number).covers, &kind(number).needs].concat();
            offsets.into_iter().map(move |offset| size.offset(pos, offset, Wrap::NONE))
        };
        let touches =
            |prop: &(Pos, usize), hold: Hold| cells(prop).flatten().any(|pos| holds[pos] == hold);
        let is_outline = |prop: &(Pos, usize)| kind(prop.1).footing == Footing::Outlines;
        let mut props = self.numbered(old);
        props.retain(|prop| {
            size.contains(prop.0)
                && !(is_changed && (touches(prop, Hold::Free) || is_outline(prop)))
        });
        let taken: HashSet<Pos> = props
            .iter()
            .filter(|prop| kind(prop.1).footing == Footing::Stands)
            .flat_map(cells)
            .flatten()
            .collect();
        made.props = None;
        for new in self.props_of(made).into_iter().filter(|_| is_changed) {
            let Prop { name, label, most, footing, .. } = kind(new.1);
            let copies = props
                .iter()
                .filter(|prop| (&kind(prop.1).name, &kind(prop.1).label) == (name, label))
                .count();
            let is_due = (touches(&new, Hold::Free) || *most == Some(1))
                && most.is_none_or(|most| copies < most);
            let has_room = holds[new.0] != Hold::Locked
                && !(*footing == Footing::Stands && taken.contains(&new.0));
            if is_outline(&new) || is_due && has_room {
                props.push(new);
            }
        }
        made.props = Some(props);
    }

    /// Its first sample with its own objects, to be drawn as a level is, if that is flat.
    pub fn sample(&self) -> Option<Generated> {
        let sample = self.rules.samples().first().filter(|_| self.geometry().depth() == 1)?;
        let corner = self.rules.sample_corner(&self.recipe);
        let own = self.rules.props().into_iter().enumerate().filter(|(_, prop)| prop.sample == 0);
        let placed = own.filter_map(|(number, prop)| {
            let pos =
                Pos::new(prop.cell.x.checked_sub(corner.x)?, prop.cell.y.checked_sub(corner.y)?);
            sample.size().contains(pos).then_some((pos, number))
        });
        Some(Generated {
            props: Some(placed.collect()),
            ..Generated::of(sample.clone(), Vec::new(), 0)
        })
    }

    pub(super) fn furnish(&self, made: &Generated) -> Furnished {
        self.rules.with_items(self.props_of(made), &made.items)
    }

    /// Those of `stored` that the samples still have.
    pub(super) fn numbered(&self, stored: &[StoredProp]) -> Vec<(Pos, usize)> {
        let all = self.rules.props();
        let numbered = |StoredProp { at: [x, y], number, name }: &StoredProp| {
            let is_same =
                *number < self.rules.prop_numbers() && all[number % all.len()].name == *name;
            let number =
                if is_same { *number } else { all.iter().position(|prop| prop.name == *name)? };
            Some((Pos::new(*x, *y), number))
        };
        stored.iter().filter_map(numbered).collect()
    }

    fn props_of(&self, made: &Generated) -> Vec<(Pos, usize)> {
        made.props
            .clone()
            .unwrap_or_else(|| self.rules.place_props(&made.level, &made.items, made.at, made.seed))
    }
}
