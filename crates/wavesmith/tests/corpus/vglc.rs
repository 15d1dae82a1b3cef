use crate::{
    common::{Folder, text, windows},
    corpus,
};

#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn each_level_generates_with_no_options() {
    for level in [
        "Kid Icarus/Processed/kidicarus_1",
        "Lode Runner/Processed/Level 1",
        "Lode Runner/Processed/Level 2",
        "The Legend of Zelda/Processed/tloz1_1",
    ] {
        let path = corpus(&format!("vglc/{level}.txt"));
        let drawn = windows(std::fs::read_to_string(&path).unwrap().trim_end(), 3, 3);
        for made in Folder::with(&[]).levels(&format!("'{}'", path.display()), 5) {
            assert!(made.len() == 48 && windows(&text(&made), 3, 3).is_subset(&drawn), "{level}");
        }
    }
}
