//! Small recipes that mix features, each judged by code that shares nothing with the product.
//!
//! `MIXES=5000 cargo test --test mixes` draws that many, and `MIX=N` only the one from that seed.

mod draw;
mod files;
mod judge;
mod mix;
mod pairs;
mod space;

use std::{collections::BTreeMap, ops::ControlFlow};

use wavesmith::{Error, Generated, prelude::*};

use mix::{Edit, Level, Mix};

const USUAL_MIXES: u64 = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Level,
    /// By trying every level.
    ProvenImpossible,
    /// It is too large for that.
    Impossible,
    GaveUp,
}

#[test]
fn every_level_is_right_and_no_proof_is_false() {
    let number = |name: &str| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let seeds = number("MIX").map_or(0..number("MIXES").unwrap_or(USUAL_MIXES), |one| one..one + 1);
    let mut outcomes = BTreeMap::new();
    let mut faults = Vec::new();
    for seed in seeds.clone() {
        let mix = draw::mix(seed);
        match check(&mix, seed) {
            Ok(outcome) => *outcomes.entry(outcome).or_insert(0) += 1,
            Err(fault) => faults.push(format!("MIX={seed}: {fault}\n{}", files::shown(&mix))),
        }
    }
    println!("{outcomes:?}");
    assert!(faults.is_empty(), "{} are wrong:\n{}", faults.len(), faults.join("\n"));
    if seeds.end >= seeds.start + 100 {
        assert!(
            2 * outcomes[&Outcome::Level] > seeds.end
                && 20 * outcomes[&Outcome::ProvenImpossible] > seeds.end
        );
    }
}

fn check(mix: &Mix, seed: u64) -> Result<Outcome, String> {
    let unedited = match generate(mix, 0, seed) {
        Ok((level, _)) => level,
        Err(Error::Unsatisfiable(why)) => {
            return match judge::search(mix) {
                Some(Some(level)) => Err(format!("{why}, but this is a level: {level:?}")),
                Some(None) => Ok(Outcome::ProvenImpossible),
                None => Ok(Outcome::Impossible),
            };
        }
        Err(Error::GaveUp(_)) => return Ok(Outcome::GaveUp),
        Err(error) => return Err(error.to_string()),
    };
    judge::check(mix, &unedited)?;
    if let Some([x, y]) = mix.window {
        let (next, _) = generate(&Mix { window: Some([x + 1, y]), ..mix.clone() }, 0, seed)
            .map_err(|error| error.to_string())?;
        let mut shared = (0..mix.space.sites()).filter(|&site| mix.space.place(site)[0] > 0);
        if shared.any(|site| unedited[site] != next[site - 1]) {
            return Err("two windows differ where they overlap".to_owned());
        }
    }
    let mut level = unedited;
    let mut locked = vec![false; level.len()];
    for (number, edit) in mix.edits.iter().enumerate() {
        let (next, made) = match generate(mix, number + 1, seed) {
            Err(Error::GaveUp(_)) => return Ok(Outcome::GaveUp),
            made => made.map_err(|error| error.to_string())?,
        };
        judge::check(mix, &next)?;
        keeps(&locked, &level, &next)?;
        match edit {
            Edit::Lock(area) => area.iter().for_each(|&site| locked[site] = true),
            Edit::Paint(tile, sites) => {
                let is_named = |&site: &usize| {
                    let [x, y, _] = mix.space.place(site);
                    made.warnings.iter().any(|warning| warning.contains(&format!("({x}, {y})")))
                        && (locked[site] || made.verdict().is_err())
                };
                if let Some(site) =
                    sites.iter().find(|&site| next[*site].tile != Some(*tile) && !is_named(site))
                {
                    return Err(format!("the paint at site {site} was dropped in silence"));
                }
            }
            Edit::Reroll(_) => {}
        }
        level = next;
    }
    if mix.algorithm.is_some() {
        let job = EvolveMapJob::new(&files::recipe(mix, mix.edits.len()))
            .map_err(|error| error.to_string())?;
        let found = match job.run(seed, None, |_| ControlFlow::Continue(())) {
            Err(Error::GaveUp(_)) => return Ok(Outcome::GaveUp),
            found => found.map_err(|error| error.to_string())?,
        };
        let gallery = found.gallery.iter().flat_map(|bins| bins.cells()).flatten();
        for rated in gallery.chain([found.best.as_ref().ok_or("evolution lost its first level")?]) {
            let evolved = files::level(mix, &job.levels().to_json(&rated.level));
            judge::check(mix, &evolved)
                .and(keeps(&locked, &level, &evolved))
                .map_err(|fault| format!("evolved: {fault}"))?;
        }
    }
    Ok(Outcome::Level)
}

/// The level after the first so many `edits`.
fn generate(mix: &Mix, edits: usize, seed: u64) -> Result<(Level, Generated), Error> {
    let job = GenerateJob::new(&files::recipe(mix, edits))?;
    let made = job.generator().generate_while(seed, |_| true)?;
    Ok((files::level(mix, &job.to_json(&made)), made))
}

fn keeps(locked: &[bool], before: &Level, after: &Level) -> Result<(), String> {
    match (0..locked.len()).find(|&site| locked[site] && before[site] != after[site]) {
        Some(site) => Err(format!("the locked site {site} has changed")),
        None => Ok(()),
    }
}
