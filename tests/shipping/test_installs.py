import asyncio
import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from lsprotocol import types
from pygls.lsp.client import LanguageClient

from checks import CASES, CLASH

pytestmark = pytest.mark.shipping


def call(*command, env=None, status=0):
    result = subprocess.run(
        command, capture_output=True, text=True, env=os.environ | (env or {}), check=False
    )
    assert result.returncode == status, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="session")
def archive(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    call(sys.executable, "-m", "build", "--sdist", "--outdir", folder, repository)
    return next(folder.iterdir())


def install(source, env):
    """Into a new environment, which borrows this one's dependencies, but not its muc-lint."""
    venv.create("env")
    paths = sysconfig.get_paths("venv", {"base": os.path.abspath("env")})
    Path(paths["purelib"], "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    python = shutil.which("python", path=paths["scripts"])
    call(python, "-m", "pip", "install", "--ignore-installed", "--no-deps", source, env=env)
    where = call(python, "-c", "import muc_engine; print(muc_engine.__file__)")
    assert where.startswith(paths["purelib"])
    return shutil.which("muc-lint", path=paths["scripts"])


async def conflict_lines_from_the_server(program):
    client, published = LanguageClient("test", "1"), asyncio.Queue()

    @client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    def publish(params):
        published.put_nowait(params)

    await client.start_io(program, "server")
    await client.initialize_async(types.InitializeParams(types.ClientCapabilities()))
    item = types.TextDocumentItem(Path("clash.csp").absolute().as_uri(), "csp", 1, CLASH)
    client.text_document_did_open(types.DidOpenTextDocumentParams(item))
    while not (found := (await asyncio.wait_for(published.get(), 60)).diagnostics):
        pass
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()
    return [(diagnostic.code, diagnostic.range.start.line) for diagnostic in found]


@pytest.mark.parametrize("kernels", ["compiled", "interpreted"])
@pytest.mark.parametrize("kind", ["wheel", "archive", "git"])
async def test_an_install_runs_the_main_job_and_the_server(
    kind, kernels, repository, archive, folder
):
    # pip would otherwise hand one case the wheel that it built for another.
    env = {"PIP_NO_CACHE_DIR": "1"} | ({} if kernels == "compiled" else {"CC": "no-compiler"})
    source = f"git+{repository.as_uri()}" if kind == "git" else archive
    if kind == "wheel":
        call(sys.executable, "-m", "pip", "wheel", "--no-deps", archive, env=env)
        source, env = next(folder.glob("*.whl")), {"CC": "no-compiler"}
    program = install(source, env)

    assert f"kernels: {kernels}" in call(program, "--version")
    model = shutil.copy(CASES / "horizon-too-short.csp", folder)
    (file,) = json.loads(call(program, "--output-format", "json", model, status=1))["files"]
    assert {member["line"] for member in file["cores"][0]["members"]} == {6, 7}
    assert file["fixes"][0]["edits"][0]["new_text"] == "12"
    # These need the files that are not Python: the library, its lists, and the stylesheet.
    Path("m.csp").write_text(
        'include "globals.mzn"; var 1..2: x; constraint strictly_increasing([x, 1]);'
    )
    assert "<svg" in call(program, "--output-format", "html", "m.csp", status=1)
    assert await conflict_lines_from_the_server(program) == [("conflict", 1), ("conflict", 2)]
