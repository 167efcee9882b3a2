"""scikit-rf's MLine and atlc against the reference. Run: python tests/benchmarks/other_solvers.py

It prints the tables of docs/guide/other-solvers.md and redraws that page's maps. atlc must be on the PATH.
"""

import re
import shutil
import statistics
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import skrf
from matplotlib.colors import SymLogNorm
from matplotlib.figure import Figure
from PIL import Image
from skrf.media import MLine

import refimpl
from refimpl.validation.readers import atlc

IMAGES = Path(__file__).parents[2] / "docs" / "images"
QUANTITIES = ("eps_eff", "z0")
# Tighter than the errors of interest, so that the reference has digits to spare.
TOLERANCE = "0.1%"

STATIC_MODELS = ("hammerstadjensen", "schneider", "wheeler")
STATIC_GRID = {
    "width": [f"{10 ** (step / 4):.3g}mm" for step in range(-8, 9)],
    "er": [1.5, 2.2, 3, 4.4, 6.15, 9.6, 12.9, 20, 40, 100],
    "height": "1mm",
}
DISPERSION_MODELS = ("kirschningjansen", "kobayashi", "yamashita", "hammerstadjensen", "schneider", "none")
DISPERSION_GRID = {
    "width": [f"{width}mm" for width in (0.1, 0.2, 0.5, 1, 2, 5, 10)],
    "freq": [f"{freq}GHz" for freq in (1, 2, 5, 10, 15, 20, 25)],
    "er": [2.2, 4.4, 9.6],
    "height": "1mm",
}
PIXELS_PER_HEIGHT = (8, 16, 32)
ATLC_GRID = {"width": [0.5, 1, 2, 4], "er": [1, 2.2, 4.4, 9.6], "height": 1, "box_width": 10, "box_height": 5}
LABELS = {"width": "W/h", "er": "εr", "freq": "f·h (GHz·mm)"}


def mline(width, height, er, freq=1e9, *, model="hammerstadjensen", disp="none"):
    line = MLine(
        skrf.Frequency.from_f([freq], unit="Hz"),
        w=width,
        h=height,
        t=None,
        ep_r=er,
        model=model,
        disp=disp,
        diel="frequencyinvariant",
        rho=None,
        tand=0,
        rough=0,
    )
    return {"eps_eff": line.ep_reff_f, "z0": line.z0_characteristic}


def run_atlc(width, height, er, box_width, box_height, *, pixels, versions):
    """Each length is drawn as that many pixels. The strip is one pixel thick, the least in atlc."""
    w, h, a, b = (round(length * pixels / height) for length in (width, height, box_width, box_height))
    picture = Image.new("RGB", (a + 2, b + 2), "#00ff00")
    picture.paste("#ffffff", (1, 1, a + 1, b + 1))
    if er != 1:
        picture.paste("#cafe00", (1, b + 1 - h, a + 1, b + 1))
    picture.paste("#ff0000", (1 + (a - w) // 2, b - h, 1 + (a + w) // 2, b + 1 - h))
    with tempfile.TemporaryDirectory() as folder:
        picture.save(Path(folder) / "line.bmp")
        command = ["atlc", "-s", "-S", "-c", "1e-6", "-d", f"cafe00={er}", "line.bmp"]
        printed = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
    versions.update(re.findall(r"VERSION= *(\S+)", printed))
    sheet = atlc.read(printed)
    return dict(zip(sheet.headings, sheet.records[-1].cells, strict=True))


def measure(function, grid):
    outcome = refimpl.validate(function, grid, tolerance=TOLERANCE, quantity=QUANTITIES)
    for row, check in outcome.checks:
        if check.error is None:
            raise SystemExit(f"{row.place} was not compared: {check.reason}.")
    return outcome


def coordinate(row, name):
    inputs = row.inputs
    scale = {"width": 1 / inputs["height"], "er": 1, "freq": inputs["height"] / 10**6}[name]
    return float(inputs[name] * scale)


def print_table(heading, outcomes, names):
    print(f"\n| {heading} | Result | Median size | Worst | Where |\n|---|---|---|---|---|")
    for title, outcome in outcomes.items():
        for quantity in QUANTITIES:
            row, worst = outcome.worst(quantity)
            median = statistics.median(float(x.size) for _, x in outcome.checks if x.quantity == quantity)
            where = ", ".join(f"{LABELS[name].split()[0]} {coordinate(row, name):g}" for name in names)
            print(
                f"| {title} | {quantity} | {100 * median:.2g}% | {float(100 * worst.error):+.3g}% | {where} |"
            )


def draw_maps(name, outcomes, up):
    """A panel for each solver and result, over W/h and `up`. A cell holds the worst of the other inputs."""
    figure = Figure(figsize=(8, 0.3 + 1.9 * len(outcomes)), layout="constrained")
    panels = figure.subplots(len(outcomes), len(QUANTITIES), sharex=True, sharey=True, squeeze=False)
    norm = SymLogNorm(linthresh=0.1, vmin=-30, vmax=30)
    for pair, (title, outcome) in zip(panels, outcomes.items(), strict=True):
        for panel, quantity in zip(pair, QUANTITIES, strict=True):
            worst = {}
            for row, check in sorted(outcome.checks, key=lambda found: found[1].size):
                if check.quantity == quantity:
                    worst[coordinate(row, "width"), coordinate(row, up)] = 100 * float(check.error)
            xs, ys = (sorted(set(values)) for values in zip(*worst, strict=True))
            cells = np.array([[worst[x, y] for x in xs] for y in ys])
            image = panel.imshow(
                cells, "RdBu_r", norm, aspect="auto", origin="lower", interpolation="nearest"
            )
            step = 1 + len(xs) // 5 * (len(xs) > 7)
            panel.set_xticks(range(0, len(xs), step), [f"{x:g}" for x in xs[::step]])
            panel.set_yticks(range(len(ys)), [f"{y:g}" for y in ys], fontsize="small")
            panel.set_title(f"{title}: {quantity}", fontsize="medium")
            panel.set(xlabel=LABELS["width"], ylabel=LABELS[up])
            panel.label_outer()
    ticks = [-10, -1, -0.1, 0, 0.1, 1, 10]
    figure.colorbar(image, ax=panels, label="error (%)", ticks=ticks, format="%g", aspect=40, extend="both")
    figure.savefig(IMAGES / f"other-{name}.png", dpi=80, pil_kwargs={"optimize": True})


def main():
    if shutil.which("atlc") is None:
        raise SystemExit("atlc is not on the PATH: on Debian, apt-get install atlc.")
    IMAGES.mkdir(exist_ok=True)
    static = {model: measure(partial(mline, model=model), STATIC_GRID) for model in STATIC_MODELS}
    print_table("`model`", static, ("width", "er"))
    draw_maps("mline-static", static, "er")

    wave = {disp: measure(partial(mline, disp=disp), DISPERSION_GRID) for disp in DISPERSION_MODELS}
    print_table("`disp`", wave, ("width", "er", "freq"))
    draw_maps("mline-dispersion", wave, "freq")

    versions = set()
    grids = {
        f"h = {pixels} px": measure(partial(run_atlc, pixels=pixels, versions=versions), ATLC_GRID)
        for pixels in PIXELS_PER_HEIGHT
    }
    print_table("Bitmap", grids, ("width", "er"))
    draw_maps("atlc", grids, "er")
    print(f"\nscikit-rf {skrf.__version__}, atlc {', '.join(versions)}, refimpl {refimpl.__version__}")


if __name__ == "__main__":
    main()
