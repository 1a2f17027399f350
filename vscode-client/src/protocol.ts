// What the server tells this extension beyond LSP. A server of an earlier release leaves out the optional fields.
import type { Location, Range, TextEdit } from "vscode-languageclient/node";

/** A document, and which of the models that read it. */
export type Subject = [uri: string, rank: number];

/** The `muc-lint/status` notification. */
export interface Status {
  uri: string;
  state: "sat" | "unsat" | "error" | "unknown" | "checking" | "stale" | "none";
  text: string;
  conflicts: Location[][];
  model?: string;
  marks?: Mark[];
  data?: DataChoice | null;
  /** What a "why not?" has added to the model, in words. */
  question?: string | null;
  /** Every "why not?" that stands, by the URI of its model. The next server is started with them. */
  questions?: Record<string, [solution: string, assumptions: string[]]>;
  /** Names each model, with its data, that reads the document. */
  subjects?: string[];
}

export interface Mark {
  kind: "part" | "suspect" | "outOfDate";
  range: Range;
  text: string;
}

/** The data files that fit a model which names none. `chosen` is a place among the candidates. */
export interface DataChoice {
  model: string;
  candidates: { label: string; files: string[] }[];
  chosen: number | null;
}

/** The result of `muc-lint.conflict`. The server has escaped the model's text. */
export interface Page {
  body: string;
  style: string;
  subject?: string;
}

/** The result of `muc-lint.changes` and `muc-lint.directive`. The edits hold for the text `before` only. */
export interface Changes {
  title: string;
  files: { uri: string; before: string; after: string; edits: TextEdit[]; shown: Range }[];
}

/** The result of `muc-lint.whyNot`. */
export interface Answer {
  state: Status["state"];
  text: string;
}
