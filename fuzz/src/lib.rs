//! Internal to `hae`: generates derivations, and tests every stage of the product on them.
//!
//! A run is determined by its seed: each case depends on that and on its own number alone, whichever thread tries it.

mod case;
mod choices;
mod coverage;
mod generate;
mod mutate;
mod naive;
mod program;
mod properties;
mod traverse;

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use choices::Genome;
pub use coverage::Coverage;
use hae_kernel::Theorem;
use properties::{Violation, try_case};

/// The naive checker recurses without a guard, as far as its fuel lasts.
const STACK_SIZE: usize = 64 << 20;

pub struct Options<'a> {
    pub seed: u64,
    /// The numbers of the cases to try.
    pub cases: std::ops::Range<u64>,
    pub threads: usize,
    /// Asked before each case, with the number of those begun so far. The run ends when it says no.
    pub go_on: &'a (dyn Fn(u64) -> bool + Sync),
}

pub struct Report {
    pub cases: u64,
    pub coverage: Coverage,
    /// The run ends at the first failure.
    pub failure: Option<Failure>,
}

/// A property that does not hold, on a case that has been shrunk.
#[derive(Debug)]
pub struct Failure {
    pub case: u64,
    pub property: &'static str,
    pub message: String,
    /// A `.hae` file with the theorem at fault, under a comment that says what went wrong.
    pub source: String,
}

pub fn fuzz(options: &Options) -> std::io::Result<Report> {
    let (next, failed) = (AtomicU64::new(options.cases.start), AtomicBool::new(false));
    let work = || {
        let mut report = Report { cases: 0, coverage: Coverage::default(), failure: None };
        while !failed.load(Relaxed) && (options.go_on)(next.load(Relaxed) - options.cases.start) {
            let case = next.fetch_add(1, Relaxed);
            if case >= options.cases.end {
                break;
            }
            report.cases += 1;
            let genome = Genome::new(options.seed, case);
            if let Err(violation) = try_case(&genome, &mut report.coverage) {
                failed.store(true, Relaxed);
                let violation = shrink(&genome, violation);
                let source = violation.source(&format!("hae fuzz --seed {} --first {case} --cases 1", options.seed));
                report.failure =
                    Some(Failure { case, property: violation.property, message: violation.message, source });
            }
        }
        report
    };
    std::thread::scope(|scope| {
        let spawn = |_| std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work);
        let workers: Vec<_> = (1..options.threads).map_while(|thread| spawn(thread).ok()).collect();
        let join = |worker: std::thread::ScopedJoinHandle<Report>| {
            worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        let first = spawn(0).map(join)?;
        Ok(workers.into_iter().map(join).fold(first, Report::merge))
    })
}

/// The last theorem of a case within EM1, for tests that need another tool to judge it.
pub fn theorem(seed: u64, case: u64) -> Option<Theorem> {
    last_theorem(seed, case, false)
}

/// The same for a case that may use the excluded middle at any formula.
pub fn classical_theorem(seed: u64, case: u64) -> Option<Theorem> {
    last_theorem(seed, case, true)
}

fn last_theorem(seed: u64, case: u64, is_classical: bool) -> Option<Theorem> {
    let mut case = generate::generate(&mut Genome::new(seed, case).choices(), is_classical).ok()?;
    case.theorems.pop().map(|(_, theorem)| theorem)
}

impl Report {
    fn merge(mut self, other: Self) -> Self {
        self.coverage.merge(other.coverage);
        let failure = self.failure.into_iter().chain(other.failure).min_by_key(|failure| failure.case);
        Self { cases: self.cases + other.cases, coverage: self.coverage, failure }
    }
}

/// The violation of the same property, once each switch that it does not need is off.
fn shrink(genome: &Genome, original: Box<Violation>) -> Box<Violation> {
    let simplest = (0..choices::SWITCHES).fold((genome.clone(), original), |(genome, violation), switch| {
        let simpler = genome.without(switch);
        match try_case(&simpler, &mut Coverage::default()) {
            Err(found) if found.property == violation.property => (simpler, found),
            _ => (genome, violation),
        }
    });
    simplest.1
}
