"""The slow models beside release 12b12a8 and CalculiX, all sides in one run. Needs git and `ccx`; takes five minutes.

    python benchmarks/real_models.py [silo] [links] [rings] [example] [command] [report]

Every figure is CPU time on one thread, in a new process, so caches are empty. The models are that release's files.
"""

import json
import os
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from assembly import load_model
from assembly.calculix import calculix_deck

ROOT = Path(__file__).resolve().parents[1]
MODELS = ROOT / "tests" / "promises" / "release_1" / "models"
RELEASE = "12b12a8"
ANALYSE = """
import sys, time, warnings
from assembly import load_model
warnings.simplefilter("ignore")
model = load_model(sys.argv[1])
start = time.process_time()
model.solve().peak_stresses()
print(time.process_time() - start)
"""
COMMAND = "from assembly.cli import main; raise SystemExit(main())"
Figures = Iterator[tuple[str, float]]


def run(command: list[str | Path], folder: Path) -> tuple[float, float, str]:
    """The CPU seconds, the peak memory in MB and the output of a process that imports from the folder."""
    env = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": str(folder)}
    with subprocess.Popen(command, cwd=folder, env=env, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} failed:\n{output[-2000:]}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output


def analysed(model: Path, code: Path, repeats: int = 1) -> tuple[float, float]:
    """Seconds for the solve and the peak stresses of all cases, and the memory of the whole process."""
    runs = [run([sys.executable, "-c", ANALYSE, model], code) for _ in range(repeats)]
    return min(float(output) for _, _, output in runs), runs[0][1]


def commanded(code: Path, *arguments: str | Path) -> float:
    return run([sys.executable, "-c", COMMAND, "solve", *arguments], code)[0]


def silo(release: Path, scratch: Path) -> Figures:
    model = MODELS / "silo_on_columns.toml"
    (scratch / "job.inp").write_text(calculix_deck(load_model(model), "fill"))
    peer, ours = min(run(["ccx", "job"], scratch)[0] for _ in range(3)), analysed(model, ROOT, 3)[0]
    yield 'CalculiX, "fill" alone (s)', peer
    yield "release (s)", analysed(model, release)[0]
    yield "now (s)", ours
    yield "now over CalculiX; aim 0.5", ours / peer


def links(release: Path, _: Path) -> Figures:
    model = MODELS / "converter_on_links.toml"
    before, now = analysed(model, release), analysed(model, ROOT, 2)
    yield from zip(("release (s)", "release (MB)", "now (s)", "now (MB); aim 400"), (*before, *now), strict=True)
    yield "times faster; aim 15", before[0] / now[0]


def rings(_release: Path, scratch: Path) -> Figures:
    """The same files, with a PlatedRing in place of the box girder."""
    trunnion = ["outer_top", "outer_bottom"]
    arms = {"hanger": "inner_top", "Z": trunnion, "Z top": trunnion, "Z bottom": trunnion}
    converter = {"arms": arms, "diaphragms": {"count": 32, "thickness": 4.0}}
    for name, ring, fittings in (("silo_on_columns", "ring", {}), ("converter_on_links", "T", converter)):
        document = tomllib.loads((MODELS / f"{name}.toml").read_text())
        girder = document["parts"][ring]
        document["parts"][ring] = girder.pop("section") | girder | fittings | {"type": "PlatedRing.box"}
        (scratch / "plated.json").write_text(json.dumps(document))
        (beam, _), (plated, memory) = (analysed(x, ROOT, 2) for x in (MODELS / f"{name}.toml", scratch / "plated.json"))
        yield f"{name}, beam (s)", beam
        yield f"{name}, plated (s)", plated
        yield f"{name}, plated (MB)", memory
        yield f"{name}, over the beam ring; aim 3", plated / beam


def example(_release: Path, _scratch: Path) -> Figures:
    """Today's silo, with a plated ring and a buckling check."""
    yield "deltaik solve (s)", commanded(ROOT, ROOT / "assembly" / "examples" / "silo_on_columns.toml")


def command(release: Path, _: Path) -> Figures:
    model, imports = MODELS / "converter.toml", [sys.executable, "-c", "import numpy, scipy.linalg, networkx, pandas"]
    rounds = [(run([*imports], ROOT)[0], commanded(release, model), commanded(ROOT, model)) for _ in range(4)]
    bare, before, now = map(min, zip(*rounds, strict=True))
    yield "the imports (s)", bare
    yield "release over the imports", before / bare
    yield "now over the imports; aim 1.5", now / bare


def report(release: Path, scratch: Path) -> Figures:
    for name in ("converter", "silo_on_columns"):
        for label, code in (("release", release), ("now", ROOT)):
            model = MODELS / f"{name}.toml"
            added = commanded(code, model, "--report", scratch / "page.html") - commanded(code, model)
            yield f"{name}, {label} (s added)", added


def main(names: list[str]) -> None:
    rows = {row.__name__: row for row in (silo, links, rings, example, command, report)}
    with TemporaryDirectory() as release, TemporaryDirectory() as scratch:
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
        subprocess.run(["tar", "x"], cwd=release, input=archive, check=True)
        for code in (release, ROOT):
            run([sys.executable, "-m", "compileall", "-q", "assembly", "components"], Path(code))
        for name in names or rows:
            for label, value in rows[name](Path(release), Path(scratch)):
                print(f"{name:<9}{label:<50}{value:10.2f}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
