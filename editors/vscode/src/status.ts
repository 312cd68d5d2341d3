import * as vscode from "vscode";
import type { WorkDoneProgressBegin, WorkDoneProgressEnd, WorkDoneProgressReport } from "vscode-languageclient/node";

/** The item in the status bar: how far indexing has come, or what the last search could not decide. */
export class Status implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("xstitch", vscode.StatusBarAlignment.Left);
  private percentage: number | undefined;
  private undecided: vscode.Location[] = [];
  private symbol = "";

  setRunning(isRunning: boolean): void {
    [this.percentage, this.undecided] = [undefined, []];
    this.draw();
    if (isRunning) this.item.show();
    else this.item.hide();
  }

  showProgress(progress: WorkDoneProgressBegin | WorkDoneProgressReport | WorkDoneProgressEnd): void {
    this.percentage = progress.kind === "end" ? undefined : (progress.percentage ?? 0);
    this.draw();
  }

  showUndecided(symbol: string | null, locations: vscode.Location[]): void {
    [this.symbol, this.undecided] = [symbol ?? "", locations];
    this.draw();
  }

  dispose(): void {
    this.item.dispose();
  }

  private draw(): void {
    const [first] = this.undecided;
    const parts = [
      this.percentage === undefined ? "" : `$(sync~spin) indexing ${this.percentage}%`,
      first ? `$(question) ${this.undecided.length} undecided` : "",
    ];
    this.item.name = "xstitch";
    this.item.text = ["xstitch", ...parts.filter(Boolean)].join(" ");
    this.item.tooltip = first ? `More places may refer to ${this.symbol}. Click to see them.` : undefined;
    this.item.backgroundColor = first && new vscode.ThemeColor("statusBarItem.warningBackground");
    this.item.command = first && {
      title: "Show undecided places",
      command: "editor.action.showReferences",
      arguments: [first.uri, first.range.start, this.undecided],
    };
  }
}
