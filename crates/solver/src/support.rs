//! Works out which states a domain still allows in each of its neighbours.
//!
//! Work follows faces, not states: however many states show a neighbour the same face, that face's
//! allowed set is added once.

use crate::{Relation, Ruleset, bits};

#[derive(Debug)]
pub(crate) struct Supports {
    relations: usize,
    /// By state, then relation. Faces of all relations are numbered together.
    face_of: Vec<u32>,
    /// By face: where its entries start in `masks`.
    starts: Vec<u32>,
    /// The non-zero words of each face's allowed set, with their place among all relations' words.
    masks: Vec<(u32, u64)>,
}

impl Supports {
    pub(crate) fn new(rules: &Ruleset, relations: usize) -> Self {
        let words = bits::words_for(rules.states());
        let mut face_of = vec![0; rules.states() * relations];
        // Face 0 allows nothing: it serves relations that the ruleset never mentions.
        let mut starts = vec![0, 0];
        let mut masks = Vec::new();
        for relation in 0..relations {
            let Some(faces) = rules.faces(Relation::from_index(relation)) else { continue };
            let first = starts.len() as u32 - 1;
            for (state, face) in faces.face_of.iter().enumerate() {
                face_of[state * relations + relation] = first + face;
            }
            for allowed in &faces.allowed {
                let set = bits::from_states(words, allowed.iter().copied());
                let placed = (relation as u32 * words as u32..).zip(set);
                masks.extend(placed.filter(|&(_, mask)| mask != 0));
                starts.push(masks.len() as u32);
            }
        }
        Self { relations, face_of, starts, masks }
    }

    /// The length of the scratch space that [`Supports::compute`] needs.
    pub(crate) fn scratch_words(&self) -> usize {
        bits::words_for(self.starts.len())
    }

    /// Writes the support of `domain` across each relation in turn to `out`.
    pub(crate) fn compute(&self, domain: &[u64], shown: &mut [u64], out: &mut [u64]) {
        shown.fill(0);
        out.fill(0);
        bits::iter(domain).for_each(|state| {
            for &face in &self.face_of[state as usize * self.relations..][..self.relations] {
                bits::insert(shown, face);
            }
        });
        bits::iter(shown).for_each(|face| {
            let (start, end) = (self.starts[face as usize], self.starts[face as usize + 1]);
            for &(word, mask) in &self.masks[start as usize..end as usize] {
                out[word as usize] |= mask;
            }
        });
    }
}
