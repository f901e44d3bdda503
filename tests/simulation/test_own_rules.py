"""A routing rule of the user's own, against the built-in rules that it restates."""

import math
from collections import defaultdict
from dataclasses import replace

import pytest
from changing_plants import changing_grid
from support import random_routes

import ddflp_core as ddflp
from ddflp_core.report.listings import routing_cards

RUN = {"replications": 2, "clock": "calendar"}


def whole_times(plant):
    """So that the mean process time of a queue is the department's, without rounding."""
    departments = [replace(d, process_time=math.ceil(d.process_time)) for d in plant.departments]
    return replace(plant, departments=tuple(departments))


def live_restated(plant, plan):
    """The manual's rule, from the routing cards and from what a rule is told."""
    keys, ways = plant.to_dict(), defaultdict(list)
    times = {d["name"]: d["process_time"] for d in keys["departments"]}
    routes = {product["name"]: product["route"] for product in keys["products"]}
    cards = routing_cards(plant, plan, None)
    for card in cards.to_dicts():
        ways[int(card["period"][-1]), card["product"], card["step"] - 1].append(card["way_on"])

    def choose(load, candidates):
        period = min(plant.periods, max(1, int(load.time // keys["period_length"])))

        def score(c):
            ahead = max(0, c.present + c.on_the_way - c.machines + 1)
            wait = ahead * times[routes[load.product][load.step]] / c.machines
            way = ways[period, load.product, load.step][c.index] + c.distance
            return way + cards["distance_per_wait"][0] * wait

        return min(candidates, key=score)

    return choose


@pytest.mark.parametrize("seed", range(8))
def test_a_rule_that_restates_live_gives_its_numbers_exactly(seed):
    plant = whole_times(random_routes(seed))
    plan = ddflp.solve(plant, moves=20_000)
    own = ddflp.simulate(plant, plan, routing=live_restated(plant, plan), **RUN)
    assert own.equals(ddflp.simulate(plant, plan, routing="live", engine="salabim", **RUN))


@pytest.fixture(scope="module")
def solved():
    plant = random_routes(0)
    return plant, ddflp.solve(plant, moves=20_000, capacity="peak")  # so that flows are split


def by_the_flows(load, candidates):
    return candidates[load.random.choice(len(candidates), p=[c.planned_share for c in candidates])]


def test_drawing_by_the_planned_shares_is_the_layout_rule_on_average(solved):
    own, ours = (
        ddflp.simulate(*solved, routing=rule, replications=30, clock="calendar")["full_travel"]
        for rule in (by_the_flows, "layout")
    )
    assert abs((own - ours).mean()) < 3 * (own - ours).std() / math.sqrt(30) < 0.05 * ours.mean()


def test_a_rules_draws_repeat_and_disturb_no_other(solved):
    def first_after_a_draw(load, candidates):
        return candidates[int(load.random.random() > 1)]

    def runs(rule):
        return ddflp.simulate(*solved, routing=rule, **RUN)

    assert runs(by_the_flows).equals(runs(by_the_flows))
    assert runs(first_after_a_draw).equals(runs(lambda load, candidates: candidates[0]))


@pytest.mark.filterwarnings("ignore::ddflp_core.InputWarning")
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_duplicate_that_is_absent_is_no_candidate(seed):
    plant = ddflp.make_plant(**changing_grid(seed))
    plan, counts = ddflp.solve(plant, moves=20_000), []
    routes = {product.name: product.route for product in plant.products}

    def last(load, candidates):
        period = min(plant.periods, max(1, int(load.time // plant.period_length))) - 1
        counts.append((len(candidates), plant.counts[period, routes[load.product][load.step]]))
        return candidates[-1]

    ddflp.simulate(plant, plan, routing=last, **RUN)
    assert counts and all(offered == present for offered, present in counts if present)


@pytest.mark.parametrize("answer", [0, None, "first"])
def test_a_rule_must_return_a_candidate(solved, answer):
    with pytest.raises(ddflp.InputError, match="must return one of its candidates"):
        ddflp.simulate(*solved, routing=lambda load, candidates: answer, **RUN)


def test_the_native_engine_gives_way_and_says_so(solved):
    with pytest.warns(ddflp.InputWarning, match="runs on salabim"):
        runs = ddflp.simulate(*solved, routing=by_the_flows, engine="native", **RUN)
    assert runs.equals(ddflp.simulate(*solved, routing=by_the_flows, **RUN))


def test_compare_takes_a_rule(solved):
    table = ddflp.compare(*solved, routing=by_the_flows, **RUN)
    runs = ddflp.simulate(*solved, routing=by_the_flows, **RUN)
    assert table["wip"][-1] == pytest.approx(runs["wip"].mean())
