//! The types and links in JSDoc comments, parsed as code so that their names are references.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use regex::Regex;

use crate::graph::{Grammar, Tree, TreeBuilder};
use crate::source::Span;
use crate::toolkit::patch::{Draft, Patch};

static TAGS: LazyLock<Option<Regex>> = LazyLock::new(|| {
    let typed = "param|arg|argument|returns?|type|typedef|prop|property|throws|this|extends|augments|implements|satisfies|template|yields";
    let name = r"[A-Za-z_$][0-9A-Za-z_$]*";
    Regex::new(&format!(r"@(?:{typed})[ \t]*\{{|\{{@link(?:code|plain)?[ \t]+({name}(?:[.#]{name})*)(?:\(\))?[ \t|}}]"))
        .ok()
});

static IMPORTS: LazyLock<Option<Regex>> = LazyLock::new(|| Regex::new(r#"import\(\s*["'][^"'\n]*["']\s*\)"#).ok());

/// `tree`, with a statement under each comment for each of its types and links. If it `declares`, as
/// in JavaScript, there is another for the name in each `@typedef` and `@property`.
pub(super) fn graft(grammar: &Arc<Grammar>, tree: Tree, declares: bool) -> Tree {
    let text = tree.source().text();
    let Some(tags) = TAGS.as_ref().filter(|_| text.contains("/**")) else { return tree };
    let (mut code, mut patches) = (String::new(), Vec::new());
    for tag in tags.captures_iter(text) {
        let Some(whole) = tag.get(0).filter(|whole| whole.start() >= code.len()) else { continue };
        let comment = tree.node_at(whole.start() as u32);
        if comment.kind() != "comment" || !comment.text().starts_with("/**") {
            continue;
        }
        let link = tag.get(1).map(|name| name.range());
        let Some(range) = link.clone().or_else(|| braced(text, whole.end(), comment.span().end as usize)) else {
            continue;
        };
        code.extend(std::iter::repeat_n(' ', range.start - code.len()));
        code += &text[range.clone()];
        match link {
            Some(_) => patches.extend(
                text[range.clone()]
                    .match_indices('#')
                    .map(|(at, _)| Patch::Fill(range.start + at..range.start + at + 1, b'.')),
            ),
            None => as_type(text, range.clone(), &mut patches),
        }
        code.push(';');
        let (before, after) = match whole.as_str() {
            tag if tag.starts_with("@typedef") => ("type ", "=0"),
            tag if tag.starts_with("@prop") && comment.text().contains("@typedef") => ("0 as{", ":0}"),
            _ => continue,
        };
        let rest = text[code.len()..].trim_start_matches([' ', '\t', '[']);
        let name = &rest[..rest.bytes().take_while(|it| it.is_ascii_alphanumeric() || b"_$".contains(it)).count()];
        if declares && !name.is_empty() && rest[name.len()..].starts_with([' ', '\t', '\r', '\n', ']', '=']) {
            let start = text.len() - rest.len();
            code.extend(std::iter::repeat_n(' ', start - code.len()).chain(name.chars()).chain([';']));
            patches.extend([Patch::insert(start, before), Patch::insert(start + name.len(), after)]);
        }
    }
    let parsed = (!code.is_empty()).then(|| Draft::new(&code, 0..code.len(), &patches).parse(grammar)).flatten();
    let Some(parsed) = parsed else { return tree };
    let mut builder = TreeBuilder::new(grammar, tree.source());
    builder.append(&parsed, Span::from(0..code.len()));
    // A type in a dialect that TypeScript cannot read stays a comment.
    tree.adopt(&builder.finish(), |statement| statement.descendants().all(|node| !node.is_error()))
}

/// From `start` to the brace that closes the one before it.
fn braced(text: &str, start: usize, end: usize) -> Option<Range<usize>> {
    let mut depth = 1;
    let length = text.get(start..end)?.bytes().position(|byte| {
        depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        depth == 0
    })?;
    let written = &text[start..start + length];
    (written.contains(char::is_alphabetic) && !written.contains(['@', '`']) && !written.contains("function"))
        .then_some(start..start + length)
}

/// Makes `0 as T` of a type, without the marks that only JSDoc has.
fn as_type(text: &str, range: Range<usize>, patches: &mut Vec<Patch>) {
    patches.push(Patch::Overwrite(range.start - 5..range.start, "0 as"));
    let written = &text[range.clone()];
    for (at, mark) in written.char_indices() {
        let (before, after) = (written[..at].trim_end_matches([' ', '\t']), &written[at + mark.len_utf8()..]);
        let is_first = before.is_empty() || before.ends_with(['<', ',', '|', '(']);
        let byte = match mark {
            '*' if before.ends_with('\n') => b' ',
            '*' => b'0',
            '\n' | '\r' => b' ',
            '?' | '!' if is_first || after.is_empty() => b' ',
            '=' if after.is_empty() => b' ',
            '.' if after.starts_with('<') || before.trim_end_matches('.').is_empty() => b' ',
            _ => continue,
        };
        patches.push(Patch::Fill(range.start + at..range.start + at + 1, byte));
    }
    let imports = IMPORTS.iter().flat_map(|pattern| pattern.find_iter(written));
    patches.extend(imports.map(|found| Patch::Fill(range.start + found.start()..range.start + found.end(), b'_')));
}
