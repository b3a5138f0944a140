"""``python -m tfverify`` runs the command line."""

from tfverify.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
