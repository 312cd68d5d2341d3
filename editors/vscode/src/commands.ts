import { execFile } from "node:child_process";
import { dirname } from "node:path";
import * as vscode from "vscode";
import { RenameRequest } from "vscode-languageclient/node";
import type { LanguageClient, Location } from "vscode-languageclient/node";

export async function findUndecided(client: LanguageClient, { document, selection }: vscode.TextEditor): Promise<void> {
  const cursor = client.code2ProtocolConverter.asTextDocumentPositionParams(document, selection.active);
  const found = await client.sendRequest<Location[] | null>("xstitch/undecidedReferences", cursor);
  const locations = await client.protocol2CodeConverter.asReferences(found ?? []);
  if (locations.length > 0) {
    await vscode.commands.executeCommand("editor.action.showReferences", document.uri, selection.active, locations);
  } else {
    void vscode.window.showInformationMessage(found ? "No place is undecided." : "There is no name at the cursor.");
  }
}

/** For a language whose own server has the rename key. A refusal is shown by the editor, as the command's error. */
export async function rename(client: LanguageClient, { document, selection }: vscode.TextEditor): Promise<void> {
  const word = document.getWordRangeAtPosition(selection.active);
  const newName = await vscode.window.showInputBox({ title: "New name", value: word && document.getText(word) });
  if (!newName) return;
  const cursor = client.code2ProtocolConverter.asTextDocumentPositionParams(document, selection.active);
  const edit = await client.sendRequest(RenameRequest.type, { ...cursor, newName });
  if (edit) await vscode.workspace.applyEdit(await client.protocol2CodeConverter.asWorkspaceEdit(edit), { isRefactoring: true });
}

/** The page comes from the command line, which reads the files as they are saved. */
export async function explain(binary: string, { document, selection }: vscode.TextEditor): Promise<void> {
  if (document.isDirty) {
    const answer = await vscode.window.showInformationMessage("An explanation is of the saved file.", "Save");
    if (!answer || !(await document.save())) return;
  }
  const { line, character } = selection.active;
  // Columns count code points there, and UTF-16 units here.
  const column = [...document.lineAt(line).text.slice(0, character)].length + 1;
  const target = `${document.uri.fsPath}:${line + 1}:${column}`;
  const options = { cwd: dirname(document.uri.fsPath), maxBuffer: 64 << 20 };
  const page = await new Promise<string>((resolve, reject) =>
    execFile(binary, ["explain", target, "--format", "html"], options, (error, stdout, stderr) =>
      stdout ? resolve(stdout) : reject(new Error(stderr || error?.message)),
    ),
  );
  vscode.window.createWebviewPanel("xstitch.explain", "xstitch: explain", vscode.ViewColumn.Beside).webview.html = page;
}
