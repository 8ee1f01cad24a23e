//! The default strategy on the paper's models, against the sizes that the paper reports.
use hmdp::{Accuracy, Horizon, Solver};
use hmdp_formats::examples;

#[test]
fn fewer_nodes_than_the_papers_give_less_error_than_the_papers() {
    // The most error and nodes: half the paper's nodes at its smaller errors, and fewer at its larger.
    let cases = [
        ("rover2d", 7, 0.003, 0.01, 43),
        ("rover2d", 7, 0.004, 0.0174, 36),
        ("inventory2", 5, 0.001, 0.0093, 52),
        ("inventory2", 5, 0.01, 0.0305, 37),
    ];
    for (name, horizon, epsilon, most_error, most_nodes) in cases {
        let model = examples::model(name).unwrap();
        let [exact, small] = [Accuracy::Exact, Accuracy::RelativeEpsilon(epsilon)].map(|accuracy| {
            Solver::new(&model).horizon(Horizon::Steps(horizon)).accuracy(accuracy).solve().unwrap()
        });
        let gap = exact.final_stage().unwrap().largest_gap(&small.final_stage().unwrap()).unwrap().size;
        let (error, nodes) =
            (gap / exact.reports()[horizon - 1].max_abs_value, small.reports()[horizon - 1].nodes);
        assert!(error <= most_error && nodes <= most_nodes, "{name} at {epsilon}: {nodes} nodes at {error}");
    }
}
