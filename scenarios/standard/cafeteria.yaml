version: 1
extends: cafeteria
description: The robot crosses the built-in cafeteria at lunch
expect:
  wall_contacts: {max: 0}
