"""`python -m headrace.app` is the `headrace` command."""

from headrace.app.cli import main

if __name__ == "__main__":
    main()
