//! The optimiser and the fast engine, without the checker and the start of the process.

use criterion::{Criterion, criterion_group, criterion_main};
use hae_elab::{Checker, NoFiles, Options, Source};
use hae_eval::{Control, EngineKind, Job, Knowledge, Meaning, Parameters, learn, start};
use hae_extract::driver::{self, Plan, Signature, Treatment};
use hae_extract::{Merge, Monad, Program, Term};
use hae_kernel::{Budget, Limits};

/// A call of a theorem whose hypotheses, if any, are decidable.
struct Workload {
    program: Program,
    term: Term,
    parameters: Parameters,
}

impl Workload {
    /// `values` are those of the theorem's parameters, in order.
    fn new(text: &str, theorem: &str, arguments: &[&str], values: &[&str]) -> Self {
        let module = Checker::new(Options::default()).check(Source::new("workload.hae", text), &NoFiles);
        let declaration = module.lookup(theorem).expect("the theorem is declared");
        let theorem = declaration.theorem().expect("the theorem is proved");
        let signature = Signature::of(theorem.statement(), &mut Budget::new(Limits::default())).expect("it is small");
        let read = |(text, binder): (&&str, &hae_kernel::Binder)| module.expression("", text, Some(&binder.sort));
        let arguments = arguments.iter().zip(signature.arguments()).map(read).collect::<Result<Vec<_>, _>>();
        let mut parameters = Parameters::default();
        for (parameter, text) in theorem.parameters().iter().zip(values) {
            parameters.insert(parameter.clone(), Meaning::Term(module.value("", text, parameter).expect("a value")));
        }

        let monad = if theorem.uses_excluded_middle() { Monad::Interactive } else { Monad::Identity };
        let program = Program::new(monad, Merge::First);
        let realizer = program.extract(theorem, &[]).expect("the theorem has a realizer");
        let treatments = signature.hypotheses().map(|_| Treatment::Evaluate).collect();
        let plan = Plan {
            realizer,
            signature,
            treatments,
            asks: Vec::new(),
            series: None,
            always_walks: false,
            most_instances: None,
        };
        let term = driver::build(&program, &plan, &arguments.expect("closed terms")).expect("a driver").term;
        Self { program, term, parameters }
    }

    fn job<'a>(&'a self, control: &'a Control) -> Job<'a> {
        Job { program: &self.program, term: self.term, parameters: &self.parameters, check_assumed: false, control }
    }
}

macro_rules! case {
    ($name:literal) => {
        include_str!(concat!("../../tests/cases/", $name, ".hae"))
    };
}

fn engine(criterion: &mut Criterion) {
    let control = Control::default();
    for (name, workload) in [
        ("loop", Workload::new(case!("accept/divmod"), "divmod", &["1000000", "7"], &[])),
        ("large numbers", Workload::new(case!("accept/bezout"), "bezout", &["3^5000", "2^7000 + 1"], &[])),
        ("lists", Workload::new(case!("accept/sort"), "sort", &["scrambled(1000)"], &[])),
        ("memo", Workload::new(case!("accept/fibonacci"), "fibonacci", &["10000"], &[])),
        ("backtracks", Workload::new(case!("accept/minimum"), "no_descent", &["1"], &["fun x => 10000 - x"])),
        ("snapshots", Workload::new(case!("engines/rounds"), "deep_guesses", &["100", "1000"], &[])),
    ] {
        let job = workload.job(&control);
        criterion.bench_function(&format!("engine/compile/{name}"), |bencher| {
            bencher.iter(|| start(EngineKind::Fast, job).expect("it compiles"));
        });
        criterion.bench_function(&format!("engine/compile and run/{name}"), |bencher| {
            bencher.iter(|| learn(EngineKind::Fast, job, &mut Knowledge::default(), |_| {}).expect("it ends"));
        });
    }
}

criterion_group!(benches, engine);
criterion_main!(benches);
