//! What each format says of a hop.

use xstitch::explain::{Hop, HopKind, HopToken};

use crate::cli::output::printable;

/// A source line is cut to this many characters on each side of the name.
const CONTEXT_COLUMNS: usize = 60;

/// What happens at `hop`, in a few words.
pub fn describe(hop: &Hop) -> String {
    let name = hop.token.as_ref().map_or("", |token| &token.name);
    let kind = hop.token.as_ref().and_then(|token| token.kind.as_deref()).filter(|kind| !kind.is_empty());
    let (kind, top) = (kind.unwrap_or("definition"), hop.stack.first().map_or("", String::as_str));
    let text = match hop.kind {
        HopKind::Reference if let Some(receiver) = &hop.receiver => format!("member `{name}` of {receiver}"),
        HopKind::Reference => format!("reference `{name}`"),
        HopKind::Scope if top.is_empty() => "passes a scope".into(),
        HopKind::Scope => format!("looks for `{top}`"),
        HopKind::Exit => format!("leaves by `{top}`"),
        HopKind::Entry => "enters the file".into(),
        HopKind::Through => format!("through {kind} `{name}`"),
        HopKind::Alias => format!("alias `{name}`"),
        HopKind::Rejected => format!("{kind} `{name}` fits, but the language rules it out"),
        HopKind::DeadEnd | HopKind::NoFile if top.is_empty() => "dead end: no definition is in reach".into(),
        HopKind::DeadEnd => format!("dead end: no `{top}` here"),
        HopKind::NoFile => format!("dead end: `{top}` leads to no file"),
        _ => format!("{kind} `{name}`"),
    };
    printable(&text).into()
}

/// Whether a path fails at `hop`.
pub fn is_failure(hop: &Hop) -> bool {
    matches!(hop.kind, HopKind::DeadEnd | HopKind::NoFile | HopKind::Rejected)
}

pub fn stack(hop: &Hop) -> String {
    printable(&hop.stack.join("  ")).into()
}

/// The source line before, in and after the name; `None` for a file as a whole.
pub fn excerpt(token: &HopToken) -> Option<[String; 3]> {
    let [before, name, after] = token.source_line();
    let (before, after) = (before.trim_start(), after.trim_end());
    let before = match before.char_indices().nth_back(CONTEXT_COLUMNS) {
        Some((at, _)) => format!("…{}", &before[at..]),
        None => before.into(),
    };
    let cut = |text: &str| match text.char_indices().nth(CONTEXT_COLUMNS) {
        Some((at, _)) => format!("{}…", &text[..at]),
        None => text.into(),
    };
    (!name.is_empty()).then(|| [before, cut(name), cut(after)].map(|part| printable(&part).replace('\t', " ")))
}

/// The outcome, with the aliases crossed on the way to it.
pub fn verdict(hops: &[Hop]) -> String {
    let name = |hop: &Hop| Some(format!("`{}`", hop.token.as_ref()?.name));
    let outcome = |result: &Hop| {
        let before = |hop: &&Hop| hops.get(hop.parent? - 1);
        let crossed = std::iter::successors(Some(result), before).skip(1).filter(|hop| hop.kind == HopKind::Alias);
        let mut aliases: Vec<String> = crossed.filter_map(name).collect();
        aliases.reverse();
        aliases.dedup();
        let via = if aliases.is_empty() { String::new() } else { format!(" via {}", aliases.join(", ")) };
        let note = if result.kind == HopKind::Alias { ", an alias that leads nowhere" } else { "" };
        format!("{} (hop {}){via}{note}", name(result).unwrap_or_default(), result.id)
    };
    let results: Vec<String> = hops.iter().filter(|hop| hop.result).map(outcome).collect();
    match results.is_empty() {
        true => "resolves to no definition".into(),
        false => printable(&format!("resolves to {}", results.join(" and "))).into(),
    }
}

/// The files on the paths, in the order that they are reached.
pub fn files(hops: &[Hop]) -> Vec<&str> {
    let mut seen = std::collections::HashSet::new();
    hops.iter().map(|hop| hop.file.as_str()).filter(|file| seen.insert(*file)).collect()
}

/// What `symbol` stands for on a stack, unless it is a plain name.
pub fn marker(symbol: &str) -> Option<&'static str> {
    let is_name = |text: &str| text.chars().all(|c| c.is_alphanumeric() || "_$".contains(c));
    Some(match symbol {
        _ if is_name(symbol) => return None,
        "<file>" => "The way into a file that an import has led to.",
        "." | "::" => "Look inside what was just found.",
        ":" => "Look among what the module that was just found exports.",
        "#" => "A record of that name.",
        _ if ["module:", "include:", "import:", "@"].iter().any(|it| symbol.starts_with(it)) => {
            "A module or a file, as the code spells it. The search must find which file that is."
        }
        _ if symbol.rsplit_once('/').is_some_and(|(_, count)| count.parse::<u8>().is_ok()) => {
            "How many arguments it takes, since one name can have several definitions."
        }
        _ if symbol.starts_with(':') => "A name as a type or a namespace, rather than as a value.",
        _ if symbol.starts_with(['?', '=']) => "A macro, or what it stands for.",
        _ => "A note that the language's rules make for themselves, about what sort of thing is sought.",
    })
}
