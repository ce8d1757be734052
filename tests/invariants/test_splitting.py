"""Splitting a record into files, chunks or a matrix keeps its cycles, and the time of each."""

import math
import pickle
from collections import Counter
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import rainflow as independent
from hypothesis import given, settings
from hypothesis import strategies as st

from fatiguelib import Material, assess, rainflow
from fatiguelib.assessment import in_service, read_loading
from fatiguelib.loading import Cycles, RainflowCounter, as_one_history
from fatiguelib.strength import PowerLaw, StaticStrength

STEEL = Material("steel", [PowerLaw(1000, -0.1, scatter=0.2)], StaticStrength(600, 600))
RECORDS = st.lists(st.integers(-9, 9), min_size=1, max_size=14)  # whole numbers, for ties
FILES = st.lists(RECORDS, min_size=1, max_size=4)
RESIDUES = st.sampled_from(["half", "repeat", "drop"])


def tally(cycles):
    found = Counter()
    for span, mean, count in zip(cycles.range, cycles.mean, cycles.count, strict=True):
        found[span, mean] += count
    return {pair: round(count, 9) for pair, count in found.items() if count}


def damage(cycles, slope=5):
    return float(cycles.count @ cycles.range**slope)


def answer(cycles, **options):
    return assess(STEEL, cycles, confidence=None, **options)


@given(FILES, RESIDUES, st.sampled_from([0, 3]), st.sampled_from([1, -2]))
def test_files_give_the_cycles_of_the_whole_record(files, residue, gate, factor):
    whole = rainflow(np.concatenate(files) * factor + 5, residue, gate=gate * abs(factor))
    parts = [rainflow(each, residue, gate=gate).scaled(factor).shifted(5) for each in files]
    nested = Cycles.concatenate([in_service(parts[:1]), *parts[1:]])
    for joined in (in_service(parts), as_one_history(nested), in_service([nested])):
        assert tally(joined) == tally(whole)


@given(FILES)
def test_joined_files_agree_with_another_counter(files):
    files = [[-20, 20], *files, [-20]]  # the other counter needs a turn inside the record
    joined = in_service([rainflow(each) for each in files])
    found = joined.to_frame().groupby("range")["count"].sum()
    assert list(found.items()) == independent.count_cycles(np.concatenate(files))


@given(st.lists(st.tuples(RECORDS, st.integers(0, 3)), max_size=3), RECORDS, RESIDUES)
def test_repeats_give_the_cycles_of_the_record_written_out(files, last, residue):
    records, repeats = zip(*files, (last, 2), strict=True)
    whole = np.concatenate([np.tile(*pair) for pair in zip(records, repeats, strict=True)])
    parts = [rainflow(each, residue) for each in records]
    expected = tally(rainflow(whole, residue))
    assert tally(in_service(parts, repeats)) == expected
    assert tally(as_one_history(Cycles.concatenate(parts, repeats))) == expected


@given(FILES, FILES, st.integers(1, 3))
def test_a_service_may_be_part_of_a_longer_one(inner, others, repeats):
    whole = np.concatenate([*inner * repeats, *others])
    first = Cycles.concatenate([rainflow(each, "repeat") for each in inner])
    parts = [first, *(rainflow(each, "repeat") for each in others)]
    weights = [repeats] + [1] * len(others)
    expected = tally(rainflow(whole, "repeat"))
    assert tally(in_service(parts, weights)) == expected
    assert tally(as_one_history(Cycles.concatenate(parts, weights))) == expected


@given(RECORDS, RECORDS)
def test_a_rare_file_acts_in_its_share_of_the_passes(usual, rare):
    joined = in_service([rainflow(usual, "repeat"), rainflow(rare, "repeat")], [1, 0.25])
    four_passes = rainflow(usual * 4 + rare, "repeat")
    assert 4 * damage(joined) == pytest.approx(damage(four_passes))


@given(FILES, st.sampled_from(["half", "repeat"]), st.sampled_from([1, 3, 10]))
def test_merged_files_never_do_less_damage_than_the_whole_record(files, residue, slope):
    whole = damage(rainflow(np.concatenate(files), residue), slope)
    joined = in_service([rainflow(each, residue).merged() for each in files])
    assert whole * (1 - 1e-12) <= damage(joined, slope) <= 3 * whole


def timed(values, steps):
    return pd.Series(values, pd.Index(np.cumsum(np.resize(steps, len(values))) / 4, name="time"))


STEPS = st.lists(st.integers(1, 9), min_size=1, max_size=5)


@given(FILES, RESIDUES, STEPS, st.sampled_from([0, 3]))
def test_chunks_keep_the_cycles_the_clock_and_the_times(files, residue, steps, gate):
    record = timed(np.concatenate(files), steps)
    counter, ends = RainflowCounter(residue, gate=gate), np.cumsum([0, *map(len, files)])
    parts = [counter.feed(record.iloc[a:b]) for a, b in pairwise(ends)]
    joined = as_one_history(Cycles.concatenate([*parts, counter.finish()]))
    whole = rainflow(record, residue, gate=gate)
    assert joined.in_time_order().to_frame().equals(whole.in_time_order().to_frame())
    assert joined.counted_from == whole.counted_from
    # The two may differ by the shortest step of the clock, which a counter knows only in part.
    step = max(steps) / 4 / (whole.counted_from.seconds or 1)
    assert joined.time_to_reach(6, -7) == pytest.approx(whole.time_to_reach(6, -7), abs=step)
    assert joined.time_of_cycle(2) == pytest.approx(whole.time_of_cycle(2))
    again = in_service([joined, rainflow([20, -20], residue)])
    assert tally(again) == tally(rainflow([*record, 20, -20], residue, gate=gate))


ROUTES = {
    "plain": lambda cycles: cycles,
    "mirrored twice": lambda cycles: cycles.scaled(-1).shifted(3).scaled(-1).shifted(3),
    "merged": lambda cycles: cycles.merged(),
    "pickled": lambda cycles: pickle.loads(pickle.dumps(cycles)),
    "in service": lambda cycles: in_service([cycles]),
}


@given(RECORDS, STEPS, st.sampled_from(["half", "repeat"]), st.sampled_from(list(ROUTES)))
def test_a_limit_is_never_reached_later_than_in_the_record(values, steps, residue, route):
    record = timed([*values, 0], steps)
    clock = record.index.to_numpy() - record.index[0]
    beyond = np.flatnonzero((record >= 6) | (record <= -7))
    found = ROUTES[route](rainflow(record, residue)).time_to_reach(6, -7)
    if not len(beyond):
        assert found == math.inf
    else:
        assert 0 <= found <= clock[max(beyond[0], 1)] / clock[-1] + 1e-12


@given(RECORDS, RECORDS, st.integers(1, 3), st.integers(1, 3))
def test_a_limit_is_reached_in_the_first_repeat(first, second, times, more_times):
    first, second = [0, *first, 0], [0, *second, 0]
    record = np.array(first[1:] * times + second[1:] * more_times)
    beyond = np.flatnonzero(np.abs(record) >= 7)
    parts = [rainflow(first, "repeat"), rainflow(second, "repeat")]
    for join in (in_service, Cycles.concatenate):
        found = join(parts, [times, more_times]).time_to_reach(7, -7)
        if len(beyond):
            assert found <= (beyond[0] + 1) / len(record) + 1e-12
        else:
            assert found == math.inf


def test_an_early_overload_acts_at_the_second_sample():
    history = [0, 600, 0, *[50, 10] * 1000]
    cycles = rainflow(history, "repeat")
    assert cycles.range[-1] == cycles.in_time_order().range[0] == 600
    assert cycles.time_to_reach(500, -500) == cycles.time_of_cycle(1) == 1 / 2002
    assert rainflow(history[::-1], "repeat").time_to_reach(500, -500) == 2001 / 2002


def test_an_order_that_the_user_chose_is_kept():
    cycles = rainflow([0, 600, 0, 50, 10, 50, 10], "repeat")
    rising = cycles[np.argsort(-cycles.range)][::-1]
    assert rising.in_time_order().range.tolist() == [40, 50, 600]
    assert Cycles([10, 90], 0, [30, 10]).time_of_cycle(35) == 35 / 40
    assert Cycles([10, 90], 0, [30, 10]).time_to_reach(45, -99) == pytest.approx(0.75, abs=0.02)


@given(st.lists(st.floats(-200, 200), min_size=3, max_size=40), st.integers(1, 40))
def test_a_matrix_moves_each_range_by_half_a_bin_at_most(record, bins):
    cycles = rainflow(record, "repeat")
    binned, total = cycles.matrix(bins).to_cycles(), max(cycles.count.sum(), 1)
    moved = abs(binned.equivalent_range(5, total) - cycles.equivalent_range(5, total))
    assert moved <= cycles.range.max(initial=0) / bins / 2 + 1e-9


def test_one_record_in_two_files_has_the_hours_of_one_file(tmp_path):
    record = np.random.default_rng(0).normal([[20], [230]], 10, (2, 500))

    def cycles_of(name, values):
        table = pd.DataFrame({"time [s]": np.arange(len(values)) / 10, "stress [MPa]": values})
        table.to_csv(tmp_path / name, index=False)
        return read_loading(tmp_path / name).cycles

    whole = answer(cycles_of("whole.csv", record.ravel()))
    split = answer(in_service([cycles_of("a.csv", record[0]), cycles_of("b.csv", record[1])]))
    assert split.passes == pytest.approx(whole.passes, rel=1e-3)
    # The step between the two files is on neither clock.
    assert split.hours["Miner"] == pytest.approx(whole.hours["Miner"] * 998 / 999)


@settings(max_examples=12)
@given(st.integers(0, 999), st.integers(1, 199), st.sampled_from([40, 70, 100]))
def test_files_change_no_life_beyond_the_stated_bound(seed, cut, deviation):
    record = np.random.default_rng(seed).normal(60, deviation, 200)
    whole = answer(rainflow(record, "repeat")).passes
    split = answer(in_service([rainflow(part, "repeat") for part in np.split(record, [cut])]))
    assert split.passes["Miner"] == pytest.approx(whole["Miner"], abs=1)
    for rule, life in whole.items():
        assert abs(split.passes[rule] - life) <= 1 + 0.01 * life


def test_an_early_overload_leaves_no_hours():
    cycles = rainflow([0, 700, 0, *[50, 10] * 1000], "repeat")
    assert max(answer(cycles, pass_hours=2002).hours.values()) == pytest.approx(1)


def test_a_gate_that_drops_damage_gives_a_caution():
    cycles = rainflow([0, *[520, 460] * 200_000, 520], "repeat")
    share = 1 - answer(cycles).passes["Miner"] / answer(cycles.gated(61)).passes["Miner"]
    [caution] = [text for text in answer(cycles.gated(61)).cautions if "gate" in text]
    assert f"{share:.0%} of the damage" in caution


STEPS_THAT_OMIT = {
    "gate": lambda cycles, size: cycles.gated(10 * size),
    "bins": lambda cycles, size: cycles.matrix(size).to_cycles(),
}


@settings(max_examples=25)
@given(st.integers(0, 999), st.sampled_from(list(STEPS_THAT_OMIT)), st.integers(1, 32))
def test_a_gate_or_a_matrix_adds_6_per_cent_to_a_life_at_most_or_cautions(seed, step, size):
    cycles = rainflow(np.random.default_rng(seed).normal(100, 50, 1500), "repeat")
    reduced = answer(STEPS_THAT_OMIT[step](cycles, size))
    is_told = any(step in text for text in reduced.cautions)
    assert is_told or reduced.passes["Miner"] <= 1.06 * answer(cycles).passes["Miner"] + 1
