# Build from the project's root: docker build -f docker/Dockerfile -t crowdloop .
FROM rust:1.95-slim-bookworm AS rust

FROM ros:jazzy-ros-base
SHELL ["/bin/bash", "-o", "pipefail", "-c"]
ENV RUSTUP_HOME=/usr/local/rustup CARGO_HOME=/usr/local/cargo PATH=/usr/local/cargo/bin:$PATH
COPY --from=rust /usr/local/rustup /usr/local/rustup
COPY --from=rust /usr/local/cargo /usr/local/cargo

WORKDIR /workspace
COPY package.xml src/crowdloop/
RUN apt-get update \
    && rosdep update --rosdistro jazzy \
    && rosdep install --from-paths src --ignore-src --rosdistro jazzy -y \
    && rm -rf /var/lib/apt/lists/*

# colcon runs scripts/build, as it does in CI.
COPY . src/crowdloop
RUN /ros_entrypoint.sh colcon build && rm -rf build log "$CARGO_HOME/registry"

ENTRYPOINT ["/workspace/src/crowdloop/docker/entrypoint"]
CMD ["ros2", "launch", "crowdloop", "dpc.launch.py", "rviz:=false"]
