//! A second model of the default movement, by probes at the body's corners, to check the agent's key presses by.

const SOLID: &str = "X#SCULDQ!?@tT<>[]*Bb";

pub(crate) struct Mario {
    rows: Vec<Vec<char>>,
    pub(crate) feet: [f32; 2],
    speed: [f32; 2],
    thrusts: Vec<f32>,
    stands: bool,
    was_ready: bool,
}

impl Mario {
    pub(crate) fn new(text: &str) -> Self {
        let rows: Vec<Vec<char>> = text.lines().map(|line| line.chars().collect()).collect();
        let mut cells = (0..rows[0].len()).flat_map(|x| (0..rows.len()).map(move |y| (x, y)));
        let is_floor = |y: &usize| SOLID.contains(rows[*y][0]) || rows[*y][0] == '%';
        let lowest = (0..rows.len()).rev().skip_while(|y| !is_floor(y)).find(|y| !is_floor(y));
        let (x, y) = cells.find(|&(x, y)| rows[y][x] == 'M').unwrap_or((0, lowest.unwrap_or(0)));
        let feet = [x as f32 * 16.0 + 8.0, y as f32 * 16.0 + 15.0];
        let mut mario = Self {
            rows,
            feet,
            speed: [0.0; 2],
            thrusts: Vec::new(),
            stands: false,
            was_ready: false,
        };
        mario.tick(|_| false);
        mario
    }

    pub(crate) fn tick(&mut self, is_down: impl Fn(&str) -> bool) {
        if self.feet[1] > (self.rows.len() + 2) as f32 * 16.0 {
            return;
        }
        if !is_down("jump") {
            self.thrusts.clear();
        } else if self.was_ready && self.stands {
            self.thrusts = vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 7.0];
        }
        let push = (f32::from(is_down("right")) - f32::from(is_down("left")))
            * if is_down("run") { 1.2 } else { 0.6 };
        self.speed = [
            Some(self.speed[0] + push).filter(|speed| speed.abs() >= 0.5).unwrap_or(0.0),
            self.thrusts.pop().map_or(self.speed[1], |thrust| -1.9 * thrust),
        ];
        self.was_ready = std::mem::take(&mut self.stands) && !is_down("jump");
        for axis in 0..2 {
            let mut left = self.speed[axis];
            while left != 0.0 && self.advance(axis, left.clamp(-8.0, 8.0)) {
                left -= left.clamp(-8.0, 8.0);
            }
        }
        if self.feet[0] < 0.0 {
            (self.feet[0], self.speed[0]) = (0.0, 0.0);
        }
        self.speed =
            [self.speed[0] * 0.89, self.speed[1] * 0.85 + if self.stands { 0.0 } else { 3.0 }];
    }

    fn advance(&mut self, axis: usize, by: f32) -> bool {
        let mut to = self.feet;
        to[axis] += by;
        // The probes, what else blocks them, and the part of the body that stays in its cell, at which pixel of it.
        let (probes, also, part, pixel): (&[[f32; 2]], _, _, _) = match (axis, by > 0.0) {
            (0, true) => (&[[4.0, 0.0], [4.0, -12.0]], "", 4.0, 11.0),
            (0, false) => (&[[-4.0, 0.0], [-4.0, -12.0]], "", -4.0, 4.0),
            (_, true) => (&[[-4.0, 0.0], [4.0, 0.0], [-4.0, 1.0], [4.0, 1.0]], "%", -1.0, 15.0),
            (_, false) => (&[[-4.0, -12.0], [4.0, -12.0]], "12", -12.0, 12.0),
        };
        let cell = |point: [f32; 2]| point.map(|pixel| pixel as i64 / 16);
        let blocks = |probe: &[f32; 2]| {
            let [x, y] = cell([to[0] + probe[0], to[1] + probe[1]]);
            let glyph =
                self.rows.get(y as usize).map(|row| row[(x.max(0) as usize).min(row.len() - 1)]);
            [x, y] != cell(self.feet)
                && glyph.is_some_and(|glyph| {
                    SOLID.contains(glyph) || also.contains(glyph) && probe[1] != 0.0
                })
        };
        if !probes.iter().any(blocks) {
            self.feet = to;
            return true;
        }
        self.feet[axis] = ((self.feet[axis] + part) / 16.0).trunc() * 16.0 + pixel;
        match (axis, by > 0.0) {
            (0, _) => self.speed[0] = 0.0,
            (_, true) => self.stands = true,
            (_, false) => (self.speed[1], self.thrusts) = (0.0, Vec::new()),
        }
        false
    }
}

/// Whether the `keys` of `score --json` finish the level in `text`.
pub(crate) fn wins(text: &str, keys: &serde_json::Value) -> bool {
    let mut mario = Mario::new(text);
    let flag =
        mario.rows.iter().filter_map(|row| row.iter().rposition(|&glyph| glyph == 'F')).max();
    let goal = flag.unwrap_or(mario.rows[0].len() - 1) as f32 * 16.0;
    for press in keys.as_array().unwrap() {
        for _ in 0..press["ticks"].as_u64().unwrap() {
            mario.tick(|key| press["down"].as_array().unwrap().contains(&key.into()));
        }
    }
    mario.feet[0] > goal && mario.feet[1] <= (mario.rows.len() + 2) as f32 * 16.0
}
