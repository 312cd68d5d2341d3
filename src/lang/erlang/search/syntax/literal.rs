//! The values of literals, as text that is equal when they are.

use std::borrow::Cow;

use super::SIGIL;
use crate::lang::erlang::parse::atoms::unquote;

/// Conversion is quadratic, so longer numbers are compared as written.
const MAX_DIGITS: usize = 10_000;

/// In decimal.
pub(super) fn integer(token: &str) -> Cow<'_, str> {
    if !token.contains(['#', '_']) && !token.starts_with('0') {
        return token.into();
    }
    let token = token.replace('_', "");
    let (radix, digits) = token.split_once('#').unwrap_or(("10", &token));
    let radix = radix.parse().ok().filter(|radix| (2..=36).contains(radix) && digits.len() <= MAX_DIGITS);
    radix.and_then(|radix| decimal(digits, radix)).unwrap_or(token).into()
}

fn decimal(digits: &str, radix: u32) -> Option<String> {
    const LIMB: u64 = 1_000_000_000;
    let mut limbs = vec![0];
    for digit in digits.chars() {
        let mut carry = u64::from(digit.to_digit(radix)?);
        for limb in &mut limbs {
            let sum = *limb * u64::from(radix) + carry;
            (*limb, carry) = (sum % LIMB, sum / LIMB);
        }
        limbs.extend((carry > 0).then_some(carry));
    }
    let first = limbs.pop()?.to_string();
    Some(limbs.iter().rev().fold(first, |text, limb| format!("{text}{limb:09}")))
}

pub(super) fn float(token: &str) -> String {
    let token = token.replace('_', "");
    let based = || {
        let mut parts = token.split('#');
        let radix: u32 = parts.next()?.parse().ok().filter(|radix| (2..=36).contains(radix))?;
        let (whole, fraction) = parts.next()?.split_once('.')?;
        let exponent: i32 = parts.next().map_or(Some(0), |exponent| exponent.get(1..)?.parse().ok())?;
        let digits: f64 = decimal(&format!("{whole}{fraction}"), radix)?.parse().ok()?;
        Some(digits * f64::from(radix).powi(exponent.saturating_sub(fraction.len() as i32)))
    };
    token.parse().ok().or_else(based).map_or(token, |value: f64| format!("{value:e}"))
}

pub(super) fn character(token: &str) -> String {
    unescape(token.get(1..).unwrap_or_default())
}

/// The kind of term that a string token makes, and its characters.
pub(super) fn string(token: &str) -> (&'static str, Cow<'_, str>) {
    if !token.starts_with('~') && !token.starts_with("\"\"\"") {
        return ("string", unquote(token));
    }
    let quoted = token.trim_start_matches('~').trim_start_matches(['b', 'B', 's', 'S']);
    let sigil = &token[..token.len() - quoted.len()];
    let block = block(quoted);
    let has_escapes = matches!(sigil, "~b" | "~s") || sigil == "~" && block.is_none();
    let inner = block.unwrap_or_else(|| quoted.get(1..quoted.len().saturating_sub(1)).unwrap_or_default().into());
    let kind = if matches!(sigil, "" | "~s" | "~S") { "string" } else { SIGIL };
    (kind, if has_escapes { unescape(&inner) } else { inner }.into())
}

/// The lines of a triple-quoted string, less the indentation of its closing quotes.
fn block(quoted: &str) -> Option<String> {
    let mut lines: Vec<&str> = quoted.strip_prefix("\"\"\"")?.lines().skip(1).collect();
    let indent = lines.pop()?.trim_end_matches('"');
    Some(lines.iter().map(|line| line.strip_prefix(indent).unwrap_or("")).collect::<Vec<_>>().join("\n"))
}

fn unescape(text: &str) -> String {
    unquote(&format!("\"{text}\"")).into()
}
