import pytest
from support.cases import check_case, own_cases


@pytest.mark.parametrize("case", own_cases(), ids=lambda case: case["name"])
def test_case(case, backend):
    check_case(case, backend)
