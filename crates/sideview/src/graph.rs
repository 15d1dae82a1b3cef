//! The cheapest routes through a terrain, where its moves are nearly free and building costs much.
//!
//! Each cell is two nodes: a footing, if it has one, and a place that is being built through.

use std::{cmp::Reverse, collections::BinaryHeap};

use wavesmith_grid::{Direction, Pos, Size, Wrap};

use crate::terrain::{Move, Terrain};

pub(crate) type Node = usize;

/// What a route costs. The parts count in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cost {
    pub(crate) building: u32,
    pub(crate) jumps: u32,
    pub(crate) steps: u32,
}

impl Cost {
    /// Of what cannot be reached at any price. A few of them can be added.
    pub(crate) const NEVER: Self = Self::to_build(1 << 28);
    /// Of making a footing where there is none.
    pub(crate) const FOOTING: Self = Self::to_build(4);

    const fn to_build(building: u32) -> Self {
        Self { building, jumps: 0, steps: 0 }
    }

    pub(crate) fn of(from: Pos, Move { to, rise }: Move) -> Self {
        let steps = from.x.abs_diff(to.x) + rise + (to.y + rise).abs_diff(from.y);
        Self { building: 0, jumps: u32::from(rise > 0), steps: steps as u32 }
    }

    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            building: self.building + other.building,
            jumps: self.jumps + other.jumps,
            steps: self.steps + other.steps,
        }
    }
}

pub(crate) struct Graph {
    pub(crate) terrain: Terrain,
    /// The moves, in the order of the cells that they leave and of those that they enter. Each has that cell first.
    moves: [Vec<(u32, u32, Cost)>; 2],
    /// Nothing is built through a lock.
    is_locked: Vec<bool>,
}

/// The cheapest routes from some nodes to all others, or back.
pub(crate) struct Routes {
    costs: Vec<Cost>,
    /// By node: the next towards those.
    parents: Vec<u32>,
}

impl Routes {
    pub(crate) fn cost(&self, node: Node) -> Cost {
        self.costs[node]
    }

    pub(crate) fn is_free(&self, node: Node) -> bool {
        self.costs[node].building == 0
    }

    /// From `node` to where its route is rooted.
    pub(crate) fn trace(&self, node: Node) -> Vec<Node> {
        let parent =
            |&node: &Node| Some(self.parents[node] as Node).filter(|&parent| parent != node);
        std::iter::successors(Some(node), parent).collect()
    }
}

impl Graph {
    pub(crate) fn new(terrain: Terrain, locks: &[Pos]) -> Self {
        let size = terrain.size();
        let (mut out, mut own) = (Vec::new(), Vec::new());
        for from in size.positions().filter(|&pos| terrain.is_footing(pos)) {
            terrain.moves(from, None, |way| {
                own.push((size.index(from) as u32, size.index(way.to) as u32, Cost::of(from, way)));
            });
            own.sort_unstable();
            own.dedup_by_key(|&mut (_, to, _)| to);
            out.append(&mut own);
        }
        let mut back: Vec<_> = out.iter().map(|&(from, to, cost)| (to, from, cost)).collect();
        back.sort_by_key(|&(to, ..)| to);
        let mut is_locked = vec![false; size.area()];
        locks.iter().for_each(|&pos| is_locked[size.index(pos)] = true);
        Self { terrain, moves: [out, back], is_locked }
    }

    fn size(&self) -> Size {
        self.terrain.size()
    }

    pub(crate) fn footing(&self, pos: Pos) -> Node {
        self.size().index(pos)
    }

    pub(crate) fn built(&self, pos: Pos) -> Node {
        self.size().area() + self.size().index(pos)
    }

    pub(crate) fn is_built(&self, node: Node) -> bool {
        node >= self.size().area()
    }

    pub(crate) fn pos(&self, node: Node) -> Pos {
        self.size().pos(node % self.size().area())
    }

    /// From these `roots`, each with what it has cost so far.
    pub(crate) fn from(&self, roots: &[(Node, Cost)]) -> Routes {
        self.search(roots, false)
    }

    /// To these `roots`.
    pub(crate) fn to(&self, roots: &[(Node, Cost)]) -> Routes {
        self.search(roots, true)
    }

    /// Marks each footing from which moves alone lead to `node`.
    pub(crate) fn mark_above(&self, node: Node, is_marked: &mut [bool]) {
        let mut waiting = vec![node];
        while let Some(node) = waiting.pop() {
            if !std::mem::replace(&mut is_marked[node], true) {
                waiting.extend(self.moves_at(node, true).map(|(other, _)| other));
            }
        }
    }

    fn moves_at(&self, node: Node, is_back: bool) -> impl Iterator<Item = (Node, Cost)> {
        let moves = &self.moves[usize::from(is_back)];
        let own = moves[moves.partition_point(|own| (own.0 as Node) < node)..].iter();
        own.take_while(move |own| own.0 as Node == node).map(|own| (own.1 as Node, own.2))
    }

    /// Dijkstra's search.
    fn search(&self, roots: &[(Node, Cost)], is_back: bool) -> Routes {
        let nodes = 2 * self.size().area();
        let mut routes =
            Routes { costs: vec![Cost::NEVER; nodes], parents: (0..nodes as u32).collect() };
        let mut open: BinaryHeap<_> =
            roots.iter().map(|&(node, cost)| Reverse((cost, node))).collect();
        roots.iter().for_each(|&(node, cost)| routes.costs[node] = routes.costs[node].min(cost));
        while let Some(Reverse((so_far, node))) = open.pop() {
            if so_far > routes.costs[node] {
                continue;
            }
            let mut reach = |next: Node, cost: Cost| {
                if so_far.and(cost) < routes.costs[next] {
                    (routes.costs[next], routes.parents[next]) = (so_far.and(cost), node as u32);
                    open.push(Reverse((so_far.and(cost), next)));
                }
            };
            let pos = self.pos(node);
            if !self.is_built(node) {
                self.moves_at(node, is_back).for_each(|(next, cost)| reach(next, cost));
                reach(self.built(pos), Cost::to_build(1));
                continue;
            }
            if self.terrain.is_footing(pos) {
                reach(self.footing(pos), Cost::to_build(1));
            }
            for side in Direction::ALL {
                let next = self.size().step(pos, side, Wrap::NONE);
                if let Some(next) = next.filter(|&next| !self.is_locked[self.size().index(next)]) {
                    let (side, entered) =
                        if is_back { (side.opposite(), pos) } else { (side, next) };
                    reach(self.built(next), self.building(side, entered));
                }
            }
        }
        routes
    }

    /// To go down takes only a hole, and to go up a stair.
    fn building(&self, side: Direction, entered: Pos) -> Cost {
        let way = match side {
            Direction::South => 1,
            Direction::North => 4,
            _ => 2,
        };
        Cost::to_build(way + u32::from(!self.terrain.matter[entered].is_open()))
    }
}
