//! Macros. None is expanded: a rule's body is read with its metavariables as parameters, which each call binds.

use super::model::{Candidate, Checker, EMPTY, HOLE, NEVER, Op, Question, UNIT, UNKNOWN};
use crate::graph::Node;
use crate::lang::rust::lookup::{expansion, scope};
use crate::lang::rust::syntax::macros::{Shape, macro_arguments, macro_name, token_tree};
use crate::lang::rust::syntax::nodes::{self, parts};
use crate::lang::rust::syntax::{items, paths};
use crate::lang::rust::tokens::landmarks::Landmark;
use crate::lang::rust::tokens::matcher::Capture;
use crate::source::{FileId, Span};
use crate::traits::Scope;
use crate::types::{Mapper, Term, Ty};

/// How many rounds of one call's repetitions, and how many calls of one macro, are told apart.
const MAX_ROUNDS: usize = 256;
pub(super) const MAX_CALLS: usize = 512;

/// How many macros may call each other.
const MAX_DEPTH: usize = 4;

impl<'a> Checker<'a> {
    /// Runs `work` on the body of a macro, as the call that `expansion` belongs to has it.
    pub fn expanded<T>(&mut self, expansion: Mapper, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.expansion, expansion);
        let result = self.with_site(expansion, work);
        self.expansion = outer;
        result
    }

    pub fn with_site<T>(&mut self, mapper: Mapper, work: impl FnOnce(&mut Self) -> T) -> T {
        let site = self.site_in(mapper);
        let outer = std::mem::replace(&mut self.call_site, site);
        let result = work(self);
        self.call_site = outer;
        result
    }

    /// The calls that `mapper` has the arguments of, innermost first.
    fn sites_in(&self, mapper: Mapper) -> impl Iterator<Item = Term> {
        self.pairs(mapper).iter().filter_map(|&(term, ty)| match self.peek(ty).0 {
            Op::Word(site) if self.node(term).kind() == "macro_definition" => Some(site),
            _ => None,
        })
    }

    /// The outermost call, where the names that no macro declares are looked up.
    pub fn site_in(&self, mapper: Mapper) -> Option<Term> {
        self.sites_in(mapper).last()
    }

    /// The `token_binding_pattern` of the metavariable `token`.
    pub fn binding_of(&self, token: Node<'a>) -> Option<Term> {
        let matchers = token.ancestors().filter(|it| it.kind() == "macro_rule").filter_map(|rule| rule.field("left"));
        matchers.flat_map(parts).find(|it| nodes::name_of(*it) == nodes::name(token)).map(|it| self.term(it))
    }

    /// The argument that `token` stands for if it is a metavariable, and else `token`.
    pub fn spelled(&self, token: Node<'a>, mapper: Mapper) -> Node<'a> {
        let key = (token.kind() == "metavariable")
            .then(|| self.node(self.binding_of(token)?).first_child())
            .flatten()
            .map(|it| self.term(it));
        let argument = self.pairs(mapper).iter().find(|(own, _)| Some(*own) == key).map(|&(_, word)| self.peek(word).0);
        if let Some(Op::Word(word)) = argument { self.node(word) } else { token }
    }

    /// The type of the value that the metavariable `token` stands for.
    pub fn argument_value(&mut self, token: Node<'a>) -> Ty {
        let argument = self.spelled(token, self.expansion);
        if argument == token {
            return UNKNOWN;
        }
        // The argument is read as the code around the call has it.
        let pairs = self.pairs(self.expansion);
        let is_end = |&(term, _): &(Term, Ty)| self.node(term).kind() == "macro_definition";
        let is_inside = argument.ancestors().any(|it| it.kind() == "macro_rule");
        let outer = pairs
            .iter()
            .position(is_end)
            .filter(|_| is_inside)
            .map_or(EMPTY, |end| self.mapper(pairs[end + 1..].to_vec()));
        self.expanded(outer, |this| this.type_of(argument))
    }

    /// The body of the rule that `invocation` takes, once for each round of its repetitions.
    pub fn expansions(&mut self, invocation: Node<'a>, outer: Mapper) -> &'a [Candidate] {
        if self.sites_in(outer).count() >= MAX_DEPTH {
            return &[];
        }
        self.remember_candidates(Question::Expansions(self.term(invocation), outer), |this| {
            let mut found = Vec::new();
            let caller = this.file_of(invocation);
            for (file, matched) in
                expansion::matches(this.bindings, caller, paths::word_span(invocation)).unwrap_or_default()
            {
                let body = this.node_of((file, matched.body)).and_then(|it| {
                    std::iter::once(it)
                        .chain(it.ancestors())
                        .find(|it| it.field_name() == "right" && it.span() == matched.body)
                });
                let Some(body) = body else { continue };
                let mut rounds: Vec<&[usize]> = matched.captures.iter().map(|capture| &capture.rounds[..]).collect();
                rounds.sort_unstable();
                rounds.dedup();
                let innermost =
                    (0..rounds.len()).filter(|&at| rounds.get(at + 1).is_none_or(|next| !next.starts_with(rounds[at])));
                let rounds: Vec<&[usize]> = innermost.map(|at| rounds[at]).take(MAX_ROUNDS).collect();
                for round in if rounds.is_empty() { vec![&[][..]] } else { rounds } {
                    let captures = matched.captures.iter().filter(|capture| round.starts_with(&capture.rounds));
                    found.extend(
                        this.bind_arguments(invocation, body, captures, outer)
                            .map(|mapper| this.candidate(body, mapper)),
                    );
                }
            }
            found
        })
    }

    /// Each metavariable's pattern gets its argument as a type, and its name the argument itself. Then come `Self` and the call.
    fn bind_arguments<'c>(
        &mut self,
        invocation: Node<'a>,
        body: Node<'a>,
        captures: impl Iterator<Item = &'c Capture>,
        outer: Mapper,
    ) -> Option<Mapper> {
        let (rule, mut pairs) = (body.parent()?, Vec::new());
        for capture in captures {
            let (name, Some(argument)) =
                (body.tree().node_at(capture.variable.start), covering(invocation, capture.argument))
            else {
                continue;
            };
            let pattern = name.parent()?;
            let fragment = pattern.text().rsplit(':').next().unwrap_or_default().trim();
            if matches!(fragment, "ty" | "path" | "ident" | "tt")
                && !capture.uses.declares_member
                && (capture.uses.declares_type || !capture.uses.declares_value)
            {
                pairs.push((self.term(pattern), self.argument_type(argument, capture, outer)));
            }
            pairs.push((self.term(name), self.make(Op::Word(self.term(self.spelled(argument, outer))), &[])));
        }
        if items::owner(invocation).is_some() || invocation.ancestors().any(|it| it.kind() == "impl_item") {
            let own = self.with_site(outer, |this| this.self_type(invocation))?;
            pairs.push((self.term(rule), crate::types::Evaluator::substitute(self, own, outer)));
        }
        pairs.push((self.term(rule.parent()?), self.make(Op::Word(self.term(invocation)), &[])));
        Some(self.chain(self.mapper(pairs), outer))
    }

    fn argument_type(&mut self, argument: Node<'a>, capture: &Capture, outer: Mapper) -> Ty {
        // Lowering it would ask for this very expansion.
        if capture.uses.declares_type && argument.kind().ends_with("identifier") {
            let (entity, name) =
                (self.entity(self.tables.store.terms.identity(argument)), self.name(nodes::name(argument)));
            return self.make(Op::Adt(entity, name), &[]);
        }
        self.lower_in(argument, outer)
    }

    /// The item that a macro makes of its argument `token`.
    pub fn generated_item(&mut self, token: Node<'a>) -> Option<(Node<'a>, Mapper)> {
        for found in self.bodies(items::declaring_invocation(token)?, EMPTY) {
            let is_it = |it: &Node<'a>| {
                it.kind() == "metavariable" && it.field_name() == "name" && self.spelled(*it, found.mapper) == token
            };
            let mut declared = self.node(found.item).descendants().filter(is_it).filter_map(Node::parent);
            if let Some(item) = declared.find(|&it| nodes::is_item(it) || it.kind() == "enum_variant") {
                return Some((item, found.mapper));
            }
        }
        None
    }

    /// What `invocation` expands to, and what the macros among those items do.
    fn bodies(&mut self, invocation: Node<'a>, outer: Mapper) -> Vec<Candidate> {
        let mut found = Vec::new();
        for &body in self.expansions(invocation, outer) {
            found.push(body);
            for inner in items_of(self.node(body.item)).filter(|it| it.kind() == "macro_invocation") {
                if self.memo.spend() && Shape::at(inner) == Shape::Unknown {
                    found.extend(self.bodies(inner, body.mapper));
                }
            }
        }
        found
    }

    fn generated_items(&mut self, invocation: Node<'a>, outer: Mapper) -> Vec<Candidate> {
        let bodies = self.bodies(invocation, outer).into_iter();
        bodies
            .flat_map(|body| items_of(self.node(body.item)).map(move |item| (item, body.mapper)))
            .map(|(item, mapper)| self.candidate(item, mapper))
            .collect()
    }

    /// The members called `name` that `invocation` adds to an `impl` or a trait, which has the parameters `mapper`.
    pub fn generated_members(&mut self, invocation: Node<'a>, name: &str, mapper: Mapper) -> Vec<Candidate> {
        let all = self.generated_items(invocation, mapper);
        let mut found: Vec<Candidate> =
            all.into_iter().filter(|it| self.item_name(self.node(it.item), it.mapper) == name).collect();
        found.truncate(1);
        found
    }

    /// The `impl`s that come from the macros which are given one of `owners`. The standard library's are left out.
    pub fn generated_impls(&mut self, owners: &[&str], homes: &[FileId]) -> Vec<Candidate> {
        let mut places: Vec<(FileId, u32)> = Vec::new();
        for (&home, &owner) in homes.iter().flat_map(|home| owners.iter().map(move |owner| (home, owner))) {
            places.extend(self.marked(home, Landmark::Passed(owner)));
        }
        places.retain(|&(file, _)| !self.is_standard_file(file) || self.bindings.path(file).starts_with('<'));
        places.sort_unstable();
        places.dedup();
        let mut found = Vec::new();
        for (file, start) in places.into_iter().take(MAX_CALLS) {
            let name = self.node_of((file, Span { start, end: start }));
            let invocation = name.and_then(|it| it.ancestors().take(2).find(|it| it.kind() == "macro_invocation"));
            let invocation = invocation.filter(|&it| Shape::at(it) == Shape::Unknown);
            found.extend(invocation.map(|it| self.generated_items(it, EMPTY)).unwrap_or_default());
        }
        found.retain(|it| self.node(it.item).kind() == "impl_item");
        found
    }

    /// The body of `rule` for each call that takes it.
    pub fn calls_of(&mut self, rule: Node<'a>) -> &'a [Candidate] {
        self.remember_candidates(Question::Invocations(self.term(rule)), |this| {
            let own = rule
                .parent()
                .and_then(|it| it.field("name"))
                .map(|name| this.own_definitions(name))
                .unwrap_or_default();
            let Some(definition) = own.first() else { return Vec::new() };
            let files = match scope::of(this.bindings, definition) {
                Scope::Files(files) => files,
                Scope::Project => vec![definition.file()],
            };
            let mut found = Vec::new();
            for reference in this.bindings.references_in(&files, definition.name()).iter().filter(|it| it.is_call()) {
                let name = (found.len() <= MAX_CALLS).then(|| this.node_of(reference.identity())).flatten();
                let Some(invocation) =
                    name.and_then(|it| paths::path_of(it).parent()).filter(|it| it.kind() == "macro_invocation")
                else {
                    continue;
                };
                let outers: Vec<Mapper> = match invocation.ancestors().find(|it| it.kind() == "macro_rule") {
                    Some(outer) => this.calls_of(outer).iter().map(|it| it.mapper).collect(),
                    None => vec![EMPTY],
                };
                for outer in outers {
                    found.extend(
                        this.expansions(invocation, outer)
                            .iter()
                            .filter(|it| this.node(it.item).parent() == Some(rule)),
                    );
                }
            }
            found
        })
    }

    pub fn invocation_type(&mut self, invocation: Node<'a>) -> Ty {
        let (name, first) = (macro_name(invocation), macro_arguments(invocation).next());
        let own = invocation.field("macro").and_then(nodes::last_name).map(|token| self.definitions_in_project(token));
        let first_type = |this: &mut Self| first.map_or(HOLE, |it| this.type_of(it));
        match name {
            _ if own == Some(true) && name != "ready" => self.expansion_type(invocation),
            "vec" => {
                let is_repeated = token_tree(invocation).is_some_and(|it| nodes::has_child(it, "expression_statement"));
                let element = self.join(macro_arguments(invocation).take(if is_repeated { 1 } else { usize::MAX }));
                self.standard_of("vec::Vec", &[if element == NEVER { HOLE } else { element }])
            }
            "format" => self.standard("string::String"),
            "format_args" => self.standard("fmt::Arguments"),
            "panic" | "unreachable" | "todo" | "unimplemented" | "bail" => NEVER,
            "matches" | "cfg" => self.primitive("bool"),
            "line" | "column" => self.primitive("u32"),
            "concat" | "env" | "stringify" | "include_str" | "file" | "module_path" => {
                self.reference(self.primitive("str"), false)
            }
            "option_env" => self.standard_of("option::Option", &[self.reference(self.primitive("str"), false)]),
            "include_bytes" => self.reference(self.make(Op::Array, &[self.primitive("u8")]), false),
            "write" | "writeln" => self.standard_of("result::Result", &[UNIT, super::model::FOREIGN]),
            "dbg" => first_type(self),
            "ready" | "try" => {
                let whole = first_type(self);
                self.distribute(whole, |this, one| {
                    if this.standard_name(one).is_empty() { this.missing_member(one) } else { this.operand(one, 0) }
                })
            }
            "pin" | "addr_of" | "addr_of_mut" => match first_type(self) {
                inner if name == "pin" => self.standard_of("pin::Pin", &[self.reference(inner, true)]),
                inner => self.make(Op::Pointer(name != "addr_of"), &[inner]),
            },
            "join" | "try_join" => self.joined_futures(invocation, name == "try_join"),
            _ => match Shape::at(invocation) {
                Shape::Select | Shape::Branches => self.join(macro_arguments(invocation)),
                Shape::Format(_) | Shape::Matches => UNIT,
                _ => self.expansion_type(invocation),
            },
        }
    }

    /// Whether the project declares the macro itself, with no special syntax. No crate is read to tell.
    fn definitions_in_project(&mut self, token: Node<'a>) -> bool {
        let is_plain = matches!(Shape::of(nodes::name(token), false), Shape::Unknown | Shape::Code);
        let declares = |this: &mut Self, file: FileId| {
            this.bindings.source(file).is_some_and(|it| it.text().contains(&format!("macro_rules! {}", token.text())))
        };
        let with_macros = self.bindings.link(self.file, &Landmark::AnyMacro.to_string());
        is_plain && !matches!(token.text(), "join" | "try_join") && with_macros.iter().any(|&file| declares(self, file))
    }

    fn expansion_type(&mut self, invocation: Node<'a>) -> Ty {
        let found = self.expansions(invocation, self.expansion).first().copied();
        found.map_or(UNKNOWN, |Candidate { item, mapper }| self.expanded(mapper, |this| this.type_of(this.node(item))))
    }

    fn joined_futures(&mut self, invocation: Node<'a>, can_fail: bool) -> Ty {
        let mut outputs = Vec::new();
        for future in macro_arguments(invocation) {
            let ty = self.type_of(future);
            let output = self.awaited(ty);
            outputs.push(if can_fail { self.unwrapped(output) } else { output });
        }
        let all = self.make(Op::Tuple, &outputs);
        if can_fail { self.standard_of("result::Result", &[all, UNKNOWN]) } else { all }
    }
}

/// The items in the body of a rule, and those that it hides in a `const _`.
fn items_of(body: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    items::items_in(body).flat_map(|item| {
        let hidden = item.field("value").filter(|it| it.kind() == "block").into_iter().flat_map(items::items_in);
        std::iter::once(item).chain(hidden)
    })
}

/// The outermost node within `invocation` that is all of `span`.
fn covering(invocation: Node<'_>, span: Span) -> Option<Node<'_>> {
    let first = invocation.tree().node_at(span.start);
    let inside = std::iter::once(first)
        .chain(first.ancestors())
        .take_while(|it| span.start <= it.span().start && it.span().end <= span.end);
    inside.filter(|it| it.span() == span && it.kind() != "expression_statement").last()
}
