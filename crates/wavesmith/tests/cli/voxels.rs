//! MagicaVoxel's files, read by their stored numbers and written with their materials.

use crate::common::{
    Folder,
    cubes::{cubes, floor},
};

#[test]
fn nodes_and_layers_are_found_by_their_ids() {
    let folder = Folder::case("vox-nodes-by-id");
    for name in ["control", "in", "children-first"] {
        let level = cubes(&folder.json(&format!("generate {name}.vox --size 2")));
        assert_eq!(
            [0, 1].map(|z| Vec::from_iter(floor(&level, z))),
            [["#c83c3c"], ["#3c3cc8"]],
            "{name}"
        );
    }
    let level = Folder::case("vox-layer-by-id").json("generate in.vox --size 2");
    assert_eq!(level["palette"], serde_json::json!(["#c83c3c", "air"]));
}

#[test]
fn a_level_keeps_its_samples_indices_and_materials() {
    let folder = Folder::case("vox-materials-lost");
    folder.ok("generate in.vox --size 2 --seed 1 -o out.vox");
    let [sample, level] = ["in.vox", "out.vox"].map(|name| {
        let file = dot_vox::load(folder.path(name).to_str().unwrap()).unwrap();
        let entry = |voxel: &dot_vox::Voxel| {
            let material =
                file.materials.iter().find(|material| material.id == u32::from(voxel.i) + 1);
            let kind = material
                .and_then(|material| material.material_type())
                .filter(|&kind| kind != "_diffuse");
            (
                voxel.i + 1,
                <[u8; 4]>::from(file.palette[usize::from(voxel.i)]),
                kind.map(str::to_owned),
            )
        };
        file.models[0].voxels.iter().map(entry).collect::<std::collections::BTreeSet<_>>()
    });
    assert_eq!(level, sample);
    assert!(level.iter().any(|(index, _, kind)| *index == 3 && kind.as_deref() == Some("_glass")));
}
