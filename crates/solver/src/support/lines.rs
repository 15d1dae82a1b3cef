//! Words that start on a cache line, so that no vector load straddles two.

use std::ops::{Deref, DerefMut};

const LINE_WORDS: usize = 8;

#[derive(Debug)]
pub(super) struct Lines {
    words: Vec<u64>,
    first: usize,
    length: usize,
}

impl Lines {
    pub(super) fn zeroed(length: usize) -> Self {
        let words = vec![0; length + LINE_WORDS];
        let first = words.as_ptr().addr().wrapping_neg() / 8 % LINE_WORDS;
        Self { words, first, length }
    }
}

impl Deref for Lines {
    type Target = [u64];

    #[inline(always)]
    fn deref(&self) -> &[u64] {
        &self.words[self.first..][..self.length]
    }
}

impl DerefMut for Lines {
    fn deref_mut(&mut self) -> &mut [u64] {
        &mut self.words[self.first..][..self.length]
    }
}
