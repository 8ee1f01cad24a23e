use std::fmt;
use std::ops::RangeInclusive;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use linexpr::Var;
use lp_oracle::dense::{Frame, Region};
use lp_oracle::{Backend, Cell};

use crate::engine::Context;
use crate::unique::UniqueTable;
use crate::{BoolVar, Error, Space};

/// Where the diagrams over one [`Space`] live, and the box that new ones are defined on.
///
/// It is a handle: clones share their nodes. A node is freed once no [`Xadd`](crate::Xadd) leads to it.
#[derive(Clone)]
pub struct Store(Arc<View>);

struct View {
    shared: Arc<Shared>,
    ranges: Vec<RangeInclusive<f64>>,
    region: Region,
}

struct Shared {
    space: Space,
    frame: Arc<Frame>,
    table: Mutex<UniqueTable>,
    interrupt: Arc<AtomicBool>,
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Store").field("space", self.space()).field("ranges", &self.ranges()).finish()
    }
}

impl Store {
    /// A store for functions on the box that `space` declares.
    pub fn new(space: Space) -> Result<Self, Error> {
        Self::with_backend(space, Backend::Auto)
    }

    /// The same, with a choice of what answers geometric questions.
    pub fn with_backend(space: Space, backend: Backend) -> Result<Self, Error> {
        Self::with_scales(space, backend, &[])
    }

    /// The same, with limits on the scale of each axis.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn with_scales(
        space: Space,
        backend: Backend,
        scales: &[RangeInclusive<f64>],
    ) -> Result<Self, Error> {
        let frame = Arc::new(Frame::new(space.ranges(), scales, backend)?);
        let ranges = space.ranges().to_vec();
        Self::view(
            Arc::new(Shared { space, frame, table: Mutex::default(), interrupt: Arc::default() }),
            ranges,
        )
    }

    /// A store for other variables, with this one's backend and interrupt flag.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn sibling(&self, space: Space, scales: &[RangeInclusive<f64>]) -> Result<Self, Error> {
        let frame = Arc::new(Frame::new(space.ranges(), scales, self.backend())?);
        let (ranges, interrupt) = (space.ranges().to_vec(), self.interrupt_flag());
        Self::view(Arc::new(Shared { space, frame, table: Mutex::default(), interrupt }), ranges)
    }

    fn view(shared: Arc<Shared>, ranges: Vec<RangeInclusive<f64>>) -> Result<Self, Error> {
        let region = Region::from_box(&shared.frame, &ranges)?;
        Ok(Self(Arc::new(View { shared, ranges, region })))
    }

    /// The same store, making functions on another box.
    pub fn within(&self, ranges: &[RangeInclusive<f64>]) -> Result<Self, Error> {
        check_length(self.ranges().len(), ranges.len())?;
        Self::view(Arc::clone(&self.0.shared), ranges.to_vec())
    }

    /// The variables.
    pub fn space(&self) -> &Space {
        &self.0.shared.space
    }

    /// The box, as a range for each continuous variable.
    pub fn ranges(&self) -> &[RangeInclusive<f64>] {
        &self.0.ranges
    }

    /// The box, as a cell.
    pub fn cell(&self) -> Cell {
        Cell::from_region(Arc::clone(&self.0.shared.frame), self.region().clone())
    }

    /// What answers geometric questions.
    pub fn backend(&self) -> Backend {
        self.frame().backend()
    }

    /// Frees the nodes that nothing refers to, and says how many are left. The store does this by itself
    /// as it grows.
    pub fn collect_garbage(&self) -> usize {
        self.table().collect_garbage()
    }

    /// While this flag is set, operations end at once with [`Error::Interrupted`].
    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.0.shared.interrupt)
    }

    /// [`Error::Interrupted`] if the interrupt flag is set. Long loops over diagrams call this.
    pub fn check_interrupt(&self) -> Result<(), Error> {
        if self.0.shared.interrupt.load(std::sync::atomic::Ordering::Relaxed) {
            Err(Error::Interrupted)
        } else {
            Ok(())
        }
    }

    /// The coordinates that its nodes are written in.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn frame(&self) -> &Frame {
        &self.0.shared.frame
    }

    /// The box, in the frame's coordinates.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn region(&self) -> &Region {
        &self.0.region
    }

    pub(crate) fn context(&self) -> Context<'_> {
        Context::new(self.frame(), &self.0.shared.interrupt)
    }

    pub(crate) fn table(&self) -> MutexGuard<'_, UniqueTable> {
        self.0.shared.table.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn check_owns(&self, other: &Self) -> Result<(), Error> {
        if Arc::ptr_eq(&self.0.shared, &other.0.shared) { Ok(()) } else { Err(Error::ForeignDiagram) }
    }

    /// The store on the box that both have.
    pub(crate) fn common(&self, other: &Self) -> Result<Self, Error> {
        self.check_owns(other)?;
        if Arc::ptr_eq(&self.0, &other.0) || self.ranges() == other.ranges() {
            return Ok(self.clone());
        }
        let pairs = self.ranges().iter().zip(other.ranges());
        let ranges: Vec<_> = pairs.map(|(a, b)| a.start().max(*b.start())..=a.end().min(*b.end())).collect();
        match ranges.iter().position(RangeInclusive::is_empty) {
            Some(axis) => Err(self.outside(axis)),
            None => self.within(&ranges),
        }
    }

    /// Fails unless `low..=high` is within the box along `axis`, but for rounding.
    pub(crate) fn check_covers(&self, axis: usize, low: f64, high: f64) -> Result<(), Error> {
        let (range, slack) = (&self.ranges()[axis], |x: &f64| self.frame().resolution_at(axis, *x));
        let is_inside =
            low >= range.start() - slack(range.start()) && high <= range.end() + slack(range.end());
        if is_inside { Ok(()) } else { Err(self.outside(axis)) }
    }

    fn outside(&self, axis: usize) -> Error {
        Error::OutsideBox(self.space().real_name(Var::new(axis)).into())
    }

    pub(crate) fn axis(&self, var: Var) -> Result<usize, Error> {
        let axis = self.space().own(var).index();
        if axis < self.ranges().len() {
            Ok(axis)
        } else {
            Err(lp_oracle::Error::UnknownVariable(axis).into())
        }
    }

    pub(crate) fn boolean_index(&self, var: BoolVar) -> Result<u32, Error> {
        let var = self.space().own_boolean(var);
        let is_known = var.index() < self.space().booleans().len();
        u32::try_from(var.index()).ok().filter(|_| is_known).ok_or(Error::UnknownBoolean(var.index()))
    }
}

pub(crate) fn check_length(expected: usize, given: usize) -> Result<(), Error> {
    if expected == given { Ok(()) } else { Err(Error::WrongLength { expected, given }) }
}
