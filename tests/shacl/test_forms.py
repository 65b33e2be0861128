"""Many rules of one form, which run as one join, also through updates."""

import random

import pytest

from owldl.read.batch import Batch
from owldl.shacl import forms
from tests.shacl.running import DECLARED, expected, graph, inferred, on, sparql, started, triple, unless
from tests.support import effort
from tests.support.closures import output

pytestmark = pytest.mark.usefixtures("threads")


def random_rules(rng):
    """Many of each form, on few terms."""

    def some(stem):
        return f":{stem}{rng.randrange(7)}"

    makers = [
        lambda: triple("rdf:type", some("C")),
        lambda: triple(some("p"), f"[ sh:path ( {some('p')} [ sh:zeroOrOnePath {some('p')} ] ) ]"),
        lambda: triple(
            "rdf:type",
            some("C"),
            f"sh:condition [ sh:path {some('p')} ; sh:maxCount 1 ; sh:class {some('C')} ]",
        ),
        lambda: sparql(
            f"$this {some('q')} ?y",
            f"$this :v ?v BIND (STR({rng.randrange(4)}.0) AS ?y) FILTER (?v > {rng.randrange(5)})",
        ),
        lambda: unless(f"{some('p')} {some('n')}", f"{some('p')} ?x"),
        lambda: sparql(f"$this {some('p')} [ :v ?x ]", f"$this {some('q')} ?x"),
    ]
    rules = "".join(on(some("C"), make()) for make in rng.sample(makers, 2) for _ in range(forms.FEW + 1))
    facts = [f"{some('n')} {some(stem)} {some('n')} ." for stem in "ppppppppqqqq"]
    facts += [f"{some('n')} :v {value} ." for value in range(5)]
    return rules, facts + [f"{some('n')} a {some('C')} ." for _ in range(6)]


@pytest.mark.parametrize("seed", range(effort.SEEDS // 4))
def test_rules_of_one_form_derive_together_what_they_do_apart(seed, monkeypatch):
    rules, facts = random_rules(random.Random(seed))
    together = inferred(rules + "".join(facts), workers=1 + seed % 3)
    monkeypatch.setattr(forms, "FEW", 100)
    assert together == inferred(rules + "".join(facts))


def test_rules_of_one_form_are_one_join_and_keep_their_strata_and_names():
    text = ":a a :A ." + on(
        ":A", *(unless(f"a :K{n + 1}", f"a :K{n}", f"sh:name 'no {n}'") for n in range(20))
    )
    with started(text) as pipeline:
        assert output(pipeline, part="inferred") == expected(
            "".join(f":a a :K{n} . " for n in range(1, 20, 2))
        )
        assert pipeline.explain(*graph(":a a :K7 .")).rule == 'rule "no 6" of :AShape, given what is absent'
        assert sum(bool(rule.body) for rule in pipeline.axiom_rules().rules) < 12


@pytest.mark.parametrize("workers", [1, 3])
def test_rules_of_one_form_wait_for_another_name_of_a_class(workers):
    text = ":a a :A ."
    for n in range(forms.FEW):
        text += f":W{n} owl:sameAs :Y{n} ." + on(
            ":A", unless(f"a :Z{n}", f"a :Y{n}"), unless(f"a :W{n}", "a :X")
        )
    found = inferred(text, profile="owl2rl", workers=workers)
    assert expected(":a a :Y0, :Y7 .") <= found
    assert not any("/Z" in class_ for _, _, class_ in found)


@pytest.mark.parametrize("seed", range(effort.SEEDS // 7))
def test_updates_agree_with_a_new_closure(seed):
    rng = random.Random(seed)
    rules, facts = random_rules(rng)
    everything = graph(DECLARED + rules + "".join(facts))
    changing = [one for one in everything if one[1].endswith("#rule>")][:3] + everything[-len(facts) :]
    with started(rules + "".join(facts), workers=1 + seed % 2) as pipeline:
        stated = set(everything)
        for one in rng.choices(rng.sample(changing, 4), k=6):
            output(pipeline)
            (pipeline.remove if one in stated else pipeline.add)(Batch.of([one]))
            stated ^= {one}
            with started("") as fresh:
                fresh.add(Batch.of(sorted(stated)))
                assert output(pipeline) == output(fresh)
