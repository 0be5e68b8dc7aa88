cmake_minimum_required(VERSION 3.16)
project(ackermann_msgs)
set(dependencies std_msgs)
include(../interfaces.cmake)
