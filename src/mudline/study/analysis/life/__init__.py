"""The parts of a life: stationary runs, events and long cycles, and the tables of their loads."""
