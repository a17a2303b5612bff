import pytest

from fzn_solver.algorithms.numbering import Numbering


@pytest.mark.parametrize("stride", [1, -7, 2**32, 2**55 + 1])
def test_values_are_numbered_in_order_of_arrival(stride):
    values = [stride * step for step in range(-60, 65)] + [2**63 - 1, 1 - 2**63]
    numbering = Numbering(len(values))
    for _ in range(2):
        for number, value in enumerate(values):
            assert numbering.find(value) == -1
            assert numbering.number(value) == number
        assert [numbering.number(value) for value in values] == list(range(len(values)))
        assert [numbering.find(value) for value in values] == list(range(len(values)))
        assert numbering.values == values
        numbering.clear()
        values.reverse()
