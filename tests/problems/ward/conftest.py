import pytest

from hyperheuristic.problem import Source
from problems.ward import Ward

SMALL = """\
# Two weeks, two shifts, two nurses.
SECTION_HORIZON
14

SECTION_SHIFTS
E,480,
L,600,E

SECTION_STAFF
Ann,E=14|L=3,4800,2400,4,2,2,1
Bo,E=14|L=0,2400,0,5,1,1,2

SECTION_DAYS_OFF
Ann,4,11

SECTION_SHIFT_ON_REQUESTS
Ann,0,L,3
Bo,1,E,2

SECTION_SHIFT_OFF_REQUESTS
Ann,1,E,5

SECTION_COVER
0,E,2,100,1
1,E,-0,100,7
"""


@pytest.fixture
def text():
    return SMALL


@pytest.fixture
def read():
    return lambda text: Ward().read(Source("ward.txt", text), None)


@pytest.fixture
def ward(read):
    return read(SMALL)


@pytest.fixture
def genes_of():
    """Genes from a word for each nurse, such as `EE..LL`, padded with days off."""
    import numpy as np

    return lambda *rows: np.array(
        [".EL".index(cell) for row in rows for cell in row.ljust(14, ".")], np.int32
    )
