//! The compiler versions that a file admits, where they change what a name means.

use crate::graph::Tree;

/// The `x` of 0.x, at both ends of the range.
pub(crate) struct Versions {
    pub lowest: u32,
    pub highest: u32,
}

impl Versions {
    pub fn of(tree: &Tree) -> Option<&Versions> {
        tree.facts(|tree| {
            let pragmas = tree.root().children().filter(|node| node.kind() == "pragma_directive");
            let mut pragmas = pragmas.filter_map(|pragma| Some(pragma.text().split_once("solidity")?.1));
            Versions::read(pragmas.next().unwrap_or_default())
        })
    }

    fn read(mut text: &str) -> Versions {
        let mut ranges = Vec::new();
        while let Some(at) = text.find("0.") {
            let (operator, version) = (text[..at].trim(), &text[at + 2..]);
            let end = version.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(version.len());
            let mut numbers = version[..end].split('.').map(|number| number.parse().unwrap_or(0_u32));
            let (minor, patch) = (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0));
            ranges.push(match operator.trim_start_matches(['|', ' ']) {
                ">" | ">=" => (Some(minor), None),
                "<" if patch == 0 => (None, Some(minor.saturating_sub(1))),
                "<" | "<=" => (None, Some(minor)),
                _ => (Some(minor), Some(minor)),
            });
            text = &version[end..];
        }
        Versions {
            lowest: ranges.iter().filter_map(|range| range.0).min().unwrap_or(0),
            highest: ranges.iter().filter_map(|range| range.1).max().unwrap_or(u32::MAX),
        }
    }
}
