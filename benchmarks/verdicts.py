"""Public XCSP3 instances with known verdicts. Exits with 1 on a wrong verdict, or too few right."""

import csv
import sys
from concurrent.futures import ThreadPoolExecutor

from measuring import MISSED, SHARED, judge, lint

FOLDER = SHARED / "instances"
SECONDS = 3


def status_of(row: dict[str, str]) -> str:
    flags = ("--no-fixes", "--max-cores", 1, "--time-limit", SECONDS)
    report = lint(*flags, FOLDER / row["file"]).report
    print(f"{row['file']:60} {report['status']}", flush=True)
    has_failed = any(diagnostic["code"] == "internal-error" for diagnostic in report["diagnostics"])
    return "failed" if has_failed else report["status"]


def main() -> int:
    with open(FOLDER / "SOURCES.tsv", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    with ThreadPoolExecutor(2) as pool:
        results = list(zip(rows, pool.map(status_of, rows), strict=True))
    # A sample of syntax has no verdict, and may be refused.
    wrong = [
        row["file"]
        for row, status in results
        if status == "failed"
        or not (row["verdict"] == "-" or status in (row["verdict"], "unknown"))
    ]
    known = [status == row["verdict"] for row, status in results if row["verdict"] != "-"]
    judge(f"decided, of {len(known)}", sum(known), at_least=0.75 * len(known))
    print(f"{len(rows) - len(wrong)} passed, {len(wrong)} failed", *wrong, sep="\n")
    return bool(wrong or MISSED)


if __name__ == "__main__":
    sys.exit(main())
