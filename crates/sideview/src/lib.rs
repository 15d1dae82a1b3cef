//! Whether a platformer's level can be finished, and the search that makes it so.
//!
//! The player moves from *footing* to footing: by a step, a ladder, a fall or a jump, all measured in cells. The key decision is
//! that a level which cannot be finished still has a route, which is partly *built*: it goes through rock and over nothing, at a
//! price. The cheapest such route says how far the level is from being playable, and where to mend it.
//!
//! ```
//! use wavesmith_grid::Grid;
//! use wavesmith_sideview::{Course, End, Matter, Player};
//!
//! // Air, rock, the start and the goal.
//! let level = Grid::from_rows([[0; 5], [0; 5], [0; 5], [2, 0, 0, 0, 3], [1, 0, 0, 0, 1]]).unwrap();
//! let matter = vec![Matter::AIR, Matter::SOLID];
//! let mut course = Course::new(Player::default(), matter, End::Marked(vec![2]), End::Marked(vec![3]));
//! assert_eq!(course.play(&level, &[]).jumps(), Some(1));
//! course.player.jump_length = 2;
//! assert!(!course.play(&level, &[]).is_won());
//! ```

mod building;
mod course;
mod ends;
mod graph;
mod legs;
mod mending;
mod play;
mod player;
mod terrain;

pub use course::Course;
pub use ends::{End, Site};
pub use mending::Finishable;
pub use play::{Fault, Play};
pub use player::Player;
pub use terrain::Matter;
