//! Leaves that stand for names, such as the actions of a policy.
use std::collections::BTreeMap;

use linexpr::LinExpr;

use crate::Error;
use crate::draw::{CATEGORIES, Color, FAINT, Slice, area};

/// What a constant leaf stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Category {
    name: String,
    group: String,
}

impl Category {
    /// A category that is a group of its own.
    pub fn new(name: impl Into<String>) -> Self {
        let name = name.into();
        Self { group: name.clone(), name }
    }

    /// Puts it in a group. A picture with more categories than colours shows their groups instead.
    #[must_use]
    pub fn in_group(self, group: impl Into<String>) -> Self {
        Self { group: group.into(), ..self }
    }
}

impl<S: Into<String>> From<S> for Category {
    fn from(name: S) -> Self {
        Self::new(name)
    }
}

/// The position among `count` names that a leaf stands for, or `None` for an infinite leaf.
pub(crate) fn position(leaf: &LinExpr, count: usize) -> Result<Option<usize>, Error> {
    match leaf.as_constant() {
        Some(value) if value.is_infinite() => Ok(None),
        Some(value) if value >= 0.0 && value.fract() == 0.0 && value < count as f64 => {
            Ok(Some(value as usize))
        }
        _ => Err(Error::Unnamed(leaf.to_string())),
    }
}

/// Sorts `order2` before `order10`.
fn natural_key(name: &str) -> Vec<(usize, &[u8])> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run)).collect()
}

/// The classes that a picture tells apart, in order of name.
pub(crate) struct Classes {
    pub names: Vec<String>,
    pub colors: Vec<Color>,
    /// The class of each leaf of the slice; none for an infinite one.
    pub of_leaf: Vec<Option<usize>>,
}

impl Classes {
    /// At most `limit` classes: the categories if they are few, else their groups. Where that is still too
    /// many, or only one, those that cover least share the last class.
    pub fn new(slice: &Slice, categories: &[Category], limit: usize) -> Result<Self, Error> {
        let positions: Vec<Option<usize>> =
            slice.leaves.iter().map(|leaf| position(leaf, categories.len())).collect::<Result<_, _>>()?;
        let mut cover = vec![0.0; positions.len()];
        for piece in &slice.pieces {
            let is_curve = slice.bounds[0][1] == slice.bounds[1][1];
            let length = piece.span()[1] - piece.span()[0];
            cover[piece.leaf] += if is_curve { length } else { area(&piece.corners) };
        }
        // Each distinct name that shows, with what it covers.
        let tally = |name_of: fn(&Category) -> &str| {
            let mut seen: BTreeMap<&str, f64> = BTreeMap::new();
            for (at, cover) in positions.iter().zip(&cover).filter_map(|(at, cover)| Some(((*at)?, cover))) {
                *seen.entry(name_of(&categories[at])).or_default() += cover;
            }
            (name_of, seen.into_iter().collect::<Vec<_>>())
        };
        let (by_name, by_group) = (tally(|category| &category.name), tally(|category| &category.group));
        let (name_of, mut shown) =
            if by_name.1.len() > limit && by_group.1.len() > 1 { by_group } else { by_name };

        shown.sort_by(|a, b| b.1.total_cmp(&a.1));
        let others = if shown.len() > limit { shown.split_off(limit - 1).len() } else { 0 };
        shown.sort_by_key(|(name, _)| natural_key(name));
        let class = |at: usize| shown.iter().position(|(name, _)| *name == name_of(&categories[at]));
        let of_leaf = positions.iter().map(|at| at.map(|at| class(at).unwrap_or(shown.len()))).collect();

        let mut names: Vec<String> = shown.iter().map(|(name, _)| (*name).to_owned()).collect();
        let mut colors: Vec<Color> = CATEGORIES.into_iter().cycle().take(names.len()).collect();
        if others > 0 {
            names.push(format!("{others} others, with smaller regions"));
            colors.push(FAINT);
        }
        Ok(Self { names, colors, of_leaf })
    }

    /// The classes in the order in which a curve meets them, from left to right.
    pub fn along(&self, slice: &Slice) -> Vec<usize> {
        let mut starts = vec![f64::INFINITY; self.names.len()];
        for piece in &slice.pieces {
            if let Some(class) = self.of_leaf[piece.leaf] {
                starts[class] = starts[class].min(piece.centre()[0]);
            }
        }
        let mut order: Vec<usize> = (0..starts.len()).collect();
        order.sort_by(|a, b| starts[*a].total_cmp(&starts[*b]));
        order
    }
}
