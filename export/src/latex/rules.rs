//! From a derivation to a tree: what each line says, and what each rule is called.

use hae_kernel::{Budget, Derivation, Error, Formula, Head, Limits, Rule, Side, deep, unfold_predicates};
use hae_notation::Names;
use hae_sequent::{Sequent, children};
use hashbrown::HashSet;

use super::abridge::abridged;
use super::labels::Labels;
use super::math::Math;
use super::realizer::Realizers;
use super::tree::{Bar, Forest, Tree};

/// How assumptions are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    /// As leaves, in brackets, with the label of the rule that discharges them.
    #[default]
    Gentzen,
    /// To the left of a turnstile, on every line.
    Sequent,
}

/// A context wider than this, in points, is given a name.
const CONTEXT_WIDTH: f32 = 110.0;

/// Gives nothing if the formulas take more than `room` bytes.
pub(super) fn draw(
    root: &Sequent,
    names: &dyn Names,
    style: Style,
    realizers: Option<Realizers>,
    room: u64,
) -> Result<Option<Forest>, Error> {
    let (labels, forest, context) = (Labels::new(names, room), Forest::default(), Math::default());
    let mut artist = Artist { style, realizers, labels, forest, context, named_contexts: 0 };
    let whole = artist.step(root)?;
    artist.forest.add(whole);
    Ok(artist.labels.room.get().map(|_| artist.forest))
}

struct Artist<'a> {
    style: Style,
    realizers: Option<Realizers<'a>>,
    labels: Labels<'a>,
    forest: Forest,
    /// What stands to the left of the turnstile.
    context: Math,
    named_contexts: usize,
}

impl Artist<'_> {
    /// Draws a step, and below it a dashed line if it is used as another formula that computes to the same.
    fn step(&mut self, step: &Sequent) -> Result<Tree, Error> {
        if self.labels.room.get().is_none() {
            return Ok(Tree::assumption(&Math::default()));
        }
        let (used_as, (above, ascriptions)) = (step.used_as(), without_ascriptions(step.clone())?);
        let compared =
            if ascriptions > 0 { Some((above.conclusion().force(), used_as.force())) } else { step.conversion() };
        let is_converted = compared.is_some_and(|(found, goal)| !differ_only_in_predicates(&found, &goal));
        let (step, conclusion) = (&above, above.conclusion());
        let realizer =
            self.realizers.as_mut().and_then(|all| all.define(ascriptions, step.premises().len(), &mut self.labels));
        let name = realizer.as_ref().map(|(name, _)| name);
        let is_folded = matches!(conclusion.head(), Head::Call(_));
        let shown = abridged(if is_folded && !is_converted { used_as } else { conclusion });
        let mut tree = deep(|| self.rule(step, &shown, name))?;
        if is_converted {
            let bar = Bar { label: word("conv"), is_dashed: true };
            tree = self.forest.infer(&self.line(&abridged(used_as), name), bar, vec![tree]);
        }
        tree.notes.extend(realizer.map(|(_, definition)| definition));
        Ok(tree)
    }

    fn rule(&mut self, step: &Sequent, conclusion: &Formula, realizer: Option<&Math>) -> Result<Tree, Error> {
        if let (Rule::Hypothesis(level), Style::Gentzen) = (step.rule(), self.style) {
            let (mut leaf, label) = (Math::default(), self.labels.assumptions.get(*level));
            leaf.put("[", 2.8).append(&self.line(conclusion, realizer));
            return Ok(Tree::assumption(leaf.put(&format!("]^{{{}}}", label.latex()), 2.8 + 0.8 * label.width())));
        }
        let mut discharged = Vec::new();
        // The realizers are those of the kernel's rules, so a decorated derivation shows how the EM1 rule is derived.
        let heights = self.labels.heights();
        let (mut label, premises) = if realizer.is_none() && is_excluded_middle_rule(step.rule(), heights.1) {
            let left = self.premise(step, 1, &mut discharged)?;
            self.labels.assumptions.push("_");
            let right = self.premise(&without_ascriptions(step.premise(2)?)?.0, 1, &mut discharged)?;
            self.labels.truncate(heights);
            (symbol(r"\mathrm{EM}_1", ""), vec![left, right])
        } else {
            let premises = (0..step.premises().len()).map(|position| self.premise(step, position, &mut discharged));
            (label(step.rule()), premises.collect::<Result<_, _>>()?)
        };
        if !discharged.is_empty() {
            let labels: Vec<String> = discharged.iter().map(Math::latex).collect();
            label.put(&format!("{{}}^{{{}}}", labels.join(",")), discharged.iter().map(Math::width).sum());
        }
        Ok(self.forest.infer(&self.line(conclusion, realizer), Bar { label, is_dashed: false }, premises))
    }

    /// Draws a premise under what the rule binds in it, and adds the labels of its assumptions to `discharged`.
    fn premise(&mut self, step: &Sequent, position: usize, discharged: &mut Vec<Math>) -> Result<Tree, Error> {
        let (premise, heights, outer) = (&step.premises()[position], self.labels.heights(), self.context.clone());
        for variable in &premise.variables {
            self.labels.variables.push(&variable.name);
        }
        for (name, formula) in &premise.hypotheses {
            let label = self.labels.assumptions.push(name);
            if self.style == Style::Sequent {
                if !self.context.is_empty() {
                    self.context.put(r",\;", 7.3);
                }
                self.context.append(&label).put(":", 8.4).append(&self.labels.math(&abridged(formula)));
            }
            discharged.push(label);
        }
        let definition = (self.context.width() > CONTEXT_WIDTH).then(|| self.name_context());
        let mut tree = self.step(&step.premise(position)?)?;
        tree.notes.splice(..0, definition);
        self.labels.truncate(heights);
        self.context = outer;
        Ok(tree)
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
        line.append(&self.labels.math(formula));
        line
    }
}

/// Whether this is ∨E on the EM1 axiom, where the right assumption, at `level`, is used only by an ∃E straight away.
fn is_excluded_middle_rule(rule: &Rule, level: usize) -> bool {
    let Rule::OrElimination(axiom, _, (_, right)) = rule else { return false };
    let (Rule::ExcludedMiddle(claim), Rule::ExistsElimination(opened, _, _, body)) = (rule_of(axiom), rule_of(right))
    else {
        return false;
    };
    *claim.head() != Head::Or
        && matches!(rule_of(opened), Rule::Hypothesis(opened) if *opened == level)
        && !uses(body, level, &mut HashSet::new())
}

/// The first step upwards that is no ascription, and how many there are below it.
fn without_ascriptions(mut step: Sequent) -> Result<(Sequent, usize), Error> {
    let mut count = 0;
    while let Rule::Stated(..) = step.rule() {
        (step, count) = (step.premise(0)?, count + 1);
    }
    Ok((step, count))
}

fn rule_of(mut derivation: &Derivation) -> &Rule {
    while let Rule::Stated(_, premise) = derivation.rule() {
        derivation = premise;
    }
    derivation.rule()
}

fn uses(derivation: &Derivation, level: usize, seen: &mut HashSet<usize>) -> bool {
    matches!(derivation.rule(), Rule::Hypothesis(used) if *used == level)
        || seen.insert(derivation.address())
            && deep(|| children(derivation.rule()).premises.iter().any(|premise| uses(premise.derivation, level, seen)))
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
        Rule::ExcludedMiddle(choice) if *choice.head() == Head::Or => symbol(r"\mathrm{EM}", ""),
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
