//! Which member a token names, by the type of its receiver or of its place.
//!
//! `model.rs` has the operators. Each other file adds one subject to its `Checker`.

mod calls;
mod context;
mod declarations;
mod display;
mod expressions;
mod fields;
mod impls;
mod lowering;
mod macros;
mod methods;
mod model;
mod names;
mod operators;
mod patterns;
mod refinement;
mod relation;
mod tokens;
mod traits;
mod visible;

use super::syntax::notes::Usage;
use crate::graph::{Definition, Identity, Reference};
use crate::source::FileId;
use crate::traits::{Bindings, Gap, Trees, Typed, Typing};
use crate::types::Memo;
use model::{Checker, EMPTY, Lookup, Question, Tables, UNKNOWN};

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
        Checker { tables: &self.tables, memo: &mut self.memo, bindings, file, expansion: EMPTY, call_site: None }
    }
}

/// The fields, variants and inherent members called `name` of the type `owner`.
pub(super) fn members_named(bindings: &mut dyn Bindings, owner: &Definition, name: &str) -> Vec<Definition> {
    let mut types = Types::new();
    let mut checker = types.checker(bindings, owner.file());
    let Some(site) = checker.node_of(owner.identity()) else { return Vec::new() };
    let ty = checker.named_type(owner, site, &[]);
    let found = checker.linked_member(ty, name, site);
    checker.member_definitions(&found.found)
}

impl Typing for Types {
    fn trees(&mut self) -> &mut dyn Trees {
        &mut self.tables.store.terms
    }

    fn members(&mut self, bindings: &mut dyn Bindings, reference: &Reference) -> Typed {
        let mut checker = self.checker(bindings, reference.file());
        let (lookup, mut definitions) = checker.meaning(reference).unwrap_or((Lookup::open(UNKNOWN), Vec::new()));
        if checker.memo.is_exhausted() {
            return Typed { definitions: Vec::new(), gap: Some(Gap::Unknown) };
        }
        definitions.extend(checker.member_definitions(&lookup.found));
        Typed {
            definitions,
            gap: lookup.open.map(|ty| if checker.is_unknown(ty) { Gap::Unknown } else { Gap::Foreign }),
        }
    }

    fn suspects(&mut self, bindings: &mut dyn Bindings, reference: &Reference) -> Vec<Identity> {
        let mut checker = self.checker(bindings, reference.file());
        let open = checker.meaning(reference).and_then(|(lookup, _)| lookup.open);
        let found = open.zip(checker.node_of(reference.identity())).map(|(ty, token)| checker.suspects(ty, token));
        checker.member_definitions(&found.unwrap_or_default()).iter().map(|it| it.identity()).collect()
    }

    fn receiver(&mut self, bindings: &mut dyn Bindings, reference: &Reference) -> Option<String> {
        let mut checker = self.checker(bindings, reference.file());
        let token = checker.node_of(reference.identity())?;
        let receiver = match Usage::of(reference) {
            Usage::Field | Usage::Method(_) => checker.type_of(token.parent()?.field("value")?),
            Usage::Key => {
                checker
                    .constructed(
                        token.ancestors().find(|it| matches!(it.kind(), "struct_expression" | "struct_pattern"))?,
                    )
                    .0
            }
            _ => checker.qualifier_type(token)?,
        };
        Some(checker.display(receiver, 4))
    }
}
