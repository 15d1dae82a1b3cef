//! The greyblock kit and its art, which are part of the program.

use wavesmith_formats::Files;

macro_rules! embedded {
    ($($file:literal),*) => { [$(($file, include_bytes!(concat!("../templates/greyblock/", $file)) as &[u8])),*] };
}

pub(crate) fn files() -> Files {
    Files::in_memory(embedded!("kit.toml", "sample.txt", "art.toml", "art.png"))
}
