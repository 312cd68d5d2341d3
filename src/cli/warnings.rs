//! Telling the user what an answer may lack.

use std::collections::HashSet;

use xstitch::{Answer, Warning};

use super::output::{diagnostic, note};

/// So many warnings of one cause are shown in full.
const MAX_ALIKE: usize = 12;

pub fn print_all(warnings: &[Warning]) {
    warnings.iter().for_each(|warning| diagnostic("warning", warning));
}

/// Of a long list with one cause, shows a few, each from another file if it can, and counts the rest.
pub fn print_summary(warnings: &[Warning]) {
    let mut groups: Vec<(String, Vec<&Warning>)> = Vec::new();
    for (cause, warning) in warnings.iter().map(|warning| (warning.cause(), warning)) {
        match groups.iter_mut().find(|(known, _)| *known == cause) {
            Some((_, alike)) => alike.push(warning),
            None => groups.push((cause, vec![warning])),
        }
    }
    for (_, alike) in groups {
        let mut files = HashSet::new();
        let (first, later): (Vec<&Warning>, Vec<_>) = alike.iter().partition(|warning| files.insert(&warning.file));
        let mut shown: Vec<_> = first.into_iter().chain(later).take(MAX_ALIKE).collect();
        shown.sort();
        shown.iter().for_each(|warning| diagnostic("warning", warning));
        if alike.len() > MAX_ALIKE {
            let (all, files) = (count(alike.len(), "warning"), count(files.len(), "file"));
            note(format!("note: there are {all} like these, in {files}; --all-warnings lists them"));
        }
    }
}

pub fn print_undecided<T>(answer: &Answer<T>) {
    match answer.undecided.len() {
        0 => {}
        1 => note("note: 1 more place may refer to it; --fuzzy lists it"),
        count => note(format!("note: {count} more places may refer to it; --fuzzy lists them")),
    }
}

/// `1 file`, `2 files`.
pub fn count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
