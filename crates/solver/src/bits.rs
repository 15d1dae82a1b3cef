//! Sets of states as slices of 64-bit words: state `s` is bit `s % 64` of word `s / 64`.

use crate::State;

pub(crate) fn words_for(states: usize) -> usize {
    states.div_ceil(64)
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

/// Byte `index` of a set: states `8 * index` to `8 * index + 7`.
#[inline(always)]
pub(crate) fn byte(set: &[u64], index: usize) -> usize {
    let bytes: &[u8] = bytemuck::cast_slice(set);
    bytes[if cfg!(target_endian = "big") { index ^ 7 } else { index }].into()
}
