//! Finds bodies in braces by their indentation, which needs no lexer and so is quick.
//!
//! It is a guess that errs towards finding none. The parse of what is left must confirm it.

use crate::source::Span;

/// What lies between the braces of the outermost bodies that are not needed. A body opens at the end of a line,
/// and closes at the start of the next one that is indented no further. `is_head` gets the text up to its brace.
pub(crate) fn needless(text: &str, is_head: impl Fn(&str) -> bool, is_needed: &dyn Fn(&str) -> bool) -> Vec<Span> {
    /// Bodies inside more than this many others are not tried, which keeps the work linear.
    const MAX_NESTING: usize = 8;
    let (mut open, mut bodies, mut start) = (Vec::<(usize, usize)>::new(), Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        let (code, indent) = (line.trim(), line.len() - line.trim_start().len());
        while let Some((depth, inside)) = open.pop_if(|(depth, _)| !code.is_empty() && indent <= *depth) {
            bodies.extend((depth == indent && code.starts_with('}')).then_some(inside..start + indent));
        }
        if code.ends_with('{') && open.len() < MAX_NESTING && is_head(&text[..start + indent + code.len() - 1]) {
            open.push((indent, start + indent + code.len()));
        }
        start += line.len();
    }
    bodies.sort_by_key(|body| body.start);
    let mut found: Vec<Span> = Vec::new();
    for body in bodies {
        let (code, is_inside) = (&text[body.clone()], found.last().is_some_and(|last| body.start < last.end as usize));
        if !is_inside && !is_needed(code) && is_balanced(code) {
            found.push(body.into());
        }
    }
    found
}

/// Counts those in strings and comments too, so that a body passes only if both readings agree.
fn is_balanced(code: &str) -> bool {
    let mut marks = memchr::memchr3_iter(b'{', b'}', b'`', code.as_bytes()).map(|at| code.as_bytes()[at]);
    let end = marks.try_fold((0_u32, false), |(depth, is_quoted), mark| match mark {
        b'{' => Some((depth + 1, is_quoted)),
        b'}' => Some((depth.checked_sub(1)?, is_quoted)),
        _ => Some((depth, !is_quoted)),
    });
    end == Some((0, false)) && code.rfind("/*") <= code.rfind("*/")
}
