//! The evolution of samples, judged by the pixels of what it breeds.

use std::collections::HashSet;

use wavesmith::{PatternJob, Recipe};
use wavesmith_formats::{Document, InputError};
use wavesmith_grid::{Grid, Pos};
use wavesmith_solver::State;

fn job(subset: &str, patterns: &str) -> Result<PatternJob, InputError> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../samples/overworld/r.toml");
    let text = format!(
        "rules = {{ from = 'overworld.toml', subset = '{subset}' }}\nlevel.size = 8\npatterns = {{ {patterns} }}"
    );
    PatternJob::new(&Recipe::from_document(Document::from_text(path, text))?)
}

fn is_seamless(job: &PatternJob, level: &Grid<State>) -> bool {
    let picture = job.rules().palette().draw(level);
    let side = picture.size().width;
    (16..side).step_by(16).all(|seam| {
        (0..side).all(|along| {
            picture[Pos::new(seam - 1, along)] == picture[Pos::new(seam, along)]
                && picture[Pos::new(along, seam - 1)] == picture[Pos::new(along, seam)]
        })
    })
}

#[test]
fn a_flawless_sample_and_its_maps_are_seamless_and_a_random_one_is_not() {
    for subset in ["simple", "medium", "full"] {
        let job = job(subset, "").unwrap();
        let found = job.run(1);
        assert!(found.population[0].is_flawless && is_seamless(&job, &found.population[0].sample));
        assert!(
            found.maps[0].is_some()
                && found.maps.iter().flatten().all(|map| is_seamless(&job, map))
        );
        job.search()
            .run(1, None, |gene| assert_eq!(gene.is_flawless, is_seamless(&job, &gene.sample)));
    }
}

#[test]
fn every_operator_improves_on_the_first_generation_and_repeats_itself() {
    for operator in 1..=9 {
        let job = job("medium", &format!("operator = {operator}, population = 20")).unwrap();
        let mut fitnesses = Vec::new();
        let last = job.search().run(2, None, |gene| fitnesses.push(gene.fitness));
        assert!(fitnesses[..20].iter().all(|&first| first < last[0].fitness), "{operator}");
        assert!(fitnesses.iter().all(|&any| any <= last[0].fitness), "an elite was lost");
        assert_eq!(last, job.run(2).population);
    }
}

#[test]
fn the_diversity_term_brings_in_more_tiles() {
    let [plain, diverse] = [0, 1].map(|diversity| {
        let job = job("full", &format!("operator = 9, generations = 20, diversity = {diversity}"))
            .unwrap();
        let sample = job.run(3).population.remove(0).sample;
        sample
            .cells()
            .iter()
            .map(|&tile| job.rules().palette().family(tile))
            .collect::<HashSet<_>>()
            .len()
    });
    assert!(diverse > plain + 3, "{diverse} against {plain}");
}

#[test]
fn a_bad_setting_is_refused_at_its_line() {
    for keys in [
        "operator = 0",
        "operator = 10",
        "population = 10",
        "sample = 1",
        "flawless = 2",
        "diversity = -1",
    ] {
        assert!(job("simple", keys).unwrap_err().to_string().contains("r.toml:3"), "{keys}");
    }
}
