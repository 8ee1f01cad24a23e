//! A year's electricity bill, as a function of the use by day and by night, is cut down to a few
//! lines that can be printed on a leaflet, and that never promise less than the true bill.
use xadd_approx::{Compressor, Error, Side};
use xadd_core::{LinExpr, Space, Store, Xadd};

/// The cost of `amount`, at a price that rises by `rise` with each further `band` of it.
fn banded(store: &Store, amount: &LinExpr, price: f64, rise: f64, band: f64) -> Result<Xadd, Error> {
    let (mut cost, nothing) = (store.leaf(amount * price)?, store.leaf(0.0)?);
    for start in (1..12).map(|bands| f64::from(bands) * band) {
        cost = cost.add(&store.leaf((amount - start) * rise)?.max(&nothing)?)?;
    }
    Ok(cost)
}

fn main() -> Result<(), Error> {
    let mut space = Space::new();
    let (day, night) = (space.real("day", 0.0..=6000.0), space.real("night", 0.0..=3000.0));
    let store = Store::new(space)?;

    let by_day = banded(&store, &day.into(), 0.24, 0.01, 500.0)?;
    let by_night = banded(&store, &night.into(), 0.11, 0.004, 250.0)?;
    let meter = store.if_test((day + night).above(7000.0), &store.leaf(180.0)?, &store.leaf(90.0)?)?;
    let bill = by_day.add(&by_night)?.add(&meter)?;

    println!("the exact bill has {} nodes", bill.node_count());
    for allowed in [5.0, 20.0, 50.0] {
        let leaflet = Compressor::new(allowed).side(Side::Upper).compress(&bill)?;
        let (nodes, error) = (leaflet.diagram.node_count(), leaflet.error);
        println!("within {allowed}: {nodes} nodes, and at most {error:.2} too high");
    }
    Ok(())
}
