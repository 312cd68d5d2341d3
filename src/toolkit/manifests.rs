//! The maps of `package.json` and `tsconfig.json`, whose keys may hold one `*`.

use serde_json::{Map, Value};

/// What the `*` of `pattern` stands for in `text`.
pub(crate) fn wildcard<'a>(pattern: &str, text: &'a str) -> Option<&'a str> {
    match pattern.split_once('*') {
        Some((before, after)) => text.strip_prefix(before)?.strip_suffix(after),
        None => (pattern == text).then_some(""),
    }
}

/// The entry of `map` whose key fits `text` best, with what its `*` stands for.
pub(crate) fn best_match<'m, 't>(map: &'m Map<String, Value>, text: &'t str) -> Option<(&'m Value, &'t str)> {
    let fitting = map.iter().filter_map(|(pattern, value)| Some((pattern, value, wildcard(pattern, text)?)));
    let best = fitting.max_by_key(|(pattern, ..)| (pattern.find('*').unwrap_or(usize::MAX), pattern.len()));
    best.map(|(_, value, matched)| (value, matched))
}

/// A package's name, and the rest of `specifier`, which is empty or starts with `/`.
pub(crate) fn split_package(specifier: &str) -> (&str, &str) {
    let end = specifier.match_indices('/').nth(usize::from(specifier.starts_with('@')));
    specifier.split_at(end.map_or(specifier.len(), |(at, _)| at))
}

/// The paths of an entry of `exports` or `imports`, in order, under the conditions that apply.
pub(crate) fn targets(entry: &Value, matched: &str, applies: impl Fn(&String) -> bool) -> Vec<String> {
    let (mut pending, mut paths) = (vec![entry], Vec::new());
    while let Some(entry) = pending.pop() {
        match entry {
            Value::String(path) => paths.push(path.replace('*', matched)),
            Value::Array(fallbacks) => pending.extend(fallbacks.iter().rev()),
            Value::Object(map) => {
                pending.extend(map.iter().rev().filter(|(key, _)| applies(key)).map(|(_, value)| value))
            }
            _ => {}
        }
    }
    paths
}
