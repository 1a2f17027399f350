import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { inBrowser, inWorkbench, ROOT, scratchFolder, screenshot, which, withoutServer } from "./workbench.mjs";

const JOB_SHOP = fs.readFileSync(path.join(ROOT, "examples", "job-shop.csp"), "utf8");
const CLASH = "var 0..9: x;\nconstraint x > 6;\nconstraint x < 4;\n";
const MODEL = `% Every crew needs a van.
int: crews;
int: vans;
array[1..crews] of var 1..vans: van;
constraint :: "own van" forall(a, b in 1..crews where a < b)(van[a] != van[b]);
solve satisfy;
`;
const CONFLICT = "unsatisfiable: 1 conflict";
const INSTALL_PATIENCE = 600_000;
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
  await editor.page.setViewportSize({ width: 1720, height: 780 });
  await editor.command("muc-lint: Show the Conflict as a Graph");
  await editor.page.mouse.move(400, 700);
  await editor.panel.getByRole("link", { name: "Apply" }).first().waitFor();
  await editor.page.locator(".workbench-hover").waitFor({ state: "detached" });
  await screenshot(editor.page, "vscode");
  await editor.panel.locator("svg a.constraint", { hasText: "<= 13" }).click();
  await editor.statusShows("Ln 18, Col 43");
  await screenshot(editor.page, "graph");
}

async function chooseWhatGivesWay(editor) {
  const plan = editor.panel.locator("section", { hasText: "Nearest plan" });
  await editor.panel.locator("li", { hasText: "delivery" }).getByRole("link", { name: "Let this give way" }).click();
  await plan.getByText("delivery").waitFor();
  await plan.scrollIntoViewIfNeeded();
  await screenshot(editor.page, "nearest-plan");
  await editor.panel.getByRole("link", { name: "either" }).click();
  await editor.panel.locator("b", { hasText: "either" }).waitFor();
  await editor.page.locator(".editor-instance .view-line").first().click();
}

async function typeAboveTheConflict(editor) {
  await editor.goTo(11, 1);
  await editor.page.keyboard.press("Enter");
  await editor.errorsShown(3, "info");
  await editor.statusShows("out of date");
  await editor.panel.getByText("this is out of date").waitFor();
  await editor.panel.locator("svg a.constraint", { hasText: "<= 13" }).click();
  await editor.statusShows("Ln 19, Col 43");
  await screenshot(editor.page, "out-of-date");
  await editor.page.keyboard.press("Control+Z");
  await editor.statusShows(CONFLICT);
}

async function previewAndApplyInThePanel(editor) {
  await editor.panel.getByRole("link", { name: "Preview" }).first().click();
  await editor.page.locator(".monaco-diff-editor .char-insert").first().waitFor();
  await screenshot(editor.page, "preview");
  await editor.panel.getByRole("link", { name: "Apply" }).first().dblclick();
  await editor.statusShows("satisfiable (with unsaved job-shop.csp)");
  await editor.panel.getByText("no conflict to show").waitFor();
  assert.equal(await editor.toast("nothing was edited").count(), 0);
  await editor.page.keyboard.press("Control+Z");
  await editor.statusShows(CONFLICT);
  await editor.page.locator(".tab", { hasText: "Conflict" }).click({ button: "middle" });
}

async function applyAQuickFix(editor) {
  await editor.goTo(19, 26);
  const fix = await editor.quickFix(/due.*13.* to .*14.* on line 9/);
  await screenshot(editor.page, "quick-fixes");
  await editor.take(fix);
  await editor.statusShows(SOLVED);
  await editor.save();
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

async function askWhyNot(editor) {
  await editor.command("muc-lint: Why Not This Condition?");
  await editor.page.getByPlaceholder("makespan < 12").fill("start[Gate, Paint] < 9");
  await editor.page.keyboard.press("Enter");
  await editor.statusShows("unsatisfiable assuming start[Gate, Paint] < 9");
  await editor.panel.getByText("is ruled out").first().waitFor();
  await editor.page.locator(".codelens-decoration a", { hasText: "stop asking why not" }).waitFor();
  await screenshot(editor.page, "why-not");
  await editor.command("muc-lint: Why Not This Solution?");
  await editor.choose("plan.dzn");
  await editor.statusShows("unsatisfiable with the values in plan.dzn");
  await editor.page.locator(".statusbar-item", { hasText: "Stop asking why not" }).click();
  await editor.statusShows(SOLVED);
  await editor.page.locator(".tab", { hasText: "Conflict" }).click({ button: "middle" });
}

async function readASolution(editor) {
  await editor.page.locator(".codelens-decoration a", { hasText: "show a solution" }).click();
  await editor.textShows(/start.*=\s/);
  await editor.page.locator(".tab.active", { hasText: "solution of job-shop" }).waitFor();
  await editor.page.keyboard.type("x");
  await editor.page.getByText("Cannot edit in read-only editor").first().waitFor();
}

test("a conflict is seen, explained, drawn, mended, made again, cleared and questioned", async (context) => {
  const files = { "job-shop.csp": JOB_SHOP, "plan.dzn": "start[Gate, Cut] = 0;\n" };
  await inWorkbench(context, { files }, async (editor) => {
    await seeTheConflict(editor);
    await editor.command("View: Toggle Primary Side Bar Visibility");
    await readTheHover(editor);
    await clickInTheGraph(editor);
    await chooseWhatGivesWay(editor);
    await typeAboveTheConflict(editor);
    await previewAndApplyInThePanel(editor);
    await applyAQuickFix(editor);
    await editAndSave(editor, "3", CONFLICT, 3);
    await editAndSave(editor, "1", SOLVED, 0);
    await askWhyNot(editor);
    await readASolution(editor);
  });
});

test("the panel, a solution and a question keep in step with the model", async (context) => {
  const model = `% muc-lint: data=busy.dzn\n% muc-lint: data=quiet.dzn\n${MODEL}`;
  const data = { "busy.dzn": "crews = 4;\nvans = 3;\n", "quiet.dzn": "crews = 2;\nvans = 3;\n" };
  const files = { "job-shop.csp": JOB_SHOP, "other.csp": JOB_SHOP, "vans.mzn": model, "one.csp": "var 7..8: x;\n\n", ...data };
  await inWorkbench(context, { files }, async (editor) => {
    const scrolled = () => editor.panel.locator("html").evaluate((page) => page.scrollTop);
    await editor.open("job-shop.csp");
    await editor.statusShows(CONFLICT);
    await editor.command("muc-lint: Show the Conflict as a Graph");
    await editor.panel.getByRole("link", { name: "Apply" }).first().waitFor();
    await editor.panel.getByText("What takes part").scrollIntoViewIfNeeded();
    assert.ok((await scrolled()) > 0);
    await editor.open("other.csp");
    await editor.panel.getByText("other.csp").waitFor();
    assert.equal(await scrolled(), 0);

    await editor.open("busy.dzn");
    await editor.panel.getByText("vans.mzn with busy.dzn").waitFor();
    await editor.open("quiet.dzn");
    await editor.panel.getByText("vans.mzn with quiet.dzn").waitFor();
    await editor.command("Developer: Reload Window");
    await editor.page.waitForEvent("load");
    await editor.panel.getByText("vans.mzn with quiet.dzn").waitFor();
    await editor.page.locator(".tab", { hasText: "Conflict" }).click({ button: "middle" });

    await editor.open("one.csp");
    await editor.statusShows(SOLVED);
    await editor.command("muc-lint: Show a Solution");
    await editor.textShows(/x\s=\s7;/);
    await editor.page.locator(".view-line", { hasText: "var" }).click();
    await editor.goTo(2, 1);
    await editor.page.keyboard.type("constraint x > 7;");
    await editor.textShows(/has\schanged/);
    await editor.save();
    await editor.textShows(/x\s=\s8;/);
    await editor.page.locator(".tab", { hasText: "solution of" }).click({ button: "middle" });

    await editor.command("muc-lint: Why Not This Condition?");
    await editor.page.getByPlaceholder("makespan < 12").fill("x > 0");
    await editor.page.keyboard.press("Enter");
    await editor.statusShows("satisfiable assuming x > 0");
    await editor.command("muc-lint: Restart the Server");
    await editor.statusShows("the server has started");
    await editor.statusShows("satisfiable assuming x > 0");
  });
});

test("a Python program runs on the command alone, once the workspace is trusted", async (context) => {
  const program = `${fs.readFileSync(path.join(ROOT, "examples", "roster.py"), "utf8")}open("runs", "a").write("x")\n`;
  const run = "muc-lint: Run This Python File and Check Its CP-SAT Models";
  await inWorkbench(context, { files: { "roster.py": program, runs: "" }, isTrusted: false }, async (editor) => {
    await editor.open("roster.py");
    await editor.command(run);
    await editor.toast("checks nothing in Restricted Mode").getByRole("button", { name: "Manage Trust" }).click();
    await editor.page.getByRole("button", { name: /^Trust( |$)/ }).first().click();
    await editor.page.getByRole("button", { name: /^Close Modal Editor/ }).click();
    await editor.open("roster.py");
    await editor.goTo(2, 1);
    await editor.page.keyboard.type("#");
    await editor.save();
    assert.equal(editor.read("runs"), "");
    await editor.command(run);
    await editor.toast("lines that clash").waitFor();
    await editor.errorsShown(3);
    await screenshot(editor.page, "python");
    assert.equal(editor.read("runs"), "x");
    await editor.goTo(2, 1);
    await editor.page.keyboard.type("#");
    await editor.errorsShown(0);
  });
});

test("with only the .vsix and Python, one prompt leads to the conflict, and a fix clears it", async (context) => {
  const files = { "model.mzn": MODEL, "data.dzn": "crews = 4;\nvans = 3;\n" };
  await inWorkbench(context, { files, environment: withoutServer() }, async (editor) => {
    await editor.open("model.mzn");
    await editor.statusShows("MiniZinc (muc-lint)");
    await editor.toast("needs its server").waitFor();
    await screenshot(editor.page, "offer");
    await editor.toast("needs its server").getByRole("button", { name: "Install" }).click();
    await editor.toast("downloading the solvers").waitFor();
    await screenshot(editor.page, "installing");
    await editor.toast("Installing muc-lint").waitFor({ state: "detached", timeout: INSTALL_PATIENCE });
    await editor.statusShows(CONFLICT);
    await editor.statusShows("data.dzn");
    await editor.errorsShown(1);
    await editor.goTo(5, 65);
    const fix = await editor.quickFix(/vans from 3 to 4/);
    await screenshot(editor.page, "first-conflict");
    await editor.take(fix);
    await editor.textShows(/vans\s=\s4;/);
    await editor.statusShows("satisfiable (with unsaved data.dzn)");
    await screenshot(editor.page, "first-fix");
    await editor.save();
    await editor.statusShows(/^\s*satisfiable\s*$/);
    await editor.open("model.mzn");
    await editor.errorsShown(0);

    // To the extension, an environment of another edition is what an older one has left.
    const storage = path.join(editor.folder, "..", "data", "User", "globalStorage", "muc-lint.muc-lint");
    const [installed] = fs.readdirSync(storage);
    fs.renameSync(path.join(storage, installed), path.join(storage, "python-older-1"));
    await editor.command("muc-lint: Restart the Server");
    await editor.toast("Installing muc-lint").waitFor();
    await editor.toast("Installing muc-lint").waitFor({ state: "detached", timeout: INSTALL_PATIENCE });
    await editor.statusShows(SOLVED);
    assert.deepEqual(fs.readdirSync(storage).map((name) => name.replace(/-\w+$/, "")), [installed.replace(/-\w+$/, "")]);
  });
});

test("the user picks between two data files, beside another MiniZinc extension", async (context) => {
  const languages = [{ id: "minizinc", aliases: ["Their MiniZinc"], extensions: [".mzn"] }];
  const manifest = { name: "other", publisher: "test", version: "1.0.0", engines: { vscode: "*" }, contributes: { languages } };
  const extensions = { "test.other-1.0.0/package.json": JSON.stringify(manifest) };
  const files = { "model.mzn": MODEL, "busy.json": '{"crews": 4, "vans": 3}', "quiet.dzn": "crews = 2;\nvans = 3;\n" };
  await inWorkbench(context, { files, extensions }, async (editor) => {
    async function pick(shown, label) {
      await editor.page.locator(".statusbar-item", { hasText: shown }).click();
      await editor.choose(label);
    }
    await editor.open("model.mzn");
    await editor.statusShows("Their MiniZinc");
    await editor.statusShows("several data files fit");
    await editor.goTo(2, 2);
    await editor.quickFix("% muc-lint: data=quiet.dzn");
    await screenshot(editor.page, "several-fit");
    await editor.page.keyboard.press("Escape");
    await pick("Choose data", "busy.json");
    await editor.statusShows(CONFLICT);
    await editor.command("muc-lint: Show a Solution");
    await editor.toast("there is no solution to show").waitFor();
    await editor.command("muc-lint: Restart the Server");
    await editor.statusShows("the server has started");
    await editor.statusShows(CONFLICT);
    await pick("busy.json", "quiet.dzn");
    await editor.statusShows(SOLVED);
    await pick("quiet.dzn", "Write the choice into the model");
    await editor.save();
    assert.equal(editor.read("model.mzn"), `% muc-lint: data=quiet.dzn\n${MODEL}`);
    fs.writeFileSync(path.join(editor.folder, "quiet.dzn"), "crews = 5;\nvans = 3;\n");
    await editor.statusShows(CONFLICT);
    await editor.goTo(6, 65);
    await editor.take(await editor.quickFix(/vans.*3 to 5/));
    await editor.statusShows("satisfiable (with unsaved quiet.dzn)");
    await editor.open("model.mzn");
    await editor.goTo(8, 1);
    await editor.page.keyboard.type("constraint cumulative(");
    await editor.page.locator(".parameter-hints-widget .parameter.active", { hasText: "start" }).waitFor();
    await screenshot(editor.page, "signature");
    await editor.page.keyboard.type("); % muc-lint: data=");
    await editor.page.locator(".suggest-widget .monaco-list-row", { hasText: "busy.json" }).waitFor();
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
    await editor.toast("checks nothing in Restricted Mode").waitFor();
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

test("with no suitable Python, or a wrong path, it says so", async (context) => {
  const tools = scratchFolder(context, { python3: "#!/bin/sh\necho 3.9.2 ready\n" });
  for (const name of ["dirname", "readlink"]) {
    fs.symlinkSync(which(name), path.join(tools, name));
  }
  const options = { files: { "clash.mzn": CLASH }, environment: { ...withoutServer(), PATH: tools } };
  await inWorkbench(context, options, async (editor) => {
    await editor.open("clash.mzn");
    await editor.toast(/needs Python 3.11 or later, but .* is Python 3.9.2/).waitFor();
    fs.mkdirSync(path.join(editor.folder, ".vscode"));
    fs.writeFileSync(path.join(editor.folder, ".vscode", "settings.json"), '{"muc-lint.path": "nowhere"}');
    await editor.toast("pip install").waitFor();
    await editor.command("View: Close All Editors");
    await editor.command("muc-lint: Check Now");
    await editor.toast("open a model").waitFor();
  });
});

test("of two Pythons, the one for which OR-Tools has a build makes the environment", async (context) => {
  const python = (version) => `#!/bin/sh\n[ "$2" = -c ] && echo ${version} ready && exit\necho "error: ran ${version}" >&2\nexit 1\n`;
  const tools = scratchFolder(context, { python3: python("3.99.0"), "python3.12": python("3.12.1") });
  for (const name of ["dirname", "readlink"]) {
    fs.symlinkSync(which(name), path.join(tools, name));
  }
  const options = { files: { "clash.mzn": CLASH }, environment: { ...withoutServer(), PATH: tools } };
  await inWorkbench(context, options, async (editor) => {
    await editor.open("clash.mzn");
    await editor.toast("needs its server").getByRole("button", { name: "Install" }).click();
    await editor.toast("ran 3.12.1").waitFor();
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
