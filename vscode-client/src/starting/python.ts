import { execFile } from "node:child_process";
import { homedir } from "node:os";
import { promisify } from "node:util";
import { foldersOnPath, isExecutable, isWindows, programIn, scriptsOf, selectedEnvironment } from "./executable";

// As `requires-python` in pyproject.toml.
const OLDEST_MINOR = 11;
const NAMES = ["python3", "python", "python3.13", "python3.12", "python3.11", "python3.14", ...(isWindows ? ["py"] : [])];
// OR-Tools has no build for a later one, and without it some conflicts take longer to find.
const NEWEST_MINOR_WITH_EVERYTHING = 14;
// An editor started from the Dock on macOS may not have these on its PATH.
const USUAL_FOLDERS = process.platform === "darwin" ? ["/opt/homebrew/bin", "/usr/local/bin"] : [];
const PROBE_MILLISECONDS = 30_000;
// Debian ships `venv` without the `ensurepip` that it needs.
const PROBE = "import sys; print(sys.version.split()[0]); import ensurepip, venv; print('ready')";

/** A Python that can make the environment, or else why there is none. */
export async function findPython(): Promise<{ program: string } | { problem: string }> {
  const selected = (await selectedEnvironment()).flatMap((folder) => [folder, scriptsOf(folder)]);
  const folders = [...selected, ...foldersOnPath(), ...USUAL_FOLDERS];
  const programs = NAMES.flatMap((name) => folders.map((folder) => programIn(folder, name))).filter(isExecutable);
  let problem = "";
  let lesser: string | undefined;
  for (const program of new Set(programs)) {
    const [version = "", readiness] = await probe(program);
    const [major, minor = 0] = version.split(".").map(Number);
    if (major === 3 && minor >= OLDEST_MINOR) {
      if (readiness && minor <= NEWEST_MINOR_WITH_EVERYTHING) {
        return { program };
      }
      lesser ??= readiness ? program : undefined;
      problem = `${program} cannot make environments. On Debian and Ubuntu, install the package python3-venv.`;
    } else if (major) {
      problem ||= `${program} is Python ${version}. Install a newer one.`;
    }
  }
  if (lesser) {
    return { program: lesser };
  }
  return { problem: `needs Python 3.${OLDEST_MINOR} or later, but ${problem || "found no Python. Install it first."}` };
}

async function probe(program: string): Promise<string[]> {
  const options = { cwd: homedir(), timeout: PROBE_MILLISECONDS, windowsHide: true };
  const { stdout } = await promisify(execFile)(program, ["-I", "-c", PROBE], options).catch((failure) => failure);
  return String(stdout ?? "").split(/\s+/);
}
