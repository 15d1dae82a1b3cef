//! What the contradictions of a solve came from, to say why it gave up.

/// A constraint is named if it had a part in one of so many contradictions.
const LEAST_PART: u64 = 10;

#[derive(Clone, Debug, Default)]
pub(crate) struct Blame {
    /// For each constraint that stays at work: its place among all that were added, and its contradictions.
    constraints: Vec<(usize, u64)>,
    all: u64,
    /// Where the latest was.
    pub(crate) cell: Option<usize>,
    /// The constraints whose routes still had faults when they were last mended.
    pub(crate) unmended: Vec<usize>,
}

impl Blame {
    pub(super) fn add_constraint(&mut self, place: usize) {
        self.constraints.push((place, 0));
    }

    pub(crate) fn clear(&mut self) {
        self.constraints.iter_mut().for_each(|(_, count)| *count = 0);
        self.all = 0;
        self.cell = None;
        self.unmended.clear();
    }

    /// Takes note of a contradiction, and of any `constraint` that found it or led to it.
    pub(super) fn record(&mut self, constraint: Option<usize>) {
        self.all += 1;
        constraint.into_iter().for_each(|constraint| self.constraints[constraint].1 += 1);
    }

    /// By their places among all that were added.
    pub(crate) fn culprits(&self) -> Vec<usize> {
        let is_culprit = |&constraint: &usize| match self.unmended[..] {
            [] => self.constraints[constraint].1 * LEAST_PART > self.all,
            _ => self.unmended.contains(&constraint),
        };
        (0..self.constraints.len())
            .filter(is_culprit)
            .map(|constraint| self.constraints[constraint].0)
            .collect()
    }
}
