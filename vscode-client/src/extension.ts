import * as vscode from "vscode";
import { LanguageClient, type LanguageClientOptions, TransportKind } from "vscode-languageclient/node";
import { explainMissing, findExecutable } from "./executable";
import { ConflictPanel, type Page } from "./panel";
import { type Status, Verdicts } from "./verdicts";

let client: LanguageClient | undefined;
// Starts and stops take turns, since settings may change while one is under way.
let lifecycle = Promise.resolve();

export function activate(context: vscode.ExtensionContext): void {
  const verdicts = new Verdicts();
  const panel = new ConflictPanel();
  let hasSeenModel = vscode.workspace.textDocuments.some((document) => document.languageId === "csp");
  const output = vscode.window.createOutputChannel("muc-lint", { log: true });
  const watcher = vscode.workspace.createFileSystemWatcher("**/{*.csp,*.mzn,*.dzn,muc-lint.toml,pyproject.toml}");

  async function showResult(command: string, subject: [string, number], result: unknown): Promise<void> {
    if (command === "muc-lint.conflict") {
      panel.show(subject, result as Page | null);
    } else if (command === "muc-lint.solution" && typeof result === "string") {
      const document = await vscode.workspace.openTextDocument({ content: result });
      await vscode.window.showTextDocument(document, vscode.ViewColumn.Beside);
    } else if (command === "muc-lint.solution") {
      void vscode.window.showInformationMessage("muc-lint knows no solution of this model.");
    }
  }

  function onStatus(status: Status): void {
    verdicts.update(status);
    if (panel.subject?.[0] === status.uri && status.state !== "checking" && status.state !== "stale") {
      void vscode.commands.executeCommand("muc-lint.conflict", ...panel.subject);
    }
  }

  async function start(): Promise<void> {
    const settings = vscode.workspace.getConfiguration("muc-lint");
    const documentSelector = [
      { language: "csp" },
      { scheme: "file", pattern: "**/*.dzn" },
      ...(settings.get("minizinc") ? [{ scheme: "file", pattern: "**/*.mzn" }] : []),
    ];
    if (!vscode.workspace.isTrusted || !(hasSeenModel || settings.get("minizinc"))) {
      return;
    }
    const command = await findExecutable(settings.get("path", ""));
    if (!command) {
      void explainMissing(settings.get("path", ""));
      return;
    }
    const options: LanguageClientOptions = {
      documentSelector,
      outputChannel: output,
      initializationOptions: { ...settings, richClient: true },
      synchronize: { fileEvents: watcher },
      middleware: {
        executeCommand: async (name, args, next) => showResult(name, args as [string, number], await next(name, args)),
      },
    };
    client = new LanguageClient("muc-lint", { command, args: ["server"], transport: TransportKind.stdio }, options);
    client.onNotification("muc-lint/status", onStatus);
    await client.start();
  }

  function restart(): Promise<void> {
    lifecycle = lifecycle
      .then(stop)
      .then(() => verdicts.clear())
      .then(start)
      .catch((error) => output.error(String(error)));
    return lifecycle;
  }

  /** A command that passes the active document on to the server. */
  function forward(name: string, serverCommand: string): vscode.Disposable {
    return vscode.commands.registerCommand(name, async () => {
      const document = vscode.window.activeTextEditor?.document;
      if (document && client?.isRunning()) {
        await vscode.commands.executeCommand(serverCommand, client.code2ProtocolConverter.asUri(document.uri), 0);
      } else if (document) {
        await restart();
      }
    });
  }

  context.subscriptions.push(
    verdicts,
    panel,
    output,
    watcher,
    forward("muc-lint.checkNow", "muc-lint.check"),
    forward("muc-lint.showGraph", "muc-lint.conflict"),
    forward("muc-lint.showSolution", "muc-lint.solution"),
    vscode.commands.registerCommand("muc-lint.nextMember", () => verdicts.goToNextMember()),
    vscode.commands.registerCommand("muc-lint.restart", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("muc-lint") && restart()),
    vscode.workspace.onDidOpenTextDocument((document) => {
      if (document.languageId === "csp" && !hasSeenModel) {
        hasSeenModel = true;
        void (client ?? restart());
      }
    }),
  );
  void restart();
}

async function stop(): Promise<void> {
  const running = client;
  client = undefined;
  await running?.dispose().catch(() => undefined);
}

export function deactivate(): Promise<void> {
  return lifecycle.then(stop);
}
