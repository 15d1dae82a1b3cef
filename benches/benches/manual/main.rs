//! Every table of the manual's page on performance. `cargo xtask measure` builds what it needs, and runs it. Any argument
//! is the name of one table.

mod evaluation;
mod large;
mod peers;
mod process;
mod rework;
mod waits;
mod world;

const TABLES: [(&str, fn()); 7] = [
    ("maps", waits::maps),
    ("routes", waits::routes),
    ("worlds", world::table),
    ("large", large::table),
    ("peers", peers::table),
    ("evaluation", evaluation::table),
    ("rework", rework::table),
];

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for word in &wanted {
        assert!(TABLES.iter().any(|(name, _)| name == word), "there is no table `{word}`");
    }
    for (name, print) in TABLES {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n## {name}\n");
            print();
        }
    }
}

fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
