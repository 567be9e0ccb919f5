from stations import SALTBY, local
from tide import day


def test_ordinary_day():
    assert len(list(day(SALTBY, local(2026, 3, 2)))) == 24
