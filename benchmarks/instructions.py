"""Print the kernel's AVX-512 arithmetic instructions per step, and the clock in GHz."""

import re
import time
from typing import Any

import numba
from llvmlite import binding

import wormdash as wd
from wormdash.engine import compiler, kernel, local_salt


def instructions() -> int:
    binding.set_option("", "-unroll-runtime=false")  # so that each loop body is one pack
    compiled = []

    def compile_afresh(function: Any, types: Any) -> Any:  # cached code has no assembly to read
        compiled.append(numba.njit([types], **compiler._OPTIONS)(function))
        return compiled[0]

    compiler._compile = compile_afresh
    # The paper's worm on the paper's plate runs none of these.
    kernel.steer = compiler.inline(lambda packs, s, c, k: None)
    local_salt.from_table = local_salt.slope_of_formula = compiler.inline(lambda packs, salt: None)
    wd.run(wd.Assay(worms=1, plates=1, duration=1))
    (assembly,) = compiled[0].inspect_asm().values()
    loops = re.findall(r"^(\.LBB0_\d+):\n((?:\t.*\n)+?)\tj\w+\t\1$", assembly, re.M)
    # The paper's plate runs neither the cone's square root nor, more than once, the seeding.
    bodies = "".join(body for _, body in loops if not re.search(r"vsqrtps|vpmullq", body))
    return len(re.findall(r"\tv(?!mov|broadcast|pbroadcast)\w+\t.*zmm", bodies))


@numba.njit
def _chain(x: int, count: int) -> int:
    for _ in range(count):
        x = (x * x) ^ 5  # three cycles and one, each waiting for the other
    return x


def gigahertz() -> float:
    times = []
    for _ in range(15):
        start = time.perf_counter()
        _chain(3, 10**8)
        times.append(time.perf_counter() - start)
    return 0.4 / min(times)


if __name__ == "__main__":
    print(instructions(), gigahertz())
