//! Any bytes are read as a state file. What is accepted is true, and is the same once written and read again.

#![no_main]

use std::io::Cursor;

use hae_elab::{Checker, NoFiles, Options, Source};
use hae_eval::{Control, Parameters, state_file};
use hae_extract::{Merge, Monad, Program};

/// Claims about each kind of sort. `state.json` refutes each of them.
const SOURCE: &str = "data List = nil | cons(Int, List);
theorem guesses : forall n, z: Int, l: List. true := fun n, z, l => {
  have _ := em(forall y. y < n);
  have _ := em(forall y: Int. z <= y);
  have _ := em(forall y: List. y = l);
  trivial
};";

fn program() -> Program {
    let module = Checker::new(Options::default()).check(Source::new("guesses.hae", SOURCE), &NoFiles);
    let (_, theorem) = module.theorems().next().expect("the theorem is accepted");
    let program = Program::new(Monad::Interactive, Merge::First);
    program.extract(theorem, &[]).expect("the theorem has a realizer");
    let seed = state_file::read(
        Cursor::new(include_bytes!("../state.json")),
        &program,
        &Parameters::default(),
        &Control::default(),
    );
    assert_eq!(seed.expect("the seed is a state of this program").facts().len(), 3);
    program
}

thread_local! {
    static PROGRAM: Program = program();
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    PROGRAM.with(|program| {
        let read =
            |bytes: &[u8]| state_file::read(Cursor::new(bytes), program, &Parameters::default(), &Control::default());
        let Ok(knowledge) = read(bytes) else { return };
        for fact in knowledge.facts() {
            let (hole, counterexample) = (&fact.holes[0], &fact.counterexample);
            let claim = program.claim(fact.claim);
            assert!(hole.fits(&claim.holes[0]) && counterexample.fits(&claim.sort));
            assert!(match claim.sort {
                hae_kernel::Sort::Nat => counterexample.as_number() >= hole.as_number(),
                hae_kernel::Sort::Int => counterexample.as_number() < hole.as_number(),
                _ => counterexample != hole,
            });
        }
        let write = |knowledge| {
            let mut text = Vec::new();
            state_file::write(program, &knowledge, &mut text).map(|()| text).expect("a vector takes any text")
        };
        let written = write(knowledge);
        assert_eq!(write(read(&written).expect("a written state is read")), written);
    });
});
