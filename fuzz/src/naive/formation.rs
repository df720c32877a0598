//! Reads the kernel's expressions into trees, and refuses those that are not well formed.

use hae_kernel::{Expression, Head, Operator, Parameter, Sort};
use num_bigint::Sign;

use super::tree::{Binding, Tree, Variable, big, constructors};
use super::{Checked, Naive, Refusal, require};

pub struct NaiveFormation<'a> {
    naive: &'a Naive,
    parameters: &'a [Parameter],
    /// The variables of the sequent, by level.
    pub free: Vec<Variable>,
    /// The binders around the expression being read, innermost last.
    pub bound: Vec<Variable>,
    /// The signature of the function being defined.
    pub recursion: Option<(Vec<Sort>, Sort)>,
}

impl<'a> NaiveFormation<'a> {
    pub fn new(naive: &'a Naive, parameters: &'a [Parameter]) -> Checked<Self> {
        let is_first = |(position, parameter)| !parameters[..position].contains(parameter);
        require(parameters.iter().enumerate().all(is_first), "a parameter is listed twice")?;
        Ok(Self { naive, parameters, free: Vec::new(), bound: Vec::new(), recursion: None })
    }

    pub fn formula(&mut self, expression: &Expression) -> Checked<Tree> {
        self.function(expression, &[], &Sort::Prop)
    }

    pub fn of_sort(&mut self, expression: &Expression, sort: &Sort) -> Checked<Tree> {
        self.function(expression, &[], sort)
    }

    pub fn value(&mut self, parameter: &Parameter, value: &Expression) -> Checked<Tree> {
        self.function(value, parameter.domain(), parameter.result())
    }

    pub fn values(&mut self, parameters: &[Parameter], values: &[Expression]) -> Checked<Vec<Tree>> {
        require(parameters.len() == values.len(), "each parameter needs one value")?;
        parameters.iter().zip(values).map(|(parameter, value)| self.value(parameter, value)).collect()
    }

    pub fn function(&mut self, expression: &Expression, domain: &[Sort], result: &Sort) -> Checked<Tree> {
        let tree = self.abstraction(expression, domain)?;
        require(tree.sort() == *result, "an expression has the wrong sort").map(|()| tree)
    }

    fn abstraction(&mut self, expression: &Expression, domain: &[Sort]) -> Checked<Tree> {
        match (domain, expression.head(), expression.parts()) {
            ([], ..) => self.read(expression),
            ([first, rest @ ..], Head::Lambda(binder), [body]) if binder.sort == *first => {
                self.bind(Binding::Function, first, |scope| scope.abstraction(body, rest))
            }
            _ => Err(Refusal::Wrong("a function has the wrong arguments")),
        }
    }

    fn bind(&mut self, binding: Binding, sort: &Sort, body: impl FnOnce(&mut Self) -> Checked<Tree>) -> Checked<Tree> {
        require(*sort != Sort::Prop, "a variable stands for a formula")?;
        let variable = Variable::fresh(sort);
        self.bound.push(variable.clone());
        let body = body(self)?;
        self.bound.pop();
        Ok(Tree::Bind(binding, variable, body.into()))
    }

    /// A term or a formula.
    pub fn read(&mut self, expression: &Expression) -> Checked<Tree> {
        let declared = |variable: Option<&Variable>, sort: &Sort| {
            variable
                .filter(|it| it.sort == *sort)
                .map(Variable::tree)
                .ok_or(Refusal::Wrong("a variable is not in scope"))
        };
        match (expression.head(), expression.parts()) {
            (Head::Variable(level, sort), []) => declared(self.free.get(*level), sort),
            (Head::Bound(index, sort), []) => declared(self.bound.iter().rev().nth(*index), sort),
            (Head::Numeral(number, sort), []) => {
                let number = big(number);
                let fits = *sort == Sort::Int || *sort == Sort::Nat && number.sign() != Sign::Minus;
                require(fits, "a numeral is not of its sort").map(|()| Tree::Number(number, sort.clone()))
            }
            (Head::Forall(binder), [body]) => self.bind(Binding::Forall, &binder.sort, |scope| scope.formula(body)),
            (Head::Exists(binder), [body]) => self.bind(Binding::Exists, &binder.sort, |scope| scope.formula(body)),
            (head, parts) => Ok(Tree::Apply(head.clone(), self.parts(head, parts)?.into())),
        }
    }

    fn parts(&mut self, head: &Head, parts: &[Expression]) -> Checked<Vec<Tree>> {
        match (head, parts) {
            (Head::True | Head::False, _) => self.all(parts, &[]),
            (Head::And | Head::Or | Head::Implies, _) => self.all(parts, &[Sort::Prop, Sort::Prop]),
            (Head::Operator(Operator::Embed), _) => self.all(parts, &[Sort::Nat]),
            (Head::Operator(Operator::Negate | Operator::Clamp), _) => self.all(parts, &[Sort::Int]),
            (Head::Operator(_) | Head::Equal | Head::Less | Head::LessEqual, [left, right]) => {
                let left = self.term(left)?;
                require(
                    *head == Head::Equal || matches!(left.sort(), Sort::Nat | Sort::Int),
                    "an operand is no number",
                )?;
                let sort = if *head == Head::Operator(Operator::Power) { Sort::Nat } else { left.sort() };
                Ok(vec![left, self.of_sort(right, &sort)?])
            }
            (Head::Construct(data, index), _) => match constructors(&Sort::Data(data.clone())).get(*index) {
                Some(fields) => self.all(parts, fields),
                None => Err(Refusal::Wrong("there is no such constructor")),
            },
            (Head::Parameter(parameter), _) if self.parameters.contains(parameter) => {
                self.all(parts, parameter.domain())
            }
            (Head::Call(definition), _) if parts.len() >= definition.parameters().len() => {
                let (values, arguments) = parts.split_at(definition.parameters().len());
                let domain: Vec<Sort> = definition.arguments().iter().map(|argument| argument.sort.clone()).collect();
                Ok([self.values(definition.parameters(), values)?, self.all(arguments, &domain)?].concat())
            }
            (Head::Recurse(sort), _) => match self.recursion.clone() {
                Some((domain, result)) if result == *sort => self.all(parts, &domain),
                _ => Err(Refusal::Wrong("a recursive call is out of place")),
            },
            (Head::If, [condition, yes, no]) => {
                let (condition, yes) = (self.formula(condition)?, self.term(yes)?);
                require(self.naive.is_decidable(&condition), "a condition is not decidable")?;
                let no = self.of_sort(no, &yes.sort())?;
                Ok(vec![condition, yes, no])
            }
            (Head::Let(binder), [value, body]) => Ok(vec![
                self.of_sort(value, &binder.sort)?,
                self.bind(Binding::Function, &binder.sort, |it| it.term(body))?,
            ]),
            (Head::Match, [subject, arms @ ..]) => {
                let subject = self.term(subject)?;
                let constructors = constructors(&subject.sort());
                require(!arms.is_empty() && arms.len() == constructors.len(), "each constructor needs one arm")?;
                let arms = arms.iter().zip(&constructors).map(|(arm, fields)| self.abstraction(arm, fields));
                let arms = arms.collect::<Checked<Vec<Tree>>>()?;
                let sort = arms[0].sort();
                require(sort != Sort::Prop && arms.iter().all(|arm| arm.sort() == sort), "the arms differ in sort")?;
                Ok([vec![subject], arms].concat())
            }
            _ => Err(Refusal::Wrong("an expression is malformed, or names a parameter that is not listed")),
        }
    }

    pub fn term(&mut self, expression: &Expression) -> Checked<Tree> {
        let tree = self.read(expression)?;
        require(tree.sort() != Sort::Prop, "a formula stands for a term").map(|()| tree)
    }

    fn all(&mut self, parts: &[Expression], sorts: &[Sort]) -> Checked<Vec<Tree>> {
        require(parts.len() == sorts.len(), "the number of arguments is wrong")?;
        parts.iter().zip(sorts).map(|(part, sort)| self.of_sort(part, sort)).collect()
    }
}
