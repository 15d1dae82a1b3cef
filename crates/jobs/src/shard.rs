use std::{ops::Range, str::FromStr};

/// One of several shares of a large job, each for a process or a machine of its own. It is written `K/N`, where K
/// counts from 1 or from 0, as job arrays do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// Its share of `all`, if they are dealt out in turn.
    pub fn dealt<T>(self, all: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        all.skip(self.index).step_by(self.count)
    }

    /// Its share of so many things in `all`, if each shard takes some that follow one another.
    pub fn stretch(self, all: usize) -> Range<usize> {
        let cut = |index: usize| (index as u128 * all as u128 / self.count as u128) as usize;
        cut(self.index)..cut(self.index + 1)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('/').map(|(index, count)| (index.parse::<usize>(), count.parse())) {
            Some((Ok(index), Ok(count))) if count > 0 && index <= count => {
                Ok(Self { index: index % count, count })
            }
            _ => Err("write K/N, such as 2/4, with K no more than N"),
        }
    }
}
