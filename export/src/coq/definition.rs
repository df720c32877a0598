//! Functions and predicates, and the two lemmas that replace computing with a function: its defining equation, and
//! that it depends only on the values which its parameters take.

use std::convert::Infallible;

use hae_kernel::{Definition, Expression, Head, Parameter, Recursion, Sort, Term};
use hae_package::components;
use hashbrown::HashMap;

use super::code::{Code, apply, code, tuple};
use super::expression::Reading;
use super::matching::binder_of;
use super::writer::{Descent, Pointwise, Writer};
use super::{Error, Result};

/// How Coq is shown that a function is total.
enum Totality {
    Plain,
    /// By Coq's own structural recursion, on the tree at this position.
    Tree(usize),
    /// By `Hae.recurse` on this measure, since a binary number has no structural predecessor.
    Measure(Term),
}

/// Some binders: their declarations, and their names.
#[derive(Default)]
pub struct Binders {
    pub typed: Vec<Code>,
    pub names: Vec<Code>,
}

impl Binders {
    pub fn declared(&self) -> Code {
        Code::spaced(self.typed.clone())
    }

    pub fn passed_to(&self, function: impl Into<Code>) -> Code {
        function.into().apply(self.names.clone())
    }
}

/// A second value for each parameter of a function, with hypotheses that the two agree at every point.
struct Twins {
    parameters: Vec<Parameter>,
    binders: Binders,
    hypotheses: Binders,
}

impl Writer {
    pub fn definition(&mut self, definition: &Definition) -> Result<Code> {
        let name = self.definition_name(definition);
        self.once(name, |writer, name| {
            let parameters = writer.bind_parameters(&kept_parameters(definition), Reading::Truth)?;
            let (arguments, variables) = writer.bind_arguments(definition)?;
            let result = writer.sort(definition.result())?;
            let (keyword, annotation) = match totality(definition) {
                Totality::Plain => ("Definition ", "".into()),
                Totality::Tree(position) => ("Fixpoint ", code!(" {struct ", &arguments.names[position], "}")),
                Totality::Measure(measure) => {
                    return writer.define_by_measure(definition, &measure, &parameters, &arguments, &variables);
                }
            };
            writer.scope.recursion = Some(parameters.passed_to(name));
            let body = writer.bare(&definition.evaluable_body().instantiate(&variables), Reading::Truth)?;
            let heading = code!(keyword, name, parameters.declared(), arguments.declared(), annotation, " : ", result);
            writer.declarations.push(code!(writer.comment(definition.identity()), heading, " :=\n  ", body, "."));
            Ok(())
        })
    }

    /// What it takes to realize a `pred`.
    pub fn realizability_predicate(&mut self, definition: &Definition) -> Result<Code> {
        let name = self.companion(definition, "realized");
        self.once(name, |writer, name| {
            let parameters = writer.bind_parameters(definition.parameters(), Reading::Realizability)?;
            let (arguments, variables) = writer.bind_arguments(definition)?;
            let body = writer.bare(&definition.body().instantiate(&variables), Reading::Realizability)?;
            writer.predicates.push(code!(
                "Definition ",
                name,
                parameters.declared(),
                arguments.declared(),
                " :=\n  ",
                body,
                "."
            ));
            Ok(())
        })
    }

    /// The lemma `f parameters arguments = body`.
    pub fn unfolding(&mut self, definition: &Definition) -> Result<Code> {
        let (function, name) = (self.definition(definition)?, self.companion(definition, "unfold"));
        self.once(name, |writer, name| {
            let kept = kept_parameters(definition);
            let parameters = writer.bind_parameters(&kept, Reading::Truth)?;
            let (arguments, variables) = writer.bind_arguments(definition)?;
            let function = parameters.passed_to(function);
            writer.scope.recursion = Some(function.clone());
            let body = writer.held(&definition.evaluable_body().instantiate(&variables))?;
            let proof = match totality(definition) {
                Totality::Plain => "exact eq_refl".into(),
                Totality::Tree(position) => code!("destruct ", &arguments.names[position], "; exact eq_refl"),
                Totality::Measure(_) => {
                    code!("exact ", apply!(writer.fixed_point(definition, &parameters)?, tuple(&arguments.names)))
                }
            };
            let statement = code!(
                parameters.declared(),
                arguments.declared(),
                " :\n  ",
                arguments.passed_to(function),
                " = ",
                body
            );
            writer.declarations.push(code!("Lemma ", name, statement, ".\nProof. ", proof, ". Qed."));
            Ok(())
        })
    }

    /// The lemma that a function gives the same results for parameters that agree at every point.
    pub fn extensionality(&mut self, definition: &Definition) -> Result<Code> {
        let (function, name) = (self.definition(definition)?, self.companion(definition, "extensional"));
        self.once(name, |writer, name| {
            let parameters = writer.bind_parameters(&kept_parameters(definition), Reading::Truth)?;
            let twins = writer.bind_twins(definition)?;
            let (arguments, variables) = writer.bind_arguments(definition)?;
            let (left, right) = (parameters.passed_to(&function), twins.binders.passed_to(&function));
            let given = |lemma: Code| {
                lemma
                    .apply([&parameters, &twins.binders, &twins.hypotheses].into_iter().flat_map(|it| it.names.clone()))
            };
            let statement = code!(arguments.passed_to(&left), " = ", arguments.passed_to(&right));
            let (totality, call) = (totality(definition), writer.local("earlier"));
            let proof = match &totality {
                Totality::Measure(_) => {
                    let agree = given(writer.agreement(definition)?);
                    let (first, second) =
                        (writer.fixed_point(definition, &parameters)?, writer.fixed_point(definition, &twins.binders)?);
                    apply!("Hae.solutions_agree _ _ _ _ _ _", agree, first, second, tuple(&arguments.names))
                }
                _ => {
                    let sides = [left.clone(), right.clone()];
                    let bodies = writer.bodies_agree(
                        definition,
                        &twins,
                        &variables,
                        sides,
                        Descent::Tree(call.clone().into()),
                    )?;
                    let unfold = writer.unfolding(definition)?;
                    let (first, second) = (
                        arguments.passed_to(parameters.passed_to(&unfold)),
                        arguments.passed_to(twins.binders.passed_to(&unfold)),
                    );
                    apply!("eq_trans", first, apply!("eq_trans", bodies, apply!("eq_sym", second)))
                }
            };
            let proof = match totality {
                Totality::Tree(position) => {
                    let heading =
                        code!("(fix ", call, arguments.declared(), " {struct ", &arguments.names[position], "} : ");
                    code!(heading, &statement, " := ", proof, ")")
                }
                _ => Code::function(arguments.typed.clone(), proof),
            };
            let binders = code!(parameters.declared(), twins.binders.declared(), twins.hypotheses.declared());
            let statement = Code::for_all(arguments.typed, statement);
            writer.declarations.push(code!(
                "Lemma ",
                name,
                binders,
                " :\n  ",
                statement,
                ".\nProof. exact ",
                proof,
                ". Qed."
            ));
            Ok(())
        })
    }

    pub fn bind_parameters(&mut self, parameters: &[Parameter], reading: Reading) -> Result<Binders> {
        let mut binders = Binders::default();
        for parameter in parameters {
            let name = self.local(parameter.name());
            let mut result = self.sort(parameter.result())?;
            if reading == Reading::Realizability && *parameter.result() == Sort::Prop {
                binders.typed.push(format!("{{{name}'realizer : Type}}").into());
                result = format!("{name}'realizer -> Prop").into();
            }
            binders.typed.push(code!("(", name.clone(), " : ", self.signature(parameter.domain(), result)?, ")"));
            binders.names.push(name.clone().into());
            self.scope.parameters.insert(parameter.clone(), name.into());
        }
        Ok(binders)
    }

    fn bind_arguments(&mut self, definition: &Definition) -> Result<(Binders, Vec<Term>)> {
        let (mut binders, mut variables) = (Binders::default(), Vec::new());
        let in_pattern = matches!(totality(definition), Totality::Measure(_));
        for argument in definition.arguments() {
            let name = if in_pattern { self.field(&argument.name) } else { self.local(&argument.name) };
            variables.push(self.declare(name.clone(), &argument.sort));
            binders.typed.push(self.typed(name.clone(), &argument.sort)?);
            binders.names.push(name.into());
        }
        Ok((binders, variables))
    }

    fn bind_twins(&mut self, definition: &Definition) -> Result<Twins> {
        let originals = kept_parameters(definition);
        let twin = |it: &Parameter| Parameter::new(it.name().clone(), it.domain().to_vec(), it.result().clone());
        let parameters = originals.iter().map(twin).collect::<std::result::Result<Vec<_>, _>>()?;
        let (binders, mut hypotheses) = (self.bind_parameters(&parameters, Reading::Truth)?, Binders::default());
        for (original, twin) in originals.iter().zip(&parameters) {
            let (left, right) = (original.as_value(), twin.as_value());
            let mut agree = Expression::equal(left.under_lambdas().clone(), right.under_lambdas().clone());
            for sort in original.domain().iter().rev() {
                agree = Expression::forall(hae_kernel::Binder::new("x", sort.clone()), agree);
            }
            let name = Code::from(self.local("same"));
            hypotheses.typed.push(code!("(", &name, " : ", self.bare(&agree, Reading::Truth)?, ")"));
            hypotheses.names.push(name);
        }
        Ok(Twins { parameters, binders, hypotheses })
    }

    fn define_by_measure(
        &mut self,
        definition: &Definition,
        measure: &Term,
        parameters: &Binders,
        arguments: &Binders,
        variables: &[Term],
    ) -> Result<()> {
        let name = self.definition(definition)?;
        let [step, tupled, size] =
            ["step", "tupled", "measure"].map(|role| Code::from(self.companion(definition, role)));
        let (sorts, result) = (argument_sorts(definition), self.sort(definition.result())?);
        let factors = sorts.iter().map(|sort| self.sort(sort)).collect::<Result<Vec<_>>>()?;
        let domain = if factors.is_empty() { "unit".into() } else { code!("(", Code::join(" * ", factors), ")%type") };
        let (declared, all) = (parameters.declared(), tuple(&arguments.names));
        let pattern = binder_of(&arguments.names);

        let call = Code::from(self.local("recur"));
        self.scope.recursion = Some(call.clone());
        let body = self.bare(&definition.evaluable_body().instantiate(variables), Reading::Truth)?;
        let (order, range) = order(measure);
        let numbers = components(measure).iter().map(|number| self.term(&number.instantiate(variables)));
        let numbers = numbers.collect::<Result<Vec<_>>>()?.into_iter().rev();
        let measure = Code::concat(numbers.reduce(|rest, first| tuple(&[first, rest])));
        let (signature, default) =
            (self.signature(&sorts, result.clone())?, self.term(&definition.result().default_value())?);
        let once = arguments.passed_to(apply!(parameters.passed_to(&step), curried(&call, arguments)));
        let whole = code!(
            "Hae.recurse ",
            order,
            " ",
            parameters.passed_to(&size),
            " ",
            default,
            " ",
            parameters.passed_to(&tupled),
            " ",
            all
        );
        self.declarations.push(code!(
            self.comment(definition.identity()),
            code!(
                "Definition ",
                &step,
                &declared,
                " (",
                &call,
                " : ",
                signature,
                ")",
                arguments.declared(),
                " : ",
                &result
            ),
            code!(" :=\n  ", body, ".\n"),
            code!(
                "Definition ",
                &size,
                &declared,
                " : ",
                &domain,
                " -> ",
                range,
                " := fun ",
                &pattern,
                " => ",
                measure,
                ".\n"
            ),
            code!(
                "Definition ",
                &tupled,
                &declared,
                " (",
                &call,
                " : ",
                &domain,
                " -> ",
                &result,
                ") : ",
                &domain,
                " -> ",
                &result
            ),
            code!(" :=\n  fun ", pattern, " => ", once, ".\n"),
            code!("Definition ", name, &declared, arguments.declared(), " : ", result, " :=\n  ", whole, ".\n"),
            code!("Strategy expand [", step, " ", size, " ", tupled, "]."),
        ));
        // The equation is what a reader should hold the definition against.
        self.unfolding(definition).map(drop)
    }

    /// A proof that a function defined by a measure is a fixed point of its step.
    fn fixed_point(&mut self, definition: &Definition, parameters: &Binders) -> Result<Code> {
        let trivially =
            |parameter: &Parameter| Code::function(parameter.domain().iter().map(|_| "_".into()), "eq_refl".into());
        let same = kept_parameters(definition).iter().map(trivially).collect::<Vec<_>>();
        let agree =
            self.agreement(definition)?.apply([parameters.names.clone(), parameters.names.clone(), same].concat());
        Ok(apply!("Hae.recurse_unfold _ _", self.term(&definition.result().default_value())?, "_", agree))
    }

    /// The lemma that a step depends only on the values of the parameters, and on calls with a smaller measure.
    fn agreement(&mut self, definition: &Definition) -> Result<Code> {
        let name = self.companion(definition, "agree");
        self.once(name, |writer, name| {
            let parameters = writer.bind_parameters(&kept_parameters(definition), Reading::Truth)?;
            let twins = writer.bind_twins(definition)?;
            let (arguments, variables) = writer.bind_arguments(definition)?;
            let [left, right, below] = ["one", "other", "below"].map(|name| Code::from(writer.local(name)));
            let descent = match *definition.recursion() {
                Recursion::Structural(position) => {
                    Descent::Number { below: below.clone(), position, smaller: HashMap::new() }
                }
                _ => Descent::Guarded { below: below.clone(), guard: None },
            };
            let sides = [curried(&left, &arguments), curried(&right, &arguments)];
            let proof = writer.bodies_agree(definition, &twins, &variables, sides, descent)?;

            let (size, tupled) = (writer.companion(definition, "measure"), writer.companion(definition, "tupled"));
            let Totality::Measure(measure) = totality(definition) else {
                return Err(Error::Internal("a function has no measure"));
            };
            let steps = Code::spaced([
                order(&measure).0,
                parameters.passed_to(size),
                parameters.passed_to(tupled.clone()),
                twins.binders.passed_to(tupled),
            ]);
            let pattern = arguments.names.iter().cloned().reduce(|first, last| code!("[", first, " ", last, "]"));
            let introduced = Code::spaced([pattern.unwrap_or("[]".into()), left, right, below]);
            let binders = code!(parameters.declared(), twins.binders.declared(), twins.hypotheses.declared());
            let proof = code!("Proof. intros", introduced, ". exact ", proof, ". Qed.");
            writer.declarations.push(code!("Lemma ", name, binders, " : Hae.agree", steps, ".\n", proof));
            Ok(())
        })
    }

    /// A proof that the body is the same with the parameters and with their twins, where `calls` make the recursive calls.
    fn bodies_agree(
        &mut self,
        definition: &Definition,
        twins: &Twins,
        variables: &[Term],
        calls: [Code; 2],
        descent: Descent,
    ) -> Result<Code> {
        let mut sides = Vec::new();
        for call in calls {
            let function = Parameter::new("recur", argument_sorts(definition), definition.result().clone())?;
            self.scope.parameters.insert(function.clone(), call);
            let Ok(body) = definition.evaluable_body().fold::<Expression, Infallible>(
                |part, _| (!part.has_recursion()).then(|| part.clone()),
                |part, parts, _| match part.head() {
                    Head::Recurse(_) => Ok(Expression::new(Head::Parameter(function.clone()), parts)),
                    _ => Ok(part.with_parts(parts)),
                },
            );
            sides.push(body.instantiate(variables));
        }
        let (originals, values) = (kept_parameters(definition), twins.parameters.iter().map(Parameter::as_value));
        let right = sides[1].instantiate_parameters(&originals, &values.collect::<Vec<_>>(), &mut self.budget)?;
        let agreements = originals.into_iter().zip(twins.hypotheses.names.clone()).collect();
        self.scope.pointwise = Some(Pointwise { agreements, descent });
        self.equation(&sides[0], &right)
    }
}

fn totality(definition: &Definition) -> Totality {
    let arguments = definition.arguments();
    match definition.recursion() {
        Recursion::Structural(position) if arguments[*position].sort == Sort::Nat => {
            Totality::Measure(Expression::bound(arguments.len() - 1 - position, Sort::Nat))
        }
        Recursion::Structural(position) => Totality::Tree(*position),
        Recursion::Guarded(measure) if definition.body().has_recursion() => Totality::Measure(measure.clone()),
        _ => Totality::Plain,
    }
}

/// How a measure is compared, and its type. Several numbers are pairs, nested to the right.
fn order(measure: &Term) -> (Code, Code) {
    let extended = |(order, range), _| (apply!("Hae.by_size_then", order), apply!("prod N", range));
    components(measure).iter().skip(1).fold(("Hae.by_size".into(), "N".into()), extended)
}

fn kept_parameters(definition: &Definition) -> Vec<Parameter> {
    let is_kept = |parameter: &&Parameter| definition.is_predicate() || *parameter.result() != Sort::Prop;
    definition.parameters().iter().filter(is_kept).cloned().collect()
}

fn argument_sorts(definition: &Definition) -> Vec<Sort> {
    definition.arguments().iter().map(|argument| argument.sort.clone()).collect()
}

/// A function on tuples, as one of several arguments.
fn curried(function: &Code, arguments: &Binders) -> Code {
    Code::function(arguments.typed.clone(), apply!(function, tuple(&arguments.names)))
}
