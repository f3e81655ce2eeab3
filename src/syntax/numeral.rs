//! The written forms of numbers. Giving them a value is left to whoever has the arithmetic.

/// A number taken apart.
pub(crate) struct Numeral<'a> {
    pub radix: u32,
    /// Set by `#e` or `#i`.
    pub exact: Option<bool>,
    pub parts: Parts<'a>,
}

pub(crate) enum Parts<'a> {
    Real(Real<'a>),
    Rectangular(Real<'a>, Real<'a>),
    Polar(Real<'a>, Real<'a>),
}

/// Each text includes its sign.
#[derive(Clone, Copy)]
pub(crate) enum Real<'a> {
    Integer(&'a str),
    Ratio(&'a str, &'a str),
    Decimal { mantissa: &'a str, exponent: &'a str },
    NotFinite(f64),
}

/// Takes `text` apart, if it is a number. `radix` holds unless a prefix sets another.
pub(crate) fn parse(mut text: &str, radix: u32) -> Option<Numeral<'_>> {
    let (mut prefixed_radix, mut exact) = (None, None);
    while let [b'#', letter, ..] = text.as_bytes() {
        let repeated = match letter.to_ascii_lowercase() {
            b'e' => exact.replace(true).is_some(),
            b'i' => exact.replace(false).is_some(),
            b'b' => prefixed_radix.replace(2).is_some(),
            b'o' => prefixed_radix.replace(8).is_some(),
            b'd' => prefixed_radix.replace(10).is_some(),
            b'x' => prefixed_radix.replace(16).is_some(),
            _ => true,
        };
        if repeated {
            return None;
        }
        text = &text[2..];
    }
    let radix = prefixed_radix.unwrap_or(radix);
    Some(Numeral { radix, exact, parts: parts(text, radix)? })
}

/// Whether a symbol with this name could be taken for a number.
pub(super) fn resembles(name: &str) -> bool {
    let starts_not_finite = name.get(..6).and_then(not_finite).is_some();
    starts_not_finite || parse(name, 10).is_some()
}

/// The nearest float to a decimal.
pub(crate) fn decimal_value(mantissa: &str, exponent: &str) -> Option<f64> {
    match exponent {
        "" => mantissa.parse().ok(),
        _ => format!("{mantissa}e{exponent}").parse().ok(),
    }
}

fn parts(text: &str, radix: u32) -> Option<Parts<'_>> {
    if let Some(imaginary) = imaginary(text, radix) {
        return Some(Parts::Rectangular(Real::Integer("0"), imaginary));
    }
    let (first, rest) = real(text, radix)?;
    if rest.is_empty() {
        Some(Parts::Real(first))
    } else if let Some(angle) = rest.strip_prefix('@') {
        let (angle, rest) = real(angle, radix)?;
        rest.is_empty().then_some(Parts::Polar(first, angle))
    } else {
        Some(Parts::Rectangular(first, imaginary(rest, radix)?))
    }
}

fn imaginary(text: &str, radix: u32) -> Option<Real<'_>> {
    match text.strip_suffix(['i', 'I']).filter(|signed| signed.starts_with(['+', '-']))? {
        "+" => Some(Real::Integer("1")),
        "-" => Some(Real::Integer("-1")),
        signed => real(signed, radix).filter(|(_, rest)| rest.is_empty()).map(|(part, _)| part),
    }
}

fn not_finite(text: &str) -> Option<f64> {
    let (inf, nan) = (f64::INFINITY, f64::NAN);
    let names = [("+inf.0", inf), ("-inf.0", -inf), ("+nan.0", nan), ("-nan.0", nan)];
    names.into_iter().find(|(name, _)| text.eq_ignore_ascii_case(name)).map(|(_, value)| value)
}

/// The real number that `text` starts with, and the rest.
fn real(text: &str, radix: u32) -> Option<(Real<'_>, &str)> {
    if let Some(value) = text.get(..6).and_then(not_finite) {
        return Some((Real::NotFinite(value), &text[6..]));
    }
    let skip_sign = |at: usize| at + usize::from(text[at..].starts_with(['+', '-']));
    let skip_digits =
        |at: usize| at + text[at..].bytes().take_while(|&b| (b as char).is_digit(radix)).count();
    let first_digit = skip_sign(0);
    let whole_end = skip_digits(first_digit);
    if whole_end > first_digit && text[whole_end..].starts_with('/') {
        let end = skip_digits(whole_end + 1);
        let ratio = Real::Ratio(&text[..whole_end], &text[whole_end + 1..end]);
        return (end > whole_end + 1).then_some((ratio, &text[end..]));
    }
    let has_point = radix == 10 && text[whole_end..].starts_with('.');
    let mantissa_end = if has_point { skip_digits(whole_end + 1) } else { whole_end };
    if mantissa_end == first_digit + usize::from(has_point) {
        return None;
    }
    let (mantissa, rest) = text.split_at(mantissa_end);
    if radix == 10 && rest.starts_with(|marker| "esfdlESFDL".contains(marker)) {
        let digits = skip_sign(mantissa_end + 1);
        let end = skip_digits(digits);
        let exponent = &text[mantissa_end + 1..end];
        return (end > digits).then_some((Real::Decimal { mantissa, exponent }, &text[end..]));
    }
    let decimal = Real::Decimal { mantissa, exponent: "" };
    Some((if has_point { decimal } else { Real::Integer(mantissa) }, rest))
}
