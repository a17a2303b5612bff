"""Sets that are declared without a universe, or with too large a one."""


def test_a_universe_follows_from_the_constraints(fzn_pysolver):
    model = """var set of 1..2: a; var set of int: b; var set of int: c :: output_var;
    constraint set_diff(b, {1}, c); constraint set_union(a, {7}, b); solve satisfy;"""
    lines = fzn_pysolver("-a", model=model).stdout.splitlines()
    assert sorted(line for line in lines if line[0] == "c") == ["c = 7..7;", "c = {2, 7};"]


def test_a_huge_universe_is_narrowed_but_still_holds(fzn_pysolver):
    model = """var 1..3: i; var set of 0..3000000000: s :: output_var;
    constraint array_set_element(i, [{0, 3000000000}, {7}, {-1}], s); solve satisfy;"""
    lines = fzn_pysolver("-a", model=model).stdout.splitlines()
    assert sorted(line for line in lines if line[0] == "s") == ["s = 7..7;", "s = {0, 3000000000};"]


def test_a_set_that_nothing_confines_is_refused(fzn_pysolver):
    done = fzn_pysolver(model="var set of int: s; constraint set_card(s, 2); solve satisfy;")
    assert done.stderr == "model.fzn:1:17: the set `s` needs a finite universe\n"
