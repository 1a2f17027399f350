import * as vscode from "vscode";
import { inform, isMiniZinc, mention, nameOf, normalised } from "../files";
import type { Answer, Page, Status, Subject } from "../protocol";
import type { ConflictPanel } from "../showing/panel";
import type { Solutions } from "../showing/solutions";
import type { Verdicts } from "../showing/verdicts";
import type { Views } from "../showing/views";
import type { Server } from "../starting/server";
import { pickData } from "./data";
import { Fixes } from "./fixes";
import { askForCondition, askForSolution } from "./questions";

/** The commands that act on a model. Each does something that can be seen, or says why not. */
export class Commands {
  private readonly fixes: Fixes;

  constructor(
    private readonly server: Server,
    private readonly verdicts: Verdicts,
    private readonly panel: ConflictPanel,
    views: Views,
    private readonly solutions: Solutions,
    private readonly memory: vscode.Memento,
  ) {
    this.fixes = new Fixes(server, views);
  }

  register(): vscode.Disposable[] {
    const onModel: Record<string, (uri: string, editor: vscode.TextEditor) => Promise<unknown>> = {
      checkNow: (uri) => this.forward("muc-lint.check", uri),
      showGraph: (uri) => this.forward("muc-lint.conflict", uri),
      showSolution: (uri) => this.forward("muc-lint.solution", uri),
      pickData: (uri) => pickData(this.verdicts.of(uri), this.server, this.fixes, this.memory),
      whyNotSolution: async (uri) => {
        const file = await askForSolution(vscode.Uri.parse(this.verdicts.of(uri)?.model ?? uri));
        return file && this.whyNot(uri, file.toString(), []);
      },
      whyNotAssumption: async (uri, { document, selection }) => {
        const condition = await askForCondition(document.getText(selection), this.memory);
        return condition && this.whyNot(uri, "", [condition]);
      },
      dropQuestion: async (uri) =>
        this.verdicts.of(uri)?.question ? this.whyNot(uri, "", []) : inform('no "why not?" is being asked.'),
    };
    const { registerCommand } = vscode.commands;
    return [
      ...Object.entries(onModel).map(([name, act]) =>
        registerCommand(`muc-lint.${name}`, async () => {
          const editor = this.modelEditor();
          return editor && (await this.server.ensureRunning()) && act(editor.document.uri.toString(), editor);
        }),
      ),
      registerCommand("muc-lint.nextMember", () => this.verdicts.goToNextMember()),
      registerCommand("muc-lint.previewFix", (uri, token) => this.fixes.preview(uri, token)),
      registerCommand("muc-lint.applyFix", (uri, token) => this.fixes.apply(uri, token)),
    ];
  }

  /** Shows what one of the server's commands gave. */
  async showResult(command: string, subject: Subject, result: unknown): Promise<void> {
    const [uri] = subject;
    const verdict = this.verdicts.of(uri)?.text;
    if (command === "muc-lint.conflict") {
      this.panel.show(subject, result as Page | null);
    } else if (command === "muc-lint.solution" && typeof result === "string") {
      await this.solutions.show(subject, this.verdicts.of(uri)?.subjects?.[subject[1]], result);
    } else if (command === "muc-lint.solution") {
      inform(`there is no solution to show${verdict ? `. The verdict is: ${verdict}` : ""}.`);
    } else if (command === "muc-lint.check" && verdict) {
      mention(`checked ${nameOf(uri)}`);
    } else if (command === "muc-lint.check") {
      inform(`${nameOf(uri)} was not checked: no model reads it, or the configuration excludes it.`);
    }
  }

  /** Keeps the panel up to date, and turns it to another model when the user turns to that. */
  async refreshPanel(changed: Status | undefined): Promise<void> {
    const shown = this.panel.subject;
    if (!shown || !changed?.text) {
      return;
    }
    const isActive = changed === this.verdicts.active();
    const turns = isActive && !this.panel.isAbout(changed);
    if (turns || normalised(changed.uri) === normalised(shown[0])) {
      const subject: Subject = turns ? [changed.uri, 0] : shown;
      this.panel.subject = subject;
      const page = await this.server.ask<Page>("muc-lint.conflict", ...subject).catch(() => undefined);
      if (page !== undefined && this.panel.subject === subject) {
        this.panel.update(subject, page);
      }
    }
  }

  private modelEditor(): vscode.TextEditor | undefined {
    const editor = this.verdicts.editor();
    if (editor && this.server.reads(editor.document)) {
      return editor;
    }
    const isTurnedOff = editor?.document.uri.scheme === "file" && isMiniZinc(editor.document);
    inform(isTurnedOff ? "the setting muc-lint.minizinc is off." : "open a model (.mzn or .csp) or its data first.");
    return undefined;
  }

  private async forward(command: string, uri: string): Promise<void> {
    const result = await this.server.ask(command, uri, 0);
    if (result !== undefined) {
      await this.showResult(command, [uri, 0], result);
    }
  }

  private async whyNot(uri: string, solution: string, assumptions: string[]): Promise<void> {
    const answer = await this.server.ask<Answer>("muc-lint.whyNot", uri, solution, assumptions);
    if (answer && !solution && assumptions.length === 0) {
      mention("the model is checked alone again");
    } else if (answer?.state === "unsat") {
      await this.forward("muc-lint.conflict", uri);
    } else if (answer) {
      inform(answer.text);
    }
  }
}
