//! The platformer agent on the corpus, beside a bare replay of the key presses that it finds.

use std::time::Duration;

use wavesmith_benches::{corpus_file, race};
use wavesmith_formats::read_platformer_level;
use wavesmith_grid::Pos;
use wavesmith_metrics::platformer::{Game, Verdict};

fn main() {
    let game = Game::default();
    for name in ["lvl-1", "lvl-2", "lvl-3"] {
        let level = read_platformer_level(&corpus_file(&format!("platformer/original/{name}.txt")))
            .unwrap();
        // A wall before the goal makes it search all that can be reached.
        let keys = game.play(&level).keys;
        let mut walled = level.clone();
        let size = level.size();
        (0..size.height).for_each(|y| walled[Pos::new(size.width - 4, y)] = '#');
        let [win, exhaust, replay] = race(
            Duration::from_secs(1),
            [
                &mut |_| game.play(&level).verdict == Verdict::Won,
                &mut |_| game.play(&walled).verdict == Verdict::Stuck,
                &mut |_| game.replay(&level, &keys),
            ],
        );
        println!(
            "{name}: won in {:.2} ms, {:.0} times its replay; walled off, stuck in {:.1} ms",
            win * 1e3,
            win / replay,
            exhaust * 1e3
        );
    }
}
