//! Text as one would write it on paper. A precision, as in `{:.3}`, counts significant digits.
use std::fmt::{self, Display, Formatter};

use crate::{Inequality, LinExpr, Strictness, Var};

/// The number as the formatter's precision has it.
fn shown(f: &Formatter<'_>, number: f64) -> f64 {
    let rounded = |digits: usize| format!("{number:.*e}", digits.saturating_sub(1)).parse().ok();
    f.precision().and_then(rounded).unwrap_or(number)
}

fn write_number(f: &mut Formatter<'_>, number: f64) -> fmt::Result {
    let number = shown(f, number);
    if number == 0.0 || (1e-6..1e16).contains(&number.abs()) {
        write!(f, "{number}")
    } else {
        write!(f, "{number:e}")
    }
}

fn write_expr<N: Display>(f: &mut Formatter<'_>, expr: &LinExpr, name: impl Fn(Var) -> N) -> fmt::Result {
    let mut parts: Vec<_> = expr.terms().map(|(var, coefficient)| (Some(var), coefficient)).collect();
    if expr.constant() > 0.0 && parts.first().is_some_and(|part| part.1 < 0.0) {
        // "50 - x" reads better than "-x + 50".
        parts.insert(0, (None, expr.constant()));
    } else if expr.constant() != 0.0 || parts.is_empty() {
        parts.push((None, expr.constant()));
    }
    for (position, (var, number)) in parts.into_iter().enumerate() {
        f.write_str(match (position, number < 0.0) {
            (0, false) => "",
            (0, true) => "-",
            (_, false) => " + ",
            (_, true) => " - ",
        })?;
        match var {
            None => write_number(f, number.abs())?,
            Some(var) if shown(f, number.abs()) == 1.0 => write!(f, "{}", name(var))?,
            Some(var) => {
                write_number(f, number.abs())?;
                write!(f, "*{}", name(var))?;
            }
        }
    }
    Ok(())
}

impl LinExpr {
    /// Shows the expression with the given names for its variables.
    ///
    /// Numbers read back exactly, unless a precision (`{:.3}`) asks for that many significant digits.
    pub fn display_with<N: Display>(&self, name: impl Fn(Var) -> N) -> impl Display {
        fmt::from_fn(move |f| write_expr(f, self, &name))
    }
}

impl Inequality {
    /// Shows the inequality with the given names: variables on the left, the constant on the right.
    pub fn display_with<N: Display>(&self, name: impl Fn(Var) -> N) -> impl Display {
        fmt::from_fn(move |f| {
            let flipped = self.expr().terms().next().is_some_and(|term| term.1 < 0.0);
            let expr = if flipped { -self.expr() } else { self.expr().clone() };
            write_expr(f, &LinExpr::new(expr.terms(), 0.0), &name)?;
            f.write_str(match (flipped, self.strictness()) {
                (false, Strictness::Strict) => " > ",
                (false, Strictness::NonStrict) => " >= ",
                (true, Strictness::Strict) => " < ",
                (true, Strictness::NonStrict) => " <= ",
            })?;
            write_number(f, 0.0 - expr.constant())
        })
    }
}

impl Display for Var {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "x{}", self.index())
    }
}

impl Display for LinExpr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.display_with(|var| var).fmt(f)
    }
}

impl Display for Inequality {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.display_with(|var| var).fmt(f)
    }
}
