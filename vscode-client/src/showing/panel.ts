import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { nameOf, reveal } from "../files";
import type { Page, Status, Subject } from "../protocol";

// The content is replaced by message, which keeps the reader's place in it while the model is the same.
// The state is what VS Code hands back after a reload.
const SCRIPT = `
  const host = acquireVsCodeApi();
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a");
    if (link) {
      event.preventDefault();
      event.stopPropagation();
    }
    // The second half of a double click on Apply would find the text changed by the first.
    if (link && event.detail < 2) {
      host.postMessage(link.getAttribute("href"));
    }
  }, true);
  window.addEventListener("message", ({ data: { page, subject } }) => {
    document.querySelector("#sheet").textContent = page.style;
    document.querySelector("main").innerHTML = page.body;
    if (page.subject !== host.getState()?.name) {
      window.scrollTo(0, 0);
    }
    host.setState({ subject, name: page.subject });
  });
  host.postMessage("#ready");`;

// VS Code would put every piece of code in a grey box. The notice must be seen from anywhere in the page.
const BASE_STYLE = `
  code { background: none; color: inherit; padding: 0; }
  main > .banner { position: sticky; top: 0; z-index: 1; }`;

const VIEW = "muc-lint.conflict";
const NO_CONFLICT: Page = { body: "<p>There is no conflict to show.</p>", style: "" };

/** The conflict beside the editor: its reason, its picture and its fixes. */
export class ConflictPanel implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private readonly serializer: vscode.Disposable;
  private page = NO_CONFLICT;
  /** What the panel shows, while it is open. */
  subject?: Subject;

  /** Takes back the panel that was open before a reload. */
  constructor(refresh: () => unknown) {
    this.serializer = vscode.window.registerWebviewPanelSerializer(VIEW, {
      deserializeWebviewPanel: async (panel, state: { subject?: Subject } | undefined) => {
        this.panel?.dispose();
        this.panel = this.adopt(panel);
        this.subject = state?.subject;
        refresh();
      },
    });
  }

  /** Whether the page is about one of the models that read this document. */
  isAbout(status: Status): boolean {
    return status.subjects?.includes(this.page.subject ?? "") ?? false;
  }

  show(subject: Subject, page: Page | null): void {
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    this.panel ??= this.adopt(vscode.window.createWebviewPanel(VIEW, "Conflict", place, { enableFindWidget: true }));
    if (!this.panel.visible) {
      this.panel.reveal(undefined, true);
    }
    this.update(subject, page);
  }

  update(subject: Subject, page: Page | null): void {
    if (this.panel) {
      this.subject = subject;
      this.panel.title = `Conflict: ${nameOf(subject[0])}`;
      if (page?.body !== this.page.body) {
        this.page = page ?? NO_CONFLICT;
        void this.send();
      }
    }
  }

  dispose(): void {
    this.serializer.dispose();
  }

  private send(): Thenable<boolean> | undefined {
    return this.panel?.webview.postMessage({ page: this.page, subject: this.subject });
  }

  private adopt(panel: vscode.WebviewPanel): vscode.WebviewPanel {
    panel.webview.options = { enableScripts: true, localResourceRoots: [] };
    panel.onDidDispose(() => {
      this.panel = this.subject = undefined;
    });
    panel.webview.onDidReceiveMessage((link: string) => this.follow(link));
    const nonce = randomUUID();
    panel.webview.html = `<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'">
      <style nonce="${nonce}">${BASE_STYLE}</style><style id="sheet" nonce="${nonce}"></style></head>
      <body><main></main><script nonce="${nonce}">${SCRIPT}</script></body></html>`;
    return panel;
  }

  /** A link is `#` and then a place (URI, line, character), or an action and what it acts on. */
  private follow(link: string): Thenable<unknown> | undefined {
    const [head = "", first, second] = link.slice(1).split(",");
    switch (head) {
      case "":
        return undefined;
      case "ready":
        return this.send();
      case "check":
        return vscode.commands.executeCommand("muc-lint.check", ...(this.subject ?? []));
      case "blame":
        return vscode.commands.executeCommand("muc-lint.blame", this.subject?.[0], first);
      case "giveWay":
        return vscode.commands.executeCommand("muc-lint.giveWay", this.subject?.[0], decodeURIComponent(first ?? ""), Number(second));
      case "preview":
      case "apply":
        return vscode.commands.executeCommand(`muc-lint.${head}Fix`, this.subject?.[0], first);
      default: {
        const position = new vscode.Position(Number(first), Number(second));
        return reveal(decodeURIComponent(head), new vscode.Range(position, position));
      }
    }
  }
}
