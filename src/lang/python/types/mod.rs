//! Which member or parameter a token names, by the type of its receiver or of what is called.
//!
//! `model.rs` has the operators. Each other file adds one subject to its `Checker`.

mod annotations;
mod calls;
mod classes;
mod containers;
mod expressions;
mod flow;
mod members;
mod model;
mod names;
mod protocols;
mod tokens;

use crate::graph::{Definition, Reference};
use crate::source::FileId;
use crate::traits::{Bearers, Bindings, Gap, Part, Tie, Trees, Typed, Typing};
use crate::types::Memo;
use model::{Checker, Question, Tables};

/// Past this much memory, all that was worked out is dropped before the next token.
const MAX_BYTES: usize = 40 << 20;

pub(super) struct Types {
    tables: Tables,
    memo: Memo<Question>,
}

impl Types {
    pub fn new() -> Types {
        Types { tables: Tables::new(), memo: Memo::default() }
    }

    fn checker<'a>(&'a mut self, bindings: &'a mut dyn Bindings, file: FileId) -> Checker<'a> {
        if self.tables.store.bytes() + self.memo.bytes() > MAX_BYTES {
            *self = Types::new();
        }
        self.memo.renew();
        Checker { tables: &self.tables, memo: &mut self.memo, bindings, file }
    }
}

impl Typing for Types {
    fn trees(&mut self) -> &mut dyn Trees {
        &mut self.tables.store.terms
    }

    fn members(&mut self, bindings: &mut dyn Bindings, reference: &Reference) -> Typed {
        let mut checker = self.checker(bindings, reference.file());
        let found = checker.meaning(reference).filter(|_| !checker.memo.is_exhausted());
        found.unwrap_or(Typed { definitions: Vec::new(), gap: Some(Gap::Unknown) })
    }

    fn receiver(&mut self, bindings: &mut dyn Bindings, reference: &Reference) -> Option<String> {
        let mut checker = self.checker(bindings, reference.file());
        let token = checker.node_of(reference.identity())?;
        let ty = checker.type_of(super::syntax::nodes::receiver(token)?);
        Some(checker.display(ty, 4))
    }

    fn lookalikes(&mut self, bindings: &mut dyn Bindings, target: &Definition) -> Vec<Definition> {
        let Some(names) = self.checker(bindings, target.file()).demands(target) else { return Vec::new() };
        let (member, mut found) = ((target.kind() != "class").then(|| target.name()), Vec::new());
        for &file in bindings.files_like(target.file()).iter() {
            if bindings.source(file).is_some_and(|it| it.text().contains("class")) {
                found.extend(self.checker(bindings, file).conforming(&names, member));
            }
        }
        found
    }

    fn ties(&mut self, bindings: &mut dyn Bindings, (file, _): Part, name: &str, _: &Bearers) -> Vec<Tie> {
        let groups = self.checker(bindings, file).inherited_together(name);
        groups.into_iter().map(|members| Tie { members, pinned_at: None }).collect()
    }
}
