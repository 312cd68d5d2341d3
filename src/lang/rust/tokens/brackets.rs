//! Pairs brackets. Where some are missing, the indentation says where they belong.

use super::{Kind, Token, Tokens};

pub(super) fn pair(tokens: &mut Tokens<'_>) {
    if !link(&mut tokens.tokens) {
        tokens.is_broken = true;
        tokens.tokens = mended(tokens);
        link(&mut tokens.tokens);
    }
}

fn shape(token: &Token) -> usize {
    match token.first {
        b'(' | b')' => 0,
        b'[' | b']' => 1,
        _ => 2,
    }
}

/// False if they do not pair up.
fn link(tokens: &mut [Token]) -> bool {
    let mut open = Vec::new();
    for index in 0..tokens.len() {
        tokens[index].partner = index as u32;
        match tokens[index].kind {
            Kind::Open => open.push(index),
            Kind::Close => match open.pop().filter(|&opener| shape(&tokens[opener]) == shape(&tokens[index])) {
                Some(opener) => (tokens[opener].partner, tokens[index].partner) = (index as u32, opener as u32),
                None => return false,
            },
            _ => {}
        }
    }
    open.is_empty()
}

/// The tokens without the closers that close nothing, and with an empty one for each that is missing.
fn mended(tokens: &Tokens<'_>) -> Vec<Token> {
    let mut lacking = [0_isize; 3];
    for token in &tokens.tokens {
        lacking[shape(token)] += isize::from(token.kind == Kind::Open) - isize::from(token.kind == Kind::Close);
    }
    // Each open bracket's shape, and the indentation of the line that opened it
    let (mut open, mut out, mut indent, mut end) = (Vec::<(usize, usize)>::new(), Vec::new(), 0, 0);
    let closer = |shape: usize, at| Token { kind: Kind::Close, first: b")]}"[shape], start: at, end: at, partner: 0 };
    for &token in &tokens.tokens {
        let line = tokens.text[end as usize..token.start as usize].rsplit_once('\n');
        indent = line.map_or(indent, |(_, blank)| blank.len());
        let closes = (token.kind == Kind::Close).then(|| shape(&token));
        while let Some(&(shape, depth)) = open.last() {
            let is_left = line.is_some() && depth >= indent && (depth > indent || closes != Some(shape));
            let is_crossed = closes.is_some_and(|own| own != shape && lacking[own] >= 0);
            if !(is_crossed || is_left && lacking[shape] > 0) {
                break;
            }
            lacking[shape] -= 1;
            out.push(closer(shape, end));
            open.pop();
        }
        match (token.kind, closes) {
            (Kind::Open, _) => open.push((shape(&token), indent)),
            (_, Some(own)) => {
                let is_early = |depth: usize| line.is_some() && indent > depth && lacking[own] < 0;
                match open.pop_if(|&mut (shape, depth)| shape == own && !is_early(depth)) {
                    Some((_, depth)) => indent = indent.min(depth),
                    None => {
                        (lacking[own], end) = (lacking[own] + 1, token.end);
                        continue;
                    }
                }
            }
            _ => {}
        }
        out.push(token);
        end = token.end;
    }
    out.extend(open.iter().rev().map(|&(shape, _)| closer(shape, end)));
    out
}
