import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

const isWindows = process.platform === "win32";
const NAME = isWindows ? "muc-lint.exe" : "muc-lint";

interface PythonApi {
  environments: { getActiveEnvironmentPath(): { path: string } };
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

function foldersOnPath(): string[] {
  return (process.env.PATH ?? "").split(path.delimiter).filter((folder) => path.isAbsolute(folder));
}

/** The folders of the environment that the Python extension has selected, if it is installed. */
async function selectedEnvironment(): Promise<string[]> {
  try {
    const api = await vscode.extensions.getExtension<PythonApi>("ms-python.python")?.activate();
    const selected = api?.environments.getActiveEnvironmentPath().path;
    // It is either the interpreter or the environment's folder.
    return selected && path.isAbsolute(selected) ? [selected, path.dirname(selected)] : [];
  } catch {
    return [];
  }
}

/** From the setting if there is one; otherwise from the Python environment, and then from PATH. */
export async function findExecutable(setting: string): Promise<string | undefined> {
  const roots = (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
  if (setting) {
    const expanded = setting.replace(/^~(?=[/\\])/, homedir()).replace(/^\$\{workspaceFolder\}/, ".");
    const folders = [...roots, ...foldersOnPath()];
    return folders.map((folder) => path.resolve(folder, expanded)).find(isExecutable);
  }
  const environments = [
    ...(await selectedEnvironment()),
    ...roots.flatMap((root) => [".venv", "venv"].map((name) => path.join(root, name))),
    ...[process.env.VIRTUAL_ENV, process.env.CONDA_PREFIX].filter((folder) => folder !== undefined),
  ];
  const scripts = environments.flatMap((folder) => [folder, path.join(folder, isWindows ? "Scripts" : "bin")]);
  return [...scripts, ...foldersOnPath()].map((folder) => path.join(folder, NAME)).find(isExecutable);
}

export async function explainMissing(setting: string): Promise<void> {
  const problem = setting ? `"${setting}", from the setting muc-lint.path, is not a program.` : "muc-lint was not found.";
  const advice = "Install it with `pip install .` in a clone of muc-lint, or set muc-lint.path to it.";
  const choice = await vscode.window.showErrorMessage(`${problem} ${advice}`, "Open Settings", "Try Again");
  if (choice === "Open Settings") {
    await vscode.commands.executeCommand("workbench.action.openSettings", "muc-lint.path");
  } else if (choice === "Try Again") {
    await vscode.commands.executeCommand("muc-lint.restart");
  }
}
