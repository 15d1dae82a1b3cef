//! The commands that the manual and `--help` show are run as they stand.

use std::{
    fs,
    path::{Path, PathBuf},
};

use crate::common::{Folder, ROOT, files_in};

fn like_a_clone() -> Folder {
    let folder = Folder::with(&[]);
    let root = Path::new(ROOT);
    for file in ["samples", "configs"].iter().flat_map(|name| files_in(&root.join(name))) {
        folder.write(file.strip_prefix(root).unwrap().to_str().unwrap(), fs::read(&file).unwrap());
    }
    folder
}

fn pages() -> Vec<(PathBuf, String)> {
    let files = files_in(&Path::new(ROOT).join("docs"))
        .into_iter()
        .chain([Path::new(ROOT).join("README.md")]);
    files
        .filter(|file| file.extension().unwrap() == "md")
        .map(|file| (file.clone(), fs::read_to_string(file).unwrap()))
        .collect()
}

#[test]
fn the_commands_of_every_page_work_and_give_its_pictures() {
    let (mut commands, mut pictures) = (0, 0);
    for (page, text) in pages() {
        let folder = like_a_clone();
        for line in text
            .split("```sh\n")
            .skip(1)
            .flat_map(|block| block.split("```").next().unwrap().lines())
        {
            folder.ok(line.strip_prefix("wavesmith ").unwrap());
            commands += 1;
        }
        for tag in text.split("<img ").skip(1).filter_map(|rest| rest.split('>').next()) {
            let attribute = |name: &str| tag.split_once(name)?.1.split('"').next();
            // The others need a browser or an experiment.
            let Some(file) = attribute("title=\"")
                .filter(|file| file.ends_with(".png") && !file.starts_with("results/"))
            else {
                continue;
            };
            let shown = image::open(page.with_file_name(attribute("src=\"").unwrap())).unwrap();
            assert!(
                shown.into_rgba8() == folder.picture(file),
                "{}: {file} has changed; run `cargo xtask pictures`",
                page.display()
            );
            pictures += 1;
        }
    }
    assert!(commands > 20 && pictures > 15);
}

#[test]
fn every_link_between_pages_leads_somewhere() {
    let anchor = |heading: &str| {
        heading
            .to_lowercase()
            .replace(' ', "-")
            .replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    for (page, text) in pages() {
        let links = [("](", ')'), ("src=\"", '"')].map(|(start, end)| {
            text.split(start).skip(1).map(move |rest| rest.split(end).next().unwrap())
        });
        for link in links.into_iter().flatten().filter(|link| !link.starts_with("https:")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = || {
                fs::read_to_string(&file).unwrap().lines().any(|line| {
                    line.split_once("# ").is_some_and(|(_, title)| anchor(title) == heading)
                })
            };
            assert!(
                file.exists() && (heading.is_empty() || has_heading()),
                "{}: {link}",
                page.display()
            );
        }
    }
}

#[test]
fn the_examples_of_every_commands_help_work() {
    let folder = like_a_clone();
    for (name, sample) in [
        ("sample.png", "inland.png"),
        ("sheet.png", "overworld/overworld.png"),
        ("tiles.toml", "village/village.toml"),
        ("village.png", "village/village.png"),
        ("mesh.obj", "arena.obj"),
        ("dungeon.txt", "dungeon.txt"),
        ("mario.txt", "platformer/lvl-1.txt"),
    ] {
        fs::copy(folder.path("samples").join(sample), folder.path(name)).unwrap();
    }
    folder.write("samples.xml", "<samples><overlapping name='sample'/></samples>");
    folder.ok("generate tiles.toml -o map.tmx");
    for command in
        ["", "generate", "rules", "batch", "evolve", "score", "dress", "init", "completions"]
    {
        let help = folder.ok(&format!("{command} --help"));
        let examples: Vec<&str> =
            help.lines().filter_map(|line| line.strip_prefix("  wavesmith ")).collect();
        assert!(!examples.is_empty(), "{command}");
        for example in examples {
            assert!(
                example.starts_with(command)
                    && !folder.ok(example.split(" > ").next().unwrap()).is_empty()
            );
        }
    }
}

#[test]
fn the_sketch_that_is_shown_is_the_templates() {
    let sketch =
        fs::read_to_string(Path::new(ROOT).join("crates/recipes/templates/sketch/sketch.txt"))
            .unwrap();
    assert_eq!(pages().iter().filter(|(_, text)| text.contains(&sketch)).count(), 2);
}
