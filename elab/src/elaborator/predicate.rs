//! `pred`, and `if` and `match` in formulas.
//!
//! A plain predicate abbreviates its formula. A recursive one is a function to `Bool`.

use hae_kernel::{Definition, Expression, Formula, is_decidable};
use hae_package::{Function, Generic, bool_sort, choice, truth_of};
use hae_syntax::tree::{self, BinderGroup, ExpressionKind as Kind};
use hae_syntax::{Lexer, Span};
use hashbrown::HashSet;

use super::{Checkpoint, Elaborator, Node};
use crate::diagnostic::{Fallible, mistake};

/// The arms of each `if` and `match` around this place that stands for a formula. They need not be decidable.
#[derive(Default)]
pub(super) struct ArmsOfFormula<'a> {
    nodes: HashSet<*const tree::Expression<'a>>,
    /// Whether one of the innermost's is not.
    is_undecidable: bool,
}

impl<'a> Elaborator<'a> {
    /// A definition for each.
    pub(super) fn predicates(&mut self, functions: &'a [tree::Function<'a>]) -> Fallible<Vec<Definition>> {
        if let [tree::Function { name, binders, measure: None, body, .. }] = *functions {
            let own = self.mention(name.text, body.span);
            // With no case in which it ends, a formula that uses its own name may mean an imported namesake.
            if own.is_none() || !has_arms(body) {
                match (self.abbreviating(name, binders, body), own) {
                    (Err(_), Some(_)) => self.begin_again(),
                    (plain, _) => {
                        own.into_iter().for_each(|span| self.warn_of_namesake(name.text, span));
                        return Ok(vec![plain?]);
                    }
                }
            }
        }
        self.defines_predicate = true;
        self.functions(functions)
    }

    /// The first place where a name is written in a part of the text.
    pub(super) fn mention(&self, name: &str, within: Span) -> Option<Span> {
        let text = &self.text[within.range()];
        let is_it = |span: &Span| &text[span.range()] == name && !text[..span.start as usize].ends_with("::");
        let found = text.contains(name).then(|| Lexer::new(text).map(|token| token.span).find(is_it))??;
        Some(Span::new(within.start + found.start, within.start + found.end))
    }

    fn begin_again(&mut self) {
        self.restore(Checkpoint::default());
        self.set_aside.clear();
        self.forget_in_place(0);
    }

    fn warn_of_namesake(&mut self, name: &str, span: Span) {
        if let Ok(Some(imported)) = self.find(None, name, span) {
            let other = imported.qualified_name();
            let help = format!("write `{other}` to say so; a recursive predicate begins with `match` or `if`");
            self.warn(mistake("not-recursive", span, format!("this `{name}` is the imported one")).help(help));
        }
    }

    fn abbreviating(
        &mut self,
        name: tree::Name<'a>,
        groups: &'a [BinderGroup<'a>],
        body: Node<'a>,
    ) -> Fallible<Definition> {
        let elaborate = |this: &mut Self| {
            let arguments = this.arguments(groups, None)?;
            Ok((this.enter_arguments(&arguments), this.formula(body)?, arguments))
        };
        let (binders, formula, arguments) =
            self.with_sorts(elaborate, |inference| inference.formula_under(groups, body))?;
        let limits = self.budget.limits();
        let predicate = Definition::new(name.text, &self.parameters, binders, None, formula, limits)?;
        predicate.declare(
            self.sort_parameters.clone(),
            Function { slots: self.slots(&arguments), ..Function::default() },
            limits,
        );
        Ok(predicate)
    }

    /// An `if` or a `match` where a formula is expected. `elaborate` gives it as a term.
    pub(super) fn formula_with_arms(
        &mut self,
        node: Node<'a>,
        elaborate: impl FnOnce(&mut Self) -> Fallible<Option<Expression>>,
    ) -> Fallible<Option<Expression>> {
        let (mut nodes, mut pending) = (HashSet::new(), vec![node]);
        while let Some(node) = pending.pop() {
            match node.kind {
                Kind::If(conditional) => pending.extend([conditional.then, conditional.otherwise]),
                Kind::Match(matching) => pending.extend(matching.arms.iter().map(|arm| arm.body)),
                Kind::Let(_, body) => pending.push(body),
                _ => {}
            }
            nodes.insert(std::ptr::from_ref(node));
        }
        let outer = std::mem::replace(&mut self.arms_of_formula, ArmsOfFormula { nodes, is_undecidable: false });
        let term = elaborate(self);
        let own = std::mem::replace(&mut self.arms_of_formula, outer);
        Ok(term?.map(|term| if own.is_undecidable && term.sort() == bool_sort() { choice(&term) } else { term }))
    }

    /// Warns if the left operand ends in an `if` on formulas or `Bool`s, with no bracket to show that it ends there.
    #[inline]
    pub(super) fn warn_of_ended_if(&mut self, operator: tree::Operator, mut left: Node<'a>, right: Node<'a>) {
        loop {
            left = match left.kind {
                Kind::Not(last)
                | Kind::Binary(tree::Operator::And | tree::Operator::Or | tree::Operator::Implies, _, last) => last,
                Kind::If(_) => break,
                _ => return,
            };
        }
        let (own, gap) = (&self.text[left.span.range()], &self.text[left.span.end as usize..right.span.start as usize]);
        if !own.starts_with('(') && !gap.contains(')') {
            let message = format!("this `if` ends before `{}`", operator.symbol());
            self.warn(
                mistake("if-ended", left.span, message)
                    .help("put brackets round the `if`, or round all that follows `else`"),
            );
        }
    }

    /// The `Bool` for a formula, if it is decidable. For an arm of a formula, anything goes.
    pub(super) fn truth_value(&mut self, node: Node<'a>, formula: &Formula) -> Fallible<Option<Expression>> {
        if !is_decidable(formula, &mut self.budget)? {
            if !self.arms_of_formula.nodes.contains(&std::ptr::from_ref(node)) {
                return Ok(None);
            }
            self.arms_of_formula.is_undecidable = true;
        }
        Ok(Some(truth_of(formula.clone())))
    }
}

fn has_arms(mut node: Node) -> bool {
    while let Kind::Let(_, body) = node.kind {
        node = body;
    }
    matches!(node.kind, Kind::If(_) | Kind::Match(_))
}
