# One moving body, as a disc.

uint8 PERSON = 0
uint8 ROBOT = 1
uint8 OBSTACLE = 2

uint64 id
uint8 kind
geometry_msgs/Point position    # m
geometry_msgs/Vector3 velocity  # m/s
float64 yaw                     # rad
float64 radius                  # m
float64[16] covariance          # of (x, y, vx, vy), row by row
float64 age                     # s since the track began
bool occluded                   # not seen just now: the position is predicted

# Known to ground truth only.
string activity                 # walking, waiting, queuing, served or seated; empty for all but people
int64 group -1                  # people who walk together share a number; -1 for none
