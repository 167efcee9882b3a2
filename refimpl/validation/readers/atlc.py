"""atlc's output: `NAME 2 Er= 6.45 Zo= 49.8 Ohms C= 170.1 pF/m ...`. Its Er is the effective permittivity."""

import re

from refimpl.validation.cells import Absent, Cell, cleaned
from refimpl.validation.limits import check_rows
from refimpl.validation.readers.sheet import Record, Sheet

_START = re.compile(r"[ \t]([23])[ \t]+(?=Er(?:_odd)?=)", re.IGNORECASE)
_FIELD = re.compile(r"\b(\w{1,12})=\s*(\(?[^\s=]+)(?![^\s])(?:\s+(Ohms|[pn][FH]/m)\b)?", re.IGNORECASE)
# For two conductors and for three: atlc's names, and headings that say what they are.
_HEADINGS = {
    "2": {"er": "Er_eff", "zo": "Zo", "c": "capacitance", "l": "inductance"},
    "3": {
        "er_odd": "eps_eff_odd",
        "er_even": "eps_eff_even",
        "zodd": "Zodd",
        "zeven": "Zeven",
        "zdiff": "Zdiff",
        "zcomm": "Zcomm",
    },
}
# So many of them are always due, so that a line that was cut short cannot pass.
_DUE = {"2": 2, "3": 4}


def recognises(text: str) -> bool:
    return _START.search(cleaned(text)) is not None


def read(text: str) -> Sheet:
    rows: dict[int, dict[str, Cell]] = {}
    headings: dict[str, None] = {"name": None}
    faults = {}
    check_rows(text.count("Er=") + text.count("Er_odd="))
    for number, typed in enumerate(text.split("\n"), 1):
        line = cleaned(typed)
        start = _START.search(line)
        if start is None:
            if re.search(r"\bZ(?:o|odd)=", line):
                rows[number], faults[number] = {}, "it is not a whole line of atlc's output"
            continue
        names = _HEADINGS[start[1]]
        name = typed[: found.start()] if (found := _START.search(typed)) else line[: start.start()]
        rows[number] = {"name": name.strip()}
        headings |= dict.fromkeys(list(names.values())[: _DUE[start[1]]])
        for key, value, unit in _FIELD.findall(line, start.end()):
            if heading := names.get(key.lower()):
                pending = value.startswith("?")
                rows[number][heading] = (
                    Absent("atlc had not computed it yet") if pending else f"{value} {unit}"
                )
                headings[heading] = None
        check_rows(len(rows))
    records = [
        Record(f"line {number}", [row.get(x, "") for x in headings], faults.get(number, ""))
        for number, row in rows.items()
    ]
    notes = ["atlc's Er is read as the effective permittivity."]
    if "Zodd" in headings:
        notes.append("For three conductors atlc's Zo is √(Zodd·Zeven), and is not judged.")
    return Sheet("atlc output", list(headings), records, notes)
