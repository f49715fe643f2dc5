//! Vectors in three dimensions.

/// The distances right, up and away from the viewer.
pub type Vector = [f64; 3];

pub(super) fn minus(a: Vector, b: Vector) -> Vector {
    [0, 1, 2].map(|axis| a[axis] - b[axis])
}

pub(super) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(super) fn cross(a: Vector, b: Vector) -> Vector {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

pub(super) fn length(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

/// The cosine of the angle between two vectors.
pub(super) fn cosine(a: Vector, b: Vector) -> f64 {
    dot(a, b) / (length(a) * length(b))
}
