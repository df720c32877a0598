//! A derivation on one line, much as `.hae` writes it, but with no formula stated.

use hae_kernel::{Expression, Name, Rule, Theorem};
use hae_notation::{OwnNames, Printer};
use hae_sequent::Sequent;

pub fn sketch(theorem: &Theorem) -> String {
    Sketcher::default().step(&Sequent::of(theorem).unwrap())
}

#[derive(Clone, Default)]
struct Sketcher {
    variables: Vec<Name>,
    hypotheses: Vec<Name>,
}

impl Sketcher {
    fn term(&self, expression: &Expression) -> String {
        Printer::with_variable_names(&OwnNames, &self.variables).print(expression)
    }

    /// `binders => body`, or only the body.
    fn premise(&self, step: &Sequent, position: usize) -> String {
        let (mut inner, premise) = (self.clone(), &step.premises()[position]);
        let mut binders = Vec::new();
        let mut bind = |stack: &mut Vec<Name>, wanted: &Name| {
            let mut name = wanted.to_string();
            while name != "_" && stack.iter().any(|taken| *taken == name) {
                name.push('\'');
            }
            stack.push(name.as_str().into());
            binders.push(name);
        };
        premise.variables.iter().for_each(|variable| bind(&mut inner.variables, &variable.name));
        premise.hypotheses.iter().for_each(|(name, _)| bind(&mut inner.hypotheses, name));
        let body = inner.step(&step.premise(position).unwrap());
        if binders.is_empty() { body } else { format!("{} => {body}", binders.join(", ")) }
    }

    fn step(&self, step: &Sequent) -> String {
        let premises: Vec<String> = (0..step.premises().len()).map(|at| self.premise(step, at)).collect();
        let (all, first) = (premises.join(", "), premises.first().cloned().unwrap_or_default());
        let branches = |from: usize| format!("{{ {} }}", premises[from..].join(" | "));
        match step.rule() {
            Rule::Stated(..) => first,
            Rule::Hypothesis(level) => self.hypotheses[*level].to_string(),
            Rule::Theorem(theorem, _) => theorem.name().to_string(),
            Rule::AndElimination(side, _) => format!("{first}.{}", side.choose((1, 2))),
            Rule::ImpliesElimination(..) => format!("{first}({})", premises[1]),
            Rule::ForallElimination(_, term) => format!("{first}({})", self.term(term)),
            Rule::Rewrite(..) => format!("rewrite({all})"),
            Rule::ExcludedMiddle(_) => "em".to_owned(),
            Rule::Law(law, ..) => format!("{law:?}({all})"),
            Rule::Arithmetic(..) => format!("arith({all})"),
            Rule::Truth => "trivial".to_owned(),
            Rule::Reflexivity => "refl".to_owned(),
            Rule::Compute => format!("[{}]", self.term(&step.conclusion().force())),
            Rule::Absurdity(_) => format!("absurd({all})"),
            Rule::Have(..) => format!("have {first} {}", branches(1)),
            Rule::AndIntroduction(..) => format!("({all})"),
            Rule::OrIntroduction(side, _) => format!("{}({all})", side.choose(("left", "right"))),
            Rule::OrElimination(..) => format!("cases {first} {}", branches(1)),
            Rule::ImpliesIntroduction(..) | Rule::ForallIntroduction(..) => format!("(fun {first})"),
            Rule::ExistsIntroduction(witness, _) => format!("({}, {first})", self.term(witness)),
            Rule::ExistsElimination(..) => format!("open {first} {}", branches(1)),
            Rule::Match(subject, _) => format!("match {} {}", self.term(subject), branches(0)),
            Rule::Induction(_) => format!("induction {}", branches(0)),
            Rule::CompleteInduction(..) => format!("strong_induction {}", branches(0)),
        }
    }
}
