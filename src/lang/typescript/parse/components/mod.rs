//! Vue, Svelte and Astro files, drafted as TypeScript.
//!
//! The scripts stay as they are. Of the markup only the expressions stay, joined by inserted code that has no
//! place in the file:
//!
//! | markup | drafted as |
//! | --- | --- |
//! | a stretch of markup | `{ … }` |
//! | `<Card>…</Card>` | `{ Card(); … }` |
//! | its attribute `title={x}` | `0({title: (x)});` |
//! | a loop over `list` | `0(list, (item) => { … });` or `for (const [item] of list) { … }` |

mod braces;
mod markup;
mod vue;

use std::ops::Range;

use crate::lang::typescript::syntax::components::Dialect;
use crate::source::Span;
use crate::toolkit::patch::{Draft, Patch};
use markup::{Attribute, Tag};

const VOID_ELEMENTS: &str = "area base br col embed hr img input link meta source track wbr";

/// The draft of a component, and the words in it that could not be read as code.
pub(super) fn draft(text: &str, dialect: Dialect) -> (Draft, Vec<Span>) {
    let mut drafter = Drafter {
        text,
        dialect,
        patches: Vec::new(),
        kept: 0,
        open: Vec::new(),
        hidden: Vec::new(),
        follows_if: false,
    };
    drafter.run();
    let Drafter { mut patches, kept, hidden, .. } = drafter;
    patches.push(Patch::blank(kept..text.len()));
    if dialect == Dialect::Svelte {
        patches.extend(braces::subscriptions(text));
    }
    (Draft::new(text, 0..text.len(), &patches), hidden)
}

struct Drafter<'a> {
    text: &'a str,
    dialect: Dialect,
    patches: Vec<Patch>,
    /// The end of the last text that stays. What is inserted goes there.
    kept: usize,
    /// The elements and blocks that have not ended, each with the code that closes it.
    open: Vec<(&'a str, String)>,
    hidden: Vec<Span>,
    /// Whether the code so far ends in an `if`, which an `else` may follow.
    follows_if: bool,
}

impl<'a> Drafter<'a> {
    fn run(&mut self) {
        let (text, mut at) = (self.text, 0);
        if let Some(code) = markup::front_matter(text).filter(|_| self.dialect == Dialect::Astro) {
            at = code.end + "---".len();
            self.wrap("", code, "\n;");
        }
        self.insert("{");
        while let Some(found) = text.as_bytes().get(at..).and_then(|rest| memchr::memchr2(b'<', b'{', rest)) {
            at += found;
            at = match &text[at..] {
                rest if rest.starts_with("<!--") => markup::after(text, at, "-->"),
                rest if rest.starts_with("</") => {
                    let end = markup::after(text, at, ">");
                    self.close(text[at + 2..end].trim_end_matches('>').trim_end());
                    end
                }
                _ if let Some(tag) = markup::tag(text, at, self.dialect != Dialect::Vue) => self.element(&tag),
                rest if rest.starts_with('{') && self.dialect != Dialect::Vue => self.braces(at),
                rest if rest.starts_with("{{") && !self.open.is_empty() => {
                    let end = markup::find(text, at + 2, "}}");
                    self.expression(at + 2..end);
                    end
                }
                _ => at + 1,
            };
        }
        self.close_from(0);
        self.insert("}");
    }

    /// Returns where the markup goes on.
    fn element(&mut self, tag: &Tag) -> usize {
        let name = &self.text[tag.name.clone()];
        let value = |wanted: &str| {
            tag.attributes.iter().find(|it| self.text[it.name.clone()] == *wanted).map(|it| it.value.clone())
        };
        let is = |wanted: &str, allowed: &[&str]| {
            value(wanted).flatten().is_none_or(|it| allowed.iter().any(|one| self.text[it.clone()].contains(one)))
        };
        let is_block = self.dialect == Dialect::Vue && self.open.is_empty();
        let is_opaque =
            is_block && (name != "template" || !is("lang", &["html"])) || value("v-pre").or(value("is:raw")).is_some();
        if tag.is_closed || !(is_opaque || matches!(name, "script" | "style")) {
            self.open.push((name, String::new()));
            self.start(tag);
            if tag.is_closed || crate::toolkit::words::is_among(name, VOID_ELEMENTS) {
                self.close(name);
            }
            return tag.end;
        }
        let content = tag.end..markup::find(self.text, tag.end, &format!("</{name}"));
        match name {
            "script" if is("type", &["script", "module"]) && self.open.is_empty() => {
                self.wrap("}", content.clone(), "\n;{")
            }
            "script" if is("type", &["script", "module"]) => self.wrap("{", content.clone(), "\n}"),
            "style" if self.dialect == Dialect::Vue => self.style_bindings(content.clone()),
            "template" if is_block => self.hidden.extend(crate::toolkit::words::words_in(self.text, content.clone())),
            _ => {}
        }
        markup::after(self.text, content.end, ">")
    }

    fn start(&mut self, tag: &Tag) {
        let name = &self.text[tag.name.clone()];
        let is_kebab = self.dialect == Dialect::Vue && name.contains('-');
        let is_component =
            (name.starts_with(char::is_uppercase) || name.contains('.') || is_kebab) && !name.contains(':');
        if self.dialect == Dialect::Vue {
            self.before_vue_element(tag);
        }
        if is_component {
            self.insert("{");
            self.keep_name(tag.name.clone());
            self.enclose("();", "}");
        }
        for attribute in &tag.attributes {
            match self.dialect {
                Dialect::Vue => self.vue_attribute(attribute, is_component),
                _ => self.braced_attribute(attribute, is_component),
            }
        }
    }

    /// An attribute of a component whose value, if it has one, is text.
    fn plain_attribute(&mut self, Attribute { name, .. }: &Attribute) {
        self.property(name.clone(), |this| this.insert(":0"));
    }

    /// Drafts a literal with the key `name`, after which `value` may add a value.
    fn property(&mut self, name: Range<usize>, value: impl FnOnce(&mut Self)) {
        let allows_hyphen = self.dialect == Dialect::Vue;
        let is_part = |c: char| c.is_alphanumeric() || c == '_' || c == '$' || c == '-' && allows_hyphen;
        let key = &self.text[name.clone()];
        self.insert("0({");
        match key.starts_with(|first: char| first.is_alphabetic() || first == '_') && key.chars().all(is_part) {
            true => self.keep_name(name),
            false => self.insert("0"),
        }
        value(self);
        self.insert("});");
    }

    fn keep_name(&mut self, name: Range<usize>) {
        let hyphens = self.text[name.clone()].match_indices('-').map(|(at, _)| name.start + at);
        self.patches.extend(hyphens.map(|at| Patch::Fill(at..at + 1, b'_')));
        self.wrap("", name, "");
    }

    fn expression(&mut self, code: Range<usize>) {
        let text = self.text.get(code.clone()).unwrap_or_default().trim();
        if !(text.is_empty() || text.starts_with("/*") && text.ends_with("*/")) {
            self.wrap("[", code, "\n];");
        }
    }

    fn wrap(&mut self, before: &str, code: Range<usize>, after: &str) {
        self.insert(before);
        if self.kept <= code.start && code.start <= code.end {
            self.patches.push(Patch::blank(self.kept..code.start));
            self.kept = code.end;
        }
        self.insert(after);
    }

    fn insert(&mut self, code: &str) {
        if !code.is_empty() {
            self.follows_if = false;
            match self.patches.last_mut() {
                Some(Patch::Insert(at, last)) if *at == self.kept => *last += code,
                _ => self.patches.push(Patch::insert(self.kept, code)),
            }
        }
    }

    /// Inserts `opening`, and `closing` where the innermost element or block ends.
    fn enclose(&mut self, opening: &str, closing: &str) {
        self.insert(opening);
        if let Some((_, closers)) = self.open.last_mut() {
            closers.insert_str(0, closing);
        }
    }

    /// HTML lets an end tag close those inside it, and ignores one that closes nothing.
    fn close(&mut self, name: &str) {
        if let Some(at) = self.open.iter().rposition(|(own, _)| *own == name) {
            self.close_from(at);
        }
    }

    fn close_from(&mut self, depth: usize) {
        for (_, closers) in self.open.split_off(depth).into_iter().rev() {
            self.insert(&closers);
            self.follows_if |= closers.ends_with(vue::END_IF);
        }
    }
}
