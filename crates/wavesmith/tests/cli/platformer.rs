use crate::common::{Folder, ROOT, mario::wins};

/// Flat ground, but for `width` columns in the middle that `middle` draws by row.
fn level(width: usize, middle: impl Fn(usize) -> char) -> String {
    let side = |y| if y >= 14 { "X" } else { "-" }.repeat(12);
    (0..16)
        .map(|y| format!("{}{}{}\n", side(y), middle(y).to_string().repeat(width), side(y)))
        .collect()
}

fn score(text: &str) -> serde_json::Value {
    let score = Folder::with(&[("l.txt", text)]).json("score l.txt --as platformer")[0].take();
    assert!(score["playable"] != true || wins(text, &score["keys"]));
    score
}

#[test]
fn a_short_pit_and_a_low_wall_are_passed_and_a_long_pit_and_a_full_wall_are_not() {
    let wall = |top| level(1, |y| if y >= top { '#' } else { '-' });
    for (text, is_playable) in [
        (level(6, |_| '-'), true),
        (wall(10), true),
        (level(40, |_| '-'), false),
        (wall(8), false),
        (wall(0), false),
    ] {
        let score = score(&text);
        assert_eq!(score["playable"], is_playable, "{text}");
        assert!(is_playable || (11..=12).contains(&score["stuck_at"].as_u64().unwrap()));
    }
}

#[test]
fn a_one_way_platform_is_jumped_through_and_a_hidden_block_is_not() {
    let tower = |ledge: &str| {
        format!("----\n---#\n---#\n---#\n{ledge}#\n---#\n---#\nM--#\nXXXX\n").replace('\n', "--\n")
    };
    assert_eq!(
        [tower("%%%"), tower("111"), tower("---")].map(|text| score(&text)["playable"].take()),
        [true, false, false]
    );
}

#[test]
fn the_shape_of_a_small_level_matches_its_formulas() {
    let score = score("-X----\n--@--#\nMg--##\nXXX-XX\n");
    assert_eq!(
        (&score["density"], &score["leniency"]),
        (&(6.0 / 24.0).into(), &(-1.0 / 6.0).into())
    );
    // The top row does not count. Below it, the ends are (0, 2), (2, 2), and twice each of (2, 0), (4, 1) and (5, 0).
    assert!((score["linearity"].as_f64().unwrap() - 36.0 / (22.0 * 5.5)).abs() < 1e-12);
    let folder = Folder::with(&[("a.txt", "abcdddefg"), ("b.txt", "cdddexabc")]);
    let score = &folder.json("score b.txt --as platformer --sample a.txt --pattern 1")[0];
    assert_eq!((&score["longest_copy"], &score["longest_flat"]), (&5.into(), &3.into()));
}

#[test]
fn a_legend_sets_the_tiles_the_physics_and_the_budget() {
    let folder = Folder::with(&[("l.txt", &level(5, |_| '-').replace('X', "="))]);
    let playable = |keys: &str| {
        folder.write("g.toml", format!("solid = '='\n{keys}"));
        folder.json("score l.txt --as g.toml")[0]["playable"].take()
    };
    assert_eq!((playable(""), playable("physics.jump_ticks = 0")), (true.into(), false.into()));
    assert!(playable("budget = 20").is_null());
    folder.write("g.toml", "solid = '='\nphysics.gravity = nan");
    folder.fails("score l.txt --as g.toml", 2, &["g.toml:2", "from 0.1 to 16"]);
}

#[test]
fn our_levels_and_those_of_the_template_can_be_finished() {
    let sample =
        |n| std::fs::read_to_string(format!("{ROOT}/samples/platformer/lvl-{n}.txt")).unwrap();
    assert!((1..=3).all(|n| score(&sample(n))["playable"] == true));
    let folder = Folder::with(&[]);
    folder.ok("init platformer p");
    assert_eq!(folder.read("p/lvl-1.txt"), sample(1));
    folder.ok("generate p/recipe.toml --seed 0 --count 10 -o {seed}.txt");
    for text in (0..10).map(|seed| folder.read(&format!("{seed}.txt"))) {
        let columns = |glyphs: &str| -> Vec<usize> {
            text.lines()
                .flat_map(|row| row.match_indices(|glyph| glyphs.contains(glyph)))
                .map(|(x, _)| x)
                .collect()
        };
        let score = score(&text);
        assert!(score["playable"] == true && score["longest_flat"].as_u64().unwrap() <= 16);
        assert!(matches!((&columns("M")[..], &columns("F")[..]), ([0..12], [190..202])));
        assert!(columns("g").iter().all(|&x| x >= 24) && columns("kT").iter().all(|&x| x >= 100));
        assert!(
            text.lines().take(14).all(|row| !row.contains('X'))
                && text.lines().all(|row| row.len() == 202)
        );
    }
    assert_eq!(
        folder.ok(&format!("generate '{ROOT}/configs/examples/platformer.toml' --seed 3")),
        folder.read("3.txt")
    );
}

#[test]
fn stretches_are_redone_where_plain_levels_cannot_be_finished() {
    let rules = format!(
        "level.size = '60x16'\nrules = {{ from = '{ROOT}/samples/platformer/lvl-3.txt', pattern = 2, edges = true }}\n"
    );
    let folder = Folder::with(&[
        ("plain.toml", &rules),
        ("r.toml", &(rules.clone() + "constraint = [{ kind = 'playable' }]")),
    ]);
    let wins = |recipe| {
        (0..5)
            .filter(|seed| {
                score(&folder.ok(&format!("generate {recipe} --seed {seed}")))["playable"] == true
            })
            .count()
    };
    assert!(wins("plain.toml") < 5 && wins("r.toml") == 5);
}

#[test]
fn a_requirement_that_cannot_be_met_gives_up_and_says_where() {
    let recipe = "level.size = '30x16'\nrules = { from = 'l.txt', pattern = '1x16' }\npin = '15,0=#'\nconstraint = [{ kind = 'playable' }]";
    let folder = Folder::with(&[("l.txt", &level(1, |_| '#')), ("r.toml", recipe)]);
    folder.fails(
        "generate r.toml --timeout 0.3 --set rules.adjacency=seen",
        4,
        &["stuck at column"],
    );
    Folder::constrained("village", &["kind = 'playable'"]).fails(
        "generate r.toml",
        2,
        &["r.toml:3"],
    );
}
