"""Decoding."""

import functools
import math
import struct
from collections.abc import Sequence
from ctypes import addressof, c_char
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Bits, frames_of
from ._code import Code
from ._library import check, close_with, create, library, request, to_json

# These are several times quicker than a ctypes.Structure and ndarray.ctypes, which a lone frame feels.
_pack_output = struct.Struct("5P").pack
_view: Any = (c_char * 0).from_buffer
_INT8, _INT32, _BOOL, _FLOAT32, _FLOAT64 = (np.dtype(name) for name in ("i1", "i4", "?", "f4", "f8"))
_SAMPLED_FRAMES = 256  # the most that an estimate of the scale looks at


@dataclass(eq=False, slots=True)
class Result:
    """The outcome of `Decoder.decode`. Each array has the leading shape of the LLRs."""

    info: Bits
    """(..., k): the decisions on the information bits."""
    converged: NDArray[np.bool_]
    """(...): whether every check holds, with no erasure left to a guess."""
    iterations: NDArray[np.int32]
    codeword: Bits | None
    """(..., columns): the decisions on all columns of H, if asked for."""
    posteriors: NDArray[np.float32] | None
    """(..., columns): the output LLRs, with the sign of the input, if asked for."""
    code: Code = field(repr=False)

    def payload(self, name: str, crc: int = 0) -> tuple[Bits, NDArray[np.bool_]]:
        """Returns a class's payload, as `Code.join` took it, and for each frame whether to trust it.

        That is whether its CRC passes, or without a CRC whether the frame converged.
        """
        block = self.info[..., self.code.info_indices(name)]
        bits = block[..., : block.shape[-1] - crc]
        passes = (self.code._with_crc(name, bits, block.shape[-1], crc) == block).all(-1)
        # Undecided bits are zeros, and a block of zeros passes any CRC.
        return bits, np.asarray(passes & (self.converged | block.any(-1)) if crc else self.converged)


class Decoder:
    """A belief-propagation decoder: by default 8-bit layered approximate min*, with up to 50 iterations on all cores.

    A positive LLR means bit 0, or with `flip_sign` bit 1, as in Sionna. The other options are those of the
    C library and the command. Calls on one decoder take turns, and release the GIL.
    """

    def __init__(
        self,
        code: Code,
        *,
        iterations: int | None = None,
        rule: Literal["amin", "spa", "oms", "nms"] | None = None,
        bits: int | None = None,
        schedule: Literal["layered", "flooding"] | None = None,
        layers: Literal["block-rows", "coloured"] | None = None,
        early_stop: bool = True,
        offset: float | None = None,
        factor: float | None = None,
        stop_at: str | None = None,
        stop_crc: int | None = None,
        retry: Literal["saturated", "never"] | None = None,
        flip_sign: bool = False,
        backend: str | None = None,
        threads: int | None = None,
        layout: Literal["inter", "intra"] | None = None,
        devices: Sequence[int] | None = None,
        kernel: str | None = None,
    ) -> None:
        options = {name: value for name, value in locals().items() if name not in ("self", "code")}
        if not isinstance(code, Code):
            raise ValueError(f"a decoder needs a code from load or design, not {type(code).__name__}")
        self.code, self._options, self._sign = code, dict(options), -1.0 if flip_sign else 1.0
        del options["flip_sign"]
        options["no_early_stop"] = not options.pop("early_stop")
        lib = library()
        self._handle = create(lib.uepldpc_decoder_open, code._handle, to_json(options))
        self._close = close_with(self, self._handle)
        self._functions = {_FLOAT32: lib.uepldpc_decode_f32, _FLOAT64: lib.uepldpc_decode_f64, _INT8: lib.uepldpc_decode_i8}
        # The library trusts these sizes, so they do not follow a change of the code's attributes.
        self._sizes = len(code.info_columns), len(code.sent_columns), code.columns

    def decode(
        self, llr: ArrayLike, *, scale: float | Literal["auto"] = 1.0, posteriors: bool = False, codeword: bool = False
    ) -> Result:
        """Decodes the LLRs of the sent bits, of shape (..., n), in their order on the air.

        A value times `scale` is an LLR, whatever the dtype; "auto" is `estimate_scale`. 0 is an erasure.
        A float that stands for 1000 or more is a known bit, and an integer never is.
        """
        k, n, columns = self._sizes
        values = frames_of(llr, n, "LLRs")
        if isinstance(scale, str):
            if scale != "auto":
                raise ValueError(f"scale is {scale!r}; give a number or 'auto'")
            scale = self.estimate_scale(values) or 1.0
        if not 1e-30 <= scale <= 1e30:
            raise ValueError(f"scale is {scale}; it must be from 1e-30 to 1e30")
        function, flags = self._functions.get(values.dtype), values.flags
        if function is None or not (flags.c_contiguous and flags.aligned):
            values = self._convert(values, scale)
            function, flags = self._functions[values.dtype], values.flags
        shape = values.shape[:-1]
        info, converged, iterations = np.empty((*shape, k), _INT8), np.empty(shape, _BOOL), np.empty(shape, _INT32)
        word = np.empty((*shape, columns), _INT8) if codeword else None
        soft = np.empty((*shape, columns), _FLOAT32) if posteriors else None
        output = _pack_output(
            addressof(_view(info)),
            addressof(_view(converged)),
            addressof(_view(iterations)),
            0 if word is None else addressof(_view(word)),
            0 if soft is None else addressof(_view(soft)),
        )
        address = addressof(_view(values)) if flags.writeable else values.ctypes.data
        check(function(self._handle, address, converged.size, self._sign * float(scale), output))
        return Result(info, converged, iterations, word, soft, self.code)

    def _convert(self, values: NDArray[Any], scale: float) -> NDArray[Any]:
        if values.dtype.kind in "bu":
            raise ValueError(f"LLRs have a sign, which {values.dtype} lacks; for hard bits pass, say, 4.0 - 8.0 * bits")
        if values.dtype.kind == "i" and values.itemsize > 1:
            floats, limit = values.astype(_FLOAT32, order="C"), self._about["integer_limit"] / scale
            return np.clip(floats, -limit, limit, out=floats)
        with np.errstate(over="ignore"):  # beyond float64 is certain anyway
            return np.array(values, {1: _INT8, 2: _FLOAT32, 4: _FLOAT32}.get(values.itemsize, _FLOAT64), order="C")

    def estimate_scale(self, values: ArrayLike) -> float:
        """Returns the `scale` that turns values, such as raw samples, into true LLRs, judging by the first frames.

        It is 0 if they have none: too many are erased, or all are infinite.
        """
        n = self._sizes[1]
        array = frames_of(values, n, "LLRs")
        frames = min(math.prod(array.shape[:-1]), _SAMPLED_FRAMES)
        if frames == 0:
            return 0.0
        with np.errstate(over="ignore"):
            sample = (array.flat[: frames * n] * self._sign).astype(_FLOAT32)
        return float(request("scale", self._handle, data=sample)["Scale"])

    @functools.cached_property
    def _about(self) -> Any:
        return request("decoder", self._handle)

    @property
    def backend(self) -> str:
        """Where the decoder runs, such as "avx2" or "cuda"."""
        return str(self._about["backend"])

    @property
    def settings(self) -> dict[str, Any]:
        """All that determines the results, with the defaults filled in."""
        return dict(self._about["settings"])

    @property
    def step(self) -> float:
        """The decoder's own unit of LLR. int8 with this `scale` is used as it is."""
        return float(self._about["step"])

    def close(self) -> None:
        """Frees the decoder's memory and devices now, and not when it is dropped."""
        self._close()

    def __enter__(self) -> "Decoder":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        given = "".join(f", {name}={value!r}" for name, value in self._options.items() if value is not None)
        return f"uepldpc.Decoder({self.code!r}{given})"

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial(Decoder, **self._options), (self.code,)
