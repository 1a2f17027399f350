import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { reveal } from "./verdicts";

/** The result of the server's `muc-lint.conflict` command. The server has escaped the model's text. */
export interface Page {
  body: string;
  style: string;
}

const FORWARD_CLICKS = `
  const host = acquireVsCodeApi();
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a");
    if (link) {
      event.preventDefault();
      event.stopPropagation();
      host.postMessage(link.getAttribute("href"));
    }
  }, true);`;

/** The constraint graph, beside the editor. A click on a node goes to its line. */
export class ConflictPanel implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  /** The arguments of the command that filled the panel, while it is open. */
  subject?: [uri: string, rank: number];

  show(subject: [string, number], page: Page | null): void {
    if (!this.panel) {
      const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      const options = { enableScripts: true, localResourceRoots: [] };
      this.panel = vscode.window.createWebviewPanel("muc-lint.conflict", "Conflict", place, options);
      this.panel.onDidDispose(() => {
        this.panel = this.subject = undefined;
      });
      this.panel.webview.onDidReceiveMessage((link: string) => {
        const [uri = "", line, character] = link.slice(1).split(",");
        return reveal(decodeURIComponent(uri), Number(line), Number(character));
      });
    }
    this.subject = subject;
    const nonce = randomUUID();
    this.panel.webview.html = `<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'">
      <style nonce="${nonce}">${page?.style ?? ""}</style></head>
      <body>${page?.body ?? "<p>There is no conflict to show.</p>"}<script nonce="${nonce}">${FORWARD_CLICKS}</script></body></html>`;
  }

  dispose(): void {
    this.panel?.dispose();
  }
}
