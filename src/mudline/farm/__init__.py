"""Wind farms: where the turbines stand, and what their wakes do to each other's wind.

Nothing is exported here, as every cluster job loads `plant` and must do so quickly.
"""
