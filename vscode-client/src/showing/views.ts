import * as vscode from "vscode";

const SCHEME = "muc-lint";

/** Read-only documents: a solution, or a file as a fix would leave it. */
export class Views implements vscode.TextDocumentContentProvider, vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private readonly changes = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changes.event;
  private readonly registration = vscode.workspace.registerTextDocumentContentProvider(SCHEME, this);

  /** A view stands under the path of the file that it comes from, and a later one takes its place. */
  put(origin: string, name: string, text: string): vscode.Uri {
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `${vscode.Uri.parse(origin).path}/${name}` });
    this.replace(uri, text);
    return uri;
  }

  replace(view: vscode.Uri, text: string): void {
    this.texts.set(view.toString(), text);
    this.changes.fire(view);
  }

  provideTextDocumentContent(uri: vscode.Uri): string {
    return this.texts.get(uri.toString()) ?? "";
  }

  dispose(): void {
    vscode.Disposable.from(this.registration, this.changes).dispose();
  }
}
