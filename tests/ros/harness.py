"""Starts the built nodes, and talks to them as an rclpy client."""

import json
import math
import os
import signal
import subprocess
import time
from pathlib import Path

import rclpy
from crowdloop_msgs.msg import Status
from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from rcl_interfaces.srv import GetParameters, ListParameters, SetParameters
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter, parameter_value_to_python
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.signals import SignalHandlerOptions

ROOT = Path(__file__).resolve().parents[2]
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# Only a broken node takes this long, however busy the machine is.
PATIENCE_S = 60

LOCKSTEP = {"lockstep": True, "lockstep_timeout": 60, "startup_timeout": 60}
INSTANT = {"motor_lag": 0, "max_acceleration": 1e6, "max_yaw_acceleration": 1e6, "max_steering_rate": 1e6}
ROOM = [[[0, 0], [20, 0], [20, 10], [0, 10], [0, 0]]]


def seconds(stamp):
    return stamp.sec + stamp.nanosec / 1e9


def yaw_of(q):
    return math.remainder(2 * math.atan2(q.z, q.w), math.tau)


def pose_of(odom):
    pose = odom.pose.pose
    return pose.position.x, pose.position.y, yaw_of(pose.orientation)


def place(pose, x, y, yaw=0.0):
    pose.position.x, pose.position.y = float(x), float(y)
    pose.orientation.z, pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)


def standing(*points):
    """An entry of `people` who stay where they are."""
    return {"at": [list(point) for point in points], "radius": 0.2, "do": [{"wait": 1e6}]}


class Process:
    def __init__(self, command, log, environment):
        self.path = log
        with log.open("w") as file:
            self.popen = subprocess.Popen(command, stdout=file, stderr=file, env=environment, start_new_session=True)

    @property
    def log(self):
        return self.path.read_text()

    def is_running(self):
        return self.popen.poll() is None

    def send(self, number):
        if self.is_running():
            self.popen.send_signal(number)

    def end(self, number=signal.SIGINT):
        self.send(number)
        return self.popen.wait(PATIENCE_S)

    def resident_kb(self):
        return int(Path(f"/proc/{self.popen.pid}/status").read_text().split("VmRSS:")[1].split()[0])


class Ros:
    """A ROS domain of its own, with one client node in it."""

    def __init__(self, folder, domain):
        self.folder = folder
        self.environment = os.environ | {"ROS_DOMAIN_ID": str(domain), "ROS_LOG_DIR": str(folder)}
        # Or the demo would open rviz.
        self.environment |= {"DISPLAY": "", "WAYLAND_DISPLAY": ""}
        self.context = rclpy.Context()
        rclpy.init(context=self.context, domain_id=domain, signal_handler_options=SignalHandlerOptions.NO)
        self.node = rclpy.create_node("client", context=self.context, start_parameter_services=False)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)
        self.processes = []
        self.clients = {}

    def close(self):
        for process in self.processes:
            process.send(signal.SIGCONT)
            process.send(signal.SIGTERM)
        for process in self.processes:
            try:
                process.popen.wait(10)
            except subprocess.TimeoutExpired:
                process.end(signal.SIGKILL)
            print(f"--- {process.popen.args}\n{process.log[-4000:]}")
        self.node.destroy_node()
        self.context.shutdown()

    def spawn(self, *command):
        log = self.folder / f"process-{len(self.processes)}.log"
        self.processes.append(Process([str(word) for word in command], log, self.environment))
        return self.processes[-1]

    def start(self, program, *arguments, **parameters):
        rules = [word for name, value in parameters.items() for word in ("-p", f"{name}:={json.dumps(value)}")]
        return self.spawn(program, "--ros-args", *arguments, *rules)

    def scenario(self, robot=None, **keys):
        """Writes a scenario: by default one robot, without a goal, in an empty room of 20 m by 10 m."""
        path = self.folder / f"scenario-{len(list(self.folder.glob('scenario-*')))}.yaml"
        path.write_text(json.dumps({"walls": ROOM, "robots": [{"start": [2, 5, 0], **(robot or {})}], **keys}))
        return str(path)

    def simulator(self, scenario=None, *arguments, **parameters):
        return self.start("crowdloop_sim", *arguments, scenario=scenario or self.scenario(), **parameters)

    def listen(self, kind, topic, qos=1000):
        """A list that fills with the topic's messages while the client waits for something."""
        messages = []
        self.node.create_subscription(kind, topic, messages.append, qos)
        return messages

    def publisher(self, kind, topic, qos=10):
        """A publisher that a node has subscribed to."""
        publisher = self.node.create_publisher(kind, topic, qos)
        self.until(publisher.get_subscription_count)
        return publisher

    def until(self, condition, doing=None):
        deadline = time.monotonic() + PATIENCE_S
        while not (result := condition()):
            assert time.monotonic() < deadline, "gave up waiting"
            if doing:
                doing()
            self.executor.spin_once(timeout_sec=0.01)
        return result

    def wait(self, duration, doing=None):
        end = time.monotonic() + duration
        self.until(lambda: time.monotonic() > end, doing)

    def status(self):
        """A function that gives the simulator's latest status."""
        statuses = self.listen(Status, "status", LATCHED)
        self.until(lambda: statuses)
        return lambda: statuses[-1]

    def call(self, kind, name, node="crowdloop_sim", **fields):
        if (node, name) not in self.clients:
            self.clients[node, name] = self.node.create_client(kind, f"{node}/{name}")
            self.until(self.clients[node, name].service_is_ready)
            self.until_clients_are_known(node)
        answer = self.clients[node, name].call_async(kind.Request(**fields))
        self.until(answer.done)
        return answer.result()

    def until_clients_are_known(self, node):
        """Fast DDS drops a response to a client that the server has not yet discovered.

        Clients are discovered in the order of their creation, so an answer to a new one vouches for the earlier ones.
        """
        probe = self.node.create_client(ListParameters, f"{node}/list_parameters")
        self.until(probe.service_is_ready)
        answers = []
        next_request = 0.0

        def ask():
            nonlocal next_request
            if time.monotonic() >= next_request:
                answers.append(probe.call_async(ListParameters.Request()))
                next_request = time.monotonic() + 1

        self.until(lambda: any(answer.done() for answer in answers), ask)

    def get(self, node, *names):
        values = self.call(GetParameters, "get_parameters", node, names=list(names)).values
        return [parameter_value_to_python(value) for value in values]

    def set(self, node, name, value):
        parameter = Parameter(name, value=value).to_parameter_msg()
        return self.call(SetParameters, "set_parameters", node, parameters=[parameter]).results[0]


class Driver:
    """A planner for lockstep that answers each odometry message with `command`, until that is None."""

    def __init__(self, ros, prefix="", kind=TwistStamped, topic="cmd_vel", qos=10):
        self.ros, self.command, self.odoms = ros, None, []
        self.publisher = ros.publisher(kind, prefix + topic, qos)
        ros.node.create_subscription(Odometry, prefix + "odom", self.hear, 100)
        ros.until(lambda: self.odoms)

    def hear(self, odom):
        self.odoms.append(odom)
        self.answer()

    def answer(self):
        if self.command is not None:
            if hasattr(self.command, "header"):
                self.command.header.stamp = self.odoms[-1].header.stamp
            self.publisher.publish(self.command)

    def drive(self, command, duration):
        """Returns the odometry after at least `duration` of simulated time, at which lockstep is left waiting."""
        end = seconds(self.odoms[-1].header.stamp) + duration - 1e-6
        self.command = command
        self.answer()
        self.ros.until(lambda: seconds(self.odoms[-1].header.stamp) >= end - 0.05)
        self.command = None
        self.ros.until(lambda: seconds(self.odoms[-1].header.stamp) >= end)
        return self.odoms[-1]


def twist(speed, yaw_rate=0.0, stamped=True):
    command = TwistStamped()
    command.twist.linear.x, command.twist.angular.z = float(speed), float(yaw_rate)
    return command if stamped else command.twist
