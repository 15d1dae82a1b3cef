//! The numbers of one scale's windows, by their parts.
//!
//! The search spends much of its time here, and whether a window is known is a coin toss. So this is a cuckoo table,
//! which reads two slots and has no branch: the reads of many windows can then be under way at once.

use rustc_hash::FxHashMap;

use crate::kinds::{NOVEL, Window};

/// After so many evictions for one window, the table is made larger.
const MOST_EVICTIONS: usize = 200;

#[derive(Debug, Default)]
pub(crate) struct Numbers {
    /// Half of a key, and its window. A novel window is taken for a known one about once in 2^31, which only
    /// misleads the search a little. Their number is a power of two.
    slots: Vec<(u32, Window)>,
}

impl Numbers {
    pub(crate) fn new(by_key: &FxHashMap<u64, Window>) -> Self {
        // The map's own order differs between platforms.
        let mut entries: Vec<(u64, Window)> =
            by_key.iter().map(|(&key, &window)| (key, window)).collect();
        entries.sort_unstable();
        let least = (entries.len() * 9 / 4).next_power_of_two();
        let slots =
            (0..).find_map(|doublings| place(&entries, least << doublings)).unwrap_or_default();
        Self { slots: slots.into_iter().map(|(key, window)| (tag(key), window)).collect() }
    }

    #[inline]
    pub(crate) fn get(&self, parts: [Window; 4]) -> Window {
        let key = key(parts);
        let [first, second] = homes(key, self.slots.len());
        let if_tagged = |home: usize, otherwise: Window| {
            let (found, window) = self.slots[home];
            std::hint::select_unpredictable(found == tag(key), window, otherwise)
        };
        if_tagged(first, if_tagged(second, NOVEL))
    }
}

/// `None` if they do not fit in so many slots.
fn place(entries: &[(u64, Window)], length: usize) -> Option<Vec<(u64, Window)>> {
    let mut slots = vec![(0, NOVEL); length];
    for &entry in entries {
        let mut homeless = entry;
        let mut home = homes(entry.0, length)[0];
        (0..MOST_EVICTIONS).find(|_| {
            homeless = std::mem::replace(&mut slots[home], homeless);
            let [first, second] = homes(homeless.0, length);
            home ^= first ^ second;
            homeless.1 == NOVEL
        })?;
    }
    Some(slots)
}

#[inline]
fn homes(key: u64, length: usize) -> [usize; 2] {
    let home = |hash: u64| (hash >> 32) as usize & (length - 1);
    [home(key), home(key.wrapping_mul(0x9E37_79B9_7F4A_7C15))]
}

#[inline]
fn tag(key: u64) -> u32 {
    key as u32
}

/// Two windows share a key about once in 2^64, and would then only be counted as one.
#[inline]
pub(crate) fn key([a, b, c, d]: [Window; 4]) -> u64 {
    let pair = |low: Window, high: Window| u64::from(low) | u64::from(high) << 32;
    let mix = |word: u64, factor: u64| {
        let product = word.wrapping_mul(factor);
        product ^ product >> 32
    };
    mix(mix(pair(a, b), 0x9E37_79B9_7F4A_7C15).wrapping_add(pair(c, d)), 0xD6E8_FEB8_6659_FD93)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_window_has_its_number_and_any_other_is_novel() {
        let parts = |number: Window| [number % 7, number / 7 % 11, number / 77 % 13, number / 1001];
        for count in [0, 1, 2, 113, 910, 29_127] {
            let by_key = (1..=count).map(|number| (key(parts(number)), number)).collect();
            let numbers = Numbers::new(&by_key);
            assert!((1..=count).all(|number| numbers.get(parts(number)) == number));
            assert!((count + 1..count + 5000).all(|number| numbers.get(parts(number)) == NOVEL));
        }
    }
}
