//! What runs of tokens tell without a parser: kinds of word, nesting and arguments.

pub(crate) use super::forms::tokens;

use super::atoms;

pub(crate) fn is_variable(token: &str) -> bool {
    token.starts_with(|c: char| c.is_uppercase() || c == '_')
}

/// Whether `token` is an atom, a keyword or a variable.
pub(crate) fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '\'')
}

/// Whether `left` and `right` would run together into other tokens without a space.
pub(crate) fn would_fuse(left: &str, right: &str) -> bool {
    let (Some(last), Some(first)) = (left.chars().next_back(), right.chars().next()) else { return false };
    let is_operator = |c| "+-*/<>=:|!?&".contains(c);
    atoms::is_name_char(last) && atoms::is_name_char(first)
        || is_operator(last) && is_operator(first) && first != '?'
        || last == '"' && first == '"'
}

/// The brackets and blocks that are open at some point of a run of tokens.
#[derive(Default)]
pub(crate) struct Nesting {
    closers: Vec<&'static str>,
}

impl Nesting {
    pub fn depth(&self) -> usize {
        self.closers.len()
    }

    /// Takes `token`, which `next` and `second` follow. False if it closes what is not innermost.
    pub fn step(&mut self, token: &str, next: &str, second: &str) -> bool {
        let closer = match token {
            "(" => ")",
            "[" => "]",
            "{" => "}",
            "<<" => ">>",
            "begin" | "case" | "if" | "receive" | "try" => "end",
            "fun" if next == "(" || is_variable(next) && second == "(" => "end",
            // Older code uses `maybe` as an atom.
            "maybe" if !["", ",", ";", ")", "]", "}", "|", "->", "=", "/", ":", ".", "end", "of"].contains(&next) => {
                "end"
            }
            "end" => return self.closers.pop_if(|closer| *closer == "end").is_some(),
            ")" | "]" | "}" | ">>" => {
                // The type `fun()` has no `end`.
                let blocks = self.closers.iter().rev().take_while(|&&closer| closer == "end").count();
                self.closers.truncate(self.closers.len() - blocks);
                return self.closers.pop() == Some(token) && blocks == 0;
            }
            _ => return true,
        };
        self.closers.push(closer);
        true
    }
}

/// For tokens that start with `(`: the index of each comma between arguments, then that of the `)`.
pub(crate) fn argument_ends<'a>(tokens: impl Iterator<Item = &'a str>) -> Option<Vec<usize>> {
    let mut tokens = tokens.fuse();
    let mut window = [(); 3].map(|()| tokens.next().unwrap_or(""));
    let (mut nesting, mut ends) = (Nesting::default(), Vec::new());
    if window[0] != "(" {
        return None;
    }
    for index in 0.. {
        let [token, next, second] = window;
        nesting.step(token, next, second);
        match (token, nesting.depth()) {
            (")", 0) => return Some([ends, vec![index]].concat()),
            ("", _) | (_, 0) => break,
            (",", 1) => ends.push(index),
            _ => {}
        }
        window = [next, second, tokens.next().unwrap_or("")];
    }
    None
}

/// How many arguments [`argument_ends`] found.
pub(crate) fn arity(ends: &[usize]) -> usize {
    if ends == [1] { 0 } else { ends.len() }
}
