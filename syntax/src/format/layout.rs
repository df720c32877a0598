//! Where the lines break. What fits on its line stays there; each form says how it is broken otherwise.
//!
//! `indent` is always that of the line on which the form starts.

use super::page::{Page, STEP};
use super::words::ends_operand;
use crate::parser::Level;
use crate::tree::ExpressionKind::{self, *};
use crate::tree::{
    Annotation, Arm, BinderGroup, Declaration, DeclarationKind, Expression, If, Statement, StatementKind, Tactic,
};
use crate::{Span, TokenKind};

/// How an expression that takes several lines can start on the current one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Opening {
    /// With everything up to a `{`.
    Brace,
    /// With the binders of a `fun`, whose body starts the next line.
    Binders,
}

impl Page<'_, '_> {
    pub fn declaration(&mut self, declaration: &Declaration) {
        let last = self.words.len() - 1;
        match declaration.kind {
            DeclarationKind::Theorem { binders, statement, proof, .. } => {
                binders.iter().for_each(|group| self.hypothesis(group));
                self.claim(statement, proof, 0);
            }
            DeclarationKind::Definition { functions } | DeclarationKind::Predicate { functions } => {
                for (position, function) in functions.iter().enumerate() {
                    if position > 0 {
                        self.break_before(self.word_at(function.name.span.start) - 1, 0);
                    }
                    self.headed_by(function.measure.into_iter().chain(function.descent), function.body, 0);
                }
            }
            DeclarationKind::Inductive { rules: rules @ [first, ..], .. } if !self.fits(last) => {
                self.fill(self.word_at(first.name.span.start) - 1, 2 * STEP);
                self.one_on_each_line(rules.iter().map(|rule| (rule.name.span, rule.statement)), last - 1, 0);
            }
            DeclarationKind::Data { constructors, .. } if !self.fits(last) => {
                for constructor in constructors {
                    // The `=` or `|` starts the line, unless a comment comes between it and the name.
                    let name = self.word_at(constructor.name.span.start);
                    self.break_before(name - usize::from(self.words[name].gap.is_some()), STEP);
                }
            }
            _ => self.fill(last, 2 * STEP),
        }
    }

    /// A binder of a theorem, which may hold any formula. It starts a line rather than be broken.
    fn hypothesis(&mut self, group: &BinderGroup) {
        let (Annotation::Sort(formula), [name, ..]) = (group.annotation, group.names) else { return };
        let first = self.word_at(name.span.start);
        self.fill(first - 1, 2 * STEP);
        if !self.fits(self.with_tail(self.extent(formula).1)) {
            self.break_before(first, 2 * STEP);
        }
        self.after_filling(formula, 2 * STEP);
    }

    /// The `A := p` of a theorem or a `have`. A broken `A` is indented further than `p`, to tell them apart.
    fn claim(&mut self, formula: &Expression, proof: &Expression, indent: usize) {
        let (first, last) = self.extent(formula);
        self.fill(first - 1, indent + 2 * STEP);
        let line = self.line_start;
        match formula.kind {
            Quantified(_, _, body) if self.fits(self.extent(body).0 - 1) => self.expression(formula, indent + STEP),
            _ => self.body(formula, indent + STEP),
        }
        self.write_before(last + 2);
        if line == self.line_start || matches!(proof.kind, Block(..)) {
            self.body(proof, indent);
        } else {
            self.on_next_line(proof, indent + STEP);
        }
    }

    /// A heading of names and symbols, and then its body.
    fn headed(&mut self, body: &Expression, indent: usize) {
        self.fill(self.extent(body).0 - 1, indent + 2 * STEP);
        self.body(body, indent);
    }

    /// A heading that has expressions among its names and symbols, and then its body.
    fn headed_by<'a>(&mut self, parts: impl IntoIterator<Item = &'a Expression<'a>>, body: &Expression, indent: usize) {
        parts.into_iter().for_each(|part| self.after_filling(part, indent + 2 * STEP));
        self.headed(body, indent);
    }

    fn after_filling(&mut self, expression: &Expression, indent: usize) {
        self.fill(self.extent(expression).0, indent);
        self.expression(expression, self.line_indent);
    }

    /// What follows `:=`, `=>` or the like: on this line if it starts well here, or else on the next.
    fn body(&mut self, body: &Expression, indent: usize) {
        let (first, last) = self.extent(body);
        self.write_before(first);
        if self.is_led(first) {
            // It has a new line already, so there is no choice.
            return self.on_next_line(body, indent + STEP);
        }
        let here = |last| self.fits(last);
        let below = |last| self.would_fit(first, indent + STEP, last);
        let stays = here(self.with_tail(last))
            || matches!(body.kind, Fun(_, Expression { kind: If(_), .. })) && self.opens(body, Opening::Binders, here)
            || !below(self.with_tail(last))
                && (self.opens(body, Opening::Brace, here)
                    || !self.opens(body, Opening::Brace, below)
                        && (self.opens(body, Opening::Binders, here) || self.list_opener(body).is_some_and(here)));
        if stays { self.expression(body, indent) } else { self.on_next_line(body, indent + STEP) }
    }

    fn on_next_line(&mut self, expression: &Expression, indent: usize) {
        self.break_before(self.extent(expression).0, indent);
        self.expression(expression, indent);
    }

    /// Whether the expression has such an opening, and that ends at a word that `fits`.
    fn opens(&self, mut expression: &Expression, opening: Opening, fits: impl Fn(usize) -> bool) -> bool {
        while fits(self.word_at(expression.span.start)) {
            expression = match expression.kind {
                Block(..) => return true,
                Calc(_) => return fits(self.word_at(expression.span.start) + 1),
                Fun(_, body) | ByContra(_, body) | StrongInduction(&crate::tree::StrongInduction { body, .. }) => {
                    match opening {
                        Opening::Binders => return fits(self.extent(body).0 - 1),
                        Opening::Brace => body,
                    }
                }
                Call(_, [.., last]) | Tuple([.., last]) => last,
                kind => return arms_of(kind).first().is_some_and(|arm| fits(self.word_at(arm.span.start) - 1)),
            };
        }
        false
    }

    /// The bracket that opens the list with which a proof or a term ends.
    fn list_opener(&self, expression: &Expression) -> Option<usize> {
        match expression.kind {
            Call(_, [first, _, ..])
            | By(Tactic { facts: [first, ..], .. })
            | Tuple([first, ..])
            | List([first, ..], _) => Some(self.extent(first).0 - 1),
            _ => None,
        }
    }

    fn expression(&mut self, expression: &Expression, indent: usize) {
        let (first, last) = self.extent(expression);
        self.write_before(first + 1);
        if !self.fits(self.with_tail(last)) {
            crate::deep(|| self.broken(expression, indent));
        }
        self.write_before(last + 1);
    }

    fn broken(&mut self, expression: &Expression, indent: usize) {
        let (_, last) = self.words_of(expression.span);
        match expression.kind {
            Name(_) | Qualified(_) | Numeral(_) | Wildcard | Hole | True | False => {}
            Not(inner) | Negate(inner) | Unfold(inner) | Projection(inner, _) => self.expression(inner, indent),
            Binary(operator, ..) => self.chain(expression, operator.level(), indent),
            Quantified(_, groups, body) => self.headed_by(groups.iter().filter_map(bound_of), body, indent),
            Fun(_, body) | ByContra(_, body) => self.headed(body, indent),
            StrongInduction(induction) => self.headed_by(induction.measure, induction.body, indent),
            Call(..) if let Some(end) = end_of_long_literal(expression) => self.after_filling(end, indent + STEP),
            Call(callee, arguments) => {
                self.expression(callee, indent);
                self.list(arguments, last, indent);
            }
            Tuple(items) | By(&Tactic { facts: items, .. }) => self.list(items, last, indent),
            List(items, rest) => self.elements(items, rest, last, indent),
            Instance(_, assignments) => {
                let items = assignments.iter().map(|assignment| (assignment.parameter.span, assignment.value));
                self.one_on_each_line(items, last, indent);
            }
            Ascription(proof, formula) => {
                self.expression(proof, indent);
                self.body(formula, indent);
            }
            If(conditional) => self.conditional(conditional, indent),
            Let(binding, body) => {
                self.headed(binding.value, indent);
                self.on_next_line(body, indent);
            }
            Match(&crate::tree::Match { subjects, arms, .. }) => {
                subjects.iter().for_each(|subject| self.expression(subject, indent));
                self.one_on_each_line(arms.iter().map(|arm| (arm.span, arm.body)), last, indent);
            }
            Cases(major, arms) => {
                self.expression(major, indent);
                self.one_on_each_line(arms.iter().map(|arm| (arm.span, arm.body)), last, indent);
            }
            Induction(&crate::tree::Induction { subject, arms, .. }) => {
                subject.into_iter().for_each(|subject| self.expression(subject, indent));
                self.one_on_each_line(arms.iter().map(|arm| (arm.span, arm.body)), last, indent);
            }
            Calc(steps) => {
                for step in steps {
                    let claim = Expression { span: step.span, kind: Binary(step.relation, step.left, step.right) };
                    self.on_next_line(&claim, indent + STEP);
                    self.body(step.proof, indent + STEP);
                }
                self.close_list(";", last, indent);
            }
            Block(statements, conclusion) => {
                statements.iter().for_each(|statement| self.statement(statement, indent + STEP));
                self.on_next_line(conclusion, indent + STEP);
                self.close_list("", last, indent);
            }
        }
    }

    fn statement(&mut self, statement: &Statement, indent: usize) {
        self.break_before(self.word_at(statement.span.start), indent);
        match statement.kind {
            StatementKind::Have { formula: Some(formula), proof, .. } => self.claim(formula, proof, indent),
            StatementKind::Have { formula: None, proof, .. } => self.headed(proof, indent),
            StatementKind::Let(binding) => self.headed(binding.value, indent),
            StatementKind::Rewrite { equation, .. } => self.expression(equation, indent),
        }
    }

    /// Operands joined by operators of one level. They fill each line, which then ends with an operator.
    fn chain(&mut self, chain: &Expression, level: Level, indent: usize) {
        let (first, _) = self.words_of(chain.span);
        let stands_alone = first == self.line_start
            && matches!(self.words[first - 1].kind, TokenKind::Assign | TokenKind::Colon | TokenKind::Dot);
        let continuation = if stands_alone { indent } else { indent + STEP };
        let (mut pending, mut indent, mut previous_line) = (vec![chain], indent, None);
        while let Some(operand) = pending.pop() {
            let (first, last) = self.extent(operand);
            if let Binary(operator, left, right) = operand.kind
                && operator.level() == level
                && (std::ptr::eq(operand, chain) || first == self.word_at(operand.span.start))
            {
                pending.extend([right, left]);
                continue;
            }
            let is_cut = self.words[first - 1].gap.is_none();
            self.write_before(first - usize::from(is_cut));
            if previous_line.is_some_and(|line| is_cut || line != self.line_start || !self.fits(self.with_tail(last))) {
                indent = continuation;
                self.break_before(first, indent);
            }
            previous_line = Some(self.line_start);
            self.expression(operand, indent);
        }
    }

    /// Items between brackets. The last may spread over several lines while the others stay on the first.
    fn list(&mut self, items: &[&Expression], close: usize, indent: usize) {
        let Some(last) = items.last() else { return };
        self.write_before(self.extent(items[0]).0);
        let opens = |opening| self.opens(last, opening, |word| self.fits(word));
        if opens(Opening::Brace) || opens(Opening::Binders) {
            return self.expression(last, indent);
        }
        items.iter().for_each(|item| self.on_next_line(item, indent + STEP));
        self.close_list(",", close, indent);
    }

    /// The elements of a list. Names and numerals fill each line, and others have one each.
    fn elements(&mut self, items: &[&Expression], rest: Option<&Expression>, close: usize, indent: usize) {
        let fills = items.iter().all(|item| matches!(item.kind, Name(_) | Numeral(_) | Negate(_) | True | False));
        for (position, item) in items.iter().enumerate() {
            let (first, last) = self.extent(item);
            self.write_before(first - usize::from(self.words[first - 1].gap.is_none()));
            if position == 0 || !fills || !self.fits(last + 1) {
                self.break_before(first, indent + STEP);
            }
            self.expression(item, indent + STEP);
        }
        if let Some(rest) = rest {
            self.break_before(self.extent(rest).0 - 1, indent + STEP);
            self.expression(rest, indent + STEP);
        }
        self.close_list(if items.is_empty() && rest.is_none() { "" } else { "," }, close, indent);
    }

    /// Items that each have a heading, which starts the given span, and a body.
    fn one_on_each_line<'a>(
        &mut self,
        items: impl Iterator<Item = (Span, &'a Expression<'a>)>,
        close: usize,
        indent: usize,
    ) {
        let mut separator = "";
        for (heading, body) in items {
            self.break_before(self.word_at(heading.start), indent + STEP);
            self.headed(body, indent + STEP);
            separator = ",";
        }
        self.close_list(separator, close, indent);
    }

    fn conditional<'a>(&mut self, mut conditional: &'a If<'a>, indent: usize) {
        if self.opens(conditional.otherwise, Opening::Brace, |word| self.fits(word)) {
            return self.expression(conditional.otherwise, indent);
        }
        loop {
            self.expression(conditional.condition, indent + STEP);
            self.body(conditional.then, indent);
            let (next, _) = self.extent(conditional.otherwise);
            let after_lone_brace = self.line_start == next - 2 && self.words[next - 2].kind == TokenKind::CloseBrace;
            if !after_lone_brace {
                self.break_before(next - 1, indent);
            }
            match conditional.otherwise.kind {
                If(inner) => conditional = inner,
                _ => return self.body(conditional.otherwise, indent),
            }
        }
    }

    /// The first and the last word in a span.
    fn words_of(&self, span: Span) -> (usize, usize) {
        (self.word_at(span.start), self.word_at(span.end) - 1)
    }

    /// The first and the last word of an expression, with the parentheses that group it.
    fn extent(&self, expression: &Expression) -> (usize, usize) {
        let (mut first, mut last) = self.words_of(expression.span);
        while self.words[first - 1].kind == TokenKind::OpenParenthesis
            && self.words[last + 1].kind == TokenKind::CloseParenthesis
            && !ends_operand(self.words[first - 2].kind)
        {
            (first, last) = (first - 1, last + 1);
        }
        (first, last)
    }
}

fn arms_of(kind: ExpressionKind<'_>) -> &[Arm<'_>] {
    match kind {
        Match(split) => split.arms,
        Induction(induction) => induction.arms,
        Cases(_, arms) => arms,
        _ => &[],
    }
}

fn bound_of<'a>(group: &BinderGroup<'a>) -> Option<&'a Expression<'a>> {
    if let Annotation::Bound { limit, .. } = group.annotation { Some(limit) } else { None }
}

/// The innermost part of data such as `cons(1, cons(2, cons(3, …)))` or `S(S(S(…)))`, which is filled into lines so
/// that it does not become a staircase.
fn end_of_long_literal<'a>(call: &Expression<'a>) -> Option<&'a Expression<'a>> {
    const LONG: usize = 8;
    fn link<'a>(call: &Expression<'a>) -> Option<(&'a str, &'a Expression<'a>)> {
        let is_simple = |item: &&Expression| matches!(item.kind, Name(_) | Numeral(_) | Negate(_));
        match call.kind {
            Call(Expression { kind: Name(name), .. }, [items @ .., rest]) if items.iter().all(is_simple) => {
                Some((name, rest))
            }
            _ => None,
        }
    }
    let (constructor, _) = link(call)?;
    let links = std::iter::successors(link(call), |(_, rest)| link(rest)).take_while(|&(name, _)| name == constructor);
    links.skip(LONG - 1).last().map(|(_, rest)| rest)
}
