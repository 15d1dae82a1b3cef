//! Runs the binary in a folder of its own.

#![allow(dead_code, reason = "each test crate uses its own part")]

pub(crate) mod cubes;
pub(crate) mod dungeon;
pub(crate) mod glb;
pub(crate) mod jumper;
pub(crate) mod ldtk;
pub(crate) mod mario;
pub(crate) mod tiled;
pub(crate) mod walks;
pub(crate) mod written;

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use tempfile::TempDir;

pub(crate) struct Folder(TempDir);

pub(crate) struct Ran {
    pub(crate) code: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

/// Rows of tile names.
pub(crate) type Names = Vec<Vec<String>>;

impl Folder {
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    /// A copy of all that is under `source`.
    pub(crate) fn copy_of(source: impl AsRef<Path>) -> Self {
        let folder = Self::with(&[]);
        for file in files_in(source.as_ref()) {
            let name = file.strip_prefix(&source).unwrap().to_str().unwrap();
            folder.write(name, fs::read(&file).unwrap());
        }
        folder
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn picture(&self, name: &str) -> image::RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    /// `line` is split at spaces outside single quotes.
    pub(crate) fn run(&self, line: &str) -> Ran {
        let parts = line.split('\'').enumerate();
        let words =
            parts.flat_map(
                |(n, part)| if n % 2 == 1 { vec![part] } else { part.split_whitespace().collect() },
            );
        let output = Command::new(env!("CARGO_BIN_EXE_wavesmith"))
            .current_dir(self.0.path())
            .args(words)
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            code: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    #[track_caller]
    pub(crate) fn ok(&self, line: &str) -> String {
        let ran = self.run(line);
        assert_eq!(ran.code, 0, "{line}: {}", ran.err);
        ran.out
    }

    /// Returns the message, once sure of the exit code and that the message has all of `parts`.
    #[track_caller]
    pub(crate) fn fails(&self, line: &str, code: i32, parts: &[&str]) -> String {
        let ran = self.run(line);
        assert_eq!(ran.code, code, "{line}: {}", ran.err);
        assert!(parts.iter().all(|part| ran.err.contains(part)), "{line}: {}", ran.err);
        ran.err
    }

    /// Returns the output, once sure that it worked, with warnings that have all of `parts`.
    #[track_caller]
    pub(crate) fn warns(&self, line: &str, parts: &[&str]) -> String {
        let ran = self.run(line);
        assert!(
            ran.code == 0 && parts.iter().all(|part| ran.err.contains(part)),
            "{line}: {}",
            ran.err
        );
        ran.out
    }

    #[track_caller]
    pub(crate) fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(&format!("{line} --json"))).unwrap()
    }

    /// The levels that `generate` makes with these arguments, from seed 0 on.
    #[track_caller]
    pub(crate) fn levels(&self, arguments: &str, count: usize) -> Vec<Names> {
        let json = self.json(&format!("generate {arguments} --seed 0 --count {count}"));
        let levels: Vec<Names> = json
            .as_array()
            .map_or_else(|| vec![names(&json)], |all| all.iter().map(names).collect());
        assert_eq!(levels.len(), count);
        levels
    }
}

pub(crate) fn names(level: &serde_json::Value) -> Names {
    let name = |cell: &serde_json::Value| {
        level["palette"][cell.as_u64().unwrap() as usize].as_str().unwrap().to_owned()
    };
    level["cells"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| row.as_array().unwrap().iter().map(name).collect())
        .collect()
}

pub(crate) fn across(level: &Names) -> impl Iterator<Item = (&str, &str)> {
    level.iter().flat_map(|row| row.windows(2).map(|pair| (pair[0].as_str(), pair[1].as_str())))
}

pub(crate) fn down(level: &Names) -> impl Iterator<Item = (&str, &str)> {
    level
        .windows(2)
        .flat_map(|rows| rows[0].iter().zip(&rows[1]).map(|(a, b)| (a.as_str(), b.as_str())))
}

/// Every `width` by `height` window of a level of single characters.
pub(crate) fn windows(
    text: &str,
    width: usize,
    height: usize,
) -> std::collections::HashSet<Vec<Vec<char>>> {
    let rows: Vec<Vec<char>> = text.lines().map(|line| line.chars().collect()).collect();
    let at =
        |band: &[Vec<char>], x: usize| band.iter().map(|row| row[x..x + width].to_vec()).collect();
    rows.windows(height)
        .flat_map(|band| (0..=band[0].len() - width).map(move |x| at(band, x)))
        .collect()
}

pub(crate) const DUNGEON: &str = include_str!("../../../recipes/templates/dungeon/dungeon.txt");

/// Keeps a map to the pairs that it has itself.
pub(crate) const SEEN: &str = "--set rules.adjacency=seen";
pub(crate) const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// The places of the tiles whose names start with `prefix`.
pub(crate) fn places(level: &Names, prefix: &str) -> Vec<(usize, usize)> {
    let cells = level
        .iter()
        .enumerate()
        .flat_map(|(y, row)| row.iter().enumerate().map(move |(x, name)| (x, y, name)));
    cells.filter(|(_, _, name)| name.starts_with(prefix)).map(|(x, y, _)| (x, y)).collect()
}

pub(crate) fn distance(a: (usize, usize), b: (usize, usize)) -> usize {
    a.0.abs_diff(b.0).max(a.1.abs_diff(b.1))
}

/// Whether these places form one region.
pub(crate) fn is_one_region(places: &[(usize, usize)]) -> bool {
    let mut left: std::collections::HashSet<_> = places.iter().skip(1).copied().collect();
    let mut edge = vec![places[0]];
    while let Some((x, y)) = edge.pop() {
        edge.extend(
            [(x + 1, y), (x, y + 1), (x.wrapping_sub(1), y), (x, y.wrapping_sub(1))]
                .into_iter()
                .filter(|next| left.remove(next)),
        );
    }
    left.is_empty()
}

pub(crate) fn text(level: &Names) -> String {
    level.iter().map(|row| row.concat() + "\n").collect()
}

impl Folder {
    /// `r.toml`, with these constraints on the village tileset or the dungeon sample.
    pub(crate) fn constrained(from: &str, constraints: &[&str]) -> Self {
        let rules = match from {
            "village" => format!("rules.from = '{ROOT}/samples/village/village.toml'"),
            _ => format!("rules = {{ from = '{ROOT}/samples/dungeon.txt', symmetry = 8 }}"),
        };
        let tables: String = constraints
            .iter()
            .map(|keys| format!("[[constraint]]\n{}\n", keys.replace("; ", "\n")))
            .collect();
        Self::with(&[("r.toml", &format!("{rules}\n{tables}"))])
    }
}

pub(crate) fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

impl Folder {
    /// A copy of one of the inputs that a release got wrong.
    pub(crate) fn case(name: &str) -> Self {
        Self::copy_of(format!("{ROOT}/crates/wavesmith/tests/cases/{name}"))
    }

    /// Every file in it, with its bytes.
    pub(crate) fn contents(&self) -> std::collections::BTreeMap<PathBuf, Vec<u8>> {
        files_in(self.0.path())
            .into_iter()
            .map(|file| (file.clone(), fs::read(file).unwrap()))
            .collect()
    }

    /// Makes sure that `line` is refused with all of `parts` in its message, and changes no file.
    #[track_caller]
    pub(crate) fn refuses(&self, line: &str, parts: &[&str]) {
        let before = self.contents();
        self.fails(line, 2, parts);
        assert!(self.contents() == before, "{line}");
    }

    /// `coast.tmx` and its sheet.
    pub(crate) fn coast() -> Self {
        Self::copy_of(format!("{ROOT}/crates/recipes/templates/coast"))
    }
}

/// The squared Hellinger distance between the 2x2 windows of two levels.
pub(crate) fn window_distance<T: std::hash::Hash + Eq>(a: &[Vec<T>], b: &[Vec<T>]) -> f64 {
    let [a, b] = [a, b].map(|level| {
        let each = 1.0 / ((level.len() - 1) * (level[0].len() - 1)) as f64;
        let mut shares = std::collections::HashMap::new();
        for rows in level.windows(2) {
            rows[0]
                .windows(2)
                .zip(rows[1].windows(2))
                .for_each(|window| *shares.entry(window).or_insert(0.0) += each);
        }
        shares
    });
    1.0 - a
        .iter()
        .map(|(window, share)| (share * b.get(window).unwrap_or(&0.0)).sqrt())
        .sum::<f64>()
}

/// Whether the sample has each pair of neighbours in the level, on each layer of a Tiled map by itself.
pub(crate) fn has_only_pairs_of(level: &Names, sample: &Names) -> bool {
    let pairs = |level: &Names| {
        let pairs =
            across(level).map(|pair| (true, pair)).chain(down(level).map(|pair| (false, pair)));
        let by_layer = pairs.flat_map(|(is_across, (a, b))| {
            a.split('|')
                .zip(b.split('|'))
                .enumerate()
                .map(move |(layer, (a, b))| (is_across, layer, [a, b].map(str::to_owned)))
        });
        by_layer.collect::<std::collections::HashSet<_>>()
    };
    pairs(level).is_subset(&pairs(sample))
}

impl Folder {
    /// A map's own cells, by the names that levels made from it have.
    pub(crate) fn sample(&self, file: &str) -> Names {
        let paint =
            format!("--set 'constraint=[{{kind=\"paint\",from=\"{file}\",unknown=\"none\"}}]'");
        self.levels(&format!("'{file}' {paint} --resemble 0"), 1).remove(0)
    }
}
