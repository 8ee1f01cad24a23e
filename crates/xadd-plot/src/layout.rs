//! A layered layout of a rooted acyclic graph: layers by depth, order by barycentres, then positions.

/// The least space between two boxes of a layer. Bends of edges keep a third of it.
const GAP: f64 = 15.0;
const ORDERING_ROUNDS: usize = 24;
const PLACING_ROUNDS: usize = 60;

/// A node of the graph, or a bend where an edge crosses a layer.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spot {
    pub layer: usize,
    pub x: f64,
    /// Zero for a bend.
    width: f64,
    above: Vec<usize>,
    below: Vec<usize>,
}

pub(crate) struct Layout {
    /// The nodes as given, then the bends.
    pub spots: Vec<Spot>,
    /// For each node and each of its children, the spots that the edge passes, with both ends.
    pub routes: Vec<Vec<Vec<usize>>>,
    layers: Vec<Vec<usize>>,
}

impl Layout {
    /// Lays out nodes given with their widths and children. Children come before parents, and the root last.
    pub fn new(nodes: &[(f64, Vec<usize>)]) -> Self {
        let mut spots: Vec<Spot> =
            nodes.iter().map(|node| Spot { width: node.0, ..Spot::default() }).collect();
        for (node, (_, children)) in nodes.iter().enumerate().rev() {
            for &child in children {
                spots[child].layer = spots[child].layer.max(spots[node].layer + 1);
            }
        }
        let mut layout = Self { spots, routes: Vec::new(), layers: Vec::new() };
        layout.route(nodes);
        layout.order_from(nodes.len() - 1);
        layout.untangle();
        layout.place();
        layout
    }

    /// Edges into one node share their bends, which keeps a much-shared leaf from flooding the picture.
    fn route(&mut self, nodes: &[(f64, Vec<usize>)]) {
        // For each node, its bends from the layer above it upwards.
        let mut trunks = vec![Vec::new(); nodes.len()];
        for (node, (_, children)) in nodes.iter().enumerate() {
            let mut routes = Vec::new();
            for &child in children {
                let (trunk, bottom): (&mut Vec<usize>, _) = (&mut trunks[child], self.spots[child].layer);
                let bends = bottom - self.spots[node].layer - 1;
                while trunk.len() < bends {
                    self.spots.push(Spot { layer: bottom - trunk.len() - 1, ..Spot::default() });
                    trunk.push(self.spots.len() - 1);
                }
                let route: Vec<usize> =
                    [node].into_iter().chain(trunk[..bends].iter().rev().copied()).chain([child]).collect();
                for step in route.windows(2) {
                    if !self.spots[step[0]].below.contains(&step[1]) {
                        self.spots[step[0]].below.push(step[1]);
                        self.spots[step[1]].above.push(step[0]);
                    }
                }
                routes.push(route);
            }
            self.routes.push(routes);
        }
    }

    /// Depth-first order, which has no crossings if the graph is a tree.
    fn order_from(&mut self, root: usize) {
        self.layers = vec![Vec::new(); self.spots.iter().map(|spot| spot.layer + 1).max().unwrap_or(0)];
        let (mut seen, mut open) = (vec![false; self.spots.len()], vec![root]);
        while let Some(at) = open.pop() {
            if !std::mem::replace(&mut seen[at], true) {
                self.layers[self.spots[at].layer].push(at);
                open.extend(self.spots[at].below.iter().rev());
            }
        }
        (0..self.layers.len()).for_each(|layer| self.rank(layer));
    }

    /// While ordering, `x` is a spot's share of the way along its layer.
    fn rank(&mut self, layer: usize) {
        for (rank, &at) in self.layers[layer].iter().enumerate() {
            self.spots[at].x = (rank as f64 + 0.5) / self.layers[layer].len() as f64;
        }
    }

    fn mean_x<'a>(&self, spots: impl Iterator<Item = &'a usize>) -> Option<f64> {
        let (sum, count) = spots.fold((0.0, 0.0), |(sum, count), &at| (sum + self.spots[at].x, count + 1.0));
        (count > 0.0).then(|| sum / count)
    }

    fn crossings(&self) -> usize {
        let between = |layer: &Vec<usize>| {
            let (mut earlier, mut count) = (Vec::<f64>::new(), 0);
            for &at in layer {
                let ends = self.spots[at].below.iter().map(|&end| self.spots[end].x);
                count += ends
                    .clone()
                    .map(|end| earlier.iter().filter(|&&other| other > end).count())
                    .sum::<usize>();
                earlier.extend(ends);
            }
            count
        };
        self.layers.iter().map(between).sum()
    }

    /// Sorts each layer by its neighbours' mean, downwards and upwards in turn, and keeps the best order seen.
    fn untangle(&mut self) {
        let mut best = (self.crossings(), self.layers.clone());
        for round in 0..ORDERING_ROUNDS {
            for step in 1..self.layers.len() {
                let is_downward = round % 2 == 0;
                let layer = if is_downward { step } else { self.layers.len() - 1 - step };
                let pull = |&at: &usize| {
                    let spot = &self.spots[at];
                    self.mean_x(if is_downward { &spot.above } else { &spot.below }.iter()).unwrap_or(spot.x)
                };
                let mut order = self.layers[layer].clone();
                order.sort_by(|a, b| pull(a).total_cmp(&pull(b)));
                self.layers[layer] = order;
                self.rank(layer);
            }
            let crossings = self.crossings();
            if crossings < best.0 {
                best = (crossings, self.layers.clone());
            }
        }
        self.layers = best.1;
    }

    /// Moves each layer as near to its neighbours as its order allows, until all settle.
    fn place(&mut self) {
        self.spots.iter_mut().for_each(|spot| spot.x = 0.0);
        let count = self.layers.len();
        for round in 0..PLACING_ROUNDS {
            (0..count).for_each(|step| self.settle(if round % 2 == 0 { step } else { count - 1 - step }));
        }
        let left = self.spots.iter().map(|spot| spot.x - spot.width / 2.0).fold(f64::INFINITY, f64::min);
        self.spots.iter_mut().for_each(|spot| spot.x -= left);
    }

    /// Least squares with the spots in order and apart, by pooling adjacent violators.
    fn settle(&mut self, layer: usize) {
        let (mut offsets, mut edge) = (Vec::new(), 0.0);
        // Spots that move as one: the sum of where they want the layer's left edge, and their number.
        let mut pools: Vec<(f64, usize)> = Vec::new();
        for &at in &self.layers[layer] {
            let spot = &self.spots[at];
            let room = if spot.width > 0.0 { spot.width + GAP } else { GAP * 2.0 / 3.0 };
            let offset = edge + room / 2.0;
            edge += room;
            offsets.push(offset);
            let mut pool = (self.mean_x(spot.above.iter().chain(&spot.below)).unwrap_or(spot.x) - offset, 1);
            while let Some(last) = pools.pop_if(|last| last.0 / last.1 as f64 > pool.0 / pool.1 as f64) {
                pool = (pool.0 + last.0, pool.1 + last.1);
            }
            pools.push(pool);
        }
        let edges = pools.iter().flat_map(|&(sum, count)| std::iter::repeat_n(sum / count as f64, count));
        for ((&at, offset), edge) in self.layers[layer].iter().zip(offsets).zip(edges) {
            self.spots[at].x = edge + offset;
        }
    }

    pub fn size(&self) -> (f64, usize) {
        (self.spots.iter().map(|spot| spot.x + spot.width / 2.0).fold(0.0, f64::max), self.layers.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn boxes_do_not_overlap_and_edges_go_down_one_layer_at_a_time() {
        let children = |node: usize| if node < 5 { vec![] } else { vec![node - 1, node * 7 % (node - 1)] };
        let mut nodes: Vec<_> =
            (0..40).map(|node| (20.0 + (node * 13 % 50) as f64, children(node))).collect();
        (1..5).for_each(|leaf| nodes[10 * leaf - 1].1.push(leaf - 1));
        let layout = Layout::new(&nodes);
        assert_eq!(layout.layers.iter().map(Vec::len).sum::<usize>(), layout.spots.len());
        for pair in layout.layers.iter().flat_map(|layer| layer.windows(2)) {
            let (left, right) = (&layout.spots[pair[0]], &layout.spots[pair[1]]);
            assert!(left.x + left.width / 2.0 < right.x - right.width / 2.0);
        }
        for step in layout.routes.iter().flatten().flat_map(|route| route.windows(2)) {
            assert_eq!(layout.spots[step[0]].layer + 1, layout.spots[step[1]].layer);
        }
    }

    #[test]
    fn a_tree_has_no_crossings() {
        let children = |node: usize| if node < 8 { vec![] } else { vec![2 * (node - 8), 2 * (node - 8) + 1] };
        assert_eq!(
            Layout::new(&(0..15).map(|node| (30.0, children(node))).collect::<Vec<_>>()).crossings(),
            0
        );
    }
}
