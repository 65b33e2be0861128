"""Time owldl beside other engines, checking each of its results first."""

import argparse
import compileall
import importlib.util
import json
import os
import platform
import re
import sys
import tempfile
from dataclasses import asdict
from fnmatch import fnmatch
from pathlib import Path

import psutil

from benchmarks import report
from benchmarks.cases import CASES
from benchmarks.inputs import Folders
from benchmarks.peers import PEERS
from benchmarks.processes import ROOT
from benchmarks.runner import run_case, version


def parse_arguments():
    home = Path(tempfile.gettempdir()) / f"owldl-benchmarks-{os.getuid()}"
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "cases", nargs="*", default=["*"], help="names or patterns such as 'lubm-*' (default: all)"
    )
    parser.add_argument("--list", action="store_true", help="name the cases and their engines, and stop")
    parser.add_argument("--engines", default="*", help="comma-separated names or patterns such as 'owldl*'")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each engine (default: 3)")
    parser.add_argument(
        "--timeout", type=float, help="seconds for one run, in place of each case's own limit"
    )
    parser.add_argument(
        "--cache", type=Path, default=home, help="for generated inputs (default: %(default)s)"
    )
    parser.add_argument("--out", type=Path, help="for results.json, .md and .svg (default: the cache)")
    parser.add_argument(
        "--update", action="store_true", help="keep the earlier results that are not run again"
    )
    arguments = parser.parse_args()
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    for pattern in arguments.cases:
        if not any(fnmatch(case.name, pattern) for case in CASES):
            parser.error(f"no case is named {pattern}; --list names them")
    return arguments


def machine():
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    memory = psutil.virtual_memory().total / 2**30
    processor = model[1] if model else platform.machine()
    software = f"{platform.system()}, Python {platform.python_version()}"
    return f"{processor}, {cores} cores, {memory:.0f} GiB, {software}"


def main():
    arguments = parse_arguments()
    cases = [case for case in CASES if any(fnmatch(case.name, pattern) for pattern in arguments.cases)]
    if arguments.list:
        print("\n".join(f"{case.name:20} {case.engines}" for case in cases))
        return 0
    # As pip has done for the peers. It leaves an editable install uncompiled.
    compileall.compile_dir(Path(importlib.util.find_spec("owldl").origin).parent, quiet=1)
    public = Path(os.environ.get("OWLDL_TEST_DATA", ROOT.parent / "shared"))
    folders = Folders(arguments.cache.resolve(), public.resolve())
    stored = (arguments.out or folders.cache) / "results.json"
    for folder in (folders.cache, stored.parent):
        folder.mkdir(parents=True, exist_ok=True)
    earlier = json.loads(stored.read_text())["results"] if arguments.update and stored.exists() else []
    results = {(result["case"], result["engine"]): result for result in earlier}
    order = [(case.name, engine) for case in CASES for engine in case.engines.split()]
    versions = {name: version(name) for name in ("owldl", "numpy", "pyarrow", *PEERS)}
    record = {"machine": machine(), "versions": versions, "repeats": arguments.repeats, "results": earlier}
    wanted, faults = arguments.engines.split(","), 0
    for case in cases:
        engines = [name for name in case.engines.split() if any(fnmatch(name, pattern) for pattern in wanted)]
        job = case.input.prepare(folders) if engines else None
        if not job:
            reason = f"no public data in {public}; set OWLDL_TEST_DATA" if engines else "no engine is chosen"
            print(f"{case.name}: skipped, {reason}", file=sys.stderr)
            continue
        timeout = arguments.timeout or case.timeout
        for result in run_case(case, job, engines, arguments.repeats, timeout, folders.cache):
            results[case.name, result.engine] = entry = asdict(result)
            faults += result.engine not in PEERS and result.outcome in ("wrong", "failed")
            print(f"{case.name} {result.engine}: {report.show_time(entry)} {result.detail}", file=sys.stderr)
        # After each case, so that an interrupted run keeps what it has.
        record["results"] = [results[key] for key in order if key in results]
        stored.write_text(json.dumps(record, indent=1) + "\n")
    tables = report.markdown(record)
    stored.with_suffix(".md").write_text(tables)
    if not (version("matplotlib") and report.chart(record, stored.with_suffix(".svg"))):
        stored.with_suffix(".svg").unlink(missing_ok=True)
    print(tables)
    print(f"Results are in {stored.parent}.", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
