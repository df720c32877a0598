//! Putting sorts for sort variables.

use hae_kernel::{
    Binder, Constructor, DataType, Definition, Derivation, Error, Expression, Field, Head, Limits, Logic, Parameter,
    Recursion, Rule, Sort, Theorem, deep,
};
use hae_sequent::{Children, children, children_mut};
use hashbrown::{HashMap, HashSet};

use crate::generic::Note;
use crate::{Generic, Refusal, Role, role, without_guards};

/// A template that uses an earlier one at two sorts doubles the instances, so a chain of them is cut off here.
pub const MOST_REPEATED_INSTANCES: usize = 10_000;

type Made<T> = Result<T, Refusal>;

/// The declaration of the same template at these sorts, one for each variable. All who ask get the same one.
pub fn instance<T: Copied>(declaration: &T, arguments: &[Sort]) -> Made<T> {
    let template = declaration.template();
    match template.own_note() {
        _ if declaration.sort_arguments() == arguments => Ok(declaration.clone()),
        _ if template.sort_arguments() == arguments => Ok(template.clone()),
        Some(Note::Template(note)) if arguments.len() == template.sort_arguments().len() => {
            let mut substitution = Substitution::new(template.sort_arguments(), arguments);
            note.instance(template, arguments, || template.copied(&mut substitution, note.limits))
        }
        _ => Err(Error::WrongCount { expected: template.sort_arguments().len(), found: arguments.len() }.into()),
    }
}

/// Sorts for sort variables, all at once.
#[derive(Default)]
pub struct Substitution {
    sorts: HashMap<Sort, Sort>,
    parameters: HashMap<Parameter, Parameter>,
    definitions: HashMap<Definition, Definition>,
    /// Large expressions by address, each with the original so that the address stays its own.
    expressions: HashMap<usize, (Expression, Expression)>,
    derivations: HashMap<usize, (Derivation, Derivation)>,
}

impl Substitution {
    pub fn new(variables: &[Sort], sorts: &[Sort]) -> Self {
        Substitution { sorts: variables.iter().cloned().zip(sorts.iter().cloned()).collect(), ..Self::default() }
    }

    /// The one that leads from its template to `instance`.
    pub fn to<T: Generic>(instance: &T) -> Self {
        Self::new(instance.sort_variables(), instance.sort_arguments())
    }

    pub fn sort(&mut self, sort: &Sort) -> Made<Sort> {
        let Sort::Data(data) = sort else { return Ok(sort.clone()) };
        if let Some(known) = self.sorts.get(sort) {
            return Ok(known.clone());
        }
        let made = Sort::Data(self.declaration(data)?);
        self.sorts.insert(sort.clone(), made.clone());
        Ok(made)
    }

    pub fn sorts(&mut self, sorts: &[Sort]) -> Made<Vec<Sort>> {
        sorts.iter().map(|sort| deep(|| self.sort(sort))).collect()
    }

    pub fn declaration<T: Copied>(&mut self, declaration: &T) -> Made<T> {
        instance(declaration, &self.sorts(declaration.sort_arguments())?)
    }

    /// A parameter whose signature changes becomes a new one of the same name.
    pub fn parameter(&mut self, parameter: &Parameter) -> Made<Parameter> {
        if let Some(known) = self.parameters.get(parameter) {
            return Ok(known.clone());
        }
        let (domain, result) = (self.sorts(parameter.domain())?, self.sort(parameter.result())?);
        let is_same = domain == parameter.domain() && result == *parameter.result();
        let made = if is_same { parameter.clone() } else { Parameter::new(parameter.name().clone(), domain, result)? };
        self.parameters.insert(parameter.clone(), made.clone());
        Ok(made)
    }

    pub fn parameters(&mut self, parameters: &[Parameter]) -> Made<Vec<Parameter>> {
        parameters.iter().map(|parameter| self.parameter(parameter)).collect()
    }

    pub fn expression(&mut self, expression: &Expression) -> Made<Expression> {
        if let Some((_, known)) = expression.is_large().then(|| self.expressions.get(&expression.address())).flatten() {
            return Ok(known.clone());
        }
        let head = match expression.head() {
            Head::Variable(level, sort) => Head::Variable(*level, self.sort(sort)?),
            Head::Bound(index, sort) => Head::Bound(*index, self.sort(sort)?),
            Head::Recurse(sort) => Head::Recurse(self.sort(sort)?),
            Head::Construct(_, index) => match self.sort(expression.sort())? {
                sort if role(expression.sort()) == Some(Role::Variable) => return Ok(sort.default_value()),
                Sort::Data(data) => Head::Construct(data, *index),
                _ => expression.head().clone(),
            },
            Head::Parameter(parameter) => Head::Parameter(self.parameter(parameter)?),
            Head::Call(definition) if definition.is_generic() => Head::Call(self.definition(definition)?),
            Head::Let(binder) => Head::Let(self.binder(binder)?),
            Head::Lambda(binder) => Head::Lambda(self.binder(binder)?),
            Head::Forall(binder) => Head::Forall(self.binder(binder)?),
            Head::Exists(binder) => Head::Exists(self.binder(binder)?),
            head => head.clone(),
        };
        let parts = deep(|| expression.parts().iter().map(|part| self.expression(part)).collect::<Made<_>>())?;
        let made = Expression::from_parts(head, parts);
        if expression.is_large() {
            self.expressions.insert(expression.address(), (expression.clone(), made.clone()));
        }
        Ok(made)
    }

    fn binder(&mut self, binder: &Binder) -> Made<Binder> {
        Ok(Binder::new(binder.name.clone(), self.sort(&binder.sort)?))
    }

    fn definition(&mut self, definition: &Definition) -> Made<Definition> {
        if let Some(known) = self.definitions.get(definition) {
            return Ok(known.clone());
        }
        let made = self.declaration(definition)?;
        self.definitions.insert(definition.clone(), made.clone());
        Ok(made)
    }

    fn derivation(&mut self, derivation: &Derivation) -> Made<Derivation> {
        if let Some((_, known)) = self.derivations.get(&derivation.address()) {
            return Ok(known.clone());
        }
        let mut rule = derivation.rule().clone();
        if let Rule::Theorem(theorem, _) = &mut rule {
            *theorem = self.declaration(theorem)?;
        }
        let Children { expressions, premises } = children_mut(&mut rule);
        for expression in expressions {
            *expression = self.expression(expression)?;
        }
        for premise in premises {
            *premise.derivation = deep(|| self.derivation(premise.derivation))?;
        }
        let made = Derivation::new(rule, derivation.mark());
        self.derivations.insert(derivation.address(), (derivation.clone(), made.clone()));
        Ok(made)
    }
}

/// A declaration of which the kernel can check a copy at other sorts.
pub trait Copied: Generic {
    fn copied(&self, substitution: &mut Substitution, limits: Limits) -> Made<Self>;
}

impl Copied for DataType {
    fn copied(&self, substitution: &mut Substitution, _: Limits) -> Made<Self> {
        let mut constructors = Vec::new();
        for Constructor { name, fields } in self.constructors() {
            let fields = fields.iter().map(|field| match field {
                Field::Recursive => Ok(Field::Recursive),
                Field::Of(sort) => substitution.sort(sort).map(Field::Of),
            });
            constructors.push(Constructor { name: name.clone(), fields: fields.collect::<Made<_>>()? });
        }
        Ok(DataType::new(self.name().clone(), constructors)?)
    }
}

impl Copied for Definition {
    fn copied(&self, substitution: &mut Substitution, limits: Limits) -> Made<Self> {
        let parameters = substitution.parameters(self.parameters())?;
        let arguments = self.arguments().iter().map(|binder| substitution.binder(binder)).collect::<Made<_>>()?;
        let measure = match self.recursion() {
            Recursion::Guarded(measure) => Some(substitution.expression(measure)?),
            _ => None,
        };
        let body = substitution.expression(&without_guards(self))?;
        Ok(Definition::new(self.name().clone(), &parameters, arguments, measure, body, limits)?.ranked_as(self))
    }
}

impl Copied for Theorem {
    fn copied(&self, substitution: &mut Substitution, limits: Limits) -> Made<Self> {
        let parameters = substitution.parameters(self.parameters())?;
        let statement = substitution.expression(self.statement())?;
        let derivation = substitution.derivation(self.derivation().ok_or(Error::NoGoal)?)?;
        let check = if self.logic() == Logic::Peano { Theorem::check_classically } else { Theorem::check };
        Ok(check(self.name().clone(), &parameters, statement, derivation, limits)?)
    }
}

/// How many more generic definitions and theorems these rest on than templates, counted up to just past the limit.
///
/// An instance rests on no more than its template does, so it is enough to ask this of each new template.
pub fn repeated_instances(definitions: &[Definition], theorems: &[Theorem]) -> usize {
    enum Item<'a> {
        Definition(&'a Definition),
        Theorem(&'a Theorem),
        Expression(&'a Expression),
        Derivation(&'a Derivation),
    }
    let mut pending: Vec<Item> = definitions.iter().map(Item::Definition).collect();
    pending.extend(theorems.iter().map(Item::Theorem));
    let (mut instances, mut templates, mut addresses) = (HashSet::new(), HashSet::new(), HashSet::new());
    while let Some(item) = pending.pop().filter(|_| instances.len() - templates.len() <= MOST_REPEATED_INSTANCES) {
        match item {
            Item::Definition(definition) if definition.is_generic() && instances.insert(definition.identity()) => {
                templates.insert(definition.template().identity());
                pending.push(Item::Expression(definition.body()));
            }
            Item::Theorem(theorem) if theorem.is_generic() && instances.insert(theorem.identity()) => {
                templates.insert(theorem.template().identity());
                pending.push(Item::Expression(theorem.statement()));
                pending.extend(theorem.derivation().map(Item::Derivation));
            }
            Item::Expression(expression) if !expression.is_large() || addresses.insert(expression.address()) => {
                if let Head::Call(definition) = expression.head() {
                    pending.push(Item::Definition(definition));
                }
                pending.extend(expression.parts().iter().map(Item::Expression));
            }
            Item::Derivation(derivation) if addresses.insert(derivation.address()) => {
                if let Rule::Theorem(theorem, _) = derivation.rule() {
                    pending.push(Item::Theorem(theorem));
                }
                let parts = children(derivation.rule());
                pending.extend(parts.expressions.into_iter().map(Item::Expression));
                pending.extend(parts.premises.into_iter().map(|premise| Item::Derivation(premise.derivation)));
            }
            _ => {}
        }
    }
    instances.len() - templates.len()
}

/// The same for the generic sorts that a sort rests on.
pub fn repeated_sorts(data: &DataType) -> usize {
    let (mut pending, mut instances, mut templates) = (vec![data], HashSet::new(), HashSet::new());
    while let Some(data) = pending.pop().filter(|_| instances.len() - templates.len() <= MOST_REPEATED_INSTANCES) {
        if data.is_generic() && instances.insert(data.identity()) {
            templates.insert(data.template().identity());
            let fields = data.constructors().iter().flat_map(|constructor| &constructor.fields);
            pending
                .extend(fields.filter_map(|it| if let Field::Of(Sort::Data(data)) = it { Some(data) } else { None }));
        }
    }
    instances.len() - templates.len()
}
