//! Complex functions that keep their accuracy where the textbook formulas overflow or cancel.
//! Division is Smith's, and the inverse sines are Kahan's.

use num_complex::Complex64;

pub(super) fn divide(a: Complex64, b: Complex64) -> Complex64 {
    if b.re.abs() >= b.im.abs() {
        let slope = b.im / b.re;
        Complex64::new(a.re + a.im * slope, a.im - a.re * slope) / (b.re + b.im * slope)
    } else {
        let slope = b.re / b.im;
        Complex64::new(a.re * slope + a.im, a.im * slope - a.re) / (b.re * slope + b.im)
    }
}

pub(super) fn sqrt(z: Complex64) -> Complex64 {
    if !z.is_finite() || z == Complex64::ZERO {
        return z.sqrt();
    }
    let larger = (z.re.abs() / 2.0 + z.norm() / 2.0).sqrt();
    let smaller = z.im.abs() / (2.0 * larger);
    let (re, im) = if z.re >= 0.0 { (larger, smaller) } else { (smaller, larger) };
    Complex64::new(re, im.copysign(z.im))
}

pub(in crate::vm) fn asin(z: Complex64) -> Complex64 {
    let (below, above) = roots(z);
    Complex64::new(z.re.atan2((below * above).re), (below.conj() * above).im.asinh())
}

pub(in crate::vm) fn acos(z: Complex64) -> Complex64 {
    let (below, above) = roots(z);
    Complex64::new(2.0 * below.re.atan2(above.re), (above.conj() * below).im.asinh())
}

/// The roots of 1 - z and 1 + z.
fn roots(z: Complex64) -> (Complex64, Complex64) {
    (sqrt(Complex64::new(1.0 - z.re, 0.0 - z.im)), sqrt(1.0 + z))
}

pub(in crate::vm) fn tan(z: Complex64) -> Complex64 {
    /// From here the hyperbolic functions overflow, and the result is as good as `i` or `-i`.
    const FAR: f64 = 350.0;
    if z.im.abs() > FAR { Complex64::new(0.0, z.im.signum()) } else { z.tan() }
}
