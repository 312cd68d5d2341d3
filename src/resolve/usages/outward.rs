//! The short way through the funnel, for a file in which every token of a name leads straight out.

use rustc_hash::FxHashSet;

use super::Funnel;
use crate::graph::{Definition, Outward};
use crate::source::FileId;

impl Funnel<'_> {
    /// Takes out of `files` those that are settled by their outward references to the name at this index.
    pub(super) fn settle_outward(&mut self, files: &mut Vec<FileId>, name: usize) {
        let Some(uses) = self.search.outward.filter(|_| self.names[name].parent.is_none()) else { return };
        let (name, mut settled) = (self.names[name].definition.clone(), FxHashSet::default());
        for (file, groups) in self.resolver.workspace.outward(files, name.name()) {
            let meant = groups.iter().map(|group| self.sole_meaning(file, group).filter(|it| it.name() == name.name()));
            let Some(meant) = meant.collect::<Option<Vec<Definition>>>() else { continue };
            let stats = &mut self.resolver.workspace.stats;
            for (group, meant) in groups.iter().zip(meant) {
                stats.candidates += group.spans().count() as u64;
                let Some(target) = self.targets.get(&meant.identity()) else { continue };
                for span in group.spans().filter(|&span| self.reported.insert((file, span))) {
                    stats.confirmed += 1;
                    uses.borrow_mut().push(((file, span), target.clone()));
                }
            }
            stats.files_with_text_hit += 1;
            settled.insert(file);
        }
        files.retain(|file| !settled.contains(file));
    }

    /// `None` unless the references bind to one definition, and that is no alias. Only their graph can tell the rest.
    fn sole_meaning(&mut self, file: FileId, references: &Outward) -> Option<Definition> {
        let symbols: Vec<&str> = references.symbols.iter().map(String::as_str).collect();
        let destination = self.resolver.workspace.link(file, symbols.first()?);
        let (&[home], None) = (&*destination.files, destination.marker) else { return None };
        let [bound] = <[Definition; 1]>::try_from(self.resolver.bind_at_root(home, &symbols)).ok()?;
        (!bound.is_alias() && bound.aliased().next().is_none()).then_some(bound)
    }
}
