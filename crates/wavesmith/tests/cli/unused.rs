//! No setting is ignored in silence.

use crate::common::{Folder, ROOT};

#[test]
fn each_setting_that_nothing_used_is_named() {
    let folder = Folder::case("settings-silently-ignored");
    folder.write("g.col", "p edge 3 2\ne 1 2\ne 2 3\n");
    folder.ok("init coast");
    let [rivers, town, village] =
        ["lattices/rivers.toml", "lattices/town.vox", "village/village.toml"]
            .map(|name| format!("generate '{ROOT}/samples/{name}'"));
    for (line, keys) in [
        (
            "generate dungeon.txt --turn --margin 2 --spacing 2 --tolerance 3 --view side --merge-colours 3",
            "turn margin spacing tolerance view merge_colours",
        ),
        (
            "generate g.col --colours 4 --size 5 --wrap --pattern 2 --subset zz --level zz --unknown zz --scale 2",
            "size wrap pattern subset levels unknown scale",
        ),
        (
            "generate dungeon.txt --set rules.pairs=[] --set rules.directed=true --set rules.similarity=1 --set art=a.toml",
            "pairs directed similarity art",
        ),
        (
            "generate dungeon.txt --model adjacent --adjacency seen --set rules.objects=false --set search.elites=2",
            "adjacency objects elites",
        ),
        (
            "generate dungeon.txt --edges --at 0,0 --size 8 --set solver.budget=9 --set level.biome_size=9",
            "edges budget biome_size",
        ),
        ("generate coast/coast.tmx --size 8 --turn --merge-colours 3", "turn merge_colours"),
        (&format!("{village} --turn --symmetry 2 --ground"), "turn symmetry ground"),
        (&format!("{rivers} --size 4 --set level.overscan=2"), "overscan"),
        (&format!("{town} --tile-size 5 --size 6 --ground"), "ground"),
        (
            &format!(
                "{village} --at 0,0 --size 8 --chunk 8 --seed 1 --timeout 9 -o w/{{x}}_{{y}}.json"
            ),
            "timeout",
        ),
        ("rules dungeon.txt --turn", "turn"),
        (
            "evolve --evaluations 200 --set search.mutation=0.1 --set search.bins=2 --symmetry 2 -o out",
            "mutation bins symmetry",
        ),
        (
            "evolve dungeon.txt --walkable . --size 9 --evaluations 9 --set player.drops=false -o out",
            "drops",
        ),
    ] {
        let ran = folder.run(line);
        let warning = ran.err.lines().find(|line| line.contains("no effect")).unwrap_or_default();
        assert_eq!(ran.code, 0, "{line}: {}", ran.err);
        assert_eq!(warning.matches('`').count(), 2 * keys.split(' ').count(), "{line}: {warning}");
        assert!(
            keys.split(' ').all(|key| warning.contains(&format!("{key}`"))),
            "{line}: {warning}"
        );
    }
}

#[test]
fn a_key_in_a_file_is_named_by_its_line_unless_another_command_has_a_use_for_it() {
    let folder = Folder::with(&[]);
    folder.ok("init locks .");
    assert_eq!(folder.run("generate recipe.toml --seed 1 --size 24").err, "");
    folder.write("r.toml", "[rules]\nfrom = 'dungeon.txt'\nturn = true\n");
    folder.warns("generate r.toml", &["`rules.turn` (r.toml:3:8) has no effect"]);
}
