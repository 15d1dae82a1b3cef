//! Tiles of several cells. Each cell becomes a tile, with sockets that only its own neighbours have.

use toml::Spanned;
use wavesmith_draw::Picture;
use wavesmith_files::{Document, InputError, limits::MAX_TILESET_TILES};
use wavesmith_grid::{Direction, Grid, Pos, Size, Wrap};
use wavesmith_rules::{Socket, Symmetry};
use wavesmith_solver::State;

use super::{SetTable, SocketTable, TileTable, weight_at};

/// `table`, with each large tile as its cells. The first has its name, and so stands for it.
pub(super) fn in_cells(document: &Document, mut table: SetTable) -> Result<SetTable, InputError> {
    let mut tiles = Vec::new();
    for (number, tile) in table.tile.into_iter().enumerate() {
        let Some(shape) = shape(document, &tile)? else {
            tiles.push(tile);
            continue;
        };
        let cells = cells(document, &tile, number, &shape)?;
        for subset in table.subsets.values_mut().filter(|subset| subset.contains(&tile.name)) {
            subset.extend(cells.iter().map(|cell| cell.name.clone()));
        }
        tiles.extend(cells);
        if tiles.len() > MAX_TILESET_TILES {
            return Err(document.error(
                tile.name.span(),
                format!("the tiles have more than the limit of {MAX_TILESET_TILES} cells"),
            ));
        }
    }
    table.tile = tiles;
    Ok(table)
}

fn shape(document: &Document, tile: &TileTable) -> Result<Option<Grid<bool>>, InputError> {
    let (span, shape) = match (&tile.size, &tile.shape) {
        (None, None) => return Ok(None),
        (Some(size), None) => {
            let [width, height] = size.get_ref().map(usize::from);
            (size.span(), Some(Grid::filled(Size::new(width, height), true)))
        }
        (None, Some(rows)) => (
            rows.span(),
            Grid::from_rows(
                rows.get_ref().iter().map(|row| row.chars().map(|cell| !". ".contains(cell))),
            ),
        ),
        (Some(size), Some(_)) => {
            return Err(document.error(size.span(), "give either `size` or `shape`"));
        }
    };
    let shape = shape.filter(is_one_piece).ok_or_else(|| {
        document.error(span, "a tile's cells must be one piece, in rows of one length")
    })?;
    Ok(Some(shape).filter(|shape| shape.size().area() > 1))
}

fn is_one_piece(shape: &Grid<bool>) -> bool {
    let mut left = shape.clone();
    let mut edge = Vec::from_iter(shape.size().positions().find(|&pos| shape[pos]));
    let has_any = !edge.is_empty();
    while let Some(pos) = edge.pop() {
        if std::mem::take(&mut left[pos]) {
            edge.extend(
                Direction::ALL
                    .into_iter()
                    .filter_map(|side| shape.size().step(pos, side, Wrap::NONE)),
            );
        }
    }
    has_any && !left.cells().contains(&true)
}

fn cells(
    document: &Document,
    tile: &TileTable,
    number: usize,
    shape: &Grid<bool>,
) -> Result<Vec<TileTable>, InputError> {
    let lists = [&tile.neighbours, &tile.east, &tile.south, &tile.west, &tile.north];
    let outer = tile.sockets.as_ref().filter(|_| lists.iter().all(|list| list.is_empty()));
    let outer = outer.ok_or_else(|| {
        document.error(tile.name.span(), "a tile of several cells meets others by `sockets` alone")
    })?;
    let class = tile.symmetry.as_ref().map(|text| {
        text.get_ref().parse::<Symmetry>().map_err(|cause| document.error(text.span(), cause))
    });
    // No cell of it has any symmetry, so the weight of each orientation is shared among its like.
    let orientations = class.transpose()?.map_or(1.0, |class| class.orientations() as f64 / 8.0);
    let size = shape.size();
    let places: Vec<Pos> = size.positions().filter(|&pos| shape[pos]).collect();
    let weight = weight_at(document, tile.weight.as_ref())? * orientations;
    let glyphs: Vec<char> =
        tile.glyphs.iter().flat_map(|glyphs| glyphs.get_ref().chars()).collect();
    if let Some(text) = tile.glyphs.as_ref().filter(|_| ![1, places.len()].contains(&glyphs.len()))
    {
        return Err(document.error(
            text.span(),
            format!("give one glyph, or one for each of the {} cells", places.len()),
        ));
    }
    let text = |text: String| Spanned::new(tile.name.span(), text);
    let cell = |(place, &pos): (usize, &Pos)| {
        let socket = |side: Direction, outer: &String| match size
            .step(pos, side, Wrap::NONE)
            .filter(|&next| shape[next])
        {
            Some(next) => [pos, next]
                .map(|pos| format!("{}{number}.{}", Socket::INNER, size.index(pos)))
                .join(" "),
            None => outer.clone(),
        };
        let name = tile.name.get_ref();
        let at = |at: &Spanned<[u16; 2]>| {
            Spanned::new(
                at.span(),
                [(0, pos.x), (1, pos.y)]
                    .map(|(axis, way)| at.get_ref()[axis].saturating_add(way as u16)),
            )
        };
        TileTable {
            name: text(if place == 0 { name.clone() } else { format!("{name}.{place}") }),
            symmetry: tile.symmetry.as_ref().map(|_| text("F".to_owned())),
            weight: Some(Spanned::new(tile.name.span(), weight)),
            category: tile.category.clone().or(Some(name.clone())),
            glyphs: glyphs.get(place).or(glyphs.first()).map(|glyph| text(glyph.to_string())),
            at: tile.at.as_ref().map(at),
            sockets: Some(SocketTable {
                east: socket(Direction::East, &outer.east),
                south: socket(Direction::South, &outer.south),
                west: socket(Direction::West, &outer.west),
                north: socket(Direction::North, &outer.north),
            }),
            part: Some((pos, size)),
            ..tile.clone()
        }
    };
    Ok(places.iter().enumerate().map(cell).collect())
}

/// What `tile` has of a `picture`, which is of all its cells.
pub(super) fn own_part(tile: &TileTable, picture: Picture) -> Picture {
    let Some((pos, cells)) = tile.part else { return picture };
    let each = Size::new(picture.size().width / cells.width, picture.size().height / cells.height);
    picture
        .cropped(Pos::new(pos.x * each.width, pos.y * each.height), each)
        .filter(|_| each.area() > 0)
        .unwrap_or(picture)
}

/// Each state with a side on which its tile goes on.
pub(super) fn inner_sides(sockets: &[(State, [Socket; 4])]) -> Vec<(State, Direction)> {
    let all = sockets.iter().flat_map(|(state, sockets)| {
        Direction::ALL.into_iter().zip(sockets).map(|(side, socket)| (*state, side, socket))
    });
    all.filter(|(.., socket)| socket.is_inner()).map(|(state, side, _)| (state, side)).collect()
}
