//! What the client and the server tell each other at the start, and the notifications that follow.

use lsp_server::Notification;
use serde_json::{Value, json};

use super::abilities::{Abilities, items};
use super::client::{Failure, Reply, parameters, reply};
use super::documents::DocumentParams;
use super::positions::Columns;
use super::state::{SETTLE, Server};
use super::{diagnostics, parent, uri};

impl Server {
    pub(super) fn initialize(&mut self, params: &Value) -> Reply {
        self.abilities = Abilities::new(&params["capabilities"]);
        if let Some(process) = params["processId"].as_u64().and_then(|id| u32::try_from(id).ok()) {
            parent::follow(process, self.events.clone());
        }
        let mut folders = match &self.fixed_root {
            Some(root) => vec![uri::from_path(root)],
            None => uris(&params["workspaceFolders"]).map(String::from).collect(),
        };
        if folders.is_empty() {
            let from_path = || params["rootPath"].as_str().map(|path| uri::from_path(path.as_ref()));
            folders.extend(params["rootUri"].as_str().map(String::from).or_else(from_path));
        }
        folders.into_iter().for_each(|folder| self.projects.add_folder(folder));
        let can_prepare = params["capabilities"]["textDocument"]["rename"]["prepareSupport"] == true;
        reply(json!({
            "serverInfo": {"name": "xstitch", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": if self.abilities.columns == Columns::Utf8 { "utf-8" } else { "utf-16" },
                "textDocumentSync": {"openClose": true, "change": 2, "save": {"includeText": false}},
                "definitionProvider": true,
                "declarationProvider": true,
                "implementationProvider": true,
                "referencesProvider": true,
                "documentHighlightProvider": true,
                "documentSymbolProvider": true,
                "workspaceSymbolProvider": true,
                "hoverProvider": true,
                "renameProvider": if can_prepare { json!({"prepareProvider": true}) } else { json!(true) },
                "callHierarchyProvider": true,
                "codeActionProvider": match self.abilities.action_literals {
                    true => json!({"codeActionKinds": ["quickfix"]}),
                    false => json!(true),
                },
                "executeCommandProvider": {"commands": [diagnostics::APPLY_FIX]},
                "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
            },
        }))
    }

    pub(super) fn take_note(&mut self, Notification { method, params }: Notification) -> Result<(), Failure> {
        match method.as_str() {
            // Our own watcher hears nothing of what another machine or container writes.
            "initialized" if self.abilities.watches_files => {
                let (method, options) =
                    ("workspace/didChangeWatchedFiles", json!({"watchers": [{"globPattern": "**/*"}]}));
                let registration = json!({"id": self.client.new_id(), "method": method, "registerOptions": options});
                self.client.request("client/registerCapability", json!({"registrations": [registration]}));
            }
            "initialized" => {}
            "textDocument/didOpen" => self.documents.open(parameters::<DocumentParams>(params)?.text_document),
            "textDocument/didChange" => self.documents.change(parameters(params)?, self.abilities.columns),
            "textDocument/didClose" => {
                let closed = self.documents.close(&parameters::<DocumentParams>(params)?.text_document.uri);
                closed.into_iter().for_each(|document| self.withdraw_diagnostics(&document.uri));
            }
            "textDocument/didSave" => self.report_changes(params["textDocument"]["uri"].as_str().into_iter()),
            "workspace/didChangeWatchedFiles" => self.report_changes(uris(&params["changes"])),
            "workspace/didChangeWorkspaceFolders" if self.fixed_root.is_none() => {
                uris(&params["event"]["removed"]).for_each(|folder| self.projects.remove_folder(folder));
                uris(&params["event"]["added"]).for_each(|folder| self.projects.add_folder(folder.into()));
            }
            _ => return Ok(()),
        }
        self.diagnostics.checked.clear();
        // A request that follows the start at once need not wait for the folders to be watched.
        self.schedule(if method == "initialized" { SETTLE / 4 } else { SETTLE });
        Ok(())
    }

    fn report_changes<'a>(&mut self, uris: impl Iterator<Item = &'a str>) {
        uris.filter_map(uri::to_path).for_each(|path| self.projects.report_change(&path));
    }
}

fn uris(list: &Value) -> impl Iterator<Item = &str> {
    items(list).iter().filter_map(|item| item["uri"].as_str())
}
