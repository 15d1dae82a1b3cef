//! Writes the project with new levels in place of its own.

use std::path::Path;

use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use wavesmith_files::relative_path;
use wavesmith_grid::{Pos, Size};
use wavesmith_solver::Tile;

use crate::{
    LdtkLevel, LdtkProject, Mark,
    entities::{Entity, change_fields, point},
    layers::{Filled, Laid},
    links::Links,
    model::{LayerType, items, items_mut, update},
    paths,
    text::{array, object},
};

/// The pixels between levels in a free layout.
const GAP: i64 = 64;

/// One level as it is being written.
struct Page<'a> {
    project: &'a LdtkProject,
    level: LdtkLevel<'a>,
    number: usize,
    entities: Links<'a>,
    /// Its top left in the world, unless the layout decides that.
    corner: Option<[i64; 2]>,
}

impl LdtkProject {
    /// The project at `path` with these `levels`: the text of any [level files](Self::level_file), and
    /// last its own. The error is the cause to give.
    pub fn to_files(&self, levels: &[LdtkLevel], path: &Path) -> Result<Vec<String>, String> {
        levels.iter().try_for_each(|level| self.check_writable(level.tiles.size()))?;
        let folder = self.files.real_folder(path);
        let relate = |json: &mut Value| {
            paths::rewrite(json, &self.folder, &|file| {
                relative_path(&self.files.real(&file), &folder)
            });
        };
        let mut counts = vec![0; self.defs.entities.len()];
        let mut left = 0;
        let mut files = Vec::new();
        let mut written = Vec::new();
        let mut contents = Vec::new();
        for (number, &level) in levels.iter().enumerate() {
            let page = Page::new(self, level, number, left, &mut counts);
            left += self.pitch(level.tiles.size());
            contents.extend(page.contents(&relate));
            let layers = self.layers(level.tiles, level.seed);
            let mut json = page.to_json(&layers);
            relate(&mut json);
            let text = page.to_text(&json, layers);
            let Some(name) = self.level_file(path, level.seed) else {
                written.push(text);
                continue;
            };
            files.push(text + "\n");
            json.as_object_mut().map(|keys| keys.shift_remove("__header__"));
            update(&mut json, json!({ "layerInstances": null, "externalRelPath": name }));
            written.push(json.to_string());
        }
        let mut project = self.json.clone();
        relate(&mut project);
        let next_uid = self.first_uid() + levels.len() as i64;
        update(
            &mut project,
            json!({ "nextUid": next_uid, "toc": self.table_of_contents(&contents) }),
        );
        let levels = ("levels", array(written));
        let text = match items(&project["worlds"]) {
            [world] => object(&project, [("worlds", array([object(world, [levels])]))]),
            _ => object(&project, [levels]),
        };
        files.push(text + "\n");
        Ok(files)
    }

    /// For a `.json` level: the names of the `layers`, the `stacks` of each tile as its layers' places with their values or
    /// tile IDs, and the `objects` as LDtk has its entities, with their `layer`.
    pub fn to_json(&self, level: LdtkLevel) -> Vec<(&'static str, Value)> {
        let page = Page::new(self, level, 0, 0, &mut vec![0; self.defs.entities.len()]);
        let name = |layer: usize| Value::from(self.defs.layers[layer].identifier.as_str());
        let stack = |stack: &Vec<Mark>| {
            stack.iter().map(|mark| json!([mark.layer, mark.value])).collect::<Value>()
        };
        let object = |(copy, (_, entity)): (usize, &(_, &Entity))| {
            let mut json = page.entity(copy);
            update(&mut json, json!({ "layer": name(entity.layer) }));
            json
        };
        vec![
            ("layers", (0..self.defs.layers.len()).map(name).collect()),
            ("stacks", self.stacks.iter().map(stack).collect()),
            ("objects", page.entities.props.iter().enumerate().map(object).collect()),
        ]
    }

    /// What `tile` has on top on this `layer`: an IntGrid value, one more than a tile's ID, or else 0.
    pub fn number_of(&self, tile: Tile, layer: usize) -> u32 {
        let mark = self.stacks[tile as usize]
            .iter()
            .rfind(|mark| mark.layer == layer && mark.part == Pos::default());
        mark.map_or(0, |mark| {
            mark.value + u32::from(self.defs.layers[layer].kind != LayerType::IntGrid)
        })
    }

    /// If the project keeps its levels apart: how the one at `path` refers to the file of the level for `seed`.
    pub fn level_file(&self, path: &Path, seed: u64) -> Option<String> {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        (self.json["externalLevels"] == true).then(|| format!("{stem}/{}.ldtkl", identifier(seed)))
    }

    /// If its world is on a grid that a level of `size` is not on: the cause to give.
    pub fn off_world_grid(&self, size: Size) -> Option<String> {
        let world = Some(self.world()).filter(|world| world["worldLayout"] == "GridVania")?;
        let grid = [
            world["worldGridWidth"].as_u64()? as usize,
            world["worldGridHeight"].as_u64()? as usize,
        ];
        let is_on_grid = (size.width * self.cell).is_multiple_of(grid[0])
            && (size.height * self.cell).is_multiple_of(grid[1]);
        let [width, height] = grid.map(|pixels| pixels.div_ceil(self.cell));
        (!is_on_grid).then(|| format!("in this GridVania world, the editor snaps a level's size to multiples of {width}x{height} cells"))
    }

    fn world(&self) -> &Value {
        items(&self.json["worlds"]).first().unwrap_or(&self.json)
    }

    fn first_uid(&self) -> i64 {
        self.json["nextUid"].as_i64().unwrap_or(0).clamp(0, i32::MAX.into())
    }

    /// From the left of a level of `size` to that of the next. They do not touch, since they do not fit together.
    fn pitch(&self, size: Size) -> i64 {
        let is_on_grid = self.world()["worldLayout"] == "GridVania";
        let step = self.world()["worldGridWidth"]
            .as_i64()
            .filter(|_| is_on_grid)
            .unwrap_or(GAP)
            .clamp(1, 1 << 24);
        ((size.width * self.cell) as i64 + 2 * step - 1) / step * step
    }

    /// `contents` are the entities' definitions, with what the table says of each.
    fn table_of_contents(&self, contents: &[(usize, Value)]) -> Vec<Value> {
        let has_old_list =
            items(&self.json["flags"]).contains(&"ExportOldTableOfContentData".into());
        let listed = self.defs.entities.iter().enumerate().filter(|(_, def)| def.export_to_toc);
        listed
            .map(|(place, def)| {
                let data: Vec<&Value> = contents
                    .iter()
                    .filter(|entry| entry.0 == place)
                    .map(|entry| &entry.1)
                    .collect();
                let old: Vec<&Value> =
                    data.iter().filter(|_| has_old_list).map(|entry| &entry["iids"]).collect();
                json!({ "identifier": def.identifier, "instances": old, "instancesData": data })
            })
            .collect()
    }
}

impl<'a> Page<'a> {
    /// `counts` are the entities of each kind in the world so far, which has room from `left` on.
    fn new(
        project: &'a LdtkProject,
        level: LdtkLevel<'a>,
        number: usize,
        left: i64,
        counts: &mut [usize],
    ) -> Self {
        let mut has_room = |entity: &Entity| {
            let def = &project.defs.entities[entity.def];
            counts[entity.def] += 1;
            def.limit_scope != "PerWorld"
                || def.max_count == 0
                || counts[entity.def] <= def.max_count
        };
        let props = level.props.iter().map(|&(pos, prop)| (pos, &project.entities[prop]));
        let entities = Links::new(project, props.filter(|(_, entity)| has_room(entity)).collect());
        let is_placed =
            matches!(project.world()["worldLayout"].as_str(), Some("Free" | "GridVania"));
        Self { project, level, number, entities, corner: is_placed.then_some([left, 0]) }
    }

    /// A UUID that follows from the project, the level and `what` it is for.
    fn iid(&self, what: &str) -> String {
        let name =
            format!("{} {} {} {what}", self.project.json["iid"], self.level.seed, self.number);
        let hex: String = Sha256::digest(name).iter().map(|byte| format!("{byte:02x}")).collect();
        format!(
            "{}-{}-4{}-8{}-{}",
            &hex[..8],
            &hex[8..12],
            &hex[12..15],
            &hex[15..18],
            &hex[18..30]
        )
    }

    fn uid(&self) -> i64 {
        self.project.first_uid() + self.number as i64
    }

    /// With none of the cells of its `layers`, which as a tree would take dozens of times the size of their text.
    fn to_json(&self, layers: &[Filled]) -> Value {
        let project = self.project;
        let size = self.level.tiles.size();
        let mut json = project.blank.clone();
        for (layer, (json, filled)) in
            items_mut(&mut json, "layerInstances").iter_mut().zip(layers).enumerate()
        {
            update(json, self.layer(layer, filled));
        }
        let [x, y] = self.corner.unwrap_or([-1, -1]);
        update(
            &mut json,
            json!({
                "identifier": identifier(self.level.seed),
                "useAutoIdentifier": false,
                "iid": self.iid("level"),
                "uid": self.uid(),
                "worldX": x,
                "worldY": y,
                "worldDepth": 0,
                "pxWid": size.width * project.cell,
                "pxHei": size.height * project.cell,
                "externalRelPath": null,
                "__neighbours": [],
            }),
        );
        self.adapt_fields(&mut json, None, [0, 0], project.cell);
        json
    }

    /// The text of `json`, with the cells of its `layers`.
    fn to_text(&self, json: &Value, layers: Vec<Filled>) -> String {
        let layer = |(layer, (json, filled)): (usize, (&Value, Filled))| {
            let kind = self.project.defs.layers[layer].kind;
            let values = if kind == LayerType::IntGrid { filled.values.cells() } else { &[] };
            let tiles = filled.tiles.iter().map(|laid| self.tile(layer, laid));
            let key = if kind == LayerType::Tiles { "gridTiles" } else { "autoLayerTiles" };
            object(json, [("intGridCsv", array(values)), (key, array(tiles))])
        };
        let layers = items(&json["layerInstances"]).iter().zip(layers).enumerate().map(layer);
        object(json, [("layerInstances", array(layers))])
    }

    fn tile(&self, layer: usize, laid: &Laid) -> Value {
        let tileset = self.project.tileset_of(layer);
        let source = tileset.map_or([-1, -1], |tileset| tileset.source(laid.tile));
        let editors: Vec<i64> =
            laid.rule.map(i64::from).into_iter().chain([laid.cell as i64]).collect();
        let alpha = if laid.alpha == 1.0 { json!(1) } else { json!(laid.alpha) };
        json!({ "px": laid.px, "src": source, "f": laid.flips, "t": laid.tile, "d": editors, "a": alpha })
    }

    fn layer(&self, layer: usize, filled: &Filled) -> Value {
        let def = &self.project.defs.layers[layer];
        let entities = (0..self.entities.props.len())
            .filter(|&copy| self.entities.props[copy].1.layer == layer);
        json!({
            "iid": self.iid(&format!("layer {layer}")),
            "levelId": self.uid(),
            "__cWid": filled.values.size().width,
            "__cHei": filled.values.size().height,
            "pxOffsetX": 0,
            "pxOffsetY": 0,
            "__pxTotalOffsetX": def.px_offset_x,
            "__pxTotalOffsetY": def.px_offset_y,
            "seed": filled.seed,
            "entityInstances": entities.map(|copy| self.entity(copy)).collect::<Value>(),
        })
    }

    /// How many pixels a copy is from its original.
    fn shift(&self, copy: usize) -> [i64; 2] {
        let (pos, entity) = self.entities.props[copy];
        entity.shift_to(pos, self.project.cell)
    }

    fn px(&self, copy: usize) -> [i64; 2] {
        let Entity { instance, is_whole, .. } = self.entities.props[copy].1;
        [0, 1].map(|axis| match is_whole {
            true => (instance.pivot[axis].clamp(0.0, 1.0) * self.size(copy)[axis] as f64) as i64,
            false => i64::from(instance.px[axis]) + self.shift(copy)[axis],
        })
    }

    fn size(&self, copy: usize) -> [i64; 2] {
        let (entity, level) = (self.entities.props[copy].1, self.level.tiles.size());
        if entity.is_whole {
            [level.width, level.height].map(|cells| (cells * self.project.cell) as i64)
        } else {
            entity.instance.size()
        }
    }

    fn entity(&self, copy: usize) -> Value {
        let (_, entity) = self.entities.props[copy];
        let grid = self.project.defs.layers[entity.layer].grid();
        let px = self.px(copy);
        let place = [0, 1].map(|axis| {
            (px[axis] - (entity.instance.pivot[axis].clamp(0.0, 1.0) * grid as f64) as i64).max(0)
                / grid as i64
        });
        let [width, height] = self.size(copy);
        let mut json = entity.json.clone();
        update(
            &mut json,
            json!({ "iid": self.reference(copy)["entityIid"], "px": px, "__grid": place, "width": width, "height": height }),
        );
        if let Some([x, y]) = self.corner {
            update(&mut json, json!({ "__worldX": x + px[0], "__worldY": y + px[1] }));
        }
        self.adapt_fields(&mut json, Some(copy), self.shift(copy), grid);
        json
    }

    fn reference(&self, copy: usize) -> Value {
        let world = self.project.world();
        json!({
            "entityIid": self.iid(&format!("entity {copy}")),
            "layerIid": self.iid(&format!("layer {}", self.entities.props[copy].1.layer)),
            "levelIid": self.iid("level"),
            "worldIid": world.get("dummyWorldIid").unwrap_or(&world["iid"]),
        })
    }

    /// Moves the points of `owner` by `shift`, and turns its references to copies. It is that `copy`, or else the level.
    fn adapt_fields(&self, owner: &mut Value, copy: Option<usize>, shift: [i64; 2], grid: usize) {
        let size = self.level.tiles.size();
        change_fields(owner, "Point", |value| {
            let old = point(value)?;
            let [x, y] = [0, 1].map(|axis| {
                let cells =
                    ([size.width, size.height][axis] * self.project.cell).div_ceil(grid) as i64;
                (old[axis] + shift[axis] / grid as i64).clamp(0, cells - 1)
            });
            Some((json!({ "cx": x, "cy": y }), format!("{x},{y}")))
        });
        change_fields(owner, "EntityRef", |value| {
            let old = value["entityIid"].as_str()?;
            let reference = self.reference(copy.map_or_else(
                || self.entities.first(old),
                |copy| self.entities.target(copy, old),
            )?);
            let iid = reference["entityIid"].as_str()?.to_owned();
            Some((reference, iid))
        });
    }

    /// Its part of the table of contents, in which paths are as `relate` makes them.
    fn contents(&self, relate: &impl Fn(&mut Value)) -> impl Iterator<Item = (usize, Value)> {
        (0..self.entities.props.len()).filter_map(|copy| {
            let entity = self.entities.props[copy].1;
            let def = Some(&self.project.defs.entities[entity.def]).filter(|def| def.export_to_toc)?;
            let mut json = self.entity(copy);
relate(&mut json);
            let is_listed = |field: &&Value| def.field_defs.iter().any(|def| def.export_to_toc && field["defUid"] == def.uid);
            let named = |field: &Value| Some((field["__identifier"].as_str()?.to_owned(), field["__value"].clone()));
            let fields: serde_json::Map<String, Value> = items(&json["fieldInstances"]).iter().filter(is_listed).filter_map(named).collect();
            let [x, y] = [0, 1].map(|axis| self.px(copy)[axis] + self.corner.unwrap_or_default()[axis]);
            let [width, height] = self.size(copy);
            Some((entity.def, json!({ "iids": self.reference(copy), "worldX": x, "worldY": y, "widPx": width, "heiPx": height, "fields": fields })))
        })
    }
}

fn identifier(seed: u64) -> String {
    format!("Seed_{seed}")
}
