"""A 5G link in Sionna 2, with our decoder beside Sionna's on the same LLRs. It needs `pip install sionna`."""

import time
from collections.abc import Callable

import torch
from sionna.phy import channel, config, mapping, utils
from sionna.phy.fec import ldpc

import uepldpc

K, N, BITS_PER_SYMBOL, EBN0_DB, FRAMES = 1000, 2400, 4, 3.0, 500

config.seed, config.device = 1, "cpu"
encoder = ldpc.LDPC5GEncoder(K, N, num_bits_per_symbol=BITS_PER_SYMBOL)
noise = utils.ebnodb2no(EBN0_DB, BITS_PER_SYMBOL, K / N)
info = mapping.BinarySource()([FRAMES, K])
received = channel.AWGN()(mapping.Mapper("qam", BITS_PER_SYMBOL)(encoder(info)), noise)
llr = mapping.Demapper("app", "qam", BITS_PER_SYMBOL)(received, noise)

# qm is the bit interleaver. In Sionna a positive LLR means 1.
decoder = uepldpc.Decoder(uepldpc.load(f"nr:k={K},n={N},qm={BITS_PER_SYMBOL}"), iterations=20, flip_sign=True)


def ours(llr: torch.Tensor) -> torch.Tensor:
    return torch.from_numpy(decoder.decode(llr.detach().cpu().numpy()).info)


def measure(name: str, decode: Callable[[torch.Tensor], torch.Tensor]) -> None:
    decode(llr[:64])  # to warm up
    start = time.perf_counter()
    decoded = decode(llr)
    seconds = time.perf_counter() - start
    print(f"{name}: {int((decoded != info).any(-1).sum())} of {FRAMES} frames wrong, in {seconds:.4f} s")


measure("uepldpc", ours)
measure("Sionna", ldpc.LDPC5GDecoder(encoder, num_iter=20))
