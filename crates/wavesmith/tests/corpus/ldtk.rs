use std::collections::BTreeSet;

use serde_json::Value;
use wavesmith_formats::{
    Files,
    ldtk::{LdtkFile, LdtkLevel},
};

use crate::{
    common::{
        Folder, files_in,
        ldtk::{all, checked_levels, entities, list, read},
    },
    corpus,
};

fn projects() -> Vec<std::path::PathBuf> {
    let projects: Vec<_> = files_in(&corpus("ldtk"))
        .into_iter()
        .filter(|file| file.extension().unwrap() == "ldtk")
        .collect();
    assert!(projects.len() >= 6);
    projects
}

#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn every_project_gives_one_that_loads_and_is_drawn() {
    let folder = Folder::with(&[]);
    for project in projects() {
        let generate = format!("generate '{}' --size 40x30 --seed 0", project.display());
        folder.ok(&format!("{generate} --count 3 -o out/new.ldtk"));
        let levels = checked_levels(&folder.path("out/new.ldtk"));
        assert_eq!(levels.len(), 3);
        folder.ok(&format!("{generate} -o new.png"));
        assert_eq!(u64::from(folder.picture("new.png").width()), levels[0]["pxWid"]);
        if project.to_string_lossy().contains("platformer") {
            let standing: Vec<_> = levels
                .iter()
                .flat_map(|level| ["Player", "Chest", "Door"].map(|name| entities(level, name)))
                .flatten()
                .collect();
            assert!(standing.len() > 6 && standing.iter().all(|(_, under)| **under != 0));
        }
    }
}

/// Noise is ours, so cells in which a rule with noise has a say are left out.
#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn rules_lay_the_same_tiles_as_the_editor_did() {
    let mut compared = 0;
    for path in projects() {
        let project = read(&path);
        let noisy: Vec<&Value> = all(&project, "rules")
            .into_iter()
            .flat_map(list)
            .filter(|rule| rule["perlinActive"] == true)
            .map(|rule| &rule["uid"])
            .collect();
        for level in list(&project["levels"]) {
            let name = level["identifier"].as_str().unwrap().to_owned();
            let file =
                LdtkFile::read_from(&Files::on_disk(), &path, std::slice::from_ref(&name)).unwrap();
            for (place, theirs) in list(&level["layerInstances"])
                .iter()
                .enumerate()
                .filter(|(_, layer)| !list(&layer["autoLayerTiles"]).is_empty())
            {
                // The seed under which this layer gets the editor's own.
                let seed = theirs["seed"].as_u64().unwrap() + 9_999_999 - 7919 * place as u64;
                let text = file
                    .project
                    .to_files(&[LdtkLevel::new(&file.levels[0], &[], seed)], &path)
                    .unwrap()
                    .pop()
                    .unwrap();
                let ours =
                    serde_json::from_str::<Value>(&text).unwrap()["levels"][0]["layerInstances"]
                        [place]
                        .take();
                let [ours, theirs] = [&ours, theirs].map(|layer| list(&layer["autoLayerTiles"]));
                let skipped: Vec<&Value> = ours
                    .iter()
                    .chain(theirs)
                    .filter(|tile| noisy.contains(&&tile["d"][0]))
                    .map(|tile| &tile["d"][1])
                    .collect();
                let [ours, theirs] = [ours, theirs].map(|tiles| {
                    let kept = tiles.iter().filter(|tile| !skipped.contains(&&tile["d"][1]));
                    kept.map(|tile| {
                        format!(
                            "{} {} {} {} {}",
                            tile["d"], tile["px"], tile["src"], tile["f"], tile["t"]
                        )
                    })
                    .collect::<BTreeSet<String>>()
                });
                assert!(
                    ours == theirs,
                    "{}, {name}, layer {place}: {:?}",
                    path.display(),
                    ours.symmetric_difference(&theirs).take(6).collect::<Vec<_>>()
                );
                compared += ours.len();
            }
        }
    }
    assert!(compared > 4000, "{compared}");
}
