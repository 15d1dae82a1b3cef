use std::collections::BTreeSet;

/// How many colours there are among `pixels` (red, green, blue, alpha), when any whose red, green
/// and blue all differ by less than `tolerance` from one already counted is not counted again.
pub fn distinct_colours(pixels: &[[u8; 4]], tolerance: u8) -> usize {
    let mut counted: Vec<[u8; 4]> = Vec::new();
    for colour in pixels.iter().filter(|pixel| pixel[3] > 0).collect::<BTreeSet<_>>() {
        // The colours come in order of red, so only the latest can be near.
        let mut near = counted.iter().rev().take_while(|other| colour[0] - other[0] < tolerance);
        if !near
            .any(|other| (1..3).all(|channel| other[channel].abs_diff(colour[channel]) < tolerance))
        {
            counted.push(*colour);
        }
    }
    counted.len()
}

#[cfg(test)]
mod tests {
    #[test]
    fn near_colours_count_once_and_clear_pixels_not_at_all() {
        let pixels = [[0, 0, 0, 255], [9, 9, 9, 255], [0, 10, 0, 255], [99, 0, 0, 0]];
        assert_eq!([10, 1].map(|tolerance| super::distinct_colours(&pixels, tolerance)), [2, 3]);
    }
}
