//! What the client can take.

use serde_json::{Value, json};

use super::positions::Columns;

#[derive(Clone, Copy, Default)]
pub(super) struct Abilities {
    pub columns: Columns,
    pub progress: bool,
    pub nested_symbols: bool,
    /// It knows the symbol kinds after the first eighteen.
    pub later_kinds: bool,
    pub markdown: bool,
    pub document_changes: bool,
    pub file_renames: bool,
    pub action_literals: bool,
    pub applies_edits: bool,
    pub watches_files: bool,
    /// It takes the notification `xstitch/undecided`.
    pub shows_undecided: bool,
}

impl Abilities {
    /// Read piece by piece, so that one odd capability does not cost the others.
    pub fn new(capabilities: &Value) -> Abilities {
        let at = |pointer: &str| capabilities.pointer(pointer).unwrap_or(&Value::Null);
        let lists = |pointer: &str, item: Value| items(at(pointer)).contains(&item);
        Abilities {
            columns: if lists("/general/positionEncodings", json!("utf-8")) { Columns::Utf8 } else { Columns::Utf16 },
            progress: at("/window/workDoneProgress") == true,
            nested_symbols: at("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") == true,
            later_kinds: at("/textDocument/documentSymbol/symbolKind/valueSet").is_array(),
            markdown: lists("/textDocument/hover/contentFormat", json!("markdown")),
            document_changes: at("/workspace/workspaceEdit/documentChanges") == true,
            file_renames: lists("/workspace/workspaceEdit/resourceOperations", json!("rename")),
            action_literals: at("/textDocument/codeAction/codeActionLiteralSupport").is_object(),
            applies_edits: at("/workspace/applyEdit") == true,
            watches_files: at("/workspace/didChangeWatchedFiles/dynamicRegistration") == true,
            shows_undecided: at("/experimental/xstitchUndecided") == true,
        }
    }
}

pub(super) fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}
