//! Running a whole suite before failing, so that every failure is named.

/// The outcome of a suite so far.
#[derive(Debug, Default)]
pub struct Report {
    passed: usize,
    failures: Vec<String>,
}

impl Report {
    /// Records the outcome of one case.
    pub fn record(&mut self, case: &str, outcome: Result<(), String>) {
        match outcome {
            Ok(()) => self.passed += 1,
            Err(reason) => self.failures.push(format!("{case}: {reason}")),
        }
    }

    /// Fails if any case failed or none ran, and otherwise returns how many passed.
    #[track_caller]
    pub fn finish(self, suite: &str) -> usize {
        let Self { passed, failures } = self;
        let total = passed + failures.len();
        assert!(failures.is_empty(), "{suite}: {passed} of {total}\n{}", failures.join("\n"));
        assert!(passed > 0, "{suite} has no cases");
        println!("{suite}: {passed} of {total}");
        passed
    }
}
