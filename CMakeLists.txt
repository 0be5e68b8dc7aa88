# For colcon. The work is done by scripts/build, as under ./run.
cmake_minimum_required(VERSION 3.16)
project(crowdloop LANGUAGES C)
find_package(ament_cmake REQUIRED)

set(target "${CMAKE_BINARY_DIR}/target")
if(DEFINED ENV{CARGO_TARGET_DIR})
  get_filename_component(target "$ENV{CARGO_TARGET_DIR}" ABSOLUTE)
endif()
add_custom_target(programs ALL
  COMMAND "${CMAKE_COMMAND}" -E env "CARGO_TARGET_DIR=${target}" "${PROJECT_SOURCE_DIR}/scripts/build"
  VERBATIM)

install(PROGRAMS "${target}/release/crowdloop" DESTINATION bin)
install(PROGRAMS "${target}/release/crowdloop" "${target}/release/crowdloop_sim" "${target}/release/crowdloop_dpc"
  DESTINATION lib/crowdloop)
install(DIRECTORY examples launch maps msg_configs scenarios DESTINATION share/crowdloop
  USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE PATTERN "*_msgs" EXCLUDE)

# colcon does not look for packages inside a package, so the interface packages are installed as part of this one.
install(DIRECTORY "${target}/ros-interfaces/" DESTINATION . PATTERN .complete EXCLUDE)

ament_package()
