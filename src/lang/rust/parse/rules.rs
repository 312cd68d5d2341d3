//! The definition of a macro, with the body of each rule as code.

use super::Assembler;
use super::draft::macro_definition_end;
use crate::lang::rust::tokens::Kind;
use crate::lang::rust::tokens::matcher::rules;

impl Assembler<'_, '_> {
    pub(super) fn macro_definition(&mut self, start: usize) {
        let tokens = self.tokens;
        let Some(end) = macro_definition_end(tokens, start) else { return };
        let is_rules = tokens.at(start) == "macro_rules";
        let name = tokens.find(start..end, if is_rules { "!" } else { "macro" }).unwrap_or(start) + 1;
        self.node("macro_definition", "", start..end, |this| {
            if tokens.is(name, Kind::Word) {
                this.token("identifier", "name", name..name + 1);
            }
            for (pattern, body) in rules(tokens, tokens.partner(end - 1)).into_iter().filter(|_| is_rules) {
                this.node("macro_rule", "", pattern..tokens.after(body), |this| this.rule(pattern, body));
            }
            this.next_token = this.next_token.max(end);
        });
    }

    fn rule(&mut self, pattern: usize, body: usize) {
        let (tokens, outer) = (self.tokens, self.fragments.clone());
        self.node("token_tree_pattern", "left", pattern..tokens.after(pattern), |this| {
            let binds = |&at: &usize| tokens.at(at) == "$" && tokens.is(at + 1, Kind::Word) && tokens.at(at + 2) == ":";
            for dollar in tokens.inside(pattern).filter(binds) {
                this.fragments.insert(tokens.at(dollar + 1), tokens.at(dollar + 3));
                this.next_token = dollar;
                this.node("token_binding_pattern", "", dollar..dollar + 4, |this| {
                    this.token("metavariable", "name", dollar..dollar + 2);
                });
            }
            this.next_token = tokens.after(pattern);
        });
        self.token_tree(body, "right", Self::code);
        self.fragments = outer;
    }
}
