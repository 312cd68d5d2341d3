//! Valid Solidity that the pinned grammar rejects or misreads, rewritten as something that it reads well.

use super::units::{Context, declaration_level};
use crate::toolkit::lexer::{Token, text_at};
use crate::toolkit::patch::Patch;

/// No header or directive is followed for more tokens than this.
const LOOKAHEAD: usize = 1024;

/// Reserved words, so that one of them after a dot can only start the next statement.
const STATEMENT_WORDS: [&str; 12] =
    ["return", "if", "for", "while", "emit", "delete", "break", "continue", "uint", "uint256", "bytes32", "bool"];

/// What the grammar takes for Yul's built-in functions, though a variable may bear the name.
const FREE_IN_YUL: [&str; 9] =
    ["mcopy", "tload", "tstore", "blobhash", "blobfee", "basefee", "chainid", "selfbalance", "difficulty"];

/// Each patch with the index of the token that it belongs to, in that order.
pub(crate) fn patches(tokens: &[Token<'_>]) -> Vec<(usize, Patch)> {
    let (mut patches, mut depth, mut assembly_depth) = (Vec::new(), 0_usize, None);
    for (index, token) in tokens.iter().enumerate() {
        let rest = &tokens[index..tokens.len().min(index + LOOKAHEAD)];
        let (previous, next) = (text_at(tokens, index.wrapping_sub(1)), text_at(rest, 1));
        let found = match token.text {
            "{" => {
                depth += 1;
                None
            }
            "}" => {
                depth = depth.saturating_sub(1);
                assembly_depth.take_if(|outside| *outside >= depth);
                None
            }
            ";" => assembly_depth.take().and(None),
            "assembly" => assembly_depth.replace(depth).and(None),
            "let" if assembly_depth.is_some() => yul_variables(rest),
            "hex" if assembly_depth.is_some() && next.starts_with(['"', '\'']) => Some(vec![blank(rest, 0)]),
            word if assembly_depth.is_some() => {
                let is_variable = next == "." && previous != "." || next != "(" && FREE_IN_YUL.contains(&word);
                (is_variable && token.is_word()).then(|| vec![(0, Patch::mask(*token))])
            }
            "using" if depth == 0 || next == "{" => using(rest),
            "contract" => storage_layout(rest),
            "fallback" if next == "(" && previous != "function" => fallback_with_result(rest),
            "function" if next == "(" && depth == 1 && matches!(previous, ";" | "{" | "}") => function_variable(rest),
            // The grammar has no escapes in these.
            "unicode" if next.starts_with(['"', '\'']) && next.contains('\\') => Some(vec![blank(rest, 0)]),
            "." if STATEMENT_WORDS.contains(&next) && rest[1].starts_line => {
                Some(vec![(0, Patch::insert(token.end(), "a;"))])
            }
            _ => None,
        };
        patches.extend(found.into_iter().flatten().map(|(offset, patch)| (index + offset, patch)));
    }
    patches.sort_by_key(|&(index, _)| index);
    patches
}

type Patches = Option<Vec<(usize, Patch)>>;

fn blank(tokens: &[Token<'_>], index: usize) -> (usize, Patch) {
    overwrite(tokens, index, "")
}

fn overwrite(tokens: &[Token<'_>], index: usize, text: &'static str) -> (usize, Patch) {
    (index, Patch::Overwrite(tokens[index].range(), text))
}

fn append(tokens: &[Token<'_>], index: usize, text: &str) -> (usize, Patch) {
    (index, Patch::insert(tokens[index].end(), text))
}

fn find(tokens: &[Token<'_>], wanted: &[&str]) -> Option<usize> {
    tokens.iter().position(|token| wanted.contains(&token.text))
}

/// `using {f, add as +} for T global;` becomes `event u(f, add _, T);`.
fn using(tokens: &[Token<'_>]) -> Patches {
    let is_next_declaration = |at: usize| declaration_level(&tokens[at..], Context::File).is_some();
    let end = find(tokens, &[";"]).filter(|&end| !(1..end).any(is_next_declaration))?;
    let target = find(&tokens[..end], &["for"]).filter(|&target| text_at(tokens, target + 1) != "*")?;
    let mut patches = vec![overwrite(tokens, 0, "event"), append(tokens, 0, " u("), overwrite(tokens, target, ",")];
    for (index, token) in tokens[..target].iter().enumerate() {
        match token.text {
            "{" | "}" | "as" => patches.push(blank(tokens, index)),
            "," | "." => {}
            _ if !token.is_word() => patches.push(overwrite(tokens, index, "_")),
            _ => {}
        }
    }
    if tokens[end - 1].text == "global" && end > target + 2 {
        patches.push(blank(tokens, end - 1));
    }
    patches.push(append(tokens, end - 1, ")"));
    Some(patches)
}

/// `contract C layout at SLOT is B` becomes `contract C is u(SLOT), B`.
fn storage_layout(tokens: &[Token<'_>]) -> Patches {
    let header = &tokens[..find(tokens, &["{", ";"])?];
    let layout = header.windows(2).position(|pair| pair[0].text == "layout" && pair[1].text == "at")?;
    let bases = find(header, &["is"]);
    let later_bases = bases.filter(|&bases| bases > layout);
    let mut patches = vec![
        overwrite(tokens, layout, if bases == later_bases { "is" } else { "," }),
        blank(tokens, layout + 1),
        append(tokens, layout + 1, " u("),
        append(tokens, later_bases.unwrap_or(header.len()) - 1, ")"),
    ];
    patches.extend(later_bases.map(|bases| overwrite(tokens, bases, ",")));
    Some(patches)
}

/// `fallback(...) returns (...)` becomes a function of that name.
fn fallback_with_result(tokens: &[Token<'_>]) -> Patches {
    let end = find(tokens, &["returns", "{", ";"])?;
    (tokens[end].text == "returns").then(|| vec![(0, Patch::insert(tokens[0].start, "function "))])
}

/// `function () internal f;` would be read as an old fallback function with the modifier `f`, so it gets a value.
fn function_variable(tokens: &[Token<'_>]) -> Patches {
    let end = find(tokens, &["=", "{", ";"]).filter(|&end| tokens[end].text == ";")?;
    let name = tokens[end - 1];
    let is_attribute = matches!(name.text, "external" | "public" | "payable" | "virtual" | "override");
    (name.is_word() && !is_attribute).then(|| vec![append(tokens, end - 1, "=0")])
}

/// `let a, b := f()` would be read as `let a,` and an assignment, so it becomes `let (a, b) := f()`.
fn yul_variables(tokens: &[Token<'_>]) -> Patches {
    let more = tokens.get(2..)?.chunks_exact(2).take_while(|pair| pair[0].text == "," && pair[1].is_word()).count();
    // After a half-typed `let a,` comes a call on the next line.
    let more = more.saturating_sub(usize::from(text_at(tokens, 2 + 2 * more) == "("));
    (more > 0).then(|| vec![append(tokens, 0, "("), append(tokens, 1 + 2 * more, ")")])
}
