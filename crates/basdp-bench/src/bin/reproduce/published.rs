//! The experiments of Vianna, Sanner and de Barros, and their results as read off the paper's Figure 7.

pub struct Domain {
    /// The name of the bundled model.
    pub example: &'static str,
    pub title: &'static str,
    /// The relative errors other than 0.
    pub epsilons: [f64; 4],
    /// The exact value's nodes at each horizon from 1 on, under one global order of tests.
    pub exact_nodes: &'static [usize],
    /// The exact solve's time at the last horizon, on the authors' hardware.
    pub exact_seconds: f64,
    /// The nodes at the last horizon, with the actual error as a share of the largest value.
    pub points: &'static [(usize, f64)],
    /// Our own horizons beyond the paper's, where an exact solve takes long enough for a saving to show.
    pub long_horizons: &'static [usize],
}

impl Domain {
    pub fn horizon(&self) -> usize {
        self.exact_nodes.len()
    }
}

pub const DOMAINS: [Domain; 2] = [
    Domain {
        example: "rover2d",
        title: "Rover2D",
        epsilons: [0.02, 0.04, 0.06, 0.08],
        exact_nodes: &[6, 19, 35, 66, 122, 208, 335],
        exact_seconds: 3700.0,
        points: &[(87, 0.01), (37, 0.0174)],
        long_horizons: &[5, 10, 15, 20, 25, 30, 35, 40],
    },
    Domain {
        example: "inventory2",
        title: "Inventory2",
        epsilons: [0.025, 0.05, 0.075, 0.1],
        exact_nodes: &[15, 62, 165, 465, 1040],
        exact_seconds: 1650.0,
        points: &[(230, 0.01), (105, 0.0093), (120, 0.017), (38, 0.0305)],
        long_horizons: &[4, 6, 8, 10, 12, 16, 20],
    },
];
