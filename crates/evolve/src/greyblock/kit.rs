use wavesmith_grid::{Direction, Grid, Size, Transform, Wrap};
use wavesmith_metrics::Piece;
use wavesmith_rules::{LearnError, Parker, Symmetry, Tiles};
use wavesmith_solver::{
    Order, Recovery, Ruleset, SetupError, Solver, SolverBuilder, State, Topology,
};

/// A module's special duty. A kit has exactly one module in each role.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Fills the blank cells of a sample.
    Air,
    /// Rings every sample and level, and stands nowhere else. It is impassable.
    Border,
    /// Where the player starts.
    Spawn,
}

/// One building block, described in its orientation 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Module {
    name: String,
    category: String,
    symmetry: Symmetry,
    centre: u8,
    edges: [u8; 4],
    role: Option<Role>,
}

impl Module {
    /// A module that is flat on the floor, in a category of its own.
    pub fn new(name: impl Into<String>, symmetry: Symmetry) -> Self {
        let name = name.into();
        Self { category: name.clone(), name, symmetry, centre: 0, edges: [0; 4], role: None }
    }

    /// Sets its heights in half storeys: at the centre, and at each of [`Direction::ALL`].
    #[must_use]
    pub fn with_heights(mut self, centre: u8, edges: [u8; 4]) -> Self {
        self.centre = centre;
        self.edges = edges;
        self
    }

    /// Sets what it is to the level's design, such as "stairs".
    #[must_use]
    pub fn with_category(mut self, category: impl Into<String>) -> Self {
        self.category = category.into();
        self
    }

    /// Gives it a special duty.
    #[must_use]
    pub fn with_role(mut self, role: Role) -> Self {
        self.role = Some(role);
        self
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it is to the level's design.
    pub fn category(&self) -> &str {
        &self.category
    }

    /// Its special duty, if it has one.
    pub fn role(&self) -> Option<Role> {
        self.role
    }

    fn edges_after(&self, transform: Transform) -> [u8; 4] {
        Direction::ALL.map(|side| self.edges[transform.inverse().direction(side) as usize])
    }

    fn fits_its_class(&self) -> bool {
        Transform::ALL.into_iter().all(|transform| {
            let placement = Symmetry::placement(self.symmetry.apply(0, transform));
            self.edges_after(transform) == self.edges_after(placement)
        })
    }
}

/// The modules and samples do not make a kit.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant and fields")]
pub enum KitError {
    #[error("a kit needs exactly one module with the role {}, and has {found}", format!("{role:?}").to_lowercase())]
    RoleCount { role: Role, found: usize },
    #[error(
        "the edge heights of `{name}` are less symmetric than its class {symmetry}; class F fits any"
    )]
    Lopsided { module: usize, name: String, symmetry: Symmetry },
    #[error("no sample has the spawn `{name}`, so no level could have one")]
    NoSpawn { name: String },
    #[error(transparent)]
    Learn(#[from] LearnError),
}

/// Modules, and the rules learned from samples built of them.
#[derive(Clone, Debug)]
pub struct Kit {
    modules: Vec<Module>,
    tiles: Tiles,
    rules: Ruleset,
    border: State,
}

impl Kit {
    /// Learns from `samples`, whose states number the modules' orientations as [`Tiles`] does.
    pub fn new(modules: Vec<Module>, samples: &[Grid<Option<State>>]) -> Result<Self, KitError> {
        if let Some(module) = modules.iter().position(|module| !module.fits_its_class()) {
            let Module { name, symmetry, .. } = modules[module].clone();
            return Err(KitError::Lopsided { module, name, symmetry });
        }
        let tiles = Tiles::new(modules.iter().map(|module| module.symmetry));
        let holder = |role: Role| {
            let holders = (0..modules.len()).filter(|&module| modules[module].role == Some(role));
            match holders.collect::<Vec<usize>>()[..] {
                [module] => Ok(module),
                ref others => Err(KitError::RoleCount { role, found: others.len() }),
            }
        };
        let air = holder(Role::Air)?;
        let border = holder(Role::Border)?;
        let spawn = holder(Role::Spawn)?;
        let border = tiles.state(border, 0);
        let rules = Parker::new(&tiles).air(tiles.state(air, 0)).border(border).learn(samples)?;
        if tiles.states_of(spawn).all(|state| rules.weights()[state as usize] == 0.0) {
            return Err(KitError::NoSpawn { name: modules[spawn].name.clone() });
        }
        Ok(Self { modules, tiles, rules, border })
    }

    /// Its modules, in the order of [`Kit::tiles`].
    pub fn modules(&self) -> &[Module] {
        &self.modules
    }

    /// The numbering of its modules' orientations.
    pub fn tiles(&self) -> &Tiles {
        &self.tiles
    }

    /// The rules learned from its samples.
    pub fn rules(&self) -> &Ruleset {
        &self.rules
    }

    /// What the player needs to know of each state.
    pub fn pieces(&self) -> Vec<Piece> {
        let piece = |state: State| {
            let number = self.tiles.tile(state);
            let module = &self.modules[number];
            let edges = module.edges_after(Symmetry::placement(self.tiles.orientation(state)));
            let walkable = Piece::walkable(number as u16, module.centre, edges);
            match module.role {
                Some(Role::Border) => Piece::impassable(number as u16),
                Some(Role::Spawn) => walkable.spawn(),
                Some(Role::Air) | None => walkable,
            }
        };
        (0..self.tiles.states() as State).map(piece).collect()
    }

    /// The paper's solver for levels of `size`, border ring included: its entropy, its falling
    /// weights, and no recovery.
    pub fn solver(&self, size: Size) -> Result<SolverBuilder, SetupError> {
        let topology = Topology::grid(size, Wrap::NONE)?;
        let (ring, inside): (Vec<usize>, Vec<usize>) =
            (0..size.area()).partition(|&cell| size.is_edge(size.pos(cell)));
        let states = 0..self.tiles.states() as State;
        let border = self.tiles.states_of(self.tiles.tile(self.border));
        Ok(Solver::builder(&self.rules, &topology)
            .order(Order::Deviation)
            .recovery(Recovery::Plain)
            .balance(states.clone().map(|state| self.tiles.tile(state)))
            .restrict(ring, [self.border])
            .restrict(inside, states.filter(|state| !border.contains(state))))
    }
}
