//! An error rate and its confidence interval, for errors that come in bunches.

/// The normal distribution's 97.5% point.
const Z: f64 = 1.96;
/// The same of Student's t, from one degree of freedom on.
const T: [f64; 5] = [12.71, 4.30, 3.18, 2.78, 2.57];

/// Sums over independent trials, each of which had some errors in some tries.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rate {
    pub errors: u64,
    pub tries: u64,
    trials: usize,
    errors_squared: f64,
    tries_squared: f64,
    errors_by_tries: f64,
}

impl Rate {
    pub fn add_trial(&mut self, errors: u64, tries: u64) {
        self.errors += errors;
        self.tries += tries;
        self.trials += 1;
        self.errors_squared += (errors * errors) as f64;
        self.tries_squared += (tries * tries) as f64;
        self.errors_by_tries += (errors * tries) as f64;
    }

    pub fn mean(&self) -> f64 {
        self.errors as f64 / self.tries as f64
    }

    /// Wilson's 95% interval, for as many independent tries as would scatter like the trials did.
    pub fn interval(&self) -> (f64, f64) {
        let (mean, tries) = (self.mean(), self.effective_tries());
        let slack = Z * Z / tries;
        let centre = (mean + slack / 2.0) / (1.0 + slack);
        let reach = (slack * (mean * (1.0 - mean) + slack / 4.0)).sqrt() / (1.0 + slack);
        (
            (centre - reach).clamp(0.0, mean),
            (centre + reach).clamp(mean, 1.0),
        )
    }

    /// After Korn and Graubard, "Confidence intervals for proportions with small expected number of
    /// positive counts estimated from survey data", 1998.
    fn effective_tries(&self) -> f64 {
        let (mean, tries, trials) = (self.mean(), self.tries as f64, self.trials as f64);
        if self.trials < 2 {
            return 1.0;
        }
        let scatter = self.errors_squared - 2.0 * mean * self.errors_by_tries
            + mean * mean * self.tries_squared;
        let variance = scatter / (tries * tries) * trials / (trials - 1.0);
        let independent = if variance > 0.0 {
            mean * (1.0 - mean) / variance
        } else {
            tries
        };
        let t = T
            .get(self.trials - 2)
            .copied()
            .unwrap_or(Z + 2.9 / (trials - 1.0));
        (independent.min(tries) * (Z / t).powi(2)).max(trials)
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    /// Of 400 intervals, those that hold the true rate of 2%, and their mean width.
    fn coverage(bunch: u64) -> (usize, f64) {
        let mut random = StdRng::seed_from_u64(bunch);
        let intervals: Vec<_> = (0..400)
            .map(|_| {
                let mut rate = Rate::default();
                for _ in 0..20 {
                    let bunches = (0..1000 / bunch).filter(|_| random.random_bool(0.02));
                    rate.add_trial(bunches.count() as u64 * bunch, 1000);
                }
                rate.interval()
            })
            .collect();
        let holding = intervals
            .iter()
            .filter(|(low, high)| (*low..=*high).contains(&0.02));
        let width: f64 = intervals.iter().map(|(low, high)| high - low).sum();
        (holding.count(), width / 400.0)
    }

    #[test]
    fn intervals_hold_the_true_rate_and_widen_when_errors_come_in_bunches() {
        let (single, bunched) = (coverage(1), coverage(25));
        assert!(
            single.0 >= 368 && bunched.0 >= 368,
            "{single:?} {bunched:?}"
        );
        assert!(
            single.1 < 0.005 && bunched.1 > 4.0 * single.1,
            "{single:?} {bunched:?}"
        );
    }
}
