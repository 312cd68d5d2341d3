//! Symbol and scope stacks, interned so that a whole stack is one number.

use rustc_hash::FxHashMap;

use crate::graph::{GraphId, NodeId, Symbol};

/// A node of some graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place {
    pub graph: GraphId,
    pub node: NodeId,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct SymbolStack(u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ScopeStack(u32);

/// The top of a symbol stack.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub symbol: Symbol,
    pub attached: Option<ScopeStack>,
    pub below: SymbolStack,
    pub depth: u32,
    /// Where the symbol's text can be read: the graph that last pushed it.
    pub origin: GraphId,
}

/// The default stack of either kind is the empty one.
#[derive(Default)]
pub(super) struct Stacks {
    /// One of them has sought what an excerpt withholds, so what was stitched with them may be wrong.
    pub has_met_omission: bool,
    cells: Vec<Cell>,
    cell_ids: FxHashMap<(Symbol, Option<ScopeStack>, SymbolStack), SymbolStack>,
    scopes: Vec<(Place, ScopeStack)>,
    scope_ids: FxHashMap<(Place, ScopeStack), ScopeStack>,
}

impl Stacks {
    pub fn push(
        &mut self,
        below: SymbolStack,
        symbol: Symbol,
        attached: Option<ScopeStack>,
        origin: GraphId,
    ) -> SymbolStack {
        let depth = self.depth(below) + 1;
        let stack = *self.cell_ids.entry((symbol, attached, below)).or_insert_with(|| {
            self.cells.push(Cell { symbol, attached, below, depth, origin });
            SymbolStack(self.cells.len() as u32)
        });
        self.cells[stack.0 as usize - 1].origin = origin;
        stack
    }

    pub fn top(&self, stack: SymbolStack) -> Option<Cell> {
        self.cells.get((stack.0 as usize).checked_sub(1)?).copied()
    }

    pub fn depth(&self, stack: SymbolStack) -> u32 {
        self.top(stack).map_or(0, |cell| cell.depth)
    }

    /// From the top down.
    pub fn cells(&self, stack: SymbolStack) -> impl Iterator<Item = Cell> + '_ {
        std::iter::successors(self.top(stack), |cell| self.top(cell.below))
    }

    /// `None` if the scope is on the stack more than `repeats` times already, which is a recursion that would not end.
    pub fn push_scope(&mut self, below: ScopeStack, scope: Place, repeats: usize) -> Option<ScopeStack> {
        let held = std::iter::successors(self.top_scope(below), |(_, below)| self.top_scope(*below));
        if held.filter(|(place, _)| *place == scope).nth(repeats).is_some() {
            return None;
        }
        Some(*self.scope_ids.entry((scope, below)).or_insert_with(|| {
            self.scopes.push((scope, below));
            ScopeStack(self.scopes.len() as u32)
        }))
    }

    pub fn top_scope(&self, stack: ScopeStack) -> Option<(Place, ScopeStack)> {
        self.scopes.get((stack.0 as usize).checked_sub(1)?).copied()
    }

    pub fn len(&self) -> usize {
        self.cells.len() + self.scopes.len()
    }
}
