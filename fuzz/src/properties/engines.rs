//! The engines agree with each other, and on ordinary programs with the kernel.

use std::fmt::Debug;
use std::sync::atomic::Ordering::Relaxed;

use hae_elab::{Checker, Meaning, NoFiles, Options, Source};
use hae_eval::{Control, EngineKind, Evaluated, HAS_NATIVE_CODE, Limits, Parameters, Stop, Value};
use hae_kernel::{Budget, Expression, Head};

use super::{Trial, Verdict};
use crate::case::LIMITS;
use crate::program::program;

const MOST_STEPS: u64 = 100_000;

impl Trial<'_> {
    /// What all the engines give, or `None` if one reaches a limit. Native code must take the bytecode's steps.
    pub(super) fn on_every_engine<T: PartialEq + Debug>(
        &mut self,
        run: impl Fn((EngineKind, &Control)) -> Result<T, Stop>,
    ) -> Verdict<Option<T>> {
        let (mut expected, mut steps) = (None, 0);
        let native = HAS_NATIVE_CODE.then_some(EngineKind::Native);
        for engine in [EngineKind::Reference, EngineKind::Bytecode].into_iter().chain(native) {
            let limits =
                Limits { max_steps: Some(MOST_STEPS), max_bits: LIMITS.number_bits as u64, ..Limits::default() };
            let control = &Control { audits: true, ..Control::new(limits) };
            let found = match run((engine, control)) {
                Err(Stop::Limit(_)) if engine != EngineKind::Native => return Ok(None),
                found => found.map_err(|stop| format!("the {engine:?} engine stops: {stop:?}"))?,
            };
            if let Some(expected) = expected.as_ref().filter(|&expected| *expected != found) {
                return Err(format!("the reference engine gives {expected:?},\nand the {engine:?} one {found:?}"));
            }
            let (before, taken) = (steps, control.steps.load(Relaxed));
            if engine == EngineKind::Native && taken != before {
                return Err(format!("the bytecode takes {before} steps, and native code {taken}"));
            } else if control.is_native.load(Relaxed) {
                self.coverage.count("runs in native code");
            }
            (expected, steps) = (Some(found), taken);
        }
        Ok(expected)
    }

    pub(super) fn computing(&mut self) -> Verdict {
        let text = program(&mut self.choices);
        (self.property, self.subject, self.program) = ("computed", None, text.clone());
        let mut checker = Checker::new(Options { jobs: 1, ..Options::default() });
        let module = checker.check(Source::new("program.hae", text), &NoFiles);
        if let Some(error) = module.diagnostics().first() {
            return Err(format!("the program is refused: {}", error.message));
        }
        let Some(Meaning::Definition(main)) = module.declarations().last().and_then(|it| it.meaning()) else {
            return Err("the program does not end with a definition".to_owned());
        };
        let main = Expression::new(Head::Call(main.clone()), []);
        // The kernel goes first, since its steps bound the size of the value too.
        let Ok(expected) = hae_kernel::evaluate(&main, &mut Budget::new(LIMITS)) else { return self.inconclusive() };
        let expected = Value::of(&expected).ok_or("the kernel gives no value")?;
        if expected.size() > MOST_STEPS {
            return self.inconclusive();
        }
        match self
            .on_every_engine(|(engine, control)| hae_eval::evaluate(engine, &main, &Parameters::default(), control))?
        {
            Some(Evaluated::Value(found)) if found == expected => self.passed("programs computed"),
            Some(found) => Err(format!("the kernel gives {expected},\nand the engines {found:?}")),
            None => self.inconclusive(),
        }
    }
}
