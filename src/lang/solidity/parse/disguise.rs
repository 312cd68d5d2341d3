//! Valid Solidity that the pinned grammar lacks, rewritten as something that it has.

use super::draft::Patch;
use super::lexer::Token;

pub(super) fn patches(tokens: &[Token<'_>]) -> Vec<Patch> {
    let (mut patches, mut depth) = (Vec::new(), 0_usize);
    for (index, token) in tokens.iter().enumerate() {
        let rest = &tokens[index..];
        match token.text {
            "{" => depth += 1,
            "}" => depth = depth.saturating_sub(1),
            "using" if depth == 0 || text(rest, 1) == "{" => patches.extend(using(rest).unwrap_or_default()),
            _ => {}
        }
    }
    patches
}

fn text<'a>(tokens: &[Token<'a>], index: usize) -> &'a str {
    tokens.get(index).map_or("", |token| token.text)
}

/// `using {f, add as +} for T global;` becomes `event u(f, add _, T);`.
fn using(tokens: &[Token<'_>]) -> Option<Vec<Patch>> {
    let end = tokens.iter().skip(1).position(|token| matches!(token.text, ";" | "using"))? + 1;
    let target = tokens[..end].iter().position(|token| token.text == "for").filter(|_| tokens[end].text == ";")?;
    let mut patches = vec![Patch::Overwrite(tokens[0].range(), "event"), Patch::insert(tokens[0].end(), " u(")];
    for (index, token) in tokens[..target].iter().enumerate() {
        match token.text {
            "{" | "}" | "as" => patches.push(Patch::blank(token.range())),
            "," | "." => {}
            _ if !token.is_word() => patches.push(Patch::Overwrite(token.range(), "_")),
            _ => _ = index,
        }
    }
    patches.push(Patch::Overwrite(tokens[target].range(), ","));
    if text(tokens, end - 1) == "global" && end > target + 2 {
        patches.push(Patch::blank(tokens[end - 1].range()));
    }
    patches.push(Patch::insert(tokens[end].start, ")"));
    Some(patches)
}
