//! Single operations and whole solves, on one thread: `cargo xtask criterion [FILTER]`.

use std::hint::black_box;
use std::time::Duration;

use criterion::{BatchSize, BenchmarkId, Criterion, SamplingMode, Throughput};
use hmdp::{Accuracy, Horizon, Model, Solution, Solver, State};
use hmdp_formats::examples;
use linexpr::{LinExpr, Var};
use lp_oracle::{Backend, Cell, Minimax, Split};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use xadd_approx::{Compressor, Strategy};
use xadd_core::Xadd;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const BACKENDS: &[(&str, Backend)] = &[
    ("vertices", Backend::Auto),
    #[cfg(feature = "highs")]
    ("highs", Backend::Highs),
];
const X: Var = Var::new(0);
const Y: Var = Var::new(1);

/// Times `work`, which must succeed: an early error would pass for speed.
fn time<T, E: std::fmt::Debug>(
    bencher: &mut criterion::Bencher<'_>,
    mut work: impl FnMut() -> std::result::Result<T, E>,
) {
    bencher.iter(|| work().expect("the operation succeeds"));
}

/// The two halves of the unit cube on either side of a slanted plane through its centre.
fn halved_cube(dimension: usize, backend: Backend) -> Result<[Cell; 2]> {
    let cube = Cell::from_box(&vec![-1.0..=1.0; dimension], backend)?;
    match cube.split(&slanted(dimension, 1.0).at_least(0.0))? {
        Split::Both(yes, no) => Ok([yes, no]),
        _ => Err("the plane passes through the centre".into()),
    }
}

fn slanted(dimension: usize, twist: f64) -> LinExpr {
    LinExpr::new((0..dimension).map(|i| (Var::new(i), (1.0 + twist * i as f64).sin())), 0.0)
}

fn cells(criterion: &mut Criterion) -> Result {
    for &(name, backend) in BACKENDS {
        for dimension in [2, 4, 6] {
            let [upper, lower] = halved_cube(dimension, backend)?;
            let test = slanted(dimension, 2.5).above(0.1);
            criterion.bench_function(&format!("split/{name}/{dimension}"), |b| {
                time(b, || upper.split(black_box(&test)))
            });
            let leaves = [(upper, slanted(dimension, 0.7)), (lower, slanted(dimension, 1.9) + 0.5)];
            criterion.bench_function(&format!("fit/{name}/{dimension}"), |b| {
                time(b, || Minimax::new().backend(backend).over_cells(black_box(&leaves)));
            });
        }
    }
    Ok(())
}

fn solve(model: &Model, horizon: usize, accuracy: Accuracy) -> Result<Solution> {
    Ok(Solver::new(model).horizon(Horizon::Steps(horizon)).accuracy(accuracy).threads(1).solve()?)
}

/// Operations on Rover2D's V^7 and V^6.
fn diagrams(criterion: &mut Criterion) -> Result {
    let solution = solve(&examples::model("rover2d")?, 7, Accuracy::Exact)?;
    let f = solution.stage(7)?.value_function()?;
    let g = solution.stage(6)?.value_function()?.within(f.store().ranges())?;
    // A contraction, so that the images stay in the box.
    let turn = [(X, 0.6 * X + 0.3 * Y), (Y, 0.6 * Y - 0.3 * X)];
    let epsilon = 0.02 * solution.reports()[6].max_abs_value;
    let compress = |strategy| Ok(Compressor::new(epsilon).strategy(strategy).compress(&f)?.diagram);

    let operations: [(&str, &dyn Fn() -> Result<Xadd>); 6] = [
        ("sum", &|| Ok(f.add(&g)?)),
        ("max", &|| Ok(f.max(&g)?)),
        ("substitution", &|| Ok(f.substitute(&turn)?)),
        ("sweep", &|| Ok(f.max_over(Y)?)),
        ("compression/auto", &|| compress(Strategy::Auto)),
        ("compression/pairs", &|| compress(Strategy::Pairs)),
    ];
    for (name, operation) in operations {
        criterion.bench_function(name, |bencher| {
            // Otherwise every run but the first would find its nodes in the store.
            let sweep = || f.store().collect_garbage();
            bencher.iter_batched(
                sweep,
                |_| operation().expect("the operation succeeds"),
                BatchSize::PerIteration,
            );
        });
    }
    Ok(())
}

fn solves(criterion: &mut Criterion) -> Result {
    let mut group = criterion.benchmark_group("solve");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for (name, horizon) in
        [("rover1d", 6), ("rover2d", 7), ("inventory2", 5), ("rover2d", 40), ("inventory2", 16)]
    {
        let model = examples::model(name)?;
        for (label, accuracy) in [("exact", Accuracy::Exact), ("0.02", Accuracy::RelativeEpsilon(0.02))] {
            let id = BenchmarkId::new(format!("{name}-H{horizon}"), label);
            group.bench_function(id, |bencher| time(bencher, || solve(&model, horizon, accuracy)));
        }
    }
    group.finish();
    Ok(())
}

/// The value and the best action, as `basdp eval` asks for each row. `cargo xtask bench` adds the CSV.
fn answers(criterion: &mut Criterion) -> Result {
    let model = examples::model("inventory2")?;
    let stage = solve(&model, 5, Accuracy::Exact)?.final_stage()?;
    let policy = stage.policy()?;
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut draw = || {
        let reals = model.reals().iter().map(|real| random.random_range(real.range())).collect();
        State::new(reals, vec![random.random()])
    };
    let states: Vec<State> = (0..1000).map(|_| draw()).collect();

    let mut group = criterion.benchmark_group("eval");
    group.throughput(Throughput::Elements(states.len() as u64)).bench_function("inventory2-H5", |bencher| {
        let answer = |state| stage.value(state).and_then(|value| Ok((value, policy.decide(state)?)));
        time(bencher, || {
            states.iter().try_for_each(|state| answer(state).map(|answer| _ = black_box(answer)))
        });
    });
    group.finish();
    Ok(())
}

fn main() -> Result {
    let brief =
        Criterion::default().warm_up_time(Duration::from_secs(1)).measurement_time(Duration::from_secs(3));
    let mut criterion = brief.configure_from_args();
    for benchmarks in [cells, diagrams, solves, answers] {
        benchmarks(&mut criterion)?;
    }
    criterion.final_summary();
    Ok(())
}
