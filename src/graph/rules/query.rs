//! Reads a stanza's query, which tree-sitter has already accepted but does not expose.
//! The build script shares this file.

use std::num::NonZeroU16;

use crate::graph::program::{Pattern, Predicate, Query, Test};

/// Parses the query at the start of `text`.
pub fn parse(text: &str, language: &tree_sitter::Language) -> Result<Query, String> {
    let mut reader = Reader { rest: text, language, captures: Vec::new(), predicates: Vec::new() };
    let pattern = reader.pattern()?;
    Ok(Query { pattern, captures: reader.captures, predicates: reader.predicates })
}

struct Reader<'a> {
    rest: &'a str,
    language: &'a tree_sitter::Language,
    captures: Vec<String>,
    predicates: Vec<Predicate>,
}

impl<'a> Reader<'a> {
    fn pattern(&mut self) -> Result<Pattern, String> {
        let mut pattern = if self.eat('[') {
            let mut options = Vec::new();
            while !self.eat(']') {
                options.push(self.pattern()?);
            }
            Pattern { test: Test::OneOf(options), ..Pattern::default() }
        } else if self.eat('(') {
            self.parenthesised()?
        } else if self.eat('"') {
            let token = self.string();
            Pattern { test: self.kind(&token, false)?, ..Pattern::default() }
        } else {
            match self.word()? {
                "_" => Pattern::default(),
                field if self.eat(':') => return Ok(Pattern { field: self.field(field)?, ..self.pattern()? }),
                word => return Err(format!("unexpected `{word}` in a query")),
            }
        };
        if self.eat('*') || self.eat('+') {
            return Err("`*` and `+` are not supported: match one child per stanza".into());
        }
        pattern.optional |= self.eat('?');
        while self.eat('@') {
            pattern.captures.push(self.capture()?);
        }
        Ok(pattern)
    }

    fn parenthesised(&mut self) -> Result<Pattern, String> {
        let is_group = self.peek().is_some_and(|c| "([\"".contains(c));
        let mut node = Pattern::default();
        if !is_group {
            node.test = match self.word()? {
                "_" => Test::Named,
                kind => self.kind(kind, true)?,
            };
        }
        while !self.eat(')') {
            if self.eat('.') {
                node.anchored_end = true;
            } else if self.eat('!') {
                let field = self.word()?;
                node.absent_fields.push(self.field(field)?);
            } else if let Some(rest) = self.rest.strip_prefix("(#") {
                self.rest = rest;
                self.predicate()?;
            } else {
                let anchored = std::mem::take(&mut node.anchored_end);
                node.children.push(Pattern { anchored, ..self.pattern()? });
            }
        }
        if !is_group {
            return Ok(node);
        }
        match <[Pattern; 1]>::try_from(node.children) {
            Ok([only]) => Ok(only),
            Err(_) => Err("a group of siblings is not supported: name their parent".into()),
        }
    }

    fn predicate(&mut self) -> Result<(), String> {
        let negated = match self.word()? {
            "eq" | "any-of" => false,
            "not-eq" | "not-any-of" => true,
            other => return Err(format!("`#{other}?` is not supported: use a rule function")),
        };
        self.eat('?');
        self.eat('@');
        let (capture, mut any_of) = (self.capture()?, Vec::new());
        while self.eat('"') {
            any_of.push(self.string());
        }
        self.predicates.push(Predicate { capture, any_of, negated });
        if self.eat(')') { Ok(()) } else { Err("a predicate compares a capture with strings".into()) }
    }

    fn kind(&self, name: &str, named: bool) -> Result<Test, String> {
        let id = self.language.id_for_node_kind(name, named);
        if name != "ERROR" && !self.language.node_kind_is_visible(id) {
            return Err(format!("the supertype `{name}` is not supported: list its kinds"));
        }
        Ok(Test::Kind(id))
    }

    fn field(&self, name: &str) -> Result<u16, String> {
        self.language.field_id_for_name(name).map(NonZeroU16::get).ok_or(format!("unknown field `{name}`"))
    }

    fn capture(&mut self) -> Result<u16, String> {
        let name = self.word()?;
        let index = self.captures.iter().position(|known| known == name).unwrap_or_else(|| {
            self.captures.push(name.into());
            self.captures.len() - 1
        });
        Ok(index as u16)
    }

    /// The rest of a string whose opening quote has been read.
    fn string(&mut self) -> String {
        let (mut chars, mut text) = (self.rest.chars(), String::new());
        while let Some(c) = chars.next().filter(|&c| c != '"') {
            text.extend(if c == '\\' { chars.next() } else { Some(c) });
        }
        self.rest = chars.as_str();
        text
    }

    fn word(&mut self) -> Result<&'a str, String> {
        let next = self.peek();
        let end = self.rest.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '-').unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(end);
        self.rest = rest;
        if word.is_empty() { Err(format!("unexpected {next:?} in a query")) } else { Ok(word) }
    }

    fn eat(&mut self, c: char) -> bool {
        let found = self.peek() == Some(c);
        if found {
            self.rest = &self.rest[c.len_utf8()..];
        }
        found
    }

    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with(';') {
            self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest).trim_start();
        }
        self.rest.chars().next()
    }
}
