//! Puts a side view's objects where its player can get to them.

use wavesmith_grid::{Grid, Pos};
use wavesmith_rules::Prop;
use wavesmith_sideview::{Course, End, Matter};
use wavesmith_solver::Tile;

use super::{Rules, SideView};

impl Rules {
    /// The objects of a `level` with these `items`. The start and the goal are at the ends of its route. `furnish` adds the rest:
    /// on that ground if it can, not in those cells, and only those that are free to be placed.
    pub(super) fn furnish_course(
        &self,
        view: &SideView,
        level: &Grid<Tile>,
        items: &[(Pos, Tile)],
        furnish: impl Fn(Option<&Grid<bool>>, &[Pos], &dyn Fn(&Prop) -> bool) -> Vec<(Pos, usize)>,
    ) -> Vec<(Pos, usize)> {
        let (size, all) = (level.size(), Vec::from_iter(self.furnishing.props()));
        let play = view.course.play(level, items);
        // A level that was painted or loaded may not be playable.
        let Some(ground) = &play.ground else { return furnish(None, &[], &|_| true) };
        let mut course = Course::clone(&view.course);
        let (mut props, mut marks) = (Vec::new(), items.to_vec());
        let feet = [play.route[0], play.route[play.route.len() - 1]];
        for (number, end) in [&mut course.start, &mut course.goal].into_iter().enumerate() {
            let End::Placed(site) = *end else { continue };
            let corner = site.corner(feet[number], view.course.player.body, size);
            if let Some((corner, prop)) = corner.zip(view.props[number]) {
                let [[left, _], [top, _]] = all[prop].bounds();
                props.push((
                    Pos::new(corner.x + left.unsigned_abs(), corner.y + top.unsigned_abs()),
                    prop,
                ));
            }
            let mark = self.mark_of(all.len() + number);
            marks.push((feet[number], mark));
            *end = End::Marked(vec![mark]);
        }
        // A level has one start and one goal, though another exit of the goal's class may lead elsewhere.
        let is_end = |prop: &Prop, end: usize| {
            view.props[end].is_some_and(|own| {
                prop.name == all[own].name
                    && (prop.label == all[own].label || end == 0 && !prop.name.is_empty())
            })
        };
        let is_free = |prop: &Prop| !is_end(prop, 0) && !is_end(prop, 1);
        let taken = Vec::from_iter(
            self.cells_of(props.iter().copied(), size).into_iter().map(|(pos, _)| pos),
        );
        // Any other goal must be one too.
        course.wanted.extend(view.namesakes[1].iter().filter(|_| view.props[1].is_some()));
        let matters = |&(_, prop): &(Pos, usize)| {
            let mark = self.mark_of(prop % all.len());
            course.wanted.contains(&mark) || course.matter[mark as usize] != Matter::AIR
        };
        let (doubtful, harmless): (Vec<_>, Vec<_>) =
            furnish(Some(ground), &taken, &is_free).into_iter().partition(matters);
        props.extend(harmless);
        // Halving finds the few that are out of reach or in the way.
        let mut pending = vec![&doubtful[..]];
        while let Some(part) = pending.pop().filter(|part| !part.is_empty()) {
            let more = [marks.clone(), self.cells_of(part.iter().copied(), size)].concat();
            if course.play(level, &more).is_won() {
                marks = more;
                props.extend(part);
            } else if part.len() > 1 {
                let (first, second) = part.split_at(part.len() / 2);
                pending.extend([second, first]);
            }
        }
        props
    }
}
