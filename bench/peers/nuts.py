"""Runs the NUTS of CmdStan and of NumPyro at their defaults: four chains of 1,000 + 1,000 steps, on one core.

    python nuts.py MODEL DATA.json

For each it prints a line of JSON: its name, its seconds without compilation, and the
draws by quantity and chain. A model is logistic or coal, below, or one of models.py.
All are lifted and whitened or non-centred, which suits NUTS best.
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
from numpyro.infer.util import initialize_model

sys.dont_write_bytecode = True
import models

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


def prepare(model, data, keys):
    """Returns the potential, the function that gives what is observed, and each chain's start."""
    arrays = {name: jnp.array(value) if isinstance(value, list) else value for name, value in data.items()}
    if model not in (logistic, coal):
        traced = initialize_model(keys, model, model_args=(arrays,))
        first = [{name: z[i] for name, z in traced.param_info.z.items()} for i in range(CHAINS)]
        return traced.potential_fn, lambda z: traced.postprocess_fn(z)["observed"], first

    def evaluate(z):
        lifted = arrays["prior_sd"] * z
        return model(arrays, lifted / jnp.sqrt(lifted @ lifted))

    return lambda z: evaluate(z)[0] + z @ z / 2, lambda z: evaluate(z)[1], starts(model, data["d"])


def run_numpyro(model, data):
    keys = jax.random.split(jax.random.key(1), CHAINS)
    potential, observe, first = prepare(model, data, keys)
    begin, advance = hmc(potential)

    def step(state, _):
        state = advance(state)
        return state, state.z

    def chain(z, key):
        return jax.lax.scan(step, begin(z, num_warmup=STEPS, rng_key=key), length=2 * STEPS)[1]

    program = jax.jit(chain).lower(first[0], keys[0]).compile()
    clock = time.perf_counter()
    states = jax.block_until_ready([program(z, key) for z, key in zip(first, keys)])
    seconds = time.perf_counter() - clock
    return seconds, np.stack([jax.vmap(observe)(chain)[STEPS:] for chain in states])


def main():
    numpyro.enable_x64()
    cmdstanpy.utils.get_logger().setLevel(logging.ERROR)
    model, data = {"logistic": logistic, "coal": coal, **vars(models)}[sys.argv[1]], json.loads(Path(sys.argv[2]).read_text())
    for name, run in ("CmdStan", run_cmdstan), ("NumPyro", run_numpyro):
        seconds, draws = run(model, data)
        print(json.dumps({"name": name, "seconds": seconds, "draws": draws.transpose(2, 0, 1).tolist()}))


if __name__ == "__main__":
    main()
