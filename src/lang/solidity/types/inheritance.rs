//! The C3 order of a contract's bases.

use std::rc::Rc;

use super::{Typer, declared};
use crate::graph::Definition;

/// Bases further up than this have no place in the order, so a choice among them is ambiguous.
const MAX_HEIGHT: usize = 256;

impl Typer<'_> {
    /// `contract` and its bases, the most derived first. Anything else is alone in its order.
    pub fn linearization(&mut self, contract: &Definition) -> Rc<[Definition]> {
        self.linearize(contract, 0)
    }

    fn linearize(&mut self, contract: &Definition, height: usize) -> Rc<[Definition]> {
        if let Some(known) = self.linearizations.get(&contract.identity()) {
            return known.clone();
        }
        // This is what a cycle of bases finds.
        let alone: Rc<[Definition]> = Rc::new([contract.clone()]);
        self.linearizations.insert(contract.identity(), alone.clone());
        if !matches!(contract.kind(), "contract" | "interface") || height > MAX_HEIGHT {
            return alone;
        }
        let mut bases: Vec<_> = declared(contract).parts().flat_map(|base| self.meanings(contract, base)).collect();
        bases.reverse();
        let orders: Vec<_> = bases.iter().map(|base| self.linearize(base, height + 1)).collect();
        let lists = orders.iter().map(|order| &order[..]).chain([&bases[..]]);
        let order: Rc<[Definition]> = merge(contract, lists.collect()).into();
        self.linearizations.insert(contract.identity(), order.clone());
        order
    }
}

/// Where the lists contradict each other, which the compiler rejects, the first one wins.
fn merge(contract: &Definition, mut lists: Vec<&[Definition]>) -> Vec<Definition> {
    let mut order = vec![contract.clone()];
    let mut placed = rustc_hash::FxHashSet::from_iter([contract.identity()]);
    loop {
        for list in &mut lists {
            *list = &list[list.iter().take_while(|base| placed.contains(&base.identity())).count()..];
        }
        lists.retain(|list| !list.is_empty());
        let is_in_no_tail = |head: &&Definition| {
            lists.iter().all(|list| list[1..].iter().all(|base| base.identity() != head.identity()))
        };
        let heads = || lists.iter().map(|list| &list[0]);
        let Some(next) = heads().find(is_in_no_tail).or(heads().next()) else { return order };
        placed.insert(next.identity());
        order.push(next.clone());
    }
}
