"""`crowdloop/Navigation-v0`, alone and as a vector."""

import math
import threading
import warnings

import gymnasium
import numpy as np
import planners
import pytest
from gymnasium.utils.env_checker import check_env

import crowdloop

NAME = "crowdloop/Navigation-v0"
INSTANT = {"motor_lag": 0, "max_acceleration": 1e6, "max_yaw_acceleration": 1e6}
STANDING = [{"at": [[5, 4]], "radius": 0.2, "reactions": {"unaware": 1}, "do": [{"wait": 100}]}]


def play(env, policy, **reset):
    """The rewards, and what the last step returned."""
    observation, _ = env.reset(**reset)
    rewards = []
    while True:
        observation, reward, terminated, truncated, info = env.step(policy(observation))
        assert observation in env.observation_space
        rewards.append(reward)
        if terminated or truncated:
            return rewards, terminated, truncated, info


@pytest.mark.parametrize(
    "options",
    [
        {"scenario": "lunch_rush"},
        {"scenario": "standard@2", "observe": "both", "models": ["anticipation", "boids"]},
        {"scenario": "cafeteria", "observe": "scan", "set": {"robots.0.drive": "omni"}, "control_period": 0.2},
    ],
)
def test_it_passes_gymnasiums_check_without_a_warning(options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        check_env(gymnasium.make(NAME, render_mode="rgb_array", **options).unwrapped)


def test_the_arrays_are_in_the_robots_frame(room):
    people = [{"at": [[2, 7], [4, 4], [11, 7]], "radius": 0.25, "do": [{"wait": 100}]}]
    scenario = room({"start": [2, 4, math.pi / 2]}, people=people)
    observation, _ = gymnasium.make(NAME, scenario=scenario, observe="both", max_tracks=3, rays=4, reach=6).reset()
    assert observation["robot"] == pytest.approx([0, 0, 0, 0, -1.5, 0, -6, 0], abs=0.1)
    rows = [[0, -2, 0, 0, 0.25, 1], [3, 0, 0, 0, 0.25, 1], [0] * 6]
    assert observation["tracks"] == pytest.approx(np.array(rows), abs=1e-6)
    assert observation["scan"] == pytest.approx([2.75, 2, 2 * math.sqrt(2), 1.75], abs=0.03)


def test_arrival_terminates_and_the_time_limit_truncates(room):
    env = gymnasium.make(NAME, scenario=room(INSTANT, duration=10), reward=lambda terms: terms.progress)
    rewards, terminated, truncated, info = play(env, lambda _: np.float32([1, 0]))
    assert (terminated, truncated, info["passed"], info["metrics"]["time_to_goal"]) == (
        True,
        False,
        True,
        pytest.approx(7.5, abs=0.06),
    )
    assert sum(rewards) == pytest.approx(7.5, abs=0.15)
    rewards, terminated, truncated, info = play(env, lambda _: np.float32([0, 0]))
    assert (terminated, truncated, info["passed"], len(rewards)) == (False, True, False, 200)
    assert "the time ran out" in info["failures"][0]


def test_the_default_reward_is_the_documented_sum(room):
    terms = []
    env = gymnasium.make(NAME, scenario=room(INSTANT, people=STANDING), end_on_contact=True)
    rewards, terminated, _, info = play(env, lambda _: np.float32([1, 0]), seed=1)
    env = gymnasium.make(
        NAME, scenario=env.spec.kwargs["scenario"], end_on_contact=True, reward=lambda it: terms.append(it) or 0
    )
    play(env, lambda _: np.float32([1, 0]), seed=1)
    total = crowdloop.RewardTerms(*np.sum(terms, axis=0))
    # It drives 2.5 m to the touch, and in the last 0.5 s the weight of the intrusion rises from 0 to 1.
    assert total == pytest.approx((2.5, 2.5, 0, 1, 1, 0, 0.25), abs=0.11)
    assert sum(rewards) == pytest.approx(total.progress - 2 - 8 - 6 * total.intrusion - 0.1 * total.seconds)
    assert (terminated, info["passed"]) == (True, False)
    assert "ended at a contact" in info["failures"][0]


@pytest.mark.parametrize("scenario", ["lunch_rush", "follow"])
def test_a_policy_drives_the_same_episode_as_a_planner(scenario):
    shorter = {"duration": 20}
    env = gymnasium.make(NAME, scenario=scenario, set=shorter, **planners.SENSING)
    expected = crowdloop.run(scenario, planners.policy, seed=3, set=shorter, extra_runs=False).metrics
    assert expected["path_length"] > 3
    # The second starts from a copy of the warmed-up crowd.
    assert [play(env, planners.steer, seed=3)[3]["metrics"] for _ in range(2)] == [expected] * 2


def test_warm_ups_are_used_again_but_new_ones_keep_coming():
    env = gymnasium.make(NAME, scenario="lunch_rush", set={"warm_up": 1})
    env.reset(seed=1)
    seeds = [env.reset()[1]["seed"] for _ in range(40)]
    assert len(set(seeds) | {1}) == 8
    assert all(np.diff(seeds))
    for _ in range(100):
        env.step(np.float32([0, 0]))
    assert env.reset()[1]["seed"] not in seeds
    env = gymnasium.make(NAME, scenario="lunch_rush", set={"warm_up": 1}, reuse_warm_ups=False)
    assert len({env.reset()[1]["seed"] for _ in range(20)}) == 20


def test_a_suite_draws_its_scenarios_and_renders_them_at_one_size():
    env = gymnasium.make(NAME, scenario="standard@2", render_mode="rgb_array")
    drawn = {env.reset(seed=seed)[1]["scenario"]: env.render() for seed in range(12)}
    assert len(drawn) > 6
    assert len({picture.shape for picture in drawn.values()}) == 1
    assert all(((picture[..., 0] > 150) & (picture[..., 1] < 80)).any() for picture in drawn.values()), (
        "the robot is red"
    )
    assert env.reset(options={"scenario": "station"})[1]["scenario"] == "standard@2/station"


@pytest.mark.parametrize("threads", [1, 2])
def test_the_vector_environment_gives_what_single_ones_give(threads):
    options = {"scenario": "standard@2", "observe": "both", "set": {"duration": 2}, "control_period": 0.25}
    native = gymnasium.make_vec(NAME, 3, threads=threads, **options)
    singles = gymnasium.make_vec(NAME, 3, vectorization_mode="sync", **options)
    assert isinstance(native, crowdloop.NavigationVectorEnv)
    np.testing.assert_equal(native.reset(seed=4), singles.reset(seed=4))
    native.action_space.seed(1)
    ends = 0
    for _ in range(30):
        actions = native.action_space.sample()
        *ours, infos = native.step(actions)
        np.testing.assert_equal(ours, list(singles.step(actions)[:4]))
        ends += ours[3].sum()
        assert not ours[3].any() or infos["metrics"]["sim_time"][ours[3]].tolist() == [2] * ours[3].sum()
    assert ends == 9


def test_other_threads_run_while_the_vector_environment_steps():
    envs = gymnasium.make_vec(NAME, 2, scenario="lunch_rush", control_period=60)
    envs.reset(seed=1)
    refusals = []
    stepper = threading.Thread(target=lambda: [envs.step(np.zeros((2, 2))) for _ in range(4)])
    stepper.start()
    # The native object is borrowed only during a step, so a refusal shows that this thread ran within one.
    while stepper.is_alive() and not refusals:
        try:
            envs._batch.native.action_size  # noqa: B018
        except RuntimeError as refusal:
            refusals.append(refusal)
    stepper.join()
    assert refusals


def test_misuse_raises_clear_errors(room):
    for options, words in [({"observe": "camera"}, "observe"), ({"rays": 0}, "rays"), ({"reach": math.nan}, "reach")]:
        with pytest.raises(ValueError, match=words):
            gymnasium.make(NAME, scenario=room(), **options)
    with pytest.raises(crowdloop.InputError, match="has no robot"):
        gymnasium.make(NAME, scenario="counterflow")
    env = crowdloop.NavigationEnv(room(duration=0.05))
    with pytest.raises(RuntimeError, match="reset"):
        env.step([0, 0])
    env.reset()
    for action, words in [([0, 0, 0], r"shape \(2,\)"), ([math.nan, 0], "finite"), ("go", "numbers"), (None, "shape")]:
        with pytest.raises(ValueError, match=words):
            env.step(action)
    assert env.step([9, 0])[3]
    with pytest.raises(RuntimeError, match="over"):
        env.step([0, 0])
    envs = crowdloop.NavigationVectorEnv(2, room())
    envs.reset()
    with pytest.raises(ValueError, match=r"shape \(2, 2\)"):
        envs.step([0, 0])
    for closed in [env, envs]:
        closed.close()
        for use in [closed.reset, lambda closed=closed: closed.step(np.zeros((2, 2)))]:
            with pytest.raises(RuntimeError, match="closed"):
                use()
