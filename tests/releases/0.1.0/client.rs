//! A program written against release 0.1.0. It names all that `hae` and `hae-kernel` offer there, each with its type.
//!
//! It is a test by compiling. No pattern has a wildcard unless the type is `#[non_exhaustive]`, so a new variant or field
//! fails too.

#![allow(dead_code, clippy::type_complexity, reason = "most of it is only to be type-checked")]

use std::fmt::{self, Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// `is!(value: Type)` holds if the value has the type.
macro_rules! is {
    ($($value:ident: $kind:ty),* $(,)?) => {{ $(let _: $kind = $value;)* }};
}

/// `offers! { path => Type; }` holds if each function or constant has its type.
macro_rules! offers {
    ($($item:expr => $kind:ty;)*) => { $(let _: $kind = $item;)* };
}

/// `implement!(Type, … => Trait + …)` holds if each type has all the traits.
macro_rules! implement {
    ($($kind:ty),+ => $($bounds:tt)+) => {
        const _: () = {
            const fn holds<T: $($bounds)+>() {}
            $(holds::<$kind>();)+
        };
    };
}

mod kernel {
    use hae_kernel::{
        Binder, Bounded, Budget, Case, Constructor, DataType, Definition, Delayed, Derivation, Error, Expression,
        Field, Formula, Head, Integer, Law, Limit, Limits, Name, Operator, Parameter, Parts, Recursion, Rule, Side,
        Sort, Step, Term, Theorem,
    };
    use smallvec::SmallVec;

    use super::*;

    implement!(
        Binder, Budget, Case, Constructor, DataType, Definition, Delayed, Derivation, Error, Expression, Field, Head,
        Law, Limit, Limits, Operator, Parameter, Recursion, Rule, Side, Sort, Step, Theorem
        => Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static
    );
    implement!(Bounded<'static> => Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    implement!(Budget, Case, Constructor, Derivation, Rule => Debug);
    implement!(Error, Field, Limit, Limits, Recursion, Step => Debug + Eq);
    implement!(
        Binder, DataType, Definition, Expression, Head, Law, Operator, Parameter, Side, Sort, Theorem
        => Debug + Eq + Hash
    );
    implement!(Law, Limit, Limits, Operator, Side => Copy);
    implement!(Error, Limit => std::error::Error);
    implement!(Sort => Display);
    implement!(Limits => Default);
    implement!(Derivation => From<Rule>);
    implement!(Delayed => From<Formula>);

    /// The types of other crates are part of the interface, so their major versions are too.
    fn aliases(term: Term, formula: Formula, parts: Parts, integer: Integer, name: Name) {
        is!(term: Expression, formula: Expression, parts: SmallVec<[Expression; 2]>);
        is!(integer: dashu_int::IBig, name: smol_str::SmolStr);
    }

    fn step(step: Step) {
        match step {
            Step::Denial => {}
            Step::Premise(position) => is!(position: usize),
            Step::Natural(term) | Step::Square(term) => is!(term: Term),
            Step::Product(left, right) => is!(left: usize, right: usize),
            Step::Multiple(term, line) => is!(term: Term, line: usize),
            Step::Sum(multiples) => is!(multiples: Vec<(Integer, usize)>),
            Step::Cut(line, divisor) => is!(line: usize, divisor: Integer),
        }
    }

    fn recursion(recursion: Recursion) {
        match recursion {
            Recursion::None => {}
            Recursion::Structural(position) => is!(position: usize),
            Recursion::Guarded(measure) => is!(measure: Term),
        }
    }

    fn rule(rule: Rule) {
        match rule {
            Rule::Truth | Rule::Reflexivity | Rule::Compute => {}
            Rule::Hypothesis(level) => is!(level: usize),
            Rule::Theorem(theorem, values) => is!(theorem: Theorem, values: Vec<Expression>),
            Rule::Stated(formula, premise) => is!(formula: Formula, premise: Derivation),
            Rule::AndElimination(side, premise) | Rule::OrIntroduction(side, premise) => {
                is!(side: Side, premise: Derivation)
            }
            Rule::ImpliesElimination(first, second) | Rule::AndIntroduction(first, second) => {
                is!(first: Derivation, second: Derivation)
            }
            Rule::ForallElimination(premise, term) | Rule::ExistsIntroduction(term, premise) => {
                is!(premise: Derivation, term: Term)
            }
            Rule::Rewrite(motive, equation, body) => is!(motive: Expression, equation: Derivation, body: Derivation),
            Rule::ExcludedMiddle(formula) => is!(formula: Formula),
            Rule::Law(law, arguments, premises) => is!(law: Law, arguments: Vec<Expression>, premises: Vec<Derivation>),
            Rule::Arithmetic(conclusion, premises, refutations) => {
                is!(conclusion: Formula, premises: Vec<Derivation>, refutations: Vec<Vec<Step>>)
            }
            Rule::Absurdity(premise) => is!(premise: Derivation),
            Rule::Have(name, fact, body) => is!(name: Name, fact: Derivation, body: Derivation),
            Rule::OrElimination(subject, left, right) => {
                is!(subject: Derivation, left: (Name, Derivation), right: (Name, Derivation))
            }
            Rule::ImpliesIntroduction(name, body) | Rule::ForallIntroduction(name, body) => {
                is!(name: Name, body: Derivation)
            }
            Rule::ExistsElimination(subject, variable, hypothesis, body) => {
                is!(subject: Derivation, variable: Name, hypothesis: Name, body: Derivation)
            }
            Rule::Match(subject, cases) => is!(subject: Term, cases: Vec<Case>),
            Rule::Induction(cases) => is!(cases: Vec<Case>),
            Rule::CompleteInduction(variable, hypothesis, body) => {
                is!(variable: Name, hypothesis: Name, body: Derivation)
            }
        }
    }

    fn head(head: Head) {
        match head {
            Head::If | Head::Match | Head::True | Head::False => {}
            Head::Equal | Head::Less | Head::LessEqual | Head::And | Head::Or | Head::Implies => {}
            Head::Variable(number, sort) | Head::Bound(number, sort) => is!(number: usize, sort: Sort),
            Head::Numeral(value, sort) => is!(value: Integer, sort: Sort),
            Head::Operator(operator) => is!(operator: Operator),
            Head::Construct(data, constructor) => is!(data: DataType, constructor: usize),
            Head::Parameter(parameter) => is!(parameter: Parameter),
            Head::Call(definition) => is!(definition: Definition),
            Head::Recurse(sort) => is!(sort: Sort),
            Head::Let(binder) | Head::Lambda(binder) | Head::Forall(binder) | Head::Exists(binder) => {
                is!(binder: Binder)
            }
        }
    }

    fn error(error: Error) {
        match error {
            Error::NotFirstOrder | Error::NoGoal => {}
            Error::Malformed(found) | Error::OutOfScope(found) | Error::NotClosed(found) => is!(found: Expression),
            Error::NotDecidable(found) | Error::False(found) | Error::NoConstructors(found) => is!(found: Expression),
            Error::WrongSort { expected, found } => is!(expected: Sort, found: Expression),
            Error::NoHypothesis(level) => is!(level: usize),
            Error::RepeatedParameter(name) | Error::EmptySort(name) | Error::NotStructural(name) => is!(name: Name),
            Error::Mismatch { expected, found } => is!(expected: Expression, found: Expression),
            Error::WrongShape { needed, found } => is!(needed: &'static str, found: Formula),
            Error::WrongCount { expected, found } => is!(expected: usize, found: usize),
            Error::Certificate(reason) => is!(reason: &'static str),
            Error::Limit(limit) => match limit {
                Limit::Steps(steps) => is!(steps: u64),
                Limit::NumberBits(bits) => is!(bits: usize),
            },
            _ => {}
        }
    }

    fn sorts(sort: Sort, field: Field) {
        match sort {
            Sort::Nat | Sort::Int | Sort::Prop => {}
            Sort::Data(data) => is!(data: DataType),
        }
        match field {
            Field::Recursive => {}
            Field::Of(sort) => is!(sort: Sort),
        }
    }

    /// `as` shows the position of a variant that has no fields.
    #[test]
    fn variants_keep_their_numbers() {
        macro_rules! in_order {
            ($kind:ident: $($variant:ident)*) => {
                for (position, variant) in [$($kind::$variant),*].into_iter().enumerate() {
                    let ($($kind::$variant)|*) = variant;
                    assert_eq!(variant as usize, position, "{variant:?}");
                }
            };
        }
        in_order!(Side: Left Right);
        in_order!(Operator: Add Subtract Multiply Divide Remainder Power Negate Embed Clamp);
        in_order!(Law: Symmetry Transitivity Zero Successor AddZero AddSuccessor MultiplyZero MultiplySuccessor Totality
            Subtraction Division Clamping PowerOfSum PowerOfEmbedding Conditional Unfold Decide);
    }

    fn structures<'a>(
        Binder { name, sort }: Binder,
        Bounded { limit, inclusive, body: matrix }: Bounded<'a>,
        Case { fields: variables, hypotheses, body }: Case,
        Constructor { name: label, fields }: Constructor,
        Limits { steps, number_bits }: Limits,
    ) {
        is!(name: Name, sort: Sort);
        is!(limit: &'a Term, inclusive: bool, matrix: &'a Formula);
        is!(variables: Vec<Name>, hypotheses: Vec<Name>, body: Derivation);
        is!(label: Name, fields: Vec<Field>);
        is!(steps: u64, number_bits: usize);
    }

    fn functions<'a, T, N: Into<Name>, Z: Into<Integer>, Level: FnOnce() -> T>(_: &'a ()) {
        offers! {
            hae_kernel::closed_form => fn(&Expression, &mut Budget) -> Result<Option<Expression>, Error>;
            hae_kernel::constructor_form => fn(&Term, &mut Budget) -> Result<Option<(usize, Vec<Term>)>, Error>;
            hae_kernel::convertible => fn(&Expression, &Expression, &mut Budget) -> Result<bool, Error>;
            hae_kernel::deep::<T> => fn(Level) -> T;
            hae_kernel::evaluate => fn(&Expression, &mut Budget) -> Result<Expression, Error>;
            hae_kernel::excluded_middle => fn(&Formula, &mut Budget) -> Result<Formula, Error>;
            hae_kernel::is_decidable => fn(&Formula, &mut Budget) -> Result<bool, Error>;
            hae_kernel::reduce => fn(&Expression, &mut Budget) -> Result<Option<Expression>, Error>;
            hae_kernel::unfold_predicates => fn(&Expression, &mut Budget) -> Result<Expression, Error>;

            Binder::new => fn(N, Sort) -> Binder;
            Bounded::of => fn(&'a Formula) -> Option<Bounded<'a>>;

            Budget::new => fn(Limits) -> Budget;
            Budget::limits => fn(&Budget) -> Limits;
            Budget::spend => fn(&mut Budget, usize) -> Result<(), Error>;

            DataType::new => fn(N, Vec<Constructor>) -> Result<DataType, Error>;
            DataType::name => fn(&DataType) -> &Name;
            DataType::identity => fn(&DataType) -> u64;
            DataType::constructors => fn(&DataType) -> &[Constructor];

            Definition::new => fn(N, &[Parameter], Vec<Binder>, Option<Term>, Term, Limits) -> Result<Definition, Error>;
            Definition::name => fn(&Definition) -> &Name;
            Definition::identity => fn(&Definition) -> u64;
            Definition::parameters => fn(&Definition) -> &[Parameter];
            Definition::arguments => fn(&Definition) -> &[Binder];
            Definition::result => fn(&Definition) -> &Sort;
            Definition::is_predicate => fn(&Definition) -> bool;
            Definition::recursion => fn(&Definition) -> &Recursion;
            Definition::body => fn(&Definition) -> &Expression;
            Definition::evaluable_body => fn(&Definition) -> &Expression;
            Definition::branches => fn(&Definition) -> bool;
            Definition::unfold => fn(&Definition, &[Expression], &mut Budget) -> Result<Expression, Error>;

            Delayed::expose => fn(Delayed, &mut Budget) -> Result<Delayed, Error>;
            Delayed::head => fn(&Delayed) -> &Head;
            Delayed::sides => fn(&Delayed) -> Option<(Delayed, Delayed)>;
            Delayed::open => fn(&Delayed, Term) -> Option<Delayed>;
            Delayed::force => fn(&Delayed) -> Formula;
            Delayed::is_plainly => fn(&Delayed, &Delayed) -> bool;

            Derivation::new => fn(Rule, u32) -> Derivation;
            Derivation::rule => fn(&Derivation) -> &Rule;
            Derivation::mark => fn(&Derivation) -> u32;
            Derivation::address => fn(&Derivation) -> usize;

            Expression::variable => fn(usize, Sort) -> Term;
            Expression::bound => fn(usize, Sort) -> Term;
            Expression::numeral => fn(Z, Sort) -> Term;
            Expression::natural => fn(Z) -> Term;
            Expression::successor => fn(Term) -> Term;
            Expression::unary => fn(Operator, Term) -> Term;
            Expression::binary => fn(Operator, Term, Term) -> Term;
            Expression::lambda => fn(Binder, Expression) -> Expression;
            Expression::truth => fn(bool) -> Formula;
            Expression::equal => fn(Term, Term) -> Formula;
            Expression::less => fn(Term, Term) -> Formula;
            Expression::less_equal => fn(Term, Term) -> Formula;
            Expression::and => fn(Formula, Formula) -> Formula;
            Expression::or => fn(Formula, Formula) -> Formula;
            Expression::implies => fn(Formula, Formula) -> Formula;
            Expression::negation => fn(Formula) -> Formula;
            Expression::forall => fn(Binder, Formula) -> Formula;
            Expression::exists => fn(Binder, Formula) -> Formula;
            Expression::from_parts => fn(Head, Parts) -> Expression;
            Expression::head => fn(&Expression) -> &Head;
            Expression::parts => fn(&Expression) -> &[Expression];
            Expression::sort => fn(&Expression) -> &Sort;
            Expression::size => fn(&Expression) -> usize;
            Expression::is_large => fn(&Expression) -> bool;
            Expression::loose_range => fn(&Expression) -> usize;
            Expression::variable_range => fn(&Expression) -> usize;
            Expression::has_parameter => fn(&Expression) -> bool;
            Expression::has_recursion => fn(&Expression) -> bool;
            Expression::has_predicate => fn(&Expression) -> bool;
            Expression::is_value => fn(&Expression) -> bool;
            Expression::is_closed => fn(&Expression) -> bool;
            Expression::address => fn(&Expression) -> usize;
            Expression::with_parts => fn(&Expression, Parts) -> Expression;
            Expression::lift => fn(&Expression, usize) -> Expression;
            Expression::instantiate => fn(&Expression, &[Term]) -> Expression;
            Expression::apply => fn(&Expression, &[Term]) -> Expression;
            Expression::under_lambdas => fn(&Expression) -> &Expression;
            Expression::mentions_bound => fn(&Expression, usize) -> bool;
            Expression::instantiate_parameters
                => fn(&Expression, &[Parameter], &[Expression], &mut Budget) -> Result<Expression, Error>;

            Head::binder => fn(&Head) -> Option<&Binder>;
            Head::binders_over => fn(&Head, usize, usize) -> usize;

            Law::instance => fn(Law, &[Expression], &mut Budget) -> Result<(Vec<Formula>, Formula), Error>;
            Law::arity => fn(Law) -> usize;

            Operator::apply => fn(Operator, &Integer, &Integer, bool, &mut Budget) -> Result<Integer, Error>;

            Parameter::new => fn(N, Vec<Sort>, Sort) -> Result<Parameter, Error>;
            Parameter::name => fn(&Parameter) -> &Name;
            Parameter::identity => fn(&Parameter) -> u64;
            Parameter::domain => fn(&Parameter) -> &[Sort];
            Parameter::result => fn(&Parameter) -> &Sort;
            Parameter::is_itself => fn(&Parameter, &Expression) -> bool;
            Parameter::as_value => fn(&Parameter) -> Expression;

            Side::choose::<T> => fn(Side, (T, T)) -> T;

            Sort::is_number => fn(&Sort) -> bool;
            Sort::constructor_count => fn(&Sort) -> usize;
            Sort::fields => fn(&Sort, usize) -> Vec<Sort>;
            Sort::construct => fn(&Sort, usize, &[Term]) -> Term;
            Sort::default_value => fn(&Sort) -> Term;

            Theorem::check => fn(N, &[Parameter], Formula, Derivation, Limits) -> Result<Theorem, Error>;
            Theorem::name => fn(&Theorem) -> &Name;
            Theorem::identity => fn(&Theorem) -> u64;
            Theorem::parameters => fn(&Theorem) -> &[Parameter];
            Theorem::statement => fn(&Theorem) -> &Formula;
            Theorem::derivation => fn(&Theorem) -> Option<&Derivation>;
            Theorem::uses_excluded_middle => fn(&Theorem) -> bool;
            Theorem::without_derivation => fn(Theorem) -> Theorem;
        }
    }

    fn new_and_fold<T: Clone, E>(
        head: Head,
        parts: impl IntoIterator<Item = Expression>,
        shortcut: impl Fn(&Expression, usize) -> Option<T>,
        combine: impl FnMut(&Expression, SmallVec<[T; 2]>, usize) -> Result<T, E>,
    ) -> Result<T, E> {
        Expression::fold::<T, E>(&Expression::new(head, parts), shortcut, combine)
    }

    #[test]
    fn the_default_limits_do_not_fall() {
        let Limits { steps, number_bits } = Limits::default();
        assert!(steps >= 100_000_000 && number_bits >= 1 << 24);
    }
}

mod checker {
    use std::io::{self, Read};
    use std::path::{Path, PathBuf};
    use std::sync::Arc;

    use hae::{Answer, Call, Diagnostic, Error, Integer, Module, Side, Theorem, Value, Witness, disk};
    use hae_kernel::{DataType, Expression, Name, Sort};

    use super::*;

    implement!(
        Answer, Call<'static>, Diagnostic, Error, Module, Theorem<'static>, Value, Witness => Send + Sync + Unpin
    );
    implement!(Answer, Diagnostic, Value, Witness => Clone + Debug + Eq + UnwindSafe + RefUnwindSafe);
    implement!(Call<'static>, Module => Clone);
    implement!(Theorem<'static> => Copy);
    implement!(Diagnostic, Value => Display);
    implement!(Value => Hash);
    implement!(Error => std::error::Error + From<hae_kernel::Error>);

    fn aliases(integer: Integer, side: Side) {
        is!(integer: hae_kernel::Integer, side: hae_kernel::Side);
    }

    fn lifetimes_shorten<'short>(theorem: Theorem<'static>, call: Call<'static>) -> (Theorem<'short>, Call<'short>) {
        (theorem, call)
    }

    fn error(error: Error) {
        match error {
            Error::Rejected(diagnostics) => is!(diagnostics: Vec<Diagnostic>),
            Error::Unreadable(path, cause) => is!(path: PathBuf, cause: io::Error),
            Error::Call(text) | Error::FalseHypothesis(text) | Error::Limit(text) | Error::Bug(text) => {
                is!(text: String)
            }
            _ => {}
        }
    }

    /// The type of a tree has no name here, but its fields can be read.
    fn value(value: Value) {
        match value {
            Value::Number(number) => is!(number: Integer),
            Value::Data(shared) => {
                let tree = Arc::as_ref(&shared);
                let (data, constructor, fields) = (&tree.data, &tree.constructor, &tree.fields);
                is!(data: &DataType, constructor: &usize, fields: &Vec<Value>);
            }
        }
    }

    fn structures(
        Answer { witnesses, choices, is_final, backtracks, assumed, .. }: Answer,
        Diagnostic { file, line, column, code, message, notes, is_limit, .. }: Diagnostic,
        Witness { name, value }: Witness,
    ) {
        is!(witnesses: Vec<Witness>, choices: Vec<Side>, is_final: bool, backtracks: u64, assumed: Vec<String>);
        is!(file: String, line: u32, column: u32, code: &'static str, message: String);
        is!(notes: Vec<String>, is_limit: bool);
        is!(name: Name, value: Value);
    }

    fn functions<'m, P, Text, Terms, Z, V, Closure, N, Namer, Stream>(_: &'m ())
    where
        P: AsRef<Path>,
        Text: ToString,
        Terms: IntoIterator<Item = Text>,
        Z: Into<Integer>,
        V: Into<Value>,
        Closure: Fn(&[Value]) -> V + Send + Sync + 'static,
        N: Display,
        Namer: Fn(&DataType, usize) -> N,
        Stream: Read,
    {
        offers! {
            hae::check => fn(&str) -> Result<Module, Error>;
            hae::check_file => fn(P) -> Result<Module, Error>;

            Module::theorem => for<'a> fn(&'a Module, &str) -> Result<Theorem<'a>, Error>;

            Theorem::name => fn(&Theorem<'m>) -> &'m str;
            Theorem::statement => fn(&Theorem<'m>) -> String;
            Theorem::uses_em => fn(&Theorem<'m>) -> bool;
            Theorem::extract => fn(&Theorem<'m>) -> Result<String, Error>;
            Theorem::call => fn(&Theorem<'m>) -> Call<'m>;

            Call::argument => fn(Call<'m>, Text) -> Call<'m>;
            Call::parameter => fn(Call<'m>, &str, Text) -> Call<'m>;
            Call::function::<V> => fn(Call<'m>, &str, Closure) -> Call<'m>;
            Call::ask => fn(Call<'m>, Terms) -> Call<'m>;
            Call::search => fn(Call<'m>, u64) -> Call<'m>;
            Call::max_steps => fn(Call<'m>, u64) -> Call<'m>;
            Call::run => fn(&Call<'m>) -> Result<Answer, Error>;

            Answer::witness => for<'a> fn(&'a Answer, &str) -> Option<&'a Value>;

            Value::from => fn(Z) -> Value;
            Value::data => fn(DataType, usize, Vec<Value>) -> Value;
            Value::size => fn(&Value) -> u64;
            Value::of => fn(&Expression) -> Option<Value>;
            Value::to_expression => fn(&Value, &Sort) -> Expression;
            Value::parse => fn(&str, &Sort) -> Option<Value>;
            Value::fits => fn(&Value, &Sort) -> bool;
            Value::as_number => fn(&Value) -> Option<&Integer>;
            Value::write::<N> => fn(&Value, &mut dyn fmt::Write, Namer) -> fmt::Result;

            disk::DEFAULT_MAX_FILE_SIZE => u64;
            disk::read => fn(&Path, u64) -> io::Result<Vec<u8>>;
            disk::read_stream => fn(Stream, Vec<u8>, u64) -> io::Result<Vec<u8>>;
        }
    }

    fn theorems(module: &Module) -> impl Iterator<Item = Theorem<'_>> + Send + Sync {
        module.theorems()
    }

    /// The type of a source has no name here either.
    fn sources(path: &Path, text: String, identity: impl Into<String>) -> io::Result<PathBuf> {
        fn is_plain(_: &(impl Debug + Send + Sync + 'static)) {}
        let [made, imported] = [disk::source(path, text), disk::import(path, 0_u64)?];
        let source = made.with_identity(identity);
        is_plain(&source);
        let (name, identity, text, stem) = (&source.name, &source.identity, &source.text, source.stem());
        is!(name: &String, identity: &String, text: &String, stem: &str);
        let position = source.position(0_u32);
        let (line, column) = (position.line, position.column);
        is!(line: u32, column: u32);
        Ok(disk::resolve(&imported, "other.hae"))
    }

    fn file(name: &str) -> Result<Module, Error> {
        hae::check_file(Path::new(env!("CARGO_MANIFEST_DIR")).join("releases/0.1.0/files").join(name))
    }

    #[test]
    fn a_module_describes_its_theorems() -> Result<(), Error> {
        let module = file("minimum.hae")?;
        let listed: Vec<_> = module.theorems().map(|theorem| (theorem.name(), theorem.uses_em())).collect();
        assert_eq!(listed, [("minimum", true), ("no_descent", true)]);
        assert_eq!(module.theorem("minimum")?.statement(), "exists x. forall y. f(x) <= f(y)");
        assert!(module.theorem("minimum")?.extract()?.contains("minimum"));
        Ok(())
    }

    #[test]
    fn calls_give_the_same_answers() -> Result<(), Error> {
        let module = file("minimum.hae")?;
        let call = module.theorem("no_descent")?.call().argument(7);
        let answer = call.clone().parameter("f", "fun x => 100 - x").run()?;
        assert_eq!(answer.witnesses, [Witness { name: "x".into(), value: 105.into() }]);
        assert_eq!((answer.is_final, answer.backtracks, answer.assumed.len()), (true, 15, 0));
        let falling = |arguments: &[Value]| (Integer::from(100) - arguments[0].as_number().unwrap()).max(Integer::ZERO);
        assert_eq!(call.function("f", falling).run()?, answer);

        let module = file("principles.hae")?;
        let call = module.theorem("lpo")?.call().parameter("f", "fun n => n / 5").ask([3]);
        let (guess, corrected) = (call.run()?, call.ask(["7"]).run()?);
        assert_eq!((guess.choices, guess.is_final), (vec![Side::Left], false));
        assert_eq!((corrected.witness("n"), &corrected.choices[..]), (Some(&7.into()), &[Side::Right][..]));

        let module = file("hypotheses.hae")?;
        assert_eq!(module.theorem("root")?.call().argument(49).search(10).run()?.witness("r"), Some(&7.into()));
        let assuming = module.theorem("falls")?.call().argument(5).parameter("g", "fun x => x - 1").run()?;
        assert_eq!(assuming.assumed.len(), 1);
        Ok(())
    }

    #[test]
    fn failures_keep_their_kinds() -> Result<(), Error> {
        let Err(Error::Rejected(errors)) = hae::check("\ntheorem wrong : 1 = 2 := compute;") else { panic!() };
        let [Diagnostic { line: 2, code: "false", is_limit: false, .. }] = errors[..] else { panic!("{errors:?}") };
        assert!(matches!(file("absent.hae"), Err(Error::Unreadable(..))));

        let module = file("divmod.hae")?;
        assert!(matches!(module.theorem("absent"), Err(Error::Rejected(_))));
        let call = module.theorem("divmod")?.call().argument(100_000);
        assert!(matches!(call.run(), Err(Error::Call(_))));
        assert!(matches!(call.clone().argument("1 +").run(), Err(Error::Rejected(_))));
        assert!(matches!(call.clone().argument(0).run(), Err(Error::FalseHypothesis(_))));
        assert!(matches!(call.clone().argument(7).parameter("absent", 1).run(), Err(Error::Call(_))));
        assert!(matches!(call.argument(7).max_steps(1000).run(), Err(Error::Limit(_))));

        let module = file("hypotheses.hae")?;
        let call = module.theorem("root")?.call().argument(49);
        assert!(matches!(call.run(), Err(Error::Call(_))));
        assert!(matches!(call.search(5).run(), Err(Error::Limit(_))));
        assert!(matches!(module.theorem("falls")?.call().argument(5).run(), Err(Error::Call(_))));
        Ok(())
    }
}
