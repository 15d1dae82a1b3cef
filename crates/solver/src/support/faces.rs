//! Supports of wide domains, for any number of relations.
//!
//! States that allow the same neighbours show the same *face*, and work follows faces. It also
//! follows the smaller of two sets: the states that are left, or those lost since the last revision.

use crate::{Relation, Ruleset, State, bits, lists::Lists};

/// The non-zero words of a set, each with its place.
type Sparse = Lists<(u32, u64)>;

fn sparse(sorted: &[State], first_word: usize) -> impl Iterator<Item = (u32, u64)> {
    sorted.chunk_by(|a, b| a / 64 == b / 64).map(move |run| {
        (
            first_word as u32 + run[0] / 64,
            run.iter().fold(0, |word, state| word | 1 << (state % 64)),
        )
    })
}

#[derive(Debug)]
pub(crate) struct FaceTable {
    relations: usize,
    /// By state, then relation. Faces of all relations are numbered together.
    face_of: Vec<u32>,
    /// By face: the states that show it.
    members: Sparse,
    /// By face: the states that it allows, placed among the supports of all relations.
    allowed: Sparse,
    /// Whether no two faces of a relation allow the same state, as with overlapping patterns. Only
    /// then does a face that is gone take all that it allowed with it.
    exclusive: bool,
}

/// Space to list faces without repeats.
#[derive(Clone, Debug)]
struct Distinct {
    listed: Vec<bool>,
    list: Vec<u32>,
}

#[derive(Clone, Debug)]
pub(crate) struct FaceScratch {
    faces: Distinct,
    lost: Vec<u64>,
    /// The domain that `supports` was last found for in full, if it still is.
    remembered: Vec<u64>,
    supports: Vec<u64>,
}

impl FaceTable {
    pub(crate) fn new(rules: &Ruleset, relations: usize) -> Self {
        let states = rules.states();
        let words = bits::words_for(rules.states());
        let mut table = Self {
            relations,
            face_of: vec![0; states * relations],
            members: Lists::with_capacity(states),
            allowed: Lists::with_capacity(states),
            exclusive: true,
        };
        // Face 0 allows nothing: it serves relations that the ruleset never mentions.
        table.members.push([]);
        table.allowed.push([]);
        for relation in 0..relations {
            let Some(faces) = rules.faces(Relation::from_index(relation)) else { continue };
            let first = table.members.len() as u32;
            let members =
                Lists::by_key(faces.allowed.len(), faces.face_of.iter().copied().zip(0..));
            for (state, &face) in faces.face_of.iter().enumerate() {
                table.face_of[state * relations + relation] = first + face;
            }
            let mut claimed = vec![false; states];
            for face in 0..members.len() as u32 {
                let members = members.get(face);
                let allowed = faces.allowed.get(face);
                table.members.push(sparse(members, 0));
                table.allowed.push(sparse(allowed, relation * words));
                for &state in allowed {
                    table.exclusive &= !std::mem::replace(&mut claimed[state as usize], true);
                }
            }
        }
        table
    }

    pub(crate) fn scratch(&self, words: usize) -> FaceScratch {
        let faces = self.members.len();
        FaceScratch {
            faces: Distinct { listed: vec![false; faces], list: vec![0; faces + 1] },
            lost: vec![0; words],
            remembered: vec![0; words],
            supports: vec![0; words * self.relations],
        }
    }

    /// What the neighbours of `domain` may keep, across each relation in turn. If `before` is
    /// given, they must already fit that earlier, wider domain.
    #[inline(always)]
    pub(crate) fn supports<'a>(
        &self,
        domain: &[u64],
        before: Option<&[u64]>,
        scratch: &'a mut FaceScratch,
    ) -> &'a [u64] {
        let FaceScratch { faces, lost, remembered, supports } = scratch;
        if let Some(before) = before.filter(|_| self.exclusive) {
            lost.iter_mut()
                .zip(before.iter().zip(domain))
                .for_each(|(lost, (was, is))| *lost = was & !is);
            if 2 * bits::count(lost) < bits::count(domain) {
                remembered.fill(0);
                supports.fill(u64::MAX);
                self.for_each_face(lost, faces, |face| {
                    let members = self.members.get(face).iter();
                    if members.fold(0, |any, &(word, mask)| any | domain[word as usize] & mask) == 0
                    {
                        self.allowed
                            .get(face)
                            .iter()
                            .for_each(|&(word, mask)| supports[word as usize] &= !mask);
                    }
                });
                return supports;
            }
        }
        // At the start, cell after cell has the same domain.
        if remembered != domain {
            remembered.copy_from_slice(domain);
            supports.fill(0);
            self.for_each_face(domain, faces, |face| {
                self.allowed
                    .get(face)
                    .iter()
                    .for_each(|&(word, mask)| supports[word as usize] |= mask);
            });
        }
        supports
    }

    #[inline(always)]
    fn for_each_face(&self, states: &[u64], faces: &mut Distinct, mut visit: impl FnMut(u32)) {
        let listed = faces.listed.as_mut_slice();
        let list = faces.list.as_mut_slice();
        let mut count = 0;
        bits::for_each(states, |state| {
            for &face in &self.face_of[state as usize * self.relations..][..self.relations] {
                list[count] = face;
                count += usize::from(!std::mem::replace(&mut listed[face as usize], true));
            }
        });
        for &face in &list[..count] {
            listed[face as usize] = false;
            visit(face);
        }
    }
}
