//! Checks the types of expressions, and reduces their many forms to a few.
use rustc_hash::FxHashSet;

use super::formula::{Expression, Formula};
use super::vocabulary::{BOOLEAN, REAL, Type, Vocabulary};
use crate::diagnostic::quote;
use crate::rddl::limits::{self, deeper};
use crate::rddl::remark::{Remark, Result, Span};
use crate::rddl::syntax::{Cpf, Document, Expr, Form, Infix, Literal, Name, Role, Time};
use hmdp::formula::{Binary, Kind, Unary};

pub(super) struct Checker<'c, 'a> {
    pub document: &'c Document<'a>,
    pub vocabulary: &'c Vocabulary<'a>,
    nodes: Vec<(Expression, Span)>,
    /// The parameters in scope, each with its class.
    scope: Vec<(&'a str, usize)>,
    /// How many times grounding is sure to write out the expression at hand.
    copies: f64,
    operations: f64,
    most_copied: (f64, Span),
}

impl<'c, 'a> Checker<'c, 'a> {
    pub fn new(document: &'c Document<'a>, vocabulary: &'c Vocabulary<'a>) -> Self {
        let (nodes, scope, most_copied) = Default::default();
        Self { document, vocabulary, nodes, scope, copies: 1.0, operations: 0.0, most_copied }
    }

    pub fn finish(self) -> Result<Vec<(Expression, Span)>> {
        if self.operations <= limits::OPERATIONS {
            return Ok(self.nodes);
        }
        let ((copies, span), operations, limit) = (self.most_copied, self.operations, limits::OPERATIONS);
        Err(span.remark(format!(
            "the grounding is too large: it has {operations:.0} operations, and the limit is {limit}; \
             this part is written out {copies:.0} times"
        )))
    }

    pub fn add(&mut self, node: Expression, span: Span) -> Formula {
        self.operations += self.copies;
        if self.copies > self.most_copied.0 {
            self.most_copied = (self.copies, span);
        }
        self.nodes.push((node, span));
        Formula(self.nodes.len() - 1)
    }

    /// Runs `body` with more parameters in scope.
    pub fn with_parameters<T>(
        &mut self,
        names: &[Name<'a>],
        classes: &[usize],
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut seen = FxHashSet::default();
        if let Some(name) = names.iter().find(|name| !seen.insert(name.text)) {
            return Err(name.span.remark(format!("the parameter {} is named twice", quote(name.text))));
        }
        let (depth, copies) = (self.scope.len(), self.copies);
        self.scope.extend(names.iter().map(|name| name.text).zip(classes.iter().copied()));
        self.copies *= self.vocabulary.combinations(classes);
        let result = body(self);
        self.scope.truncate(depth);
        self.copies = copies;
        result
    }

    /// The position in scope and the class of a parameter.
    pub fn parameter(&self, name: Name<'a>) -> Result<(usize, usize)> {
        let position = self.scope.iter().rposition(|entry| entry.0 == name.text);
        let position =
            position.ok_or_else(|| name.span.remark(format!("{} is not in scope here", quote(name.text))))?;
        Ok((position, self.scope[position].1))
    }

    pub fn cpf(&mut self, cpf: &Cpf<'a>) -> Result<(usize, Formula)> {
        let (name, span) = (quote(cpf.name.text), cpf.name.span);
        let position =
            self.vocabulary.fluent(cpf.name).ok_or_else(|| span.remark(format!("{name} is not declared")))?;
        let fluent = &self.vocabulary.fluents[position];
        match (fluent.role, cpf.time) {
            (Role::State, Time::Next) | (Role::Intermediate, Time::Now) => {}
            (Role::State, _) => {
                return Err(span.remark(format!("the cpf of the state fluent {name} needs a prime")));
            }
            (Role::Intermediate, _) => {
                return Err(span.remark(format!("{name} is not a state fluent, so it takes no prime")));
            }
            _ => {
                return Err(
                    span.remark(format!("{name} is not a state or intermediate fluent, so it has no cpf"))
                );
            }
        }
        fluent.check_arity(cpf.parameters.len(), span)?;
        let body = self.with_parameters(&cpf.parameters, &fluent.parameters, |this| {
            this.guarded(fluent.role == Role::Intermediate, |this| this.typed(cpf.body, fluent.range))
        })?;
        Ok((position, body))
    }

    /// An expression whose values must all be of type `wanted`.
    pub fn typed(&mut self, expr: Expr, wanted: Type) -> Result<Formula> {
        Ok(self.within(expr, wanted)?.0)
    }

    pub fn number(&mut self, expr: Expr) -> Result<(Formula, Kind)> {
        let (formula, found) = self.within(expr, REAL)?;
        Ok((formula, if let Type::Number(kind) = found { kind } else { Kind::Real }))
    }

    fn within(&mut self, expr: Expr, wanted: Type) -> Result<(Formula, Type)> {
        let (formula, found) = self.check(expr, Some(wanted))?;
        if self.common_type(wanted, found, expr)? == wanted {
            Ok((formula, found))
        } else if wanted == BOOLEAN {
            let Remark { span, message, .. } = self.mismatch(wanted, found, expr);
            Ok((self.add(Expression::Truth(formula, message), span), BOOLEAN))
        } else {
            Err(self.mismatch(wanted, found, expr))
        }
    }

    fn common_type(&self, first: Type, second: Type, at: Expr) -> Result<Type> {
        match (first, second) {
            (Type::Number(first), Type::Number(second)) => Ok(Type::Number(first.max(second))),
            _ if first == second => Ok(first),
            _ => Err(self.mismatch(first, second, at)),
        }
    }

    fn mismatch(&self, wanted: Type, found: Type, at: Expr) -> Remark {
        let (wanted, found) = (self.vocabulary.type_name(wanted), self.vocabulary.type_name(found));
        self.document.span(at).remark(format!("this is of type {found}, where {wanted} is needed"))
    }

    /// `hint` settles which class an object is from, where several have its name.
    fn check(&mut self, expr: Expr, hint: Option<Type>) -> Result<(Formula, Type)> {
        let (node, found) = deeper(|| self.node(expr, hint))?;
        Ok((self.add(node, self.document.span(expr)), found))
    }

    pub fn node(&mut self, expr: Expr, hint: Option<Type>) -> Result<(Expression, Type)> {
        let span = self.document.span(expr);
        Ok(match *self.document.form(expr) {
            Form::Literal(literal) => self.literal(literal, hint)?,
            Form::Variable(name) => {
                let (position, class) = self.parameter(name)?;
                (Expression::Variable(position), Type::Object(class))
            }
            Form::Not(operand) => (Expression::Unary(Unary::Not, self.typed(operand, BOOLEAN)?), BOOLEAN),
            Form::Negated(operand) => self.unary(Unary::Negate, operand)?,
            Form::Infix(operator, left, right) => {
                let may_settle = matches!(operator, Infix::And | Infix::Or | Infix::Implies | Infix::Times);
                self.guarded(may_settle, |this| this.infix(operator, left, right, span))?
            }
            Form::If(condition, yes, no) => {
                let condition = self.typed(condition, BOOLEAN)?;
                let (yes, no, common) = self.guarded(true, |this| this.alike(yes, no, hint))?;
                (Expression::If(condition, yes, no), common)
            }
            Form::Switch(subject, ref cases) => self.switch(subject, cases, hint, span)?,
            Form::Named { name, time, ref arguments } => self.named(name, time, arguments, hint, span)?,
            Form::Function(name, ref arguments) => self.function(name, arguments, span)?,
            Form::Aggregation(name, ref bindings, body) => self.aggregation(name, bindings, body)?,
            Form::Discrete { name, type_name, ref cases } => self.discrete(name, type_name, cases)?,
            Form::Matrix { name, row, column, body } => self.matrix(name, row, column, body)?,
            Form::Vector(name) => {
                let what =
                    if name.text.starts_with('$') { "the Python function" } else { "the random vector" };
                let message = format!("{what} {} has no piecewise linear form", quote(name.text));
                (Expression::Unsupported(message), hint.unwrap_or(REAL))
            }
        })
    }

    pub fn literal(&self, literal: Literal<'a>, hint: Option<Type>) -> Result<(Expression, Type)> {
        Ok(match literal {
            Literal::Boolean(truth) => (Expression::Constant(f64::from(truth)), BOOLEAN),
            Literal::Integer(number) => (Expression::Constant(number), Type::Number(Kind::Integer)),
            Literal::Real(number) => (Expression::Constant(number), REAL),
            Literal::Object(name) => self.object(name, hint)?,
        })
    }

    /// Runs `body` for operands that a non-fluent may switch off. Grounding counts those as it meets them.
    fn guarded<T>(&mut self, is_guarded: bool, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let copies = self.copies;
        self.copies = if is_guarded { 0.0 } else { copies };
        let result = body(self);
        self.copies = copies;
        result
    }

    pub fn unary(&mut self, operator: Unary, operand: Expr) -> Result<(Expression, Type)> {
        let (operand, kind) = self.number(operand)?;
        Ok((Expression::Unary(operator, operand), Type::Number(operator.kind(kind))))
    }

    /// Two expressions of one type.
    fn alike(&mut self, first: Expr, second: Expr, hint: Option<Type>) -> Result<(Formula, Formula, Type)> {
        let is_object = |expr| matches!(self.document.form(expr), Form::Literal(Literal::Object(_)));
        if is_object(first) && !is_object(second) {
            return self.alike(second, first, hint).map(|(second, first, common)| (first, second, common));
        }
        let (first, first_type) = self.check(first, hint)?;
        let (other, other_type) = self.check(second, Some(first_type))?;
        Ok((first, other, self.common_type(first_type, other_type, second)?))
    }

    fn infix(&mut self, operator: Infix, left: Expr, right: Expr, span: Span) -> Result<(Expression, Type)> {
        let ((mut a, a_kind), (mut b, b_kind)) = match operator {
            Infix::Equal | Infix::Unequal => {
                let (a, b, _) = self.alike(left, right, None)?;
                ((a, Kind::Real), (b, Kind::Real))
            }
            Infix::Equivalent | Infix::Implies | Infix::Or | Infix::And => {
                ((self.typed(left, BOOLEAN)?, Kind::Boolean), (self.typed(right, BOOLEAN)?, Kind::Boolean))
            }
            _ => (self.number(left)?, self.number(right)?),
        };
        match operator {
            Infix::Implies => a = self.add(Expression::Unary(Unary::Not, a), span),
            Infix::Minus => b = self.add(Expression::Unary(Unary::Negate, b), span),
            Infix::Greater | Infix::AtLeast => (a, b) = (b, a),
            _ => {}
        }
        let binary = match operator {
            Infix::Equal | Infix::Unequal | Infix::Equivalent => Binary::Equal,
            Infix::Or | Infix::Implies => Binary::Or,
            Infix::And => Binary::And,
            Infix::Less | Infix::Greater => Binary::Less,
            Infix::AtMost | Infix::AtLeast => Binary::AtMost,
            Infix::Plus | Infix::Minus => Binary::Add,
            Infix::Times => Binary::Multiply,
            Infix::Over => Binary::Divide,
        };
        let mut node = Expression::Binary(binary, a, b);
        if operator == Infix::Unequal {
            node = Expression::Unary(Unary::Not, self.add(node, span));
        }
        Ok((node, Type::Number(binary.kind(a_kind, b_kind))))
    }

    fn switch(
        &mut self,
        subject: Expr,
        written: &[(Option<Expr>, Expr)],
        hint: Option<Type>,
        span: Span,
    ) -> Result<(Expression, Type)> {
        let (subject, subject_type) = self.check(subject, None)?;
        let (mut cases, mut default, mut common, mut covered) =
            (Vec::new(), None, None, FxHashSet::default());
        for &(label, body) in written {
            let (value, found) = self.check(body, common.or(hint))?;
            common = Some(self.common_type(common.unwrap_or(found), found, body)?);
            let repeated = match label {
                None => default.replace(value).is_some(),
                Some(label) => {
                    let label = self.typed(label, subject_type)?;
                    cases.push((label, value));
                    matches!(self.nodes[label.0].0, Expression::Constant(constant) if !covered.insert(constant.to_bits()))
                }
            };
            if repeated {
                return Err(self.document.span(label.unwrap_or(body)).remark("this case is given twice"));
            }
        }
        let needed = match subject_type {
            Type::Object(class) => self.vocabulary.size(class),
            BOOLEAN => 2,
            Type::Number(_) => usize::MAX,
        };
        let last = || if covered.len() == needed { cases.pop().map(|case| case.1) } else { None };
        match (default.or_else(last), common) {
            (Some(otherwise), Some(common)) => Ok((Expression::Switch { subject, cases, otherwise }, common)),
            _ => Err(span.remark("the switch does not cover every value, and has no default")),
        }
    }
}
