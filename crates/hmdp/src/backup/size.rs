//! How large a function is, for deciding whether to approximate it.
use xadd_core::Xadd;

/// With each variable after the second, compression needs this many times more cells before it gains anything.
const CELLS_PER_VARIABLE: usize = 4;

/// The most cells that a function has for any values of the booleans.
pub(crate) fn cells(function: &Xadd) -> usize {
    if function.raw().support() == 0 {
        1
    } else {
        function.subdiagrams().iter().map(Xadd::path_count).max().unwrap_or(1)
    }
}

/// Its cells, in terms of a function of at most two variables that has as much to lose.
pub(super) fn comparable_cells(function: &Xadd) -> usize {
    let further = function.raw().support().count_ones().saturating_sub(2);
    cells(function) / CELLS_PER_VARIABLE.saturating_pow(further)
}

/// Whether it reads more than one variable.
pub(crate) fn has_area(function: &Xadd) -> bool {
    function.raw().support().count_ones() > 1
}
