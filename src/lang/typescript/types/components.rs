//! The types in the markup of Vue, Svelte and Astro files, and the props that such a file takes.

use super::model::*;
use crate::graph::Node;
use crate::lang::typescript::syntax::components::{self, Dialect};
use crate::lang::typescript::syntax::nodes::{self, operand, operands};
use crate::lang::typescript::syntax::{calls, modules};
use crate::source::FileId;
use crate::types::{Evaluator, Name, Ty};

impl<'a> Checker<'a> {
    pub fn dialect(&self, node: Node<'a>) -> Option<Dialect> {
        Dialect::of(&self.bindings.path(self.identity(node).0))
    }

    /// What the component in `file` declares that it takes.
    pub fn own_props(&mut self, file: FileId) -> Option<Ty> {
        let root = self.store().terms.node_at(self.bindings, file, 0)?.tree().root();
        match self.dialect(root)? {
            Dialect::Vue => match components::macro_calls(root, "defineProps").next() {
                Some(call) => Some(self.type_of(call)),
                None => self.option(root, "props"),
            },
            Dialect::Svelte => match components::macro_calls(root, "$props").next() {
                Some(call) => self.type_arguments(call).pop().or_else(|| self.annotation(call.parent()?)).or(Some(ANY)),
                None => {
                    Some(self.make(Op::Statics(self.store().entities.intern(vec![(file, Default::default())])), &[]))
                }
            },
            Dialect::Astro => {
                let mut declarations = operands(root).map(|it| it.field("declaration").unwrap_or(it));
                let name = declarations.find_map(|it| it.field("name").filter(|name| name.text() == "Props"))?;
                self.named(self.store().entities.intern(vec![self.identity(name)]), Vec::new())
            }
        }
    }

    /// A member of the object that a Vue component exports, or what it returns if it is a function.
    fn option(&mut self, root: Node<'a>, name: &str) -> Option<Ty> {
        let exported =
            operands(root).filter(|it| nodes::has_token(*it, "default")).find_map(modules::exported_value)?;
        let options = exported.field("arguments").and_then(operand).unwrap_or(exported);
        let options = self.type_of(options);
        let option = self.declared_member(options, self.name(name)).map(|it| self.member_type(it))?;
        Some(self.signatures(option, false).first().map_or(option, |&function| self.result(function)))
    }

    /// What a name that no script declares means in Vue's markup, and `this.name` among its options.
    pub fn instance_member(&mut self, place: Node<'a>, name: Name) -> Option<(Member, Ty)> {
        self.dialect(place).filter(|dialect| *dialect == Dialect::Vue)?;
        let (file, root) = (self.identity(place).0, place.tree().root());
        ["props", "setup", "data", "computed", "methods"].into_iter().find_map(|option| {
            let owner = if option == "props" { self.own_props(file) } else { self.option(root, option) }?;
            let member = self.declared_member(owner, name).filter(|it| !it.declarations.is_empty())?;
            let value = self.member_type(member);
            let value = match option {
                "props" if components::macro_calls(root, "defineProps").next().is_none() => UNKNOWN,
                "computed" => self.signatures(value, false).first().map_or(UNKNOWN, |&getter| self.result(getter)),
                _ => self.unwrap_ref(value),
            };
            Some((member.clone(), value))
        })
    }

    /// The type of a name in a component, where markup reads through a ref and `$` through a store.
    pub fn in_component(&mut self, name: Node<'a>, declared: Option<Ty>) -> Option<Ty> {
        match self.dialect(name)? {
            Dialect::Vue if components::is_in_markup(name) => {
                let is_local = self
                    .meaning(name)
                    .is_some_and(|it| self.identities(it).iter().any(|it| it.0 == self.identity(name).0));
                let member =
                    (!is_local).then(|| self.instance_member(name, self.name(&components::spelled(name)))).flatten();
                member
                    .map(|(_, value)| value)
                    .or_else(|| Some(self.unwrap_ref(declared?)))
                    .or(name.text().starts_with('$').then_some(UNKNOWN))
            }
            Dialect::Svelte if name.tree().source().text()[..name.span().start as usize].ends_with('$') => {
                let subscribe = self.access(declared?, self.name("subscribe"), name).1;
                let listener = self.first_parameter(subscribe);
                Some(listener.and_then(|it| self.first_parameter(it)).unwrap_or(if self.gap(subscribe).is_some() {
                    subscribe
                } else {
                    UNKNOWN
                }))
            }
            _ => None,
        }
    }

    fn unwrap_ref(&mut self, ty: Ty) -> Ty {
        self.map(ty, |this, part| {
            let is_ref = |this: &mut Self, ty: Ty| matches!(this.op(ty), Op::Named(entity) if this.name_of(entity).is_some_and(|it| it.ends_with("Ref")));
            let Some(value) = this.declared_member(part, this.name("value")) else { return part };
            // What is made from a ref keeps the symbol that marks one.
            let is_mark = |this: &mut Self, name| this.text(name).starts_with('@') && this.declared_member(part, name).is_some_and(|it| this.member_type(it) == TRUE);
            let is_marked = is_ref(this, part) || this.names(part).iter().any(|&name| is_mark(this, name));
            if is_marked { this.member_type(value) } else { part }
        })
    }

    /// What a drafted call expects: the props of its tag, or else a callback for the items of its first argument.
    pub fn expected_by_directive(&mut self, call: Node<'a>, argument: Node<'a>) -> Option<Ty> {
        if nodes::takes_context(argument) {
            return Some(UNKNOWN);
        }
        let component =
            components::tag_of(call).filter(|_| calls::arguments(call).len() == 1).map(|tag| self.type_of(tag))?;
        self.props_of(component).or(Some(if self.gap(component).is_some() { component } else { FOREIGN }))
    }

    /// A snippet that stands directly in a tag is passed as a prop.
    pub fn expected_of_snippet(&mut self, name: Node<'a>) -> Option<Ty> {
        let component = self.type_of(components::receiver_of(name.parent()?)?);
        self.props_of(component)
    }

    pub fn props_of(&mut self, component: Ty) -> Option<Ty> {
        match self.view(component) {
            (Op::Statics(entity), _) if self.is_module(entity) => self.own_props(self.identities(entity).first()?.0),
            (Op::Object(term), _) if self.dialect(self.node(term)).is_some() => {
                self.own_props(self.identity(self.node(term)).0)
            }
            (Op::Named(entity), &[props, ..]) if self.name_of(entity) == Some("Component") => Some(props),
            _ if self.signatures(component, true).is_empty() => self.first_parameter(component),
            _ => {
                let instance = self.instance_of(component);
                let props = ["$props", "$$prop_def", "props"]
                    .into_iter()
                    .find_map(|it| self.declared_member(instance, self.name(it)))?;
                Some(self.member_type(props))
            }
        }
    }

    /// The arguments that the body of a drafted loop is called with.
    pub fn loop_arguments(&mut self, body: Node<'a>) -> Option<Ty> {
        let call = body.parent()?.parent().filter(|&call| components::is_directive(call))?;
        let list = calls::arguments(call).first().filter(|&&first| first != body).map(|&first| self.type_of(first))?;
        Some(self.loop_item(list))
    }

    /// A loop in markup goes over a list or an object, and gives each value with its key.
    pub fn loop_item(&mut self, list: Ty) -> Ty {
        let list = self.non_nullable(list);
        let item = self.map(list, |this, list| match this.declared_member(list, this.name("@iterator")) {
            Some(_) => this.element(list),
            None if this.domain(list).is_some() => list,
            None => this.any_value(list),
        });
        let key = self.union(&[STRING, NUMBER]);
        self.tuple(vec![(b'r', item), (b'r', key), (b'r', NUMBER)], false)
    }
}
