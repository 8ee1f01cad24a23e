//! What operators and functions do to numbers. False is 0, and any other number is true.

/// An operator with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    /// `-x`
    Negate,
    /// 1 where `x` is 0, else 0.
    Not,
    /// `|x|`
    Abs,
    /// −1, 0 or 1.
    Sign,
    /// Rounds down.
    Floor,
    /// Rounds up.
    Ceil,
    /// Rounds to the nearest whole number, and a half to the even one.
    Round,
    /// The standard deviation that goes with a variance.
    Deviation,
    /// A smooth function. [`Unary::named`] finds one.
    Smooth(Smooth),
}

/// One of the smooth functions, such as `exp` or `sin`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Smooth(u8);

type Named = (&'static str, fn(f64) -> f64);

const SMOOTH: [Named; 14] = [
    ("sqrt", f64::sqrt),
    ("exp", f64::exp),
    ("ln", f64::ln),
    ("cos", f64::cos),
    ("sin", f64::sin),
    ("tan", f64::tan),
    ("acos", f64::acos),
    ("asin", f64::asin),
    ("atan", f64::atan),
    ("cosh", f64::cosh),
    ("sinh", f64::sinh),
    ("tanh", f64::tanh),
    ("lngamma", libm::lgamma),
    ("gamma", libm::tgamma),
];

impl Unary {
    pub(crate) const SQRT: Self = Self::Smooth(Smooth(0));
    pub(crate) const EXP: Self = Self::Smooth(Smooth(1));
    pub(crate) const LN: Self = Self::Smooth(Smooth(2));

    /// The function with this name, in any case.
    pub fn named(name: &str) -> Option<Self> {
        let smooth = (0..SMOOTH.len() as u8).map(|at| Self::Smooth(Smooth(at)));
        let mut all = [Self::Abs, Self::Sign, Self::Floor, Self::Ceil, Self::Round].into_iter().chain(smooth);
        all.find(|function| function.name().eq_ignore_ascii_case(name))
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Negate => "-",
            Self::Not => "~",
            Self::Abs => "abs",
            Self::Sign => "sgn",
            Self::Floor => "floor",
            Self::Ceil => "ceil",
            Self::Round => "round",
            Self::Deviation => "deviation",
            Self::Smooth(Smooth(at)) => SMOOTH[usize::from(at)].0,
        }
    }

    /// Its value.
    pub fn apply(self, x: f64) -> f64 {
        match self {
            Self::Negate => -x,
            Self::Not => f64::from(x == 0.0),
            Self::Abs => x.abs(),
            Self::Sign => f64::from(x > 0.0) - f64::from(x < 0.0),
            Self::Floor => x.floor(),
            Self::Ceil => x.ceil(),
            Self::Round => x.round_ties_even(),
            Self::Deviation => x.sqrt(),
            Self::Smooth(Smooth(at)) => SMOOTH[usize::from(at)].1(x),
        }
    }

    /// The kind of the result, given that of the operand.
    pub fn kind(self, operand: Kind) -> Kind {
        match self {
            Self::Not => Kind::Boolean,
            Self::Negate | Self::Abs => operand.max(Kind::Integer),
            Self::Sign | Self::Floor | Self::Ceil | Self::Round => Kind::Integer,
            Self::Deviation | Self::Smooth(_) => Kind::Real,
        }
    }
}

/// An operator with two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    /// `a + b`
    Add,
    /// `a * b`
    Multiply,
    /// `a / b`
    Divide,
    /// The smaller.
    Min,
    /// The larger.
    Max,
    /// Both are true.
    And,
    /// At least one is true.
    Or,
    /// `a < b`
    Less,
    /// `a <= b`
    AtMost,
    /// `a == b`
    Equal,
    /// `a` to the power `b`.
    Power,
    /// The logarithm of `a` to the base `b`.
    Log,
    /// The length of the vector `(a, b)`.
    Hypot,
    /// `a / b`, rounded down.
    Quotient,
    /// What the quotient leaves. It has the sign of `b`.
    Remainder,
}

impl Binary {
    const FUNCTIONS: [(&str, Self); 8] = [
        ("min", Self::Min),
        ("max", Self::Max),
        ("pow", Self::Power),
        ("log", Self::Log),
        ("hypot", Self::Hypot),
        ("div", Self::Quotient),
        ("mod", Self::Remainder),
        ("fmod", Self::Remainder),
    ];

    /// The function with this name, in any case.
    pub fn named(name: &str) -> Option<Self> {
        Self::FUNCTIONS.into_iter().find(|entry| entry.0.eq_ignore_ascii_case(name)).map(|entry| entry.1)
    }

    /// What to call it in a message.
    pub(crate) fn description(self) -> String {
        match Self::FUNCTIONS.into_iter().find(|entry| entry.1 == self) {
            Some((name, _)) => format!("`{name}`"),
            None if self == Self::Divide => "a quotient".to_owned(),
            None => "a product".to_owned(),
        }
    }

    /// Its value.
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            // A factor of zero switches off whatever it multiplies.
            Self::Multiply | Self::And if a == 0.0 || b == 0.0 => 0.0,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Min | Self::Max if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::And => 1.0,
            Self::Or => f64::from(a != 0.0 || b != 0.0),
            Self::Less => f64::from(a < b),
            Self::AtMost => f64::from(a <= b),
            Self::Equal => f64::from(a == b),
            Self::Power => a.powf(b),
            Self::Log => a.ln() / b.ln(),
            Self::Hypot => a.hypot(b),
            Self::Quotient => ((a - Self::Remainder.apply(a, b)) / b).round(),
            Self::Remainder if a % b != 0.0 && (a < 0.0) != (b < 0.0) => a % b + b,
            Self::Remainder => a % b,
        }
    }

    /// The operand that leaves the other as it is. Only the operators that aggregate have one.
    pub fn neutral(self) -> Option<f64> {
        match self {
            Self::Add | Self::Or => Some(0.0),
            Self::Multiply | Self::And => Some(1.0),
            Self::Min => Some(f64::INFINITY),
            Self::Max => Some(f64::NEG_INFINITY),
            _ => None,
        }
    }

    /// The operand that makes the other irrelevant.
    pub fn absorbing(self) -> Option<f64> {
        match self {
            Self::Multiply | Self::And => Some(0.0),
            Self::Or => Some(1.0),
            _ => None,
        }
    }

    /// The kind of the result, given those of the operands.
    pub fn kind(self, a: Kind, b: Kind) -> Kind {
        match self {
            Self::And | Self::Or | Self::Less | Self::AtMost | Self::Equal => Kind::Boolean,
            Self::Add | Self::Multiply | Self::Min | Self::Max | Self::Remainder => {
                a.max(b).max(Kind::Integer)
            }
            Self::Quotient => Kind::Integer,
            Self::Divide | Self::Power | Self::Log | Self::Hypot => Kind::Real,
        }
    }
}

/// Which numbers something can be. Each kind is contained in the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// 0 and 1.
    Boolean,
    /// Whole numbers.
    Integer,
    /// Any number.
    Real,
}

impl Kind {
    /// The narrowest kind that holds a number.
    pub fn of(number: f64) -> Self {
        if number == 0.0 || number == 1.0 {
            Self::Boolean
        } else if number == number.round() {
            Self::Integer
        } else {
            Self::Real
        }
    }
}
