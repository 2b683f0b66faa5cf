"""Error rates by simulation."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._code import Code
from ._decoder import Decoder
from ._library import PathLike, path_bytes, run_job

_BAR_WIDTH = 30


@dataclass(frozen=True, repr=False)
class ErrorRates:
    """The outcome of `ber`. Its arrays have an element for each point."""

    data: dict[str, Any]
    """The content of a results file."""

    def column(self, key: str, of: str | None = None) -> NDArray[Any]:
        """Returns a field of the points, such as "fer_high" or "bit_errors": of the information bits, or of a class."""
        rows, names = self.data["points"], [entry["name"] for entry in self.data["code"]["classes"]]
        if of is not None:
            if of not in names:
                raise ValueError(f"the code has no class {of!r}; its classes are {names}")
            rows = [point["classes"][names.index(of)] for point in rows]
        if any(key not in row for row in rows):
            raise ValueError(f"not every point has {key!r}; the first has {list(rows[0])}")
        return np.array([row[key] for row in rows])

    @property
    def noise(self) -> NDArray[np.float64]:
        """Eb/N0 in dB, or on the BSC and the BEC the probability."""
        return np.array([point.get("ebn0", point.get("probability", 0)) for point in self.data["points"]], float)

    @property
    def frames(self) -> NDArray[np.int64]:
        return self.column("frames")

    @property
    def ber(self) -> NDArray[np.float64]:
        return self.column("ber").astype(float)

    @property
    def fer(self) -> NDArray[np.float64]:
        return self.column("fer").astype(float)

    def __repr__(self) -> str:
        rows = zip(self.noise, self.frames, self.ber, self.fer, self.column("fer_low"), self.column("fer_high"), strict=True)
        lines = ["{:8g} {:11d} {:9.2e} {:9.2e}  {:.2e} to {:.2e}".format(*row) for row in rows]
        return "\n".join([f"{'noise':>8} {'frames':>11} {'BER':>9} {'FER':>9}  FER's 95% interval", *lines])


@contextlib.contextmanager
def _bar(points: int) -> Iterator[Callable[[int, int, float], None]]:
    width = 0

    def draw(point: int, frames: int, fraction: float) -> None:
        nonlocal width
        line = (
            f"point {point + 1} of {points} [{'#' * int(fraction * _BAR_WIDTH):{_BAR_WIDTH}}] {fraction:4.0%} {frames:,} frames"
        )
        width = max(width, len(line))
        print(f"\r{line:{width}}", end="", file=sys.stderr, flush=True)

    try:
        yield draw
    finally:
        if width:
            print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)


def _count(name: str, value: float) -> int:
    if not (value >= 1 and float(value).is_integer()):
        raise ValueError(f"{name} is {value}; it must be a whole number of at least 1")
    return int(value)


def _stop_rule(frames: float | None, min_errors: float | None, max_frames: float | None) -> dict[str, int]:
    if frames is None:
        return {
            "MinErrors": 100 if min_errors is None else _count("min_errors", min_errors),
            "MaxFrames": 1_000_000 if max_frames is None else _count("max_frames", max_frames),
        }
    if min_errors is not None or max_frames is not None:
        raise ValueError("give frames, or min_errors and max_frames, not both")
    return {"Frames": _count("frames", frames)}


def ber(
    subject: Code | Decoder,
    ebn0: ArrayLike | None = None,
    *,
    esn0: ArrayLike | None = None,
    probability: ArrayLike | None = None,
    frames: float | None = None,
    min_errors: float | None = None,
    max_frames: float | None = None,
    seed: int = 1,
    channel: Literal["awgn", "rayleigh", "bsc", "bec"] = "awgn",
    modulation: str = "bpsk",
    mapping: str | None = None,
    fading_length: int | None = None,
    max_log: bool = False,
    output: PathLike | None = None,
    progress: bool | Callable[[int, int, float], object] | None = None,
) -> ErrorRates:
    """Measures the error rates of a decoder, or of a code under the default one, with the command's counts.

    A point ends after `frames`, or else when every class has `min_errors` (100) or after `max_frames` (1e6).
    With `output` the run is saved as it goes, also at Ctrl-C, and the same call resumes it.
    `progress` turns the bar on or off; by default it shows on a terminal and in a notebook.
    A function in its place gets the point's index, its frames so far and the fraction done.
    """
    given = {
        name: values for name, values in (("EbN0", ebn0), ("EsN0", esn0), ("Probability", probability)) if values is not None
    }
    if len(given) != 1:
        raise ValueError("give one of ebn0, esn0 and probability")
    ((measure, values),) = given.items()
    points = np.asarray(values, float).ravel()
    plan = {
        measure: points,
        **_stop_rule(frames, min_errors, max_frames),
        "Seed": seed,
        "Channel": {
            "kind": channel,
            "modulation": modulation,
            "mapping": mapping,
            "fading_length": fading_length,
            "max_log": max_log,
        },
        "Output": None if output is None else path_bytes(output),
    }
    if progress is None:
        progress = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    with contextlib.ExitStack() as stack:
        decoder = subject if isinstance(subject, Decoder) else stack.enter_context(Decoder(subject))
        show = progress if callable(progress) else stack.enter_context(_bar(len(points)))
        report = (lambda now: show(now["Point"], now["Frames"], now["Fraction"])) if progress else None
        return ErrorRates(run_job("ber", decoder._handle, plan, report))
