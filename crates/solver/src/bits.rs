//! Sets of states as slices of 64-bit words: state `s` is bit `s % 64` of word `s / 64`.

use crate::State;

/// How many words a set of so many `states` has. Wide sets are padded to whole vectors, so that fewer widths need code of their own.
pub fn words_for(states: usize) -> usize {
    match states.div_ceil(64) {
        words @ ..=8 => words,
        words => words.next_multiple_of(4),
    }
}

#[inline(always)]
pub(crate) fn contains(set: &[u64], state: State) -> bool {
    set.get(state as usize / 64).is_some_and(|word| word >> (state % 64) & 1 == 1)
}

#[inline(always)]
pub(crate) fn insert(set: &mut [u64], state: State) {
    set[state as usize / 64] |= 1 << (state % 64);
}

#[inline(always)]
pub(crate) fn is_empty(set: &[u64]) -> bool {
    set.iter().fold(0, |any, word| any | word) == 0
}

#[inline(always)]
pub(crate) fn count(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}

/// The state in a set of exactly one. It has no branch to mispredict.
#[inline(always)]
pub(crate) fn only(set: &[u64]) -> State {
    let in_word = |(index, &word): (usize, &u64)| {
        if word == 0 { 0 } else { index as State * 64 + word.trailing_zeros() }
    };
    set.iter().enumerate().map(in_word).sum()
}

#[inline(always)]
pub(crate) fn iter(set: &[u64]) -> impl Iterator<Item = State> + '_ {
    set.iter().enumerate().flat_map(|(index, &word)| {
        let mut rest = word;
        std::iter::from_fn(move || {
            let bit = (rest != 0).then(|| rest.trailing_zeros())?;
            rest &= rest - 1;
            Some(index as State * 64 + bit)
        })
    })
}

pub(crate) fn from_states(words: usize, states: impl IntoIterator<Item = State>) -> Vec<u64> {
    let mut set = vec![0; words];
    states.into_iter().for_each(|state| insert(&mut set, state));
    set
}

/// Leaves `set` with just those of `states` that it has room for.
pub(crate) fn set_to(set: &mut [u64], states: impl Iterator<Item = State>) {
    set.fill(0);
    let room = 64 * set.len();
    states.filter(|&state| (state as usize) < room).for_each(|state| insert(set, state));
}

/// As [`iter`], in a form that always compiles to two plain loops.
#[inline(always)]
pub(crate) fn for_each(set: &[u64], mut visit: impl FnMut(State)) {
    for (index, &word) in set.iter().enumerate() {
        let mut rest = word;
        while rest != 0 {
            visit(index as State * 64 + rest.trailing_zeros());
            rest &= rest - 1;
        }
    }
}

/// As [`for_each`], and empties `set`. It is one loop, so with a state or two in each of many words, only
/// its end is mispredicted.
#[inline(always)]
pub(crate) fn drain(set: &mut [u64], mut visit: impl FnMut(State)) {
    for (chunk, words) in set.chunks_mut(64).enumerate() {
        let flag = |(index, &word): (usize, &u64)| u64::from(word != 0) << index;
        let mut occupied = words.iter().enumerate().map(flag).fold(0, |all, flag| all | flag);
        while occupied != 0 {
            let index = occupied.trailing_zeros();
            let word = words[index as usize];
            let rest = word & (word - 1);
            words[index as usize] = rest;
            occupied &= occupied - u64::from(rest == 0);
            visit((chunk as State * 64 + index) * 64 + word.trailing_zeros());
        }
    }
}

/// Byte `index` of a set: states `8 * index` to `8 * index + 7`.
#[inline(always)]
pub(crate) fn byte(set: &[u64], index: usize) -> usize {
    let bytes: &[u8] = bytemuck::cast_slice(set);
    bytes[if cfg!(target_endian = "big") { index ^ 7 } else { index }].into()
}
