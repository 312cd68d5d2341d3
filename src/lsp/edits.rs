//! Rename, and the edits that the client is asked to make.

use std::path::PathBuf;

use lsp_types::{MessageType, TextEdit};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::client::{Reply, reply};
use super::documents::PositionParams;
use super::navigate::none_if_no_name;
use super::state::Server;
use crate::edit::{Change, FileChange};
use crate::{Error, ReferenceOptions, Result, Target};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct RenameParams {
    #[serde(flatten)]
    cursor: PositionParams,
    new_name: String,
}

/// What happens to one file: first its edits, then its move.
pub(super) struct FileEdit {
    pub uri: String,
    pub edits: Vec<TextEdit>,
    pub new_uri: Option<String>,
}

impl Server {
    pub(super) fn prepare_rename(&mut self, params: PositionParams) -> Reply {
        let columns = self.abilities.columns;
        let Some((project, target)) = self.cursor(&params)? else { return reply(()) };
        let token = none_if_no_name(project.engine.prepare_rename(&target))?.map(|answer| answer.items);
        reply(token.map(|token| json!({"range": columns.range(&token.source, token.span), "placeholder": token.name})))
    }

    pub(super) fn rename(&mut self, RenameParams { cursor, new_name }: RenameParams) -> Reply {
        let columns = self.abilities.columns;
        let Some((project, target)) = self.cursor(&cursor)? else { return reply(()) };
        let answer = project.engine.rename(&target, &new_name)?;
        project.engine.bounds().check(&answer.items)?;
        let file_edit = |change: &FileChange| FileEdit {
            uri: project.uri(&change.file).to_string(),
            edits: (change.edits.iter())
                .map(|edit| TextEdit::new(columns.range(&change.source, edit.span), edit.new_text.clone()))
                .collect(),
            new_uri: change.new_file.as_ref().map(|file| project.uri(file).to_string()),
        };
        let (files, root) = (answer.items.files.iter().map(file_edit).collect(), project.engine.root().to_owned());
        self.check_other_folders(root, &target, &answer.items)?;
        let edit = self.workspace_edit(files)?;
        // These are the places that may mean the name and are left as they are.
        self.client.tell(MessageType::WARNING, answer.warnings.iter());
        answer.warnings.iter().for_each(|warning| self.client.log(warning));
        reply(edit)
    }

    /// In the richest form that the client takes.
    pub(super) fn workspace_edit(&self, files: Vec<FileEdit>) -> Result<Value> {
        if let Some(moved) = files.iter().find(|file| file.new_uri.is_some() && !self.abilities.file_renames) {
            let cure = "this editor cannot do that for a server, so use `xstitch rename --write`";
            return Err(Error::Refused(format!("{} would have to move; {cure}", moved.uri)));
        }
        if !self.abilities.document_changes && files.iter().all(|file| file.new_uri.is_none()) {
            let changes: Map<_, _> = files.into_iter().map(|file| (file.uri, json!(file.edits))).collect();
            return Ok(json!({"changes": changes}));
        }
        let edits = files.iter().filter(|file| !file.edits.is_empty()).map(|FileEdit { uri, edits, .. }| {
            let open = self.documents.all().iter().find(|document| *document.uri == **uri);
            json!({"textDocument": {"uri": uri, "version": open.and_then(|document| document.version)}, "edits": edits})
        });
        let moves = (files.iter())
            .filter_map(|file| Some(json!({"kind": "rename", "oldUri": file.uri, "newUri": file.new_uri.as_ref()?})));
        Ok(json!({"documentChanges": edits.chain(moves).collect::<Vec<_>>()}))
    }

    /// A rename is checked within one project, so it must not leave a use behind in another.
    fn check_other_folders(&mut self, root: PathBuf, target: &Target, change: &Change) -> Result<()> {
        if self.projects.other_folders(&root).is_empty() {
            return Ok(());
        }
        let old_name = self.projects.at(&root, &self.documents)?.engine.prepare_rename(target)?.items.name;
        let edited: Vec<PathBuf> = change.files.iter().map(|change| root.join(&change.file)).collect();
        self.ask_elsewhere(&root, target, |project, target| {
            let answer = project.engine.references(target, &ReferenceOptions::new())?;
            let mut uses =
                answer.items.iter().filter(|place| place.name == old_name && project.owns(place.file.as_ref()));
            let folder = project.engine.root();
            let reason = match (uses.find(|place| !edited.contains(&folder.join(&place.file))), answer.is_complete()) {
                (Some(place), _) => format!("is used at {} in", place.target()),
                (None, false) => "may be used in a part that cannot be read of".into(),
                (None, true) => return Ok(()),
            };
            Err(Error::Refused(format!("`{old_name}` {reason} the folder {}; nothing is renamed", folder.display())))
        })
    }
}
