//! Names that are written in more than one way, and characters as a reader sees them.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};
use unicode_segmentation::UnicodeSegmentation;

/// Past this, a float no longer holds every whole number.
const LARGEST_EXACT: f64 = 9e15;

/// The one spelling of `name`: accents are composed, and a whole number has no decimal point.
pub fn canonical(name: &str) -> Cow<'_, str> {
    let number = name.contains('.').then(|| name.parse::<f64>().ok()).flatten();
    match number.filter(|number| number.fract() == 0.0 && number.abs() < LARGEST_EXACT) {
        Some(whole) => (whole as i64).to_string().into(),
        None if name.is_ascii() || is_nfc(name) => name.into(),
        None => name.nfc().collect::<String>().into(),
    }
}

/// An emoji or an accented letter is one of them, however many code points it has.
pub fn characters(line: &str) -> impl Iterator<Item = &str> {
    // Finding graphemes is far slower, and large levels are ASCII.
    let (plain, other) = if line.is_ascii() { (line, "") } else { ("", line) };
    plain.split_inclusive(|_| true).chain(other.graphemes(true))
}

/// The one of `known` that `name` is likely a slip for, whatever the letter case.
pub(crate) fn near<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    // The distance takes time by the product of the lengths.
    let folded = |text: &str| text.chars().take(80).collect::<String>().to_lowercase();
    let name = folded(name);
    let length = name.chars().count();
    let distance = |other: &str| {
        let other = folded(other);
        let distance = strsim::damerau_levenshtein(&name, &other);
        let is_cut_short = length >= 4 && other.starts_with(&name);
        (distance <= (length + 1) / 3 || is_cut_short).then_some(distance)
    };
    let ranked = known.iter().filter_map(|&other| Some((distance(other)?, other)));
    ranked.min_by_key(|&(distance, _)| distance).map(|(_, other)| other)
}

/// Whether two names are of one stack of tiles, in maps of which one has more layers, and nothing in those.
pub(crate) fn is_same_stack(one: &str, other: &str) -> bool {
    let [shorter, longer] = if one.len() < other.len() { [one, other] } else { [other, one] };
    let mut parts = shorter.split('|').peekable();
    longer.split('|').all(|part| parts.next_if_eq(&part).is_some() || part == "-")
        && parts.next().is_none()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_near_name_is_suggested() {
        let known = ["grass", "water", "x", "temperatures"];
        let suggestions =
            ["GRASS", "Watre", "X", "temp", "y", "castle"].map(|name| near(name, &known));
        assert_eq!(
            suggestions,
            [Some("grass"), Some("water"), Some("x"), Some("temperatures"), None, None]
        );
    }

    #[test]
    fn only_whole_numbers_lose_their_point() {
        let names = ["1.0", "-2.00", "3.000e+00", "1.5", "007", "1e3", "."].map(canonical);
        assert_eq!(names, ["1", "-2", "3", "1.5", "007", "1e3", "."]);
    }

    #[test]
    fn a_stack_is_the_same_with_more_empty_layers() {
        let others = ["11|68|-", "-|11|-|68", "68|11|-", "11|68|3", "11|-"];
        assert_eq!(
            others.map(|other| is_same_stack("11|68", other)),
            [true, true, false, false, false]
        );
        assert!(!is_same_stack("11|-", "-|11"));
    }
}
