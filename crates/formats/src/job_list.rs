//! The original WFC's `samples.xml`, as recipes.

use std::path::{Path, PathBuf};

use wavesmith_files::{Document, Element, Files, InputError};

/// One entry of the list.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ListedJob {
    /// The name of its sample or tileset.
    pub name: String,
    /// The same job as a recipe.
    pub recipe: Document,
    /// Its seed, if it has one.
    pub seed: Option<u64>,
    /// How many levels it asks for.
    pub screenshots: u32,
    /// Stop after this many choices, and draw what is undecided.
    pub limit: Option<u64>,
    /// Draw cells of which nothing is known in black.
    pub black_background: bool,
    /// Write the tiles' names too.
    pub text_output: bool,
}

/// Reads the list. A fault in one entry spoils only that entry.
pub fn read_job_list(path: &Path) -> Result<Vec<Result<ListedJob, InputError>>, InputError> {
    let root = Element::read(&Files::on_disk(), path)?;
    if root.name() != "samples" {
        return Err(root.error(format!("a job list starts with <samples>, not <{}>", root.name())));
    }
    Ok(root.children.iter().map(|entry| listed_job(path, entry)).collect())
}

fn listed_job(path: &Path, entry: &Element) -> Result<ListedJob, InputError> {
    let name = entry.text("name")?;
    let origin = format!("{}:{}", path.display(), entry.line().unwrap_or(1));
    let mut recipe = Document::from_text(&origin, "");
    let mut set = |key: &str, value: String| recipe.set(key, &value, &origin);
    let (candidates, default_size) = match entry.name() {
        "overlapping" => {
            set("rules.pattern", entry.get("N")?.unwrap_or(3u32).to_string());
            set("rules.symmetry", entry.get("symmetry")?.unwrap_or(8u32).to_string());
            set("rules.wrap_input", entry.flag("periodicInput")?.unwrap_or(true).to_string());
            // Older lists give the ground as a pattern's number, with 0 for none.
            let numbered =
                entry.get::<i32>("ground").ok().flatten().map(|number| Ok(Some(number != 0)));
            set(
                "rules.ground",
                numbered.unwrap_or_else(|| entry.flag("ground"))?.unwrap_or(false).to_string(),
            );
            (vec![format!("samples/{name}.png"), format!("{name}.png")], 48)
        }
        "simpletiled" => {
            if let Some(subset) = entry.get::<String>("subset")? {
                set("rules.subset", toml::Value::from(subset).to_string());
            }
            let folders = ["tilesets/", "samples/", ""];
            (
                folders
                    .iter()
                    .flat_map(|folder| {
                        [format!("{folder}{name}.xml"), format!("{folder}{name}/data.xml")]
                    })
                    .collect(),
                24,
            )
        }
        other => {
            return Err(entry.error(InputError::unknown_name(
                "element",
                other,
                ["overlapping", "simpletiled"],
            )));
        }
    };
    let candidates: Vec<PathBuf> =
        candidates.iter().map(|file| path.with_file_name(file)).collect();
    let file = candidates.iter().find(|file| file.exists()).unwrap_or(&candidates[0]);
    set("rules.from", toml::Value::from(file.to_string_lossy().as_ref()).to_string());

    let size: u32 = entry.get("size")?.unwrap_or(default_size);
    set(
        "level.size",
        format!(
            "\"{}x{}\"",
            entry.get("width")?.unwrap_or(size),
            entry.get("height")?.unwrap_or(size)
        ),
    );
    set("level.wrap", entry.flag("periodic")?.unwrap_or(false).to_string());
    let order = match entry.get::<String>("heuristic")?.as_deref() {
        None | Some("Entropy") => "auto",
        Some("MRV") => "fewest",
        Some("Scanline") => "scanline",
        Some(other) => {
            return Err(entry.error(InputError::unknown_name(
                "heuristic",
                other,
                ["Entropy", "MRV", "Scanline"],
            )));
        }
    };
    set("solver.order", order.to_owned());
    Ok(ListedJob {
        name: name.to_owned(),
        recipe,
        // The original takes -1 for a random seed.
        seed: if entry.get::<i64>("seed").is_ok_and(|seed| seed < Some(0)) {
            None
        } else {
            entry.get("seed")?
        },
        screenshots: entry.get("screenshots")?.unwrap_or(2),
        limit: entry.get::<i64>("limit")?.filter(|&limit| limit > 0).map(i64::unsigned_abs),
        black_background: entry.flag("blackBackground")?.unwrap_or(false),
        text_output: entry.flag("textOutput")?.unwrap_or(false),
    })
}
