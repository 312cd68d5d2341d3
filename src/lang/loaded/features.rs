//! What searches, renames and outlines make of a loaded language, knowing only its graph and its tree.

use super::{Loaded, tokens};
use crate::graph::{Definition, Reach, Reference, Token};
use crate::traits::{
    Bindings, Calls, Choices, Documentation, Edit, ForeignUses, Graphs, Inspect, Names, Renames, Renaming, Unused,
};

impl Names for Loaded {
    /// What other files can name comes before a local, and a thing itself before what stands for it.
    fn rank(&self, definition: &Definition) -> usize {
        2 * usize::from(!self.is_listed(definition))
            + usize::from(definition.aliased().next().is_some())
            + usize::from(definition.is_alias())
    }
}

impl Choices for Loaded {
    /// Stock rules do not say why a name leads nowhere. Its receiver's type or its import may be beyond them.
    fn could_mean(
        &self,
        _: &mut dyn Bindings,
        reference: &Reference,
        resolved: &[Definition],
        sought: &Definition,
    ) -> bool {
        let is_open = match resolved {
            [] => {
                reference.info() == tokens::OPEN
                    || reference.aliases().any(|it| it.is_alias()) && self.is_listed(sought)
            }
            _ => resolved.iter().all(Definition::is_alias) && self.is_listed(sought),
        };
        self.is_stock() && is_open && (sought.reach() != Reach::Local || sought.file() == reference.file())
    }
}

impl Documentation for Loaded {
    fn is_listed(&self, definition: &Definition) -> bool {
        let is_visible =
            if self.is_stock() { definition.info() == tokens::LISTED } else { definition.reach() != Reach::Local };
        is_visible && !definition.is_alias()
    }
}

impl Unused for Loaded {
    fn can_be_unused(&self, _project: &mut dyn Inspect, definition: &Definition) -> bool {
        let is_visible = if self.is_stock() { self.is_listed(definition) } else { definition.reach() != Reach::Local };
        is_visible && !definition.span().is_empty()
    }

    fn reasons_to_keep(&self, _project: &mut dyn Inspect, unused: &[Definition]) -> Vec<Option<String>> {
        vec![self.is_stock().then(|| "the rules do not say what is an entry point".into()); unused.len()]
    }
}

impl Renames for Loaded {
    /// Of `{ a }`, only the key or only the variable may be meant.
    fn edits(&self, project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Edit> {
        let Renaming { old, new, definitions, references, .. } = renaming;
        let edit = |token: &Token| {
            let tree = self.is_stock().then(|| project.tree(token.file())).flatten();
            let name =
                tree.as_ref().map(|tree| tree.node_at(token.span().start)).filter(|&name| tokens::is_shorthand(name));
            let defines = definitions.iter().any(|it| it.identity() == token.identity());
            let refers = references.iter().any(|it| it.identity() == token.identity());
            let text = match name.filter(|_| defines != refers) {
                // A pattern reads the key and defines the variable, and a literal does the reverse.
                Some(name) if name.kind().contains("pattern") == refers => format!("{new}: {old}"),
                Some(_) => format!("{old}: {new}"),
                None => new.clone(),
            };
            (token.file(), token.span(), text)
        };
        renaming.tokens.iter().map(edit).collect()
    }
}

impl ForeignUses for Loaded {}
impl Calls for Loaded {}
