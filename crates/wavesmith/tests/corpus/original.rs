//! The original WFC's meaning of its files, worked out from their pixels by code that shares nothing
//! with Wavesmith.

use std::collections::HashSet;

use image::{RgbaImage, imageops};

use crate::corpus;

fn open(path: &str) -> RgbaImage {
    image::open(corpus(&format!("gumin/{path}"))).unwrap().into_rgba8()
}

pub(crate) fn windows(picture: &RgbaImage, n: u32, wraps: bool) -> impl Iterator<Item = RgbaImage> {
    let (width, height) = picture.dimensions();
    let spare = if wraps { 0 } else { n - 1 };
    let corners = (0..height - spare).flat_map(move |y| (0..width - spare).map(move |x| (x, y)));
    corners.map(move |(x, y)| {
        RgbaImage::from_fn(n, n, |i, j| picture[((x + i) % width, (y + j) % height)])
    })
}

pub(crate) fn patterns(name: &str, n: u32, symmetry: usize, wraps: bool) -> HashSet<RgbaImage> {
    let forms = |window| {
        let turns = std::iter::successors(Some(window), |turned| Some(imageops::rotate270(turned)));
        turns.flat_map(|turned| [turned.clone(), imageops::flip_horizontal(&turned)]).take(symmetry)
    };
    windows(&open(&format!("samples/{name}.png")), n, wraps).flat_map(forms).collect()
}

pub(crate) fn has_ground(name: &str, level: &RgbaImage) -> bool {
    let sample = open(&format!("samples/{name}.png"));
    let soil = sample[(0, sample.height() - 1)];
    (0..level.width()).all(|x| level[(x, level.height() - 1)] == soil)
}

pub(crate) struct Tileset {
    pub(crate) names: Vec<String>,
    pictures: Vec<RgbaImage>,
    across: HashSet<(usize, usize)>,
    down: HashSet<(usize, usize)>,
}

impl Tileset {
    pub(crate) fn read(name: &str, subset: Option<&str>) -> Self {
        let text = std::fs::read_to_string(corpus(&format!("gumin/tilesets/{name}.xml"))).unwrap();
        let xml = roxmltree::Document::parse(&text).unwrap();
        let under = |tag| {
            xml.descendants()
                .filter(move |node| node.is_element() && node.parent().unwrap().has_tag_name(tag))
        };
        let is_kept = |tile| {
            subset.is_none()
                || under("subset").any(|node| {
                    node.parent().unwrap().attribute("name") == subset
                        && node.attribute("name") == Some(tile)
                })
        };
        let mut names = vec![];
        let mut pictures = vec![];
        let mut turn = vec![];
        let mut mirror = vec![];
        for tile in under("tiles").filter(|tile| is_kept(tile.attribute("name").unwrap())) {
            let mirrored: &[usize] = match tile.attribute("symmetry").unwrap() {
                "X" => &[0],
                "I" => &[0, 1],
                "L" => &[1, 0, 3, 2],
                "T" => &[0, 3, 2, 1],
                other => panic!("no class {other} in the corpus"),
            };
            let first = names.len();
            let tile = tile.attribute("name").unwrap();
            for (k, other) in mirrored.iter().enumerate() {
                names.push(format!("{tile} {k}"));
                turn.push(first + (k + 1) % mirrored.len());
                mirror.push(first + other);
                pictures.push(match k {
                    _ if xml.root_element().has_attribute("unique") => {
                        open(&format!("tilesets/{name}/{tile} {k}.png"))
                    }
                    0 => open(&format!("tilesets/{name}/{tile}.png")),
                    _ => imageops::rotate270(pictures.last().unwrap()),
                });
            }
        }
        let find = |text: &str| {
            let (tile, turns) = text.split_once(' ').unwrap_or((text, "0"));
            let first = names.iter().position(|name| *name == format!("{tile} 0"))?;
            Some((0..turns.parse().unwrap()).fold(first, |state, _: u8| turn[state]))
        };
        let listed = under("neighbors")
            .filter_map(|pair| find(pair.attribute("left")?).zip(find(pair.attribute("right")?)));
        let across: HashSet<_> = listed
            .flat_map(|(left, right)| [(left, right), (mirror[right], mirror[left])])
            .flat_map(|(left, right)| [(left, right), (turn[turn[right]], turn[turn[left]])])
            .collect();
        let down = across.iter().map(|&(left, right)| (turn[right], turn[left])).collect();
        Self { names, pictures, across, down }
    }

    /// Each cell has the tiles that it might be.
    pub(crate) fn is_obeyed(&self, cells: &[Vec<usize>], side: usize, wraps: bool) -> bool {
        let fits = |pairs: &HashSet<_>, a: usize, b: usize| {
            cells[a].iter().any(|&a| cells[b].iter().any(|&b| pairs.contains(&(a, b))))
        };
        (0..side * side).all(|cell| {
            let (x, y) = (cell % side, cell / side);
            (x + 1 == side && !wraps || fits(&self.across, cell, y * side + (x + 1) % side))
                && (y + 1 == side && !wraps || fits(&self.down, cell, (y + 1) % side * side + x))
        })
    }

    /// The tiles that each cell of a picture looks like.
    pub(crate) fn recognise(&self, level: &RgbaImage, side: u32) -> Vec<Vec<usize>> {
        let size = self.pictures[0].width();
        assert_eq!(level.dimensions(), (side * size, side * size));
        let like = |cell: u32| {
            let art = imageops::crop_imm(level, cell % side * size, cell / side * size, size, size)
                .to_image();
            (0..self.pictures.len())
                .filter(|&tile| self.pictures[tile].as_raw() == art.as_raw())
                .collect()
        };
        (0..side * side).map(like).collect()
    }
}
