//! The blocks, sections and expressions of a file.
use crate::rddl::remark::Span;

/// A name as it stands in the file, with its `?`, `@` or `$` if it has one.
#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl<'a> Name<'a> {
    /// The name of an object, which may be written with or without its mark.
    pub fn bare(self) -> &'a str {
        self.text.trim_start_matches(['@', '$'])
    }

    /// The constant of the language that the word would be, if nothing were declared by that name.
    pub fn as_constant(self) -> Option<Literal<'static>> {
        let constants = [
            ("true", Literal::Boolean(true)),
            ("false", Literal::Boolean(false)),
            ("pos-inf", Literal::Integer(f64::INFINITY)),
            ("neg-inf", Literal::Integer(f64::NEG_INFINITY)),
        ];
        constants.into_iter().find(|constant| self.is(constant.0)).map(|constant| constant.1)
    }

    pub fn is(self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }
}

/// A position in [`Document::expressions`]. A list, unlike a tree of boxes, is dropped without recursion.
#[derive(Clone, Copy, Debug)]
pub struct Expr(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Infix {
    Equivalent,
    Implies,
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Plus,
    Minus,
    Times,
    Over,
}

/// `?variable : type`
#[derive(Clone, Copy, Debug)]
pub struct Binding<'a> {
    pub variable: Name<'a>,
    pub type_name: Name<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum Literal<'a> {
    Boolean(bool),
    Integer(f64),
    Real(f64),
    Object(Name<'a>),
}

#[derive(Debug)]
pub enum Form<'a> {
    Literal(Literal<'a>),
    Variable(Name<'a>),
    /// A fluent, a distribution or an object: `name`, `name'` or `name(arguments)`.
    Named {
        name: Name<'a>,
        time: Time,
        arguments: Vec<Expr>,
    },
    /// `name[arguments]`
    Function(Name<'a>, Vec<Expr>),
    Not(Expr),
    Negated(Expr),
    Infix(Infix, Expr, Expr),
    If(Expr, Expr, Expr),
    /// The case with no label is the default.
    Switch(Expr, Vec<(Option<Expr>, Expr)>),
    /// `name_{bindings} body`
    Aggregation(Name<'a>, Vec<Binding<'a>>, Expr),
    /// `Discrete(type, label : weight, ..)`; the weight `otherwise` is `None`.
    Discrete {
        name: Name<'a>,
        type_name: Name<'a>,
        cases: Vec<(Name<'a>, Option<Expr>)>,
    },
    /// `name[row=?r, col=?c][body]`
    Matrix {
        name: Name<'a>,
        row: Name<'a>,
        column: Name<'a>,
        body: Expr,
    },
    /// `name[?v](arguments)`: a random vector, or with a `$` a Python function.
    Vector(Name<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Time {
    Now,
    Next,
}

#[derive(Debug)]
pub enum TypeBody<'a> {
    /// `object`, or the type that this one extends.
    Kind(Name<'a>),
    Labels(Vec<Name<'a>>),
    /// `{@1 .. @3}`
    Range(Name<'a>, Name<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Constant,
    State,
    Action,
    Intermediate,
    Observation,
}

#[derive(Debug)]
pub struct Declaration<'a> {
    pub name: Name<'a>,
    pub parameters: Vec<Name<'a>>,
    pub role: Role,
    pub range: Name<'a>,
    pub default: Option<(Literal<'a>, Span)>,
}

#[derive(Debug)]
pub struct Cpf<'a> {
    pub name: Name<'a>,
    pub time: Time,
    pub parameters: Vec<Name<'a>>,
    pub body: Expr,
}

/// `fluent(objects) = value;`
#[derive(Debug)]
pub struct Assignment<'a> {
    pub name: Name<'a>,
    pub arguments: Vec<Name<'a>>,
    pub value: Literal<'a>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    Precondition,
    Invariant,
    /// The old dialect's `state-action-constraints`, which holds both of the above.
    Constraint,
    Termination,
}

/// The sections of a block. Each kind of block has only some of them.
#[derive(Debug, Default)]
pub struct Sections<'a> {
    pub types: Vec<(Name<'a>, TypeBody<'a>)>,
    pub fluents: Vec<Declaration<'a>>,
    pub cpfs: Vec<Cpf<'a>>,
    pub reward: Option<Expr>,
    pub conditions: Vec<(Condition, Expr)>,
    pub domain: Option<Name<'a>>,
    pub non_fluents_name: Option<Name<'a>>,
    pub objects: Vec<(Name<'a>, Vec<Name<'a>>)>,
    pub non_fluents: Vec<Assignment<'a>>,
    pub initial_state: Vec<Assignment<'a>>,
    pub action_limit: Option<(f64, Span)>,
    /// Infinite for `pos-inf`, and NaN for `terminate-when`.
    pub horizon: Option<(f64, Span)>,
    pub discount: Option<(f64, Span)>,
    /// The titles of the lists that have come before.
    pub repeated: Vec<Name<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockKind {
    Domain,
    NonFluents,
    Instance,
    Policy,
}

#[derive(Debug)]
pub struct Block<'a> {
    pub kind: BlockKind,
    pub name: Name<'a>,
    pub sections: Sections<'a>,
}

/// Everything in the files.
#[derive(Debug, Default)]
pub struct Document<'a> {
    pub blocks: Vec<Block<'a>>,
    pub(super) expressions: Vec<(Form<'a>, Span)>,
}

impl<'a> Document<'a> {
    pub fn form(&self, expr: Expr) -> &Form<'a> {
        &self.expressions[expr.0].0
    }

    pub fn span(&self, expr: Expr) -> Span {
        self.expressions[expr.0].1
    }
}
