"""The models of model_test.go, as a user of NumPyro would write them. Each records what is observed."""
import jax.numpy as jnp
import numpyro
from numpyro import distributions as law, sample


def white(data):
    return sample("z", law.Normal().expand([data["d"]]))


def robust(data):
    lifted = data["prior_sd"] * white(data)
    x, b, s = lifted / jnp.sqrt(lifted @ lifted), sample("b", law.Normal()), sample("s", law.LogNormal())
    sample("outcome", law.StudentT(4, b + 3 * jnp.tanh(data["features"] @ x), s), obs=data["outcome"])
    numpyro.deterministic("observed", jnp.r_[x, b, s])


def hierarchy(data):
    mu, tau = sample("mu", law.Normal(0, 10)), sample("tau", law.HalfNormal())
    slope, s = sample("slope", law.Normal(0, 10)), sample("s", law.HalfNormal())
    intercepts = mu + tau * white(data)
    sample("outcome", law.Normal(intercepts[data["group"]] + slope * data["features"][:, 0], s), obs=data["outcome"])
    numpyro.deterministic("observed", jnp.r_[mu, tau, slope, s, intercepts])


def counts(data):
    z, b, shape = white(data), sample("b", law.Normal(0, 5)), sample("shape", law.Gamma(2, 0.1))
    sample("outcome", law.NegativeBinomial2(jnp.exp(data["features"] @ z + b), shape), obs=data["outcome"])
    numpyro.deterministic("observed", jnp.r_[z, b, shape])


def horseshoe(data):
    s, tau = sample("s", law.HalfNormal(2)), sample("tau", law.HalfCauchy(0.05))
    local = sample("local", law.HalfCauchy().expand([data["d"]]))
    coefficients = tau * local * white(data)
    sample("outcome", law.Normal(data["features"] @ coefficients, s), obs=data["outcome"])
    numpyro.deterministic("observed", jnp.r_[s, tau, local, coefficients])
