//! Means with confidence intervals.

use serde::Serialize;

/// The 97.5th percentile of Student's t, by degrees of freedom from 1.
const STUDENT: [f64; 12] =
    [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228, 2.201, 2.179];

/// A mean, and how far it may be from the true one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean over everything that was measured, or 0 if nothing was.
    pub mean: f64,
    /// Half the width of the 95% confidence interval, if there were at least two samples.
    pub margin: Option<f64>,
}

impl Estimate {
    /// The ratio of two totals, from independent samples of both, such as days waited and courses.
    ///
    /// Unlike a mean of the samples' own ratios, it gives each course the same weight.
    pub(super) fn of_ratio(samples: impl Iterator<Item = (f64, f64)> + Clone) -> Self {
        let count = samples.clone().count();
        let (amount, base) =
            samples.clone().fold((0.0, 0.0), |(amount, base), (a, b)| (amount + a, base + b));
        if base == 0.0 {
            return Self::default();
        }
        let mean = amount / base;
        let squares: f64 = samples.map(|(a, b)| (a - mean * b).powi(2)).sum();
        let margin = (count > 1)
            .then(|| student(count - 1) * (squares * count as f64 / (count - 1) as f64).sqrt() / base);
        Self { mean, margin }
    }
}

/// Beyond the table, the first terms of the Cornish-Fisher expansion are right to three digits.
fn student(freedom: usize) -> f64 {
    let inverse = 1.0 / freedom as f64;
    STUDENT.get(freedom - 1).copied().unwrap_or(1.96 + 2.372 * inverse + 2.823 * inverse * inverse)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_samples_give_the_textbook_interval() {
        let estimate = Estimate::of_ratio([2.0, 4.0, 4.0, 6.0].into_iter().map(|value| (value, 1.0)));
        assert_eq!(estimate.mean, 4.0);
        assert!((estimate.margin.unwrap() - 3.182 * (8.0_f64 / 3.0).sqrt() / 2.0).abs() < 1e-9);
        assert!((student(30) - 2.042).abs() < 0.001);
    }

    #[test]
    fn one_sample_has_no_interval_and_none_has_no_mean() {
        assert_eq!(Estimate::of_ratio([(6.0, 3.0)].into_iter()), Estimate { mean: 2.0, margin: None });
        assert_eq!(Estimate::of_ratio([(0.0, 0.0); 3].into_iter()), Estimate::default());
    }
}
