#!/usr/bin/env python3
"""A planner that avoids people with ORCA, scored on the standard suite. It needs `pip install pyrvo`."""

import argparse
import math

import numpy as np
import pyrvo

import crowdloop

HORIZON_S = 3.0
MARGIN_M = 0.35
REACH_M = 6.0
MOST_NEIGHBOURS = 20
TURN_GAIN_PER_S = 3.0


def orca(observation: crowdloop.Observation) -> crowdloop.Command:
    robot = observation.robot
    position, yaw = observation.pose[:2], observation.pose[2]
    heading = np.array([math.cos(yaw), math.sin(yaw)])
    # The waypoint leads round the walls, so ORCA is left with the people.
    way = observation.waypoint - position
    wanted = way / max(math.hypot(*way), 0.5) * robot.max_speed

    world = pyrvo.RVOSimulator()
    world.set_time_step(observation.period)
    own = [(*position, *heading * observation.velocity[0], robot.radius + MARGIN_M)]
    for x, y, vx, vy, radius in own + observation.tracks.tolist():
        world.add_agent((x, y), REACH_M, MOST_NEIGHBOURS, HORIZON_S, HORIZON_S, radius, robot.max_speed, (vx, vy))
    world.set_agent_pref_velocity(0, tuple(wanted))
    world.do_step()
    chosen = world.get_agent_velocity(0)

    # A differential drive turns towards the chosen velocity, and drives the part of it that lies ahead.
    error = math.remainder(math.atan2(chosen.y, chosen.x) - yaw, math.tau)
    return max(0.0, heading @ [chosen.x, chosen.y]), TURN_GAIN_PER_S * error


orca.uses_scan = False  # type: ignore[attr-defined]

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--json", help="a file for the results, which `crowdloop compare` reads")
    arguments = parser.parse_args()
    result = crowdloop.test("standard@2", orca, seeds=arguments.seeds, json=arguments.json, extra_runs=False)
    print(result)
    print(f"ORCA passes {result.pass_rate:.0%} of the episodes.")
