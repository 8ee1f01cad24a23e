//! The bound, where Q is so large that it is compressed on the way to V.
use hmdp::{Accuracy, Action, Horizon, LinExpr, Model, Rule, Side, Solution, Solver, Var};

/// A hill of uneven terraces, one on each unit interval from `from` to `to`.
fn terraces(x: Var, from: i32, to: i32) -> Rule {
    if to - from == 1 {
        let (height, slope) = (f64::from(from * (64 - from)) / 16.0, f64::from(from % 3 - 1) / 4.0);
        return (LinExpr::from(height) + slope * (x - f64::from(from))).into();
    }
    let middle = (from + to) / 2;
    Rule::if_test(x.at_least(f64::from(middle)), terraces(x, middle, to), terraces(x, from, middle))
}

/// It has each thing that Q is compressed before: a random boolean, noise, a parameter, a switch and a rival.
fn hill(discount: f64) -> Model {
    let mut builder = Model::builder();
    let (x, y) = (builder.real("x", 0.0..=64.0), builder.real("y", 0.0..=64.0));
    let (sunny, stride, hop, wind) =
        (builder.boolean("sunny"), builder.parameter("stride"), builder.switch("hop"), builder.noise("wind"));
    let (next_x, next_y) = (builder.next(x), builder.next(y));
    let view = |action: Action| {
        action
            .chance(sunny, 0.25)
            .reward(terraces(next_x, 0, 64))
            .reward(Rule::if_boolean(sunny, terraces(next_y, 0, 64), 0.0))
            .reward(Rule::if_test(x.above(62.5), Rule::illegal(), 0.0))
    };
    let climb = Action::new("climb").parameter(stride, 0.0..=1.0).switch(hop).noise_range(wind, 0.0..=1.0);
    builder.action(view(climb.set(x, x + stride).set(y, Rule::if_boolean(hop, y + wind, y))));
    builder.action(view(Action::new("slide").set(x, x).set(y, y - 2.0)));
    builder.discount(discount).build().unwrap()
}

fn solve(model: &Model, accuracy: Accuracy, side: Side, threads: usize) -> Solution {
    let solver = Solver::new(model).horizon(Horizon::Steps(2)).accuracy(accuracy).side(side);
    solver.threads(threads).solve().unwrap()
}

#[test]
fn the_errors_of_q_and_v_together_keep_to_the_bound_and_the_side() {
    for (discount, accuracy) in [(1.0, Accuracy::MaxError(6.0)), (0.5, Accuracy::RelativeEpsilon(0.05))] {
        let model = hill(discount);
        let exact = solve(&model, Accuracy::Exact, Side::Both, 1).final_stage().unwrap();
        let truth = exact.value_function().unwrap();
        for side in [Side::Both, Side::Lower, Side::Upper] {
            let solution = solve(&model, accuracy, side, 1);
            assert!(
                solution.reports().iter().any(|report| report.backup_error > 0.0),
                "Q was never compressed"
            );
            let stage = solution.final_stage().unwrap();
            // The gap is infinite if an illegal region has moved.
            assert!(exact.largest_gap(&stage).unwrap().size <= stage.error_bound() + 1e-9, "{side:?}");
            assert!(accuracy != Accuracy::MaxError(6.0) || stage.error_bound() <= 6.0);

            let value =
                truth.store().from_table(&stage.value_function().unwrap().to_table().unwrap()).unwrap();
            assert!(
                stage.error_bound() > 0.0 && value.node_count() < truth.node_count() / 2,
                "{value:?} {truth:?}"
            );
            let raised = value.sub(&truth).unwrap().range().unwrap().unwrap();
            assert!(side != Side::Lower || *raised.end() <= 1e-9, "{raised:?}");
            assert!(side != Side::Upper || *raised.start() >= -1e-9, "{raised:?}");
        }
    }
}

#[test]
fn threads_change_no_bit_of_an_approximate_solve() {
    let model = hill(1.0);
    let [alone, together] = [1, 3].map(|threads| {
        let stage = solve(&model, Accuracy::Epsilon(1.0), Side::Both, threads).final_stage().unwrap();
        (stage.value_function().unwrap().to_table().unwrap(), stage.error_bound())
    });
    assert_eq!(alone, together);
}
