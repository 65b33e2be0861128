"""Results, as they are stored in JSON, turned into Markdown tables and a chart."""

from benchmarks import growth, scaling
from benchmarks.cases import BYTES_PER_TRIPLE, TARGETS

COLOURS = {
    "owldl": "#0072b2",
    "sparq-rdf": "#e69f00",
    "reasonable": "#009e73",
    "owlrl": "#cc79a7",
    "duckdb": "#d55e00",
    "clingo": "#777777",
    "nemo-python": "#56b4e9",
    "konclude": "#8c6d31",
    "pyshifty": "#000000",
}


def _table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def _seconds(seconds):
    return f"{seconds:.2f}" if seconds >= 0.1 else f"{seconds:.4f}"


def show_time(result):
    if result["outcome"] == "timeout":
        return f"over {result['seconds']:g}"
    return _seconds(result["seconds"]) if result["outcome"] == "ok" else result["outcome"]


def _time_row(result):
    times, facts = result["times"], [worker["facts"] for worker in result["stats"].get("workers", [])]
    return [
        result["case"],
        result["engine"],
        show_time(result),
        f"{_seconds(min(times))} to {_seconds(max(times))}" if len(times) > 1 else "",
        f"{result['peak_bytes'] / 1e6:,.0f}" if result["peak_bytes"] else "",
        "" if result["derived"] is None else f"{result['derived']:,}",
        f"{max(facts) / sum(facts):.0%} of {len(facts)}" if len(facts) > 1 and sum(facts) else "",
    ]


def _target_rows(results):
    timed = {f"{result['case']} {result['engine']}": result for result in results if result["seconds"]}
    for target in TARGETS:
        first, second = timed.get(target.first), timed.get(target.second)
        if not first or not second or second["outcome"] != "ok":
            continue
        ratio, exact = first["seconds"] / second["seconds"], first["outcome"] == "ok"
        if target.at_least:
            bound, met = f"at least {target.at_least}", ratio >= target.at_least
            verdict = "yes" if met else "no" if exact else "unknown"
        else:
            bound, met = f"at most {target.at_most}", ratio <= target.at_most
            verdict = "no" if not met else "yes" if exact else "unknown"
        yield [f"{target.first} / {target.second}", bound, f"{'' if exact else 'over '}{ratio:.2f}", verdict]
    for name, limit in BYTES_PER_TRIPLE.items():
        if name in timed and timed[name]["facts"]:
            size = timed[name]["peak_bytes"] / timed[name]["facts"]
            yield [
                f"{name}, bytes a triple",
                f"at most {limit}",
                f"{size:.0f}",
                "yes" if size <= limit else "no",
            ]


def _phase_table(results):
    results = [result for result in results if result["stats"]]
    phases = list(dict.fromkeys(phase for result in results for phase in result["stats"]["seconds"]))
    rows = [
        [
            result["case"],
            result["engine"],
            *(f"{result['stats']['seconds'].get(phase, 0):.2f}" for phase in phases),
            show_time(result),
            "" if result["copy_seconds"] is None else f"{result['copy_seconds']:.2f}",
        ]
        for result in results
    ]
    return _table(["case", "engine", *phases, "whole process", "copying the bytes"], rows)


def markdown(record):
    results = record["results"]
    versions = ", ".join(f"{name} {version}" for name, version in record["versions"].items() if version)
    header = ["case", "engine", "seconds", "range", "peak MB", "derived", "fullest worker"]
    return "\n".join(
        [
            f"{record['machine']}. {versions}.\n",
            f"Whole processes, the median of {record['repeats']}. Only owldl and Konclude write results.",
            "The cases `python-*` and `layouts` time one step within a process.\n",
            "## Times\n",
            _table(header, map(_time_row, results)),
            "## Targets\n",
            _table(["ratio", "target", "measured", "met"], _target_rows(results)),
            "## Seconds by phase\n",
            _phase_table(results),
            "## Scaling\n",
            _table(scaling.HEADER, scaling.rows(results)),
            "## Growth\n",
            _table(growth.HEADER, growth.rows(results)),
        ]
    )


def chart(record, path):
    """A row for each case that has a peer, and a dot for each engine. Returns whether there was any."""
    import matplotlib
    from matplotlib.figure import Figure

    results = [result for result in record["results"] if result["seconds"] and result["engine"] in COLOURS]
    cases = list(dict.fromkeys(result["case"] for result in results if result["engine"] != "owldl"))
    if not cases:
        return False
    figure = Figure(figsize=(8, 1.5 + 0.3 * len(cases)), layout="constrained")
    axes = figure.subplots()
    for engine, colour in COLOURS.items():
        own = [result for result in results if result["engine"] == engine and result["case"] in cases]
        for result in own:
            marker = "o" if result["outcome"] == "ok" else ">"
            axes.scatter(result["seconds"], cases.index(result["case"]), color=colour, marker=marker)
        if own:
            axes.scatter([], [], color=colour, label=engine)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set_xlabel("seconds for the whole process; a triangle is a run that was stopped")
    axes.set_yticks(range(len(cases)), cases)
    axes.set_ylim(len(cases) - 0.5, -0.5)
    axes.set_axisbelow(True)
    axes.grid(color="#e5e5e5")
    figure.legend(loc="outside upper center", ncols=5, frameon=False)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "owldl"}):
        figure.savefig(path, metadata={"Date": None})
    return True
