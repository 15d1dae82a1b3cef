//! How a layer's pixel is laid over what is under it.

use crate::Colour;

/// A channel of the result, from those under and on top. All are from 0 to 1.
pub type Mode = fn(f64, f64) -> f64;

/// Tiled's modes, which are those of the W3C's "Compositing and Blending".
pub fn mode(name: &str) -> Option<Mode> {
    Some(match name {
        "add" => |under, top| (under + top).min(1.0),
        "multiply" => |under, top| under * top,
        "screen" => |under, top| under + top - under * top,
        "overlay" => |under, top| hard_light(top, under),
        "darken" => f64::min,
        "lighten" => f64::max,
        "color-dodge" => {
            |under, top| if under == 0.0 { 0.0 } else { (under / (1.0 - top)).min(1.0) }
        }
        "color-burn" => {
            |under, top| if under == 1.0 { 1.0 } else { 1.0 - ((1.0 - under) / top).min(1.0) }
        }
        "hard-light" => hard_light,
        "soft-light" => soft_light,
        "difference" => |under, top| (under - top).abs(),
        "exclusion" => |under, top| under + top - 2.0 * under * top,
        _ => return None,
    })
}

fn hard_light(under: f64, top: f64) -> f64 {
    if top <= 0.5 { 2.0 * under * top } else { 1.0 - 2.0 * (1.0 - under) * (1.0 - top) }
}

fn soft_light(under: f64, top: f64) -> f64 {
    let lifted =
        if under <= 0.25 { ((16.0 * under - 12.0) * under + 4.0) * under } else { under.sqrt() };
    under + (2.0 * top - 1.0) * if top <= 0.5 { under * (1.0 - under) } else { lifted - under }
}

/// `top` in the colour that `mode` gives it, as far as there is anything `under` it.
pub fn mixed(mut top: Colour, under: Colour, mode: Mode) -> Colour {
    let share = |channel: u8| f64::from(channel) / 255.0;
    for (own, &below) in top.iter_mut().zip(&under).take(3) {
        let change = mode(share(below), share(*own)) - share(*own);
        *own = ((share(*own) + change * share(under[3])) * 255.0).round() as u8;
    }
    top
}

/// Rounds as Tiled does, which keeps tiles premultiplied in eight bits and blends in sixteen.
pub fn blended(top: Colour, under: Colour, tint: [f64; 4]) -> Colour {
    const FULL: u32 = 0xFFFF;
    let times = |a: u32, b: u32| (a * b + FULL / 2) / FULL;
    let wide = |channel: u8| 257 * u32::from(channel);
    let opacity = 257 * (((tint[3] * 256.0) as u32 * 255) >> 8);
    let cover = times(wide(top[3]), opacity);
    let below = wide(under[3]);
    let alpha = cover + times(below, FULL - cover);
    let channel = |c: usize| {
        let own = (f64::from(top[c]) * f64::from(top[3]) / 255.0 * tint[c]).round() as u8;
        let sum = times(wide(own), opacity) + times(times(wide(under[c]), below), FULL - cover);
        (sum as f32 * (255.0 / alpha as f32)).round_ties_even() as u8
    };
    [channel(0), channel(1), channel(2), ((alpha + 128) / 257) as u8]
}
