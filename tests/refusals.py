import re
from contextlib import contextmanager

import pytest

from countermove.cli.wording import flag_spelling
from countermove.errors import InputError


@contextmanager
def refused(match, kind=InputError):
    """As `pytest.raises`, on the refusal as the command line words it."""
    with pytest.raises(kind) as caught:
        yield caught
    assert re.search(match, caught.value.note.worded(flag_spelling))
