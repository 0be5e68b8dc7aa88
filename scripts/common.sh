# shellcheck shell=bash
# Sourced by the other scripts: where things are, and steps that are done once.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
target=$(realpath -m "${CARGO_TARGET_DIR:-$root/target}")
interfaces=$target/ros-interfaces
export CARGO_TARGET_DIR=$target

# Standard output belongs to the command that `./run exec` starts.
say() { printf '%s\n' "$*" >&2; }

fail() {
  say "error: $*"
  exit 2
}

need() { command -v "$1" >/dev/null || fail "$1 is not installed; $2"; }

# once FOLDER FINGERPRINT COMMAND...: fills FOLDER by COMMAND, unless that was completed for this fingerprint.
# The mark is written last, so an interrupted step starts again from an empty folder; a second terminal waits.
once() {
  local folder=$1 fingerprint
  fingerprint=$(sha256sum <<<"$1 $2")
  shift 2
  mkdir -p "$folder"
  # shellcheck disable=SC2094 # The folder is opened only as a lock.
  {
    flock 9
    if [[ $(cat "$folder/.complete" 2>/dev/null) != "$fingerprint" ]]; then
      rm -f "$folder/.complete"
      find "$folder" -mindepth 1 -delete
      "$@" 9<&-
      echo "$fingerprint" >"$folder/.complete"
    fi
  } 9<"$folder"
}

# make_venv FOLDER PIP_ARGUMENT...: pip's output is cut down to a line for every 20 packages.
make_venv() {
  local venv=$1 line count=0
  shift
  python3 -m venv "$venv" || fail 'Python cannot make a virtual environment (Debian and Ubuntu: python3-venv)'
  PYTHONPATH='' "$venv/bin/python" -m pip install --disable-pip-version-check --no-compile "$@" | while read -r line; do
    case $line in
      Collecting*) ((++count % 20)) || say "  fetched $count packages" ;;
      'Installing collected'*) say '  unpacking' ;;
    esac
  done
}

site_packages() { "$1/bin/python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))'; }

# bindgen needs libclang, which a ROS install does not bring.
use_libclang() {
  local venv=$target/libclang pin
  [[ -n ${LIBCLANG_PATH:-} ]] || compgen -G '/usr/lib*/libclang.so*' >/dev/null ||
    compgen -G '/usr/lib/llvm*/lib/libclang*.so*' >/dev/null && return
  pin=$(grep ^libclang "$root/scripts/ros-requirements.txt")
  once "$venv" "$pin" make_venv "$venv" "$pin"
  LIBCLANG_PATH=$(site_packages "$venv")/clang/native
  BINDGEN_EXTRA_CLANG_ARGS=-I$(gcc -print-file-name=include)
  export LIBCLANG_PATH BINDGEN_EXTRA_CLANG_ARGS
}

# The user's sourced ROS, or else the private one.
use_ros() {
  need cargo 'see https://rustup.rs'
  need gcc 'Rust and ROS need it'
  if [[ -z ${AMENT_PREFIX_PATH:-} ]]; then
    "$root/scripts/install-ros"
    # shellcheck source=/dev/null
    source "$root/.ros/jazzy/env.sh"
  fi
  [[ ${ROS_DISTRO:-} != kilted ]] || fail 'r2r does not build on Kilted; use a shell with Jazzy, or with no ROS, sourced'
  use_libclang
  "$root/scripts/build-interfaces"
  use_interfaces
}

# Puts the interface packages of msg_configs/ in front of the sourced ROS.
use_interfaces() {
  # Humble installs Python packages in local/lib/python3.10/dist-packages.
  local sites
  sites=$(find "$interfaces" -type d \( -name site-packages -o -name dist-packages \) -prune -printf '%p:')
  [[ $AMENT_PREFIX_PATH == "$interfaces":* ]] && return
  export AMENT_PREFIX_PATH=$interfaces:$AMENT_PREFIX_PATH
  export LD_LIBRARY_PATH=$interfaces/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
  export PYTHONPATH=${sites%:}${PYTHONPATH:+:$PYTHONPATH}
}

# Runs a command in the environment that r2r reads. r2r is compiled again whenever that changes, so all builds share it.
with_r2r() {
  local packages='ackermann_msgs;crowdloop_msgs;geometry_msgs;nav_msgs;people_msgs;rosgraph_msgs;sensor_msgs'
  packages+=';std_msgs;std_srvs;tf2_msgs;visualization_msgs'
  (cd "$root" && env -u CMAKE_PREFIX_PATH IDL_PACKAGE_FILTER="$packages" "$@")
}

ros_cargo() { with_r2r cargo "$1" --release --locked --features ros,shared-build "${@:2}"; }

build() {
  use_ros
  [[ -x $target/release/crowdloop_sim ]] ||
    say 'Compiling crowdloop and its ROS bindings. This is done once, and takes about five minutes on two cores.'
  ros_cargo build --bins
  export PATH=$target/release:$PATH
}

# Keeps the nodes that follow on this machine and apart from other ROS programs. Linux hands out the ports of higher domains.
isolate_ros() {
  export ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST ROS_DOMAIN_ID=$((1 + $$ % 100))
  # Humble knows only this older switch, of which newer distributions warn.
  [[ ${ROS_DISTRO:-} != humble ]] || export ROS_LOCALHOST_ONLY=1
  unset ROS_STATIC_PEERS ROS_DISCOVERY_SERVER
}
