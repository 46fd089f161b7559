# The 5 MW turbine at NOAA's buoy 44014, corrected by runs of OpenFAST. Beside this file, put the
# buoy's files 44014h2014.txt to 44014h2018.txt, the OC3 deck, and its controller's library.
name: corrected
site: {records: ["*44014h201[4-8].txt*"], wind_height: 4.0}
simulator: {duration: 420}
crop: {seconds: 120}
design: {accuracy: 0.05}
reference:
  runs: 60  # At most.
  deck: oc3/oc3.fst
  simulator: {kind: openfast, controller: DISCON.so, seconds_per_run: 140}
