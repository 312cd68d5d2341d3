//! Vue's directives.

use std::ops::Range;

use super::Drafter;
use super::markup::{self, Attribute, Tag};

/// Closes a `v-if`. The space tells it from other closing braces.
pub(super) const END_IF: &str = "} ";

impl Drafter<'_> {
    pub(super) fn before_vue_element(&mut self, tag: &Tag) {
        let has = |names: &[&str]| tag.attributes.iter().any(|it| names.contains(&&self.text[it.name.clone()]));
        let (is_else, is_loop) = (has(&["v-else", "v-else-if"]), has(&["v-for"]));
        if is_else && self.follows_if {
            self.enclose("else{", "}");
        }
        // Attributes before a `v-for` see its variables too, as code in a function sees a later `var`.
        if is_loop {
            self.enclose("0(()=>{", "});");
        }
    }

    pub(super) fn vue_attribute(&mut self, attribute: &Attribute, is_component: bool) {
        let (name, value) = (&self.text[attribute.name.clone()], attribute.value.clone());
        let value = value.filter(|value| !self.text[value.clone()].trim().is_empty());
        let argument = |prefixes: &[&str]| {
            let rest = prefixes.iter().find_map(|prefix| name.strip_prefix(prefix))?;
            let start = attribute.name.end - rest.len();
            Some(start..start + if rest.starts_with('[') { rest.len() } else { markup::find(rest, 0, ".") })
        };
        let (bound, handled, slot) =
            (argument(&[":", "v-bind:", "v-model:"]), argument(&["@", "v-on:"]), argument(&["#", "v-slot:"]));
        let dynamic = [&bound, &handled, &slot].into_iter().flatten().find(|it| self.text[it.start..].starts_with('['));
        if let Some(dynamic) = dynamic {
            self.expression(dynamic.start + 1..markup::find(self.text, dynamic.start, "]").min(dynamic.end));
        }
        match (name, value) {
            (_, None) if let Some(key) = bound.clone().filter(|_| dynamic.is_none()) => self.property(key, |_| {}),
            ("v-for", Some(value)) => self.vue_loop(value),
            ("v-if" | "v-else-if", Some(test)) => {
                self.wrap("if(", test, "\n)");
                self.enclose("{", END_IF);
            }
            (_, Some(parameters)) if slot.is_some() || name == "v-slot" => {
                self.wrap("0((", parameters, ")");
                self.enclose("=>{", "});");
            }
            (_, Some(code)) if handled.is_some() => self.wrap("0(()=>{", code, "\n});"),
            (_, Some(code)) if let Some(key) = bound.clone().filter(|_| is_component) => {
                self.property(key, |this| this.wrap(":(", code, "\n)"))
            }
            ("v-bind", Some(code)) if is_component => self.wrap("0(", code, "\n);"),
            ("ref", Some(code)) if self.text[code.clone()].chars().all(char::is_alphanumeric) => self.expression(code),
            (_, Some(code)) if bound.is_some() || name.starts_with("v-") => self.expression(code),
            _ if is_component && !name.starts_with(['@', '#']) && !name.starts_with("v-") => {
                self.plain_attribute(attribute)
            }
            _ => {}
        }
    }

    fn vue_loop(&mut self, value: Range<usize>) {
        let Some(word) = ["in", "of"].into_iter().find_map(|word| markup::keyword(self.text, value.clone(), word))
        else {
            return;
        };
        let names = self.text[value.start..word].trim();
        let start = markup::find(self.text, value.start, names);
        let bracket = usize::from(names.starts_with('(') && names.ends_with(')'));
        // In `item in item.children` the list is another `item`'s, so it is left outside.
        let is_shadowing = crate::source::word_offsets(&self.text[word..value.end], names).next().is_some();
        self.wrap(
            if is_shadowing { "for(const[" } else { "for(var[" },
            start + bracket..start + names.len() - bracket,
            "]of(",
        );
        self.wrap("", word + 2..value.end, "\n))");
        self.enclose("{", "}");
    }

    /// `v-bind(name)` in a style block.
    pub(super) fn style_bindings(&mut self, style: Range<usize>) {
        for (at, call) in self.text[style.clone()].match_indices("v-bind(") {
            let start = style.start + at + call.len();
            let end = markup::top_level(self.text, start..style.end)
                .find(|&at| self.text[at..].starts_with(')'))
                .unwrap_or(start);
            let quote = usize::from(
                end > start + 1
                    && self.text[start..].starts_with(['"', '\''])
                    && self.text[..end].ends_with(['"', '\'']),
            );
            self.expression(start + quote..end - quote);
        }
    }
}
