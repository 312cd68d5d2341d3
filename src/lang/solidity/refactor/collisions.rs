//! Two declarations of one name that the compiler rejects, or warns of as shadowing.

use crate::graph::{Definition, Reach};
use crate::lang::solidity::types::{Typer, owner};
use crate::source::{FileId, Span};
use crate::toolkit::words::is_among;
use crate::traits::{Inspect, Remark, Renaming};

const SCOPES: &str = "block_statement for_statement try_statement catch_clause yul_block yul_for_statement assembly_statement \
    yul_function_definition function_definition modifier_definition constructor_definition fallback_receive_definition \
    event_definition error_declaration type_name";

/// Where a name is declared.
enum Level {
    /// In a stretch of code. Outside any body, as for an event's parameter, it shadows nothing.
    Local {
        scope: Span,
        shadows: bool,
    },
    /// In a struct or an enum.
    Field(Definition),
    Member(Definition),
    File,
}

pub(super) fn find(project: &mut dyn Inspect, renaming: &Renaming) -> Option<Remark> {
    let mut files: Vec<FileId> = renaming.definitions.iter().map(|definition| definition.file()).collect();
    if renaming.definitions.iter().any(|definition| definition.reach() == Reach::Project) {
        files = files.into_iter().flat_map(|file| project.with_importers(file)).collect();
    }
    files.sort_unstable();
    files.dedup();
    let visible = project.with_imports(files.clone());
    let others = project.definitions_in(&visible, &renaming.new);
    let mut search = Search { project, files };
    let other = others.iter().find(|other| renaming.definitions.iter().any(|renamed| search.clash(renamed, other)))?;
    Some(renaming.collision(other))
}

struct Search<'a> {
    project: &'a mut dyn Inspect,
    /// Those that can see the renamed definitions.
    files: Vec<FileId>,
}

impl Search<'_> {
    fn clash(&mut self, a: &Definition, b: &Definition) -> bool {
        match (self.level(a), self.level(b)) {
            (Level::Field(one), Level::Field(other)) => one.identity() == other.identity(),
            (Level::Field(_), _) | (_, Level::Field(_)) => false,
            (Level::Local { scope: one, .. }, Level::Local { scope: other, .. }) => {
                a.file() == b.file() && one.start < other.end && other.start < one.end
            }
            (Level::Local { shadows, .. }, outer) => shadows && self.shadows(a, b, outer),
            (outer, Level::Local { shadows, .. }) => shadows && self.shadows(b, a, outer),
            (Level::Member(_), Level::File) => self.is_visible(b, a.file()),
            (Level::File, Level::Member(_)) => self.is_visible(a, b.file()),
            _ if self.are_overloads(a, b) => false,
            (Level::File, Level::File) => {
                self.files.clone().into_iter().any(|file| self.is_visible(a, file) && self.is_visible(b, file))
            }
            (Level::Member(one), Level::Member(other)) => {
                let is_hidden = |member: &Definition| member.reach() == Reach::File && member.kind() != "function";
                one.identity() == other.identity()
                    || !(is_hidden(a) && is_hidden(b)) && self.have_common_heir(&one, &other)
            }
        }
    }

    fn level(&mut self, definition: &Definition) -> Level {
        match owner(definition) {
            _ if definition.reach() == Reach::Local => {
                let Some(tree) = self.project.tree(definition.file()) else { return Level::File };
                let name = tree.node_at(definition.span().start);
                // A Yul function's name is outside the function.
                let inside = name.ancestors().skip_while(|above| {
                    definition.kind() == "function"
                        && above.kind() != "yul_block"
                        && above.kind() != "assembly_statement"
                });
                let scopes: Vec<_> = inside.filter(|above| is_among(above.kind(), SCOPES)).collect();
                let shadows = scopes.last().is_some_and(|outermost| outermost.field("body").is_some());
                Level::Local { scope: scopes.first().map_or(definition.span(), |scope| scope.span()), shadows }
            }
            Some(owner) if is_among(definition.kind(), "field enum_member") => Level::Field(owner),
            Some(owner) => Level::Member(owner),
            None => Level::File,
        }
    }

    fn shadows(&mut self, local: &Definition, outer: &Definition, level: Level) -> bool {
        let Level::Member(home) = level else { return self.is_visible(outer, local.file()) };
        contracts(self.project, local.file()).iter().any(|contract| {
            let is_inherited = |this: &mut Self| outer.reach() == Reach::Project && this.inherits(contract, &home);
            contract.extent().contains(local.span().start)
                && (contract.identity() == home.identity() || is_inherited(self))
        })
    }

    fn is_visible(&mut self, definition: &Definition, file: FileId) -> bool {
        let found = self.project.probe_root(file, &["<file>", definition.name()]);
        let meant = self.project.meaning(definition.file(), definition.span().start);
        definition.file() == file
            || found.iter().any(|one| meant.iter().any(|other| one.identity() == other.identity()))
    }

    fn are_overloads(&mut self, a: &Definition, b: &Definition) -> bool {
        a.kind() == b.kind()
            && is_among(a.kind(), "function event")
            && !Typer::new(self.project).have_same_parameters(a, b)
    }

    fn have_common_heir(&mut self, one: &Definition, other: &Definition) -> bool {
        let heirs: Vec<Definition> = self.files.iter().flat_map(|&file| contracts(self.project, file)).collect();
        heirs.iter().any(|heir| self.inherits(heir, one) && self.inherits(heir, other))
    }

    fn inherits(&mut self, heir: &Definition, base: &Definition) -> bool {
        Typer::new(self.project).linearization(heir).iter().any(|contract| contract.identity() == base.identity())
    }
}

fn contracts(project: &mut dyn Inspect, file: FileId) -> Vec<Definition> {
    let graph = project.graph(file);
    let all = graph.iter().flat_map(|graph| Definition::all(file, graph));
    all.filter(|definition| is_among(definition.kind(), "contract interface library")).collect()
}
