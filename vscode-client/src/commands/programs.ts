import { execFile } from "node:child_process";
import * as path from "node:path";
import * as vscode from "vscode";
import { inform } from "../files";
import { environmentFolders, isExecutable, programIn } from "../starting/executable";
import type { Installer } from "../starting/installer";
import { explainTrust } from "../starting/server";

// The parts of the command line's JSON that are shown. Its columns count code points, from 1.
interface Note {
  path: string;
  line: number;
  column: number;
  end_line: number;
  end_column: number;
  message: string;
}
interface Report {
  status: string;
  diagnostics: (Note & { code: string; severity: string; core: number | null })[];
  diagnoses?: Note[];
  cores: { reason: string; bounds: Note[]; members: (Note & { text: string; calls: Note[] })[] }[];
}

/** Runs the open Python file, only ever on this command, and marks the conflicts in its CP-SAT models. */
export class Programs implements vscode.Disposable {
  private readonly marks = vscode.languages.createDiagnosticCollection("muc-lint-run");
  private readonly registrations = [
    vscode.commands.registerCommand("muc-lint.runProgram", () => this.run()),
    // Only another run could say what holds after an edit.
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length > 0 && this.marks.has(document.uri)) {
        this.marks.clear();
      }
    }),
  ];

  constructor(
    private readonly installer: Installer,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  dispose(): void {
    vscode.Disposable.from(this.marks, ...this.registrations).dispose();
  }

  private async run(): Promise<void> {
    const document = vscode.window.activeTextEditor?.document;
    if (!vscode.workspace.isTrusted) {
      return explainTrust();
    }
    if (document?.uri.scheme !== "file" || !/\.py$/i.test(document.uri.path)) {
      return inform("open a saved Python file first.");
    }
    const program = await this.installer.find(true);
    if (!program || (document.isDirty && !(await document.save()))) {
      return;
    }
    const { fsPath: file } = document.uri;
    const cwd = vscode.workspace.getWorkspaceFolder(document.uri)?.uri.fsPath ?? path.dirname(file);
    const python = (await environmentFolders()).map((folder) => programIn(folder, "python")).find(isExecutable);
    const words = ["--output-format", "json", ...(python ? ["--python", python] : []), "--run", file];
    const title = `muc-lint: running ${path.basename(file)}`;
    const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
    const { version } = document;
    this.marks.clear();
    const reports = await vscode.window.withProgress(options, (_, token) => this.reports(program, words, cwd, token));
    if (reports && document.version !== version) {
      inform("the file changed while it ran, so nothing is marked. Run it again.");
    } else if (reports) {
      await this.mark(reports, cwd);
    }
  }

  private reports(program: string, words: string[], cwd: string, token: vscode.CancellationToken) {
    return new Promise<Report[] | undefined>((resolve) => {
      const child = execFile(program, words, { cwd, maxBuffer: 1 << 30, windowsHide: true }, (error, output, printed) => {
        this.log.info(printed);
        try {
          resolve(JSON.parse(output).files);
        } catch {
          if (!token.isCancellationRequested) {
            void vscode.window.showErrorMessage(`muc-lint: ${printed.trim().split("\n").pop() || error?.message}`);
          }
          resolve(undefined);
        }
      });
      child.stdin?.end();
      token.onCancellationRequested(() => child.kill());
    });
  }

  private async mark(reports: Report[], cwd: string): Promise<void> {
    const locate = async (note: Note) => {
      const document = await vscode.workspace.openTextDocument(path.resolve(cwd, note.path));
      const position = (line: number, column: number) => {
        const { text, lineNumber } = document.lineAt(Math.min(line, document.lineCount) - 1);
        return new vscode.Position(lineNumber, [...text].slice(0, column - 1).join("").length);
      };
      const range = new vscode.Range(position(note.line, note.column), position(note.end_line, note.end_column));
      return new vscode.Location(document.uri, range);
    };
    const relate = async (note: Note) => new vscode.DiagnosticRelatedInformation(await locate(note), note.message);
    const marks: [vscode.Uri, vscode.Diagnostic[]][] = [];
    for (const { diagnostics, cores, diagnoses = [] } of reports) {
      for (const found of diagnostics) {
        const core = cores[found.core ?? -1];
        const places = new Map(core?.members.map((each) => [`${each.path}:${each.line}`, { ...each, message: each.text }]));
        const notes = core ? [...places.values(), ...core.bounds, ...diagnoses] : [];
        const { uri, range } = await locate(found);
        const severity = vscode.DiagnosticSeverity[found.severity === "error" ? "Error" : "Warning"];
        const mark = new vscode.Diagnostic(range, [core?.reason, found.message].filter(Boolean).join("\n"), severity);
        const related = await Promise.allSettled(notes.slice(0, 30).map(relate));
        mark.relatedInformation = related.flatMap((each) => (each.status === "fulfilled" ? [each.value] : []));
        [mark.source, mark.code] = ["muc-lint", found.code];
        marks.push([uri, [mark]]);
      }
    }
    this.marks.set(marks);
    const failure = reports.flatMap((each) => each.diagnostics).find((each) => each.core === null);
    const infeasible = reports.filter((each) => each.status === "unsat").length;
    inform(infeasible ? `infeasible: ${infeasible} of ${reports.length}. The lines that clash are marked.` : (failure?.message ?? "every model has a solution."));
  }
}
