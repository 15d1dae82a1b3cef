//! A list of lists in one allocation.

#[derive(Debug, PartialEq)]
pub(crate) struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    pub(crate) fn with_capacity(lists: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Self { starts, items: Vec::with_capacity(2 * lists) }
    }

    /// One list for each key below `keys`, of the items that come with it, in their order.
    pub(crate) fn by_key(keys: usize, items: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        // Each list's place is counted one entry late, so that filling it moves that to its end.
        let mut starts = vec![0; keys + 2];
        items.clone().for_each(|(key, _)| starts[key as usize + 2] += 1);
        (1..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
        let mut sorted = vec![T::default(); starts.pop().unwrap_or(0) as usize];
        for (key, item) in items {
            let next = &mut starts[key as usize + 1];
            sorted[*next as usize] = item;
            *next += 1;
        }
        Self { starts, items: sorted }
    }

    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub(crate) fn get(&self, list: u32) -> &[T] {
        &self.items[self.starts[list as usize] as usize..self.starts[list as usize + 1] as usize]
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = &mut [T]> {
        let mut rest = self.items.as_mut_slice();
        self.starts.windows(2).map(move |ends| {
            rest.split_off_mut(..(ends[1] - ends[0]) as usize).expect("the lists cover the items")
        })
    }
}
