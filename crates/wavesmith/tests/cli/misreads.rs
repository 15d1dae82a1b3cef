//! Files as people and their tools really save them.

use std::collections::BTreeSet;

use wavesmith_formats::{Files, GraphFile, Samples};

use crate::common::{Folder, mario::wins};

/// Its edges and then its lone nodes, and whether there is a warning.
fn graph(folder: &Folder, name: &str) -> (String, bool) {
    let graph = GraphFile::read_from(&Files::on_disk(), &folder.path(name)).unwrap();
    let names = graph.names();
    let edges = graph.edges().iter().map(|&(a, b)| format!("{}-{}", names[a], names[b]));
    let lone =
        (0..names.len()).filter(|node| graph.edges().iter().all(|(a, b)| a != node && b != node));
    (
        edges.chain(lone.map(|node| names[node].clone())).collect::<Vec<_>>().join(" "),
        !graph.warnings().is_empty(),
    )
}

/// Its rows, and whether there is a warning.
fn sample(name: &str, bytes: impl Into<Vec<u8>>) -> (String, bool) {
    let mut samples = Samples::default();
    samples.read_from(&Files::in_memory([(name, bytes.into())]), name.as_ref()).unwrap();
    let row = |row: &[u32]| {
        row.iter().map(|&tile| samples.palette.name(tile)).collect::<Vec<_>>().join(",")
    };
    (samples.levels[0].rows().map(row).collect::<Vec<_>>().join("/"), !samples.warnings.is_empty())
}

fn case_sample(case: &str, name: &str) -> (String, bool) {
    sample(name, std::fs::read(Folder::case(case).path(name)).unwrap())
}

#[test]
fn the_columns_of_an_edge_list_are_found_by_their_headers() {
    let folder = Folder::case("csv-edge-headers");
    assert_eq!(graph(&folder, "pandas.csv"), ("1-2 2-3 3-1".into(), false));
    assert_eq!(graph(&folder, "gephi.csv"), ("a-b b-c".into(), false));
    assert_eq!(graph(&folder, "hdr.csv"), ("a-b b-c".into(), true));
    folder.warns("generate hdr.csv --colours 3", &["hdr.csv:1: this is taken for a header"]);
    for (name, text, edges, warns) in [
        ("a.csv", "Weight;TARGET;Source\n1;b;a\n2;;c\n", "a-b c", false),
        ("a.csv", "My rooms,,\nid,from_node,to_node\n7,a,b\n", "a-b", false),
        ("a.csv", "# made by hand\n#source,target\na,b\n", "a-b", false),
        ("a.csv", ",0,1\n0,a,b\n1,b,c\n", "a-b b-c", true),
        ("a.csv", "left,right\n1,2\n2.0,3\n", "1-2 2-3", true),
        ("a.csv", "a,b,{'weight': 1, 'colour': 'red'}\n", "a-b", false),
        ("a.csv", "room1,room2\nroom3,room4\n", "room1-room2 room3-room4", false),
        ("a.txt", "src dst\na b\n", "a-b", false),
    ] {
        folder.write(name, text);
        assert_eq!(graph(&folder, name), (edges.into(), warns), "{text}");
    }
}

#[test]
fn names_may_begin_as_comments_do() {
    let folder = Folder::case("csv-edge-hash");
    assert_eq!(graph(&folder, "hash.csv").0, "Room #1-#2 %3-b");
    for (text, edges) in [
        ("# rooms\n#1 #2\n#2 hall # wide\n", "#1-#2 #2-hall"),
        ("%% old\n#a b\nb c #door\n", "b-c"),
    ] {
        folder.write("a.txt", text);
        assert_eq!(graph(&folder, "a.txt").0, edges);
    }
}

#[test]
fn a_dimacs_file_that_is_cut_short_is_warned_of() {
    Folder::case("dimacs-truncated")
        .warns("generate short.col --colours 2", &["short.col:1: 3 edges are declared and 2"]);
}

#[test]
fn an_accent_is_the_same_however_it_is_composed() {
    let folder = Folder::case("accents");
    assert_eq!(folder.ok("generate edges.txt --colours 3 --pin cafe\u{301}=2").lines().count(), 3);
    assert_eq!(sample("a.txt", "\u{e9}e\u{301}.\n").0, "\u{e9},\u{e9},.");
    folder.write("a.csv", "\u{e9}t\u{e9},a\na,e\u{301}te\u{301}\n");
    let level =
        folder.levels("a.csv --model adjacent --size 2 --pin 1,0=e\u{301}te\u{301}", 1).remove(0);
    assert_eq!(level, [["a", "\u{e9}t\u{e9}"], ["\u{e9}t\u{e9}", "a"]]);
}

#[test]
fn an_emoji_is_one_tile_in_and_out() {
    let folder = Folder::case("text-emoji");
    assert_eq!(case_sample("text-emoji", "emoji.txt").0, "⛰️,🌲,🌲/🌲,⛰️,🌲/🌲,🌲,⛰️");
    let made = folder.ok("generate emoji.txt --model adjacent --size 6x2 --seed 1");
    let (rows, _) = sample("made.txt", made);
    assert_eq!(rows.split([',', '/']).collect::<BTreeSet<_>>(), BTreeSet::from(["⛰️", "🌲"]));
    assert_eq!(rows.split([',', '/']).count(), 12);
    assert_eq!(sample("a.txt", "👩‍🌾🇳🇴\n").0, "👩‍🌾,🇳🇴");
}

#[test]
fn what_is_round_the_cells_of_a_table_is_no_tile() {
    assert_eq!(case_sample("csv-sep-line", "sep.csv"), ("a,b/b,a".into(), false));
    assert_eq!(case_sample("csv-title-row", "title.csv"), ("a,b,a,b/b,a,b,a/a,b,a,b".into(), true));
    assert_eq!(case_sample("csv-empty-cells", "air.csv"), (",,,/,a,,/,,,/,,,".into(), false));
    Folder::case("csv-title-row").warns(
        "generate title.csv --model adjacent",
        &["title.csv:1: `My level` is taken for a title"],
    );
    for (text, rows, warns) in [
        ("Cave\nby me\n1;2\n2;1\n", "1,2/2,1", true),
        (",,,\n,1,2,\n,2,1,\n,,,\n", "1,2/2,1", true),
        ("1,2,\n2,1,\n,,\n", "1,2/2,1", false),
        (",,\nsun,,\n,x,\nx,x,x\n", ",,/sun,,/,x,/x,x,x", false),
        ("sun,,\nx,,x\n", "sun,,/x,,x", false),
        (",0,1\n0,5,6\n1,6,5\n", "5,6/6,5", true),
        ("1.0,2.5\n1,1.000e+00\n", "1,2.5/1,1", false),
    ] {
        assert_eq!(sample("a.csv", text), (rows.into(), warns), "{text}");
    }
}

#[test]
fn a_json_array_of_rows_is_a_sample() {
    assert_eq!(case_sample("json-array", "a.json").0, "1,2,2,10/1,1,10,10/2,1,1,2/10,10,1,1");
    assert_eq!(sample("a.json", r#"["ab", ["grass", 1.0]]"#).0, "a,b/grass,1");
    let folder = Folder::with(&[
        ("a.json", "[1, 2]"),
        ("b.json", "[[1], [1, 2]]"),
        ("c.json", "{\"rows\": []}"),
    ]);
    folder.fails("generate a.json", 2, &["a.json: row 0 must be a list"]);
    folder.fails("generate b.json", 2, &["2 cells and the first has 1", "row 1"]);
    folder.fails("generate c.json", 2, &["`format` is missing", "a list of rows"]);
}

#[test]
fn values_of_sixteen_bits_stay_apart() {
    let (rows, warns) = case_sample("png-16-bit", "g16.png");
    assert_eq!((rows.split([',', '/']).collect::<BTreeSet<_>>().len(), warns), (4, true));
    let folder = Folder::with(&[]);
    let colours = image::ImageBuffer::from_fn(2, 1, |x, _| image::Rgb([x as u16 * 0xFFFF, 0, 0]));
    colours.save(folder.path("a.png")).unwrap();
    assert_eq!(
        sample("a.png", std::fs::read(folder.path("a.png")).unwrap()),
        ("#000000,#ff0000".into(), false)
    );
}

#[test]
fn a_mesh_may_have_z_up_and_continued_lines() {
    assert_eq!(graph(&Folder::case("obj-continuation"), "cont.obj").0, "0-1");
    let folder = Folder::case("obj-z-up");
    folder.ok("generate zup.obj --colours 2 --pin 0=1 -o o.png");
    let picture = folder.picture("o.png");
    let (width, height) = picture.dimensions();
    // The first face is the lower right one, with y going up the page.
    assert_eq!((width, picture[(width * 3 / 4, height * 3 / 4)].0), (height, [238, 119, 102, 255]));
}

#[test]
fn a_seed_of_minus_one_in_a_job_list_is_a_random_one() {
    let folder = Folder::case("batch-negative-seed");
    folder.ok("batch samples.xml -o out");
    assert_eq!(std::fs::read_dir(folder.path("out")).unwrap().count(), 2);
}

#[test]
fn messages_are_in_the_users_terms() {
    let folder = Folder::with(&[("s.txt", "..#\n.##\n#..\n")]);
    for (set, cause) in [
        ("count=-1", "write a whole number from 1 to 4294967295, not -1"),
        ("scale=70000", "write a whole number from 1 to 65535, not 70000"),
        ("seed=abc", "write a whole number, 0 or more, not \"abc\""),
        ("rules.ground=3", "write true or false, not 3"),
        ("rules=3", "write a table of keys, not 3"),
        ("item=3", "write a list, not 3"),
        ("solver.timeout=[1]", "write a number, not a list"),
        ("solver.order=3", "write one of its choices"),
        ("pin=3", "write a string, or a list of strings"),
        ("search.temperatures=[1]", "write a list of 2, not one of 1"),
        ("SEED=1", "the nearest is `seed`"),
        ("solver.banana=1", "unknown key `banana` (there are: order,"),
    ] {
        folder.fails(&format!("generate s.txt --set '{set}'"), 2, &[cause]);
    }
    let nested = "[".repeat(200);
    for (name, text, cause) in [
        ("a.json", "{\"format\": \"1\"}", "write a whole number from 0 to 4294967295, not \"1\""),
        ("a.json", "{\"format\": 1", "it is not valid JSON: it ends too early"),
        ("a.json", &nested, "the limit of 128"),
        ("a.toml", &format!("a = {nested}{}", "]".repeat(200)), "the limit of 80"),
        (
            "a.tmx",
            "<map tilewidth='x' tileheight='1'/>",
            "tilewidth=\"x\": write a whole number from 1 to 65535",
        ),
    ] {
        folder.write(name, text);
        folder.fails(&format!("generate {name}"), 2, &[name, cause]);
    }
}

#[test]
fn the_agents_keys_win_under_the_engines_rules_for_landing() {
    let folder = Folder::case("mario-replay");
    let score = folder.json("score level.txt --as platformer")[0].take();
    assert!(score["playable"] == true && wins(&folder.read("level.txt"), &score["keys"]));
}
