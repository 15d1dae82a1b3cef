//! Which copy each reference between entities leads to in a new level.
//!
//! It is the nearest copy of the entity that it led to, or else of that kind. A symmetrical one needs a partner that has
//! no other, and an entity that is left without a reference that it requires is left out.

use std::collections::HashMap;

use wavesmith_grid::Pos;

use crate::{LdtkProject, entities::Entity, model::items};

/// A reference that an entity of a sample has.
struct Reference<'a> {
    field: i64,
    target: &'a str,
    is_required: bool,
    is_symmetrical: bool,
}

/// The entities of a level, and what they refer to.
pub(crate) struct Links<'a> {
    pub(crate) props: Vec<(Pos, &'a Entity)>,
    /// By a copy's place in `props`, and the `iid` that its original refers to.
    targets: HashMap<(usize, &'a str), usize>,
}

impl<'a> Links<'a> {
    pub(crate) fn new(project: &'a LdtkProject, props: Vec<(Pos, &'a Entity)>) -> Self {
        let kinds: HashMap<&str, usize> =
            project.entities.iter().map(|entity| (iid(entity), entity.def)).collect();
        let mut links = Self { props, targets: HashMap::new() };
        loop {
            let references: Vec<Vec<Reference>> =
                links.props.iter().map(|(_, entity)| references(project, entity)).collect();
            links.link(&references, &kinds);
            let count = links.props.len();
            let mut is_whole = references.iter().enumerate().map(|(copy, references)| {
                references
                    .iter()
                    .all(|own| !own.is_required || links.targets.contains_key(&(copy, own.target)))
            });
            links.props.retain(|_| is_whole.next() == Some(true));
            if links.props.len() == count {
                return links;
            }
        }
    }

    /// Where the reference of `copy` to the entity with this `iid` leads.
    pub(crate) fn target(&self, copy: usize, iid: &str) -> Option<usize> {
        self.targets.get(&(copy, iid)).copied()
    }

    /// The first copy of the entity with this `iid`.
    pub(crate) fn first(&self, wanted: &str) -> Option<usize> {
        self.props.iter().position(|(_, entity)| iid(entity) == wanted)
    }

    fn link(&mut self, references: &[Vec<Reference<'a>>], kinds: &HashMap<&str, usize>) {
        self.targets.clear();
        let mut by_kind: HashMap<usize, Vec<usize>> = HashMap::new();
        self.props
            .iter()
            .enumerate()
            .for_each(|(copy, (_, entity))| by_kind.entry(entity.def).or_default().push(copy));
        for (copy, own) in references
            .iter()
            .enumerate()
            .flat_map(|(copy, all)| all.iter().map(move |own| (copy, own)))
        {
            let is_free =
                |copy: usize, reference: &Reference| self.target(copy, reference.target).is_none();
            let back = |other: usize| {
                references[other]
                    .iter()
                    .find(|back| back.field == own.field && is_free(other, back))
            };
            // The editor makes a reference symmetrical only between entities of one kind.
            let is_mutual =
                own.is_symmetrical && kinds.get(own.target) == Some(&self.props[copy].1.def);
            let others = kinds
                .get(own.target)
                .and_then(|kind| by_kind.get(kind))
                .into_iter()
                .flatten()
                .copied();
            let rank = |&other: &usize| {
                let (from, (to, entity)) = (self.props[copy].0, self.props[other]);
                (iid(entity) != own.target, from.x.abs_diff(to.x) + from.y.abs_diff(to.y))
            };
            let best = others
                .filter(|&other| other != copy && (!is_mutual || back(other).is_some()))
                .min_by_key(rank);
            let Some(other) = best.filter(|_| is_free(copy, own)) else { continue };
            let back = back(other).filter(|_| is_mutual).map(|back| ((other, back.target), copy));
            self.targets.extend(back.into_iter().chain([((copy, own.target), other)]));
        }
    }
}

fn iid(entity: &Entity) -> &str {
    entity.json["iid"].as_str().unwrap_or_default()
}

fn references<'a>(project: &LdtkProject, entity: &'a Entity) -> Vec<Reference<'a>> {
    let mut references = Vec::new();
    for field in items(&entity.json["fieldInstances"]) {
        let defs = &project.defs.entities[entity.def].field_defs;
        let Some(def) = defs.iter().find(|def| field["defUid"] == def.uid) else { continue };
        let value = &field["__value"];
        // An array that loses an item is only shorter.
        let is_required = def.can_be_null == Some(false) && !value.is_array();
        let targets =
            items(value).iter().chain([value]).filter_map(|value| value["entityIid"].as_str());
        references.extend(targets.map(|target| Reference {
            field: def.uid,
            target,
            is_required,
            is_symmetrical: def.symmetrical_ref,
        }));
    }
    references
}
