//! A tile layer's cells, in each of Tiled's encodings.

use std::io::Read;

use base64::{Engine, engine::general_purpose::STANDARD_NO_PAD};
use wavesmith_files::{Element, InputError};
use wavesmith_grid::{Grid, Size};

use crate::gid::Gid;

/// A rectangle of a layer. A finite map's layer is one.
pub(crate) struct Chunk {
    pub(crate) corner: [i64; 2],
    pub(crate) cells: Grid<Gid>,
}

/// `allowance` is how many more cells may be unpacked. It is checked before any are.
pub(crate) fn chunks(layer: &Element, allowance: &mut usize) -> Result<Vec<Chunk>, InputError> {
    let Some(data) = layer.child("data") else { return Ok(Vec::new()) };
    let mut read = |area: &Element, holder: &Element| {
        let size =
            Size::new(area.need::<u32>("width")? as usize, area.need::<u32>("height")? as usize);
        *allowance = allowance.checked_sub(size.area()).ok_or_else(|| {
            area.error(format!(
                "the layers have more than the limit of {} cells",
                super::MAX_LAYER_CELLS
            ))
        })?;
        // JSON has no lines to point to, and only the layer has a name.
        let blamed = if holder.line().is_some() { holder } else { layer };
        let cells = decode(data, holder, size.area()).map_err(|cause| blamed.error(cause))?;
        let found =
            if cells.len() > size.area() { "more".to_owned() } else { cells.len().to_string() };
        let cells = Grid::from_vec(size, cells)
            .ok_or_else(|| blamed.error(format!("it should have {size} cells, and has {found}")))?;
        let [x, y] = ["x", "y"].map(|axis| area.get::<i32>(axis));
        Ok(Chunk { corner: [x?, y?].map(|place| place.unwrap_or(0).into()), cells })
    };
    if data.children.is_empty() && data.content.trim().is_empty() {
        Ok(Vec::new())
    } else if data.child("chunk").is_some() {
        data.named("chunk").map(|chunk| read(chunk, chunk)).collect()
    } else {
        Ok(vec![read(layer, data)?])
    }
}

/// The cells in `holder`, but at most one more than `expected`.
fn decode(data: &Element, holder: &Element, expected: usize) -> Result<Vec<Gid>, String> {
    let gid = |(place, text): (usize, &str)| {
        text.trim().parse().map(Gid).map_err(|_| {
            format!("its cell {place}, `{:.20}`, is not the number of a tile", text.trim())
        })
    };
    match data.attribute("encoding").unwrap_or_default() {
        "" => holder
            .named("tile")
            .map(|tile| tile.attribute("gid").unwrap_or("0"))
            .enumerate()
            .map(gid)
            .collect(),
        "csv" => holder
            .content
            .trim()
            .split_terminator(',')
            .take(expected + 1)
            .enumerate()
            .map(gid)
            .collect(),
        "base64" => {
            let text: String = holder.content.split_whitespace().collect();
            let packed = STANDARD_NO_PAD
                .decode(text.trim_end_matches('='))
                .map_err(|error| format!("its base64 is damaged: {error}"))?;
            let bytes = unpack(
                &packed,
                data.attribute("compression").unwrap_or_default(),
                4 * (expected as u64 + 1),
            )?;
            Ok(bytes
                .as_chunks::<4>()
                .0
                .iter()
                .map(|&bytes| Gid(u32::from_le_bytes(bytes)))
                .collect())
        }
        other => Err(InputError::unknown_name("encoding", other, ["csv", "base64"])),
    }
}

fn unpack(packed: &[u8], compression: &str, limit: u64) -> Result<Vec<u8>, String> {
    let damaged =
        |cause: &dyn std::fmt::Display| format!("its {compression} data is damaged: {cause}");
    let reader: Box<dyn Read> = match compression {
        "" => Box::new(packed),
        "zlib" => Box::new(flate2::read::ZlibDecoder::new(packed)),
        "gzip" => Box::new(flate2::read::GzDecoder::new(packed)),
        "zstd" => Box::new(
            ruzstd::decoding::StreamingDecoder::new(packed).map_err(|error| damaged(&error))?,
        ),
        other => {
            return Err(InputError::unknown_name("compression", other, ["zlib", "gzip", "zstd"]));
        }
    };
    let mut bytes = Vec::new();
    reader.take(limit).read_to_end(&mut bytes).map_err(|error| damaged(&error))?;
    Ok(bytes)
}
