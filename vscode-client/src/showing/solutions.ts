import * as vscode from "vscode";
import { nameOf } from "../files";
import type { Status, Subject } from "../protocol";
import type { Server } from "../starting/server";
import type { Views } from "./views";

interface Shown {
  view: vscode.Uri;
  /** One of the `subjects` of a status. */
  model?: string;
  state: "current" | "outOfDate" | "renewing";
}

/** The solutions that are shown. Each is withdrawn at an edit, and renewed at the next verdict. */
export class Solutions {
  private readonly shown = new Map<string, Shown>();

  constructor(
    private readonly server: Server,
    private readonly views: Views,
  ) {}

  async show([uri]: Subject, model: string | undefined, text: string): Promise<void> {
    const view = this.views.put(uri, `solution of ${nameOf(uri).replace(/\.\w+$/, "")}.dzn`, text);
    await vscode.window.showTextDocument(view, { viewColumn: vscode.ViewColumn.Beside });
    this.shown.set(uri, { view, model, state: "current" });
  }

  async refresh({ uri, state, text, subjects = [] }: Status): Promise<void> {
    for (const [origin, shown] of this.shown) {
      const rank = subjects.indexOf(shown.model ?? "");
      if (!vscode.workspace.textDocuments.some((document) => document.uri.toString() === shown.view.toString())) {
        this.shown.delete(origin);
      } else if (rank < 0 ? origin === uri : state === "stale" || state === "checking") {
        shown.state = "outOfDate";
        this.views.replace(shown.view, "% The model or its data has changed since this solution was found.\n");
      } else if (rank >= 0 && shown.state === "outOfDate") {
        shown.state = "renewing";
        const solution = await this.server.ask<string>("muc-lint.solution", uri, rank).catch(() => undefined);
        if (shown.state === "renewing") {
          shown.state = "current";
          this.views.replace(shown.view, solution ?? `% There is no solution to show. The verdict is: ${text}.\n`);
        }
      }
    }
  }
}
