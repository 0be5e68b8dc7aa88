std_msgs/Header header  # the stamp is the time of measurement, so a late tracker's lies in the past
TrackedObstacle[] obstacles
