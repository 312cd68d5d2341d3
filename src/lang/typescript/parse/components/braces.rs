//! The `{…}` of Svelte and Astro, with Svelte's blocks, directives and stores.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use super::markup::{self, Attribute};
use super::{Dialect, Drafter};
use crate::source::word_offsets;
use crate::toolkit::patch::Patch;
use crate::toolkit::words::is_among;

const RUNES: &str = "state derived effect props bindable inspect host";

impl Drafter<'_> {
    /// Returns where the markup goes on.
    pub(super) fn braces(&mut self, open: usize) -> usize {
        let (text, end) = (self.text, markup::closing_brace(self.text, open));
        let inner = text[open + 1..end].trim_start();
        let is_block = self.dialect == Dialect::Svelte
            && inner.starts_with(['#', ':', '/', '@'])
            && inner[1..].starts_with(char::is_alphabetic);
        let word =
            &inner[..if is_block { 1 + inner[1..].bytes().take_while(u8::is_ascii_alphabetic).count() } else { 0 }];
        let rest = end - inner.len() + word.len()..end;
        if let Some(block) = word.strip_prefix('#') {
            self.open.push((&word[..=block.len()], String::new()));
        } else if word.starts_with(':') {
            // The elements that were left open end with their branch.
            let Some(block) = self.open.iter().rposition(|(name, _)| name.starts_with('#')) else { return end };
            self.close_from(block + 1);
        }
        match word {
            "#if" => {
                self.wrap("if(", rest, "\n)");
                self.enclose("{", "}");
            }
            ":else" if self.open.last().is_some_and(|(name, _)| *name == "#if") => {
                match markup::keyword(text, rest.clone(), "if") {
                    Some(test) => self.wrap("}else if(", test + 2..end, "\n){"),
                    None => self.insert("}else{"),
                }
            }
            ":else" => self.insert("});0(()=>{"),
            "#each" => self.each(rest),
            "#await" => {
                let found = ["then", "catch"]
                    .into_iter()
                    .find_map(|word| Some((markup::keyword(text, rest.clone(), word)?, word)));
                self.wrap("0([await(", rest.start..found.map_or(end, |(at, _)| at), "\n)],");
                self.wrap("(", found.map_or(end, |(at, word)| at + word.len())..end, ")");
                self.enclose("=>{", "});");
            }
            ":then" => self.wrap("},(", rest, ")=>{"),
            ":catch" => self.wrap("});0((", rest, ")=>{"),
            "#snippet" => {
                self.wrap("function ", rest, "");
                self.enclose("{", "}");
            }
            "@const" => self.wrap("const ", rest, "\n;"),
            _ if word.starts_with('/') => self.close(&format!("#{}", &word[1..])),
            _ => self.expression(rest),
        }
        end
    }

    /// `list as item, index (key)`
    fn each(&mut self, code: Range<usize>) {
        let text = self.text;
        let first = markup::keyword(text, code.clone(), "as");
        let is_assertion = |at: usize| text[at + 2..].trim_start().starts_with("const ");
        let word =
            first.filter(|&at| is_assertion(at)).and_then(|at| markup::keyword(text, at + 2..code.end, "as")).or(first);
        let names = word.map_or(code.end, |word| word + 2);
        let key = markup::top_level(text, names..code.end).find(|&at| text[at..].starts_with('(')).unwrap_or(code.end);
        self.wrap("0((", code.start..word.unwrap_or(code.end), "\n),");
        self.wrap("(", names..key, ")");
        self.enclose("=>{", "});");
        self.expression(key..code.end);
    }

    pub(super) fn braced_attribute(&mut self, attribute: &Attribute, is_component: bool) {
        let (text, name) = (self.text, attribute.name.clone());
        let (prefix, argument) = text[name.clone()].split_once(':').unwrap_or(("", &text[name.clone()]));
        let key = name.end - argument.len()..name.end - argument.len() + markup::find(argument, 0, "|");
        let value = attribute.value.clone().unwrap_or(name.end..name.end);
        let is_whole =
            text[value.clone()].starts_with('{') && markup::closing_brace(text, value.start) + 1 == value.end;
        let is_svelte = self.dialect == Dialect::Svelte;
        let is_template =
            !is_svelte && text[value.clone()].starts_with('`') && !text[..value.start].ends_with(['"', '\'']);
        let code = is_whole.then(|| value.start + 1..value.end - 1).or(is_template.then(|| value.clone()));
        match (prefix, code) {
            ("", Some(code)) if name.is_empty() && !text[code.clone()].trim_start().starts_with('@') => {
                return self.wrap("0({", code, "\n});");
            }
            ("let", code) if is_svelte => {
                self.wrap("0((", code.unwrap_or(key), ")");
                return self.enclose("=>{", "});");
            }
            ("bind" | "class" | "style", None) if is_svelte && value.is_empty() && !argument.contains('-') => {
                self.property(key, |_| {})
            }
            ("use" | "transition" | "in" | "out" | "animate", _) if is_svelte => self.wrap("", key, "();"),
            ("" | "bind", Some(code)) if is_component && !name.is_empty() => {
                return self.property(key, |this| this.wrap(":(", code, "\n)"));
            }
            (_, Some(code)) if is_template => return self.expression(code),
            ("", _) if is_component && !name.is_empty() => self.plain_attribute(attribute),
            _ => {}
        }
        // In Astro, braces between quotes are text.
        let mut at =
            if is_svelte || is_whole && !text[..value.start].ends_with(['"', '\'']) { value.start } else { value.end };
        while let Some(open) = text.get(at..value.end).and_then(|rest| rest.find('{')) {
            at = self.braces(at + open);
        }
    }
}

static DOLLARS: LazyLock<Option<Regex>> = LazyLock::new(|| {
    Regex::new(r"(?m)^[ \t]*(\$:)\s*\(?([A-Za-z_][0-9A-Za-z_]*)\s*=[^=]|(?:^|[^0-9A-Za-z_$.]|\.\.\.)\$([A-Za-z_][0-9A-Za-z_]*)").ok()
});

/// Makes `$store` a use of `store`, and `$: name = …` a declaration unless there is one.
pub(super) fn subscriptions(text: &str) -> Vec<Patch> {
    let follows = |name: &str, words: &[&str]| {
        word_offsets(text, name).any(|at| words.iter().any(|word| text[..at].trim_end().ends_with(word)))
    };
    let is_parameter = |name: &str| {
        text.match_indices(name)
            .any(|(at, _)| text[at + name.len()..].trim_start_matches([')', ']', ' ']).starts_with("=>"))
    };
    let mut patches = Vec::new();
    for found in DOLLARS.iter().flat_map(|pattern| pattern.captures_iter(text)) {
        match (found.get(1).zip(found.get(2)), found.get(3)) {
            (Some((label, name)), _)
                if !follows(name.as_str(), &["let", "var"]) && !text[label.end()..name.start()].contains('(') =>
            {
                patches.extend([Patch::blank(label.range()), Patch::insert(label.start(), ";let ")]);
            }
            (_, Some(name)) if !is_among(name.as_str(), RUNES) || !text[name.end()..].starts_with(['(', '.', '<']) => {
                let whole = &text[name.start() - 1..name.end()];
                let is_own = is_parameter(whole)
                    || follows(whole, &["let", "const", "var"])
                    || text[name.end()..].starts_with('/');
                patches.extend((!is_own).then(|| Patch::blank(name.start() - 1..name.start())));
            }
            _ => {}
        }
    }
    patches
}
