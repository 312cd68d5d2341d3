//! The text that a match must hold, which spares most files and forms from being parsed.

use super::pattern::Pattern;
use super::syntax::{Names, Term};
use crate::lang::erlang::parse::atoms::may_mention;
use crate::source::is_word_char;

/// The default lets everything through.
#[derive(Default)]
pub(super) struct Filter {
    /// Atoms and variables.
    names: Vec<String>,
    /// The modules of calls, which an import or the file's own name can supply.
    modules: Vec<String>,
    /// Keywords and operators.
    symbols: Vec<String>,
}

impl Filter {
    pub fn new(pattern: &Pattern) -> Filter {
        let mut filter = Filter::default();
        filter.names.extend(pattern.conditions.required_atoms().map(String::from));
        for term in pattern.terms.iter().filter(|&term| !pattern.holes.covers(term)) {
            let is_module = term
                .parent()
                .and_then(Term::callee)
                .and_then(|callee| callee.0)
                .is_some_and(|module| module.id == term.id);
            match term.kind() {
                "atom" if is_module => filter.modules.push(term.value().into()),
                "atom" | "var" => filter.names.push(term.value().into()),
                _ => filter.symbols.extend(symbol(term).map(String::from)),
            }
        }
        for names in [&mut filter.names, &mut filter.modules] {
            names.retain(|name| !name.is_empty() && name.bytes().all(is_word_char));
            names.sort_by(|a, b| (b.len(), a).cmp(&(a.len(), b)));
            names.dedup();
        }
        filter
    }

    /// Which of the first 64 names `text` lacks, as bits. A file can match only if no name is lacking from
    /// both it and all of its headers, for macros and imports get their names from nowhere else.
    pub fn lacking(&self, text: &str) -> u64 {
        let names = self.names.iter().chain(self.modules.iter().filter(|&module| module != "erlang"));
        names.zip(0..64).filter(|(name, _)| !may_mention(text, name)).fold(0, |bits, (_, bit)| bits | 1 << bit)
    }

    /// Whether `text` holds a part of what a match needs, so that a constant could supply the rest.
    pub fn is_begun_in(&self, text: &str) -> bool {
        let mut names = self.names.iter().chain(&self.modules).peekable();
        names.peek().is_none() || names.any(|name| may_mention(text, name))
    }

    /// Whether a form with this text, after any expansion, can match.
    pub fn admits(&self, text: &str, names: &Names) -> bool {
        self.names.iter().all(|name| may_mention(text, name))
            && self.modules.iter().all(|module| may_mention(text, module) || names.can_imply(module))
            && self.symbols.iter().all(|symbol| text.contains(symbol))
    }
}

fn symbol(term: Term<'_>) -> Option<&str> {
    Some(match term.kind() {
        "binary_op_expr" | "unary_op_expr" | "map_field" | "generator" | "b_generator" => term.value(),
        "case_expr" => "case",
        "if_expr" => "if",
        "receive_expr" => "receive",
        "try_expr" => "try",
        "catch_expr" => "catch",
        "block_expr" => "begin",
        "maybe_expr" => "maybe",
        "anonymous_fun" | "internal_fun" | "external_fun" => "fun",
        "guard" if term.parent_kind() != "if_clause" => "when",
        "lc_exprs" => "||",
        "binary" => "<<",
        "tuple" => "{",
        "macro_call_expr" => "?",
        kind if kind.starts_with("map_") || kind.contains("record") => "#",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use fastrand::Rng;

    use super::super::{Job, Macros, Parens, Scope, Selection};
    use super::*;
    use crate::{Engine, Options};

    /// Small vocabularies, so that patterns often match, with names spelled in ways that hide them.
    const LEAVES: &str = r"a¦'a'¦'\141'¦b¦m¦lists¦X¦1¦16#1¦?A¦?B¦?MODULE¦?FUNCTION_NAME";
    const PATTERN_LEAVES: &str = "a¦b¦m¦t¦X¦1¦_@P¦_@Q¦_@_¦_@_¦_@_¦@R¦?A";
    const SHAPES: &str = "rev(E)¦lists:rev(E)¦length(E)¦erlang:length(E)¦m:own(E)¦own(E)¦?F(E)¦{E, E}¦[E]¦(E) + (E)\
        ¦#{a => E}¦case E of a -> E end¦fun length/1¦fun erlang:length/1¦#r{a = E}";

    fn expression(random: &mut Rng, leaves: &str, depth: u32) -> String {
        let mut pick = |from: &str| random.choice(from.split('¦').collect::<Vec<_>>()).unwrap().to_owned();
        if depth == 0 {
            return pick(leaves);
        }
        let shape = pick(SHAPES);
        let mut parts = shape.split('E');
        let first = parts.next().unwrap().to_owned();
        parts.fold(first, |text, part| {
            let depth = random.u32(..depth);
            text + &expression(random, leaves, depth) + part
        })
    }

    fn directives(random: &mut Rng) -> String {
        let body = expression(random, "Y¦a¦?B", 1).replace("?F", "own");
        let leaf = random.choice(["a", "b", "lists", r"'\142'"]).unwrap();
        let all = [
            "-import(lists, [rev/1]).".to_owned(),
            format!("-define(F(Y), {body})."),
            format!("-ifdef(D).\n-define(A, {leaf}).\n-else.\n-define(A, ?B).\n-endif."),
            format!("-define(B, {leaf})."),
        ];
        all.into_iter().filter(|_| random.u8(..3) == 0).map(|form| form + "\n").collect()
    }

    #[test]
    fn the_filter_loses_no_match() {
        let (mut random, mut matches, mut parsed) = (Rng::with_seed(1), 0, [0, 0]);
        for _ in 0..25 {
            let folder = tempfile::tempdir().unwrap();
            let write = |name: &str, text: String| std::fs::write(folder.path().join(name), text).unwrap();
            write("inner.hrl", directives(&mut random));
            write("outer.hrl", format!("-include(\"inner.hrl\").\n{}", directives(&mut random)));
            for (number, module) in ["m", "m", "n", "lists"].into_iter().enumerate() {
                let include = if random.bool() { "-include(\"outer.hrl\")." } else { "" };
                let functions: String =
                    (0..3).map(|_| format!("t() -> {}.\n", expression(&mut random, LEAVES, 2))).collect();
                write(
                    &format!("f{number}.erl"),
                    format!("-module({module}).\n{include}\n{}{functions}", directives(&mut random)),
                );
            }
            let mut engine = Engine::open(folder.path(), Options::new().in_memory()).unwrap();
            for _ in 0..30 {
                let depth = random.u32(..8).min(1);
                let text = match expression(&mut random, PATTERN_LEAVES, depth) {
                    text if text.contains("_@P") && random.bool() => format!("{text} where _@P == a"),
                    text => text,
                };
                let macros = random.choice([Macros::Expand, Macros::NoExpand, Macros::VisibleExpand]).unwrap();
                let patterns = [Pattern::new(&text, macros, Parens::Invisible).unwrap()];
                let unfiltered = Job { filters: vec![Filter::default()], ..Job::new(&patterns, false) };
                let [with, without] = [Job::new(&patterns, false), unfiltered].map(|job| {
                    let found = engine.request(|resolver, _| {
                        let (selection, mut found) =
                            (Selection::new(&mut resolver.workspace, &Scope::new())?, Vec::new());
                        job.run(&mut resolver.workspace, &selection, &mut |file, hits| {
                            found.extend(hits.iter().map(|hit| (file, hit.found.span)));
                            ControlFlow::Continue(())
                        });
                        Ok(found)
                    });
                    found.unwrap()
                });
                assert_eq!(with.items, without.items, "{text} with {macros:?}");
                matches += with.items.len();
                parsed = [parsed[0] + with.stats.forms_parsed, parsed[1] + without.stats.forms_parsed];
            }
        }
        assert!(matches > 1000 && parsed[0] * 3 < parsed[1], "{matches} matches, {parsed:?} forms parsed");
    }
}
