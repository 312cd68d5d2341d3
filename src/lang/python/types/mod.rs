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
mod tokens;

use crate::graph::{Identity, Reference};
use crate::source::FileId;
use crate::traits::{Bindings, Gap, Part, Tie, Typed, Typing};
use crate::types::Memo;
use model::{Checker, Question, Tables};

/// Past this much memory, all that was worked out is dropped before the next token.
const MAX_BYTES: usize = 64 << 20;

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
    fn has_read(&self, file: FileId) -> bool {
        self.tables.store.terms.has_read(file)
    }

    fn take_wanted(&mut self) -> Option<FileId> {
        self.tables.store.terms.take_wanted()
    }

    fn widen(&mut self, bindings: &mut dyn Bindings, file: FileId) -> bool {
        self.tables.store.terms.widen(bindings, file).is_some()
    }

    fn members(&mut self, bindings: &mut dyn Bindings, reference: &Reference) -> Typed {
        let mut checker = self.checker(bindings, reference.file());
        let found = checker.meaning(reference).filter(|_| !checker.memo.is_exhausted());
        found.unwrap_or(Typed { definitions: Vec::new(), gap: Some(Gap::Unknown) })
    }

    /// What a library hands back is of unknown type, so nothing is only suspected.
    fn suspects(&mut self, _bindings: &mut dyn Bindings, _reference: &Reference) -> Vec<Identity> {
        Vec::new()
    }

    fn receiver(&mut self, bindings: &mut dyn Bindings, reference: &Reference) -> Option<String> {
        let mut checker = self.checker(bindings, reference.file());
        let token = checker.node_of(reference.identity())?;
        let ty = checker.type_of(super::syntax::nodes::receiver(token)?);
        Some(checker.display(ty, 4))
    }

    fn ties(&mut self, bindings: &mut dyn Bindings, (file, _): Part, name: &str) -> Vec<Tie> {
        let groups = self.checker(bindings, file).inherited_together(name);
        groups.into_iter().map(|members| Tie { members, pinned_at: None }).collect()
    }

    fn computed_keys(&mut self, _bindings: &mut dyn Bindings, _part: Part, _name: &str) -> Vec<Tie> {
        Vec::new()
    }
}
