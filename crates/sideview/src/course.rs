//! What a player must be able to do, and the judging of a level by that.

use wavesmith_grid::{Grid, Pos};
use wavesmith_solver::Tile;

use crate::{
    End, Fault, Matter, Play, Player, Site,
    graph::{Cost, Graph, Node},
    legs::{Leg, Touch, route, to_goal, touches},
    terrain::Terrain,
};

/// A game's player, what its tiles are to that, and what must be possible in its levels.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Course {
    /// Who plays.
    pub player: Player,
    /// By tile and item. Any further ones are air.
    pub matter: Vec<Matter>,
    /// Of several marks, the leftmost counts.
    pub start: End,
    /// Of several marks, any will do.
    pub goal: End,
    /// The tiles and items of which each must be fetched on some way to the goal.
    pub wanted: Vec<Tile>,
    /// Each key with its lock, in the order in which they are opened.
    pub locks: Vec<[Vec<Tile>; 2]>,
    /// Whether a level may have a place where the player can land, and then never finish.
    pub allows_traps: bool,
}

/// A level's tiles, and its items.
#[derive(Clone, Copy)]
struct Level<'a>(&'a Grid<Tile>, &'a [(Pos, Tile)]);

impl Level<'_> {
    fn places(self, marks: &[Tile]) -> Vec<Pos> {
        let all = self.0.iter().map(|(pos, &tile)| (pos, tile)).chain(self.1.iter().copied());
        all.filter(|(_, tile)| marks.contains(tile)).map(|(pos, _)| pos).collect()
    }
}

impl Course {
    /// The most cells that a level may have, since each try at mending it looks at them all.
    pub const MAX_CELLS: usize = 1 << 18;

    /// One that asks only for a way from `start` to `goal`.
    pub fn new(player: Player, matter: Vec<Matter>, start: End, goal: End) -> Self {
        Self {
            player,
            matter,
            start,
            goal,
            wanted: Vec::new(),
            locks: Vec::new(),
            allows_traps: true,
        }
    }

    pub(crate) fn matter_of(&self, tile: Tile) -> Matter {
        self.matter.get(tile as usize).copied().unwrap_or_default()
    }

    /// Plays a level of these `tiles`, with these `items` on them. The route's two ends are where a placed start and goal go.
    ///
    /// # Panics
    /// If the player is larger or jumps further than [`Player::MOST`], or an item is outside the level.
    pub fn play(&self, tiles: &Grid<Tile>, items: &[(Pos, Tile)]) -> Play {
        let Player { body, jump_height, jump_length, .. } = self.player;
        assert!(
            [body.width, body.height, jump_height, jump_length]
                .iter()
                .all(|&cells| cells <= Player::MOST)
        );
        let level = Level(tiles, items);
        let graphs: Vec<Graph> =
            (0..=self.locks.len()).map(|opened| self.graph(level, opened)).collect();
        let mut legs = self.legs(level, &graphs, None, None);
        if let Some(ends) = self.place_ends(level, &graphs, &legs) {
            legs = self.legs(level, &graphs, Some(ends[0]), Some(ends[1]));
        }
        let Some((cost, nodes)) = route(&legs) else {
            return Play { fault: Some(Fault::Incomplete), work: [u32::MAX; 2], ..Play::default() };
        };
        let graph = &graphs[0];
        let walked = nodes.iter().take_while(|&&node| !graph.is_built(node));
        let mut play =
            Play { route: walked.map(|&node| graph.pos(node)).collect(), ..Play::default() };
        play.route.dedup();
        if cost.building > 0 {
            play.add_gaps(graph, &nodes);
            play.fault = Some(Fault::Stuck(play.gaps[0][0]));
            play.work[0] = cost.building;
        } else {
            play.totals = Some([cost.jumps as usize, cost.steps as usize]);
            self.explore(level, &legs, &mut play);
        }
        play
    }

    /// The footings of the start and the goal, if one is to be placed and the `legs` can be finished. The start is as near its
    /// site's centre as can be, and the goal as far from it as the player can get, on its side if it has one.
    fn place_ends(&self, level: Level, graphs: &[Graph], legs: &[Leg]) -> Option<[Node; 2]> {
        let is_placed =
            [&self.start, &self.goal].into_iter().any(|end| matches!(end, End::Placed(_)));
        let (_, nodes) = route(legs).filter(|(cost, _)| is_placed && cost.building == 0)?;
        let (first, size) = (&graphs[0], level.0.size());
        let mut start = nodes[0];
        if let End::Placed(site) = &self.start {
            let (to_goal, centre) = (to_goal(legs).swap_remove(0), site.centre(size));
            let places = self.footings(level, first, site, &self.goal).into_iter();
            let places = places.filter(|&(node, cost)| cost.building == 0 && to_goal.is_free(node));
            start = places.map(|(node, _)| node).min_by_key(|&node| {
                first.pos(node).x.abs_diff(centre.x) + first.pos(node).y.abs_diff(centre.y)
            })?;
        }
        let End::Placed(site) = &self.goal else { return Some([start, start]) };
        let last = self.legs(level, graphs, Some(start), None).pop()?;
        let is_possible = |&node: &Node| {
            last.from_start.is_free(node) && site.fits(&last.graph.terrain, size.pos(node))
        };
        let goal = (0..size.area())
            .filter(is_possible)
            .max_by_key(|&node| last.from_start.cost(node).steps)?;
        Some([start, goal])
    }

    /// The level once so many locks are open.
    fn graph(&self, level: Level, opened: usize) -> Graph {
        let mut matter = level.0.map(|&tile| self.matter_of(tile));
        level.1.iter().for_each(|&(pos, item)| matter[pos] = matter[pos].and(self.matter_of(item)));
        let mut closed = Vec::new();
        for (number, [_, lock]) in self.locks.iter().enumerate() {
            for pos in level.places(lock) {
                matter[pos] = if number < opened { Matter::AIR } else { Matter::SOLID };
                closed.extend((number >= opened).then_some(pos));
            }
        }
        Graph::new(Terrain::new(matter, self.player), &closed)
    }

    /// `start` and `goal` are the footings that have been chosen, if any have.
    fn legs<'a>(
        &self,
        level: Level,
        graphs: &'a [Graph],
        start: Option<Node>,
        goal: Option<Node>,
    ) -> Vec<Leg<'a>> {
        let mut legs: Vec<Leg> = Vec::new();
        for graph in graphs {
            let roots: Vec<(Node, Cost)> = match (legs.last(), start, &self.start) {
                (Some(before), ..) => {
                    before.arrivals().map(|(cost, touch)| (touch.1, cost)).collect()
                }
                (_, Some(start), _) => vec![(start, Cost::default())],
                (.., End::Placed(site)) => self.footings(level, graph, site, &self.goal),
                (.., End::Marked(marks)) => {
                    let first = level.places(marks).into_iter().min_by_key(|pos| pos.x);
                    let root = |pos: Pos| match graph.terrain.below(pos) {
                        Some(foot) => (graph.footing(foot), Cost::default()),
                        None => (graph.built(pos), Cost::FOOTING),
                    };
                    first.map(root).into_iter().collect()
                }
            };
            let ends = match (self.locks.get(legs.len()), goal, &self.goal) {
                (Some([marks, _]), ..) | (.., End::Marked(marks)) => {
                    level.places(marks).into_iter().flat_map(|pos| touches(graph, pos)).collect()
                }
                (_, Some(goal), _) => vec![(goal, goal, Cost::default())],
                (.., End::Placed(site)) => {
                    let footings = self.footings(level, graph, site, &self.start);
                    footings.into_iter().map(|(node, cost)| (node, node, cost)).collect()
                }
            };
            legs.push(Leg { from_start: graph.from(&roots), graph, ends });
        }
        legs
    }

    /// Where an end may be put, and what each place would cost.
    fn footings(&self, level: Level, graph: &Graph, site: &Site, other: &End) -> Vec<(Node, Cost)> {
        let size = level.0.size();
        let other = match other {
            End::Placed(other) => other.centre(size),
            End::Marked(marks) => level.places(marks).first().copied().unwrap_or_default(),
        };
        let is_possible = |pos: &Pos| {
            site.admits(*pos, other, size)
                && pos.y + 1 < size.height
                && site.corner(*pos, self.player.body, size).is_some()
        };
        let footing = |pos: Pos| match site.fits(&graph.terrain, pos) {
            true => (graph.footing(pos), Cost::default()),
            false => (graph.built(pos), Cost::FOOTING),
        };
        size.positions().filter(is_possible).map(footing).collect()
    }

    /// Adds all that is not on the route of a level that can be finished: its ground, its traps, and what is wanted.
    fn explore(&self, level: Level, legs: &[Leg], play: &mut Play) {
        let size = level.0.size();
        let to_goal = to_goal(legs);
        let both = || legs.iter().zip(&to_goal);
        play.ground = Some(Grid::from_fn(size, |pos| {
            both().any(|(leg, to_goal)| {
                let node = leg.graph.footing(pos);
                leg.graph.terrain.stands(pos)
                    && leg.from_start.is_free(node)
                    && to_goal.is_free(node)
            })
        }));
        for pos in level.places(&self.wanted) {
            let ways = both().flat_map(|(leg, to_goal)| {
                let total = move |(from, to, cost): Touch| {
                    leg.from_start.cost(from).and(cost).and(to_goal.cost(to))
                };
                touches(leg.graph, pos)
                    .into_iter()
                    .map(move |touch| (total(touch).building, leg, to_goal, touch))
            });
            if let Some((work @ 1.., leg, to_goal, (from, to, _))) = ways.min_by_key(|way| way.0) {
                let mut nodes = leg.from_start.trace(from);
                nodes.reverse();
                nodes.extend(to_goal.trace(to));
                play.add_work(Fault::OutOfReach(pos), work, leg.graph, &nodes);
            }
        }
        for (Leg { graph, from_start, .. }, to_goal) in both() {
            let mut is_reached: Vec<bool> =
                (0..size.area()).map(|node| from_start.is_free(node)).collect();
            if !self.allows_traps {
                // The arcs err on the short side, which is safe for getting out of a place, and not for getting into it.
                graph.terrain.generous().spread(&mut is_reached);
            }
            let is_trap = |&node: &Node| is_reached[node] && !to_goal.is_free(node);
            let mut traps: Vec<Node> = (0..size.area()).filter(is_trap).collect();
            play.traps = play.traps.max(traps.len());
            // A way out of the deepest is one out of all that lead into it.
            traps.sort_by_key(|&node| std::cmp::Reverse(to_goal.cost(node)));
            let mut is_served = vec![self.allows_traps; size.area()];
            for trap in traps {
                if !is_served[trap] {
                    graph.mark_above(trap, &mut is_served);
                    play.add_work(
                        Fault::Trap(graph.pos(trap)),
                        to_goal.cost(trap).building,
                        graph,
                        &to_goal.trace(trap),
                    );
                }
            }
        }
    }
}
