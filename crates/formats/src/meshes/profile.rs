//! Where a model's surfaces meet one face of its cell. Two faces fit if those lines are the same.

use wavesmith_draw::Colour;

use super::model::{Model, Point};

/// A face is looked at along so many lines.
const COLUMNS: usize = 48;
/// In cells: how near a face a vertex must be, and how near each other two heights.
const NEARNESS: f32 = 0.008;
/// By how much a channel of two colours may differ.
const TOLERANCE: u8 = 32;

/// The sides run clockwise from east, as a [`Lattice`](wavesmith_rules::Lattice)'s do. Then come these.
pub(super) const UP: usize = 4;
pub(super) const DOWN: usize = 5;

/// A side is read clockwise round its cell.
#[derive(Clone, Debug)]
pub(super) struct Profile(Vec<Column>);

#[derive(Clone, Debug, Default)]
struct Column {
    /// In rising order. On a side, the cell's own floor is not among them, since many models have no underside.
    heights: Vec<f32>,
    /// Of the highest surface, if the face has only its colours to tell it from a plain one.
    colour: Option<Colour>,
}

impl Profile {
    pub(super) fn empty() -> Self {
        Self(vec![Column::default(); COLUMNS])
    }

    /// For a cell of this `height`.
    pub(super) fn new(model: &Model, face: usize, height: f32) -> Self {
        // How far along the face, how high on it, and how far off it.
        let on_face = |[x, y, z]: Point| {
            [
                [z, y, 1.0 - x],
                [1.0 - x, y, 1.0 - z],
                [1.0 - z, y, x],
                [x, y, z],
                [x, z, height - y],
                [x, z, y],
            ][face]
        };
        let mut crossings = vec![Vec::new(); COLUMNS];
        for triangle in &model.triangles {
            let corners = triangle.corners.map(on_face);
            let mut off_face = (0..3).filter(|&corner| corners[corner][2].abs() > NEARNESS);
            let (Some(far), None) = (off_face.next(), off_face.next()) else { continue };
            let [first, second] = [(far + 1) % 3, (far + 2) % 3];
            let ([start, low, _], [end, high, _]) = (corners[first], corners[second]);
            for (column, crossings) in crossings.iter_mut().enumerate() {
                let along = ((column as f32 + 0.5) / COLUMNS as f32 - start) / (end - start);
                if (0.0..=1.0).contains(&along) {
                    let mut shares = [0.02; 3];
                    (shares[first], shares[second]) = (0.98 * (1.0 - along), 0.98 * along);
                    crossings.push((low + along * (high - low), triangle.colour(shares)));
                }
            }
        }
        let column = |mut crossings: Vec<(f32, Colour)>| {
            crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut heights: Vec<f32> = crossings
                .iter()
                .map(|crossing| crossing.0)
                .filter(|height| face >= UP || height.abs() > NEARNESS)
                .collect();
            heights.dedup_by(|a, b| (*a - *b).abs() <= NEARNESS);
            Column { heights, colour: crossings.last().map(|crossing| crossing.1) }
        };
        let mut columns: Vec<Column> = crossings.into_iter().map(column).collect();
        let is_painted = columns.iter().all(|column| column.is_as_high_as(&columns[0]))
            && !columns.iter().all(|column| column.is_like(&columns[0]));
        if !is_painted {
            columns.iter_mut().for_each(|column| column.colour = None);
        }
        Self(columns)
    }

    pub(super) fn reversed(&self) -> Self {
        Self(self.0.iter().rev().cloned().collect())
    }

    /// For a top or an underside: whether its outline is that of the cell.
    pub(super) fn is_square(&self) -> bool {
        self.0
            .iter()
            .flat_map(|column| &column.heights)
            .all(|&place| place.min(1.0 - place) <= NEARNESS)
    }

    /// The share of the face along which they differ.
    pub(super) fn difference(&self, other: &Self) -> f32 {
        // A face that is not painted is plain where a painted one has its commonest colour.
        let is_usual = |profile: &Self, column: &Column| {
            2 * profile.0.iter().filter(|other| other.is_like(column)).count() > COLUMNS
        };
        let is_same = |(one, another): &(&Column, &Column)| match (one.colour, another.colour) {
            (Some(_), None) => one.is_as_high_as(another) && is_usual(self, one),
            (None, Some(_)) => one.is_as_high_as(another) && is_usual(other, another),
            _ => one.is_like(another),
        };
        1.0 - self.0.iter().zip(&other.0).filter(is_same).count() as f32 / COLUMNS as f32
    }

    /// Whether they differ by no more than rounding could make them.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.difference(other) * (COLUMNS as f32) < 2.5
    }
}

impl Column {
    fn is_as_high_as(&self, other: &Self) -> bool {
        self.heights.len() == other.heights.len()
            && self.heights.iter().zip(&other.heights).all(|(a, b)| (a - b).abs() <= NEARNESS)
    }

    fn is_like(&self, other: &Self) -> bool {
        let [one, another] = [self, other].map(|column| column.colour.unwrap_or_default());
        self.is_as_high_as(other)
            && one.iter().zip(another).all(|(a, b)| a.abs_diff(b) <= TOLERANCE)
    }
}
