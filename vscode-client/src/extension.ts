import * as vscode from "vscode";
import { Commands } from "./commands/commands";
import { dataChoices } from "./commands/data";
import { Programs } from "./commands/programs";
import { inform, mention } from "./files";
import type { Subject } from "./protocol";
import { highlightUnclaimedFiles } from "./showing/highlighting";
import { ConflictPanel } from "./showing/panel";
import { Solutions } from "./showing/solutions";
import { Verdicts } from "./showing/verdicts";
import { Views } from "./showing/views";
import { Installer } from "./starting/installer";
import { Server } from "./starting/server";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("muc-lint", { log: true });
  const [verdicts, views] = [new Verdicts(), new Views()];
  const panel = new ConflictPanel(() => commands.refreshPanel(verdicts.active()));
  const installer = new Installer(context, log);
  const server: Server = new Server(installer, log, {
    onStatus(status) {
      verdicts.update(status);
      void commands.refreshPanel(status);
      void solutions.refresh(status);
    },
    onStop: () => verdicts.clear(),
    onResult: (command, words, result) => commands.showResult(command, words as Subject, result),
    dataChoices: () => dataChoices(context.workspaceState),
  });
  const solutions: Solutions = new Solutions(server, views);
  const commands: Commands = new Commands(server, verdicts, panel, views, solutions, context.workspaceState);
  running = server;

  context.subscriptions.push(
    log,
    verdicts,
    panel,
    views,
    installer,
    new Programs(installer, log),
    highlightUnclaimedFiles(),
    ...commands.register(),
    vscode.commands.registerCommand("muc-lint.install", () =>
      vscode.workspace.isTrusted ? installer.install() : inform("nothing is installed or run in Restricted Mode."),
    ),
    vscode.commands.registerCommand("muc-lint.restart", async () => {
      if (await server.restart(true)) {
        mention("the server has started");
      }
    }),
    vscode.window.onDidChangeActiveTextEditor(() => commands.refreshPanel(verdicts.active())),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.reconsider()),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("muc-lint") && server.reconsider()),
    vscode.workspace.onDidOpenTextDocument((document) => server.notice(document)),
  );
  void server.reconsider();
}

export function deactivate(): Promise<void> | undefined {
  return running?.close();
}
