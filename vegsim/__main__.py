"""`python -m vegsim`."""

from vegsim.cli import main

if __name__ == "__main__":
    main()
