use crate::{
    common::{Folder, is_one_region},
    gumin::file,
    original::{patterns, windows},
};

#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn rooms_with_connected_floor_a_count_and_two_pins_on_a_hundred_seeds() {
    let recipe = format!(
        "rules = {{ from = {}, symmetry = 8, wrap_input = true }}
        constraint = [
            {{ kind = 'connected', tiles = '#ffffff' }},
            {{ kind = 'count', tiles = '#ffffff', min = 1400, max = 1900 }},
        ]",
        file("samples/Rooms.png")
    );
    let folder = Folder::with(&[("r.toml", &recipe)]);
    let known = patterns("Rooms", 3, 8, true);
    folder.ok("generate r.toml --size 64 --pin 5,5=#ffffff --pin 58,58=#ffffff --seed 0 --count 100 -o {seed}.png");
    for level in (0..100).map(|seed| folder.picture(&format!("{seed}.png"))) {
        let floor: Vec<_> = level
            .enumerate_pixels()
            .filter(|pixel| pixel.2[0] == 255)
            .map(|(x, y, _)| (x as usize, y as usize))
            .collect();
        assert!(is_one_region(&floor) && (1400..=1900).contains(&floor.len()));
        assert!(floor.contains(&(5, 5)) && floor.contains(&(58, 58)));
        assert!(windows(&level, 3, false).all(|window| known.contains(&window)));
    }
}
