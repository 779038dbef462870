"""pleat.merge_asof against pandas', and the warnings of a join that is likely not the one meant."""

import itertools
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pleat

KEYS = {
    "int": (lambda n: n - 300, 2),
    "float": (lambda n: n / 4, 0.5),
    "time": (lambda n: pd.to_datetime(n, unit="ms"), pd.Timedelta(2, "ms")),
    "zoned": (lambda n: pd.to_datetime(n, unit="h", utc=True).tz_convert("Europe/Berlin"),
              pd.Timedelta(2, "h")),
    "duration": (lambda n: pd.to_timedelta(n - 300, unit="s"), pd.Timedelta(2, "s")),
}


def frame(seed, count, key_of):
    random = np.random.default_rng(seed)
    n = random.integers(600, size=count)
    return pd.DataFrame({
        "t": key_of(n), "ticker": random.choice(["A", "B,C", "ü", f"only {seed}"], count),
        "day": pd.to_datetime(random.integers(2, size=count), unit="D"), "size": n % 7,
        f"flag{seed}": n % 2 == 0, f"kind{seed}": pd.Categorical(random.choice(["p", "q"], count)),
        f"note{seed}": [f"n{i}" for i in n], f"count{seed}": pd.array(n, "Int32"),
    }, index=random.integers(50, size=count))


def by_pandas(left, right, **options):
    order = np.argsort(left.t.values, kind="stable")
    merged = pd.merge_asof(left.iloc[order], right.sort_values("t", kind="stable"), **options)
    return merged.iloc[np.argsort(order)].set_axis(left.index)


@pytest.mark.filterwarnings("ignore::pleat.JoinWarning")
@pytest.mark.parametrize("by", [None, "ticker", ["ticker", "day"]], ids=str)
@pytest.mark.parametrize("kind", KEYS)
def test_the_frame_is_that_of_pandas(store, kind, by):
    key_of, tolerance = KEYS[kind]
    left, right = frame(1, 200, key_of), frame(2, 500, key_of)
    with store.write() as txn:
        txn.load_frame("t", right, "t", by=by)
    table = store.read().table("t")
    for direction, within, exact in itertools.product(
            ["backward", "forward", "nearest"], [None, tolerance], [True, False]):
        options = {"on": "t", "by": by, "direction": direction, "tolerance": within,
                   "allow_exact_matches": exact, "suffixes": ("", "_quote")}
        expected = by_pandas(left, right, **options)
        for other in (table, right)[:2 if exact else 1]:
            pd.testing.assert_frame_equal(pleat.merge_asof(left, other, **options), expected)


@pytest.mark.parametrize("options", [
    {"left_on": "t", "right_on": "u"}, {"left_index": True, "right_index": True},
    {"left_on": "t", "right_index": True},
    {"left_on": "t", "right_on": "u", "left_by": "g", "right_by": "h"}], ids=str)
def test_the_two_sides_may_name_their_keys_differently(options):
    left = pd.DataFrame({"t": [1, 5, 10], "g": list("aba"), "v": [1, 2, 3]}, index=[1, 5, 10])
    right = pd.DataFrame({"u": [2, 3, 7], "h": list("baa"), "v": [4, 5, 6]}, index=[2, 3, 7])
    pd.testing.assert_frame_equal(pleat.merge_asof(left, right, **options),
                                  pd.merge_asof(left, right, **options).set_axis(left.index))


@pytest.mark.parametrize("by", [None, "ticker"])
@pytest.mark.parametrize("kind", KEYS)
@pytest.mark.parametrize("options", [
    {"left_index": True, "right_on": "t"}, {"left_on": "t", "right_index": True},
    {"left_index": True, "right_index": True}], ids=str)
def test_a_key_that_is_an_index_fills_the_columns_that_it_does_in_pandas(txn, options, kind, by):
    def side(numbers, index_name, has_column, value):
        keys = KEYS[kind][0](np.array(numbers))
        columns = {"ticker": "A", **({"t": keys} if has_column else {}), value: numbers}
        return pd.DataFrame(columns, index=pd.Index(keys, name=index_name))

    layouts = [(None, True), (None, False), ("t", False), ("row", True)]
    cases = itertools.product([1, 4], layouts, layouts)
    for number, (first, of_left, of_right) in enumerate(cases):
        left, right = side([first, 5, 10], *of_left, "v"), side([2, 3, 7], *of_right, "w")
        if any(f"{name}_on" in options and layout == (None, False)
               for name, layout in (("left", of_left), ("right", of_right))):
            continue
        expected = pd.merge_asof(left, right, by=by, **options)
        others = [right]
        if "right_on" in options and "t" in right:
            others.append(txn.load_frame(f"t{number}", right, "t", by=by))
        for other in others:
            pd.testing.assert_frame_equal(pleat.merge_asof(left, other, by=by, **options), expected)


@pytest.mark.parametrize("suffixes", [("", "_right"), ("_left", "")], ids=str)
def test_the_index_does_not_replace_a_column_that_both_sides_have(suffixes):
    left, right = pd.DataFrame({"t": [8, 9]}, index=[1, 5]), pd.DataFrame({"t": [2, 3]})
    options = {"left_index": True, "right_on": "t", "suffixes": suffixes}
    pd.testing.assert_frame_equal(pleat.merge_asof(left, right, **options),
                                  pd.merge_asof(left, right, **options))


def test_a_side_may_be_a_series():
    sides = pd.Series([2, 0], name="t"), pd.Series([7], index=[1], name="v")
    merged = pleat.merge_asof(*sides, left_on="t", right_index=True)
    pd.testing.assert_frame_equal(merged, pd.DataFrame({"t": [2, 0], "v": [7, np.nan]}))


def test_an_empty_side_gives_what_pandas_gives():
    left, right = (frame(seed, 5, KEYS["int"][0]) for seed in (1, 2))
    for pair in (left[:0], right), (left, right[:0]):
        # With no rows on the left, pandas moves the key's column.
        pd.testing.assert_frame_equal(pleat.merge_asof(*pair, on="t"), by_pandas(*pair, on="t"),
                                      check_like=True)


def test_the_two_differ_just_at_a_floating_point_boundary():
    def matched(merge, x, key):
        return merge(pd.DataFrame({"t": [x]}), pd.DataFrame({"t": [key], "v": [1]}), on="t",
                     direction="nearest", tolerance=0.1).v.notna()[0]

    assert matched(pleat.merge_asof, 1.7, 1.8) and not matched(pd.merge_asof, 1.7, 1.8)


def test_large_integers_survive_a_row_with_no_match():
    right = pd.DataFrame({"t": [5], "id": [2**53 + 1]})
    merged = pleat.merge_asof(pd.DataFrame({"t": [9, 1, np.nan]}), right, on="t")
    assert merged.id.tolist() == [2**53 + 1, pd.NA, pd.NA]


def test_a_table_of_plain_values_gives_the_column_value(filled):
    merged = pleat.merge_asof(pd.DataFrame({"n": [7, 2]}), filled.read().table(), on="n")
    pd.testing.assert_frame_equal(merged, pd.DataFrame({"n": [7, 2], "value": [3, 1]}))


def test_a_stored_table_is_joined_only_by_its_own_key_and_groups(txn):
    both = pd.DataFrame({"t": [1], "u": [2], "g": "a", "h": "b"})
    table = txn.load_frame("t", both, "t", by="g")
    for options, cause in ({"on": "u", "by": "g"}, "key is 't'"), ({"by": "h"}, "grouped by"):
        with pytest.raises(pleat.InvalidArgumentError, match=cause):
            pleat.merge_asof(both, table, **options)


def test_joins_of_arrays_need_no_pandas(filled):
    script = """if True:
        import sys
        sys.modules["pandas"] = None
        import pleat
        table = pleat.open(sys.argv[1]).read().table()
        print(table.match({"key": [5, -9]}, delta=1, how="left")["value"].tolist())"""
    printed = subprocess.check_output([sys.executable, "-c", script, filled.path], text=True,
                                      cwd=Path(pleat.__file__).parents[1])
    assert printed == "[2, 3, None]\n"


SECONDS = np.arange(1_700_000_000, 1_700_000_020)
STORED = pd.DataFrame({"t": SECONDS, "chrom": "chr1", "when": pd.to_datetime(SECONDS, unit="s")})


@pytest.mark.parametrize("on, left, by, cause", [
    ("t", STORED, None, "group"),
    ("t", STORED.assign(chrom=1), "chrom", "chr1"),
    ("t", STORED.assign(t=SECONDS * 1000), "chrom", "1,?000"),
    ("when", STORED.assign(when=STORED.when.dt.tz_localize("UTC")), "chrom", "zone")],
    ids=["forgotten", "spelled", "unit", "zone"])
def test_a_join_that_would_mislead_warns_its_caller(txn, on, left, by, cause):
    table = txn.load_frame("t", STORED, on, by="chrom")
    joins = [lambda: pleat.merge_asof(left, table, on=on, by=by),
             lambda: table.match(left, on, by=by, direction="nearest")]
    if cause in ("group", "chr1"):
        joins.append(lambda: table.nearest(left[on], groups=by and left[by]))
    for join in joins:
        with pytest.warns(pleat.JoinWarning, match=cause) as caught:
            join()
        assert caught[0].filename == __file__
    assert len(table.match(STORED, on, by="chrom", delta="0")) == len(STORED)


def test_batches_warn_when_groups_are_forgotten_but_not_when_the_blank_one_is_named(txn):
    table = txn.table("t", "i64")
    table.bulk_load([1, 1], "ab", groups=["x", None])
    for batch in (lambda t: t.near_many([1], 0), lambda t: t.between_many([1], [1])):
        with pytest.warns(pleat.JoinWarning, match="groups="):
            batch(table)
        assert batch(table.group("")).values.tolist() == [b"b"]
