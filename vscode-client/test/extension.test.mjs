import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { inBrowser, inWorkbench, ROOT, scratchFolder, screenshot, which } from "./workbench.mjs";

const JOB_SHOP = fs.readFileSync(path.join(ROOT, "examples", "job-shop.csp"), "utf8");
const CLASH = "var 0..9: x;\nconstraint x > 6;\nconstraint x < 4;\n";
const CONFLICT = "unsatisfiable: 1 conflict";
const SOLVED = /^\s*satisfiable/;

async function seeTheConflict(editor) {
  await editor.open("job-shop.csp");
  await editor.statusShows(CONFLICT);
  await editor.errorsShown(3);
  for (const place of ["Ln 15, Col 3", "Ln 18, Col 43", "Ln 19, Col 26", "Ln 15, Col 3"]) {
    await editor.command("muc-lint: Go to Next Member of the Conflict");
    await editor.statusShows(place);
  }
}

async function readTheHover(editor) {
  await editor.goTo(19, 30);
  await editor.command("Show or Focus Hover");
  await editor.page.locator(".monaco-hover", { hasText: "but start[Gate, Paint] <= 9" }).waitFor();
  await screenshot(editor.page, "hover");
  await editor.page.keyboard.press("Escape");
}

async function clickInTheGraph(editor) {
  await editor.command("muc-lint: Show the Conflict as a Graph");
  const panel = editor.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  await panel.locator("svg a.constraint", { hasText: "<= 13" }).click();
  await editor.statusShows("Ln 18, Col 43");
  await screenshot(editor.page, "graph");
  await editor.page.locator(".tab", { hasText: "Conflict" }).click({ button: "middle" });
}

async function applyAQuickFix(editor) {
  const { page } = editor;
  await editor.goTo(19, 26);
  await page.locator(".monaco-editor [class*=lightbulb]:visible").first().waitFor();
  await page.keyboard.press("Control+.");
  await page.locator(".action-widget").getByText("Change due[Gate] from 13 to 14").waitFor();
  await screenshot(page, "vscode");
  await page.keyboard.press("Enter");
  await editor.save();
  await editor.statusShows(SOLVED);
  await editor.errorsShown(0);
  assert.equal(editor.read("job-shop.csp"), JOB_SHOP.replace("[13,", "[14,"));
}

async function editAndSave(editor, steelArrives, verdict, errors) {
  await editor.goTo(10, 22);
  await editor.page.keyboard.press("Delete");
  await editor.page.keyboard.type(steelArrives);
  await editor.statusShows("not checked");
  await editor.save();
  await editor.statusShows(verdict);
  await editor.errorsShown(errors);
}

test("a conflict is seen, explained, drawn, mended, made again and cleared", async (context) => {
  await inWorkbench(context, { files: { "job-shop.csp": JOB_SHOP } }, async (editor) => {
    await seeTheConflict(editor);
    await editor.command("View: Toggle Primary Side Bar Visibility");
    await readTheHover(editor);
    await clickInTheGraph(editor);
    await applyAQuickFix(editor);
    await editAndSave(editor, "3", CONFLICT, 3);
    await editAndSave(editor, "1", SOLVED, 0);
    await editor.page.locator(".codelens-decoration a", { hasText: "show a solution" }).click();
    await editor.page.locator(".view-line", { hasText: /start\[Gate,\sCut]\s=\s\d/ }).waitFor();
  });
});

test("the workspace's own program starts only once that is trusted, and again on a restart", async (context) => {
  const countingProgram = `#!/bin/sh\nprintf x >>"$0.starts"\nexec "${which("muc-lint")}" "$@"\n`;
  const files = { "clash.csp": CLASH, ".venv/bin/muc-lint": countingProgram, ".venv/bin/muc-lint.starts": "" };
  await inWorkbench(context, { files, isTrusted: false }, async (editor) => {
    const starts = () => editor.read(".venv/bin/muc-lint.starts").length;
    await editor.open("clash.csp");
    await editor.statusShows("Restricted Mode");
    await editor.command("muc-lint: Check Now");
    // This answers only once the extension is active.
    await editor.command("muc-lint: Go to Next Member of the Conflict");
    await editor.statusShows("there is no conflict to go to");
    assert.equal(starts(), 0);

    await editor.command("Manage Workspace Trust");
    await editor.page.getByRole("button", { name: /^Trust( |$)/ }).first().click();
    await editor.errorsShown(2);
    await editor.page.getByRole("button", { name: /^Close Modal Editor/ }).click();
    await editor.statusShows(CONFLICT);

    const before = starts();
    await editor.command("muc-lint: Restart the Server");
    for (let tries = 0; starts() === before && tries < 400; tries++) {
      await setTimeout(100);
    }
    assert.equal(starts(), before + 1);
    await editor.errorsShown(2);
  });
});

test("a setting opts in to .mzn, and without the program, it says how to install it", async (context) => {
  const options = { files: { "clash.mzn": CLASH }, settings: { "muc-lint.minizinc": true } };
  await inWorkbench(context, options, async (editor) => {
    await editor.open("clash.mzn");
    await editor.errorsShown(2);
    fs.mkdirSync(path.join(editor.folder, ".vscode"));
    fs.writeFileSync(path.join(editor.folder, ".vscode", "settings.json"), '{"muc-lint.path": "nowhere"}');
    await editor.page.locator(".notification-toast", { hasText: "pip install" }).waitFor();
  });
});

test("in the HTML report, the model's text is text, and a node goes to its line", async (context) => {
  const label = "<b id=x>&";
  const folder = scratchFolder(context, { "job-shop.csp": JOB_SHOP.replace("delivery", label) });
  const { stdout } = spawnSync("muc-lint", ["--output-format", "html", "job-shop.csp"], { cwd: folder });
  fs.writeFileSync(path.join(folder, "report.html"), stdout);
  await inBrowser(async (page) => {
    await page.goto(pathToFileURL(path.join(folder, "report.html")).href);
    await screenshot(page, "report");
    assert.equal(await page.locator("#x").count(), 0);
    await page.locator("svg a.constraint", { hasText: label }).click();
    assert.match(await page.locator(":target").textContent(), /^19constraint :: "<b id=x>&"/);
  });
});
