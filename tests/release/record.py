"""Freeze the importable refimpl in tests/release/VERSION/, which every later release is then held to.

At a release, add its new features to inputs/, and run `python tests/release/record.py`. Read the new folder
before committing it, since it holds whatever refimpl did. The folder of a past release never changes.
"""

import contextlib
import inspect
import io
import json
import pickle
import shutil
import sys
import tempfile
from pathlib import Path

import refimpl
from refimpl import golden

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent))

from release import observe  # noqa: E402

INPUTS = HERE / "inputs"
FORMS = ("--json", "--csv")
SLOW_SPECS = ("defaults.toml",)
SPECS = ("every.toml", "paper.toml", *SLOW_SPECS)
PICKLE_PROTOCOL = 4


def table(name):
    """Each line of a table in inputs/, with its leading marks."""
    for line in (INPUTS / name).read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            marks = {}
            for mark in ("slow", "keep"):
                if line.startswith(f"{mark} "):
                    line, marks[mark] = line.removeprefix(f"{mark} "), True
            yield line, marks


@contextlib.contextmanager
def beside(files):
    """Work in a scratch copy of a folder, so that every path is relative."""
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        shutil.copytree(files, ".", dirs_exist_ok=True)
        yield


def store_sets(files):
    with beside(files):
        golden.generate("small.toml", csv="small.csv", workers=1)
        golden.generate("failing.toml", workers=1)
        for name in ("small.json", "small.csv", "failing.json", "failing.json.refimpl-journal"):
            shutil.copy(name, files)
    document = json.loads((files / "failing.json").read_bytes()) | {"failures": []}
    document["cases"][0]["results"]["z0"]["value"] = "50.000"
    (files / "edited.json").write_text(json.dumps(document) + "\n", encoding="utf-8")


def exports():
    found = {}
    for prefix, module in observe.MODULES.items():
        for name in module.__all__:
            value = getattr(module, name)
            entry = found[f"{prefix}.{name}"] = {}
            if inspect.isclass(value):
                entry["ancestors"] = observe.ancestors(value)
            if callable(value) and "Exception" not in entry.get("ancestors", ()):
                entry["parameters"] = observe.parameters(value)
    return found


def outputs(files):
    found, flags = {}, observe.flags()
    for line, marks in table("commands.txt"):
        words = [word for word in line.split() if word not in FORMS]
        if "--workers" in flags["refimpl " + " ".join(words[: 2 if words[0] == "golden" else 1])]:
            words += ["--workers", "1"]
        for form in (word for word in line.split() if word in FORMS):
            command = " ".join([*words, form])
            with beside(files):
                found[command] = marks | observe.output(command)
            if not found[command]["output"]:
                raise SystemExit(f"`refimpl {command}` printed nothing.")
    return found


def statuses(files):
    found = {}
    for command, marks in table("statuses.txt"):
        with beside(files):
            found[command] = marks | {"status": observe.run(command)[0]}
    return found


class RelativePickler(pickle.Pickler):
    """Keeps the scratch folder's name out of a pickle."""

    def reducer_override(self, value):
        if isinstance(value, Path) and value.is_absolute():
            return value.relative_to(Path.cwd()).__reduce__()
        return NotImplemented


def calls(files, pickles):
    """The calls' values, the members of their classes, and what each pickle holds."""
    found, classes, kept = {}, {}, {}
    for line, marks in table("calls.txt"):
        name, _, expression = line.partition(" = ")
        found[name] = marks | {"expression": expression}
    values = observe.Values({name: call["expression"] for name, call in found.items()})
    with beside(files):
        for name, call in found.items():
            value = values[name]
            if call.pop("keep", False):
                stream = io.BytesIO()
                RelativePickler(stream, PICKLE_PROTOCOL).dump(value)
                (pickles / f"{name}.pickle").write_bytes(stream.getvalue())
                loaded = pickle.loads(stream.getvalue())
                members = observe.members(loaded)
                kept[name] = observe.contents(loaded, ["args"] if isinstance(value, Exception) else members)
                if type(value) not in (type(values[other]) for other in classes):
                    classes[name] = members
            call |= {"class": type(value).__name__, "view": observe.view(value)}
    return found, classes, kept


def write(path, entries):
    """JSON with one entry a line."""
    lines = (
        json.dumps({key: x}, ensure_ascii=False, separators=(",", ":"))[1:-1] for key, x in entries.items()
    )
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def record(folder):
    files, pickles = folder / "files", folder / "pickles"
    shutil.copytree(INPUTS / "files", files)
    pickles.mkdir()
    store_sets(files)
    write(folder / "exports.json", exports())
    write(folder / "flags.json", observe.flags())
    write(folder / "outputs.json", outputs(files))
    write(folder / "statuses.json", statuses(files))
    for name, entries in zip(("calls", "members", "pickles"), calls(files, pickles), strict=True):
        write(folder / f"{name}.json", entries)
    with beside(files):
        specs = {name: {"slow": name in SLOW_SPECS, "set": observe.generated(name)} for name in SPECS}
    write(folder / "specs.json", specs)
    write(
        folder / "shipped.json",
        {x.name: {"slow": x.cases > 40, "requests": observe.shipped(x.name)} for x in golden.list()},
    )


if __name__ == "__main__":
    target = HERE / refimpl.__version__
    if target.exists():
        raise SystemExit(f"{target} exists: a release is frozen once.")
    record(target)
    print(f"Froze {Path(refimpl.__file__).parent} in {target}")
