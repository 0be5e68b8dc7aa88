float32 steering_angle           # rad, positive to the left
float32 steering_angle_velocity  # rad/s; zero means as fast as possible
float32 speed                    # m/s
float32 acceleration             # m/s^2; zero means as fast as possible
float32 jerk                     # m/s^3; zero means as fast as possible
