"""One thick, lossy microstrip in a box, by femwell's edge elements. It writes tests/data/femwell.json.

femwell is no dependency. Run this in an environment of its own, after `pip install femwell`.
"""

import json
import math
from importlib.metadata import version
from itertools import pairwise
from pathlib import Path

import numpy as np
from femwell.maxwell.waveguide import compute_modes
from scipy.constants import epsilon_0, speed_of_light
from skfem import Basis, ElementTriP0, Functional, MeshTri
from skfem.helpers import cross

OUTPUT = Path(__file__).parents[1] / "data" / "femwell.json"

# Lengths are in micrometres. The walls are perfect.
WIDTH, HEIGHT, THICKNESS, BOX_WIDTH, BOX_HEIGHT = 600, 500, 50, 3000, 2000
ER, TAN_DELTA, CONDUCTIVITY, FREQ = 4, 0.02, 5.8e7, 1e10
SECTION = {
    "unit": "um",
    "left": -BOX_WIDTH // 2,
    "right": BOX_WIDTH // 2,
    "bottom": 0,
    "top": BOX_HEIGHT,
    "dielectric": [{"y": [0, HEIGHT], "er": ER, "tan_delta": TAN_DELTA}],
    "conductor": [
        {"x": [-WIDTH // 2, WIDTH // 2], "y": [HEIGHT, HEIGHT + THICKNESS], "conductivity": CONDUCTIVITY}
    ],
}
# The size of the cells at the strip's faces, and their growth from there. The skin depth is 0.66.
MESHES = [(0.4, 2.2), (0.2, 1.7), (0.1, 1.4)]


def lines(ends, faces, first, growth):
    """Grid lines through the ends, with cells that grow away from each of the faces."""
    found = set(ends)
    for low, high in pairwise(ends):
        starts = [(x, way) for x, way in ((low, 1), (high, -1)) if x in faces]
        reach = (high - low) / len(starts)
        count = math.ceil(math.log1p(reach * (growth - 1) / first) / math.log(growth))
        steps = reach * np.expm1(np.arange(1, count + 1) * math.log(growth)) / (growth**count - 1)
        found |= {round(x + way * step, 9) for x, way in starts for step in steps}
    return np.array(sorted(found), float)


def solved(first, growth):
    """On the right half, whose left side is a magnetic wall."""
    edge, top, omega = WIDTH / 2, HEIGHT + THICKNESS, math.tau * FREQ
    mesh = MeshTri.init_tensor(
        lines([0, edge, BOX_WIDTH / 2], [edge], first, growth),
        lines([0, HEIGHT, top, BOX_HEIGHT], [HEIGHT, top], first, growth),
    ).with_boundaries({"walls": lambda x: x[0] > 0})
    x, y = mesh.p[:, mesh.t].mean(axis=1)
    in_strip = (x < edge) & (y > HEIGHT) & (y < top)
    ers = np.where(
        y < HEIGHT, ER * (1 - 1j * TAN_DELTA), 1 - 1j * in_strip * CONDUCTIVITY / omega / epsilon_0
    )
    [mode] = compute_modes(
        Basis(mesh, ElementTriP0()),
        ers,
        1e6 * speed_of_light / FREQ,
        order=2,
        metallic_boundaries="walls",
        n_guess=math.sqrt(0.75 * ER),
    )
    basis, strip = mode.basis, mode.basis.with_elements(np.flatnonzero(in_strip))
    power = Functional(lambda w: cross(w.e[0], np.conj(w.h[0])), dtype=complex).assemble(
        basis, e=basis.interpolate(mode.E), h=basis.interpolate(mode.H)
    )
    along = Functional(lambda w: 1 * w.e[1], dtype=complex).assemble(strip, e=strip.interpolate(mode.E))
    # Both integrals are over half the line, and in square micrometres.
    z0 = 2e-12 * power * np.sign(power.real) / abs(2e-12 * CONDUCTIVITY * along) ** 2
    return {"beta": 1e6 * mode.k.real, "attenuation": -2e7 * mode.k.imag / math.log(10), "z0": z0.real}


def main():
    *_, coarse, fine = found = [solved(*mesh) for mesh in MESHES]
    print(*found, sep="\n")
    document = {
        "source": f"femwell {version('femwell')} with scikit-fem {version('scikit-fem')}, by "
        "tests/benchmarks/femwell_line.py. freq is in Hz, beta in rad/m, the attenuation in dB/m, and "
        "z0 = Re(2P/|I|^2) in ohms.",
        "method": "The values are of second-order elements on the finest of three graded meshes, and spread "
        "holds their relative distance from those on the one before. Nothing here is proved.",
        "section": SECTION,
        "freq": FREQ,
        "values": {name: float(f"{x:.9g}") for name, x in fine.items()},
        "spread": {name: float(f"{abs(coarse[name] / x - 1):.2g}") for name, x in fine.items()},
    }
    OUTPUT.write_text(json.dumps(document, indent=2) + "\n")


if __name__ == "__main__":
    main()
