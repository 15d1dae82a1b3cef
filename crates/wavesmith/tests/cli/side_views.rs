//! Side views whose player moves in cells.

use crate::common::{Folder, ROOT, jumper::Jumper};

fn is_playable(level: &str, legend: &str) -> bool {
    let folder = Folder::with(&[("l.txt", level), ("g.toml", &format!("solid = '#'\n{legend}"))]);
    folder.json("score l.txt --as g.toml")[0]["playable"].as_bool().unwrap()
}

/// Ground in row 12 but for `middle`, which draws its columns by row.
fn field(width: usize, middle: impl Fn(usize) -> char) -> String {
    let row = |y: usize| {
        let [left, right] = match y {
            12.. => ["#####"; 2],
            11 => [".M...", "...F."],
            _ => ["....."; 2],
        };
        format!("{left}{}{right}\n", middle(y).to_string().repeat(width))
    };
    (0..14).map(row).collect()
}

#[test]
fn a_wall_and_a_gap_of_the_jumps_size_are_passed_and_those_of_a_cell_more_are_not() {
    for (height, length, body) in [
        (1, 1, [1, 1]),
        (2, 3, [1, 2]),
        (3, 4, [1, 1]),
        (5, 1, [1, 1]),
        (5, 6, [2, 2]),
        (1, 8, [1, 1]),
    ] {
        let legend = format!(
            "physics = {{ jump_height = {height}, jump_length = {length}, body = {body:?} }}"
        );
        for more in [0, 1] {
            let wall = field(1, |y| if y + height + more >= 12 { '#' } else { '.' });
            for level in [wall, field(length + more, |_| '.')] {
                let leftwards: String =
                    level.lines().flat_map(|row| row.chars().rev().chain(['\n'])).collect();
                assert_eq!(
                    [&level, &leftwards].map(|level| is_playable(level, &legend)),
                    [more == 0; 2],
                    "{legend}\n{level}"
                );
                let second = Jumper::of(&level, height as i64, length as i64);
                assert_eq!(
                    second.reach(second.all('M')[0]).contains(&second.all('F')[0]),
                    more == 0
                );
            }
        }
    }
}

#[test]
fn ladders_platforms_spikes_and_the_body_decide_what_is_passed() {
    let legend =
        "climb = 'H'\none_way = '='\ndeadly = '^'\nphysics = { jump_height = 2, jump_length = 2 }";
    let shaft =
        |rows: [&str; 4]| format!("#.F#\n#{}#\n#M{}#\n####\n", rows.join("#\n#"), &rows[3][1..]);
    let pit = |floor: &str| format!("..........\n..........\n.M{floor}F.\n##########\n");
    let levels = [
        shaft([".H"; 4]),
        shaft(["==", "..", "==", "=."]),
        pit(".^^..."),
        shaft([".."; 4]),
        shaft(["==", "..", "##", "=."]),
        pit(".^^^^."),
    ];
    assert_eq!(
        levels.map(|level| is_playable(&level, legend)),
        [true, true, true, false, false, false]
    );
    let tunnel = "...#...\n.M...F.\n#######\n";
    assert!(
        is_playable(tunnel, "physics.body = [1, 1]")
            && !is_playable(tunnel, "physics.body = [1, 2]")
    );
}

#[test]
fn a_goal_must_be_touched_and_the_top_is_closed_unless_the_legend_says() {
    for (case, key) in
        [("playable-flag-sealed-off", "goal_column"), ("playable-over-the-roof", "open_top")]
    {
        let level = Folder::case(case).read("level.txt");
        assert!(!is_playable(&level, "") && !is_playable(&level, "physics.jump_height = 5"));
        assert!(is_playable(&level, &format!("{key} = true")));
    }
    assert!(is_playable("......\n.M..F.\n######\n", ""));
}

#[test]
fn caves_can_be_finished_from_their_player_to_one_chest_with_every_lever_in_reach() {
    let folder = Folder::case("playable-refuses-ldtk");
    folder.ok("generate recipe.toml --seed 1 -o new.ldtk");
    assert_eq!(folder.json("score new.ldtk --as legend.toml")[0]["playable"], true);
    folder.write("legend.toml", "solid = ['rock']\nclimb = 'ladder'\nstart = 'Player'\ngoal = 'Chest'\nphysics = { jump_height = 2, jump_length = 2 }");
    folder.write("recipe.toml", folder.read("recipe.toml") + "\nreach = 'Lever'");
    let mut levers = 0;
    for seed in 0..12 {
        folder.ok(&format!("generate recipe.toml --seed {seed} -o new.ldtk"));
        let project: serde_json::Value = folder.read("new.ldtk").parse().unwrap();
        let (level, entities) = Jumper::of_ldtk(&project["levels"][0], 2, 2);
        let all = |name: &str| {
            Vec::from_iter(entities.iter().filter(|own| own.0 == name).map(|own| own.1))
        };
        let ([start], [goal]) = (&all("Player")[..], &all("Chest")[..]) else {
            panic!("{entities:?}")
        };
        let reached = level.reach(*start);
        assert!(
            level.stands(*start)
                && reached.contains(goal)
                && all("Lever").iter().all(|lever| reached.contains(lever))
        );
        assert!(
            folder.json("score new.ldtk --as legend.toml")[0]["route_length"].as_u64().unwrap() > 8
        );
        levers += all("Lever").len();
    }
    assert!(levers > 12);
}

#[test]
fn a_side_view_can_be_finished_unasked_unless_it_is_said_to_be_seen_from_above() {
    let folder = Folder::with(&[]);
    let is_finished = |seed: u32, flags: &str| {
        let ran = folder.run(&format!(
            "generate '{ROOT}/samples/ldtk/caves.ldtk' --seed {seed} {flags} -o new.ldtk"
        ));
        assert!(
            ran.code == 0
                && ran.err.contains("the player goes") == flags.is_empty()
                && !ran.err.contains("no effect"),
            "{}",
            ran.err
        );
        let project: serde_json::Value = folder.read("new.ldtk").parse().unwrap();
        let (level, entities) = Jumper::of_ldtk(&project["levels"][0], 3, 4);
        let first = |name: &str| entities.iter().find(|own| own.0 == name).map(|own| own.1);
        first("Player")
            .zip(first("Chest"))
            .is_some_and(|(start, goal)| level.reach(start).contains(&goal))
    };
    assert!((0..8).all(|seed| is_finished(seed, "")));
    is_finished(0, "--view top");
}

const HILLS: &str = "\
..............................
..............................
..........o...................
.....##...........##....o.....
.M...##...##..o...##.......F..
###..##..####....####...#.####
###.###.######..######.#######
##############################
";

fn hills(legend: &str, more: &str) -> Folder {
    let recipe = format!(
        "rules = {{ from = 's.txt', pattern = 2 }}\nlevel.size = '60x8'\n[[constraint]]\nkind = 'playable'\nfrom = 'g.toml'\n{more}"
    );
    Folder::with(&[
        ("s.txt", HILLS),
        ("g.toml", &format!("solid = '#'\n{legend}")),
        ("r.toml", &recipe),
    ])
}

#[test]
fn every_coin_can_be_fetched_and_no_pit_is_a_trap() {
    let folder =
        hills("physics = { jump_height = 1, jump_length = 0 }", "reach = 'o'\ntraps = false");
    for seed in 0..8 {
        let level = Jumper::of(&folder.ok(&format!("generate r.toml --seed {seed}")), 1, 0);
        let ([start], [goal]) = (&level.all('M')[..], &level.all('F')[..]) else { panic!() };
        let reached = level.reach(*start);
        assert!(goal.0 - start.0 > 25 && level.all('o').iter().all(|coin| reached.contains(coin)));
        assert!(
            reached
                .iter()
                .filter(|&&cell| level.stands(cell))
                .all(|&cell| level.reach(cell).contains(goal))
        );
    }
    folder.write("l.txt", "......\nM....F\n##.###\n##.###\n######\n");
    assert_eq!(folder.json("score l.txt --as g.toml")[0]["playable"], false);
    folder.write("g.toml", "solid = '#'\nphysics = { jump_height = 1, jump_length = 1 }");
    assert_eq!(folder.json("score l.txt --as g.toml")[0]["traps"], 1);
}

#[test]
fn a_key_is_fetched_before_its_lock_by_the_players_own_moves() {
    let items = ["start", "goal", "key", "lock"]
        .map(|name| format!("{{ name = '{name}', on = 'walkable' }}"))
        .join(", ");
    let recipe = format!(
        "rules.from = '{ROOT}/samples/ldtk/caves.ldtk'\nlevel.size = '40x24'\nitem = [{items}]
        constraint = [{{ kind = 'playable' }}, {{ kind = 'locks', start = 'start', goal = 'goal', locks = [{{ key = 'key', lock = 'lock' }}] }}]"
    );
    let folder = Folder::with(&[("r.toml", &recipe)]);
    for seed in 0..4 {
        let json = folder.json(&format!("generate r.toml --seed {seed}"));
        let glyph = |name: &String| {
            [("rock", '#'), ("ladder", 'H')]
                .iter()
                .find(|own| own.0 == name)
                .map_or('.', |own| own.1)
        };
        let rows =
            crate::common::names(&json).iter().map(|row| row.iter().map(glyph).collect()).collect();
        let [start, goal, key, lock] = ["start", "goal", "key", "lock"].map(|name| {
            let (x, y) = crate::common::dungeon::Dungeon { json: json.clone(), rows: Vec::new() }
                .items(name)[0];
            (x as i64, y as i64)
        });
        let mut level = Jumper { rows, height: 3, length: 4 };
        assert!(level.reach(key).contains(&goal));
        level.rows[lock.1 as usize][lock.0 as usize] = '#';
        assert!(level.reach(start).contains(&key) && !level.reach(start).contains(&goal));
    }
}

#[test]
fn evolution_steers_the_jumps_and_keeps_the_level_playable() {
    let folder =
        hills("physics = { jump_height = 2, jump_length = 2 }", "[fitness]\nresemblance = 0");
    let [few, many] = [-1, 1].map(|weight| {
        folder.ok(&format!(
            "evolve r.toml --seed 1 --evaluations 1500 --set fitness.jumps={weight} -o out{weight}"
        ));
        let file = format!("out{weight}/level.json");
        let level = Jumper::of(
            &crate::common::text(&crate::common::names(&folder.read(&file).parse().unwrap())),
            2,
            2,
        );
        assert!(level.reach(level.all('M')[0]).contains(&level.all('F')[0]));
        folder.json(&format!("score {file} --as g.toml"))[0]["jumps"].as_u64().unwrap()
    });
    assert!(few + 4 <= many, "{few} {many}");
}

#[test]
fn what_a_legend_cannot_mean_is_refused_at_its_line() {
    for (legend, more, words) in [
        ("climb = 'H'\nphysics.gravity = 2", "", ["g.toml:3", "jump_height"]),
        ("physics.jump_height = 99", "", ["g.toml:2", "0 to 16"]),
        ("climb = ['rope']", "", ["g.toml:2", "`rope`"]),
        ("", "traps = false", ["r.toml:4", "jump_height"]),
    ] {
        hills(legend, more).fails("generate r.toml", 2, &words);
    }
}
