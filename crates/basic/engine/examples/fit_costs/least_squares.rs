//! Least squares with no negative unknown, by descent along one coordinate at a time.

/// The sum of some unknowns, each times its factor, and what that should be.
pub struct Equation {
    pub factors: Vec<(usize, f64)>,
    pub value: f64,
}

impl Equation {
    pub fn error(&self, unknowns: &[Option<f64>]) -> f64 {
        let product = |&(at, factor): &(usize, f64)| factor * unknowns[at].unwrap_or_default();
        self.factors.iter().map(product).sum::<f64>() - self.value
    }
}

const ROUNDS: usize = 8;
const SWEEPS: usize = 800;
/// An equation that errs by more than this counts for less, so that an oddity of one statement does
/// not spread to the weights that it shares with others.
const TOLERANCE: f64 = 0.02;
/// Overshooting each step makes the descent converge much sooner.
const RELAXATION: f64 = 1.7;

/// Returns the unknowns that fit best. One that is in no equation is `None`.
pub fn solve(equations: &[Equation], count: usize) -> Vec<Option<f64>> {
    let mut columns = vec![Vec::new(); count];
    for (row, equation) in equations.iter().enumerate() {
        for &(at, factor) in &equation.factors {
            columns[at].push((row, factor));
        }
    }
    let mut unknowns = vec![0.0; count];
    let mut errors: Vec<f64> = equations.iter().map(|equation| -equation.value).collect();
    let mut trust = vec![1.0; equations.len()];
    for _ in 0..ROUNDS {
        for _ in 0..SWEEPS {
            for (unknown, column) in unknowns.iter_mut().zip(&columns) {
                improve(unknown, column, &trust, &mut errors);
            }
        }
        for (trust, error) in trust.iter_mut().zip(&errors) {
            *trust = TOLERANCE / error.abs().max(TOLERANCE);
        }
    }
    let solved = unknowns.into_iter().zip(columns);
    solved
        .map(|(unknown, column)| (!column.is_empty()).then_some(unknown))
        .collect()
}

fn improve(unknown: &mut f64, column: &[(usize, f64)], trust: &[f64], errors: &mut [f64]) {
    let mut slope = 0.0;
    let mut curvature = f64::MIN_POSITIVE;
    for &(row, factor) in column {
        slope += trust[row] * factor * errors[row];
        curvature += trust[row] * factor * factor;
    }
    let step = (-RELAXATION * slope / curvature).max(-*unknown);
    *unknown += step;
    for &(row, factor) in column {
        errors[row] += step * factor;
    }
}
