//! Supports of domains of any width, across any number of relations.
//!
//! States that allow the same neighbours show the same *face*, and work follows faces. It also follows the
//! smaller of two sets: the states that are left, or those lost since the last revision. A lost state
//! *backed* some faces next door. Such a face is gone once none of its backers is left, and most are saved
//! at a glance by two *witnesses*, the words that have most of its other backers.

use super::recent::{LEAST_RECALLED_STATES, LEAST_RECALLED_WORDS, Recent};
use crate::{Relation, Ruleset, State, bits, lists::Lists};

/// If the states back more faces than this across a relation, on average, losses are not followed.
const MOST_BACKED: usize = 16;

/// Four words of a set, with their places. A fixed number makes most loops over a set run just once.
#[derive(Clone, Copy, Debug, Default)]
struct Chunk {
    places: [u16; 4],
    masks: [u64; 4],
}

/// The words that `sorted` has states in, the fullest first.
fn occupied_words(sorted: &[State]) -> Vec<(u16, u64)> {
    let word = |run: &[State]| {
        ((run[0] / 64) as u16, run.iter().fold(0u64, |word, state| word | 1 << (state % 64)))
    };
    let mut words: Vec<_> = sorted.chunk_by(|a, b| a / 64 == b / 64).map(word).collect();
    words.sort_by_key(|(_, mask)| mask.count_zeros());
    words
}

fn chunks(words: &[(u16, u64)]) -> impl Iterator<Item = Chunk> {
    words.chunks(4).map(|words| {
        let word = |index: usize| words.get(index).copied().unwrap_or((index as u16 % 4, 0));
        Chunk {
            places: std::array::from_fn(|index| word(index).0),
            masks: std::array::from_fn(|index| word(index).1),
        }
    })
}

/// A face that a state backs: two witnesses, and two words of the supports that go if neither is left.
#[derive(Clone, Copy, Debug, Default)]
struct Backing {
    witnesses: [u16; 2],
    others: [u64; 2],
    places: [u32; 2],
    members: [u64; 2],
    /// 0, if those are all that there is to it. Otherwise it has no members here, and is looked at in full.
    face: u32,
}

#[derive(Debug)]
pub(crate) struct SparseTable {
    relations: usize,
    /// Each relation's support has this many words, so that a chunk's padding has places of its own.
    stride: usize,
    /// By state, then relation. Faces of all relations are numbered together.
    face_of: Vec<u32>,
    /// By face: its relation, the states that show it, and those that it allows, which are its backers.
    relation_of: Vec<u32>,
    members: Lists<Chunk>,
    allowed: Lists<Chunk>,
    /// By state, unless there would be too many.
    backings: Option<Lists<Backing>>,
    /// How many states that are left take as long as one that is lost.
    cost_of_loss: usize,
    /// All states, and their supports.
    all: Vec<u64>,
    anywhere: Vec<u64>,
}

#[derive(Clone, Debug)]
pub(crate) struct SparseScratch {
    faces: FaceList,
    lost: Vec<u64>,
    supports: Vec<u64>,
    recent: Recent,
}

/// Space to list faces without repeats, from a set of states that is used up.
#[derive(Clone, Debug)]
struct FaceList {
    is_listed: Vec<bool>,
    list: Vec<u32>,
    states: Vec<u64>,
}

impl SparseTable {
    pub(crate) fn new(rules: &Ruleset, relations: usize) -> Self {
        let states = rules.states();
        let relations = relations.next_multiple_of(2);
        let mut table = Self {
            relations,
            stride: bits::words_for(states).max(4),
            face_of: vec![0; states * relations],
            // Face 0 allows nothing: it serves relations that the ruleset never mentions.
            relation_of: vec![0],
            members: Lists::with_capacity(states),
            allowed: Lists::with_capacity(states),
            backings: None,
            cost_of_loss: 0,
            all: bits::from_states(bits::words_for(states), 0..states as State),
            anywhere: Vec::new(),
        };
        table.members.push([]);
        table.allowed.push([]);
        let mut backings = Vec::new();
        let most_backings = MOST_BACKED * states * relations;
        for relation in 0..relations {
            let Some(faces) = rules.faces(Relation::from_index(relation)) else { continue };
            let first = table.members.len() as u32;
            let members =
                Lists::by_key(faces.allowed.len(), faces.face_of.iter().copied().zip(0..));
            for (state, &face) in faces.face_of.iter().enumerate() {
                table.face_of[state * relations + relation] = first + face;
            }
            for face in 0..members.len() as u32 {
                let backers = faces.allowed.get(face);
                let words = occupied_words(backers);
                table.relation_of.push(relation as u32);
                let members = occupied_words(members.get(face));
                table.members.push(chunks(&members));
                // The face looks back at its backers, so from them its members lie the other way.
                let start = (relation ^ 1) * table.stride;
                table.allowed.push(chunks(&words));
                if backings.len() <= most_backings {
                    backings.extend(backers.iter().map(|&state| {
                        (state, Backing::new(first + face, state, &words, &members, start))
                    }));
                }
            }
        }
        table.cost_of_loss = 1 + backings.len() / (states * relations);
        table.backings = (backings.len() <= most_backings)
            .then(|| Lists::by_key(states, backings.iter().copied()));
        let mut scratch = table.scratch(table.all.len());
        table.add_allowed(&table.all, &mut scratch.faces, &mut scratch.supports);
        table.anywhere = scratch.supports;
        table
    }

    pub(crate) fn scratch(&self, words: usize) -> SparseScratch {
        let faces = self.members.len();
        let length = self.stride * self.relations;
        SparseScratch {
            faces: FaceList {
                is_listed: vec![false; faces],
                list: vec![0; faces + 1],
                states: vec![0; words],
            },
            lost: vec![0; words],
            supports: vec![0; length],
            recent: Recent::new(if words < LEAST_RECALLED_WORDS { 0 } else { 2 * words + length }),
        }
    }

    /// How far apart the relations are in what [`SparseTable::supports`] returns.
    #[inline(always)]
    pub(crate) fn stride(&self) -> usize {
        self.stride
    }

    /// What the neighbours of `domain` may keep, across each relation in turn, and about how many states were read
    /// for that. If `before` is given, they must already fit that earlier, wider domain.
    #[inline(always)]
    pub(crate) fn supports<'a>(
        &self,
        domain: &[u64],
        before: Option<&[u64]>,
        scratch: &'a mut SparseScratch,
    ) -> (&'a [u64], usize) {
        let SparseScratch { faces, lost, supports, recent } = scratch;
        let changes = lost.iter_mut().zip(before.unwrap_or(&self.all).iter().zip(domain));
        changes.for_each(|(lost, (was, is))| *lost = was & !is);
        let [losses, left] = [self.cost_of_loss * bits::count(lost), bits::count(domain)];
        let backings = self.backings.as_ref().filter(|_| losses < left);
        let read = if backings.is_some() { losses } else { left };
        if backings.is_none() {
            lost.fill(0);
        }
        let length = supports.len();
        if read < LEAST_RECALLED_STATES || domain.len() < LEAST_RECALLED_WORDS {
            self.find(domain, lost, backings, faces, supports);
            return (supports, read);
        }
        let supports = recent.get(
            [domain, lost],
            length,
            #[inline(always)]
            |slot| self.find(domain, lost, backings, faces, slot),
        );
        (supports, read)
    }

    #[inline(always)]
    fn find(
        &self,
        domain: &[u64],
        lost: &[u64],
        backings: Option<&Lists<Backing>>,
        faces: &mut FaceList,
        supports: &mut [u64],
    ) {
        match backings {
            Some(backings) => self.remove_unbacked(domain, lost, backings, faces, supports),
            None => self.add_allowed(domain, faces, supports),
        }
    }

    #[inline(always)]
    fn remove_unbacked(
        &self,
        domain: &[u64],
        lost: &[u64],
        backings: &Lists<Backing>,
        FaceList { is_listed, list, states }: &mut FaceList,
        supports: &mut [u64],
    ) {
        let is_listed = is_listed.as_mut_slice();
        let list = list.as_mut_slice();
        states.copy_from_slice(lost);
        supports.copy_from_slice(&self.anywhere);
        let mut doubtful = 0;
        bits::drain(
            states,
            #[inline(always)]
            |state| {
                for &Backing { witnesses, others, places, members, face } in backings.get(state) {
                    let left =
                        |witness: usize| domain[usize::from(witnesses[witness])] & others[witness];
                    let is_doubtful = left(0) | left(1) == 0;
                    for (place, members) in places.into_iter().zip(members) {
                        supports[place as usize] &= !(members * u64::from(is_doubtful));
                    }
                    let is_new = is_doubtful & (face != 0) & !is_listed[face as usize];
                    is_listed[face as usize] |= is_new;
                    list[doubtful] = face;
                    doubtful += usize::from(is_new);
                }
            },
        );
        let mut gone = 0;
        for place in 0..doubtful {
            let face = list[place];
            is_listed[face as usize] = false;
            let mut backers = 0;
            for Chunk { places, masks } in self.allowed.get(face) {
                for (&place, mask) in places.iter().zip(masks) {
                    backers |= domain.get(usize::from(place)).unwrap_or(&0) & mask;
                }
            }
            list[gone] = face;
            gone += usize::from(backers == 0);
        }
        for &face in &list[..gone] {
            let relation = self.relation_of[face as usize] as usize ^ 1;
            let support = &mut supports[relation * self.stride..][..self.stride];
            for Chunk { places, masks } in self.members.get(face) {
                for (&place, mask) in places.iter().zip(masks) {
                    support[usize::from(place)] &= !mask;
                }
            }
        }
    }

    #[inline(always)]
    fn add_allowed(&self, domain: &[u64], faces: &mut FaceList, supports: &mut [u64]) {
        let FaceList { is_listed, list, states } = faces;
        let is_listed = is_listed.as_mut_slice();
        let list = list.as_mut_slice();
        states.copy_from_slice(domain);
        supports.fill(0);
        let mut count = 0;
        bits::drain(
            states,
            #[inline(always)]
            |state| {
                for &face in &self.face_of[state as usize * self.relations..][..self.relations] {
                    list[count] = face;
                    count += usize::from(!std::mem::replace(&mut is_listed[face as usize], true));
                }
            },
        );
        for &face in &list[..count] {
            is_listed[face as usize] = false;
            let relation = self.relation_of[face as usize] as usize;
            let support = &mut supports[relation * self.stride..][..self.stride];
            for Chunk { places, masks } in self.allowed.get(face) {
                for (&place, mask) in places.iter().zip(masks) {
                    support[usize::from(place)] |= mask;
                }
            }
        }
    }
}

impl Backing {
    /// How `state` backs `face`. The words of its `members` are placed from `start` on.
    fn new(
        face: u32,
        state: State,
        backers: &[(u16, u64)],
        members: &[(u16, u64)],
        start: usize,
    ) -> Self {
        let without = |&(place, mask): &(u16, u64)| {
            (place, mask & !(u64::from(u32::from(place) == state / 64) << (state % 64)))
        };
        let mut others = backers.iter().map(without).filter(|&(_, mask)| mask != 0);
        let witnesses = [(); 2].map(|()| others.next().unwrap_or_default());
        let is_small = others.next().is_none() && members.len() <= 2;
        let members = [0, 1].map(|word| {
            members.get(word).copied().filter(|_| is_small).unwrap_or((word as u16, 0))
        });
        Self {
            witnesses: witnesses.map(|(place, _)| place),
            others: witnesses.map(|(_, mask)| mask),
            places: members.map(|(place, _)| start as u32 + u32::from(place)),
            members: members.map(|(_, mask)| mask),
            face: if is_small { 0 } else { face },
        }
    }
}
