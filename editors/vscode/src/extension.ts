import { existsSync } from "node:fs";
import * as vscode from "vscode";
import { LanguageClient, State } from "vscode-languageclient/node";
import type { ClientCapabilities, Location, Middleware, StaticFeature } from "vscode-languageclient/node";

import { explain, findUndecided, rename } from "./commands";
import { Status } from "./status";

let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const status = new Status();
  // One change at a time, so that two servers never run at once.
  let changing = Promise.resolve();
  const queue = (change: () => Promise<void>) => (changing = changing.then(change, change));
  const startIfNeeded = () =>
    queue(async () => {
      const isServed = (document: vscode.TextDocument) => languages("languages").includes(document.languageId);
      if (!client && vscode.workspace.textDocuments.some(isServed)) await start(context, status);
    });
  const restart = () => queue(deactivate).then(startIfNeeded);
  const command = (name: string, run: (client: LanguageClient, editor: vscode.TextEditor) => Promise<void>) =>
    vscode.commands.registerCommand(name, async () => {
      const editor = vscode.window.activeTextEditor;
      await changing;
      if (client?.isRunning() && editor && languages("languages").includes(editor.document.languageId)) {
        await run(client, editor);
      } else {
        void vscode.window.showInformationMessage("xstitch does not serve this file.");
      }
    });
  context.subscriptions.push(
    status,
    command("xstitch.undecided", findUndecided),
    command("xstitch.rename", rename),
    command("xstitch.explain", (_, editor) => explain(binary(context), editor)),
    vscode.commands.registerCommand("xstitch.restart", restart),
    vscode.workspace.onDidOpenTextDocument(startIfNeeded),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("xstitch") && restart()),
  );
  await startIfNeeded();
}

export async function deactivate(): Promise<void> {
  const last = client;
  client = undefined;
  if (last?.isRunning()) await last.dispose();
}

async function start(context: vscode.ExtensionContext, status: Status): Promise<void> {
  const command = binary(context);
  const started = new LanguageClient(
    "xstitch",
    { command, args: ["lsp"] },
    {
      documentSelector: languages("languages").map((language) => ({ scheme: "file", language })),
      middleware: { ...besideOthers(), handleWorkDoneProgress: (_, progress) => status.showProgress(progress) },
    },
  );
  client = started;
  started.registerFeature(takesUndecided);
  started.onNotification("xstitch/undecided", async ({ symbol, locations }: { symbol: string | null; locations: Location[] }) =>
    status.showUndecided(symbol, await started.protocol2CodeConverter.asReferences(locations)),
  );
  started.onDidChangeState(({ newState }) => status.setRunning(newState === State.Running));
  try {
    await started.start();
  } catch {
    void vscode.window.showErrorMessage(`Cannot run ${command}. Install xstitch, or name it in the setting xstitch.path.`);
  }
}

function languages(setting: "languages" | "navigationOnly"): string[] {
  return vscode.workspace.getConfiguration("xstitch").get<string[]>(setting, []);
}

function binary(context: vscode.ExtensionContext): string {
  const bundled = context.asAbsolutePath(process.platform === "win32" ? "bin/xstitch.exe" : "bin/xstitch");
  return vscode.workspace.getConfiguration("xstitch").get("path", "") || (existsSync(bundled) ? bundled : "xstitch");
}

/** The editor merges the locations that two servers give. Anything else it would show twice, or take from only one. */
function besideOthers(): Middleware {
  const isAlone = (document: vscode.TextDocument) => !languages("navigationOnly").includes(document.languageId);
  const isAloneAt = (uri: vscode.Uri) =>
    vscode.workspace.textDocuments.every((document) => document.uri.toString() !== uri.toString() || isAlone(document));
  const alone = <Result>(document: vscode.TextDocument, ask: () => Result) => (isAlone(document) ? ask() : undefined);
  return {
    provideHover: (document, at, token, next) => alone(document, () => next(document, at, token)),
    provideDocumentSymbols: (document, token, next) => alone(document, () => next(document, token)),
    provideDocumentHighlights: (document, at, token, next) => alone(document, () => next(document, at, token)),
    prepareCallHierarchy: (document, at, token, next) => alone(document, () => next(document, at, token)),
    prepareRename: (document, at, token, next) => alone(document, () => next(document, at, token)),
    provideRenameEdits: (document, at, name, token, next) => alone(document, () => next(document, at, name, token)),
    handleDiagnostics: (uri, diagnostics, next) => next(uri, isAloneAt(uri) ? diagnostics : []),
  };
}

const takesUndecided: StaticFeature = {
  fillClientCapabilities(capabilities: ClientCapabilities) {
    capabilities.experimental = { ...capabilities.experimental, xstitchUndecided: true };
  },
  initialize() {},
  getState: () => ({ kind: "static" }),
  clear() {},
};
