import re

from firms import ROOT

from fxcore.numerics import tolerances


def test_every_shared_tolerance_serves_several_files():
    users = [path for path in ROOT.glob("fx*/**/*.py") if path.name != "tolerances.py"]
    words = [set(re.findall(r"\w+", path.read_text(encoding="utf-8"))) for path in users]
    names = [name for name in vars(tolerances) if name.isupper()]
    assert names and not [name for name in names if sum(name in each for each in words) < 2]
