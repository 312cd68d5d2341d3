//! What a file holds that others must find without naming it: implementations, and who declares which module.
//!
//! They are read from the tokens, so a file is parsed only once it is known to hold what is sought.

use std::fmt;
use std::ops::Range;

use super::{Kind, Tokens, is_capitalised, is_keyword, is_primitive};
use crate::graph::{Door, Symbol};
use crate::toolkit::paths::{join_path, split_path};

/// The owner of an `impl` for a type parameter.
pub(crate) const ANY_TYPE: &str = "_";

/// An owner is the last name of a type, without the references around it, or a mark for a type with no name.
#[derive(Clone, Copy)]
pub(crate) enum Landmark<'a> {
    /// An inherent `impl` for the owner with this member. It points at the `impl`, as the next three do.
    Member(&'a str, &'a str),
    /// The same in the `impl` of a trait.
    Override(&'a str, &'a str),
    /// An inherent `impl` for the owner in which macros may add members.
    Macros(&'a str),
    /// An `impl` for the owner of the trait with this last name.
    Implements(&'a str, &'a str),
    /// A trait with this member. It points at the trait's name.
    TraitMember(&'a str),
    /// Another name for this type or trait, which it points at.
    Alias(&'a str),
    /// A macro that is called where an item could stand, with this type in its arguments. It points at the macro's name.
    Passed(&'a str),
    /// A `mod` that may be the file with this [`module_key`].
    Parent(&'a str),
    /// A `#[path]` or an `include!` that ends in this file name.
    Includer(&'a str),
    /// Any of those.
    Paths,
    ExportedMacro,
    AnyMacro,
}

impl fmt::Display for Landmark<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Landmark::Member(owner, name) => write!(f, "@{owner}.{name}"),
            Landmark::Override(owner, name) => write!(f, "@{owner}^{name}"),
            Landmark::Macros(owner) => write!(f, "@{owner}.!"),
            Landmark::Implements(owner, name) => write!(f, "@{owner}:{name}"),
            Landmark::TraitMember(name) => write!(f, "@.{name}"),
            Landmark::Alias(name) => write!(f, "@={name}"),
            Landmark::Passed(name) => write!(f, "@{name}!"),
            Landmark::Parent(key) => write!(f, "parent:{key}"),
            Landmark::Includer(name) => write!(f, "includer:{name}"),
            Landmark::Paths => f.write_str("@<paths>"),
            Landmark::ExportedMacro => f.write_str("<exported>"),
            Landmark::AnyMacro => f.write_str("@<macros>"),
        }
    }
}

/// The door of each landmark of the file, sorted, with the offset that it points at.
pub(crate) fn doors(path: &str, text: &str) -> Vec<(Door, u32)> {
    let (mut found, mut written) = (Vec::new(), String::new());
    read(path, text, |landmark, offset| {
        written.clear();
        let _ = fmt::Write::write_fmt(&mut written, format_args!("{landmark}"));
        found.push((Door(Symbol::of(&written)), offset));
    });
    found.sort_unstable();
    found.dedup();
    found
}

/// What `a/b.rs` and `a/b/mod.rs` have in common.
pub(crate) fn module_key(path: &str) -> &str {
    path.strip_suffix("/mod.rs").or(path.strip_suffix(".rs")).unwrap_or(path)
}

/// The keys that the module `name` may have when the file at `path` declares it inside the `inline` modules.
/// Whether a file's children lie beside it or below it depends on how it was itself declared.
pub(crate) fn child_keys(path: &str, inline: &str, name: &str) -> [String; 2] {
    [module_key(path), split_path(path).0].map(|folder| join_path(&join_path(folder, inline), name))
}

/// What the tokens up to its end lie in.
enum Within<'a> {
    Module(&'a str),
    Inherent(&'a str, u32),
    Trait(u32),
    Implementation(&'a str, u32),
    Macro,
    Function,
}

struct Reader<'t, 'a, F> {
    tokens: &'t Tokens<'a>,
    path: &'t str,
    /// Each with its first token and its last. The innermost may not have begun.
    within: Vec<(Range<usize>, Within<'a>)>,
    /// The `#[path]` of the item to come.
    moved_to: Option<&'a str>,
    note: F,
}

/// Calls `note` with each landmark of the file at `path` and the offset that it points at. It may give too many.
fn read(path: &str, text: &str, note: impl FnMut(Landmark<'_>, u32)) {
    let tokens = Tokens::new(text, 0);
    let mut reader = Reader { tokens: &tokens, path, within: Vec::new(), moved_to: None, note };
    let mut index = 0;
    while let Some(token) = tokens.get(index) {
        while reader.within.pop_if(|(range, _)| range.end <= index).is_some() {}
        match token.kind {
            Kind::Word => reader.word(index),
            Kind::Mark if let Some(open) = tokens.attribute(index) => {
                reader.attribute(open);
                index = tokens.partner(open);
            }
            _ => {}
        }
        index += 1;
    }
}

impl<'a, F: FnMut(Landmark<'_>, u32)> Reader<'_, 'a, F> {
    fn attribute(&mut self, open: usize) {
        let tokens = self.tokens;
        if !matches!(tokens.at(open + 1), "path" | "cfg_attr" | "macro_export") {
            return;
        }
        for meta in tokens.metas(open) {
            match (tokens.name_of(&meta), tokens.string_in(&meta.rest)) {
                ("path", Some(path)) => {
                    self.moved_to = Some(path).filter(|_| !meta.is_conditional);
                    self.includes(path);
                }
                ("macro_export", _) => (self.note)(Landmark::ExportedMacro, 0),
                _ => {}
            }
        }
    }

    fn includes(&mut self, path: &str) {
        (self.note)(Landmark::Includer(path.rsplit(['/', '\\']).next().unwrap_or(path)), 0);
        (self.note)(Landmark::Paths, 0);
    }

    fn word(&mut self, index: usize) {
        let tokens = self.tokens;
        let has_name = || tokens.is(index + 1, Kind::Word) || tokens.at(index + 1) == "$";
        match tokens.at(index) {
            "impl" => self.implementation(index),
            "trait" if has_name() => self.enter(index, Within::Trait(tokens.span(index + 1).start)),
            "fn" if has_name() => {
                self.member(index);
                self.enter(index, Within::Function);
            }
            "const" if tokens.at(index + 2) == ":" || tokens.at(index + 1) == "$" => self.member(index),
            "type" if has_name() => {
                self.member(index);
                self.type_alias(index);
            }
            "as" if is_capitalised(tokens.before(index)) && tokens.before(index) != tokens.at(index + 1) => {
                if matches!(tokens.at(index + 2), ";" | "," | "}") && is_capitalised(tokens.at(index + 1)) {
                    (self.note)(Landmark::Alias(tokens.before(index)), tokens.span(index + 1).start);
                }
            }
            "mod" if tokens.is(index + 1, Kind::Word) => self.module(index),
            "macro_rules" if tokens.at(index + 1) == "!" => {
                (self.note)(Landmark::AnyMacro, 0);
                self.within.push((index + 3..tokens.after(index + 3), Within::Macro));
            }
            _ => {
                if let Some(open) = tokens.invocation(index) {
                    self.invocation(index, open);
                }
            }
        }
    }

    /// The body of the item whose keyword is at `index`.
    fn body(&self, index: usize) -> Option<usize> {
        /// No header is longer, and broken code must not make each keyword read all that follows.
        const MAX_TOKENS: usize = 2048;
        let tokens = self.tokens;
        let is_argument =
            |at: usize| matches!(tokens.before(at), "<" | "=" | "!") || tokens.at(tokens.after(at)) == ">";
        let is_end = |&at: &usize| {
            tokens.at(at) == ";" || tokens.is(at, Kind::Close) || tokens.at(at) == "{" && !is_argument(at)
        };
        tokens.level(index..tokens.all().end).take(MAX_TOKENS).find(is_end).filter(|&end| tokens.at(end) == "{")
    }

    fn enter(&mut self, index: usize, within: Within<'a>) {
        if let Some(open) = self.body(index) {
            self.within.push((open..self.tokens.after(open), within));
        }
    }

    fn innermost(&self, index: usize) -> Option<&Within<'a>> {
        self.within.iter().rev().take(4).find(|(range, _)| range.contains(&index)).map(|(_, within)| within)
    }

    fn member(&mut self, keyword: usize) {
        let name = self.tokens.name(keyword + 1);
        match self.innermost(keyword) {
            Some(&Within::Inherent(owner, at)) => (self.note)(Landmark::Member(owner, name), at),
            Some(&Within::Implementation(owner, at)) => (self.note)(Landmark::Override(owner, name), at),
            Some(&Within::Trait(at)) => (self.note)(Landmark::TraitMember(name), at),
            _ => {}
        }
    }

    fn type_alias(&mut self, keyword: usize) {
        let (tokens, end) = (self.tokens, self.tokens.all().end);
        let equals =
            if tokens.at(keyword + 2) == "<" { tokens.after_angles(keyword + 2, end) } else { Some(keyword + 2) };
        let is_member = matches!(
            self.innermost(keyword),
            Some(Within::Implementation(..) | Within::Inherent(..) | Within::Trait(_))
        );
        if let Some(equals) = equals.filter(|&it| tokens.at(it) == "=" && !is_member) {
            let owner = self.owner(equals + 1, &(0..0));
            if owner != tokens.name(keyword + 1) {
                (self.note)(Landmark::Alias(owner), tokens.span(keyword + 1).start);
            }
        }
    }

    fn module(&mut self, keyword: usize) {
        let (tokens, moved_to) = (self.tokens, self.moved_to.take());
        let name = tokens.name(keyword + 1);
        if tokens.at(keyword + 2) == "{" {
            return self
                .within
                .push((keyword + 2..tokens.after(keyword + 2), Within::Module(moved_to.unwrap_or(name))));
        }
        let folders =
            self.within.iter().filter_map(|(_, it)| if let Within::Module(name) = it { Some(*name) } else { None });
        for key in child_keys(self.path, &folders.collect::<Vec<_>>().join("/"), name) {
            (self.note)(Landmark::Parent(&key), 0);
        }
    }

    fn invocation(&mut self, name: usize, open: usize) {
        let (tokens, at) = (self.tokens, self.tokens.span(name).start);
        if tokens.at(name) == "include" {
            let inside = tokens.inside(open);
            tokens
                .string_in(&(inside.start..inside.end.min(inside.start + 1)))
                .into_iter()
                .for_each(|it| self.includes(it));
        }
        match self.innermost(name) {
            Some(&Within::Inherent(owner, at)) => (self.note)(Landmark::Macros(owner), at),
            Some(Within::Function | Within::Trait(_) | Within::Implementation(..)) => {}
            // Wrapped items are read like any others, though the macro may add to the types that they declare.
            _ if tokens.starts_item(open + 1) => {
                let is_type = |&it: &usize| matches!(tokens.before(it), "struct" | "enum" | "union" | "for" | "impl");
                let declared =
                    tokens.level(tokens.inside(open)).filter(|&it| is_type(&it) && tokens.is(it, Kind::Word));
                declared.for_each(|it| (self.note)(Landmark::Passed(tokens.name(it)), at));
            }
            _ if !matches!(tokens.before(name), "" | ";" | "{" | "}" | "]" | "::" | "(") => {}
            _ => {
                let mut words = tokens.inside(open).filter(|&it| tokens.is(it, Kind::Word)).map(|it| tokens.name(it));
                while let Some(word) = words.find(|word| is_capitalised(word) || is_primitive(word)) {
                    (self.note)(Landmark::Passed(word), at);
                }
                self.within.push((open..tokens.after(open), Within::Function));
            }
        }
    }

    fn implementation(&mut self, keyword: usize) {
        let tokens = self.tokens;
        let is_item =
            matches!(tokens.before(keyword), "" | ";" | "{" | "}" | "]" | "unsafe" | "default" | "const" | "(" | "*");
        let Some(open) = is_item.then(|| self.body(keyword)).flatten() else { return };
        let after_generics = (tokens.at(keyword + 1) == "<").then(|| tokens.after_angles(keyword + 1, open)).flatten();
        let (generics, at) = (keyword + 1..after_generics.unwrap_or(keyword + 1), tokens.span(keyword).start);
        let end = tokens.find(generics.end..open, "where").unwrap_or(open);
        let is_separator =
            |&it: &usize| tokens.at(it) == "for" && (tokens.at(it + 1) != "<" || !tokens.is(it + 2, Kind::Lifetime));
        let within = match tokens.level(generics.end..end).find(is_separator) {
            Some(separator) => {
                let (name, owner) = (self.owner(generics.end, &(0..0)), self.owner(separator + 1, &generics));
                (self.note)(Landmark::Implements(owner, name), at);
                Within::Implementation(owner, at)
            }
            None => Within::Inherent(self.owner(generics.end, &generics), at),
        };
        self.within.push((open..tokens.after(open), within));
    }

    /// Of the type that starts at `index`, where `generics` declare the type parameters.
    fn owner(&self, mut index: usize, generics: &Range<usize>) -> &'a str {
        let tokens = self.tokens;
        let is_bracketed = |at: usize| tokens.at(at) == "(" && tokens.at(at + 1) == "dyn";
        while matches!(tokens.at(index), "&" | "mut" | "dyn" | "const")
            || tokens.is(index, Kind::Lifetime)
            || is_bracketed(index)
        {
            index += 1;
        }
        let last = tokens.after_path(index).wrapping_sub(1);
        let declares = |at: usize| matches!(tokens.before(at), "<" | ",") && tokens.at(at) == tokens.at(last);
        let is_declared =
            |at: usize| declares(at) && tokens.at(at + 1) != "<" && self.angle_depth(generics.start..at) == 1;
        match tokens.at(index) {
            "[" => "[]",
            "(" => "()",
            "*" => "*",
            "!" => "!",
            word if word == "fn" || is_keyword(word) && tokens.at(index + 1) != "::" => "fn",
            _ if last < index => ANY_TYPE,
            _ if tokens.before(last) == "$" => "$",
            _ if last == index && tokens.level(generics.clone()).any(is_declared) => ANY_TYPE,
            _ => tokens.name(last),
        }
    }

    fn angle_depth(&self, range: Range<usize>) -> isize {
        self.tokens
            .level(range)
            .map(|at| isize::from(self.tokens.at(at) == "<") - isize::from(self.tokens.at(at) == ">"))
            .sum()
    }
}
