import json
import os
import re
import signal
import subprocess
import sys
import time
from html.parser import HTMLParser
from pathlib import Path

import pytest

from checks import CASES, CLASH, COMMAND, HARD_MODEL, write
from checks import run as run_apart
from commands import run, run_json

pytestmark = pytest.mark.usefixtures("folder")
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals or terminals")
PLAN = (CASES / "horizon-too-short.csp").read_text()
HOSTILE = 'var 0..1: x;\nconstraint :: "</svg><script>alert(1)</script>\x1b[2J\\n::error::\u202e" x > 1; % \x1b]0;\x07\n'


@pytest.mark.parametrize(
    ("text", "flags", "status"),
    [
        ("var 0..9: x; constraint x > 6;", [], 0),
        (CLASH, [], 1),
        ("constraint y > 1;", [], 1),
        ("constraint y > 1;", ["--ignore", "unknown-name"], 1),
        (CLASH, ["--ignore", "conflict"], 0),
        (HARD_MODEL, ["--time-limit", "0.3"], 0),
        (HARD_MODEL, ["--time-limit", "0.3", "--strict"], 1),
        ("int: n; var 1..n: x;", [], 0),
        ("int: n; var 1..n: x;", ["--strict"], 1),
        (f"% muc-lint: expect-unsat\n{CLASH}", [], 0),
        ("% muc-lint: expect-unsat\nvar bool: p; constraint p;", [], 1),
        (CLASH, ["--time-limit", "-1"], 2),
        (CLASH, ["--oracle", "z"], 2),
        (CLASH, ["absent.csp"], 2),
        (CLASH, ["absent.dzn"], 2),
        (CLASH, ["--apply", "99"], 2),
    ],
)
def test_exit_status(text, flags, status):
    write({"m.csp": text})
    assert run("m.csp", *flags).returncode == status


def test_help_and_version():
    assert "--output-format" in run("--help").out
    assert re.fullmatch(
        r"muc-lint [\d.]+ \(kernels: (compiled|interpreted)\)\s+", run("--version").out
    )
    assert run().returncode == 2


def test_json_keeps_its_contract():
    write({"plan.csp": PLAN.replace("constraint forall(a", 'constraint :: "order" forall(a')})
    result = json.loads(run("--output-format", "json", "plan.csp").out)
    (file,) = result["files"]
    assert (result["version"], file["path"], file["status"]) == (1, "plan.csp", "unsat")
    span = {"path": "plan.csp", "line": 6, "column": 56, "end_line": 6, "end_column": 87}
    member = {
        "index": 0,
        "label": "order",
        "text": "start[Cut] + 3 <= start[Weld]",
        "bindings": {"a": "Cut", "b": "Weld"},
    }
    assert file["cores"][0]["minimal"] is True
    assert file["cores"][0]["members"][0].items() >= (span | member).items()
    assert [member["index"] for member in file["cores"][0]["members"]] == [0, 2, 5]
    assert (
        file["diagnostics"][0].items()
        >= (span | {"code": "conflict", "severity": "error", "core": 0}).items()
    )
    edit = {
        "path": "plan.csp",
        "line": 2,
        "column": 16,
        "end_line": 2,
        "end_column": 18,
        "new_text": "12",
    }
    assert (
        file["fixes"][0].items() >= {"core": 0, "outcome": "satisfiable", "edits": [edit]}.items()
    )
    assert file["stats"].keys() >= {
        "variables",
        "constraints",
        "oracle",
        "oracle_calls",
        "by_booster",
        "seconds",
    }


def test_a_long_loop_is_summarised():
    write({"m.csp": (CASES / "long-chain.csp").read_text().replace("20000", "3000")})
    output = run("--no-fixes", "m.csp").out
    assert "2,999 instances, for i in 1..2999" in output and len(output.splitlines()) < 40


def test_the_same_input_gives_the_same_output():
    write({"m.csp": (CASES / "paper-three-cores.csp").read_text()})
    assert (
        len(
            {
                run_apart("--no-cache", "--explain", "m.csp", env={"PYTHONHASHSEED": seed}).out
                for seed in "123"
            }
        )
        == 1
    )


def test_concise_and_github_have_a_line_for_each_place():
    write({"a,b.csp": CLASH})
    assert (
        run("--output-format", "concise", "a,b.csp").out.splitlines()[0]
        == "a,b.csp:2:12: error[conflict]: `x > 6` clashes with line 3"
    )
    first, _ = run("--output-format", "github", "a,b.csp").out.splitlines()
    assert first.startswith(
        "::error file=a%2Cb.csp,line=2,endLine=2,col=12,endColumn=17,title=muc-lint (conflict)::`x > 6`"
    )


@pytest.mark.parametrize("name", ["full", "concise", "github", "json", "sarif", "html"])
def test_control_characters_never_get_through(name):
    write({"m.csp": HOSTILE})
    output = run("--explain", "--output-format", name, "m.csp").out
    assert "alert" in output and not re.search(
        "[\x00-\x09\x0b\x0c\x0e-\x1f\u202e]|\n::error::", output
    )


def test_in_html_the_models_text_stays_text_and_every_link_has_a_target():
    write({"m.csp": HOSTILE})
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(run("--output-format", "html", "m.csp").out)
    assert "svg" in dict(tags) and not {"script", "link", "img"} & dict(tags).keys()
    links = {attributes["href"] for _, attributes in tags if "href" in attributes}
    assert links and links <= {f"#{attributes.get('id')}" for _, attributes in tags}


def test_sarif_has_related_locations_and_fixes():
    write({"my plan.csp": PLAN})
    log = json.loads(run("--output-format", "sarif", "my plan.csp").out)
    result = log["runs"][0]["results"][0]
    assert (
        log["version"] == "2.1.0"
        and log["runs"][0]["tool"]["driver"]["rules"][result["ruleIndex"]]["id"] == "conflict"
    )
    assert result["locations"][0]["physicalLocation"]["artifactLocation"] == {
        "uri": "my%20plan.csp"
    }
    assert [
        place["physicalLocation"]["region"]["startLine"] for place in result["relatedLocations"]
    ] == [7, 5]
    assert result["fixes"][0]["artifactChanges"][0]["replacements"][0]["insertedContent"] == {
        "text": "12"
    }


@pytest.mark.skipif(
    "SARIF_SCHEMA" not in os.environ, reason="SARIF_SCHEMA does not name the schema's file"
)
def test_sarif_is_valid_by_the_specifications_schema():
    import jsonschema

    write(
        {
            "plan.csp": PLAN,
            "slip.csp": "constraint true && true",
            "two.csp": (CASES / "two-conflicts.csp").read_text(),
        }
    )
    log = json.loads(run("--output-format", "sarif", ".", "absent.csp").out)
    assert len(log["runs"][0]["results"]) == 8
    jsonschema.validate(log, json.loads(Path(os.environ["SARIF_SCHEMA"]).read_text()))


def test_standard_input_stands_for_a_named_file():
    write({"sub/rules.mzn": "constraint x < 4;", "sub/m.csp": "never read"})
    (file,) = run_json(
        "--stdin-filename", "sub/m.csp", "-", stdin=b'include "rules.mzn"; var 5..9: x;'
    )
    assert (file["path"], file["status"]) == ("sub/m.csp", "unsat")
    assert run_json("-", stdin=CLASH.encode())[0]["status"] == "unsat"


@posix_only
def test_a_pipe_is_read_before_the_worker_starts():
    assert run_apart("/dev/stdin", stdin=CLASH.encode()).returncode == 1
    write({"m.csp": "var 0..9: x; constraint x > 6;"})
    assert [run("m.csp", "--solution", "-", stdin=x).returncode for x in (b"x = 7", b"x = 6")] == [
        0,
        1,
    ]


@posix_only
@pytest.mark.parametrize("descriptor", [0, 1, 2])
def test_a_closed_stream_is_harmless(descriptor):
    write({"m.csp": CLASH})
    assert run_apart("--no-fixes", "m.csp", preexec_fn=lambda: os.close(descriptor)).returncode == 1


def test_nothing_is_written_unasked_and_the_diff_shows_the_best_fix():
    write({"m.csp": PLAN})
    result = run("--diff", "m.csp")
    assert (
        "\n-int: horizon = 10;\n+int: horizon = 12;\n" in result.out.replace("\r", "")
        and result.returncode == 1
    )
    assert Path("m.csp").read_text() == PLAN


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_apply_keeps_the_encoding_the_line_ends_and_the_mode(encoding):
    text = f"% café €\n{PLAN}".replace("\n", "\r\n")
    write({"m.csp": text.encode(encoding)})
    os.chmod("m.csp", 0o640)
    mode = os.stat("m.csp").st_mode
    assert run("--apply", 1, "m.csp").returncode == 0
    assert Path("m.csp").read_bytes() == text.replace("horizon = 10", "horizon = 12").encode(
        encoding
    )
    assert os.stat("m.csp").st_mode == mode and os.listdir() == ["m.csp"]


def test_emit_core_writes_a_model_but_never_over_its_input():
    write({"m.csp": PLAN})
    assert run("--emit-core", "core.mzn", "m.csp").returncode == 1
    assert len(run_json("core.mzn")[0]["cores"][0]["members"]) == 3
    assert (
        run("--emit-core", "m.csp", "m.csp").returncode == 2 and Path("m.csp").read_text() == PLAN
    )


@posix_only
@pytest.mark.parametrize(
    "arguments",
    [["--oracle", "sat"], ["--oracle", "cpsat"], ["--oracle", "mac"], ["b.csp"]],
    ids=" ".join,
)
def test_a_terminal_shows_progress_and_ctrl_c_is_clean(arguments):
    write(
        {
            "a.csp": HARD_MODEL.replace("997", "37").replace("14000 + 37", "500 + 3")
            if "sat" in arguments
            else HARD_MODEL,
            "b.csp": HARD_MODEL,
        }
    )
    terminal, child_end = os.openpty()
    command = [*COMMAND, "--time-limit", "300", "a.csp", *arguments]
    process = subprocess.Popen(
        command, stdout=child_end, stderr=child_end, env=os.environ | {"TERM": "xterm"}
    )
    shown = b""
    while not re.search(rb"solving \([2-9]|of 2 models \([2-9]", shown):
        assert b"Checked" not in shown
        shown += os.read(terminal, 1000)
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 130
    shown += os.read(terminal, 10000)
    assert shown.endswith(b"interrupted\r\n") and b"Traceback" not in shown


@posix_only
def test_colour_is_for_terminals_only():
    write({"m.csp": CLASH})
    terminal, child_end = os.openpty()
    environment = {k: v for k, v in os.environ.items() if k != "NO_COLOR"} | {"TERM": "xterm"}
    subprocess.run([*COMMAND, "m.csp"], stdout=child_end, env=environment, check=False)
    assert b"\x1b[1;31merror[conflict]" in os.read(terminal, 1000)
    assert "\x1b" not in run_apart("m.csp", env={"FORCE_COLOR": ""}).out


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="finding a worker needs /proc")
def test_a_native_abort_costs_one_file():
    write({"a.csp": HARD_MODEL, "b.csp": CLASH, "c.csp": CLASH})
    command = [*COMMAND, "--time-limit", "300", "--output-format", "json", "."]
    process = subprocess.Popen(command, stdout=subprocess.PIPE)
    while process.poll() is None:
        for maps in Path("/proc").glob("[0-9]*/maps"):
            try:
                is_worker = (maps.parent / "stat").read_text().rpartition(")")[2].split()[1] == str(
                    process.pid
                )
                if is_worker and "ortools" in maps.read_text():  # only the hard model loads it
                    os.kill(int(maps.parent.name), signal.SIGABRT)
            except OSError:
                continue
        time.sleep(0.1)
    assert [file["status"] for file in json.load(process.stdout)["files"]] == [
        "error",
        "unsat",
        "unsat",
    ]
    assert process.returncode == 2
