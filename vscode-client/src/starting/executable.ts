import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

export const isWindows = process.platform === "win32";

interface PythonApi {
  environments: { getActiveEnvironmentPath(): { path: string } };
}

export function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

export function foldersOnPath(): string[] {
  return (process.env.PATH ?? "").split(path.delimiter).filter((folder) => path.isAbsolute(folder));
}

/** The folders of the environment that the Python extension has selected, if it is installed. */
export async function selectedEnvironment(): Promise<string[]> {
  try {
    const api = await vscode.extensions.getExtension<PythonApi>("ms-python.python")?.activate();
    const selected = api?.environments.getActiveEnvironmentPath().path;
    // It is either the interpreter or the environment's folder.
    return selected && path.isAbsolute(selected) ? [selected, path.dirname(selected)] : [];
  } catch {
    return [];
  }
}

export function scriptsOf(environment: string): string {
  return path.join(environment, isWindows ? "Scripts" : "bin");
}

export function programIn(folder: string, name: string): string {
  return path.join(folder, isWindows ? `${name}.exe` : name);
}

/** From the setting if there is one; otherwise from the Python environment, and then from PATH. */
export async function findExecutable(setting: string): Promise<string | undefined> {
  if (setting) {
    const expanded = setting.replace(/^~(?=[/\\])/, homedir()).replace(/^\$\{workspaceFolder\}/, ".");
    const folders = [...roots(), ...foldersOnPath()];
    return folders.map((folder) => path.resolve(folder, expanded)).find(isExecutable);
  }
  return [...(await environmentFolders()), ...foldersOnPath()].map((folder) => programIn(folder, "muc-lint")).find(isExecutable);
}

/** Where the programs of the workspace's Python environments are, the likeliest first. */
export async function environmentFolders(): Promise<string[]> {
  const environments = [
    ...(await selectedEnvironment()),
    ...roots().flatMap((root) => [".venv", "venv"].map((name) => path.join(root, name))),
    ...[process.env.VIRTUAL_ENV, process.env.CONDA_PREFIX].filter((folder) => folder !== undefined),
  ];
  return environments.flatMap((folder) => [folder, scriptsOf(folder)]);
}

function roots(): string[] {
  return (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
}
