"""Cold starts, each in a new interpreter, against the last release."""

from benchmarks._releases import both_versions, compared

_LINES = {
    "import geopandas, for scale": ("-c", "import geopandas"),
    "import regional": ("-c", "import regional"),
    "regional --help": ("-m", "regional", "--help"),
    "regional idf --city Canoas": ("-m", "regional", "idf", "--city", "Canoas"),
}
_ROUNDS = 9


def main() -> None:
    with both_versions("idf --city Canoas") as (old, new):
        for label, line in _LINES.items():
            runs = [(old.run(*line), new.run(*line)) for _ in range(_ROUNDS)]
            print(compared(label, *map(min, zip(*runs, strict=True))), flush=True)


if __name__ == "__main__":
    main()
