//! Seasons and demands, in the form of each solver.
use std::f64::consts::TAU;

/// A whole number that swings about `mean` once in each `period`.
pub fn seasonal(mean: f64, swing: f64, period: usize, step: usize) -> f64 {
    (mean + swing * (TAU * step as f64 / period as f64).sin()).round()
}

/// The parts of an RDDL model that differ from one problem to the next.
#[derive(Default)]
pub struct Text<'a> {
    pub types: &'a str,
    pub fluents: &'a str,
    pub equations: &'a str,
    pub reward: &'a str,
    pub invariants: &'a str,
    pub preconditions: &'a str,
}

impl Text<'_> {
    /// A whole model. With `data` it has a clock, and its rules may read `DATA(now)`.
    pub fn model(&self, horizon: usize, data: Option<&dyn Fn(usize) -> f64>) -> String {
        let Self { reward, invariants, preconditions, .. } = self;
        let [mut types, mut fluents, mut equations] =
            [self.types, self.fluents, self.equations].map(str::to_owned);
        let mut values = String::new();
        if let Some(data) = data {
            let times: Vec<_> = (0..horizon).map(|step| format!("@t{step}")).collect();
            types += &format!("time : {{ {} }};", times.join(", "));
            fluents += "now : { state-fluent, time, default = @t0 };
                AFTER(time) : { non-fluent, time, default = @t0 };
                DATA(time) : { non-fluent, real, default = 0 };";
            equations += "now' = AFTER(now);";
            for (step, time) in times.iter().enumerate() {
                values += &format!(
                    "AFTER({time}) = {}; DATA({time}) = {};\n",
                    times[(step + 1) % horizon],
                    data(step)
                );
            }
        }
        let section = |name, body: &str| {
            if body.is_empty() { String::new() } else { format!("{name} {{ {body} }};\n") }
        };
        let (types, invariants) = (section("types", &types), section("state-invariants", invariants));
        format!(
            "domain field {{ {types} pvariables {{ {fluents} }};\ncpfs {{ {equations} }};\nreward = {reward};
                {invariants} action-preconditions {{ {preconditions} }}; }}
            non-fluents data {{ domain = field; {} }}
            instance only {{ domain = field; non-fluents = data; horizon = {horizon}; discount = 1.0; }}",
            section("non-fluents", &values)
        )
    }
}

#[derive(Clone, Copy)]
pub enum Demand {
    Poisson { rate: f64 },
    Normal { mean: f64, deviation: f64 },
    Gamma { shape: f64, scale: f64 },
}

impl Demand {
    pub fn rddl(self) -> String {
        match self {
            Self::Poisson { rate } => format!("Poisson({rate})"),
            Self::Normal { mean, deviation } => format!("Normal({mean}, {})", deviation * deviation),
            Self::Gamma { shape, scale } => format!("Gamma({shape}, {scale})"),
        }
    }

    /// The multiples of `spacing` that are likely enough to matter, weighted by the density. A count has spacing 1.
    pub fn points(self, spacing: f64) -> Vec<(f64, f64)> {
        let (low, high, spacing) = match self {
            Self::Poisson { rate } => (0.0, rate + 8.0 * rate.sqrt(), 1.0),
            Self::Normal { mean, deviation } => (mean - 4.5 * deviation, mean + 4.5 * deviation, spacing),
            Self::Gamma { shape, scale } => (0.0, (shape + 8.0 * shape.sqrt()) * scale, spacing),
        };
        let density = |x: f64| match self {
            Self::Poisson { rate } => (1..=x as u32).map(|count| rate / f64::from(count)).product(),
            Self::Normal { mean, deviation } => (-0.5 * ((x - mean) / deviation).powi(2)).exp(),
            Self::Gamma { shape, scale } => x.powf(shape - 1.0) * (-x / scale).exp(),
        };
        let points = ((low / spacing).floor() as i32..=(high / spacing).ceil() as i32)
            .map(|at| f64::from(at) * spacing);
        let total: f64 = points.clone().map(density).sum();
        points.map(|x| (x, density(x) / total)).collect()
    }
}
