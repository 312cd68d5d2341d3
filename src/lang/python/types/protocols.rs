//! The classes that fit a protocol by having its members.

use super::model::Checker;
use crate::graph::{Definition, Node};
use crate::lang::python::syntax::nodes;

impl<'a> Checker<'a> {
    /// The names that a class needs, if `target` is a protocol or a member of one.
    pub fn demands(&mut self, target: &Definition) -> Option<Vec<String>> {
        let class = self.node_of(target.identity())?.ancestors().find(|it| it.kind() == "class_definition");
        let own = self.bound_of(class.filter(|&it| nodes::is_protocol(it))?);
        let classes: Vec<Node<'a>> = self.order(own).iter().filter_map(|&it| self.declaration(it)).collect();
        let mut names = Vec::new();
        for class in classes.into_iter().filter(|&it| nodes::is_protocol(it)) {
            let statements = class.field("body").into_iter().flat_map(nodes::parts);
            let methods = statements.map(|it| it.field("definition").unwrap_or(it));
            names.extend(methods.filter(|it| it.kind() == "function_definition").map(nodes::name_of));
            names.extend(Self::fields(class).into_iter().map(Node::text));
        }
        // Every class fits an empty one, which tells nothing.
        (!names.is_empty()).then(|| names.into_iter().map(String::from).collect())
    }

    /// The classes of this file that have or inherit all of `names`, or their `member`.
    pub fn conforming(&mut self, names: &[String], member: Option<&str>) -> Vec<Definition> {
        let root = self.node_of((self.file, Default::default())).map(|it| it.tree().root());
        let mut tokens = Vec::new();
        for class in root.into_iter().flat_map(Node::descendants).filter(|it| it.kind() == "class_definition") {
            self.memo.renew();
            let own = self.bound_of(class);
            if names.iter().all(|name| self.find_member(own, name).is_some()) {
                tokens.extend(match member {
                    Some(name) => self.find_member(own, name).and_then(|(tokens, _)| tokens.first().copied()),
                    None => class.field("name"),
                });
            }
        }
        self.own_definitions(&tokens)
    }
}
