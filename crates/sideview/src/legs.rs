//! A course in legs, each of which ends at a key or at the goal.

use wavesmith_grid::Pos;

use crate::graph::{Cost, Graph, Node, Routes};

/// A way to touch something: from one node to another, for a cost.
pub(crate) type Touch = (Node, Node, Cost);

/// The part of a course before one key, or before the goal.
pub(crate) struct Leg<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) from_start: Routes,
    pub(crate) ends: Vec<Touch>,
}

impl Leg<'_> {
    pub(crate) fn arrivals(&self) -> impl Iterator<Item = (Cost, &Touch)> {
        self.ends.iter().map(|touch| (self.from_start.cost(touch.0).and(touch.2), touch))
    }
}

/// The cheapest route along `legs`, with its nodes.
pub(crate) fn route(legs: &[Leg]) -> Option<(Cost, Vec<Node>)> {
    let (total, end) = legs.last()?.arrivals().min_by_key(|&(cost, _)| cost)?;
    let (mut nodes, mut from) = (vec![end.1], end.0);
    for (number, leg) in legs.iter().enumerate().rev() {
        nodes.extend(leg.from_start.trace(from));
        if let Some(before) = number.checked_sub(1).map(|before| &legs[before]) {
            let leading_here =
                before.arrivals().filter(|(_, touch)| Some(&touch.1) == nodes.last());
            from = leading_here.min_by_key(|&(cost, _)| cost)?.1.0;
        }
    }
    nodes.reverse();
    (total < Cost::NEVER).then_some((total, nodes))
}

/// For each of the `legs`: the routes from within it to the goal.
pub(crate) fn to_goal(legs: &[Leg]) -> Vec<Routes> {
    let mut all: Vec<Routes> = Vec::new();
    for leg in legs.iter().rev() {
        let rest = |node: Node| all.first().map_or(Cost::default(), |routes| routes.cost(node));
        let roots: Vec<_> =
            leg.ends.iter().map(|&(from, to, cost)| (from, cost.and(rest(to)))).collect();
        all.insert(0, leg.graph.to(&roots));
    }
    all
}

/// All ways to touch `cell`, and then to land.
pub(crate) fn touches(graph: &Graph, cell: Pos) -> Vec<Touch> {
    let moves = graph.terrain.moves_through(cell).into_iter();
    let moves =
        moves.map(|(from, way)| (graph.footing(from), graph.footing(way.to), Cost::of(from, way)));
    moves.chain([(graph.built(cell), graph.built(cell), Cost::FOOTING)]).collect()
}
