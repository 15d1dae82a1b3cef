//! Colours, and their names.

/// Red, green, blue and alpha, not premultiplied.
pub type Colour = [u8; 4];

/// Reads `#rrggbb` or `#rrggbbaa`.
pub fn parse_colour(text: &str) -> Option<Colour> {
    let digits =
        text.strip_prefix('#').filter(|digits| digits.bytes().all(|b| b.is_ascii_hexdigit()))?;
    let value = u32::from_str_radix(digits, 16).ok()?;
    match digits.len() {
        6 => Some((value << 8 | 0xFF).to_be_bytes()),
        8 => Some(value.to_be_bytes()),
        _ => None,
    }
}

/// The inverse of [`parse_colour`].
pub fn colour_name([r, g, b, a]: Colour) -> String {
    let alpha = if a == 255 { String::new() } else { format!("{a:02x}") };
    format!("#{r:02x}{g:02x}{b:02x}{alpha}")
}

/// From dark violet at 0 through teal to yellow at 1, evenly brighter all the way.
pub fn heat_colour(fraction: f64) -> Colour {
    const STOPS: [Colour; 4] =
        [[68, 20, 100, 255], [48, 104, 142, 255], [54, 184, 120, 255], [252, 230, 40, 255]];
    let along = fraction.clamp(0.0, 1.0) * 3.0;
    let stop = (along as usize).min(2);
    std::array::from_fn(|c| {
        (f64::from(STOPS[stop][c])
            + (along - stop as f64) * (f64::from(STOPS[stop + 1][c]) - f64::from(STOPS[stop][c])))
            as u8
    })
}

/// `colour`, darker for a factor below 1.
pub(crate) fn shade([r, g, b, a]: Colour, factor: f32) -> Colour {
    let [r, g, b] = [r, g, b].map(|channel| (f32::from(channel) * factor) as u8);
    [r, g, b, a]
}
