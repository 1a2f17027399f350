import * as vscode from "vscode";
import { inform, nameOf } from "../files";
import type { Changes, Status } from "../protocol";
import type { Server } from "../starting/server";
import type { Fixes } from "./fixes";

const CHOICES = "dataChoices";

/** The data files that the user has picked in this workspace, by the URI of the model. */
export function dataChoices(memory: vscode.Memento): Record<string, string[]> {
  return memory.get(CHOICES, {});
}

export async function pickData(status: Status | undefined, server: Server, fixes: Fixes, memory: vscode.Memento) {
  if (!status?.data) {
    inform("there is no data to choose: the model needs none, names its own, or has no file near it that fits.");
    return;
  }
  const { model, candidates, chosen } = status.data;
  const items: (vscode.QuickPickItem & { files?: string[] })[] = candidates.map(({ label, files }, rank) => ({
    label,
    description: rank === chosen ? "in use" : undefined,
    files,
  }));
  if (chosen !== null) {
    items.push(
      { label: "", kind: vscode.QuickPickItemKind.Separator },
      { label: "$(edit) Write the choice into the model", description: "so that the terminal and the hook use it too" },
    );
  }
  const picked = await vscode.window.showQuickPick(items, { placeHolder: `The data to check ${nameOf(model)} with` });
  if (picked?.files) {
    await memory.update(CHOICES, { ...dataChoices(memory), [model]: picked.files });
    await server.ask("muc-lint.useData", model, picked.files);
  } else if (picked) {
    const changes = await server.ask<Changes>("muc-lint.directive", status.uri);
    await (changes ? fixes.make(status.uri, changes) : inform("the model no longer needs a choice of data."));
  }
}
