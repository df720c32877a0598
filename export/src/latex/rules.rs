//! From an annotated derivation to a tree: what each line says, and what each rule is called.

use hae_kernel::{Budget, Formula, Head, Limits, Rule, Side, deep, unfold_predicates};
use hae_notation::{Annotated, Names, Premise};

use super::Style;
use super::math::Math;
use super::realizer::Realizers;
use super::scope::Scope;
use super::tree::{Bar, Forest, Tree};

/// A context wider than this, in points, is given a name.
const CONTEXT_WIDTH: f32 = 110.0;

/// Gives nothing if the formulas take more than `room` bytes.
pub(super) fn draw(
    root: &Annotated,
    names: &dyn Names,
    style: Style,
    realizers: Option<Realizers>,
    room: u64,
) -> Option<Forest> {
    let (scope, forest, context) = (Scope::new(names, room), Forest::default(), Math::default());
    let mut artist = Artist { style, realizers, scope, forest, context, named_contexts: 0 };
    let whole = artist.step(root);
    artist.forest.add(whole);
    artist.scope.room.get().map(|_| artist.forest)
}

struct Artist<'a> {
    style: Style,
    realizers: Option<Realizers<'a>>,
    scope: Scope<'a>,
    forest: Forest,
    /// What stands to the left of the turnstile.
    context: Math,
    named_contexts: usize,
}

impl Artist<'_> {
    /// Draws a step, and below it a dashed line if it is used as another formula that computes to the same.
    fn step(&mut self, step: &Annotated) -> Tree {
        if self.scope.room.get().is_none() {
            return Tree::assumption(&Math::default());
        }
        let (used_as, step) = (&step.used_as, without_ascriptions(step));
        let realizer = self.realizers.as_mut().and_then(|all| all.define(step.premises.len(), &mut self.scope));
        let name = realizer.as_ref().map(|(name, _)| name);
        let is_converted = !differ_only_in_predicates(used_as, &step.conclusion);
        let is_folded = matches!(step.conclusion.head(), Head::Call(_));
        let mut tree =
            deep(|| self.rule(step, if is_folded && !is_converted { used_as } else { &step.conclusion }, name));
        if is_converted {
            let bar = Bar { label: word("conv"), is_dashed: true };
            tree = self.forest.infer(&self.line(used_as, name), bar, vec![tree]);
        }
        tree.notes.extend(realizer.map(|(_, definition)| definition));
        tree
    }

    fn rule(&mut self, step: &Annotated, conclusion: &Formula, realizer: Option<&Math>) -> Tree {
        if let (Rule::Hypothesis(level), Style::Gentzen) = (step.derivation.rule(), self.style) {
            let (mut leaf, label) = (Math::default(), self.scope.assumptions.get(*level));
            leaf.put("[", 2.8).append(&self.line(conclusion, realizer));
            return Tree::assumption(leaf.put(&format!("]^{{{}}}", label.latex()), 2.8 + 0.8 * label.width()));
        }
        let mut discharged = Vec::new();
        // The realizers are those of the kernel's rules, so a decorated derivation shows how the EM1 rule is derived.
        let (mut label, premises) = match self.as_excluded_middle_rule(step).filter(|_| realizer.is_none()) {
            Some((left, right)) => {
                let (left, heights) = (self.premise(left, &mut discharged), self.scope.heights());
                self.scope.assumptions.push("_");
                let right = self.premise(right, &mut discharged);
                self.scope.truncate(heights);
                (symbol(r"\mathrm{EM}_1", ""), vec![left, right])
            }
            None => {
                let premises = step.premises.iter().map(|premise| self.premise(premise, &mut discharged));
                (label(step.derivation.rule()), premises.collect())
            }
        };
        if !discharged.is_empty() {
            let labels: Vec<String> = discharged.iter().map(Math::latex).collect();
            label.put(&format!("{{}}^{{{}}}", labels.join(",")), discharged.iter().map(Math::width).sum());
        }
        self.forest.infer(&self.line(conclusion, realizer), Bar { label, is_dashed: false }, premises)
    }

    /// Draws a premise under what the rule binds in it, and adds the labels of its assumptions to `discharged`.
    fn premise(&mut self, premise: &Premise, discharged: &mut Vec<Math>) -> Tree {
        let (heights, outer) = (self.scope.heights(), self.context.clone());
        for variable in &premise.variables {
            self.scope.variables.push(&variable.name);
        }
        for (name, formula) in &premise.hypotheses {
            let label = self.scope.assumptions.push(name);
            if self.style == Style::Sequent {
                if !self.context.is_empty() {
                    self.context.put(r",\;", 7.3);
                }
                self.context.append(&label).put(":", 8.4).append(&self.scope.math(formula));
            }
            discharged.push(label);
        }
        let definition = (self.context.width() > CONTEXT_WIDTH).then(|| self.name_context());
        let mut tree = self.step(&premise.step);
        tree.notes.splice(..0, definition);
        self.scope.truncate(heights);
        self.context = outer;
        tree
    }

    /// Abbreviates the context, and gives the definition of its name.
    fn name_context(&mut self) -> Math {
        self.named_contexts += 1;
        let mut name = Math::default();
        name.name(&format!("Γ{}", self.named_contexts));
        let mut definition = name.clone();
        definition.put(r"\;\equiv\;", 19.0).append(&std::mem::replace(&mut self.context, name));
        definition
    }

    fn line(&self, formula: &Formula, realizer: Option<&Math>) -> Math {
        let mut line = Math::default();
        if self.style == Style::Sequent {
            line.append(&self.context).put(if realizer.is_some() { r"\Vdash" } else { r"\vdash" }, 12.8);
        }
        if let Some(realizer) = realizer {
            line.append(realizer).put(":", 8.4);
        }
        line.append(&self.scope.math(formula));
        line
    }

    /// The two branches, if this is ∨E on the EM1 axiom, and the right assumption is used only by an ∃E straight away.
    fn as_excluded_middle_rule<'s>(&self, step: &'s Annotated) -> Option<(&'s Premise, &'s Premise)> {
        let (Rule::OrElimination(..), [axiom, left, right]) = (rule_of(step), &step.premises[..]) else { return None };
        let (opening, level) = (without_ascriptions(&right.step), self.scope.heights().1);
        let (Rule::ExcludedMiddle(_), Rule::ExistsElimination(..), [opened, body]) =
            (rule_of(&axiom.step), rule_of(opening), &opening.premises[..])
        else {
            return None;
        };
        let opens_it = matches!(rule_of(&opened.step), Rule::Hypothesis(opened) if *opened == level);
        (opens_it && !uses(&body.step, level)).then_some((left, body))
    }
}

fn without_ascriptions(mut step: &Annotated) -> &Annotated {
    while let (Rule::Stated(..), [premise]) = (step.derivation.rule(), &step.premises[..]) {
        step = &premise.step;
    }
    step
}

fn rule_of(step: &Annotated) -> &Rule {
    without_ascriptions(step).derivation.rule()
}

fn uses(step: &Annotated, level: usize) -> bool {
    matches!(step.derivation.rule(), Rule::Hypothesis(used) if *used == level)
        || deep(|| step.premises.iter().any(|premise| uses(&premise.step, level)))
}

fn differ_only_in_predicates(one: &Formula, other: &Formula) -> bool {
    let unfolded = |formula| unfold_predicates(formula, &mut Budget::new(Limits::default())).ok();
    one == other || unfolded(one) == unfolded(other)
}

fn label(rule: &Rule) -> Math {
    let sided = |letter: &str, side: &Side| format!(r"\mathrm{{{letter}}}_{}", side.choose((1, 2)));
    let (introduction, elimination) = (r"\mathrm{I}", r"\mathrm{E}");
    match rule {
        Rule::Hypothesis(_) | Rule::Stated(..) => word("Id"),
        Rule::Theorem(theorem, _) => word(theorem.name()),
        Rule::AndIntroduction(..) => symbol(r"\land", introduction),
        Rule::AndElimination(side, _) => symbol(r"\land", &sided("E", side)),
        Rule::OrIntroduction(side, _) => symbol(r"\lor", &sided("I", side)),
        Rule::OrElimination(..) => symbol(r"\lor", elimination),
        Rule::ImpliesIntroduction(..) => symbol(r"\to", introduction),
        Rule::ImpliesElimination(..) => symbol(r"\to", elimination),
        Rule::ForallIntroduction(..) => symbol(r"\forall", introduction),
        Rule::ForallElimination(..) => symbol(r"\forall", elimination),
        Rule::ExistsIntroduction(..) => symbol(r"\exists", introduction),
        Rule::ExistsElimination(..) => symbol(r"\exists", elimination),
        Rule::Truth => symbol(r"\top", introduction),
        Rule::Absurdity(_) => symbol(r"\bot", elimination),
        Rule::Reflexivity => symbol("=", introduction),
        Rule::Rewrite(..) => symbol("=", elimination),
        Rule::ExcludedMiddle(_) => symbol(r"\mathrm{EM}_1", ""),
        Rule::Law(law, ..) => word(&format!("{law:?}")),
        Rule::Arithmetic(..) => word("arith"),
        Rule::Compute => word("compute"),
        Rule::Have(..) => word("cut"),
        Rule::Match(..) => word("match"),
        Rule::Induction(_) => word("Ind"),
        Rule::CompleteInduction(..) => word("CInd"),
    }
}

fn symbol(connective: &str, suffix: &str) -> Math {
    let mut math = Math::default();
    math.put(&format!("{{{connective}}}{suffix}"), 20.0);
    math
}

fn word(name: &str) -> Math {
    let mut math = Math::default();
    math.in_font("mathrm", name);
    math
}
