import * as vscode from "vscode";
import { LanguageClient, type LanguageClientOptions, TransportKind } from "vscode-languageclient/node";
import { inform } from "../files";
import type { Status } from "../protocol";
import { adoptionOf } from "../showing/highlighting";
import type { Installer } from "./installer";

const SCHEMES = ["file", "untitled"];

export interface Listener {
  onStatus(status: Status): void;
  onStop(): void;
  /** A code lens has run one of the server's commands. */
  onResult(command: string, words: unknown[], result: unknown): unknown;
  dataChoices(): Record<string, string[]>;
}

/** By name as well as by language, since the language of a `.mzn` file may be another extension's. */
function modelFilters(): { scheme: string; language?: string; pattern?: string }[] {
  const checksMiniZinc = vscode.workspace.getConfiguration("muc-lint").get("minizinc");
  const pattern = `**/*.{csp,CSP,dzn,DZN${checksMiniZinc ? ",mzn,MZN" : ""}}`;
  const unnamed = checksMiniZinc ? ["minizinc", "muc-minizinc"] : [];
  return [
    ...SCHEMES.map((scheme) => ({ scheme, language: "csp" })),
    ...unnamed.map((language) => ({ scheme: "untitled", language })),
    { scheme: "file", pattern },
  ];
}

/** The server speaks of these only if they belong to a model. */
const COMPANIONS = { scheme: "file", pattern: "**/{*.json,*.mzp,muc-lint.toml,pyproject.toml}" };

/** The language server, which starts once a model is open in a trusted workspace. */
export class Server {
  private client?: LanguageClient;
  private isNeeded = false;
  private questions: Status["questions"];
  // Starts and stops take turns, since settings may change while one is under way.
  private turns = Promise.resolve();

  constructor(
    private readonly installer: Installer,
    private readonly log: vscode.LogOutputChannel,
    private readonly listener: Listener,
  ) {}

  async notice(document: vscode.TextDocument): Promise<void> {
    if (this.isNeeded) {
      return;
    }
    const isNeeded = vscode.languages.match(modelFilters(), document) > 0 || (await mayBeData(document));
    if (isNeeded && !this.isNeeded) {
      this.isNeeded = true;
      await this.restart();
    }
  }

  /** After a change of settings or of trust. */
  async reconsider(): Promise<void> {
    await (this.isNeeded ? this.restart() : Promise.all(vscode.workspace.textDocuments.map((each) => this.notice(each))));
  }

  /** Whether it runs. If the user asked for it and it does not, they are told why. */
  async restart(wasAskedFor = false): Promise<boolean> {
    this.isNeeded = true;
    this.turns = this.turns
      .then(() => this.stop())
      .then(() => this.start(wasAskedFor))
      .catch((error) => {
        this.log.error(String(error));
        void vscode.window.showErrorMessage(`muc-lint could not start: ${error.message ?? error}`);
      });
    await this.turns;
    return this.client?.isRunning() ?? false;
  }

  async ensureRunning(): Promise<boolean> {
    await this.turns;
    return this.client?.isRunning() || this.restart(true);
  }

  reads(document: vscode.TextDocument): boolean {
    return vscode.languages.match([...modelFilters(), COMPANIONS], document) > 0;
  }

  /** Runs one of the server's commands. Undefined if it could not, which the user has been told. */
  async ask<Result>(command: string, ...words: unknown[]): Promise<Result | null | undefined> {
    if (!(await this.ensureRunning()) || !this.client) {
      return undefined;
    }
    if (!this.client.initializeResult?.capabilities.executeCommandProvider?.commands.includes(command)) {
      inform("the program that is installed is older than this extension, and cannot do this. Update it.");
      return undefined;
    }
    return this.client.sendRequest<Result | null>("workspace/executeCommand", { command, arguments: words });
  }

  close(): Promise<void> {
    return this.turns.then(() => this.stop());
  }

  private async start(wasAskedFor: boolean): Promise<void> {
    if (!vscode.workspace.isTrusted) {
      if (wasAskedFor) {
        void explainTrust();
      }
      return;
    }
    const command = await this.installer.find(wasAskedFor);
    if (!command) {
      return;
    }
    this.log.info(`starting ${command}`);
    const options: LanguageClientOptions = {
      documentSelector: [...modelFilters(), COMPANIONS],
      outputChannel: this.log,
      initializationOptions: () => ({
        ...vscode.workspace.getConfiguration("muc-lint"),
        richClient: true,
        appliesFixes: true,
        dataChoices: this.listener.dataChoices(),
        questions: this.questions,
      }),
      middleware: {
        // The client would lose an edit that is made between such a closing and opening.
        didOpen: async (document, next) => (adoptionOf(document) ? undefined : next(document)),
        didClose: async (document, next) => (adoptionOf(document) ? undefined : next(document)),
        executeCommand: async (name, words, next) => this.listener.onResult(name, words, await next(name, words)),
      },
    };
    this.client = new LanguageClient("muc-lint", { command, args: ["server"], transport: TransportKind.stdio }, options);
    this.client.onNotification("muc-lint/status", (status: Status) => {
      this.questions = status.questions;
      this.listener.onStatus(status);
    });
    await this.client.start();
  }

  private async stop(): Promise<void> {
    const running = this.client;
    this.client = undefined;
    await running?.dispose().catch(() => undefined);
    this.listener.onStop();
  }
}

/** Most JSON files are no model's data, so one counts only with a model beside it or a folder up. */
async function mayBeData(document: vscode.TextDocument): Promise<boolean> {
  if (document.uri.scheme !== "file" || !/\.json$/i.test(document.uri.path)) {
    return false;
  }
  const folders = ["..", "../.."].map((up) => vscode.Uri.joinPath(document.uri, up));
  const listings = await Promise.allSettled(folders.map((folder) => vscode.workspace.fs.readDirectory(folder)));
  const model = vscode.workspace.getConfiguration("muc-lint").get("minizinc") ? /\.(csp|mzn)$/i : /\.csp$/i;
  return listings.some((listing) => listing.status === "fulfilled" && listing.value.some(([name]) => model.test(name)));
}

export async function explainTrust(): Promise<void> {
  const message = "muc-lint checks nothing in Restricted Mode. Trust this folder to start it.";
  if (await vscode.window.showWarningMessage(message, "Manage Trust")) {
    await vscode.commands.executeCommand("workbench.trust.manage");
  }
}
