"""`python -m torusflow`."""

from torusflow.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
