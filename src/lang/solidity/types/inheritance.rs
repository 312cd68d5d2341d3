//! The C3 order of a contract's bases.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Typer, declared};
use crate::graph::{Definition, Identity};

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
        self.linearizations.insert(contract.identity(), Rc::new([contract.clone()]));
        // A line of only children is followed at once, without an order for each.
        let (mut order, mut bases) = (Vec::new(), vec![contract.clone()]);
        let mut placed = FxHashSet::default();
        while let [only] = &bases[..] {
            if !placed.insert(only.identity()) {
                bases.clear();
                break;
            }
            order.push(only.clone());
            let has_bases = matches!(only.kind(), "contract" | "interface") && height + order.len() <= MAX_HEIGHT;
            let written = declared(only).parts().filter(|_| has_bases);
            bases = written.flat_map(|base| self.meanings(only, base)).collect();
        }
        bases.reverse();
        let orders: Vec<_> = bases.iter().map(|base| self.linearize(base, height + order.len())).collect();
        merge(&mut order, placed, orders.iter().map(|order| &order[..]).chain([&bases[..]]).collect());
        let order: Rc<[Definition]> = order.into();
        self.linearizations.insert(contract.identity(), order.clone());
        order
    }
}

/// Where the lists contradict each other, which the compiler rejects, the first one wins.
fn merge(order: &mut Vec<Definition>, mut placed: FxHashSet<Identity>, mut lists: Vec<&[Definition]>) {
    loop {
        for list in &mut lists {
            *list = &list[list.iter().take_while(|base| placed.contains(&base.identity())).count()..];
        }
        lists.retain(|list| !list.is_empty());
        let is_in_no_tail = |head: &&Definition| {
            // No list has its own head in its tail.
            let mut others = lists.iter().filter(|list| list[0].identity() != head.identity());
            others.all(|list| list[1..].iter().all(|base| base.identity() != head.identity()))
        };
        let heads = || lists.iter().map(|list| &list[0]);
        let Some(next) = heads().find(is_in_no_tail).or(heads().next()) else { return };
        placed.insert(next.identity());
        order.push(next.clone());
    }
}
