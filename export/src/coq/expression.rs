//! Terms and formulas in Coq's syntax. `Nat` is the binary `N`, and `Int` is `Z`.

use hae_kernel::{Bounded, Definition, Expression, Formula, Head, Integer, Operator, Sort, deep, unfold_predicates};
use hae_package::{as_projection, as_tuple};

use super::code::{Code, code, tuple};
use super::writer::Writer;
use super::{Error, Result};

/// What a formula is taken for.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    /// A proposition.
    Truth,
    /// A Boolean. The formula is decidable, and its predicates are unfolded.
    Test,
    /// A predicate on realizers.
    Realizability,
}

/// The notation scope, which says what `+` and `1` mean.
#[derive(Clone, Copy, PartialEq)]
enum Numbers {
    Natural,
    Integer,
}

/// Coq's levels of precedence. A lower one binds tighter.
type Level = u8;
const ATOM: Level = 0;
const APPLICATION: Level = 10;
const RELATION: Level = 70;
pub const BINDER: Level = 200;

#[derive(Clone, Copy)]
pub struct Place {
    reading: Reading,
    numbers: Numbers,
}

impl Place {
    /// Where a whole term stands.
    pub const TERM: Place = Place { reading: Reading::Truth, numbers: Numbers::Natural };
}

impl Writer {
    /// An expression that can stand as an argument.
    pub fn read(&mut self, expression: &Expression, reading: Reading) -> Result<Code> {
        self.print_whole(expression, reading, ATOM)
    }

    /// An expression with no brackets around it.
    pub fn bare(&mut self, expression: &Expression, reading: Reading) -> Result<Code> {
        self.print_whole(expression, reading, BINDER)
    }

    /// A term, or a formula as a proposition.
    pub fn term(&mut self, expression: &Expression) -> Result<Code> {
        self.read(expression, Reading::Truth)
    }

    /// A term as the side of an equation, where Coq's unifier must not take a branch on its own.
    pub fn held(&mut self, term: &Expression) -> Result<Code> {
        let is_choice = matches!(term.head(), Head::If | Head::Match | Head::Let(_));
        Ok(if is_choice { code!("(Hae.held ", self.term(term)?, ")") } else { self.term(term)? })
    }

    pub fn terms(&mut self, expressions: &[Expression]) -> Result<Vec<Code>> {
        expressions.iter().map(|expression| self.term(expression)).collect()
    }

    /// The Boolean that decides a formula.
    pub fn test(&mut self, formula: &Formula) -> Result<Code> {
        let unfolded = unfold_predicates(formula, &mut self.budget)?;
        self.read(&unfolded, Reading::Test)
    }

    /// The function that a term applies to its operands. A definition has the values of its parameters already.
    pub fn function(&mut self, term: &Expression) -> Result<Code> {
        match term.head() {
            Head::Operator(operator) => Ok(operator_name(*operator, term.sort()).into()),
            Head::Construct(data, index) => self.constructor(data, *index),
            Head::Parameter(parameter) => self.term(&parameter.as_value()),
            Head::Call(definition) => {
                let values = kept_parts(definition, &term.parts()[..definition.parameters().len()]);
                Ok(self.definition(definition)?.apply(self.terms(&values)?))
            }
            _ => Err(Error::Internal("a term applies no function")),
        }
    }

    fn print_whole(&mut self, expression: &Expression, reading: Reading, level: Level) -> Result<Code> {
        self.admit(expression)?;
        self.print(expression, Place { reading, numbers: Numbers::Natural }, level)
    }

    pub fn print(&mut self, expression: &Expression, place: Place, level: Level) -> Result<Code> {
        let numbers = notation_scope(expression, place.reading).unwrap_or(place.numbers);
        let (code, own) =
            deep(|| match *expression.sort() == Sort::Prop && !matches!(expression.head(), Head::Lambda(_)) {
                true => self.print_formula(expression, Place { numbers, ..place }),
                false => self.print_term(expression, Place { numbers, ..place }),
            })?;
        let allowed = if numbers == place.numbers { level } else { ATOM };
        let code = if own > allowed { code!("(", code, ")") } else { code };
        Ok(match numbers {
            _ if numbers == place.numbers => code,
            Numbers::Natural => code!(code, "%N"),
            Numbers::Integer => code!(code, "%Z"),
        })
    }

    fn print_term(&mut self, term: &Expression, place: Place) -> Result<(Code, Level)> {
        let unbound = || Error::Internal("a variable is not in scope");
        match (term.head(), term.parts()) {
            (Head::Variable(level, _), _) => {
                Ok((self.scope.variables.get(level + self.scope.shift).ok_or_else(unbound)?.clone().into(), ATOM))
            }
            (Head::Bound(index, _), _) => {
                Ok((self.scope.bound.iter().nth_back(*index).ok_or_else(unbound)?.clone().into(), ATOM))
            }
            (Head::Numeral(value, _), _) => {
                Ok((value.to_string().into(), if *value < Integer::ZERO { BINDER } else { ATOM }))
            }
            (Head::Operator(operator), parts) => match (infix(*operator, term.sort()), parts) {
                (Some((symbol, level)), [left, right]) => {
                    let before =
                        if matches!(operator, Operator::Power | Operator::Remainder) { level - 1 } else { level };
                    let after = level - 1;
                    Ok((code!(self.print(left, place, before)?, symbol, self.print(right, place, after)?), level))
                }
                _ => self.application(operator_name(*operator, term.sort()).into(), parts, place),
            },
            _ if let Some(components) = as_tuple(term) => {
                let components = components.iter().map(|component| self.print(component, place, BINDER - 1));
                Ok((tuple(&components.collect::<Result<Vec<_>>>()?), ATOM))
            }
            _ if let Some((pair, index)) = as_projection(term).filter(|(it, _)| it.sort().fields(0).len() == 2) => {
                self.application(["fst", "snd"][index].into(), std::slice::from_ref(pair), place)
            }
            (Head::Construct(data, index), fields) => {
                let constructor = self.constructor(data, *index)?;
                self.application(constructor, fields, place)
            }
            (Head::Parameter(parameter), arguments) => {
                let function = self.scope.parameters.get(parameter).ok_or_else(unbound)?.clone();
                self.delimited(function, arguments, place)
            }
            (Head::Recurse(_), arguments) => {
                self.application(self.scope.recursion.clone().ok_or_else(unbound)?, arguments, place)
            }
            (Head::Call(definition), parts) => {
                let function = match place.reading {
                    Reading::Realizability if definition.is_predicate() => self.realizability_predicate(definition)?,
                    _ => self.definition(definition)?,
                };
                self.application(function, &kept_parts(definition, parts), place)
            }
            (Head::If, [condition, yes, no]) => {
                let condition = unfold_predicates(condition, &mut self.budget)?;
                self.admit(&condition)?;
                let test = self.print(&condition, Place { reading: Reading::Test, ..place }, BINDER - 1)?;
                let (yes, no) = (self.print(yes, place, BINDER - 1)?, self.print(no, place, BINDER)?);
                Ok((code!("if ", test, " then ", yes, " else ", no), BINDER))
            }
            (Head::Let(binder), [value, body]) => {
                let value = self.print(value, place, BINDER)?;
                let (name, body) = self.print_under(&binder.name, body, place)?;
                Ok((code!("let ", name, " := ", value, " in ", body), BINDER))
            }
            (Head::Match, [subject, ..]) => {
                let subject = match subject.sort() {
                    Sort::Nat => code!("Hae.view ", self.print(subject, place, ATOM)?),
                    _ => self.print(subject, place, BINDER - 1)?,
                };
                Ok((self.print_match(subject, term, place)?, APPLICATION))
            }
            (Head::Lambda(binder), [body]) => match term.under_lambdas().head() {
                Head::Parameter(parameter) if parameter.as_value() == *term => {
                    self.delimited(self.scope.parameters.get(parameter).ok_or_else(unbound)?.clone(), &[], place)
                }
                _ => {
                    let (name, body) = self.print_under(&binder.name, body, place)?;
                    Ok((code!("fun ", self.typed(name, &binder.sort)?, " => ", body), BINDER))
                }
            },
            _ => Err(Error::Internal("a term is ill formed")),
        }
    }

    fn print_formula(&mut self, formula: &Formula, place: Place) -> Result<(Code, Level)> {
        match place.reading {
            _ if matches!(formula.head(), Head::Call(_) | Head::Parameter(_)) => self.print_term(formula, place),
            Reading::Truth => self.print_proposition(formula, place),
            Reading::Test => self.print_test(formula, place),
            Reading::Realizability => self.print_realizability(formula, place),
        }
    }

    fn print_proposition(&mut self, formula: &Formula, place: Place) -> Result<(Code, Level)> {
        let mut join = |left, symbol: &'static str, right, level: Level, after: Level| {
            let before = if level == RELATION { after } else { level - 1 };
            Ok((code!(self.print(left, place, before)?, symbol, self.print(right, place, after)?), level))
        };
        match (formula.head(), formula.parts()) {
            (Head::True, _) => Ok(("True".into(), ATOM)),
            (Head::False, _) => Ok(("False".into(), ATOM)),
            (Head::Equal, [left, right]) => join(left, " = ", right, RELATION, RELATION - 1),
            (Head::Less, [left, right]) => join(left, " < ", right, RELATION, RELATION - 1),
            (Head::LessEqual, [left, right]) => join(left, " <= ", right, RELATION, RELATION - 1),
            (Head::And, [left, right]) => join(left, " /\\ ", right, 80, 80),
            (Head::Or, [left, right]) => join(left, " \\/ ", right, 85, 85),
            (Head::Implies, [left, right]) => match (left.head(), left.parts(), right.head()) {
                (Head::Equal, [one, other], Head::False) => join(one, " <> ", other, RELATION, RELATION - 1),
                (_, _, Head::False) => Ok((code!("~ ", self.print(left, place, APPLICATION)?), 75)),
                _ => join(left, " -> ", right, BINDER, BINDER),
            },
            (head @ (Head::Forall(binder) | Head::Exists(binder)), [body]) => {
                let quantifier = if matches!(head, Head::Forall(_)) { "forall " } else { "exists " };
                let (name, body) = self.print_under(&binder.name, body, place)?;
                Ok((code!(quantifier, name, " : ", self.sort(&binder.sort)?, ", ", body), BINDER))
            }
            _ => Err(Error::Internal("a formula is ill formed")),
        }
    }

    /// The connectives are conditionals, so that evaluation skips what the kernel's skips.
    fn print_test(&mut self, formula: &Formula, place: Place) -> Result<(Code, Level)> {
        match (formula.head(), formula.parts()) {
            (Head::True, _) => Ok(("true".into(), ATOM)),
            (Head::False, _) => Ok(("false".into(), ATOM)),
            (Head::Equal, [left, _]) if !left.sort().is_number() => {
                let decider = self.equality_decider(left.sort())?;
                Ok((code!("Hae.of_sumbool (", self.application(decider, formula.parts(), place)?.0, ")"), APPLICATION))
            }
            (head @ (Head::Equal | Head::Less | Head::LessEqual), [left, right]) => {
                let symbol = match head {
                    Head::Equal => " =? ",
                    Head::Less => " <? ",
                    _ => " <=? ",
                };
                Ok((
                    code!(self.print(left, place, RELATION - 1)?, symbol, self.print(right, place, RELATION - 1)?),
                    RELATION,
                ))
            }
            (head @ (Head::And | Head::Or | Head::Implies), [left, right]) => {
                let (left, right) = (self.print(left, place, BINDER - 1)?, self.print(right, place, BINDER - 1)?);
                let (yes, no) = match head {
                    Head::And => (right, "false".into()),
                    Head::Or => ("true".into(), right),
                    _ => (right, "true".into()),
                };
                Ok((code!("if ", left, " then ", yes, " else ", no), BINDER))
            }
            _ => {
                let range = Range::of(formula)?;
                self.application(code!("Hae.", range.name), &[range.limit, range.body], place)
            }
        }
    }

    fn print_realizability(&mut self, formula: &Formula, place: Place) -> Result<(Code, Level)> {
        let state = Code::spaced(self.state.clone().map(Code::from));
        match (formula.head(), formula.parts()) {
            (Head::And, parts) => self.application("Hae.And".into(), parts, place),
            (Head::Or, parts) => self.application("Hae.Or".into(), parts, place),
            (Head::Implies, parts) => self.application(code!("Hae.Implies", state), parts, place),
            (Head::Forall(_), _) => self.application(code!("Hae.All", state), &[matrix(formula)], place),
            (Head::Exists(_), _) => self.application("Hae.Exists".into(), &[matrix(formula)], place),
            _ => self.application(
                "Hae.Atom".into(),
                std::slice::from_ref(formula),
                Place { reading: Reading::Truth, ..place },
            ),
        }
    }

    fn application(&mut self, function: Code, arguments: &[Expression], place: Place) -> Result<(Code, Level)> {
        let level = if arguments.is_empty() { ATOM } else { APPLICATION };
        let arguments =
            arguments.iter().map(|argument| self.print(argument, place, ATOM)).collect::<Result<Vec<_>>>()?;
        Ok((code!(function, Code::spaced(arguments)), level))
    }

    /// Applies a parameter. In an instance of a theorem it stands for a whole term, written in the scope of `N`.
    fn delimited(&mut self, function: Code, arguments: &[Expression], place: Place) -> Result<(Code, Level)> {
        let is_exposed = place.numbers == Numbers::Integer && !function.is_identifier();
        self.application(if is_exposed { code!("(", function, ")%N") } else { function }, arguments, place)
    }

    fn print_under(&mut self, name: &str, body: &Expression, place: Place) -> Result<(Code, Code)> {
        self.nested(|writer| {
            let name = writer.local(name);
            writer.scope.bound.push(name.clone());
            Ok((name.into(), writer.print(body, place, BINDER)?))
        })
    }
}

/// A bounded quantifier, taken apart.
pub struct Range {
    /// The prelude's name for its decider.
    pub name: &'static str,
    pub limit: Expression,
    /// The formula after the bound, as a function.
    pub body: Expression,
}

impl Range {
    pub fn of(formula: &Formula) -> Result<Range> {
        let (Some(bounded), Some(binder)) = (Bounded::of(formula), formula.head().binder()) else {
            return Err(Error::Internal("a formula is not decidable"));
        };
        let name = match (matches!(formula.head(), Head::Forall(_)), bounded.inclusive) {
            (true, false) => "all_below",
            (true, true) => "all_up_to",
            (false, false) => "some_below",
            (false, true) => "some_up_to",
        };
        let limit = bounded.limit.instantiate(&[Expression::natural(0)]);
        Ok(Range { name, limit, body: Expression::lambda(binder.clone(), bounded.body.clone()) })
    }
}

/// The body of a quantifier, as a function.
pub fn matrix(formula: &Formula) -> Expression {
    match formula.head().binder() {
        Some(binder) => Expression::new(Head::Lambda(binder.clone()), formula.parts().to_vec()),
        None => formula.clone(),
    }
}

/// The parts of a call that are passed in Coq. No function can depend on a formula, so it is not given one.
pub fn kept_parts(definition: &Definition, parts: &[Expression]) -> Vec<Expression> {
    parts.iter().filter(|part| definition.is_predicate() || *part.sort() != Sort::Prop).cloned().collect()
}

fn operator_name(operator: Operator, result: &Sort) -> &'static str {
    let (natural, integer) = match operator {
        Operator::Add => ("N.add", "Z.add"),
        Operator::Subtract => ("N.sub", "Z.sub"),
        Operator::Multiply => ("N.mul", "Z.mul"),
        Operator::Divide => ("N.div", "Hae.div"),
        Operator::Remainder => ("N.modulo", "Hae.rem"),
        Operator::Power => ("N.pow", "Hae.pow"),
        Operator::Negate => return "Z.opp",
        Operator::Embed => return "Z.of_N",
        Operator::Clamp => return "Z.to_N",
    };
    if *result == Sort::Nat { natural } else { integer }
}

fn infix(operator: Operator, sort: &Sort) -> Option<(&'static str, Level)> {
    match (operator, sort) {
        (Operator::Add, _) => Some((" + ", 50)),
        (Operator::Subtract, _) => Some((" - ", 50)),
        (Operator::Multiply, _) => Some((" * ", 40)),
        (Operator::Divide, Sort::Nat) => Some((" / ", 40)),
        (Operator::Remainder, Sort::Nat) => Some((" mod ", 40)),
        (Operator::Power, Sort::Nat) => Some((" ^ ", 30)),
        _ => None,
    }
}

/// The scope that the outermost symbol must be read in, if it matters.
fn notation_scope(expression: &Expression, reading: Reading) -> Option<Numbers> {
    let sort = match (expression.head(), expression.parts()) {
        (Head::Numeral(_, sort), _) => sort,
        (Head::Operator(operator), _) if infix(*operator, expression.sort()).is_some() => expression.sort(),
        (Head::Equal | Head::Less | Head::LessEqual, [left, _]) if reading != Reading::Realizability => left.sort(),
        _ => return None,
    };
    sort.is_number().then_some(if *sort == Sort::Nat { Numbers::Natural } else { Numbers::Integer })
}
