//! The inputs of an ablation: every kind of job that some heuristic is for.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use wavesmith::{Document, Files, Recipe};

/// The drawn maps: a folder of the corpus, and how the names of its maps end.
const MAPS: [(&str, &str); 9] = [
    ("maps", "png"),
    ("tiled/city", "zlib.tmx"),
    ("tiled/desert", "tmx"),
    ("tiled/outside", "tmx"),
    ("tiled/paths", "tmx"),
    ("games/mana-world/maps", "tmx"),
    ("games/quilly/map", "tmx"),
    ("games/tuxemon/maps", "tmx"),
    ("ldtk", "_example.ldtk"),
];

/// Each drawn map is made in these ways: a name, the side, and the effort of resemblance.
const WAYS: [(&str, usize, &str); 4] =
    [("small", 24, "1"), ("usual", 64, "1"), ("large", 200, "0.25"), ("plain", 96, "0")];
/// The pictures of maps are also made so large that a plain level has blocks.
const HUGE: (&str, usize, &str) = ("huge", 512, "0");

/// Recipes of the project whose constraints are hard to meet, each with its sides.
const CONSTRAINED: [(&str, &[usize]); 6] = [
    ("crates/wavesmith/tests/cases/one-cave/recipe.toml", &[48, 120]),
    ("crates/wavesmith/tests/cases/one-island/c.toml", &[48, 200]),
    ("crates/wavesmith/tests/cases/one-river/big.toml", &[48, 200]),
    ("crates/recipes/templates/dungeon/recipe.toml", &[48, 200]),
    ("crates/recipes/templates/locks/recipe.toml", &[32, 96]),
    ("samples/village/village.toml", &[48]),
];

/// It paints floor in the dungeon, which has to stay connected.
const STROKE: &str = "[{ kind = 'paint', tile = '.', at = '18,20 19,20 20,20' }]";

pub(super) struct Case {
    pub(super) name: String,
    pub(super) recipe: Document,
}

impl Case {
    fn new(file: &Path, way: &str, keys: &[(&str, &str)]) -> Result<Self> {
        let mut recipe = Recipe::document_for(&Files::on_disk(), &[file.to_owned()], "a case")?;
        keys.iter().for_each(|(key, value)| recipe.set(key, value, key));
        let last = |path: &Path| path.file_stem().unwrap_or_default().display().to_string();
        let short = format!("{}/{}", last(file.parent().unwrap_or(file)), last(file));
        Ok(Self { name: format!("{short} {way}"), recipe })
    }
}

pub(super) fn all(corpus: &Path) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for (folder, ending) in MAPS {
        for map in files(&corpus.join(folder), ending)? {
            for (way, side, effort) in WAYS.into_iter().chain((ending == "png").then_some(HUGE)) {
                cases.push(Case::new(
                    &map,
                    way,
                    &[("level.size", &side.to_string()), ("search.resemble", effort)],
                )?);
            }
        }
    }
    for recipe in files(&corpus.join("hard"), "toml")? {
        if !recipe.to_string_lossy().ends_with("-tiles.toml") {
            cases.push(Case::new(&recipe, "hard", &[])?);
        }
    }
    for (recipe, sides) in CONSTRAINED {
        for side in sides.iter().map(usize::to_string) {
            cases.push(Case::new(
                Path::new(recipe),
                &format!("constrained {side}"),
                &[("level.size", &side)],
            )?);
        }
    }
    let stroke =
        [("level.size", "40"), ("rules.symmetry", "1"), ("search.resemble", "0"), ("edit", STROKE)];
    cases.push(Case::new(Path::new(CONSTRAINED[3].0), "painted", &stroke)?);
    for sample in files(&corpus.join("gumin/samples"), "png")? {
        for recovery in ["auto", "plain"] {
            let keys = [
                ("rules.symmetry", "8"),
                ("rules.wrap_input", "true"),
                ("solver.recovery", recovery),
            ];
            cases.push(Case::new(&sample, &format!("bitmap {recovery}"), &keys)?);
        }
    }
    Ok(cases)
}

/// In the order of their names.
fn files(folder: &Path, ending: &str) -> Result<Vec<PathBuf>> {
    let entries = folder.read_dir().with_context(|| format!("cannot read {}", folder.display()))?;
    let mut files = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|file| file.to_string_lossy().ends_with(ending));
    files.sort();
    Ok(files)
}
