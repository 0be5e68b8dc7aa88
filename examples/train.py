#!/usr/bin/env python3
"""Trains a policy with PPO, and compares it with the blind robot. It needs `pip install stable-baselines3`."""

import argparse
import functools
from statistics import mean
from typing import Any

import gymnasium
import torch
from gymnasium.wrappers import FlattenObservation
from numpy.typing import ArrayLike
from stable_baselines3 import PPO
from stable_baselines3.common.env_util import make_vec_env
from stable_baselines3.common.vec_env import VecNormalize

import crowdloop

SCENARIOS = [f"standard@2/{name}" for name in ["crowd_navigation", "intersection", "frontal_approach"]]
# The environment and the planner must agree on these.
SENSING: dict[str, Any] = {"observe": "both", "max_tracks": 4, "rays": 16, "reach": 5.0, "control_period": 0.25}
MODEL_FILE = "policy.zip"


def make_env() -> gymnasium.Env[Any, Any]:
    return FlattenObservation(gymnasium.make("crowdloop/Navigation-v0", scenario=SCENARIOS, **SENSING))


def train(steps: int) -> None:
    # The network is so small that more threads would slow it down.
    torch.set_num_threads(1)
    environments = VecNormalize(make_vec_env(make_env, n_envs=32, seed=0), norm_obs=False)
    model = PPO("MlpPolicy", environments, n_steps=128, batch_size=512, n_epochs=5, gamma=0.97, seed=0, verbose=1)
    model.learn(steps, log_interval=25).save(MODEL_FILE)


@functools.cache
def load() -> tuple[PPO, gymnasium.Space[Any]]:
    return PPO.load(MODEL_FILE, device="cpu"), make_env().unwrapped.observation_space


def policy(observation: dict[str, Any]) -> ArrayLike:
    model, space = load()
    return model.predict(gymnasium.spaces.flatten(space, observation), deterministic=True)[0]


# This is what `crowdloop test --planner train.py:planner` and `python3 -m crowdloop.ros train.py:planner` run.
planner = crowdloop.PolicyPlanner(policy, **SENSING)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=2_000_000, help="0 tests the saved policy")
    if steps := parser.parse_args().steps:
        train(steps)
    for name, driver in {"blind": "blind", "policy": f"{__file__}:planner"}.items():
        # Training has used the seeds 0 to 31, and seeds above 4 billion.
        result = crowdloop.test(SCENARIOS, driver, seeds=50, first_seed=1001, extra_runs=False, json=f"{name}.json")
        arrived, clean = (mean(it.metrics[key] for it in result.episodes) for key in ["success", "clean_success"])
        print(f"{name}: arrives in {arrived:.0%}, without a contact in {clean:.0%}, passes {result.pass_rate:.0%}")
