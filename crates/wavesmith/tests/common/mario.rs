//! A second model of the default movement, a pixel's step at a time, to check the agent's key presses by.

fn blocks(rows: &[Vec<char>], x: f32, y: f32, glyphs: &str) -> bool {
    let row = rows.get((y / 16.0).floor() as isize as usize);
    row.and_then(|row| row.get((x / 16.0) as usize)).is_some_and(|&glyph| glyphs.contains(glyph))
}

/// Whether the `keys` of `score --json` finish the level in `text`.
pub(crate) fn wins(text: &str, keys: &serde_json::Value) -> bool {
    const SOLID: &str = "X#SCULDQ!?@tT<>[]*Bb";
    let rows: Vec<Vec<char>> = text.lines().map(|line| line.chars().collect()).collect();
    let width = rows[0].len();
    let floors = format!("{SOLID}%");
    let ceilings = format!("{SOLID}12");
    let mut cells = (0..width).flat_map(|x| (0..rows.len()).map(move |y| (x, y)));
    let is_floor = |y: &usize| floors.contains(rows[*y][0]);
    let start = cells.clone().find(|&(x, y)| rows[y][x] == 'M');
    let start = start.unwrap_or_else(|| {
        (0, (0..rows.len()).rev().skip_while(|y| !is_floor(y)).find(|y| !is_floor(y)).unwrap_or(0))
    });
    let goal = cells.rfind(|&(x, y)| rows[y][x] == 'F').map_or(width - 1, |(x, _)| x) as f32 * 16.0;
    let mut x = start.0 as f32 * 16.0 + 8.0;
    let mut y = start.1 as f32 * 16.0 + 15.0;
    let mut vx = 0f32;
    let mut vy = 0f32;
    let mut may_jump = false;
    let mut thrusts = Vec::new();
    let line = |pixel: f32| (pixel / 16.0).floor();
    // The places on the way from `from` to `to` that are in a later row or column than `from`.
    let entered = |from: f32, to: f32| {
        let steps = (1..=(to - from).abs() as i32)
            .map(move |step| from + step as f32 * (to - from).signum());
        steps.chain([to]).filter(move |&pixel| line(pixel) != line(from))
    };
    for press in keys.as_array().unwrap() {
        let is_down = |key: &str| press["down"].as_array().unwrap().contains(&key.into());
        for _ in 0..press["ticks"].as_u64().unwrap() {
            if !is_down("jump") {
                thrusts.clear();
            } else if may_jump {
                thrusts = vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 7.0];
            }
            vy = thrusts.pop().map_or(vy, |thrust: f32| -1.9 * thrust);
            vx += (f32::from(is_down("right")) - f32::from(is_down("left")))
                * if is_down("run") { 1.2 } else { 0.6 };
            vx = if vx.abs() < 0.5 { 0.0 } else { vx };
            let side = x + 4f32.copysign(vx);
            match entered(side, side + vx)
                .find(|&at| at < 0.0 || [y, y - 12.0].iter().any(|&y| blocks(&rows, at, y, SOLID)))
            {
                Some(at) => (x, vx) = (line(at) * 16.0 + if vx > 0.0 { -5.0 } else { 20.0 }, 0.0),
                None => x += vx,
            }
            let hits = |at: f32, glyphs: &str| {
                [x - 4.0, x + 4.0].iter().any(|&x| blocks(&rows, x, at, glyphs))
            };
            let floor = entered(y, y + vy + 1.0).find(|&at| vy >= 0.0 && hits(at, &floors));
            match (
                floor,
                entered(y - 12.0, y - 12.0 + vy).find(|&at| vy < 0.0 && hits(at, &ceilings)),
            ) {
                (Some(at), _) => y = line(at) * 16.0 - 1.0,
                (_, Some(at)) => (y, vy, thrusts) = (line(at) * 16.0 + 28.0, 0.0, Vec::new()),
                _ => y += vy,
            }
            may_jump = floor.is_some() && !is_down("jump");
            vx *= 0.89;
            vy = vy * 0.85 + if floor.is_some() { 0.0 } else { 3.0 };
        }
    }
    x > goal && y <= (rows.len() + 2) as f32 * 16.0
}
