"""A cold command against the import of geopandas."""

from functools import partial

from benchmarks._measure import best_times, python

COMMANDS = {
    "import geopandas": ("-c", "import geopandas"),
    "regional --help": ("-m", "regional", "--help"),
    "regional idf --city": ("-m", "regional", "idf", "--city", "Santa Maria"),
}


def main() -> None:
    seconds = best_times({name: partial(python, *line) for name, line in COMMANDS.items()}, 10)
    for name, taken in seconds.items():
        print(f"{name:20} {taken:5.2f} s {taken / seconds['import geopandas']:5.2f} x")


if __name__ == "__main__":
    main()
