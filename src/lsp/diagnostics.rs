//! Unused code and lints in the open buffers, and the lints' quick fixes.

use lsp_types::{Diagnostic, DiagnosticSeverity, DiagnosticTag, NumberOrString, Range, TextEdit};
use serde::Deserialize;
use serde_json::{Value, json};

use super::client::{Failure, Reply, reply};
use super::documents::{Document, Identifier};
use super::edits::FileEdit;
use super::navigate::File;
use super::positions::Columns;
use super::state::Server;
use crate::features::lint::{Lint, Severity};
use crate::features::unused::UnusedOptions;
use crate::{Error, Occurrence, Result, lang};

/// The command that stands for a quick fix where the client takes no edits in a code action. Its argument is the edit.
pub(super) const APPLY_FIX: &str = "xstitch.applyFix";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ActionParams {
    text_document: Identifier,
    range: Range,
    #[serde(default)]
    context: Value,
}

impl Server {
    /// Checks the buffers, the one edited last first. What is done before a cancellation is not done again.
    pub(super) fn diagnose(&mut self) -> Result<(), Failure> {
        for document in self.documents.all().to_vec().into_iter().rev() {
            if self.diagnostics.checked.contains(&document.uri) {
                continue;
            }
            match self.check(&document) {
                Err(failure) if failure.is_cancellation() => return Err(failure),
                Err(failure) => self.complain(failure.message()),
                Ok(()) => {}
            }
            self.diagnostics.checked.insert(document.uri);
        }
        Ok(())
    }

    pub(super) fn withdraw_diagnostics(&mut self, uri: &str) {
        if self.diagnostics.published.remove(uri).is_some_and(|(_, found)| !found.is_empty()) {
            self.client.notify("textDocument/publishDiagnostics", json!({"uri": uri, "diagnostics": []}));
        }
    }

    pub(super) fn code_actions(&mut self, ActionParams { text_document, range, context }: ActionParams) -> Reply {
        let (columns, uri) = (self.abilities.columns, text_document.uri);
        let is_wanted =
            context["only"].as_array().is_none_or(|kinds| kinds.iter().any(|kind| kind == "quickfix" || kind == ""));
        let Some(File { project, path, source }) = self.file(&uri)?.filter(|_| is_wanted) else { return reply(()) };
        let (asked, mut actions) = (columns.span(&source, range), Vec::new());
        let lints = match lang::lints(&mut project.engine, &path) {
            // Editors ask at every move of the cursor; the check of the buffer reports this once.
            Err(Error::Config(_)) => Vec::new(),
            lints => lints?,
        };
        for found in lints.iter().filter(|found| found.span.start <= asked.end && asked.start <= found.span.end) {
            let Some(fix) = &found.fix else { continue };
            let diagnostic = lint(found, columns);
            let edits = vec![TextEdit::new(diagnostic.range, fix.clone())];
            let edit = self.workspace_edit(vec![FileEdit { uri: uri.clone(), edits, new_uri: None }])?;
            let title = fix_title(fix);
            if self.abilities.action_literals {
                actions.push(json!({"title": title, "kind": "quickfix", "diagnostics": [diagnostic], "edit": edit}));
            } else if self.abilities.applies_edits {
                actions.push(json!({"title": title, "command": APPLY_FIX, "arguments": [edit]}));
            }
        }
        reply(actions)
    }

    pub(super) fn execute_command(&mut self, params: &Value) -> Reply {
        let edit = &params["arguments"][0];
        if params["command"] != APPLY_FIX || !edit.is_object() {
            let message = format!("the only command is {APPLY_FIX}, which takes an edit");
            return Err(Failure::new(lsp_server::ErrorCode::InvalidParams, message));
        }
        self.client.request("workspace/applyEdit", json!({"edit": edit}));
        reply(())
    }

    fn check(&mut self, document: &Document) -> Result<(), Failure> {
        let (columns, shows_progress) = (self.abilities.columns, self.abilities.progress);
        let Some(File { project, path, .. }) = self.file(&document.uri)? else { return Ok(()) };
        if !project.owns(&path) {
            self.withdraw_diagnostics(&document.uri);
            return Ok(());
        }
        project.index(shows_progress);
        // The search for uses would only build what is being built. The end of indexing brings another check.
        let is_partial = project.is_indexing();
        let lints =
            lang::lints(&mut project.engine, &path).map(|lints| lints.iter().map(|each| lint(each, columns)).collect());
        let options = UnusedOptions { paths: vec![path], ..UnusedOptions::new() };
        let unused = (!is_partial).then(|| {
            let answer = project.engine.unused(&options)?;
            Ok(answer.items.iter().map(|place| unused(place, answer.is_complete(), columns)).collect())
        });
        let mut found = Vec::new();
        for result in [Some::<Result<Vec<Diagnostic>>>(lints), unused].into_iter().flatten() {
            match result {
                Ok(diagnostics) => found.extend(diagnostics),
                Err(Error::Cancelled) => return Err(Error::Cancelled.into()),
                Err(error) => self.complain(&error.to_string()),
            }
        }
        let last = self.diagnostics.published.get(&document.uri);
        let is_news = match last {
            Some((version, last)) => *version != document.version || *last != found,
            None => !is_partial || !found.is_empty(),
        };
        if is_news {
            let params = json!({"uri": *document.uri, "version": document.version, "diagnostics": found});
            self.client.notify("textDocument/publishDiagnostics", params);
            self.diagnostics.published.insert(document.uri.clone(), (document.version, found));
        }
        Ok(())
    }
}

fn lint(found: &Lint, columns: Columns) -> Diagnostic {
    let severity = match found.severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Info => DiagnosticSeverity::INFORMATION,
        Severity::Hint => DiagnosticSeverity::HINT,
    };
    diagnostic(columns.range(&found.source, found.span), severity, &found.code, found.message.clone())
}

fn unused(place: &Occurrence, is_certain: bool, columns: Columns) -> Diagnostic {
    let is_import = matches!(place.kind.as_str(), "import" | "include");
    let name = if is_import { &place.name } else { &place.symbol };
    let verdict = if is_certain { "is never used" } else { "is not used in the code that could be read" };
    let message = format!("{} `{name}` {verdict}", place.kind.replace('_', " "));
    let range = columns.range(&place.source, place.span);
    Diagnostic {
        tags: Some(vec![DiagnosticTag::UNNECESSARY]),
        ..diagnostic(range, DiagnosticSeverity::HINT, "unused", message)
    }
}

fn diagnostic(range: Range, severity: DiagnosticSeverity, code: &str, message: String) -> Diagnostic {
    let code = NumberOrString::String(code.into());
    Diagnostic::new(range, Some(severity), Some(code), Some("xstitch".into()), message, None, None)
}

fn fix_title(fix: &str) -> String {
    let one_line = fix.split_whitespace().collect::<Vec<_>>().join(" ");
    match one_line.char_indices().nth(60) {
        Some((end, _)) => format!("Replace with `{}…`", &one_line[..end]),
        None => format!("Replace with `{one_line}`"),
    }
}
