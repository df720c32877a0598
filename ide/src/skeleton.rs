//! The steps that a goal's shape allows, written out with a `?` for each premise.

use hae_elab::{Goal, Module};
use hae_kernel::{Binder, Budget, Delayed, Expression, Formula, Head, Limits, Name, Sort, Theorem};
use hae_notation::Printer;
use hae_package::{Clause, Computed, Lead, Relation, Role, exposed_as_written, role};
use hae_sequent::build::variables;
use hae_sequent::constructors::clashes;
use hae_syntax::is_name;

/// How many leading quantifiers and premises one `fun` introduces, and how many hypotheses are offered.
const MOST: usize = 12;

/// The introductions of the goal, and then the eliminations of the newest hypotheses.
///
/// A skeleton of several lines is indented as if it began a line.
pub fn skeletons(goal: &Goal, module: &Module) -> Vec<String> {
    let writer = || Writer { module, taken: goal.names.clone() };
    let mut skeletons = Vec::new();
    if let Some(target) = exposed(goal.formula.clone().into()) {
        match target.head() {
            Head::Forall(binder) => {
                skeletons.push(writer().abstraction(target.clone()));
                skeletons.extend(writer().induction(binder));
                skeletons.extend((binder.sort == Sort::Nat).then(|| writer().strong_induction(binder)));
            }
            Head::Implies => skeletons.push(writer().abstraction(target.clone())),
            Head::And | Head::Exists(_) => skeletons.push("(?, ?)".into()),
            Head::Or => skeletons.extend(["left(?)".into(), "right(?)".into()]),
            Head::Call(_) => skeletons.extend(writer().rule_applications(&target.force())),
            _ => {}
        }
    }
    let hypotheses = goal.hypotheses.iter().rev().take(MOST);
    for (name, formula) in hypotheses {
        skeletons.extend(writer().elimination(name, formula));
        skeletons.extend(
            ["match", "induction"].into_iter().filter_map(|keyword| writer().rule_cases(keyword, name, formula)),
        );
    }
    skeletons
}

fn exposed(formula: Delayed) -> Option<Delayed> {
    let budget = &mut Budget::new(Limits::default());
    let mut formula = exposed_as_written(formula.force(), budget).ok()?;
    while let Some(computed) = Computed::of(&formula, &|_| None, budget).ok()? {
        formula = exposed_as_written(computed.formula, budget).ok()?;
    }
    Some(formula.into())
}

/// The rules of an inductive fact whose conclusions no clash of constructors rules out.
fn rules<'f>(fact: &'f Formula, is_any_wanted: bool) -> Option<(Relation<'f>, Vec<(Theorem, Clause)>)> {
    let (relation, budget) = (Relation::of(fact)?, &mut Budget::new(Limits::default()));
    let mut rules = relation.rules(budget).ok()?;
    rules.retain(|(_, clause)| {
        let own = variables(&clause.variables, fact.variable_range());
        let mut pairs = relation.arguments.iter().zip(clause.concludes(relation.arguments.len(), &own));
        is_any_wanted || !pairs.any(|(given, derived)| clashes(given, &derived, budget) == Ok(true))
    });
    Some((relation, rules))
}

struct Writer<'a> {
    module: &'a Module,
    taken: Vec<Name>,
}

impl Writer<'_> {
    /// A name like `wanted` that shadows nothing.
    fn fresh(&mut self, wanted: &str) -> String {
        let stem = if is_name(wanted) { wanted.trim_end_matches('\'') } else { "x" };
        let mut variants = [stem.to_owned()].into_iter().chain((1..).map(|number| format!("{stem}{number}")));
        let is_free = |name: &String| self.taken.iter().all(|taken| taken != name) && self.module.lookup(name).is_err();
        let name = variants.find(is_free).unwrap_or_default();
        self.taken.push(Name::new(&name));
        name
    }

    fn abstraction(mut self, goal: Delayed) -> String {
        let (mut names, mut rest) = (Vec::new(), Some(goal));
        while let Some(goal) = rest.take().filter(|_| names.len() < MOST) {
            // Only the connectives are looked at, so any term will do for the variable.
            let (name, body) = match goal.head() {
                Head::Forall(binder) => (&*binder.name, goal.open(Expression::variable(0, binder.sort.clone()))),
                Head::Implies => ("h", goal.sides().map(|(_, conclusion)| conclusion)),
                _ => break,
            };
            names.push(self.fresh(name));
            rest = body;
        }
        format!("fun {} => ?", names.join(", "))
    }

    fn induction(mut self, Binder { name, sort }: &Binder) -> Option<String> {
        let cases: Vec<_> = match sort {
            Sort::Nat => vec!["0".into(), format!("S({}), {}", self.fresh(name), self.fresh("ih"))],
            Sort::Data(_) if role(sort) == Some(Role::Variable) => return None,
            Sort::Data(_) => {
                let (outside, names) = (self.taken.len(), self.module.names());
                let printer = Printer::new(&names, &[]);
                let case = |index| {
                    self.taken.truncate(outside);
                    let sorts = sort.fields(index);
                    let fields: Vec<_> =
                        sorts.iter().map(|it| self.fresh(if it == sort { name } else { "x" })).collect();
                    let pattern = match &fields[..] {
                        [] if printer.lists(sort).is_some() => "[]".to_owned(),
                        [first, rest] if printer.lists(sort).is_some() => format!("[{first}, ..{rest}]"),
                        [] => printer.constructor(sort, index).to_string(),
                        _ => format!("{}({})", printer.constructor(sort, index), fields.join(", ")),
                    };
                    let hypotheses = sorts.iter().filter(|it| *it == sort).map(|_| format!(", {}", self.fresh("ih")));
                    pattern + &hypotheses.collect::<String>()
                };
                (0..sort.constructor_count()).map(case).collect()
            }
            Sort::Int | Sort::Prop => return None,
        };
        Some(format!("induction {}", arms(&cases)))
    }

    fn strong_induction(mut self, binder: &Binder) -> String {
        format!("strong_induction {}, {} => ?", self.fresh(&binder.name), self.fresh("ih"))
    }

    /// Each rule that may prove an inductive goal.
    fn rule_applications(self, goal: &Formula) -> Vec<String> {
        let application = |(rule, clause): (Theorem, Clause)| {
            let name = self
                .module
                .declaration_of(&rule)
                .filter(|it| self.module.find(it.name()).is_none_or(|own| own.theorem() != it.theorem()));
            let arguments = clause.leads.iter().map(|lead| if *lead == Lead::Variable { "_" } else { "?" });
            applied(&name.map_or(rule.name().to_string(), |it| it.qualified_name()), &Vec::from_iter(arguments))
        };
        rules(goal, false).into_iter().flat_map(|(_, rules)| rules).take(MOST).map(application).collect()
    }

    fn rule_cases(mut self, keyword: &str, name: &str, hypothesis: &Formula) -> Option<String> {
        let (fact, outside, is_induction) =
            (exposed(hypothesis.clone().into())?.force(), self.taken.len(), keyword == "induction");
        let (relation, rules) = rules(&fact, is_induction)?;
        let case = |(rule, clause): &(Theorem, Clause)| {
            self.taken.truncate(outside);
            let wanted = clause.variables.iter().map(|binder| &*binder.name).chain(clause.premises.iter().map(|_| "h"));
            let fields: Vec<String> = wanted.map(|wanted| self.fresh(wanted)).collect();
            let hypotheses =
                relation.recursive_premises(clause).filter(|_| is_induction).map(|_| format!(", {}", self.fresh("ih")));
            applied(rule.name(), &fields) + &hypotheses.collect::<String>()
        };
        Some(format!("{keyword} {name} {}", arms(&Vec::from_iter(rules.iter().map(case)))))
    }

    fn elimination(mut self, name: &str, hypothesis: &Formula) -> Option<String> {
        let first = match exposed(hypothesis.clone().into())?.head() {
            Head::Or => {
                let side = self.fresh("h");
                return Some(format!("cases {name} {}", arms(&[format!("left({side})"), format!("right({side})")])));
            }
            Head::False => return Some(format!("absurd({name})")),
            Head::Exists(binder) => self.fresh(&binder.name),
            Head::And => self.fresh("h"),
            _ => return None,
        };
        Some(format!("{{\n  have ({first}, {}) := {name};\n  ?\n}}", self.fresh("h")))
    }
}

fn applied(name: &str, arguments: &[impl std::borrow::Borrow<str>]) -> String {
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({})", arguments.join(", ")) }
}

fn arms(cases: &[String]) -> String {
    format!("{{\n{}}}", cases.iter().map(|case| format!("  {case} => ?,\n")).collect::<String>())
}
