//! Proposes a tileset for a set of models, with sockets from the [profiles](super::profile) of their faces.

use std::{
    collections::BTreeSet,
    fmt::Write,
    path::{Path, PathBuf},
};

use wavesmith_files::{Files, InputError, limits::MAX_TILESET_TILES, relative_path};
use wavesmith_rules::Symmetry;

use super::{
    Meshes, is_model,
    profile::{DOWN, Profile, UP},
};

/// A profile that only one model has is taken for another if they differ along less than this share. It has a lamp or an awning there.
const ORNAMENT: f32 = 0.25;
/// The shares of a level for tiles whose sides are all plain, for those that carry a line straight on, and for the bends and junctions.
const SHARES: [f64; 3] = [70.0, 23.0, 7.0];

/// A tileset for a set of models.
#[derive(Clone, Debug)]
pub struct MeshProposal {
    /// Each model's file, and its sockets, clockwise from east and then on top and underneath.
    tiles: Vec<(PathBuf, [String; 6])>,
    is_cubes: bool,
    /// The commonest socket of a side, and of an underside.
    plain: String,
    ground: String,
}

/// Profiles that are alike, and the models that have them.
struct Kinds(Vec<(Profile, BTreeSet<usize>)>);

impl MeshProposal {
    /// The models that `inputs` are, or that are in those folders, unless there is anything else among them.
    pub fn models_in(files: &Files, inputs: &[PathBuf]) -> Option<Vec<PathBuf>> {
        let of_input = |input: &PathBuf| {
            let mut models = files.in_folder(input);
            models.push(input.clone());
            models.retain(|path| is_model(path));
            (!models.is_empty()).then_some(models)
        };
        Some(inputs.iter().map(of_input).collect::<Option<Vec<_>>>()?.concat())
            .filter(|models| !models.is_empty())
    }

    /// For a flat grid, or else for cubes.
    ///
    /// # Panics
    /// If there are no `paths`.
    pub fn new(files: &Files, paths: &[PathBuf], is_cubes: bool) -> Result<Self, InputError> {
        if let Some(path) = paths.get(MAX_TILESET_TILES) {
            return Err(InputError::new(
                path,
                format!("a kit has at most {MAX_TILESET_TILES} models"),
            ));
        }
        let meshes = Meshes::read(files, paths, None)?;
        let profiles: Vec<[Profile; 6]> = paths
            .iter()
            .map(|path| {
                std::array::from_fn(|face| Profile::new(&meshes.models[path], face, meshes.height))
            })
            .collect();
        let [sides, ends] = [0..UP, UP..DOWN + 1].map(|faces| Kinds::new(&profiles, faces));
        let sockets = |profiles: &[Profile; 6]| {
            std::array::from_fn(|face| {
                if face < UP { sides.side(&profiles[face]) } else { ends.end(&profiles[face]) }
            })
        };
        let tiles: Vec<(PathBuf, [String; 6])> =
            paths.iter().map(|path| files.real(path)).zip(profiles.iter().map(sockets)).collect();
        let commonest = |faces: std::ops::Range<usize>| {
            let all = || tiles.iter().flat_map(|tile| &tile.1[faces.clone()]);
            all()
                .max_by_key(|&socket| all().filter(|&other| other == socket).count())
                .cloned()
                .unwrap_or_default()
        };
        Ok(Self { plain: commonest(0..UP), ground: commonest(DOWN..DOWN + 1), tiles, is_cubes })
    }

    /// The place in [`SHARES`] of a tile with these sockets.
    fn group(&self, [east, south, west, north, ..]: &[String; 6]) -> usize {
        match mirrors(east, west) && mirrors(south, north) {
            true if [east, south] == [&self.plain; 2] => 0,
            true if east != south => 1,
            _ => 2,
        }
    }

    /// As a file in `folder`, which must be in its [one spelling](Files::real).
    pub fn to_toml(&self, folder: &Path) -> String {
        let quoted = |text: &str| toml::Value::from(text);
        let mut text = "format = 1\n".to_owned();
        if self.is_cubes {
            let air = toml::Value::from(vec!["air"; 6]);
            let _ = write!(
                text,
                "lattice = \"cube\"\noutside.down = {}\n\n[[tile]]\nname = \"air\"\nsockets = {air}\n",
                quoted(&self.ground)
            );
        } else {
            text += "shares = true\n";
        }
        for (path, sockets) in &self.tiles {
            let name = path.file_stem().unwrap_or_default().to_string_lossy().replace(' ', "-");
            let _ = write!(
                text,
                "\n[[tile]]\nname = {}\nmesh = {}\n",
                quoted(&name),
                quoted(&relative_path(path, folder))
            );
            let sides: [&str; 4] = std::array::from_fn(|side| sockets[side].as_str());
            let alike = self
                .tiles
                .iter()
                .filter(|(_, other)| self.group(other) == self.group(sockets))
                .count();
            let weight = SHARES[self.group(sockets)] / alike as f64;
            let rounded = |weight: f64| (weight * 1000.0).round() / 1000.0;
            let _ = match self.is_cubes {
                true => writeln!(
                    text,
                    "weight = {:?}\nsockets = {}",
                    rounded(weight),
                    toml::Value::from(sockets.to_vec())
                ),
                false => {
                    let (class, turn) = class(sides);
                    let [east, south, west, north] = turned(sides, turn).map(quoted);
                    let weight = rounded(weight / class.orientations() as f64);
                    writeln!(
                        text,
                        "turn = {turn}\nsymmetry = {}\nweight = {weight:?}\nsockets = {{ north = {north}, east = {east}, south = {south}, west = {west} }}",
                        quoted(&class.to_string())
                    )
                }
            };
        }
        text
    }
}

fn mirrors(socket: &str, other: &str) -> bool {
    socket.split(' ').eq(other.rsplit(' '))
}

/// After so many quarter turns anticlockwise.
fn turned(sides: [&str; 4], turns: usize) -> [&str; 4] {
    std::array::from_fn(|side| sides[(side + turns) % 4])
}

/// A class that shows the model in all four turns, and the turn in which it has that class. Only the last needs its mirror image.
fn class(sides: [&str; 4]) -> (Symmetry, usize) {
    let suits = |&(class, turn): &(Symmetry, usize)| {
        let [east, south, west, north] = turned(sides, turn);
        match class {
            Symmetry::T => mirrors(east, west) && mirrors(north, north) && mirrors(south, south),
            _ => mirrors(north, east) && mirrors(south, west),
        }
    };
    let mut classes = [Symmetry::T, Symmetry::L]
        .into_iter()
        .flat_map(|class| (0..4).map(move |turn| (class, turn)));
    classes.find(suits).unwrap_or((Symmetry::F, 0))
}

impl Kinds {
    /// The first is that of a face that nothing meets. The others come by how many models have them.
    fn new(profiles: &[[Profile; 6]], faces: std::ops::Range<usize>) -> Self {
        let mut kinds = Self(vec![(Profile::empty(), BTreeSet::new())]);
        for (model, own) in profiles.iter().enumerate() {
            for profile in &own[faces.clone()] {
                let reversed = if faces.start < UP { profile.reversed() } else { profile.clone() };
                match kinds
                    .0
                    .iter_mut()
                    .find(|(kind, _)| kind.is_like(profile) || kind.is_like(&reversed))
                {
                    Some((_, models)) => _ = models.insert(model),
                    None => kinds.0.push((profile.clone(), [model].into())),
                }
            }
        }
        kinds.0[1..].sort_by_key(|(_, models)| std::cmp::Reverse(models.len()));
        let common: Vec<Profile> = kinds
            .0
            .iter()
            .filter(|(_, models)| models.len() > 1)
            .map(|kind| kind.0.clone())
            .collect();
        kinds.0.retain(|(profile, models)| {
            models.len() != 1
                || profile.is_like(&Profile::empty())
                || common.iter().all(|other| other.difference(profile) >= ORNAMENT)
        });
        kinds
    }

    /// The number of the kind that is nearest to any of these `readings` of a profile, and the number of that reading.
    fn nearest(&self, readings: &[Profile]) -> (usize, usize) {
        let pairs = (0..self.0.len())
            .flat_map(|kind| (0..readings.len()).map(move |reading| (kind, reading)));
        let difference =
            |&(kind, reading): &(usize, usize)| self.0[kind].0.difference(&readings[reading]);
        pairs.min_by(|a, b| difference(a).total_cmp(&difference(b))).unwrap_or_default()
    }

    /// A profile that is not its own mirror image has two labels, so that it fits only that.
    fn side(&self, profile: &Profile) -> String {
        match self.nearest(&[profile.clone(), profile.reversed()]) {
            (0, _) => "air".to_owned(),
            (kind, _) if self.0[kind].0.is_like(&self.0[kind].0.reversed()) => {
                format!("edge{kind}")
            }
            (kind, 0) => format!("left{kind} right{kind}"),
            (kind, _) => format!("right{kind} left{kind}"),
        }
    }

    /// Two tiles must be turned alike to stack, unless the outline between them is the same all over.
    fn end(&self, profile: &Profile) -> String {
        match self.nearest(std::slice::from_ref(profile)).0 {
            0 => "air".to_owned(),
            kind if self.0[kind].0.is_square() => format!("floor{kind}"),
            kind => format!("floor{kind}*"),
        }
    }
}
