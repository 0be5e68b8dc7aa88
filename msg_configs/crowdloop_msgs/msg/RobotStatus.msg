string name
bool arrived
float64 distance_to_goal  # m in a straight line; NaN without a goal
uint32 contacts
uint32 robot_caused_contacts
uint32 wall_contacts
float64 control_rate      # commands obeyed in a second of simulated time
uint32 timeouts           # lockstep periods that the planner did not answer in time
