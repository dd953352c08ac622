"""`python -m groomkit`."""

from groomkit.cli.main import main

if __name__ == "__main__":
    main()
