//! Requests about the name under the cursor.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{DocumentHighlight, DocumentHighlightKind, Range, ReferenceContext};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::client::{Failure, Reply, reply};
use super::documents::PositionParams;
use super::positions::{Columns, onto_name};
use super::project::Project;
use super::state::Server;
use super::uri;
use crate::source::Source;
use crate::{Answer, Class, Engine, Error, Occurrence, ReferenceOptions, Result, Target};

#[derive(Deserialize)]
pub(super) struct ReferenceParams {
    #[serde(flatten)]
    cursor: PositionParams,
    context: Option<ReferenceContext>,
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
pub(super) struct Location {
    pub uri: Arc<str>,
    pub range: Range,
}

/// A source file that a request names, in its project.
pub(super) struct File<'a> {
    pub project: &'a mut Project,
    pub path: PathBuf,
    pub source: Arc<Source>,
}

type Found = Result<Answer<Vec<Occurrence>>>;

impl Server {
    pub(super) fn references(&mut self, ReferenceParams { cursor, context }: ReferenceParams) -> Reply {
        let include_declaration = context.is_some_and(|context| context.include_declaration);
        let options = ReferenceOptions { include_declaration, ..ReferenceOptions::new() };
        self.search(&cursor, |engine, target| engine.references(target, &options))
    }

    pub(super) fn undecided_references(&mut self, cursor: &PositionParams) -> Reply {
        self.search(cursor, |engine, target| {
            let mut answer = engine.references(target, &ReferenceOptions::new())?;
            answer.items = answer.undecided.clone();
            Ok(answer)
        })
    }

    pub(super) fn highlights(&mut self, params: PositionParams) -> Reply {
        let columns = self.abilities.columns;
        let Some((project, target)) = self.cursor(&params)? else { return reply(()) };
        let highlight = |place: &Occurrence| DocumentHighlight {
            range: columns.range(&place.source, place.span),
            kind: Some(match place.class {
                Class::Definition => DocumentHighlightKind::WRITE,
                Class::Direct => DocumentHighlightKind::READ,
                _ => DocumentHighlightKind::TEXT,
            }),
        };
        reply(project.engine.highlights(&target)?.items.iter().map(highlight).collect::<Vec<_>>())
    }

    /// `None` if `uri` is no source file of a known language.
    pub(super) fn file(&mut self, uri: &str) -> Result<Option<File<'_>>, Failure> {
        let Some(path) = uri::to_path(uri) else { return Ok(None) };
        let project = self.projects.of(&path, &self.documents)?;
        Ok(project.engine.text(&path)?.map(|source| File { project, path, source }))
    }

    pub(super) fn cursor(&mut self, params: &PositionParams) -> Result<Option<(&mut Project, Target)>, Failure> {
        let columns = self.abilities.columns;
        Ok(self.file(&params.text_document.uri)?.map(|File { project, path, source }| {
            let position = source.position(onto_name(&source, columns.offset(&source, params.position)));
            (project, Target::at(path, position.line, position.col))
        }))
    }

    /// Calls `ask` in each of the client's folders besides `root`, about what `target` means in `root`.
    /// One folder may depend on another.
    pub(super) fn ask_elsewhere(
        &mut self,
        root: &Path,
        target: &Target,
        mut ask: impl FnMut(&mut Project, &Target) -> Result<()>,
    ) -> Result<()> {
        let others = self.projects.other_folders(root);
        if others.is_empty() {
            return Ok(());
        }
        let definitions = self.projects.at(root, &self.documents)?.engine.definitions(target)?.items;
        for other in others {
            let project = self.projects.at(&other, &self.documents)?;
            for Occurrence { file, line, col, .. } in &definitions {
                none_if_no_name(ask(project, &Target::at(root.join(file), *line, *col)))?;
            }
        }
        Ok(())
    }

    pub(super) fn jump(&mut self, params: &PositionParams, ask: impl Fn(&mut Engine, &Target) -> Found) -> Reply {
        let (client, columns) = (self.client.clone(), self.abilities.columns);
        let Some((project, target)) = self.cursor(params)? else { return reply(()) };
        let Some(mut answer) = none_if_no_name(ask(&mut project.engine, &target))? else { return reply(()) };
        if answer.items.is_empty() && project.look_again()? {
            answer = ask(&mut project.engine, &target)?;
        }
        reply(locations(project, &client.unpack(answer), columns))
    }

    pub(super) fn search(&mut self, params: &PositionParams, ask: impl Fn(&mut Engine, &Target) -> Found) -> Reply {
        let (client, columns, shows_undecided) =
            (self.client.clone(), self.abilities.columns, self.abilities.shows_undecided);
        let Some((project, target)) = self.cursor(params)? else { return reply(()) };
        let Some(mut answer) = none_if_no_name(ask(&mut project.engine, &target))? else { return reply(()) };
        if shows_undecided {
            let undecided = std::mem::take(&mut answer.undecided);
            let (symbol, places) = (undecided.first().map(|it| &it.symbol), locations(project, &undecided, columns));
            client.notify("xstitch/undecided", serde_json::json!({"symbol": symbol, "locations": places}));
        }
        let mut found = locations(project, &client.unpack(answer), columns);
        let (root, own) = (project.engine.root().to_owned(), found.len());
        self.ask_elsewhere(&root, &target, |project, target| {
            let mut places = client.unpack(ask(&mut project.engine, target)?);
            places.retain(|place| project.owns(place.file.as_ref()));
            found.extend(locations(project, &places, columns));
            Ok(())
        })?;
        if found.len() > own {
            let mut seen = FxHashSet::default();
            found.retain(|location| seen.insert(location.clone()));
        }
        reply(found)
    }
}

impl Engine {
    /// The text in force for `path`; `None` if it is of no known language.
    fn text(&mut self, path: &Path) -> Result<Option<Arc<Source>>> {
        let answer = self.request(|resolver, _| match resolver.workspace.find(path) {
            Ok(file) => Ok(Some(resolver.workspace.source(file))),
            Err(Error::Invalid(_)) => Ok(None),
            Err(error) => Err(error),
        })?;
        let unreadable = || {
            let cause = answer.warnings.iter().find(|warning| path.ends_with(&warning.file));
            Error::Invalid(cause.map_or_else(|| format!("{} cannot be read", path.display()), ToString::to_string))
        };
        answer.items.map(|source| source.ok_or_else(unreadable)).transpose()
    }
}

pub(super) fn locations(project: &Project, places: &[Occurrence], columns: Columns) -> Vec<Location> {
    let mut locations = Vec::with_capacity(places.len());
    for places in places.chunk_by(|a, b| a.file == b.file) {
        let uri = project.uri(&places[0].file);
        let locate =
            |place: &Occurrence| Location { uri: uri.clone(), range: columns.range(&place.source, place.span) };
        locations.extend(places.iter().map(locate));
    }
    locations
}

/// A cursor that is on no name is no error.
pub(super) fn none_if_no_name<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Error::NoName(_)) => Ok(None),
        result => result.map(Some),
    }
}
