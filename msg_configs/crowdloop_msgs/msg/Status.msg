# Where the episode stands.

uint8 WAITING = 0   # held at time 0 until every planner has sent a command
uint8 RUNNING = 1
uint8 PAUSED = 2
uint8 FINISHED = 3  # scored; the world goes on

std_msgs/Header header
uint8 state
uint32 episode            # changes with every reset
string scenario
uint64 seed
float64 time              # s since the episode began
float64 real_time_factor  # achieved
uint32 people
RobotStatus[] robots
