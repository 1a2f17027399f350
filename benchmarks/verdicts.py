"""Public XCSP3 instances with known verdicts. Exits with 1 on a wrong verdict or a failure."""

import csv
import sys
from concurrent.futures import ThreadPoolExecutor

from measuring import SHARED, lint

FOLDER = SHARED / "instances"
SECONDS = 3


def is_right(row: dict[str, str]) -> bool:
    """A sample of syntax has no verdict, and may be refused."""
    flags = ("--no-fixes", "--max-cores", 1, "--time-limit", SECONDS)
    report = lint(*flags, FOLDER / row["file"]).report
    print(f"{row['file']:60} {report['status']}", flush=True)
    if any(diagnostic["code"] == "internal-error" for diagnostic in report["diagnostics"]):
        return False
    return row["verdict"] == "-" or report["status"] in (row["verdict"], "unknown")


def main() -> int:
    with open(FOLDER / "SOURCES.tsv", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    with ThreadPoolExecutor(2) as pool:
        results = zip(rows, pool.map(is_right, rows), strict=True)
        wrong = [row["file"] for row, is_fine in results if not is_fine]
    print(f"{len(rows) - len(wrong)} passed, {len(wrong)} failed", *wrong, sep="\n")
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main())
