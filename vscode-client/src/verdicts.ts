import * as vscode from "vscode";
import type { Location } from "vscode-languageclient/node";

const ICONS = {
  sat: "check",
  unsat: "error",
  error: "error",
  unknown: "question",
  checking: "sync~spin",
  stale: "circle-outline",
};

/** The server's `muc-lint/status` notification. */
export interface Status {
  uri: string;
  state: keyof typeof ICONS;
  text: string;
  conflicts: Location[][];
}

export async function reveal(uri: string, line: number, character: number): Promise<void> {
  const target = vscode.Uri.parse(uri);
  const visible = vscode.window.visibleTextEditors.find((editor) => editor.document.uri.toString() === target.toString());
  await vscode.window.showTextDocument(target, {
    viewColumn: visible?.viewColumn ?? vscode.ViewColumn.One,
    selection: new vscode.Range(line, character, line, character),
  });
}

/** The latest verdict on each document, shown in the status bar for the active one. */
export class Verdicts implements vscode.Disposable {
  private readonly statuses = new Map<string, Status>();
  private readonly item = vscode.window.createStatusBarItem("verdict", vscode.StatusBarAlignment.Left);
  private readonly listeners = [
    vscode.window.onDidChangeActiveTextEditor(() => this.show()),
    vscode.workspace.onDidCloseTextDocument((document) => this.statuses.delete(document.uri.toString())),
  ];

  update(status: Status): void {
    this.statuses.set(vscode.Uri.parse(status.uri).toString(), status);
    this.show();
  }

  clear(): void {
    this.statuses.clear();
    this.show();
  }

  /** Goes round the conflict that the cursor is in, or else to the first conflict. */
  async goToNextMember(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    const conflicts = this.active()?.conflicts ?? [];
    const holdsCursor = ({ uri, range: { start, end } }: Location) =>
      vscode.Uri.parse(uri).toString() === editor?.document.uri.toString() &&
      new vscode.Range(start.line, start.character, end.line, end.character).contains(editor.selection.active);
    const members = conflicts.find((conflict) => conflict.some(holdsCursor)) ?? conflicts[0] ?? [];
    const next = members[(members.findIndex(holdsCursor) + 1) % members.length];
    if (next) {
      await reveal(next.uri, next.range.start.line, next.range.start.character);
    } else {
      vscode.window.setStatusBarMessage("muc-lint: there is no conflict to go to", 3000);
    }
  }

  dispose(): void {
    vscode.Disposable.from(this.item, ...this.listeners).dispose();
  }

  private active(): Status | undefined {
    return this.statuses.get(vscode.window.activeTextEditor?.document.uri.toString() ?? "");
  }

  private show(): void {
    const status = this.active();
    if (!status) {
      this.item.hide();
      return;
    }
    const hasConflict = status.conflicts.length > 0;
    this.item.name = "muc-lint";
    this.item.text = `$(${ICONS[status.state]}) ${status.text}`;
    this.item.tooltip = hasConflict ? "muc-lint: go to the next member of the conflict" : "muc-lint: check now";
    this.item.command = hasConflict ? "muc-lint.nextMember" : "muc-lint.checkNow";
    this.item.show();
  }
}
