"""From the periods of a record and the runs of a study to the Miner sum over the years."""
