"""The full-wave peer: modes of a boxed microstrip by hp finite elements (HCurl × H1) in NGSolve.

With lengths in units of 1/k0, E_t = A + ∇φ and E_z = jΓ(ψ − φ), a mode solves (K + Γ²M)x = 0, where

    xᵀKx = ∫ (curl A)² − ε|A + ∇φ|²,        xᵀMx = ∫ |A + ∇ψ|² − ε(ψ − φ)².

A holds the edge elements that are not gradients. Splitting the gradients off matters: in the tiny cells
at the strip's edge, the rounding error of their vanishing curl would swamp every other term.

Run as a script, this writes tests/data/box_modes.json.
"""

import json
import math
from pathlib import Path
from typing import Any, Literal, NamedTuple

import ngsolve as ng
import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse.linalg import LinearOperator, eigs

from finite_elements import ETA0, Settings, graded_mesh, scalar_space

LIGHT_SPEED = 299.792458  # mm·GHz

_METAL = {"even": "strip|shield", "odd": "strip|shield|centre"}

# No bound on Im Γ² is known, so modes are sought in a disc this much wider than the real range asked for.
_REACH = 1.5


class WaveSettings(NamedTuple):
    mesh: Settings  # with the orders of φ and ψ
    curl_order: int  # of A in the outer rings
    curl_fall: int  # orders that A loses for each that φ loses towards the edge, where A is smoother
    tolerance: float  # on the eigenvector's relative residual


class WaveValues(NamedTuple):
    n: float
    z0_pi: float
    z0_vi: float | None


# The fastest found that give n and z0_pi to 1e-9 for the default line; others may get fewer digits.
NINE_DIGITS = WaveSettings(Settings(6, 3, 22, 0.42, 2.0), curl_order=5, curl_fall=4, tolerance=1e-7)

# The stored values come from FINER; their distance from FINE's gives the digits to trust.
FINE = WaveSettings(Settings(10, 3, 25, 0.36, 2.0), curl_order=9, curl_fall=1, tolerance=1e-12)
FINER = WaveSettings(Settings(12, 4, 31, 0.38, 1.8), curl_order=11, curl_fall=1, tolerance=1e-13)


def _rotational_space(settings: WaveSettings, mesh: ng.Mesh, orders: list[int], metal: str) -> ng.HCurl:
    """Edge elements without their higher-order gradients."""
    # HCurl.SetOrder crashes in two dimensions, so the orders go through the mesh.
    for element, order in zip(mesh.Elements(), orders, strict=True):
        fall = settings.curl_fall * (settings.mesh.order - order)
        mesh.SetElementOrder(element, max(settings.curl_order - fall, 0))
    ng.ngsglobals.msg_level = 0  # or each call warns that `relorder` is undocumented
    return ng.HCurl(mesh, relorder=0, nograds=True, dirichlet=metal, low_order_space=False)


def _vertices(mesh: ng.Mesh, boundary: str) -> list[int]:
    return sorted({v.nr for segment in mesh.Boundaries(boundary).Elements() for v in segment.vertices})


def _spanning_tree(mesh: ng.Mesh, metal: str) -> list[int]:
    """Edges that link each vertex to the metal once: A = 0 on them removes the lowest-order gradients."""
    points = [vertex.point for vertex in mesh.vertices]
    linked = DisjointSet(range(len(points)))
    first, *others = _vertices(mesh, metal)
    for vertex in others:
        linked.merge(first, vertex)
    ends = [[v.nr for v in edge.vertices] for edge in mesh.edges]
    # Short edges first, so that A carries the strip's voltage across large cells only.
    by_length = sorted(range(len(ends)), key=lambda e: math.dist(*(points[v] for v in ends[e])))
    return [edge for edge in by_length if linked.merge(*ends[edge])]


class Pencil:
    """K + Γ²M, factorised at Γ² = shift. `orders` has each cell's order, `ers` each material's ε."""

    def __init__(
        self,
        settings: WaveSettings,
        mesh: ng.Mesh,
        orders: list[int],
        ers: list[float],
        metal: str,
        shift: float,
    ) -> None:
        self.mesh = mesh
        scalar = scalar_space(self.mesh, orders, metal)
        self.space = ng.FESpace([_rotational_space(settings, self.mesh, orders, metal), scalar, scalar])
        self.psi_start = self.space.ndof - scalar.ndof

        (a, phi, psi), (b, chi, omega) = self.space.TnT()
        eps = ng.CoefficientFunction(ers)
        k = ng.curl(a) * ng.curl(b) - eps * (a + ng.grad(phi)) * (b + ng.grad(chi))
        m = (a + ng.grad(psi)) * (b + ng.grad(omega)) - eps * (psi - phi) * (omega - chi)
        self._m = ng.BilinearForm(m * ng.dx, nonassemble=True)
        self._shifted = ng.BilinearForm((k + shift * m) * ng.dx, symmetric=True, condense=True).Assemble()
        free = ng.BitArray(self.space.FreeDofs(coupling=True))
        for edge in _spanning_tree(self.mesh, metal):
            free.Clear(edge)
        self._inverse = self._shifted.mat.Inverse(free, inverse="sparsecholesky")
        self._x, self._y = (ng.BaseVector(self.space.ndof) for _ in range(2))

    def times_m(self, x: np.ndarray) -> np.ndarray:
        self._x.FV().NumPy()[:] = x
        self._m.Apply(self._x, self._y)
        return self._y.FV().NumPy().copy()

    def solve(self, load: np.ndarray) -> np.ndarray:
        """(K + shift·M)⁻¹ load, without the load's ψ rows.

        K has no ψ rows, so every x with A = φ = 0 is a spurious solution at Γ² = 0. The ψ rows of Mx = 0
        are Ampère's law along the line, which the modes obey and these do not. Dropping those rows from
        the load imposes it: the spurious solutions move to Γ² = ∞, and no mode moves.
        """
        form, f, x = self._shifted, self._y, self._x
        f.FV().NumPy()[:] = load
        f.FV().NumPy()[self.psi_start :] = 0.0
        f.data += form.harmonic_extension_trans * f
        x.data = self._inverse * f
        x.data += form.harmonic_extension * x
        x.data += form.inner_solve * f
        return x.FV().NumPy().copy()

    def step(self, x: np.ndarray) -> np.ndarray:
        """The operator whose eigenvalues are 1/(shift − Γ²)."""
        return self.solve(self.times_m(x))


def _microstrip(
    settings: WaveSettings, freq_ghz: float, sizes: tuple[float, ...], er: float, metal: str, shift: float
) -> Pencil:
    """`sizes` are those that `graded_mesh` takes, in mm."""
    if not (freq_ghz > 0 and er >= 1):
        raise ValueError("the frequency must be positive and er at least 1")
    ng.SetNumThreads(1)
    k0 = 2 * math.pi * freq_ghz / LIGHT_SPEED
    mesh, orders = graded_mesh(settings.mesh, *(k0 * size for size in sizes))
    return Pencil(settings, mesh, orders, [er, 1.0], metal, shift)


def nearest_mode(pencil: Pencil, tolerance: float) -> tuple[float, np.ndarray]:
    """The largest eigenpair of `step` by Arnoldi's method. Unlike ARPACK it can stop after any step."""
    load = np.zeros(pencil.space.ndof)
    load[: pencil.mesh.nedge] = 1.0
    x = pencil.solve(load)
    basis = images = np.empty((0, len(x)))
    for _ in range(80):
        for _ in range(2):
            x = x - (basis @ x) @ basis
        basis = np.vstack([basis, x / np.linalg.norm(x)])
        x = pencil.step(basis[-1])
        images = np.vstack([images, x])
        values, vectors = np.linalg.eig(basis @ images.T)
        best = np.argmax(abs(values))
        value, weights = values[best].real, vectors[:, best].real
        mode = weights @ images / value
        if np.linalg.norm(mode - weights @ basis) < tolerance:
            return float(value), mode
    raise ArithmeticError("the eigenvector did not reach the tolerance")


def boxed_wave(
    settings: WaveSettings,
    freq_ghz: float = 15.0,
    width: float = 1.0,
    height: float = 1.0,
    er: float = 9.6,
    box_width: float = 11.0,
    box_height: float = 6.0,
    *,
    guess: float | None = None,
    voltage: bool = False,
) -> WaveValues:
    """The dominant mode, on one thread; lengths in mm, impedances in ohms, z0_vi only with `voltage`.

    A `guess` of n saves a few steps, and selects the even mode nearest to it.
    Rounding errors grow as 1/f² towards the static limit, to about 2e-7 at f·h = 1e-3 GHz·mm.
    """
    shift = 1.01 * er if guess is None else guess**2
    sizes = (width, height, box_width, box_height)
    pencil = _microstrip(settings, freq_ghz, sizes, er, _METAL["even"], shift)
    value, x = nearest_mode(pencil, settings.tolerance)
    n = math.sqrt(shift - 1 / value)

    # Both are for the half box, in units of n/η0. The current is the reaction in the strip's ψ rows,
    # whose error is the square of the field's; a contour integral of H would lose half the digits.
    reaction = pencil.times_m(x)
    power = float(x @ reaction)
    current = float(reaction[pencil.psi_start :][_vertices(pencil.mesh, "strip")].sum())
    z0_vi = None
    if voltage:
        field = ng.GridFunction(pencil.space)
        field.vec.FV().NumPy()[:] = x
        # φ vanishes at both ends of the path, so only A contributes.
        e_y = ng.IfPos(-ng.y, field.components[0].Trace()[1], 0)
        volts = ng.Integrate(e_y * ng.ds("centre"), pencil.mesh)
        z0_vi = ETA0 * abs(volts / current) / (2 * n)
    return WaveValues(n, ETA0 * power / (2 * n * current**2), z0_vi)


def box_modes(
    settings: WaveSettings,
    freq_ghz: float,
    lowest: float,
    symmetry: Literal["even", "odd"],
    width: float = 1.0,
    height: float = 1.0,
    er: float = 9.6,
    box_width: float = 11.0,
    box_height: float = 6.0,
) -> list[complex]:
    """Every Γ² = (β/k0)² with Re Γ² ≥ lowest and |Γ² − s| ≤ 1.5 (s − lowest), s = 1.01 er; highest first.

    The centre plane is a magnetic wall for even modes and an electric one for odd modes.
    """
    if symmetry not in _METAL:
        raise ValueError("the symmetry must be 'even' or 'odd'")
    shift = 1.01 * er
    sizes = (width, height, box_width, box_height)
    pencil = _microstrip(settings, freq_ghz, sizes, er, _METAL[symmetry], shift)
    size = pencil.space.ndof
    operator = LinearOperator((size, size), matvec=pencil.step, dtype=float)
    start = pencil.solve(np.random.default_rng(0).standard_normal(size))
    radius = _REACH * (shift - lowest)
    # Weyl's law for two polarisations in the half box; the loop corrects an underestimate.
    count = 4 + max(round(math.pi * (freq_ghz / LIGHT_SPEED) ** 2 * box_width * box_height * radius), 0)
    while True:
        values = eigs(operator, count, v0=start, tol=settings.tolerance, return_eigenvectors=False)
        distances = 1 / values
        if max(abs(distances)) > radius:
            modes = [complex(shift - d) for d in distances if abs(d) <= radius and shift - d.real >= lowest]
            return sorted(modes, key=lambda mode: (-mode.real, -mode.imag))
        count *= 2


def _digits(coarse: complex, fine: complex) -> int:
    """Significant digits that two refinements share, at most 12: rounding may be common to both."""
    return math.floor(-math.log10(max(abs(coarse / fine - 1), 1e-12)))


def _dominant_record(case: dict[str, float]) -> dict[str, Any]:
    coarse, fine = (boxed_wave(settings, voltage=True, **case) for settings in (FINE, FINER))
    return case | fine._asdict() | {"digits": min(map(_digits, coarse, fine))}


def _modes_record(case: dict[str, float]) -> dict[str, Any]:
    record: dict[str, Any] = dict(case)
    for symmetry in ("even", "odd"):
        coarse, fine = (box_modes(settings, symmetry=symmetry, **case) for settings in (FINE, FINER))
        record[symmetry] = [
            {"re": mode.real, "im": mode.imag, "digits": _digits(other, mode)}
            for other, mode in zip(coarse, fine, strict=True)
        ]
    return record


def main() -> None:
    box = {"width": 1.0, "height": 1.0, "er": 9.6, "box_width": 11.0, "box_height": 6.0}
    wide = box | {"width": 5.0, "box_width": 12.0, "box_height": 4.0}
    data = {
        "source": f"tests/benchmarks/finite_elements_wave.py, NGSolve {ng.__version__}",
        "units": f"mm, GHz and ohms, with eta0 = {ETA0}; a mode is (beta/k0)^2 = re + j im",
        "digits": "two refinements differ by at most 10^-digits, relative; the finer is stored",
        "region": f"re >= lowest, within {_REACH} (s - lowest) of s = 1.01 er",
        "dominant": [_dominant_record(box | {"freq_ghz": 15.0}), _dominant_record(wide | {"freq_ghz": 20.0})],
        "modes": [
            _modes_record(box | {"freq_ghz": 25.0, "lowest": -2.0}),
            _modes_record(box | {"er": 20.0, "freq_ghz": 18.0, "lowest": -6.0}),
        ],
    }
    path = Path(__file__).parents[1] / "data" / "box_modes.json"
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps(data, indent=2) + "\n")


if __name__ == "__main__":
    main()
