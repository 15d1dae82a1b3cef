//! The sites of a level, and how they touch.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Square,
    Hexagon,
    Cube,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Space {
    pub(crate) shape: Shape,
    pub(crate) extent: [usize; 3],
    pub(crate) wrap: [bool; 2],
}

impl Space {
    pub(crate) fn sites(&self) -> usize {
        self.extent.iter().product()
    }

    pub(crate) fn place(&self, site: usize) -> [usize; 3] {
        let [width, height, _] = self.extent;
        [site % width, site / width % height, site / width / height]
    }

    /// In the order of a tile's sockets. Those of hexagons are in axial coordinates.
    pub(crate) fn sides(&self) -> &'static [[i32; 3]] {
        match self.shape {
            Shape::Square => &[[1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0]],
            Shape::Cube => &[[1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]],
            Shape::Hexagon => {
                &[[1, 0, 0], [0, 1, 0], [-1, 1, 0], [-1, 0, 0], [0, -1, 0], [1, -1, 0]]
            }
        }
    }

    pub(crate) fn opposite(&self, side: usize) -> usize {
        self.sides()
            .iter()
            .position(|&other| other == self.sides()[side].map(|step| -step))
            .unwrap()
    }

    pub(crate) fn neighbour(&self, site: usize, side: usize) -> Option<usize> {
        let [dx, dy, dz] = self.sides()[side];
        let [x, y, z] = self.place(site).map(|at| at as i32);
        let stagger = if self.shape == Shape::Hexagon { (y + dy).div_euclid(2) - y / 2 } else { 0 };
        let wrapped = |axis: usize, at: i32| {
            let length = self.extent[axis] as i32;
            ((0..length).contains(&at) || self.wrap.get(axis) == Some(&true))
                .then(|| at.rem_euclid(length) as usize)
        };
        let [x, y, z] = [wrapped(0, x + dx + stagger)?, wrapped(1, y + dy)?, wrapped(2, z + dz)?];
        Some((z * self.extent[1] + y) * self.extent[0] + x)
    }

    /// Each site's, from `from`, by the steps across sides that are `open`.
    pub(crate) fn steps(
        &self,
        from: usize,
        open: impl Fn(usize, usize) -> bool,
    ) -> Vec<Option<usize>> {
        let mut steps = vec![None; self.sites()];
        let mut waiting = std::collections::VecDeque::from([(from, 0)]);
        while let Some((site, count)) = waiting.pop_front() {
            if steps[site].is_none() {
                steps[site] = Some(count);
                let sides = (0..self.sides().len()).filter(|&side| open(site, side));
                waiting.extend(
                    sides.filter_map(|side| Some((self.neighbour(site, side)?, count + 1))),
                );
            }
        }
        steps
    }

    pub(crate) fn distance(&self, a: usize, b: usize) -> usize {
        let along = |axis: usize| {
            let direct = self.place(a)[axis].abs_diff(self.place(b)[axis]);
            if self.wrap[axis] { direct.min(self.extent[axis] - direct) } else { direct }
        };
        match self.shape {
            Shape::Square => along(0).max(along(1)),
            _ => self.steps(a, |_, _| true)[b].unwrap(),
        }
    }

    /// Left for right.
    pub(crate) fn mirrored(&self, site: usize) -> usize {
        site + self.extent[0] - 1 - 2 * self.place(site)[0]
    }
}
