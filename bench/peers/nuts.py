"""Runs the NUTS of CmdStan and of NumPyro at their defaults: four chains of 1,000 + 1,000 steps, on one core.

    python nuts.py logistic|coal DATA.json

For each it prints a line of JSON: its name, its seconds without compilation, and the
draws by quantity and chain. The models are lifted and whitened, which suits NUTS best.
"""
import json
import logging
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])  # before JAX counts the cores

import cmdstanpy
import jax
import jax.numpy as jnp
import numpy as np
import numpyro
from numpyro.infer.hmc import hmc

CHAINS, STEPS = 4, 1000


def logistic(data, x):
    margin = (2 * data["outcome"] - 1) * 4 * (data["features"] @ x)
    return jax.nn.softplus(-margin).sum(), x


def coal(data, x):
    return -jnp.log((data["basis"] @ x) ** 2).sum(), jnp.array([x @ data["overlap"] @ x])


def starts(model, d):
    """Coal begins near the flat density, as its other modes would trap a chain."""
    rng = np.random.default_rng(1)
    if model is coal:
        return np.eye(d)[0] + 0.1 * rng.standard_normal((CHAINS, d))
    return rng.uniform(-2, 2, (CHAINS, d))


def run_cmdstan(model, data):
    # The compiled program is kept between calls, and outside the checkout.
    source = Path(tempfile.gettempdir(), f"spheremc-peers-{os.getuid()}", model.__name__ + ".stan")
    source.parent.mkdir(mode=0o700, exist_ok=True)
    shutil.copy2(Path(__file__).with_name(source.name), source)
    fastest = {"stanc_options": {"O1": True}, "cpp_options": {"STAN_NO_RANGE_CHECKS": True, "CXXFLAGS_OPTIM": "-march=native"}}
    inits = [{"z": z} for z in starts(model, data["d"])]
    fit = cmdstanpy.CmdStanModel(stan_file=source, **fastest).sample(
        data, inits=inits, chains=CHAINS, parallel_chains=1, seed=1, show_progress=False)
    return sum(chain["total"] for chain in fit.time), fit.stan_variable("observed").reshape(CHAINS, STEPS, -1)


def run_numpyro(model, data):
    arrays = {name: jnp.array(value) for name, value in data.items()}

    def evaluate(z):
        lifted = arrays["prior_sd"] * z
        return model(arrays, lifted / jnp.sqrt(lifted @ lifted))

    begin, advance = hmc(lambda z: evaluate(z)[0] + z @ z / 2)

    def step(state, _):
        state = advance(state)
        return state, state.z

    def chain(z, key):
        _, states = jax.lax.scan(step, begin(z, num_warmup=STEPS, rng_key=key), length=2 * STEPS)
        return states[STEPS:]

    first, keys = starts(model, data["d"]), jax.random.split(jax.random.key(1), CHAINS)
    program = jax.jit(chain).lower(first[0], keys[0]).compile()
    clock = time.perf_counter()
    states = np.stack([program(z, key) for z, key in zip(first, keys)])
    seconds = time.perf_counter() - clock
    return seconds, np.array(jax.vmap(jax.vmap(lambda z: evaluate(z)[1]))(states))


def main():
    numpyro.enable_x64()
    cmdstanpy.utils.get_logger().setLevel(logging.ERROR)
    model, data = {"logistic": logistic, "coal": coal}[sys.argv[1]], json.loads(Path(sys.argv[2]).read_text())
    for name, run in ("CmdStan", run_cmdstan), ("NumPyro", run_numpyro):
        seconds, draws = run(model, data)
        print(json.dumps({"name": name, "seconds": seconds, "draws": draws.transpose(2, 0, 1).tolist()}))


if __name__ == "__main__":
    main()
