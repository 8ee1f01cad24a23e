//! Linear programs in rational arithmetic: the dual simplex method, on a tableau of whole numbers.
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// An affine function: its slopes, and then its constant.
pub type Affine = Vec<BigRational>;

pub fn rational(number: f64) -> BigRational {
    BigRational::from_float(number).expect("finite")
}

/// The least multiple that is whole, and the factor.
fn whole(row: &Affine) -> (Vec<BigInt>, BigInt) {
    let factor = row.iter().fold(BigInt::one(), |factor, entry| (entry * &factor).denom() * factor);
    (row.iter().map(|entry| entry.numer() * (&factor / entry.denom())).collect(), factor)
}

/// Every constraint and, last, the objective, as functions of the constraints in the basis.
struct Tableau {
    rows: Vec<Vec<BigInt>>,
    denominator: BigInt,
    basis: Vec<usize>,
}

impl Tableau {
    fn pivot(&mut self, entering: usize, column: usize) {
        let pivot_row = self.rows[entering].clone();
        let (pivot, sign) = (&pivot_row[column], pivot_row[column].signum());
        for row in &mut self.rows {
            let weight = row[column].clone();
            for (entry, other) in row.iter_mut().zip(&pivot_row) {
                *entry = (&*entry * pivot - &weight * other) / &self.denominator * &sign;
            }
            row[column] = weight * &sign;
        }
        (self.denominator, self.basis[column]) = (pivot.abs(), entering);
    }
}

/// The largest value of `objective` where no constraint is negative, or `None` if there is no such point.
///
/// The constraints begin with a lower and an upper bound for each variable in turn.
pub fn maximum(constraints: &[Affine], objective: &Affine) -> Option<BigRational> {
    let (dimension, count) = (objective.len() - 1, constraints.len());
    let rows = constraints.iter().chain([objective]).map(|row| whole(row).0).collect();
    let mut tableau = Tableau { rows, denominator: BigInt::one(), basis: vec![0; dimension] };
    for (axis, slope) in objective[..dimension].iter().enumerate() {
        tableau.pivot(2 * axis + usize::from(slope.is_positive()), axis);
    }
    // Bland's rule, which cannot cycle.
    while let Some(broken) = (0..count).find(|&row| tableau.rows[row][dimension].is_negative()) {
        let (row, gains) = (&tableau.rows[broken], &tableau.rows[count]);
        let column = (0..dimension).filter(|&column| row[column].is_positive()).min_by(|&a, &b| {
            (&gains[b] * &row[a]).cmp(&(&gains[a] * &row[b])).then(tableau.basis[a].cmp(&tableau.basis[b]))
        })?;
        tableau.pivot(broken, column);
    }
    Some(BigRational::new(tableau.rows[count][dimension].clone(), tableau.denominator * whole(objective).1))
}

/// Whether some point makes each function positive if it is marked as strict, and not negative otherwise.
pub fn is_feasible(constraints: &[(Affine, bool)]) -> bool {
    // One more variable, in front, is the room that the strict ones have.
    let size = constraints[0].0.len();
    let number = |number: i32| BigRational::from_integer(number.into());
    let of_room = |slope, constant| {
        [number(slope)]
            .into_iter()
            .chain(vec![BigRational::zero(); size - 1])
            .chain([number(constant)])
            .collect()
    };
    let with_room =
        |(row, is_strict): &(Affine, bool)| [&[number(-i32::from(*is_strict))], &row[..]].concat();
    let rows: Vec<Affine> =
        [of_room(1, 0), of_room(-1, 1)].into_iter().chain(constraints.iter().map(with_room)).collect();
    maximum(&rows, &of_room(1, 0)).is_some_and(|room| room.is_positive())
}
