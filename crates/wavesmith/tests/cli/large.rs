//! Levels that are made in blocks.

use std::collections::BTreeSet;

use wavesmith::{GenerateJob, Recipe};

use crate::common::*;

#[test]
fn a_large_level_obeys_its_patterns_and_border_and_is_the_same_on_any_threads() {
    let folder = Folder::constrained("dungeon", &["kind = 'border'; tiles = '#'"]);
    let [one, three] = [1, 3].map(|threads| {
        folder.ok(&format!(
            "generate r.toml --size 560x500 --seed 1 --pin 300,250=. --threads {threads}"
        ))
    });
    assert!(one == three && one.lines().all(|row| row.starts_with('#') && row.ends_with('#')));
    assert_eq!(&one.lines().nth(250).unwrap()[300..301], ".");
    let small: String = folder.levels("r.toml --size 100", 6).iter().map(text).collect();
    let known = windows(&small, 2, 2);
    assert!(windows(&one, 2, 2).is_subset(&known) && known.len() < 30);
}

#[test]
fn every_quarter_of_a_large_level_resembles_the_sample() {
    let folder = Folder::coast();
    let sample = folder.sample("coast.tmx");
    let level = folder.levels(&format!("coast.tmx {SEEN} --size 192 --threads 2"), 1).remove(0);
    assert!(has_only_pairs_of(&level, &sample));
    for (x, y) in [(0, 0), (96, 0), (0, 96), (96, 96)] {
        let quarter: Names = level[y..y + 96].iter().map(|row| row[x..x + 96].to_vec()).collect();
        assert!(window_distance(&quarter, &sample) < 0.12, "{x} {y}");
    }
}

#[test]
fn a_large_level_keeps_its_pins_and_does_not_repeat_itself() {
    let folder = Folder::coast();
    let sample = folder.sample("coast.tmx");
    let sea = &sample[0][0];
    let pins: String =
        (0..8).map(|pin| format!(" --pin {},{}={sea}", 20 * pin + 9, 14 * pin + 9)).collect();
    let level = folder.levels(&format!("coast.tmx {SEEN} --size 192{pins}"), 1).remove(0);
    assert!(has_only_pairs_of(&level, &sample) && window_distance(&level, &sample) < 0.06);
    assert!((0..8).all(|pin| &level[14 * pin + 9][20 * pin + 9] == sea));
    let tiles = level.concat();
    let is_rare =
        |tile: &String| 50 * tiles.iter().filter(|&other| other == tile).count() < tiles.len();
    let rare: BTreeSet<&String> =
        BTreeSet::from_iter(&tiles).into_iter().filter(|tile| is_rare(tile)).collect();
    for shift in 16..128 {
        let pairs = level.iter().flat_map(|row| row.iter().zip(&row[shift..]));
        let repeats: Vec<bool> =
            pairs.filter(|(tile, _)| rare.contains(tile)).map(|(a, b)| a == b).collect();
        assert!(10 * repeats.iter().filter(|&&is_same| is_same).count() < repeats.len(), "{shift}");
    }
}

#[test]
fn a_large_level_has_what_cannot_wrap() {
    let tile = |x: usize, y: usize| if x < 25 { &"abcdefg"[y % 7..][..1] } else { "." };
    let sample: Names = (0..21).map(|y| (0..30).map(|x| tile(x, y).to_owned()).collect()).collect();
    let folder = Folder::with(&[("s.txt", &text(&sample))]);
    let level = folder.levels("s.txt --model adjacent --size 150x260", 1).remove(0);
    assert!(has_only_pairs_of(&level, &sample) && window_distance(&level, &sample) < 0.1);
}

#[test]
fn what_blocks_cannot_do_is_left_to_the_whole() {
    let folder = Folder::with(&[("s.txt", "abab\nbaba\n")]);
    let pins = |last: &str| {
        format!(
            "generate s.txt --model adjacent --resemble 0 --size 512 --seed 1 --pin 511,511={last} --pin 510,0=a"
        )
    };
    assert!(folder.ok(&pins("a")).ends_with("ba\n"));
    folder.fails(&pins("b"), 3, &["cannot hold together"]);
}

#[test]
fn a_level_of_blocks_is_valid_if_stopped_and_can_be_reworked() {
    let folder = Folder::coast();
    folder.write("r.toml", "rules.from = 'coast.tmx'\nlevel.size = 192");
    let job = GenerateJob::new(&Recipe::read(folder.path("r.toml")).unwrap()).unwrap();
    let mut generator = job.generator().threads(2);
    let mut answers = (0..).map(|question| question != 200);
    assert!(generator.generate_while(1, |_| answers.next().unwrap()).is_err());
    let made = generator.generate_while(1, |done| done == 0.0).unwrap();
    assert!(made.warnings[0].contains("told to stop"));
    assert_eq!(generator.level().tiles(), Some(made.level));
}

#[test]
fn what_is_saved_as_it_is_written_is_what_is_encoded_whole() {
    let folder = Folder::coast();
    folder.write("words.csv", "\"a,b\",sea\nsea,sea\nsea,\"a,b\"\n");
    folder.write("letters.txt", "aab\nabb\nbaa\n");
    for sample in ["coast.tmx", "words.csv", "letters.txt"] {
        let rules = format!("rules = {{ from = '{sample}', model = 'adjacent' }}");
        folder.write("r.toml", rules + "\nlevel.size = '90x70'\nsearch.resemble = 0");
        let job = GenerateJob::new(&Recipe::read(folder.path("r.toml")).unwrap()).unwrap();
        let mut generator = job.generator().threads(2);
        let made = generator.generate(1).unwrap();
        for path in ["out.txt", "out.csv", "out.png"].map(|name| folder.path(name)) {
            generator.save(&made, &path).unwrap();
            let saved = vec![(path.clone(), std::fs::read(&path).unwrap())];
            assert!(saved == job.encode(&made, &path).unwrap(), "{sample} {path:?}");
        }
    }
}

#[test]
fn blocks_draw_by_context_if_asked() {
    let folder = Folder::coast();
    let sample = folder.sample("coast.tmx");
    let [plain, by_context] = ["plain", "context"].map(|draws| {
        let arguments =
            format!("coast.tmx {SEEN} --size 512 --resemble 0 --set solver.draws={draws}");
        window_distance(&folder.levels(&arguments, 1)[0], &sample)
    });
    assert!(by_context < 0.9 * plain, "{by_context} {plain}");
}

#[test]
fn the_animation_of_a_large_level_shows_its_blocks_in_turn() {
    use image::AnimationDecoder;
    let folder = Folder::with(&[("s.txt", "aab\nabb\nbba\n")]);
    folder.ok(
        "generate s.txt --model adjacent --resemble 0 --size 512 --seed 1 --gif a.gif -o a.txt",
    );
    let file = std::io::Cursor::new(std::fs::read(folder.path("a.gif")).unwrap());
    let frames =
        image::codecs::gif::GifDecoder::new(file).unwrap().into_frames().collect_frames().unwrap();
    let last = frames.last().unwrap().buffer();
    let shown = |frame: &image::Frame| {
        frame.buffer().pixels().zip(last.pixels()).filter(|(a, b)| a == b).count() * 16
            / last.pixels().len()
    };
    assert_eq!(frames.iter().map(shown).collect::<Vec<_>>(), [0, 4, 8, 12, 16]);
}
