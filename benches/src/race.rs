use std::time::{Duration, Instant};

const ROUNDS: u32 = 50;

/// Whether an attempt succeeded, and how much of its time does not count.
pub type Outcome = (bool, Duration);

/// Seconds per success of each contender, failed attempts included; infinite if it never succeeds.
///
/// Contenders take turns for about `each` in all, so that a change in the machine's speed touches
/// them alike. Each is called with attempt numbers from 0.
pub fn race<const N: usize>(
    each: Duration,
    contenders: [&mut dyn FnMut(u64) -> bool; N],
) -> [f64; N] {
    let mut in_full =
        contenders.map(|attempt| move |number: u64| (attempt(number), Duration::ZERO));
    race_net(each, in_full.each_mut().map(|attempt| attempt as &mut dyn FnMut(u64) -> Outcome))
}

/// As [`race`], where a contender may be excused some of its time.
pub fn race_net<const N: usize>(
    each: Duration,
    mut contenders: [&mut dyn FnMut(u64) -> Outcome; N],
) -> [f64; N] {
    let mut tallies = [(Duration::ZERO, 0u64, 0u64); N];
    for round in 1..=ROUNDS {
        for (attempt, (spent, attempts, successes)) in contenders.iter_mut().zip(&mut tallies) {
            let started = Instant::now();
            let mut excused = Duration::ZERO;
            while *spent + started.elapsed().saturating_sub(excused) < each * round / ROUNDS {
                let (has_succeeded, more) = attempt(*attempts);
                excused += more;
                *successes += u64::from(has_succeeded);
                *attempts += 1;
            }
            *spent += started.elapsed().saturating_sub(excused);
        }
    }
    tallies.map(|(spent, _, successes)| spent.as_secs_f64() / successes as f64)
}
