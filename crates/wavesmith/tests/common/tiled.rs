//! Small Tiled maps to test with, and a reader of written ones that shares nothing with ours.

use image::{Rgba, RgbaImage};

use super::Folder;

pub(crate) const H: u32 = 1 << 31;
pub(crate) const V: u32 = 1 << 30;
pub(crate) const D: u32 = 1 << 29;

/// Tiles 1 to 8 of `art.png`.
pub(crate) const TILESET: &str = "<tileset firstgid='1' name='art' tilewidth='4' tileheight='4' margin='1' spacing='2' tilecount='8' columns='4'><image source='art.png'/></tileset>";

/// A folder with these files and `art.png`, whose second row of tiles is partly clear.
pub(crate) fn with_art(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(files);
    let pixel = |x: u32, y: u32| {
        let alpha = if y > 6 { [0, 255, 130][(x + 2 * y) as usize % 3] } else { 255 };
        Rgba([(x * 11) as u8, (y * 21) as u8, (x * y * 37) as u8, alpha])
    };
    RgbaImage::from_fn(24, 12, pixel).save(folder.path("art.png")).unwrap();
    folder
}

pub(crate) fn csv(cells: &[u32]) -> String {
    cells.iter().map(u32::to_string).collect::<Vec<_>>().join(",")
}

pub(crate) fn layer(attributes: &str, width: usize, cells: &[u32]) -> String {
    let height = cells.len() / width;
    format!(
        "<layer {attributes} width='{width}' height='{height}'><data encoding='csv'>{}</data></layer>",
        csv(cells)
    )
}

/// `attributes` may name another orientation.
pub(crate) fn map(attributes: &str, (width, height): (usize, usize), body: &str) -> String {
    let orientation =
        if attributes.contains("orientation") { "" } else { "orientation='orthogonal'" };
    format!(
        "<map version='1.8' {orientation} {attributes} width='{width}' height='{height}' tilewidth='4' tileheight='4'>\n{body}\n</map>"
    )
}

/// The cells of each tile layer of a `.tmx` file with CSV data.
pub(crate) fn layers(tmx: &str) -> Vec<Vec<u32>> {
    let document = roxmltree::Document::parse(tmx).unwrap();
    let data = document.descendants().filter(|node| node.has_tag_name("data"));
    data.map(|data| {
        data.text().unwrap().split(',').map(|gid| gid.trim().parse().unwrap()).collect()
    })
    .collect()
}
