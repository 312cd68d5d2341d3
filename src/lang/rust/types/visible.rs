//! Which traits are in scope, and which private members can be seen.

use super::model::{Candidate, Checker, NEVER, Op, Question};
use super::names::holder;
use crate::graph::{Definition, Node};
use crate::lang::rust::lookup::scope;
use crate::lang::rust::syntax::items;
use crate::lang::rust::syntax::notes::Visibility;
use crate::lang::rust::tokens::landmarks::Landmark;
use crate::types::Ty;

/// Whose traits are sought. Each takes in those before it, and reads many more files.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Origin {
    Project,
    Standard,
    Anywhere,
}

impl<'a> Checker<'a> {
    /// The traits in scope at `site` that have a member `name`.
    pub fn visible_traits(&mut self, site: Node<'a>, name: &str, origin: Origin) -> Vec<Ty> {
        let sites = std::iter::once(site).chain(self.call_site.map(|call| self.node(call)));
        let mut found: Vec<Ty> = sites.flat_map(|site| self.traits_at(site, name, origin)).copied().collect();
        // Within a trait, or an `impl` of it, it needs no import.
        for item in site.ancestors() {
            let own = match item.kind() {
                "trait_item" => self.own_type(item, self.expansion),
                "impl_item" if let Some(named) = item.field("trait") => self.written(named),
                _ => continue,
            };
            let is_wanted =
                origin > Origin::Project || self.home(own).is_some_and(|file| self.bindings.in_project(file));
            found.extend((is_wanted && self.has_member(own, name)).then(|| self.make(self.peek(own).0, &[NEVER])));
        }
        let mut seen = Vec::new();
        found.retain(|&ty| {
            !seen.contains(&ty) && {
                seen.push(ty);
                true
            }
        });
        found
    }

    fn traits_at(&mut self, site: Node<'a>, name: &str, origin: Origin) -> &'a [Ty] {
        let question = Question::Visible(self.term(holder(site)), self.name(name), origin as u8);
        self.remember_list(question, |this| {
            let own_home = this.file_of(site);
            let standard_home = if origin > Origin::Project { this.standard_root() } else { None };
            let homes = standard_home.into_iter().chain((!this.is_standard_file(own_home)).then_some(own_home));
            let declared: Vec<_> = homes.flat_map(|home| this.marked(home, Landmark::TraitMember(name))).collect();
            let mut words: Vec<&str> = declared.iter().filter_map(|&place| this.word_at(place)).collect();
            words.sort_unstable();
            words.dedup();
            let by_name: Vec<Definition> =
                words.iter().flat_map(|word| this.probe_at(site, &[&format!(":{word}")])).collect();
            let mut found = this.traits_among(&by_name);
            if !declared.is_empty() || origin == Origin::Anywhere {
                found.extend(this.imported_traits(site, origin == Origin::Anywhere));
            }
            found.retain(|&ty| {
                let (Op::Trait(entity, _), _) = this.peek(ty) else { return false };
                let (file, span) = this.identity(entity);
                declared.contains(&(file, span.start))
                    || origin == Origin::Anywhere && !this.is_standard_file(file) && this.has_member(ty, name)
            });
            found
        })
    }

    /// The traits that are imported at `site`: all of them, or only those under another name.
    fn imported_traits(&mut self, site: Node<'a>, is_all: bool) -> &'a [Ty] {
        self.remember_list(Question::Imported(self.term(holder(site)), is_all), |this| {
            let found = this.probe_at(site, &["<traits>", if is_all { "<imported>" } else { "<renamed>" }]);
            this.traits_among(&found)
        })
    }

    fn traits_among(&self, definitions: &[Definition]) -> Vec<Ty> {
        let traits = definitions.iter().filter(|it| it.kind() == "trait");
        traits.map(|it| self.make(Op::Trait(self.entity(it.identity()), self.name(it.name())), &[NEVER])).collect()
    }

    fn has_member(&mut self, named: Ty, name: &str) -> bool {
        let (Op::Trait(entity, _), _) = self.peek(named) else { return false };
        let declaration = self.declaration_at(self.identity(entity));
        declaration.is_some_and(|(item, mapper)| !self.members_named(item, name, mapper).is_empty())
    }

    /// Whether the code at `site` may name the member. Where a file lies stands for where its module does.
    pub fn can_see(&mut self, member: Candidate, site: Node<'a>) -> bool {
        let (item, site) = (self.node(member.item), self.call_site.map_or(site, |call| self.node(call)));
        // What a macro declares is private to where it is called.
        let place = self.site_in(member.mapper).map_or(item, |call| self.node(call));
        let (home, file) = (self.file_of(place), self.file_of(site));
        let is_in_rule = |node: Node<'_>| node.ancestors().any(|it| it.kind() == "macro_rule");
        let visibility = if item.kind().ends_with("_item") || item.kind() == "field_declaration" {
            items::visibility(item)
        } else {
            Visibility::Public
        };
        match (visibility, place.ancestors().find(|it| it.kind() == "mod_item")) {
            (Visibility::Public, _) => true,
            _ if self.bindings.in_project(home) != self.bindings.in_project(file) => false,
            (Visibility::Crate | Visibility::Super, _) => true,
            _ if is_in_rule(site) || is_in_rule(place) => true,
            (_, Some(module)) if home == file => module.span().contains(site.span().start),
            _ if home == file => true,
            _ => scope::seems_within(&self.bindings.path(file), &self.bindings.path(home)),
        }
    }
}
