//! One relation's rules. States that allow the same neighbours show the same *face*, and share it.

use std::{collections::HashMap, hash::Hash};

use rustc_hash::FxBuildHasher;

use crate::{State, lists::Lists};

#[derive(Debug, PartialEq)]
pub(crate) struct Faces {
    pub(crate) face_of: Vec<u32>,
    /// By face, in rising order.
    pub(crate) allowed: Lists<State>,
}

impl Faces {
    /// From pairs of a state and one that it allows, in any order and with repeats.
    pub(crate) fn group(
        states: usize,
        pairs: impl Iterator<Item = (State, State)> + Clone,
    ) -> Self {
        if states > u128::BITS as usize {
            let mut rows = Lists::by_key(states, pairs);
            return Self::of_rows(states, rows.iter_mut().map(sorted_set), |row| {
                row.iter().copied()
            });
        }
        // A search may build thousands of small rulesets, and bits need no sorting.
        let mut rows = [0u128; u128::BITS as usize];
        pairs.for_each(|(from, to)| rows[from as usize] |= 1 << to);
        Self::of_rows(states, rows[..states].iter().copied(), |mut rest| {
            (0..rest.count_ones()).map(move |_| {
                let state = rest.trailing_zeros();
                rest &= rest - 1;
                state
            })
        })
    }

    fn of_rows<Row: Copy + Eq + Hash, Members: Iterator<Item = State>>(
        states: usize,
        rows: impl Iterator<Item = Row>,
        members: impl Fn(Row) -> Members,
    ) -> Self {
        let mut known = HashMap::with_capacity_and_hasher(states, FxBuildHasher);
        let mut faces =
            Self { face_of: Vec::with_capacity(states), allowed: Lists::with_capacity(states) };
        for row in rows {
            let new = known.len() as u32;
            let face = *known.entry(row).or_insert(new);
            if face == new {
                faces.allowed.push(members(row));
            }
            faces.face_of.push(face);
        }
        faces
    }
}

fn sorted_set(row: &mut [State]) -> &[State] {
    row.sort_unstable();
    let mut kept = row.len().min(1);
    for next in 1..row.len() {
        row[kept] = row[next];
        kept += usize::from(row[kept] != row[kept - 1]);
    }
    &row[..kept]
}
