use image::AnimationDecoder;

use crate::common::{DUNGEON, Folder, names};

#[test]
fn every_template_makes_a_level_and_init_replaces_nothing() {
    let folder = Folder::with(&[]);
    for (dir, template) in ["", "dungeon", "tileset", "greyblock"].into_iter().enumerate() {
        folder.ok(&format!("init {template} {dir}"));
        assert_eq!(
            folder.ok(&format!("generate {dir}/recipe.toml -o {dir}.png")),
            format!("{dir}.png\n")
        );
        assert!(folder.picture(&format!("{dir}.png")).width() >= 400);
    }
    folder.write("0/recipe.toml", "mine");
    folder.fails("init 0", 2, &["recipe.toml", "exists"]);
    assert_eq!(folder.read("0/recipe.toml"), "mine");
}

#[test]
fn a_seed_gives_the_same_bytes_on_one_thread_and_on_four() {
    let folder = Folder::with(&[("d.txt", DUNGEON)]);
    let run = |threads| {
        folder.ok(&format!("generate d.txt --size 16 --seed 5 --count 70 --threads {threads} -o {threads}/{{seed}}.png --json"))
    };
    assert_eq!(run(1), run(4));
    folder.ok("generate d.txt --size 16 --seed 74 -o alone.png");
    let bytes = |name: &str| std::fs::read(folder.path(name)).unwrap();
    assert!((5..75).all(|seed| bytes(&format!("1/{seed}.png")) == bytes(&format!("4/{seed}.png"))));
    assert_eq!(bytes("alone.png"), bytes("4/74.png"));
}

#[test]
fn a_random_seed_is_printed_and_makes_the_level_again() {
    let folder = Folder::with(&[("d.txt", DUNGEON)]);
    let ran = folder.run("generate d.txt");
    assert_eq!(folder.ok(&format!("generate d.txt --{}", ran.err.trim())), ran.out);
}

#[test]
fn every_format_holds_the_same_level_and_reads_back_as_a_sample() {
    let folder = Folder::with(&[("d.txt", DUNGEON)]);
    let mut rules = Vec::new();
    for format in ["txt", "csv", "json", "PNG"] {
        folder.ok(&format!("generate d.txt --size 30x20 --seed 1 -o out.{format}"));
        rules.push(folder.json(&format!("rules out.{format}"))["east_pairs"].clone());
    }
    assert!(rules[0] == rules[1] && rules[0] == rules[2]);
    let json: serde_json::Value = serde_json::from_str(&folder.read("out.json")).unwrap();
    assert_eq!([&json["format"], &json["width"], &json["height"], &json["seed"]], [1, 30, 20, 1]);
    let joined =
        |separator| names(&json).iter().map(|row| row.join(separator) + "\n").collect::<String>();
    assert_eq!((folder.read("out.txt"), folder.read("out.csv")), (joined(""), joined(",")));
    let picture = folder.picture("out.PNG");
    for (y, row) in (0..).zip(names(&json)) {
        assert!(
            (0..)
                .zip(row)
                .all(|(x, name)| (name == "#") == (picture[(x * 8, y * 8)].0 == [62, 60, 74, 255]))
        );
    }
}

#[test]
fn the_animation_ends_on_the_level() {
    let folder = Folder::with(&[("d.txt", DUNGEON)]);
    folder.ok("generate d.txt --size 30 --seed 1 -o out.png --gif out.gif");
    let file = std::io::Cursor::new(std::fs::read(folder.path("out.gif")).unwrap());
    let frames =
        image::codecs::gif::GifDecoder::new(file).unwrap().into_frames().collect_frames().unwrap();
    assert!(frames.len() > 20 && *frames[0].buffer() != folder.picture("out.png"));
    assert_eq!(*frames.last().unwrap().buffer(), folder.picture("out.png"));
}

#[test]
fn flags_override_a_recipe_whose_paths_are_its_own() {
    let recipe = "seed = 7\noutput = 'made.txt'\n[rules]\nfrom = ['d.txt']\n[level]\nsize = '9x5'";
    let folder = Folder::with(&[("in/d.txt", DUNGEON), ("in/r.toml", recipe)]);
    folder.ok("generate in/r.toml");
    folder.ok("generate in/r.toml --size 6x4 -o flag.txt");
    assert_eq!((folder.read("in/made.txt").len(), folder.read("flag.txt").len()), (50, 28));
}

#[test]
fn bad_requests_are_exit_2_and_name_their_cause() {
    let folder = Folder::with(&[
        ("d.txt", DUNGEON),
        ("empty.txt", "\n"),
        ("tiny.txt", "ab\nba"),
        ("ragged.txt", "abc\nabc\nab"),
        ("r.toml", "[level]\nsise = 3"),
    ]);
    for (arguments, parts) in [
        ("tiny.txt", &["tiny.txt", "3x3 pattern is larger than the 2x2 sample"][..]),
        ("empty.txt", &["empty.txt", "empty"]),
        ("d.txt --size 0x0", &["--size", "no cells"]),
        ("d.txt --size 99999x99999", &["--size", "limit"]),
        ("ragged.txt", &["ragged.txt:3", "2 cells"]),
        ("r.toml", &["r.toml:2", "`size`"]),
        ("missing.png", &["missing.png"]),
        ("d.txt --symmetry 9", &["--symmetry", "1 to 8"]),
        ("d.txt --timeout 0", &["--timeout"]),
        ("d.txt -o out.doc", &["out.doc", ".png"]),
        ("d.txt -o ./d.txt", &["never replaces"]),
        ("d.txt --count 2 -o out.png", &["{seed}"]),
    ] {
        folder.fails(&format!("generate {arguments}"), 2, parts);
    }
    assert_eq!(folder.read("d.txt"), DUNGEON);
}

#[test]
fn giving_up_is_exit_4_and_writes_nothing() {
    let folder = Folder::with(&[("d.txt", DUNGEON), ("chess.txt", "ab\nba")]);
    folder.fails("generate d.txt --size 200 --timeout 0.000001 -o out.txt", 4, &["time-out"]);
    let chess = "generate chess.txt --pattern 2 --wrap-input --wrap --size 7 -o out.txt";
    folder.fails(&format!("{chess} --recovery plain"), 4, &["contradiction 1"]);
    folder.fails(chess, 3, &["7x7"]);
    assert!(!folder.path("out.txt").exists());
}

#[test]
fn a_batch_goes_on_past_failures_and_lists_them() {
    let list = "<samples>\n<overlapping name='gone'/>\n<overlapping name='p' N='x'/>\n<overlapping name='p' N='2' width='6' height='4' seed='9'/></samples>";
    let folder = Folder::with(&[("samples.xml", list), ("samples/.keep", "")]);
    image::GrayImage::from_fn(4, 4, |x, _| [x as u8 % 2 * 255].into())
        .save(folder.path("samples/p.png"))
        .unwrap();
    folder.fails(
        "batch samples.xml -o out",
        2,
        &["2 of 3 entries failed", "samples.xml:2", "gone.png", "samples.xml:3: N="],
    );
    assert_eq!(
        [9, 10].map(|seed| folder.picture(&format!("out/2-p-{seed}.png")).dimensions()),
        [(6, 4); 2]
    );
}

#[test]
fn init_with_only_a_templates_name_writes_that_template() {
    assert!(Folder::with(&[]).ok("init tileset").contains("tileset/village.toml"));
}
