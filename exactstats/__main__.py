"""Start the command line."""

import sys


def main() -> None:
    try:  # Ctrl-C may come while the libraries are still loading.
        from exactstats import cli

        cli.main()
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
