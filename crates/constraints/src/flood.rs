//! Floods a graph from several seeds at once, merging floods as they meet.
//!
//! It can stop as soon as one flood is left, so telling whether a change has split a graph costs
//! only as much as the detour round the change, or the smaller of the parts.

const DRY: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pool {
    parent: u32,
    /// How many of its sites have yet to spread.
    spreading: u32,
    /// The sum of its sites' tallies.
    pub(crate) tally: [u32; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct Flood {
    /// By site: the seed whose flood reached it.
    seed_of: Vec<u32>,
    pools: Vec<Pool>,
    /// The sites reached, in order. Those from `next` on have yet to spread.
    reached: Vec<u32>,
    next: usize,
    rising: usize,
}

impl Flood {
    pub(crate) fn new(sites: usize) -> Self {
        Self {
            seed_of: vec![DRY; sites],
            pools: Vec::new(),
            reached: Vec::new(),
            next: 0,
            rising: 0,
        }
    }

    pub(crate) fn clear(&mut self) {
        self.reached.drain(..).for_each(|site| self.seed_of[site as usize] = DRY);
        self.pools.clear();
        self.next = 0;
        self.rising = 0;
    }

    pub(crate) fn seed(&mut self, site: usize, tally: [u32; 2]) {
        if self.seed_of[site] == DRY {
            self.seed_of[site] = self.pools.len() as u32;
            self.pools.push(Pool { parent: self.pools.len() as u32, spreading: 1, tally });
            self.reached.push(site as u32);
            self.rising += 1;
        }
    }

    /// Seeds `site` as part of the first pool, which there must be. Nothing may have spread yet.
    pub(crate) fn seed_first_pool(&mut self, site: usize, tally: [u32; 2]) {
        if self.seed_of[site] == DRY {
            self.seed_of[site] = 0;
            self.reached.push(site as u32);
            let pool = &mut self.pools[0];
            pool.spreading += 1;
            pool.tally = [pool.tally[0] + tally[0], pool.tally[1] + tally[1]];
        }
    }

    /// How many pools may still grow.
    pub(crate) fn rising(&self) -> usize {
        self.rising
    }

    /// The pool that spreads next.
    pub(crate) fn upcoming(&mut self) -> Option<Pool> {
        let root = self.root(self.seed_of[*self.reached.get(self.next)? as usize]);
        Some(self.pools[root])
    }

    /// Spreads one site to its `exits`. If that completes its pool, returns the pool's number.
    /// There must be a rising pool.
    #[inline]
    pub(crate) fn spread<Exits: Iterator<Item = usize>>(
        &mut self,
        exits: impl FnOnce(usize) -> Exits,
        tally: impl Fn(usize) -> [u32; 2],
    ) -> Option<usize> {
        let site = self.reached[self.next] as usize;
        self.next += 1;
        let root = self.root(self.seed_of[site]);
        let mut pool = self.pools[root];
        for exit in exits(site) {
            let joined = match self.seed_of[exit] {
                DRY => {
                    self.seed_of[exit] = root as u32;
                    self.reached.push(exit as u32);
                    Pool { parent: 0, spreading: 1, tally: tally(exit) }
                }
                seed => match self.root(seed) {
                    other if other == root => continue,
                    other => {
                        self.rising -= 1;
                        self.pools[other].parent = root as u32;
                        self.pools[other]
                    }
                },
            };
            pool.spreading += joined.spreading;
            pool.tally = [pool.tally[0] + joined.tally[0], pool.tally[1] + joined.tally[1]];
        }
        pool.spreading -= 1;
        self.pools[root] = pool;
        self.rising -= usize::from(pool.spreading == 0);
        (pool.spreading == 0).then_some(root)
    }

    pub(crate) fn pool(&self, number: usize) -> Pool {
        self.pools[number]
    }

    /// The sites reached so far.
    pub(crate) fn reached(&self) -> usize {
        self.reached.len()
    }

    /// The site that was reached in this place.
    pub(crate) fn site(&self, place: usize) -> usize {
        self.reached[place] as usize
    }

    /// The number of the pool that `site` is in, if that pool is complete.
    pub(crate) fn complete_pool(&mut self, site: usize) -> Option<usize> {
        let root =
            Some(self.seed_of[site]).filter(|&seed| seed != DRY).map(|seed| self.root(seed))?;
        (self.pools[root].spreading == 0).then_some(root)
    }

    #[inline]
    fn root(&mut self, seed: u32) -> usize {
        let mut seed = seed as usize;
        while self.pools[seed].parent as usize != seed {
            self.pools[seed].parent = self.pools[self.pools[seed].parent as usize].parent;
            seed = self.pools[seed].parent as usize;
        }
        seed
    }
}
