use std::time::{Duration, Instant};

const ROUNDS: u32 = 50;

/// Seconds per success of each contender, failed attempts included; infinite if it never succeeds.
///
/// Contenders take turns for about `each` in all, so that a change in the machine's speed touches
/// them alike. Each is called with attempt numbers from 0, and says whether it succeeded.
pub fn race<const N: usize>(
    each: Duration,
    mut contenders: [&mut dyn FnMut(u64) -> bool; N],
) -> [f64; N] {
    let mut tallies = [(Duration::ZERO, 0u64, 0u64); N];
    for round in 1..=ROUNDS {
        for (attempt, (spent, attempts, successes)) in contenders.iter_mut().zip(&mut tallies) {
            let started = Instant::now();
            while *spent + started.elapsed() < each * round / ROUNDS {
                *successes += u64::from(attempt(*attempts));
                *attempts += 1;
            }
            *spent += started.elapsed();
        }
    }
    tallies.map(|(spent, _, successes)| spent.as_secs_f64() / successes as f64)
}
