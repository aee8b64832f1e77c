"""``python -m fxcore`` is the ``fxcore`` command."""

from fxcore.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
