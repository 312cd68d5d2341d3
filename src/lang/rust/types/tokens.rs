//! What each kind of token means.

use super::declarations::members;
use super::macros::MAX_CALLS;
use super::model::{Candidate, Checker, EMPTY, FOREIGN, Lookup, Op, Question, UNKNOWN};
use super::visible::Origin;
use crate::graph::{Definition, Node, Reference};
use crate::lang::rust::syntax::nodes::{self};
use crate::lang::rust::syntax::notes::{Space, Usage};
use crate::lang::rust::syntax::{items, macros, paths};
use crate::types::Ty;

/// The members that a token names, and what else it does.
type Meaning = (Lookup, Vec<Definition>);

impl<'a> Checker<'a> {
    /// In the body of a macro, it is what the token means for each call.
    pub fn meaning(&mut self, reference: &Reference) -> Option<Meaning> {
        let (token, usage) = (self.node_of(reference.identity())?, Usage::of(reference));
        let own = self.meaning_of(token, usage)?;
        let rule = token.ancestors().find(|it| it.kind() == "macro_rule");
        let calls = rule
            .filter(|_| own.0.open.is_some_and(|it| self.is_unknown(it)))
            .map_or(&[][..], |rule| self.calls_of(rule));
        if calls.is_empty() || calls.len() > MAX_CALLS {
            return Some(own);
        }
        let mut all = Meaning::default();
        for call in calls {
            let (lookup, definitions) = self.expanded(call.mapper, |this| this.meaning_of(token, usage))?;
            all = (all.0.join(lookup), [all.1, definitions].concat());
        }
        all.1.sort_by_key(|it| it.identity());
        all.1.dedup_by_key(|it| it.identity());
        Some(all)
    }

    fn meaning_of(&mut self, token: Node<'a>, usage: Usage) -> Option<Meaning> {
        let name = nodes::name(token);
        let lookup = match usage {
            Usage::Field => self.member(token),
            Usage::Key => self.keyed(token),
            Usage::Method(_) => self.dispatched(token),
            Usage::SelfType => {
                let own = self.written(token);
                let declared = self.declaration(own).map(|(item, mapper)| self.candidate(item, mapper));
                Lookup::of(
                    declared
                        .or(token.ancestors().find(|it| it.kind() == "trait_item").map(|it| self.candidate(it, EMPTY)))
                        .into_iter()
                        .collect(),
                )
            }
            Usage::Binding => {
                let named = self.written(token.ancestors().find(|it| it.kind().starts_with("generic_type"))?);
                self.trait_member(named, name)
            }
            Usage::Implements => {
                let named = self.written(items::owner(token.parent()?)?.field("trait")?);
                self.trait_member(named, name)
            }
            Usage::Link => match self.qualifier_type(token) {
                Some(owner) => Lookup::of(self.linked_member(owner, name, token).found),
                None => Lookup::default(),
            },
            Usage::Setting => self.setting(token),
            // A getter is named after the field that it reads.
            Usage::Word(_) if !self.own_definitions(token).is_empty() => {
                let mut found = self.selected_word(token).unwrap_or_default().found;
                let is_written =
                    |field: Node<'a>| field.field("name").is_some_and(|it| it.kind() == "field_identifier");
                found.retain(|it| self.node(it.item).kind() == "field_declaration" && is_written(self.node(it.item)));
                Lookup::of(found)
            }
            Usage::Word(_) if let Some(lookup) = self.selected_word(token) => lookup,
            Usage::Lexical(space) | Usage::Qualified(space)
                if let found @ [_, ..] = &self.definitions_at_call(token, space)[..] =>
            {
                return Some((Lookup::default(), found.to_vec()));
            }
            Usage::Qualified(Space::Value | Space::Any) => self.dispatched(token),
            Usage::Qualified(Space::Type) => self.qualified_type_name(token),
            _ if crate::lang::rust::tokens::is_primitive(name) => Lookup::open(FOREIGN),
            _ => Lookup::open(self.unresolved(token, &[])),
        };
        Some((lookup, Vec::new()))
    }

    /// What a name after a `.`, the key of a field, or the last name of a value's path leads to.
    pub fn member(&mut self, token: Node<'a>) -> Lookup {
        self.remember_lookup(Question::Member(self.term(token), self.expansion), |this| {
            let (name, parent) = (nodes::name(this.spelled(token, this.expansion)), token.parent().unwrap_or(token));
            match (parent.kind(), token.field_name()) {
                ("field_expression", "field") => {
                    let receiver = parent.field("value").map_or(UNKNOWN, |it| this.type_of(it));
                    if nodes::call_of(parent).is_some() {
                        this.method(receiver, name, token)
                    } else {
                        let lookup = this.field(receiver, name, token).0;
                        // A macro may give `self` a type of its own making, and reach the fields through it.
                        let is_wrapped = lookup.found.is_empty()
                            && parent.text().starts_with("self.")
                            && token.ancestors().any(|it| it.kind() == "macro_invocation");
                        let pointee = Some(this.operand(receiver, 0))
                            .filter(|_| is_wrapped && this.standard_name(receiver) == "NonNull");
                        pointee.map_or(lookup, |it| this.field(it, name, token).0)
                    }
                }
                ("field_initializer", "field") | ("field_pattern", "name") => this.keyed(token),
                _ => this.value(token),
            }
        })
    }

    fn keyed(&mut self, token: Node<'a>) -> Lookup {
        let whole = token.ancestors().find(|it| matches!(it.kind(), "struct_expression" | "struct_pattern"));
        let Lookup { found, open } = whole.map_or(Lookup::open(UNKNOWN), |it| self.constructed(it).1);
        let name = nodes::name(self.spelled(token, self.expansion));
        Lookup {
            found: found.iter().flat_map(|it| self.own_fields(self.node(it.item), name, it.mapper)).collect(),
            open,
        }
    }

    /// As [`Checker::member`], with the member of an `impl` in place of that of its trait.
    fn dispatched(&mut self, token: Node<'a>) -> Lookup {
        let (Lookup { mut found, open }, (arguments, call)) = (self.member(token), self.call_at(token));
        if let Some(super::calls::Callee::Items(called, _)) = call.map(|call| self.callee(call)) {
            found = called.found;
        }
        // A function that is passed on is told apart by what it is to be called with.
        let signature =
            call.is_none().then(|| self.expected(paths::path_of(token))).and_then(|it| self.signature_of(it));
        let passed = signature
            .map(|it| self.peek(it).1.iter().skip(1).map(|&it| super::calls::Argument::Type(it)).collect::<Vec<_>>());
        let arguments = passed.unwrap_or(arguments);
        found
            .into_iter()
            .fold(Lookup { found: Vec::new(), open }, |all, one| all.join(self.dispatch(one, &arguments, call)))
    }

    fn trait_member(&mut self, named: Ty, name: &str) -> Lookup {
        let found = self.find_bound(&self.alternatives(named), |this, bound| {
            let (item, mapper) = this.declaration(bound)?;
            Some(this.members_named(item, name, mapper)).filter(|it| !it.is_empty())
        });
        found.map_or(Lookup::open(if self.is_unknown(named) { UNKNOWN } else { FOREIGN }), Lookup::of)
    }

    /// An associated type, or a variant with named fields.
    fn qualified_type_name(&mut self, token: Node<'a>) -> Lookup {
        let (name, Some(owner)) = (nodes::name(token), self.qualifier_type(token)) else {
            return Lookup::open(self.unresolved(token, &[]));
        };
        let variants: Vec<Candidate> =
            self.alternatives(owner).into_iter().flat_map(|it| self.variants(it, name)).collect();
        if !variants.is_empty() {
            return Lookup::of(variants);
        }
        let qualifier = paths::qualifier(token);
        let implementation = token
            .ancestors()
            .find(|it| it.kind() == "impl_item")
            .filter(|_| qualifier.is_some_and(|it| it.text() == "Self"));
        let mut own = self.named(implementation.into_iter().flat_map(members), name, self.expansion);
        if let Some(named) = implementation.and_then(|it| it.field("trait")).filter(|_| !own.is_empty()) {
            // It is the trait's type, which this `impl` only gives a value.
            let named = self.written(named);
            if self.home(named).is_some_and(|file| self.bindings.in_project(file)) {
                own.extend(self.trait_member(named, name).found);
            }
            return Lookup::of(own);
        }
        let written = qualifier
            .and_then(|it| nodes::parts(it).next()?.field("alias"))
            .or(implementation.and_then(|it| it.field("trait")));
        let mut bounds: Vec<Ty> =
            written.map(|it| self.written(it)).map(|it| self.with_subject(it, owner)).into_iter().collect();
        bounds.extend(self.bounds_at(owner, token));
        match self.declaring_trait(&bounds, name) {
            Some(declaring) => {
                let declared = self.trait_member(declaring, name).found;
                declared.into_iter().fold(Lookup::default(), |all, one| all.join(self.dispatch(one, &[], None)))
            }
            None if self.is_unknown(owner) => Lookup::open(UNKNOWN),
            None => Lookup::open(self.lacking(owner, owner, token)),
        }
    }

    /// What a doc link or a written target means by `Type::name`.
    pub fn linked_member(&mut self, owner: Ty, name: &str, site: Node<'a>) -> Lookup {
        let name = self.text(self.name(name));
        let mut found = self.own_members(owner, name, site);
        if found.is_empty() {
            let declared = self.associated(owner, name, site).found;
            found = declared.into_iter().flat_map(|it| self.dispatch(it, &[], None).found).collect();
        }
        let variant = paths::qualifying_name(site)
            .filter(|_| paths::is_in_link(site))
            .map(|it| self.definitions(it))
            .unwrap_or_default();
        let declaration =
            variant.first().filter(|it| it.kind() == "enum_member").and_then(|it| self.declaration_at(it.identity()));
        match declaration.or_else(|| self.declaration(owner)) {
            Some((item, mapper)) if found.is_empty() => Lookup::of(self.own_fields(item, name, mapper)),
            _ => Lookup::of(found),
        }
    }

    /// A name in an attribute is a field of the struct or the variant that it is on, if there is one.
    fn setting(&mut self, token: Node<'a>) -> Lookup {
        let item = nodes::annotated(token);
        let owner = item.and_then(|it| if it.kind() == "field_declaration" { it.ancestors().nth(1) } else { Some(it) });
        let is_captured =
            token.parent_kind() != "string_literal" || token.parent().is_some_and(|it| it.text().contains('{'));
        let found = owner
            .filter(|_| is_captured && nodes::call_of(token).is_none())
            .map(|it| self.own_fields(it, nodes::name(token), EMPTY));
        match found.filter(|it| !it.is_empty()) {
            Some(found) => Lookup::of(found),
            None => Lookup::open(self.unresolved(token, &[])),
        }
    }

    /// The members that a macro selects by its argument `word`. `None` if it does no such thing.
    fn selected_word(&mut self, word: Node<'a>) -> Option<Lookup> {
        let mut all: Option<Lookup> = None;
        for &Candidate { item: body, mapper } in self.expansions(macros::unknown_invocation_of(word)?, self.expansion) {
            for variable in self
                .node(body)
                .descendants()
                .filter(|it| it.kind() == "metavariable" && self.spelled(*it, mapper) == word)
                .collect::<Vec<_>>()
            {
                let is_selected = variable.field_name() == "field"
                    || paths::qualifier(variable).is_some()
                    || variable.parent_kind() == "field_pattern";
                if is_selected {
                    all = Some(all.unwrap_or_default().join(self.expanded(mapper, |this| this.dispatched(variable))));
                }
            }
        }
        all
    }

    /// The project's members that `token` may mean although `open`, which it is looked up in, is not seen to have them.
    pub fn suspects(&mut self, open: Ty, token: Node<'a>) -> Vec<Candidate> {
        let (name, mut found) = (nodes::name(token), Vec::new());
        for named in self.visible_traits(token, name, Origin::Project) {
            found.extend(self.trait_member(named, name).found);
        }
        let (mut pending, mut seen) = (vec![open], Vec::new());
        while let Some(ty) = pending.pop().filter(|_| self.memo.spend()) {
            if !seen.contains(&ty) && self.peek(ty).0 != Op::Foreign {
                found.extend(self.own_members(ty, name, token));
                // A derive may make a method of a field.
                let declaration = self
                    .declaration(ty)
                    .filter(|(item, _)| items::is_given_to_macros(*item) || ty != self.operand(open, 0));
                found.extend(declaration.map(|(item, mapper)| self.own_fields(item, name, mapper)).unwrap_or_default());
            }
            pending.extend(self.peek(ty).1.iter().filter(|it| {
                !seen.contains(*it)
                    && (ty == open || self.peek(ty).0 == Op::Foreign || matches!(self.peek(ty).0, Op::Reference(_)))
            }));
            seen.push(ty);
        }
        found
    }
}
