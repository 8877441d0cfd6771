"""`python -m regional` is the `regional` command."""

from regional.cli._main import main

if __name__ == "__main__":
    main()
