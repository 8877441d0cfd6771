"""`regional atlas` with all its maps, against PyKrige and the last release; and our writer of PNG
files.
"""

import tempfile
from pathlib import Path

import regional
from benchmarks._measure import best_times, compare
from benchmarks._releases import both_versions, compared
from regional.export._figures import drawn, new_figure, write_png

_ROUNDS = {"": 5, "--method idw --route coefficients": 1, "--resolution 0.25": 1}


def pictures() -> None:
    figure = new_figure()
    regional.Atlas.fit().plot("idf_a", ax=figure.add_subplot())
    pixels = drawn(figure)
    with tempfile.TemporaryDirectory() as name:
        path = Path(name, "a.png")
        tasks = {"ours": lambda: write_png(pixels, path), "peer": lambda: pixels.save(path)}
        ours, peer = best_times(tasks, 5).values()
    print(f"one map as PNG: {ours:.3f} s, and {peer / ours:.1f} x that with Pillow")


def main() -> None:
    with both_versions("atlas --resolution 20") as versions:
        for options, rounds in _ROUNDS.items():
            runs = [[each.regional(f"atlas {options}") for each in versions] for _ in range(rounds)]
            print(compared(options or "default", *map(min, zip(*runs, strict=True))), flush=True)
        compare(versions[1].folder, ["atlas", "atlas --method pykrige"], rounds=1)
    pictures()


if __name__ == "__main__":
    main()
