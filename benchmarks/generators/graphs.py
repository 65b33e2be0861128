"""Edges for plain Datalog, as tab-separated rows."""


def random_graph(out, size, rng):
    """`size` nodes with two edges each. Returns the size of the transitive closure, found by search."""
    successors = [rng.sample(range(size), 2) for _ in range(size)]
    out.writelines(f"{node}\t{target}\n" for node in range(size) for target in successors[node])
    paths = 0
    for start in range(size):
        reached, waiting = set(), [start]
        while waiting:
            for target in successors[waiting.pop()]:
                if target not in reached:
                    reached.add(target)
                    waiting.append(target)
        paths += len(reached)
    return {"path": paths}
