//! A theorem, printed and checked again, is the same theorem.

use hae_elab::{Checker, NoFiles, Options, Source};
use hae_kernel::{Definition, Expression, Head, Operator, Parameter, Recursion, Sort};
use hae_notation::{DEFAULT_MAX_SOURCE_SIZE, source};

use super::{Trial, Verdict};
use crate::case::{Case, LIMITS};

impl Trial<'_> {
    pub(super) fn printing(&mut self, case: &Case) -> Verdict {
        let Some((claim, theorem)) = case.theorems.get(self.choices.below(case.theorems.len())) else { return Ok(()) };
        self.test("printed", claim);
        let text = source(theorem, DEFAULT_MAX_SOURCE_SIZE).map_err(|error| error.to_string())?;
        let options = Options { jobs: 1, limits: LIMITS, ..Options::default() };
        let module = Checker::new(options).check(Source::new("printed.hae", text), &NoFiles);
        match module.diagnostics().first() {
            Some(diagnostic) if diagnostic.is_limit => return self.inconclusive(),
            Some(diagnostic) => return Err(format!("the printed theorem is refused: {}", diagnostic.message)),
            None => {}
        }
        let (_, again) = module.theorems().last().ok_or("the printed file has no theorem")?;
        let is_same = Correspondence::default().expressions(theorem.statement(), again.statement());
        if !is_same || theorem.logic() != again.logic() {
            return Err("the printed theorem checks, but is another one".to_owned());
        }
        self.passed("theorems printed and checked again")
    }
}

/// Compares expressions over two copies of the same declarations, whatever their names.
#[derive(Default)]
struct Correspondence {
    /// The identities of the declarations found to correspond.
    pairs: Vec<(u64, u64)>,
}

impl Correspondence {
    fn expressions(&mut self, old: &Expression, new: &Expression) -> bool {
        let heads_agree = match (old.head(), new.head(), old.parts()) {
            // `-7` is read as one numeral.
            (Head::Operator(Operator::Negate), Head::Numeral(value, _), [operand]) => {
                return *operand == Expression::numeral(-value, Sort::Int);
            }
            (Head::Call(first), Head::Call(second), _) => {
                return self.calls((first, old.parts()), (second, new.parts()));
            }
            (Head::Parameter(old), Head::Parameter(new), _) => self.parameters(old, new),
            (Head::Bound(old, _), Head::Bound(new, _), _) | (Head::Construct(_, old), Head::Construct(_, new), _) => {
                old == new
            }
            (old, new, _) if let (Some(first), Some(second)) = (old.binder(), new.binder()) => {
                std::mem::discriminant(old) == std::mem::discriminant(new) && self.sorts(&first.sort, &second.sort)
            }
            (Head::Recurse(_), Head::Recurse(_), _) => true,
            (old, new, _) => old == new,
        };
        heads_agree && self.sorts(old.sort(), new.sort()) && self.all(old.parts(), new.parts(), Self::expressions)
    }

    /// The two definitions may list their parameters in different orders. Comparing the bodies pairs those.
    fn calls(
        &mut self,
        (old, old_parts): (&Definition, &[Expression]),
        (new, new_parts): (&Definition, &[Expression]),
    ) -> bool {
        let count = old.parameters().len();
        self.definitions(old, new)
            && self.all(&old_parts[count..], &new_parts[count..], Self::expressions)
            && old.parameters().iter().zip(old_parts).all(|(parameter, value)| {
                let is_its_copy = |other: &Parameter| self.pairs.contains(&(parameter.identity(), other.identity()));
                new.parameters().iter().position(is_its_copy).is_some_and(|at| self.expressions(value, &new_parts[at]))
            })
    }

    fn definitions(&mut self, old: &Definition, new: &Definition) -> bool {
        self.declarations((old.identity(), new.identity()), |it| {
            let recursions_agree = match (old.recursion(), new.recursion()) {
                (Recursion::Guarded(old), Recursion::Guarded(new)) => it.expressions(old, new),
                (old, new) => old == new,
            };
            recursions_agree
                && old.parameters().len() == new.parameters().len()
                && it.expressions(old.body(), new.body())
        })
    }

    fn parameters(&mut self, old: &Parameter, new: &Parameter) -> bool {
        self.declarations((old.identity(), new.identity()), |it| {
            it.all(old.domain(), new.domain(), Self::sorts) && it.sorts(old.result(), new.result())
        })
    }

    fn sorts(&mut self, old: &Sort, new: &Sort) -> bool {
        let (Sort::Data(first), Sort::Data(second)) = (old, new) else { return old == new };
        self.declarations((first.identity(), second.identity()), |it| {
            old.constructor_count() == new.constructor_count()
                && (0..old.constructor_count()).all(|index| it.all(&old.fields(index), &new.fields(index), Self::sorts))
        })
    }

    /// Each declaration corresponds to one other. Their contents are compared when they are first met.
    fn declarations(&mut self, pair: (u64, u64), contents_agree: impl FnOnce(&mut Self) -> bool) -> bool {
        if let Some(known) = self.pairs.iter().find(|known| known.0 == pair.0 || known.1 == pair.1) {
            return *known == pair;
        }
        self.pairs.push(pair);
        contents_agree(self)
    }

    fn all<T>(&mut self, old: &[T], new: &[T], agree: fn(&mut Self, &T, &T) -> bool) -> bool {
        old.len() == new.len() && old.iter().zip(new).all(|(old, new)| agree(self, old, new))
    }
}
